"""`roster give|drop|swap|undo`."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Annotated

import typer

from scheduler.cli.common import NEEDS_ATTENTION, AsOf, Json, database_path, print_json

if TYPE_CHECKING:
    from scheduler.services.changing import Change

commands = typer.Typer()

Day = Annotated[str, typer.Argument(metavar="DATE", help="The job's day.")]
Number = Annotated[
    int | None,
    typer.Option(
        "--roster", metavar="N", help="Change this roster. Default: the published one, else the newest draft."
    ),
]
Force = Annotated[bool, typer.Option("--force", help="Save it though it breaks a rule, and accept that.")]
DryRun = Annotated[bool, typer.Option("--dry-run", help="Show what it would do, and save nothing.")]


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
    from scheduler.cli.arguments import day_argument
    from scheduler.services import by_hand

    def make(change: "Change") -> None:
        by_hand.give(change, employee, day_argument(ctx, day), job, instead_of)

    _change(ctx, make, number, force, dry_run, as_of, as_json)


@commands.command(epilog="Example: fairshift roster drop Ada 2027-01-08")
def drop(
    ctx: typer.Context,
    employee: Annotated[str, typer.Argument(metavar="EMPLOYEE", help="Who loses the place.")],
    day: Day,
    job: Annotated[
        str | None,
        typer.Argument(metavar="JOB", help="The job's name or id, if they have several.", show_default=False),
    ] = None,
    number: Number = None,
    force: Force = False,
    dry_run: DryRun = False,
    as_of: AsOf = None,
    as_json: Json = False,
) -> None:
    """Open somebody's place.

    A re-plan does not give it back to them. Exits 3 where a needed place is then open.
    """
    from scheduler.cli.arguments import day_argument
    from scheduler.services import by_hand

    def make(change: "Change") -> None:
        by_hand.drop(change, employee, day_argument(ctx, day), job)

    _change(ctx, make, number, force, dry_run, as_of, as_json)


@commands.command(epilog="Example: fairshift roster swap Ada 2027-01-07 Bo")
def swap(
    ctx: typer.Context,
    employee: Annotated[str, typer.Argument(metavar="EMPLOYEE", help="One person.")],
    day: Annotated[str, typer.Argument(metavar="DATE", help="The day of their jobs.")],
    other: Annotated[str, typer.Argument(metavar="OTHER", help="The other person.")],
    other_day: Annotated[
        str | None,
        typer.Argument(
            metavar="OTHER_DATE", help="The day of the other's jobs. Default: DATE.", show_default=False
        ),
    ] = None,
    number: Number = None,
    force: Force = False,
    dry_run: DryRun = False,
    as_of: AsOf = None,
    as_json: Json = False,
) -> None:
    """Exchange two people's jobs of one day, or of two.

    One of them may have no job. The two days may be in different rosters.
    """
    from scheduler.cli.arguments import day_argument
    from scheduler.services import by_hand

    def make(change: "Change") -> None:
        first = day_argument(ctx, day)
        second = day_argument(ctx, other_day, "OTHER_DATE") if other_day else first
        by_hand.swap(change, employee, first, other, second)

    _change(ctx, make, number, force, dry_run, as_of, as_json)


@commands.command(epilog="Example: fairshift roster undo")
def undo(
    ctx: typer.Context,
    number: Annotated[
        int | None, typer.Option("--roster", metavar="N", help="Undo the change that made this roster.")
    ] = None,
    force: Annotated[
        bool, typer.Option("--force", help="Put the roster back though it no longer fits today's data.")
    ] = False,
    dry_run: DryRun = False,
    as_of: AsOf = None,
    as_json: Json = False,
) -> None:
    """Put back the roster that the latest change replaced.

    Again, it puts back the one before. A re-plan that was published is a change too.
    """
    from scheduler.cli.arguments import moment_or_none
    from scheduler.cli.views.by_hand import show_undone, undone_json
    from scheduler.services import history
    from scheduler.storage.database import open_database

    with open_database(database_path(ctx)) as db, db.read() if dry_run else db.write() as store:
        undone = history.undo(store, number, moment_or_none(as_of, store.settings().zone), force, dry_run)
    if as_json:
        print_json(undone_json(undone, dry_run))
    else:
        show_undone(undone, dry_run)
    if any(roster.needs_attention for roster in undone.restored):
        raise typer.Exit(NEEDS_ATTENTION)


def _change(
    ctx: typer.Context,
    make: Callable[["Change"], None],
    number: int | None,
    force: bool,
    dry_run: bool,
    as_of: str | None,
    as_json: bool,
) -> None:
    """Reads, changes and saves in one transaction, so that no other writer can come in between."""
    from scheduler.cli.arguments import moment_or_none
    from scheduler.cli.views.by_hand import changed_json, show_changed
    from scheduler.services.changing import Change
    from scheduler.storage.database import open_database

    with open_database(database_path(ctx)) as db, db.read() if dry_run else db.write() as store:
        change = Change(store, moment_or_none(as_of, store.settings().zone), number)
        make(change)
        changed = change.finish(force, dry_run)
    if as_json:
        print_json(changed_json(changed, dry_run))
    else:
        show_changed(changed, dry_run)
    if changed.needs_attention:
        raise typer.Exit(NEEDS_ATTENTION)
