"""Plans a week of a made-up help desk by the hour, through the real commands and with a plain CP-SAT model.

python -m benchmarks.help_desk [--people 60] [--seeds 1 2 3] [--time-limit 10] [--no-peer] [--keep FOLDER]

The desk is open from 06:00 to 23:00, and its need changes on the half hour. Shifts last 2 to 8 hours. One in
five has a contract. The others are students, who offer some hours of some days and have a weekly limit.
The plain model has a variable for each person and shift, and minimises the hours short and then those beyond
the need. It knows the offers, the weekly limits and 11 hours of rest, but nothing of contracts or fairness.
"""

import argparse
import json
import os
import random
import tempfile
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import partial
from math import exp
from pathlib import Path

from benchmarks.measure import Measured, measure, print_table

_HEADERS = (
    "Seed", "Planned by", "Hours needed", "Short", "Beyond", "Beyond %", "Shifts", "Students' hours",
    "Wall s", "Peak MB",
)  # fmt: skip
# Times are half hours since this Monday's midnight.
_MONDAY = datetime(2027, 2, 1)
_DAY, _OPENS, _CLOSES, _SHORTEST, _LONGEST, _REST = 48, 12, 46, 4, 16, 22
Turn = tuple[int, int, int]  # a person, and when their shift starts and ends


@dataclass(frozen=True)
class Desk:
    """One week. The first people are those with a contract."""

    need: dict[int, int]
    contracts: list[int]  # hours a week
    most_hours: list[int]
    offers: list[list[tuple[int, int]]]  # for each person, at most one window a day


def desk_of(people: int, seed: int) -> Desk:
    """The need has a peak in the morning and one in the afternoon, and is lower at the weekend."""
    chance, need, staff = random.Random(seed), dict[int, int](), people // 5
    for day in range(7):
        peaks = chance.uniform(19, 23), chance.uniform(29, 35)
        for half in range(_OPENS, _CLOSES):
            busy = max(exp(-(((half - peak) / 6) ** 2)) for peak in peaks) * (1 if day < 5 else 0.5)
            need[day * _DAY + half] = max(1, round(people * (0.04 + 0.16 * busy) + chance.uniform(-0.5, 0.5)))
    offers = []
    for person in range(people):
        windows = []
        for day in sorted(chance.sample(range(7), 5 if person < staff else chance.randint(3, 6))):
            length = _CLOSES - _OPENS if person < staff or chance.random() < 0.2 else chance.randint(8, 22)
            start = min(max(_OPENS, chance.randint(_OPENS - 6, _CLOSES - length + 6)), _CLOSES - length)
            windows.append((day * _DAY + start, day * _DAY + start + length))
        offers.append(windows)
    contracts = [chance.choice((20, 30, 35)) for _ in range(staff)]
    return Desk(need, contracts, [40] * staff + [chance.choice((12, 16, 20)) for _ in offers[staff:]], offers)


def _moment(half: int) -> str:
    return f"{_MONDAY + timedelta(minutes=30 * half):%Y-%m-%d %H:%M}"


def _half(moment: str) -> int:
    return (datetime.fromisoformat(moment).replace(tzinfo=None) - _MONDAY) // timedelta(minutes=30)


