"""The `fairshift` command: the command tree, and what surrounds every command.

Whatever stops a command becomes one message and an exit code. Output never stops one half-way:
`solve --publish | head` must still publish, and end with its true exit code. So a write that fails is noted,
the rest of the output is dropped, and the failure is reported once the command is done.
"""

import errno
import io
import os
import re
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, redirect_stderr, redirect_stdout
from copy import copy
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Annotated, Any, TextIO

import typer
from typer.core import TyperGroup

from scheduler import __version__, platforms
from scheduler.cli.common import say
from scheduler.errors import FairshiftError
from scheduler.notices import CURRENT, Invocation
from scheduler.platforms import quoted

# Each command's module, in the order of the help. Loading them all would take a tenth of a second.
_MODULES = {
    word: module
    for module, words in (
        ("solving", "demo"),
        ("setup", "init config backup restore"),
        ("importing", "import template"),
        ("records", "employee job rating leave conflict pin availability holiday rule premium"),
        ("solving", "solve"),
        ("rosters", "roster"),
        ("exporting", "export"),
        ("questions", "who report"),
        ("explain", "explain"),
        ("cover", "cover"),
        ("questions", "check"),
        ("explain", "staffing"),
        ("law", "law audit"),
        ("cron", "run runs"),
        ("solving", "allocate"),
    )
    for word in words.split()
}
INTERRUPTED = 130  # as shells report Ctrl-C, and as Typer exits on it

_NO_MEMORY = "There is not enough memory. Close other programs, or try a shorter period or a smaller file."
_FIXES = {
    errno.ENOSPC: "The disk is full; free some space and try again.",
    errno.EDQUOT: "Your share of the disk is full; free some space and try again.",
    errno.EROFS: "Choose a folder that can be written to.",
    errno.EACCES: "Check the permissions of the file and its folder.",
}


class _WholeSummaries(TyperGroup):
    """Lists each command with its whole first sentence, wrapped rather than cut off."""

    def format_commands(self, ctx: Any, formatter: Any) -> None:
        for command in self.commands.values():
            command.short_help = command.get_short_help_str(limit=sys.maxsize)
        super().format_commands(ctx, formatter)


