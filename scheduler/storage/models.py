"""The tables. Columns are named after the fields of the domain's records.

A database gets its schema from the migrations alone; a test holds these models equal to it. The triggers
that refuse two published rosters on one day are in the migrations only.
"""

from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction
from typing import Any, Literal

from sqlalchemy import CheckConstraint, ForeignKey, ForeignKeyConstraint, Index, MetaData, Text
from sqlalchemy.orm import DeclarativeBase, Mapped, mapped_column, registry

from scheduler.domain.basis import Basis
from scheduler.domain.records import Amendment, Days, Selection
from scheduler.domain.roster import Attendance
from scheduler.domain.settings import Settings
from scheduler.notices import Notice
from scheduler.storage import columns

_NAMES = {
    "pk": "pk_%(table_name)s",
    "fk": "fk_%(table_name)s_%(column_0_N_name)s",
    "uq": "uq_%(table_name)s_%(column_0_N_name)s",
    "ix": "ix_%(table_name)s_%(column_0_N_name)s",
    "ck": "ck_%(table_name)s_%(constraint_name)s",
}
_TYPES: dict[Any, Any] = {
    str: Text,
    Decimal: columns.Exact,
    Fraction: columns.Ratio,
    date: columns.CalendarDay,
    datetime: columns.Instant,
    tuple[str, ...]: columns.Texts,
    Selection: columns.SelectionText,
    Days: columns.DaysText,
    Settings: columns.SettingsText,
}
NEVER_REUSED = {"sqlite_autoincrement": True}


class Base(DeclarativeBase):
    """What every table shares: the names of constraints, and the column type of each Python type."""

    registry = registry(metadata=MetaData(naming_convention=_NAMES), type_annotation_map=_TYPES)


class WorkplaceRow(Base):
    """The one row about the database as a whole. The table's name marks a file as ours."""

    __tablename__ = "fairshift"
    __table_args__ = (CheckConstraint("row = 1", name="one_row"),)

    row: Mapped[int] = mapped_column(primary_key=True)
    identity: Mapped[str]
    revision: Mapped[int]
    settings: Mapped[dict[str, Any]] = mapped_column(columns.SettingValues)  # only those that were set


class RecordRow(Base):
    """A row that a manager keeps, with a number that is never used again."""

    __abstract__ = True
    __table_args__: Any = NEVER_REUSED

    row: Mapped[int] = mapped_column(primary_key=True, sort_order=-1)


class OfEmployee:
    """Follows the employee through a rename, and goes with them."""

    employee_row: Mapped[int] = mapped_column(ForeignKey("employees.row", ondelete="CASCADE"), index=True)


class Retained:
    """A row that stays, unseen, once it is removed, since the figures of published days depend on it."""

    removed_on: Mapped[date | None]
    removed_after: Mapped[int | None]  # the number of the newest roster then; 0 if only the name is known


class Timed:
    """The columns of a span that may repeat."""

    start: Mapped[datetime] = mapped_column(columns.WallTime)
    end: Mapped[datetime] = mapped_column(columns.WallTime)
    repeat: Mapped[str]
    until: Mapped[date | None]
    except_days: Mapped[tuple[date, ...]] = mapped_column(columns.CalendarDays)
    timezone: Mapped[str]


class OfJob:
    """What a job says of itself, and a roster copies for each of its shifts."""

    name: Mapped[str]
    people: Mapped[int]
    priority: Mapped[int]
    skills: Mapped[tuple[str, ...]]
    location: Mapped[str]
    tags: Mapped[tuple[str, ...]]
    min_people: Mapped[int | None]
    max_people: Mapped[int | None]
    break_minutes: Mapped[int]
    optional: Mapped[bool]
    note: Mapped[str]


class EmployeeRow(Retained, RecordRow):
    """An `Employee` record."""

    __tablename__ = "employees"

    name: Mapped[str] = mapped_column(columns.Name, unique=True)
    budget: Mapped[Decimal | None]
    skills: Mapped[tuple[str, ...]]
    max_hours_per_week: Mapped[Decimal | None]
    min_hours_per_week: Mapped[Decimal | None]
    max_days_in_a_row: Mapped[int | None]
    rest_hours: Mapped[Decimal | None]
    first_day: Mapped[date | None]
    last_day: Mapped[date | None]
    email: Mapped[str]
    contract_hours: Mapped[Decimal | None]
    contract_per: Mapped[str]
    reserve: Mapped[bool]
    max_overtime: Mapped[Decimal]
    born: Mapped[date | None]
    pay: Mapped[Decimal | None]
    leave_allowance: Mapped[Decimal | None]
    role: Mapped[str]
    amendments: Mapped[tuple[Amendment, ...]] = mapped_column(columns.Amendments(Base.metadata, "employees"))


