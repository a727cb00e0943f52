"""`solve`."""

from calendar import monthrange
from dataclasses import replace
from datetime import date
from typing import Annotated

import typer

from scheduler.cli.common import (
    NEEDS_ATTENTION,
    NO_TIME_LIMIT,
    AsOf,
    FirstDay,
    Json,
    LastDay,
    Seed,
    SolverName,
    TimeLimit,
    Verbose,
    WorkLimit,
    days_or_none,
    moment_or_now,
    opened,
    print_json,
    say,
)
from scheduler.domain.records import Employee
from scheduler.domain.time import DAY, Period
from scheduler.exporting.json_file import roster_json
from scheduler.notices import Command, Notice

commands = typer.Typer()


@commands.command(epilog="Example: fairshift solve --from 2027-01-04 --to 2027-01-10 --publish")
def solve(
    ctx: typer.Context,
    first: FirstDay = None,
    last: LastDay = None,
    solver: SolverName = "auto",
    time_limit: TimeLimit = None,
    seed: Seed = 0,
    publish: Annotated[bool, typer.Option("--publish", help="Publish the roster at once.")] = False,
    fresh: Annotated[
        bool, typer.Option("--fresh", help="Re-plan without keeping places with their holders.")
    ] = False,
    keep: Annotated[
        int | None,
        typer.Option(
            metavar="N",
            help="Plan again from roster N with the fewest changes, keeping its hand-made places.",
        ),
    ] = None,
    as_of: AsOf = None,
    work_limit: WorkLimit = None,
    verbose: Verbose = False,
    as_json: Json = False,
) -> None:
    """Compute the fairest roster, save it as a draft, and show it.

    Without dates it plans the jobs after the last published day. On a published period it re-plans,
    and changes as little as it can. Exits 3 where a needed place stays open or a rule cannot be kept.
    """
    from scheduler.cli.progress import watched_run
    from scheduler.cli.roster_view import show_roster
    from scheduler.planning.reporting.leave import leave_marks
    from scheduler.planning.solving.planner import Method
    from scheduler.services import publishing, solving
    from scheduler.services.exporting import running_into

    days = days_or_none(first, last)
    with opened(ctx) as db:
        with db.read() as store:
            settings, team = store.settings(), store.records(Employee)
        if time_limit is None:
            time_limit = NO_TIME_LIMIT if work_limit else float(settings.time_limit)
        moment = moment_or_now(as_of, settings.zone)
        with watched_run(time_limit, verbose, fairness=settings.fairness_for(team)[0]) as run:
            method = Method(replace(run, seed=seed, work_limit=work_limit), solver, fresh)
            solved = solving.solve(db, *days, moment, method, publish, keep)
        roster = solved.roster
        with db.read() as store:
            running, away = running_into(store, roster), leave_marks(store.workplace(), roster)
            before = store.headings("published", Period(*[roster.period.first - DAY] * 2))
    if as_json:
        print_json(roster_json(roster, running=running))
        for note in roster.notes:
            say(note)
    else:
        show_roster(roster, running=running, away=away, changes=solved.changes, just_made=True)
    if verbose:
        say(f"Solved by {roster.solver} in {roster.seconds:.1f} s.")
    for rest in solved.left_over:
        say(
            f"{rest.label} is the rest of a shift, and starts after this period. "
            f"To plan it: fairshift solve --from {rest.day}"
        )
    if before and not (any(days) or keep or as_json or solved.changes) and len(roster.period) <= 7:
        _offer_usual_length(roster.period.first, before[0].period)
    if refusal := publishing.partial_overlap(roster.period, solved.replanned):
        say(f"Saved as a draft. {refusal}")
    elif roster.state == "draft" and run.interrupt.is_set():
        say(f"Stopped early. The best roster so far is saved as draft {roster.number}.")
    elif roster.state == "draft" and not as_json:
        say(f"Saved as a draft. To put it in force: fairshift roster publish {roster.number}")
    if roster.needs_attention or (publish and roster.state == "draft"):
        raise typer.Exit(NEEDS_ATTENTION)


def _offer_usual_length(first: date, before: Period) -> None:
    """Without dates a week is planned, and somebody who plans by the month expects more."""
    is_month = before.first.day == first.day == 1
    length = monthrange(first.year, first.month)[1] if is_month else len(before)
    if length >= 14:
        longer = Command.of("solve", from_=first, to=first + DAY * (length - 1))
        say(
            Notice.of(
                f"That is one week, and the roster before it has {len(before)} days.",
                "To plan as long a period",
                longer,
            )
        )
