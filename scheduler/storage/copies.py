"""Copies of a database: backups, and those that are kept by themselves before anything is lost."""

import json
import os
import shutil
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from zoneinfo import ZoneInfo

from sqlalchemy import Connection, delete, select, update

from scheduler import notices
from scheduler.errors import FairshiftError
from scheduler.storage.connections import (
    Connections,
    beside,
    code_of,
    connect,
    damaged,
    draft_of,
    driver_of,
    explained,
    turn_to_make,
)
from scheduler.storage.tables import METADATA, ROSTERS, RUNS, WORKPLACE

KEPT = 10
_NOTE = "copied_before"  # a table that only a kept copy has, with one row


@dataclass(frozen=True)
class Copy:
    """The database as it was just before a command."""

    file: Path
    time: datetime  # in the workplace's zone
    command: str


def copy_database(source: Path, target: Path) -> None:
    """Replaces `target` only once the copy is whole and has passed SQLite's integrity check."""
    with _copying(source, target) as copy:
        if fault := _fault(copy):
            raise damaged(source, fault)
        copy.execute(f"DROP TABLE IF EXISTS {_NOTE}")


def keep(database: Path) -> None:
    """Adds a copy of what is committed, and drops the oldest. The caller holds the write lock.

    It skips the integrity check, which would take ten times as long as the copying.
    """
    folder = _folder(database)
    folder.mkdir(mode=0o700, exist_ok=True)
    files = _files(database)
    number = int(files[0].stem) + 1 if files else 1
    # On a disk that is nearly full, the oldest make room: the latest is the one that gets used.
    while files[1:] and shutil.disk_usage(folder).free < 3 * database.stat().st_size:
        files.pop().unlink()
    with _copying(database, folder / f"{number}.db") as copy:
        zone = ZoneInfo(json.loads(copy.execute("SELECT settings FROM fairshift").fetchone()[0])["timezone"])
        note = datetime.now(zone).isoformat(timespec="seconds"), notices.invocation().command
        copy.execute(f"DROP TABLE IF EXISTS {_NOTE}")
        copy.execute(f"CREATE TABLE {_NOTE} AS SELECT ? AS time, ? AS command", note)
    for file in files[KEPT - 1 :]:
        with suppress(OSError):  # Windows refuses while somebody looks inside it
            file.unlink()


def kept(database: Path) -> list[Copy]:
    """Newest first, without any that is damaged. The database itself may be damaged or gone."""
    found = []
    for file in _files(database):
        with suppress(sqlite3.Error), closing(connect(file, frozen=True)) as copy:
            time, command = copy.execute(f"SELECT time, command FROM {_NOTE}").fetchone()
            found.append(Copy(file, datetime.fromisoformat(time), command))
    return found


def put_back(copy: Copy, connection: Connection) -> None:
    """Replaces every row with the copy's, within the caller's transaction.

    What must only grow is not put back: the numbers that were given out, the revision and the list of runs.
    """
    in_force = select(ROSTERS.c.number).filter_by(state="published")
    published = set(connection.scalars(in_force))
    revision = connection.scalars(select(WORKPLACE.c.revision)).one()
    tables = [table for table in METADATA.sorted_tables if table is not RUNS]
    for table in reversed(tables):
        connection.execute(delete(table))
    with closing(connect(copy.file, frozen=True)) as source:
        if fault := _fault(source):
            raise FairshiftError(f"The copy {copy.file} is damaged ({fault}). Choose another one.")
        for table in tables:
            names, marks = ", ".join(f'"{name}"' for name in table.c.keys()), ", ".join("?" * len(table.c))  # noqa: SIM118
            rows = source.execute(f'SELECT {names} FROM "{table.name}"')
            driver_of(connection).executemany(f'INSERT INTO "{table.name}" ({names}) VALUES ({marks})', rows)
    connection.execute(update(WORKPLACE).values(revision=revision + 1))
    # Calendars take an event back only from a later issue.
    again = ROSTERS.c.number.in_(set(connection.scalars(in_force)) - published)
    connection.execute(update(ROSTERS).where(again).values(published_at=datetime.now(UTC)))


@contextmanager
def _copying(source: Path, target: Path) -> Iterator[sqlite3.Connection]:
    """A consistent copy, taken while others write. It gets its name if the block succeeds."""
    with explained(source), Connections(source).reading() as snapshot, turn_to_make(target):  # noqa: SIM117
        with explained(target), draft_of(target) as draft, closing(connect(draft)) as copy:
            driver_of(snapshot).backup(copy)
            yield copy


def _folder(database: Path) -> Path:
    return beside(Path(os.path.realpath(database)), ".copies")


def _files(database: Path) -> list[Path]:
    numbered = (file for file in _folder(database).glob("*.db") if file.stem.isdecimal())
    return sorted(numbered, key=lambda file: int(file.stem), reverse=True)


def _fault(copy: sqlite3.Connection) -> str | None:
    try:
        verdict: str = copy.execute("PRAGMA integrity_check(1)").fetchone()[0]
    except sqlite3.DatabaseError as error:
        if code_of(error) != sqlite3.SQLITE_CORRUPT:
            raise
        verdict = str(error)
    return None if verdict == "ok" else verdict.splitlines()[-1]
