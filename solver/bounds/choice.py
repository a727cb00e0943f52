"""One person's choice of jobs, as a longest path through time with limited resources."""

from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

import numpy as np

from solver.bounds.capacity import Capacity, runs_before
from solver.graph import spans
from solver.model import Bools, Ints

# How many of the following jobs are tried as a better stand-in for each job.
_STAND_INS = 24


class Streak:
    """The rule on days in a row as an automaton.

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


_streak = lru_cache(maxsize=64)(Streak)


@dataclass(frozen=True, eq=False)
class Choice:
    """Jobs in order of time. Positions index them, and one more position stands for the end."""

    jobs: Ints  # [position]: the job in the model
    value: Ints  # [position]
    after: Ints  # [position]: the first position that can follow it
    cost: Ints  # [position, resource]: weeks in order, then effort and count, where they can run out
    limit: Ints  # [resource]
    weeks: int  # how many of the resources are weeks
    states: int = 1  # of the streak
    first_state: int = 0
    skip: list[Ints | None] | None = None  # [position][state]: the next state, if it can change
    take: list[Ints] | None = None  # [position][state]


def choice_of(capacity: Capacity, person: int, value: Ints, offered: Bools) -> Choice:
    """What a person can add to the `capacity` from the `offered` jobs. Ignores listed conflicts."""
    model = capacity.model
    start, end = spans(model, int(model.times.rest[person]) if model.times else None)
    effort = model.effort[person] * (model.effort[person, offered].sum() > capacity.budget[person])
    jobs = np.flatnonzero(offered & (value > 0))
    jobs = jobs[np.lexsort((-effort[jobs], value[jobs], -end[jobs], start[jobs]))]
    load = model.weeks.load if model.weeks else np.empty((model.jobs, 0), np.int64)
    day = model.streaks.day if model.streaks else np.zeros(model.jobs, np.int64)
    for reach in (1, _STAND_INS):
        jobs = _undominated(jobs, reach, [end, -value, effort, day, *load.T])
    cost = np.column_stack([load[jobs], effort[jobs], np.ones(len(jobs), np.int64)])
    limit = np.array([*capacity.hours[person], capacity.budget[person], capacity.count[person]])
    scarce = cost.sum(axis=0) > limit
    unit = np.gcd.reduce(cost[:, scarce], axis=0)
    after = np.searchsorted(start[jobs], end[jobs])
    path = jobs, value[jobs], after, cost[:, scarce] // unit, limit[scarce] // unit, int(scarce[:-2].sum())
    if not model.streaks or model.streaks.most[person] >= capacity.worked.shape[1] or not len(jobs):
        return Choice(*path)
    streak = _streak(capacity.worked[person].tobytes(), int(model.streaks.most[person]))
    days = [*day[jobs].tolist(), int(day[jobs[-1]])]
    skip = [None if a == b else streak.move(a, b, False) for a, b in pairwise(days)]
    take = [streak.move(days[at], days[then], True) for at, then in enumerate(after.tolist())]
    return Choice(*path, streak.states, streak.first(days[0]), skip, take)


def _undominated(jobs: Ints, reach: int, drawbacks: list[Ints]) -> Ints:
    """Drop each job that one of the next `reach` can replace: it starts no earlier, and is no worse."""
    later = np.arange(len(jobs)) + np.arange(1, reach + 1)[:, None]
    replaces = later < len(jobs)
    later *= replaces
    for drawback in drawbacks:
        own = drawback[jobs]
        replaces &= own[later] <= own
    return jobs[~replaces.any(axis=0)]
