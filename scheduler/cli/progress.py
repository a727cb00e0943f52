"""What a manager sees of a running solve, and Ctrl-C as "stop and keep the best so far"."""

import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from decimal import Decimal

from scheduler.cli.common import say
from scheduler.domain.text import HUNDREDTHS, count, number
from scheduler.domain.verdict import load_of
from solver.model import Step
from solver.run import Listener, Run

_QUIET_SECONDS = 1
_AIMS = {
    Step.MISSING: "Covering the safe minimum",
    Step.BROKEN: "Keeping the rules",
    Step.OPEN: "Filling open places",
    Step.CHANGES: "Keeping changes few",
    Step.STRAIN: "Sparing people long stretches",
    Step.CONTRACTS: "Keeping to contracts",
    Step.RESERVE: "Sparing the reserves",
    Step.WISHES: "Meeting wishes",
    Step.OPTIONAL: "Filling optional jobs",
    Step.EXTRA: "Taking off extra people",
    Step.SHARING: "Sharing out nights and weekends",
    None: "Making it fairer",
    Step.UNEVEN: "Evening out hours, nights and weekends",
    Step.UNTIDY: "Tidying lone days and half weekends",
    Step.REPEATED: "Taking turns with earlier weeks",
}


class _Watcher(Listener):
    def __init__(self, verbose: bool, unit: int, as_load: bool) -> None:
        self._verbose, self._unit, self._as_load = verbose, unit, as_load
        self._step: Step | None = None
        self._aim = "Solving"
        self._began = time.monotonic()
        self._found = self._announced = ""

    def announce(self, message: str) -> None:
        if message != self._announced:
            self._announced = message
            say(message)

    def detail(self, message: str) -> None:
        if self._verbose:
            say(message)

    def improving(self, step: Step | None) -> None:
        self._step, self._aim = step, _AIMS.get(step, "Solving")

    def progress(self, value: int | None, bound: int | None, open_places: int = 0) -> None:
        names = ("heaviest load", "at least") if self._as_load else ("lowest score", "at most")
        scores = zip(names, (value, bound), strict=True)
        facts = [f"{what} {self._figure(score)}" for what, score in scores if score is not None]
        self._found = ", ".join([f"{count(open_places, 'place')} open"] if open_places else facts)

    def line(self) -> str:
        seconds = time.monotonic() - self._began
        if seconds < _QUIET_SECONDS:
            return ""
        found = self._found if self._step in (None, Step.MISSING, Step.OPEN) else ""
        return f"{self._aim}, {seconds:.0f} s{found and ': '}{found}. Ctrl-C stops early."

    def _figure(self, score: int) -> str:
        exact = Decimal(int(score)) / self._unit
        return f"{number(load_of(exact))}%" if self._as_load else number(exact)


@contextmanager
def watch(
    verbose: bool = False, unit: int = 1, as_load: bool = False
) -> Iterator[tuple[Listener, threading.Event]]:
    """A listener that draws a live line on a terminal, and the event that Ctrl-C sets.

    Scores are shown divided by `unit`, or as the loads that they stand for.
    A second Ctrl-C abandons the command.
    """
    watcher, interrupt = _Watcher(verbose, unit, as_load), threading.Event()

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
def watched_run(time_limit: float, verbose: bool = False, fairness: str = "points") -> Iterator[Run]:
    """A watched run of the app, whose scores are in hundredths. `fairness` is the setting."""
    with watch(verbose, HUNDREDTHS, fairness == "burden") as (listener, interrupt):
        yield Run(time_limit=time_limit, listener=listener, interrupt=interrupt)
