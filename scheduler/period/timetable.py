"""Some shifts laid out by day, with the calendar around them."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import date, tzinfo
from functools import cached_property

import numpy as np

from scheduler.domain.records import Selection
from scheduler.domain.roster import Shift
from scheduler.domain.time import DAY, Period, week_of
from scheduler.period.public_holidays import Holidays
from scheduler.period.shifts import paid_seconds
from scheduler.period.vocabulary import Vocabulary
from solver.model import Ints


@dataclass(frozen=True, eq=False, kw_only=True)
class Timetable:
    """A shift's position in `shifts` is its column in every matrix."""

    shifts: Sequence[Shift]
    period: Period
    zone: tzinfo
    first_weekday: int
    holidays: Holidays
    vocabulary: Vocabulary
    known: frozenset[date]  # the period's days, and those of the published rosters around it
    past: frozenset[date]  # the period's days that are published and have begun
    settled: Sequence[Shift]  # of the known days, and not to be planned: started, or outside the period
    rosters: Sequence[Period] = ()  # where the period is of several rosters, as in an audit

    @cached_property
    def columns(self) -> dict[str, int]:
        """By the shift's key."""
        return {shift.key: column for column, shift in enumerate(self.shifts)}

    @cached_property
    def planned(self) -> dict[str, Shift]:
        """`shifts` and the `settled` ones by their key, whatever times were worked."""
        return {shift.key: shift for shift in (*self.settled, *self.shifts)}

    @cached_property
    def on_day(self) -> dict[date, list[int]]:
        """The columns of the shifts that are on each day. A job that lasts days is on each of them."""
        found = defaultdict(list)
        for column, shift in enumerate(self.shifts):
            for day in shift.days(self.zone):
                found[day].append(column)
        return dict(found)

    @cached_property
    def settled_on(self) -> dict[date, list[Shift]]:
        """The `settled` shifts that are on each day."""
        return by_day(self.settled, self.zone)

    @cached_property
    def workable(self) -> Period:
        """The period, with the later days into which its last shifts run."""
        ends = (shift.end.astimezone(self.zone).date() for shift in self.shifts)
        return Period(self.period.first, max([self.period.last, *ends]))

    @cached_property
    def undecided(self) -> frozenset[date]:
        """The period's days for which it is not too late to plan."""
        return frozenset(day for day in self.period if day in self.on_day or day not in self.past)

    @cached_property
    def idle_holidays(self) -> list[date]:
        """The known public holidays outside the period that had no shift."""
        return [
            day
            for day in self.known
            if day not in self.period and day in self.holidays and day not in self.settled_on
        ]

    @cached_property
    def accounted(self) -> list[date]:
        """The days that averages are taken over, in order: the known ones, and the rest of their weeks where
        nobody ever works on that weekday. Rosters from Monday to Friday leave no weekend unknown.
        """
        worked = {day.weekday() for day in (*self.on_day, *self.settled_on)}
        weeks = {week_of(day, self.first_weekday) for day in self.known}
        days = (first + DAY * offset for first in sorted(weeks) for offset in range(7))
        return [day for day in days if day in self.known or day.weekday() not in worked]

    @cached_property
    def starts(self) -> Ints:
        """[column]: seconds since 1970."""
        return ints(int(shift.start.timestamp()) for shift in self.shifts)

    @cached_property
    def ends(self) -> Ints:
        """[column]: seconds since 1970."""
        return ints(int(shift.end.timestamp()) for shift in self.shifts)

    @cached_property
    def paid(self) -> Ints:
        """[column]: its paid seconds."""
        return ints(map(paid_seconds, self.shifts))

    @cached_property
    def first_days(self) -> Ints:
        """[column]: the ordinal of the day on which it starts."""
        return ints(shift.day.toordinal() for shift in self.shifts)

    @cached_property
    def last_days(self) -> Ints:
        """[column]: the ordinal of the last day that it is on."""
        return ints(shift.days(self.zone)[-1].toordinal() for shift in self.shifts)

    def job_filter(self, jobs: Selection) -> Callable[[Shift], bool]:
        """Says whether a rule's list of jobs selects a shift, which need not be one of `shifts`."""
        return self.vocabulary.job_filter(jobs, self.zone)


def by_day(shifts: Iterable[Shift], zone: tzinfo) -> dict[date, list[Shift]]:
    """The shifts that are on each day."""
    found = defaultdict(list)
    for shift in shifts:
        for day in shift.days(zone):
            found[day].append(shift)
    return dict(found)


def saturday_of(day: date) -> date | None:
    """The Saturday of the weekend that a day is part of, if any."""
    return {5: day, 6: day - DAY}.get(day.weekday())


def ints(numbers: Iterable[int]) -> Ints:
    """Whole numbers as an array."""
    return np.fromiter(numbers, np.int64)