@cache
def application(*words: str) -> typer.Typer:
    """All the commands or, given the first words of one, as little as it takes to run that."""
    app = typer.Typer(
        cls=_WholeSummaries,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        no_args_is_help=True,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback(epilog="Example: fairshift demo")(fairshift)
    for asked in [words] if words and words[0] in _MODULES else [(word,) for word in _MODULES]:
        app.add_typer(_narrowed(import_module(f"scheduler.cli.{_MODULES[asked[0]]}").commands, asked))
    return app


def _narrowed(app: typer.Typer, words: Sequence[str]) -> typer.Typer:
    """With only the command that the words name, if they name one: Typer builds all that it is given."""
    found = copy(app)
    found.registered_commands = [
        one
        for one in app.registered_commands
        if (one.name or getattr(one.callback, "__name__", "")) in words[:1]
    ]
    found.registered_groups = [copy(one) for one in app.registered_groups if one.name in words[:1]]
    for group in found.registered_groups:
        group.typer_instance = group.typer_instance and _narrowed(group.typer_instance, words[1:])
    return found if found.registered_commands or found.registered_groups else app


def _command_in(arguments: Sequence[str]) -> Sequence[str]:
    """The first two words after any --db."""
    if arguments and arguments[0].partition("=")[0] == "--db":
        return _command_in(arguments[1 if "=" in arguments[0] else 2 :])
    return arguments[:2]


def _version(asked: bool) -> None:
    if asked:
        print(f"fairshift {__version__}")
        raise typer.Exit


def fairshift(
    ctx: typer.Context,
    db: Annotated[
        str, typer.Option(metavar="PATH", envvar="FAIRSHIFT_DB", help="The database file.")
    ] = "fairshift.db",
    version: Annotated[
        bool, typer.Option("--version", callback=_version, is_eager=True, help="Show the version and exit.")
    ] = False,
) -> None:
    """A fair roster, and what can be proven about it."""
    ctx.obj = Path(os.path.expanduser(db))  # noqa: PTH111 (Path's own fails without a home folder)


def main(arguments: list[str] | None = None) -> None:
    """Runs one command line, by default the process's own, and exits with its code."""
    platforms.prefer_newer_zones()
    arguments = sys.argv[1:] if arguments is None else arguments
    with guarded_streams() as output:
        # On Windows, Typer would take a name such as A* or %OS% for files or a variable.
        code = exit_code_of(
            lambda: application(*_command_in(arguments))(
                arguments, prog_name="fairshift", windows_expand_args=False
            ),
            arguments,
        )
        code = output.settle(code)
    sys.exit(code)


def exit_code_of(command: Callable[[], object], arguments: Sequence[str] = ()) -> int:
    """Runs the command. With FAIRSHIFT_DEBUG set, a fault of ours is raised with its traceback."""
    typed = " ".join(
        ["fairshift", *(word if re.fullmatch(r"-[\w-]*", word) else quoted(word) for word in arguments)]
    )
    running = Invocation(typed.encode(errors="replace").decode(), say)
    CURRENT.set(running)
    try:
        command()
        code = 0
    except SystemExit as stop:
        code = int(stop.code or 0)
    except FairshiftError as error:
        say(error.notice)
        code = error.exit_code
    except (Exception, KeyboardInterrupt) as error:
        code = INTERRUPTED if _comes_from_ctrl_c(error) else _report(error)
    if code == INTERRUPTED:
        done = "What it had changed by then is saved." if running.saved else "Nothing was saved."
        say(f"Interrupted. {done} Nothing was left half done.")
    return code


def _comes_from_ctrl_c(error: BaseException | None) -> bool:
    """A compiled library that is interrupted while it loads raises an error of its own."""
    while error is not None and not isinstance(error, KeyboardInterrupt):
        error = error.__context__
    return error is not None


def _report(error: BaseException) -> int:
    message = _outside_cause(error)
    if message is None and os.environ.get("FAIRSHIFT_DEBUG"):
        raise error
    say(
        message
        or f"Fairshift {__version__} met a fault of its own ({type(error).__name__}: {error!s:.200}). "
        "Nothing was left half done. Please report it, with what the same command prints when "
        "FAIRSHIFT_DEBUG=1 is set."
    )
    return 1


def _outside_cause(error: BaseException) -> str | None:
    """The message for a failure that the machine or the input caused."""
    if isinstance(error, MemoryError) or "failed to map segment" in str(error):  # a library did not fit
        return _NO_MEMORY
    if isinstance(error, ImportError) and "DLL load failed" in str(error):
        return (
            f"A library cannot be loaded ({error}). Install the Microsoft Visual C++ Redistributable (x64), "
            "which the solvers need, and try again."
        )
    if isinstance(error, UnicodeEncodeError):
        return (
            f"The text {error.object!a:.80} has bytes that are not characters in this terminal's encoding. "
            "Set the terminal to UTF-8, or put the text in a file and import that."
        )
    if isinstance(error, OSError) and error.errno:
        place = f"Cannot use {error.filename}: " if error.filename else ""
        return f"{place}{error.strerror}. {_FIXES.get(error.errno, '')}".rstrip()
    return None


class Outlet(io.RawIOBase):
    """Passes bytes on to `target` until a write fails, and drops them from then on."""

    def __init__(self, target: io.RawIOBase) -> None:
        self._target = target
        self.failure: OSError | None = None

    def writable(self) -> bool:
        return True

    def fileno(self) -> int:
        return self._target.fileno()

    def isatty(self) -> bool:
        return self._target.isatty()

    def write(self, data: Any, /) -> int | None:
        if self.failure is None:
            try:
                return self._target.write(data)
            except OSError as error:
                self.failure = error
        return len(data)

    def settle(self, code: int) -> int:
        """Reports lost output. It fails the command unless the reader chose to stop reading."""
        sys.stdout.flush()
        if self.failure is None:
            return code
        if platforms.is_closed_pipe(self.failure):
            say("The output was cut short: the program reading it closed the pipe.")
            return code
        say(f"Cannot write the output: {self.failure.strerror}. Any change that the command made is saved.")
        return 1


@contextmanager
def guarded_streams() -> Iterator[Outlet]:
    """Yields what lies under standard output."""
    with (
        _guarded(sys.stdout) as (out, outlet),
        _guarded(sys.stderr) as (err, _),
        redirect_stdout(out),
        redirect_stderr(err),
    ):
        yield outlet


@contextmanager
def _guarded(stream: TextIO | None) -> Iterator[tuple[TextIO, Outlet]]:
    """A character that the terminal's encoding lacks is shown as an escape. A closed stream is None."""
    with ExitStack() as stack:
        stream = stream or stack.enter_context(Path(os.devnull).open("w", encoding="utf-8"))
        outlet = Outlet(platforms.raw_output(stream))
        text = io.TextIOWrapper(
            io.BufferedWriter(outlet),
            encoding=platforms.output_encoding(stream),
            errors="backslashreplace",
            line_buffering=True,  # keeps results and messages in order where both go to one log
        )
        yield stack.enter_context(text), outlet
