"""The kinds of row that a manager keeps. Times are wall times (see `time`)."""

import re
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction
from typing import Any, Generic, Literal, Self, TypeVar

# What narrows a rating or a pin: a date, a weekday (Monday is 0) or nothing.
Day = date | int | None
# In an id from a calendar, between a series' id and the start that an occurrence had before it stood apart.
OCCURRENCE_MARK = "#"
OFF, PATTERN = "off", "pattern"  # the kinds of rule that make a person's working week
# Skills that are kept for rules to name, and tell of somebody's health, age or terms.
_PERSONAL = re.compile(r"opt(ed)?\W?out|pregnan|light dut|under\W?18|not?\b", re.IGNORECASE)


@dataclass(frozen=True, slots=True, kw_only=True)
class Record:
    """A row of one of the tables."""

    # The database's number for the row: kept through edits and renames, and never used again.
    row: int | None = field(default=None, compare=False)


@dataclass(frozen=True, slots=True)
class Amendment:
    """Fields of a record that have other values from a day on."""

    first_day: date
    values: tuple[tuple[str, Any], ...]  # each a field's name and its value
    implied: bool = field(default=False, compare=False)  # no day was given, so it is the day of the change


@dataclass(frozen=True, slots=True, kw_only=True)
class Amendable(Record):
    """A record whose own fields hold until its first amendment."""

    amendments: tuple[Amendment, ...] = ()  # in order, at most one a day

    def on(self, day: date) -> Self:
        """The record as it stands on that day, with the amendments that are still to come."""
        due = [one for one in self.amendments if one.first_day <= day]
        values = {name: value for one in due for name, value in one.values}
        return replace(self, amendments=self.amendments[len(due) :], **values) if due else self

    def versions(self) -> list[tuple[date, Self]]:
        """Each state of the record, without amendments, and the day from which it holds (first, date.min)."""
        days = [date.min, *(one.first_day for one in self.amendments)]
        return [(day, replace(self.on(day), amendments=()) if self.amendments else self) for day in days]


@dataclass(frozen=True, slots=True, kw_only=True)
class Employee(Amendable):
    """Somebody who can take jobs. A limit that is None does not apply."""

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
    contract_hours: Decimal | None = None
    contract_per: Literal["week", "month"] = "week"
    reserve: bool = False  # used last, and left out of scores
    max_overtime: Decimal = Decimal(0)  # hours a week above the contract, before a reserve is called
    born: date | None = None
    pay: Decimal | None = None  # for an hour
    leave_allowance: Decimal | None = None  # hours of annual leave a year
    role: str = ""  # the group on the wall; default: the first skill

    @property
    def weekly_contract(self) -> Fraction | None:
        """The contract's hours in a week, on average for a monthly one."""
        weeks = Fraction(52, 12) if self.contract_per == "month" else 1
        return None if self.contract_hours is None else Fraction(self.contract_hours) / weeks

    @property
    def group(self) -> str:
        """Their role, else their first skill that staff may know of."""
        return self.role or next((one for one in self.skills if not _PERSONAL.match(one)), "")


@dataclass(frozen=True, slots=True, kw_only=True)
class Timed(Amendable):
    """A half-open span that may repeat. Amendments go by the local day on which an occurrence starts."""

    start: datetime
    end: datetime
    repeat: str = ""  # as `recurrence.normalise` gives it
    until: date | None = None  # the last day on which an occurrence starts
    except_days: tuple[date, ...] = ()
    timezone: str = ""  # of the fields above, for a rule that follows another zone's clocks


@dataclass(frozen=True, slots=True, kw_only=True)
class Job(Timed):
    """Work that needs `people` people, once or on every occurrence of its repeat."""

    id: str
    name: str
    people: int = 1  # from 0 up
    priority: int = 1  # from 1 up
    skills: tuple[str, ...] = ()
    satisfaction: Decimal | None = None
    effort: Decimal | None = None
    location: str = ""
    people_on: tuple[tuple[date, int], ...] = ()  # days with another head count, in order
    tags: tuple[str, ...] = ()
    min_people: int | None = None  # default: 1, or `people` if that is less
    max_people: int | None = None  # default: `people`
    break_minutes: int = 0  # unpaid
    optional: bool = False
    note: str = ""
    except_holidays: bool = False  # no occurrence starts on a public holiday
    break_after: int = 0  # minutes: only a longer shift has the break
    shortest: int | None = None  # minutes. With `longest`, the job is need by the hour
    longest: int | None = None

    @property
    def is_hourly(self) -> bool:
        """Whether it is need by the hour, on any day."""
        return any(version.longest for _, version in self.versions())


