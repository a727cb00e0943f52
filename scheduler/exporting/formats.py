"""The formats of `export`. A new one is a row here and a module `NAME_file` with `render(copy) -> bytes`."""

from dataclasses import dataclass
from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from scheduler.exporting.audience import RosterCopy


@dataclass(frozen=True)
class Format:
    """One kind of file."""

    name: str  # its usual ending, and the value of --format
    for_programs: bool = False  # it has the manager's figures unless the copy for staff is asked for
    binary: bool = False
    has_wall: bool = False  # it shows the wall rota, and so has pages
    other_endings: tuple[str, ...] = ()

    def render(self, copy: "RosterCopy") -> bytes:
        """The content of a file. The module is loaded on need, so that none waits for another's library."""
        data: bytes = import_module(f"scheduler.exporting.{self.name}_file").render(copy)
        return data


# In the order of writing: staff rely on calendars most.
FORMATS = {
    one.name: one
    for one in (
        Format("ics", other_endings=(".ical",)),
        Format("csv", for_programs=True, other_endings=("", ".txt")),
        Format("xlsx", binary=True, has_wall=True),
        Format("pdf", binary=True, has_wall=True),
        Format("html", other_endings=(".htm",)),
        Format("json", for_programs=True),
    )
}


def format_of(ending: str) -> Format | None:
    """The format that a file's ending, such as '.XLSX', stands for."""
    return next(
        (one for one in FORMATS.values() if ending.lower() in (f".{one.name}", *one.other_endings)), None
    )
