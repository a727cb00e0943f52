"""The cells of a premium, the status of leave and the start of the leave year.

Each parser takes text that is not empty, and raises ValueError with the fix.
"""

import re
from contextlib import suppress
from datetime import date
from decimal import Decimal

from scheduler.cells.choices import Choice
from scheduler.cells.forms import Form
from scheduler.cells.hours import hours_in
from scheduler.cells.numbers import parse_hours, parse_number
from scheduler.domain.text import fold, number
from scheduler.domain.time import DAY

_STATUSES = Choice({
    "approved": "approve, granted, accepted, confirmed, authorised, authorized, agreed, booked, taken, "
    "yes, y, true, ok",
    "requested": "request, pending, pending approval, awaiting approval, awaiting, waiting, submitted, open, "
    "new, in review, under review, tentative, provisional",
    "refused": "",
})  # fmt: skip
_STRETCHES = Choice({"day": "daily, a day, per day", "week": "weekly, a week, per week, wk"})
_TIMES = "[x*\u00d7]|times"


def parse_rate(text: str) -> str:
    """`x1.5` for a multiplier, or `+2.00` for an addition to each hour's pay."""
    text = fold(text).lstrip("'")
    if re.search("[-\u2212] ?[.,]?[0-9]", text):
        raise ValueError("a rate cannot be negative; use one such as x1.5 or +2.00")
    if percent := re.fullmatch(r"(\+|plus) ?(.+?) ?%", text):
        text = f"x{1 + parse_number(percent[2]) / 100}"
    if found := re.fullmatch(rf"(?:{_TIMES}) ?(.+)|(.+?) ?(?:{_TIMES})", text):
        factor = found[1] or found[2]
        exact = re.fullmatch("[0-9][.,][0-9]{1,4}", factor)  # such as x1.125, which is no thousand
        value = Decimal(factor.replace(",", ".")) if exact else parse_number(factor)
        rate = f"x{value.normalize():f}"
    elif found := re.fullmatch(r"(?:\+|plus) ?(.+)", text):
        rate = f"+{parse_number(found[1]):.2f}"
    else:
        raise ValueError(
            "write x1.5 to multiply the pay, or +2.00 to add to it; in a spreadsheet, type that as plus 2.00"
        )
    if rate in ("x1", "+0.00"):
        raise ValueError("this changes no pay; use a rate such as x1.5 or +2.00")
    return rate


def parse_window(text: str) -> str:
    """Hours of the day, as `22:00-06:00`."""
    found = hours_in(text)
    if len(found) != 1 or found[0].guessed or found[0].stop - found[0].begin < len(text):
        raise ValueError("use one stretch of the 24-hour clock, such as 22:00-06:00")
    if found[0].hours.end - found[0].hours.start >= DAY:
        raise ValueError("this starts when it ends; give other hours, or leave it empty for the whole day")
    return str(found[0].hours)


def parse_threshold(text: str) -> str:
    """A number of hours, or `contract`."""
    if fold(text).startswith("contract"):
        return "contract"
    if not any(map(str.isdigit, text)):
        raise ValueError("use a number of hours such as 40, or contract")
    return number(parse_hours(text))


def parse_leave_year(text: str) -> str:
    """A month and a day that every year has, as `04-01`."""
    if found := re.fullmatch(r"(?:[0-9]{4}-|--)?([0-9]{1,2})-([0-9]{1,2})", text.strip()):
        with suppress(ValueError):
            return f"{date(2027, int(found[1]), int(found[2])):%m-%d}"
    raise ValueError("use the month and then the day, such as 04-01 for 1 April, and not 29 February")


RATE = Form("xN|+N", parse_rate)
WINDOW = Form("HOURS", parse_window, dash_is_empty=True)
THRESHOLD = Form("NUMBER|contract", parse_threshold, dash_is_empty=True)
THRESHOLD_PER = Form("day|week", _STRETCHES, dash_is_empty=True, choices=_STRETCHES.words)
LEAVE_STATUS = Form("STATUS", _STATUSES, choices=_STATUSES.words)
