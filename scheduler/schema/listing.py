"""Records as cells that import again unchanged, as JSON, and in a few words."""

from dataclasses import replace
from datetime import date, datetime, time, tzinfo
from decimal import Decimal
from itertools import pairwise
from typing import Any, TypeVar
from zoneinfo import ZoneInfo

from scheduler.cells.forms import DatedCells, break_value, changes_text, lengths_text
from scheduler.cells.rule_cells import days_text, selection_text
from scheduler.domain.records import (
    Amendable,
    Availability,
    Conflict,
    Cycle,
    Days,
    Employee,
    Job,
    Leave,
    Pin,
    Premium,
    PublicHoliday,
    Rating,
    Record,
    Rule,
    Selection,
    Setting,
    Timed,
)
from scheduler.domain.text import json_number
from scheduler.domain.time import DAY, WEEKDAYS, skipped_by
from scheduler.schema.columns import Kind

A = TypeVar("A", bound=Amendable)


def today(zone: tzinfo) -> date:
    """The workplace's date."""
    return datetime.now(zone).date()


def record_on(record: A, day: date) -> A:
    """The record with the values that hold on that day, and without its amendments."""
    return replace(record.on(day), amendments=()) if record.amendments else record


def current(record: A, zone: tzinfo) -> A:
    """With the values that hold today."""
    return record_on(record, today(zone))


def cells_of(kind: Kind[Any], record: Record, zone: tzinfo) -> dict[str, str]:
    """A row as text, by column. An amended row shows today's values, and the others in `changes`."""
    return {name: _text(value) for name, value in _values(kind, record, zone).items()}


def json_of(kind: Kind[Any], record: Record, zone: tzinfo) -> dict[str, object]:
    """A row as JSON, by column. Each of its `changes` is an object with `from` or `before`, and values."""
    row = {name: _json(value) for name, value in _values(kind, record, zone).items()}
    if isinstance(record, Amendable) and "changes" in row:
        row["changes"] = [
            {change.side: str(change.day)} | {name: json_of(kind, state, zone)[name] for name in change.cells}
            for change, state in _changes(kind, record, zone)
        ]
    return row


def describe(record: Record, zone: tzinfo) -> str:
    """A row in a few words, to name it in a message."""
    match record:
        case Setting():
            return record.key
        case Rule():
            return f"{record.id} ({record.rule})"
        case Premium():
            return f"{record.id} ({record.rate})"
        case PublicHoliday():
            return f"{record.day} {record.name}".strip() + " (an ordinary day)" * record.ordinary
        case Availability():
            about = ", ".join(filter(None, [record.job, when(record, zone), record.repeat]))
            return f"{record.employee}, {about}: {record.available}"
        case Employee():
            return record.name
        case Job():
            name = record.name if record.name == record.id else f"{record.name} ({record.id})"
            return f"{name}, {when(current(record, zone), zone)}"
        case Leave():
            status = "" if record.status == "approved" else f" ({record.status})"
            return f"{record.employee}, {when(record, zone)}{status}"
        case Conflict():
            return f"{record.job} and {record.other_job}"
    assert isinstance(record, Rating | Pin)
    day = "" if record.day is None else f" on {_text(_day(record.day))}"
    return f"{record.employee}, {record.job}{day}"


def when(record: Timed, zone: tzinfo) -> str:
    """'2027-01-04 06:00-14:00', or '2027-04-01 to 2027-04-03'."""
    start, end = _span(record, zone)
    if start == end:
        return _text(start)
    if isinstance(end, datetime) and record.end - record.start < DAY:
        return f"{_text(start)}-{end:%H:%M}"
    return f"{_text(start)} to {_text(end)}"


def _values(kind: Kind[Any], record: Record, zone: tzinfo) -> dict[str, object]:
    if isinstance(record, Amendable) and record.amendments:
        changes = changes_text(change for change, _ in _changes(kind, record, zone))
        return _values(kind, current(record, zone), zone) | {"changes": changes}
    values: dict[str, Any] = {column.name: getattr(record, column.field) for column in kind.listed}
    if isinstance(record, Timed):
        values["start"], values["end"] = _span(record, zone)
    if isinstance(record, Job):
        values["length"] = lengths_text(record.shortest, record.longest)
        values["break"] = break_value(record.break_minutes, record.break_after)
        values["people_on"] = dict(record.people_on)
        values["except"] += ("holidays",) * record.except_holidays
    if isinstance(record, Employee) and record.contract_per == "month":
        values["contract_hours"] = f"{_text(record.contract_hours)} per month"
    if isinstance(record, Rule):
        values["strength"] = "should" if record.strength == 1 else record.strength
    if "day" in values:
        values["day"] = _day(values["day"])
    return values


def _changes(kind: Kind[Any], record: A, zone: tzinfo) -> list[tuple[DatedCells, A]]:
    """Each amendment as cells, with the version that has them: the earlier one, if it has come about."""
    changes = []
    for (_, earlier), (day, later) in pairwise(record.versions()):
        is_past = day <= today(zone)
        shown, other = (earlier, later) if is_past else (later, earlier)
        ours, theirs = cells_of(kind, shown, zone), cells_of(kind, other, zone)
        cells = {name: text for name, text in ours.items() if text != theirs[name]}
        if isinstance(shown, Job) and not cells.keys().isdisjoint(("start", "end")):
            start_day, start_time = ours["start"].split(" ")
            cells["start"] = start_time if theirs["start"].startswith(start_day) else ours["start"]
            cells["end"] = ours["end"].split(" ")[1] if shown.end - shown.start < DAY else ours["end"]
        changes.append((DatedCells("before" if is_past else "from", day, cells), shown))
    return changes


def _span(record: Timed, zone: tzinfo) -> tuple[date, date]:
    """Whole days of leave or availability are their first and last date; the rest are times in their zone."""
    if isinstance(record, Leave | Availability) and record.start.time() == record.end.time() == time():
        return record.start.date(), record.end.date() - DAY
    zone = ZoneInfo(record.timezone) if record.timezone else zone
    return record.start.replace(tzinfo=zone), record.end.replace(tzinfo=zone)


def _day(day: date | int | Cycle | None) -> date | str | Cycle | None:
    return WEEKDAYS[day][:3] if isinstance(day, int) else day


def _text(value: object) -> str:
    match value:
        case None:
            return ""
        case bool():
            return "yes" if value else ""
        case Selection():
            return selection_text(value)
        case Days():
            return days_text(value)
        case Decimal():
            return f"{value.normalize():f}"
        case datetime():
            return _time_text(value)
        case tuple():
            return ";".join(map(_text, value))
        case dict():
            return ";".join(f"{day}={people}" for day, people in value.items())
    return str(value)


def _time_text(moment: datetime) -> str:
    """With its offset only where the wall time alone would be read as another, or refused."""
    wall = moment.replace(tzinfo=None)
    assert moment.tzinfo is not None
    unclear = moment.fold or skipped_by(wall, moment.tzinfo)
    return (moment if unclear else wall).isoformat(" ", "seconds" if moment.second else "minutes")


def _json(value: object) -> object:
    match value:
        case Selection() | Days() | Cycle():
            return _text(value) or None
        case Decimal():
            return json_number(value)
        case date():
            return value.isoformat()
        case tuple():
            return [_json(item) for item in value]
        case dict():
            return {day.isoformat(): people for day, people in value.items()}
    return None if value == "" else value
