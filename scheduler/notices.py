"""What a manager is told, as data: a sentence, and the commands that would mend it.

A command is kept as its parts and spelt only when it is shown, since each shell wants other quotes and a
roster's notes outlive the terminal at which it was made.
"""

from collections.abc import Callable
from contextvars import ContextVar
from dataclasses import dataclass

from scheduler import platforms


@dataclass(frozen=True)
class Command:
    """A command line of ours. As a `str` it can be pasted into the user's shell."""

    verb: str  # 'rule add'
    arguments: tuple[str, ...] = ()
    options: tuple[tuple[str, str | bool], ...] = ()  # True for a flag

    @classmethod
    def of(cls, verb: str, *arguments: object, **options: object) -> "Command":
        """From what `platforms.command` takes."""
        given = ((name, to) for name, to in options.items() if to is not None and to is not False)
        return cls(
            verb, tuple(map(str, arguments)), tuple((name, to is True or str(to)) for name, to in given)
        )

    def __str__(self) -> str:
        return platforms.command(self.verb, *self.arguments, **dict(self.options))


@dataclass(frozen=True)
class Notice:
    """As a `str` it is one paragraph, for pages and for JSON. The terminal sets the commands apart."""

    text: str  # whole sentences
    purpose: str = ""  # leads to the commands: 'To set one'
    fix: tuple[Command, ...] = ()

    @classmethod
    def of(cls, text: str, purpose: str, *fix: Command) -> "Notice":
        """A notice with a fix."""
        return cls(text, purpose, fix)

    def __str__(self) -> str:
        commands = ", then ".join(f"`{command}`" for command in self.fix)
        return f"{self.text} {self.purpose}: {commands}." if self.fix else self.text


@dataclass
class Invocation:
    """One command line. The default stands for a program that uses Fairshift as a library."""

    command: str = ""  # as it was typed
    say: Callable[[str], None] = lambda message: None
    saved: bool = False  # whether it has committed a change


CURRENT = ContextVar[Invocation]("invocation")


def invocation() -> Invocation:
    """The one that is being run."""
    return CURRENT.get(None) or Invocation()
