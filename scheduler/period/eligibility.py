"""Who could take which shift, whatever else they work. Each answer is a people-by-shifts matrix."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date

import numpy as np

from scheduler.domain.records import Rule
from scheduler.domain.text import fold
from scheduler.domain.workplace import Workplace
from scheduler.period.person import Person
from scheduler.period.ratings import REFUSED, values_of
from scheduler.period.selector import kept_off
from scheduler.period.timetable import Timetable, ints
from solver.model import Bools


def skilled(people: Sequence[Person], timetable: Timetable) -> Bools:
    """Who has all of a shift's skills on its day."""
    needs: dict[frozenset[str], int] = {}
    need_of = ints(needs.setdefault(frozenset(map(fold, one.skills)), len(needs)) for one in timetable.shifts)
    found = np.empty((len(people), len(need_of)), np.bool_)
    for person, own in zip(people, found, strict=True):
        for day in (date.min, *(change.first_day for change in person.employee.amendments)):
            skills, later = person.skills_on(day), timetable.first_days >= day.toordinal()
            own[later] = np.array([need <= skills for need in needs], np.bool_)[need_of[later]]
    return found


def employed(people: Sequence[Person], timetable: Timetable) -> Bools:
    """Who is employed on every day that a shift is on."""
    first = ints((person.employee.first_day or date.min).toordinal() for person in people)[:, None]
    last = ints((person.employee.last_day or date.max).toordinal() for person in people)[:, None]
    return (first <= timetable.first_days) & (timetable.last_days <= last)


def not_on_leave(people: Sequence[Person], timetable: Timetable) -> Bools:
    """Who has no leave that overlaps a shift."""
    found = np.ones((len(people), len(timetable.shifts)), np.bool_)
    for person, own in zip(people, found, strict=True):
        for start, end in person.leave:
            own &= (timetable.ends <= start.timestamp()) | (end.timestamp() <= timetable.starts)
    return found


def willing(workplace: Workplace, timetable: Timetable, undated_only: bool = False) -> Bools:
    """Who has not rated a shift `no`."""
    ratings = tuple(one for one in workplace.ratings if not (undated_only and isinstance(one.day, date)))
    if all(one.satisfaction != "no" for one in ratings):
        return np.ones((len(workplace.employees), len(timetable.shifts)), np.bool_)
    return np.asarray(
        values_of(replace(workplace, ratings=ratings), timetable.shifts).satisfaction != REFUSED
    )


def not_off(people: int, timetable: Timetable, rules: Iterable[Rule]) -> Bools:
    """Who is not kept from a shift by an `off` rule or a pattern that is a must."""
    found = np.ones((people, len(timetable.shifts)), np.bool_)
    for rows, columns in kept_off(rules, timetable):
        found[np.ix_(rows, columns)] = False
    return found
