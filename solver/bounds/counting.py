"""Bounds on the lowest total that come from jobs being indivisible, which prices cannot see.

They matter where people have only one or two jobs each.
"""

import numpy as np

from solver.model import UNLIMITED, Ints, Model

_MOST_JOBS = 400  # `_lonely_job` takes a table of all pairs of jobs
_MOST_EACH = 3  # places a person, beyond which neither bound is worth its time


def lowest_total(model: Model) -> int:
    """In every valid assignment some counted person has at most this total. UNLIMITED says nothing."""
    counted = model.scoring.counted
    people, places = int(counted.sum()), int(model.demand.sum())
    if not people or places > _MOST_EACH * people:
        return UNLIMITED
    liking = model.satisfaction * (model.allowed & counted[:, None])
    bound = _few_jobs(np.repeat(liking.max(axis=0, initial=0), model.demand), people)
    if model.complete and counted.all() and model.jobs <= _MOST_JOBS:
        return min(bound, _lonely_job(model, liking))
    return bound


def _few_jobs(values: Ints, people: int) -> int:
    """There are too few places for everybody to have more than `each`, so `few` people have at most that.

    Take the best `few - 1` places out, with whoever holds them: one of the others is left.
    """
    each = len(values) // people
    # Where somebody has no place at all any bound holds, so with one each the spare places are all there is.
    few = 2 * people - len(values) if each == 1 else people - len(values) // (each + 1)
    best = sorted(values.tolist(), reverse=True)
    return int(min(sum(best[few - 1 :][:each]), sum(best[: few * each]) // few))


def _lonely_job(model: Model, liking: Ints) -> int:
    """Somebody must take each job, and beside it can have at most all the jobs that go with it."""
    together = ~np.eye(model.jobs, dtype=np.bool_)
    together[model.conflicts[:, 0], model.conflicts[:, 1]] = False
    if model.times:
        together &= (model.times.start[:, None] >= model.times.end) | (
            model.times.end[:, None] <= model.times.start
        )
    together &= together.T
    most = np.zeros(model.jobs, np.int64)
    for own, allowed, effort, budget in zip(liking, model.allowed, model.effort, model.budget, strict=True):
        beside = (together & (effort[:, None] <= budget - effort)) @ own
        most = np.maximum(most, (own + beside) * allowed)
    return int(most.min(initial=UNLIMITED))
