"""Lists, adds, edits and removes rows by hand, each change in one transaction."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import tzinfo
from pathlib import Path
from typing import Any

from scheduler import limits
from scheduler.domain.records import R
from scheduler.errors import FairshiftError
from scheduler.storage.database import open_database
from scheduler.storage.store import Store
from scheduler.tables.cells.numbers import parse_whole
from scheduler.tables.cells.typed import reading, typed_date
from scheduler.tables.changes.editor import Cells, Editor
from scheduler.tables.changes.loading import Tally, tallies
from scheduler.tables.changes.occurrence_edits import cancelled_on, staffed_on
from scheduler.tables.changes.picking import rows_meant
from scheduler.tables.changes.references import follow
from scheduler.tables.changes.working_copy import WorkingCopy
from scheduler.tables.columns import Kind
from scheduler.tables.findings import Findings


@dataclass(frozen=True)
class Result:
    tallies: list[Tally]
    findings: Findings
    zone: tzinfo


def ledger_of(store: Store) -> WorkingCopy:
    return WorkingCopy(store.settings().zone, store.records)


def save(store: Store, result: Result) -> None:
    for tally in result.tallies:
        store.apply(tally.changes)


def list_records(database_path: Path, kind: Kind[R]) -> tuple[list[R], tzinfo]:
    with open_database(database_path) as database, database.read() as store:
        return store.records(kind.record), store.settings().zone


def add(database_path: Path, kind: Kind[Any], cells: Cells) -> Result:
    with _editing(database_path, kind, create=True) as (editor, result):
        editor.add(cells)
    return result


def edit(
    database_path: Path,
    kind: Kind[Any],
    pick: Cells,
    cells: Cells,
    on: str | None = None,
    every: bool = False,
) -> Result:
    """`pick` says which rows, and `on` which day's occurrence of a repeating job."""
    if not cells and "day" in pick:  # `pin edit Ada Early --day tue` can only mean the new day
        pick, cells = {name: text for name, text in pick.items() if name != "day"}, {"day": pick["day"]}
    with _editing(database_path, kind) as (editor, result):
        records = rows_meant(editor, pick, every)
        if on is None:
            editor.edit(records, cells)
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
    database_path: Path, kind: Kind[Any], pick: Cells, on: str | None = None, every: bool = False
) -> Result:
    with _editing(database_path, kind) as (editor, result):
        records = rows_meant(editor, pick, every)
        if on is None:
            editor.remove(records)
        else:
            editor.put([cancelled_on(record, typed_date(on, "--on"), result.zone) for record in records])
    return result


@contextmanager
def _editing(database_path: Path, kind: Kind[Any], create: bool = False) -> Iterator[tuple[Editor, Result]]:
    """After the block, carries renames and removals over to other rows, fills in the result and saves."""
    with open_database(database_path, create=create) as database, database.write() as store:
        working = ledger_of(store)
        result = Result([], Findings(), working.zone)
        yield Editor(kind, working, result.findings), result
        result.findings.raise_problems()
        follow(kind, working)
        result.tallies.extend(tallies(working, {}))
        save(store, result)
