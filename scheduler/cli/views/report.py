"""Each person's totals over published rosters, with bars."""

from typing import Any

from scheduler.cli.views.console import Cell, bar, columns, console, width_of
from scheduler.domain.text import count, fold, json_number, number
from scheduler.planning.reporting.totals import Report

_SHOWN = {"satisfaction": "green", "hours": "blue", "nights": "magenta", "weekends": "cyan"}


def report_json(report: Report) -> dict[str, Any]:
    figures = ("satisfaction", "effort", "hours", "jobs", "nights", "weekends")
    return {
        "from": report.period and report.period.first.isoformat(),
        "to": report.period and report.period.last.isoformat(),
        "rosters": report.rosters,
        "employees": [
            {"name": one.name} | {figure: json_number(getattr(one, figure)) for figure in figures}
            for one in report.people
        ],
    }


def show_report(report: Report) -> None:
    out = console()
    if not report.rosters:
        out.print("No roster is published for those days. See `fairshift roster list`.")
        return
    out.print(f"{report.period}, from {count(len(report.rosters), 'published roster')}\n", style="bold")
    people = sorted(report.people, key=lambda one: (one.satisfaction, fold(one.name)))
    name_width = width_of(["Employee", *(one.name for one in people)], max(8, out.width // 4))
    width = min(28, max(12, (out.width - name_width) // len(_SHOWN) - 2))
    rows: list[list[Cell]] = [[one.name] for one in people]
    for figure, colour in _SHOWN.items():
        values = [getattr(one, figure) for one in people]
        digits = max(len(number(value)) for value in values)
        for row, value in zip(rows, values, strict=True):
            row.append(
                (f"{number(value):>{digits}} {bar(value, max(values), max(2, width - digits - 1))}", colour)
            )
    headings = [(heading.title(), "bold") for heading in ("employee", *_SHOWN)]
    out.print(columns(out, [headings, *rows], [name_width, *[width] * len(_SHOWN)]))
    out.print(
        "\nA night has 3 hours between 23:00 and 06:00. A weekend has a job on Saturday or Sunday.",
        style="dim",
    )