def write_desk(folder: Path, desk: Desk) -> None:
    """The tables that a manager would import."""
    contracts = dict(enumerate(desk.contracts))
    away = [
        f"Agent {person},{_moment(day * _DAY)[:10]},,no"
        for person, windows in enumerate(desk.offers)
        for day in set(range(7)) - {start // _DAY for start, _ in windows}
    ]
    tables = {
        "settings": ["key,value", "step,30"],
        "employees": ["name,contract_hours,max_hours_per_week"]
        + [
            f"Agent {person},{contracts.get(person, '')},{most}"
            for person, most in enumerate(desk.most_hours)
        ],
        "jobs": ["name,start,end,people,length"]
        + [f"Desk,{_moment(half)},{_moment(half + 1)},{people},2-8h" for half, people in desk.need.items()],
        "availability": ["employee,start,end,available", *away]
        + [
            f"Agent {person},{_moment(start)},{_moment(end)},yes"
            for person, windows in enumerate(desk.offers)
            for start, end in windows
        ],
    }
    for name, lines in tables.items():
        (folder / f"{name}.csv").write_text("\n".join(lines) + "\n", encoding="utf-8")


def plain_cpsat(desk: Desk, seconds: float) -> list[Turn]:
    """The textbook model, on every core. With presolve and probing it finds its first roster much later."""
    from ortools.sat.python import cp_model

    model = cp_model.CpModel()
    works: dict[Turn, cp_model.IntVar] = {}
    there: dict[int, list[cp_model.IntVar]] = {half: [] for half in desk.need}
    for person, windows in enumerate(desk.offers):
        own: dict[tuple[int, int], cp_model.IntVar] = {}
        for first, last in windows:
            spans = [
                (a, b) for a in range(first, last) for b in range(a + _SHORTEST, min(last, a + _LONGEST) + 1)
            ]
            today = {span: model.new_bool_var("") for span in spans}
            model.add_at_most_one(today.values())
            for wakes in range(first, last):
                if late := [chosen for (_, end), chosen in own.items() if end + _REST > wakes]:
                    model.add_at_most_one(
                        [*late, *(one for (start, _), one in today.items() if start <= wakes)]
                    )
            own |= today
        model.add(
            sum((end - start) * one for (start, end), one in own.items()) <= 2 * desk.most_hours[person]
        )
        for (start, end), chosen in own.items():
            works[person, start, end] = chosen
            for half in range(start, end):
                there[half].append(chosen)
    costs = []
    for half, people in desk.need.items():
        short, beyond = model.new_int_var(0, people, ""), model.new_int_var(0, len(desk.offers), "")
        model.add(sum(there[half]) + short - beyond == people)
        costs.append(1000 * short + beyond)
    model.minimize(sum(costs))
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, os.cpu_count() or 1
    solver.parameters.cp_model_presolve = False
    solver.parameters.cp_model_probing_level = solver.parameters.symmetry_level = 0
    found = solver.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    return [turn for turn, chosen in works.items() if found and solver.value(chosen)]


def _figures(desk: Desk, turns: list[Turn], run: Measured) -> list[object]:
    """Counted here from the shifts alone, the same way for both. Dashes mean that no roster was found."""
    if not turns:
        return [f"{sum(desk.need.values()) / 2:g}", *[None] * 5, f"{run.seconds:.1f}", run.megabytes]
    there = Counter(half for _, start, end in turns for half in range(start, end))
    worked = Counter(person for person, start, end in turns for _ in range(start, end))
    needed, need = sum(desk.need.values()), Counter(desk.need)
    short, beyond = (need - there).total(), (there - need).total()
    students = [worked[person] / 2 for person in range(len(desk.contracts), len(desk.offers))]
    hours = [f"{halves / 2:g}" for halves in (needed, short, beyond)]
    spread = f"{min(students):g} to {max(students):g}"
    return [*hours, f"{100 * beyond / needed:.1f}", len(turns), spread, f"{run.seconds:.1f}", run.megabytes]


def _rows(root: Path, options: argparse.Namespace) -> Iterator[list[object]]:
    for seed in options.seeds:
        desk, files = desk_of(options.people, seed), root / str(seed) / "files"
        files.mkdir(parents=True)
        write_desk(files, desk)
        fairshift = partial(measure, "scheduler", "--db", files.parent / "fairshift.db")
        fairshift("init", "--timezone", "Europe/Berlin")
        fairshift("import", files)
        run = fairshift("solve", "--json", "--time-limit", options.time_limit)
        places = run.json["assignments"]
        turns = [(int(one["employee"].split()[1]), _half(one["start"]), _half(one["end"])) for one in places]
        yield [seed, "Fairshift", *_figures(desk, turns, run)]
        if not options.no_peer:
            same = "--people", options.people, "--seeds", seed, "--time-limit", options.time_limit
            run = measure("benchmarks.help_desk", "--peer-alone", *same)
            yield [seed, "Plain CP-SAT", *_figures(desk, run.json, run)]


def main(arguments: list[str] | None = None) -> None:
    """Prints two rows for each seed."""
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--people", type=int, default=60)
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2, 3])
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--no-peer", action="store_true", help="leave out the plain CP-SAT model")
    parser.add_argument("--peer-alone", action="store_true", help=argparse.SUPPRESS)
    parser.add_argument("--keep", type=Path, help="a new folder in which to leave the files and databases")
    options = parser.parse_args(arguments)
    if options.peer_alone:  # in a process of its own, to be measured
        print(json.dumps(plain_cpsat(desk_of(options.people, options.seeds[0]), options.time_limit)))
        return
    from solver.search import warm

    warm()  # so that no row pays for the one-time compilation
    with tempfile.TemporaryDirectory() as scratch:
        print_table(_HEADERS, _rows(options.keep or Path(scratch), options))


if __name__ == "__main__":
    main()
