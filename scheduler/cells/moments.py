"""Cells that hold a date, a time, both or a range, and the span that several of them give a row."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta, timezone, tzinfo
from functools import lru_cache
from typing import NamedTuple

from scheduler import limits
from scheduler.cells.dates import DateOrder, parse_date
from scheduler.cells.hours import (
    ANY_TIME,
    HOUR,
    NOON,
    Clocks,
    day_fraction,
    hours_from,
    is_day_fraction,
    parse_length,
    parse_time,
    without_dates,
)
from scheduler.cells.marks import parse_flag
from scheduler.cells.sheet import CellError, Row
from scheduler.domain.text import fold
from scheduler.domain.time import DAY, instant, skipped_by, wall_time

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
    try:
        both = parse_range(text, "dmy") or parse_range(text, "mdy")
    except ValueError:  # of which it is open how long it lasts
        return True
    return both is not None and both[1].time is not None


def parse_range(
    text: str, order: DateOrder | None = None, name: str = "", clocks: Clocks = frozenset()
) -> tuple[Moment, Moment] | None:
    """The two ends of `09:00-17:00` or `1 Apr 2027 to 3 Apr 2027`, if it is such a range."""
    text = fold(text)
    if len(text) > _LONGEST or re.fullmatch(r"[0-9-]+t[0-9:.]+-[0-9:]+", text):  # ISO with an offset
        return None
    for gap in _RANGE.finditer(without_dates(text)):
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


@dataclass(frozen=True)
class SpanReader:
    """Reads one row. Leave, unlike a job, may be given as whole days."""

    row: Row
    order: DateOrder | None
    zone: tzinfo
    is_leave: bool
    repeats: bool
    clocks: Clocks = frozenset()

    def read(self) -> tuple[datetime, datetime]:
        """Wall times in `zone`. Raises CellError."""
        start, end = self._moments()
        start_column, end_column = self._column("start", "date"), self._column("end", "end_date", "start")
        with self._blaming("all_day"):
            all_day = parse_flag(self.row.cells.get("all_day", "")) or self._says_all_day("start")
        if start == Moment():
            raise CellError(start_column, "this is empty; give a date and a time")
        if end.time is None and not all_day and (length := self._length()):
            return self._lasting(start, start_column, length)
        if all_day:
            start, end = _whole_days(start, end)
        with self._blaming(start_column):
            first = self._start(start, all_day)
        with self._blaming(end_column if end != Moment() else "end"):
            last = self._end(end, start, first, all_day)
            self._refuse_doubt(start, end)
            if instant(last, self.zone) <= instant(first, self.zone):
                raise ValueError(
                    f"the end is not after the start, {first:%Y-%m-%d %H:%M}; make it later"
                    + ("" if self.is_leave else ", or give a time alone for the next day")
                )
            if not self.is_leave and last - first > timedelta(days=limits.JOB_DAYS):
                raise ValueError(f"a job may last at most {limits.JOB_DAYS} days; correct the end")
        return first, last

    def _length(self) -> timedelta | None:
        """Of a row that has a duration in place of an end."""
        text = fold(self.row.cells.get(column := self._column("duration", "length"), ""))
        with self._blaming(column):
            return parse_length(text, "min" in fold(self.row.headers.get(column, ""))) if text else None

    def _lasting(self, start: Moment, column: str, length: timedelta) -> tuple[datetime, datetime]:
        with self._blaming(column):
            first = self._start(start, all_day=False)
        return first, wall_time(instant(first, self.zone) + length, self.zone)

    def _moments(self) -> tuple[Moment, Moment]:
        cells = self.row.cells
        start = end = Moment()
        for start_column, end_column in (("date", "end_date"), ("start", "end")):
            first, last = self._pair(start_column, end_column)
            start, end = self._joined(start, first, start_column), self._joined(end, last, end_column)
        if is_day_fraction(cells.get("start", "")) and re.fullmatch(r"1([.,]0+)?", cells.get("end", "")):
            end = end._replace(time=DAY)  # 24:00 in a spreadsheet's own terms
        return start, end

    def _pair(self, start: str, end: str) -> tuple[Moment, Moment]:
        """Two cells, or one that holds a range."""
        text, end_text = ("" if self._says_all_day(at) else self.row.cells.get(at, "") for at in (start, end))
        name = self.row.cells.get("name", "")
        with self._blaming(start):
            if text and not end_text and (both := parse_range(text, self.order, name, self.clocks)):
                return both
            first = parse_moment(text, self.order) if text else Moment()
        with self._blaming(end):
            last = parse_end(end_text, self.order) if end_text else Moment()
            if first.time is None or last.time is None or last.day or self.row.cells.get("end_date"):
                return first, last
            return settled(text, first, end_text, last, name, self.clocks)

    def _refuse_doubt(self, start: Moment, end: Moment) -> None:
        """Ends that have a second reading, which is as likely as the one that they spell."""
        typed, in_workbook = self.row.cells.get("end", ""), self.row.sheet.format == "workbook"
        if start.time is None and typed.isdigit() and not end.day:
            raise ValueError(f"this could be a time or a number of days; write the last day, or {typed}:00")
        if in_workbook and not self.is_leave and start.time is None and end.time is None and typed:
            raise ValueError(f"this could be as {typed} begins or ends; write {typed} 24:00 to include it")
        # A workbook's cell does not tell 5:00 from 05:00.
        is_timed = in_workbook and start.time and end.time and not end.day and ":" not in self.clocks
        if is_timed and start.time and end.time and HOUR <= end.time < start.time < NOON + HOUR:
            raise ValueError(
                f"this would end on the next day; for the afternoon write {end.time // HOUR + 12}:"
                f"{end.time % HOUR // timedelta(minutes=1):02}, or else give the end with its date"
            )

    def _joined(self, dated: Moment, timed: Moment, column: str) -> Moment:
        if timed.time is None and self.is_leave and not dated.time:  # programs write a date as its midnight
            dated = dated._replace(time=None)
        if dated.day and timed.day and dated.day != timed.day:
            raise CellError(column, f"this is not on the date beside it, {dated.day}; correct one of them")
        if timed.time is None:
            return dated._replace(day=dated.day or timed.day)
        if dated.time and dated.time != timed.time:
            raise CellError(column, "the date beside this has another time; correct one of them")
        return timed._replace(day=dated.day or timed.day)

    def _start(self, start: Moment, all_day: bool) -> datetime:
        if start.day is None:
            lacks = "a repeat needs its first day" if self.repeats else "this has no date"
            raise ValueError(f"{lacks}; write 2027-01-04 06:00, or give the date beside it")
        if start.time is None and not (self.is_leave or all_day or self._hides_midnight("start")):
            raise ValueError("this has no time; write one such as 06:00, or 00:00-24:00 for the whole day")
        first = start.wall(self.zone)
        if self.repeats and first.date() != start.day:
            raise ValueError(
                f"this is on another day, which would shift the repeat; write {first:%Y-%m-%d %H:%M}"
            )
        return first

    def _end(self, end: Moment, start: Moment, first: datetime, all_day: bool) -> datetime:
        if end.time is None:
            if self.is_leave or all_day:
                return Moment(end.day or first.date(), DAY).wall(self.zone)
            if not (end.day and self._hides_midnight("end")):
                raise ValueError("a job needs the time at which it ends, such as 14:00")
        if end.day:
            return end.wall(self.zone)
        return Moment(_day_of_end(start, end), end.time, start.offset).wall(self.zone)

    def _hides_midnight(self, column: str) -> bool:
        """A workbook's cell for midnight cannot be told from one for a date."""
        return self.row.sheet.format == "workbook" and bool(self.row.cells.get(column))

    def _says_all_day(self, column: str) -> bool:
        return fold(self.row.cells.get(column, "")) in ("all day", "all-day", "whole day")

    def _column(self, *names: str) -> str:
        return next((name for name in names if self.row.cells.get(name)), names[0])

    @contextmanager
    def _blaming(self, column: str) -> Iterator[None]:
        try:
            yield
        except ValueError as error:
            raise CellError(column, error) from error


def _day_of_end(start: Moment, end: Moment) -> date:
    """An end given as a time alone is the next such time after the start."""
    assert start.day is not None and end.time is not None
    return start.day + DAY * (((start.time or timedelta()) - end.time) // DAY + 1)


def _whole_days(start: Moment, end: Moment) -> tuple[Moment, Moment]:
    """Calendars write the end of a whole day as its date, or as 00:00 of the next."""
    if start.day and end.day and end.day > start.day and end.time == timedelta():
        return Moment(start.day), Moment(end.day - DAY)
    return Moment(start.day), Moment(end.day)
