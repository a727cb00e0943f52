"""The best assignment of all workers, and what is proven about it. Only the coordinator changes it."""

from typing import NamedTuple

import numpy as np

from solver.model import Bools, Ints, Model, Penalties, Step
from solver.search.kernels.layout import UNEVEN, Data, State
from solver.search.packing import Packing
from solver.search.ranking import Floats
from solver.search.rescue import Bundle


class Guide(NamedTuple):
    """What the Lagrangian multipliers suggest for raising the lowest score."""

    data: Data  # with people and jobs ranked by profit
    boost: Floats  # [person]
    effort_price: Floats  # [person]


def best_penalties(state: State) -> Penalties:
    """Those of the best assignment that a state has recorded."""
    return Penalties(*state.meter["best_penalties"][:UNEVEN].tolist())


class Incumbent:
    """Begins with the best assignment of a state, and with nothing proven."""

    _totals: Ints | None
    _open_places: int | None

    def __init__(self, packing: Packing, state: State) -> None:
        self.packing, self.model = packing, packing.model
        self._copy(state)
        self.least = Penalties()  # no assignment's penalties compare lower
        self.ceilings = rough_ceilings(self.model)  # no total is higher, with penalties as good
        self.bound = self._lowest_ceiling()
        self.guide: Guide | None = None
        self.bundle: Bundle | None = None  # the best one of the person who was last found stuck

    @property
    def value(self) -> int:
        """The lowest score."""
        return int(self.ranking[0]) if len(self.ranking) else 0

    @property
    def valid(self) -> bool:
        """False only while a model that must be complete has open places."""
        return not (self.model.complete and self.penalties.open)

    def settled(self, step: Step = Step.SHARING) -> bool:
        """Whether the penalties up to and including that step are proven least."""
        return self.valid and self.penalties.through(step) <= self.least.through(step)

    @property
    def optimal(self) -> bool:
        """Whether the penalties and the lowest score are proven best."""
        return self.settled() and self.value == self.bound

    def is_beaten_by(self, state: State) -> bool:
        """Whether the best assignment of a state is better."""
        return (self.penalties, state.best_ranking.tolist()) > (best_penalties(state), self.ranking.tolist())

    def offer(self, state: State) -> bool:
        """Takes over a worker's best assignment if it is better."""
        better = self.is_beaten_by(state)
        if better:
            self._copy(state)
        return better

    def learn(self, least: Penalties, ceilings: Ints, bound: int) -> None:
        """Adds to what is proven."""
        self.least, self.ceilings = max(self.least, least), np.minimum(self.ceilings, ceilings)
        self.bound = min(self.bound, bound, self._lowest_ceiling())

    def takes(self) -> Bools:
        """The assignment, as the model numbers its jobs."""
        return self.packing.takes(self.lines)

    def totals(self) -> Ints:
        """[person]: their satisfaction."""
        if self._totals is None:
            self._totals = self.model.satisfaction.sum(axis=1, where=self.takes())
        return self._totals

    def open_places(self) -> int:
        """How many there are, without those of optional jobs."""
        if self._open_places is None:
            self._open_places = self.model.open_places(self.takes()) if self.penalties.open else 0
        return self._open_places

    def _copy(self, state: State) -> None:
        self.lines, self.ranking = state.best_lines.copy(), state.best_ranking.copy()
        self.penalties = best_penalties(state)
        self._totals = self._open_places = None

    def _lowest_ceiling(self) -> int:
        scoring = self.model.scoring
        return int(min(scoring.scores(self.ceilings)[scoring.counted].tolist(), default=0))


def rough_ceilings(model: Model) -> Ints:
    """[person]: their total with every job that adds to it."""
    totals: Ints = model.satisfaction.sum(axis=1, where=model.allowed & (model.satisfaction > 0))
    return totals
