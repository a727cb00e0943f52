"""Quick proven lower bounds on the penalties."""

import numpy as np

from solver.bounds.bundle import quick_bound
from solver.bounds.choice import choice_of
from solver.bounds.capacity import Capacity
from solver.bounds.staffing import Shortage, shortages
from solver.model import Bools, Ints, Model, Weeks

__all__ = ["Shortage", "least_changes", "least_penalties", "shortages"]

# How many times one person's choice is worked out for a bound. Stopping there only weakens it.
_MOST_CHOICES = 150


def least_penalties(model: Model) -> tuple[int, int, int, int]:
    """No valid assignment has penalties that compare lower, as tuples do.

    Each is also a bound by itself, except that `open` holds only for assignments that meet the bound
    on `empty`. A `complete` model is infeasible if `open` is above 0.
    """
    found = shortages(model)
    return (
        sum(shortage.empty for shortage in found),
        sum(shortage.open for shortage in found),
        least_changes(model, model.holders.held) if model.holders else 0,
        _least_shortfall(model, model.weeks) if model.weeks and model.weeks.least.any() else 0,
    )


def least_changes(model: Model, held: Bools) -> int:
    """Held pairs that the pins rule out, then those that no job or no person has capacity for."""
    capacity, keeping = Capacity(model), Capacity(model)
    keepable = held & capacity.fits()
    ruled_out = int((held & ~keepable & ~capacity.takes).sum())
    by_job = np.maximum(0, keepable.sum(axis=0) + capacity.takes.sum(axis=0) - model.demand).sum()
    for job in np.flatnonzero(keepable.any(axis=0)).tolist():
        keeping.take(np.flatnonzero(keepable[:, job] & keeping.able(job)), job)
    overloaded = np.flatnonzero((keepable & ~keeping.takes).any(axis=1)).tolist()
    ones, by_person = np.ones(model.jobs, np.int64), len(overloaded)
    for person in overloaded[:_MOST_CHOICES]:
        kept = quick_bound(choice_of(capacity, person, ones, keepable[person]))
        by_person += max(0, int(keepable[person].sum()) - kept - 1)
    return ruled_out + max(int(by_job), by_person)


def _least_shortfall(model: Model, weeks: Weeks) -> int:
    """Hours that a person cannot reach even choosing first, and hours for which there is no work."""
    capacity = Capacity(model)
    places = model.demand - capacity.takes.sum(axis=0)
    fits = capacity.fits() & (places > 0)
    wanted = np.maximum(0, weeks.least - (weeks.most - capacity.hours))
    short = np.maximum(0, wanted - capacity.hours)
    overall = np.zeros(model.people, np.int64)
    doubtful, menus = _greedy_shortfall(model, weeks) > short, 0
    for person in np.flatnonzero(doubtful.any(axis=1)).tolist():
        if menus > _MOST_CHOICES:
            break
        for week in np.flatnonzero(doubtful[person]):
            reached = quick_bound(choice_of(capacity, person, weeks.load[:, week], fits[person]))
            short[person, week] = max(short[person, week], wanted[person, week] - reached)
        useful = weeks.load[:, wanted[person] > 0].sum(axis=1)
        overall[person] = wanted[person].sum() - quick_bound(choice_of(capacity, person, useful, fits[person]))
        menus += 1 + int(doubtful[person].sum())
    by_week = 0
    for load, wish, missed in zip(weeks.load.T, wanted.T, short.T, strict=True):
        work = load @ np.minimum(places, fits[wish > missed].sum(axis=0))
        by_week += int(missed.sum()) + max(0, int((wish - missed).sum() - work))
    return max(by_week, int(np.maximum(overall, short.sum(axis=1)).sum()))


def _greedy_shortfall(model: Model, weeks: Weeks) -> Ints:
    """[person, week]: what stays missing if each takes the longest jobs that fit, ignoring the others."""
    capacity = Capacity(model)
    missing = weeks.least - (weeks.most - capacity.hours)
    for job in np.argsort(-weeks.load.sum(axis=1), kind="stable").tolist():
        wanting = (missing[:, weeks.load[job] > 0] > 0).any(axis=1)
        if wanting.any():
            people = np.flatnonzero(wanting & capacity.able(job))
            capacity.take(people, job)
            missing[people] -= weeks.load[job]
    return missing
