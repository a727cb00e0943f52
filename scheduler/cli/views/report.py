"""Each person's totals over published rosters: with bars, as JSON, and as a table for payroll."""

from typing import Any

from scheduler.cli.views.console import Cell, bar, columns, console, width_of
from scheduler.cli.views.csv_output import print_csv
from scheduler.domain.tally import ranges
from scheduler.domain.text import count, fold, listed, number
from scheduler.exporting import figures
from scheduler.exporting.figures import In
from scheduler.planning.reporting.totals import Report, Totals

_LONGEST_BAR = 20


def report_json(report: Report) -> dict[str, Any]:
    """The answer of `report --json`. Due hours and wishes are there where anybody has them."""
    found = _figures(report.people, In.REPORT_JSON)
    return {
        "from": report.period and report.period.first.isoformat(),
        "to": report.period and report.period.last.isoformat(),
        "rosters": report.rosters,
        "employees": [
            {"name": one.name, **figures.as_json(found, row)} for row, one in enumerate(report.people)
        ],
    }


def print_payroll(report: Report) -> None:
    """Prints the answer of `report --csv`, with a column for each kind of leave that was taken."""
    people = sorted(report.people, key=lambda one: fold(one.name))
    found = _figures(people, In.PAYROLL)
    rows = zip((one.name for one in people), *(column.values for column in found), strict=True)
    print_csv(["employee", *(column.figure.key for column in found)], rows)


def show_report(report: Report) -> None:
    """Prints a line for each person, the least satisfied first, and then the ranges in words."""
    out = console()
    if not report.rosters:
        out.print("No roster is published for those days. See `fairshift roster list`.")
        return
    out.print(f"{report.period}, from {count(len(report.rosters), 'published roster')}\n", style="bold")
    people = sorted(report.people, key=lambda one: (one.satisfaction, fold(one.name)))
    table = {one.figure.heading: [text or "-" for text in one.texts] for one in _figures(people, In.REPORT)}
    table["Satisfaction"] = [number(one.satisfaction) for one in people]

    widths = [max(map(len, (heading, *cells))) for heading, cells in table.items()]
    spare = out.width - sum(widths) - 2 * len(widths)
    name_width = width_of(["Employee", *(one.name for one in people)], max(8, min(spare, out.width // 4)))
    digits = max(map(len, table["Satisfaction"]), default=0)
    length = min(_LONGEST_BAR, widths[-1] - digits - 1 + max(0, spare - name_width))
    top = max((one.satisfaction for one in people), default=0)
    rows: list[list[Cell]] = [[(heading, "bold") for heading in ("Employee", *table)]]
    for one, (*cells, liked) in zip(people, zip(*table.values(), strict=True), strict=True):
        drawn = f"{liked:>{digits}} {bar(one.satisfaction, top, max(2, length))}"
        rows.append(
            [
                one.name,
                *(cell.rjust(width) for cell, width in zip(cells, widths, strict=False)),
                (drawn, "green"),
            ]
        )
    out.print(columns(out, rows, [name_width, *widths[:-1], max(widths[-1], digits + 1 + max(2, length))]))

    sentences = ranges([one for one in people if one.compared])
    if sentences and (others := [one.name for one in people if not one.compared]):
        sentences.append(f"That leaves out {listed(others)}.")
    out.print("\n".join(["", *sentences]))
    out.print("A night has 3 hours between 23:00 and 06:00. A weekend is Saturday or Sunday.", style="dim")


def _figures(people: list[Totals], where: In) -> list[figures.Column]:
    return figures.columns(people, where, figures.Audience.PRIVATE)
