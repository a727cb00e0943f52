"""Tells what a file is without touching it. An ordinary connection would replay another program's log."""

import sqlite3
from contextlib import closing
from pathlib import Path

from scheduler.storage.connections import connect

APPLICATION_ID = int.from_bytes(b"Fair")


def is_ours(path: Path) -> bool:
    """Whether the file is a Fairshift database, in any format."""
    with closing(connect(path, frozen=True)) as connection:
        # Without this, SQLite takes a file that a writer is lengthening just now for a damaged one.
        connection.execute("PRAGMA writable_schema = ON")
        if connection.execute("PRAGMA application_id").fetchone() == (APPLICATION_ID,):
            return True
        # A database that was restored from an SQL dump has lost its application id.
        return bool(connection.execute("SELECT 1 FROM sqlite_master WHERE name = 'fairshift'").fetchall())


def lineage(path: Path) -> tuple[str, int] | None:
    """The identity and revision of one of our databases that nobody has open, in any format."""
    try:
        with closing(connect(path, frozen=True)) as connection:
            return next(connection.execute("SELECT identity, revision FROM fairshift"), None)
    except sqlite3.Error:
        return None
