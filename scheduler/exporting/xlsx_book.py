"""What the sheets of an exported workbook share: looks, typed cells, titles and page set-up."""

from collections.abc import Iterable, Sequence
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction
from typing import Any

from rich.cells import cell_len
from xlsxwriter import Workbook
from xlsxwriter.format import Format
from xlsxwriter.worksheet import Worksheet

from scheduler.exporting import palette

Value = str | int | Decimal | Fraction | date | None

CHARACTER_PIXELS = 7
HEADER = {"bold": True, "font_color": "#FFFFFF", "bg_color": palette.INK, "text_wrap": True}
RULED = {"bottom": 1, "bottom_color": palette.RULE}
_PAPERS = {"letter": 1, "a3": 8, "a4": 9}  # Excel's numbers for them
_MOST_CHARACTERS = 32_767  # in a cell, which Excel counts in UTF-16
_SHORTENED = "[...]"
_LINE_HEIGHT = 14  # points
_MOST_HEIGHT = 409  # points, which is Excel's limit


class Book:
    """A workbook that is being written. `title` goes in the footer of every printed page."""

    def __init__(self, workbook: Workbook, title: str, paper: str) -> None:
        self.workbook = workbook
        self._title, self._paper = title, paper
        self._looks: dict[tuple[tuple[str, Any], ...], Format] = {}

    def look(self, **properties: Any) -> Format:
        """The cell format with these XlsxWriter properties, made once."""
        key = tuple(properties.items())
        if key not in self._looks:
            self._looks[key] = self.workbook.add_format({"valign": "vcenter", **properties})
        return self._looks[key]

    def sheet(self, name: str, widths: Sequence[float]) -> Worksheet:
        """It prints on landscape pages, one page wide, each of which names the roster."""
        sheet = self.workbook.add_worksheet(name)
        for column, width in enumerate(widths):
            sheet.set_column(column, column, width)
        sheet.hide_gridlines(2)
        sheet.set_landscape()
        sheet.set_paper(_PAPERS[self._paper])
        sheet.set_margins(left=0.5, right=0.5, top=0.5, bottom=0.7)
        sheet.fit_to_pages(1, 0)
        # A footer holds 255 characters, in which & starts a code.
        sheet.set_footer(f"&L {self._title[:100].replace('&', '&&')}&R&A, page &P of &N")
        return sheet

    def table(self, sheet: Worksheet, headings: Sequence[str], rows: int) -> None:
        """Makes the first row a header that stays in view, filters, and is printed on every page."""
        self.put_row(sheet, 0, headings, **HEADER)
        sheet.set_row(0, 22)
        sheet.freeze_panes(1, 0)
        sheet.repeat_rows(0)
        sheet.autofilter(0, 0, rows, len(headings) - 1)

    def put(self, sheet: Worksheet, row: int, column: int, value: Value, **look: Any) -> None:
        """Text is always written as text, whatever a spreadsheet would make of it."""
        if value is None or value == "":
            sheet.write_blank(row, column, None, self.look(**look))
        elif isinstance(value, str):
            sheet.write_string(row, column, _fitted(value), self.look(**look))
        elif isinstance(value, date):
            shown = {"num_format": "ddd yyyy-mm-dd" + " hh:mm" * isinstance(value, datetime)}
            sheet.write_datetime(row, column, value, self.look(**shown | look))
        else:
            rounded = {"num_format": "0.00"} if value * 100 % 1 else {}
            sheet.write_number(row, column, float(value), self.look(**rounded | look))

    def put_row(self, sheet: Worksheet, row: int, values: Iterable[Value], **look: Any) -> None:
        """Writes a ruled row of a table, from the first column on."""
        for column, value in enumerate(values):
            self.put(sheet, row, column, value, align="left", **RULED, **look)

    def put_wrapped(self, sheet: Worksheet, row: int, values: list[Value], widths: Iterable[int]) -> None:
        """As `put_row`, with texts wrapped to their columns' widths and the row as high as they need."""
        self.put_row(sheet, row, values, text_wrap=True)
        texts = zip(values, widths, strict=True)
        sheet.set_row(row, height_for((text, width) for text, width in texts if isinstance(text, str)))


def _fitted(text: str) -> str:
    """The text, or as much as a cell holds with a mark that says that there was more."""
    units = text.encode("utf-16-le")
    if len(units) <= 2 * _MOST_CHARACTERS:
        return text
    return units[: 2 * (_MOST_CHARACTERS - len(_SHORTENED))].decode("utf-16-le", "ignore") + _SHORTENED


def width_for(texts: Iterable[str], least: int = 12, most: int = 40) -> int:
    """A column's width in characters."""
    return min(max(max(map(cell_len, texts), default=0) + 3, least), most)


def height_for(texts: Iterable[tuple[str, float]]) -> float:
    """The height of a row of wrapped texts, each with its column's width: Excel does not fit it itself."""
    lines = (
        sum(int(cell_len(line) // (width - 1)) + 1 for line in text.split("\n")) for text, width in texts
    )
    return min(max(lines, default=1) * _LINE_HEIGHT + 6, _MOST_HEIGHT)
