"""Saves and loads rosters, each with its own copy of the shifts and people that it shows.

A roster that differs little from the one that it replaces has no rows. It names a `base` that has, and holds
a patch: for each table a list of steps. `[3, 40]` takes those rows of the base as they are, `[40, {...}]`
takes one with other values in some columns, and `[null, {...}]` is a new row. A base is never a patch itself.
"""

import json
from collections.abc import Iterable, Iterator
from datetime import datetime
from operator import itemgetter
from typing import Any

from sqlalchemy import ColumnElement, Connection, Table, delete, insert, select, update

from scheduler.domain.roster import Breach, Gap, Heading, Place, Roster, Shift, Standing
from scheduler.domain.time import DAY, Period
from scheduler.storage.columns import converted, readable
from scheduler.storage.records import former_names
from scheduler.storage.tables import (
    BREACHES,
    GAPS,
    PEOPLE,
    PLACES,
    ROSTERS,
    SHIFTS,
    Values,
    columns_of,
    execute_for_each,
    fetch,
    values_of,
)

Parts = dict[Table, list[Values]]

# The tables of a roster, each after those that it refers to, and the columns by which a patch knows a row.
_KEYS: dict[Table, tuple[str, ...]] = {
    SHIFTS: ("key",),
    PEOPLE: ("name",),
    PLACES: ("shift", "slot"),
    GAPS: ("shift",),
    BREACHES: ("rule", "id", "employee", "first_day"),
}
_BYTES_A_ROW = 40  # a patch is kept while it takes no more for each row, which is about a third of the rows


def headings(connection: Connection, conditions: Iterable[ColumnElement[bool]]) -> list[Heading]:
    """The rosters that meet the conditions, by number and without their rows."""
    return [Heading(**values) for values in _heads(connection, Heading, conditions)]


def load(connection: Connection, number: int, unmet: bool = True) -> Roster | None:
    """The roster of that number, if there is one. It is whole, but for its wishes if not `unmet`."""
    heads = list(_heads(connection, Roster, [ROSTERS.c.number == number]))
    if not heads:
        return None
    parts, removed = _parts(connection, number, _KEYS, unmet), former_names(connection)
    shifts = {values["key"]: Shift(**values) for values in parts[SHIFTS]}
    breaches = [(values.pop("broken"), Breach(**values)) for values in parts[BREACHES]]
    short = {values["shift"] for values in parts[GAPS]}
    for values in (*parts[PLACES], *parts[GAPS]):
        values["shift"] = shifts[values["shift"]]
    return Roster(
        **heads[0],
        places=tuple(Place(**values) for values in parts[PLACES]),
        gaps=tuple(Gap(**values) for values in parts[GAPS]),
        need=tuple(shift for key, shift in shifts.items() if shift.is_need and key not in short),
        people=tuple(
            Standing(**values, known_as=removed.get(values["employee_row"], "")) for values in parts[PEOPLE]
        ),
        broken=tuple(breach for broken, breach in breaches if broken),
        unmet=tuple(breach for broken, breach in breaches if unmet and not broken),
    )


def published_past(connection: Connection, moment: datetime) -> list[int]:
    """The published rosters, by number, with a shift that starts before the moment and lasts to it."""
    query = select(ROSTERS.c.number).filter_by(state="published").order_by(ROSTERS.c.number)
    query = query.where(ROSTERS.c.first_day <= moment.date() + DAY, ROSTERS.c.ends_at >= moment)
    return [
        number
        for number in connection.scalars(query).all()
        if any(one["start"] < moment <= one["end"] for one in _parts(connection, number, [SHIFTS])[SHIFTS])
    ]


def save(connection: Connection, roster: Roster) -> int:
    """Returns the roster's new number."""
    period, end = roster.period, max((shift.end for shift in roster.shifts), default=None)
    head = values_of(roster, ROSTERS, number=None, first_day=period.first, last_day=period.last, ends_at=end)
    number: int = connection.execute(insert(ROSTERS).values(**head, fingerprint="", patch="")).lastrowid
    _write(connection, number, _parts_of(roster), like=roster.replaces)
    return number


def rewrite(connection: Connection, roster: Roster) -> None:
    """Replaces the rows of a saved roster. Only an upgrade does that."""
    _release(connection, roster.number)
    for table in reversed(_KEYS):
        connection.execute(delete(table).where(table.c.roster == roster.number))
    _write(connection, roster.number, _parts_of(roster), like=None)


