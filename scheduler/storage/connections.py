"""One SQLite file: telling what it is, making it whole or not at all, its transactions and its failures.

Each transaction has a connection of its own, so nothing is held between them. The file is only ever opened
through SQLite: closing any other descriptor of it would drop this process's locks.
"""

import os
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from functools import lru_cache
from pathlib import Path

from sqlalchemy import Connection, Engine, NullPool, create_engine
from sqlalchemy.exc import NoResultFound, StatementError

from scheduler import notices, platforms
from scheduler.errors import BusyError, FairshiftError

APPLICATION_ID = int.from_bytes(b"Fair")
_OWNER_ONLY = 0o600  # the file holds personal data; SQLite gives its side files the same mode
WAIT_SECONDS = 15.0  # for another writer, before giving up as busy

_CANNOT_MAKE_LOG = (
    sqlite3.SQLITE_READONLY,
    sqlite3.SQLITE_CANTOPEN,
    sqlite3.SQLITE_IOERR,
    sqlite3.SQLITE_FULL,
)


_RESTORE = (
    "move it aside, and put back a copy with `fairshift --db {word} restore`, "
    "or your latest backup with `fairshift --db BACKUP backup {word}`."
)
_DAMAGED = "The database {path} is damaged ({detail}). To go on, " + _RESTORE
_NO_ACCESS = (
    "Cannot write {path}: it or its folder is read-only, or belongs to somebody else. "
    "Change the permissions, or choose another place."
)
_MESSAGES = {
    sqlite3.SQLITE_FULL: "The disk that holds {path} is full. Nothing was changed; free some space.",
    sqlite3.SQLITE_IOERR: (
        "The disk that holds {path} is full or failing ({detail}). Nothing was changed; free some space."
    ),
    sqlite3.SQLITE_READONLY: _NO_ACCESS,
    sqlite3.SQLITE_PERM: _NO_ACCESS,
    sqlite3.SQLITE_CANTOPEN: (
        "Cannot open the database {path}. Check that it is there, and that you may read and write it "
        "and its folder."
    ),
    sqlite3.SQLITE_NOTADB: (
        "{path} is not a Fairshift database, or it is damaged. It was left as it is. "
        "Check --db. If it is the right file, " + _RESTORE
    ),
    sqlite3.SQLITE_CONSTRAINT: "The database {path} refused the change ({detail}). Nothing was changed.",
}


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


def driver_of(connection: Connection) -> sqlite3.Connection:
    """SQLite's own connection, from under SQLAlchemy's."""
    driver = connection.connection.driver_connection
    assert isinstance(driver, sqlite3.Connection)
    return driver


def _commit(driver: sqlite3.Connection) -> None:
    """Ctrl-C during a commit takes effect just after it, and must not hide that the change is saved."""
    running, saved = notices.invocation(), bool(driver.total_changes)
    try:
        driver.commit()
    except sqlite3.Error:
        saved = False
        raise
    finally:
        running.saved |= saved and not driver.in_transaction


