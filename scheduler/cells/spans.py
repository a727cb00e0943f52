"""The start and end of a job or a leave, from whichever cells of a row hold them."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date, datetime, timedelta, tzinfo

from scheduler import limits
from scheduler.cells.dates import DateOrder
from scheduler.cells.forms import parse_flag
from scheduler.cells.hours import HOUR, NOON, Clocks, is_day_fraction, parse_length
from scheduler.cells.moments import Moment, parse_end, parse_moment, parse_range, settled
from scheduler.cells.sheet import CellError, Row
from scheduler.domain.text import fold
from scheduler.domain.time import DAY, instant, wall_time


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
