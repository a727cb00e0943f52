"""An iCalendar file as a table of jobs or leave."""

import re
import warnings
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from functools import cached_property, lru_cache
from pathlib import PurePath
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo

from icalendar import Calendar, Component, Timezone
from icalendar.timezone.windows_to_olson import WINDOWS_TO_OLSON

from scheduler import limits
from scheduler.cells.findings import Findings, shortened
from scheduler.cells.forms import known_zone
from scheduler.cells.sheet import Sheet
from scheduler.domain import recurrence
from scheduler.domain.records import OCCURRENCE_MARK, Timed
from scheduler.domain.time import DAY, SECOND, instant, wall_time
from scheduler.domain.workplace import occurrence_id

Cells = dict[str, str]
# `subject` is a job's name, or the employee of a leave.
_COLUMNS = (
    "id", "subject", "start", "end", "all_day", "repeat", "until", "except", "location", "timezone", "status",
    "calendar_uid", "recurrence_id", "elapsed_seconds",
)  # fmt: skip
_LEFT_OUT = "left out, since "
_DEFINING = ("SUMMARY", "LOCATION", "DTEND", "DURATION", "RRULE", "RDATE", "EXDATE")
_SINGLE = ("DTSTART", "DTEND", "DURATION", "RRULE", "RECURRENCE-ID")
_RAW_DURATION = "X-FAIRSHIFT-DURATION"  # a copy of DURATION as text, since the library reads PT24H as P1D


def _zones_of(calendar: Calendar) -> dict[str, tzinfo]:
    """The zones that it defines, by TZID. Under no name is that of the times that name none.

    The file's own definition holds, so its `EST` may have summer time. Only a place such as Europe/Berlin
    has the standard clocks whatever the file says, since calendars define just a few of its years.
    """
    zones: dict[str, tzinfo | None] = {"": _standard(str(calendar.get("X-WR-TIMEZONE", "")))}
    for definition in calendar.timezones:
        standard = _standard(name := str(definition.get("TZID")))
        zones[name] = standard if standard and "/" in name else _defined(definition) or standard
    return {name: zone for name, zone in zones.items() if zone}


def _defined(definition: Timezone) -> tzinfo | None:
    with suppress(ValueError, LookupError, AttributeError, TypeError):
        rules: list[Any] = [part["RRULE"] for part in definition.subcomponents if "RRULE" in part]
        if all(rule["FREQ"] == ["YEARLY"] for rule in rules):  # any other could take for ever to follow
            zone: tzinfo = definition.to_tz(lookup_tzid=False)
            zone.utcoffset(datetime(limits.LAST_YEAR + 2, 1, 1))  # a broken rule fails only when followed
            return zone
    return None


def _standard(name: str) -> ZoneInfo | None:
    """Also under its Windows name, or behind a maker's prefix such as /mozilla.org/20070129_1/."""
    parts = WINDOWS_TO_OLSON.get(name.strip(), name).split("/")
    names = ("/".join(parts[at:]) for at in range(len(parts) if name.startswith("/") else 1))
    return next((ZoneInfo(known) for known in map(known_zone, names) if known), None)


@lru_cache
def _standard_name(zone: tzinfo, own_name: str, year: int) -> str:
    """A rule is kept with its zone's name.

    A calendar's own zone gets that of one with the same clocks for two years; failing that, its namesake's.
    """
    if isinstance(zone, ZoneInfo):
        return zone.key
    noons = [datetime(year, 1, 1, 12) + DAY * day for day in range(731)]
    offsets = {noon: zone.utcoffset(noon) for noon in noons}
    for other in filter(None, map(_standard, [own_name, *WINDOWS_TO_OLSON])):
        if all(other.utcoffset(noon) == offset for noon, offset in offsets.items()):
            return other.key
    if namesake := _standard(own_name):
        return namesake.key
    raise ValueError("it repeats in a time zone that is like no known one; use a name such as Europe/Berlin")


class NoLength(ValueError):
    """An event that is only a point in time, such as a reminder."""


