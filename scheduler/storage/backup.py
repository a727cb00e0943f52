"""A checked, consistent copy of a database, taken while others write."""

import sqlite3
from contextlib import closing
from pathlib import Path

from scheduler.storage import failures
from scheduler.storage.connections import Connections, connect
from scheduler.storage.drafts import draft_of, turn_to_make


def copy_database(source: Path, target: Path) -> None:
    """Replaces `target` only once the copy is whole and has passed SQLite's integrity check."""
    with failures.explained(source), Connections(source).reading() as snapshot, turn_to_make(target):
        original = snapshot.connection.driver_connection
        assert isinstance(original, sqlite3.Connection)
        with failures.explained(target), draft_of(target) as draft, closing(connect(draft)) as copy:
            original.backup(copy)
            if fault := _fault(copy):
                raise failures.damaged(source, fault)


def _fault(copy: sqlite3.Connection) -> str | None:
    try:
        verdict: str = copy.execute("PRAGMA integrity_check(1)").fetchone()[0]
    except sqlite3.DatabaseError as error:
        if failures.code_of(error) != sqlite3.SQLITE_CORRUPT:
            raise
        verdict = str(error)
    return None if verdict == "ok" else verdict.splitlines()[-1]
