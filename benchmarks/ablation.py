"""Switches each mechanism of the solvers off in turn, on the problems where it has most to gain.

python -m benchmarks.ablation [MECHANISM...] [--work UNITS] [--seeds 0 1] [--nurses FOLDER]

Runs are limited by work and not by time, so the results repeat on any machine with as many cores.
"""

import argparse
import time
from collections.abc import Iterator
from dataclasses import replace
from functools import cache, partial
from pathlib import Path

import numpy as np

from benchmarks.cases import case_of
from benchmarks.measure import print_table
from solver.engine import run_solver
from solver.parameters import Parameters
from solver.run import Run
from solver.search import warm
from solver.tidy import tidy
from solver.verify import quality, tidiness

_HEADERS = ("Mechanism", "Problem", "Seed", "With it", "CPU s", "Without it", "CPU s")
# The fields of `Parameters` that are switches, each with its problems.
MECHANISMS = {
    "path_dp": ("file ward 4 14",),
    "specialists": ("two people",),
    "cpsat": ("demo on-call", "re-plan demo ward"),
    "repair": ("tight packing",),
    "block_moves": ("ward 22",),
    "reshaping": ("help desk",),
    "passing": ("ward 22",),
    "columns": ("nurses 19",),
    "lagrangian": ("file tasks 30 7",),
    "scarcity": ("workplace 30 share",),
    "counts": ("ward 14", "ward 22 points"),
    "final_proof": ("file tasks 8 2",),
    "neighbourhoods": ("re-plan demo ward", "re-plan ward 40"),
    "mixes": ("equals",),
    "plain_tidying": ("demo on-call",),
}
_LATE = {"workplace 30 share": 3}  # times the work, where the mechanism is not begun in a short run


@cache
def _trial(name: str, nurses: Path | None, work: int, seed: int, parameters: Parameters) -> tuple[str, str]:
    """What was reached, and the processor time that it took."""
    case, run = case_of(name, nurses), Run(np.inf, seed, work_limit=work, parameters=parameters)
    assert case
    began = time.process_time()
    outcome = run_solver(
        case.solver, case.model, replace(run, leximin=not case.model.complete, start=case.start)
    )
    if outcome.takes is None:
        return outcome.status, f"{time.process_time() - began:.1f}"
    found = quality(case.model, outcome.takes)
    figures = {**found.penalties._asdict()}
    if case.tidied:
        figures |= tidiness(
            case.tidied, tidy(case.tidied, outcome.takes, run, outcome.solver == "search")
        )._asdict()
    words = [f"{step} {penalty}" for step, penalty in figures.items() if penalty]
    words += [f"lowest {found.value} of {outcome.bound}", f"mean {np.mean(found.scores):.1f}", outcome.status]
    return ", ".join(words), f"{time.process_time() - began:.1f}"


def _rows(options: argparse.Namespace) -> Iterator[list[object]]:
    for mechanism in options.mechanisms or MECHANISMS:
        for name in (name for name in MECHANISMS[mechanism] if case_of(name, options.nurses)):
            for seed in options.seeds:
                trial = partial(_trial, name, options.nurses, options.work * _LATE.get(name, 1), seed)
                yield [mechanism, name, seed, *trial(Parameters()), *trial(Parameters(**{mechanism: False}))]  # type: ignore[arg-type]


def main(arguments: list[str] | None = None) -> None:
    """Prints a row for each mechanism, problem and seed. Penalties are named as the solver's steps are."""
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("mechanisms", nargs="*", metavar="MECHANISM", help=", ".join(MECHANISMS))
    parser.add_argument("--work", type=int, default=1500, help="units of about a millisecond on each core")
    parser.add_argument("--seeds", type=int, nargs="+", default=[0], help="of the solvers")
    parser.add_argument("--nurses", type=Path, metavar="FOLDER", help="as for benchmarks.nurses")
    options = parser.parse_args(arguments)
    if unknown := set(options.mechanisms) - set(MECHANISMS):
        parser.error(f"there is no mechanism named {min(unknown)}")
    print_table(_HEADERS, _rows(options))


if __name__ == "__main__":
    warm()  # so that no row pays for the one-time compilation
    main()
