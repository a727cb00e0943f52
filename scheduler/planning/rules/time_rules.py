"""The rules about when a person works. They reach across the edges of a period."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from fractions import Fraction
from itertools import groupby

from scheduler.domain.roster import Shift
from scheduler.domain.settings import Settings
from scheduler.domain.text import count, number
from scheduler.domain.time import day_label, hours
from scheduler.planning.period.person import Person, weekly_parts
from scheduler.planning.rules.breach import Breach, with_times


def time_breaches(settings: Settings, person: Person, shifts: Sequence[Shift]) -> Iterator[Breach]:
    yield from _rest(settings, person, shifts)
    yield from _weekly_hours(settings, person, shifts)
    yield from _days_in_a_row(person, shifts)


def _rest(settings: Settings, person: Person, shifts: Sequence[Shift]) -> Iterator[Breach]:
    work = [(shift, True) for shift in shifts] + [(shift, False) for shift in person.fixed]
    near: list[tuple[Shift, bool]] = []
    for later, new in sorted(work, key=lambda pair: (pair[0].start, pair[0].end)):
        near = [pair for pair in near if later.start - pair[0].end < person.rest]
        for earlier in (shift for shift, also_new in near if new or also_new):
            gap = hours(later.start - earlier.end)
            both = f"{with_times(earlier, settings.zone)} and {with_times(later, settings.zone)}"
            if gap < 0:
                yield Breach("overlap", person.name, (earlier, later), f"{both} at once")
            else:
                fact = f"{count(gap, 'hour')} of rest (needs {number(hours(person.rest))}) between {both}"
                yield Breach("rest", person.name, (earlier, later), fact, gap)
        near.append((later, new))


def _weekly_hours(settings: Settings, person: Person, shifts: Sequence[Shift]) -> Iterator[Breach]:
    most = person.employee.max_hours_per_week
    if most is None:
        return
    worked: dict[date, timedelta] = defaultdict(timedelta)
    new: dict[date, list[Shift]] = defaultdict(list)
    for position, shift in enumerate((*shifts, *person.fixed)):
        for week, length in weekly_parts(shift, settings):
            worked[week] += length
            if position < len(shifts):
                new[week].append(shift)
    for week in sorted(new):
        if (total := hours(worked[week])) > Fraction(most):
            fact = f"{count(total, 'hour')} (at most {number(most)}) in the week of {day_label(week)}"
            yield Breach("hours", person.name, tuple(new[week]), fact, total)


def _days_in_a_row(person: Person, shifts: Sequence[Shift]) -> Iterator[Breach]:
    most = person.employee.max_days_in_a_row
    if most is None:
        return
    fixed = {shift.day for shift in person.fixed}
    days = sorted(fixed | {shift.day for shift in shifts})
    for _, streak in groupby(enumerate(days), key=lambda pair: pair[1].toordinal() - pair[0]):
        row = [day for _, day in streak]
        if len(row) > most and not fixed.issuperset(row):
            new = tuple(
                shift for shift in shifts if row[0] <= shift.day <= row[-1] and shift.day not in fixed
            )
            fact = f"{len(row)} days in a row (at most {most}) from {day_label(row[0])}"
            yield Breach("days", person.name, new, fact, Fraction(len(row)))
