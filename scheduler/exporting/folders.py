"""The folders of exports: file names that last and suit any disk, and a log of what is there."""

import hashlib
import json
import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from scheduler import __version__
from scheduler.domain.text import fold
from scheduler.domain.time import Period
from scheduler.errors import FairshiftError
from scheduler.files.atomic import write_if_different

_MOST_UNUSED = 20  # entries that are kept for other runs on the same database
_PLAIN = re.compile(r"[A-Za-z0-9-]+( [A-Za-z0-9-]+)*")
_DEVICE = re.compile(r"^(con|prn|aux|nul|(com|lpt)\w)(?=\.|$)", re.IGNORECASE)  # no file on Windows
_LONGEST = 40  # characters of a name, each of up to four bytes


def team_file(period: Period, extension: str) -> str:
    """'2027-01-04_2027-01-10.xlsx'."""
    return f"{period.first}_{period.last}.{extension}"


def calendar_file(period: Period, employee: str) -> str:
    """'2027-01-04_2027-01-10_Ada_Byron.ics'."""
    return f"{period.first}_{period.last}_{_stem(employee)}.ics"


def site_calendar_file(employee: str) -> str:
    """'Ada_Byron.ics', the name of a person's lasting calendar."""
    return _DEVICE.sub(r"\g<0>_", _stem(employee)).lstrip(".") + ".ics"


def _stem(employee: str) -> str:
    """A person's name as part of a file's.

    No two employees' names are equal once folded, so plain names stay apart even where a disk ignores
    case. Any other name may lose characters here, and so gets a mark made from all of it.
    """
    stem = "_".join(re.findall(r"[\w-]+", employee))[:_LONGEST]
    if len(employee) > _LONGEST or not _PLAIN.fullmatch(employee):
        stem += "." + hashlib.sha256(fold(employee).encode()).hexdigest()[:10]
    return stem


class ExportLog:
    """For each set of sources, the digests of the files that they gave. It is kept in the file `path`.

    It spares a scheduled run building files only to compare them. Where it is missing, damaged or out of
    date, they are built again.
    """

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
