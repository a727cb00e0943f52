"""Presence: how much of a period each person is there for, and so what their part of it is."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import cached_property

import numpy as np

from scheduler.domain.records import Days, Rule
from scheduler.domain.roster import Roster, Shift
from scheduler.domain.time import DAY, Period, week_of
from scheduler.domain.workplace import Workplace
from scheduler.period import eligibility
from scheduler.period.availability import NO, Windows
from scheduler.period.person import Person
from scheduler.period.published import names_today
from scheduler.period.ratings import SECONDS
from scheduler.period.shifts import job_shifts, paid_seconds
from scheduler.period.timetable import Timetable, ints
from solver.model import Bools

_LONGEST_JOB = 24 * SECONDS


@dataclass(frozen=True, eq=False, kw_only=True)
class Presence:
    """One person's open days, and those on which they are present."""

    person: Person
    period: Period
    first_weekday: int
    open_days: frozenset[date]  # of the period: those with a job that their standing limits allow
    shut: frozenset[date]  # open days that only a public holiday closes
    absent_days: frozenset[date]  # known days that are shut, of whole leave, or outside their employment
    able: Bools  # [shift of the whole period]: whether their own bars let them take it
    longest_job: Fraction  # paid hours of the longest of those, at most 24

    def is_open(self, day: date) -> bool:
        """A day outside the period is open unless its weekday is closed inside it."""
        return day in self.open_days or (
            day not in self.period and day.weekday() not in self._closed_weekdays
        )

    def is_absent(self, day: date) -> bool:
        """Whether a known day is one of their `absent_days`."""
        return day in self.absent_days

    def is_present(self, day: date) -> bool:
        """Whether the day is open and they are not absent."""
        return day not in self.absent_days and self.is_open(day)

    def open_in_week(self, first: date) -> int:
        """How many open days the week from that day has."""
        return sum(self.is_open(first + DAY * offset) for offset in range(7))

    @cached_property
    def present_days(self) -> frozenset[date]:
        """Those of `open_days` on which they are present."""
        return self.open_days - self.absent_days

    @cached_property
    def weeks_by_contract(self) -> dict[Decimal | None, Fraction]:
        """Their presence, split by the `contract_hours` that they have on each day."""
        days: dict[tuple[date, Decimal | None], int] = defaultdict(int)
        for day in self.present_days:
            employee = (
                self.person.employee.on(day) if self.person.employee.amendments else self.person.employee
            )
            days[week_of(day, self.first_weekday), employee.contract_hours] += 1
        found: dict[Decimal | None, Fraction] = defaultdict(Fraction)
        for (week, contract), present in days.items():
            found[contract] += Fraction(present, self.open_in_week(week))
        return dict(found)

    @property
    def weeks(self) -> Fraction:
        """For each calendar week, the days present in the period over that week's open days; added up."""
        return sum(self.weeks_by_contract.values(), Fraction(0))

    @property
    def due_hours(self) -> Fraction | None:
        """`contract_hours` times presence, or None without a contract."""
        due = [
            Fraction(hours) * weeks for hours, weeks in self.weeks_by_contract.items() if hours is not None
        ]
        if not due and self.person.employee.on(self.period.first).contract_hours is None:
            return None
        return sum(due, Fraction(0))

    @cached_property
    def _closed_weekdays(self) -> set[int]:
        return {day.weekday() for day in self.period} - {day.weekday() for day in self.open_days}


