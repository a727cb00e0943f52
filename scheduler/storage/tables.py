"""The tables, and moving records in and out of them in bulk.

The domain's records are the typed models: a table has a column for each field, of the field's name and type.
A database gets its schema from the migrations alone, and a test holds these tables equal to it. The triggers
that refuse two published rosters on one day are in the migrations only.

This is SQLAlchemy Core. A session would track a million objects that nobody edits, and loading the ORM would
take a quarter of a short command's time.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import fields
from datetime import date, datetime
from functools import cache
from itertools import islice
from operator import itemgetter
from typing import Any

from sqlalchemy import (
    CheckConstraint,
    Column,
    Connection,
    ForeignKeyConstraint,
    Index,
    MetaData,
    PrimaryKeyConstraint,
    Select,
    Table,
    UniqueConstraint,
    UpdateBase,
)
from sqlalchemy.schema import SchemaItem
from sqlalchemy.sql.compiler import SQLCompiler
from sqlalchemy.types import TypeEngine

from scheduler.domain import records
from scheduler.domain.roster import Breach, Gap, Place, Roster, RunRecord, Shift, Standing
from scheduler.storage.columns import ANY_INTEGER, NAME, SETTING_VALUES, WALL_TIME, amendments_in, type_for

Values = dict[str, Any]

_BATCH = 10_000  # rows that are in memory at once

METADATA = MetaData(
    naming_convention={
        "pk": "pk_%(table_name)s",
        "fk": "fk_%(table_name)s_%(column_0_N_name)s",
        "uq": "uq_%(table_name)s_%(column_0_N_name)s",
        "ix": "ix_%(table_name)s_%(column_0_N_name)s",
        "ck": "ck_%(table_name)s_%(constraint_name)s",
    }
)


def _table(table: str, kind: type | None, key: Sequence[str], /, *items: SchemaItem, **types: Any) -> Table:
    """`types` gives further columns, or a field's in another way: as an annotation, a column type, or None.

    A key of one `row` or `number` is counted up, and never used again.
    """
    columns = []
    for name, given in ({field.name: field.type for field in (fields(kind) if kind else ())} | types).items():
        if given is not None:
            stored, nullable = (given, False) if isinstance(given, TypeEngine) else type_for(given)
            columns.append(Column(name, stored, nullable=nullable and name not in key))
    counted = kind is not None and key in (["row"], ["number"])
    return Table(table, METADATA, *columns, PrimaryKeyConstraint(*key), *items, sqlite_autoincrement=counted)


def _refers(parent: str, **columns: str) -> ForeignKeyConstraint:
    return ForeignKeyConstraint(
        [*columns], [f"{parent}.{one}" for one in columns.values()], ondelete="CASCADE"
    )


def _of_records(table: str, kind: type[records.Record], /, *items: SchemaItem, **types: Any) -> Table:
    """A record names its employee. Its row holds their number, so it follows a rename and goes with them."""
    if issubclass(kind, records.Timed):
        types |= {"start": WALL_TIME, "end": WALL_TIME, "amendments": None}
    if kind in (records.Employee, records.Job):
        # A removed one stays, unseen. `removed_after` is the newest roster then; 0 if only the name is known.
        types |= {"removed_on": date | None, "removed_after": int | None}
        types |= {"amendments": amendments_in(lambda: METADATA.tables[table])}
    if hasattr(kind, "employee"):
        types |= {"employee": None, "employee_row": int}
        items += (_refers("employees", employee_row="row"), Index(None, "employee_row"))
    RECORDS[kind] = _table(table, kind, ["row"], *items, **types)
    return RECORDS[kind]


def _of_rosters(table: str, kind: type, key: Sequence[str], /, *items: SchemaItem, **types: Any) -> Table:
    """A roster's own copy of something. It refers to no record, so no edit reaches it."""
    of_roster = _refers("rosters", roster="number")
    return _table(table, kind, ["roster", *key], of_roster, *items, roster=int, position=int, **types)


