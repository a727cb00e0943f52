"""The state of one search for the highest lowest score: the best allocation and the proven bound."""

from collections.abc import Callable
from fractions import Fraction

import numpy as np

from solver.model import UNLIMITED, Ints
from solver.paper.shared.instance import Instance
from solver.run import Run


class Record:
    """An algorithm calls `offer` and `refute` until the record is `settled`.

    Scores below `least` are of no interest, and with `first` any allocation that reaches it will do.
    People in `fixed` must get the score given there, and are left out of the lowest score.
    """

    def __init__(
        self,
        instance: Instance,
        run: Run,
        least: int = 0,
        first: bool = False,
        fixed: dict[int, int] | None = None,
    ) -> None:
        self.instance, self.run, self.least, self.first = instance, run, least, first
        self.free = instance.scoring.counted.copy()
        self._floors = np.zeros(instance.people, np.int64)
        for person, score in (fixed or {}).items():
            self.free[person] = False
            self._floors[person] = instance.scoring.needs(score)[person]
        self.fixed = bool(fixed)
        self.tolerance = Fraction(1)  # the record is settled once value * tolerance reaches the bound
        self.owners: Ints | None = None  # [place]: the person who takes it
        self.value = -1
        self.bound = self._counting_bound()

    @property
    def wanted(self) -> int:
        """The lowest score that it is still worth asking for."""
        return self.least if self.owners is None else max(self.least, int(self.value * self.tolerance) + 1)

    @property
    def settled(self) -> bool:
        """Whether nothing is left to ask for."""
        return self.wanted > self.bound or (self.first and self.owners is not None)

    @property
    def highest(self) -> int:
        """The highest score that it is worth asking for."""
        return self.least if self.first else self.bound

    def needs(self, score: int) -> Ints:
        """The satisfaction that each person needs for a lowest score of `score`."""
        return np.where(self.free, self.instance.scoring.needs(score), self._floors)

    def lowest(self, totals: Ints) -> Ints:
        """The lowest score for totals whose last axis is the person."""
        scores = self.instance.scoring.scores(totals)
        lowest: Ints = np.min(scores, axis=-1, where=self.free, initial=UNLIMITED if self.free.any() else 0)
        return lowest

    def offer(self, owners: Ints) -> None:
        """Keep a valid allocation, if it is the best so far."""
        value = int(self.lowest(self.instance.satisfaction_totals(owners)))
        if value > self.value:
            self.owners, self.value = owners, value
            self._report()

    def refute(self, score: int) -> None:
        """Note a proof that no allocation reaches `score`, so that somebody stays below their need."""
        if score <= self.bound:
            needs = self.needs(score)
            short = self.instance.scoring.scores(needs - 1)[self.free & (needs > 0)]
            self.bound = int(short.max(initial=-1))
            self._report()

    def refute_above(self, possible: Callable[[int], bool]) -> None:
        """Lower the bound by bisection, where `possible` is false only for a score out of reach."""
        if self.settled or possible(self.highest):
            return
        highest = (
            _last_true(self.wanted, self.highest - 1, possible) if possible(self.wanted) else self.wanted - 1
        )
        self.refute(highest + 1)

    def _report(self) -> None:
        if not self.fixed and self.owners is not None:
            self.run.listener.progress(self.value, max(self.value, self.bound))

    def _counting_bound(self) -> int:
        """Nobody gets more than every place, and no place gives more than its highest satisfaction."""
        satisfaction = self.instance.satisfaction
        supply = sum(satisfaction.max(axis=0, initial=0).tolist())
        most = int(self.lowest(satisfaction.sum(axis=1)))
        return _last_true(0, most, lambda score: sum(self.needs(score).tolist()) <= supply)


Climb = Callable[[Record], None]


def _last_true(low: int, high: int, holds: Callable[[int], bool]) -> int:
    """Bisects for where `holds` ends. It is false for the result + 1, unless that is above `high`."""
    while low <= high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if holds(middle) else (low, middle - 1)
    return high


def bisect(record: Record, decide: Callable[[Ints], Ints | None]) -> None:
    """Settles a record with the paper's question: which allocation, if any, meets these needs?

    High needs are the quickest to decide, so the first allocation is sought from the bound down. After
    two refusals in a row it may well be the best, so the next question is whether anything beats it.
    """
    refusals = 0
    while not record.settled:
        gap = record.highest - record.wanted
        if record.owners is None:
            score = record.highest - gap // max(1, 32 >> refusals)
        else:
            score = record.wanted + (gap // 2 if refusals < 2 else 0)
        if (owners := decide(record.needs(score))) is None:
            record.refute(score)
            refusals += 1
        else:
            record.offer(owners)
            refusals = 0
