"""The six kinds of row that a manager keeps. Times are wall times (see `time`)."""

from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal
from typing import Generic, Literal, TypeVar

# What narrows a rating or a pin: a date, a weekday (Monday is 0) or nothing.
Day = date | int | None


@dataclass(frozen=True, slots=True, kw_only=True)
class Record:
    # The database's number for the row: kept through edits and renames, and never used again.
    row: int | None = field(default=None, compare=False)


@dataclass(frozen=True, slots=True, kw_only=True)
class Employee(Record):
    name: str
    budget: Decimal | None = None
    skills: tuple[str, ...] = ()
    max_hours_per_week: Decimal | None = None
    min_hours_per_week: Decimal | None = None
    max_days_in_a_row: int | None = None  # from 1 up
    rest_hours: Decimal | None = None  # replaces the setting for this person
    first_day: date | None = None
    last_day: date | None = None
    email: str = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class Timed(Record):
    """A half-open span that may repeat."""

    start: datetime
    end: datetime
    repeat: str = ""  # as `recurrence.normalise` gives it
    until: date | None = None  # the last day on which an occurrence starts
    except_days: tuple[date, ...] = ()
    timezone: str = ""  # of the fields above, for a rule that follows another zone's clocks


@dataclass(frozen=True, slots=True, kw_only=True)
class Job(Timed):
    id: str
    name: str
    people: int = 1  # from 0 up
    priority: int = 1  # from 1 up
    skills: tuple[str, ...] = ()
    satisfaction: Decimal | None = None
    effort: Decimal | None = None
    location: str = ""
    people_on: tuple[tuple[date, int], ...] = ()  # days with another head count, in order


@dataclass(frozen=True, slots=True, kw_only=True)
class Leave(Timed):
    """Whole days run from midnight to the midnight after the last one."""

    employee: str


@dataclass(frozen=True, slots=True, kw_only=True)
class Rating(Record):
    employee: str
    job: str  # an id or a name: see `JobIndex`
    satisfaction: Decimal | Literal["no"] | None = None
    effort: Decimal | None = None
    day: Day = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Conflict(Record):
    """With one name on both sides, nobody takes two jobs of that name."""

    job: str
    other_job: str


@dataclass(frozen=True, slots=True, kw_only=True)
class Pin(Record):
    employee: str
    job: str
    day: Day = None


R = TypeVar("R", bound=Record)


@dataclass(frozen=True)
class Changes(Generic[R]):
    """Edits to one kind of row. Changed and removed records carry their `row`."""

    kind: type[R]
    added: list[R] = field(default_factory=list)
    changed: list[R] = field(default_factory=list)
    removed: list[R] = field(default_factory=list)
