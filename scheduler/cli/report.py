"""`report`: each person's figures over the published rosters."""

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated, Any

import typer

from scheduler.cli.common import (
    NEEDS_ATTENTION,
    FirstDay,
    Json,
    LastDay,
    database_path,
    print_json,
    say,
)
from scheduler.domain.text import count, fold, listed, number
from scheduler.exporting.figures import Audience, Column, In, as_json
from scheduler.exporting.figures import columns as figure_columns

if TYPE_CHECKING:
    from scheduler.cli.console import Cell, Figures
    from scheduler.planning.reporting.totals import Report, Totals

commands = typer.Typer()

_SHORTEST_BAR, _LONGEST_BAR = 4, 20


@commands.command(epilog="Example: fairshift report --from 2027-01-01 --to 2027-03-31")
def report(
    ctx: typer.Context,
    first: FirstDay = None,
    last: LastDay = None,
    as_csv: Annotated[bool, typer.Option("--csv", help="Print hours and leave as CSV, for payroll.")] = False,
    as_json: Json = False,
) -> None:
    """Show each person's shifts, hours, nights and weekends over the published rosters."""
    from scheduler.cli.arguments import day_or_none
    from scheduler.services import questions
    from scheduler.storage.database import open_database

    if as_csv and as_json:
        raise typer.BadParameter("Give --csv or --json, not both.")
    with open_database(database_path(ctx)) as db, db.read() as store:
        found = questions.report(store, day_or_none(first, "--from"), day_or_none(last, "--to"), as_csv)
        night = store.settings().night
    if as_csv:
        print_payroll(found)
        for days in found.unpublished:
            when = days if len(days) > 1 else days.first
            say(f"These figures leave out {when}: there are jobs then, and no roster is published.")
        if found.unpublished:
            raise typer.Exit(NEEDS_ATTENTION)
        if not found.rosters:
            say("No roster is published for those days. See `fairshift roster list`.")
    elif as_json:
        print_json(report_json(found))
    else:
        show_report(found, night)


def report_json(report: Report) -> dict[str, Any]:
    """The answer of `report --json`. Due hours and wishes are there where anybody has them."""
    found = _figures(report.people, In.REPORT_JSON)
    return {
        "from": report.period and report.period.first.isoformat(),
        "to": report.period and report.period.last.isoformat(),
        "rosters": report.rosters,
        "employees": [{"name": one.name, **as_json(found, row)} for row, one in enumerate(report.people)],
    }


def print_payroll(report: Report) -> None:
    """Prints the answer of `report --csv`, with a column for each kind of leave that was taken."""
    from scheduler.cli.console import print_csv

    people = sorted(report.people, key=lambda one: fold(one.name))
    found = _figures(people, In.PAYROLL)
    rows = zip((one.name for one in people), *(column.values for column in found), strict=True)
    print_csv(["employee", *(column.figure.key for column in found)], rows)


def show_report(report: Report, night: str) -> None:
    """Prints a line for each person, the least satisfied first, and then the ranges in words."""
    from scheduler.cli.console import GAP, bar, column_widths, columns, console, table_width, width_of
    from scheduler.domain.tally import ranges

    out = console()
    if not report.rosters:
        out.print("No roster is published for those days. See `fairshift roster list`.")
        return
    out.print(f"{report.period}, from {count(len(report.rosters), 'published roster')}", style="bold")
    people = sorted(report.people, key=lambda one: (one.satisfaction, fold(one.name)))
    figures = {one.figure.heading: [text or "-" for text in one.texts] for one in _figures(people, In.REPORT)}
    figures["Satisfaction"] = [number(one.satisfaction) for one in people]
    name_width = width_of(["Employee", *(one.name for one in people)], max(out.width // 4, 8))
    top = max((one.satisfaction for one in people), default=0)
    for part in _fitting(figures, out.width - name_width):
        widths = column_widths(part)
        rows: list[list[Cell]] = [[(text, "bold") for text in ("Employee", *map(str.rjust, part, widths))]]
        length = min(_LONGEST_BAR, out.width - name_width - table_width(part) - GAP)
        drawn = "Satisfaction" in part and length >= _SHORTEST_BAR
        for one, *texts in zip(people, *part.values(), strict=True):
            rows.append([one.name, *map(str.rjust, texts, widths)])
            rows[-1] += [(bar(one.satisfaction, top, length), "green")] if drawn else []
        out.line()
        out.print(columns(out, rows, [name_width, *widths, max(length, 1)]), end="")

    sentences = ranges([one for one in people if one.compared])
    if sentences and (others := [one.name for one in people if not one.compared]):
        sentences.append(f"That leaves out {listed(others)}.")
    if over := [one.name for one in people if (one.due_hours or 0) < 0]:
        sentences.append(
            f"Due hours are below 0 for {listed(over)}: they lost more published hours to leave or "
            "cancellation than those days were due, and their balance stays as it was."
        )
    out.print("\n".join(["", *sentences]))
    hours = night.replace("-", " and ")
    out.print(f"A night has 3 hours between {hours}. A weekend is Saturday or Sunday.", style="dim")


def _fitting(figures: Figures, room: int) -> list[Figures]:
    """The columns in as few tables as fit that width."""
    from scheduler.cli.console import table_width

    tables: list[Figures] = [{}]
    for heading, texts in figures.items():
        if tables[-1] and table_width(tables[-1] | {heading: texts}) > room:
            tables.append({})
        tables[-1][heading] = texts
    return tables


def _figures(people: list[Totals], where: In) -> list[Column]:
    return figure_columns(people, where, Audience.PRIVATE)
