"""Repeat rules: checked once when entered, kept as text, and expanded for a period by dateutil."""

import re
from collections.abc import Iterator
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from functools import lru_cache
from itertools import islice
from typing import NamedTuple
from zoneinfo import ZoneInfo

from scheduler import limits
from scheduler.domain.records import Timed
from scheduler.domain.time import DAY, WEEKDAYS, instant, skipped_by, wall_time
from scheduler.errors import FairshiftError

_WORDS = {"daily": "FREQ=DAILY", "weekdays": "FREQ=WEEKLY;BYDAY=MO,TU,WE,TH,FR", "weekly": "FREQ=WEEKLY"}
ON_HOLIDAYS = "holidays"  # for jobs. Here it is daily, since only the workplace knows its public holidays
_FORMS = "use daily, weekdays, weekly, weekdays such as mon;wed, or a rule such as FREQ=WEEKLY;INTERVAL=2"
# The numeric parts of RFC 5545 and their ranges. Where a range starts below zero, zero is not in it.
_RANGES = {
    "INTERVAL": (1, 10_000), "COUNT": (1, limits.OCCURRENCES), "BYSECOND": (0, 59), "BYMINUTE": (0, 59),
    "BYHOUR": (0, 23), "BYMONTHDAY": (-31, 31), "BYYEARDAY": (-366, 366), "BYWEEKNO": (-53, 53),
    "BYMONTH": (1, 12), "BYSETPOS": (-366, 366),
}  # fmt: skip
_CODES = [day[:2].upper() for day in WEEKDAYS]
_DAY_CODE = f"({'|'.join(_CODES)})"
_PATTERNS = {
    "FREQ": "SECONDLY|MINUTELY|HOURLY|DAILY|WEEKLY|MONTHLY|YEARLY",
    "UNTIL": r"[0-9]{8}(T[0-9]{6}Z?)?",
    "WKST": _DAY_CODE,
    "BYDAY": rf"([+-]?([1-9]|[1-4][0-9]|5[0-3]))?{_DAY_CODE}",
}


class Occurrence(NamedTuple):
    """One time that a record happens. `start` and `end` are instants."""

    day: date  # on which it starts, in the record's own zone: what `except_days` and `people_on` name
    start: datetime
    end: datetime


def weekday(word: str) -> int | None:
    """Monday is 0, from a name or its first two or more letters."""
    word = word.strip().lower().rstrip(".")
    found = (day for day, name in enumerate(WEEKDAYS) if len(word) > 1 and f"{name}s".startswith(word))
    return next(found, None)


def normalise(text: str) -> str:
    """The kept form of a `repeat` cell. Raises ValueError with the fix."""
    text = text.strip()
    if not text or text.lower() in _WORDS:
        return text.lower()
    if "=" in text:
        return _text(_parts(text))
    return ";".join(WEEKDAYS[day][:3] for day in weekdays_in(text))


def weekdays_in(text: str) -> tuple[int, ...]:
    """The weekdays of `mon;wed`, `Mon-Fri` or `weekends`, in order. Raises ValueError with the fix."""
    text = re.sub(r"\bweek ?ends?\b", "sat;sun", re.sub(r"\bweek ?days?\b", "mon-fri", text.lower()))
    text = re.sub(r"\s*(?:[-\u2013]|\.\.)\s*|\s+(?:to|through)\s+", "-", text)
    if not (days := {day for word in re.split(r"[;,/\s]+", text) if word for day in _weekdays(word)}):
        raise ValueError(_FORMS)
    return tuple(sorted(days))


def _weekdays(word: str) -> list[int]:
    """Of `mon` or `fri-mon`."""
    first, dash, last = word.partition("-")
    begin, end = weekday(first), weekday(last if dash else first)
    if begin is None or end is None:
        raise ValueError(_FORMS)
    return [(begin + step) % 7 for step in range((end - begin) % 7 + 1)]


def check(record: Timed, zone: tzinfo) -> None:
    """Raise ValueError, with the fix, for a rule that never gives an occurrence."""
    if record.until and record.until < record.start.date():
        raise ValueError(f"until is {record.until}, before the start on {record.start.date()}; make it later")
    if not record.repeat:
        return
    rule, last = _rule(record, _zone(record, zone))
    # dateutil looks for a first match until the year 9999, so ask it in a like year close to that.
    year, first = record.start.year, record.start
    alike = next(y for y in range(9944, 9972) if y % 4 == year % 4 and _new_year(y) == _new_year(year))
    found = next(_starts(rule, first.replace(year=alike)), None)
    if found is None or (last and found - first.replace(year=alike) > last - first):
        raise ValueError("this rule never matches a day from its start on; correct the rule or its last day")


def ends_before_it_starts(record: Timed, zone: tzinfo) -> bool:
    """Whether the repeat's last day or UNTIL lies before the record's start."""
    last = _rule(record, _zone(record, zone))[1]
    return last is not None and last < record.start


def is_endless(record: Timed) -> bool:
    """Whether it repeats without a last day or a count."""
    return bool(record.repeat) and not (
        record.until or "UNTIL=" in record.repeat or "COUNT=" in record.repeat
    )


