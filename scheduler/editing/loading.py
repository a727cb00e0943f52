"""Loads tables into a working copy, kind by kind, and counts what that changes."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import PurePath
from typing import Any

from scheduler.cells.dates import DateOrder, order_of
from scheduler.cells.findings import Findings
from scheduler.cells.forms import tidy
from scheduler.cells.hours import clocks_in
from scheduler.cells.names import EmployeeNames, names_in
from scheduler.domain.records import Changes
from scheduler.domain.text import listed
from scheduler.editing import cautions
from scheduler.editing.entries import EntryReader
from scheduler.editing.matching import JobMerger, LeaveMerger
from scheduler.editing.merging import (
    AvailabilityMerger,
    EmployeeMerger,
    HolidayMerger,
    Merger,
    RatingMerger,
    SettingMerger,
    WordedMerger,
)
from scheduler.editing.references import follow
from scheduler.editing.working_copy import WorkingCopy
from scheduler.schema.columns import Kind, Table
from scheduler.schema.kinds import (
    AVAILABILITY,
    EMPLOYEES,
    JOBS,
    KINDS,
    LEAVE,
    PREMIUMS,
    PUBLIC_HOLIDAYS,
    RATINGS,
    RULES,
    SETTINGS,
)


@dataclass(frozen=True)
class Tally:
    """What an import or an edit does to one kind of table."""

    kind: Kind[Any]
    changes: Changes[Any]
    unchanged: int  # known rows that were given again as they are
    before: Sequence[Any]


def merger_for(kind: Kind[Any], working: WorkingCopy, findings: Findings) -> Merger[Any]:
    """The merger that knows when two rows of that kind are the same row."""
    special: dict[Kind[Any], type[Merger[Any]]] = {
        EMPLOYEES: EmployeeMerger, JOBS: JobMerger, RATINGS: RatingMerger, LEAVE: LeaveMerger,
        AVAILABILITY: AvailabilityMerger, PUBLIC_HOLIDAYS: HolidayMerger, RULES: WordedMerger,
        SETTINGS: SettingMerger, PREMIUMS: WordedMerger,
    }  # fmt: skip
    return special.get(kind, Merger)(kind, working, findings)


def load(
    tables: Sequence[Table],
    working: WorkingCopy,
    findings: Findings,
    order: DateOrder | None,
    replace: bool,
    *,
    employee: str = "",
    add_people: bool = False,
) -> list[Tally]:
    """Merges the tables' rows into the working copy. Raises every problem at once.

    With `replace`, known rows that the tables lack are removed: only those of `employee`, if one is named,
    or of the person whose calendar it is.
    With `add_people`, an unknown name becomes an employee.
    """
    dated: dict[str, set[str]] = defaultdict(set)
    for table in tables:
        dated[table.sheet.file] |= table.dated
    orders = {file: order or order_of(file, cells, findings) for file, cells in dated.items()}
    clocks = {file: clocks_in(cells) for file, cells in dated.items()}
    unchanged: dict[Kind[Any], int] = {}
    add_person = partial(_person_added, working) if add_people else None
    for kind in KINDS:
        if own := [table for table in tables if table.kind is kind]:
            merger, names = merger_for(kind, working, findings), working.names(kind)
            reader = partial(EntryReader, kind, working.zone, findings, names, add_person=add_person)
            merger.merge(
                reader(order=orders[one.sheet.file], clocks=clocks[one.sheet.file]).read(one.rows())
                for one in own
            )
            replaces = replace and any(table.is_whole for table in own)
            if replaces and (owners := _owners(own, employee, working)):
                merger.spare_others(owners)
                findings.notes.append(f"--replace removes only {kind.noun[1]} of {listed(owners)}.")
            unchanged[kind] = merger.finish(replaces)
            follow(kind, working, findings)
    if JOBS in unchanged:
        cautions.about_imported_jobs(working, findings)
    findings.raise_problems()
    if any(table.kind is RULES and table.sheet.format != "derived" for table in tables):
        cautions.echo_rules(working, findings)
    cautions.about_changes(working, findings, unchanged, imported=True)
    return tallies(working, unchanged)


def _owners(tables: Sequence[Table], employee: str, working: WorkingCopy) -> list[str]:
    """Whose own files these are: the person named for them, or those that the calendars are named after."""
    if "employee" not in tables[0].kind.by_name:
        return []
    names = EmployeeNames(working.get(EMPLOYEES))
    if employee:
        return [names.spelling(tidy(employee)) or employee]
    owners = []
    for sheet in (table.sheet for table in tables):
        titles = [sheet.title, PurePath(sheet.file).stem] if sheet.format == "calendar" else []
        named = (names.spelling(tidy(name)) for title in titles for name in names_in(title))
        if (owner := next(filter(None, named), None)) is None:
            return []
        owners.append(owner)
    return list(dict.fromkeys(owners))


def _person_added(working: WorkingCopy, name: str) -> str:
    """The name as it is kept. An earlier row may have added it already, in another spelling."""
    return EmployeeNames(working.get(EMPLOYEES)).spelling(name) or working.add_employee(name)


def tallies(working: WorkingCopy, unchanged: dict[Kind[Any], int]) -> list[Tally]:
    """For the kinds that were given, and any other that changed with them."""
    return [
        Tally(kind, changes, unchanged.get(kind, 0), working.before(kind))
        for kind, changes in working.changes().items()
        if kind in unchanged or changes.added or changes.changed or changes.removed
    ]
