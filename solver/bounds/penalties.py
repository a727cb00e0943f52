"""Quick proven lower bounds on the penalties."""

from dataclasses import replace

import numpy as np

from solver.bounds.alone import choice_of, quick_bound
from solver.bounds.capacity import Capacity, Sum, sums_of
from solver.bounds.staffing import Shortage, shortages
from solver.model import SQUARED_BY_ACCOUNT, UNLIMITED, Bools, HeadCounts, Ints, Model, Penalties, Step

__all__ = ["Shortage", "ceilings", "least_changes", "penalty_bounds", "shortages"]

# How many times one person's choice is worked out for a bound. Stopping there only weakens it.
_MOST_OVERLOADED = 150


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
    for person in overloaded[:_MOST_OVERLOADED]:
        kept = quick_bound(choice_of(capacity, person, ones, keepable[person]))
        by_person += max(0, int(keepable[person].sum()) - kept - 1)
    return ruled_out + max(int(by_job), by_person)


# How many choices are worked out, and how many jobs they may offer in all. Stopping only weakens a bound.
_MOST_CHOICES = 150
_MOST_OFFERED = 60_000
_MOST_SUMS = 120  # the largest are examined closely, the others only for who is able


def least_breaches(model: Model, step: Step) -> int:
    """A lower bound on the step's penalty in every valid assignment, from its `Totals`."""
    sums = sorted(sums_of(model, step), key=lambda total: -len(total.form.jobs))
    if not sums:
        return 0
    capacity = Capacity(model)
    places = model.maximum - capacity.takes.sum(axis=0)
    fits = capacity.fits() & (places > 0)
    close = [total for total in sums if total.form.plain and len(total.form.jobs) > 1 and total.least.any()][
        :_MOST_SUMS
    ]
    each = np.zeros(model.people, object)  # Python's integers, which cannot overflow when squared
    for total in (total for total in sums if total not in close):
        people = np.flatnonzero((total.least > 0) | (total.most < total.form.amounts.sum()))
        lowest, highest = (
            _total(total, people, *jobs) for jobs in ([capacity.takes], [capacity.takes, fits])
        )
        each[people] += _cost(total, np.maximum(total.least[people] - highest, lowest - total.most[people]))
    together = 0
    if close:
        alone, shared = _unreached(capacity, close, fits, places)
        each, together = each + alone, max(0, shared - int(alone.sum()))
    if step not in SQUARED_BY_ACCOUNT:
        return int(each.sum()) + together
    claims = np.array([model.claim(step, person) for person in range(model.people)], object)
    return int((each * (each + 2 * claims)).sum()) + together * (1 + 2 * int(claims.min()))


def _total(total: Sum, people: Ints, *assignments: Bools) -> Ints:
    """Each of the people's totals if they had their jobs of all the assignments."""
    worked = np.zeros((len(people), len(total.form.amounts)), np.bool_)
    for takes in assignments:
        person, entry = np.nonzero(takes[people[:, None], total.form.jobs])
        worked[person, total.form.group[entry]] = True
    totals: Ints = worked @ total.form.amounts
    return totals


def _cost(total: Sum, distance: Ints) -> Ints:
    cost: Ints = total.row.weight * -(-np.maximum(0, distance) // total.row.unit)
    return cost


def _unreached(capacity: Capacity, sums: list[Sum], fits: Bools, places: Ints) -> tuple[Ints, int]:
    """The cost of what each person cannot reach even choosing first, and a bound on everybody's cost
    that also counts minimums for which there is no work."""
    loads = np.column_stack([total.form.load(capacity.model.jobs) for total in sums])
    everybody = np.arange(capacity.model.people)
    wanted = np.column_stack([total.least - _total(total, everybody, capacity.takes) for total in sums])
    wanted = np.maximum(0, wanted)
    short = np.maximum(0, wanted - _most_by_limits(capacity, sums, fits))
    overall, choices, offered = np.zeros_like(everybody), 0, 0
    doubtful = _left_by_greedy(capacity.model, loads, wanted) > short
    for person in np.flatnonzero(doubtful.any(axis=1)).tolist():
        own = np.flatnonzero(doubtful[person])
        useful = loads[:, wanted[person] > 0].sum(axis=1)
        offered += int(np.count_nonzero(loads[fits[person]][:, own]) + (useful[fits[person]] > 0).sum())
        if choices > _MOST_CHOICES or offered > _MOST_OFFERED:
            break
        for one in own:
            reached = quick_bound(choice_of(capacity, person, loads[:, one], fits[person]))
            short[person, one] = max(short[person, one], wanted[person, one] - reached)
        overall[person] = wanted[person].sum() - quick_bound(
            choice_of(capacity, person, useful, fits[person])
        )
        choices += 1 + len(own)
    alone, shared = np.zeros_like(everybody), 0
    for total, load, wish, missed in zip(sums, loads.T, wanted.T, short.T, strict=True):
        work = load @ np.minimum(places, fits[wish > missed].sum(axis=0))
        alone += _cost(total, missed)
        shared += int(max(_cost(total, missed).sum(), _cost(total, wish.sum() - work)))
    return np.maximum(alone, np.min([_cost(total, overall) for total in sums], axis=0)), shared


def _most_by_limits(capacity: Capacity, sums: list[Sum], fits: Bools) -> Ints:
    """[person, sum]: what all the jobs that fit would add, or less where a forbidden row limits that sum."""
    most = np.column_stack([_total(total, np.arange(len(fits)), fits) for total in sums])
    limits = zip(capacity.limits.sums, capacity.left, strict=True)
    left = {
        (limit.form.jobs.tobytes(), limit.form.amounts.tobytes()): own
        for limit, own in limits
        if limit.form.plain
    }
    for column, total in zip(most.T, sums, strict=True):
        np.minimum(
            column, left.get((total.form.jobs.tobytes(), total.form.amounts.tobytes()), column), out=column
        )
    return most


def _left_by_greedy(model: Model, loads: Ints, wanted: Ints) -> Ints:
    """[person, sum]: what stays wanted if each takes the largest jobs that fit, ignoring the others."""
    if model.jobs > _MOST_OFFERED // 10:
        return wanted
    capacity, wanted = Capacity(model), wanted.copy()
    for job in np.argsort(-loads.sum(axis=1), kind="stable").tolist():
        wanting = (wanted[:, loads[job] > 0] > 0).any(axis=1)
        if wanting.any():
            people = np.flatnonzero(wanting & capacity.able(job))
            capacity.take(people, job)
            wanted[people] -= loads[job]
    return wanted
