"""Each exact algorithm at the size that it is meant for, through `fairshift allocate`.

python -m benchmarks.paper [--seed N] [--solver NAME] [--colourings FOLDER]

Each row is a process of its own, and its time and memory include start-up and reading the file.
"""

import argparse
import json
import tempfile
from collections.abc import Iterator
from itertools import combinations
from pathlib import Path
from typing import NamedTuple

import numpy as np

from benchmarks.generate import ProblemFile, generate
from benchmarks.measure import measure, print_table
from benchmarks.shapes import any_graph, forest, timeline, valued, width_two

_HEADERS = ("Solver", "Problem", "Status", "Value", "Bound", "Seconds", "Peak MB")
_PATH_DP = (
    ("tasks", 3, 7),
    ("ward", 3, 28),
    ("ward", 4, 14),
    ("tasks", 5, 5),
    ("tasks", 4, 7),
    ("tasks", 3, 28),
)
_COLOURINGS = ("myciel", "queen", "anna")
_LARGE = 10**9


class Case(NamedTuple):
    """One row of the table: a solver and a problem for it."""

    solver: str
    label: str
    problem: ProblemFile


def cases(seed: int) -> Iterator[Case]:
    """Every row, with its problem drawn from the seed."""
    yield from _for_the_checks()
    for kind, people, days in _PATH_DP:
        problem = generate(kind, people, days, seed)
        yield Case("path-dp", f"`{kind} {people} {days}`, {len(problem['intervals'])} jobs", problem)
    rng = np.random.default_rng(seed)
    rows = [
        ("two-components", "100,000 connected jobs", forest(rng, 100_000, 1), _LARGE),
        ("two-components", "30 components", forest(rng, 120, 30), _LARGE),
        ("two-dp", "300 components", forest(rng, 900, 300), 10),
        ("tree-dp", "3 people, 30 jobs, width 2", width_two(rng, 30), 10),
        ("tree-dp", "3 people, 30 jobs, chordal", width_two(rng, 30, density=1), 10),
        ("type-dp", "3 people, 60 jobs of 3 types, width 2", width_two(rng, 60), _LARGE),
        ("type-dp", "3 people, 60 jobs of 3 types, intervals", timeline(rng, 3, 60), _LARGE),
        ("subset", "6 people, 20 jobs", any_graph(rng, 6, 20, 0.1), _LARGE),
        ("exhaustive", "5 people, 15 jobs, `max_jobs` 3", any_graph(rng, 5, 15, 0.1, 3), _LARGE),
        ("matching", "100 people, 200 jobs, `max_jobs` 2", any_graph(rng, 100, 200, 0.3, 2), _LARGE),
        ("fptas", "3 people, 20 jobs, intervals", timeline(rng, 3, 20), _LARGE),
        ("fptas", "3 people, 20 jobs, width 2", width_two(rng, 20), _LARGE),
    ]
    for solver, label, shape, top in rows:
        problem = valued(rng, shape, top, 3 if solver == "type-dp" else None, identical=solver == "matching")
        yield Case(solver, f"{label}, values to {'10^9' if top == _LARGE else top}", problem)


def _for_the_checks() -> Iterator[Case]:
    jobs = 10_001
    ring = [[job, (job + 1) % jobs] for job in range(jobs)]
    clique = [list(pair) for pair in combinations(range(0, 1100, 100), 2)]
    for label, people, conflicts in (
        ("one person, one conflict", 1, ring[-1:]),
        ("10 people, a clique of 11", 10, ring + clique),
        ("two people, an odd cycle", 2, ring),
    ):
        yield Case(
            "auto", f"{label}, {jobs:,} jobs", {"satisfaction": [[1] * jobs] * people, "conflicts": conflicts}
        )


def _row(solver: str, label: str, path: Path) -> list[object]:
    measured = measure("scheduler", "allocate", path, "--solver", solver, "--epsilon", 0.25, "--omega", 0.25)
    answer = [measured.json[key] for key in ("status", "value", "bound")]
    return [f"`{measured.json['solver']}`", label, *answer, f"{measured.seconds:.1f}", measured.megabytes]


def _rows(options: argparse.Namespace, path: Path) -> Iterator[list[object]]:
    for case in cases(options.seed):
        if options.solver in (None, case.solver):
            path.write_text(json.dumps(case.problem))
            yield _row(case.solver, case.label, path)
    for file in sorted(options.colourings.glob("*.json")) if options.colourings else []:
        if file.name.startswith(_COLOURINGS):
            yield _row("auto", file.stem, file)


def main(arguments: list[str] | None = None) -> None:
    """Run each case in its own process, and print the table."""
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--solver", help="only this solver's rows; those of the checks run under auto")
    parser.add_argument("--colourings", type=Path, help="also run auto on this folder's DIMACS problem files")
    options = parser.parse_args(arguments)
    with tempfile.TemporaryDirectory() as scratch:
        print_table(_HEADERS, _rows(options, Path(scratch) / "problem.json"))


if __name__ == "__main__":
    main()
