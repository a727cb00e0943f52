"""The parts of a sheet that a grid's layout works with: lines, headings, and blocks of both."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise, zip_longest
from typing import NamedTuple

from scheduler.cells.forms import tidy
from scheduler.cells.labels import Label
from scheduler.cells.sheet import Address, Sheet, cell_name


class Line(NamedTuple):
    """A row that is not empty, or in a turned sheet a column."""

    position: int  # from 0
    cells: Sequence[str]
    apart: bool  # an empty one comes before it


class Heading(NamedTuple):
    """All that the rows of headings say about one column."""

    at: int
    label: Label
    text: str  # as it is written; empty for a further column of the day before it
    weekday: str = ""  # as it is written, where it has a row of its own


@dataclass
class Block:
    """Rows under headings. `sides` has the header of each other column, such as that of the names."""

    sheet: Sheet
    turned: bool
    headings: list[Heading]
    sides: dict[int, str]
    titles: list[str]  # the text above it, the nearest first
    lines: list[Line] = field(default_factory=list)

    def address(self, line: Line, heading: Heading | None = None) -> Address:
        """Where a cell is, or without a heading the start of its line, as the user sees the sheet."""
        if not self.turned:
            return Address(self.sheet, line.position + 1, heading.text if heading else "")
        at = heading.at if heading else max(0, self.headings[0].at - 1)
        header = next(filter(None, reversed(line.cells[: self.headings[0].at])), "")
        return Address(self.sheet, at + 1, header or cell_name(0, line.position)[:-1])


def lines_of(sheet: Sheet, turned: bool = False, most: int | None = None) -> list[Line]:
    """Of the first `most` rows: tidied but for line breaks, all as long, and with merged cells filled in."""
    tidied: dict[str, str] = {"": ""}
    rows = [
        [tidied[cell] if cell in tidied else tidied.setdefault(cell, _tidy(cell)) for cell in row]
        for row in sheet.rows[:most]
    ]
    for top, left, _, right in sheet.merged:
        if top < len(rows) and right < len(rows[top]) and sum(map(bool, rows[top])) > 1:  # not a title
            rows[top][left : right + 1] = [rows[top][left]] * (right + 1 - left)
    filled = [row for row in rows if any(row)]
    width = max(map(len, filled), default=0)
    table: Sequence[Sequence[str]] = list(zip_longest(*rows, fillvalue="")) if turned else rows
    kept = [position for position, cells in enumerate(table) if any(cells)]
    return [
        Line(position, [*table[position], *[""] * (0 if turned else width - len(table[position]))], gap > 1)
        for position, gap in ((position, position - above) for above, position in pairwise([-1, *kept]))
    ]


def _tidy(cell: str) -> str:
    return "\n".join(filter(None, map(tidy, cell.splitlines())))
