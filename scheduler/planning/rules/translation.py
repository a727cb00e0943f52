"""A situation's rules in the solver's terms: whole numbers, with fixed work already taken off.

Each quantity is divided by its greatest common divisor, which is exact and keeps the solvers'
tables small: a week of 8-hour shifts costs 1 a shift, not 28,800 seconds.
"""

from collections.abc import Iterable
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction
from math import floor
from typing import NamedTuple

import numpy as np

from scheduler import limits
from scheduler.domain.roster import Shift
from scheduler.domain.text import fold
from scheduler.domain.time import DAY, SECOND
from scheduler.errors import FairshiftError
from scheduler.planning.period.person import Person, weekly_parts
from scheduler.planning.period.ratings import REFUSED, SECONDS, ShiftIndex
from scheduler.planning.period.situation import Situation
from solver.bounds.room import open_days
from solver.model import UNLIMITED, Bools, Ints, Model, Streaks, Times, Weeks


class Translation(NamedTuple):
    """The rules alone: scores are plain totals, and nobody holds anything."""

    model: Model
    satisfaction_unit: int  # hundredths
    effort_unit: int  # seconds
    load_unit: int  # seconds


def translate(situation: Situation) -> Translation:
    shifts, values = situation.shifts, situation.values
    start, end = _seconds(shift.start for shift in shifts), _seconds(shift.end for shift in shifts)
    budget = _ints(_budget_left(person) for person in situation.people)
    weeks, load_unit = _weeks(situation)
    streaks = _streaks(situation)

    allowed = (values.satisfaction != REFUSED) & (values.effort <= budget[:, None])
    for ruling in (_available(situation, start, end), qualified(situation), _not_too_late(situation)):
        allowed &= ruling
    _bar_rivals_of_history(situation, allowed)
    if weeks:
        for load, most in zip(weeks.load.T, weeks.most.T, strict=True):
            allowed &= load <= most[:, None]
    if streaks:
        allowed &= open_days(streaks.worked, streaks.most)[:, streaks.day]

    satisfaction = np.where(allowed, values.satisfaction, 0)
    effort = np.where(allowed & (budget < UNLIMITED)[:, None], values.effort, 0)
    satisfaction_unit, effort_unit = _unit(satisfaction), _unit(effort)
    model = Model.of(
        satisfaction // satisfaction_unit,
        allowed=allowed,
        effort=effort // effort_unit,
        budget=_in_units(budget, effort_unit),
        demand=_ints(shift.people for shift in shifts),
        priority=_ints(shift.priority for shift in shifts),
        conflicts=_conflicts(situation),
        pins=np.argwhere(matrix_of(situation, enumerate(situation.pins)) & allowed),
        complete=False,
        times=_times(situation, start, end),
        weeks=weeks,
        streaks=streaks,
    )
    return Translation(model, satisfaction_unit, effort_unit, load_unit)


def matrix_of(situation: Situation, bundles: Iterable[tuple[int, Iterable[Shift]]]) -> Bools:
    """The assignment in which each row has its shifts, as far as those are still to be planned."""
    takes = np.zeros((len(situation.people), len(situation.shifts)), np.bool_)
    for row, shifts in bundles:
        columns = [situation.columns[shift.key] for shift in shifts if shift.key in situation.columns]
        takes[row, columns] = True
    return takes


def shifts_in(situation: Situation, row: Bools) -> list[Shift]:
    return [situation.shifts[column] for column in np.flatnonzero(row)]


def held_matrix(situation: Situation) -> Bools:
    return matrix_of(situation, ((person.row, person.held) for person in situation.people))


def _ints(numbers: Iterable[int]) -> Ints:
    return np.fromiter(numbers, np.int64)


def _seconds(moments: Iterable[datetime]) -> Ints:
    return _ints(int(moment.timestamp()) for moment in moments)


def _unit(*arrays: Ints) -> int:
    return int(np.gcd.reduce([np.gcd.reduce(array, axis=None) for array in arrays])) or 1


