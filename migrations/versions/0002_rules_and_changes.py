"""The second format: rules, availability, public holidays, contracts, and rosters changed by hand."""

import re

import sqlalchemy as sa
from alembic import op
from sqlalchemy.schema import SchemaItem

revision = "0002"
down_revision = "0001"

# For each table, its new columns: the name, the type, and the value that old rows get (None for NULL).
_Columns = list[tuple[str, type[sa.Text | sa.Integer | sa.Boolean], str | None]]
_OF_A_JOB: _Columns = [
    ("tags", sa.Text, "[]"),
    ("min_people", sa.Integer, None),
    ("max_people", sa.Integer, None),
    ("break_minutes", sa.Integer, "0"),
    ("optional", sa.Boolean, "0"),
    ("note", sa.Text, ""),
]
_NEW_COLUMNS: dict[str, _Columns] = {
    "employees": [
        ("contract_hours", sa.Text, None),
        ("reserve", sa.Boolean, "0"),
        ("amendments", sa.Text, "[]"),
    ],
    "jobs": [*_OF_A_JOB, ("except_holidays", sa.Boolean, "0"), ("amendments", sa.Text, "[]")],
    "leave": [("kind", sa.Text, ""), ("uid", sa.Text, "")],
    "rosters": [
        ("origin", sa.Text, "solve"),
        ("replaces", sa.Integer, None),
        ("replanned", sa.Boolean, "0"),
        ("dropped", sa.Text, "[]"),
    ],
    "roster_shifts": [*_OF_A_JOB, ("full_end", sa.Text, None)],
    "roster_people": [
        ("reserve", sa.Boolean, "0"),
        ("open_days", sa.Integer, None),
        ("presence", sa.Text, None),
        ("due_hours", sa.Text, None),
        ("balance", sa.Text, "0"),
        ("load", sa.Text, None),
        ("wishes", sa.Integer, "0"),
        ("wishes_met", sa.Integer, "0"),
    ],
    "roster_places": [("by_hand", sa.Boolean, "0")],
}

# Format 1 always planned against what was published at the time. Instants sort as text.
_NOTE_REPLANS = """
UPDATE rosters SET replaces = (
    SELECT old.number FROM rosters AS old
    WHERE old.number < rosters.number AND old.published_at <= rosters.created_at
      AND old.first_day <= rosters.last_day AND old.last_day >= rosters.first_day
    ORDER BY old.published_at DESC LIMIT 1
)
"""
_MADE_BY_A_RUN = re.compile(r"(?:Published|Re-planned) [\d-]+ to [\d-]+ as roster (\d+)")


def upgrade() -> None:
    for table, columns in _NEW_COLUMNS.items():
        for name, kind, value in columns:
            op.add_column(table, sa.Column(name, kind, nullable=value is None, server_default=value))
    _create_records()
    _create_breaches()
    _note_origins()


def _create_records() -> None:
    _create_numbered(
        "rules",
        *_texts("id", "rule", "who", "jobs", "days", "unit", "per", "other", "note"),
        *_texts("min", "max", "strength", "first_day", "last_day", nullable=True),
        sa.UniqueConstraint("id", name="uq_rules_id"),
    )
    _create_numbered(
        "availability",
        sa.Column("employee_row", sa.Integer, nullable=False),
        *_texts("start", "end", "repeat", "except_days", "timezone", "available", "job"),
        *_texts("until", nullable=True),
        sa.ForeignKeyConstraint(
            ["employee_row"], ["employees.row"], name="fk_availability_employee_row", ondelete="CASCADE"
        ),
    )
    op.create_index("ix_availability_employee_row", "availability", ["employee_row"])
    _create_numbered("public_holidays", *_texts("day", "name"))


def _create_breaches() -> None:
    op.create_table(
        "roster_breaches",
        *(sa.Column(name, sa.Integer, nullable=False) for name in ("roster", "position", "size")),
        *(sa.Column(name, sa.Boolean, nullable=False) for name in ("broken", "accepted")),
        *_texts("rule", "jobs", "keys", "first_day", "last_day", "reason"),
        *_texts("id", "employee", nullable=True),
        sa.Column("weight", sa.Integer),
        sa.PrimaryKeyConstraint("roster", "position", name="pk_roster_breaches"),
        sa.ForeignKeyConstraint(
            ["roster"], ["rosters.number"], name="fk_roster_breaches_roster", ondelete="CASCADE"
        ),
    )


def _note_origins() -> None:
    """Works out what made each old roster: the record of a run names those that it published."""
    connection = op.get_bind()
    for summary in connection.scalars(sa.text("SELECT summary FROM runs")).all():
        for number in _MADE_BY_A_RUN.findall(summary):
            connection.exec_driver_sql("UPDATE rosters SET origin = 'run' WHERE number = ?", (int(number),))
    op.execute(_NOTE_REPLANS)
    op.execute("UPDATE rosters SET replanned = replaces IS NOT NULL")


def _create_numbered(table: str, *items: SchemaItem) -> None:
    key = sa.Column("row", sa.Integer, nullable=False), sa.PrimaryKeyConstraint("row", name=f"pk_{table}")
    op.create_table(table, *key, *items, sqlite_autoincrement=True)


def _texts(*names: str, nullable: bool = False) -> list[SchemaItem]:
    return [sa.Column(name, sa.Text, nullable=nullable) for name in names]
