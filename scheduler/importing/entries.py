"""What every layout is unpivoted to. A grid, a list and a form all give entries: a person, a heading, a cell.

`dating` then gives each entry its slots, and a shape says what its cell means.
"""

from collections.abc import Sequence
from datetime import date, timedelta
from typing import NamedTuple

from scheduler.cells.hours import Hours
from scheduler.cells.labels import Label
from scheduler.cells.sheet import Address
from scheduler.domain.text import fold
from scheduler.domain.time import DAY
from scheduler.importing.scan import Scan

Cells = dict[str, str]  # by our names for their columns


class Heading(NamedTuple):
    """All that a sheet says of when an entry is: above its column in a grid, or in its row of a list."""

    at: int
    label: Label
    text: str  # as it is written; empty for a further column of the day before it
    weekday: str = ""  # as it is written, where it has a row of its own
    last: Label = Label()  # its last day, where that has a cell of its own
    week: int = 0  # from 0, where its weekday has no date and the weeks are numbered
    on: tuple[int, ...] = ()  # where its label only dates a week: the weekdays of that week


class Entry(NamedTuple):
    """One cell. In a grid of shifts it has no person, since its text holds the names."""

    address: Address
    person: str
    when: Heading
    text: str
    beside: Cells  # the other cells of its line
    row: Sequence[str]  # that line, as it is written


class Run(NamedTuple):
    """The entries of one block of a grid, or of a list."""

    entries: list[Entry]
    titles: Sequence[str] = ()  # the text above them, the nearest first
    in_order: bool = True  # else a weekday is that of the first week, wherever it stands


class Slot(NamedTuple):
    """What a heading stands for. With neither a day nor a weekday, it is every day."""

    day: date | None = None
    weekday: int | None = None
    start: timedelta | None = None
    end: timedelta | None = None
    name: str = ""
    more_days: int = 0

    @property
    def hours(self) -> Hours | None:
        """Its start and end, if it has both."""
        return None if self.start is None or self.end is None else Hours(self.start, self.end)

    @property
    def days(self) -> list[date]:
        """Its dates, if it has any."""
        return [self.day + DAY * step for step in range(self.more_days + 1)] if self.day else []

    def each(self) -> list["Slot"]:
        """A slot for each of its days."""
        return [self._replace(day=day, more_days=0) for day in self.days] if self.more_days else [self]

    def timed(self, hours: Hours | None) -> "Slot":
        """With these hours in place of its own, if there are any."""
        return self._replace(start=hours.start, end=hours.end) if hours else self


def latest(entries: Sequence[Entry], scan: Scan) -> list[Entry]:
    """Of a person's several lines of answers, the entries of the last."""
    names = (fold(scan.person(one.person) or one.person) or id(one.row) for one in entries)
    keys = [
        (name, one.beside.get("week"), one.beside.get("part"))
        for name, one in zip(names, entries, strict=True)
    ]
    last: dict[object, Entry] = {}
    for key, entry in zip(keys, entries, strict=True):
        if (before := last.setdefault(key, entry)).row is not entry.row:
            is_turned = before.address.number == entry.address.number
            earlier = "their earlier column" if is_turned else f"row {before.address.number}"
            place = entry.address if is_turned else entry.address._replace(column="")
            scan.findings.warn(place, f"{entry.person} answered again, so {earlier} is left out")
            last[key] = entry
    return [one for key, one in zip(keys, entries, strict=True) if last[key].row is one.row]
