"""The third format: attendance, the law, pay, requests, need by the hour, and a past that stays as it was."""

import json
import unicodedata
from decimal import Decimal

import sqlalchemy as sa
from alembic import op
from sqlalchemy.schema import SchemaItem

revision = "0003"
down_revision = "0002"

_Column = tuple[str, type[sa.Text | sa.Integer | sa.Boolean], str | None]
_REMOVED: list[_Column] = [("removed_on", sa.Text, None), ("removed_after", sa.Integer, None)]
# For each table, its new columns: the name, the type, and the value that old rows get (None for NULL).
_NEW_COLUMNS: dict[str, list[_Column]] = {
    "employees": [
        ("contract_per", sa.Text, "week"),
        ("max_overtime", sa.Text, "0"),
        ("born", sa.Text, None),
        ("pay", sa.Text, None),
        ("leave_allowance", sa.Text, None),
        ("role", sa.Text, ""),
        *_REMOVED,
    ],
    "jobs": [
        *_REMOVED,
        ("break_after", sa.Integer, "0"),
        ("shortest", sa.Integer, None),
        ("longest", sa.Integer, None),
    ],
    "leave": [("hours", sa.Text, None), ("status", sa.Text, "approved")],
    "public_holidays": [("ordinary", sa.Boolean, "0")],
    "rules": [("over", sa.Text, "")],
    "rosters": [
        ("issued_at", sa.Text, None),
        ("withdrawn_at", sa.Text, None),
        ("ends_at", sa.Text, None),
        ("base", sa.Integer, None),
        ("patch", sa.Text, ""),
    ],
    "roster_people": [("role", sa.Text, ""), ("cost", sa.Text, None), ("basis", sa.Text, None)],
    "roster_shifts": [("hourly", sa.Boolean, "0")],
    "roster_places": [("attendance", sa.Text, None)],
}

# The defaults of formats 1 and 2, which stored every setting whether it had been set or not.
_OLD_DEFAULTS = {
    "week_start": "monday", "rest_hours": "0", "budget_per": "roster", "max_changes": 5,
    "default_satisfaction": "5", "fairness": "points", "carry_over": 0, "time_limit": "10",
    "notice_hours": "0", "country": "", "law": "",  # no older roster was made under a pack
}  # fmt: skip
# A roster that an undo put back was published again later than its replacement was made.
_NOTE_TIMES = """
UPDATE rosters SET
    ends_at = (SELECT max("end") FROM roster_shifts WHERE roster = number),
    issued_at = min(published_at, coalesce(
        (SELECT min(later.created_at) FROM rosters AS later
         WHERE later.replaces = rosters.number AND later.published_at IS NOT NULL
           AND later.published_at < rosters.published_at AND rosters.created_at < later.created_at),
        published_at
    ))
"""


def upgrade() -> None:
    for table, columns in _NEW_COLUMNS.items():
        for name, kind, value in columns:
            op.add_column(table, sa.Column(name, kind, nullable=value is None, server_default=value))
    op.create_table(
        "premiums",
        sa.Column("row", sa.Integer, nullable=False),
        *_texts("id", "rate", "who", "jobs", "days", "hours", "over", "per", "note"),
        sa.PrimaryKeyConstraint("row", name="pk_premiums"),
        *(sa.Column(name, sa.Text) for name in ("first_day", "last_day")),
        sqlite_autoincrement=True,
    )
    op.create_table(
        "readings", *_texts("layout", "answers"), sa.PrimaryKeyConstraint("layout", name="pk_readings")
    )
    op.execute(_NOTE_TIMES)
    _keep_chosen_settings(op.get_bind())
    _note_former_people(op.get_bind())


def _keep_chosen_settings(connection: sa.Connection) -> None:
    """A setting counts as set if it is not the old default, or was not when some roster was made.

    Rosters keep the values that they were made with, which for a missing one is the old default.
    """
    used = set()
    for number, text in connection.exec_driver_sql("SELECT number, settings FROM rosters").all():
        settings = _OLD_DEFAULTS | json.loads(text)
        used |= _not_default(settings)
        update = "UPDATE rosters SET settings = ? WHERE number = ?"
        connection.exec_driver_sql(update, (json.dumps(settings), number))
    for text in connection.scalars(sa.text("SELECT settings FROM fairshift")).all():
        settings = json.loads(text)
        chosen = {name: value for name, value in settings.items() if name in used | _not_default(settings)}
        connection.exec_driver_sql("UPDATE fairshift SET settings = ?", (json.dumps(chosen),))


def _not_default(settings: dict[str, object]) -> set[str]:
    def plain(value: object) -> object:
        return Decimal(str(value)) if str(value).replace(".", "", 1).isdecimal() else value

    return {name for name, value in settings.items() if plain(value) != plain(_OLD_DEFAULTS.get(name))}


def _note_former_people(connection: sa.Connection) -> None:
    """Gives everybody who was removed a row again, under their last name, so that they stay one person.

    The older formats took somebody who was entered again for the same person, and their figures stay so.
    """
    run = connection.exec_driver_sql
    known = {_folded(name): row for row, name in run("SELECT row, name FROM employees")}
    gone = (
        "SELECT employee_row, name, max(roster) AS newest FROM roster_people "
        "WHERE employee_row NOT IN (SELECT row FROM employees) AND employee_row IS NOT NULL "
        "GROUP BY employee_row ORDER BY newest DESC"
    )
    together = "SELECT 1 FROM roster_people WHERE employee_row IN (?, ?) GROUP BY roster HAVING count(*) > 1"
    for row, name, _ in run(gone).all():
        namesake = known.get(_folded(name))
        if namesake and not run(together, (row, namesake)).all():
            run("UPDATE roster_people SET employee_row = ? WHERE employee_row = ?", (namesake, row))
            continue
        while _folded(name) in known:
            name += " (former)"
        known[_folded(name)] = row
        run(
            "INSERT INTO employees (row, name, skills, email, removed_on, removed_after) "
            "VALUES (?, ?, '[]', '', '1900-01-01', 0)",
            (row, name),
        )


def _folded(name: str) -> str:
    return unicodedata.normalize("NFKC", name).casefold()


def _texts(*names: str) -> list[SchemaItem]:
    return [sa.Column(name, sa.Text, nullable=False) for name in names]