# The one row about the database as a whole. The table's name marks a file as ours.
WORKPLACE = _table(
    "fairshift", None, ["row"], CheckConstraint("row = 1", name="one_row"),
    row=int, identity=str, revision=int, settings=SETTING_VALUES,
)  # fmt: skip
# How files of one layout were read: the flags and answers, as the importer spells them.
READINGS = _table("readings", None, ["layout"], layout=str, answers=str)
RUNS = _table("runs", RunRecord, ["number"])

RECORDS: dict[type[records.Record], Table] = {}
EMPLOYEES = _of_records("employees", records.Employee, UniqueConstraint("name"), name=NAME)
JOBS = _of_records(
    "jobs", records.Job, UniqueConstraint("id"),
    CheckConstraint("people >= 0", name="people"), CheckConstraint("priority >= 1", name="priority"),
)  # fmt: skip
PREMIUMS = _of_records("premiums", records.Premium)  # the former versions of one share its id
_of_records("ratings", records.Rating, job=NAME)
_of_records("leave", records.Leave)
_of_records("availability", records.Availability, job=NAME)
_of_records("public_holidays", records.PublicHoliday)
_of_records("rules", records.Rule, UniqueConstraint("id"))
_of_records("conflicts", records.Conflict)
_of_records("pins", records.Pin)

ROSTERS = _table(
    "rosters",
    Roster,
    ["number"],
    CheckConstraint("first_day <= last_day", name="period"),
    CheckConstraint("state IN ('draft', 'published', 'superseded')", name="state"),
    **dict.fromkeys(("period", "places", "gaps", "people", "need", "broken", "unmet")),
    first_day=date,
    last_day=date,
    seed=ANY_INTEGER,
    fingerprint=str,
    ends_at=datetime | None,  # when its last shift ends
    base=int | None,  # if it has no rows of its own: the roster whose rows `patch` changes
    patch=str,
)
SHIFTS = _of_rosters("roster_shifts", Shift, ["key"])
PEOPLE = _of_rosters("roster_people", Standing, ["name"], known_as=None)
PLACES = _of_rosters(
    "roster_places",
    Place,
    ["shift", "slot"],
    _refers("roster_shifts", roster="roster", shift="key"),
    _refers("roster_people", roster="roster", employee="name"),
    Index(None, "roster", "employee"),
    shift=str,
)
GAPS = _of_rosters(
    "roster_gaps", Gap, ["shift"], _refers("roster_shifts", roster="roster", shift="key"), shift=str
)
BREACHES = _of_rosters(
    "roster_breaches",
    Breach,
    ["position"],
    **dict.fromkeys(("forbids", "shifts", "obstacle", "amount")),
    broken=bool,  # else it is an unmet wish
)


@cache
def _shared_names(kind: type, table: Table) -> list[str]:
    return [field.name for field in fields(kind) if field.name in table.c]


def columns_of(kind: type, table: Table) -> list[Column[Any]]:
    """The table's columns that are named like fields of the dataclass."""
    return [table.columns[name] for name in _shared_names(kind, table)]


def values_of(item: object, table: Table, **instead: object) -> Values:
    """The item's fields that the table has columns for, with those in `instead` replaced or added."""
    kind: type = type(item)
    return {name: getattr(item, name) for name in _shared_names(kind, table)} | instead


def fetch(connection: Connection, query: Select[Any]) -> Iterator[Values]:
    """Each row of the query as a dictionary, by column name."""
    result = connection.execute(query)
    names = [str(name) for name in result.keys()]  # noqa: SIM118 (a result iterates over its rows)
    for rows in result.partitions(_BATCH):
        for row in rows:
            yield dict(zip(names, row, strict=True))


def execute_for_each(connection: Connection, statement: UpdateBase, rows: Iterable[Values]) -> None:
    """Converts a column at a time and hands tuples to the driver, which is quicker than SQLAlchemy's way."""
    remaining = iter(rows)
    while batch := list(islice(remaining, _BATCH)):
        compiled = statement.compile(connection, column_keys=list(batch[0]))
        assert isinstance(compiled, SQLCompiler)
        columns = []
        for name in compiled.positiontup or ():
            values = map(itemgetter(name), batch)
            convert = compiled.binds[name].type.bind_processor(connection.dialect)
            columns.append(map(convert, values) if convert else values)
        connection.exec_driver_sql(str(compiled), list(zip(*columns, strict=True)))
