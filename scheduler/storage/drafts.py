"""Makes a database file under another name and moves it into place, so it appears whole or not at all."""

import os
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from scheduler import platforms
from scheduler.errors import FairshiftError
from scheduler.storage import connections, failures
from scheduler.storage.connections import beside, side_files

_OWNER_ONLY = 0o600  # the file holds personal data; SQLite gives its side files the same mode


@contextmanager
def turn_to_make(path: Path) -> Iterator[None]:
    """Waits for any other process that is making this file. A dead one holds nothing."""
    if not path.parent.is_dir():
        raise FairshiftError(f"Cannot write {path}: there is no folder {path.parent}. Make it first.")
    if not os.access(path.parent, os.W_OK):
        raise failures.read_only(path)
    lock = FileLock(beside(_draft_path(path), ".lock"), mode=_OWNER_ONLY)
    try:
        lock.acquire(timeout=connections.WAIT_SECONDS)
    except Timeout:
        raise failures.busy(path) from None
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
    with closing(connections.connect(draft)) as connection:
        connection.execute("PRAGMA wal_checkpoint(TRUNCATE)")


def _remove(*paths: Path) -> None:
    for path in paths:
        path.unlink(missing_ok=True)
