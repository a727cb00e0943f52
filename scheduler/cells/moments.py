"""A cell that holds a date, a time, both, or a range of them."""

import re
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta, timezone, tzinfo
from functools import lru_cache
from typing import NamedTuple

from scheduler.cells.dates import DateOrder, parse_date
from scheduler.cells.hours import ANY_TIME, Clocks, day_fraction, hours_from, parse_time
from scheduler.domain.text import fold
from scheduler.domain.time import DAY, skipped_by, wall_time

_LONGEST = 100
_SERIAL = re.compile(r"([0-9]{5})([.,][0-9]{1,20})")
_OFFSET = re.compile(r"(.*[0-9m]) ?(?:z|utc|gmt|(?:utc|gmt)?([+-])([0-9]{1,2})(?::?([0-5][0-9]))?)")
_BETWEEN = re.compile(r",? at |,? |(?<=[0-9])t(?=[0-9])")
_LOOKS_LIKE_DATE = re.compile(
    r"([0-9]{5}|[0-9]{8})([t ].*)?|.*[0-9] ?[-/] ?[0-9].*|.*[日일].*"
    r"|(?![0-9]+\.[0-9]+\.00$).*[0-9]\. ?[0-9]+\. ?[0-9].*"
    r"|.*(?<![a-z])(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec).*"
    r"|.*[0-9].*[^\W\d_]{3}.* [0-9]{4}.*"
)
_RANGE = re.compile(r" ?[-\u2010-\u2015\u2212~] ?| (?:to|until|till|bis) ")


class Moment(NamedTuple):
    """Whichever of a date, a time of day and an offset from UTC a cell gives."""

    day: date | None = None
    time: timedelta | None = None
    offset: timedelta | None = None

    def wall(self, zone: tzinfo) -> datetime:
        """The wall time in `zone`; midnight for a date alone. Refuses a time that the clocks skip."""
        if self.day is None:
            raise ValueError("this has no date; write one such as 2027-01-04 06:00")
        wall = datetime.combine(self.day, time()) + (self.time or timedelta())
        if self.offset is not None:
            return wall_time(wall.replace(tzinfo=timezone(self.offset)), zone)
        # Where the clocks skip midnight, a day still ends at 24:00.
        if self.time not in (None, DAY) and (jump := skipped_by(wall, zone)):
            raise ValueError(
                f"{wall:%Y-%m-%d %H:%M} does not exist in {zone}, because the clocks go forward; "
                f"use a time such as {wall + jump:%H:%M}"
            )
        return wall


@lru_cache(maxsize=4096)
def parse_moment(text: str, order: DateOrder | None = None) -> Moment:
    """Raises ValueError with the fix."""
    text = fold(text)
    if len(text) > _LONGEST:
        raise ValueError("this is too long for a date and a time; write one such as 2027-01-04 06:00")
    if serial := _SERIAL.fullmatch(text):
        return Moment(parse_date(serial[1]), day_fraction("0" + serial[2]) or None)
    if not _LOOKS_LIKE_DATE.fullmatch(text):
        if re.match("(?!noon|midday)[a-z]", text):
            raise ValueError("this is not a date or a time; write one such as 2027-01-04 or 09:30")
        return Moment(time=parse_time(text))
    failure = None
    for day, clock in _cuts(text):
        try:
            return Moment(parse_date(day, order), *_time_and_offset(clock))
        except ValueError as error:
            if failure is None or "is not a date" in str(failure):
                failure = error
    raise failure or ValueError("this is not a date")


def parse_end(text: str, order: DateOrder | None = None) -> Moment:
    """Only as an end does the word midnight tell its day."""
    return Moment(time=DAY) if fold(text) in ("midnight", "12 midnight") else parse_moment(text, order)


def is_time_range(text: str) -> bool:
    """Whether a cell is like `09:00-17:00`."""
    both = parse_range(text, "dmy") or parse_range(text, "mdy")
    return both is not None and both[1].time is not None


def parse_range(
    text: str, order: DateOrder | None = None, name: str = "", clocks: Clocks = frozenset()
) -> tuple[Moment, Moment] | None:
    """The two ends of `09:00-17:00` or `1 Apr 2027 to 3 Apr 2027`, if it is such a range."""
    text = fold(text)
    if len(text) > _LONGEST or re.fullmatch(r"[0-9-]+t[0-9:.]+-[0-9:]+", text):  # ISO with an offset
        return None
    for gap in _RANGE.finditer(text):
        left, right = text[: gap.start()], text[gap.end() :]
        try:
            start, end = parse_moment(left, order), parse_end(right, order)
        except ValueError:
            continue
        if start.time is not None and end.time is not None and not end.day:
            return settled(left, start, right, end, name, clocks)
        if start.day and end.day:
            return start, end
    return None


def settled(
    left: str, start: Moment, right: str, end: Moment, name: str = "", clocks: Clocks = frozenset()
) -> tuple[Moment, Moment]:
    """A start and a time alone as its end, each on the half of the day that `hours_from` gives."""
    time = re.search(rf"(?:^| )({ANY_TIME.pattern})$", fold(left))
    if not time or not ANY_TIME.fullmatch(right) or start.time == DAY:
        return start, end
    if start.day:  # a program that writes a date with its time uses the 24-hour clock
        clocks |= {":"}
    hours = hours_from(time[1], right, name, clocks)
    return start._replace(time=hours.start), end._replace(
        time=hours.end if hours.end == DAY else hours.end % DAY
    )


def _cuts(text: str) -> Iterator[tuple[str, str]]:
    """Each way to cut a cell into a date and a time."""
    yield text, ""
    for gap in _BETWEEN.finditer(text):
        yield text[: gap.start()], text[gap.end() :].removeprefix("- ")


def _time_and_offset(text: str) -> tuple[timedelta | None, timedelta | None]:
    if not text:
        return None, None
    if not (match := _OFFSET.fullmatch(text)):
        return parse_time(text), None
    offset = timedelta(hours=int(match[3] or 0), minutes=int(match[4] or 0))
    if offset > timedelta(hours=14):
        raise ValueError("this has no valid offset from UTC; give one time, such as 2027-01-04 06:00")
    return parse_time(match[1]), -offset if match[2] == "-" else offset
