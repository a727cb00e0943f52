"""SQLite's failures as messages that name the file and the fix."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from sqlalchemy.exc import NoResultFound, StatementError

from scheduler.errors import BusyError, FairshiftError

_RESTORE = "move it aside and restore your latest backup with `fairshift --db BACKUP backup {path}`."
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


def busy(path: Path) -> BusyError:
    return BusyError(f"The database {path} is busy: another command is writing to it. Try again shortly.")


def damaged(path: Path, detail: str) -> FairshiftError:
    return FairshiftError(_DAMAGED.format(path=path, detail=detail))


def read_only(path: Path) -> FairshiftError:
    return FairshiftError(_NO_ACCESS.format(path=path))


def code_of(error: BaseException | None) -> int | None:
    """SQLite's primary result code, from under SQLAlchemy's wrapping."""
    extended = getattr(getattr(error, "orig", error), "sqlite_errorcode", None)
    return None if extended is None else int(extended) & 0xFF


@contextmanager
def explained(path: Path) -> Iterator[None]:
    try:
        yield
    except NoResultFound as error:
        raise damaged(path, "its settings are missing") from error
    except (sqlite3.Error, StatementError) as error:
        cause, code = getattr(error, "orig", error), code_of(error)
        if code in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED, sqlite3.SQLITE_PROTOCOL):
            raise busy(path) from error
        if code in _MESSAGES:
            raise FairshiftError(_MESSAGES[code].format(path=path, detail=cause)) from error
        if code == sqlite3.SQLITE_CORRUPT or _is_malformed(cause):
            raise damaged(path, str(cause)) from error
        raise


def _is_malformed(error: BaseException) -> bool:
    """Damage that leaves SQLite's own structures whole."""
    signs = ("no such table", "no such column", "Could not decode", "unsupported file format")
    return isinstance(error, sqlite3.DataError) or str(error).startswith(signs)
