"""`run` and `runs`."""

import re
from pathlib import Path
from typing import Annotated, Literal

import typer

from scheduler.cli.common import AsOf, Json, database_path, print_json, say
from scheduler.cli.solver_options import TimeLimit

commands = typer.Typer()
_MOST_WEEKS = 52


def _period_length(text: str) -> Literal["week", "month"] | int:
    """What --every names: a calendar week, a calendar month or a number of weeks."""
    word = text.strip().lower()
    found = re.fullmatch(r"([0-9]{1,3}) ?weeks?", word)
    weeks = int(found[1]) if found else {"week": 1, "fortnight": 2}.get(word, 0)
    if word == "month":
        return "month"
    if not 1 <= weeks <= _MOST_WEEKS:
        raise typer.BadParameter(
            f"'{text}' is not week, fortnight, month, or from 1 to {_MOST_WEEKS} weeks such as 4weeks.",
            param_hint="'--every'",
        )
    return "week" if weeks == 1 else weeks


@commands.command(epilog="Example: fairshift --db ward.db run --every week --ahead 2 --export rosters")
def run(
    ctx: typer.Context,
    every: Annotated[
        str,
        typer.Option(metavar="LENGTH", help="A period's length: week, fortnight, month, or such as 4weeks."),
    ],
    ahead: Annotated[
        int, typer.Option(metavar="N", min=0, max=120, help="How many periods after the current one.")
    ] = 1,
    export: Annotated[
        Path | None, typer.Option(metavar="FOLDER", help="Keep notice-board copies and calendars here.")
    ] = None,
    site: Annotated[
        Path | None, typer.Option(metavar="FOLDER", help="Keep a web page and lasting calendars here.")
    ] = None,
    as_of: AsOf = None,
    time_limit: TimeLimit = None,
    as_json: Json = False,
) -> None:
    """For cron: keep the current period and the next ones published, valid and exported.

    With nothing to do it prints nothing. Exits 3 when it publishes open places or a broken rule, and 4
    while another run is working.
    """
    from scheduler.cli.arguments import moment_or_now
    from scheduler.cli.progress import watched_run
    from scheduler.cli.views.runs import show_work, work_json
    from scheduler.planning.solving.planner import Method
    from scheduler.services import scheduled
    from scheduler.storage.database import open_database

    length, work = _period_length(every), scheduled.Work()
    with open_database(database_path(ctx)) as db:
        with db.read() as store:
            settings = store.settings()
        moment = moment_or_now(as_of, settings.zone)
        seconds = float(settings.time_limit) if time_limit is None else time_limit
        try:
            with watched_run(seconds, fairness=settings.fairness) as solving:
                scheduled.run(
                    db, scheduled.Schedule(length, ahead, moment, Method(solving), export, site), work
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
