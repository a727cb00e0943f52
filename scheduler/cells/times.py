"""Times of day as people type them, as the time since midnight, so that 24:00 is one too."""

import re
from datetime import timedelta
from decimal import Decimal

from scheduler import limits
from scheduler.domain.text import fold
from scheduler.domain.time import DAY

NOON = timedelta(hours=12)

_WORDS = {"noon": NOON, "midday": NOON, "12 noon": NOON}
_SUFFIX = r" ?(?:(?P<half>[ap])\.? ?(?:m\.?)?|h|hrs|uhr)?"
_FORMS = [
    re.compile(form + _SUFFIX)
    for form in (
        r"(?P<hour>[0-9]{1,2})(?:[:.h](?P<minute>[0-9]{2})(?:[:.](?P<second>[0-9]{2})(?:[.,]0+)?)?)?",
        r"(?P<hour>[0-9]{1,2})(?P<minute>[0-9]{2})",
        r"(?P<hour>[0-9]{2})(?P<minute>[0-9]{2})(?P<second>[0-9]{2})",
        r"(?P<hour>[0-9]{1,2})\.(?P<minute>[0-4])",  # what a spreadsheet leaves of 9.30
    )
]
_AMOUNT = r"[0-9]{1,6}(?:[.,][0-9]+)?"
_LENGTH = re.compile(
    rf"(?P<bare>{_AMOUNT})|(?:(?P<hours>{_AMOUNT}) ?(?::|h|hrs?|hours?) ?)?"
    r"(?:(?P<minutes>[0-9]{1,6})(?::00| ?m| ?mins?| ?minutes?)?)?"
)


def parse_time(text: str) -> timedelta:
    """From 00:00 to 24:00. Raises ValueError with the fix."""
    text = fold(text)
    if text in _WORDS:
        return _WORDS[text]
    if is_day_fraction(text):
        return day_fraction(text)
    match = next(filter(None, (form.fullmatch(text) for form in _FORMS)), None)
    if not match:
        raise ValueError("this is not a time; write one such as 09:30")
    hour, minute, second = int(match["hour"]), match["minute"] or "0", match.groupdict().get("second") or 0
    if match["half"]:
        if hour > 12 and match["half"] == "a":
            raise ValueError("an hour before noon is at most 12; leave out the am")
        hour = hour if hour > 12 else hour % 12 + 12 * (match["half"] == "p")
    minutes = int(minute.ljust(2, "0"))
    time = timedelta(hours=hour, minutes=minutes, seconds=int(second))
    if minutes > 59 or int(second) > 59 or time > DAY:
        raise ValueError("there is no such time; use one from 00:00 to 24:00")
    return time


def parse_length(text: str, in_minutes: bool = False) -> timedelta:
    """How long a job lasts: `8`, `7.5`, `7:30`, `7h30` or `90 min`. Raises ValueError with the fix."""
    match = _LENGTH.fullmatch(fold(text))
    if match is None or not any(match.groups()):
        raise ValueError("this is not a length of time; write one such as 7:30 or 90 min")
    hours, minutes, bare = (
        float((part or "0").replace(",", ".")) for part in match.group("hours", "minutes", "bare")
    )
    if bare > 24 and not in_minutes:
        raise ValueError(f"this could be hours or minutes; write {match['bare']} h or {match['bare']} min")
    length = timedelta(minutes=round(60 * hours + minutes + bare * (1 if in_minutes else 60)))
    if not timedelta() < length <= limits.JOB_DAYS * DAY:
        raise ValueError(f"use more than no time, and at most {limits.JOB_DAYS} days")
    return length


def is_day_fraction(text: str) -> bool:
    """Whether this is how a spreadsheet holds a time: 0.375 and 0.25, but not 0.30, which is 00:30."""
    return bool(re.fullmatch(r"0[.,](25|5|75|[0-9]{3,20})", text))


def day_fraction(text: str) -> timedelta:
    """To the minute where the digits given allow it, since they are cut off at some point."""
    days = Decimal(text.replace(",", "."))
    seconds, slack = days * 86400, Decimal(86400).scaleb(int(days.as_tuple().exponent))
    minutes = round(seconds / 60)
    return timedelta(seconds=minutes * 60 if abs(seconds - minutes * 60) <= slack else round(seconds))
