"""Moves dataclasses in and out of the columns that share their fields' names, in bulk.

This is SQLAlchemy Core on the models' tables: a session would track a million objects that nobody edits.
"""

from collections.abc import Iterable, Iterator
from dataclasses import fields
from functools import cache
from itertools import islice
from operator import itemgetter
from typing import Any

from sqlalchemy import ColumnElement, Connection, Select, UpdateBase
from sqlalchemy.sql.compiler import SQLCompiler

from scheduler.storage.models import Base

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
