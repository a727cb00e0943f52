"""Loads tables into a working copy, kind by kind, and counts what that changes."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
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
from scheduler.editing.merging import Merger, SettingMerger
from scheduler.editing.references import follow
from scheduler.editing.rule_words import WordedMerger
from scheduler.editing.working_copy import WorkingCopy
from scheduler.schema.columns import Kind, Table
from scheduler.schema.kinds import EMPLOYEES, JOBS, KINDS, LEAVE, PREMIUMS, RULES, SETTINGS


@dataclass(frozen=True)
class Tally:
    """What an import or an edit does to one kind of table."""

    kind: Kind[Any]
    changes: Changes[Any]
    unchanged: int  # known rows that were given again as they are
    before: Sequence[Any]


def merger_for(kind: Kind[Any], working: WorkingCopy, findings: Findings) -> Merger[Any]:
    """The merger that knows when two rows of that kind are the same row."""
    if kind in (RULES, PREMIUMS):
        return WordedMerger(kind, working, findings)
    special: dict[object, type[Merger[Any]]] = {JOBS: JobMerger, LEAVE: LeaveMerger, SETTINGS: SettingMerger}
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
    ways = {file: (order or order_of(file, some, findings), clocks_in(some)) for file, some in dated.items()}
    unchanged: dict[Kind[Any], int] = {}
    for kind in KINDS:
        if own := [table for table in tables if table.kind is kind]:
            merger = merger_for(kind, working, findings)
            merger.merge(
                EntryReader(kind, working, findings, *ways[one.sheet.file], add_people).read(one.rows())
                for one in own
            )
            replaces = replace and any(table.is_whole for table in own)
            if owners := _owners(own, employee, working) if replaces else []:
                findings.notes.append(f"--replace removes only {kind.noun[1]} of {listed(owners)}.")
            unchanged[kind] = merger.finish(replaces, owners)
            follow(kind, working, findings)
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


def tallies(working: WorkingCopy, unchanged: dict[Kind[Any], int]) -> list[Tally]:
    """For the kinds that were given, and any other that changed with them."""
    return [
        Tally(kind, changes, unchanged.get(kind, 0), working.before(kind))
        for kind, changes in working.changes().items()
        if kind in unchanged or changes.added or changes.changed or changes.removed
    ]
