"""Times `fairshift import` on made-up ratings, from the start of the process to its end.

python -m benchmarks.importing [ROWS...]
"""

import argparse
import csv
import random
import tempfile
from collections.abc import Iterable, Iterator
from datetime import datetime, timedelta
from pathlib import Path

from xlsxwriter import Workbook

from benchmarks.measure import measure, print_table

_JOBS = 1_000
_WORKBOOK_ROWS = 100_000  # larger ones take long to write, and show nothing new


def _ratings(rows: int) -> Iterator[tuple[object, ...]]:
    chance = random.Random(1)
    yield "employee", "job", "satisfaction"
    for row in range(rows):
        yield f"Person {row // _JOBS}", f"job-{row % _JOBS}", chance.randrange(1001) / 100


def _write_csv(path: Path, rows: Iterable[Iterable[object]]) -> Path:
    with path.open("w", newline="") as file:
        csv.writer(file).writerows(rows)
    return path


def _write_workbook(path: Path, rows: Iterable[Iterable[object]]) -> Path:
    with Workbook(path) as workbook:
        sheet = workbook.add_worksheet("ratings")
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)
    return path


def _write_team(folder: Path, rows: int) -> list[Path]:
    people = [("name",), *((f"Person {person}",) for person in range(rows // _JOBS + 1))]
    starts = (datetime(2027, 1, 4) + timedelta(hours=job) for job in range(_JOBS))
    jobs = [(f"job-{job}", start, start + timedelta(hours=8)) for job, start in enumerate(starts)]
    return [
        _write_csv(folder / "employees.csv", people),
        _write_csv(folder / "jobs.csv", [("id", "start", "end"), *jobs]),
    ]


def _row(rows: int, format: str) -> list[str]:
    with tempfile.TemporaryDirectory() as name:
        folder, write = Path(name), _write_csv if format == "CSV" else _write_workbook
        ratings = write(folder / f"ratings.{format.lower()}", _ratings(rows))
        command = ("scheduler", "--db", folder / "team.db", "import")
        measure(*command, *_write_team(folder, rows))
        first, again = measure(*command, ratings), measure(*command, ratings)
    memory = max(first.megabytes, again.megabytes)
    return [f"{rows:,}", format, f"{first.seconds:.1f}", f"{again.seconds:.1f}", str(memory)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rows", type=int, nargs="*", default=[100_000, 1_000_000])
    cases = [
        (rows, format)
        for rows in parser.parse_args().rows
        for format in ("CSV", "XLSX")
        if format == "CSV" or rows <= _WORKBOOK_ROWS
    ]
    headers = ("Ratings", "Format", "First import, s", "The same again, s", "Peak memory, MB")
    print_table(headers, (_row(*case) for case in cases))


if __name__ == "__main__":
    main()
