"""What staff look at first, on four weeks of a plain made-up ward with no setting changed.

python -m benchmarks.liveable [--people 16 40 100] [--ratings no yes] [--time-limit 10] [--seed 1]
"""

import argparse
import random
import tempfile
from collections import Counter
from datetime import date, timedelta
from functools import partial
from itertools import pairwise, product
from pathlib import Path
from typing import Any

from benchmarks.measure import measure, print_table

_MONDAY, _DAYS = date(2027, 2, 1), 28
_SHIFTS = {"Early": ("06:00", "14:00", 4), "Late": ("14:00", "22:00", 3), "Night": ("22:00", "06:00", 2)}
_HEADERS = (
    "People", "Ratings", "Shifts", "Nights", "Weekends", "Lone days", "Lone days off", "Half weekends",
    "Changes of job", "Unmet wishes", "Open", "s",
)  # fmt: skip


def write_plain_ward(folder: Path, people: int, rated: bool, seed: int) -> None:
    """Head counts are those of `_SHIFTS` for every 16 people. With ratings, contracts share out the work."""
    draw, last = random.Random(seed), _MONDAY + timedelta(_DAYS - 1)
    heads = {name: round(needed * people / 16) for name, (_, _, needed) in _SHIFTS.items()}
    contract = round(sum(heads.values()) * 8 * 7 / people, 1) if rated else ""
    names = [f"Nurse {number + 1}" for number in range(people)]
    tables = {
        "employees": ["name,contract_hours,rest_hours,max_hours_per_week,max_days_in_a_row"]
        + [f"{name},{contract},11,48,5" for name in names],
        "jobs": ["name,date,start,end,people,repeat,until"]
        + [
            f"{job},{_MONDAY},{start},{end},{heads[job]},daily,{last}"
            for job, (start, end, _) in _SHIFTS.items()
        ],
    }
    if rated:
        tables["ratings"] = ["employee,job,satisfaction"] + [
            f"{name},{job},{draw.randint(1, 6) if job == 'Night' else draw.randint(4, 10)}"
            for name, job in product(names, _SHIFTS)
        ]
    for kind, lines in tables.items():
        (folder / f"{kind}.csv").write_text("\n".join(lines) + "\n", encoding="utf-8")


def staff_counts(roster: Any) -> list[object]:
    """The ranges and faults of `_HEADERS`, from the places of a roster that starts on a Monday."""
    first = date.fromisoformat(roster["from"])
    days = (date.fromisoformat(roster["to"]) - first).days + 1
    lines = {person["name"]: [""] * days for person in roster["employees"]}
    for place in roster["assignments"]:
        lines[place["employee"]][(date.fromisoformat(place["start"][:10]) - first).days] = place["name"]
    faults, each = Counter[str](), []
    for line in lines.values():
        marks = "".join("w" if job else "-" for job in line)
        weekends = [marks[day : day + 2] for day in range(5, days, 7)]
        faults.update(marks[day : day + 3] for day in range(days))
        faults["half"] += weekends.count("w-") + weekends.count("-w")
        faults["changes"] += sum(bool(one and other and one != other) for one, other in pairwise(line))
        each.append((marks.count("w"), line.count("Night"), len(weekends) - weekends.count("--")))
    ranges = [f"{min(counts)} to {max(counts)}" for counts in zip(*each, strict=True)]
    return [*ranges, faults["-w-"], faults["w-w"], faults["half"], faults["changes"]]


def _row(people: int, ratings: str, options: argparse.Namespace) -> list[object]:
    with tempfile.TemporaryDirectory() as scratch:
        files = Path(scratch, "files")
        files.mkdir()
        write_plain_ward(files, people, ratings == "yes", options.seed)
        fairshift = partial(measure, "scheduler", "--db", Path(scratch, "fairshift.db"))
        fairshift("init", "--timezone", "Europe/Berlin")
        fairshift("import", files)
        solved = fairshift("solve", "--json", "--time-limit", options.time_limit)
    roster = solved.json
    unfilled = sum(job["places"] for job in roster["open"])
    return [people, ratings, *staff_counts(roster), len(roster["unmet"]), unfilled, f"{solved.seconds:.1f}"]


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--people", type=int, nargs="+", default=[16, 40, 100])
    parser.add_argument("--ratings", nargs="+", choices=["no", "yes"], default=["no", "yes"])
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args(arguments)
    rows = product(options.ratings, options.people)
    print_table(_HEADERS, (_row(people, ratings, options) for ratings, people in rows))


if __name__ == "__main__":
    from solver.search import warm

    warm()  # so that no row pays for the one-time compilation
    main()
