"""The most satisfaction that each person could get by choosing first, under their own rules and pins."""

from dataclasses import replace

import numpy as np

from solver.alike import alike
from solver.bounds.bundle import best_bundle, quick_bound
from solver.bounds.capacity import Capacity
from solver.bounds.choice import choice_of
from solver.model import Bools, Ints, Model, Scoring
from solver.run import Run, Stopped
from solver.verify import bundle_faults

# What one person's choice may cost before CP-SAT, which is slow to load, takes it over.
_MOST_STEPS = 20_000
_MOST_BRANCHES = 16
# What `total_bounds` spends on refining: a unit is a job on a choice, or ten in the model.
_REFINING = 40_000


def best_totals(model: Model, run: Run) -> Ints:
    """[person]: exactly the highest total within their own rules. Raises `Stopped` if the run ends."""
    capacity = Capacity(model)
    fits = capacity.fits()
    totals = _pinned_totals(capacity)
    for people in alike(model, scoring=False, penalties=False):
        run.check()
        person = people[0]
        gain = _best_gain(capacity, person, fits[person])
        totals[people] = _by_cpsat(model, person, run) if gain is None else totals[person] + gain
    return totals


def total_bounds(model: Model, lowest: int | None = None) -> Ints:
    """Upper bounds on `best_totals`, in a fraction of a second.

    Everybody gets a rough one. It is refined, lowest score first, for `lowest` people, or by default
    for as many as a fixed amount of work allows. A refined bound is exact for a person who has no
    listed conflicts, at most one streak, and at most one of a budget, a series of sums and `max_jobs`,
    in modest numbers.
    """
    capacity = Capacity(model)
    fits = capacity.fits()
    pinned = _pinned_totals(capacity)
    gains = _rough_gains(capacity, fits)
    order = np.lexsort((model.scoring.scores(pinned + gains), ~model.scoring.counted))
    work = 0
    for person in order[:lowest].tolist():
        work += model.jobs // 10
        if lowest is None and work > _REFINING:
            break
        choice = choice_of(capacity, person, model.satisfaction[person], fits[person])
        work += len(choice.jobs) * max(1, len(choice.series))
        if lowest is None and work > _REFINING:
            break
        gains[person] = min(gains[person], quick_bound(choice))
    return pinned + gains


def _pinned_totals(capacity: Capacity) -> Ints:
    totals: Ints = capacity.model.satisfaction.sum(axis=1, where=capacity.takes)
    return totals


def _rough_gains(capacity: Capacity, fits: Bools) -> Ints:
    """Every job that fits; or the best one, as often as the cheapest fits the budget and the count."""
    values = capacity.model.satisfaction
    cheapest = capacity.model.effort.min(axis=1, where=fits, initial=np.iinfo(np.int64).max)
    count = np.where(
        cheapest > 0, np.minimum(capacity.count, capacity.budget // np.maximum(cheapest, 1)), capacity.count
    )
    best, every = values.max(axis=1, where=fits, initial=0), values.sum(axis=1, where=fits & (values > 0))
    enough = every // np.maximum(best, 1) + 1  # keeps the product from overflowing
    gains: Ints = np.minimum(every, best * np.minimum(count, enough))
    return gains


def _best_gain(capacity: Capacity, person: int, fits: Bools) -> int | None:
    """Branches on the listed conflicts that the best bundle breaks.

    None where that takes too long, or where the bundle breaks a rule that a `Choice` ignores.
    """
    model = capacity.model
    best, offers = 0, [fits]
    for _ in range(_MOST_BRANCHES):
        offered = offers.pop()
        bound, jobs = best_bundle(
            choice_of(capacity, person, model.satisfaction[person], offered), _MOST_STEPS
        )
        if bound > best:
            if jobs is None:
                return None
            broken = model.conflicts[np.isin(model.conflicts, jobs).all(axis=1)]
            if len(broken):
                offers += [offered & ~side for side in _sides(model, int(broken[0, 0]))]
            elif any(bundle_faults(model, person, capacity.takes[person] | np.isin(range(model.jobs), jobs))):
                return None
            else:
                best = bound
        if not offers:
            return best
    return None


def _sides(model: Model, job: int) -> tuple[Bools, Bools]:
    """The job's rivals, and the jobs that conflict with all of them. No bundle draws on both sides."""
    pairs = np.unique(np.concatenate([model.conflicts, model.conflicts[:, ::-1]]) @ [model.jobs, 1])
    one, other = np.divmod(pairs, model.jobs)
    rivals = np.isin(np.arange(model.jobs), other[one == job])
    return rivals, np.bincount(one[rivals[other]], minlength=model.jobs) == rivals.sum()


def one_person(model: Model, person: int) -> Model:
    """The model in which this person is the only one, with their own rows, and need not take anything."""
    row = slice(person, person + 1)
    times = model.times
    return replace(
        model,
        allowed=model.allowed[row],
        satisfaction=model.satisfaction[row],
        effort=model.effort[row],
        budget=model.budget[row],
        pins=model.pins[model.pins[:, 0] == person] * [0, 1],
        scoring=Scoring.plain(1),
        complete=False,
        times=times and replace(times, rest=times.rest[row]),
        totals=tuple(replace(rule, people=(0,)) for rule in model.totals if person in rule.people),
        runs=tuple(replace(rule, people=(0,)) for rule in model.runs if person in rule.people),
        crews=(),
        team_totals=(),
        claims=None if model.claims is None else model.claims[row],
        holders=None,
    )


def _by_cpsat(model: Model, person: int, run: Run) -> int:
    from solver.cpsat.heaviest import heaviest

    alone = one_person(model, person)
    takes, proven = heaviest(alone, alone.satisfaction, alone.pinned(), run)
    if not proven:
        raise Stopped("interrupted" if run.interrupt.is_set() else "time ran out")
    return int(alone.satisfaction[takes].sum())
