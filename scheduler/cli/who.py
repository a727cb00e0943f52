"""`who`: who works on a day, or when one person works next."""

from __future__ import annotations

from datetime import tzinfo
from typing import TYPE_CHECKING, Annotated, Any

import typer

from scheduler.cli.common import (
    Json,
    day_argument,
    moment_or_now,
    print_json,
    stored,
)
from scheduler.cli.console import show, show_table
from scheduler.domain.roster import Shift
from scheduler.domain.text import count, json_number
from scheduler.domain.time import day_label
from scheduler.exporting.json_file import shift_json

if TYPE_CHECKING:
    from scheduler.services.who import AtWork

commands = typer.Typer()


@commands.command(epilog="Example: fairshift who 2027-01-05 --employee Ada")
def who(
    ctx: typer.Context,
    day: Annotated[
        str | None, typer.Argument(metavar="DATE", help="The day. Default: today.", show_default=False)
    ] = None,
    employee: Annotated[
        str | None, typer.Option(metavar="NAME", help="This person's coming shifts, or those of DATE.")
    ] = None,
    as_of: Annotated[str | None, typer.Option(metavar="DATETIME", help="Take this as now.")] = None,
    as_json: Json = False,
) -> None:
    """Show who works on a day, or when somebody works next.

    It goes by the published rosters.
    """
    from scheduler.services.who import who as at_work

    with stored(ctx) as store:
        zone = store.settings().zone
        asked = None if day is None else day_argument(ctx, day)
        found = at_work(store, asked, employee, moment_or_now(as_of, zone))
    if as_json:
        print_json(who_json(found))
    else:
        show_who(found, zone)


def who_json(found: AtWork) -> list[dict[str, Any]]:
    """The answer of `who --json`: assignments as a roster's JSON has them, each with its roster's number."""
    return [
        shift_json(place.shift, roster)
        | {
            "employee": place.employee,
            "satisfaction": json_number(place.satisfaction),
            "effort": json_number(place.effort),
            "location": place.shift.location,
            "roster": roster.number,
        }
        for roster, place in found.places
    ]


def show_who(found: AtWork, zone: tzinfo) -> None:
    """Prints a line for each job, with its holders and its open places, and then any clash with leave."""
    when = f"on {day_label(found.day)} {found.day.year}" if found.day else "to come"
    crews: dict[Shift, list[str]] = {}
    for _, place in found.places:
        crews.setdefault(place.shift, []).append(place.employee)
    for gap in found.gaps:
        crews.setdefault(gap.shift, []).append(f"({count(gap.places, 'place')} open)")
    if not crews:
        nothing = f"{found.name} has no shift {when}." if found.name else f"Nobody works {when}."
        unpublished = (
            f"No roster is published for {found.day or 'the days to come'}. See `fairshift roster list`."
        )
        show(nothing if found.is_published else unpublished)
        return
    show(f"{found.name}'s shifts {when}" if found.name else f"At work {when}", "bold")
    rows = (
        (
            day_label(shift.day),
            shift.clock(zone),
            shift.beside_clock(zone),
            *[", ".join(crews[shift])] * (not found.name),
        )
        for shift in sorted(crews, key=lambda shift: (shift.start, shift.end, shift.key))
    )
    show_table(("Starts", "Time", "Job", *["Who"] * (not found.name)), rows)
    for place in found.clashes:
        show(f"{place.shift.label}: {place.employee} is on leave.")
    if found.clashes:
        show("Record who works it instead with `fairshift roster give`.")
