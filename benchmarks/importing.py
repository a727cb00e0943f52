"""Times `fairshift import` on made-up ratings and a rota, from the start of the process to its end.

python -m benchmarks.importing [ROWS...]
"""

import argparse
import csv
import random
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime, timedelta
from itertools import chain
from pathlib import Path

from xlsxwriter import Workbook

from benchmarks.measure import measure, print_table

_JOBS = 1_000
_SHIFTS = ("06:00-14:00", "14:00-22:00", "22:00-06:00")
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
        sheet = workbook.add_worksheet(path.stem)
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
    return [f"{rows:,} ratings", format, f"{first.seconds:.1f}", f"{again.seconds:.1f}", str(memory)]


def _rota() -> Iterator[Sequence[object]]:
    """A year for 300 people, who each work five days a week in one of three shifts, and have some leave."""
    chance = random.Random(1)
    days = [date(2025, 1, 1) + timedelta(days=day) for day in range(365)]
    yield "Name", *map(str, days)
    for person in range(300):
        away = chance.sample(range(53), 5)
        cells = (
            "AL" if day // 7 in away else "OFF" if (day + person) % 7 > 4 else _SHIFTS[person % 3]
            for day in range(len(days))
        )
        yield f"Person {person}", *cells


def _rota_row(format: str) -> list[str]:
    with tempfile.TemporaryDirectory() as name:
        folder, write = Path(name), _write_csv if format == "CSV" else _write_workbook
        rota = write(folder / f"rota.{format.lower()}", _rota())
        command = ("scheduler", "--db", folder / "team.db", "import", rota, "--as", "roster")
        first, again = measure(*command), measure(*command)
    memory = max(first.megabytes, again.megabytes)
    return ["A year's rota, 300 people", format, f"{first.seconds:.1f}", f"{again.seconds:.1f}", str(memory)]


def main() -> None:
    """Prints the table of times."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rows", type=int, nargs="*", default=[100_000, 1_000_000])
    cases = [
        (rows, format)
        for rows in parser.parse_args().rows
        for format in ("CSV", "XLSX")
        if format == "CSV" or rows <= _WORKBOOK_ROWS
    ]
    headers = ("File", "Format", "First import, s", "The same again, s", "Peak memory, MB")
    print_table(headers, chain(map(_rota_row, ("CSV", "XLSX")), (_row(*case) for case in cases)))


if __name__ == "__main__":
    main()
