"""What a CP-SAT run has found and proven so far."""

import math
import time
from dataclasses import dataclass
from functools import cache, partial

from solver.bounds.counting import lowest_score
from solver.features import Feature, features
from solver.model import STEPS, Bools, Model, Penalties, Step
from solver.run import Run
from solver.verify import Quality, quality


@dataclass(eq=False)
class Best:
    """The best assignment so far, and what is proven.

    Every bound holds for all assignments that are as good as the best one on the earlier steps, so it
    stays true as the best one improves.
    """

    model: Model
    run: Run
    floors: Penalties  # from `penalty_bounds`: that on `open` holds once `missing` meets its own
    bound: int  # on the lowest score
    takes: Bools | None = None
    measured: Quality | None = None
    fixed: int = 0  # how many of the lowest scores are proven best

    def __post_init__(self) -> None:
        self.least = dict(zip(STEPS, self.floors._replace(open=0), strict=True))  # a bound on each penalty
        self._idle_since: tuple[float, float] | None = None  # by the clock, and by processor time
        self._burdens = Feature.NEGATIVE_SCORES in features(self.model)
        self._by_counting = cache(partial(lowest_score, self.model))

    @property
    def quality(self) -> Quality:
        """Of the best assignment, once there is one."""
        assert self.measured
        return self.measured

    def offer(self, takes: Bools) -> bool:
        """Keep a valid assignment if it is the best so far, and say whether it is."""
        measured = quality(self.model, takes)
        if self.measured and measured.rank <= self.measured.rank:
            return False
        self.takes, self.measured = takes, measured
        self._idle_since = None
        if measured.penalties.missing == self.floors.missing:
            self.least[Step.OPEN] = max(self.least[Step.OPEN], self.floors.open)
        if self._burdens and self.settled(Step.BROKEN):
            self.bound = min(self.bound, self._by_counting(measured.penalties.open))
        self.report(measured.value, self.bound)
        return True

    def report(self, value: int, bound: int) -> None:
        """Tell the listener the lowest score, its bound and the number of open places."""
        assert self.takes is not None
        self.run.listener.progress(value, min(bound, self.bound), self.model.open_places(self.takes))

    def patience_left(self) -> float:
        """Seconds for which the search may go on without a gain, by `Run.patience`.

        Time in which a busy machine ran something else does not count.
        """
        if self.takes is None or not (self.model.holders or self.settled()):
            return math.inf
        now = self.run.clock.seconds(), time.process_time()
        self._idle_since = self._idle_since or now
        idle = min(later - earlier for later, earlier in zip(now, self._idle_since, strict=True))
        return self.run.patience * (1 if self.model.holders and self.settled(Step.OPEN) else 2) - idle

    def unproven(self) -> list[Step]:
        """The steps whose penalty is above its bound, in order."""
        return [step for step in STEPS if self.quality.penalties[step] > self.least[step]]

    def settled(self, through: Step = STEPS[-1]) -> bool:
        """Whether the penalties up to and including that step are proven least."""
        return all(step > through for step in self.unproven())

    def optimal(self) -> bool:
        """Whether every penalty and the lowest score are proven best."""
        return self.settled() and self.quality.value == self.bound

    def done(self, leximin: bool) -> bool:
        """Whether all that was asked for is proven."""
        return self.optimal() and (not leximin or self.fixed == len(self.quality.scores))

    def reaching(self, score: int) -> int:
        """How many people have at least this score."""
        return sum(own >= score for own in self.quality.scores)