class JobRow(OfJob, Timed, Retained, RecordRow):
    """A `Job` record."""

    __tablename__ = "jobs"
    __table_args__ = (
        CheckConstraint("people >= 0", name="people"),
        CheckConstraint("priority >= 1", name="priority"),
        NEVER_REUSED,
    )

    id: Mapped[str] = mapped_column(unique=True)
    satisfaction: Mapped[Decimal | None]
    effort: Mapped[Decimal | None]
    people_on: Mapped[tuple[tuple[date, int], ...]] = mapped_column(columns.HeadCounts)
    except_holidays: Mapped[bool]
    break_after: Mapped[int]
    shortest: Mapped[int | None]
    longest: Mapped[int | None]
    amendments: Mapped[tuple[Amendment, ...]] = mapped_column(columns.Amendments(Base.metadata, "jobs"))


class LeaveRow(OfEmployee, Timed, RecordRow):
    """A `Leave` record."""

    __tablename__ = "leave"

    kind: Mapped[str]
    uid: Mapped[str]
    hours: Mapped[Decimal | None]
    status: Mapped[str] = mapped_column(columns.Name)


class AvailabilityRow(OfEmployee, Timed, RecordRow):
    """An `Availability` record."""

    __tablename__ = "availability"

    available: Mapped[str] = mapped_column(columns.Name)
    job: Mapped[str] = mapped_column(columns.Name)


class PublicHolidayRow(RecordRow):
    """A `PublicHoliday` record."""

    __tablename__ = "public_holidays"

    day: Mapped[date]
    name: Mapped[str]
    ordinary: Mapped[bool]


class RuleRow(RecordRow):
    """A `Rule` record."""

    __tablename__ = "rules"

    id: Mapped[str] = mapped_column(unique=True)
    rule: Mapped[str] = mapped_column(columns.Name)
    who: Mapped[Selection]
    jobs: Mapped[Selection]
    days: Mapped[Days]
    min: Mapped[Decimal | None]
    max: Mapped[Decimal | None]
    unit: Mapped[str]
    per: Mapped[str]
    over: Mapped[str]
    other: Mapped[Selection]
    strength: Mapped[int | Literal["must"] | None] = mapped_column(columns.Strength)
    first_day: Mapped[date | None]
    last_day: Mapped[date | None]
    note: Mapped[str]


class PremiumRow(RecordRow):
    """A `Premium` record."""

    __tablename__ = "premiums"

    id: Mapped[str]  # which its former versions share
    first_day: Mapped[date | None]
    last_day: Mapped[date | None]
    rate: Mapped[str]
    who: Mapped[Selection]
    jobs: Mapped[Selection]
    days: Mapped[Days]
    hours: Mapped[str]
    over: Mapped[str]
    per: Mapped[str]
    note: Mapped[str]


class RatingRow(OfEmployee, RecordRow):
    """A `Rating` record."""

    __tablename__ = "ratings"

    job: Mapped[str] = mapped_column(columns.Name)
    satisfaction: Mapped[Decimal | Literal["no"] | None] = mapped_column(columns.ExactOrNo)
    effort: Mapped[Decimal | None]
    day: Mapped[date | int | None] = mapped_column(columns.DateOrWeekday)


class ConflictRow(RecordRow):
    """A `Conflict` record."""

    __tablename__ = "conflicts"

    job: Mapped[str]
    other_job: Mapped[str]


class PinRow(OfEmployee, RecordRow):
    """A `Pin` record."""

    __tablename__ = "pins"

    job: Mapped[str]
    day: Mapped[date | int | None] = mapped_column(columns.DateOrWeekday)


class ReadingRow(Base):
    """How files of one layout were read: the flags and answers, as the importer spells them."""

    __tablename__ = "readings"

    layout: Mapped[str] = mapped_column(primary_key=True)
    answers: Mapped[str]


class RunRow(Base):
    """A `RunRecord`."""

    __tablename__ = "runs"
    __table_args__ = NEVER_REUSED

    number: Mapped[int] = mapped_column(primary_key=True)
    started_at: Mapped[datetime]
    seconds: Mapped[float]
    exit_code: Mapped[int]
    summary: Mapped[str]


