"""What every reader gives: rows of text, and a way to name each to the user."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple


class Area(NamedTuple):
    """A range of cells. Rows and columns count from 0, and both ends are included."""

    top: int
    left: int
    bottom: int
    right: int

    @classmethod
    def parse(cls, text: str) -> "Area":
        """From a spreadsheet's `A6:A31`. Raises ValueError with the fix."""
        corners = [
            re.fullmatch(r"\$?([A-Z]{1,3})\$?([1-9][0-9]{0,6})", one) for one in text.upper().split(":")
        ]
        if len(corners) > 2 or not all(corners):
            raise ValueError("write a range as a spreadsheet does, such as A6:A31")
        rows = [int(one[2]) - 1 for one in corners if one]
        columns = [
            sum((ord(letter) - 64) * 26**place for place, letter in enumerate(reversed(one[1]))) - 1
            for one in corners
            if one
        ]
        return cls(min(rows), min(columns), max(rows), max(columns))

    def turned(self) -> "Area":
        """With rows for columns."""
        return Area(self.left, self.top, self.right, self.bottom)

    def __str__(self) -> str:
        return f"{cell_name(self.top + 1, self.left)}:{cell_name(self.bottom + 1, self.right)}"


def column_name(at: int) -> str:
    """What a spreadsheet calls a column, such as C, from its position from 0."""
    return cell_name(0, at)[:-1]


def cell_name(number: int, at: int) -> str:
    """What a spreadsheet calls a cell, such as C4, from its row's number and its position from 0."""
    letters = ""
    while at >= 0:
        letters, at = chr(ord("A") + at % 26) + letters, at // 26 - 1
    return f"{letters}{number}"


@dataclass(frozen=True, eq=False)
class Sheet:
    """`rows` includes the empty ones, so that a row's number is its position."""

    file: str
    rows: Sequence[Sequence[str]]
    format: Literal["text", "workbook", "calendar", "typed", "derived"] = "text"
    name: str = ""
    labels: Sequence[str] = ()  # in a calendar, what stands for each row's number
    people: Sequence[
        Sequence[str]
    ] = ()  # in a calendar, each row's title, then others whom it could be about
    exported: bool = False  # the file is a roster that Fairshift wrote
    title: str = ""  # a calendar's name and description, or an exported workbook's Roster 3
    notes: Sequence[str] = ()  # in a calendar, each row's description and categories
    merged: Sequence[Area] = ()

    def __str__(self) -> str:
        return f"{self.file}, sheet {self.name}" if self.name else self.file

    def label(self, number: int) -> str:
        """What the user would call that row: 'row 4', or a calendar's event."""
        return self.labels[number - 1] if self.labels else f"row {max(1, number)}"

    def row(self, number: int) -> "Row":
        """Without its cells, to name it in a message."""
        return Row(self, number, {}, {})


class Row(NamedTuple):
    """One row's cells and the user's headers, both by our column names."""

    sheet: Sheet
    number: int
    cells: dict[str, str]
    headers: Mapping[str, str]

    def __str__(self) -> str:
        return f"{self.sheet}, {self.sheet.label(self.number)}"


class Address(NamedTuple):
    """Where a cell of a grid is, as the user would look for it."""

    sheet: Sheet
    number: int
    column: str = ""  # its heading

    def __str__(self) -> str:
        column = f", column {' '.join(self.column.split())[:80]}" if self.column else ""
        return f"{self.sheet}, {self.sheet.label(self.number)}{column}"


class CellError(ValueError):
    """What is wrong with one cell, and the fix."""

    def __init__(self, column: str, message: object) -> None:
        super().__init__(str(message))
        self.column = column
