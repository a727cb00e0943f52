"""Loads tables into a working copy, kind by kind, and counts what that changes."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any

from scheduler.domain.records import Changes
from scheduler.domain.text import did_you_mean, fold
from scheduler.tables.cells.date_order import order_of
from scheduler.tables.cells.dates import DateOrder
from scheduler.tables.changes.entries import EntryReader
from scheduler.tables.changes.job_merging import JobMerger
from scheduler.tables.changes.merging import EmployeeMerger, LeaveMerger, Merger, RatingMerger
from scheduler.tables.changes.references import follow
from scheduler.tables.changes.working_copy import WorkingCopy
from scheduler.tables.columns import Kind
from scheduler.tables.findings import Findings
from scheduler.tables.kinds import EMPLOYEES, JOBS, KINDS, LEAVE, RATINGS
from scheduler.tables.sheets.layout import Table


@dataclass(frozen=True)
class Tally:
    kind: Kind[Any]
    changes: Changes[Any]
    unchanged: int  # known rows that were given again as they are
    before: Sequence[Any]


def merger_for(kind: Kind[Any], working: WorkingCopy, findings: Findings) -> Merger[Any]:
    special: dict[Kind[Any], type[Merger[Any]]] = {
        EMPLOYEES: EmployeeMerger, JOBS: JobMerger, RATINGS: RatingMerger, LEAVE: LeaveMerger,
    }  # fmt: skip
    return special.get(kind, Merger)(kind, working, findings)


def load(
    tables: Sequence[Table], working: WorkingCopy, findings: Findings, order: DateOrder | None, replace: bool
) -> list[Tally]:
    """Raises every problem at once."""
    dated: dict[str, set[str]] = defaultdict(set)
    for table in tables:
        dated[table.sheet.file] |= table.dated
    orders = {file: order or order_of(file, cells, findings) for file, cells in dated.items()}
    unchanged: dict[Kind[Any], int] = {}
    for kind in KINDS:
        if own := [table for table in tables if table.kind is kind]:
            merger, names = merger_for(kind, working, findings), working.names(kind)
            for table in own:
                reader = EntryReader(kind, working.zone, findings, names, orders[table.sheet.file])
                merger.merge(reader.read(table.rows()))
            unchanged[kind] = merger.finish(replace)
            follow(kind, working)
    if JOBS in unchanged:
        _warn_of_jobs_named_like_people(working, findings)
        _warn_of_unknown_skills(working, findings)
    findings.raise_problems()
    return tallies(working, unchanged)


def tallies(working: WorkingCopy, unchanged: dict[Kind[Any], int]) -> list[Tally]:
    """For the kinds that were given, and any other that changed with them."""
    return [
        Tally(kind, changes, unchanged.get(kind, 0), working.before(kind))
        for kind, changes in working.changes().items()
        if kind in unchanged or changes.added or changes.changed or changes.removed
    ]


def _warn_of_jobs_named_like_people(working: WorkingCopy, findings: Findings) -> None:
    people = {fold(employee.name) for employee in working.get(EMPLOYEES)}
    names = [job.name for job in working.get(JOBS) if job.row is None]
    if names and all(fold(name) in people for name in names):
        findings.warnings.append(
            f"Warning: the new jobs are named after employees, such as {names[0]}. If these rows are their "
            "leave, import them with --as leave."
        )


def _warn_of_unknown_skills(working: WorkingCopy, findings: Findings) -> None:
    known = {fold(skill): skill for employee in working.get(EMPLOYEES) for skill in employee.skills}
    needed = {
        skill: job.name for job in working.get(JOBS) for skill in job.skills if fold(skill) not in known
    }
    for skill, job in islice(needed.items(), 10 if working.get(EMPLOYEES) else 0):
        hint = did_you_mean(skill, known.values()) or "its places will stay open."
        findings.warnings.append(f"Warning: {job} needs the skill {skill}, which nobody has; {hint}")
