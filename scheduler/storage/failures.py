"""SQLite's failures as messages that name the file and the fix."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from sqlalchemy.exc import NoResultFound, StatementError

from scheduler import platforms
from scheduler.errors import BusyError, FairshiftError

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
