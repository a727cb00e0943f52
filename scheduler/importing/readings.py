"""What a shape makes of a sheet: rows of our tables, a poll or a rota.

A shape is a function from a `Scan` to a `Claim`, or to None if the sheet has not that shape. A poll and a
rota become rows once the people and jobs of the same import are known.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import date, datetime, time, timedelta, tzinfo
from enum import IntEnum
from functools import cache
from typing import Any, NamedTuple

from scheduler.cells.findings import Doubt, Fix
from scheduler.cells.hours import HOUR, Hours, clock
from scheduler.cells.marks import Reply
from scheduler.cells.sheet import Address, Row
from scheduler.domain.records import Job, Timed
from scheduler.domain.roster import Roster, Shift
from scheduler.domain.time import DAY, WEEKDAYS, Period, instant
from scheduler.importing.entries import Cells, Slot
from scheduler.schema.columns import Kind, Table
from scheduler.schema.kinds import JOBS
from scheduler.schema.listing import cells_of

DUTY = "Duty"  # the name of a shift that has none


def table_of(kind: Kind[Any], rows: Iterable[tuple[Address, Cells]], is_whole: bool = True) -> list[Table]:
    """Cells that a shape has worked out, as one table, or as none if there are none."""
    derived = cache(lambda sheet: replace(sheet, format="derived"))  # they have none of a file's doubts
    made = [Row(derived(address.sheet), address.number, cells, {}) for address, cells in rows]
    return [Table(kind, made[0].sheet, made.__iter__, set(), is_whole)] if made else []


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
    typed: bool = False  # its name was typed in the cell beside its hours, and may be a private remark


class Away(NamedTuple):
    """What a cell says of a day of leave."""

    kind: str = ""
    requested: bool = False
    hours: Hours | None = None  # for a part of the day


class Absence(NamedTuple):
    """A day of leave in a rota or a planner."""

    address: Address
    person: str
    day: date
    away: Away


@dataclass
class Rota:
    """Who works when."""

    duties: list[Duty] = field(default_factory=list)
    absences: list[Absence] = field(default_factory=list)
    people: dict[str, Address] = field(default_factory=dict)  # everybody named, also those with no duty
    team: dict[str, Cells] = field(default_factory=dict)  # their roles and contracts, by name
    breaks: dict[str, int] = field(default_factory=dict)  # unpaid minutes, by a shift's folded name or ""
    days: set[date] = field(default_factory=set)
    has_codes: bool = False  # shifts' names stand in its cells, so an unknown one may mean anything
    names_in_cells: bool = False  # people's do
    other_way: Fix | None = None  # where its people could be its shifts: the flag that says so
    base: Roster | None = None  # the saved roster that it is an export of
    places: list[tuple[Address, str, Shift]] = field(default_factory=list)  # with a base, in place of duties


Reading = list[Table] | Poll | Rota


class Fit(IntEnum):
    """How well a sheet fits a shape. The best fit reads it."""

    ASKED = 0  # only with `--as`
    FAINT = 1  # a table that lacks columns, which is read to say which
    DOUBTFUL = 2  # it has to be asked about
    NAMED = 3  # a table by its name alone, or a grid of numbers under jobs
    LIKELY = 4
    TABLE = 5  # it has the columns of one table
    CERTAIN = 6  # reading it as an ordinary table would be wrong, even where that can be done


class Claim(NamedTuple):
    """A shape's offer to read a sheet as the kind that `--as` would name."""

    kind: str
    fit: Fit
    read: Callable[[], Reading]
    doubt: Doubt | None = None  # why it is not read without `--as`, however well it fits
    is_table: bool = False

    def rated(self, fit: Fit, doubt: str = "", **kinds: str) -> "Claim":
        """With that fit, and perhaps a doubt between those kinds, each with what it would mean."""
        return self._replace(fit=fit, doubt=Doubt(doubt, *Fix.kinds(**kinds)) if doubt else None)


def end_fix(name: str, start: timedelta) -> Fix:
    """The flag that gives an end to a shift of which the file has only the start, and perhaps a name."""
    return Fix.hours(name or clock(start), Hours(start, start + 4 * HOUR))


def hours_of(job: Timed) -> Hours:
    """The hours of the first occurrence of a job or a window."""
    return hours_between(job.start, job.end)


def hours_between(start: datetime, end: datetime) -> Hours:
    """The hours from one wall time to another."""
    midnight = datetime.combine(start.date(), time())
    return Hours(start - midnight, end - midnight)


def instants(day: date, hours: Hours, zone: tzinfo) -> tuple[datetime, datetime]:
    """The start and the end of these hours on that day."""
    midnight = datetime.combine(day, time())
    return instant(midnight + hours.start, zone), instant(midnight + hours.end, zone)


def moment(day: date, since_midnight: timedelta) -> str:
    """As a cell: '2027-01-04 06:00'."""
    wall = datetime.combine(day, time()) + since_midnight
    return wall.isoformat(" ", "seconds" if wall.second else "minutes")


def repeat_on(weekdays: set[int]) -> str:
    """As a cell: 'daily' or 'mon;wed'."""
    return "daily" if len(weekdays) == 7 else ";".join(WEEKDAYS[day][:3] for day in sorted(weekdays))


def first_on(weekdays: set[int], since: date) -> date:
    """The first day from `since` on that is one of these weekdays."""
    return since + DAY * min((day - since.weekday()) % 7 for day in weekdays)


def lasting_cells(job: Job, zone: tzinfo) -> Cells:
    """What a job passes on to one that takes over from it."""
    kept = ("priority", "skills", "satisfaction", "effort", "location", "tags", "break", "optional", "note")
    return {name: cell for name, cell in cells_of(JOBS, job, zone).items() if name in kept}


def one_job(name: str, day: date, hours: Hours, people: int) -> Cells:
    """A job that does not repeat."""
    start, end = (moment(day, edge) for edge in hours)
    return {"name": name, "start": start, "end": end, "people": str(people)}


def weekly_jobs(
    name: str, hours: Hours, people: Mapping[int, int], first: date, with_none: bool = False
) -> list[Cells]:
    """From a head count for each weekday: a job without end for each different head count."""
    weekdays: dict[int, set[int]] = defaultdict(set)
    for weekday, amount in people.items():
        if amount or with_none:
            weekdays[amount].add(weekday)
    return [
        one_job(name, first_on(days, first), hours, amount) | {"repeat": repeat_on(days)}
        for amount, days in weekdays.items()
    ]


def repeating_job(name: str, hours: Hours, people: Mapping[date, int]) -> Cells:
    """One job that occurs on just these days, with just these head counts."""
    days, weekdays = Period(min(people), max(people)), {day.weekday() for day in people}
    usual = Counter(people.values()).most_common(1)[0][0]
    return one_job(name, days.first, hours, usual) | {
        "repeat": repeat_on(weekdays),
        "until": str(days.last),
        "except": ";".join(str(day) for day in days if day.weekday() in weekdays and day not in people),
        "people_on": ";".join(f"{day}={amount}" for day, amount in sorted(people.items()) if amount != usual),
    }


def jobs_on(name: str, hours: Hours, people: Mapping[date, int]) -> list[Cells]:
    """For a shift with a head count on each of some days: one job, unless those days are few."""
    if len(people) > 2 and hours.end - hours.start <= DAY:
        return [repeating_job(name, hours, people)]
    return [one_job(name, day, hours, amount) for day, amount in sorted(people.items())]
