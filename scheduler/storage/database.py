"""Opens the database: creates, recognises and upgrades it, and hands out transactions."""

import os
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from uuid import uuid4
from zoneinfo import ZoneInfo, available_timezones

from sqlalchemy import insert

from scheduler import notices, platforms
from scheduler.domain.text import did_you_mean
from scheduler.errors import FairshiftError
from scheduler.storage import copies, formats
from scheduler.storage.connections import (
    APPLICATION_ID,
    Connections,
    draft_of,
    driver_of,
    explained,
    has_content,
    is_ours,
    on_a_share,
    turn_to_make,
)
from scheduler.storage.store import Store
from scheduler.storage.tables import WORKPLACE

_NOT_A_NAME = re.compile(r"$|/|(<[^>]*>|[A-Za-z]{3,})[-+]?[0-9]")  # nothing, a path, or a rule such as CET-1


class Database:
    """Holds no lock and no connection between transactions, so keeping one open holds nobody up."""

    def __init__(self, path: Path, file: Path, *, is_new: bool) -> None:
        self.path = path
        self.is_new = is_new
        self._file = file
        self._connections = Connections(file)

    @contextmanager
    def read(self) -> Iterator[Store]:
        """One snapshot, whatever others write meanwhile."""
        with explained(self.path), self._connections.reading() as connection:
            formats.format_of(connection, self.path)  # a newer release may have upgraded it since
            yield Store(connection)

    @contextmanager
    def write(self) -> Iterator[Store]:
        """Commits all of the block or none. Raises BusyError if another writer does not let go.

        A block that removes or overwrites rows is committed only once there is a copy to go back to.
        """
        with explained(self.path), self._connections.writing() as connection:
            formats.format_of(connection, self.path)
            store = Store(connection)
            yield store
            if store.wants_copy and driver_of(connection).total_changes and not self.is_new:
                copies.keep(self._file)  # until the commit, a reader still sees it as it was


@contextmanager
def open_database(path: Path, create: bool = False, timezone: str | None = None) -> Iterator[Database]:
    """A new database gets `timezone`, else the machine's, and is at `path` once the block ends well."""
    file = Path(os.path.realpath(path))  # SQLite keeps its side files beside a link's target
    if platforms.is_network_path(path):
        raise on_a_share(path)
    if os.path.lexists(file) and not file.is_file():
        raise FairshiftError(f"{path} is not a file. Give --db the path of a file, such as ward.db.")
    if create and not has_content(file):
        with turn_to_make(file):
            if not has_content(file):  # unless another process made it while we waited
                with explained(path), draft_of(file) as draft:
                    _initialise(draft, timezone or machine_zone())
                    try:
                        yield Database(path, draft, is_new=True)
                    finally:
                        notices.invocation().saved = False  # until the draft is in place
                notices.invocation().saved = True
                return
    _make_ready(path, file)
    yield Database(path, file, is_new=False)


def _initialise(file: Path, timezone: str) -> None:
    with Connections(file).writing(foreign_keys=False) as connection:
        connection.exec_driver_sql(f"PRAGMA application_id = {APPLICATION_ID}")
        formats.migrate(connection)
        settings = {"timezone": timezone}
        connection.execute(insert(WORKPLACE).values(identity=uuid4().hex, revision=0, settings=settings))


def _make_ready(path: Path, file: Path) -> None:
    if not has_content(file):
        raise FairshiftError(
            f"There is no database at {path}. Start one with `fairshift import FILE` or `fairshift init`, "
            "or name yours with --db."
        )
    with explained(path):
        if not is_ours(file):
            raise FairshiftError(
                f"{path} is not a Fairshift database: it belongs to another program, and was left as it is. "
                "Choose another file with --db."
            )
        with Connections(file).reading() as connection:
            due = formats.format_of(connection, path) < formats.FORMAT
        if due:
            formats.upgrade(file)


def machine_zone() -> str:
    """The zone that $TZ names, else the system's, else UTC. A misspelt $TZ is an error."""
    named = os.environ.get("TZ", "").removeprefix(":")
    with suppress(LookupError, ValueError, OSError):
        return ZoneInfo(named).key
    if not _NOT_A_NAME.match(named):
        hint = did_you_mean(named, available_timezones()) or "use a name such as Europe/Berlin."
        raise FairshiftError(
            f"The variable TZ is '{named}', which is not a time zone: {hint} "
            "Correct it, or start with `fairshift init --timezone ZONE`."
        )
    from tzlocal import get_localzone_name

    with suppress(LookupError, ValueError, OSError), warnings.catch_warnings(action="ignore"):
        return ZoneInfo(get_localzone_name() or "UTC").key
    return "UTC"


def restore(path: Path, copy: copies.Copy) -> None:
    """Puts a kept copy back, after copying the present. A database that is gone is made anew."""
    file = Path(os.path.realpath(path))
    _make_ready(copy.file, copy.file)
    if not has_content(file):
        copies.copy_database(copy.file, file)
        return
    _make_ready(path, file)
    with explained(path), Connections(file).writing() as connection:
        formats.format_of(connection, path)
        copies.put_back(copy, connection)
        copies.keep(file)
