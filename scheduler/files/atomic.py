"""Writes a file whole or not at all, and never over a database."""

import errno
import os
import secrets
import shutil
import stat
import sys
import time
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from scheduler import platforms
from scheduler.errors import FairshiftError

_TEMPORARY = ".fairshift-{}.tmp"
_SQLITE_HEADER = b"SQLite format 3\0"
_SQLITE_COMPANIONS = ("-wal", "-shm", "-journal")
_PAUSES = (0.05, 0.2)  # seconds
_FIXES = {
    errno.EBUSY: "it is open in another program, such as Excel. Close it there and try again",
    errno.ENOENT: "its folder does not exist. Create it, or choose another path",
    errno.EISDIR: "it is a folder. Add a file name",
    errno.EACCES: "permission denied. Choose a file and a folder that you may write to",
    errno.EPIPE: "its reader stopped before the end",
    errno.ENOSPC: "the disk is full. Free some space and try again",
}


def write_atomically(path: Path, data: bytes) -> None:
    """Replaces the file, through any link and keeping its permissions. A pipe or device is written to."""
    refuse_database(path)
    try:
        if is_standard_output(path):
            write_standard_output(data)
        elif _is_stream(path):
            with path.open("ab") as stream:
                stream.write(data)
        else:
            _replace(Path(os.path.realpath(path)), data)
    except OSError as error:
        raise _failure(path, error) from error


def write_if_different(path: Path, data: bytes) -> bool:
    """Leaves a file that is already right untouched. Says whether it wrote."""
    with suppress(OSError):
        if path.stat().st_size == len(data) and path.read_bytes() == data:
            return False
    write_atomically(path, data)
    return True


def write_all(folder: Path, files: Mapping[str, bytes], written: list[Path]) -> list[str]:
    """Writes those of the files that differ, adding them to `written`. Names are paths within `folder`.

    One that cannot be written does not stop the others. Returns a message for each of those.
    """
    failures = []
    for inner in sorted({folder, *((folder / name).parent for name in files)}):
        prepare_folder(inner)
    for name, data in files.items():
        try:
            if write_if_different(folder / name, data):
                written.append(folder / name)
        except FairshiftError as error:
            failures.append(str(error))
    return failures


def prepare_folder(folder: Path) -> None:
    """Creates the folder, and clears away what a killed writer left in it."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for leftover in folder.glob(_TEMPORARY.format("*")):
            leftover.unlink(missing_ok=True)
    except FileExistsError as error:
        raise FairshiftError(f"Cannot export into {folder}: it is a file. Name a folder.") from error
    except OSError as error:
        raise _failure(folder, error) from error


def refuse_database(path: Path) -> None:
    """Goes by content, so it knows any database under any link, and the files that SQLite keeps by it."""
    target = os.path.realpath(path)
    owners = {Path(target.removesuffix(end)) for end in ("", *_SQLITE_COMPANIONS)}
    try:
        if any(map(_is_database, owners)):
            raise FairshiftError(f"{path} belongs to a database, so it is not overwritten. Use another name.")
    except OSError as error:
        raise _failure(path, error) from error


def is_standard_output(path: Path) -> bool:
    """True for /dev/stdout and any other name of the place that standard output leads to."""
    try:
        return os.path.samestat(path.stat(), os.fstat(sys.stdout.fileno()))
    except (OSError, ValueError):
        return False


def write_standard_output(data: bytes) -> None:
    """Writes the bytes as they are, with no change of encoding or line ends."""
    sys.stdout.flush()
    sys.stdout.buffer.write(data)
    sys.stdout.buffer.flush()


def _is_stream(path: Path) -> bool:
    """A pipe, a device, or a file that the caller holds open, such as /dev/fd/3."""
    if not path.exists():
        return False
    return not stat.S_ISREG(path.stat().st_mode) or path.parent in (Path("/dev"), Path("/dev/fd"))


def _is_database(path: Path) -> bool:
    """Closing a database's file drops this process's locks on it, so a yes must end the command."""
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return file.read(len(_SQLITE_HEADER)) == _SQLITE_HEADER


def _replace(target: Path, data: bytes) -> None:
    if target.exists() and not os.access(target, os.W_OK):
        raise PermissionError(errno.EACCES, "read-only")
    temporary = target.with_name(_TEMPORARY.format(secrets.token_hex(8)))
    try:
        with temporary.open("xb") as file:
            if target.exists():
                shutil.copymode(target, temporary)
            file.write(data)
            file.flush()
            platforms.sync_file(file.fileno())
        _move(temporary, target)
    finally:
        with suppress(OSError):
            temporary.unlink()


def _move(temporary: Path, target: Path) -> None:
    """A virus scanner or a search index holds a file for a moment, so a refusal is tried again."""
    for pause in (*_PAUSES, None):
        try:
            temporary.replace(target)
            return
        except OSError as error:
            if not platforms.is_open_elsewhere(error, target):
                raise
            if pause is None:
                raise OSError(errno.EBUSY, "open in another program") from error
            time.sleep(pause)


def _failure(path: Path, error: OSError) -> FairshiftError:
    reason = _FIXES.get(error.errno or 0) or (error.strerror or str(error)).lower()
    return FairshiftError(f"Cannot write {path}: {reason}.")
