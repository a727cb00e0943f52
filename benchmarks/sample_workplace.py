"""A made-up workplace that uses every rule, as CSV files.

The jobs' head counts come from a hidden valid roster, so every place can be filled. Budgets leave a
tenth to spare, which makes that hard to do.
"""

import csv
import random
from collections import Counter
from dataclasses import dataclass, field
from datetime import date, timedelta
from pathlib import Path
from typing import NamedTuple

FIRST_DAY = date(2027, 1, 4)
DAYS = 28
REST_HOURS = 11
_PEOPLE_PER_UNIT = 77
_WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")


class Shift(NamedTuple):
    name: str
    start: float  # hours after midnight
    hours: float
    appeal: int
    popularity: int
    skill: str = ""


_EARLY = Shift("Early", 6, 8, 7, 5)
_CLINIC = Shift("Clinic", 9, 6.5, 6, 2)
_NIGHT = Shift("Night", 22, 9, 3, 3, "nurse")
_SHIFTS = (_EARLY, _CLINIC, Shift("Late", 14, 8, 5, 4), _NIGHT)

Row = dict[str, object]


@dataclass
class Person:
    name: str
    units: list[int]  # their own comes first
    nurse: bool
    most_hours: int  # in a week
    most_days: int
    rest: int
    employed: range
    away: list[int]
    never_on: int | None  # a weekday
    works: dict[int, Shift] = field(default_factory=dict)  # the hidden roster, by day

    def weekly_hours(self) -> Counter[int]:
        """In half hours."""
        weeks: Counter[int] = Counter()
        for day, shift in self.works.items():
            first = round(2 * (24 * day + shift.start))
            weeks.update(half // (7 * 48) for half in range(first, first + round(2 * shift.hours)))
        return weeks

    def is_off(self, day: int) -> bool:
        return day not in self.employed or day in self.away or day % 7 == self.never_on


def write_workplace(folder: Path, people: int, seed: int) -> None:
    """Six tables for `fairshift import`. They expect the setting `rest_hours` to be `REST_HOURS`."""
    rng = random.Random(seed)
    units = max(1, round(people / _PEOPLE_PER_UNIT))
    staff = [_person(number, units, rng) for number in range(people)]
    crews = Counter((day, shift, one.units[0]) for one in staff for day, shift in one.works.items())
    names = {_job_name(shift, unit) for _, shift, unit in crews}
    tables: dict[str, list[Row]] = {
        "employees": [_employee(one) for one in staff],
        "jobs": [_job(*job, crew) for job, crew in sorted(crews.items())],
        "ratings": [row for one in staff for row in _ratings(one, rng) if row["job"] in names],
        "leave": [row for one in staff for row in _leave(one)],
        "pins": [_pin(one, rng.choice(list(one.works))) for one in staff[::10] if one.works],
        "conflicts": [
            {"job": _job_name(_CLINIC, unit), "other_job": _job_name(_NIGHT, unit)}
            for unit in range(units)
            if {_job_name(_CLINIC, unit), _job_name(_NIGHT, unit)} <= names
        ],
    }
    for kind, rows in tables.items():
        if rows:
            with (folder / f"{kind}.csv").open("w", newline="", encoding="utf-8") as file:
                writer = csv.DictWriter(file, list(dict.fromkeys(key for row in rows for key in row)))
                writer.writeheader()
                writer.writerows(rows)


def _person(number: int, units: int, rng: random.Random) -> Person:
    own, leave_from = number % units, rng.randrange(DAYS - 4)
    person = Person(
        name=f"Person {number + 1:04}",
        units=[own, *(unit for unit in range(units) if unit != own and rng.random() < 0.25)],
        nurse=rng.random() < 0.5,
        most_hours=rng.choice([40, 40, 40, 32, 24]),
        most_days=rng.choice([4, 5, 5, 6]),
        rest=rng.choice([REST_HOURS] * 9 + [13]),
        employed=rng.choice([range(DAYS)] * 28 + [range(7, DAYS), range(DAYS - 7)]),
        away=list(range(leave_from, leave_from + rng.choice([0, 0, 1, 2, 5]))),
        never_on=rng.choice([None] * 4 + [rng.randrange(7)]),
    )
    barred = _CLINIC if person.nurse and rng.random() < 0.7 else _NIGHT
    for day in range(DAYS):
        shifts = [shift for shift in _SHIFTS if shift != barred and _may_work(person, day, shift)]
        if shifts and rng.random() < 0.69:
            person.works[day] = rng.choices(shifts, [shift.popularity for shift in shifts])[0]
            if max(person.weekly_hours().values()) > 2 * person.most_hours:
                del person.works[day]
    return person


def _may_work(person: Person, day: int, shift: Shift) -> bool:
    before = person.works.get(day - 1)
    return not (
        person.is_off(day)
        or (shift.start + shift.hours > 24 and person.is_off(day + 1))
        or (before and 24 + shift.start - before.start - before.hours < person.rest)
        or all(day - back in person.works for back in range(1, person.most_days + 1))
    )


def _date(day: int) -> date:
    return FIRST_DAY + timedelta(day)


def _clock(hours: float) -> str:
    return f"{int(hours % 24):02}:{round(hours % 1 * 60):02}"


def _job_name(shift: Shift, unit: int) -> str:
    return f"{shift.name} {unit + 1}"


def _employee(person: Person) -> Row:
    weeks = person.weekly_hours()
    return {
        "name": person.name,
        "budget": round(1.1 * weeks.total() / 2),
        "skills": ";".join([f"unit {unit + 1}" for unit in person.units] + ["nurse"] * person.nurse),
        "max_hours_per_week": person.most_hours,
        "min_hours_per_week": min(16, *(weeks[week] // 2 for week in range(DAYS // 7))) or "",
        "max_days_in_a_row": person.most_days,
        "rest_hours": "" if person.rest == REST_HOURS else person.rest,
        "first_day": _date(person.employed[0]) if person.employed[0] else "",
        "last_day": _date(person.employed[-1]) if person.employed.stop < DAYS else "",
    }


def _job(day: int, shift: Shift, unit: int, crew: int) -> Row:
    return {
        "name": _job_name(shift, unit),
        "date": _date(day),
        "start": _clock(shift.start),
        "end": _clock(shift.start + shift.hours),
        "people": crew,
        "priority": 2 if shift.skill else 1,
        "skills": ";".join(filter(None, [f"unit {unit + 1}", shift.skill])),
    }


def _ratings(person: Person, rng: random.Random) -> list[Row]:
    rows: list[Row] = []
    for shift in _SHIFTS:
        liking = rng.gauss(shift.appeal, 2)
        refused = shift not in person.works.values() and rng.random() < 0.2
        for unit in person.units:
            bonus = unit == person.units[0]
            for day, change in (("", 0), ("sat", rng.gauss(-2, 1)), ("sun", rng.gauss(-2, 1))):
                rating = "no" if refused else max(0, min(10, round(liking + bonus + change)))
                job = _job_name(shift, unit)
                rows.append({"employee": person.name, "job": job, "day": day, "satisfaction": rating})
    wishes = rng.sample(list(person.works), min(1, len(person.works)))
    return rows + [_pin(person, day) | {"satisfaction": 10} for day in wishes]


def _pin(person: Person, day: int) -> Row:
    return {"employee": person.name, "job": _job_name(person.works[day], person.units[0]), "day": _date(day)}


def _leave(person: Person) -> list[Row]:
    rows: list[Row] = []
    if person.away:
        rows.append({"employee": person.name, "start": _date(person.away[0]), "end": _date(person.away[-1])})
    if person.never_on is not None:
        weekday = _WEEKDAYS[person.never_on]
        rows.append({"employee": person.name, "start": _date(person.never_on), "repeat": weekday})
    return rows
