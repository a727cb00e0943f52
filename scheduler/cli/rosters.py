"""`roster list|show|diff|publish|remove`, and the group that `by_hand` adds its commands to."""

from collections.abc import Sequence
from typing import Annotated, Any

import typer

from scheduler.cli import by_hand
from scheduler.cli.common import (
    NEEDS_ATTENTION,
    NOTHING_SAVED,
    AsOf,
    DryRun,
    Json,
    RosterDate,
    RosterNumber,
    day_or_none,
    moment_or_none,
    print_json,
    say,
    stored,
)
from scheduler.cli.comparison import comparison_json, show_comparison, show_message
from scheduler.cli.console import show_table
from scheduler.domain.roster import Heading
from scheduler.domain.text import count, json_number, listed, number
from scheduler.domain.time import Period
from scheduler.domain.verdict import load_of, shortcomings
from scheduler.exporting.json_file import identity_json, roster_json

commands = typer.Typer()
roster_commands = typer.Typer(no_args_is_help=True)
commands.add_typer(
    roster_commands,
    name="roster",
    help="List, show, compare, publish and change saved rosters.",
    epilog="Example: fairshift roster list",
)


@roster_commands.command("list", epilog="Example: fairshift roster list")
def list_rosters(ctx: typer.Context, as_json: Json = False) -> None:
    """List the saved rosters, oldest first, and what made each."""
    with stored(ctx) as store:
        headings = store.headings()
    if as_json:
        print_json([heading_json(heading) for heading in headings])
    elif headings:
        show_headings(headings)
    else:
        say("There is no roster yet. Make one with `fairshift solve`.")


@roster_commands.command("show", epilog="Example: fairshift roster show --date 2027-01-05")
def show_one(
    ctx: typer.Context,
    number: RosterNumber = None,
    day: RosterDate = None,
    employee: Annotated[
        str | None, typer.Option(metavar="NAME", help="Only this person's shifts and figures.")
    ] = None,
    full: Annotated[bool, typer.Option("--full", help="Show all of a large roster.")] = False,
    as_json: Json = False,
) -> None:
    """Show a roster as it was saved."""
    from scheduler.cli.roster_view import show_roster
    from scheduler.services.exporting import away_in, running_into
    from scheduler.services.rosters import name_in, pick

    with stored(ctx) as store:
        roster = pick(store, number, day_or_none(day))
        name = None if employee is None else name_in(store, roster, employee)
        running, away = running_into(store, roster), away_in(store, roster)
    if as_json:
        print_json(roster_json(roster, name, running=running))
    else:
        show_roster(roster, name, full, running=running, away=away)


