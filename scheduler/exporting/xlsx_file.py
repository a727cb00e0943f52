"""A roster as a workbook: the wall rota, the list, people's figures, open places and broken rules."""

import io
from collections.abc import Iterable, Mapping, Sequence
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction
from itertools import accumulate, chain, repeat
from typing import Any

from rich.cells import cell_len
from xlsxwriter import Workbook
from xlsxwriter.chart import Chart
from xlsxwriter.format import Format
from xlsxwriter.worksheet import Worksheet

from scheduler.domain import verdict as words
from scheduler.domain.roster import Shift, Standing
from scheduler.domain.tally import regulars
from scheduler.domain.time import day_label
from scheduler.exporting import palette
from scheduler.exporting.audience import OPEN, Line, RosterCopy
from scheduler.exporting.figures import In
from scheduler.exporting.wall import HOURS, KEY, TIMES, Row, Wall

Value = str | int | Decimal | Fraction | date | None
Look = Mapping[str, Any]

_CHARACTER_PIXELS = 7
_HEADER = {"bold": True, "font_color": "#FFFFFF", "bg_color": palette.INK, "text_wrap": True}
_WRAPPED = {"text_wrap": True}
_RULED = {"bottom": 1, "bottom_color": palette.RULE}
_PAPERS = {"letter": 1, "a3": 8, "a4": 9}  # Excel's numbers for them
_MOST_CHARACTERS = 32_767  # in a cell, which Excel counts in UTF-16
_SHORTENED = "[...]"
_LINE_HEIGHT = 14  # points
_MOST_HEIGHT = 409  # points, which is Excel's limit
_DAYS_ROW = 3  # below the title, the heading and the weekdays
_PAGE_PIXELS = 1000  # across a landscape page of A4, with room for wider fonts
_PAGE_ROWS = 47
_BOX = {"border": 1, "border_color": palette.GRID, "text_wrap": True}
_BAND = {"bold": True, "bg_color": palette.BAND}
_ALERT = {"font_color": palette.ALERT, "bg_color": palette.ALERT_PALE}
_NAME = "Fairness"
_FIGURE_WIDTH = 13
_CHART_ROWS = 15
_ROW_PIXELS = 20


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

    def table(
        self, name: str, columns: Mapping[str, int], rows: Sequence[Sequence[Value]], looks: Iterable[Look]
    ) -> Worksheet:
        """A sheet with these headings and widths. They stay in view, filter, and are on every page."""
        sheet = self.sheet(name, list(columns.values()))
        for at, (row, look) in enumerate(zip([list(columns), *rows], chain([_HEADER], looks), strict=False)):
            for column, value in enumerate(row[: len(columns)]):
                self.put(sheet, at, column, value, align="left", **_RULED, **look)
            if look is _WRAPPED:
                texts = zip(row, columns.values(), strict=False)
                sheet.set_row(
                    at, _height_for((text, width) for text, width in texts if isinstance(text, str))
                )
        sheet.set_row(0, 22)
        sheet.freeze_panes(1, 0)
        sheet.repeat_rows(0)
        sheet.autofilter(0, 0, len(rows), len(columns) - 1)
        return sheet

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


def _fitted(text: str) -> str:
    """The text, or as much as a cell holds with a mark that says that there was more."""
    units = text.encode("utf-16-le")
    if len(units) <= 2 * _MOST_CHARACTERS:
        return text
    return units[: 2 * (_MOST_CHARACTERS - len(_SHORTENED))].decode("utf-16-le", "ignore") + _SHORTENED


def _width_for(texts: Iterable[str], least: int = 12, most: int = 40) -> int:
    """A column's width in characters."""
    return min(max(max(map(cell_len, texts), default=0) + 3, least), most)


