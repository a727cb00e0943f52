"""The format of a database, and the way from an older one to today's. A format is a migration's number."""

from importlib.resources import files
from pathlib import Path

from sqlalchemy import Connection

from scheduler import notices
from scheduler.errors import FairshiftError
from scheduler.storage.connections import Connections, beside, damaged
from scheduler.storage.copies import copy_database

FORMAT = 3  # the newest migration; stated here so that opening a database need not import Alembic
_RECKONED = 3  # the first format whose due hours go by the working week
MIGRATIONS = str(files("scheduler.migrations"))


def format_of(connection: Connection, path: Path) -> int:
    """Refuses a format that this release does not know."""
    found = connection.exec_driver_sql("SELECT version_num FROM alembic_version").scalar()
    if found is None:
        raise damaged(path, "its format is not recorded")
    known = {_revision(number): number for number in range(1, FORMAT + 1)}
    if found not in known:
        raise FairshiftError(
            f"The database {path} was written by a newer release of Fairshift (format {found}; this one "
            f"knows up to {_revision(FORMAT)}). It was left as it is. Upgrade Fairshift to open it."
        )
    return known[found]


def upgrade(path: Path) -> None:
    """Backs the database up, then brings it to today's format in one transaction."""
    # With foreign keys on, rebuilding a table would delete the rows that refer to it.
    with Connections(path).writing(foreign_keys=False) as connection:
        old = format_of(connection, path)
        if old == FORMAT:  # another process got here first
            return
        backup = beside(path, f".format-{old}.bak")
        copy_database(path, backup)
        migrate(connection)
        news = []
        if old < _RECKONED:
            from scheduler.storage.upgrading import settle

            news = settle(connection)
        if connection.exec_driver_sql("PRAGMA foreign_key_check").first():
            raise FairshiftError(
                f"Upgrading {path} would leave rows that refer to nothing, so it was left as it is. "
                "Keep using the earlier release, and report this."
            )
    running = notices.invocation()
    running.say("\n".join([f"The database was upgraded. Its backup from before is {backup.name}.", *news]))
    running.saved = False  # which is of what the command itself changes


def migrate(connection: Connection) -> None:
    """Runs every migration that is due, inside the caller's transaction."""
    from alembic import command
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", MIGRATIONS.replace("%", "%%"))
    command.upgrade(config, _revision(FORMAT))


def _revision(number: int) -> str:
    return f"{number:04}"
