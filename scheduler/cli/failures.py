"""Turns whatever stops a command into one message and an exit code."""

import errno
import os
import re
from collections.abc import Callable, Sequence

from scheduler import __version__
from scheduler.cli.common import say
from scheduler.errors import FairshiftError
from scheduler.invocation import CURRENT, Invocation
from scheduler.platforms import quoted

INTERRUPTED = 130  # as shells report Ctrl-C, and as Typer exits on it

_NO_MEMORY = "There is not enough memory. Close other programs, or try a shorter period or a smaller file."
_FIXES = {
    errno.ENOSPC: "The disk is full; free some space and try again.",
    errno.EDQUOT: "Your share of the disk is full; free some space and try again.",
    errno.EROFS: "Choose a folder that can be written to.",
    errno.EACCES: "Check the permissions of the file and its folder.",
}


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
