"""Each person's one lasting calendar, which has their places of every published roster.

A calendar says inside whose it is, so that it is kept up at the same address after its owner is renamed.
"""

import hashlib
import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

from scheduler.domain.text import fold
from scheduler.exporting import ics_file
from scheduler.exporting.calendars import Calendars, Event, in_order

_MARK = "X-FAIRSHIFT-ADDRESS"
_REFRESH = ("REFRESH-INTERVAL;VALUE=DURATION:PT1H", "X-PUBLISHED-TTL:PT1H")  # the second is Outlook's


def events_by_person(periods: Iterable[Calendars]) -> dict[str, list[Event]]:
    """Everybody's events of all these periods, by name. A job that moved between two is one event."""
    found: dict[str, dict[str, Event]] = defaultdict(dict)
    for calendars in periods:
        for name in calendars.names:
            own = found[name]
            for event in calendars.of_person(name):
                own[event.uid] = _one_of(own[event.uid], event) if event.uid in own else event
    return {name: in_order(events.values()) for name, events in found.items()}


def render(file: str, name: str, row: int | None, events: list[Event]) -> bytes:
    """The content of the file of that name, for the employee with that name and `Employee.row`."""
    more = [f"{_MARK}:{_digest(file)}-{row or 0}", *_REFRESH]
    return ics_file.calendar(f"Roster for {name}", events, with_holder=False, more=more)


def owner_of(file: str, content: bytes) -> int | None:
    """The row of the employee for whom `render` made this file; None for any other, even a renamed copy."""
    found = re.search(rf"^{_MARK}:{_digest(file)}-(\d+)\s".encode(), content, re.MULTILINE)
    return int(found[1]) if found else None


def _one_of(*versions: Event) -> Event:
    """The version that is not cancelled, else the later, with the highest SEQUENCE that either had."""
    best = max(versions, key=lambda event: (not event.cancelled, event.issue.sequence))
    return replace(best, issue=max((event.issue for event in versions), key=lambda issue: issue.sequence))


def _digest(file: str) -> str:
    """The same however a disk spells the name's case and accents."""
    return hashlib.sha256(fold(file).encode(errors="replace")).hexdigest()[:12]
