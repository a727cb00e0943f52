"""The interface of every algorithm: `solve(model, run) -> Outcome`, and the `Budget` that stops it."""

import math
import os
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Literal, Self

from solver.model import Bools, Step
from solver.parameters import Parameters

Status = Literal["optimal", "feasible", "approximate", "infeasible", "unknown"]


class NotApplicable(Exception):
    """A named solver does not apply to the problem. The message says why."""


class Stopped(Exception):
    """Time or memory ran out, or the user interrupted. Never leaves an algorithm's `solve`."""


class Listener:
    """Hears a run, from any thread. This one ignores everything."""

    def announce(self, message: str) -> None:
        """Something every user should be told, such as a one-time compilation. It may be repeated."""

    def detail(self, message: str) -> None:
        """Why a choice was made, for --verbose."""

    def progress(self, value: int | None, bound: int | None, open_places: int = 0) -> None:
        """The best lowest score and bound so far."""

    def improving(self, step: Step | None) -> None:
        """The step of the objective that is being worked on from now on; None for the scores."""


@dataclass
class Clock:
    """Seconds of a run, less those for which it was paused."""

    began: float = field(default_factory=time.monotonic)

    def seconds(self) -> float:
        """Since the run began."""
        return time.monotonic() - self.began

    @contextmanager
    def paused(self) -> Iterator[None]:
        """Leave out a one-time cost, such as compilation."""
        before = time.monotonic()
        try:
            yield
        finally:
            self.began += time.monotonic() - before


@dataclass(frozen=True, eq=False)
class Run:
    """What is asked of an algorithm, and when it must stop."""

    time_limit: float = 10
    seed: int = 0
    target: int | None = None  # stop at the first allocation whose lowest score reaches it
    leximin: bool = False  # an exact algorithm must go on past the lowest score
    epsilon: float = 0.1
    omega: float = 0
    work_limit: int | None = None  # replaces the time limit by a count, so any run repeats
    allowance: float = math.inf  # the most work for one algorithm, beside the other limits
    trial: float = math.inf  # the work after which `cpsat` ends unless the steps before sharing are proven
    patience: float = math.inf  # seconds' worth of work without a gain, after which a search may end
    memory_limit: int = 1_500_000_000  # bytes of an algorithm's own tables
    start: Bools | None = None  # a valid assignment to begin from
    parameters: Parameters = field(default_factory=Parameters)
    listener: Listener = field(default_factory=Listener)
    interrupt: threading.Event = field(default_factory=threading.Event)
    clock: Clock = field(default_factory=Clock)

    def accepts(self, value: int) -> bool:
        """Whether an assignment with this lowest score reaches the target, if there is one."""
        return self.target is None or value >= self.target

    def remaining(self) -> float:
        """Seconds until the run must end."""
        return 0.0 if self.interrupt.is_set() else max(0.0, self.time_limit - self.clock.seconds())

    def check(self, memory: int = 0) -> None:
        """Raise `Stopped` if time is up, or if `memory` bytes would be too many."""
        if memory > self.memory_limit:
            raise Stopped("memory ran out")
        if self.remaining() <= 0:
            raise Stopped("interrupted" if self.interrupt.is_set() else "time ran out")

    def within(self, seconds: float) -> Self:
        """This run, but ending at most `seconds` from now."""
        return replace(self, time_limit=min(self.time_limit, self.clock.seconds() + seconds))


class Budget:
    """One algorithm's work, in units of about a millisecond, held against a run's limits.

    Only the time limit depends on the clock. So a run that ends in any other way always ends the same way.
    """

    def __init__(self, run: Run) -> None:
        self.run, self.work = run, 0.0
        self.end = min(run.allowance, math.inf if run.work_limit is None else run.work_limit)
        self.gained = 0.0  # the work at the latest gain
        self._began = run.clock.seconds()

    def seconds(self) -> float:
        """Until the time limit, which a work limit replaces."""
        return self.run.remaining() if self.run.work_limit is None else math.inf

    def left(self) -> float:
        """An estimate of the work that there will still be."""
        rate = (self.work + 100) / (self.run.clock.seconds() - self._began + 0.1)
        return min(self.end - self.work, 0.98 * rate * self.seconds())

    def note_gain(self) -> None:
        """The best assignment has just got better in a way that is worth waiting for."""
        self.gained = self.work

    def patience(self, times: float = 1) -> float:
        """The work that is left if nothing is gained: so many times `Run.patience` from the latest gain."""
        return self.gained + times * 1000 * self.run.patience - self.work

    def reason(self) -> str:
        """Why the work must stop; empty while it may go on."""
        if self.run.interrupt.is_set():
            return "interrupted"
        if self.work >= self.end:
            return "the work limit was reached"
        return "" if self.seconds() else "time ran out"

    def check(self, memory: int = 0) -> None:
        """Raise `Stopped` if the work must stop, or if `memory` bytes would be too many."""
        if reason := "memory ran out" if memory > self.run.memory_limit else self.reason():
            raise Stopped(reason)


def cores() -> int:
    """How many this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@dataclass(frozen=True, eq=False)
class Outcome:
    """What an algorithm found and what it proved.

    `bound`: no valid assignment whose penalties are as good as those of `takes` (or better) has a
    higher lowest score. It is given whenever `takes` is. `optimal` means that the penalties are
    proven least and that the lowest score equals `bound`. With a target, `takes` reaches it or is
    None, and `infeasible` means that no assignment reaches it.
    """

    status: Status
    solver: str
    takes: Bools | None = None
    bound: int | None = None
    staffing_proven: bool = False  # no valid assignment is better on `missing`, `broken` and `open`
    leximin_proven: bool = False  # the whole sorted list of scores is proven best
    reason: str = ""  # why there is no assignment
    proven_through: Step | None = None  # the penalties of this step and all before it are proven least

    def proves(self, step: Step) -> bool:
        """Whether no valid assignment is better on the steps up to and including `step`."""
        if self.status == "optimal" or (self.staffing_proven and step <= Step.OPEN):
            return True
        return self.proven_through is not None and step <= self.proven_through

    def completes(self, run: Run) -> bool:
        """Whether all that the run asks for is found and proven."""
        if self.status == "infeasible" or (run.target is not None and self.takes is not None):
            return True
        return self.status == "optimal" and (self.leximin_proven or not run.leximin)
