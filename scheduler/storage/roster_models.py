"""The tables that hold rosters. What `models` says of the schema holds here too."""

from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction

from sqlalchemy import CheckConstraint, ForeignKey, ForeignKeyConstraint, Index
from sqlalchemy.orm import Mapped, mapped_column

from scheduler.domain.roster import Attendance
from scheduler.domain.settings import Settings
from scheduler.storage import columns
from scheduler.storage.models import NEVER_REUSED, Base, OfJob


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
    notes: Mapped[tuple[str, ...]]
    fingerprint: Mapped[str]
    origin: Mapped[str]
    replaces: Mapped[int | None]
    replanned: Mapped[bool]
    dropped: Mapped[tuple[tuple[str, str], ...]] = mapped_column(columns.TextPairs)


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
