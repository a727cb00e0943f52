"""The days and shifts that a rule is about."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator
from datetime import date
from functools import cached_property
from typing import TypeVar, cast

from scheduler.domain.packs import Provision
from scheduler.domain.records import Days, Rule, Selection
from scheduler.domain.roster import Shift
from scheduler.domain.time import SECOND, Period
from scheduler.period.timetable import Timetable
from scheduler.period.vocabulary import ALWAYS, Rows

T = TypeVar("T")
OFF, ANY = "off", "any"  # in a pattern: a day without work, and one that is free to plan


def turn_of(rule: Rule, day: date) -> str:
    """What a pattern has on a day."""
    return rule.other.words[(day - (rule.first_day or day)).days % len(rule.other.words)]


def dates_of(rule: Rule) -> Period:
    """The first and the last day on which a rule can hold."""
    ranges = only_dates(rule.days) or ((date.min, date.max),)
    first, last = min(first for first, _ in ranges), max(last for _, last in ranges)
    return Period(max(first, rule.first_day or first), min(last, rule.last_day or last))


def only_dates(days: Days) -> tuple[tuple[date, date], ...]:
    """The ranges of dates among some days, if there is nothing else."""
    return () if days.weekdays or days.cycles or days.holidays or days.negated else days.ranges


class Selector:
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
        self._shared: dict[Hashable, object] = {}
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

    def is_in_turn(self, pattern: Rule, shift: Shift, day: date) -> bool:
        """Whether the shift is of the job that a pattern's cycle has on a day."""
        turn = turn_of(pattern, day)
        return turn not in (OFF, ANY) and self.timetable.job_filter(Selection((turn,)))(shift)

    def is_out_of_turn(self, pattern: Rule, shift: Shift) -> bool:
        """Whether a pattern's cycle has something else on the day on which the shift starts."""
        holds = self.has_job(shift) and self.has_day(shift.day) and turn_of(pattern, shift.day) != ANY
        return holds and not self.is_in_turn(pattern, shift, shift.day)

    def named(self, first: date, last: date) -> list[date]:
        """The days from `first` to `last` that `days` selects, in order."""
        if ranges := only_dates(self.rule.days):
            spans = [(max(first, begin), min(last, end)) for begin, end in ranges]
            return sorted({day for begin, end in spans if begin <= end for day in Period(begin, end)})
        return [day for day in Period(first, last) if self.names(day)] if first <= last else []

    def shared(self, compute: Callable[..., T], *arguments: Hashable) -> T:
        """`compute(self, *arguments)`, worked out once for all the rules that have this selector."""
        key = compute, *arguments
        if key not in self._shared:
            self._shared[key] = compute(self, *arguments)
        return cast(T, self._shared[key])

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


def kept_off(rules: Iterable[Rule], timetable: Timetable) -> Iterator[tuple[Rows, list[int]]]:
    """People, and the columns that a must keeps them from whatever else they work.

    Fair parts go by this before any rule is stated, so it knows the two kinds that do so.
    """
    for rule in rules:
        if rule.rule in ("off", "pattern") and rule.strength in (None, "must"):
            for rows, spell in timetable.vocabulary.spells(rule.who):
                own = Selector(rule, timetable, spell)
                yield (
                    rows,
                    [
                        c
                        for c in own.columns
                        if rule.rule == "off" or own.is_out_of_turn(rule, timetable.shifts[c])
                    ],
                )
