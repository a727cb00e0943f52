"""A bound on the lowest score where a few people must do all of some unloved jobs, such as nights.

Each of them can take only so many of those jobs and still reach a score. If these counts add up to fewer
than the places, that score is out of reach. The counts are exact under all of a person's own rules
together, whereas the Lagrangian bound lets them mix a good line with a poor one.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.bounds.counting import dearest_filling
from solver.model import UNLIMITED, Bools, Model, Penalties
from solver.run import Run

_CHEAP = 1 / 3  # of the median price: a job below it is cheap, as few want it
_CHEAP_ON_AVERAGE = 2 / 3  # the same, for the mean price of all the jobs that are counted
_FEW = 0.8  # of the people
_MOST_PAIRS = 25_000  # of one of them and a job; beyond it, the counts take too long


def scarce_jobs(model: Model, prices: NDArray[np.float64]) -> Bools:
    """[job]: all that only a few people can take, who include whoever can take the cheapest at `prices`.

    There are none if those jobs are not cheap on the whole, as a count would then seldom prove anything.
    """
    typical, few = np.median(prices), np.zeros(model.people, np.bool_)
    for job in np.argsort(prices, kind="stable").tolist():
        if not prices[job] < _CHEAP * typical > 0:
            break
        if (few | model.allowed[:, job]).mean() <= _FEW:
            few |= model.allowed[:, job]
    scarce = np.array(model.allowed.any(axis=0) & ~model.allowed[~few].any(axis=0))
    is_cheap = scarce.any() and prices[scarce].mean() < _CHEAP_ON_AVERAGE * typical
    return np.where(is_cheap and model.allowed[few].sum() <= _MOST_PAIRS, scarce, False)


class _Count(NamedTuple):
    """What one question about a person has shown."""

    need: int
    most: int  # no line that meets the need has more of the jobs
    total: int  # the satisfaction of the line that was found: up to it, asking again would gain nothing


class ScarcityBound:
    """Lowers `bound` for the assignments that have at most the penalties `most`, on each step."""

    def __init__(self, model: Model, jobs: Bools, most: Penalties, bound: int, run: Run) -> None:
        self.bound = bound
        self._model, self._jobs, self._most, self._run = model, jobs.astype(np.int64), most, run
        filled = dearest_filling(model, most, -self._jobs, np.arange(model.jobs))
        self._places = int(filled @ self._jobs)
        able = np.flatnonzero(model.allowed[:, jobs].any(axis=1)).tolist()
        self._counts: dict[int, list[_Count]] = {person: [] for person in able}

    def descent(self, reached: int) -> Iterator[None]:
        """Narrows the range between a score that is `reached` and the bound. Yields after each count."""
        while reached < self.bound and self._places:
            score = reached + 1 + (self.bound - reached) // 3  # the truth is mostly near what is reached
            needs, total = self._model.scoring.signed_needs(score).tolist(), 0
            for person, counts in self._counts.items():
                if _least(counts, needs[person]) < _most(counts, needs[person]):
                    counts.append(self._count(person, needs[person]))
                    yield
                total += min(self._places, _most(counts, needs[person]))
            if total < self._places:
                self.bound = score - 1
            else:
                reached = score

    def _count(self, person: int, need: int) -> _Count:
        from solver.cpsat.heaviest import heaviest_line

        takes, most = heaviest_line(self._model, person, self._jobs, self._most, self._run, need)
        return _Count(need, most, need if takes is None else int(self._model.satisfaction[person] @ takes))


def _most(counts: list[_Count], need: int) -> int:
    """A higher need never allows more."""
    return min((count.most for count in counts if count.need <= need), default=UNLIMITED)


def _least(counts: list[_Count], need: int) -> int:
    """The lowest count that another question could give."""
    return max((count.most for count in counts if count.total >= need), default=-UNLIMITED)
