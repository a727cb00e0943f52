"""The tables, but for those in `roster_models`. Columns are named after the fields of the domain's records.

A database gets its schema from the migrations alone; a test holds these models equal to it. The triggers
that refuse two published rosters on one day are in the migrations only.
"""

from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction
from typing import Any, Literal

from sqlalchemy import CheckConstraint, ForeignKey, MetaData, Text
from sqlalchemy.orm import DeclarativeBase, Mapped, mapped_column, registry

from scheduler.domain.records import Amendment, Days, Selection
from scheduler.domain.settings import Settings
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
    settings: Mapped[Settings]


class RecordRow(Base):
    """A row that a manager keeps, with a number that is never used again."""

    __abstract__ = True
    __table_args__: Any = NEVER_REUSED

    row: Mapped[int] = mapped_column(primary_key=True, sort_order=-1)


class OfEmployee:
    """Follows the employee through a rename, and goes with them."""

    employee_row: Mapped[int] = mapped_column(ForeignKey("employees.row", ondelete="CASCADE"), index=True)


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


class EmployeeRow(RecordRow):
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


class JobRow(OfJob, Timed, RecordRow):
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

    id: Mapped[str] = mapped_column(unique=True)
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
