"""A saved roster. It holds its own copy of all that it shows, so later edits never change it."""

from dataclasses import dataclass
from datetime import date, datetime, tzinfo
from decimal import Decimal
from fractions import Fraction
from typing import Literal

from scheduler.domain.settings import Settings
from scheduler.domain.time import DAY, Period, day_label, hours, wall_time

State = Literal["draft", "published", "superseded"]


@dataclass(frozen=True, slots=True, kw_only=True)
class Shift:
    """One occurrence of a job. `start` and `end` are instants."""

    key: str  # names the occurrence in every roster, even after it is moved; unique in a roster
    job: str  # the job's id
    name: str
    day: date  # the local day on which it starts
    start: datetime
    end: datetime
    people: int
    priority: int = 1
    skills: tuple[str, ...] = ()
    location: str = ""

    @property
    def hours(self) -> Fraction:
        return hours(self.end - self.start)

    @property
    def label(self) -> str:
        """'Tue 5 Jan, Night'."""
        return f"{day_label(self.day)}, {self.name}" + (f" ({self.location})" if self.location else "")

    def clock(self, zone: tzinfo) -> str:
        """'22:00-06:00'. A job of a whole day or more says how much later it ends: '08:00-08:00 +1d'."""
        start, end = wall_time(self.start, zone), wall_time(self.end, zone)
        later = f" +{(end.date() - start.date()).days}d" if end - start >= DAY else ""
        return f"{start:%H:%M}-{end:%H:%M}{later}"


@dataclass(frozen=True, slots=True, kw_only=True)
class Place:
    """A filled place. `slot` tells a shift's places apart; a holder keeps it from roster to roster."""

    shift: Shift
    slot: int
    employee: str  # the name of one of the roster's `people`
    satisfaction: Decimal
    effort: Fraction


@dataclass(frozen=True, slots=True, kw_only=True)
class Gap:
    """The open places of one shift. They have the lowest slots that no holder has."""

    shift: Shift
    places: int
    reason: str  # a whole sentence that names the shift, and may name people and their leave
    proven: bool  # a proven shortage, rather than "not filled in the time allowed"


@dataclass(frozen=True, slots=True, kw_only=True)
class Standing:
    """One person in a roster."""

    name: str
    employee_row: int | None  # `Employee.row`, which outlives a rename
    email: str = ""
    score: Decimal  # includes `carried`
    carried: Decimal = Decimal(0)
    satisfaction: Decimal
    effort: Fraction
    budget: Fraction | None  # for this period
    hours: Fraction
    jobs: int
    counted: bool  # can take at least one job, so fairness compares them
    days_away: int = 0  # whole days that carry-over counts at the team average


@dataclass(frozen=True, kw_only=True)
class Heading:
    """A roster without its rows."""

    number: int = 0  # given when it is saved, and never used again
    period: Period
    state: State = "draft"
    status: Literal["optimal", "feasible"]
    value: Decimal
    bound: Decimal
    solver: str
    seconds: float
    seed: int
    settings: Settings
    created_at: datetime
    as_of: datetime | None = None  # published places that began before this were history
    published_at: datetime | None = None
    open_places: int


@dataclass(frozen=True, kw_only=True)
class Roster(Heading):
    places: tuple[Place, ...]  # by start, end, key and slot
    gaps: tuple[Gap, ...]
    people: tuple[Standing, ...]
    notes: tuple[str, ...] = ()  # warnings and hints from when it was made

    @property
    def shifts(self) -> set[Shift]:
        """Filled or open."""
        return {place.shift for place in self.places} | {gap.shift for gap in self.gaps}
