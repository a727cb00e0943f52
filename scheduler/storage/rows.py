"""Moves records in and out of the columns that share their fields' names, in bulk.

A record names its employee, and its row holds their number. This is SQLAlchemy Core on the models' tables:
a session would track a million objects that nobody edits.
"""

from collections.abc import Iterable, Iterator
from dataclasses import fields
from functools import cache
from itertools import islice
from operator import itemgetter
from typing import Any

from sqlalchemy import (
    ColumnElement,
    Connection,
    Select,
    UpdateBase,
    bindparam,
    delete,
    insert,
    null,
    select,
    update,
)
from sqlalchemy.sql.compiler import SQLCompiler

from scheduler.domain.records import (
    Availability,
    Changes,
    Conflict,
    Employee,
    Job,
    Leave,
    Pin,
    Premium,
    PublicHoliday,
    R,
    Rating,
    Record,
    Rule,
)
from scheduler.domain.workplace import known_name
from scheduler.storage import models
from scheduler.storage.models import (
    Base,
    EmployeeRow,
    OfEmployee,
    PremiumRow,
    RecordRow,
    Retained,
)

Values = dict[str, Any]

_BATCH = 10_000  # rows whose parameters are in memory at once


@cache
def _shared_names(kind: type, model: type[Base]) -> list[str]:
    return [field.name for field in fields(kind) if field.name in model.__table__.c]


def columns_of(kind: type, model: type[Base]) -> list[ColumnElement[Any]]:
    """The model's columns that are named like fields of the dataclass."""
    return [model.__table__.c[name] for name in _shared_names(kind, model)]


def values_of(item: object, model: type[Base], **instead: object) -> Values:
    """The item's fields that the model has columns for, with those in `instead` replaced or added."""
    kind: type = type(item)
    return {name: getattr(item, name) for name in _shared_names(kind, model)} | instead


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


MODELS: dict[type[Record], type[RecordRow]] = {
    Employee: models.EmployeeRow,
    Job: models.JobRow,
    Rating: models.RatingRow,
    Leave: models.LeaveRow,
    Conflict: models.ConflictRow,
    Pin: models.PinRow,
    Rule: models.RuleRow,
    Premium: models.PremiumRow,
    Availability: models.AvailabilityRow,
    PublicHoliday: models.PublicHolidayRow,
}


def load(connection: Connection, kind: type[R]) -> list[R]:
    """All records of one kind that have not been removed, in the order in which they were added."""
    return [kind(**values) for values in fetch(connection, query_of(kind, removed=False))]


def apply(connection: Connection, changes: Changes[R]) -> None:
    """Removes, changes and then adds, so that a name that one row gives up is free for another."""
    model = MODELS[changes.kind]
    this_row = model.row == bindparam("target")
    removed = ({"target": record.row} for record in changes.removed)
    changed = (row | {"target": row["row"]} for row in _rows(connection, model, changes.changed))
    execute_for_each(connection, delete(model).where(this_row), removed)
    execute_for_each(connection, update(model).where(this_row), changed)
    execute_for_each(connection, insert(model).values(row=null()), _rows(connection, model, changes.added))


def query_of(kind: type[R], removed: bool) -> Select[Any]:
    """The query for the records of one kind: those of today, or those that are only on record."""
    model = MODELS[kind]
    query = select(*columns_of(kind, model)).order_by(model.row)
    if issubclass(model, OfEmployee):
        query = query.add_columns(EmployeeRow.name.label("employee")).join_from(model, EmployeeRow)
    marked = EmployeeRow if issubclass(model, OfEmployee) else model
    mark = (
        marked.removed_on
        if issubclass(marked, Retained)
        else PremiumRow.last_day
        if kind is Premium
        else null()
    )
    return query.where(mark.is_not(None) if removed else mark.is_(None))


def _rows(connection: Connection, model: type[RecordRow], records: list[R]) -> Iterator[Values]:
    numbers = dict(
        connection.execute(select(EmployeeRow.name, EmployeeRow.row).filter_by(removed_on=None)).all()
    )
    for record in records:
        values = values_of(record, model)
        if isinstance(record, (Rating, Leave, Pin, Availability)):
            name = record.employee
            values["employee_row"] = numbers[name if name in numbers else known_name(name, numbers)]
        yield values
