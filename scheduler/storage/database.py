"""Opens the database: creates, recognises and upgrades it, and hands out transactions."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from uuid import uuid4

from sqlalchemy import insert

from scheduler import platforms
from scheduler.domain.settings import Settings
from scheduler.errors import FairshiftError
from scheduler.storage import failures, formats
from scheduler.storage.connections import Connections, has_content
from scheduler.storage.models import WorkplaceRow
from scheduler.storage.recognition import APPLICATION_ID, is_ours
from scheduler.storage.store import Store
from scheduler.storage.zones import machine_zone


class Database:
    """Holds no lock and no connection between transactions, so keeping one open holds nobody up."""

    def __init__(self, path: Path, file: Path, *, is_new: bool) -> None:
        self.path = path
        self.is_new = is_new
        self._connections = Connections(file)

    @contextmanager
    def read(self) -> Iterator[Store]:
        """One snapshot, whatever others write meanwhile."""
        with failures.explained(self.path), self._connections.reading() as connection:
            formats.format_of(connection, self.path)  # a newer release may have upgraded it since
            yield Store(connection)

    @contextmanager
    def write(self) -> Iterator[Store]:
        """Commits all of the block or none. Raises BusyError if another writer does not let go."""
        with failures.explained(self.path), self._connections.writing() as connection:
            formats.format_of(connection, self.path)
            yield Store(connection)


@contextmanager
def open_database(path: Path, create: bool = False, timezone: str | None = None) -> Iterator[Database]:
    """A new database gets `timezone`, else the machine's, and is at `path` once the block ends well."""
    file = Path(os.path.realpath(path))  # SQLite keeps its side files beside a link's target
    if platforms.is_network_path(path):
        raise failures.on_a_share(path)
    if os.path.lexists(file) and not file.is_file():
        raise FairshiftError(f"{path} is not a file. Give --db the path of a file, such as ward.db.")
    if create and not has_content(file):
        from scheduler.storage.drafts import draft_of, turn_to_make

        with turn_to_make(file):
            if not has_content(file):  # unless another process made it while we waited
                with failures.explained(path), draft_of(file) as draft:
                    _initialise(draft, timezone or machine_zone())
                    yield Database(path, draft, is_new=True)
                return
    _make_ready(path, file)
    yield Database(path, file, is_new=False)


def _initialise(file: Path, timezone: str) -> None:
    with Connections(file).writing(foreign_keys=False) as connection:
        connection.exec_driver_sql(f"PRAGMA application_id = {APPLICATION_ID}")
        formats.migrate(connection)
        settings = Settings(timezone=timezone)
        connection.execute(insert(WorkplaceRow).values(identity=uuid4().hex, revision=0, settings=settings))


def _make_ready(path: Path, file: Path) -> None:
    if not has_content(file):
        raise FairshiftError(
            f"There is no database at {path}. Start one with `fairshift import FILE` or `fairshift init`, "
            "or name yours with --db."
        )
    with failures.explained(path):
        if not is_ours(file):
            raise FairshiftError(
                f"{path} is not a Fairshift database: it belongs to another program, and was left as it is. "
                "Choose another file with --db."
            )
        with Connections(file).reading() as connection:
            due = formats.format_of(connection, path) < formats.FORMAT
        if due:
            formats.upgrade(file)
