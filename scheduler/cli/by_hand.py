"""`roster give|drop|swap|worked|undo`, and what each does to places, hours and scores."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Annotated, Any

import typer

from scheduler.cli.common import (
    NEEDS_ATTENTION,
    NOTHING_SAVED,
    AsOf,
    DryRun,
    Json,
    day_argument,
    moment_or_none,
    print_json,
    say,
    stored,
    warn,
)
from scheduler.cli.comparison import comparison_json, shift_line
from scheduler.cli.console import MOST_SHOWN, show, show_list, show_table
from scheduler.domain.roster import Roster, Standing
from scheduler.domain.text import count, json_number, listed, number
from scheduler.domain.verdict import score_name, score_text
from scheduler.exporting.json_file import roster_json

if TYPE_CHECKING:
    from scheduler.planning.reporting.comparison import Comparison
    from scheduler.services.changing import Change, Changed
    from scheduler.services.publishing import Undone


commands = typer.Typer()

Day = Annotated[str, typer.Argument(metavar="DATE", help="The shift's day.")]
OwnJob = Annotated[
    str | None,
    typer.Argument(metavar="JOB", help="The job's name or id, if they have several.", show_default=False),
]
Number = Annotated[
    int | None,
    typer.Option(
        "--roster", metavar="N", help="Change this roster. Default: the published one, else the newest draft."
    ),
]
Force = Annotated[bool, typer.Option("--force", help="Save it though it breaks a rule, and accept that.")]


@commands.command(epilog="Example: fairshift roster give Bo 2027-01-05 Early --instead-of Ada")
def give(
    ctx: typer.Context,
    employee: Annotated[str, typer.Argument(metavar="EMPLOYEE", help="Who gets the place.")],
    day: Day,
    job: Annotated[str, typer.Argument(metavar="JOB", help="The job's name or id.")],
    instead_of: Annotated[str | None, typer.Option(metavar="NAME", help="Whose place it is now.")] = None,
    number: Number = None,
    force: Force = False,
    dry_run: DryRun = False,
    as_of: AsOf = None,
    as_json: Json = False,
) -> None:
    """Give somebody a place, and move nobody else.

    It is the named holder's place, else an open one, else the only holder's. For a job that has started,
    this records who really worked it. On a later day of a long job, it gives them the rest of it.
    """
    from scheduler.services import changing

    with _changing(ctx, number, force, dry_run, as_of, as_json) as change:
        changing.give(change, employee, day_argument(ctx, day), job, instead_of)


@commands.command(epilog="Example: fairshift roster drop Ada 2027-01-08")
def drop(
    ctx: typer.Context,
    employee: Annotated[str, typer.Argument(metavar="EMPLOYEE", help="Who loses the place.")],
    day: Day,
    job: OwnJob = None,
    number: Number = None,
    force: Force = False,
    dry_run: DryRun = False,
    as_of: AsOf = None,
    as_json: Json = False,
) -> None:
    """Open somebody's place.

    A re-plan does not give it back to them. Exits 3 where a needed place is then open.
    """
    from scheduler.services import changing

    with _changing(ctx, number, force, dry_run, as_of, as_json) as change:
        changing.drop(change, employee, day_argument(ctx, day), job)


@commands.command(epilog="Example: fairshift roster swap Ada 2027-01-07 Bo")
def swap(
    ctx: typer.Context,
    employee: Annotated[str, typer.Argument(metavar="EMPLOYEE", help="One person.")],
    day: Annotated[str, typer.Argument(metavar="DATE", help="The day of their shifts.")],
    other: Annotated[str, typer.Argument(metavar="OTHER", help="The other person.")],
    other_day: Annotated[
        str | None,
        typer.Argument(
            metavar="OTHER_DATE", help="The day of the other's shifts. Default: DATE.", show_default=False
        ),
    ] = None,
    number: Number = None,
    force: Force = False,
    dry_run: DryRun = False,
    as_of: AsOf = None,
    as_json: Json = False,
) -> None:
    """Exchange two people's shifts of one day, or of two.

    One of them may have no job. The two days may be in different rosters.
    """
    from scheduler.services import changing

    with _changing(ctx, number, force, dry_run, as_of, as_json) as change:
        first = day_argument(ctx, day)
        second = day_argument(ctx, other_day, "OTHER_DATE") if other_day else first
        changing.swap(change, employee, first, other, second)


@commands.command(epilog="Example: fairshift roster worked Ada 2027-01-05 --end 22:30")
def worked(
    ctx: typer.Context,
    employee: Annotated[str, typer.Argument(metavar="EMPLOYEE", help="Whose shift it was.")],
    day: Day,
    job: OwnJob = None,
    start: Annotated[str | None, typer.Option(metavar="TIME", help="When they really started.")] = None,
    end: Annotated[str | None, typer.Option(metavar="TIME", help="When they really ended.")] = None,
    pause: Annotated[
        str | None, typer.Option("--break", metavar="N", help="Minutes of unpaid break.")
    ] = None,
    absent: Annotated[
        bool, typer.Option("--absent", help="They did not come: no hours, and no leave.")
    ] = False,
    force: Annotated[
        bool, typer.Option("--force", help="Accept too little rest before a shift that is still to come.")
    ] = False,
    dry_run: DryRun = False,
    as_of: AsOf = None,
    as_json: Json = False,
) -> None:
    """Record the times that somebody really worked, or a no-show.

    Hours, pay, rest and later plans go by it, and staff do not see it. What is left out stays as it is.
    With no option at all, the shift counts as planned again.
    """
    from scheduler.services import changing

    with _changing(ctx, None, force, dry_run, as_of, as_json) as change:
        typed = changing.TypedTimes(start, end, pause, absent)
        changing.worked(change, employee, day_argument(ctx, day), job, typed)


@commands.command(epilog="Example: fairshift roster undo")
def undo(
    ctx: typer.Context,
    number: Annotated[
        int | None, typer.Option("--roster", metavar="N", help="Undo the change that made this roster.")
    ] = None,
    force: Annotated[
        bool,
        typer.Option("--force", help="Undo it though that brings back a fault, or changes what was worked."),
    ] = False,
    dry_run: DryRun = False,
    as_of: AsOf = None,
    as_json: Json = False,
) -> None:
    """Put back the roster that the latest change replaced.

    Again, it puts back the one before. Publishing a re-plan or a further period is a change too.
    """
    from scheduler.services import publishing

    with stored(ctx, write=not dry_run) as store:
        undone = publishing.undo(store, number, moment_or_none(as_of, store.settings().zone), force, dry_run)
    if as_json:
        print_json(undone_json(undone, dry_run))
    else:
        show_undone(undone, dry_run)
    if any(roster.needs_attention for roster in undone.restored):
        raise typer.Exit(NEEDS_ATTENTION)


@contextmanager
def _changing(
    ctx: typer.Context, number: int | None, force: bool, dry_run: bool, as_of: str | None, as_json: bool
) -> Iterator[Change]:
    """Reads, changes and saves in one transaction, so that no other writer can come in between."""
    from scheduler.services.changing import Change

    with stored(ctx, write=not dry_run) as store:
        change = Change(store, moment_or_none(as_of, store.settings().zone), number)
        yield change
        changed = change.finish(force, dry_run)
    if as_json:
        print_json(changed_json(changed, dry_run))
    else:
        show_changed(changed, dry_run)
    if changed.needs_attention:
        raise typer.Exit(NEEDS_ATTENTION)


def changed_json(changed: Changed, dry_run: bool = False) -> dict[str, Any]:
    """The new roster's JSON with the changes. `also` has the second roster of a swap between periods."""
    first, *others = (roster_json(one) | ({"roster": None} if dry_run else {}) for one in changed.rosters)
    more = {"history": changed.history, "also": others}
    return first | _changes_json(changed.comparisons, changed.warnings, dry_run) | more


