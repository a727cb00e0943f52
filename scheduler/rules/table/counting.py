"""For `count`: the stretches of a rule, and what each shift adds to them."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Hashable, Iterable, Sequence
from datetime import date
from functools import cached_property
from typing import Generic, TypeVar

from scheduler.domain.roster import Shift
from scheduler.domain.time import DAY, Period
from scheduler.period.selector import Selector
from scheduler.rules.rows import Terms
from scheduler.rules.stretches import length_of, stretches
from scheduler.rules.units import Mark, marks, terms_of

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

    def __init__(self, selector: Selector, unit: str, per: str) -> None:
        self._selector, self._unit, self._split = selector, unit, bool(length_of(per))
        self._marks: dict[Hashable, list[Mark]] = {}
        self._terms: dict[Hashable, Terms] = {}
        self.stretches: list[Period] = []
        if days := selector.days:
            # A Sunday counts on its Saturday, and a night's hours run into the next day.
            reached = Period(days[0] - DAY * (unit == "weekends"), days[-1] + DAY * (unit == "hours"))
            timetable = selector.timetable
            self.stretches = list(stretches(per, reached, timetable.period, timetable.first_weekday))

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

    def marked(self, shifts: Iterable[Shift]) -> ByDay[tuple[Shift, Mark]]:
        """What each of some shifts adds."""
        selected = filter(self._selector.has_job, shifts)
        return _in_order((shift, mark) for shift in selected for mark in self._of(shift))

    def terms(self, stretch: Period, before: Sequence[Mark]) -> Terms:
        """What the columns can add to a stretch, beyond the marks of fixed work."""
        worked: frozenset[Hashable] = frozenset()
        if before and self._unit not in ("jobs", "hours"):
            worked = frozenset(one.label for one in before if self.columns.count(Period(one.day, one.day)))
        if (stretch, worked) not in self._terms:
            self._terms[stretch, worked] = terms_of(self.columns.within(stretch), self._unit, worked)
        return self._terms[stretch, worked]

    def days_as_terms(self, days: tuple[date, ...]) -> Terms:
        """1 for each of the days that is worked."""
        if days not in self._terms:
            self._terms[days] = Terms((self._selector.columns_on.get(day, ()), 1) for day in days)
        return self._terms[days]

    def _of(self, shift: Shift) -> list[Mark]:
        key = shift.key, shift.start, shift.end
        if key not in self._marks:
            self._marks[key] = marks(self._selector, shift, self._unit, self._split)
        return self._marks[key]


def _in_order(pairs: Iterable[tuple[T, Mark]]) -> ByDay[tuple[T, Mark]]:
    ordered = sorted(pairs, key=lambda pair: pair[1].day)
    return ByDay(ordered, [mark.day for _, mark in ordered])
