"""Reads the shift scheduling instances of Tim Curtois and Rong Qu, and judges a roster by their rules.

The judge shares no code with Fairshift. A roster is a set of (nurse, day, shift), all counted from 0 in
the order of the instance's file.
"""

import json
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

Place = tuple[int, int, int]  # nurse, day, shift

DAY = 24 * 60  # minutes
REST = 14 * 60  # with the shifts' start times, this much rest bars just the successions that a file lists

# The lowest published cost of instances 1 to 24.
BEST_KNOWN = (
    607, 828, 1001, 1716, 1143, 1950, 1056, 1300, 439, 4631, 3443, 4040,
    1348, 1278, 3829, 3225, 5746, 4459, 3149, 4769, 21133, 30241, 17428, 42463,
)  # fmt: skip


class Shift(NamedTuple):
    """A kind of shift, which is worked every day."""

    name: str
    start: int  # minutes after midnight
    minutes: int
    barred_next: frozenset[int]  # the shifts that cannot follow it on the next day


class Nurse(NamedTuple):
    """One nurse's hard rules."""

    name: str
    most_of_shift: tuple[int, ...]
    most_minutes: int
    least_minutes: int
    most_in_a_row: int
    least_in_a_row: int
    least_off_in_a_row: int
    most_weekends: int
    days_off: frozenset[int]


class Request(NamedTuple):
    """A wish to have a place, or not to have it."""

    place: Place
    wanted: bool
    weight: int


class Cover(NamedTuple):
    """How many nurses a shift needs on a day, and what one too few or too many costs."""

    needed: int
    under: int
    over: int


@dataclass(frozen=True)
class Instance:
    """One instance. Day 0 is a Monday."""

    days: int
    shifts: list[Shift]
    nurses: list[Nurse]
    requests: list[Request]
    cover: dict[tuple[int, int], Cover]  # by day and shift

    @property
    def weekends(self) -> list[tuple[int, int]]:
        """Each Saturday with its Sunday."""
        return [(day, day + 1) for day in range(5, self.days, 7)]


class Judgement(NamedTuple):
    """A roster by the instance's own measures."""

    broken: int  # cases of a hard rule not holding
    open: int  # places
    cost: int
    worst_unmet: int  # the highest weight of one nurse's unmet requests


def numbers_in(folder: Path) -> list[int]:
    """The instances that a folder holds."""
    return sorted(int(path.stem.removeprefix("Instance")) for path in folder.glob("Instance*.txt"))


def read(folder: Path, number: int) -> Instance:
    """Reads `InstanceN.txt`, with the shifts' start times from the folder's `starts.json`."""
    table = _sections((folder / f"Instance{number}.txt").read_text())
    clock = json.loads((folder / "starts.json").read_text())[str(number)]
    shift_at = {row[0]: index for index, row in enumerate(table["SHIFTS"])}
    nurse_at = {row[0]: index for index, row in enumerate(table["STAFF"])}
    shifts = [
        Shift(name, _minutes(clock[name]), int(length), frozenset(shift_at[s] for s in after.split("|") if s))
        for name, length, after in table["SHIFTS"]
    ]
    days_off = {row[0]: frozenset(map(int, row[1:])) for row in table["DAYS_OFF"]}
    nurses = []
    for name, quotas, *cells in table["STAFF"]:
        quota = dict(entry.split("=") for entry in quotas.split("|"))
        most, (a, b, c, d, e, f) = tuple(int(quota[shift.name]) for shift in shifts), map(int, cells)
        nurses.append(Nurse(name, most, a, b, c, d, e, f, days_off.get(name, frozenset())))
    requests = [
        Request((nurse_at[nurse], int(day), shift_at[shift]), side == "ON", int(weight))
        for side in ("ON", "OFF")
        for nurse, day, shift, weight in table[f"SHIFT_{side}_REQUESTS"]
    ]
    cover = {(int(day), shift_at[shift]): Cover(*map(int, rest)) for day, shift, *rest in table["COVER"]}
    return Instance(int(table["HORIZON"][0][0]), shifts, nurses, requests, cover)


def _sections(text: str) -> dict[str, list[list[str]]]:
    sections = {}
    for section in text.split("SECTION_")[1:]:
        title, *lines = section.splitlines()
        sections[title.strip()] = [line.strip().split(",") for line in lines if line.strip()[:1] not in "#"]
    return sections


def _minutes(clock: str) -> int:
    hours, minutes = clock.split(":")
    return 60 * int(hours) + int(minutes)


def judge(instance: Instance, places: Iterable[Place]) -> Judgement:
    """Counts a roster's broken rules and open places, and works out its cost."""
    roster = set(places)
    lines: list[list[list[int]]] = [[[] for _ in range(instance.days)] for _ in instance.nurses]
    for nurse, day, shift in roster:
        lines[nurse][day].append(shift)
    broken = sum(sum(_faults(instance, *pair)) for pair in zip(instance.nurses, lines, strict=True))
    unmet = [0] * len(instance.nurses)
    for place, wanted, weight in instance.requests:
        unmet[place[0]] += weight if (place in roster) != wanted else 0
    staffed, unfilled, cost = Counter(place[1:] for place in roster), 0, sum(unmet)
    for job, (needed, under, over) in instance.cover.items():
        lacking = needed - staffed[job]
        unfilled += max(0, lacking)
        cost += under * lacking if lacking > 0 else -over * lacking
    return Judgement(broken, unfilled, cost, max(unmet))


def _faults(instance: Instance, nurse: Nurse, line: list[list[int]]) -> Iterator[bool]:
    """For each thing that could be wrong with a nurse's shifts of each day, whether it is."""
    worked = [shift for today in line for shift in today]
    minutes = sum(instance.shifts[shift].minutes for shift in worked)
    yield not nurse.least_minutes <= minutes <= nurse.most_minutes
    yield from (worked.count(shift) > most for shift, most in enumerate(nurse.most_of_shift))
    yield sum(any(line[day] for day in weekend) for weekend in instance.weekends) > nurse.most_weekends
    run_began = 0
    for day, (today, tomorrow) in enumerate(zip(line, [*line[1:], []], strict=True)):
        yield len(today) > (day not in nurse.days_off)
        yield any(instance.shifts[shift].barred_next.intersection(tomorrow) for shift in today)
        is_last = day == instance.days - 1
        if is_last or bool(today) != bool(tomorrow):
            length, least = day + 1 - run_began, nurse.least_in_a_row if today else nurse.least_off_in_a_row
            yield bool(today) and length > nurse.most_in_a_row
            yield length < least and run_began > 0 and not is_last
            run_began = day + 1
