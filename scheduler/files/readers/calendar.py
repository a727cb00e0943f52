"""An iCalendar file as a table of jobs or leave."""

import re
import warnings
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import PurePath

from icalendar import Calendar

from scheduler.files.readers.calendar_events import Cells, Event, moved_row, rows_of
from scheduler.files.readers.calendar_zones import Zones
from scheduler.tables.findings import Findings, shortened
from scheduler.tables.sheet import Sheet

# `subject` is a job's name, or the employee of a leave.
_COLUMNS = (
    "id", "subject", "start", "end", "all_day", "repeat", "until", "except", "location", "timezone", "status",
)  # fmt: skip


def read_calendar(file: str, text: str, findings: Findings) -> Sheet:
    """An event that cannot be read is a problem in `findings`; a file that cannot raises ValueError."""
    rows: list[list[str]] = [list(_COLUMNS)]
    labels, people = ["its start"], [[""]]
    calendars = _parsed(text)
    for calendar in calendars:
        cancels = str(calendar.get("METHOD", "")).upper() == "CANCEL"
        owners = [str(calendar.get("X-WR-CALNAME", "")), PurePath(file).stem]
        for event, cells in _rows(file, calendar, findings):
            cells |= {"subject": event.text("SUMMARY"), "location": event.text("LOCATION")}
            if cancels:
                cells["status"] = "cancelled"
            rows.append([cells.get(column, "") for column in _COLUMNS])
            labels.append(_label(event))
            people.append(_people(event) + owners)
    exported = any("//Fairshift//" in str(calendar.get("PRODID")) for calendar in calendars)
    return Sheet(file, rows, "calendar", labels=labels, people=people, exported=exported)


def _parsed(text: str) -> list[Calendar]:
    unfolded = re.sub(r"(?:\r\n|\r|\n)[ \t]", "", text.strip())
    text = "\r\n".join(line.rstrip() for line in re.split(r"[\r\n]+", unfolded))
    if not text.upper().endswith("END:VCALENDAR"):
        raise ValueError("this calendar is cut off before END:VCALENDAR; export it again")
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
    zones = Zones(calendar.timezones, str(calendar.get("X-WR-TIMEZONE", "")))
    series: dict[object, list[Event]] = defaultdict(list)
    for position, component in enumerate(calendar.walk("VEVENT")):
        event = Event(component, zones)
        with _refusing(file, event, findings):
            event.check()
            event.times("RECURRENCE-ID")
            series[event.text("UID") or position].append(event)
    for events in map(_latest, series.values()):
        moved = [event for event in events if event.all("RECURRENCE-ID")]
        main = [event for event in events if not event.all("RECURRENCE-ID")]
        for event in main:
            with _refusing(file, event, findings):
                yield from ((event, cells) for cells in rows_of(event, moved))
        for event in moved if not any(event.is_cancelled for event in main) else ():
            with _refusing(file, event, findings):
                yield event, moved_row(event)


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
    except ValueError as error:
        findings.refuse(f"{file}, {_label(event)}", error)


def _label(event: Event) -> str:
    summary, id = shortened(event.text("SUMMARY").strip()), event.text("UID")
    return f"event '{summary}'" + (f" ({shortened(id)})" if id else "")


def _people(event: Event) -> list[str]:
    """Its title, and a sole attendee."""
    attendees = [str(attendee.params.get("CN", "")) for attendee in event.all("ATTENDEE")]
    return [event.text("SUMMARY"), *(attendees if len(attendees) == 1 else ())]
