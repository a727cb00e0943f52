"""The wall rota as PDF. It reads in black and white: colour only repeats what the codes say.

A copy for the manager or for one person goes on with figures and lists.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from fractions import Fraction

from scheduler.domain import verdict
from scheduler.domain.text import number
from scheduler.domain.time import day_label
from scheduler.exporting import palette
from scheduler.exporting.audience import RosterCopy, breach_text
from scheduler.exporting.figures import In
from scheduler.exporting.pdf import FOOTER, MARGIN, Document
from scheduler.exporting.wall import HOURS, TIMES, Code, Row, Wall

_SIZES = (11, 10, 9, 8, 7.5, 7, 6.5)  # of type, in points; lengths are millimetres
_COMFORTABLE = 8  # for a team that needs several pages in any case
_SMALLEST = 5.5  # to which a cell's text shrinks before it wraps
_LETTERS = {1: 14, 2: 7}  # that fit in a day, by the weeks on a page
_POINT = 25.4 / 72
_TITLE = 9
_HOURS_WIDTH = 11
_WIDEST_DAY = 34
_WIDEST_NAME = 52
_LEGEND_SIZE, _LEGEND_LINE, _MOST_LEGEND_LINES = 8, 4.2, 6
_MOST_LINES = 24  # in a cell: a row must fit on a page


@dataclass(frozen=True)
class _Line:
    """A row as it is drawn, or a group's title."""

    title: str
    height: float
    row: Row | None = None
    cells: Sequence[Sequence[str]] = ()  # the wrapped lines of each day


def render(copy: RosterCopy) -> bytes:
    """The copy as the content of a .pdf file."""
    weeks = min(len(copy.weeks), copy.extras.weeks or len(copy.weeks))
    wall = Wall(copy, _LETTERS.get(weeks, 3))
    document = Document(copy.title, copy.roster.created_at, copy.extras.paper, landscape=True)
    # Times may need wider columns than four weeks leave them.
    choices = [wall.pages()] if copy.extras.weeks else [wall.pages(), wall.pages(2), wall.pages(1)]
    for pages in choices:
        widest = max(map(len, pages), default=1)
        sheets = [_Sheet(document, copy, wall, days, widest) for days in pages if days]
        if not any(sheet.is_cramped for sheet in sheets):
            break
    for sheet in sheets:
        sheet.draw()
    if not sheets:
        document.add_page()
        document.heading(wall.heading)
        document.paragraph("There are no shifts in this period.")
    _add_lists(document, copy)
    data = document.content()
    copy.cautions += document.cautions
    return data


