"""What shifts add to a count of jobs, hours, days or weekends, and the stretches that it is taken over."""

import re
from bisect import bisect_left, bisect_right
from calendar import monthrange
from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Sequence
from datetime import date
from fractions import Fraction
from functools import cache, cached_property
from math import ceil, floor
from typing import Generic, NamedTuple, TypeVar

from scheduler.domain.roster import Shift
from scheduler.domain.time import DAY, Period, week_of
from scheduler.period.ratings import SECONDS
from scheduler.period.shifts import paid_parts, paid_seconds
from scheduler.period.timetable import Selector, saturday_of
from scheduler.period.vocabulary import ALWAYS
from scheduler.rules.rows import Terms

_CALENDAR = {"roster": 0, "day": 1, "week": 7, "month": 31, "year": 366}
_ROLLING = re.compile(r"([0-9]{1,9}) (day|week)s?")


@cache
def hours_in(per: str) -> int:
    """The N of 'N hours', a stretch that may begin at any moment. 0 for any other `per`."""
    found = re.fullmatch(r"([0-9]{1,9}) hours?", per)
    return int(found[1]) if found else 0


@cache
def length_of(per: str) -> int | None:
    """The most days that such a stretch has: 0 for a roster, and None if `per` names no stretch."""
    if hours := hours_in(per):
        return ceil(hours / 24)
    if rolling := _ROLLING.fullmatch(per):
        return int(rolling[1]) * _CALENDAR[rolling[2]] or None
    return _CALENDAR.get(per or "roster")


def is_rolling(per: str) -> bool:
    """Whether it is 'N hours', 'N days' or 'N weeks'."""
    return bool(per) and per not in _CALENDAR


def in_each(per: str) -> str:
    """'in each roster', 'in any 4 weeks'."""
    return f"in any {per}" if is_rolling(per) else f"in each {per or 'roster'}"


def stretches(per: str, days: Period, roster: Period, first_weekday: int) -> Iterator[Period]:
    """Every stretch that has one of `days`, in order."""
    length = length_of(per)
    if not length:
        yield roster
    elif per == "year":
        yield from (
            Period(date(y, 1, 1), date(y, 12, 31)) for y in range(days.first.year, days.last.year + 1)
        )
    elif per == "month":
        first = days.first.replace(day=1)
        while first <= days.last:
            last = first.replace(day=monthrange(first.year, first.month)[1])
            yield Period(first, last)
            first = last + DAY
    else:
        step = 7 if "week" in per else 1
        first = (week_of(days.first, first_weekday) if step == 7 else days.first) - DAY * (length - step)
        while first <= days.last:
            yield Period(first, first + DAY * (length - 1))
            first += DAY * step


BREACH_SECONDS = 8 * SECONDS  # a breach in hours counts 1 for each of these, or part of one


class Mark(NamedTuple):
    """Something that a shift adds on one day. Marks with one label count once."""

    day: date
    label: Hashable
    amount: int  # 1, or for hours seconds


def marks(selector: Selector, shift: Shift, unit: str, split: bool = True) -> list[Mark]:
    """What a shift adds under a rule. A job counts where it starts, and a weekend on its Saturday.

    Without `split`, as for a roster, all of its hours are on its first day, and a lone Sunday is a weekend.
    """
    days = selector.days_of(shift)
    if unit == "jobs":
        return [Mark(day, (shift.key, shift.start), 1) for day in days[:1]]
    if unit == "weekends":
        return [Mark(first if split else day, first, 1) for day in days if (first := saturday_of(day))]
    if unit != "hours" or not days:
        return [Mark(day, day, 1) for day in days]
    last = shift.days(selector.timetable.zone)[-1]
    return [
        Mark(day if split else shift.day, (shift.key, shift.start, day), seconds)
        for day, seconds in paid_parts(shift, selector.timetable.zone)
        if min(day, last) in days
    ]


def total(found: Iterable[Mark]) -> int:
    """What some marks come to."""
    return sum({mark.label: mark.amount for mark in found}.values())


def terms_of(found: Iterable[tuple[int, Mark]], unit: str, worked: Collection[Hashable] = ()) -> Terms:
    """Columns' marks as the terms of a total, without the days or weekends that are `worked` already."""
    if unit in ("hours", "jobs"):
        amounts: dict[int, int] = defaultdict(int)
        for column, mark in found:
            amounts[column] = mark.amount + (amounts[column] if unit == "hours" else 0)
        return Terms((((column,), amount) for column, amount in sorted(amounts.items())), per_unit(unit))
    groups: dict[Hashable, set[int]] = defaultdict(set)
    for column, mark in found:
        groups[mark.label].add(column)
    return Terms((tuple(sorted(group)), 1) for label, group in groups.items() if label not in worked)


def paid_terms(shifts: Iterable[Shift]) -> Terms:
    """The paid seconds of every column, as the terms of a total."""
    return Terms((((column,), paid_seconds(shift)) for column, shift in enumerate(shifts)), SECONDS)


def per_unit(unit: str) -> int:
    """How much of a mark's amount is one of the unit."""
    return SECONDS if unit == "hours" else 1


def per_breach(unit: str) -> int:
    """How much of a mark's amount makes a breach larger by 1."""
    return BREACH_SECONDS if unit == "hours" else 1


def size_of(distance: Fraction | int, unit: str) -> int:
    """The size of a breach that misses its limit by so much, in marks' amounts."""
    return ceil(Fraction(distance, per_breach(unit)))