def remove(connection: Connection, number: int) -> bool:
    """Returns whether there was such a roster."""
    _release(connection, number)
    return bool(connection.execute(delete(ROSTERS).filter_by(number=number)).rowcount)


def _release(connection: Connection, base: int) -> None:
    """Stores the rosters that are patches of this one anew, without it."""
    earlier = None
    for number in connection.scalars(select(ROSTERS.c.number).filter_by(base=base)).all():
        _write(connection, number, _parts(connection, number, _KEYS), like=earlier)
        earlier = number


def _parts_of(roster: Roster) -> Parts:
    shifts = {shift.key: shift for shift in (*roster.need, *(gap.shift for gap in roster.gaps))}
    shifts |= {place.shift.key: place.shift for place in roster.places}
    breaches = [(one, True) for one in roster.broken] + [(one, False) for one in roster.unmet]
    return {
        SHIFTS: [values_of(shift, SHIFTS) for shift in shifts.values()],
        PEOPLE: [values_of(person, PEOPLE) for person in roster.people],
        PLACES: [values_of(place, PLACES, shift=place.shift.key) for place in roster.places],
        GAPS: [values_of(gap, GAPS, shift=gap.shift.key) for gap in roster.gaps],
        BREACHES: [values_of(one, BREACHES, broken=broken) for one, broken in breaches],
    }


def _write(connection: Connection, number: int, parts: Parts, like: int | None) -> None:
    """Stores a roster's parts as a patch of the roster `like`, or of its base, if that is small enough."""
    this = update(ROSTERS).filter_by(number=number)
    known = select(ROSTERS.c.number, ROSTERS.c.base).where(
        ROSTERS.c.number == like, ROSTERS.c.number < number
    )
    if found := connection.execute(known).first():
        base = found.base or found.number
        old = _parts(connection, base, _KEYS)
        steps = {table.name: _steps(table, old[table], rows) for table, rows in parts.items()}
        patch = json.dumps(steps, ensure_ascii=False, separators=(",", ":"))
        if len(patch) <= _BYTES_A_ROW * sum(map(len, parts.values())):
            connection.execute(this.values(base=base, patch=patch))
            return
    connection.execute(this.values(base=None, patch=""))
    for table, rows in parts.items():
        numbered = (row | {"roster": number, "position": position} for position, row in enumerate(rows))
        execute_for_each(connection, insert(table), numbered)


def _parts(connection: Connection, number: int, tables: Iterable[Table], unmet: bool = True) -> Parts:
    base, patch = connection.execute(select(ROSTERS.c.base, ROSTERS.c.patch).filter_by(number=number)).one()
    parts: Parts = {}
    for table in tables:
        columns = [column for column in table.c if column.name not in ("roster", "position")]
        query = select(*columns).where(table.c.roster == (base or number)).order_by(table.c.position)
        if table is BREACHES and not (unmet or base):  # a patch counts every row of its base
            query = query.filter_by(broken=True)
        parts[table] = list(fetch(connection, query))
    if base:
        with readable(patch):
            steps = json.loads(patch)
            return {table: _patched(table, rows, steps[table.name]) for table, rows in parts.items()}
    return parts


def _steps(table: Table, old: list[Values], new: list[Values]) -> list[list[Any]]:
    key = itemgetter(*_KEYS[table])
    positions = {key(row): position for position, row in enumerate(old)}
    steps: list[list[Any]] = []
    for row in new:
        at = positions.get(key(row))
        changed = [(name, value) for name, value in row.items() if at is None or old[at][name] != value]
        if changed or at is None:
            steps.append([at, converted(table, changed, "spell")])
        elif steps and steps[-1][1] == at:
            steps[-1][1] += 1
        else:
            steps.append([at, at + 1])
    return steps


def _patched(table: Table, old: list[Values], steps: list[list[Any]]) -> list[Values]:
    rows: list[Values] = []
    for at, step in steps:
        if isinstance(step, int):
            rows += map(dict, old[at:step])
        else:
            rows.append(({} if at is None else old[at]) | converted(table, step.items(), "read"))
    return rows


def _heads(
    connection: Connection, kind: type[Heading], conditions: Iterable[ColumnElement[bool]]
) -> Iterator[Values]:
    query = select(*columns_of(kind, ROSTERS), ROSTERS.c.first_day, ROSTERS.c.last_day)
    for values in fetch(connection, query.where(*conditions).order_by(ROSTERS.c.number)):
        values["period"] = Period(values.pop("first_day"), values.pop("last_day"))
        yield values