def undone_json(undone: Undone, dry_run: bool) -> dict[str, Any]:
    """The restored roster's JSON, with the changes and the numbers of the rosters that were `undone`."""
    first, *others = [roster_json(one) for one in undone.restored] or [{"roster": None}]
    numbers = {"undone": [one.number for one in undone.withdrawn], "also": others}
    numbers |= {"unpublished": [day.isoformat() for period in undone.unpublished for day in period]}
    return first | _changes_json(undone.comparisons, undone.faults, dry_run) | numbers


def show_changed(changed: Changed, dry_run: bool = False) -> None:
    """Prints the new rosters' numbers, the places that move, and what needs attention."""
    for roster in changed.rosters:
        instead = f", in place of roster {roster.replaces}" if roster.replaces else ""
        state = "published" if roster.state == "published" else "a draft"
        subject = "A new roster would be" if dry_run else f"Roster {roster.number} is"
        show(f"{subject} {state} for {roster.period}{instead}.", "bold")
    _show_effects(changed.comparisons, changed.rosters)
    show_list("Rules that this broke", changed.history, "bold yellow", MOST_SHOWN)
    show_list("Accepted", changed.accepted, "bold yellow", MOST_SHOWN)
    _warn(changed.warnings)
    drafts = [roster.number for roster in changed.rosters if roster.state == "draft"]
    if dry_run:
        say(NOTHING_SAVED)
    elif drafts:
        say(f"To put it in force: fairshift roster publish {drafts[0]}")
    elif any(one.shifts for one in changed.comparisons):
        say("For a message to those concerned: fairshift roster diff")


