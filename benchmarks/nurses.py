"""Imports and solves the nurse instances of Curtois and Qu through the real commands, and judges the rosters.

python -m benchmarks.nurses FOLDER [--instances 1 2 3] [--time-limits 10 60] [--peer 60]

FOLDER holds InstanceN.txt, and starts.json with each instance's start times: {"2": {"E": "06:00", ...}}.
"""

import argparse
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from benchmarks import nurses_peer
from benchmarks.measure import measure, print_table
from benchmarks.nurses_instance import BEST_KNOWN, Instance, judge, numbers_in, read
from benchmarks.nurses_tables import period, places_in, write_tables
from solver.search import warm

_HEADERS = (
    "Instance", "Nurses", "Days", "Limit s", "Broken", "Open", "Proven", "Cost", "Best known", "Above",
    "Worst unmet", "Solve s", "Peak MB",
)  # fmt: skip
_PEER_HEADERS = ("Peer's open", "Peer's cost", "Peer's worst unmet")


def _rows(folder: Path, number: int, options: argparse.Namespace) -> Iterator[list[object]]:
    instance, best = read(options.folder, number), BEST_KNOWN[number - 1]
    files = folder / "files"
    files.mkdir(parents=True)
    write_tables(instance, files)
    fairshift = partial(measure, "scheduler", "--db", folder / "fairshift.db")
    fairshift("init", "--timezone", "UTC")
    imported, (first, last) = fairshift("import", files), period(instance)
    peer = _peer(instance, options.peer) if options.peer else []
    for limit in options.time_limits:
        solved = fairshift("solve", "--from", first, "--to", last, "--json", "--time-limit", limit)
        roster = solved.json
        judged = judge(instance, places_in(instance, roster))
        yield [
            *(number, len(instance.nurses), instance.days, f"{limit:g}", judged.broken, judged.open),
            "yes" if all("Proven" in gap["reason"] for gap in roster["open"]) else "no",
            *(judged.cost, best, f"{judged.cost / best - 1:.1%}", judged.worst_unmet),
            *(f"{solved.seconds:.1f}", max(imported.megabytes, solved.megabytes), *peer),
        ]


def _peer(instance: Instance, seconds: float) -> list[object]:
    places = nurses_peer.solve(instance, seconds)
    if places is None:
        return [None] * len(_PEER_HEADERS)
    judged = judge(instance, places)
    return [judged.open, judged.cost, judged.worst_unmet]


def main(arguments: list[str] | None = None) -> None:
    """Prints a row for each instance and time limit."""
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--instances", type=int, nargs="+", help="default: all that the folder holds")
    parser.add_argument("--time-limits", type=float, nargs="+", default=[10, 60])
    parser.add_argument("--peer", type=float, metavar="SECONDS", help="also run a plain CP-SAT model")
    parser.add_argument("--keep", type=Path, help="a new folder in which to leave the files and databases")
    options = parser.parse_args(arguments)
    there = numbers_in(options.folder)
    if absent := sorted(set(options.instances or there or [1]) - set(there)):
        parser.error(f"{options.folder} has no Instance{absent[0]}.txt")
    with tempfile.TemporaryDirectory() as scratch:
        root = options.keep or Path(scratch)
        rows = (row for one in options.instances or there for row in _rows(root / str(one), one, options))
        print_table(_HEADERS + _PEER_HEADERS * bool(options.peer), rows)


if __name__ == "__main__":
    warm()  # so that no row pays for the one-time compilation
    main()
