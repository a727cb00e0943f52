"""What a manager sees of a running solve, and Ctrl-C as "stop and keep the best so far"."""

import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from fractions import Fraction

from scheduler.cli.common import say
from scheduler.domain.text import HUNDREDTHS, count, number
from solver.run import Listener, Run

_QUIET_SECONDS = 1


class _Watcher(Listener):
    def __init__(self, verbose: bool, unit: int) -> None:
        self._verbose, self._unit = verbose, unit
        self._began = time.monotonic()
        self._found = ""

    def announce(self, message: str) -> None:
        say(message)

    def detail(self, message: str) -> None:
        if self._verbose:
            say(message)

    def progress(self, value: int | None, bound: int | None, open_places: int = 0) -> None:
        scores = [("lowest score", value), ("at most", bound)]
        facts = [
            f"{what} {number(Fraction(score, self._unit))}" for what, score in scores if score is not None
        ]
        self._found = ", ".join([f"{count(open_places, 'place')} open"] if open_places else facts)

    def line(self) -> str:
        seconds = time.monotonic() - self._began
        if seconds < _QUIET_SECONDS:
            return ""
        return f"Solving, {seconds:.0f} s{self._found and ': '}{self._found}. Ctrl-C stops early."


@contextmanager
def watch(verbose: bool = False, unit: int = 1) -> Iterator[tuple[Listener, threading.Event]]:
    """A listener that draws a live line on a terminal, and the event that Ctrl-C sets.

    Scores are shown divided by `unit`. A second Ctrl-C abandons the command.
    """
    watcher, interrupt = _Watcher(verbose, unit), threading.Event()

    def stop(*_: object) -> None:
        if interrupt.is_set():
            raise KeyboardInterrupt
        interrupt.set()

    with ExitStack() as stack:
        if threading.current_thread() is threading.main_thread():
            stack.callback(signal.signal, signal.SIGINT, signal.signal(signal.SIGINT, stop))
        if sys.stderr.isatty():
            from rich.console import Console
            from rich.live import Live

            console = Console(stderr=True, highlight=False)
            stack.enter_context(
                Live(console=console, get_renderable=watcher.line, transient=True, redirect_stdout=False)
            )
        yield watcher, interrupt


@contextmanager
def watched_run(time_limit: float, verbose: bool = False) -> Iterator[Run]:
    """A watched run of the app, whose scores are in hundredths."""
    with watch(verbose, HUNDREDTHS) as (listener, interrupt):
        yield Run(time_limit=time_limit, listener=listener, interrupt=interrupt)