def show_undone(undone: Undone, dry_run: bool) -> None:
    """Prints which rosters are back, and the places that move."""
    gone = listed([str(one.number) for one in undone.withdrawn])
    for roster in undone.restored:
        state = "published" if roster.state == "published" else "the newest draft"
        verb = "would be" if dry_run else "is"
        show(f"Roster {roster.number} {verb} {state} again for {roster.period}.", "bold")
    noun, verb = ("Rosters", "are") if undone.withdrawn[1:] else ("Roster", "is")
    show(f"{noun} {gone} {'would be' if dry_run else verb} undone.")
    for period in undone.unpublished:
        show(f"{period} {'would have' if dry_run else 'now has'} no roster.", "bold red")
    _show_effects(undone.comparisons, undone.restored)
    _warn(undone.faults)
    if dry_run:
        say(NOTHING_SAVED)


def _changes_json(comparisons: Sequence[Comparison], warnings: list[str], dry_run: bool) -> dict[str, Any]:
    effects = [
        {"name": new.name}
        | {
            f"{figure}_{when}": standing and json_number(getattr(standing, figure))
            for figure in ("hours", "score")
            for when, standing in (("before", old), ("after", new))
        }
        for comparison in comparisons
        for old, new in comparison.standings
    ]
    changes = [change for comparison in comparisons for change in comparison_json(comparison)["changes"]]
    return {"changes": changes, "effects": effects, "warnings": warnings, "dry_run": dry_run}


def _show_effects(comparisons: Sequence[Comparison], rosters: Sequence[Roster]) -> None:
    for comparison in comparisons:
        roster = comparison.after
        lines = [shift_line(change, roster.settings.zone) for change in comparison.shifts]
        show_list("Changes", lines, "bold", MOST_SHOWN)
        retimed = list(_retimed(comparison))
        show_list("Worked", [line for _, line in retimed], "bold", MOST_SHOWN)
        standings = comparison.standings or [(old, new) for (old, new), _ in retimed]
        if standings:
            rows = []
            for old, new in standings[:MOST_SHOWN]:
                due = "" if new.due_hours is None else f" ({number(new.due_hours)} due)"
                hours = _from_to(number(old.hours if old else 0), number(new.hours))
                rows.append(
                    (new.name, hours + due, _from_to(_score(comparison.before, old), _score(roster, new)))
                )
            show()
            show_table(("Employee", "Hours", score_name(roster).title()), rows)
    broken = [one.reason for roster in rosters for one in roster.unaccepted]
    show_list("Rules that are broken", broken, "bold red", MOST_SHOWN)
    if places := sum(gap.places for roster in rosters for gap in roster.needed_gaps):
        show(f"\n{count(places, 'place is', 'places are')} open.", "bold red")


def _retimed(comparison: Comparison) -> Iterator[tuple[tuple[Standing | None, Standing], str]]:
    """For each place whose worked times differ: its holder's figures before and after, and a line."""
    sides, zone = (comparison.before, comparison.after), comparison.after.settings.zone
    old, new = ({one.name: one for one in roster.people} for roster in sides)
    had = {(old[one.employee].employee_row, one.shift.key): one for one in comparison.before.places}
    for place in comparison.after.places:
        before = had.get((new[place.employee].employee_row, place.shift.key))
        if before and before.attendance != place.attendance:
            yield (old[before.employee], new[place.employee]), place.on_record(zone)


def _score(roster: Roster, standing: Standing | None) -> str:
    return score_text(roster, standing.score) if standing and standing.counted else "-"


def _from_to(before: str, after: str) -> str:
    if before != after:
        return f"{before} to {after}"
    return after if after == "-" else f"{after}, as before"


def _warn(faults: Sequence[str]) -> None:
    warn(faults[:MOST_SHOWN])
    if faults:
        say("To see what is left to mend: fairshift check")
