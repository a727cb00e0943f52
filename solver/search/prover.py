"""Works out bounds beside the workers, cheapest first, and only while there is something left to prove."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from solver.bounds.alone import total_bounds
from solver.bounds.counting import lowest_total
from solver.bounds.lagrangian import Duals, Lagrangian
from solver.bounds.penalties import least_penalties
from solver.model import Model
from solver.run import Run
from solver.search.incumbent import Guide, Incumbent
from solver.search.kernels.layout import CHANGES, EMPTY, OPEN, SHORTFALL, Data
from solver.search.ranking import by_profit
from solver.search.rescue import Bundle, best_bundle

_FAR_FROM_BEST = 1.9  # whoever could get this many times as much alone is held down by the others
_WIDEST_BOOST = 2  # either way; weights further apart than that belong to a few people who decide the bound


class Prover:
    """Reads the incumbent, and leaves what it proves in `least`, `ceilings` and `bound`."""

    def __init__(self, incumbent: Incumbent) -> None:
        self.least, self.ceilings, self.bound = incumbent.least, incumbent.ceilings, incumbent.bound
        self.work = self.false_alarms = 0
        self.bundle: Bundle | None = None
        self._examined: set[int] = set()
        self.guide: Guide | None = None
        self._duals: Duals | None = None
        self._incumbent = incumbent
        self._lagrangian: Lagrangian | None = None
        self._descent: Iterator[int] = iter(())
        self._limits: tuple[int, int] | None = None  # those for which the descent was begun
        self._converged = False

    def bound_people(self) -> None:
        model = self._incumbent.model
        self.ceilings = total_bounds(model)
        scores = model.scoring.scores(np.minimum(self.ceilings, lowest_total(model)))
        self.bound = min(self.bound, int(scores[model.scoring.counted].max(initial=0)))

    def bound_penalties(self) -> None:
        self.least = least_penalties(self._incumbent.model)

    def straggler(self, margin: float) -> int | None:
        """Somebody not yet examined whose unproven lowest score is `margin` below the first decile."""
        incumbent, scoring, ranking = self._incumbent, self._incumbent.model.scoring, self._incumbent.ranking
        if (
            not incumbent.valid
            or incumbent.value == incumbent.bound
            or ranking[len(ranking) // 10] - ranking[0] < margin
        ):
            return None
        lowest = np.flatnonzero(scoring.counted & (scoring.scores(incumbent.totals()) == incumbent.value))
        return min(set(lowest.tolist()) - self._examined, default=None)

    def examine(self, person: int, run: Run) -> None:
        incumbent = self._incumbent
        self._examined.add(person)
        shortfall = incumbent.positional[SHORTFALL] if incumbent.settled(SHORTFALL) else None
        bundle = best_bundle(incumbent.model, person, shortfall, run)
        if bundle is None or bundle.total > _FAR_FROM_BEST * incumbent.totals()[person]:
            self.false_alarms += 1
            return
        self.bundle = bundle
        if bundle.proven:
            self.ceilings = np.where(
                np.arange(incumbent.model.people) == person, bundle.total, incumbent.ceilings
            )

    @property
    def busy(self) -> bool:
        incumbent = self._incumbent
        unproven = len(incumbent.ranking) > 0 and (incumbent.value < incumbent.bound or not incumbent.valid)
        return unproven and (not self._converged or self._limits != self._incumbent_limits())

    def advance(self, work: int) -> None:
        incumbent, until, limits = self._incumbent, self.work + work, self._incumbent_limits()
        if self._lagrangian is None or (limits != self._limits and self._converged):
            model = incumbent.model if limits[1] else _with_holders_pinned(incumbent.model)
            if model is not incumbent.model:
                self.ceilings = total_bounds(model)
            self._lagrangian = Lagrangian(model, *limits, incumbent.bound)
            self._descent, self._limits, self._converged = self._lagrangian.descent(), limits, False
        self._lagrangian.open_places, self._lagrangian.changes = limits
        while self.work < until and not self._converged:
            done = next(self._descent, 0)
            self.work, self._converged = self.work + done, not done
        self.bound, duals = self._lagrangian.bound, self._lagrangian.duals
        if duals is not None and duals is not self._duals:
            self._duals, self.guide = duals, _guide(incumbent.packing.data, duals)

    def _incumbent_limits(self) -> tuple[int, int]:
        """The most open places and changes of any assignment whose penalties are as good as the best."""
        incumbent, model = self._incumbent, self._incumbent.model
        open_places = int(model.demand.sum())
        if model.complete:
            open_places = 0
        elif incumbent.positional[EMPTY] == incumbent.least[EMPTY]:
            open_places = min(open_places, incumbent.positional[OPEN] // int(model.priority.min()))
        if not model.holders:
            return open_places, 0
        most = min(model.holders.most_changes, int(np.count_nonzero(model.holders.held)))
        return open_places, incumbent.positional[CHANGES] if incumbent.settled(CHANGES) else most


def _guide(data: Data, duals: Duals) -> Guide:
    weight = np.clip(duals.weight, np.exp(-_WIDEST_BOOST), np.exp(_WIDEST_BOOST))
    effort = duals.effort * duals.weight / weight
    takers, favourites = by_profit(data.kind, data.terms, data.rules, weight, effort, duals.job)
    per_point = weight / data.person["points"] * np.median(data.person["points"])
    boost = np.clip(np.log(per_point) + _WIDEST_BOOST, 0, 2 * _WIDEST_BOOST)
    return Guide(data._replace(takers=takers, favourites=favourites), boost, effort)


def _with_holders_pinned(model: Model) -> Model:
    """The model for assignments that drop no held pair."""
    if not model.holders:
        return model
    fixed = model.holders.held | model.pinned()
    allowed = model.allowed & (fixed | (fixed.sum(axis=0) < model.demand))
    return replace(model, allowed=allowed, pins=np.argwhere(fixed), holders=None)
