"""The workbook's fairness sheet: the verdict, each person's figures, and a chart of their scores."""

from decimal import Decimal

from xlsxwriter.chart import Chart
from xlsxwriter.worksheet import Worksheet

from scheduler.domain import verdict as words
from scheduler.domain.roster import Standing
from scheduler.domain.tally import regulars
from scheduler.exporting import palette
from scheduler.exporting.audience import RosterCopy
from scheduler.exporting.figures import In
from scheduler.exporting.xlsx_book import (
    CHARACTER_PIXELS,
    HEADER,
    RULED,
    Book,
    Value,
    height_for,
    width_for,
)

_NAME = "Fairness"
_FIGURE_WIDTH = 13
_CHART_ROWS = 15
_ROW_PIXELS = 20


def add_fairness(book: Book, copy: RosterCopy) -> None:
    """Adds the sheet. Only the manager's copy has the verdict and the chart."""
    figures = _figures(copy)
    widths = [width_for(person.name for person in copy.people), *[_FIGURE_WIDTH] * (len(figures) - 1)]
    sheet = book.sheet(_NAME, widths)
    chart_row = _add_sentences(book, sheet, copy, widths) + 1
    charted = len(regulars(copy.roster)) if copy.for_manager else 0
    header_row = chart_row + (_CHART_ROWS + 1 if charted else 0)
    _put_columns(book, sheet, header_row, figures)
    if charted:
        chart = _chart(book, copy, list(figures), header_row + 1, header_row + charted)
        chart.set_size({"width": sum(widths) * CHARACTER_PIXELS, "height": _CHART_ROWS * _ROW_PIXELS})
        description = f"Each person's {words.score_name(copy.roster)}, the worst off first"
        sheet.insert_chart(chart_row, 0, chart, {"description": description})


def add_counts(book: Book, copy: RosterCopy) -> None:
    """Adds a notice board's sheet of what anybody could count in the grid."""
    figures: dict[str, list[Value]] = {"Employee": [person.name for person in copy.people]}
    figures |= {one.figure.heading: [*one.values] for one in copy.figures(copy.people, In.WORKBOOK)}
    widths = [width_for(person.name for person in copy.people), *[_FIGURE_WIDTH] * (len(figures) - 1)]
    _put_columns(book, book.sheet("Counts", widths), 0, figures)


def _put_columns(book: Book, sheet: Worksheet, header_row: int, figures: dict[str, list[Value]]) -> None:
    sheet.repeat_rows(header_row)
    for column, (heading, values) in enumerate(figures.items()):
        align = {"align": "right"} if column else {}
        book.put(sheet, header_row, column, heading, **HEADER, **align)
        for row, value in enumerate(values, header_row + 1):
            book.put(sheet, row, column, value, **RULED, **align)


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
    sentences += [words.score_meaning(copy.roster), *copy.notes]
    for row, sentence in enumerate(sentences):
        look = {"text_wrap": True, "bold": row == 0, "font_color": palette.MUTED if row else palette.INK}
        sheet.merge_range(row, 0, row, len(widths) - 1, "", book.look(**look))
        book.put(sheet, row, 0, sentence, **look)
        sheet.set_row(row, height_for([(sentence, sum(widths))]))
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