def _height_for(texts: Iterable[tuple[str, float]]) -> float:
    """The height of a row of wrapped texts, each with its column's width: Excel does not fit it itself."""
    lines = (
        sum(int(cell_len(line) // (width - 1)) + 1 for line in text.split("\n")) for text, width in texts
    )
    return min(max(lines, default=1) * _LINE_HEIGHT + 6, _MOST_HEIGHT)


def render(copy: RosterCopy) -> bytes:
    """The copy as the content of an .xlsx file."""
    data = io.BytesIO()
    with Workbook(data, {"in_memory": True}) as workbook:
        made = copy.roster.created_at.replace(tzinfo=None)  # not now, which would change the bytes
        workbook.set_properties({"title": f"Roster {copy.roster.number}", "created": made})
        book = Book(workbook, copy.title, copy.extras.paper)
        _add_wall(book, copy)
        _add_list(book, copy)
        if copy.ranking:
            _add_fairness(book, copy)
        if copy.employee is None:
            _add_open_places(book, copy)
        if copy.roster.broken or copy.roster.unmet:
            _add_breaches(book, copy)
        if copy.notice_board:
            _add_counts(book, copy)
    return data.getvalue()


def _add_wall(book: Book, copy: RosterCopy) -> None:
    """The layout is what `wall.spelt_out` reads back."""
    wall = Wall(copy)
    days, rows = wall.days, wall.rows
    key = [(f"{code.text or TIMES} = {code.name}", code) for code in wall.key(days)]
    name_width = _width_for([*(row.title for row in rows), *(title for title, _ in key)], 14, 30)
    day_width = (
        _width_for((line for row in rows for cell in row.cells.values() for line in cell.lines), 5, 21) - 1
    )
    sheet = book.sheet("Roster", [name_width, *[day_width] * len(days), 8])
    book.put(sheet, 0, 0, copy.title, font_color=palette.MUTED)
    book.put(sheet, 1, 0, wall.heading, bold=True, font_size=15)
    sheet.set_row(1, 24)
    book.put(sheet, _DAYS_ROW, 0, "Employee", **_HEADER)
    for column, day in enumerate(days, 1):
        # A line break in a date's format is dropped by some programs, and makes others show ###.
        book.put(sheet, _DAYS_ROW - 1, column, day_label(day).split()[0], align="center", font_size=9)
        shown = "d" + '"*"' * (day in copy.extras.holidays)
        book.put(sheet, _DAYS_ROW, column, day, **_HEADER, num_format=shown, align="center")
    book.put(sheet, _DAYS_ROW, len(days) + 1, HOURS, **_HEADER, align="right")

    def put(at: int, row: Row) -> None:
        book.put(sheet, at, 0, row.title, **_BOX)
        texts = ["\n".join(row.on(day).lines) for day in days]
        for column, (day, text) in enumerate(zip(days, texts, strict=True), 1):
            is_count = not row.is_person and text.isdigit() and not row.on(day).codes
            look = _cell_look(row, day, copy.roster.settings.first_weekday)
            book.put(sheet, at, column, int(text) if is_count else text, align="center", **look)
        hours = sum((cell.hours for cell in row.cells.values()), Fraction(0))
        book.put(sheet, at, len(days) + 1, hours if row.is_person else None, **_BOX)
        sheet.set_row(
            at, _height_for([(row.title, name_width), *((text, day_width + 1) for text in texts if text)]) - 4
        )

    at, breaks = _DAYS_ROW + 1, [0]
    for title, group in wall.groups:
        if at + len(group) - breaks[-1] > _PAGE_ROWS and at > _DAYS_ROW + 1:
            breaks.append(at)
        for column in range(len(days) + 2) if title else ():
            book.put(sheet, at, column, "" if column else title, **_BAND)
        at += bool(title)
        for row in group:
            put(at, row)
            at += 1
    book.put(sheet, at + 1, 0, KEY, bold=True)
    for line, (title, code) in enumerate(key, at + 2):
        book.put(sheet, line, 0, title, bg_color=code.colour)
        book.put(sheet, line, 1, code.clock)
        book.put(sheet, line, 5, code.location)
    for line, remark in enumerate([*wall.remarks(days), f"{wall.made}. {copy.summary}"], at + 2 + len(key)):
        book.put(sheet, line, 0, remark, font_color=palette.MUTED)
    sheet.set_h_pagebreaks(breaks[1:])
    _set_pages(
        sheet,
        copy,
        wall.pages(2 if day_width > 10 and not copy.extras.weeks else None),
        name_width,
        day_width,
    )
    if len(breaks) == 1 and sheet.fit_page:
        sheet.fit_to_pages(1, 1)


def _cell_look(row: Row, day: date, first_weekday: int) -> dict[str, object]:
    cell = row.on(day)
    look: dict[str, object] = {**_BOX, "bold": bool(cell.codes)}
    if colour := row.colour(day):
        look |= _ALERT if cell.short else {"bg_color": colour}
    if cell.changed:
        return look | {"border": 5, "border_color": palette.INK}
    return look | ({"left": 2} if day.weekday() == first_weekday else {})


def _set_pages(
    sheet: Worksheet, copy: RosterCopy, pages: list[list[date]], name_width: int, day_width: int
) -> None:
    """Names and days stay in view, and are on every page."""
    sheet.freeze_panes(_DAYS_ROW + 1, 1)
    sheet.repeat_rows(_DAYS_ROW - 1, _DAYS_ROW)
    sheet.repeat_columns(0)
    if len(pages) > 1:  # Excel ignores these page breaks when it fits a sheet to pages, so scale it instead
        pixels = (name_width + 9 + (day_width + 1) * max(map(len, pages))) * _CHARACTER_PIXELS
        across = _PAGE_PIXELS * {"a3": 141, "letter": 93}.get(copy.extras.paper, 100)
        sheet.set_print_scale(min(max(across // pixels, 10), 100))
        sheet.set_v_pagebreaks([1 + days for days in accumulate(map(len, pages[:-1]))])


def _look(line: Line) -> Look:
    """An open place stands out, unless it is optional."""
    if line.employee != OPEN:
        return {}
    return {"font_color": palette.MUTED} if line.shift.optional else _ALERT


def _add_list(book: Book, copy: RosterCopy) -> None:
    shifts = [line.shift for line in copy.lines]
    columns = {
        "Start": 22,
        "End": 22,
        "Name": _width_for(copy.job_numbers),
        "Employee": _width_for((person.name for person in copy.people), 14),
        "Location": _width_for({shift.location for shift in shifts}),
        "Job": _width_for({shift.job for shift in shifts}),
        "Hours": 10,
        **({} if copy.notice_board else {"Satisfaction": 15, "Effort": 10}),
    }
    rows: list[list[Value]] = [
        [
            *_shift_cells(copy, line.shift),
            line.employee if line.places == 1 else f"{line.places} open",
            line.shift.location,
            line.shift.job,
            line.shift.hours,
            line.satisfaction,
            line.effort,
        ]
        for line in copy.lines
    ]
    book.table("List", columns, rows, map(_look, copy.lines))


def _shift_cells(copy: RosterCopy, shift: Shift) -> list[Value]:
    return [copy.local(shift.start), copy.local(shift.end), shift.name]


def _add_open_places(book: Book, copy: RosterCopy) -> None:
    columns = {
        "Start": 22,
        "End": 22,
        "Name": _width_for(gap.shift.name for gap in copy.roster.gaps),
        "Location": _width_for(gap.shift.location for gap in copy.roster.gaps),
        "Places": 10,
        **({"Reason": 70} if copy.for_manager else {}),
        **({"Optional": 12} if any(gap.shift.optional for gap in copy.roster.gaps) else {}),
    }
    rows: list[list[Value]] = [
        [
            *_shift_cells(copy, gap.shift),
            gap.shift.location,
            gap.places,
            *[gap.reason] * copy.for_manager,
            "yes" * gap.shift.optional,
        ]
        for gap in copy.roster.gaps
    ]
    sheet = book.table("Open places", columns, rows, repeat(_WRAPPED))
    if not copy.roster.gaps:
        book.put(sheet, 1, 0, "Every place is filled.", font_color=palette.MUTED)


def _add_breaches(book: Book, copy: RosterCopy) -> None:
    breaches = [*copy.roster.broken, *copy.roster.unmet]
    who = _width_for(breach.employee or "" for breach in breaches)
    columns = {"What": 22, "Who": who, "From": 16, "To": 16, "Size": 8, "Reason": 80}
    kinds = ["Broken rule" + ", accepted" * one.accepted for one in copy.roster.broken] + [
        "Unmet wish"
    ] * len(copy.roster.unmet)
    rows: list[list[Value]] = [
        [kind, one.employee or "The team", one.first_day, one.last_day, one.size, one.reason]
        for kind, one in zip(kinds, breaches, strict=True)
    ]
    book.table("Broken and unmet", columns, rows, repeat(_WRAPPED))


def _add_fairness(book: Book, copy: RosterCopy) -> None:
    """Adds the sheet. Only the manager's copy has the verdict and the chart."""
    figures = _figures(copy)
    widths = [_width_for(person.name for person in copy.people), *[_FIGURE_WIDTH] * (len(figures) - 1)]
    sheet = book.sheet(_NAME, widths)
    chart_row = _add_sentences(book, sheet, copy, widths) + 1
    charted = len(regulars(copy.roster)) if copy.for_manager else 0
    header_row = chart_row + (_CHART_ROWS + 1 if charted else 0)
    _put_columns(book, sheet, header_row, figures)
    if charted:
        chart = _chart(book, copy, list(figures), header_row + 1, header_row + charted)
        chart.set_size({"width": sum(widths) * _CHARACTER_PIXELS, "height": _CHART_ROWS * _ROW_PIXELS})
        description = f"Each person's {words.score_name(copy.roster)}, the worst off first"
        sheet.insert_chart(chart_row, 0, chart, {"description": description})


def _add_counts(book: Book, copy: RosterCopy) -> None:
    """Adds a notice board's sheet of what anybody could count in the grid."""
    figures: dict[str, list[Value]] = {"Employee": [person.name for person in copy.people]}
    figures |= {one.figure.heading: [*one.values] for one in copy.figures(copy.people, In.WORKBOOK)}
    widths = [_width_for(person.name for person in copy.people), *[_FIGURE_WIDTH] * (len(figures) - 1)]
    _put_columns(book, book.sheet("Counts", widths), 0, figures)


def _put_columns(book: Book, sheet: Worksheet, header_row: int, figures: dict[str, list[Value]]) -> None:
    sheet.repeat_rows(header_row)
    for column, (heading, values) in enumerate(figures.items()):
        align = {"align": "right"} if column else {}
        book.put(sheet, header_row, column, heading, **_HEADER, **align)
        for row, value in enumerate(values, header_row + 1):
            book.put(sheet, row, column, value, **_RULED, **align)


def _figures(copy: RosterCopy) -> dict[str, list[Value]]:
    """The table, by column. Reserves and those who can take no job come last, and have no score."""
    roster, people = copy.roster, copy.ranking
    compared = {person.name for person in regulars(roster)}

    def score(person: Standing, amount: Decimal) -> Value:
        return words.shown_score(roster, amount) if person.name in compared else None

    figures: dict[str, list[Value]] = {
        "Employee": [person.name for person in people],
        words.score_name(roster).title(): [score(person, person.score) for person in people],
    }
    figures |= {one.figure.heading: [*one.values] for one in copy.figures(people, In.WORKBOOK)}
    if words.carries_over(roster):
        figures["Carried"] = [-one.carried if words.is_burden(roster) else one.carried for one in people]
    if copy.for_manager and words.has_bound(roster):
        figures["Bound"] = [score(person, roster.bound) for person in people]
    if any(person.reserve for person in people):
        figures["Reserve"] = ["yes" * person.reserve for person in people]
    return figures


def _add_sentences(book: Book, sheet: Worksheet, copy: RosterCopy, widths: list[int]) -> int:
    """Returns how many rows they take."""
    sentences = [words.verdict(copy.roster)] if copy.for_manager else [copy.title]
    sentences += [" ".join([*copy.ranges, words.NOT_PROVEN])] * bool(copy.ranges)
    sentences += [words.score_meaning(copy.roster), *map(str, copy.roster.notes)]
    for row, sentence in enumerate(sentences):
        look = {"text_wrap": True, "bold": row == 0, "font_color": palette.MUTED if row else palette.INK}
        sheet.merge_range(row, 0, row, len(widths) - 1, "", book.look(**look))
        book.put(sheet, row, 0, sentence, **look)
        sheet.set_row(row, _height_for([(sentence, sum(widths))]))
    return len(sentences)


def _chart(book: Book, copy: RosterCopy, headings: list[str], first: int, last: int) -> Chart:
    def series(heading: str) -> dict[str, object]:
        column = headings.index(heading)
        return {"categories": [_NAME, first, 0, last, 0], "values": [_NAME, first, column, last, column]}

    chart = book.workbook.add_chart({"type": "column"})
    chart.add_series(
        {**series(headings[1]), "name": headings[1], "fill": {"color": palette.ACCENT}, "gap": 60}
    )
    if "Bound" in headings:
        line, roster = book.workbook.add_chart({"type": "line"}), copy.roster
        name = f"Bound on the {words.worst_name(roster)}: {words.score_text(roster, roster.bound)}"
        line.add_series({**series("Bound"), "name": name, "line": {"color": palette.LOWEST, "width": 2}})
        chart.combine(line)
    chart.set_title({"none": True})
    chart.set_legend({"position": "top"})
    chart.set_y_axis({"min": 0, "major_gridlines": {"visible": True, "line": {"color": palette.RULE}}})
    chart.set_chartarea({"border": {"none": True}})
    return chart