class _Sheet:
    """Some days of the wall, on as many pages as the team needs."""

    def __init__(self, pdf: Document, copy: RosterCopy, wall: Wall, days: list[date], columns: int) -> None:
        self._pdf, self._copy, self._wall, self._days, self._columns = pdf, copy, wall, days, columns
        self._rows = wall.rows
        self._texts = {line for row in self._rows for day in days for line in row.on(day).lines}
        self._has_hours = any(cell.hours for row in wall.rows for cell in row.cells.values())
        self._legend = self._legend_lines()
        self._legend_fits = len(self._legend) <= _MOST_LEGEND_LINES
        for size in (*_SIZES, _COMFORTABLE):
            self._pages = self._lay_out(size)
            if len(self._pages) == 1:
                break
        wraps = any(len(lines) > 1 for lines in self._wrapped.values())
        self.is_cramped = self._cell_size < _SMALLEST or (
            wraps and (len(self._pages) > 1 or size < _COMFORTABLE)
        )

    def draw(self) -> None:
        """Every page has the days and the key. A key that is too long for that follows them."""
        pdf = self._pdf
        for lines in self._pages:
            pdf.add_page()
            self._draw_title()
            top = MARGIN + _TITLE
            y = self._draw_days(top)
            for line in lines:
                self._draw_line(line, y)
                y += line.height
            self._draw_rules(top, lines)
            pdf.set_y(y + 2)
            if self._legend_fits:
                self._draw_legend()
        if not self._legend_fits:
            pdf.heading("Key", 10)
            self._draw_legend()

    def _width(self, text: str, size: float, bold: bool = False) -> float:
        self._pdf.pen(size, bold)
        return self._pdf.get_string_width(self._pdf.printable(text))

    def _lay_out(self, size: float) -> list[list[_Line]]:
        """Sets the measures for that size of type, and gives the lines of each page."""
        pdf, self._size = self._pdf, size
        titles = [self._width(_title(row), size) for row in self._rows]
        self._name_width = min(max([*titles, 20]) + 3, _WIDEST_NAME)
        self._day_width = min((pdf.epw - self._name_width - _HOURS_WIDTH) / self._columns, _WIDEST_DAY)
        self._wrap_cells()
        self._header = 2.7 * min(size, 9) * _POINT
        legend = _LEGEND_LINE * len(self._legend) * self._legend_fits + 2
        room = pdf.h - MARGIN - _TITLE - self._header - legend - FOOTER - 2
        one = 1.42 * size * _POINT
        groups = [
            [*[_Line(title, one)] * bool(title), *(self._line(row, one) for row in rows)]
            for title, rows in self._wall.groups
        ]
        pages = _pages(groups, room)
        tallest = max(sum(line.height for line in page) for page in pages)
        airy = min(room / tallest, 1.5) if tallest else 1
        return [[_Line(one.title, one.height * airy, one.row, one.cells) for one in page] for page in pages]

    def _wrap_cells(self) -> None:
        """A text that is too wide for its column is set smaller, or else broken at spaces and hyphens."""
        room, size = self._day_width - 0.9, self._size
        self._wrapped = {}
        for text in self._texts:
            pieces = re.findall(r"\S[^ -]*-?|-", text)
            whole = self._width(text, min(size, 6.5), bold=True) <= room
            self._wrapped[text] = [text] if whole else pieces
        widths = [self._width(line, size, bold=True) for lines in self._wrapped.values() for line in lines]
        self._cell_size = size * min(1, room / max([*widths, 0.1]))

    def _line(self, row: Row, least: float) -> _Line:
        cells = [[one for text in row.on(day).lines for one in self._wrapped[text]] for day in self._days]
        cells = [lines if len(lines) <= _MOST_LINES else [*lines[: _MOST_LINES - 1], "…"] for lines in cells]
        more = max(map(len, cells)) - 1
        return _Line(_title(row), least + max(more, 0) * 1.1 * self._cell_size * _POINT, row, cells)

    def _x(self, column: int) -> float:
        return MARGIN + self._name_width + column * self._day_width

    def _fill(self, x: float, y: float, width: float, height: float, colour: str) -> None:
        self._pdf.set_fill_color(colour)
        self._pdf.rect(x, y, width, height, "F")

    def _write(
        self, lines: Sequence[str], x: float, y: float, width: float, height: float, align: float
    ) -> None:
        """In the present type, in the middle of the height. `align` runs from 0 for left to 1 for right."""
        pdf, step = self._pdf, 1.1 * self._pdf.font_size
        base = y + (height - step * len(lines)) / 2 + 0.82 * step
        for at, line in enumerate(lines):
            text = pdf.fitted(line, width + 0.01)
            pdf.text(x + (width - pdf.get_string_width(text)) * align, base + at * step, text)

    def _draw_title(self) -> None:
        pdf, copy = self._pdf, self._copy
        state = {"draft": "DRAFT. ", "superseded": "NO LONGER IN FORCE. "}.get(copy.roster.state, "")
        state += "PRIVATE. " * bool(copy.away)
        made = state + self._wall.made
        room = pdf.epw - self._width(made, 8, bold=bool(state)) - 4
        self._write([made], MARGIN, MARGIN, pdf.epw, _TITLE - 2, 1)
        heading = self._wall.heading_of(self._days)
        pdf.pen(max(9, min(14, 14 * room / self._width(heading, 14, bold=True))), bold=True)
        self._write([heading], MARGIN, MARGIN, room, _TITLE - 2, 0)

    def _draw_days(self, y: float) -> float:
        pdf, days, height = self._pdf, self._days, self._header
        size = min(self._size, 9, 9 * (self._day_width - 0.6) / self._width("Wed", 9, bold=True))
        months = " - ".join(dict.fromkeys(day_label(day).split()[2] for day in (days[0], days[-1])))
        pdf.pen(size, bold=True)
        self._write([months], MARGIN + 1, y, self._name_width - 2, height, 0)
        for column, day in enumerate(days):
            holiday = day in self._copy.extras.holidays
            if holiday or day.weekday() >= 5:
                self._fill(
                    self._x(column), y, self._day_width, height, palette.INK if holiday else palette.BAND
                )
            pdf.pen(size, bold=True, colour="#FFFFFF" if holiday else palette.INK)
            lines = [day_label(day).split()[0], f"{day.day}{'*' * holiday}"]
            self._write(lines, self._x(column), y, self._day_width, height, 0.5)
        pdf.pen(min(size, 8), bold=True)
        self._write(
            [HOURS if self._has_hours else "Shifts"], self._x(len(days)), y, _HOURS_WIDTH - 1, height, 1
        )
        return y + height

    def _draw_line(self, line: _Line, y: float) -> None:
        pdf, row, end = self._pdf, line.row, self._x(len(self._days))
        if row is None:
            self._fill(MARGIN, y, end + _HOURS_WIDTH - MARGIN, line.height, palette.BAND)
            pdf.pen(self._size, bold=True)
            self._write([line.title], MARGIN + 1, y, end - MARGIN, line.height, 0)
            return
        room = self._name_width - 2
        pdf.pen(max(_SMALLEST, self._size * min(1, room / max(self._width(line.title, self._size), 1))))
        self._write([line.title], MARGIN + 1, y, room, line.height, 0)
        for column, (day, texts) in enumerate(zip(self._days, line.cells, strict=True)):
            cell = row.on(day)
            if colour := row.colour(day):
                self._fill(self._x(column), y, self._day_width, line.height, colour)
            size = (
                max(self._cell_size, _SMALLEST - 1)
                if cell.codes or row.is_person
                else min(self._size, self._header / 2.7 / _POINT)
            )
            pdf.pen(size, bold=bool(cell.codes), colour=palette.ALERT if cell.short else palette.INK)
            self._write(texts, self._x(column), y, self._day_width, line.height, 0.5)
        if row.is_person:
            pdf.pen(min(self._size, 8))
            hours = sum((row.on(day).hours for day in self._days), Fraction(0))
            self._write(
                [number(hours if self._has_hours else sum(len(row.on(day).codes) for day in self._days))],
                end,
                y,
                _HOURS_WIDTH - 1,
                line.height,
                1,
            )

    def _draw_rules(self, top: float, lines: Sequence[_Line]) -> None:
        """Thin between cells, and heavier between weeks and groups, and around what has changed."""
        pdf, right = self._pdf, self._x(len(self._days)) + _HOURS_WIDTH
        first_weekday = self._copy.roster.settings.first_weekday

        def rule(x1: float, y1: float, x2: float, y2: float, heavy: bool) -> None:
            pdf.set_draw_color(palette.INK if heavy else palette.GRID)
            pdf.set_line_width(0.3 if heavy else 0.1)
            pdf.line(x1, y1, x2, y2)

        y, boxes = top, []
        for at, line in enumerate([_Line("", self._header, Row("", {})), *lines]):
            rule(MARGIN, y, right, y, at <= 1 or line.row is None)
            for column, day in enumerate([*self._days, None] if line.row else ()):
                heavy = not column or day is None or day.weekday() == first_weekday
                rule(self._x(column), y, self._x(column), y + line.height, heavy)
                if line.row and day and line.row.on(day).changed:
                    boxes.append((self._x(column), y, self._day_width, line.height))
            y += line.height
        pdf.set_draw_color(palette.INK)
        pdf.set_line_width(0.3)
        pdf.rect(MARGIN, top, right - MARGIN, y - top)
        pdf.set_line_width(0.7)
        for box in boxes:
            pdf.rect(*box)

    def _legend_lines(self) -> list[list[tuple[float, Code | str]]]:
        """The key's entries, each with its distance from the margin, and then the remarks."""
        pdf, x = self._pdf, self._pdf.epw
        lines: list[list[tuple[float, Code | str]]] = []
        for code in self._wall.key(self._days):
            width = self._chip(code) + self._width(code.meaning, _LEGEND_SIZE) + 7
            if x + width > pdf.epw:
                lines.append([])
                x = 0
            lines[-1].append((x, code))
            x += width
        words = " • ".join(self._wall.remarks(self._days)).replace("\n", " ").split(" ")
        x, space = pdf.epw, self._width("n n", _LEGEND_SIZE) - self._width("nn", _LEGEND_SIZE)
        for word in filter(None, words):
            width = self._width(word, _LEGEND_SIZE) + space
            if x + width > pdf.epw:
                lines.append([(0, "")])
                x = 0
            lines[-1] = [(0, f"{lines[-1][0][1]} {word}")]
            x += width
        return lines

    def _chip(self, code: Code) -> float:
        return max(self._width(code.text or TIMES, _LEGEND_SIZE, bold=True) + 2, 6)

    def _draw_legend(self) -> None:
        pdf = self._pdf
        for line in self._legend:
            if pdf.y + _LEGEND_LINE > pdf.h - FOOTER:
                pdf.add_page()
            for x, entry in line:
                x += MARGIN
                if isinstance(entry, Code):
                    chip = self._chip(entry)
                    self._fill(x, pdf.y + 0.2, chip, _LEGEND_LINE - 0.4, entry.colour)
                    self._write([entry.text or TIMES], x, pdf.y, chip, _LEGEND_LINE, 0.5)
                    x += chip + 1.2
                pdf.pen(_LEGEND_SIZE)
                text = entry.meaning if isinstance(entry, Code) else entry
                self._write([text], x, pdf.y, pdf.epw + MARGIN - x, _LEGEND_LINE, 0)
            pdf.set_y(pdf.y + _LEGEND_LINE)


