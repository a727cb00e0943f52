"""The options of the commands that solve."""

import math
from typing import Annotated

import typer

NO_TIME_LIMIT = 10**6


def _finite(seconds: float | None) -> float | None:
    if seconds is not None and not (math.isfinite(seconds) and seconds <= NO_TIME_LIMIT):
        raise typer.BadParameter(f"give a number of seconds from 0 to {NO_TIME_LIMIT:,}.")
    return seconds


SolverName = Annotated[
    str,
    typer.Option(
        "--solver",
        metavar="NAME",
        help="auto, path-dp, tree-dp, type-dp, two-components, two-dp, subset, exhaustive, matching, "
        "fptas, search or cpsat.",
    ),
]
TimeLimit = Annotated[
    float | None,
    typer.Option(metavar="SECONDS", min=0, callback=_finite, help="Default: the setting time_limit."),
]
TrialsLimit = Annotated[
    float | None,
    typer.Option(metavar="SECONDS", min=0, callback=_finite, help="Default: twice the setting time_limit."),
]
Seed = Annotated[int, typer.Option(metavar="N", min=0, max=2**63 - 1, help="Seed of the random choices.")]
WorkLimit = Annotated[
    int | None,
    typer.Option(metavar="N", min=1, help="Stop after N steps of work, so that the run can be repeated."),
]
Verbose = Annotated[bool, typer.Option("--verbose", help="Say which solver is chosen, and why.")]
