"""The stretches of days that a rule's `per` stands for."""

import re
from calendar import monthrange
from collections.abc import Iterator
from datetime import date

from scheduler.domain.time import DAY, Period, week_of

_CALENDAR = {"roster": 0, "day": 1, "week": 7, "month": 31, "year": 366}
_ROLLING = re.compile(r"([0-9]{1,9}) (day|week)s?")


def length_of(per: str) -> int | None:
    """The most days that such a stretch has: 0 for a roster, and None if `per` names no stretch."""
    if rolling := _ROLLING.fullmatch(per):
        return int(rolling[1]) * _CALENDAR[rolling[2]] or None
    return _CALENDAR.get(per or "roster")


def is_rolling(per: str) -> bool:
    """Whether it is 'N days' or 'N weeks'."""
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
