"""`run` and `runs`."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from scheduler.cli.common import AsOf, Json, database_path, print_json, say
from scheduler.cli.solver_options import TimeLimit

commands = typer.Typer()


class Every(StrEnum):
    week = "week"
    fortnight = "fortnight"
    month = "month"


@commands.command(epilog="Example: fairshift --db ward.db run --every week --ahead 2 --export rosters")
def run(
    ctx: typer.Context,
    every: Annotated[Every, typer.Option(case_sensitive=False, help="The length of a period.")],
    ahead: Annotated[
        int, typer.Option(metavar="N", min=0, max=120, help="How many periods after the current one.")
    ] = 1,
    export: Annotated[
        Path | None, typer.Option(metavar="FOLDER", help="Keep notice-board copies and calendars here.")
    ] = None,
    as_of: AsOf = None,
    time_limit: TimeLimit = None,
    as_json: Json = False,
) -> None:
    """For cron: keep the current period and the next ones published, valid and exported.

    With nothing to do it prints nothing. Exits 3 when it publishes open places, and 4 while another
    run is working.
    """
    from scheduler.cli.arguments import moment_or_now
    from scheduler.cli.progress import watched_run
    from scheduler.cli.views.runs import show_work, work_json
    from scheduler.planning.solving.planner import Method
    from scheduler.services import scheduled
    from scheduler.storage.database import open_database

    work = scheduled.Work()
    with open_database(database_path(ctx)) as db:
        with db.read() as store:
            settings = store.settings()
        moment = moment_or_now(as_of, settings.zone)
        try:
            with watched_run(float(settings.time_limit) if time_limit is None else time_limit) as solving:
                scheduled.run(
                    db, scheduled.Schedule(every.value, ahead, moment, Method(solving), export), work
                )
        finally:  # what was done before a failure stays done, and is told
            if as_json:
                print_json(work_json(work))
            else:
                show_work(work)
    raise typer.Exit(work.exit_code)


@commands.command(epilog="Example: fairshift runs")
def runs(ctx: typer.Context, as_json: Json = False) -> None:
    """List the scheduled runs that did something or failed, oldest first."""
    from scheduler.cli.views.runs import run_json, show_runs
    from scheduler.storage.database import open_database

    with open_database(database_path(ctx)) as db, db.read() as store:
        records, zone = store.runs(), store.settings().zone
    if as_json:
        print_json([run_json(record, zone) for record in records])
    elif records:
        show_runs(records, zone)
    else:
        say("No run has had anything to do yet. See `fairshift run --help`.")
