"""The command line that is being run: what the lower layers need of it, and what they have to tell it."""

from collections.abc import Callable
from contextvars import ContextVar
from dataclasses import dataclass


@dataclass
class Invocation:
    """One command line. The default stands for a program that uses Fairshift as a library."""

    command: str = ""  # as it was typed
    say: Callable[[str], None] = lambda message: None
    saved: bool = False  # whether it has committed a change


CURRENT = ContextVar[Invocation]("invocation")


def current() -> Invocation:
    """The one that is being run."""
    return CURRENT.get(None) or Invocation()
