"""Occurrences that a calendar has moved, cancelled or added, and that stand apart from their series."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime, tzinfo
from typing import TypeVar
from zoneinfo import ZoneInfo

from scheduler.domain.records import OCCURRENCE_MARK, Timed
from scheduler.domain.text import fold
from scheduler.domain.time import wall_time
from scheduler.domain.workplace import occurrence_of
from scheduler.editing.entries import Entry

T = TypeVar("T", bound=Timed)


class Events:
    """The events of one calendar, which says all about each series that it holds."""

    def __init__(self, entries: Iterable[Entry], id_field: str) -> None:
        events = [
            (fold(entry.values[id_field]), entry)
            for entry in entries
            if entry.row.sheet.format == "calendar" and entry.values.get(id_field)
        ]
        self.ids = {id for id, _ in events}
        self._whole = {id for id, entry in events if not entry.row.cells.get("recurrence_id")}

    def no_longer_has(self, id: str) -> bool:
        """Whether this is an occurrence of one of its series that does not stand apart any more."""
        return fold(id) not in self.ids and fold(id).rpartition(OCCURRENCE_MARK)[0] in self._whole


def series_id(entry: Entry, id: str) -> str:
    """The id of the series that a calendar's row stands apart from, or nothing."""
    found = occurrence_of(id) if entry.row.sheet.format == "calendar" else None
    return found[0] if found else ""


def replaced_start(series: Timed, entry: Entry, zone: tzinfo) -> datetime | None:
    """The start, on the series' own clock, of the occurrence that the row replaces, if it replaces one."""
    if entry.row.sheet.format != "calendar" or not (text := entry.row.cells.get("recurrence_id")):
        return None
    start = datetime.fromisoformat(text)
    return wall_time(start, ZoneInfo(series.timezone) if series.timezone else zone) if start.tzinfo else start


def without(series: T, entry: Entry, zone: tzinfo) -> T:
    """The series without the occurrence that the row replaces."""
    if (start := replaced_start(series, entry, zone)) is None:
        return series
    return replace(series, except_days=tuple(sorted({*series.except_days, start.date()})))
