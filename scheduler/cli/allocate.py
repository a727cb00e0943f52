"""`allocate`: the solver alone, from a problem file to an answer file."""

import json
import time
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from scheduler.cli.common import NEEDS_ATTENTION, NO_TIME_LIMIT, Seed, SolverName, Verbose, WorkLimit, say
from scheduler.errors import FairshiftError

commands = typer.Typer()

_TIME_LIMIT = 10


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
