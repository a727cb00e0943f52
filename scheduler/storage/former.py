"""What stays on record, unseen, because the figures of published days go by it.

That is everybody who was removed, with their leave and answers, the jobs that were removed, and the versions
that premiums had before they changed.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import date
from itertools import count
from typing import Any

from sqlalchemy import Connection, bindparam, delete, func, select, update

from scheduler.domain.records import Availability, Changes, Employee, Job, Leave, Premium, R, Rating
from scheduler.domain.settings import Settings
from scheduler.domain.text import fold
from scheduler.domain.time import DAY
from scheduler.domain.workplace import Workplace
from scheduler.storage import rows
from scheduler.storage.models import EmployeeRow, JobRow, PremiumRow, Retained, RosterRow
from scheduler.storage.rows import execute_for_each, fetch, query_of


def load(connection: Connection, settings: Settings) -> Workplace | None:
    """A person or a job ends before the day on which it went, or with the rosters that still count on it."""
    published = select(RosterRow.number, RosterRow.last_day).filter_by(state="published")
    rosters = connection.execute(published).all()

    def with_ends(kind: type[R], model: type[Retained]) -> Iterator[tuple[R, date]]:
        query = query_of(kind, removed=True).add_columns(model.removed_on, model.removed_after)
        for values in fetch(connection, query.where(model.removed_after > 0)):
            day, newest = values.pop("removed_on"), values.pop("removed_after")
            yield kind(**values), max([day - DAY, *(last for number, last in rosters if number <= newest)])

    def records(kind: type[R]) -> tuple[R, ...]:
        return tuple(_former_rows(connection, kind)) if people or kind is Premium else ()

    people = tuple(
        replace(one, last_day=min(end, one.last_day or end)) for one, end in with_ends(Employee, EmployeeRow)
    )
    jobs = tuple(
        replace(one, until=min(end, one.until or end)) if one.repeat else one
        for one, end in with_ends(Job, JobRow)
        if one.start.date() <= end
    )
    former = Workplace(
        settings=settings,
        employees=people,
        jobs=jobs,
        ratings=records(Rating),
        leave=tuple(one for one in records(Leave) if one.status == "approved"),
        availability=records(Availability),
        premiums=records(Premium),
    )
    return former if people or jobs or former.premiums else None


def names(connection: Connection) -> dict[int, str]:
    """What each removed person is called, by their row."""
    query = select(EmployeeRow.row, EmployeeRow.name).where(EmployeeRow.removed_on.is_not(None))
    return dict(connection.execute(query).all())


def put_aside(connection: Connection, changes: Changes[Any], today: date) -> Changes[Any]:
    """Puts on record what the changes would lose of the past. Returns what is left of them to apply."""
    if changes.kind is Premium:
        return _end_premiums(connection, changes, changes.since) if changes.since else changes
    if changes.kind in (Employee, Job):
        changes = _retire(connection, changes, today)
        _free_names(connection, changes)
    elif changes.removed and hasattr(changes.removed[0], "employee"):
        gone = {record.row for record in _former_rows(connection, changes.kind)}
        changes = replace(changes, removed=[record for record in changes.removed if record.row not in gone])
    return changes


def _former_rows(connection: Connection, kind: type[R]) -> Iterator[R]:
    return (kind(**values) for values in fetch(connection, query_of(kind, removed=True)))


def _retire(connection: Connection, changes: Changes[Any], today: date) -> Changes[Any]:
    """Marks people or jobs as removed, unless there is no roster yet."""
    newest, model = connection.scalar(select(func.max(RosterRow.number))), rows.MODELS[changes.kind]
    if not newest:
        return changes
    mark = {"removed_on": today, "removed_after": newest} | (
        {"email": ""} if changes.kind is Employee else {}
    )
    marked = (mark | {"target": record.row} for record in changes.removed)
    execute_for_each(connection, update(model).where(model.row == bindparam("target")), marked)
    return replace(changes, removed=[])


def _free_names(connection: Connection, changes: Changes[Any]) -> None:
    """A removed row whose name or id is now wanted becomes 'Ada (former)', or 'Ada (former 2)'."""
    model, key = rows.MODELS[changes.kind], "name" if changes.kind is Employee else "id"
    columns = model.__table__.c
    wanted = {fold(getattr(record, key)) for record in (*changes.changed, *changes.added)}
    known = connection.execute(select(model.row, columns[key], columns.name, columns.removed_on)).all()
    taken, edited = wanted | {fold(one[1]) for one in known}, {one.row: one for one in changes.changed}
    renamed: dict[str, str] = {}
    for row, word, name, removed_on in known:
        if row in edited:
            renamed |= {fold(word): getattr(edited[row], key), fold(name): edited[row].name}
        elif removed_on and fold(word) in wanted:
            choices = (f"{word} (former{f' {number}' * (number > 1)})" for number in count(1))
            renamed[fold(word)] = free = next(choice for choice in choices if fold(choice) not in taken)
            connection.execute(update(model).filter_by(row=row).values({key: free}))
    _reword_premiums(connection, "who" if changes.kind is Employee else "jobs", renamed)


def _reword_premiums(connection: Connection, column: str, renamed: Mapping[str, str]) -> None:
    """Makes every version follow new names. An old name of a job stays too, since others may have it."""
    for row, selection in connection.execute(select(PremiumRow.row, getattr(PremiumRow, column))).all():
        words = [renamed.get(fold(word), word) for word in selection.words]
        words = list(dict.fromkeys(words if column == "who" else (*selection.words, *words)))
        if words != list(selection.words):
            reworded = replace(selection, words=tuple(words))
            connection.execute(update(PremiumRow).filter_by(row=row).values({column: reworded}))


def _end_premiums(connection: Connection, changes: Changes[Premium], since: date) -> Changes[Premium]:
    """Keeps the old version of each premium that changes or goes, for the days before `since`."""
    stored = {premium.row: premium for premium in rows.load(connection, Premium)}
    changed = [one for one in changes.changed if one != stored[one.row]]
    old = [stored[one.row] for one in (*changed, *changes.removed)]
    ended = [replace(one, last_day=since - DAY) for one in old if (one.first_day or date.min) < since]
    overtaken = PremiumRow.id.in_([one.id for one in old]) & (PremiumRow.last_day >= since)  # by a correction
    connection.execute(delete(PremiumRow).where(overtaken, PremiumRow.first_day >= since))
    connection.execute(update(PremiumRow).where(overtaken).values(last_day=since - DAY))
    return replace(
        changes,
        changed=[replace(one, first_day=since) for one in changed],
        added=[*(replace(one, first_day=since) for one in changes.added), *ended],
    )
