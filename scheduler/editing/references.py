"""Keeps rows with the employees and jobs that they name, when those are renamed or go."""

from collections.abc import Callable, Hashable, Iterator
from dataclasses import replace
from functools import cache
from itertools import product
from typing import Any

from scheduler.cells.findings import Findings
from scheduler.cells.names import JobNames
from scheduler.domain.records import Job
from scheduler.domain.text import fold
from scheduler.editing import rule_references
from scheduler.editing.pin_moves import follow_moves
from scheduler.editing.working_copy import WorkingCopy
from scheduler.schema.columns import Kind
from scheduler.schema.kinds import EMPLOYEES, JOBS, KINDS


def follow(kind: Kind[Any], working: WorkingCopy, findings: Findings) -> None:
    """To be called once that kind is edited, and before any rows that refer to it are."""
    if kind is EMPLOYEES:
        _follow_employees(working)
        rule_references.follow_people(working, findings)
    elif kind is JOBS:
        rule_references.follow_jobs(working, findings, _follow_jobs(working))
        follow_moves(working, findings)


def _follow_employees(working: WorkingCopy) -> None:
    names = {employee.row: employee.name for employee in working.get(EMPLOYEES)}
    now = {employee.name: names.get(employee.row) for employee in working.before(EMPLOYEES)}
    if any(old != new for old, new in now.items()):
        _rewrite(working, ("employee",), lambda name: [new] if (new := now[name]) else [])


def _follow_jobs(working: WorkingCopy) -> Callable[[str], list[str]]:
    """A job that is renamed keeps what referred to it, unless it leaves one existing name for another.

    Returns a function that gives, for an old id or name, those that stand for the same jobs now.
    """
    jobs = {job.row: job for job in working.get(JOBS)}
    before, after = JobNames(working.before(JOBS)), JobNames(working.get(JOBS))

    def heir(job: Job, by_id: bool, name_lives_on: bool) -> str | None:
        if not by_id and not before.spelling(job.name):
            return after.spelling(job.name)
        return job.id if by_id or not name_lives_on else None

    @cache
    def targets(cell: str) -> list[str]:
        (meant, by_id), (means, _) = before.index.find(cell), after.index.find(cell)
        still = {fold(job.id) for job in means}
        lost = [jobs[job.row] for job in meant if job.row in jobs and fold(jobs[job.row].id) not in still]
        heirs = [after.spelling(cell), *(heir(job, by_id, bool(means)) for job in lost)]
        return list(dict.fromkeys(filter(None, heirs)))

    cells = {text for job in working.before(JOBS) for text in (job.id, job.name)}
    if any(targets(cell) != [before.spelling(cell)] for cell in cells):
        _rewrite(working, ("job", "other_job"), lambda cell: targets(cell) if cell else [cell])
    return targets


def _rewrite(working: WorkingCopy, fields: tuple[str, ...], targets: Callable[[str], list[str]]) -> None:
    for kind in KINDS:
        if own := [field for field in fields if field in kind.by_name]:
            working.put(kind, _rewritten(kind, working.get(kind), own, targets))


def _rewritten(
    kind: Kind[Any], records: list[Any], fields: list[str], targets: Callable[[str], list[str]]
) -> list[Any]:
    """Where a rewritten row meets one that was there already, that one holds."""
    kept: dict[Hashable, Any] = {}
    for record in records:
        for heir in _heirs(record, fields, targets):
            if heir is record or kind.key(heir) not in kept:
                kept[kind.key(heir)] = heir
    return list(kept.values())


def _heirs(record: Any, fields: list[str], targets: Callable[[str], list[str]]) -> Iterator[Any]:
    cells = tuple(getattr(record, field) for field in fields)
    for position, new in enumerate(product(*map(targets, cells))):
        if new == cells and not position:
            yield record
        else:
            yield replace(record, row=None if position else record.row, **dict(zip(fields, new, strict=True)))
