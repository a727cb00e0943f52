"""What every layout is given, and what it gives back.

A layout is a function from a `Scan` of a sheet to a `Claim`, or to None if the sheet has not its shape.
Reading a claim gives rows of one of our tables, or a poll or a rota. Those two become rows once the people
and jobs of the same import are known.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from functools import cache
from typing import Any, NamedTuple

from scheduler.cells.hours import Hours
from scheduler.cells.marks import Reply
from scheduler.cells.sheet import Address, Row
from scheduler.domain.roster import Roster, Shift
from scheduler.schema.columns import Kind, Table


class Unreadable(Exception):
    """Why a whole sheet cannot be read, and the fix."""


def table_of(kind: Kind[Any], rows: Iterable[tuple[Address, dict[str, str]]]) -> list[Table]:
    """Cells that a layout has worked out, as one table, or as none if there are none."""
    as_text = cache(lambda sheet: replace(sheet, format="text"))  # they have none of a workbook's doubts
    made = [Row(as_text(address.sheet), address.number, cells, {}) for address, cells in rows]
    return [Table(kind, made[0].sheet, made.__iter__, set())] if made else []


class Slot(NamedTuple):
    """What a heading asks about or stands for. With neither a day nor a weekday, it is every day."""

    day: date | None = None
    weekday: int | None = None
    start: timedelta | None = None
    end: timedelta | None = None
    name: str = ""

    @property
    def hours(self) -> Hours | None:
        """Its start and end, if it has both."""
        return None if self.start is None or self.end is None else Hours(self.start, self.end)


class Answer(NamedTuple):
    """What one person said about one slot. With no reply, it only withdraws what they said before."""

    address: Address
    person: str
    slot: Slot
    reply: Reply | None


@dataclass
class Poll:
    """Who can work when."""

    answers: list[Answer]
    slots: dict[Slot, Address] = field(default_factory=dict)  # that it offers, and that could become jobs


class Duty(NamedTuple):
    """One place in a rota, as far as the rota describes it. Without a person it is open."""

    address: Address
    person: str
    day: date
    hours: Hours | None = None
    name: str = ""
    code: str = ""  # what the cell said, where a key gave the hours or the name; or a job's id
    location: str = ""
    start: timedelta | None = None  # where it gives no end


class Absence(NamedTuple):
    """A day of leave in a rota."""

    address: Address
    person: str
    day: date
    kind: str


@dataclass
class Rota:
    """Who works when."""

    duties: list[Duty] = field(default_factory=list)
    absences: list[Absence] = field(default_factory=list)
    people: dict[str, Address] = field(default_factory=dict)  # everybody named, also those with no duty
    days: set[date] = field(default_factory=set)
    has_codes: bool = False  # names stand in its cells, so an unknown one may mean anything
    base: Roster | None = None  # the saved roster that it is an export of
    places: list[tuple[Address, str, Shift]] = field(default_factory=list)  # with a base, in place of duties


Reading = list[Table] | Poll | Rota


class Claim(NamedTuple):
    """A layout's offer to read a sheet. `--as` takes it up; without that, only a sure one is read."""

    read: Callable[[], Reading]
    sure: bool = False
    doubt: str = ""  # what else the sheet could be, and the flags that settle it
    overrides: bool = False  # reading it as an ordinary table would be wrong, even where that can be done
    stops: bool = False  # its doubt is a refusal, even where it could be read as an ordinary table
