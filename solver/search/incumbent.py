"""The best assignment of all workers, and what is proven about it. Only the coordinator changes it."""

from typing import NamedTuple

import numpy as np

from solver.model import Bools, Ints, Model
from solver.search.kernels.layout import NOBODY, OPEN, Data, Indices, State
from solver.search.packing import Packing
from solver.search.ranking import Floats
from solver.search.rescue import Bundle


class Guide(NamedTuple):
    """What the Lagrangian multipliers suggest for raising the lowest score."""

    data: Data  # with people and jobs ranked by profit
    boost: Floats  # [person]
    effort_price: Floats  # [person]


class Incumbent:
    def __init__(self, packing: Packing, state: State) -> None:
        self.packing, self.model = packing, packing.model
        self.holder: Indices = state.best_holder.copy()
        self.positional: tuple[int, ...] = tuple(state.meter["best_penalties"].tolist())
        self.ranking: Ints = state.best_ranking.copy()
        self.least: tuple[int, ...] = (0, 0, 0, 0)  # no assignment's penalties compare lower
        self.ceilings = _rough_ceilings(self.model)  # no total is higher, with penalties as good
        self.bound = self._lowest_ceiling()
        self.guide: Guide | None = None
        self.bundle: Bundle | None = None  # the best one of the person who was last found stuck

    @property
    def value(self) -> int:
        return int(self.ranking[0]) if len(self.ranking) else 0

    @property
    def valid(self) -> bool:
        return not (self.model.complete and self.positional[OPEN])

    def settled(self, steps: int = 4) -> bool:
        """Whether the first so many penalties are proven least."""
        return self.valid and self.positional[:steps] == self.least[:steps]

    @property
    def optimal(self) -> bool:
        return self.settled() and self.value == self.bound

    def is_beaten_by(self, state: State) -> bool:
        penalties = tuple(state.meter["best_penalties"].tolist())
        return (self.positional, state.best_ranking.tolist()) > (penalties, self.ranking.tolist())

    def offer(self, state: State) -> bool:
        """Takes over a worker's best assignment if it is better."""
        better = self.is_beaten_by(state)
        if better:
            self.holder, self.ranking = state.best_holder.copy(), state.best_ranking.copy()
            self.positional = tuple(state.meter["best_penalties"].tolist())
        return better

    def learn(self, least: tuple[int, ...], ceilings: Ints, bound: int) -> None:
        self.least, self.ceilings = max(self.least, least), np.minimum(self.ceilings, ceilings)
        self.bound = min(self.bound, bound, self._lowest_ceiling())

    def takes(self) -> Bools:
        return self.packing.takes(self.holder)

    def totals(self) -> Ints:
        data, taken = self.packing.data, self.holder != NOBODY
        jobs, people = np.repeat(np.arange(self.model.jobs), data.job["demand"])[taken], self.holder[taken]
        totals = np.zeros(self.model.people, np.int64)
        np.add.at(totals, people, data.terms["satisfaction"][data.kind[jobs, people]])
        return totals

    def _lowest_ceiling(self) -> int:
        scoring = self.model.scoring
        return int(min(scoring.scores(self.ceilings)[scoring.counted].tolist(), default=0))


def _rough_ceilings(model: Model) -> Ints:
    totals: Ints = model.satisfaction.sum(axis=1, where=model.allowed)
    return totals
