"""How long a manager waits: for the first roster after an install, past a time limit, and for a question.

python -m benchmarks.waiting [first] [limit] [questions] [--people 100 300]
"""

import argparse
import os
import tempfile
from collections.abc import Iterator
from datetime import timedelta
from functools import partial
from pathlib import Path

from benchmarks.law import publish_copies
from benchmarks.measure import measure, print_table
from benchmarks.ward_files import MONDAY, write_ward
from solver.search import warm

_PARTS = ("first", "limit", "questions")


def _first(folder: Path) -> Iterator[list[object]]:
    """The demo with nothing compiled, and then again."""
    usual = os.environ.copy()
    os.environ["NUMBA_CACHE_DIR"] = str(folder / "cache")
    try:
        first, second = (
            measure("scheduler", "demo", "--kind", "ward", folder / name).seconds for name in "12"
        )
    finally:
        os.environ.clear()
        os.environ.update(usual)
    yield [
        "`demo --kind ward`, first after an install",
        f"{first:.1f}",
        f"{first / second:.1f} times the second",
    ]
    yield ["`demo --kind ward`, second", f"{second:.1f}", ""]


def _ward(folder: Path, people: int, weeks: int, options: argparse.Namespace) -> Iterator[list[object]]:
    (files := folder / "files").mkdir(parents=True)
    write_ward(files, people, 1, weeks)
    fairshift = partial(measure, "scheduler", "--db", folder / "fairshift.db")
    fairshift("init", "--timezone", "Europe/Berlin")
    fairshift("import", files)
    days = "--from", MONDAY, "--to", MONDAY + timedelta(weeks=weeks, days=-1)
    fairshift("solve", *days, "--time-limit", 5 if weeks == 4 else 0)
    history = ""
    if weeks == 4 and people == max(options.people):
        publish_copies(folder / "fairshift.db", range(-13, 0))
        history = " after a year"
    for limit in (1, 3, 10) if "limit" in options.parts else ():
        solved = fairshift("solve", *days, "--json", "--time-limit", limit)
        found = f"{solved.seconds - limit:+.1f} s, {len(solved.json['broken'])} musts broken"
        yield [
            f"`solve --time-limit {limit}`, {people} people, {weeks} weeks{history}",
            f"{solved.seconds:.1f}",
            found,
        ]
    if "questions" in options.parts and people == min(options.people) and weeks == 4:
        for command in ("who", str(MONDAY)), ("check",), ("employee", "list"):
            seconds = min(fairshift(*command).seconds for _ in range(3))
            yield [f"`{' '.join(command)}`, {people} people", f"{seconds:.2f}", "the least of three"]


def _rows(folder: Path, options: argparse.Namespace) -> Iterator[list[object]]:
    if "first" in options.parts:
        yield from _first(folder)
    warm()
    sizes = [(people, 4) for people in options.people] + [(min(options.people), 26)]
    for people, weeks in sizes if "limit" in options.parts else [sizes[0]] * ("questions" in options.parts):
        yield from _ward(folder / f"{people}-{weeks}", people, weeks, options)


def main(arguments: list[str] | None = None) -> None:
    """Prints a row for each command. Seconds are of the whole command."""
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("parts", nargs="*", default=_PARTS, help=", ".join(_PARTS))
    parser.add_argument("--people", type=int, nargs="+", default=[100, 300], help="the smallest first")
    options = parser.parse_args(arguments)
    with tempfile.TemporaryDirectory() as scratch:
        print_table(("Command", "Seconds", "Note"), _rows(Path(scratch), options))


if __name__ == "__main__":
    main()
