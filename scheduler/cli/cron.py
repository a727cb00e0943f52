"""`run` and `runs`: what a scheduled run did, as cron mails it, and the list of past runs."""

from __future__ import annotations

import re
from datetime import tzinfo
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from scheduler.cli.common import (
    AsOf,
    Json,
    TimeLimit,
    moment_or_now,
    opened,
    print_json,
    say,
    stored,
)
from scheduler.cli.comparison import show_changes
from scheduler.cli.console import MOST_SHOWN, show, show_list, show_table
from scheduler.cli.cover import show_vacancy, vacancy_json
from scheduler.domain.records import Employee
from scheduler.domain.roster import RunRecord
from scheduler.domain.verdict import verdict
from scheduler.exporting.json_file import breach_json

if TYPE_CHECKING:
    from scheduler.services.scheduled import Work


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

    With nothing to do it prints nothing. Exits 3 when it publishes open places or a broken rule, or
    begins to wait for answers, and 4 while another run is working.
    """
    from scheduler.cli.progress import watched_run
    from scheduler.planning.solving.planner import Method
    from scheduler.services import scheduled

    length, work = _period_length(every), scheduled.Work()
    with opened(ctx) as db:
        with db.read() as store:
            settings, team = store.settings(), store.records(Employee)
        moment = moment_or_now(as_of, settings.zone)
        seconds = float(settings.time_limit) if time_limit is None else time_limit
        try:
            with watched_run(seconds, fairness=settings.fairness_for(team)[0]) as solving:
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
    with stored(ctx) as store:
        records, zone = store.runs(), store.settings().zone
    if as_json:
        print_json([run_json(record, zone) for record in records])
    elif records:
        rows = (
            (
                str(one.number),
                f"{one.started_at.astimezone(zone):%Y-%m-%d %H:%M}",
                str(one.exit_code),
                one.summary,
            )
            for one in records
        )
        show_table(("Run", "Started", "Exit", "What it did"), rows)
    else:
        say("No run has had anything to do yet. See `fairshift run --help`.")


def work_json(work: Work) -> dict[str, Any]:
    """The answer of `run --json`."""
    from scheduler.cli.rosters import heading_json

    published = [
        heading_json(roster := step.solved.roster)
        | {
            "causes": step.causes,
            "broken": [breach_json(one) for one in roster.broken],
            "at_short_notice": [vacancy_json(one, roster) for one in step.at_short_notice],
        }
        for step in work.steps
    ]
    return {
        "published": published,
        **({"waiting": work.waiting} if work.waiting else {}),
        "exported": sorted({str(path) for path in work.exported}),
    }


def show_work(work: Work) -> None:
    """Prints what a run did, and nothing where it did nothing."""
    for sentence in work.waiting:
        show(sentence, "bold yellow")
    for step in work.steps:
        roster = step.solved.roster
        show(step.summary, "bold")
        show(verdict(roster))
        show_list("Because", step.causes, "bold", MOST_SHOWN)
        for comparison in step.solved.changes:
            show_changes(comparison)
        show_list("Open places", [gap.reason for gap in roster.needed_gaps], "bold red", MOST_SHOWN)
        for vacancy in step.at_short_notice[:MOST_SHOWN]:
            show_vacancy(roster, vacancy)
        broken = [one.reason for one in roster.unaccepted]
        show_list("Rules that could not be kept", broken, "bold red", MOST_SHOWN)
        show_list("Notes", roster.notes, "bold yellow", MOST_SHOWN)
        show()
    if work.export_summary:
        show(work.export_summary)


def run_json(record: RunRecord, zone: tzinfo) -> dict[str, Any]:
    """One run in `runs --json`."""
    return {
        "run": record.number,
        "started": record.started_at.astimezone(zone).isoformat(timespec="seconds"),
        "seconds": record.seconds,
        "exit_code": record.exit_code,
        "summary": record.summary,
    }
