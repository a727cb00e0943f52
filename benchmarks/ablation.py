"""Switches each mechanism of the solvers off in turn, on the problems where it has most to gain.

python -m benchmarks.ablation [MECHANISM...] [--work UNITS] [--seeds 0 1] [--nurses FOLDER]

Runs are limited by work and not by time, so the results repeat on any machine with as many cores.
"""

import argparse
import random
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from functools import cache, partial
from pathlib import Path

import numpy as np

from benchmarks import care_home, help_desk, nurses_instance, nurses_model, shapes
from benchmarks.generate import ProblemFile, generate
from benchmarks.measure import measure, print_table
from benchmarks.sample_workplace import REST_HOURS, write_workplace
from benchmarks.ward_files import write_ward
from scheduler.period.choosing import period_to_solve
from scheduler.planning.solving.problem import problem_of
from scheduler.planning.solving.tidiness import with_tidiness
from scheduler.services import situations
from scheduler.storage.database import open_database
from solver import Problem
from solver.api import merge
from solver.engine import run_solver
from solver.model import Model, Times
from solver.parameters import Parameters
from solver.run import Run
from solver.search import warm
from solver.tidy import tidy
from solver.verify import quality, tidiness

_HEADERS = ("Mechanism", "Problem", "Seed", "With it", "CPU s", "Without it", "CPU s")
# The fields of `Parameters` that are switches, each with its problems.
MECHANISMS = {
    "path_dp": ("file ward 4 14", "file tasks 4 7"),
    "specialists": ("two people",),
    "cpsat": ("ward 8",),
    "repair": ("tight packing", "workplace 30 points"),
    "block_moves": ("care home", "ward 22"),
    "reshaping": ("help desk",),
    "passing": ("care home", "ward 22"),
    "columns": ("nurses 8", "nurses 19"),
    "lagrangian": ("file tasks 30 7", "care home"),
    "scarcity": ("workplace 30 share",),
    "counts": ("care home", "ward 22 points"),
    "final_proof": ("file tasks 8 2",),
    "neighbourhoods": ("ward 5", "ward 8"),
    "mixes": ("equals",),
    "plain_tidying": ("ward 8",),
}
_LATE = {"workplace 30 share": 3}  # times the work, where the mechanism is not begun in a short run


@dataclass(frozen=True)
class Case:
    """A model, and for a roster the same with the rows of tidiness."""

    model: Model
    tidied: Model | None = None
    solver: str = "auto"


def _of_file(problem: ProblemFile) -> Case:
    return Case(merge(Problem(**problem)._as_given).model)


def _of_tables(write: Callable[[Path], Path | None], **settings: object) -> Case:
    """The first period of a workplace, as `solve` would state it."""
    with tempfile.TemporaryDirectory() as scratch:
        files, database, before = (
            Path(scratch, "files"),
            Path(scratch, "db"),
            datetime(2020, 1, 1, tzinfo=UTC),
        )
        files.mkdir()
        files = write(files) or files
        rows = {"key": "value", "timezone": "Europe/Berlin", **settings}
        (files / "settings.csv").write_text("".join(f"{key},{value}\n" for key, value in rows.items()))
        measure("scheduler", "--db", database, "init", "--timezone", "Europe/Berlin")
        measure("scheduler", "--db", database, "import", files)
        with open_database(database) as db, db.read() as store:
            first = min(job.start for job in store.workplace().jobs).date()
            last = first + 27 * care_home.DAY if any(job.repeat for job in store.workplace().jobs) else None
            period = period_to_solve(store.workplace(), [], first, last, before.date())
            situation = situations.completed(
                store, situations.to_check(store, period, before), for_solving=True
            )
    model = problem_of(situation, Run(time_limit=np.inf)).model
    return Case(model, with_tidiness(situation, model))


def _equals() -> Model:
    """A week for eight people who are alike, and whose budgets fit five shifts only if none is a night."""
    shift, day = np.tile(np.arange(3), 7), np.repeat(np.arange(7), 3)
    start, (liking, hours, demand) = (
        24 * day + 8 * shift,
        np.array([[7, 5, 3], [8, 8, 9], [2, 1, 1]])[:, shift],
    )
    limits = {"effort": np.tile(hours, (8, 1)), "budget": np.full(8, 40), "demand": demand}
    return Model.of(np.tile(liking, (8, 1)), times=Times(start, start + hours, np.full(8, 11)), **limits)


@cache
def case_of(name: str, nurses: Path | None) -> Case | None:
    """None for a nurse instance, where no folder of them is given."""
    match name.split():
        case ["file", kind, people, days]:
            return _of_file(generate(kind, int(people), int(days), 1))
        case ["two", "people"]:
            rng = np.random.default_rng(1)
            return _of_file(shapes.valued(rng, shapes.forest(rng, 60, 30), 10**9))
        case ["tight", "packing"]:
            cuts = np.sort(np.random.default_rng(0).choice(np.arange(1, 100), (25, 2)), axis=1)
            sizes = np.tile(np.diff(cuts, prepend=0, append=100).ravel(), (25, 1))
            return Case(Model.of(sizes, effort=sizes, budget=np.full(25, 101)), solver="search")
        case ["equals"]:
            return Case(_equals(), solver="cpsat")
        case ["nurses", number]:
            return Case(nurses_model.model_of(nurses_instance.read(nurses, int(number)))) if nurses else None
        case ["ward", people, fairness]:
            return _of_tables(partial(write_ward, people=int(people), seed=1), fairness=fairness, law="none")
        case ["ward", people]:
            return _of_tables(
                partial(write_ward, people=int(people), seed=1, weeks=2 if int(people) == 8 else 4)
            )
        case ["workplace", people, fairness]:
            write = partial(write_workplace, people=int(people), seed=1)
            return _of_tables(write, fairness=fairness, rest_hours=REST_HOURS, law="none")
        case ["care", "home"]:
            team = care_home.draw_team(random.Random(1))
            return _of_tables(lambda folder: care_home.write_tables(folder / "tables", team))
    return _of_tables(partial(help_desk.write_desk, desk=help_desk.desk_of(20, 1)))


@cache
def _trial(name: str, nurses: Path | None, work: int, seed: int, parameters: Parameters) -> tuple[str, str]:
    """What was reached, and the processor time that it took."""
    case, run = case_of(name, nurses), Run(np.inf, seed, work_limit=work, parameters=parameters)
    assert case
    began = time.process_time()
    outcome = run_solver(case.solver, case.model, replace(run, leximin=case.tidied is not None))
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
