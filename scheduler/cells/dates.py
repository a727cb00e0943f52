"""Dates as people type them. Whether `03/04/2027` is in March or April is never guessed."""

import re
from contextlib import suppress
from datetime import date, timedelta
from typing import Literal

from scheduler import limits
from scheduler.cells.languages import MONTHS
from scheduler.domain.recurrence import weekday
from scheduler.domain.text import fold
from scheduler.domain.time import WEEKDAYS

DateOrder = Literal["dmy", "mdy"]
ORDERS: tuple[DateOrder, ...] = ("dmy", "mdy")

SERIAL_ZERO = date(1899, 12, 30)  # the day from which spreadsheets count
_SERIALS = range(20_000, 80_000)  # 1954 to 2119: other numbers are more likely slips
_GAP = r"(?: ?[-/.,] ?| )"
_YEAR = r"(?P<year>[0-9]{4}|'?[0-9]{2})"
_DAY = r"(?P<day>[0-9]{1,2})(?:st|nd|rd|th)?"
_MONTH = r"(?P<month>[a-z]{3,9})\.?"
_FIXED_FORMS = [
    re.compile(form)
    for form in (
        rf"(?P<year>[0-9]{{4}}){_GAP}(?P<month>[0-9]{{1,2}}|[a-z]{{3,9}}){_GAP}{_DAY}\.?",
        r"(?P<year>[0-9]{4})(?P<month>[0-9]{2})(?P<day>[0-9]{2})",
        r"(?P<year>[0-9]{4})[年년] ?(?P<month>[0-9]{1,2})[月월] ?(?P<day>[0-9]{1,2})[日일]",
        rf"{_DAY}(?: of |{_GAP})?{_MONTH}{_GAP}?{_YEAR}",
        rf"{_MONTH}{_GAP}?{_DAY}{_GAP}{_YEAR}",
    )
]
_EITHER_ORDER = re.compile(rf"([0-9]{{1,2}}) ?([-/.]) ?([0-9]{{1,2}}) ?\2 ?{_YEAR}\.?")
_WEEKDAY_FIRST = re.compile(r"([a-z]{2,9})\.?,? (.+)")
_WEEKDAY_LAST = re.compile(r"(.+?),? \(?([a-z]{2,9})\)?")


class AmbiguousDate(ValueError):
    """The date differs with the order of day and month, and nothing says which is meant."""


def parse_date(text: str, order: DateOrder | None = None) -> date:
    """Raises ValueError with the fix. `order` never affects a date that starts with its year."""
    text, named_day = _without_weekday(fold(text))
    if either := _EITHER_ORDER.fullmatch(text):
        readings = _readings(either)
        order = order or ("dmy" if either[2] == "." and "dmy" in readings else None)
        if order and readings and order not in readings:
            raise ValueError(f"dates here are read {order_words(order)}, and then there is no such day")
        found = [readings[order]] if order in readings else sorted(set(readings.values()))
    else:
        found = _fixed(text)
    if not found:
        raise ValueError("there is no such day; check the day and the month")
    return _only(found, named_day)


def order_shown_by(text: str) -> DateOrder | None:
    """The order of day and month, if this date can be read in just one."""
    text, named_day = _without_weekday(fold(text))
    either = _EITHER_ORDER.fullmatch(text)
    readings = _readings(either) if either else {}
    orders = [order for order, day in readings.items() if named_day in (None, day.weekday())]
    return orders[0] if len(orders) == 1 else None


def order_words(order: DateOrder) -> str:
    """'day first' or 'month first'."""
    return "day first" if order == "dmy" else "month first"


def _only(found: list[date], named_day: int | None) -> date:
    fitting = [day for day in found if named_day in (None, day.weekday())]
    if not fitting:
        actual = WEEKDAYS[found[0].weekday()].title()
        raise ValueError(f"{found[0]} is a {actual}; correct the weekday or the date")
    if len(fitting) > 1:
        raise AmbiguousDate(f"this could be {fitting[0]} or {fitting[1]}; write the one that you mean")
    if not limits.FIRST_YEAR <= fitting[0].year <= limits.LAST_YEAR:
        raise ValueError(f"use a year from {limits.FIRST_YEAR} to {limits.LAST_YEAR}")
    return fitting[0]


def _without_weekday(text: str) -> tuple[str, int | None]:
    if (first := _WEEKDAY_FIRST.fullmatch(text)) and (day := weekday(first[1])) is not None:
        return first[2], day
    if (last := _WEEKDAY_LAST.fullmatch(text)) and (day := weekday(last[2])) is not None:
        return last[1], day
    return text, None


def _readings(match: re.Match[str]) -> dict[DateOrder, date]:
    first, second, year = int(match[1]), int(match[3]), _year(match["year"])
    readings: dict[DateOrder, date] = {}
    with suppress(ValueError):
        readings["dmy"] = date(year, second, first)
    with suppress(ValueError):
        readings["mdy"] = date(year, first, second)
    return readings


def _fixed(text: str) -> list[date]:
    if re.fullmatch("[0-9]{5}", text) and int(text) in _SERIALS:
        return [SERIAL_ZERO + timedelta(days=int(text))]
    for form in _FIXED_FORMS:
        if (match := form.fullmatch(text)) and (month := _month(match["month"])) is not None:
            try:
                return [date(_year(match["year"]), month, int(match["day"]))]
            except ValueError:
                return []
    raise ValueError("this is not a date; write one such as 2027-01-04")


def _month(text: str) -> int | None:
    if text.isdigit():
        return int(text)
    return next((number for number, name in enumerate(MONTHS, 1) if name.startswith(text)), None)


def _year(text: str) -> int:
    year = int(text.lstrip("'"))
    if len(text) == 4:
        return year
    return year + (2000 if year < 70 else 1900)
