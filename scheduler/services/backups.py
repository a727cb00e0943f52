"""`backup` and `restore`: where a copy may go, what it may replace, and putting one back."""

import os
from datetime import datetime
from pathlib import Path

from scheduler.errors import FairshiftError
from scheduler.storage.connections import has_content, lineage, side_files
from scheduler.storage.copies import Copy, copy_database, kept
from scheduler.storage.database import open_database, restore


def back_up(path: Path, target: Path) -> Path:
    """Returns the copy's path. In a folder, it is named after the database and the time."""
    with open_database(path) as db, db.read() as store:
        identity, revision = store.identity(), store.revision()
        now = datetime.now(store.settings().zone)
    if target.is_dir():
        target /= f"{path.stem}-{now:%Y%m%d-%H%M%S}.db"
    source, file = Path(os.path.realpath(path)), Path(os.path.realpath(target))
    if file in side_files(source) or (file.exists() and file.samefile(source)):
        raise FairshiftError(f"{target} is the database itself. Give the backup another name.")
    if file.exists() and not _is_replaceable(file, identity, revision):
        raise FairshiftError(
            f"{target} exists, and is not an earlier backup of this database. "
            "Choose another name, or remove it first."
        )
    copy_database(source, file)
    return target


def _is_replaceable(file: Path, identity: str, revision: int) -> bool:
    """A copy that is ahead of us, or open, is a live database: somebody has swapped the two paths."""
    if not file.is_file() or any(map(has_content, side_files(file))):
        return False
    theirs = lineage(file)
    return not has_content(file) or (theirs is not None and theirs[0] == identity and theirs[1] <= revision)


def restore_copy(path: Path, number: int) -> Copy:
    """Puts back the kept copy with that number, where 1 is the newest."""
    copies = kept(path)
    if not 1 <= number <= len(copies):
        raise FairshiftError(f"There is no copy {number} of {path}. `fairshift restore` lists the copies.")
    restore(path, copies[number - 1])
    return copies[number - 1]