def occurrences(record: Timed, zone: tzinfo, begin: datetime, end: datetime) -> Iterator[Occurrence]:
    """Those that overlap the half-open span from `begin` to `end`, in order."""
    zone = _zone(record, zone)
    starts: Iterator[datetime] = iter([record.start])
    last = wall_time(end, zone) + DAY
    if record.repeat:
        rule, until = _rule(record, zone)
        starts, last = _starts(rule, record.start), min(last, until or last)
    earliest = wall_time(begin, zone) - (record.end - record.start) - DAY
    skipped, previous = set(record.except_days), None
    for seen, start in enumerate(starts):
        if start > last:
            return
        if seen > limits.OCCURRENCES:
            raise FairshiftError(
                f"The rule '{record.repeat}' from {record.start.date()} repeats more than "
                f"{limits.OCCURRENCES:,} times. Give it a later start or an earlier `until`."
            )
        if start >= earliest and start.date() not in skipped:
            found = _occurrence(record, start, zone)
            # Under an hourly rule, one that the clocks skip moves onto the next.
            if found.start < end and found.end > begin and found.start != previous:
                yield found
            previous = found.start


def _occurrence(record: Timed, start: datetime, zone: tzinfo) -> Occurrence:
    start, end = (
        (record.start, record.end) if start == record.start else (start, start + (record.end - record.start))
    )
    if jump := skipped_by(start, zone):
        start, end = start + jump, end + jump
    begins, ends = instant(start, zone), instant(end, zone)
    if ends <= begins:  # only where the first occurrence itself spans a clock change
        ends = begins + abs(instant(record.end, zone) - instant(record.start, zone))
    return Occurrence(start.date(), begins, ends)


def _zone(record: Timed, zone: tzinfo) -> tzinfo:
    return ZoneInfo(record.timezone) if record.timezone else zone


def _new_year(year: int) -> int:
    return date(year, 1, 1).weekday()


def _starts(rule: str, first: datetime) -> Iterator[datetime]:
    from dateutil.rrule import rrulestr

    parts = dict(_parts(rule))
    origin, most = first, int(parts.pop("COUNT", 0)) or None
    if parts["FREQ"] == "WEEKLY" and "BYSETPOS" in parts:  # dateutil would count from the start's own day
        parts.setdefault("BYDAY", _CODES[first.weekday()])
        origin -= DAY * ((first.weekday() - _CODES.index(parts.get("WKST", "MO"))) % 7)
    if parts["FREQ"] in ("MONTHLY", "YEARLY") and re.search("[0-9]", parts.get("BYDAY", "")):
        # Beside `1TU`, dateutil takes a plain `MO` as a further condition, so each Monday gets its number.
        weeks = range(1, 54 if parts["FREQ"] == "YEARLY" and "BYMONTH" not in parts else 6)
        days = parts["BYDAY"].split(",")
        parts["BYDAY"] = ",".join(
            ",".join(f"{n}{day}" for n in weeks) if day in _CODES else day for day in days
        )
    try:
        starts = rrulestr(_text(parts), dtstart=origin)
        yield from islice((start for start in starts if start >= first), most)
    except (ValueError, IndexError, OverflowError):  # how dateutil meets some rules that never match
        return


def _rule(record: Timed, zone: tzinfo) -> tuple[str, datetime | None]:
    """The RFC 5545 rule without its UNTIL, and the wall time after which nothing starts."""
    text = _WORDS.get("daily" if record.repeat == ON_HOLIDAYS else record.repeat, record.repeat)
    if "=" not in text:
        text = "FREQ=WEEKLY;BYDAY=" + ",".join(day[:2].upper() for day in text.split(";"))
    parts = dict(_parts(text))
    ends = [datetime.combine(record.until, time.max)] if record.until else []
    if "UNTIL" in parts:
        ends.append(_until(parts.pop("UNTIL"), zone))
    return _text(parts), min(ends, default=None)


def _text(parts: dict[str, str]) -> str:
    return ";".join(f"{name}={value}" for name, value in parts.items())


def _until(text: str, zone: tzinfo) -> datetime:
    last = min(datetime.fromisoformat(text.rstrip("Z")), datetime(limits.LAST_YEAR, 12, 31))
    last = max(last, datetime(limits.FIRST_YEAR - 1, 1, 1))
    if text.endswith("Z"):
        return wall_time(last.replace(tzinfo=UTC), zone)
    return last if "T" in text else last + DAY - timedelta(microseconds=1)


@lru_cache(maxsize=1024)
def _parts(text: str) -> dict[str, str]:
    parts: dict[str, str] = {}
    for part in filter(None, "".join(text.upper().split()).removeprefix("RRULE:").split(";")):
        name, _, value = part.partition("=")
        values = value.split(",") if name.startswith("BY") else [value]
        if name in parts or not all(_valid(name, one) for one in values):
            raise ValueError(f"'{part}' is not a valid part of a repeat rule; {_FORMS}")
        parts[name] = value
    if "FREQ" not in parts:
        raise ValueError(f"a repeat rule needs FREQ; {_FORMS}")
    several_an_hour = any("," in parts.get(name, "") for name in ("BYSECOND", "BYMINUTE"))
    if several_an_hour or parts["FREQ"] in ("SECONDLY", "MINUTELY"):
        raise ValueError("a rule may repeat at most once an hour; use a longer interval")
    if "BYSETPOS" in parts and parts["FREQ"] == "HOURLY":
        raise ValueError("BYSETPOS has nothing to choose from within one hour; leave it out")
    return parts


def _valid(name: str, value: str) -> bool:
    if name in _RANGES:
        low, high = _RANGES[name]
        return (
            bool(re.fullmatch(r"[+-]?[0-9]{1,7}", value))
            and low <= int(value) <= high
            and (low == 0 or int(value) != 0)
        )
    if name not in _PATTERNS or not re.fullmatch(_PATTERNS[name], value):
        return False
    if name == "UNTIL":
        try:
            _until(value, UTC)
        except ValueError:
            return False
    return True