class Time(NamedTuple):
    """A start or an end as the calendar gives it."""

    wall: datetime
    zone: tzinfo | None = None  # None: the workplace's
    all_day: bool = False

    def on_clock_of(self, other: "Time") -> datetime:
        """This moment as a wall time in the other's zone."""
        if self.zone is None or other.zone is None:
            return self.wall
        return wall_time(instant(self.wall, self.zone), other.zone)


@dataclass(frozen=True)
class Event:
    """Its methods raise ValueError with the fix."""

    file: str
    component: Component
    zones: dict[str, tzinfo]

    def __str__(self) -> str:
        return f"{self.file}, {self.label}"

    @property
    def label(self) -> str:
        """What the user would call it."""
        summary, id = shortened(self.text("SUMMARY").strip()), self.text("UID")
        return f"event '{summary}'" + (f" ({shortened(id)})" if id else "")

    @cached_property
    def first(self) -> Time:
        """Its own start."""
        if not (starts := self.times("DTSTART")):
            raise ValueError("it has no DTSTART; give it a start")
        return starts[0]

    def text(self, name: str) -> str:
        """The first value of that property, or nothing."""
        return str(next(iter(self.all(name)), ""))

    def all(self, name: str) -> list[Any]:
        """Every line of that property."""
        found = self.component.get(name, [])
        return found if isinstance(found, list) else [found]

    @property
    def is_cancelled(self) -> bool:
        """By its status, or by the word that Outlook puts before its title."""
        titled = re.match(r"\s*cancell?ed\s*:", self.text("SUMMARY"), re.IGNORECASE)
        return self.text("STATUS").upper() == "CANCELLED" or bool(titled)

    def check(self) -> None:
        """The library notes a line that it cannot read, and carries on."""
        for name, complaint in self.component.errors:
            for needed in (*_SINGLE, "EXDATE", "RDATE"):
                if needed == name or (not name and needed in complaint):
                    raise ValueError(_broken(needed))
        for name in _SINGLE:
            if len(self.all(name)) > 1:
                raise ValueError(f"it has more than one {name}; make it separate events")
        if self.all("EXRULE") or any("RANGE" in line.params for line in self.all("RECURRENCE-ID")):
            raise ValueError("EXRULE and RANGE are not supported; make it separate events")
        self.times("RECURRENCE-ID")  # by which its versions are told apart, before anything else is read

    def times(self, name: str) -> list[Time]:
        """Every date or time of that property."""
        return [
            self._time(name, value.dt, line.params.get("TZID"))
            for line in self.all(name)
            for value in getattr(line, "dts", [line])
        ]

    def span(self, start: Time, by_the_clock: bool = False) -> Cells:
        """Of an occurrence at `start`, as long as the event.

        The hours of a DURATION are hours that pass, unless `by_the_clock`.
        """
        end, passing = start.wall, None
        if ends := self.times("DTEND"):
            end = ends[0].on_clock_of(self.first)
            end = end if start == self.first else start.wall + (end - self.first.wall)
        elif self.all("DURATION"):
            days, rest = self._duration()
            zone = UTC if by_the_clock else start.zone or UTC
            end = wall_time(instant(start.wall + days, zone) + rest, zone)
            passing = None if by_the_clock or start.zone else rest
        if end < start.wall and (start.all_day or start.wall - end > timedelta(hours=1)):
            raise ValueError("it ends before it starts; correct its end")
        if start.all_day:  # DTEND is the day after the last
            last = max(start.wall, end - DAY)
            return {"start": str(start.wall.date()), "end": str(last.date()), "all_day": "yes"}
        if end == start.wall and not end.fold:
            raise NoLength("it has no length; give it an end after its start")
        cells = {"start": _exact(start.wall, start.zone), "end": _exact(end, start.zone)}
        if passing:  # only the importer knows the workplace's clocks
            cells["elapsed_seconds"] = str(passing // SECOND)
        return cells

    def series(self, skipped: Sequence[Time] = ()) -> Cells:
        """The cells of its rule, without the occurrences that start at these times."""
        first, rule = self.first, self.all("RRULE")[0].copy()
        if "FREQ" not in rule or not all(isinstance(until, date) for until in rule.get("UNTIL", ())):
            raise ValueError(_broken("RRULE"))
        cells = self.span(first, by_the_clock=True)
        if first.all_day and (until := rule.pop("UNTIL", None)):
            cells["until"] = str(min(self._day(until[0]), date(limits.LAST_YEAR, 12, 31)))
        cells["repeat"] = rule.to_ical().decode()
        if skipped and ("HOURLY" in cells["repeat"] or len(rule.get("BYHOUR", [])) > 1):
            raise ValueError(
                "it repeats within a day and has exceptions; make it one event for each time of day"
            )
        cells["except"] = ";".join(sorted({str(self.start_meant(other).date()) for other in skipped}))
        if first.zone:
            own_name = self.all("DTSTART")[0].params.get("TZID", "")
            cells["timezone"] = _standard_name(first.zone, own_name, first.wall.year)
            cells["start"] = first.wall.isoformat(" ")
        return cells

    def start_meant(self, other: Time) -> datetime:
        """The start of its occurrence that an EXDATE or a RECURRENCE-ID means."""
        if self.first.all_day:
            return datetime.combine(self._day(other.wall.replace(tzinfo=other.zone)), time())
        return other.on_clock_of(self.first)

    def _day(self, value: date) -> date:
        """For an all-day event. A time in UTC means the day that it begins or ends, in any of the zones."""
        if not isinstance(value, datetime):
            return value
        if str(value.tzinfo) != "UTC" or value.year > limits.LAST_YEAR:
            return value.date()
        for local in map(value.astimezone, [*self.zones.values(), UTC]):
            if local.time() in (time(), time(23, 59, 59)):
                return local.date()
        return (value + timedelta(hours=-12 if value.second == 59 else 12)).date()

    def _duration(self) -> tuple[timedelta, timedelta]:
        """The days of its DURATION, which are days on the clock, and the rest, which is time that passes."""
        length = self.all("DURATION")[0].dt
        if not isinstance(length, timedelta) or abs(length.days) > 100_000:
            raise ValueError(_broken("DURATION"))
        parts = re.findall("([0-9]{1,7})([WD])", self.text(_RAW_DURATION).upper())
        days = DAY * sum(int(amount) * (7 if unit == "W" else 1) for amount, unit in parts)
        return days, length - days

    def _time(self, name: str, value: object, zone_name: str | None) -> Time:
        if not isinstance(value, date):
            raise ValueError(f"its {name} is not a date or a time; make it separate, plain events")
        if not limits.FIRST_YEAR <= value.year <= limits.LAST_YEAR:
            raise ValueError(f"its {name} must be in a year from {limits.FIRST_YEAR} to {limits.LAST_YEAR}")
        if not isinstance(value, datetime):
            return Time(datetime.combine(value, time()), all_day=True)
        zone = ZoneInfo("UTC") if value.tzinfo else self.zones.get("")
        if zone_name and not (zone := self.zones.get(zone_name) or _standard(zone_name)):
            raise ValueError(f"the time zone '{zone_name}' is not known; use a name such as Europe/Berlin")
        return Time(value.replace(tzinfo=None), zone)


def _rows_of(event: Event, id: str, moved: Sequence[Event], findings: Findings) -> Iterator[Cells]:
    """The rows of an event that is no occurrence of another. `moved` replace some of its occurrences."""
    if event.is_cancelled:
        yield _cancelled(event) | {"id": id}
        return
    first, repeats = event.first, bool(event.all("RRULE"))
    skipped = event.times("EXDATE") + [time for other in moved for time in other.times("RECURRENCE-ID")]
    singles = [first, *event.times("RDATE")]
    if repeats and recurrence.ends_before_it_starts(*(rule := _rule(event))):
        findings.note(event, "its repeat ends before it starts, so it was read once")
        repeats = False
    if repeats:
        # A first occurrence that a change of the clocks makes unlike the others stands apart.
        odd = [first] * (event.span(first)["end"] != event.span(first, by_the_clock=True)["end"])
        yield event.series(skipped + odd) | {"id": id}
        recurrence.check(*rule)
        singles = odd + [start for start in singles if not _gives(*rule, start.on_clock_of(first))]
    seen = {start.on_clock_of(first) for start in skipped if start.all_day == first.all_day}
    days = {start.wall.date() for start in skipped if start.all_day != first.all_day}
    for start in singles:
        if start.on_clock_of(first) not in seen and start.wall.date() not in days:
            seen.add(start.on_clock_of(first))
            own = id if start == first and not repeats else occurrence_id(id, start.wall)
            yield event.span(start) | {"id": own}


def _moved_row(event: Event, series: Event | None) -> Cells:
    """The row of an event that replaces one occurrence. `series` is None if the file does not hold it."""
    replaced = event.times("RECURRENCE-ID")[0]
    return (_cancelled(event) if event.is_cancelled else event.span(event.first)) | {
        "id": occurrence_id(event.text("UID"), replaced.wall),
        "recurrence_id": str(series.start_meant(replaced)) if series else _exact(*replaced[:2]),
        "location": event.text("LOCATION") or (series or event).text("LOCATION"),
    }


def _cancelled(event: Event) -> Cells:
    """With its times if they can be read, since a row without a UID is known by them."""
    with suppress(ValueError):
        return (event.series() if event.all("RRULE") else event.span(event.first)) | {"status": "cancelled"}
    return {"status": "cancelled"}


def _rule(event: Event) -> tuple[Timed, tzinfo]:
    cells, start = event.series(), event.first.wall
    until = date.fromisoformat(cells["until"]) if "until" in cells else None
    rule = Timed(start=start, end=start + DAY, repeat=recurrence.normalise(cells["repeat"]), until=until)
    return rule, ZoneInfo(cells.get("timezone", "UTC"))


def _gives(rule: Timed, zone: tzinfo, start: datetime) -> bool:
    """DTSTART and each RDATE are occurrences even where the rule does not match them."""
    begins = instant(start, zone)
    return any(found.start == begins for found in recurrence.occurrences(rule, zone, begins, begins + DAY))


def _broken(name: str) -> str:
    return f"its {name} is broken; correct it in the calendar, and export that again"


def _exact(wall: datetime, zone: tzinfo | None) -> str:
    return wall.replace(tzinfo=zone).isoformat(" ")


def read_calendar(file: str, text: str, findings: Findings) -> Sheet:
    """An event that cannot be read is a problem in `findings`; a file that cannot raises ValueError."""
    rows: list[list[str]] = [list(_COLUMNS)]
    labels, people, notes = ["its start"], [[""]], [""]
    calendars, before = _parsed(text), len(findings.notes)
    for calendar in calendars:
        cancels = str(calendar.get("METHOD", "")).upper() == "CANCEL"
        owners = [str(calendar.get("X-WR-CALNAME", "")), PurePath(file).stem]
        for event, cells in _rows(file, calendar, findings):
            cells = {"location": event.text("LOCATION"), "calendar_uid": cells["id"]} | cells
            cells["subject"] = event.text("SUMMARY")
            if cancels:
                cells["status"] = "cancelled"
            rows.append([cells.get(column, "") for column in _COLUMNS])
            labels.append(event.label)
            attendees = [str(attendee.params.get("CN", "")) for attendee in event.all("ATTENDEE")]
            people.append([cells["subject"], *(attendees if len(attendees) == 1 else ()), *owners])
            categories = (line.to_ical().decode() for line in event.all("CATEGORIES"))
            notes.append(" ".join([event.text("DESCRIPTION"), *categories]).strip())
    if not rows[1:]:  # what was left out is all that there is
        findings.problems += dict.fromkeys(note.replace(_LEFT_OUT, "") for note in findings.notes[before:])
        del findings.notes[before:]
    names = (str(one.get(name, "")) for one in calendars for name in ("X-WR-CALNAME", "X-WR-CALDESC"))
    title = " ".join(names).strip()
    own = any("//Fairshift//" in str(one.get("PRODID")) for one in calendars)
    return Sheet(file, rows, "calendar", labels=labels, people=people, exported=own, title=title, notes=notes)


def _parsed(text: str) -> list[Calendar]:
    unfolded = re.sub(r"(?:\r\n|\r|\n)[ \t]", "", text.strip())
    text = "\r\n".join(line.rstrip() for line in re.split(r"[\r\n]+", unfolded))
    if not text.upper().endswith("END:VCALENDAR"):
        raise ValueError("this calendar is cut off before END:VCALENDAR; export it again")
    text = re.sub(r"(?im)^DURATION(?:;[^:\r]*)?:([-+0-9A-Z]*)(?=\r)", rf"\g<0>\r\n{_RAW_DURATION}:\1", text)
    try:
        with warnings.catch_warnings(action="ignore"):
            calendars = Calendar.from_ical(text.encode(), multiple=True)
    except Exception as error:  # the library meets damage with errors of many kinds
        raise ValueError(f"this calendar is damaged ({shortened(str(error))}); export it again") from None
    events = sum(len(calendar.walk("VEVENT")) for calendar in calendars)
    if not calendars or events != len(re.findall(r"(?im)^BEGIN:VEVENT\s*$", text)):
        raise ValueError("this calendar is damaged: a BEGIN has no END; export it again")
    return calendars


def _rows(file: str, calendar: Calendar, findings: Findings) -> Iterator[tuple[Event, Cells]]:
    """Each row, with the event that gives it its title."""
    zones = _zones_of(calendar)
    by_uid: dict[object, list[Event]] = defaultdict(list)
    for position, component in enumerate(calendar.walk("VEVENT")):
        with _refusing(event := Event(file, component, zones), findings):
            event.check()
            by_uid[event.text("UID") or position].append(event)
    for events in map(_latest, by_uid.values()):
        moved = [event for event in events if event.all("RECURRENCE-ID")]
        main = _distinct([event for event in events if not event.all("RECURRENCE-ID")])
        series = main[0] if main else None
        if main[1:]:
            findings.note(series, f"{len(main)} events share this UID; each was read")
        for number, event in enumerate(main, 1):
            id = event.text("UID") + f"{OCCURRENCE_MARK}{number}" * (number > 1)
            with _refusing(event, findings):
                for cells in _rows_of(event, id, moved if event is series else (), findings):
                    yield event, cells
        for event in moved if not (series and series.is_cancelled) else ():
            with _refusing(event, findings):
                titled = event if event.text("SUMMARY").strip() else series or event
                yield titled, _moved_row(event, series)


def _distinct(events: list[Event]) -> list[Event]:
    """Events of one UID and SEQUENCE: each once, and in an order that does not depend on the file's."""

    def when(event: Event) -> str:
        return "".join(line.to_ical().decode() for line in event.all("DTSTART"))

    def content(event: Event) -> tuple[object, ...]:
        lines = (line.to_ical() for name in _DEFINING for line in event.all(name))
        return not event.all("RRULE"), when(event), *lines

    if not events[1:]:
        return events
    cancelled = {when(event): event for event in events if event.is_cancelled}
    if "" in cancelled:
        return [cancelled[""]]
    kept = {content(one): one for one in (cancelled.get(when(event), event) for event in events)}
    return [kept[key] for key in sorted(kept)]


def _latest(events: list[Event]) -> list[Event]:
    """Of several versions of an event or of one occurrence, those with the highest SEQUENCE."""

    def version(event: Event) -> tuple[str, int]:
        sequence = event.text("SEQUENCE")
        return str(event.times("RECURRENCE-ID")), int(sequence) if sequence.isdecimal() else 0

    newest = dict(sorted(map(version, events)))
    return [event for event in events if version(event) in newest.items()]


@contextmanager
def _refusing(event: Event, findings: Findings) -> Iterator[None]:
    try:
        yield
    except NoLength as error:
        findings.notes.append(f"{event}: {_LEFT_OUT}{error}.")
    except ValueError as error:
        findings.refuse(event, error)
