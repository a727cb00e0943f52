"""Employees and jobs whose values differ from some day on.

All of it works on a record's versions: each state that the record has, with the day from which it holds.
"""

from bisect import bisect_right
from collections.abc import Container
from dataclasses import fields, replace
from datetime import date
from itertools import pairwise
from typing import Any

from scheduler import platforms
from scheduler.cells.findings import Findings
from scheduler.cells.forms import parse_changes
from scheduler.cells.sheet import CellError, Row
from scheduler.domain.records import Amendable, Amendment, Job
from scheduler.domain.text import listed
from scheduler.editing.entries import Cells, EntryReader, checked
from scheduler.editing.working_copy import WorkingCopy
from scheduler.errors import FairshiftError
from scheduler.schema.columns import Kind
from scheduler.schema.kinds import EMPLOYEES
from scheduler.schema.listing import A, cells_of, describe, record_on

_WEEKLY_HOURS = ("max_hours_per_week", "min_hours_per_week")
_OF_AN_EMPLOYEE = ("contract_hours", "max_overtime", "pay", *_WEEKLY_HOURS, "skills")
_NOT_OF_A_JOB = ("id", "name", "timezone", "changes")  # other rows refer to the first two
_DATED = ("until", "except_days", "people_on")  # these name their own days, so all versions share them


def edited(reader: EntryReader, record: A, cells: Cells, first_day: date | None) -> A:
    """The record after an `edit` command. Without `first_day`, the cells replace the values of today."""
    day = first_day or reader.working.today
    before, versions = record_on(record, day), dict(record.versions())
    only_later = bool(first_day) and not (isinstance(record, Job) and not record.repeat)
    try:
        if first_day:
            _require_amendable(reader, cells)
        after: A = reader.edited(before, cells)
        if "changes" in cells:
            return with_changes(reader, after, cells["changes"])
        values = _differences(before, after)
        if only_later:
            versions[day] = before
            if values.get("repeat") == "":
                raise CellError("repeat", "to end the repeat, give its last day with --until")
            for name, first in (("except_days", day), ("people_on", (day, 0))):  # both are in order of days
                if name in values:
                    kept = [one for one in getattr(before, name) if one < first]
                    values[name] = (*kept, *(one for one in values[name] if one >= first))
        result = _with_values(reader, versions, values, day, only_later)
        _note_coming(reader, result, cells, day)
        return result
    except CellError as error:
        raise FairshiftError(f"--{error.column.replace('_', '-')}: {error}.") from None


def imported(reader: EntryReader, record: A, row: Row, values: dict[str, Any]) -> A:
    """An amended record with a row's values. Raises CellError.

    A value that the record has on other days changes nothing: the file was written before the change, or
    ahead of it. But a change that named no day is taken back as easily as it was made.
    """
    kind, zone, versions = reader.kind, reader.working.zone, dict(record.versions())
    day = reader.working.settled_before or reader.working.today
    before = record_on(record, day)
    news = _differences(before, checked(kind, replace(before, **values), values, zone))
    dated = {name for one in record.amendments if not one.implied for name, _ in one.values}
    held = [(name, getattr(one, name)) for name in dated for one in versions.values()]
    if known := {name for name, value in news.items() if (name, value) in held}:
        columns = listed([column.name for column in kind.listed if column.field in known] or ["except"])
        reader.findings.warn(
            row,
            f"this {columns} holds for {describe(record, zone)} on other days only, and that was kept; "
            f"to change it from a day, use `fairshift {kind.command} edit` with --from",
        )
    return _with_values(reader, versions, {k: v for k, v in news.items() if k not in known}, day)


def spare_the_past(kind: Kind[A], working: WorkingCopy, findings: Findings) -> None:
    """Makes the changes to people or jobs hold only from `settled_before`, so that past figures stay."""
    day = working.settled_before
    if day is None:
        return
    known = {record.row: record for record in working.before(kind)}
    records = working.get(kind)
    dated = [_from_day(known[one.row], one, day) if one.row in known else one for one in records]
    if dated != records:
        findings.notes.append(
            f"The change holds from {day}, and the days before keep the old values. "
            "To correct the past, give its first day with --from."
        )
    working.put(kind, dated)


def _from_day(old: A, new: A, day: date) -> A:
    """`new` with the values of `old` before a day, unless the change has named earlier days itself."""
    days = {one.first_day for one in old.amendments}
    if old == new or any(one.first_day <= day and one.first_day not in days for one in new.amendments):
        return new
    was, now = record_on(old, day), record_on(new, day)
    changed = _differences(was, now)
    if isinstance(was, Job) and isinstance(now, Job):
        if not (was.repeat and now.repeat and was.start.date() == now.start.date() < day):
            return new  # it had no earlier days, or is another series now
        names = [name for name in changed if name not in (*_NOT_OF_A_JOB, *_DATED, "note")]
    else:
        names = [name for name in changed if name in (*_OF_AN_EMPLOYEE, "contract_per")]
    versions = {}
    for first in sorted({date.min, day, *days, *(one.first_day for one in new.amendments)}):
        then = old.on(first)
        kept = {n: getattr(then, n) for n in names if first < day and getattr(then, n) == getattr(was, n)}
        versions[first] = replace(record_on(new, first), **kept)
    return _joined(versions, implied={day, *(one.first_day for one in old.amendments if one.implied)})


