"""What the workers of one search share: the pace of their work, and the best assignment of any."""

from functools import partial
from typing import NamedTuple

import numpy as np

from solver.incumbent import Incumbent
from solver.model import STEPS, Bools, Ints, Model, Penalties, Quality, Step
from solver.run import Budget, Run, cores
from solver.search.kernels.layout import UNEVEN, Data, State
from solver.search.packing import Floats, Packing

# Elementary operations of one worker in a unit of work. They are slower where the pairs of a person and a
# job do not fit the processor's cache, and where there are rows.
_UNIT = 68_000
_CACHED_PAIRS = 20_000
_MOST_SLOWDOWN = 2.5
_SLOWDOWN_OF_ROWS = 1.15
_MOST_WORKERS = 16
_STEPS = (2, 25)  # the least and most units between two meetings of the workers
_STALL = 150_000  # operations for each place
_STANDING = 300  # units


def worker_count() -> int:
    """At least two, so that a machine with one core gets the same rosters as one with two."""
    return max(2, min(cores(), _MOST_WORKERS))


class Pace(Budget):
    """A budget that hands out each worker's operations, one meeting at a time."""

    def __init__(self, run: Run, model: Model) -> None:
        super().__init__(run)
        slowdown = min(_MOST_SLOWDOWN, max(1, model.allowed.size / _CACHED_PAIRS) ** 0.2)
        self.unit = int(_UNIT / slowdown / (_SLOWDOWN_OF_ROWS if model.totals or model.runs else 1))
        self.improved = 0.0  # the work at the latest improvement, however slight
        self.least = 0  # the work that is done even if loading has used up the time
        self._lowered = [0.0] * len(STEPS)  # [step]: the work when it or an earlier one last fell
        self._stall = _STALL * (10 + places_of(model)) / self.unit

    def step(self) -> int:
        """The operations until the next meeting. They start few, so that easy models are done at once."""
        return max(
            1, int(self.unit * min(max(_STEPS[0], self.work / 16), _STEPS[1], self.end - self.work) + 1)
        )

    def operations_left(self) -> int:
        """An estimate of those for which there is still time."""
        left = max(self.left(), min(self.least, self.end) - self.work)
        return int(min(self.unit * left, 2**60))

    def leave_out(self, seconds: float, units: int) -> None:
        """Accounts for something other than the workers, which took that long and was allowed those units."""
        self._began += seconds
        self.end -= 0 if self.run.work_limit is None else units

    def note_improvement(self, before: Penalties, after: Penalties) -> None:
        """The best assignment has just got better, however slightly."""
        self.improved = self.work
        for step in STEPS:
            if after.through(step) < before.through(step):
                self._lowered[step] = self.work

    def has_stood(self, step: Step) -> bool:
        """Whether the penalties up to and including that step have not fallen for most of the work so far."""
        return self.work > 2 * self._lowered[step] + _STANDING

    @property
    def stalled(self) -> bool:
        """Nothing has improved for long enough for a whole round, longer than any before, to fail."""
        return self.work > 3 * self.improved + self._stall

    def is_over(self) -> bool:
        """Whether the limits of the run are reached."""
        if self.seconds() or self.run.interrupt.is_set():
            return bool(self.reason())
        return self.work >= min(self.end, self.least)


def places_of(model: Model) -> int:
    """About how many pairs an assignment has. Of a menu, people take about one shift a day."""
    places = int(model.demand.sum())
    if model.menu.any() and model.times:
        lengths = (model.times.end - model.times.start)[model.menu]
        places += int(model.people * (np.ptp(model.times.start[model.menu]) / (6 * lengths.mean()) + 1))
    return places


class Guide(NamedTuple):
    """What the Lagrangian multipliers suggest for raising the lowest score."""

    data: Data  # with people and jobs ranked by profit
    boost: Floats  # [person]
    effort_price: Floats  # [person]


def recorded(state: State) -> Quality:
    """Of the best assignment that a state has recorded."""
    penalties = Penalties(*state.meter["best_penalties"][:UNEVEN].tolist())
    return Quality(penalties, tuple(state.best_ranking.tolist()))


class Board(Incumbent):
    """The incumbent as the workers read it. Only the coordinator changes it, between their turns."""

    def __init__(self, packing: Packing, state: State) -> None:
        super().__init__(packing.model)
        self.packing, self.lines = packing, state.best_lines
        self.take_over(state)
        self.ceilings = rough_ceilings(self.model)  # [person]: no total is higher, with penalties as good
        self.limit(self.ceilings, self.bound)
        self.guide: Guide | None = None

    @property
    def assignment(self) -> Bools:
        """`takes`, which is never None here."""
        assert self.takes is not None
        return self.takes

    def take_over(self, state: State) -> bool:
        """Offers the best assignment of a state."""
        lines = state.best_lines.copy()
        if is_better := self.offer(partial(self.packing.takes, lines), recorded(state)):
            self.lines = lines
        return is_better

    def limit(self, ceilings: Ints, bound: int) -> None:
        """Adds to what is proven about the scores."""
        self.ceilings, scoring = np.minimum(self.ceilings, ceilings), self.model.scoring
        lowest = min(scoring.scores(self.ceilings)[scoring.counted].tolist(), default=0)
        self.bound = min(self.bound, bound, lowest)

    def totals(self) -> Ints:
        """[person]: their satisfaction."""
        totals: Ints = self.model.satisfaction.sum(axis=1, where=self.assignment)
        return totals


def rough_ceilings(model: Model) -> Ints:
    """[person]: their total with every job that adds to it."""
    totals: Ints = model.satisfaction.sum(axis=1, where=model.allowed & (model.satisfaction > 0))
    return totals
