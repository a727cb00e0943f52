"""An iCalendar file as a table of jobs or leave."""

import re
import warnings
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta, tzinfo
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


class Zones:
    """The zones of one calendar: those that it defines, and the standard ones."""

    def __init__(self, definitions: Iterable[Timezone], default: str) -> None:
        self._definitions = {str(definition.get("TZID")): definition for definition in definitions}
        self._found: dict[str, tzinfo] = {}
        self._alike: dict[tuple[str, int], str] = {}
        self.default = _standard(default)  # for times that name none

    def named(self, name: str) -> tzinfo:
        """The zone of a TZID. Raises ValueError with the fix.

        The file's own definition holds, so its `EST` may have summer time. Only a place such as Europe/Berlin
        has the standard clocks whatever the file says, since calendars define just a few of its years.
        """
        if name not in self._found:
            standard = _standard(name)
            zone = standard if standard and "/" in name else self._defined(name) or standard
            if zone is None:
                raise ValueError(f"the time zone '{name}' is not known; use a name such as Europe/Berlin")
            self._found[name] = zone
        return self._found[name]

    def standard_name(self, zone: tzinfo, year: int) -> str:
        """A rule is kept with its zone's name. A calendar's own zone gets one with the same clocks."""
        if isinstance(zone, ZoneInfo):
            return zone.key
        name = next(name for name, found in self._found.items() if found is zone)
        if (name, year) not in self._alike:
            self._alike[name, year] = _alike(zone, year, _standard(name))
        return self._alike[name, year]

    def day_of(self, moment: datetime) -> date:
        """The day that a UTC time means in an all-day event: in a zone where it begins or ends one."""
        for zone in self._all():
            if moment.astimezone(zone).time() in (time(), time(23, 59, 59)):
                return moment.astimezone(zone).date()
        return (moment + timedelta(hours=-12 if moment.second == 59 else 12)).date()

    def _all(self) -> Iterator[tzinfo]:
        yield from filter(None, [self.default])
        for name in self._definitions:
            with suppress(ValueError):
                yield self.named(name)
        yield UTC

    def _defined(self, name: str) -> tzinfo | None:
        with suppress(ValueError, LookupError, AttributeError, TypeError):
            definition = self._definitions[name]
            rules: list[Any] = [part["RRULE"] for part in definition.subcomponents if "RRULE" in part]
            if all(rule["FREQ"] == ["YEARLY"] for rule in rules):  # any other could take for ever to follow
                zone: tzinfo = definition.to_tz(lookup_tzid=False)
                zone.utcoffset(datetime(limits.LAST_YEAR + 2, 1, 1))  # a broken rule fails only when followed
                return zone
        return None


def _alike(zone: tzinfo, year: int, namesake: ZoneInfo | None) -> str:
    """The name of a standard zone with the same clocks for two years; failing that, the namesake's."""
    noons = [datetime(year, 1, 1, 12) + timedelta(days=day) for day in range(731)]
    offsets = [noon.replace(tzinfo=zone).utcoffset() for noon in noons]
    for name in filter(
        None, [namesake.key if namesake else None, *map(known_zone, WINDOWS_TO_OLSON.values())]
    ):
        if all(ZoneInfo(name).utcoffset(noon) == offset for noon, offset in zip(noons, offsets, strict=True)):
            return name
    if namesake:
        return namesake.key
    raise ValueError("it repeats in a time zone that is like no known one; use a name such as Europe/Berlin")


def _standard(name: str) -> ZoneInfo | None:
    """Also under its Windows name, or behind a maker's prefix such as /mozilla.org/20070129_1/."""
    parts = WINDOWS_TO_OLSON.get(name.strip(), name).split("/")
    names = ("/".join(parts[at:]) for at in range(len(parts) if name.startswith("/") else 1))
    return next((ZoneInfo(known) for known in map(known_zone, names) if known), None)


