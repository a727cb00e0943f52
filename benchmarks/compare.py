"""Runs `fairshift allocate` and the textbook CP-SAT model side by side, and checks every answer.

python -m benchmarks.compare                       the standard generated problems
python -m benchmarks.compare tasks-30-7 --seeds 2 3
python -m benchmarks.compare FOLDER --no-baseline  every .json problem file in a folder
python -m benchmarks.compare --plot value-against-time.png
"""

import argparse
import json
import re
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from benchmarks.answers import WrongAnswer, check_agreement, checked_scores
from benchmarks.generate import KINDS, generate
from benchmarks.measure import measure, print_table, spread
from solver.search import warm

_STANDARD = (
    "ward-30-28", "agree-30-7", "tasks-30-7", "graph-30-7", "ward-100-28",
    "tasks-100-7", "agree-100-7", "ward-300-28", "tasks-300-14",
)  # fmt: skip
_PLOTTED = ("tasks-30-7", "tasks-100-7")
_PLOTTED_LIMITS = (0.3, 1, 3, 10, 30)
_GENERATED = re.compile(rf"({'|'.join(KINDS)})-([1-9]\d*)-([1-9]\d*)")
_HEADERS = ("Problem", "Jobs", "Solver", "Status", "Lowest", "Bound", "First decile", "Mean", "s", "MB")


@dataclass(frozen=True)
class Trial:
    """One solver's checked answer to one problem, and what it cost."""

    answer: dict[str, Any]
    jobs: int
    scores: list[int]
    seconds: float  # of the whole command
    megabytes: int


def _trial(path: Path, *command: object) -> Trial:
    measured = measure(*command, path)
    problem, answer = json.loads(path.read_bytes()), measured.json
    scores = checked_scores(problem, answer)
    return Trial(answer, len(problem["satisfaction"][0]), scores, measured.seconds, measured.megabytes)


def _trials(path: Path, limit: float, options: argparse.Namespace) -> dict[str, Trial]:
    """Ours, and the baseline's best over the numbers of workers."""
    try:
        trials = {"Fairshift": _trial(path, "scheduler", "allocate", "--time-limit", limit)}
        theirs = [
            _trial(
                path, "benchmarks.baseline", "--time-limit", options.baseline_limit or limit, "--workers", n
            )
            for n in ([] if options.no_baseline else options.workers)
        ]
        check_agreement([trial.answer for trial in [*trials.values(), *theirs]])
    except WrongAnswer as fault:
        sys.exit(f"Wrong answer for {path.stem}: {fault}")
    if theirs:
        trials["CP-SAT"] = max(
            theirs, key=lambda t: (t.scores[:1], t.answer["status"] != "unknown", -t.seconds)
        )
    return trials


def _files(names: list[str], seeds: list[int], scratch: Path) -> Iterator[Path]:
    for name in names:
        if Path(name).is_dir():
            yield from sorted(Path(name).glob("*.json"))
        elif shape := _GENERATED.fullmatch(name):
            for seed in seeds:
                path = scratch / f"{name}-{seed}.json"
                path.write_text(json.dumps(generate(shape[1], int(shape[2]), int(shape[3]), seed)))
                yield path
        else:
            yield Path(name)


def _rows(files: Iterator[Path], options: argparse.Namespace) -> Iterator[list[object]]:
    for path in files:
        for solver, trial in _trials(path, options.time_limit, options).items():
            claims = [trial.answer[key] for key in ("status", "value", "bound")]
            cost = [f"{trial.seconds:.1f}", trial.megabytes]
            yield [path.stem, trial.jobs, solver, *claims, *spread(trial.scores), *cost]


def _plot(files: Iterator[Path], options: argparse.Namespace) -> None:
    from benchmarks.plot import Curves, plot

    problems: dict[str, Curves] = {}
    for path in files:
        curves = problems[path.stem] = {}
        for limit in _PLOTTED_LIMITS:
            for solver, trial in _trials(path, limit, options).items():
                curves.setdefault(solver, []).append((limit, trial.answer["value"], trial.answer["bound"]))
    plot(problems, options.plot)


def _problem(name: str) -> str:
    if not Path(name).exists() and not _GENERATED.fullmatch(name):
        raise argparse.ArgumentTypeError(f"{name} is no file or folder, and no name such as tasks-30-7")
    return name


def main(arguments: list[str] | None = None) -> None:
    """Prints a row for each problem and solver, or draws the plot."""
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("problems", nargs="*", type=_problem, help="files, folders or KIND-PEOPLE-DAYS")
    parser.add_argument("--seeds", type=int, nargs="+", default=[1], help="of the generated problems")
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--baseline-limit", type=float, help="another time limit for CP-SAT")
    parser.add_argument("--workers", type=int, nargs="+", default=[2, 8], help="CP-SAT's best run is shown")
    parser.add_argument("--no-baseline", action="store_true")
    parser.add_argument("--plot", type=Path, help="instead of the table, draw value against time limit")
    options = parser.parse_args(arguments)
    with tempfile.TemporaryDirectory() as scratch:
        names = options.problems or list(_PLOTTED if options.plot else _STANDARD)
        files = _files(names, options.seeds, Path(scratch))
        if options.plot:
            _plot(files, options)
        else:
            print_table(_HEADERS, _rows(files, options))


if __name__ == "__main__":
    warm()  # so that no row pays for the one-time compilation
    main()
