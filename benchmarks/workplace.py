"""Imports and solves made-up workplaces that use every rule, through the real commands.

python -m benchmarks.workplace [--people 30 100 1000] [--fairness share] [--keep FOLDER]
"""

import argparse
import tempfile
from functools import partial
from pathlib import Path

from benchmarks.measure import measure, print_table, spread
from benchmarks.sample_workplace import REST_HOURS, write_workplace
from solver.search import warm

_HEADERS = (
    "People", "Places", "Open", "Lowest", "Bound", "First decile", "Mean", "Status",
    "Import s", "Search s", "Rest of solve s", "Total s", "Peak MB",
)  # fmt: skip


def _row(folder: Path, people: int, options: argparse.Namespace) -> list[object]:
    files = folder / "files"
    files.mkdir(parents=True)
    write_workplace(files, people, options.seed)
    fairshift = partial(measure, "scheduler", "--db", folder / "fairshift.db")
    fairshift("init", "--timezone", "Europe/Berlin")
    fairshift("config", "rest_hours", REST_HOURS)
    fairshift("config", "fairness", options.fairness)
    imported = fairshift("import", files)
    solved = fairshift("solve", "--json", "--time-limit", options.time_limit, "--solver", options.solver)
    roster = solved.json
    unfilled = sum(job["places"] for job in roster["open"])
    scores = [person["score"] for person in roster["employees"] if person["score"] is not None]
    times = [imported.seconds, roster["seconds"], solved.seconds - roster["seconds"]]
    return [
        people,
        len(roster["assignments"]) + unfilled,
        unfilled,
        roster["value"],
        roster["bound"],
        *spread(scores),
        roster["status"],
        *(f"{seconds:.1f}" for seconds in [*times, sum(times)]),
        max(imported.megabytes, solved.megabytes),
    ]


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--people", type=int, nargs="+", default=[30, 100, 1000])
    parser.add_argument("--time-limit", type=float, default=20)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--fairness", choices=["points", "share", "burden"], default="points")
    parser.add_argument("--solver", default="auto")
    parser.add_argument("--keep", type=Path, help="a new folder in which to leave the files and databases")
    options = parser.parse_args(arguments)
    with tempfile.TemporaryDirectory() as scratch:
        root = options.keep or Path(scratch)
        print_table(_HEADERS, (_row(root / str(people), people, options) for people in options.people))


if __name__ == "__main__":
    warm()  # so that no row pays for the one-time compilation
    main()
