"""Loads and changes the rows that a manager keeps.

Some stay on record, unseen, because the figures of published days go by them: everybody who was removed, with
their leave and answers, the jobs that were removed, and the versions that premiums had before they changed.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import date
from itertools import count
from typing import Any

from sqlalchemy import Connection, Select, Table, bindparam, delete, func, insert, null, select, update

from scheduler.domain.records import Availability, Changes, Employee, Job, Leave, Premium, R, Rating
from scheduler.domain.settings import Settings
from scheduler.domain.text import fold
from scheduler.domain.time import DAY
from scheduler.domain.workplace import Workplace, known_name
from scheduler.storage.tables import (
    EMPLOYEES,
    PREMIUMS,
    RECORDS,
    ROSTERS,
    Values,
    columns_of,
    execute_for_each,
    fetch,
    values_of,
)


def load(connection: Connection, kind: type[R], removed: bool = False) -> list[R]:
    """The records of today, or those that are only on record, in the order in which they were added."""
    return [kind(**values) for values in fetch(connection, _query(kind, removed))]


def apply(connection: Connection, changes: Changes[R], today: date) -> None:
    """Removes, changes and then adds, so that a name that one row gives up is free for another."""
    changes, table = _put_aside(connection, changes, today), RECORDS[changes.kind]
    this_row = table.c.row == bindparam("target")
    removed = ({"target": record.row} for record in changes.removed)
    changed = (row | {"target": row["row"]} for row in _rows(connection, table, changes.changed))
    execute_for_each(connection, delete(table).where(this_row), removed)
    execute_for_each(connection, update(table).where(this_row), changed)
    execute_for_each(connection, insert(table).values(row=null()), _rows(connection, table, changes.added))


def _query(kind: type[R], removed: bool) -> Select[Any]:
    table = RECORDS[kind]
    query = select(*columns_of(kind, table)).order_by(table.c.row)
    mark = PREMIUMS.c.last_day if kind is Premium else table.c.get("removed_on", null())
    if "employee_row" in table.c:
        query = query.add_columns(EMPLOYEES.c.name.label("employee")).join_from(table, EMPLOYEES)
        mark = EMPLOYEES.c.removed_on
    return query.where(mark.is_not(None) if removed else mark.is_(None))


def _rows(connection: Connection, table: Table, records: list[Any]) -> Iterator[Values]:
    numbers = dict(
        connection.execute(select(EMPLOYEES.c.name, EMPLOYEES.c.row).filter_by(removed_on=None)).all()
    )
    for record in records:
        values = values_of(record, table)
        if name := getattr(record, "employee", None):
            values["employee_row"] = numbers[name if name in numbers else known_name(name, numbers)]
        yield values


def former(connection: Connection, settings: Settings) -> Workplace | None:
    """What is only on record.

    A person or a job ends before the day on which it went, or with the rosters that still count on it.
    """
    published = select(ROSTERS.c.number, ROSTERS.c.last_day).filter_by(state="published")
    rosters = connection.execute(published).all()

    def with_ends(kind: type[R]) -> Iterator[tuple[R, date]]:
        table = RECORDS[kind]
        query = _query(kind, removed=True).add_columns(table.c.removed_on, table.c.removed_after)
        for values in fetch(connection, query.where(table.c.removed_after > 0)):
            day, newest = values.pop("removed_on"), values.pop("removed_after")
            yield kind(**values), max([day - DAY, *(last for number, last in rosters if number <= newest)])

    def records(kind: type[R]) -> tuple[R, ...]:
        return tuple(load(connection, kind, removed=True)) if people or kind is Premium else ()

    people = tuple(replace(one, last_day=min(end, one.last_day or end)) for one, end in with_ends(Employee))
    jobs = tuple(
        replace(one, until=min(end, one.until or end)) if one.repeat else one
        for one, end in with_ends(Job)
        if one.start.date() <= end
    )
    found = Workplace(
        settings=settings,
        employees=people,
        jobs=jobs,
        ratings=records(Rating),
        leave=tuple(one for one in records(Leave) if one.status == "approved"),
        availability=records(Availability),
        premiums=records(Premium),
    )
    return found if people or jobs or found.premiums else None


def former_names(connection: Connection) -> dict[int, str]:
    """What each removed person is called, by their row."""
    query = select(EMPLOYEES.c.row, EMPLOYEES.c.name).where(EMPLOYEES.c.removed_on.is_not(None))
    return dict(connection.execute(query).all())


def _put_aside(connection: Connection, changes: Changes[Any], today: date) -> Changes[Any]:
    """Puts on record what the changes would lose of the past. Returns what is left of them to apply."""
    if changes.kind is Premium:
        return _end_premiums(connection, changes, changes.since) if changes.since else changes
    if changes.kind in (Employee, Job):
        changes = _retire(connection, changes, today)
        _free_names(connection, changes)
    elif changes.removed and hasattr(changes.removed[0], "employee"):
        gone = {record.row for record in load(connection, changes.kind, removed=True)}
        changes = replace(changes, removed=[record for record in changes.removed if record.row not in gone])
    return changes


def _retire(connection: Connection, changes: Changes[Any], today: date) -> Changes[Any]:
    """Marks people or jobs as removed, unless there is no roster yet."""
    newest, table = connection.scalar(select(func.max(ROSTERS.c.number))), RECORDS[changes.kind]
    if not newest:
        return changes
    mark = {"removed_on": today, "removed_after": newest} | (
        {"email": ""} if changes.kind is Employee else {}
    )
    marked = (mark | {"target": record.row} for record in changes.removed)
    execute_for_each(connection, update(table).where(table.c.row == bindparam("target")), marked)
    return replace(changes, removed=[])


def _free_names(connection: Connection, changes: Changes[Any]) -> None:
    """A removed row whose name or id is now wanted becomes 'Ada (former)', or 'Ada (former 2)'."""
    table, key = RECORDS[changes.kind], "name" if changes.kind is Employee else "id"
    wanted = {fold(getattr(record, key)) for record in (*changes.changed, *changes.added)}
    known = connection.execute(select(table.c.row, table.c[key], table.c.name, table.c.removed_on)).all()
    taken, edited = wanted | {fold(one[1]) for one in known}, {one.row: one for one in changes.changed}
    renamed: dict[str, str] = {}
    for row, word, name, removed_on in known:
        if row in edited:
            renamed |= {fold(word): getattr(edited[row], key), fold(name): edited[row].name}
        elif removed_on and fold(word) in wanted:
            choices = (f"{word} (former{f' {number}' * (number > 1)})" for number in count(1))
            renamed[fold(word)] = free = next(choice for choice in choices if fold(choice) not in taken)
            connection.execute(update(table).filter_by(row=row).values({key: free}))
    _reword_premiums(connection, "who" if changes.kind is Employee else "jobs", renamed)


def _reword_premiums(connection: Connection, column: str, renamed: Mapping[str, str]) -> None:
    """Makes every version follow new names. An old name of a job stays too, since others may have it."""
    for row, selection in connection.execute(select(PREMIUMS.c.row, PREMIUMS.c[column])).all():
        words = [renamed.get(fold(word), word) for word in selection.words]
        words = list(dict.fromkeys(words if column == "who" else (*selection.words, *words)))
        if words != list(selection.words):
            reworded = replace(selection, words=tuple(words))
            connection.execute(update(PREMIUMS).filter_by(row=row).values({column: reworded}))


def _end_premiums(connection: Connection, changes: Changes[Premium], since: date) -> Changes[Premium]:
    """Keeps the old version of each premium that changes or goes, for the days before `since`."""
    stored = {premium.row: premium for premium in load(connection, Premium)}
    changed = [one for one in changes.changed if one != stored[one.row]]
    old = [stored[one.row] for one in (*changed, *changes.removed)]
    ended = [replace(one, last_day=since - DAY) for one in old if (one.first_day or date.min) < since]
    overtaken = PREMIUMS.c.id.in_([one.id for one in old]) & (PREMIUMS.c.last_day >= since)  # by a correction
    connection.execute(delete(PREMIUMS).where(overtaken, PREMIUMS.c.first_day >= since))
    connection.execute(update(PREMIUMS).where(overtaken).values(last_day=since - DAY))
    return replace(
        changes,
        changed=[replace(one, first_day=since) for one in changed],
        added=[*(replace(one, first_day=since) for one in changes.added), *ended],
    )