def nearer_than(hours: Fraction, longest_job: Fraction) -> tuple[int, int]:
    """The least and most seconds that differ from `hours` by less than the longest job."""
    return floor((hours - longest_job) * SECONDS) + 1, max(0, ceil((hours + longest_job) * SECONDS) - 1)


def distance(worked: int, fixed: int, least: Fraction | int, most: Fraction | int) -> Fraction | int:
    """How far a total is outside its limits. What fixed work has already used up is no breach."""
    return max(0, least - worked, worked - max(most, fixed))


T = TypeVar("T")


class ByDay(Generic[T]):
    """Things that each have a day, of which those in a stretch are found quickly."""

    def __init__(self, things: list[T], days: list[date]) -> None:
        """Both lists are in the order of the days."""
        self._things, self.days = things, days

    def within(self, stretch: Period) -> list[T]:
        """Those whose day is in the stretch."""
        return self._things[bisect_left(self.days, stretch.first) : bisect_right(self.days, stretch.last)]

    def count(self, stretch: Period) -> int:
        """How many have their day in the stretch."""
        return bisect_right(self.days, stretch.last) - bisect_left(self.days, stretch.first)


def some_days(days: Iterable[date], wanted: Callable[[date], bool] = bool) -> ByDay[date]:
    """The `wanted` ones of some days that are in order."""
    found = list(filter(wanted, days))
    return ByDay(found, found)


class Counting:
    """The stretches that the period's shifts bear on, for rules with one selector, unit and `per`."""

    def __init__(self, selector: Selector, unit: str, per: str, by_start: bool = False) -> None:
        self._selector, self._unit, self._split = selector, unit, bool(length_of(per)) and not by_start
        self._marks: dict[int, tuple[Shift, list[Mark]]] = {}  # holding the shift keeps its identity valid
        self._terms: dict[Hashable, Terms] = {}
        self.stretches: list[Period] = []
        if days := selector.days:
            # A Sunday counts on its Saturday, and a night's hours run into the next day.
            reached = Period(days[0] - DAY * (unit == "weekends"), days[-1] + DAY * (unit == "hours"))
            timetable = selector.timetable
            found = stretches(per, reached, timetable.period, timetable.first_weekday)
            self.stretches = list(found if length_of(per) else timetable.rosters or found)

    @cached_property
    def named(self) -> ByDay[date]:
        """The days of the stretches that the rule's `days` selects."""
        found = self.stretches
        return some_days(self._selector.named(found[0].first, found[-1].last) if found else ())

    @cached_property
    def known(self) -> list[date]:
        """Those of `named` that are known."""
        return list(filter(self._selector.knows, self.named.days))

    @cached_property
    def undecided(self) -> list[Period]:
        """The stretches in which the rule has a day that can still be planned."""
        days = some_days(self._selector.days, self._selector.timetable.undecided.__contains__)
        return [stretch for stretch in self.stretches if days.count(stretch)]

    @cached_property
    def wholly_known(self) -> list[Period]:
        """Those of `undecided` that have no unknown day."""
        known = some_days(sorted(self._selector.timetable.known), self._selector.knows)
        return [stretch for stretch in self.undecided if known.count(stretch) == len(stretch)]

    @cached_property
    def columns(self) -> ByDay[tuple[int, Mark]]:
        """What each column adds."""
        shifts = self._selector.timetable.shifts
        return _in_order(
            (column, mark) for column in self._selector.columns for mark in self._of(shifts[column])
        )

    @cached_property
    def _labels(self) -> frozenset[Hashable]:
        return frozenset(mark.label for _, mark in self.columns.within(ALWAYS))

    def marked(self, shifts: Iterable[Shift]) -> ByDay[tuple[Shift, Mark]]:
        """What each of some shifts adds."""
        selected = filter(self._selector.has_job, shifts)
        return _in_order([(shift, mark) for shift in selected for mark in self._of(shift)])

    def fixed(self, shifts: tuple[Shift, ...]) -> ByDay[tuple[Shift, Mark]]:
        """`marked`, for somebody's fixed work, of which only that on and near the stretches counts."""
        first, last = (
            (self.stretches[0].first, self.stretches[-1].last) if self.stretches else (date.max, date.min)
        )
        return self.marked(
            one for one in shifts if (one.day - last).days <= 1 and (first - one.end.date()).days <= 1
        )

    def terms(self, stretch: Period, before: Sequence[Mark]) -> Terms:
        """What the columns can add to a stretch, beyond the marks of fixed work."""
        worked: frozenset[Hashable] = frozenset()
        if before and self._unit not in ("jobs", "hours"):
            worked = self._labels.intersection(one.label for one in before)
        if (stretch, worked) not in self._terms:
            self._terms[stretch, worked] = terms_of(self.columns.within(stretch), self._unit, worked)
        return self._terms[stretch, worked]

    def days_as_terms(self, days: tuple[date, ...]) -> Terms:
        """1 for each of the days that is worked."""
        if days not in self._terms:
            self._terms[days] = Terms((self._selector.columns_on.get(day, ()), 1) for day in days)
        return self._terms[days]

    def _of(self, shift: Shift) -> list[Mark]:
        if not (known := self._marks.get(id(shift))):
            known = self._marks[id(shift)] = shift, marks(self._selector, shift, self._unit, self._split)
        return known[1]


def _in_order(pairs: Iterable[tuple[T, Mark]]) -> ByDay[tuple[T, Mark]]:
    ordered = sorted(pairs, key=lambda pair: pair[1].day)
    return ByDay(ordered, [mark.day for _, mark in ordered])
