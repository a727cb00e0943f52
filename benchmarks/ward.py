"""Imports and solves four weeks of a made-up ward with all nine kinds of rule, through the real commands.

python -m benchmarks.ward [--people 22 300] [--time-limit SECONDS] [--seeds 1 2 3] [--keep FOLDER]
"""

import argparse
import tempfile
from functools import partial
from pathlib import Path

from benchmarks.measure import measure, print_table
from benchmarks.ward_files import write_ward
from solver.search import warm

_HEADERS = (
    "People", "Seed", "Limit s", "Places", "Open", "Broken", "Unmet", "Most unmet", "Lowest", "Bound",
    "Import s", "Solve s", "Peak MB",
)  # fmt: skip


def _row(folder: Path, people: int, seed: int, options: argparse.Namespace) -> list[object]:
    files = folder / "files"
    files.mkdir(parents=True)
    write_ward(files, people, seed)
    fairshift = partial(measure, "scheduler", "--db", folder / "fairshift.db")
    fairshift("init", "--timezone", "Europe/Berlin")
    imported = fairshift("import", files)
    limit = options.time_limit or (10 if people <= 50 else 60)
    solved = fairshift("solve", "--json", "--time-limit", limit, "--solver", options.solver)
    roster = solved.json
    unfilled = sum(job["places"] for job in roster["open"])
    unmet = [breach["employee"] for breach in roster["unmet"]]
    return [
        people,
        seed,
        limit,
        len(roster["assignments"]) + unfilled,
        unfilled,
        len(roster["broken"]),
        len(unmet),
        max(map(unmet.count, unmet), default=0),
        roster["value"],
        roster["bound"],
        f"{imported.seconds:.1f}",
        f"{solved.seconds:.1f}",
        max(imported.megabytes, solved.megabytes),
    ]


def main(arguments: list[str] | None = None) -> None:
    """Prints one row for each team and seed. `Most unmet` is the most unmet wishes that one person has."""
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--people", type=int, nargs="+", default=[22, 300])
    parser.add_argument("--time-limit", type=float, help="default: 10 up to 50 people, else 60")
    parser.add_argument("--seeds", type=int, nargs="+", default=[1])
    parser.add_argument("--solver", default="auto")
    parser.add_argument("--keep", type=Path, help="a new folder in which to leave the files and databases")
    options = parser.parse_args(arguments)
    with tempfile.TemporaryDirectory() as scratch:
        root = options.keep or Path(scratch)
        cases = [(people, seed) for people in options.people for seed in options.seeds]
        print_table(
            _HEADERS, (_row(root / f"{people}-{seed}", people, seed, options) for people, seed in cases)
        )


if __name__ == "__main__":
    warm()  # so that no row pays for the one-time compilation
    main()
