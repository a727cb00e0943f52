"""Moves records in and out of the columns that share their fields' names, in bulk.

A record names its employee, and its row holds their number. This is SQLAlchemy Core on the models' tables:
a session would track a million objects that nobody edits.
"""

from collections.abc import Iterable, Iterator
from dataclasses import fields, replace
from datetime import date
from functools import cache
from itertools import count, islice
from operator import itemgetter
from typing import Any

from sqlalchemy import (
    ColumnElement,
    Connection,
    Select,
    UpdateBase,
    bindparam,
    delete,
    func,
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
from scheduler.domain.settings import Settings
from scheduler.domain.text import fold
from scheduler.domain.time import DAY
from scheduler.domain.workplace import Workplace, known_name
from scheduler.storage import models
from scheduler.storage.models import Base, EmployeeRow, JobRow, OfEmployee, RecordRow, Retained, RosterRow

Values = dict[str, Any]

_FORMER = select(EmployeeRow.row).where(EmployeeRow.removed_on.is_not(None))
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


_MODELS: dict[type[Record], type[RecordRow]] = {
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
    return [kind(**values) for values in fetch(connection, _query(kind, removed=False))]


def load_former(connection: Connection, settings: Settings) -> Workplace | None:
    """The removed people and jobs. Each ends before it went, or with the rosters that still count on it."""
    published = select(RosterRow.number, RosterRow.last_day).filter_by(state="published")
    rosters = connection.execute(published).all()

    def with_ends(kind: type[R], model: type[Retained]) -> Iterator[tuple[R, date]]:
        query = _query(kind, removed=True).add_columns(model.removed_on, model.removed_after)
        for values in fetch(connection, query.where(model.removed_after > 0)):
            day, newest = values.pop("removed_on"), values.pop("removed_after")
            yield kind(**values), max([day - DAY, *(last for number, last in rosters if number <= newest)])

    def own(kind: type[R]) -> tuple[R, ...]:
        rows = fetch(connection, _query(kind, removed=True)) if people else ()
        return tuple(kind(**values) for values in rows)

    people = tuple(
        replace(one, last_day=min(end, one.last_day or end)) for one, end in with_ends(Employee, EmployeeRow)
    )
    jobs = tuple(
        replace(one, until=min(end, one.until or end)) if one.repeat else one
        for one, end in with_ends(Job, JobRow)
        if one.start.date() <= end
    )
    if not people and not jobs:
        return None
    return Workplace(
        settings=settings,
        employees=people,
        jobs=jobs,
        ratings=own(Rating),
        leave=tuple(one for one in own(Leave) if one.status == "approved"),
        availability=own(Availability),
    )


def apply(connection: Connection, changes: Changes[R], today: date) -> None:
    """Removes, changes and then adds, so that a name that one row gives up is free for another."""
    model = _MODELS[changes.kind]
    this_row = model.row == bindparam("target")
    removed = [{"target": record.row} for record in changes.removed]
    newest = connection.scalar(select(func.max(RosterRow.number)))
    if issubclass(model, Retained) and newest:
        mark = {"removed_on": today, "removed_after": newest} | (
            {"email": ""} if changes.kind is Employee else {}
        )
        execute_for_each(connection, update(model).where(this_row), (one | mark for one in removed))
    else:
        # A removed person keeps what their past figures go by.
        spared = [model.employee_row.not_in(_FORMER)] if issubclass(model, OfEmployee) else []
        execute_for_each(connection, delete(model).where(this_row, *spared), removed)
    if issubclass(model, Retained):
        _free_names(connection, model, [*changes.changed, *changes.added])
    changed = (row | {"target": row["row"]} for row in _rows(connection, model, changes.changed))
    execute_for_each(connection, update(model).where(this_row), changed)
    execute_for_each(connection, insert(model).values(row=null()), _rows(connection, model, changes.added))


def former_names(connection: Connection) -> dict[int, str]:
    """What each removed person is called, by their row."""
    return dict(connection.execute(_FORMER.add_columns(EmployeeRow.name)).all())


def _query(kind: type[R], removed: bool) -> Select[Any]:
    model = _MODELS[kind]
    query = select(*columns_of(kind, model)).order_by(model.row)
    if issubclass(model, OfEmployee):
        query = query.add_columns(EmployeeRow.name.label("employee")).join_from(model, EmployeeRow)
    marked = EmployeeRow if issubclass(model, OfEmployee) else model
    if issubclass(marked, Retained):
        query = query.where(marked.removed_on.is_not(None) if removed else marked.removed_on.is_(None))
    return query


def _free_names(connection: Connection, model: type[RecordRow], records: list[R]) -> None:
    """A removed row whose name or id is now wanted becomes 'Ada (former)', or 'Ada (former 2)'."""
    key, columns = "name" if model is EmployeeRow else "id", model.__table__.c
    wanted = {fold(getattr(record, key)) for record in records}
    known = connection.execute(select(model.row, columns[key], columns.removed_on)).all()
    taken = wanted | {fold(name) for _, name, _ in known}
    for row, name, removed_on in known:
        if removed_on and fold(name) in wanted:
            choices = (f"{name} (former{f' {number}' * (number > 1)})" for number in count(1))
            free = next(choice for choice in choices if fold(choice) not in taken)
            connection.execute(update(model).filter_by(row=row).values({key: free}))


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
