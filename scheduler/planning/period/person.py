"""An employee's own rules, in the terms of one period."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from fractions import Fraction
from functools import cached_property

from scheduler.domain.records import Employee
from scheduler.domain.recurrence import occurrences
from scheduler.domain.roster import Place, Shift
from scheduler.domain.settings import Settings
from scheduler.domain.text import fold
from scheduler.domain.time import DAY, SECOND, Period, midnight, week_of
from scheduler.domain.workplace import Workplace
from scheduler.planning.period.published import Published
from scheduler.planning.period.ratings import SECONDS

Span = tuple[datetime, datetime]


@dataclass(frozen=True, eq=False, kw_only=True)
class Person:
    row: int  # in every matrix
    employee: Employee
    rest: timedelta
    budget: Fraction | None  # for this period
    leave: tuple[Span, ...]  # in order, and apart from one another
    history: tuple[Place, ...]
    held: tuple[Shift, ...]  # published for them in the period, and not started
    outside: tuple[Shift, ...]  # what they work, or are pinned to, on the neighbouring days

    @property
    def name(self) -> str:
        return self.employee.name

    @cached_property
    def skills(self) -> frozenset[str]:
        return frozenset(map(fold, self.employee.skills))

    @cached_property
    def fixed(self) -> tuple[Shift, ...]:
        """The work that this roster cannot change."""
        return (*(place.shift for place in self.history), *self.outside)

    def employed_on(self, day: date) -> bool:
        return (self.employee.first_day or day) <= day <= (self.employee.last_day or day)

    def on_leave_during(self, shift: Shift) -> bool:
        return any(start < shift.end and shift.start < end for start, end in self.leave)

    def is_away_for(self, shift: Shift) -> bool:
        return self.on_leave_during(shift) or not self.employed_on(shift.day)

    def days_away(self, period: Period, settings: Settings) -> int:
        """Whole days on leave or outside their employment."""

        def on_leave(day: date) -> bool:
            return any(
                start <= midnight(day, settings.zone) and midnight(day + DAY, settings.zone) <= end
                for start, end in self.leave
            )

        return sum(on_leave(day) or not self.employed_on(day) for day in period)


def people_of(workplace: Workplace, period: Period, until: datetime, published: Published) -> list[Person]:
    """Everybody, with their leave from the start of the period to `until`."""
    settings = workplace.settings
    leave: dict[str, list[Span]] = defaultdict(list)
    for row in workplace.leave:
        found = occurrences(row, settings.zone, midnight(period.first, settings.zone), until)
        leave[row.employee] += [(one.start, one.end) for one in found]
    history, held, outside = map(by_employee, (published.history, published.held, published.outside))
    part = Fraction(len(period), 7) if settings.budget_per == "week" else 1
    return [
        Person(
            row=row,
            employee=one,
            rest=SECOND * int(SECONDS * (settings.rest_hours if one.rest_hours is None else one.rest_hours)),
            budget=None if one.budget is None else Fraction(one.budget) * part,
            leave=_merged(leave[one.name]),
            history=tuple(history[one.name]),
            held=tuple(place.shift for place in held[one.name]),
            outside=tuple(place.shift for place in outside[one.name]),
        )
        for row, one in enumerate(workplace.employees)
    ]


def by_employee(places: Sequence[Place]) -> defaultdict[str, list[Place]]:
    grouped = defaultdict(list)
    for place in places:
        grouped[place.employee].append(place)
    return grouped


def weekly_parts(shift: Shift, settings: Settings) -> Iterator[tuple[date, timedelta]]:
    """The time that a shift takes in each calendar week, by the week's first day."""
    start, week = shift.start, week_of(shift.day, settings.first_weekday)
    while start < shift.end:
        end = min(shift.end, midnight(week + 7 * DAY, settings.zone))
        if end > start:
            yield week, end - start
        start, week = max(start, end), week + 7 * DAY


def _merged(spans: list[Span]) -> tuple[Span, ...]:
    merged: list[Span] = []
    for start, end in sorted(spans):
        if merged and start <= merged[-1][1]:
            merged[-1] = merged[-1][0], max(end, merged[-1][1])
        else:
            merged.append((start, end))
    return tuple(merged)
