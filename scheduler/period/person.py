"""An employee in the terms of one period: their leave, and the work that is already theirs."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta, tzinfo
from fractions import Fraction
from functools import cached_property
from typing import TypeVar

from scheduler.domain.basis import Span
from scheduler.domain.records import Employee
from scheduler.domain.recurrence import occurrences
from scheduler.domain.roster import Place, Shift
from scheduler.domain.text import fold
from scheduler.domain.time import DAY, SECOND, Period, midnight
from scheduler.domain.workplace import Workplace
from scheduler.period.published import Published, as_worked
from scheduler.period.ratings import SECONDS
from scheduler.period.timetable import by_day

T = TypeVar("T", datetime, int)


@dataclass(frozen=True, eq=False, kw_only=True)
class Person:
    """One employee in one period."""

    row: int  # in every matrix
    employee: Employee
    zone: tzinfo
    rest: timedelta
    budget: Fraction | None  # for this period
    leave: tuple[Span, ...]  # that can meet the period's shifts; in order, and apart from one another
    leave_days: frozenset[date]  # whole days of leave, in the period and the published ones around it
    history: tuple[Place, ...]  # their places in the period that have started, as worked, or are kept
    held: tuple[Shift, ...]  # published for them in the period, and neither started nor kept
    outside: tuple[Shift, ...]  # published for them on the neighbouring days
    ahead: tuple[Shift, ...] = ()  # pinned to them on the unpublished days just after the period

    @property
    def name(self) -> str:
        """The employee's name of today."""
        return self.employee.name

    @cached_property
    def skills(self) -> frozenset[str]:
        """Their skills before any amendment, as `fold` spells them."""
        return frozenset(map(fold, self.employee.skills))

    @cached_property
    def fixed(self) -> tuple[Shift, ...]:
        """The work that this roster cannot change."""
        return (*(place.shift for place in self.history), *self.outside)

    @cached_property
    def fixed_on(self) -> dict[date, list[Shift]]:
        """The `fixed` shifts that are on each day."""
        return by_day(self.fixed, self.zone)

    def skills_on(self, day: date) -> frozenset[str]:
        """Their skills on a day, as `fold` spells them."""
        return frozenset(map(fold, self.employee.on(day).skills)) if self.employee.amendments else self.skills

    def employed_on(self, day: date) -> bool:
        """Whether the day lies between their first and last day."""
        return is_employed(self.employee, day)

    def employed_for(self, shift: Shift) -> bool:
        """Whether they are employed on every day that the shift is on."""
        return self.employed_on(shift.day) and self.employed_on(shift.days(self.zone)[-1])

    def on_leave_during(self, shift: Shift) -> bool:
        """Whether any of their leave overlaps the shift."""
        at = bisect_left(self.leave, (shift.end,))
        return bool(at) and shift.start < self.leave[at - 1][1]

    def is_away_for(self, shift: Shift) -> bool:
        """Whether leave or their employment dates keep them from the shift."""
        return self.on_leave_during(shift) or not self.employed_for(shift)

    def is_away_on(self, day: date) -> bool:
        """Whether they are on leave for the whole day, or not employed on it."""
        return day in self.leave_days or not self.employed_on(day)

    def days_away(self, period: Period) -> int:
        """Whole days on leave or outside their employment."""
        return sum(map(self.is_away_on, period))


def is_employed(employee: Employee, day: date) -> bool:
    """Whether the day lies between their first and last day."""
    return (employee.first_day or day) <= day <= (employee.last_day or day)


def people_of(
    workplace: Workplace,
    period: Period,
    until: datetime,
    published: Published,
    kept: Sequence[Place],
) -> list[Person]:
    """Everybody, in the order of the employees. `until` is when the last shift that matters ends."""
    settings, zone = workplace.settings, workplace.settings.zone
    periods = [period, *published.periods]
    begin = midnight(min(one.first for one in periods), zone)
    end = max(until, midnight(max(one.last for one in periods) + DAY, zone))
    leave: dict[str, list[Span]] = defaultdict(list)
    for row in workplace.leave:
        leave[row.employee] += [(one.start, one.end) for one in occurrences(row, zone, begin, end)]
    stays = {(place.employee, place.shift.key) for place in kept}
    history = by_employee([*as_worked(published.history), *kept])
    outside = by_employee(as_worked(published.outside))
    held = by_employee([place for place in published.held if (place.employee, place.shift.key) not in stays])
    part = Fraction(len(period), 7) if settings.budget_per == "week" else 1
    opens = midnight(period.first, zone)
    return [
        Person(
            row=row,
            employee=one,
            zone=zone,
            rest=SECOND * int(SECONDS * (settings.rest_hours if one.rest_hours is None else one.rest_hours)),
            budget=None if one.budget is None else Fraction(one.budget) * part,
            leave=joined(span for span in leave[one.name] if span[0] < until and opens < span[1]),
            leave_days=frozenset(_whole_days(joined(leave[one.name]), (begin, end), zone)),
            history=tuple(history[one.name]),
            held=tuple(place.shift for place in held[one.name]),
            outside=tuple(place.shift for place in outside[one.name]),
        )
        for row, one in enumerate(workplace.employees)
    ]


def by_employee(places: Sequence[Place]) -> defaultdict[str, list[Place]]:
    """Places by their holder's name."""
    grouped = defaultdict(list)
    for place in places:
        grouped[place.employee].append(place)
    return grouped


def joined(spans: Iterable[tuple[T, T]]) -> tuple[tuple[T, T], ...]:
    """Spans in order, with those that overlap or touch made into one."""
    found: list[tuple[T, T]] = []
    for start, end in sorted(spans):
        if found and start <= found[-1][1]:
            found[-1] = found[-1][0], max(end, found[-1][1])
        else:
            found.append((start, end))
    return tuple(found)


def within(spans: Iterable[Span], bounds: Sequence[Span]) -> list[Span]:
    """The parts of some spans that lie inside the bounds."""
    return [(max(a, c), min(b, d)) for a, b in spans for c, d in bounds if max(a, c) < min(b, d)]


def without(spans: Iterable[Span], holes: Iterable[Span]) -> list[Span]:
    """The parts of some spans that lie outside the holes."""
    left = list(spans)
    for start, end in holes:
        left = [
            (a, b)
            for one in left
            for a, b in ((one[0], min(one[1], start)), (max(one[0], end), one[1]))
            if a < b
        ]
    return left


def days_of(span: Span, zone: tzinfo) -> Period:
    """The local days that a span meets."""
    return Period(span[0].astimezone(zone).date(), (span[1] - SECOND).astimezone(zone).date())


def _whole_days(spans: Sequence[Span], bounds: Span, zone: tzinfo) -> Iterator[date]:
    for start, end in within(spans, [bounds]):
        yield from (
            day
            for day in days_of((start, end), zone)
            if start <= midnight(day, zone) and midnight(day + DAY, zone) <= end
        )
