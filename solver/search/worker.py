"""One thread's search: ever longer rounds of repair, annealing and exact re-splits."""

from collections.abc import Callable, Iterator
from itertools import count

import numpy as np

from solver.model import UNLIMITED
from solver.search.cooling import Cooling, Scales
from solver.search.incumbent import Guide, Incumbent
from solver.search.kernels.anneal import anneal
from solver.search.kernels.construct import construct
from solver.search.kernels.journal import adopt
from solver.search.kernels.layout import OPEN, SHORTFALL, State
from solver.search.kernels.repair import repair
from solver.search.kernels.resplit import empty_tables, resplit
from solver.search.recount import RECOUNT_WORK, recount
from solver.search.rescue import Bundle, transplanted

_PIECE = 150_000  # the most work between two returns to Python
_TEMPERATURES = 30  # the least number of steps in a cooling
_ROUNDS = (300, 1_200, 5_000, 20_000, 60_000, 150_000)  # work for each place; later ones grow slowly
_SHORTEST_ROUND = 100_000
_STAFFING_SHARE = 0.65
_PROTECTED = 0.3  # the share of the list that every other round may not make worse
_RESCUE = 4_000_000  # work
_DEPTHS = (1.0, 0.5, 1.0, 0.0)


class Worker:
    """Does the same whenever it is advanced by the same amounts of work from the same incumbents."""

    def __init__(self, incumbent: Incumbent, state: State, scales: Scales, number: int) -> None:
        self.state = state
        self._incumbent, self._scales, self._number = incumbent, scales, number
        self._data, self._tables = incumbent.packing.data, empty_tables()
        self._guide: Guide | None = None
        self._bundle: Bundle | None = None
        self._deadline = UNLIMITED
        self._pieces = self._rounds()

    @property
    def work(self) -> int:
        return int(self.state.meter["work"])

    def construct(self, stopped: Callable[[], bool]) -> None:
        while self.state.meter["cursor"] < len(self._data.job) and not stopped():
            self._call(construct, 10 * _PIECE)

    def advance(self, work: int, left: int) -> None:
        """Does about `work`. A cooling that would need more than is `left` in all is sped up."""
        until, self._deadline = self.work + work, self.work + max(work, left)
        while self.work < until:
            next(self._pieces)

    def _rounds(self) -> Iterator[None]:
        incumbent, fruitless = self._incumbent, 0
        for number in count():
            each = (
                _ROUNDS[number] if number < len(_ROUNDS) else _ROUNDS[-1] * (number - len(_ROUNDS) + 3) // 2
            )
            length, before = max(_SHORTEST_ROUND, each * len(self.state.holder)), self._best_penalties()
            if not incumbent.settled() and self._may_staff():
                yield from self._staff(length // (1 + fruitless if incumbent.valid else 1), number)
                fruitless = 0 if self._best_penalties() < before else min(7, fruitless + 2)
            if not (incumbent.model.complete and self._best_penalties()[OPEN]):
                yield from self._be_fair(length, number)

    def _staff(self, length: int, number: int) -> Iterator[None]:
        """Works on the penalties, each for as long as it keeps falling."""
        incumbent, state = self._incumbent, self.state
        fillable = not incumbent.model.holders and not incumbent.least[OPEN]
        wander = incumbent.model.complete or (fillable and (number + self._number) % 2 == 0)
        self._resume()
        state.staffing["weight"] = 1
        patience, best = self.work + length, self._best_penalties()[:SHORTFALL]
        while self.work < patience and self._may_staff() and best > incumbent.least[:SHORTFALL]:
            self._call(repair, min(_PIECE, length // 4), wander)
            yield
            if self._best_penalties()[:SHORTFALL] < best:
                patience, best = max(patience, self.work + length // 2), self._best_penalties()[:SHORTFALL]
        if self._best_penalties()[SHORTFALL] > incumbent.least[SHORTFALL] and self._may_staff():
            self._resume()
            for _ in self._cool(self._scales.topping_up(), length, 0.4):
                yield
                if self._best_penalties()[SHORTFALL] <= incumbent.least[SHORTFALL]:
                    break

    def _may_staff(self) -> bool:
        """Staffing ignores fairness, so the end of the search is kept free of it."""
        return not self._incumbent.valid or self.work < _STAFFING_SHARE * self._deadline

    def _be_fair(self, length: int, number: int) -> Iterator[None]:
        """Anneals for the lowest score while that is unproven, else for the rest. Then polishes."""
        incumbent, turn = self._incumbent, number + self._number
        depth = _DEPTHS[turn % len(_DEPTHS)]
        self._resume()
        if incumbent.value < incumbent.bound and not (self._is_uneven() and turn % 2):
            for _ in self._cool(self._scales.lifting(depth), length, 0.9):
                yield
                self._follow(incumbent.guide)
                yield from self._rescue(incumbent.bundle)
                if incumbent.value == incumbent.bound:
                    return
        else:
            rank = self._hold_floors(turn % 2 * _PROTECTED)
            yield from self._cool(self._scales.spreading(depth), length, 0.9, rank)
        self._resume()
        for _ in self._cool(self._scales.polishing(), length // 10, 0.8, self._hold_floors(0)):
            self._call(resplit, min(_PIECE, length // 10 // _TEMPERATURES) // 4, self._tables)
            yield

    def _is_uneven(self) -> bool:
        """Whether most people are so far above the lowest score that they need a search of their own."""
        ranking = self._incumbent.ranking
        return bool(self._incumbent.guide and ranking[len(ranking) // 2] - ranking[0] > 3 * self._scales.job)

    def _hold_floors(self, share: float) -> int:
        """Protects the bottom of the list: who cannot rise, and a share of the rest. Returns how many."""
        tally, scoring, ranking = self.state.tally, self._incumbent.model.scoring, self.state.ranking
        rising = tally["score"][scoring.counted & (tally["total"] < tally["ceiling"])]
        rank = int(np.searchsorted(ranking, rising.min(initial=UNLIMITED)))
        rank += int(share * (len(ranking) - rank))
        tally["floor"] = scoring.needs(int(ranking[rank])) if rank < len(ranking) else UNLIMITED
        return rank

    def _cool(self, cooling: Cooling, length: int, share: float, rank: int = 0) -> Iterator[None]:
        """Uses `length` work or, if that is less, a `share` of what is left."""
        progress, done = 0.0, 0
        while progress < 1:
            left = max(1, min(length - done, int(share * (self._deadline - self.work + done)) - done))
            piece = min(_PIECE, 1 + length // _TEMPERATURES, left)
            self._call(anneal, piece, cooling.settings(progress, done + left, self.state.ranking, rank))
            progress, done = 1 if piece == left else progress + (1 - progress) * piece / left, done + piece
            yield

    def _resume(self) -> None:
        """Goes on from the best assignment of this worker or any other."""
        incumbent, state, tally = self._incumbent, self.state, self.state.tally
        self._data, self._guide, self._bundle = incumbent.packing.data, None, None
        adopt(
            self._data, state, state.best_holder.copy() if incumbent.is_beaten_by(state) else incumbent.holder
        )
        tally["floor"] = tally["boost"] = tally["urge"] = tally["effort_price"] = state.meter["review"] = 0
        tally["ceiling"] = incumbent.ceilings

    def _follow(self, guide: Guide | None) -> None:
        if guide is not None and guide is not self._guide:
            self._guide, self._data = guide, guide.data
            self.state.tally["boost"], self.state.tally["effort_price"] = guide.boost, guide.effort_price
            self.state.meter["review"] = 0

    def _rescue(self, bundle: Bundle | None) -> Iterator[None]:
        """Once a round, gives a stuck person their best bundle, if the penalties can then be restored."""
        incumbent, state = self._incumbent, self.state
        if bundle is None or bundle is self._bundle or incumbent.model.holders:
            return
        self._bundle, tally = bundle, state.tally[bundle.person]
        if tally["score"] > incumbent.value or tally["total"] >= bundle.total:
            return
        holder, penalties = state.holder.copy(), state.meter["penalties"].tolist()
        jobs = np.argsort(incumbent.packing.order)[bundle.jobs]
        adopt(self._data, state, transplanted(self._data, state, bundle.person, jobs))
        state.staffing["weight"] = 1
        state.staffing["weight"][jobs], tally["floor"] = 1000, bundle.total
        for _ in self._cool(self._scales.mending(), _RESCUE, 1):
            self._call(repair, _PIECE // 2, False)
            yield
            if state.meter["penalties"].tolist() <= penalties:
                break
        else:
            adopt(self._data, state, holder)
        tally["floor"] = 0

    def _best_penalties(self) -> tuple[int, ...]:
        return min(self._incumbent.positional, tuple(self.state.meter["best_penalties"].tolist()))

    def _call(self, kernel: Callable[..., None], work: int, *settings: object) -> None:
        """In the debug mode a kernel returns after every move, and is called again."""
        until, meter = self.work + work, self.state.meter
        kernel(self._data, self.state, *settings, until)
        while meter["debug"]:
            recount(self._incumbent.packing, self.state)
            meter["work"] += RECOUNT_WORK
            if self.work >= until:
                return
            before = self.work
            kernel(self._data, self.state, *settings, until)
            if self.work == before:
                return
