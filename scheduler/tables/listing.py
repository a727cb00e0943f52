"""Records as cells that import again unchanged, as JSON, and in a few words."""

from datetime import date, datetime, time, tzinfo
from decimal import Decimal
from typing import Any
from zoneinfo import ZoneInfo

from scheduler.domain.records import Conflict, Employee, Job, Leave, Pin, Rating, Record, Timed
from scheduler.domain.text import json_number
from scheduler.domain.time import DAY, WEEKDAYS, skipped_by
from scheduler.tables.columns import Kind


def cells_of(kind: Kind[Any], record: Record, zone: tzinfo) -> dict[str, str]:
    return {name: _text(value) for name, value in _values(kind, record, zone).items()}


def json_of(kind: Kind[Any], record: Record, zone: tzinfo) -> dict[str, object]:
    return {name: _json(value) for name, value in _values(kind, record, zone).items()}


def describe(record: Record, zone: tzinfo) -> str:
    match record:
        case Employee():
            return record.name
        case Job():
            name = record.name if record.name == record.id else f"{record.name} ({record.id})"
            return f"{name}, {when(record, zone)}"
        case Leave():
            return f"{record.employee}, {when(record, zone)}"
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
    values: dict[str, Any] = {column.name: getattr(record, column.field) for column in kind.listed}
    if isinstance(record, Timed):
        values["start"], values["end"] = _span(record, zone)
    if isinstance(record, Job):
        values["people_on"] = dict(record.people_on)
    if "day" in values:
        values["day"] = _day(values["day"])
    return values


def _span(record: Timed, zone: tzinfo) -> tuple[date, date]:
    """Whole days of leave are their first and last date; the rest are times in their zone."""
    if isinstance(record, Leave) and record.start.time() == record.end.time() == time():
        return record.start.date(), record.end.date() - DAY
    zone = ZoneInfo(record.timezone) if record.timezone else zone
    return record.start.replace(tzinfo=zone), record.end.replace(tzinfo=zone)


def _day(day: date | int | None) -> date | str | None:
    return WEEKDAYS[day][:3] if isinstance(day, int) else day


def _text(value: object) -> str:
    match value:
        case None:
            return ""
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
        case Decimal():
            return json_number(value)
        case date():
            return value.isoformat()
        case tuple():
            return [_json(item) for item in value]
        case dict():
            return {day.isoformat(): people for day, people in value.items()}
    return None if value == "" else value
