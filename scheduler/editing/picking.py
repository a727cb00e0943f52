"""Finds the rows that an `edit` or `remove` command means."""

from datetime import date, time
from typing import Any

from scheduler.cells.forms import tidy
from scheduler.cells.names import JobNames
from scheduler.domain.records import Availability, Job, Leave
from scheduler.domain.text import count, fold, listed
from scheduler.domain.workplace import known_name
from scheduler.editing.editor import Editor
from scheduler.editing.typed_rows import Cells
from scheduler.errors import FairshiftError
from scheduler.schema.kinds import AVAILABILITY, EMPLOYEES, JOBS, LEAVE, PINS, PREMIUMS, RATINGS, RULES
from scheduler.schema.listing import describe


def rows_meant(editor: Editor, cells: Cells, every: bool = False) -> list[Any]:
    """One row, or with `every` all that fit. `cells` are the command's arguments and its `--day`."""
    kind, records = editor.kind, editor.working.get(editor.kind)
    if kind is EMPLOYEES:
        name = known_name(tidy(cells["name"]), (employee.name for employee in records))
        found = [employee for employee in records if employee.name == name]
    elif kind is JOBS:
        found = _jobs(records, tidy(cells["job"]))
    elif kind in (RULES, PREMIUMS):
        found = _by_id(records, tidy(cells["id"]), kind.command)
    else:
        wanted = kind.record(**editor.entry(cells, arguments=True).values)
        if kind.is_timed:
            found = _timed(records, wanted, cells)
        else:
            found = _keyed(editor, wanted, "day" in cells or not every)
        if not found:
            what = describe(wanted, editor.working.zone).removesuffix(": yes")
            hint = " Give the day on which it starts." if kind.is_timed else ""
            raise FairshiftError(
                f"There is no {kind.noun[0]} {what}.{hint} See `fairshift {kind.command} list`."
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


def jobs_from(editor: Editor, cells: Cells, day: date, every: bool) -> list[Job]:
    """The jobs meant that occur on that day or later. Single jobs of one name need no `every`."""
    meant, zone = rows_meant(editor, cells, every=True), editor.working.zone
    later = [job for job in meant if (job.until or date.max if job.repeat else job.start.date()) >= day]
    if not later:
        raise FairshiftError(
            f"{describe(meant[-1], zone)} is over before {day}. Give an earlier day, or leave out --from."
        )
    if not every and later[1:] and any(job.repeat for job in later):
        _refuse_several(editor, later)
    return later


def _by_id(rules: list[Any], id: str, noun: str) -> list[Any]:
    if found := [rule for rule in rules if fold(rule.id) == fold(id)]:
        return found
    if id.isdecimal() and (found := [rule for rule in rules if fold(rule.id) == f"{noun[0]}{id}"]):
        return found
    raise FairshiftError(f"There is no {noun} with the id '{id}': see `fairshift {noun} list`.")


def _timed(records: list[Any], wanted: Leave | Availability, cells: Cells) -> list[Any]:
    """By the start or its day; then by the end, repeat and job, where those are given or tell rows apart."""
    own = [one for one in records if one.employee == wanted.employee]
    found = [one for one in own if one.start == wanted.start]
    if not found and wanted.start.time() == time():
        found = [one for one in own if one.start.date() == wanted.start.date()]
    if "end" in cells:
        found = [one for one in found if one.end == wanted.end]
    for name in ("repeat", "job"):
        exact = [one for one in found if getattr(one, name, "") == getattr(wanted, name, "")]
        found = exact if exact or cells.get(name) else found
    return found


def _keyed(editor: Editor, wanted: Any, prefer_exact: bool) -> list[Any]:
    """Without a day, the row that has none; failing that, those that have one."""
    kind, records = editor.kind, editor.working.get(editor.kind)
    exact = [record for record in records if kind.key(record) == kind.key(wanted)]
    if kind not in (RATINGS, PINS) or wanted.day is not None or (exact and prefer_exact):
        return exact
    return [record for record in records if (record.employee, record.job) == (wanted.employee, wanted.job)]


def _refuse_several(editor: Editor, found: list[Any]) -> None:
    kind = editor.kind
    fixes = {
        JOBS: "Give one's id",
        LEAVE: "Give one's start with its time, or remove one by its --end",
        AVAILABILITY: "Give one's start with its time, or remove one by its --end or --job",
    }
    rows = listed([describe(record, editor.working.zone) for record in found], 4)
    raise FairshiftError(
        f"That fits {count(len(found), *kind.noun)}: {rows}. "
        f"{fixes.get(kind, 'Pick one with --day')}, or add --all."
    )
