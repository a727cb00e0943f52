"""The folders of exports: file names that last and suit any disk, a log of what is there, and the site's.

A site's calendar says inside whose it is and which database made it. So it is kept up at the same address
after its owner is renamed, and nobody else ever gets that address.
"""

import hashlib
import json
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from scheduler import __version__
from scheduler.domain.text import fold
from scheduler.domain.time import Period
from scheduler.errors import FairshiftError
from scheduler.exporting import ics_file
from scheduler.exporting.calendars import Calendars, Event, in_order
from scheduler.files.atomic import write_if_different

_MOST_UNUSED = 20  # entries that are kept for other runs on the same database
_PLAIN = re.compile(r"[A-Za-z0-9-]+( [A-Za-z0-9-]+)*")
_DEVICE = re.compile(r"^(con|prn|aux|nul|(com|lpt)\w)(?=\.|$)", re.IGNORECASE)  # no file on Windows
_OF_A_PERIOD = re.compile(r"[0-9-]{10}_[0-9-]{10}[\w.-]+")
_LONGEST = 40  # characters of a name, each of up to four bytes
PAGE = "index.html"
CALENDARS = "calendars"

_OUR_PAGE = b'<meta name="generator" content="Fairshift site">'
_WHOLE_DOCUMENT = re.compile(rb"</html>|END:VCALENDAR", re.IGNORECASE)
_OWNER = "X-FAIRSHIFT-ADDRESS"
_MAKER = re.compile(rb'(?:^X-FAIRSHIFT-SITE:|^<meta name="site" content=")(\w+)', re.MULTILINE)
_UID = re.compile(rb"^UID:(\S+)", re.MULTILINE)
_REFRESH = ("REFRESH-INTERVAL;VALUE=DURATION:PT1H", "X-PUBLISHED-TTL:PT1H")  # the second is Outlook's


def team_file(period: Period, extension: str) -> str:
    """'2027-01-04_2027-01-10.xlsx'."""
    return f"{period.first}_{period.last}.{extension}"


def calendar_file(period: Period, employee: str) -> str:
    """'2027-01-04_2027-01-10_Ada_Byron.ics'."""
    return f"{period.first}_{period.last}_{_stem(employee)}.ics"


def _site_calendar_file(employee: str) -> str:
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

    def withdrawn(self, folder: Path, in_force: Iterable[Period]) -> list[Path]:
        """Those files of other periods than these that are in the folder just as they were written."""
        kept, found = tuple(team_file(one, "").rstrip(".") for one in in_force), set()
        for name, digest in (each for files in self._earlier.values() for each in files.items()):
            if _OF_A_PERIOD.fullmatch(name) and not name.startswith(kept):
                with suppress(OSError):
                    found |= {folder / name} if _digest((folder / name).read_bytes()) == digest else set()
        return sorted(found)

    def save(self) -> None:
        """Writes the log if it can."""
        unused = [(key, files) for key, files in self._earlier.items() if key not in self._used]
        with suppress(FairshiftError):
            write_if_different(self._path, json.dumps(dict(unused[-_MOST_UNUSED:]) | self._used).encode())


def _key(sources: Iterable[object]) -> str:
    return _digest(repr([__version__, *sources]).encode())


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


