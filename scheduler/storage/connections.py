"""Connections and transactions on one SQLite file.

Each transaction has a connection of its own, so nothing is held between them. The file is only ever opened
through SQLite: closing any other descriptor of it would drop this process's locks.
"""

import os
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from sqlalchemy import Connection, Engine, NullPool, create_engine

from scheduler import platforms
from scheduler.storage import failures

WAIT_SECONDS = 15.0  # for another writer, before giving up as busy

_CANNOT_MAKE_LOG = (
    sqlite3.SQLITE_READONLY,
    sqlite3.SQLITE_CANTOPEN,
    sqlite3.SQLITE_IOERR,
    sqlite3.SQLITE_FULL,
)


def beside(path: Path, suffix: str) -> Path:
    """The path with that suffix added to its name."""
    return path.with_name(path.name + suffix)


def side_files(path: Path) -> list[Path]:
    """Where SQLite keeps changes on their way into the file."""
    return [beside(path, suffix) for suffix in ("-wal", "-shm", "-journal")]


def has_content(path: Path) -> bool:
    """Whether there is a file at the path, and it is not empty."""
    try:
        return path.stat().st_size > 0
    except (FileNotFoundError, NotADirectoryError):  # asking first would race with a log being removed
        return False


def connect(path: Path, *, frozen: bool = False) -> sqlite3.Connection:
    """Never creates the file. A frozen connection takes no lock, writes nothing and ignores the log."""
    address = f"{platforms.sqlite_uri(path)}?{'mode=ro&immutable=1' if frozen else 'mode=rw'}"
    connection = sqlite3.connect(address, uri=True, timeout=WAIT_SECONDS, isolation_level=None)
    connection.execute("PRAGMA fullfsync = ON")  # on macOS, a plain sync stops at the drive's cache
    return connection


class Connections:
    """Hands out transactions on one file."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._live = self._engine(frozen=False)

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        """One snapshot. It neither waits for a writer nor holds one up."""
        if live := self._snapshot():
            with live:
                yield live
            return
        before = self._path.stat().st_mtime_ns
        with self._engine(frozen=True).connect() as connection:
            yield connection
        if self._path.stat().st_mtime_ns != before:
            raise failures.busy(self._path)

    @contextmanager
    def writing(self, *, foreign_keys: bool = True) -> Iterator[Connection]:
        """Takes the write lock at once, since a reader that turns writer cannot wait for it."""
        if not self._writable():
            raise failures.read_only(self._path)
        with self._live.connect() as connection:
            connection.exec_driver_sql("PRAGMA journal_mode = WAL")
            connection.exec_driver_sql("PRAGMA synchronous = FULL")
            connection.exec_driver_sql(f"PRAGMA foreign_keys = {foreign_keys}")
            connection.exec_driver_sql("BEGIN IMMEDIATE")
            yield connection
            connection.commit()

    def _snapshot(self) -> Connection | None:
        """None where SQLite cannot make its side files, and the file holds everything without them."""
        whole = not has_content(beside(self._path, "-wal"))
        if whole and not self._writable():
            return None
        connection = self._live.connect()
        try:
            for statement in ("PRAGMA query_only = ON", "BEGIN", "PRAGMA schema_version"):
                connection.exec_driver_sql(statement).close()
        except Exception as error:
            connection.close()
            if whole and failures.code_of(error) in _CANNOT_MAKE_LOG:
                return None
            raise
        return connection

    def _writable(self) -> bool:
        return os.access(self._path, os.W_OK)

    def _engine(self, *, frozen: bool) -> Engine:
        return create_engine(
            "sqlite://", creator=lambda: connect(self._path, frozen=frozen), poolclass=NullPool
        )