class Connections:
    """Hands out transactions on one file."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._live = _engine(self._path, frozen=False)

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        """One snapshot. It neither waits for a writer nor holds one up."""
        if live := self._snapshot():
            with live:
                yield live
            return
        before = self._path.stat().st_mtime_ns
        with _engine(self._path, frozen=True).connect() as connection:
            yield connection
        if self._path.stat().st_mtime_ns != before:
            raise busy(self._path)

    @contextmanager
    def writing(self, *, foreign_keys: bool = True) -> Iterator[Connection]:
        """Takes the write lock at once, since a reader that turns writer cannot wait for it."""
        if not self._writable():
            raise read_only(self._path)
        with self._live.connect() as connection:
            connection.exec_driver_sql("PRAGMA journal_mode = WAL")
            connection.exec_driver_sql("PRAGMA synchronous = FULL")
            connection.exec_driver_sql(f"PRAGMA foreign_keys = {foreign_keys}")
            connection.exec_driver_sql("BEGIN IMMEDIATE")
            yield connection
            _commit(driver_of(connection))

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
            if whole and code_of(error) in _CANNOT_MAKE_LOG:
                return None
            raise
        return connection

    def _writable(self) -> bool:
        return os.access(self._path, os.W_OK)


@lru_cache(maxsize=8)
def _engine(path: Path, *, frozen: bool) -> Engine:
    """It holds no connection, but keeps its compiled statements, which take longer to make than to run."""
    return create_engine("sqlite://", creator=lambda: connect(path, frozen=frozen), poolclass=NullPool)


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


@contextmanager
def turn_to_make(path: Path) -> Iterator[None]:
    """Waits for any other process that is making this file. A dead one holds nothing."""
    from filelock import FileLock, Timeout

    if not path.parent.is_dir():
        raise FairshiftError(f"Cannot write {path}: there is no folder {path.parent}. Make it first.")
    if not os.access(path.parent, os.W_OK):
        raise read_only(path)
    lock = FileLock(beside(_draft_path(path), ".lock"), mode=_OWNER_ONLY)
    try:
        lock.acquire(timeout=WAIT_SECONDS)
    except Timeout:
        raise busy(path) from None
    try:
        yield
    finally:
        # Removed while it is held: whoever was waiting on it sees that, and locks a new one.
        if platforms.can_remove_open_files():
            Path(lock.lock_file).unlink(missing_ok=True)
        lock.release()


@contextmanager
def draft_of(path: Path) -> Iterator[Path]:
    """An empty file that takes the place of `path` if the block succeeds. Needs `turn_to_make`."""
    draft = _draft_path(path)
    _remove(draft, *side_files(draft))
    try:
        draft.touch(_OWNER_ONLY, exist_ok=False)
        yield draft
        _empty_log(draft)
        # The log of a deleted namesake would be replayed into the new file.
        _remove(*side_files(path))
        draft.replace(path)
        platforms.sync_folder(path.parent)
    finally:
        _remove(draft, *side_files(draft))


def _draft_path(path: Path) -> Path:
    """A name that no user would choose, since a killed process's draft is removed by the next."""
    return path.with_name(f".{path.name}.fairshift-draft")


def _empty_log(draft: Path) -> None:
    """SQLite does this on closing, but says nothing there if the disk is too full for it."""
    with closing(connect(draft)) as connection:
        connection.execute("PRAGMA wal_checkpoint(TRUNCATE)")


def _remove(*paths: Path) -> None:
    for path in paths:
        path.unlink(missing_ok=True)


def busy(path: Path) -> BusyError:
    """The error for a writer who has waited too long for another."""
    return BusyError(f"The database {path} is busy: another command is writing to it. Try again shortly.")


def damaged(path: Path, detail: str) -> FairshiftError:
    """The error for a file that is ours but cannot be read whole."""
    return FairshiftError(_filled(_DAMAGED, path, detail))


def on_a_share(path: Path) -> FairshiftError:
    """The error for a database on a network drive, where two computers could both write to it."""
    return FairshiftError(
        f"{path} is on a network drive, where a database cannot be locked safely. Keep it on this computer, "
        "and name it with --db. Backups and exports can go to the network drive; to restore a backup, "
        "copy it here first."
    )


def read_only(path: Path) -> FairshiftError:
    """The error for a file or folder that cannot be written."""
    return FairshiftError(_NO_ACCESS.format(path=path))


def code_of(error: BaseException | None) -> int | None:
    """SQLite's primary result code, from under SQLAlchemy's wrapping."""
    extended = getattr(getattr(error, "orig", error), "sqlite_errorcode", None)
    return None if extended is None else int(extended) & 0xFF


@contextmanager
def explained(path: Path) -> Iterator[None]:
    """Turns what SQLite raises in the block into an error that names the file and the fix."""
    try:
        yield
    except NoResultFound as error:
        raise damaged(path, "its settings are missing") from error
    except (sqlite3.Error, StatementError) as error:
        cause, code = getattr(error, "orig", error), code_of(error)
        if code in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED, sqlite3.SQLITE_PROTOCOL):
            raise busy(path) from error
        if code in _MESSAGES:
            raise FairshiftError(_filled(_MESSAGES[code], path, cause)) from error
        if code == sqlite3.SQLITE_CORRUPT or _is_malformed(cause):
            raise damaged(path, str(cause)) from error
        raise


def _filled(message: str, path: Path, detail: object) -> str:
    return message.format(path=path, word=platforms.quoted(str(path)), detail=detail)


def _is_malformed(error: BaseException) -> bool:
    """Damage that leaves SQLite's own structures whole."""
    signs = ("no such table", "no such column", "Could not decode", "unsupported file format")
    return isinstance(error, sqlite3.DataError) or str(error).startswith(signs)
