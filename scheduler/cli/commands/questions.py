"""`who` and `report`."""

from typing import Annotated

import typer

from scheduler.cli.common import (
    FirstDay,
    Json,
    LastDay,
    database_path,
    print_json,
    say,
)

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
    from scheduler.cli.arguments import day_argument, moment_or_now
    from scheduler.cli.views.who import show_who, who_json
    from scheduler.services.who import who as at_work
    from scheduler.storage.database import open_database

    with open_database(database_path(ctx)) as db, db.read() as store:
        zone = store.settings().zone
        asked = None if day is None else day_argument(ctx, day)
        found = at_work(store, asked, employee, moment_or_now(as_of, zone))
    if as_json:
        print_json(who_json(found))
    else:
        show_who(found, zone)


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
    from scheduler.cli.views.figures import print_payroll, report_json, show_report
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
            raise typer.Exit(3)
        if not found.rosters:
            say("No roster is published for those days. See `fairshift roster list`.")
    elif as_json:
        print_json(report_json(found))
    else:
        show_report(found, night)