def presence_of(
    workplace: Workplace, people: Sequence[Person], whole: Timetable, windows: Windows
) -> list[Presence]:
    """Everybody's presence. `whole` has all the period's shifts, whether or not they have started."""
    period, everybody = whole.period, len(people)
    able = eligibility.skilled(people, whole) & eligibility.willing(workplace, whole)
    able &= eligibility.employed(people, whole) & eligibility.not_on_leave(people, whole)
    able &= (windows.answers(whole) != NO) & eligibility.not_off(everybody, whole, workplace.rules)
    lengths = np.minimum(ints(map(paid_seconds, whole.shifts)), _LONGEST_JOB)
    working = _open_days(workplace, people, whole, windows)
    usual = _open_days(workplace, people, replace(whole, shifts=_lost_to_holidays(workplace, whole)), windows)
    # A holiday for which no job was entered at all closes a day too.
    empty = [
        day
        for day in whole.known
        if day in whole.holidays and day not in whole.on_day and day not in whole.settled_on
    ]
    found = []
    for person, days, lost, own in zip(people, working, usual, able, strict=True):
        weekdays = {day.weekday() for day in days}
        shut = (lost - days) | {day for day in empty if day not in period or day.weekday() in weekdays}
        found.append(
            Presence(
                person=person,
                period=period,
                first_weekday=whole.first_weekday,
                open_days=frozenset(day for day in days | shut if day in period),
                shut=frozenset(shut),
                absent_days=frozenset(shut.union(filter(person.is_away_on, whole.known))),
                able=own,
                longest_job=Fraction(int(lengths[own].max(initial=0)), SECONDS),
            )
        )
    return found


def fair_parts(sharing: Sequence[Presence]) -> list[Fraction]:
    """Each one's part of something that these people share, by contract and presence. They add up to 1."""
    return parts_by_contract([one.weeks_by_contract.items() for one in sharing])


def parts_by_contract(
    people: Sequence[Iterable[tuple[Decimal | Fraction | None, Fraction]]],
) -> list[Fraction]:
    """Parts for people given as pairs of contract hours and weeks. No contract counts as the highest."""
    pairs = [list(own) for own in people]
    highest = max((Fraction(hours) for own in pairs for hours, _ in own if hours), default=Fraction(1))
    weights = [
        sum(((highest if hours is None else Fraction(hours)) * weeks for hours, weeks in own), Fraction(0))
        for own in pairs
    ]
    total = sum(weights) or 1
    return [weight / total for weight in weights]


def balances_of(workplace: Workplace, rosters: Iterable[Roster]) -> list[Fraction]:
    """For each employee, the hours over (+) or under (-) what was due in those rosters that stored it."""
    balances: dict[str, Fraction] = defaultdict(Fraction)
    for roster in rosters:
        names = names_today(roster, workplace.employees)
        for standing in roster.people:
            if standing.due_hours is not None:
                balances[names[standing.name]] += standing.hours - standing.due_hours
    return [balances[employee.name] for employee in workplace.employees]


def _open_days(
    workplace: Workplace, people: Sequence[Person], timetable: Timetable, windows: Windows
) -> list[set[date]]:
    """For each person, the days with a shift that their standing limits allow."""
    allowed = eligibility.skilled(people, timetable) & (windows.answers(timetable, repeating_only=True) != NO)
    allowed &= eligibility.willing(workplace, timetable, undated_only=True)
    allowed &= eligibility.not_off(len(people), timetable, _undated(workplace.rules))
    found: list[set[date]] = [set() for _ in people]
    for day, columns in timetable.on_day.items():
        for row in np.flatnonzero(allowed[:, columns].any(axis=1)).tolist():
            found[row].add(day)
    return found


def _undated(rules: Iterable[Rule]) -> Iterator[Rule]:
    """The rules that hold week after week, without the dates that they also name."""
    for rule in rules:
        days = rule.days
        if not (days.ranges or days.holidays):
            if days.weekdays or not (rule.first_day or rule.last_day):
                yield rule
        elif days.weekdays and not days.negated:
            yield replace(rule, days=Days(weekdays=days.weekdays))


def _lost_to_holidays(workplace: Workplace, whole: Timetable) -> list[Shift]:
    """The shifts that there would be, but for `except` `holidays`."""
    jobs = [job for job in workplace.jobs if job.except_holidays or job.amendments]
    days = whole.holidays.within(whole.period) if jobs else []
    if not days:
        return []
    found = (shift for job in jobs for shift in job_shifts(job, whole.zone, Period(days[0], days[-1])))
    return [shift for shift in found if shift.day in days and shift.key not in whole.columns]
