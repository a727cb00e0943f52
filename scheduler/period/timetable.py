"""Some shifts laid out by day with the calendar around them, and those of them that a rule is about."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from datetime import date, tzinfo
from functools import cached_property
from typing import TypeVar, cast

import numpy as np

from scheduler.domain.packs import Provision
from scheduler.domain.records import OFF, Days, Rule, Selection
from scheduler.domain.roster import Shift
from scheduler.domain.time import DAY, SECOND, Period, week_of
from scheduler.period.public_holidays import Holidays
from scheduler.period.shifts import paid_seconds
from scheduler.period.vocabulary import ALWAYS, Vocabulary
from solver.model import Ints

T = TypeVar("T")
ANY = "any"  # in a cycle, a day that is free to plan. One without work is `OFF`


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


def turn_of(rule: Rule, day: date) -> str:
    """What a rule's cycle has on a day."""
    return rule.other.words[(day - (rule.first_day or day)).days % len(rule.other.words)]


def dates_of(rule: Rule) -> Period:
    """The first and the last day on which a rule can hold."""
    ranges = only_dates(rule.days) or ((date.min, date.max),)
    first, last = min(first for first, _ in ranges), max(last for _, last in ranges)
    return Period(max(first, rule.first_day or first), min(last, rule.last_day or last))


def only_dates(days: Days) -> tuple[tuple[date, date], ...]:
    """The ranges of dates among some days, if there is nothing else."""
    return () if days.weekdays or days.cycles or days.holidays or days.negated else days.ranges


class Remembering:
    """Keeps what is worked out from it, for all the rules, people and checks that ask."""

    def shared(self, compute: Callable[..., T], *arguments: Hashable) -> T:
        """`compute(self, *arguments)`, worked out once."""
        if (key := (compute, *arguments)) not in self._shared:
            self._shared[key] = compute(self, *arguments)
        return cast(T, self._shared[key])

    @cached_property
    def _shared(self) -> dict[Hashable, object]:
        return {}


class Selector(Remembering):
    """Reads a rule's `jobs`, `days`, `first_day` and `last_day`. `spell` narrows when it is in force."""

    def __init__(self, rule: Rule, timetable: Timetable, spell: Period = ALWAYS) -> None:
        self.rule, self.timetable = rule, timetable
        self.in_force = Period(
            max(spell.first, rule.first_day or date.min), min(spell.last, rule.last_day or date.max)
        )
        self.has_job = timetable.job_filter(rule.jobs)  # whether `jobs` selects a shift, on whatever day
        if isinstance(rule, Provision):
            is_listed, counts = self.has_job, timetable.job_filter(Selection(rule.ignores, negated=True))

            def is_work(shift: Shift) -> bool:
                """Staying late does not turn a shift into one of the long calls that a pack leaves alone."""
                return counts(shift) or counts(timetable.planned.get(shift.key, shift))

            self.has_job = (lambda shift: is_listed(shift) and is_work(shift)) if rule.jobs.words else is_work
        self._every_day = not (
            rule.days.weekdays or rule.days.ranges or rule.days.cycles or rule.days.holidays
        )
        self._always = self._every_day and self.in_force == ALWAYS
        self._by_clock = isinstance(rule, Provision) and rule.by_clock
        self._days_of: dict[int, tuple[Shift, list[date]]] = {}  # holding the shift keeps its identity valid

    def names(self, day: date) -> bool:
        """Whether `days` selects the day, whether or not the rule is in force on it."""
        if self._every_day:
            return True
        days = self.rule.days
        found = (
            day.weekday() in days.weekdays
            or any(first <= day <= last for first, last in days.ranges)
            or any(day in cycle for cycle in days.cycles)
            or (days.holidays and day in self.timetable.holidays)
        )
        return found != days.negated

    def has_day(self, day: date) -> bool:
        """Whether the rule is in force on the day, and `days` selects it."""
        return day in self.in_force and self.names(day)

    def knows(self, day: date) -> bool:
        """Whether the rule is in force on the day, and the day is the period's or a published one."""
        return day in self.timetable.known and day in self.in_force

    def days_of(self, shift: Shift) -> list[date]:
        """The rule's days that the shift is on. There are none unless `jobs` selects it."""
        if not (known := self._days_of.get(id(shift))):
            known = self._days_of[id(shift)] = shift, self._days_on(shift) if self.has_job(shift) else []
        return known[1]

    def _days_on(self, shift: Shift) -> list[date]:
        zone = self.timetable.zone
        days = shift.days(zone)
        if self._by_clock:
            days = list(Period(shift.day, (shift.end - SECOND).astimezone(zone).date()))
        return days if self._always else [day for day in days if self.has_day(day)]

    def is_in_turn(self, rule: Rule, shift: Shift, day: date) -> bool:
        """Whether the shift is of the job that a rule's cycle has on a day."""
        turn = turn_of(rule, day)
        return turn not in (OFF, ANY) and self.timetable.job_filter(Selection((turn,)))(shift)

    def is_out_of_turn(self, rule: Rule, shift: Shift) -> bool:
        """Whether a rule's cycle has something else on the day on which the shift starts."""
        holds = self.has_job(shift) and self.has_day(shift.day) and turn_of(rule, shift.day) != ANY
        return holds and not self.is_in_turn(rule, shift, shift.day)

    def kept_off(self, rule: Rule) -> list[int]:
        """The columns that are out of a rule's cycle, or all of them if it has none."""
        shifts = self.timetable.shifts
        return [c for c in self.columns if not rule.other.words or self.is_out_of_turn(rule, shifts[c])]

    def named(self, first: date, last: date) -> list[date]:
        """The days from `first` to `last` that `days` selects, in order."""
        if ranges := only_dates(self.rule.days):
            spans = [(max(first, begin), min(last, end)) for begin, end in ranges]
            return sorted({day for begin, end in spans if begin <= end for day in Period(begin, end)})
        return [day for day in Period(first, last) if self.names(day)] if first <= last else []

    @cached_property
    def days(self) -> list[date]:
        """The rule's days on which the period's shifts can be, in order."""
        workable = self.timetable.workable
        return self.named(max(workable.first, self.in_force.first), min(workable.last, self.in_force.last))

    @cached_property
    def columns_on(self) -> dict[date, tuple[int, ...]]:
        """For each of the rule's days that has any, the columns of the selected shifts on it."""
        shifts, on_day = self.timetable.shifts, self.timetable.on_day
        if self._by_clock:
            on_day = defaultdict(list)
            for column, shift in enumerate(shifts):
                for day in self.days_of(shift):
                    on_day[day].append(column)
        found = {day: tuple([c for c in on_day.get(day, ()) if self.has_job(shifts[c])]) for day in self.days}
        return {day: columns for day, columns in found.items() if columns}

    @cached_property
    def columns(self) -> list[int]:
        """The columns of all the shifts that the rule is about, in order."""
        return sorted({column for columns in self.columns_on.values() for column in columns})
