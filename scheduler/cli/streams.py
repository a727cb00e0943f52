"""Standard output and error that never stop a command half-way.

`solve --publish | head` must still publish, and end with its true exit code. So a write that fails is noted,
the rest of the output is dropped, and the failure is reported once the command is done.
"""

import io
import os
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, redirect_stderr, redirect_stdout
from pathlib import Path
from typing import Any, TextIO

from scheduler import platforms
from scheduler.cli.common import say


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
