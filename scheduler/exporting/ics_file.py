"""A roster as iCalendar (RFC 5545), for the team or one person. It never holds a rating.

The lines are written here because `icalendar` turns a backslash and N in a name into a line break, and
takes seconds over the calendars of a large team. Times are in UTC, which every calendar shows in local time.
"""

import re
from collections.abc import Iterable
from datetime import UTC, datetime

from scheduler.exporting.audience import OPEN, Line, RosterCopy
from scheduler.exporting.calendars import Event

_ESCAPES = {
    **dict.fromkeys([*range(32), 127], " "),
    **str.maketrans({"\\": "\\\\", ";": "\\;", ",": "\\,", "\n": "\\n"}),
}
_PIECE = re.compile(rb".{1,74}(?![\x80-\xbf])")  # lines are folded at 75 bytes, never inside a character
# A calendar must have a component, even for somebody without a job.
_NO_EVENTS = (
    *("BEGIN:VTIMEZONE", "TZID:UTC", "BEGIN:STANDARD", "DTSTART:19700101T000000"),
    *("TZOFFSETFROM:+0000", "TZOFFSETTO:+0000", "END:STANDARD", "END:VTIMEZONE"),
)


def render(copy: RosterCopy) -> bytes:
    """One roster's calendar: the team's, or that of the copy's employee."""
    calendars = copy.extras.calendars
    assert calendars
    events = calendars.of_team() if copy.employee is None else calendars.of_person(copy.employee)
    return calendar(copy.title, events, with_holder=copy.employee is None)


def calendar(title: str, events: Iterable[Event], with_holder: bool, more: Iterable[str] = ()) -> bytes:
    """The content of an .ics file. `more` are further lines about the whole calendar."""
    body = [line for event in events for line in _event(event, with_holder)]
    lines = [
        "BEGIN:VCALENDAR",
        "VERSION:2.0",
        "PRODID:-//Fairshift//Roster//EN",
        *more,
        f"X-WR-CALNAME:{title.translate(_ESCAPES)}",
        *(body or _NO_EVENTS),
        "END:VCALENDAR",
    ]
    return b"".join(b"\r\n ".join(_PIECE.findall(line.encode())) + b"\r\n" for line in lines)


def _event(event: Event, with_holder: bool) -> list[str]:
    shift = event.line.shift
    summary = f"{shift.name}: {_holder(event.line)}" if with_holder else shift.name
    summary = "Cancelled: " * event.cancelled + summary  # Outlook goes on showing a cancelled event
    status = "CANCELLED" if event.cancelled else "CONFIRMED" if event.issue.published else "TENTATIVE"
    return [
        "BEGIN:VEVENT",
        f"UID:{event.uid}",
        f"SEQUENCE:{event.issue.sequence}",
        f"DTSTAMP:{_utc(event.issue.at)}",
        f"DTSTART:{_utc(shift.start)}",
        f"DTEND:{_utc(shift.end)}",
        f"SUMMARY:{summary.translate(_ESCAPES)}",
        *([f"LOCATION:{shift.location.translate(_ESCAPES)}"] if shift.location else []),
        *([f"DESCRIPTION:{shift.note.translate(_ESCAPES)}"] if shift.note else []),
        f"STATUS:{status}",
        "END:VEVENT",
    ]


def _holder(line: Line) -> str:
    if line.employee != OPEN:
        return line.employee
    return f"({f'{line.places} ' * (line.places > 1)}open{', optional' * line.shift.optional})"


def _utc(moment: datetime) -> str:
    return f"{moment.astimezone(UTC):%Y%m%dT%H%M%SZ}"
