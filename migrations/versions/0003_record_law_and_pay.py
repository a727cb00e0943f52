"""The third format: attendance, the law, pay, leave requests, and need by the hour."""

import sqlalchemy as sa
from alembic import op
from sqlalchemy.schema import SchemaItem

revision = "0003"
down_revision = "0002"

# For each table, its new columns: the name, the type, and the value that old rows get (None for NULL).
_NEW_COLUMNS: dict[str, list[tuple[str, type[sa.Text | sa.Integer | sa.Boolean], str | None]]] = {
    "employees": [
        ("contract_per", sa.Text, "week"),
        ("max_overtime", sa.Text, "0"),
        ("born", sa.Text, None),
        ("pay", sa.Text, None),
        ("leave_allowance", sa.Text, None),
        ("role", sa.Text, ""),
    ],
    "jobs": [("break_after", sa.Integer, "0"), ("shortest", sa.Integer, None), ("longest", sa.Integer, None)],
    "leave": [("hours", sa.Text, None), ("status", sa.Text, "approved")],
    "rules": [("over", sa.Text, "")],
    "roster_people": [("role", sa.Text, ""), ("cost", sa.Text, None)],
    "roster_shifts": [("hourly", sa.Boolean, "0")],
    "roster_places": [("attendance", sa.Text, None)],
}


def upgrade() -> None:
    for table, columns in _NEW_COLUMNS.items():
        for name, kind, value in columns:
            op.add_column(table, sa.Column(name, kind, nullable=value is None, server_default=value))
    op.create_table(
        "premiums",
        sa.Column("row", sa.Integer, nullable=False),
        *_texts("id", "rate", "who", "jobs", "days", "hours", "over", "per", "note"),
        sa.PrimaryKeyConstraint("row", name="pk_premiums"),
        sa.UniqueConstraint("id", name="uq_premiums_id"),
        sqlite_autoincrement=True,
    )
    op.create_table(
        "readings", *_texts("layout", "answers"), sa.PrimaryKeyConstraint("layout", name="pk_readings")
    )


def _texts(*names: str) -> list[SchemaItem]:
    return [sa.Column(name, sa.Text, nullable=False) for name in names]
