"""Works out bounds beside the workers, cheapest first, and only while there is something left to prove."""

from collections.abc import Iterator
from contextlib import suppress
from copy import copy
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from solver.bounds.alone import total_bounds
from solver.bounds.counting import lowest_score, lowest_total
from solver.bounds.lagrangian import Duals, LagrangianBound
from solver.bounds.penalties import ceilings, penalty_bounds
from solver.bounds.scarcity import ScarcityBound, scarce_jobs
from solver.cpsat import is_countable
from solver.model import UNLIMITED, Model, Penalties
from solver.run import Budget, Run, Stopped
from solver.search.kernels.layout import Data
from solver.search.pace import Board, Guide
from solver.search.packing import by_profit

if TYPE_CHECKING:
    from solver.cpsat.counts import Counts

_WIDEST_BOOST = 2  # either way; weights further apart than that belong to a few people who decide the bound
_COUNTING = 2_000_000  # the work of one person's count of scarce jobs
_LEAST_COUNTS = 50  # with time for fewer, CP-SAT is not worth loading


class Prover:
    """Reads the incumbent, and leaves what it proves in `least`, `ceilings` and `bound`."""

    def __init__(self, incumbent: Board, run: Run) -> None:
        self._run = run
        self.least, self.ceilings, self.bound = Penalties(), incumbent.ceilings, incumbent.bound
        self.work = self._left = 0
        self.piece = 0  # the work of its latest step, which cannot be cut short
        self.counted = Penalties()  # each bounds the assignments that are as good on the steps before it
        self._counts: Counts | None = None
        self.guide: Guide | None = None
        self._duals: Duals | None = None
        self._incumbent = incumbent
        self._lagrangian: LagrangianBound | None = None
        self._descent: Iterator[int] = iter(())
        self._limits: Penalties | None = None  # those for which the descent was begun
        self._converged = self.refuted = False

    def bound_people(self) -> None:
        """Bounds what each person could get alone, and the lowest score by counting."""
        model = self._incumbent.model
        self.ceilings = total_bounds(model)
        scores = model.scoring.scores(np.minimum(self.ceilings, lowest_total(model)))
        self.bound = min(self.bound, max(scores[model.scoring.counted].tolist(), default=0))

    def bound_penalties(self) -> None:
        """Bounds the steps on which the best assignment has a penalty."""
        self.least = penalty_bounds(self._incumbent.model, self._incumbent.quality.penalties)

    @property
    def may_count(self) -> bool:
        """Whether `count` could prove more than it has."""
        best = self._incumbent
        return is_countable(best, self._run) and not (self._counts and self._counts.has_seen(best))

    def count(self) -> None:
        """Bounds by the counts of each kind of job."""
        from solver.cpsat.counts import Counts
        from solver.cpsat.program import Runner

        best = copy(self._incumbent)
        self._counts = self._counts or Counts(best.model)
        with suppress(Stopped):
            self._counts.tighten(best, Runner(Budget(self._run)))
        self.counted, self.bound = best.least, min(self.bound, best.bound)

    @property
    def busy(self) -> bool:
        """Whether `advance` has anything left to do."""
        incumbent = self._incumbent
        unproven = len(incumbent.quality.scores) > 0 and (
            incumbent.quality.value < incumbent.bound or not incumbent.valid
        )
        return (
            unproven
            and self._run.parameters.lagrangian
            and (not self._converged or self._limits != self._incumbent_limits())
        )

    def advance(self, work: int, left: int) -> None:
        """Goes on with the bounds on the lowest score for about `work`, of all that is `left`."""
        self._left = left
        incumbent, until, limits = self._incumbent, self.work + work, self._incumbent_limits()
        if self._lagrangian is None or (limits != self._limits and self._converged):
            model = incumbent.model if limits.changes else _with_holders_pinned(incumbent.model)
            if model is not incumbent.model:
                self.ceilings = total_bounds(model)
            places = min(int(model.demand.sum()), limits.open // int(model.priority.min(initial=UNLIMITED)))
            bound = min(
                incumbent.bound, lowest_score(model, places if limits.open < UNLIMITED else limits.open)
            )
            self._lagrangian = LagrangianBound(model, limits, bound)
            self._descent = self._descend(model, self._lagrangian)
            self._limits, self._converged = limits, False
        self._lagrangian.most = limits
        while self.work < until and not self._converged:
            self.piece = next(self._descent, 0)
            self.work, self._converged = self.work + self.piece, not self.piece
        self.bound = min(self.bound, self._lagrangian.bound)
        self.refuted, duals = self._lagrangian.refuted, self._lagrangian.duals
        if duals is not None and duals is not self._duals:
            self._duals, self.guide = duals, _guide(incumbent.packing.data, duals)

    def _descend(self, model: Model, lagrangian: LagrangianBound) -> Iterator[int]:
        """The Lagrangian bound, and then a count of the jobs that its prices show to be unloved."""
        yield from lagrangian.descent()
        if (
            not (self._incumbent.valid and self._run.parameters.scarcity)
            or self._left < _LEAST_COUNTS * _COUNTING
        ):
            return
        jobs = scarce_jobs(model, lagrangian.job_prices())
        scarcity = ScarcityBound(model, jobs, lagrangian.most, min(self.bound, lagrangian.bound), self._run)
        for _ in scarcity.descent(self._incumbent.quality.value):
            self.bound = min(self.bound, scarcity.bound)
            yield _COUNTING
        self.bound = min(self.bound, scarcity.bound)

    def _incumbent_limits(self) -> Penalties:
        """The most that any assignment has on each step, if its penalties are as good as the best."""
        incumbent, model = self._incumbent, self._incumbent.model
        most = ceilings(incumbent.quality.penalties, incumbent.least)
        if not incumbent.valid:
            most = Penalties(*[UNLIMITED] * len(most))._replace(missing=0, open=0, optional=0)
        changes = min(most.changes, model.holders.most_changes) if model.holders else 0
        return most._replace(changes=changes)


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
    allowed = model.allowed & (fixed | (fixed.sum(axis=0) < model.maximum))
    return replace(model, allowed=allowed, pins=np.argwhere(fixed), holders=None)
