"""An iCalendar file as a table of jobs or leave."""

import re
import warnings
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import PurePath

from icalendar import Calendar

from scheduler.cells.findings import Findings, shortened
from scheduler.cells.sheet import Sheet
from scheduler.domain.records import OCCURRENCE_MARK
from scheduler.importing.readers.calendar_events import (
    RAW_DURATION,
    Cells,
    Event,
    NoLength,
    Zones,
    is_over_at_once,
    moved_row,
    rows_of,
)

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
