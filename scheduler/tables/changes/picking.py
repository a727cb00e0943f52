"""Finds the rows that an `edit` or `remove` command means."""

from datetime import time
from typing import Any

from scheduler.domain.records import Job, Leave
from scheduler.domain.text import count, listed
from scheduler.domain.workplace import known_name
from scheduler.errors import FairshiftError
from scheduler.tables.cells.forms import tidy
from scheduler.tables.cells.names import JobNames
from scheduler.tables.changes.editor import Cells, Editor
from scheduler.tables.kinds import CONFLICTS, EMPLOYEES, JOBS, LEAVE
from scheduler.tables.listing import describe


def rows_meant(editor: Editor, cells: Cells, every: bool = False) -> list[Any]:
    """One row, or with `every` all that fit. `cells` are the command's arguments and its `--day`."""
    kind, records = editor.kind, editor.working.get(editor.kind)
    if kind is EMPLOYEES:
        name = known_name(tidy(cells["name"]), (employee.name for employee in records))
        found = [employee for employee in records if employee.name == name]
    elif kind is JOBS:
        found = _jobs(records, tidy(cells["job"]))
    else:
        wanted = kind.record(**editor.entry(cells, arguments=True).values)
        found = (
            _leave(records, wanted) if kind is LEAVE else _rules(editor, wanted, "day" in cells or not every)
        )
        if not found:
            hint = " Give the day on which it starts." if kind is LEAVE else ""
            raise FairshiftError(
                f"There is no {kind.noun[0]} {describe(wanted, editor.working.zone)}.{hint} "
                f"See `fairshift {kind.command} list`."
            )
    if len(found) > 1 and not every:
        _refuse_several(editor, found)
    return found


def _jobs(jobs: list[Job], cell: str) -> list[Job]:
    """A job's own id always means that job alone, even if others have it as their name."""
    names = JobNames(jobs)
    if found := [job for job in jobs if job.id == cell] or names.index.find(cell)[0]:
        return found
    hint = names.suggestion(cell) or "see `fairshift job list`."
    raise FairshiftError(f"There is no job with the id or name '{cell}': {hint}")


def _leave(records: list[Leave], wanted: Leave) -> list[Leave]:
    own = [leave for leave in records if leave.employee == wanted.employee]
    found = [leave for leave in own if leave.start == wanted.start]
    if not found and wanted.start.time() == time():
        found = [leave for leave in own if leave.start.date() == wanted.start.date()]
    exact = [leave for leave in found if leave.repeat == wanted.repeat]
    return exact if exact or wanted.repeat else found


def _rules(editor: Editor, wanted: Any, prefer_exact: bool) -> list[Any]:
    """Without a day, the row that has none; failing that, those that have one."""
    kind, records = editor.kind, editor.working.get(editor.kind)
    exact = [record for record in records if kind.key(record) == kind.key(wanted)]
    if kind is CONFLICTS or wanted.day is not None or (exact and prefer_exact):
        return exact
    return [record for record in records if (record.employee, record.job) == (wanted.employee, wanted.job)]


def _refuse_several(editor: Editor, found: list[Any]) -> None:
    kind = editor.kind
    fixes = {JOBS: "Give one's id", LEAVE: "Give one's start with its time"}
    rows = listed([describe(record, editor.working.zone) for record in found], 4)
    raise FairshiftError(
        f"That fits {count(len(found), *kind.noun)}: {rows}. "
        f"{fixes.get(kind, 'Pick one with --day')}, or add --all."
    )
