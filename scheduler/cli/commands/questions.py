"""`cover`, `check` and `report`."""

from typing import Annotated

import typer

from scheduler.cli.commands import explain
from scheduler.cli.common import (
    NEEDS_ATTENTION,
    AsOf,
    FirstDay,
    Json,
    LastDay,
    RosterDate,
    RosterNumber,
    database_path,
    print_json,
)

commands = typer.Typer()
commands.add_typer(explain.commands)


@commands.command(epilog="Example: fairshift cover Ada 2027-01-05")
def cover(
    ctx: typer.Context,
    employee: Annotated[str, typer.Argument(metavar="EMPLOYEE", help="Who cannot come.")],
    day: Annotated[str, typer.Argument(metavar="DATE", help="The day on which their jobs start.")],
    as_json: Json = False,
) -> None:
    """List who could take somebody's jobs of a day, fairest first.

    Nothing is changed. Exits 3 where nobody can take one of them.
    """
    from scheduler.cli.views.cover import cover_json, show_cover
    from scheduler.services import questions
    from scheduler.storage.database import open_database
    from scheduler.tables.cells.typed import typed_date

    with open_database(database_path(ctx)) as db, db.read() as store:
        absence = questions.cover(store, employee, typed_date(day, "DATE"))
    if as_json:
        print_json(cover_json(absence))
    else:
        show_cover(absence)
    if not all(job.candidates for job in absence.jobs):
        raise typer.Exit(NEEDS_ATTENTION)


@commands.command(epilog="Example: fairshift check --date 2027-01-05")
def check(
    ctx: typer.Context,
    number: RosterNumber = None,
    day: RosterDate = None,
    as_of: AsOf = None,
    as_json: Json = False,
) -> None:
    """Hold a roster against today's data, and list what it breaks.

    Exits 3 where it breaks anything.
    """
    from scheduler.cli.arguments import day_or_none, moment_or_none
    from scheduler.cli.views.findings import findings_json, show_findings
    from scheduler.planning.solving.checking import findings
    from scheduler.services import situations
    from scheduler.services.rosters import pick
    from scheduler.storage.database import open_database

    with open_database(database_path(ctx)) as db, db.read() as store:
        roster = pick(store, number, day_or_none(day))
        situation = situations.around(store, roster, moment_or_none(as_of, store.settings().zone))
    found = list(findings(situation, roster))
    if as_json:
        print_json(findings_json(roster, found))
    else:
        show_findings(roster, found)
    if found:
        raise typer.Exit(NEEDS_ATTENTION)


@commands.command(epilog="Example: fairshift report --from 2027-01-01 --to 2027-03-31")
def report(ctx: typer.Context, first: FirstDay = None, last: LastDay = None, as_json: Json = False) -> None:
    """Show each person's satisfaction, hours, nights and weekends over the published rosters."""
    from scheduler.cli.arguments import day_or_none
    from scheduler.cli.views.report import report_json, show_report
    from scheduler.services import questions
    from scheduler.storage.database import open_database

    with open_database(database_path(ctx)) as db, db.read() as store:
        found = questions.report(store, day_or_none(first, "--from"), day_or_none(last, "--to"))
    if as_json:
        print_json(report_json(found))
    else:
        show_report(found)
