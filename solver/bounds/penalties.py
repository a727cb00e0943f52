"""Quick proven lower bounds on the penalties."""

from dataclasses import replace

import numpy as np

from solver.bounds.bundle import quick_bound
from solver.bounds.capacity import Capacity
from solver.bounds.choice import choice_of
from solver.bounds.minimums import least_breaches
from solver.bounds.staffing import Shortage, shortages
from solver.model import UNLIMITED, Bools, HeadCounts, Model, Penalties, Step

__all__ = ["Shortage", "ceilings", "least_changes", "penalty_bounds", "shortages"]

# How many times one person's choice is worked out for a bound. Stopping there only weakens it.
_MOST_CHOICES = 150


def penalty_bounds(model: Model, found: Penalties | None = None) -> Penalties:
    """No valid assignment has penalties that compare lower, as tuples do.

    Each is also a bound by itself, except that `open` holds only for assignments that meet the bound
    on `missing`. A `complete` model is infeasible if `open` is above 0. `found`, the penalties of some
    valid assignment, only saves the work on steps where it has none.
    """
    found = found or Penalties(*[1] * len(Penalties._fields))
    proofs = shortages(model) if found.missing or found.open else []
    return Penalties(
        missing=sum(shortage.missing for shortage in proofs),
        broken=found.broken and least_breaches(model, Step.BROKEN),
        open=sum(shortage.open for shortage in proofs),
        changes=least_changes(model, model.holders.held) if model.holders and found.changes else 0,
        reserve=found.reserve and least_breaches(model, Step.RESERVE),
        strain=found.strain and least_breaches(model, Step.STRAIN),
        contracts=found.contracts and least_breaches(model, Step.CONTRACTS),
        sharing=found.sharing and least_breaches(model, Step.SHARING),
        wishes=found.wishes and least_breaches(model, Step.WISHES),
        optional=found.optional and _least_optional(model),
        extra=int(np.maximum(0, model.pinned().sum(axis=0) - model.demand).sum(where=~model.menu)),
    )


def ceilings(found: Penalties, least: Penalties) -> Penalties:
    """On each step, the most that an assignment can have if its penalties are as good as `found`.

    `least` is a proven bound. A step is UNLIMITED if an earlier one might still be improved.
    """
    steps = range(len(found))
    return Penalties(*(found[step] if found[:step] == least[:step] else UNLIMITED for step in steps))


def _least_optional(model: Model) -> int:
    if not model.optional.any():
        return 0
    only_optional = HeadCounts(0 * model.minimum, model.maximum, ~model.optional)
    return sum(shortage.open for shortage in shortages(replace(model, head_counts=only_optional)))


def least_changes(model: Model, held: Bools) -> int:
    """Held pairs that the pins rule out, then those that no job or no person can hold."""
    capacity, keeping = Capacity(model), Capacity(model)
    keepable = held & capacity.fits()
    ruled_out = int((held & ~keepable & ~capacity.takes).sum())
    by_job = np.maximum(0, keepable.sum(axis=0) + capacity.takes.sum(axis=0) - model.maximum).sum()
    for job in np.flatnonzero(keepable.any(axis=0)).tolist():
        keeping.take(np.flatnonzero(keepable[:, job] & keeping.able(job)), job)
    overloaded = np.flatnonzero((keepable & ~keeping.takes).any(axis=1)).tolist()
    ones, by_person = np.ones(model.jobs, np.int64), len(overloaded)
    for person in overloaded[:_MOST_CHOICES]:
        kept = quick_bound(choice_of(capacity, person, ones, keepable[person]))
        by_person += max(0, int(keepable[person].sum()) - kept - 1)
    return ruled_out + max(int(by_job), by_person)
