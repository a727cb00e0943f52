"""`report`: each person's figures over the published rosters."""

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated, Any

import typer

from scheduler.cli.common import (
    NEEDS_ATTENTION,
    FirstDay,
    Json,
    LastDay,
    days_or_none,
    one_format,
    print_json,
    say,
    stored,
)
from scheduler.cli.console import (
    print_csv,
    show,
    show_figures,
)
from scheduler.domain.tally import ranges
from scheduler.domain.text import count, fold, listed, number
from scheduler.domain.workplace import Workplace
from scheduler.exporting.figures import Audience, Column, In, as_json
from scheduler.exporting.figures import columns as figure_columns

if TYPE_CHECKING:
    from scheduler.planning.reporting.totals import Report, Totals

commands = typer.Typer()


@commands.command(epilog="Example: fairshift report --from 2027-01-01 --to 2027-03-31")
def report(
    ctx: typer.Context,
    first: FirstDay = None,
    last: LastDay = None,
    as_csv: Annotated[bool, typer.Option("--csv", help="Print hours and leave as CSV, for payroll.")] = False,
    as_json: Json = False,
) -> None:
    """Show each person's shifts, hours, nights and weekends over the published rosters."""
    from scheduler.services import questions

    one_format(as_json, as_csv)
    with stored(ctx) as store:
        found = questions.report(store, *days_or_none(first, last), as_csv)
        workplace = store.workplace()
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
        show_report(found, workplace)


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
    people = sorted(report.people, key=lambda one: fold(one.name))
    found = _figures(people, In.PAYROLL)
    rows = zip((one.name for one in people), *(column.values for column in found), strict=True)
    print_csv(["employee", *(column.figure.key for column in found)], rows)


def show_report(report: Report, workplace: Workplace) -> None:
    """Prints a line for each person, the least satisfied first, and then the ranges in words.

    Where nothing is rated, satisfaction would only count the shifts again, and is left out.
    """
    if not report.rosters:
        show("No roster is published for those days. See `fairshift roster list`.")
        return
    show(f"{report.period}, from {count(len(report.rosters), 'published roster')}", "bold")
    known = workplace.on_record
    rated = any(one.satisfaction is not None for one in (*known.ratings, *known.jobs))
    people = sorted(report.people, key=lambda one: (one.satisfaction * rated, fold(one.name)))
    figures = {one.figure.heading: [text or "-" for text in one.texts] for one in _figures(people, In.REPORT)}
    figures |= {"Satisfaction": [number(one.satisfaction) for one in people]} if rated else {}
    bars = {at: (one.satisfaction, "green") for at, one in enumerate(people) if rated}
    show_figures([one.name for one in people], figures, bars)
    compared = [one for one in people if one.compared]
    sentences = ranges(compared)
    if len({one.due_hours for one in compared}) > 1:  # then equal numbers of shifts are no aim
        sentences = sentences[1:]
    if sentences and (others := [one.name for one in people if not one.compared]):
        sentences.append(f"That leaves out {listed(others)}.")
    if over := [one.name for one in people if (one.due_hours or 0) < 0]:
        sentences.append(
            f"Due hours are below 0 for {listed(over)}: they lost more published hours to leave or "
            "cancellation than those days were due, and their balance stays as it was."
        )
    show("\n".join(["", *sentences]))
    hours = workplace.settings.night.replace("-", " and ")
    show(f"A night has 3 hours between {hours}. A weekend is Saturday or Sunday.", "dim")


def _figures(people: list[Totals], where: In) -> list[Column]:
    return figure_columns(people, where, Audience.PRIVATE)
