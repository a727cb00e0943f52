"""Reduces a model to the paper's problem, or says which rule stands in the way.

`Axes` states every numeric rule as "a total reaches its goal", so that algorithms treat them alike.
"""

from dataclasses import dataclass, field
from fractions import Fraction
from math import prod

import numpy as np

from solver.alike import alike
from solver.graph import EDGE_BYTES, Graph, adjacency, edge_count, peak, ramps, spans
from solver.model import UNLIMITED, Bools, Ints, Model, Times
from solver.run import NotApplicable, Run


class Impossible(Exception):
    """Not every place can be filled. The message says why."""


@dataclass(frozen=True, eq=False)
class Instance(Model):
    """A complete model whose jobs are single places, with no pins and no rest.

    Values are 0 where a place is not allowed, and no allowed place is over budget on its own.
    """

    job_of: Ints = field(kw_only=True)  # [place]: the job of the original model

    def graph(self, run: Run) -> Graph:
        """The conflict graph of the places. Raises `Stopped` if it would not fit in memory."""
        run.check(edge_count(self) * EDGE_BYTES)
        return adjacency(self)

    def satisfaction_totals(self, owners: Ints) -> Ints:
        """Each person's satisfaction, where `owners` holds the person of each place."""
        totals = np.zeros(self.people, np.int64)
        np.add.at(totals, owners, self.satisfaction[owners, np.arange(self.jobs)])
        return totals


def require_small_totals(model: Model) -> None:
    """Raises `NotApplicable` where the totals of single places would not fit in 64 bits."""
    for values, scale in ((model.satisfaction, model.scoring.scale), (model.effort, 1)):
        if (np.where(model.allowed, values, 0.0) @ model.demand * scale >= UNLIMITED).any():
            raise NotApplicable("the values of all places add up to more than it can hold exactly")


def expand(model: Model, run: Run) -> Instance:
    """A pin bars everybody else from one place of its job, and rest makes the intervals longer."""
    if peak(model) > model.people:
        raise Impossible("more jobs overlap than there are people")
    pairs = model.demand[model.conflicts].prod(axis=1)
    run.check(40 * (model.people * int(model.demand.sum()) + int(pairs.sum())))
    job_of, _ = ramps(model.demand)
    first = np.cumsum(model.demand) - model.demand
    allowed = _allowed(model, job_of, first)
    if not allowed.any(axis=0).all():
        raise Impossible("there is a job that nobody can take")
    conflict, offset = ramps(pairs)
    jobs = model.conflicts[conflict]
    start, end = spans(model)
    return Instance(
        allowed=allowed,
        satisfaction=model.satisfaction[:, job_of] * allowed,
        effort=model.effort[:, job_of] * allowed,
        budget=model.budget,
        demand=np.ones_like(job_of),
        priority=np.ones_like(job_of),
        conflicts=first[jobs] + np.stack(np.divmod(offset, model.demand[jobs[:, 1]]), axis=1),
        pins=model.pins[:0],
        scoring=model.scoring,
        complete=True,
        max_jobs=model.max_jobs,
        times=Times(start[job_of], end[job_of], np.zeros(model.people, np.int64)),
        job_of=job_of,
    )


def _allowed(model: Model, job_of: Ints, first: Ints) -> Bools:
    allowed: Bools = (model.allowed & (model.effort <= model.budget[:, None]))[:, job_of]
    unpinned = first.copy()
    for person, job in model.pins.tolist():
        if unpinned[job] == first[job] + model.demand[job]:
            raise Impossible("a job has more pins than places")
        allowed[:, unpinned[job]] &= np.arange(model.people) == person
        unpinned[job] += 1
    return allowed


def person_kinds(model: Model) -> list[int]:
    """For each person, the first person who is the same in every respect."""
    first = {person: group[0] for group in alike(model) for person in group}
    return [first[person] for person in range(model.people)]


def stretched(budget: Ints, omega: float) -> Ints:
    """Each budget times 1 + omega, rounded down."""
    factor = 1 + Fraction(str(omega))
    return np.array([min(UNLIMITED, int(own * factor)) for own in budget.tolist()], np.int64)


class Axes:
    """The first k axes are each person's satisfaction.

    Then come effort and the number of jobs, negated, for the people whose limits can bind.
    """

    def __init__(self, instance: Instance) -> None:
        everybody = np.arange(instance.people)
        most_jobs = instance.jobs if instance.max_jobs is None else min(instance.max_jobs, instance.jobs)
        self.budgeted = np.flatnonzero(instance.effort.sum(axis=1) > instance.budget)
        limited = np.flatnonzero(instance.allowed.sum(axis=1) > most_jobs)
        counts = instance.allowed[limited].astype(np.int64)
        self.people = instance.people
        self.person = np.concatenate([everybody, self.budgeted, limited])  # [axis]
        self.values = np.concatenate([instance.satisfaction, -instance.effort[self.budgeted], -counts])
        self._budget, self._most_jobs = instance.budget, np.full(len(limited), most_jobs)
        self._unit = np.maximum(np.gcd.reduce(self.values, axis=1), 1)

    def goal(self, needs: Ints, budget: Ints | None = None) -> Ints:
        """Rounded up to totals that can occur."""
        budget = self._budget if budget is None else budget
        goal = np.concatenate([needs, -budget[self.budgeted], -self._most_jobs])
        rounded: Ints = goal + -goal % self._unit
        return rounded

    def gains(self, run: Run) -> Ints:
        """[place, person, axis]: what is added where that person takes that place."""
        run.check(4 * self.values.nbytes * self.people)
        gains: Ints = self.values.T[:, None, :] * (np.arange(self.people)[:, None] == self.person)
        return gains


_MOST_CELLS = 2_000_000


def job_types(model: Model, axes: Axes, run: Run) -> tuple[Ints, Ints]:
    """The type of each place, and the values as [axis, type].

    Places of one type have the same values for everybody who can take them, so barring a person from
    a place makes no new type.
    """
    known = model.allowed[axes.person].T
    types, count = np.empty(model.jobs, np.int64), 0
    values, seen = np.zeros(known.shape, np.int64), np.zeros(known.shape, np.bool_)
    for place in np.argsort(-known.sum(axis=1), kind="stable").tolist():
        run.check()
        own, where = axes.values[:, place], known[place]
        fits = ~(seen[: count + 1] & where & (values[: count + 1] != own)).any(axis=1)
        types[place] = kind = int(fits.argmax())
        values[kind, where], seen[kind, where], count = own[where], True, max(count, kind + 1)
    return types, values[:count].T


def countable(sizes: list[int], people: int) -> bool:
    """Whether types with these numbers of places are few enough for `Endings`."""
    return len(sizes) > 0 and people * prod(2 * size + 1 for size in sizes) <= _MOST_CELLS
