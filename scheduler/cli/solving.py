"""`solve`, `demo` and `allocate`: a roster for a workplace, for a made-up one, and for a problem file."""

from __future__ import annotations

import json
import time
from calendar import monthrange
from dataclasses import asdict, replace
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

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
from scheduler.cli.console import show, show_commands
from scheduler.domain.records import Employee
from scheduler.domain.text import listed
from scheduler.domain.time import DAY, Period
from scheduler.errors import FairshiftError
from scheduler.exporting.json_file import roster_json
from scheduler.files.samples import CARE_HOME
from scheduler.notices import Command, Notice
from scheduler.platforms import command, quoted

commands = typer.Typer()
if TYPE_CHECKING:
    from scheduler.services.demo import Demo


_UNTIL_PROVEN = 30  # the small team ends by proof long before, and a busy machine must not cut it short
_TIME_LIMIT = 10  # of a demo, and of `allocate`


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
    from scheduler.planning.solving.planner import Method
    from scheduler.services import publishing, solving
    from scheduler.services.exporting import away_in, running_into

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
            running, away = running_into(store, roster), away_in(store, roster)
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
    if before and not (any(days) or keep or as_json or solved.changes) and len(roster.period) == 7:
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


@commands.command(epilog="Example: fairshift demo --kind ward")
def demo(
    folder: Annotated[
        Path | None, typer.Argument(metavar="FOLDER", help="A new folder. Default: fairshift-demo.")
    ] = None,
    kind: Annotated[
        Literal["ward", "shop", "factory", "on-call", "volunteers"] | None,
        typer.Option(help="A whole workplace, with files to copy. Default: a small team's week."),
    ] = None,
    as_json: Json = False,
) -> None:
    """Try Fairshift on a made-up team: files, a database, a roster and its exports in a new folder."""
    from scheduler.cli.progress import watched_run
    from scheduler.services.demo import demonstrate

    with watched_run(_TIME_LIMIT if kind else _UNTIL_PROVEN) as run:
        done = demonstrate(folder, kind, run)
    if as_json:
        print_json(roster_json(done.roster))
    else:
        _show_demo(done)


def _show_demo(demo: Demo) -> None:
    """Prints the roster, and commands that can be pasted."""
    from scheduler.cli.roster_view import show_roster

    roster, first = demo.roster, demo.roster.places[0]
    show(f"{demo.sample.about}. The people and their ratings are made up.\n")
    show_roster(roster)
    offers = {
        "Who is worst off, and what would help": command("explain"),
        "Who could step in": command("cover", first.employee, first.shift.day),
        "The rules, as sentences": command("rule list"),
        "Put the roster in force": command("roster publish"),
    }
    if demo.sample is CARE_HOME:
        offers["A whole ward (or shop, factory, on-call, volunteers)"] = command("demo", kind="ward")
    offers["A workbook for your own team"] = command("template team.xlsx")
    exports = listed([path.name for path in demo.exports])
    show("\nWhat to try next", "bold")
    show(f"The team's files are in {demo.folder}, and its exports folder has {exports}.\n")
    show_commands([f"cd {quoted(str(demo.folder))}"])
    for purpose, line in offers.items():
        show(f"{purpose}:", "dim")
        show_commands([line])


@commands.command(epilog="Example: fairshift allocate problem.json --time-limit 5 > answer.json")
def allocate(
    problem: Annotated[Path, typer.Argument(metavar="PROBLEM.json", help="The problem file.")],
    solver: SolverName = "auto",
    target: Annotated[
        int | None,
        typer.Option(metavar="P", min=0, help="Stop at the first allocation that gives everybody P."),
    ] = None,
    time_limit: Annotated[
        float | None,
        typer.Option(metavar="SECONDS", min=0, help=f"Default: {_TIME_LIMIT}, or none with --work-limit."),
    ] = None,
    seed: Seed = 0,
    epsilon: Annotated[
        float, typer.Option(metavar="E", min=0, help="fptas: reach at least the optimum / (1 + E).")
    ] = 0.1,
    omega: Annotated[
        float, typer.Option(metavar="W", min=0, help="fptas: use at most (1 + W) times each budget.")
    ] = 0,
    work_limit: WorkLimit = None,
    verbose: Verbose = False,
    _json: Annotated[bool, typer.Option("--json", help="The answer is JSON with or without this.")] = False,
) -> None:
    """Solve a problem file, with no database, and print the answer as JSON.

    Exits 3 where there is no allocation, or none was found in time.
    """
    began = time.monotonic()  # loading counts toward the time limit
    from scheduler.cli.progress import watch
    from scheduler.files.problem_file import read_problem
    from solver.api import answer
    from solver.run import Clock, NotApplicable, Run

    given = read_problem(problem)
    if time_limit is None:
        time_limit = NO_TIME_LIMIT if work_limit else _TIME_LIMIT
    with watch(verbose) as (listener, interrupt):
        run = Run(
            time_limit=time_limit,
            seed=seed,
            target=target,
            epsilon=epsilon,
            omega=omega,
            work_limit=work_limit,
            listener=listener,
            interrupt=interrupt,
            clock=Clock(began),
        )
        try:
            result, reason = answer(given, solver, run)
        except NotApplicable as error:
            raise FairshiftError(f"{solver} does not apply: {error}") from None
        except ValueError as error:
            raise FairshiftError(str(error)) from None
    print(json.dumps(asdict(result)))
    if result.assignment is None:
        impossible = "exists" if target is None else f"gives everybody {target}"
        verdict = f"No allocation {impossible if result.status == 'infeasible' else 'was found'}"
        say(f"{verdict}: {reason.rstrip('.')}." if reason else f"{verdict}.")
        raise typer.Exit(NEEDS_ATTENTION)
