"""A nurse instance as the tables that a manager would import, and a roster's JSON as its places."""

import csv
from collections.abc import Iterator
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

from benchmarks.nurses_instance import REST, Instance, Nurse, Place

_FIRST_DAY = datetime(2030, 1, 7)  # a Monday
_RULE_COLUMNS = ("rule", "who", "jobs", "days", "min", "max", "unit", "strength")


def write_tables(instance: Instance, folder: Path) -> None:
    """Writes employees, jobs, ratings, rules and settings as CSV files, for a database in UTC."""
    nurses, shifts = instance.nurses, instance.shifts
    jobs = [
        (
            _shift(instance, shift),
            _time(day, start),
            _time(day, start + minutes),
            cover.needed,
            0,
            len(nurses),
        )
        for (day, shift), cover in instance.cover.items()
        for _, start, minutes, _ in [shifts[shift]]
    ]
    barred = [
        (_nurse(nurse), _shift(instance, shift), "no")
        for nurse in nurses
        for shift, most in enumerate(nurse.most_of_shift)
        if not most
    ]
    rules = [[rule.get(column) for column in _RULE_COLUMNS] for rule in _rules(instance)]
    tables: dict[str, list[Any]] = {
        "employees": [("name", "rest_hours"), *((_nurse(nurse), REST / 60) for nurse in nurses)],
        "jobs": [("name", "start", "end", "people", "min_people", "max_people"), *jobs],
        "ratings": [("employee", "job", "satisfaction"), *barred],
        "settings": [("key", "value"), ("fairness", "points"), ("law", "none"), ("carry_over", 0)],
        "rules": [_RULE_COLUMNS, *rules],
    }
    for kind, rows in tables.items():
        if len(rows) > 1:
            with (folder / f"{kind}.csv").open("w", newline="", encoding="utf-8") as file:
                csv.writer(file).writerows(rows)


def period(instance: Instance) -> tuple[str, str]:
    """The first day and the last."""
    return _date(0), _date(instance.days - 1)


def places_in(instance: Instance, roster: Any) -> Iterator[Place]:
    """The places of the JSON that `solve` prints."""
    nurses = {_nurse(nurse): number for number, nurse in enumerate(instance.nurses)}
    shifts = {_shift(instance, shift): shift for shift in range(len(instance.shifts))}
    for place in roster["assignments"]:
        day = (datetime.fromisoformat(place["start"][:10]) - _FIRST_DAY).days
        yield nurses[place["employee"]], day, shifts[place["name"]]


def _rules(instance: Instance) -> Iterator[dict[str, object]]:
    for nurse in instance.nurses:
        count, run = ({"rule": kind, "who": _nurse(nurse)} for kind in ("count", "in a row"))
        yield {**count, "unit": "hours", "min": nurse.least_minutes / 60, "max": nurse.most_minutes / 60}
        yield {**count, "unit": "weekends", "max": nurse.most_weekends}
        for shift, most in enumerate(nurse.most_of_shift):
            if 0 < most < instance.days:
                yield {**count, "jobs": _shift(instance, shift), "max": most}
        yield {**run, "unit": "days", "min": nurse.least_in_a_row, "max": nurse.most_in_a_row}
        yield {**run, "unit": "days off", "min": nurse.least_off_in_a_row}
        if nurse.days_off:
            yield {"rule": "off", "who": _nurse(nurse), "days": ";".join(map(_date, sorted(nurse.days_off)))}
    for (person, day, shift), wanted, weight in instance.requests:
        yield {
            "rule": "on" if wanted else "off",
            "who": _nurse(instance.nurses[person]),
            "jobs": _shift(instance, shift),
            "days": _date(day),
            "strength": weight,
        }


def _nurse(nurse: Nurse) -> str:
    return f"Nurse {nurse.name}"


def _shift(instance: Instance, shift: int) -> str:
    return f"Shift {instance.shifts[shift].name}"


def _date(day: int) -> str:
    return _time(day, 0)[:10]


def _time(day: int, minutes: int) -> str:
    return (_FIRST_DAY + timedelta(days=day, minutes=minutes)).isoformat(" ", "minutes")
