"""Each person's totals over published rosters: with bars, as JSON, and as a table for payroll."""

from collections.abc import Callable
from typing import Any

from scheduler.cli.views.console import Cell, bar, columns, console, width_of
from scheduler.cli.views.csv_output import print_csv
from scheduler.domain.tally import ranges
from scheduler.domain.text import Number, count, fold, json_number, listed, number
from scheduler.planning.reporting.totals import Report, Totals

_LONGEST_BAR = 20


def report_json(report: Report) -> dict[str, Any]:
    """The answer of `report --json`. Due hours and wishes are there where anybody has them."""
    figures = ["satisfaction", "effort", "hours", "jobs", "nights", "weekends"]
    figures += ["due_hours", "balance"] * _has_contracts(report) + ["wishes", "wishes_met"] * _has_wishes(
        report
    )
    return {
        "from": report.period and report.period.first.isoformat(),
        "to": report.period and report.period.last.isoformat(),
        "rosters": report.rosters,
        "employees": [
            {"name": one.name}
            | {key: json_number(getattr(one, "shifts" if key == "jobs" else key)) for key in figures}
            for one in report.people
        ],
    }


def print_payroll(report: Report) -> None:
    """Prints the answer of `report --csv`, with a column for each kind of leave that was taken."""
    kinds = sorted({kind for one in report.people for kind in one.leave_days if kind})
    figures = ("night_hours", "weekend_hours", "holiday_hours", "due_hours", "balance")
    rows, header = (
        [],
        ["employee", "paid_hours", *figures, "leave_days", *(f"leave_days_{kind}" for kind in kinds)],
    )
    for one in sorted(report.people, key=lambda one: fold(one.name)):
        amounts = [one.hours, *(getattr(one, figure) for figure in figures), one.leave_days.total()]
        amounts += [one.leave_days[kind] for kind in kinds]
        rows.append([one.name, *amounts])
    print_csv(header, rows)


def show_report(report: Report) -> None:
    """Prints a line for each person, the least satisfied first, and then the ranges in words."""
    out = console()
    if not report.rosters:
        out.print("No roster is published for those days. See `fairshift roster list`.")
        return
    out.print(f"{report.period}, from {count(len(report.rosters), 'published roster')}\n", style="bold")
    people = sorted(report.people, key=lambda one: (one.satisfaction, fold(one.name)))

    def figures(of: Callable[[Totals], Number]) -> list[str]:
        return [number(of(one)) for one in people]

    table = {"Shifts": figures(lambda one: one.shifts), "Hours": figures(lambda one: one.hours)}
    if _has_contracts(report):
        table["Due"] = ["-" if one.due_hours is None else number(one.due_hours) for one in people]
        table["Balance"] = [
            "-" if one.balance is None else "+" * (one.balance > 0) + number(one.balance) for one in people
        ]
    table |= {"Nights": figures(lambda one: one.nights), "Weekends": figures(lambda one: one.weekends)}
    if _has_wishes(report):
        table["Wishes"] = [f"{one.wishes_met} of {one.wishes}" if one.wishes else "-" for one in people]
    table["Satisfaction"] = figures(lambda one: one.satisfaction)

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


def _has_contracts(report: Report) -> bool:
    return any(one.due_hours is not None for one in report.people)


def _has_wishes(report: Report) -> bool:
    return any(one.wishes for one in report.people)
