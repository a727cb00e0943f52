"""The `changes` cell, which lists the other values that a row had, or will have, on other days.

The row's own cells are today's. `before 2026-09-01: contract_hours=40 | from 2027-02-01: skills=keys;till`
"""

import re
from collections.abc import Iterable
from datetime import date
from typing import Literal, NamedTuple

from scheduler.cells.forms import Form, parse_calendar_day

_HEAD = re.compile(r"\s*(from|before) ([^:|]+):", re.IGNORECASE)
_CELL = re.compile(r'\s*(\w+)\s*=\s*(?:"((?:[^"]|"")*)"\s*|([^,|"]*))([,|]|$)')
_FIX = "write each like `from 2027-02-01: contract_hours=20`, with | between two"


class DatedCells(NamedTuple):
    """Cells that differ from a day on, or until the day before it."""

    side: Literal["from", "before"]
    day: date
    cells: dict[str, str]


def parse_changes(text: str) -> list[DatedCells]:
    """Raises ValueError with the fix."""
    changes, at = [], 0
    while at < len(text):
        if not (head := _HEAD.match(text, at)):
            raise ValueError(_FIX)
        cells, at, separator = {}, head.end(), ","
        while separator == ",":
            if not (cell := _CELL.match(text, at)):
                raise ValueError(_FIX)
            cells[cell[1].lower()] = cell[3].strip() if cell[2] is None else cell[2].replace('""', '"')
            at, separator = cell.end(), cell[4]
        day = parse_calendar_day(head[2].strip(), None)
        changes.append(DatedCells("from" if head[1].lower() == "from" else "before", day, cells))
    return changes


def changes_text(changes: Iterable[DatedCells]) -> str:
    """The cell that `parse_changes` reads as these changes."""
    return " | ".join(
        f"{side} {day}: " + ", ".join(f"{name}={_quoted(text)}" for name, text in cells.items())
        for side, day, cells in changes
    )


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"' if re.search('[,|"]', text) else text


CHANGES = Form("CHANGES", looks=_HEAD)  # read once the rest of its row is