@dataclass(frozen=True, slots=True, kw_only=True)
class Leave(Timed):
    """Whole days run from midnight to the midnight after the last one."""

    employee: str
    kind: str = ""  # such as annual or sick; only the manager sees it
    uid: str = ""  # of the calendar event that it came from
    hours: Decimal | None = None  # that it uses, in place of its part of the contract
    status: Literal["approved", "requested", "refused"] = "approved"


@dataclass(frozen=True, slots=True, kw_only=True)
class Availability(Timed):
    """A window in which a person can work, cannot, or can if need be.

    One from midnight to midnight is an answer about whole days: it concerns the jobs that start on them.
    One with a `job` is an answer about that job alone, and speaks for no day: for a job that repeats, about
    its occurrences that start on the window's days; for any other, about the job wherever it moves.
    """

    employee: str
    available: Literal["yes", "no", "if need be"] = "yes"
    job: str = ""  # an id or a name: see `JobIndex`


@dataclass(frozen=True, slots=True, kw_only=True)
class PublicHoliday(Record):
    """A day that `holidays` means, beside those of the `country` setting."""

    day: date
    name: str = ""
    ordinary: bool = False  # the opposite: the country's holiday on that day does not count


@dataclass(frozen=True, slots=True)
class Selection:
    """A rule's list of people or of jobs: those that match any word, or with `negated` all the others.

    With no words it means all.
    """

    words: tuple[str, ...] = ()
    negated: bool = False
    each: bool = False  # for `team`: all who match one word count as one


@dataclass(frozen=True, slots=True, order=True)
class Cycle:
    """Some days, both ends included, and the same again every so many days after them."""

    first: date
    last: date
    every: int

    def __contains__(self, day: date) -> bool:
        return self.first <= day and (day - self.first).days % self.every <= (self.last - self.first).days

    def __str__(self) -> str:
        many, noun = (self.every, "day") if self.every % 7 else (self.every // 7, "week")
        until = f" to {self.last}" if self.last != self.first else ""
        return f"every {f'{many} {noun}s' if many > 1 else noun} from {self.first}{until}"


@dataclass(frozen=True, slots=True, kw_only=True)
class Days:
    """A rule's days: those that match any part, or with `negated` all the others. With no part, all."""

    weekdays: tuple[int, ...] = ()  # in order; Monday is 0
    ranges: tuple[tuple[date, date], ...] = ()  # in order, both ends included
    cycles: tuple[Cycle, ...] = ()
    holidays: bool = False
    negated: bool = False


@dataclass(frozen=True, slots=True, kw_only=True)
class Rule(Record):
    """A row of the rules table. A field that is empty has the default of its kind of rule."""

    id: str
    rule: str  # its kind: see `rules.kinds`
    who: Selection = Selection()
    jobs: Selection = Selection()
    days: Days = Days()
    min: Decimal | None = None
    max: Decimal | None = None
    unit: str = ""  # jobs, hours, days, days off or weekends
    per: str = ""  # roster, day, week, month, year, moment, 'N days' or 'N weeks'
    over: str = ""  # 'N weeks': the limit holds for the average of any so many
    other: Selection = Selection()
    strength: int | Literal["must"] | None = None  # a number is the weight of a wish
    first_day: date | None = None
    last_day: date | None = None
    note: str = ""

    @property
    def keeps_off(self) -> bool:
        """Whether it keeps its people from shifts whatever else they work: all, or those out of its cycle."""
        return self.rule in (OFF, PATTERN) and self.strength in (None, "must")


@dataclass(frozen=True, slots=True, kw_only=True)
class Premium(Record):
    """More pay for some minutes of work. A field that is empty narrows nothing."""

    id: str
    rate: str  # 'x1.5' or '+2.00'
    who: Selection = Selection()
    jobs: Selection = Selection()
    days: Days = Days()
    hours: str = ""  # '22:00-06:00'
    over: str = ""  # a number of hours, or 'contract'
    per: str = ""  # day or week
    note: str = ""
    first_day: date | None = None  # of the shifts that it pays for, if days before it were published
    last_day: date | None = None  # only a former version has one


@dataclass(frozen=True, slots=True, kw_only=True)
class Setting(Record):
    """One of the `Settings` as a row of a table, with its value as `config` shows it."""

    key: str
    value: str = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class Rating(Record):
    """How much one person likes a job, or that they cannot take it, and what it costs them."""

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
    """This person gets this job: on that date, weekday or days that repeat, or whenever it occurs."""

    employee: str
    job: str
    day: Day | Cycle = None


R = TypeVar("R", bound=Record)


@dataclass(frozen=True)
class Changes(Generic[R]):
    """Edits to one kind of row. Changed and removed records carry their `row`."""

    kind: type[R]
    added: list[R] = field(default_factory=list)
    changed: list[R] = field(default_factory=list)
    removed: list[R] = field(default_factory=list)
    today: date | None = None  # default: the workplace's date
    since: date | None = None  # the figures of days before this stay as they are
