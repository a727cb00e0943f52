"""Works out bounds beside the lanes, cheapest first, and only while there is something left to prove."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from solver.bounds.alone import total_bounds
from solver.bounds.counting import lowest_total
from solver.bounds.lagrangian import Duals, Lagrangian
from solver.bounds.penalties import least_penalties
from solver.model import Model
from solver.run import Run
from solver.search.board import Board, Guide
from solver.search.kernels.layout import CHANGES, EMPTY, OPEN, SHORTFALL, Data
from solver.search.ranking import by_profit
from solver.search.rescue import Bundle, best_bundle

_FAR_FROM_BEST = 1.9  # whoever could get this many times as much alone is held down by the others
_WIDEST_BOOST = 2  # either way; weights further apart than that belong to a few people who decide the bound


class Prover:
    """Reads the board, and leaves what it proves in `least`, `ceilings` and `bound`."""

    def __init__(self, board: Board) -> None:
        self.least, self.ceilings, self.bound = board.least, board.ceilings, board.bound
        self.work = self.false_alarms = 0
        self.bundle: Bundle | None = None
        self._examined: set[int] = set()
        self.guide: Guide | None = None
        self._duals: Duals | None = None
        self._board = board
        self._lagrangian: Lagrangian | None = None
        self._descent: Iterator[int] = iter(())
        self._limits: tuple[int, int] | None = None  # those for which the descent was begun
        self._converged = False

    def bound_people(self) -> None:
        model = self._board.model
        self.ceilings = total_bounds(model)
        scores = model.scoring.scores(np.minimum(self.ceilings, lowest_total(model)))
        self.bound = min(self.bound, int(scores[model.scoring.counted].max(initial=0)))

    def bound_penalties(self) -> None:
        self.least = least_penalties(self._board.model)

    def straggler(self, margin: float) -> int | None:
        """Somebody not yet examined whose unproven lowest score is `margin` below the first decile."""
        board, scoring, ranking = self._board, self._board.model.scoring, self._board.ranking
        if not board.valid or board.value == board.bound or ranking[len(ranking) // 10] - ranking[0] < margin:
            return None
        lowest = np.flatnonzero(scoring.counted & (scoring.scores(board.totals()) == board.value))
        return min(set(lowest.tolist()) - self._examined, default=None)

    def examine(self, person: int, run: Run) -> None:
        board = self._board
        self._examined.add(person)
        shortfall = board.positional[SHORTFALL] if board.settled(SHORTFALL) else None
        bundle = best_bundle(board.model, person, shortfall, run)
        if bundle is None or bundle.total > _FAR_FROM_BEST * board.totals()[person]:
            self.false_alarms += 1
            return
        self.bundle = bundle
        if bundle.proven:
            self.ceilings = np.where(np.arange(board.model.people) == person, bundle.total, board.ceilings)

    @property
    def busy(self) -> bool:
        board = self._board
        unproven = len(board.ranking) > 0 and (board.value < board.bound or not board.valid)
        return unproven and (not self._converged or self._limits != self._board_limits())

    def advance(self, work: int) -> None:
        board, until, limits = self._board, self.work + work, self._board_limits()
        if self._lagrangian is None or (limits != self._limits and self._converged):
            model = board.model if limits[1] else _with_holders_pinned(board.model)
            if model is not board.model:
                self.ceilings = total_bounds(model)
            self._lagrangian = Lagrangian(model, *limits, board.bound)
            self._descent, self._limits, self._converged = self._lagrangian.descent(), limits, False
        self._lagrangian.open_places, self._lagrangian.changes = limits
        while self.work < until and not self._converged:
            done = next(self._descent, 0)
            self.work, self._converged = self.work + done, not done
        self.bound, duals = self._lagrangian.bound, self._lagrangian.duals
        if duals is not None and duals is not self._duals:
            self._duals, self.guide = duals, _guide(board.packing.data, duals)

    def _board_limits(self) -> tuple[int, int]:
        """The most open places and changes of any assignment whose penalties are as good as the best."""
        board, model = self._board, self._board.model
        open_places = int(model.demand.sum())
        if model.complete:
            open_places = 0
        elif board.positional[EMPTY] == board.least[EMPTY]:
            open_places = min(open_places, board.positional[OPEN] // int(model.priority.min()))
        if not model.holders:
            return open_places, 0
        most = min(model.holders.most_changes, int(np.count_nonzero(model.holders.held)))
        return open_places, board.positional[CHANGES] if board.settled(CHANGES) else most


def _guide(data: Data, duals: Duals) -> Guide:
    weight = np.clip(duals.weight, np.exp(-_WIDEST_BOOST), np.exp(_WIDEST_BOOST))
    effort = duals.effort * duals.weight / weight
    takers, wishes = by_profit(data.kind, data.terms, data.rules, weight, effort, duals.job)
    per_point = weight / data.person["points"] * np.median(data.person["points"])
    boost = np.clip(np.log(per_point) + _WIDEST_BOOST, 0, 2 * _WIDEST_BOOST)
    return Guide(data._replace(takers=takers, wishes=wishes), boost, effort)


def _with_holders_pinned(model: Model) -> Model:
    """The model for assignments that drop no held pair."""
    if not model.holders:
        return model
    fixed = model.holders.held | model.pinned()
    allowed = model.allowed & (fixed | (fixed.sum(axis=0) < model.demand))
    return replace(model, allowed=allowed, pins=np.argwhere(fixed), holders=None)
