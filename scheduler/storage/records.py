"""Loads and changes every kind of record. A record names its employee; its row holds their number."""

from collections.abc import Iterator

from sqlalchemy import Connection, bindparam, delete, insert, null, select, update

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
from scheduler.storage.models import EmployeeRow, OfEmployee, RecordRow
from scheduler.storage.rows import Values, columns_of, execute_for_each, fetch, values_of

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
    """All records of one kind, in the order in which they were added."""
    model = _MODELS[kind]
    query = select(*columns_of(kind, model)).order_by(model.row)
    if issubclass(model, OfEmployee):
        query = query.add_columns(EmployeeRow.name.label("employee")).join_from(model, EmployeeRow)
    return [kind(**values) for values in fetch(connection, query)]


def apply(connection: Connection, changes: Changes[R]) -> None:
    """Removes, changes and then adds, so that a name that one row gives up is free for another."""
    model = _MODELS[changes.kind]
    this_row = model.row == bindparam("target")
    removed = ({"target": record.row} for record in changes.removed)
    changed = (row | {"target": row["row"]} for row in _rows(connection, model, changes.changed))
    execute_for_each(connection, delete(model).where(this_row), removed)
    execute_for_each(connection, update(model).where(this_row), changed)
    execute_for_each(connection, insert(model).values(row=null()), _rows(connection, model, changes.added))


def _rows(connection: Connection, model: type[RecordRow], records: list[R]) -> Iterator[Values]:
    numbers = dict(connection.execute(select(EmployeeRow.name, EmployeeRow.row)).all())
    for record in records:
        values = values_of(record, model)
        if isinstance(record, (Rating, Leave, Pin, Availability)):
            name = record.employee
            values["employee_row"] = numbers[name if name in numbers else known_name(name, numbers)]
        yield values