def _in_units(caps: Ints, unit: int) -> Ints:
    return np.where(caps < UNLIMITED, caps // unit, UNLIMITED)


def _budget_left(person: Person) -> int:
    if person.budget is None:
        return UNLIMITED
    used = sum((place.effort for place in person.history), Fraction(0))
    return max(0, floor((person.budget - used) * SECONDS))


def _available(situation: Situation, start: Ints, end: Ints) -> Bools:
    """Employed, not on leave, and rested from fixed work."""
    days = _ints(shift.day.toordinal() for shift in situation.shifts)
    available = np.ones((len(situation.people), len(days)), np.bool_)
    for person, free in zip(situation.people, available, strict=True):
        first, last = person.employee.first_day or date.min, person.employee.last_day or date.max
        free &= (first.toordinal() <= days) & (days <= last.toordinal())
        rest = person.rest // SECOND
        busy = [(shift.start.timestamp() - rest, shift.end.timestamp() + rest) for shift in person.fixed]
        for begins, ends in busy + [(begins.timestamp(), ends.timestamp()) for begins, ends in person.leave]:
            free &= (end <= begins) | (ends <= start)
    return available


def qualified(situation: Situation) -> Bools:
    """Who has all the skills for what."""
    kinds: dict[frozenset[str], int] = {}
    kind_of = [kinds.setdefault(frozenset(map(fold, shift.skills)), len(kinds)) for shift in situation.shifts]
    able = np.array([[kind <= person.skills for kind in kinds] for person in situation.people], np.bool_)
    return able[:, _ints(kind_of)]


def _not_too_late(situation: Situation) -> Bools:
    """A shift that has begun can stay with its holders, but goes to nobody new."""
    begun = np.array([situation.has_begun(shift) for shift in situation.shifts], np.bool_)
    return held_matrix(situation) | ~begun


def _bar_rivals_of_history(situation: Situation, allowed: Bools) -> None:
    for person in situation.people:
        rivals = {job for p in person.history for ids in situation.rivals.get(p.shift.job, ()) for job in ids}
        if rivals:
            allowed[person.row] &= np.array([shift.job not in rivals for shift in situation.shifts], np.bool_)


def _conflicts(situation: Situation) -> Ints:
    index = ShiftIndex(situation.workplace, situation.shifts)
    sides = [(index.columns(row.job), index.columns(row.other_job)) for row in situation.workplace.conflicts]
    if sum(len(one) * len(other) for one, other in sides) > limits.CONFLICT_PAIRS:
        raise FairshiftError(
            f"The conflicts separate more than {limits.CONFLICT_PAIRS:,} pairs of jobs from "
            f"{situation.period}, which is the limit. Plan a shorter period, or name jobs by their id."
        )
    pairs = [np.stack(np.meshgrid(_ints(one), _ints(other)), axis=-1).reshape(-1, 2) for one, other in sides]
    ordered = np.sort(np.concatenate([np.empty((0, 2), np.int64), *pairs]), axis=1)
    return np.unique(ordered[ordered[:, 0] != ordered[:, 1]], axis=0)


def _times(situation: Situation, start: Ints, end: Ints) -> Times:
    origin = start.min() if start.size else 0
    rest = _ints(person.rest // SECOND for person in situation.people)
    unit = _unit(start - origin, end - origin, rest)
    return Times((start - origin) // unit, (end - origin) // unit, rest // unit)


def _weeks(situation: Situation) -> tuple[Weeks | None, int]:
    settings, period, people = situation.settings, situation.period, situation.people
    if all(p.employee.max_hours_per_week is None and not p.employee.min_hours_per_week for p in people):
        return None, 1
    first = situation.week(0)
    last = max([period.last, *(shift.end.astimezone(settings.zone).date() for shift in situation.shifts)])
    weeks = [first + DAY * offset for offset in range(0, (last - first).days + 1, 7)]

    def loads(shifts: Iterable[Shift]) -> list[int]:
        worked = dict.fromkeys(weeks, 0)
        for week, length in (part for shift in shifts for part in weekly_parts(shift, settings)):
            if week in worked:
                worked[week] += length // SECOND
        return list(worked.values())

    def left(caps: Iterable[Decimal | None], default: int) -> Ints:
        seconds = _ints(default if cap is None else int(cap * SECONDS) for cap in caps)[:, None]
        return np.where(seconds < UNLIMITED, np.maximum(0, seconds - fixed), UNLIMITED)

    load = np.array([loads([shift]) for shift in situation.shifts], np.int64).reshape(-1, len(weeks))
    fixed = np.array([loads(person.fixed) for person in people], np.int64)
    most = left((person.employee.max_hours_per_week for person in people), UNLIMITED)
    least = left((person.employee.min_hours_per_week for person in people), 0)
    least[:, [week > period.last for week in weeks]] = 0
    unit = _unit(load, least)
    return Weeks(load // unit, _in_units(most, unit), least // unit), unit


def _streaks(situation: Situation) -> Streaks | None:
    people, period = situation.people, situation.period
    most = _ints(person.employee.max_days_in_a_row or UNLIMITED for person in people)
    if (most == UNLIMITED).all():
        return None
    days = {period.first, period.last, *(shift.day for person in people for shift in person.fixed)}
    first = min(days)
    worked = np.zeros((len(people), (max(days) - first).days + 1), np.bool_)
    for person in people:
        worked[person.row, [(shift.day - first).days for shift in person.fixed]] = True
    return Streaks(_ints((shift.day - first).days for shift in situation.shifts), worked, most)
