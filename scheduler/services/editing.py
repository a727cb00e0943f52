"""Lists, adds, edits and removes rows by hand, each change in one transaction."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from datetime import UTC, date, datetime, tzinfo
from pathlib import Path
from typing import TYPE_CHECKING, Any

from scheduler import limits
from scheduler.cells.findings import Findings
from scheduler.cells.numbers import parse_whole
from scheduler.cells.settings import setting_rows, setting_values
from scheduler.cells.typed import reading, typed_date, typed_moment
from scheduler.domain.records import Leave, Setting
from scheduler.domain.time import DAY, Period
from scheduler.domain.workplace import Workplace
from scheduler.editing import cautions
from scheduler.editing.editor import Editor, cancelled_on, jobs_from, rows_meant, staffed_on
from scheduler.editing.entries import Cells
from scheduler.editing.loading import Tally, tallies
from scheduler.editing.references import follow
from scheduler.editing.working_copy import WorkingCopy
from scheduler.errors import FairshiftError
from scheduler.schema.columns import Kind
from scheduler.schema.kinds import EMPLOYEES, JOBS, KINDS, LEAVE, PREMIUMS, PUBLIC_HOLIDAYS, RULES, SETTINGS
from scheduler.schema.listing import cells_of
from scheduler.services.setup import spare_past_holidays
from scheduler.storage.database import open_database
from scheduler.storage.store import Store

if TYPE_CHECKING:
    from scheduler.services.leave import LeaveEffects


@dataclass(frozen=True)
class Result:
    """What an import or an edit changes, and what there is to say about it."""

    tallies: list[Tally]
    findings: Findings
    zone: tzinfo
    sentences: dict[str, str] = field(default_factory=dict)  # by id, of the rules that a command names
    effects: list["LeaveEffects"] = field(default_factory=list)  # of the leave that a command adds or changes


def working_copy(store: Store, now: datetime | None = None, since: date | None = None) -> WorkingCopy:
    """The saved rows, ready to be edited. Changes hold from `since`, else leave the published past alone."""
    settings, now = store.settings(), now or datetime.now(UTC)
    today = now.astimezone(settings.zone).date()
    has_past = not since and store.headings("published", Period(date.min, today - DAY))
    return WorkingCopy(
        settings.zone,
        lambda kind: setting_rows(settings) if kind is Setting else store.records(kind),
        now,
        settled_before=today if has_past else since,
        saved_settings=settings,
    )


def save(store: Store, result: Result, now: datetime | None = None) -> None:
    """Writes the changes of an import, which `restore` can undo even if it only adds."""
    store.keep_copy()
    _write(store, result, now)


def _write(store: Store, result: Result, now: datetime | None) -> None:
    before = store.settings()
    for tally in result.tallies:
        if tally.kind is SETTINGS:
            store.save_settings(replace(store.settings(), **setting_values(tally.changes.changed)))
        else:
            store.apply(tally.changes)
    result.findings.notes += spare_past_holidays(store, before, now or datetime.now(UTC))
    _warn_of_allowances(store, store.workplace, result)


def _warn_of_allowances(store: Store, edited: Callable[[], Workplace], result: Result) -> None:
    for changes in (tally.changes for tally in result.tallies if tally.kind is LEAVE):
        from scheduler.services.leave import warnings_for

        result.findings.warnings += warnings_for(store, edited(), changes.added + changes.changed)


def write_filled_template(database_path: Path, path: Path) -> None:
    """Writes every row and setting to a workbook or a folder, which imports again unchanged."""
    from scheduler.importing.template import write_filled

    with open_database(database_path) as database, database.read() as store:
        working = working_copy(store)
        rows = {kind: [cells_of(kind, one, working.zone) for one in working.get(kind)] for kind in KINDS}
    write_filled(path, rows)


def add(
    database_path: Path, kind: Kind[Any], cells: Cells, dry_run: bool = False, as_of: str | None = None
) -> Result:
    """Adds one row, and creates the database if there is none. Jobs before `as_of` count as worked."""
    with _editing(database_path, kind, create=not dry_run, dry_run=dry_run, as_of=as_of) as (editor, result):
        editor.add(cells)
    return result


def edit(
    database_path: Path,
    kind: Kind[Any],
    pick: Cells,
    cells: Cells,
    on: str | None = None,
    every: bool = False,
    first_day: str | None = None,
    dry_run: bool = False,
    as_of: str | None = None,
) -> Result:
    """Changes the rows that `pick` means: on one day's occurrence with `on`, or from `first_day` on."""
    if on is not None and first_day is not None:
        raise FairshiftError("Give --on for one day or --from for all later days, not both.")
    since = None if first_day is None else typed_date(first_day, "--from")
    if not cells and "day" in pick:  # `pin edit Ada Early --day tue` can only mean the new day
        pick, cells = {name: text for name, text in pick.items() if name != "day"}, {"day": pick["day"]}
    with _editing(database_path, kind, dry_run=dry_run, as_of=as_of) as (editor, result):
        if since or "changes" in cells:
            editor.working.settled_before = since if kind is PREMIUMS else None
        records: list[Any] = (
            jobs_from(editor, pick, since, every)
            if since and kind is JOBS
            else rows_meant(editor, pick, every)
        )
        if since and kind is PREMIUMS:
            records = [replace(record, first_day=since) for record in records]
            editor.edit(records, cells or {"rate": records[0].rate})
        elif on is None:
            editor.edit(records, cells, since)
        elif set(cells) == {"people"}:
            with reading(cells["people"], "--people"):
                people = parse_whole(cells["people"], 0, limits.PEOPLE_PER_JOB)
            editor.put([staffed_on(job, typed_date(on, "--on"), people, result.zone) for job in records])
        else:
            raise FairshiftError(
                "With --on, give --people and nothing else. To move one occurrence, cancel it with "
                "`fairshift job remove JOB --on DATE`, and add a job in its place."
            )
    return result