Cells = dict[str, str]
_NEEDED = ("DTSTART", "DTEND", "DURATION", "RRULE", "EXDATE", "RDATE", "RECURRENCE-ID")
RAW_DURATION = "X-FAIRSHIFT-DURATION"  # a copy of DURATION as text, since the library reads PT24H as P1D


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

    component: Component
    zones: Zones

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
        [first] = self.times("DTSTART")
        length = self._end(first) - first.wall
        has_duration = not self.all("DTEND") and bool(self.all("DURATION"))
        if has_duration:
            length = sum(self._duration(), timedelta())
        if start.all_day:  # DTEND is the day after the last
            last = start.wall + max(length, DAY) - DAY
            return {"start": str(start.wall.date()), "end": str(last.date()), "all_day": "yes"}
        by_rule = not by_the_clock if has_duration else start == first
        end = self._end(start) if by_rule else start.wall + length
        cells = {"start": _exact(start.wall, start.zone), "end": _exact(end, start.zone)}
        if has_duration and by_rule and start.zone is None:  # only the importer knows the workplace's clocks
            cells["elapsed_seconds"] = str(self._duration()[1] // SECOND)
        return cells

    def _duration(self) -> tuple[timedelta, timedelta]:
        """The days of its DURATION, which are days on the clock, and the rest, which is time that passes."""
        length = self.all("DURATION")[0].dt
        if not isinstance(length, timedelta) or abs(length.days) > 100_000:
            raise ValueError(_broken("DURATION"))
        parts = re.findall("([0-9]{1,7})([WD])", self.text(RAW_DURATION).upper())
        days = DAY * sum(int(amount) * (7 if unit == "W" else 1) for amount, unit in parts)
        return days, length - days

    def _end(self, start: Time) -> datetime:
        if ends := self.times("DTEND"):
            end = ends[0].on_clock_of(start)
        elif self.all("DURATION"):
            (days, rest), zone = self._duration(), start.zone or UTC
            end = wall_time(instant(start.wall + days, zone) + rest, zone)
        else:
            end = start.wall
        if end < start.wall and (start.all_day or start.wall - end > timedelta(hours=1)):
            raise ValueError("it ends before it starts; correct its end")
        if end == start.wall and not (start.all_day or end.fold):
            raise NoLength("it has no length; give it an end after its start")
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


def rows_of(event: Event, id: str, moved: Sequence[Event]) -> Iterator[Cells]:
    """The rows of an event that is no occurrence of another. `moved` replace some of its occurrences."""
    if event.is_cancelled:
        yield _cancelled_row(event, id)
        return
    [first] = event.times("DTSTART")
    skipped = event.times("EXDATE") + [time for other in moved for time in other.times("RECURRENCE-ID")]
    singles = [first, *event.times("RDATE")]
    repeats = bool(event.all("RRULE")) and not is_over_at_once(event)
    if repeats:
        # A first occurrence that a change of the clocks makes unlike the others stands apart.
        odd = [first] * (event.span(first)["end"] != event.span(first, by_the_clock=True)["end"])
        cells = _series(event, first, skipped + odd)
        yield cells | {"id": id}
        singles = odd + [start for start in singles if not _rule_gives(start, first, cells)]
    seen = {start.on_clock_of(first) for start in skipped if start.all_day == first.all_day}
    days = {start.wall.date() for start in skipped if start.all_day != first.all_day}
    for start in singles:
        if start.on_clock_of(first) not in seen and start.wall.date() not in days:
            seen.add(start.on_clock_of(first))
            own = id if start == first and not repeats else occurrence_id(id, start.wall)
            yield event.span(start) | {"id": own}


def is_over_at_once(event: Event) -> bool:
    """Whether its rule's UNTIL is before its start, which leaves the start as its only occurrence."""
    if event.is_cancelled or not event.all("RRULE") or "UNTIL" not in event.all("RRULE")[0]:
        return False
    [first] = event.times("DTSTART")
    return recurrence.ends_before_it_starts(*_rule(first, _series(event, first, [])))


def moved_row(event: Event, series: Event | None) -> Cells:
    """The row of an event that replaces one occurrence. `series` is None if the file does not hold it."""
    replaced = event.times("RECURRENCE-ID")[0]
    id, was = occurrence_id(event.text("UID"), replaced.wall), _exact(replaced.wall, replaced.zone)
    if series:
        was = str(_on_its_clock(series, replaced))
    cells = _cancelled_row(event, id) if event.is_cancelled else event.span(event.times("DTSTART")[0])
    return cells | {"id": id, "recurrence_id": was}


def _cancelled_row(event: Event, id: str) -> Cells:
    cells = {"id": id, "status": "cancelled"}
    try:
        first = event.times("DTSTART")[0]
        return cells | (_series(event, first, []) if event.all("RRULE") else event.span(first))
    except (ValueError, IndexError):
        return cells


def _series(event: Event, first: Time, skipped: list[Time]) -> Cells:
    rule = event.all("RRULE")[0].copy()
    if "FREQ" not in rule or not all(isinstance(until, date) for until in rule.get("UNTIL", ())):
        raise ValueError(_broken("RRULE"))
    cells = event.span(first, by_the_clock=True)
    if first.all_day and (until := rule.pop("UNTIL", None)):
        cells["until"] = str(min(_day(event, until[0]), date(limits.LAST_YEAR, 12, 31)))
    cells["repeat"] = rule.to_ical().decode()
    if skipped and ("HOURLY" in cells["repeat"] or len(rule.get("BYHOUR", [])) > 1):
        raise ValueError("it repeats within a day and has exceptions; make it one event for each time of day")
    days = {_on_its_clock(event, other).date() for other in skipped}
    cells["except"] = ";".join(map(str, sorted(days)))
    if first.zone:
        cells["timezone"] = event.zones.standard_name(first.zone, first.wall.year)
        cells["start"] = first.wall.isoformat(" ")
    return cells


def _day(event: Event, value: date) -> date:
    if not isinstance(value, datetime):
        return value
    in_utc = str(value.tzinfo) == "UTC" and value.year <= limits.LAST_YEAR
    return event.zones.day_of(value) if in_utc else value.date()


def _on_its_clock(event: Event, other: Time) -> datetime:
    """The start of the event's occurrence that an EXDATE or a RECURRENCE-ID means."""
    [first] = event.times("DTSTART")
    if first.all_day:
        return datetime.combine(_day(event, other.wall.replace(tzinfo=other.zone)), time())
    return other.on_clock_of(first)


def _rule(first: Time, cells: Cells) -> tuple[Timed, tzinfo]:
    until = date.fromisoformat(cells["until"]) if "until" in cells else None
    rule = Timed(
        start=first.wall, end=first.wall + DAY, repeat=recurrence.normalise(cells["repeat"]), until=until
    )
    return rule, ZoneInfo(cells.get("timezone", "UTC"))


def _rule_gives(start: Time, first: Time, cells: Cells) -> bool:
    """DTSTART and each RDATE are occurrences even where the rule does not match them."""
    rule, zone = _rule(first, cells)
    recurrence.check(rule, zone)
    begins = instant(start.on_clock_of(first), zone)
    return any(found.start == begins for found in recurrence.occurrences(rule, zone, begins, begins + DAY))


def _broken(name: str) -> str:
    return f"its {name} is broken; correct it in the calendar, and export that again"


def _exact(wall: datetime, zone: tzinfo | None) -> str:
    return wall.replace(tzinfo=zone).isoformat(" ")


# `subject` is a job's name, or the employee of a leave.
_COLUMNS = (
    "id", "subject", "start", "end", "all_day", "repeat", "until", "except", "location", "timezone", "status",
    "calendar_uid", "recurrence_id", "elapsed_seconds",
)  # fmt: skip
_LEFT_OUT = "left out, since "
_DEFINING = ("SUMMARY", "LOCATION", "DTEND", "DURATION", "RRULE", "RDATE", "EXDATE")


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
            labels.append(_label(event))
            people.append(_people(event) + owners)
            categories = (line.to_ical().decode() for line in event.all("CATEGORIES"))
            notes.append(" ".join([event.text("DESCRIPTION"), *categories]).strip())
    if not rows[1:]:  # what was left out is all that there is
        findings.problems += dict.fromkeys(note.replace(_LEFT_OUT, "") for note in findings.notes[before:])
        del findings.notes[before:]
    names = (
        str(calendar.get(name, "")) for calendar in calendars for name in ("X-WR-CALNAME", "X-WR-CALDESC")
    )
    exported = any("//Fairshift//" in str(calendar.get("PRODID")) for calendar in calendars)
    return Sheet(
        file,
        rows,
        "calendar",
        labels=labels,
        people=people,
        exported=exported,
        title=" ".join(names).strip(),
        notes=notes,
    )


def _parsed(text: str) -> list[Calendar]:
    unfolded = re.sub(r"(?:\r\n|\r|\n)[ \t]", "", text.strip())
    text = "\r\n".join(line.rstrip() for line in re.split(r"[\r\n]+", unfolded))
    if not text.upper().endswith("END:VCALENDAR"):
        raise ValueError("this calendar is cut off before END:VCALENDAR; export it again")
    text = re.sub(r"(?im)^DURATION(?:;[^:\r]*)?:([-+0-9A-Z]*)(?=\r)", rf"\g<0>\r\n{RAW_DURATION}:\1", text)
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
    zones = Zones(calendar.timezones, str(calendar.get("X-WR-TIMEZONE", "")))
    by_uid: dict[object, list[Event]] = defaultdict(list)
    for position, component in enumerate(calendar.walk("VEVENT")):
        event = Event(component, zones)
        with _refusing(file, event, findings):
            event.check()
            event.times("RECURRENCE-ID")
            by_uid[event.text("UID") or position].append(event)
    for events in map(_latest, by_uid.values()):
        moved = [event for event in events if event.all("RECURRENCE-ID")]
        main = _distinct([event for event in events if not event.all("RECURRENCE-ID")])
        if main[1:]:
            findings.notes.append(
                f"{file}, {_label(main[0])}: {len(main)} events share this UID; each was read."
            )
        for number, event in enumerate(main, 1):
            id = event.text("UID") + f"{OCCURRENCE_MARK}{number}" * (number > 1)
            with _refusing(file, event, findings):
                yield from ((event, cells) for cells in rows_of(event, id, moved if number == 1 else ()))
                if is_over_at_once(event):
                    findings.notes.append(
                        f"{file}, {_label(event)}: its repeat ends before it starts, so it was read once."
                    )
        series = main[0] if main else None
        for event in moved if not (series and series.is_cancelled) else ():
            with _refusing(file, event, findings):
                location = event.text("LOCATION") or (series or event).text("LOCATION")
                titled = event if event.text("SUMMARY").strip() else series or event
                yield titled, moved_row(event, series) | {"location": location}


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
def _refusing(file: str, event: Event, findings: Findings) -> Iterator[None]:
    try:
        yield
    except NoLength as error:
        findings.notes.append(f"{file}, {_label(event)}: {_LEFT_OUT}{error}.")
    except ValueError as error:
        findings.refuse(f"{file}, {_label(event)}", error)


def _label(event: Event) -> str:
    summary, id = shortened(event.text("SUMMARY").strip()), event.text("UID")
    return f"event '{summary}'" + (f" ({shortened(id)})" if id else "")


def _people(event: Event) -> list[str]:
    """Its title, and a sole attendee."""
    attendees = [str(attendee.params.get("CN", "")) for attendee in event.all("ATTENDEE")]
    return [event.text("SUMMARY"), *(attendees if len(attendees) == 1 else ())]
