"""Decides from the work done, and from the clock only at the very end, how long the search goes on."""

import os

from solver.model import Model
from solver.run import Run

# Elementary operations of one worker in a unit of `Run.work_limit`, which is about a millisecond. They are
# slower where the pairs of a person and a job do not fit the processor's cache, and where there are rows.
_UNIT = 68_000
_CACHED_PAIRS = 20_000
_MOST_SLOWDOWN = 2.5
_SLOWDOWN_OF_ROWS = 1.15

_MOST_WORKERS = 16
_STEPS = (2, 25)  # the least and most units between two meetings of the workers
_PATIENCE = 150_000  # work for each place
# Once the lowest score is proven, the search ends by this share of the time limit, counted in work.
# So it ends at the same point every time, unless the machine is much slower than a unit assumes.
_PROVEN_SHARE = 0.38
_LOADING = 0.6  # seconds of the time limit that are gone before any work
_UNITS_AFTER_PROOF = 50
_LEAST_UNITS, _LEAST_UNITS_TO_FILL = 60, 250


def worker_count() -> int:
    """At least two, so that a machine with one core gets the same rosters as one with two."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return max(2, min(cores, _MOST_WORKERS))


class Pace:
    """Counts the work of one search, and says how much more there may be."""

    def __init__(self, run: Run, model: Model) -> None:
        self.work = 0  # of each worker
        slowdown = min(_MOST_SLOWDOWN, max(1, model.allowed.size / _CACHED_PAIRS) ** 0.2)
        self.unit = int(_UNIT / slowdown / (_SLOWDOWN_OF_ROWS if model.totals or model.runs else 1))
        self._run, self._began = run, run.clock.seconds()
        self._end = float("inf") if run.work_limit is None else run.work_limit * self.unit
        self._improved = 0
        self._patience = _PATIENCE * (10 + int(model.demand.sum()))
        self._proven = False

    def step(self) -> int:
        """The work of the next step. It starts small, so that easy models are done at once."""
        least, most = (units * self.unit for units in _STEPS)
        return int(max(1, min(max(least, self.work // 16), most, self._end - self.work)))

    def left(self) -> int:
        """An estimate of the work for which there is still time."""
        left = self._end - self.work
        if self._run.work_limit is None:
            spent = self._run.clock.seconds() - self._began
            rate = (self.work + 100 * self.unit) / (spent + 0.1)
            left = min(left, max(0.98 * rate * self._run.remaining(), _LEAST_UNITS * self.unit - self.work))
        return int(min(left, 2**60))

    def note_improvement(self) -> None:
        """The best assignment has just got better."""
        self._improved = self.work

    def note_proof(self) -> None:
        """The lowest score is proven, so the search will end well before its time limit."""
        if not self._proven and self._run.work_limit is None:
            self._end = max(
                self.work + _UNITS_AFTER_PROOF * self.unit,
                _PROVEN_SHARE * (self._run.time_limit - _LOADING) * 1000 * self.unit,
            )
        self._proven = True

    def leave_out(self, seconds: float, units: int) -> None:
        """Accounts for something other than the workers, which took that long and was allowed those units."""
        self._began += seconds
        if self._run.work_limit is not None:
            self._end -= units * self.unit

    @property
    def stalled(self) -> bool:
        """Nothing has improved for long enough for a whole round, longer than any before, to fail."""
        return self.work > 3 * self._improved + self._patience

    def is_out_of_patience(self, times: int) -> bool:
        """Whether nothing has improved for so many times `Run.patience`, counted in work."""
        return self.work - self._improved > times * self._run.patience * 1000 * self.unit

    def stop_reason(self, valid: bool) -> str:
        """Empty while the search may go on. Some work is always done, even if loading took the time."""
        if self._run.interrupt.is_set():
            return "interrupted"
        if self.work >= self._end:
            return "the work limit was reached"
        late = self._run.work_limit is None and self._run.remaining() <= 0
        return (
            "time ran out"
            if late and self.work >= self.unit * (_LEAST_UNITS if valid else _LEAST_UNITS_TO_FILL)
            else ""
        )
