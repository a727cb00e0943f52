"""One thread's search: construction, then ever longer rounds of repair and annealing."""

from collections.abc import Callable, Iterator
from itertools import count

from solver.model import UNLIMITED
from solver.search.board import Board
from solver.search.kernels.anneal import anneal
from solver.search.kernels.layout import CHANGES, OPEN, SHORTFALL, State
from solver.search.kernels.ledger import adopt
from solver.search.kernels.repair import repair
from solver.search.recount import recount
from solver.search.schedule import Cooling, Scales

_PIECE = 1_000_000  # the most work between two returns to Python
_TEMPERATURES = 40  # the least number of steps in a cooling
_FIRST_ROUND = 4_000  # work for each place
_LONGEST_ROUND = 4_000_000


class Lane:
    """Does the same whenever it is advanced by the same amounts of work from the same boards."""

    def __init__(self, board: Board, state: State, scales: Scales, number: int) -> None:
        self.state = state
        self._board, self._scales, self._number = board, scales, number
        self._data = board.packing.data
        self._deadline = UNLIMITED
        self._pieces = self._search()

    @property
    def work(self) -> int:
        return int(self.state.meter["work"])

    def advance(self, work: int, left: int) -> None:
        """Does about `work`. A cooling that would need more than is `left` in all is sped up."""
        until, self._deadline = self.work + work, self.work + max(work, left)
        while self.work < until:
            next(self._pieces)

    def _search(self) -> Iterator[None]:
        board, places = self._board, len(self.state.holder)
        fruitless = 0
        for number in count():
            length = (places + 10) * min(_FIRST_ROUND << min(number, 32), _LONGEST_ROUND)
            before = self._best_penalties()
            if not board.settled() and (not board.valid or number % (1 + min(3, fruitless)) == 0):
                yield from self._staff(length // (1 + fruitless), number)
                fruitless = 0 if self._best_penalties() < before else fruitless + 1
            if not (board.model.complete and self._best_penalties()[OPEN]):
                yield from self._be_fair(length, number)

    def _staff(self, length: int, number: int) -> Iterator[None]:
        """Works on the penalties, for as long as they keep falling."""
        board, state = self._board, self.state
        wander = board.model.complete or (
            not board.model.holders and not board.least[OPEN] and (number + self._number) % 2 == 1
        )
        self._resume()
        state.staffing["weight"] = 1
        patience = self.work + length
        while (
            self.work < patience and (before := self._best_penalties()[:SHORTFALL]) > board.least[:SHORTFALL]
        ):
            self._call(repair, min(_PIECE, length // 4), wander)
            yield
            if self._best_penalties()[:SHORTFALL] < before:
                patience = max(patience, self.work + length // 2)
            if not (state.meter["penalties"][OPEN] or state.meter["penalties"][CHANGES]):
                break
        if self._best_penalties()[SHORTFALL] > board.least[SHORTFALL]:
            self._resume()
            for _ in self._cool(self._scales.topping_up(), length, 1):
                yield
                if self._best_penalties()[SHORTFALL] <= board.least[SHORTFALL]:
                    break

    def _be_fair(self, length: int, number: int) -> Iterator[None]:
        board, state = self._board, self.state
        depth = (1.0, 0.5, 1.0, 0.0)[(number + self._number) % 4]
        self._resume()
        if board.value < board.bound:
            yield from self._cool(self._scales.lifting(depth), length, 0.9)
        else:
            self._hold_floors()
            yield from self._cool(self._scales.spreading(depth), length, 0.9)
        self._resume()
        self._hold_floors()
        yield from self._cool(self._scales.polishing(), length // 8, 1)

    def _hold_floors(self) -> None:
        """Nobody may fall below the lowest score that can still rise, unless they are below it already."""
        tally, scoring = self.state.tally, self._board.model.scoring
        rising = tally["score"][scoring.counted & (tally["total"] < tally["ceiling"])]
        tally["floor"] = scoring.needs(int(rising.min(initial=UNLIMITED)))

    def _cool(self, cooling: Cooling, length: int, share: float) -> Iterator[None]:
        """Uses `length` work, or if that is less a `share` of what is left."""
        progress, end = 0.0, self.work + length
        while progress < 1:
            left = max(1, min(end - self.work, int(share * (self._deadline - self.work))))
            piece = min(_PIECE, length // _TEMPERATURES, left)
            ranking = self.state.ranking
            goal = int(ranking[len(ranking) // 4]) + 1 if len(ranking) else 0
            self._call(anneal, piece, cooling.plan(progress, goal))
            progress = 1 if piece == left else progress + (1 - progress) * piece / left
            yield

    def _resume(self) -> None:
        """Goes on from the best assignment of this lane or any other."""
        board, state = self._board, self.state
        own = board.is_beaten_by(state)
        adopt(self._data, state, state.best_holder.copy() if own else board.holder)
        state.tally["floor"], state.tally["ceiling"] = 0, board.ceilings
        state.tally["boost"], state.tally["stiffness"] = 0, 1
        state.meter["review"] = 0

    def _best_penalties(self) -> tuple[int, ...]:
        return min(self._board.penalties, tuple(self.state.meter["best_penalties"].tolist()))

    def _call(self, kernel: Callable[..., None], work: int, *settings: object) -> None:
        until, meter = self.work + work, self.state.meter
        while True:
            before = self.work
            kernel(self._data, self.state, *settings, until)
            if meter["debug"]:
                recount(self._board.packing, self.state)
            if not before < self.work < until:
                return
