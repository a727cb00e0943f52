"""What a shift adds to a count of jobs, hours, days or weekends."""

from collections import defaultdict
from collections.abc import Collection, Hashable, Iterable
from datetime import date
from fractions import Fraction
from math import ceil, floor
from typing import NamedTuple

from scheduler.domain.roster import Shift
from scheduler.period.ratings import SECONDS
from scheduler.period.selector import Selector
from scheduler.period.shifts import paid_parts, paid_seconds
from scheduler.period.timetable import saturday_of
from scheduler.rules.rows import Terms

BREACH_SECONDS = 8 * SECONDS  # a breach in hours counts 1 for each of these, or part of one


class Mark(NamedTuple):
    """Something that a shift adds on one day. Marks with one label count once."""

    day: date
    label: Hashable
    amount: int  # 1, or for hours seconds


def marks(selector: Selector, shift: Shift, unit: str, split: bool = True) -> list[Mark]:
    """What a shift adds under a rule. Without `split`, all of its hours are on the day on which it starts."""
    days = selector.days_of(shift)
    if unit == "jobs":
        return [Mark(day, (shift.key, shift.start), 1) for day in days]
    if unit == "weekends":
        return [Mark(saturday, saturday, 1) for saturday in map(saturday_of, days) if saturday]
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