def _title(row: Row) -> str:
    return row.title + f" ({row.role})" * bool(row.role)


def _pages(groups: Sequence[Sequence[_Line]], room: float) -> list[list[_Line]]:
    """A page ends between groups. Only a group that is longer than a page is cut, and has its title again."""
    pages: list[list[_Line]] = [[]]

    def left() -> float:
        return room - sum(line.height for line in pages[-1])

    for group in filter(None, groups):
        height = sum(line.height for line in group)
        if pages[-1] and height > left() and (height <= room or left() < room / 4):
            pages.append([])
        for line in group:
            if line.height > left() and pages[-1]:
                title = group[0]
                pages.append([] if title.row else [_Line(f"{title.title} (continued)", title.height)])
            pages[-1].append(line)
    return pages


def _add_lists(pdf: Document, copy: RosterCopy) -> None:
    """Nothing for a notice board. The manager's starts on a page of its own, which is not for the wall."""
    if copy.employee is not None and copy.lines:
        pdf.heading("Shifts", 11)
        shifts = [line.shift for line in copy.lines]
        rows = ([day_label(one.day), copy.clock(one), one.name, one.location, one.note] for one in shifts)
        pdf.ruled_table(["Day", "Times", "Job", "Location", "Note"], rows, [2, 3, 4, 4, 9])
    if copy.notice_board:
        return
    if copy.for_manager:
        pdf.add_page()
        pdf.heading("For the manager only")
        for sentence in (copy.summary, verdict.verdict(copy.roster), " ".join(copy.ranges)):
            pdf.paragraph(sentence)
    if found := copy.figures(copy.people, In.TABLE):
        pdf.heading("Figures", 11)
        texts = zip((one.name for one in copy.people), *(one.texts for one in found), strict=True)
        headings = ["Employee", *(one.figure.heading for one in found)]
        pdf.ruled_table(headings, texts, [3, *[1] * len(found)], len(found))
    for heading, sentences in _reasons(copy):
        pdf.heading(heading, 11)
        for sentence in sentences:
            pdf.paragraph(sentence, 9)


def _reasons(copy: RosterCopy) -> Iterator[tuple[str, Sequence[str]]]:
    lists = {
        "Open places": [gap.reason for gap in copy.roster.gaps],
        "Broken rules": [breach_text(one) for one in copy.roster.broken],
        "Unmet wishes": [one.reason for one in copy.roster.unmet],
        "Notes": list(map(str, copy.roster.notes)),
    }
    return ((heading, sentences) for heading, sentences in lists.items() if sentences)
