"""Calls the kernels on one state, a little work at a time."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator

from solver.model import UNLIMITED, Ints
from solver.search.cooling import Cooling
from solver.search.kernels.anneal import anneal
from solver.search.kernels.journal import adopt
from solver.search.kernels.layout import FORBIDDEN, UNEVEN, State
from solver.search.packing import Packing
from solver.search.recount import RECOUNT_WORK, debugging, recount

PIECE = 150_000  # the most work between two returns to Python
TEMPERATURES = 30  # the least number of steps in a cooling
_MENDING = 0.15  # the share of a cooling that may be added to get rid of the breaches that it has allowed


class Annealer(ABC):
    """One thread's state. `deadline` is the work at which time is expected to run out."""

    def __init__(self, packing: Packing, state: State) -> None:
        self.packing, self.state, self.data = packing, state, packing.data
        self.deadline = UNLIMITED
        state.meter["debug"] = debugging()
        self._pieces = self._rounds()

    @abstractmethod
    def _rounds(self) -> Iterator[None]:
        """Works without end, and yields after each piece of work."""

    def advance(self, work: int, left: int) -> None:
        """Does about `work`. A cooling that would need more than is `left` in all is sped up."""
        until, self.deadline = self.work + work, self.work + max(work, left)
        while self.work < until:
            next(self._pieces)

    @property
    def work(self) -> int:
        """All that has been done on the state."""
        return int(self.state.meter["work"])

    @property
    def best(self) -> Ints:
        """The penalty on each step of the best assignment that the state has recorded."""
        best: Ints = self.state.meter["best_penalties"].copy()
        return best

    def restart(self, lines: Ints) -> None:
        """Goes on from another assignment, and forgets all multipliers."""
        state, tally, meter = self.state, self.state.tally, self.state.meter
        self.data = self.packing.data
        adopt(self.data, state, lines.copy())
        tally["boost"] = tally["urge"] = tally["effort_price"] = tally["slope"] = 0
        meter["review"] = meter["inspection"] = meter["troubles"] = meter["needy"] = 0
        tally["floor"], state.counter["pressure"] = -UNLIMITED, 1

    def cool(self, cooling: Cooling, length: int, share: float, rank: int = 0) -> Iterator[None]:
        """Anneals, piece by piece, for `length` work or, if that is less, a `share` of what is left."""
        progress, done, ranking = 0.0, 0, self.state.ranking
        length = max(1, length)  # it is below that where the deadline has passed
        share /= 1 + _MENDING * bool(cooling.weights.push)
        while progress < 1:
            left = max(1, min(length - done, int(share * (self.deadline - self.work + done)) - done))
            piece = min(PIECE, 1 + length // TEMPERATURES, left)
            self.call(anneal, piece, cooling.settings(progress, done + left, ranking, rank))
            progress, done = 1 if piece == left else progress + (1 - progress) * piece / left, done + piece
            yield
        until = self.work + _MENDING * done
        while self.work < until and self._has_extra_breaches(cooling):
            self.call(anneal, min(PIECE, 1 + done // 100), cooling.settings(1, 1 + done // 20, ranking, rank))
            yield

    def call(self, kernel: Callable[..., None], work: int, *settings: object) -> None:
        """Runs a kernel for that much work. In the debug mode every move is recounted."""
        until, meter = self.work + work, self.state.meter
        kernel(self.data, self.state, *settings, until)
        while meter["debug"]:
            recount(self.packing, self.state)
            meter["work"] += RECOUNT_WORK
            if self.work >= until:
                return
            before = self.work
            kernel(self.data, self.state, *settings, until)
            if self.work == before:
                return

    def _has_extra_breaches(self, cooling: Cooling) -> bool:
        now, best, weights = self.state.meter["penalties"], self.best, cooling.weights
        steps = {*range(UNEVEN + 1), FORBIDDEN} & weights.push.keys()
        return any(now[step] > best[step] for step in steps if step not in weights.price or step == UNEVEN)
