"""One thread's search: ever longer rounds, each of which goes through the steps of the objective."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Generator, Iterator
from dataclasses import replace
from itertools import count

import numpy as np

from solver.model import UNLIMITED, Ints, Penalties, Step
from solver.search.cooling import Cooling, Scales, Weigher
from solver.search.kernels.anneal import anneal
from solver.search.kernels.journal import adopt
from solver.search.kernels.layout import FORBIDDEN, UNEVEN, State
from solver.search.kernels.repair import construct, repair
from solver.search.pace import Board, Guide, places_of, recorded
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
        tally["boost"] = tally["dual_price"] = tally["effort_price"] = tally["slope"] = 0
        meter["review"] = meter["inspection"] = meter["violations"] = meter["lagging"] = 0
        tally["floor"], state.counter["penalty_weight"] = -UNLIMITED, 1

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


_ROUNDS = (300, 1_200, 5_000, 20_000, 60_000, 150_000)  # work for each place; later ones grow slowly
_SHORTEST_ROUND = 100_000
# The share of the time after which a step is left alone, so that the later ones get their turn.
# OPEN stands for the three steps of staffing.
_UNTIL = {
    Step.OPEN: 0.65,
    Step.CHANGES: 0.7,
    Step.STRAIN: 0.72,
    Step.CONTRACTS: 0.75,
    Step.RESERVE: 0.8,
    Step.WISHES: 0.88,
    Step.OPTIONAL: 0.9,
    Step.EXTRA: 0.92,
    Step.SHARING: 0.94,
}
_UNTIL_UNBROKEN = 0.9  # the same for staffing, while a rule is broken that perhaps need not be
_PROTECTED = 0.3  # the share of the list that every other round may not make worse
_PASSING_FROM = 4  # the round
_DEPTHS = (1.0, 0.5, 1.0, 0.0)


class Worker(Annealer):
    """Does the same whenever it is advanced by the same amounts of work from the same incumbents."""

    def __init__(self, incumbent: Board, state: State, scales: Scales, weigher: Weigher, number: int) -> None:
        super().__init__(incumbent.packing, state)
        self._incumbent, self._scales, self._number = incumbent, scales, number
        self._weigher = weigher
        self._guide: Guide | None = None
        self._fruitless: Counter[Step] = Counter()

    def construct(self, stopped: Callable[[], bool]) -> None:
        """Fills the open places greedily."""
        while self.state.meter["cursor"] < len(self.data.job) and not stopped():
            self.call(construct, 10 * PIECE)

    def first_step(self) -> Step | None:
        """The first step that it still tries to lower; None if only the scores are left."""
        step = next(filter(self._may_lower, _UNTIL), None)
        best, least = self._best_penalties(), self._incumbent.least
        return Step.BROKEN if step is Step.OPEN and best.broken > least.broken else step

    def _rounds(self) -> Iterator[None]:
        model, places = self._incumbent.model, places_of(self._incumbent.model)
        for number in count():
            beyond = number - len(_ROUNDS)
            each = _ROUNDS[number] if beyond < 0 else _ROUNDS[-1] * (beyond + 3) // 2
            length, turn = max(_SHORTEST_ROUND, each * places), number + self._number
            for step in _UNTIL:
                if self._may_lower(step) and (yield from self._take_turn(step, length, turn)):
                    length //= 4
            if any(map(self._may_lower, (Step.CONTRACTS, Step.RESERVE, Step.SHARING))):
                length //= 3
            if not (model.complete and self._best_penalties().open):
                yield from self._be_fair(length, turn)
            self.state.meter["work"] += 1
            yield

    def _take_turn(self, step: Step, length: int, turn: int) -> Generator[None, None, bool]:
        """Works on a step, for less long the more often that has failed.

        Returns whether the next round may well outdate what the rest of this one would find.
        """
        weigher, before = self._weigher, self._best_penalties().through(step)
        is_urgent = not self._incumbent.valid or self.first_step() is Step.BROKEN
        yield from self._lower(step, length // (1 + self._fruitless[step] * (not is_urgent)), turn)
        improved = self._best_penalties().through(step) < before
        most = 1 if weigher.has_patterns or step is Step.SHARING else 7 if step <= Step.CHANGES else 3
        self._fruitless[step] = 0 if improved else min(most, self._fruitless[step] + 2)
        return (
            (improved or is_urgent)
            and self._may_lower(step)
            and (weigher.has_patterns or (weigher.has_minimums and step <= Step.OPEN))
        )

    def _may_lower(self, step: Step) -> bool:
        """Whether the step's penalty might fall, and there is time for it."""
        return self._is_above_bound(step) and self._time_for(step) > 0

    def _is_above_bound(self, step: Step) -> bool:
        best, least = self._best_penalties(), self._incumbent.least
        return best.through(step) > least.through(step) if step is Step.OPEN else best[step] > least[step]

    def _time_for(self, step: Step) -> float:
        """The work that is left for a step."""
        best, least, share = self._best_penalties(), self._incumbent.least, _UNTIL[step]
        if step is Step.OPEN and best.broken > least.broken:
            share = _UNTIL_UNBROKEN
        return (share if self._incumbent.valid else 2) * self.deadline - self.work

    def _lower(self, step: Step, length: int, turn: int) -> Iterator[None]:
        """Works on one step: by repair where that suits, and by annealing where there are rules."""
        model, has_rows = self._incumbent.model, len(self.state.counter) > 0
        if (
            step <= Step.CHANGES
            and self._weigher.parameters.repair
            and (model.holders or not self._weigher.has_minimums)
        ):
            yield from self._repair(step, length, turn)
            # Repair never goes beyond a demand, but a holder may get a place back as an extra person.
            has_room = step is Step.CHANGES and (model.maximum > model.demand).any()
            if not ((has_rows or has_room) and self._may_lower(step)):
                return
            length //= 1 if self._weigher.has_minimums else 2
        self._resume()
        left = self._time_for(step)
        if left < 3 * length and not any(map(self._may_lower, (one for one in _UNTIL if one < step))):
            length = int(left)  # a longer round would not fit after this one
        # Rules that ask for blocks wall good rosters in, but only a long cooling finds its way back.
        is_long = self._weigher.has_patterns and turn >= _PASSING_FROM and turn % 2 == 0
        cooling = self._weigher.lowering(
            step, self.best, step is Step.OPEN or (is_long and step < Step.SHARING)
        )
        for _ in self.cool(cooling, max(1, length), min(1, left / max(1, self.deadline - self.work))):
            yield
            if self._is_outdated(Step.MISSING if step is Step.OPEN else step):
                return
            if not self._is_above_bound(step):
                return

    def _repair(self, step: Step, length: int, turn: int) -> Iterator[None]:
        """Fills places and undoes changes, for as long as that keeps succeeding."""
        incumbent = self._incumbent
        fillable = not incumbent.model.holders and not incumbent.least.open
        wander = incumbent.model.complete or (fillable and turn % 2 == 0)
        self._resume()
        self.state.staffing["weight"] = 1
        patience, best = self.work + length, self._best_penalties().through(Step.CHANGES)
        while self.work < patience and self._may_lower(step):
            before = self.work
            self.call(repair, min(PIECE, length // 4), wander)
            yield
            if self._best_penalties().through(Step.CHANGES) < best:
                patience = max(patience, self.work + length // 2)
                best = self._best_penalties().through(Step.CHANGES)
            if self.work == before:
                return

    def _be_fair(self, length: int, turn: int) -> Iterator[None]:
        """Anneals for the lowest score while that is unproven, else for the rest. Then polishes."""
        incumbent, scales, depth = self._incumbent, self._scales, _DEPTHS[turn % len(_DEPTHS)]
        self._resume()
        if incumbent.quality.value < incumbent.bound and not (self._is_uneven() and turn % 2):
            for _ in self._cool_scores(scales.lifting(depth), length, 0.9, 0):
                yield
                self._follow(incumbent.guide)
                if incumbent.quality.value == incumbent.bound:
                    return
        else:
            rank = self._hold_floors(turn % 2 * _PROTECTED)
            yield from self._cool_scores(scales.spreading(depth), length, 0.9, rank)
        self._resume()
        yield from self._cool_scores(scales.polishing(), length // 10, 0.8, self._hold_floors(0))

    def _cool_scores(self, cooling: Cooling, length: int, share: float, rank: int) -> Iterator[None]:
        cooling = replace(cooling, weights=self._weigher.beside_scores(self.best))
        for _ in self.cool(cooling, length, share, rank):
            yield
            if self._is_outdated(Step.UNEVEN):
                return

    def _is_outdated(self, step: Step) -> bool:
        """Whether another worker has done better on the steps before this one."""
        return self._incumbent.quality.penalties[:step] < recorded(self.state).penalties[:step]

    def _is_uneven(self) -> bool:
        """Whether most people are so far above the lowest score that they need a search of their own."""
        ranking = self._incumbent.quality.scores
        return bool(self._incumbent.guide and ranking[len(ranking) // 2] - ranking[0] > 3 * self._scales.job)

    def _hold_floors(self, share: float) -> int:
        """Protects the bottom of the list: who cannot rise, and a share of the rest. Returns how many."""
        tally, scoring, ranking = self.state.tally, self._incumbent.model.scoring, self.state.ranking
        rising = tally["score"][scoring.counted & (tally["total"] < tally["ceiling"])]
        rank = int(np.searchsorted(ranking, rising.min(initial=UNLIMITED)))
        rank += int(share * (len(ranking) - rank))
        tally["floor"] = scoring.signed_needs(int(ranking[rank])) if rank < len(ranking) else UNLIMITED
        return rank

    def _resume(self) -> None:
        """Goes on from the best assignment of this worker or any other."""
        incumbent, state = self._incumbent, self.state
        self._guide = None
        self.restart(state.best_lines if recorded(state).rank > incumbent.quality.rank else incumbent.lines)
        state.tally["ceiling"] = incumbent.ceilings

    def _follow(self, guide: Guide | None) -> None:
        if guide is not None and guide is not self._guide:
            self._guide, self.data = guide, guide.data
            self.state.tally["boost"], self.state.tally["effort_price"] = guide.boost, guide.effort_price
            self.state.meter["review"] = 0

    def _best_penalties(self) -> Penalties:
        return min(self._incumbent.quality.penalties, recorded(self.state).penalties)
