"""Plans and audits two made-up workplaces under the law, through the real commands.

python -m benchmarks.law [home] [ward] [--tables FOLDER] [--people 300] [--seed 1] [--keep FOLDER]

home  A care home under `uk`, with apprentices aged 17, for six periods of four weeks. `--tables` names
      another's tables: its jobs begin on 1 February 2027, and its apprentices have the skill Apprentice.
ward  Four weeks of a large ward under `eu`. That roster is then repeated for a year, which is
      audited. It was not made to follow itself, so there are breaches where the copies meet.
"""

import argparse
import csv
import random
import tempfile
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from datetime import date, timedelta
from functools import partial
from pathlib import Path

from benchmarks.measure import Measured, measure, print_table
from benchmarks.ward_files import write_ward
from scheduler.domain.roster import Roster, Shift
from scheduler.domain.time import Period, instant, wall_time
from scheduler.services.rosters import pick
from scheduler.storage.database import open_database
from solver.search import warm

_HEADERS = ("Workplace", "Step", "People", "Shifts", "Open", "Breaches", "Strain", "Seconds", "Peak MB")
_FIRST, _WEEKS = date(2027, 2, 1), timedelta(weeks=4)
# A role, how many have it, their contracts, and the jobs that they work.
_ROLES = (
    ("Nurse", 6, (24, 36, 36), "Day;Night"),
    ("Senior", 4, (30, 36), ""),
    ("Carer", 11, (16, 24, 30, 37.5, 37.5, 37.5), ""),
    ("Apprentice", 2, (20,), "Morning;Evening"),
)
_JOBS = (
    ("Day", "07:30", "19:30", 3),
    ("Night", "19:30", "07:30", 2),
    ("Morning", "07:00", "14:00", 3),
    ("Evening", "14:30", "21:30", 2),
)

Fairshift = Callable[..., Measured]


def _write(path: Path, heading: str, rows: Iterable[Iterable[object]]) -> Path:
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows([heading.split(), *rows])
    return path


def _write_home(folder: Path, seed: int) -> None:
    rng = random.Random(seed)
    team: list[tuple[object, ...]] = [
        (f"{role} {n}", role, rng.choice(contracts), "")
        for role, many, contracts, _ in _ROLES
        for n in range(1, many + 1)
    ]
    away = [(one[0], _FIRST + timedelta(weeks=week)) for one in team for week in rng.sample(range(24), 2)]
    team += [
        (f"Bank {n}", role, "", "yes") for n, role in enumerate(("Nurse", "Senior", "Carer", "Carer"), 1)
    ]
    _write(folder / "employees.csv", "name skills contract_hours reserve", team)
    _write(
        folder / "leave.csv", "employee start end", ((name, day, day + timedelta(6)) for name, day in away)
    )
    jobs = ((name, f"{_FIRST} {start}", end, people, "daily") for name, start, end, people in _JOBS)
    _write(folder / "jobs.csv", "name start end people repeat", jobs)
    rules = [("team", "Nurse", "Day;Night", 1), ("team", "Senior", "Day", 1)]
    bars = [("off", role, f"not {only}", "") for role, _, _, only in _ROLES if only]
    _write(folder / "rules.csv", "rule who jobs min", [*rules, *bars])


def _solved(name: str, step: str, run: Measured) -> list[object]:
    roster = run.json
    strain = sum(one["id"].startswith("basic:") for one in roster["unmet"] if one["id"])
    counts = len(roster["assignments"]), sum(gap["places"] for gap in roster["open"]), len(roster["broken"])
    return [name, step, len(roster["employees"]), *counts, strain, f"{run.seconds:.1f}", run.megabytes]


def _audited(name: str, shifts: int, run: Measured) -> list[object]:
    people, breaches = len(run.json["employees"]), len(run.json["breaches"])
    return [name, "audit", people, shifts, None, breaches, None, f"{run.seconds:.1f}", run.megabytes]


def _home(fairshift: Fairshift, files: Path, options: argparse.Namespace) -> Iterator[list[object]]:
    if not options.tables:
        _write_home(files, options.seed)
    fairshift("init", "--timezone", "Europe/London")
    fairshift("import", options.tables or files)
    for one in fairshift("employee", "list", "--json").json:
        if "Apprentice" in one["skills"]:
            fairshift("employee", "edit", one["name"], "--born", "2009-12-01")
    fairshift("config", "law", "uk")
    shifts = 0
    for first in (_FIRST + _WEEKS * number for number in range(6)):
        days = "--from", first, "--to", first + _WEEKS - timedelta(1)
        run = fairshift("solve", *days, "--publish", "--json", "--as-of", "2027-01-01")
        shifts += len(run.json["assignments"])
        yield _solved("Care home, uk", f"solve {first}", run)
    yield _audited("Care home, uk", shifts, fairshift("audit", "--json"))


def _ward(fairshift: Fairshift, files: Path, options: argparse.Namespace) -> Iterator[list[object]]:
    write_ward(files, options.people, options.seed)
    fairshift("init", "--timezone", "Europe/Berlin")
    fairshift("import", files)
    fairshift("config", "law", "eu")
    run = fairshift("solve", "--json", "--time-limit", options.time_limit)
    yield _solved("Ward, eu", "solve", run)

    places = publish_copies(files.parent / "fairshift.db", range(13))
    yield _audited("Ward, eu", places, fairshift("audit", "--json"))


def publish_copies(database: Path, periods: range) -> int:
    """Publishes the latest roster again, moved by each number of four weeks. Gives the places in all."""
    with open_database(database) as db, db.write() as store:
        roster = pick(store)
        for number in periods:
            store.add_roster(_moved(roster, _WEEKS * number))
    return len(periods) * len(roster.places)


def _moved(roster: Roster, by: timedelta) -> Roster:
    """The roster as a published one of later days, at the same times by the clock."""
    zone = roster.settings.zone

    def later(shift: Shift) -> Shift:
        start, end = (instant(wall_time(at, zone) + by, zone) for at in (shift.start, shift.end))
        return replace(shift, key=f"{shift.job}@{shift.day + by}", day=shift.day + by, start=start, end=end)

    shifts = {shift: later(shift) for shift in roster.shifts}
    return replace(
        roster,
        period=Period(roster.period.first + by, roster.period.last + by),
        places=tuple(replace(place, shift=shifts[place.shift]) for place in roster.places),
        gaps=(),
        state="published",
        published_at=roster.created_at,
    )


def main(arguments: list[str] | None = None) -> None:
    """Prints one row for each command. `Strain` counts the pack's wishes that are not met."""
    workplaces = {"home": _home, "ward": _ward}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("names", nargs="*", metavar="home|ward")
    parser.add_argument("--tables", type=Path)
    parser.add_argument("--people", type=int, default=300)
    parser.add_argument("--time-limit", type=float, default=50, help="for the ward")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--keep", type=Path, help="a new folder in which to leave the files and databases")
    options = parser.parse_args(arguments)
    if unknown := set(options.names) - workplaces.keys():
        parser.error(f"there is no workplace named {unknown.pop()}")

    def rows(root: Path) -> Iterator[list[object]]:
        for name in options.names or workplaces:
            (files := root / name / "files").mkdir(parents=True)
            fairshift = partial(measure, "scheduler", "--db", root / name / "fairshift.db")
            yield from workplaces[name](fairshift, files, options)

    with tempfile.TemporaryDirectory() as scratch:
        print_table(_HEADERS, rows(options.keep or Path(scratch)))


if __name__ == "__main__":
    warm()  # so that no row pays for the one-time compilation
    main()
