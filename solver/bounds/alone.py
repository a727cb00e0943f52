"""The most satisfaction that each person could get by choosing first, under their own rules and pins."""

from dataclasses import replace

import numpy as np

from solver.bounds.bundle import best_bundle, quick_bound
from solver.bounds.menu import menu
from solver.bounds.room import Room
from solver.model import Bools, Ints, Model, Scoring
from solver.run import Run, Stopped

# What one person's choice may cost before CP-SAT, which is slow to load, takes it over.
_MOST_STEPS = 20_000
_MOST_BRANCHES = 16
# What `total_bounds` spends on refining: a unit is a job on a menu, or ten in the model.
_REFINING = 40_000


def best_totals(model: Model, run: Run) -> Ints:
    """Exact. Raises `Stopped` if the run ends first."""
    room = Room(model)
    fits = room.fits()
    totals = _pinned_totals(room)
    for people in alike(model):
        run.check()
        person = people[0]
        gain = _best_gain(room, person, fits[person])
        totals[people] = _by_cpsat(model, person, run) if gain is None else totals[person] + gain
    return totals


def total_bounds(model: Model, lowest: int | None = None) -> Ints:
    """Upper bounds on `best_totals`, in a fraction of a second.

    Everybody gets a rough one. It is refined, lowest score first, for `lowest` people, or by default
    for as many as a fixed amount of work allows. A refined bound is exact for a person who has no
    listed conflicts and at most one of a budget, weekly hours and `max_jobs`, in modest numbers.
    """
    room = Room(model)
    fits = room.fits()
    pinned = _pinned_totals(room)
    gains = _rough_gains(room, fits)
    order = np.lexsort((model.scoring.scores(pinned + gains), ~model.scoring.counted))
    work = 0
    for person in order[:lowest].tolist():
        work += model.jobs // 10
        if lowest is None and work > _REFINING:
            break
        choice = menu(room, person, model.satisfaction[person], fits[person])
        work += len(choice.jobs) * max(1, len(choice.limit) - choice.weeks + bool(choice.weeks))
        if lowest is None and work > _REFINING:
            break
        gains[person] = min(gains[person], quick_bound(choice))
    return pinned + gains


def alike(model: Model) -> list[list[int]]:
    """Groups of people who have the same rules, pins and values. Scoring and holders may differ."""
    rows: list[Ints | Bools] = [model.allowed, model.budget, model.pinned()]
    if model.times:
        rows.append(model.times.rest)
    if model.weeks:
        rows.append(model.weeks.most)
    if model.streaks:
        rows += [model.streaks.worked, model.streaks.most]
    groups: dict[bytes, list[int]] = {}
    for person, allowed in enumerate(model.allowed):
        values = [model.satisfaction[person, allowed], model.effort[person, allowed]]
        key = b"".join(part.tobytes() for part in [*(row[person] for row in rows), *values])
        groups.setdefault(key, []).append(person)
    return list(groups.values())


def _pinned_totals(room: Room) -> Ints:
    totals: Ints = room.model.satisfaction.sum(axis=1, where=room.takes)
    return totals


def _rough_gains(room: Room, fits: Bools) -> Ints:
    """Every job that fits; or the best one, as often as the cheapest fits the budget and the count."""
    values = room.model.satisfaction
    cheapest = room.model.effort.min(axis=1, where=fits, initial=np.iinfo(np.int64).max)
    count = np.where(cheapest > 0, np.minimum(room.count, room.budget // np.maximum(cheapest, 1)), room.count)
    best, every = values.max(axis=1, where=fits, initial=0), values.sum(axis=1, where=fits)
    enough = every // np.maximum(best, 1) + 1  # keeps the product from overflowing
    gains: Ints = np.minimum(every, best * np.minimum(count, enough))
    return gains


def _best_gain(room: Room, person: int, fits: Bools) -> int | None:
    """Branches on the listed conflicts that the best bundle breaks. None where that takes too long."""
    model = room.model
    best, offers = 0, [fits]
    for _ in range(_MOST_BRANCHES):
        offered = offers.pop()
        bound, jobs = best_bundle(menu(room, person, model.satisfaction[person], offered), _MOST_STEPS)
        if bound > best:
            if jobs is None:
                return None
            broken = model.conflicts[np.isin(model.conflicts, jobs).all(axis=1)]
            if len(broken):
                offers += [offered & ~side for side in _sides(model, int(broken[0, 0]))]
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
    """The model in which this person is the only one, and need not take anything."""
    row = slice(person, person + 1)
    weeks, streaks, times = model.weeks, model.streaks, model.times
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
        weeks=weeks and replace(weeks, most=weeks.most[row], least=weeks.least[row]),
        streaks=streaks and replace(streaks, worked=streaks.worked[row], most=streaks.most[row]),
        holders=None,
    )


def _by_cpsat(model: Model, person: int, run: Run) -> int:
    from solver.cpsat.heaviest import heaviest

    alone = one_person(model, person)
    takes, proven = heaviest(alone, alone.satisfaction, alone.pinned(), run)
    if not proven:
        raise Stopped("interrupted" if run.interrupt.is_set() else "time ran out")
    return int(alone.satisfaction[takes].sum())
