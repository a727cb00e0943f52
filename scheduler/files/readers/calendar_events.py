"""One event of a calendar as rows: its rule stays a rule, and what departs from it stands apart."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo

from icalendar import Component

from scheduler import limits
from scheduler.domain import recurrence
from scheduler.domain.records import Timed
from scheduler.domain.time import DAY, instant, wall_time
from scheduler.files.readers.calendar_zones import Zones, standard_name
from scheduler.tables.sheet import OCCURRENCE_MARK

Cells = dict[str, str]
_NEEDED = ("DTSTART", "DTEND", "DURATION", "RRULE", "EXDATE", "RDATE", "RECURRENCE-ID")


class Time(NamedTuple):
    wall: datetime
    zone: tzinfo | None = None  # None: the workplace's
    all_day: bool = False

    def on_clock_of(self, other: "Time") -> datetime:
        if self.zone is None or other.zone is None:
            return self.wall
        return wall_time(instant(self.wall, self.zone), other.zone)


@dataclass(frozen=True)
class Event:
    """Its methods raise ValueError with the fix."""

    component: Component
    zones: Zones

    def text(self, name: str) -> str:
        return str(next(iter(self.all(name)), ""))

    def all(self, name: str) -> list[Any]:
        found = self.component.get(name, [])
        return found if isinstance(found, list) else [found]

    @property
    def is_cancelled(self) -> bool:
        return self.text("STATUS").upper() == "CANCELLED"

    def check(self) -> None:
        """The library notes a line that it cannot read, and carries on."""
        for name, complaint in self.component.errors:
            for needed in _NEEDED:
                if needed == name or (not name and needed in complaint):
                    raise ValueError(_broken(needed))
        for name in ("DTSTART", "DTEND", "DURATION", "RRULE", "RECURRENCE-ID"):
            if len(self.all(name)) > 1:
                raise ValueError(f"it has more than one {name}; make it separate events")
        if self.all("EXRULE") or any("RANGE" in line.params for line in self.all("RECURRENCE-ID")):
            raise ValueError("EXRULE and RANGE are not supported; make it separate events")
        if not self.all("DTSTART") and not self.is_cancelled:
            raise ValueError("it has no DTSTART; give it a start")

    def times(self, name: str) -> list[Time]:
        return [
            self._time(name, value.dt, line.params.get("TZID"))
            for line in self.all(name)
            for value in getattr(line, "dts", [line])
        ]

    def span(self, start: Time) -> Cells:
        """Of an occurrence at `start`, as long as the event."""
        [first] = self.times("DTSTART")
        length = self._end(first) - first.wall
        if start.all_day:  # DTEND is the day after the last
            last = start.wall + max(length, DAY) - DAY
            return {"start": str(start.wall.date()), "end": str(last.date()), "all_day": "yes"}
        end = self._end(first) if start == first else start.wall + length
        return {"start": _exact(start.wall, start.zone), "end": _exact(end, start.zone)}

    def _end(self, start: Time) -> datetime:
        if ends := self.times("DTEND"):
            end = ends[0].on_clock_of(start)
        elif self.all("DURATION"):
            end = _after(start, self.all("DURATION")[0].dt)
        else:
            end = start.wall
        if end < start.wall and (start.all_day or start.wall - end > timedelta(hours=1)):
            raise ValueError("it ends before it starts; correct its end")
        if end == start.wall and not (start.all_day or end.fold):
            raise ValueError("it has no length; give it an end after its start")
        return end

    def _time(self, name: str, value: object, zone_name: str | None) -> Time:
        if not isinstance(value, date):
            raise ValueError(f"its {name} is not a date or a time; make it separate, plain events")
        if not limits.FIRST_YEAR <= value.year <= limits.LAST_YEAR:
            raise ValueError(f"its {name} must be in a year from {limits.FIRST_YEAR} to {limits.LAST_YEAR}")
        if not isinstance(value, datetime):
            return Time(datetime.combine(value, time()), all_day=True)
        unnamed = ZoneInfo("UTC") if value.tzinfo else self.zones.default
        zone = self.zones.named(zone_name) if zone_name else unnamed
        return Time(value.replace(tzinfo=None), zone)


def rows_of(event: Event, moved: Sequence[Event]) -> Iterator[Cells]:
    """`moved` are the events that replace some of its occurrences."""
    id = event.text("UID")
    if event.is_cancelled:
        yield _cancelled_row(event, id)
        return
    [first] = event.times("DTSTART")
    skipped = event.times("EXDATE") + [time for other in moved for time in other.times("RECURRENCE-ID")]
    singles = {id: first}
    if event.all("RRULE"):
        cells = _series(event, first, skipped)
        yield cells | {"id": id}
        singles = {} if _starts_with(first, cells) else {occurrence_id(id, first): first}
    singles |= {occurrence_id(id, start): start for start in event.times("RDATE") if start != first}
    for single_id, start in singles.items():
        if not any(_is_same(start, other) for other in skipped):
            yield event.span(start) | {"id": single_id}


def moved_row(event: Event) -> Cells:
    id = occurrence_id(event.text("UID"), event.times("RECURRENCE-ID")[0])
    if event.is_cancelled:
        return _cancelled_row(event, id)
    return event.span(*event.times("DTSTART")) | {"id": id}


def _cancelled_row(event: Event, id: str) -> Cells:
    cells = {"id": id, "status": "cancelled"}
    try:
        first = event.times("DTSTART")[0]
        return cells | (_series(event, first, []) if event.all("RRULE") else event.span(first))
    except (ValueError, IndexError):
        return cells


def occurrence_id(id: str, start: Time) -> str:
    return id and f"{id}{OCCURRENCE_MARK}{start.wall:%Y%m%dT%H%M}".removesuffix("T0000")


def _series(event: Event, first: Time, skipped: list[Time]) -> Cells:
    rule = event.all("RRULE")[0].copy()
    if "FREQ" not in rule or not all(isinstance(until, date) for until in rule.get("UNTIL", ())):
        raise ValueError(_broken("RRULE"))
    cells = event.span(first)
    if first.all_day and (until := rule.pop("UNTIL", None)):
        cells["until"] = str(min(_day(event, until[0]), date(limits.LAST_YEAR, 12, 31)))
    cells["repeat"] = rule.to_ical().decode()
    if skipped and ("HOURLY" in cells["repeat"] or len(rule.get("BYHOUR", [])) > 1):
        raise ValueError("it repeats within a day and has exceptions; make it one event for each time of day")
    days = {
        _day(event, other.wall.replace(tzinfo=other.zone))
        if first.all_day
        else other.on_clock_of(first).date()
        for other in skipped
    }
    cells["except"] = ";".join(map(str, sorted(days)))
    if first.zone:
        cells["timezone"] = standard_name(first.zone, first.wall.year)
        cells["start"] = first.wall.isoformat(" ")
    return cells


def _day(event: Event, value: date) -> date:
    if not isinstance(value, datetime):
        return value
    in_utc = str(value.tzinfo) == "UTC" and value.year <= limits.LAST_YEAR
    return event.zones.day_of(value) if in_utc else value.date()


def _starts_with(first: Time, cells: Cells) -> bool:
    """DTSTART is an occurrence even where the rule does not match it."""
    zone = ZoneInfo(cells.get("timezone", "UTC"))
    rule = Timed(start=first.wall, end=first.wall + DAY, repeat=recurrence.normalise(cells["repeat"]))
    recurrence.check(rule, zone)
    begins = instant(first.wall, zone)
    return any(found.start == begins for found in recurrence.occurrences(rule, zone, begins, begins + DAY))


def _is_same(start: Time, other: Time) -> bool:
    if start.all_day or other.all_day:
        return start.wall.date() == other.wall.date()
    return start.wall == other.on_clock_of(start)


def _after(start: Time, length: object) -> datetime:
    """Days are days on the clock, and hours are hours that pass."""
    if not isinstance(length, timedelta) or abs(length.days) > 100_000:
        raise ValueError(_broken("DURATION"))
    zone = start.zone or UTC
    return wall_time(instant(start.wall + DAY * length.days, zone) + length % DAY, zone)


def _broken(name: str) -> str:
    return f"its {name} is broken; correct it in the calendar, and export that again"


def _exact(wall: datetime, zone: tzinfo | None) -> str:
    return wall.replace(tzinfo=zone).isoformat(" ")
