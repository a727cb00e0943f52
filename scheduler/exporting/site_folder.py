"""The folder of a site: each person's one lasting calendar, and whose the files in it are.

A calendar says inside whose it is and which database made it. So it is kept up at the same address after
its owner is renamed, and nobody else ever gets that address.
"""

import hashlib
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from scheduler.domain.text import fold
from scheduler.errors import FairshiftError
from scheduler.exporting import ics_file
from scheduler.exporting.calendars import Calendars, Event, in_order
from scheduler.exporting.folders import site_calendar_file

PAGE = "index.html"
CALENDARS = "calendars"

_OUR_PAGE = b'<meta name="generator" content="Fairshift site">'
_WHOLE_DOCUMENT = re.compile(rb"</html>|END:VCALENDAR", re.IGNORECASE)
_OWNER = "X-FAIRSHIFT-ADDRESS"
_MAKER = re.compile(rb'(?:^X-FAIRSHIFT-SITE:|^<meta name="site" content=")(\w+)', re.MULTILINE)
_UID = re.compile(rb"^UID:(\S+)", re.MULTILINE)
_REFRESH = ("REFRESH-INTERVAL;VALUE=DURATION:PT1H", "X-PUBLISHED-TTL:PT1H")  # the second is Outlook's


class SiteFolder:
    """What is in the folder before an export from the database with that identity.

    Files are named by their paths within it.
    """

    def __init__(self, folder: Path, identity: str) -> None:
        self._folder, self.maker = folder, _digest(identity)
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
            file, row = site_calendar_file(name), rows.get(name)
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
            marks = [f"{_OWNER}:{_digest(file)}-{row or 0}", f"X-FAIRSHIFT-SITE:{self.maker}", *_REFRESH]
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
    found = re.search(rf"^{_OWNER}:{_digest(file)}-(\d+)\s".encode(), content, re.MULTILINE)
    return int(found[1]) if found else None


def _digest(text: str) -> str:
    """The same however a disk spells a name's case and accents."""
    return hashlib.sha256(fold(text).encode(errors="replace")).hexdigest()[:12]