def remove(
    database_path: Path,
    kind: Kind[Any],
    pick: Cells,
    on: str | None = None,
    every: bool = False,
    dry_run: bool = False,
    as_of: str | None = None,
) -> Result:
    """Removes the rows that `pick` means, or with `on` cancels one day's occurrence."""
    with _editing(database_path, kind, dry_run=dry_run, as_of=as_of) as (editor, result):
        if kind is PUBLIC_HOLIDAYS and editor.take_off_holiday(pick):
            return result
        records = rows_meant(editor, pick, every)
        if on is None:
            editor.remove(records)
        else:
            editor.put([cancelled_on(record, typed_date(on, "--on"), result.zone) for record in records])
    return result


@contextmanager
def _editing(
    database_path: Path,
    kind: Kind[Any],
    create: bool = False,
    dry_run: bool = False,
    as_of: str | None = None,
) -> Iterator[tuple[Editor, Result]]:
    """After the block, carries renames and removals over to other rows, fills in the result and saves."""
    with (
        open_database(database_path, create=create) as database,
        database.read() if dry_run else database.write() as store,
    ):
        now = typed_moment(as_of, store.settings().zone, "--as-of") if as_of else datetime.now(UTC)
        working = working_copy(store, now)
        result = Result([], Findings(), working.zone)
        yield Editor(kind, working, result.findings), result
        result.findings.raise_problems()
        follow(kind, working, result.findings)
        cautions.about_changes(working, result.findings, [kind])
        result.tallies.extend(tallies(working, {}))
        for changes in (tally.changes for tally in result.tallies if kind is tally.kind in (RULES, PREMIUMS)):
            result.sentences.update(working.sentences(changes.added + changes.changed + changes.removed))
        for changes in (tally.changes for tally in result.tallies if kind is tally.kind is LEAVE):
            result.effects.extend(
                _effects(store, changes.added + changes.changed, now, dry_run and bool(changes.added))
            )
        if kind is PREMIUMS and result.tallies and (day := working.settled_before):
            result.findings.notes.append(
                f"The change holds from {day}. For earlier days, use `fairshift premium edit` with --from."
            )
        warn_of_outdated(store, result, now, working)
        if dry_run:
            _warn_of_allowances(store, working.workplace, result)
        else:
            _write(store, result, now)


def warn_of_outdated(store: Store, result: Result, now: datetime, unsaved: WorkingCopy | None = None) -> None:
    """Names the published rosters that show jobs or people as they were before the change."""
    bears = any(
        tally.changes.removed if tally.kind is EMPLOYEES else tally.kind in (JOBS, PUBLIC_HOLIDAYS)
        for tally in result.tallies
    )
    if bears and store.headings("published", Period(now.astimezone(result.zone).date(), date.max)):
        from scheduler.services.publishing import outdated

        result.findings.warnings += outdated(store, now, unsaved.workplace() if unsaved else None)


def _effects(store: Store, leave: list[Leave], as_of: datetime, dry_run: bool) -> list["LeaveEffects"]:
    leave = [one for one in leave if dry_run or one.status == "approved"]
    if not leave or not (dry_run or store.headings("published")):
        return []  # and the planner need not be loaded
    from scheduler.services.leave import effects_of

    return [effects_of(store, one, as_of, dry_run) for one in leave]
