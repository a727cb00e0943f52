"""Four weeks of a made-up ward whose rules use all nine kinds, as the tables that a manager would import."""

import csv
import random
from collections.abc import Iterator
from datetime import date, timedelta
from pathlib import Path

MONDAY = date(2027, 2, 1)
_SHIFTS = (("Early", "06:00", "14:00", 5), ("Late", "14:00", "22:00", 4), ("Night", "22:00", "06:00", 3))
_TEAM = 22  # people for whom the head counts above are meant

Row = dict[str, object]


def write_ward(folder: Path, people: int, seed: int, weeks: int = 4) -> None:
    """Writes a CSV file for each table. Head counts grow with `people`; requests and leave follow `seed`."""
    rng, days = random.Random(seed), [MONDAY + timedelta(offset) for offset in range(7 * weeks)]
    names = [f"Nurse {number}" for number in range(1, people + 1)]
    tables: dict[str, list[Row]] = {
        "employees": [_employee(name, position) for position, name in enumerate(names)],
        "jobs": [
            {"name": name, "date": MONDAY, "start": start, "end": end,
             "people": round(heads * people / _TEAM), "repeat": "daily", "until": days[-1]}
            for name, start, end, heads in _SHIFTS
        ],
        "ratings": [
            {"employee": name, "job": job, "satisfaction": rng.randint(1, 6 if job == "Night" else 10)}
            for name in names
            for job, *_ in _SHIFTS
        ],
        "leave": [
            {"employee": name, "start": monday, "end": monday + timedelta(6)}
            for monday in days[::7]
            for name in rng.sample(names, max(1, people // _TEAM))
        ],
        "rules": [*_house_rules(people), *_requests(names, days, rng)],
    }  # fmt: skip
    for kind, rows in tables.items():
        with (folder / f"{kind}.csv").open("w", newline="", encoding="utf-8") as file:
            writer = csv.DictWriter(file, list(dict.fromkeys(column for row in rows for column in row)))
            writer.writeheader()
            writer.writerows(rows)


def _employee(name: str, position: int) -> Row:
    """Of every 11, four are seniors, one is a trainee and two work part time."""
    turn = position % 11
    skills = "senior" if turn < 4 else "trainee" if turn == 4 else ""
    return {"name": name, "skills": skills, "rest_hours": 11, "contract_hours": 24 if turn > 8 else 34}


def _house_rules(people: int) -> list[Row]:
    teams = max(1, people // _TEAM)
    return [
        {"rule": "count", "unit": "hours", "max": 48, "per": "7 days"},
        {"rule": "count", "unit": "weekends", "max": 3, "per": "4 weeks"},
        {"rule": "in a row", "max": 5},
        {"rule": "in a row", "jobs": "nights", "min": 2, "max": 4},
        {"rule": "in a row", "unit": "days off", "min": 2, "strength": "should"},
        {"rule": "rest", "jobs": "Night", "other": "not Night", "min": 48},
        {"rule": "block", "days": "weekends"},
        {"rule": "off", "who": "trainee", "jobs": "nights"},
        {"rule": "even", "jobs": "nights"},
        {"rule": "even", "unit": "weekends"},
        {"rule": "team", "who": "senior", "jobs": "Night", "min": teams},
        {"rule": "team", "who": "trainee", "max": teams},
        {"rule": "with", "who": "trainee", "other": "senior"},
    ]


def _requests(names: list[str], days: list[date], rng: random.Random) -> Iterator[Row]:
    """For each four weeks, everybody asks for two days off and one early."""
    for name in names:
        for turn, day in enumerate(rng.sample(days, 3 * len(days) // 28)):
            wish: Row = {"rule": "off"} if turn % 3 else {"rule": "on", "jobs": "Early"}
            yield wish | {"who": name, "days": day, "strength": rng.randint(1, 3)}
