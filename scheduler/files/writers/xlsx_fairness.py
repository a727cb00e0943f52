"""The workbook's fairness sheet: the verdict, each person's figures, and a chart of their scores."""

from xlsxwriter.chart import Chart
from xlsxwriter.worksheet import Worksheet

from scheduler.domain.verdict import carries_over, score_meaning, score_text, verdict
from scheduler.files.writers import palette
from scheduler.files.writers.audience import RosterCopy
from scheduler.files.writers.xlsx_book import (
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
    figures = _figures(copy)
    widths = [width_for(person.name for person in copy.people), *[_FIGURE_WIDTH] * (len(figures) - 1)]
    sheet = book.sheet(_NAME, widths)
    chart_row = _add_sentences(book, sheet, copy, widths) + 1
    charted = sum(person.counted for person in copy.ranking) if copy.for_manager else 0
    header_row = chart_row + (_CHART_ROWS + 1 if charted else 0)
    sheet.repeat_rows(header_row)
    for column, (heading, values) in enumerate(figures.items()):
        align = {"align": "right"} if column else {}
        book.put(sheet, header_row, column, heading, **HEADER, **align)
        for row, value in enumerate(values, header_row + 1):
            book.put(sheet, row, column, value, **RULED, **align)
    if charted:
        chart = _chart(book, copy, list(figures), header_row + 1, header_row + charted)
        chart.set_size({"width": sum(widths) * CHARACTER_PIXELS, "height": _CHART_ROWS * _ROW_PIXELS})
        sheet.insert_chart(chart_row, 0, chart, {"description": "Each person's score, the lowest first"})


def _figures(copy: RosterCopy) -> dict[str, list[Value]]:
    """The table, by column. Those who can take no job come last, and have no score."""
    people = copy.ranking
    figures: dict[str, list[Value]] = {
        "Employee": [person.name for person in people],
        "Score": [person.score if person.counted else None for person in people],
        "Satisfaction": [person.satisfaction for person in people],
        "Effort": [person.effort for person in people],
        "Budget": [person.budget for person in people],
        "Hours": [person.hours for person in people],
        "Jobs": [person.jobs for person in people],
    }
    if carries_over(copy.roster):
        figures["Carried"] = [person.carried for person in people]
    if copy.for_manager:
        figures["Bound"] = [copy.roster.bound if person.counted else None for person in people]
    return figures


def _add_sentences(book: Book, sheet: Worksheet, copy: RosterCopy, widths: list[int]) -> int:
    """Returns how many rows they take."""
    sentences = [verdict(copy.roster)] if copy.for_manager else [copy.title]
    sentences += [score_meaning(copy.roster), *copy.notes]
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
    chart.add_series({**series("Score"), "name": "Score", "fill": {"color": palette.ACCENT}, "gap": 60})
    line = book.workbook.add_chart({"type": "line"})
    name = f"Bound on the lowest score: {score_text(copy.roster, copy.roster.bound)}"
    line.add_series({**series("Bound"), "name": name, "line": {"color": palette.LOWEST, "width": 2}})
    chart.combine(line)
    chart.set_title({"none": True})
    chart.set_legend({"position": "top"})
    chart.set_y_axis({"min": 0, "major_gridlines": {"visible": True, "line": {"color": palette.RULE}}})
    chart.set_chartarea({"border": {"none": True}})
    return chart