class SiteFolder:
    """What is in the folder before an export from the database with that identity.

    Files are named by their paths within it.
    """

    def __init__(self, folder: Path, identity: str) -> None:
        self._folder, self.maker = folder, _mark(identity)
        self.page = self._read(PAGE)
        self._ours = [self.page] * (_OUR_PAGE in self.page)
        self._owners: dict[str, int] = {}  # our calendars, each with the row of the employee whom it is for
        with suppress(OSError):
            for path in sorted((folder / CALENDARS).glob("*.ics")):
                content = self._read(f"{CALENDARS}/{path.name}")
                if (row := _owner_of(path.name, content)) is not None:
                    self._owners[path.name] = row
                    self._ours.append(content)

    @property
    def is_site(self) -> bool:
        """Whether Fairshift has made one here before."""
        return bool(self._ours)

    def calendars(
        self, periods: Iterable[Calendars], rows: Mapping[str, int | None]
    ) -> tuple[dict[str, bytes], dict[str, str]]:
        """The calendars by their paths, and the path of each person's. `rows` has everybody's, by name."""
        events = _events_by_person(periods)
        self._refuse_another_teams({event.uid.encode() for own in events.values() for event in own})
        taken = {fold(file): row for file, row in self._owners.items()}  # some disks ignore case
        addresses = {}
        for name in events:
            file, row = _site_calendar_file(name), rows.get(name)
            is_anothers = row and taken.get(fold(file)) not in (None, 0, row)
            addresses[name] = f"{Path(file).stem}.{row}.ics" if is_anothers else file
        # An address that was handed out is kept up: under its owner's new name, or as an empty calendar.
        names = {row: name for name, row in rows.items() if row}
        current = {fold(file): (name, rows.get(name)) for name, file in addresses.items()}
        owners = {
            file: current.get(fold(file)) or (names.get(row, ""), row) for file, row in self._owners.items()
        }
        owners |= {file: current[fold(file)] for file in addresses.values()}
        files = {}
        for file, (name, row) in owners.items():
            marks = [f"{_OWNER}:{_mark(file)}-{row or 0}", f"X-FAIRSHIFT-SITE:{self.maker}", *_REFRESH]
            title = f"Roster for {name or Path(file).stem}"
            files[f"{CALENDARS}/{file}"] = ics_file.calendar(title, events.get(name, []), False, marks)
        return files, {name: f"{CALENDARS}/{file}" for name, file in addresses.items()}

    def refuse_own_files(self, names: list[str]) -> dict[str, str]:
        """Those of `names` that are files of the user's own, each with a message.

        Where the folder is not a site yet, such a file stops the export before anything is written.
        """
        messages = {
            name: f"Fairshift did not make {self._folder / name}, and leaves it alone. "
            "Move that file, or choose another folder."
            for name in names
            if self._is_users(name)
        }
        if messages and not self.is_site:
            raise FairshiftError("\n".join(messages.values()))
        return messages

    def _refuse_another_teams(self, uids: set[bytes]) -> None:
        """A site of release 2 does not name its database, but its events are told by their UIDs."""
        makers = {found[1].decode() for content in self._ours if (found := _MAKER.search(content))}
        theirs = set() if makers else {uid for content in self._ours for uid in _UID.findall(content)}
        if (makers and self.maker not in makers) or (theirs and theirs.isdisjoint(uids)):
            raise FairshiftError(
                f"{self._folder} is the site of another database, and staff may rely on its calendars. "
                "Nothing was written. Choose another folder, or empty this one if nobody needs that site."
            )

    def _is_users(self, name: str) -> bool:
        """In a site, a file without our mark that is no whole page or calendar is ours, and damaged."""
        content = self._read(name)
        ours = _OUR_PAGE in content if name == PAGE else _owner_of(Path(name).name, content) is not None
        return bool(content) and not ours and (not self.is_site or bool(_WHOLE_DOCUMENT.search(content)))

    def _read(self, name: str) -> bytes:
        with suppress(OSError):
            if (self._folder / name).is_file():
                return (self._folder / name).read_bytes()
        return b""


def _events_by_person(periods: Iterable[Calendars]) -> dict[str, list[Event]]:
    """Everybody's events of all these periods, by name. A job that moved between two is one event."""
    found: dict[str, dict[str, Event]] = defaultdict(dict)
    for calendars in periods:
        for name in calendars.names:
            own = found[name]
            for event in calendars.of_person(name):
                own[event.uid] = _one_of(own[event.uid], event) if event.uid in own else event
    return {name: in_order(events.values()) for name, events in found.items()}


def _one_of(*versions: Event) -> Event:
    """The version that is not cancelled, else the later, with the highest SEQUENCE that either had."""
    best = max(versions, key=lambda event: (not event.cancelled, event.issue.sequence))
    return replace(best, issue=max((event.issue for event in versions), key=lambda issue: issue.sequence))


def _owner_of(file: str, content: bytes) -> int | None:
    """The row of the employee for whom this calendar was made; None for any other, even a renamed copy."""
    found = re.search(rf"^{_OWNER}:{_mark(file)}-(\d+)\s".encode(), content, re.MULTILINE)
    return int(found[1]) if found else None


def _mark(text: str) -> str:
    """The same however a disk spells a name's case and accents."""
    return hashlib.sha256(fold(text).encode(errors="replace")).hexdigest()[:12]