@roster_commands.command(epilog="Example: fairshift roster diff 1 2")
def diff(
    ctx: typer.Context,
    before: Annotated[
        int | None, typer.Argument(metavar="A", help="The earlier roster's number.", show_default=False)
    ] = None,
    after: Annotated[
        int | None, typer.Argument(metavar="B", help="The later roster's number.", show_default=False)
    ] = None,
    since: Annotated[
        int | None, typer.Option(metavar="N", help="One message with every published change since roster N.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Show who gains and loses what from one roster to another.

    With no numbers it shows the latest change, as a message to paste to the people concerned. With one
    number it shows the change that made that roster.
    """
    from scheduler.planning.reporting.comparison import compare
    from scheduler.services.exporting import changes_since
    from scheduler.services.publishing import latest_change
    from scheduler.services.rosters import pick

    if since is not None and before is not None:
        raise typer.BadParameter("give --since or the rosters' numbers, not both.")
    added: list[Period] = []
    with stored(ctx) as store:
        if since is not None:
            comparisons, unpublished, added = changes_since(store, since)
        elif after is None:
            comparisons, unpublished = latest_change(store, before)
        else:
            comparisons, unpublished = [compare(pick(store, before), pick(store, after))], []
    if as_json:
        first, *others = [comparison_json(one) for one in comparisons] or [{"changes": []}]
        days = [day.isoformat() for period in unpublished for day in period]
        print_json(first | ({"also": others, "unpublished": days} if after is None else {}))
    elif after is None:
        show_message(comparisons, unpublished, added)
    else:
        show_comparison(comparisons[0])


@roster_commands.command(epilog="Example: fairshift roster publish 3")
def publish(
    ctx: typer.Context,
    number: RosterNumber = None,
    day: RosterDate = None,
    force: Annotated[
        bool, typer.Option("--force", help="Publish it though that takes back changes by hand.")
    ] = False,
    as_of: AsOf = None,
    as_json: Json = False,
) -> None:
    """Put a roster in force, if today's data allows it.

    It supersedes the published rosters within its period. Exits 3 where a needed place is open or a
    rule is broken.
    """
    from scheduler.services import publishing
    from scheduler.services.rosters import pick

    with stored(ctx, write=True) as store:
        roster = pick(store, number, day_or_none(day))
        moment, already = moment_or_none(as_of, store.settings().zone), roster.state == "published"
        superseded = [] if already else publishing.publish(store, roster, moment, force)
        replaced = [old.number for old in superseded]
        roster = pick(store, roster.number)
    if as_json:
        print_json(heading_json(roster) | {"supersedes": replaced})
    else:
        instead = f" It supersedes roster {listed([str(old) for old in replaced])}." if replaced else ""
        print(f"Roster {roster.number} is {'already ' * already}published for {roster.period}.{instead}")
    if roster.needs_attention:
        say(f"It has {shortcomings(roster)}. For why: fairshift explain {roster.number}")
        raise typer.Exit(NEEDS_ATTENTION)


@roster_commands.command(epilog="Example: fairshift roster remove 2")
def remove(
    ctx: typer.Context,
    number: Annotated[int, typer.Argument(metavar="N", help="The roster's number.")],
    force: Annotated[bool, typer.Option("--force", help="Remove it even if it is published.")] = False,
    dry_run: DryRun = False,
) -> None:
    """Remove a roster. Its number is not used again."""
    from scheduler.services import rosters

    with stored(ctx, write=not dry_run) as store:
        roster = rosters.pick(store, number)
        if not dry_run:
            rosters.remove(store, roster, force)
    verb = "Would remove" if dry_run else "Removed"
    print(f"{verb} roster {roster.number}, {roster.period} ({roster.state}).")
    if roster.state == "published":
        print(f"The record of {count(len(roster.places), 'shift')} goes with it: those days have no roster.")
    say(NOTHING_SAVED if dry_run else "To take this back: fairshift restore 1")


roster_commands.registered_commands += by_hand.commands.registered_commands


def heading_json(heading: Heading) -> dict[str, Any]:
    """One roster in `roster list --json`."""
    return identity_json(heading) | {
        "state": heading.state,
        "status": heading.status,
        "value": json_number(heading.value),
        "bound": json_number(heading.bound),
        "solver": heading.solver,
        "seconds": round(heading.seconds, 3),
        "seed": heading.seed,
        "open_places": heading.open_places,
        "created": heading.created_at.astimezone(heading.settings.zone).isoformat(timespec="seconds"),
        "origin": heading.origin,
        "replaces": heading.replaces,
    }


def show_headings(headings: Sequence[Heading]) -> None:
    """The rosters as a table. Under `burden` the figure is the heaviest load, and not the lowest score."""
    rows = []
    for one in headings:
        cells = (one.number, one.period.first, one.period.last, one.state, one.origin, one.open_places)
        worst = f"{number(load_of(one.value))}%" if one.settings.fairness == "burden" else number(one.value)
        rows.append((*map(str, cells), worst, "yes" if one.status == "optimal" else "no"))
    show_table(("No.", "From", "To", "State", "Made by", "Open", "Worst", "Proven"), rows, tight=True)
