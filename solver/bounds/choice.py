"""One person's choice of jobs, as a longest path through time with limited resources."""

from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

import numpy as np

from solver.bounds.capacity import Capacity, runs_before
from solver.graph import spans
from solver.model import UNLIMITED, Bools, Ints

# How many of the following jobs are tried as a better stand-in for each job.
_STAND_INS = 24


class _Automaton:
    """A limit on the cells worked in a row, here called days, as an automaton.

    A state is twice the days in a row up to yesterday, plus 1 if today is worked. The last state
    stands for a broken rule. Each method gives the state that follows each state.
    """

    def __init__(self, worked: bytes, most: int) -> None:
        self._worked = np.frombuffer(worked, np.bool_)
        self._most = most
        self._before = runs_before(self._worked)
        self._after = runs_before(self._worked[::-1])[::-1]
        self._moves: dict[tuple[int, int, bool], Ints] = {}
        self.states = 2 * most + 3

    def first(self, day: int) -> int:
        """The state in which `day` begins, when no earlier job is taken."""
        return 2 * min(self._most, int(self._before[day]))

    def move(self, day: int, later: int, work: bool) -> Ints:
        """Work on `day` or not, then wait until `later`."""
        if (day, later, work) not in self._moves:
            run, today = np.divmod(np.arange(self.states - 1), 2)
            broken = (run + self._after[day] >= self._most) & (work and not self._worked[day])
            today |= work
            for passed in range(day, later):
                run, today = np.minimum(run + 1, self._most) * (today | self._worked[passed]), 0 * today
            last = self.states - 1
            self._moves[day, later, work] = np.append(np.where(broken, last, 2 * run + today), last)
        return self._moves[day, later, work]


_automaton = lru_cache(maxsize=64)(_Automaton)


@dataclass(frozen=True, eq=False)
class Choice:
    """Jobs in order of time. Positions index them, and one more position stands for the end."""

    jobs: Ints  # [position]: the job in the model
    value: Ints  # [position]
    after: Ints  # [position]: the first position that can follow it
    cost: Ints  # [position, resource]: only resources that can run out
    limit: Ints  # [resource]
    series: list[range]  # resources that follow each other in time; each resource is in one
    states: int = 1  # of the streak
    first_state: int = 0
    skip: list[Ints | None] | None = None  # [position][state]: the next state, if it can change
    take: list[Ints] | None = None  # [position][state]


def choice_of(capacity: Capacity, person: int, value: Ints, offered: Bools) -> Choice:
    """What a person can add to what they have in `capacity`, from the `offered` jobs, which must fit.

    It keeps their rest, budget and `max_jobs`, the sums that are in a series, and their longest streak.
    Any other rule is ignored, so the best path is worth at least the best bundle.
    """
    model = capacity.model
    start, end = spans(model, int(model.times.rest[person]) if model.times else None)
    effort = model.effort[person] * (model.effort[person, offered].sum() > capacity.budget[person])
    jobs = np.flatnonzero(offered & (value > 0))
    jobs = jobs[np.lexsort((-effort[jobs], value[jobs], -end[jobs], start[jobs]))]
    resources = [(series.load, capacity.left[series.sums, person]) for series in capacity.limits.series]
    resources += [(effort[:, None], capacity.budget[[person]])]
    resources += [(np.ones((model.jobs, 1), np.int64), capacity.count[[person]])]
    automaton, day, works = _streak_of(capacity, person, jobs)
    for reach in (1, _STAND_INS):
        loads = [load for cost, left in resources for load in cost.T[cost[jobs].sum(axis=0) > left]]
        jobs = _undominated(jobs, reach, [end, -value, day, works, *loads])
    costs, limits, series = [], [], [range(0)]
    for cost, left in resources:
        scarce = cost[jobs].sum(axis=0) > left
        unit = np.gcd.reduce(cost[jobs][:, scarce], axis=0)
        costs.append(cost[jobs][:, scarce] // unit)
        limits.append(left[scarce] // unit)
        series.append(range(series[-1].stop, series[-1].stop + len(unit)))
    after = np.searchsorted(start[jobs], end[jobs])
    path = jobs, value[jobs], after, np.hstack(costs), np.hstack(limits), [one for one in series if one]
    if not automaton or not len(jobs):
        return Choice(*path)
    days = [*day[jobs].tolist(), int(day[jobs[-1]])]
    skip = [None if a == b else automaton.move(a, b, False) for a, b in pairwise(days)]
    moves = zip(days, after.tolist(), works[jobs].tolist(), strict=False)
    take = [automaton.move(today, days[then], bool(work)) for today, then, work in moves]
    return Choice(*path, automaton.states, automaton.first(days[0]), skip, take)


def _streak_of(capacity: Capacity, person: int, jobs: Ints) -> tuple[_Automaton | None, Ints, Ints]:
    """The person's longest streak whose cells are in the order of `jobs`.

    With it come, for each job, the cell that has been reached and whether taking the job works that cell.
    """
    day, works = np.zeros((2, capacity.model.jobs), np.int64)
    for streak, worked in zip(capacity.limits.streaks, capacity.worked, strict=True):
        cell = streak.cell[jobs]
        inside = (cell >= 0) & streak.decided[person, cell]
        if streak.most[person] < UNLIMITED and inside.any() and (np.diff(cell[inside]) >= 0).all():
            day[jobs], works[jobs] = np.maximum.accumulate(np.where(inside, cell, cell[inside][0])), inside
            return _automaton(worked[person].tobytes(), int(streak.most[person])), day, works
    return None, day, works


def _undominated(jobs: Ints, reach: int, drawbacks: list[Ints]) -> Ints:
    """Drop each job that one of the next `reach` can replace: it starts no earlier, and is no worse."""
    later = np.arange(len(jobs)) + np.arange(1, reach + 1)[:, None]
    replaces = later < len(jobs)
    later *= replaces
    for drawback in drawbacks:
        own = drawback[jobs]
        replaces &= own[later] <= own
    return jobs[~replaces.any(axis=0)]