def with_changes(reader: EntryReader, record: A, cell: str) -> A:
    """A record without amendments, given those that a `changes` cell lists. Raises CellError."""
    quiet = replace(reader, findings=Findings())
    try:
        changes = sorted(parse_changes(cell), key=lambda change: change.day)
        earlier = [change for change in changes if change.side == "before"]
        if changes[: len(earlier)] != earlier or len({change.day for change in changes}) < len(changes):
            raise ValueError("give each day once, and every `before` an earlier day than every `from`")
        states = [record]
        for change in [*reversed(earlier), *changes[len(earlier) :]]:
            _require_amendable(reader, change.cells)
            if change.side == "before":
                states.insert(0, quiet.edited(states[0], change.cells))
            else:
                states.append(quiet.edited(states[-1], change.cells))
    except (ValueError, FairshiftError) as error:
        raise CellError("changes", str(error).splitlines()[0].removeprefix("--").rstrip(".")) from None
    return _joined(dict(zip([date.min, *(change.day for change in changes)], states, strict=True)))


def _require_amendable(reader: EntryReader, cells: Cells) -> None:
    typed = {column.name for column in reader.kind.columns if column.typed}
    for name in cells:
        if reader.kind is EMPLOYEES and name not in _OF_AN_EMPLOYEE:
            fix = f"edit {name} without --from"
            raise CellError(name, f"only {listed(_OF_AN_EMPLOYEE)} can change from a day; {fix}")
        if name in _NOT_OF_A_JOB or name not in typed:
            raise CellError(name, f"{name} cannot change from a day; edit it without --from")


def _with_values(
    reader: EntryReader, versions: dict[date, A], values: dict[str, Any], day: date, only_later: bool = False
) -> A:
    """Each value goes to the version of that day, and to its neighbours as far as they shared the old one."""
    days = sorted(versions)
    states: list[Any] = [versions[first] for first in days]
    at = bisect_right(days, day) - 1
    if values.get("repeat") == "":  # a single job has no other days
        return replace(versions[days[at]], **values)
    if "start" in values and not only_later:  # the whole series moves
        moved, values = values["start"].date() - states[at].start.date(), {"end": states[at].end} | values
        if moved:
            states = [replace(one, start=one.start + moved, end=one.end + moved) for one in states]
    for name, value in values.items():
        first, last, old = at, at, getattr(states[at], name)
        while first > 0 and (name in _DATED or not only_later) and getattr(states[first - 1], name) == old:
            first -= 1
        while last + 1 < len(states) and getattr(states[last + 1], name) == old:
            last += 1
        states[first : last + 1] = [replace(state, **{name: value}) for state in states[first : last + 1]]
    versions = dict(zip(days, states, strict=True))
    for number, state in enumerate(states):
        try:
            checked(reader.kind, state, {}, reader.working.zone)
        except CellError as error:
            when = f"from {days[number]}" if number else f"before {days[1]}" if days[1:] else "now"
            raise CellError(error.column, f"with the values that hold {when}, {error}") from None
    return _joined(versions)


def _joined(versions: dict[date, A], implied: Container[date] = ()) -> A:
    """One record, whose amendments hold what differs from each version to the next."""
    steps = ((day, _differences(versions[before], versions[day])) for before, day in pairwise(versions))
    amendments = (Amendment(day, tuple(values.items()), day in implied) for day, values in steps if values)
    return replace(versions[date.min], amendments=tuple(amendments))


def _differences(before: Amendable, after: Amendable) -> dict[str, Any]:
    """The fields of `after` that differ. Two like times differ if the clocks went back between them."""
    differences = {}
    for field in fields(before):
        old, new = getattr(before, field.name), getattr(after, field.name)
        if old != new or getattr(old, "fold", 0) != getattr(new, "fold", 0):
            differences[field.name] = new
    return differences


def _note_coming(reader: EntryReader, record: Amendable, cells: Cells, day: date) -> None:
    """Says where a value that was just set gives way to another later."""
    kind, zone = reader.kind, reader.working.zone
    states = [(first, cells_of(kind, state, zone)) for first, state in record.versions()]
    for (_, before), (first, after) in pairwise(states):
        if first > day and (names := [name for name in cells if before.get(name) != after.get(name)]):
            which = record.id if isinstance(record, Job) else after["name"]
            options: dict[str, Any] = {name: cells[name] for name in names}
            command = platforms.command(f"{kind.command} edit", which, **options, from_=first)
            reader.findings.notes.append(
                f"From {first}, {listed(names)} will still change. To keep this value then too:\n  {command}"
            )
            return
