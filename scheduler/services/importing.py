"""Imports files and folders into the database, all or nothing."""

import gc
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from pathlib import Path
from typing import TYPE_CHECKING

from scheduler.cells.findings import Findings, Question
from scheduler.cells.sheet import Row
from scheduler.cells.typed import typed_moment
from scheduler.editing.working_copy import WorkingCopy
from scheduler.errors import FairshiftError
from scheduler.importing.intake import Intake, Staffing
from scheduler.importing.memory import Memory
from scheduler.importing.options import Flag, Options
from scheduler.importing.readers.sources import read_sources
from scheduler.importing.summary import understood
from scheduler.platforms import command
from scheduler.schema.kinds import JOBS, SETTINGS
from scheduler.services.editing import Result, save, warn_of_outdated, working_copy
from scheduler.storage.database import open_database
from scheduler.storage.store import Store

if TYPE_CHECKING:
    from scheduler.services.changing import Changed

_REHEARSALS = 6


@dataclass(frozen=True)
class Saving:
    """How the roster in an import is to be saved."""

    publish: bool = False
    force: bool = False  # accept the rules that it breaks
    as_of: str | None = None  # as typed; places that start before it are history


@dataclass(frozen=True)
class Imported:
    """What an import did, or in a dry run would do."""

    result: Result
    understood: list[str]  # sentences for the manager
    first_rows: list[Row]
    staffing: Staffing | None  # the places of its rotas
    learnt: dict[str, str]  # the rules from its habits, as sentences by their ids
    changed: "Changed | None"  # the roster that they became, unless it was there already


@dataclass(frozen=True)
class Rehearsal:
    """Where the flags that a refusal offers lead."""

    later: list[str]  # the problems that show only once the first are settled
    flags: Sequence[Flag] = ()  # all that it takes to read the files; none if they lead nowhere
    questions: Sequence[Question] = ()  # that those settle


class _DryRun(Exception):
    """Leaves the database's block the way a failure does, so that not even a new database is kept."""


def import_paths(
    database_path: Path,
    paths: Sequence[Path],
    options: Options | None = None,
    saving: Saving | None = None,
    *,
    dry_run: bool = False,
    findings: Findings | None = None,
) -> Imported:
    """Reads the files and saves what they hold in one transaction.

    `findings` is for a caller who wants the notes on the files even if the import fails.
    """
    findings, options, saving = findings or Findings(), options or Options(), saving or Saving()
    with _without_collection():
        sources = read_sources(paths, options.encoding, findings)
        with suppress(_DryRun), open_database(database_path, create=True) as database:
            with database.read() if dry_run else database.write() as store:
                intake, now = _intake(store, options, saving, findings)
                working, memory = intake.working, intake.memory
                result = Result(intake.take(sources), findings, working.zone)
                _check_flags(intake.staffing, result, working, options, saving)
                said = understood(result.tallies, working, intake.today)
                if database.is_new and not working.changes().get(SETTINGS):
                    findings.notes.append(_zone_note(str(working.zone)))
                changed = None if dry_run else _saved(store, result, intake.staffing, saving, now)
                for layout, kept in () if dry_run else memory.changed.items():
                    store.save_reading(layout, kept)
            imported = Imported(result, said, intake.first_rows, intake.staffing, intake.learnt, changed)
            if dry_run and intake.staffing:  # a roster is checked against saved rows, so save and roll back
                with database.write() as store:
                    imported = replace(imported, changed=_saved(store, result, intake.staffing, saving, now))
                    raise _DryRun
            if dry_run:
                raise _DryRun
    return imported


def rehearse(
    database_path: Path, paths: Sequence[Path], flags: Sequence[Flag], saving: Saving, refused: Findings
) -> Rehearsal:
    """Reads the files again with the first flag of each question, for as long as that leads to new ones."""
    said, asked, findings = dict.fromkeys(refused.problems), list[Question](), refused
    for _ in range(_REHEARSALS):
        asked += findings.questions
        if not (new := [one.fixes[0].typed for one in findings.questions if one.fixes[0].typed not in flags]):
            break
        findings, flags = Findings(), [*flags, *new]
        try:
            options = Options.of(flags)
        except FairshiftError:  # an example that has a gap to fill in
            break
        try:
            with (
                _without_collection(),
                suppress(_DryRun),
                open_database(database_path, create=True) as database,
            ):
                with database.read() as store:
                    sources = read_sources(paths, options.encoding, findings)
                    _intake(store, options, saving, findings)[0].take(sources)
                raise _DryRun
        except FairshiftError as error:
            said |= dict.fromkeys(findings.problems or [str(error)])
        else:
            return Rehearsal(list(said)[len(set(refused.problems)) :], options.flags, asked)
    return Rehearsal(list(said)[len(set(refused.problems)) :])


def _intake(store: Store, options: Options, saving: Saving, findings: Findings) -> tuple[Intake, datetime]:
    now = typed_moment(saving.as_of, store.settings().zone, "--as-of") if saving.as_of else datetime.now(UTC)
    working = working_copy(store, now)
    return Intake(working, options, findings, working.today, store.roster, Memory(store.readings())), now


def _zone_note(zone: str) -> str:
    other = command("config", "timezone", "Europe/London" if zone != "Europe/London" else "America/New_York")
    return f"Times are in this computer's zone, {zone}. For another zone, run a command such as `{other}`."


def _check_flags(
    staffing: Staffing | None, result: Result, working: WorkingCopy, options: Options, saving: Saving
) -> None:
    has_jobs = staffing is None and any(tally.kind is JOBS for tally in result.tallies)
    if options.length and not (has_jobs and any(job.is_hourly for job in working.get(JOBS))):
        raise FairshiftError("--length is for a table of demand; add --as demand, or leave it out.")
    flags = {"--publish": saving.publish, "--repeat": options.repeat}
    if staffing is None and (flag := next((flag for flag, given in flags.items() if given), None)):
        raise FairshiftError(
            f"{flag} is for a roster, and no file was read as one; add --as roster, or leave it out."
        )


def _saved(
    store: Store, result: Result, staffing: Staffing | None, saving: Saving, now: datetime
) -> "Changed | None":
    save(store, result, now)
    if staffing is None:
        warn_of_outdated(store, result, now)
        return None
    from scheduler.services.adopting import adopt

    return adopt(
        store,
        staffing.period,
        staffing.places,
        as_of=now,
        base=staffing.base,
        publish=saving.publish,
        force=saving.force,
    )


@contextmanager
def _without_collection() -> Iterator[None]:
    """Millions of rows that all stay in use would only be scanned for garbage again and again."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
