"""Imports files and folders into the database, all or nothing."""

import gc
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from scheduler.domain.text import did_you_mean
from scheduler.errors import FairshiftError
from scheduler.files.readers.sources import read_sources
from scheduler.services.editing import Result, ledger_of, save
from scheduler.storage.database import open_database
from scheduler.tables.cells.dates import DateOrder
from scheduler.tables.changes.loading import load
from scheduler.tables.columns import Kind
from scheduler.tables.findings import Findings
from scheduler.tables.kinds import JOBS, KINDS
from scheduler.tables.sheets.headers import Renames
from scheduler.tables.sheets.recognising import kind_named
from scheduler.tables.sheets.selecting import Selector


class _DryRun(Exception):
    """Leaves the database's block the way a failure does, so that a new database is not kept."""


def import_paths(
    database_path: Path,
    paths: Sequence[Path],
    *,
    kind: str | None = None,
    date_order: DateOrder | None = None,
    columns: Sequence[str] = (),
    encoding: str | None = None,
    employee: str = "",
    replace: bool = False,
    dry_run: bool = False,
    findings: Findings | None = None,
) -> Result:
    """`findings` is for a caller who wants the notes on the files even if the import fails."""
    findings = findings or Findings()
    selector = Selector(findings, _kind(kind) if kind else None, Renames(columns), employee)
    with _without_collection():
        sources = read_sources(paths, encoding, findings)
        with (
            suppress(_DryRun),
            open_database(database_path, create=True) as database,
            database.read() if dry_run else database.write() as store,
        ):
            working = ledger_of(store)
            tables = selector.tables(sources, working.get(JOBS))
            result = Result(load(tables, working, findings, date_order, replace), findings, working.zone)
            if dry_run:
                raise _DryRun
            save(store, result)
    return result


def _kind(name: str) -> Kind[Any]:
    if kind := kind_named(name):
        return kind
    names = [kind.name for kind in KINDS]
    hint = did_you_mean(name, names) or f"use one of {', '.join(names)}."
    raise FairshiftError(f"--as '{name}' is not a kind of table: {hint}")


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
