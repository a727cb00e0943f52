"""The first format: records, rosters and runs."""

import sqlalchemy as sa
from alembic import op
from sqlalchemy.schema import SchemaItem

revision = "0001"
down_revision = None

_ONE_ROSTER_A_DAY = """
CREATE TRIGGER one_published_roster_a_day_{event} BEFORE {event} ON rosters
WHEN NEW.state = 'published' AND EXISTS (
    SELECT 1 FROM rosters
    WHERE state = 'published' AND number != NEW.number
      AND first_day <= NEW.last_day AND last_day >= NEW.first_day
)
BEGIN SELECT RAISE(ABORT, 'a day can have only one published roster'); END
"""


def upgrade() -> None:
    op.create_table(
        "fairshift",
        *_integers("row", "revision"),
        *_texts("identity", "settings"),
        sa.PrimaryKeyConstraint("row", name="pk_fairshift"),
        sa.CheckConstraint("row = 1", name="ck_fairshift_one_row"),
    )
    _create_employees_and_jobs()
    _create_rules()
    _create_rosters()
    _create_roster_parts()
    _create_numbered(
        "runs",
        "number",
        *_texts("started_at", "summary"),
        *_integers("exit_code"),
        sa.Column("seconds", sa.Double, nullable=False),
    )


def _create_employees_and_jobs() -> None:
    _create_numbered(
        "employees",
        "row",
        *_texts("name", "skills", "email"),
        *_optional_texts("budget", "max_hours_per_week", "min_hours_per_week", "rest_hours"),
        *_optional_texts("first_day", "last_day"),
        sa.Column("max_days_in_a_row", sa.Integer),
        sa.UniqueConstraint("name", name="uq_employees_name"),
    )
    _create_numbered(
        "jobs",
        "row",
        *_texts("id", "name", "skills", "location", "people_on"),
        *_span(),
        *_integers("people", "priority"),
        *_optional_texts("satisfaction", "effort"),
        sa.UniqueConstraint("id", name="uq_jobs_id"),
        sa.CheckConstraint("people >= 0", name="ck_jobs_people"),
        sa.CheckConstraint("priority >= 1", name="ck_jobs_priority"),
    )


def _create_rules() -> None:
    _create_numbered("conflicts", "row", *_texts("job", "other_job"))
    for table, columns in {
        "leave": _span(),
        "ratings": [*_texts("job"), *_optional_texts("satisfaction", "effort", "day")],
        "pins": [*_texts("job"), *_optional_texts("day")],
    }.items():
        employee = _refers(table, "employees", employee_row="row")
        _create_numbered(table, "row", *_integers("employee_row"), *columns, employee)
        op.create_index(f"ix_{table}_employee_row", table, ["employee_row"])


def _create_rosters() -> None:
    _create_numbered(
        "rosters",
        "number",
        *_texts("first_day", "last_day", "state", "status", "value", "bound", "solver", "seed", "settings"),
        *_texts("notes", "fingerprint", "created_at"),
        *_optional_texts("as_of", "published_at"),
        *_integers("open_places"),
        sa.Column("seconds", sa.Double, nullable=False),
        sa.CheckConstraint("first_day <= last_day", name="ck_rosters_period"),
        sa.CheckConstraint("state IN ('draft', 'published', 'superseded')", name="ck_rosters_state"),
    )
    for event in ("insert", "update"):
        op.execute(_ONE_ROSTER_A_DAY.format(event=event))


def _create_roster_parts() -> None:
    _create_part(
        "roster_shifts",
        ["key"],
        *_texts("key", "job", "name", "day", "start", "end", "skills", "location"),
        *_integers("people", "priority"),
    )
    _create_part(
        "roster_people",
        ["name"],
        *_texts("name", "email", "score", "carried", "satisfaction", "effort", "hours"),
        *_optional_texts("budget"),
        *_integers("jobs", "days_away"),
        sa.Column("employee_row", sa.Integer),
        sa.Column("counted", sa.Boolean, nullable=False),
    )
    _create_part(
        "roster_places",
        ["shift", "slot"],
        *_texts("shift", "employee", "satisfaction", "effort"),
        *_integers("slot"),
        _refers("roster_places", "roster_shifts", roster="roster", shift="key"),
        _refers("roster_places", "roster_people", roster="roster", employee="name"),
    )
    op.create_index("ix_roster_places_roster_employee", "roster_places", ["roster", "employee"])
    _create_part(
        "roster_gaps",
        ["shift"],
        *_texts("shift", "reason"),
        *_integers("places"),
        sa.Column("proven", sa.Boolean, nullable=False),
        _refers("roster_gaps", "roster_shifts", roster="roster", shift="key"),
    )


def _create_numbered(table: str, key: str, *items: SchemaItem) -> None:
    """AUTOINCREMENT keeps a removed row's number from being used again."""
    primary = sa.PrimaryKeyConstraint(key, name=f"pk_{table}")
    op.create_table(table, *_integers(key), *items, primary, sqlite_autoincrement=True)


def _create_part(table: str, key: list[str], *items: SchemaItem) -> None:
    primary = sa.PrimaryKeyConstraint("roster", *key, name=f"pk_{table}")
    roster = _refers(table, "rosters", roster="number")
    op.create_table(table, *_integers("roster", "position"), *items, primary, roster)


def _refers(table: str, parent: str, **columns: str) -> SchemaItem:
    targets = [f"{parent}.{column}" for column in columns.values()]
    name = "_".join(["fk", table, *columns])
    return sa.ForeignKeyConstraint(list(columns), targets, name=name, ondelete="CASCADE")


def _span() -> list[SchemaItem]:
    return [*_texts("start", "end", "repeat", "except_days", "timezone"), *_optional_texts("until")]


def _integers(*names: str) -> list[SchemaItem]:
    return [sa.Column(name, sa.Integer, nullable=False) for name in names]


def _texts(*names: str) -> list[SchemaItem]:
    return [sa.Column(name, sa.Text, nullable=False) for name in names]


def _optional_texts(*names: str) -> list[SchemaItem]:
    return [sa.Column(name, sa.Text) for name in names]
