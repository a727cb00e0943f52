"""Remembers which files came of which rosters, so that a scheduled run need not build them to compare.

The log is only a short cut. Where it is missing, damaged or out of date, the files are built again.
"""

import hashlib
import json
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from scheduler import __version__
from scheduler.errors import FairshiftError
from scheduler.files.atomic import write_if_different

_MOST_UNUSED = 20  # entries that are kept for other runs on the same database


class ExportLog:
    """For each set of sources, the digests of the files that they gave. It is kept in the file `path`."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._earlier: dict[str, dict[str, str]] = {}
        self._used: dict[str, dict[str, str]] = {}
        with suppress(OSError, ValueError, TypeError, AttributeError):
            self._earlier = {key: dict(files) for key, files in json.loads(path.read_bytes()).items()}

    def is_current(self, sources: Iterable[object], folder: Path) -> bool:
        """Whether the folder has every file that these sources gave before, with the same content."""
        key = _key(sources)
        with suppress(OSError, KeyError, ValueError):
            files = self._earlier[key]
            if all(_digest((folder / name).read_bytes()) == digest for name, digest in files.items()):
                self._used[key] = files
                return True
        return False

    def add(self, sources: Iterable[object], files: Mapping[str, bytes]) -> None:
        """Notes the files that these sources gave, by their paths within their folder."""
        self._used[_key(sources)] = {name: _digest(data) for name, data in files.items()}

    def save(self) -> None:
        """Writes the log if it can."""
        unused = [(key, files) for key, files in self._earlier.items() if key not in self._used]
        with suppress(FairshiftError):
            write_if_different(self._path, json.dumps(dict(unused[-_MOST_UNUSED:]) | self._used).encode())


def _key(sources: Iterable[object]) -> str:
    return _digest(repr([__version__, *sources]).encode())


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()
