"""Reduces a model to the paper's problem, or says which rule stands in the way."""

from dataclasses import dataclass, field
from fractions import Fraction

import numpy as np

from solver.alike import alike
from solver.graph import peak, spans
from solver.model import UNLIMITED, Bools, Ints, Model, Times
from solver.paper.shared.adjacency import EDGE_BYTES, Graph, adjacency, edge_count, ramps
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
