"""Warnings for a span that is valid as it was read, but may well not be the one meant."""

import re
from datetime import datetime, time

from scheduler.cells.moments import HALF_DAY, TWELVE_HOUR
from scheduler.cells.sheet import Row
from scheduler.domain.text import fold
from scheduler.domain.time import DAY


def doubt_about(row: Row, start: datetime, end: datetime, is_leave: bool) -> str:
    """The warning, or nothing."""
    if row.sheet.format == "calendar":
        return ""
    if end.time() == time():
        return _about_last_day(row, start, end, is_leave)
    return _about_half_day(row, start, end)


def _about_half_day(row: Row, start: datetime, end: datetime) -> str:
    typed = fold(row.cells.get("end") or row.cells.get("start", ""))
    if HALF_DAY.search(typed):
        return ""
    hour = TWELVE_HOUR.search(typed)
    if hour and not row.cells.get("end") and int(hour[1]) + 12 == end.hour:
        return f"this is read as {start:%H:%M}-{end:%H:%M}; if that is wrong, write it with am and pm"
    # A workbook's cell does not tell 5:00 from 05:00.
    in_doubt = end.hour < start.hour if row.sheet.format == "workbook" else hour is not None
    if in_doubt and 0 < end.hour <= start.hour <= 12 and DAY / 2 < end - start <= DAY:
        return f"this ends at {end:%H:%M} on the next day; for the afternoon write {end.hour + 12}:{end:%M}"
    return ""


def _about_last_day(row: Row, start: datetime, end: datetime, is_leave: bool) -> str:
    """Workbooks write midnight like a date, and databases write a date like midnight."""
    typed, last, whole_days = row.cells.get("end", ""), end.date() - DAY, start.time() == time()
    bare_date = row.sheet.format == "workbook" and re.fullmatch("[0-9-]{10}", typed)
    if bare_date and is_leave and not whole_days:
        return f"this includes all of {last}; to end as that day begins, write 24:00"
    if bare_date and not is_leave and whole_days:
        return f"this ends as {end.date()} begins; to include that day, write {end.date()} 24:00"
    if is_leave and whole_days and re.search("[0-9][ T]00:00:00$", typed):
        return f"this ends as {end.date()} begins; to include that day, write the date alone"
    return ""
