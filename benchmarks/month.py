"""Plans a month with no setting changed, then with a longer time limit, and then by CP-SAT.

python -m benchmarks.month [WORKPLACE...] [--longer SECONDS] [--seed N]
"""

import argparse
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks.cases import imported
from benchmarks.measure import measure, print_table
from scheduler.planning.solving.problem import problem_of
from scheduler.services.rosters import pick
from scheduler.storage.database import open_database
from solver.run import Run
from solver.search import warm
from solver.verify import quality

_HEADERS = ("Workplace", "Run", "Seconds", "Penalties", "Lowest", "Bound", "Status")
_WORKPLACES = (
    "care home",
    "care home with leave",
    "plain ward 16",
    "plain ward 40",
    "demo ward",
    "ward 14",
    "ward 22",
)


def _rows(name: str, options: argparse.Namespace) -> Iterator[list[object]]:
    runs = {
        "default": (),
        f"{options.longer:g} s": ("--time-limit", options.longer),
        "CP-SAT": ("--solver", "cpsat"),
    }
    with tempfile.TemporaryDirectory() as scratch:
        situation, database = imported(name, Path(scratch)), Path(scratch, "fairshift.db")
        model, period = problem_of(situation, Run(time_limit=np.inf)).model, situation.period
        rows = {person.employee.name: person.row for person in situation.people}
        columns = {shift.key: column for column, shift in enumerate(situation.shifts)}
        for run, flags in runs.items():
            asked = "--from", period.first, "--to", period.last, "--seed", options.seed, *flags
            solved, takes = measure("scheduler", "--db", database, "solve", "--json", *asked), model.pinned()
            with open_database(database) as db, db.read() as store:
                for place in pick(store).places:
                    takes[rows[place.employee], columns[place.shift.key]] = True
            penalties = quality(model, takes).penalties._asdict()
            words = ", ".join(f"{step} {penalty}" for step, penalty in penalties.items() if penalty) or "none"
            yield [
                name,
                run,
                f"{solved.seconds:.1f}",
                words,
                *map(solved.json.get, ("value", "bound", "status")),
            ]


def main(arguments: list[str] | None = None) -> None:
    """Prints three rows for each workplace. Penalties are named as the solver's steps are."""
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument(
        "names", nargs="*", default=_WORKPLACES, metavar="WORKPLACE", help=", ".join(_WORKPLACES)
    )
    parser.add_argument("--longer", type=float, default=60, metavar="SECONDS")
    parser.add_argument("--seed", type=int, default=0, help="of the solvers")
    options = parser.parse_args(arguments)
    print_table(_HEADERS, (row for name in options.names for row in _rows(name, options)))


if __name__ == "__main__":
    warm()  # so that no row pays for the one-time compilation
    main()
