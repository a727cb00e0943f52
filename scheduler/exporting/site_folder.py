"""The folder of a site: which of the files in it are Fairshift's, and which are the user's own."""

import re
from contextlib import suppress
from pathlib import Path

from scheduler.errors import FairshiftError
from scheduler.exporting.site_calendars import owner_of

PAGE = "index.html"
CALENDARS = "calendars"

_OUR_PAGE = b'<meta name="generator" content="Fairshift site">'
_WHOLE_DOCUMENT = re.compile(rb"</html>|END:VCALENDAR", re.IGNORECASE)


class SiteFolder:
    """What is in the folder before an export. Files are named by their paths within it."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self.calendars: dict[str, int] = {}  # ours, each with the row of the employee whom it is for
        with suppress(OSError):
            for path in sorted((folder / CALENDARS).glob("*.ics")):
                if (row := owner_of(path.name, self._read(f"{CALENDARS}/{path.name}"))) is not None:
                    self.calendars[path.name] = row
        self.is_site = bool(self.calendars) or _OUR_PAGE in self._read(PAGE)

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

    def _is_users(self, name: str) -> bool:
        """In a site, a file without our mark that is no whole page or calendar is ours, and damaged."""
        content = self._read(name)
        ours = _OUR_PAGE in content if name == PAGE else owner_of(Path(name).name, content) is not None
        return bool(content) and not ours and (not self.is_site or bool(_WHOLE_DOCUMENT.search(content)))

    def _read(self, name: str) -> bytes:
        with suppress(OSError):
            if (self._folder / name).is_file():
                return (self._folder / name).read_bytes()
        return b""