class RosterRow(Base):
    """A roster's `Heading`, and what it holds only one of."""

    __tablename__ = "rosters"
    __table_args__ = (
        CheckConstraint("first_day <= last_day", name="period"),
        CheckConstraint("state IN ('draft', 'published', 'superseded')", name="state"),
        NEVER_REUSED,
    )

    number: Mapped[int] = mapped_column(primary_key=True)
    first_day: Mapped[date]
    last_day: Mapped[date]
    state: Mapped[str]
    status: Mapped[str]
    value: Mapped[Decimal]
    bound: Mapped[Decimal]
    solver: Mapped[str]
    seconds: Mapped[float]
    seed: Mapped[int] = mapped_column(columns.AnyInteger)
    settings: Mapped[Settings]
    created_at: Mapped[datetime]
    as_of: Mapped[datetime | None]
    published_at: Mapped[datetime | None]
    open_places: Mapped[int]
    notes: Mapped[tuple[Notice, ...]] = mapped_column(columns.Notices)
    fingerprint: Mapped[str]
    origin: Mapped[str]
    replaces: Mapped[int | None]
    replanned: Mapped[bool]
    dropped: Mapped[tuple[tuple[str, str], ...]] = mapped_column(columns.TextPairs)
    issued_at: Mapped[datetime | None]
    withdrawn_at: Mapped[datetime | None]
    ends_at: Mapped[datetime | None]  # when its last shift ends
    base: Mapped[int | None]  # if it has no rows of its own: the roster whose rows `patch` changes
    patch: Mapped[str]


class RosterPart(Base):
    """A roster's own copy of something. It refers to no record, so no edit reaches it."""

    __abstract__ = True

    roster: Mapped[int] = mapped_column(
        ForeignKey("rosters.number", ondelete="CASCADE"), primary_key=True, sort_order=-1
    )
    position: Mapped[int]


def _of_shift() -> ForeignKeyConstraint:
    return ForeignKeyConstraint(
        ["roster", "shift"], ["roster_shifts.roster", "roster_shifts.key"], ondelete="CASCADE"
    )


class ShiftRow(OfJob, RosterPart):
    """A `Shift` of a roster, filled or open."""

    __tablename__ = "roster_shifts"

    key: Mapped[str] = mapped_column(primary_key=True)
    job: Mapped[str]
    day: Mapped[date]
    start: Mapped[datetime]
    end: Mapped[datetime]
    full_end: Mapped[datetime | None]
    hourly: Mapped[bool]


class StandingRow(RosterPart):
    """A `Standing` of a roster."""

    __tablename__ = "roster_people"

    name: Mapped[str] = mapped_column(primary_key=True)
    employee_row: Mapped[int | None]
    email: Mapped[str]
    role: Mapped[str]
    score: Mapped[Decimal]
    carried: Mapped[Decimal]
    satisfaction: Mapped[Decimal]
    effort: Mapped[Fraction]
    budget: Mapped[Fraction | None]
    hours: Mapped[Fraction]
    jobs: Mapped[int]
    counted: Mapped[bool]
    days_away: Mapped[int]
    reserve: Mapped[bool]
    open_days: Mapped[int | None]
    presence: Mapped[Fraction | None]
    due_hours: Mapped[Fraction | None]
    balance: Mapped[Fraction]
    load: Mapped[Decimal | None]
    wishes: Mapped[int]
    wishes_met: Mapped[int]
    basis: Mapped[Basis | None] = mapped_column(columns.BasisText)
    cost: Mapped[Decimal | None]


class PlaceRow(RosterPart):
    """A `Place` of a roster."""

    __tablename__ = "roster_places"
    __table_args__ = (
        _of_shift(),
        ForeignKeyConstraint(
            ["roster", "employee"], ["roster_people.roster", "roster_people.name"], ondelete="CASCADE"
        ),
        Index(None, "roster", "employee"),
    )

    shift: Mapped[str] = mapped_column(primary_key=True)
    slot: Mapped[int] = mapped_column(primary_key=True)
    employee: Mapped[str]
    satisfaction: Mapped[Decimal]
    effort: Mapped[Fraction]
    by_hand: Mapped[bool]
    attendance: Mapped[Attendance | None] = mapped_column(columns.AttendanceText)


class GapRow(RosterPart):
    """A `Gap` of a roster."""

    __tablename__ = "roster_gaps"
    __table_args__ = (_of_shift(),)

    shift: Mapped[str] = mapped_column(primary_key=True)
    places: Mapped[int]
    reason: Mapped[str]
    proven: Mapped[bool]


class BreachRow(RosterPart):
    """A `Breach` of a roster."""

    __tablename__ = "roster_breaches"

    position: Mapped[int] = mapped_column(primary_key=True)
    broken: Mapped[bool]  # else it is an unmet wish
    rule: Mapped[str]
    id: Mapped[str | None]
    employee: Mapped[str | None]
    jobs: Mapped[tuple[str, ...]]
    keys: Mapped[tuple[str, ...]]
    first_day: Mapped[date]
    last_day: Mapped[date]
    size: Mapped[int]
    weight: Mapped[int | None]
    accepted: Mapped[bool]
    reason: Mapped[str]
