"""Synthetic problem files, each drawn around a hidden valid allocation so that one exists.

python -m benchmarks.generate KIND PEOPLE DAYS SEED > problem.json

ward   three shifts a day with 11 hours of rest, leave, and one part-timer in five
tasks  jobs of 1 to 6 hours at any quarter hour, with skills and a pace for each person
agree  like tasks, but people like the same jobs, so that one's gain is another's loss
graph  like tasks, with five random conflicts a job between jobs that need not overlap
"""

import argparse
import json
import sys
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from solver.model import Bools, Ints

KINDS = ("ward", "tasks", "agree", "graph")
ProblemFile = dict[str, Any]

_DAY = 24 * 60
_QUARTER = 15
_REST = 11 * 60
# Early, late and night. No shift may follow a later one of the day before.
_STARTS = np.array([6, 14, 22]) * 60
_HOURS = np.array([8, 8, 9])
_APPEAL = np.array([7, 5, 3])
_POPULARITY = np.array([6, 3, 1])
_TRADES = 12


def generate(kind: str, people: int, days: int, seed: int) -> ProblemFile:
    """The keyword arguments of `solver.Problem`."""
    rng = np.random.default_rng([KINDS.index(kind), people, days, seed])
    if kind == "ward":
        return _ward(people, days, rng)
    problem, holder = _tasks(people, days, rng, spread=0.4 if kind == "agree" else 2.5)
    if kind == "graph" and len(holder):
        pairs = np.unique(np.sort(rng.integers(len(holder), size=(5 * len(holder), 2))), axis=0)
        problem["conflicts"] = pairs[holder[pairs[:, 0]] != holder[pairs[:, 1]]].tolist()
    return problem


def _ward(people: int, days: int, rng: Generator) -> ProblemFile:
    places = [(*place, person) for person in range(people) for place in _shifts(person, days, rng)]
    day, shift, holder = np.array(sorted(places), np.int64).reshape(-1, 3).T
    on_leave = rng.random((people, days)) < 0.2
    on_leave[holder, day] = False
    by_shift = rng.normal(_APPEAL, 2, (people, 3))
    by_weekday = rng.normal([0, 0, 0, 0, 0, -2, -2], 1.2, (people, 7))
    start, hours = day * _DAY + _STARTS[shift], _HOURS[shift]
    return {
        "intervals": np.column_stack([start, start + hours * 60 + _REST]).tolist(),
        "satisfaction": _ratings(by_shift[:, shift] + by_weekday[:, day % 7], ~on_leave[:, day]),
        "effort": [hours.tolist()] * people,
        "budget": [round(1.1 * worked) for worked in np.bincount(holder, hours, people).tolist()],
    }


def _shifts(person: int, days: int, rng: Generator) -> Iterator[tuple[int, int]]:
    """One person's hidden days and shifts."""
    chance, earliest = 0.5 if person % 5 == 4 else 0.85, 0
    for day in range(days):
        if (day + person) % 7 and rng.random() < chance:
            odds = _POPULARITY[earliest:]
            earliest += int(rng.choice(len(odds), p=odds / odds.sum()))
            yield day, earliest
        else:
            earliest = 0


def _tasks(people: int, days: int, rng: Generator, spread: float) -> tuple[ProblemFile, Ints]:
    """The problem, and who holds each job in the hidden allocation."""
    jobs = [(*span, person) for person in range(people) for day in range(days) for span in _spans(day, rng)]
    start, end, holder = np.array(sorted(jobs), np.int64).reshape(-1, 3).T
    trade = rng.integers(_TRADES, size=len(jobs))
    holds = holder == np.arange(people)[:, None]
    able = (rng.random((people, _TRADES)) < 0.6)[:, trade] | holds
    likes = rng.normal(rng.uniform(2, 8, _TRADES), spread, (people, _TRADES))
    pace = rng.uniform(0.8, 1.3, (people, _TRADES))
    effort = np.rint((end - start) / _QUARTER * pace[:, trade]).astype(np.int64)
    needed = effort.sum(axis=1, where=holds)
    return {
        "intervals": np.column_stack([start, end]).tolist(),
        "satisfaction": _ratings(rng.normal(likes[:, trade], spread / 2.5), able),
        "effort": effort.tolist(),
        "budget": np.maximum(needed, round(needed.mean())).tolist(),
    }, holder


def _spans(day: int, rng: Generator) -> Iterator[tuple[int, int]]:
    """One person's hidden jobs of a day: the first starts between 07:00 and noon, the last before 18:00."""
    quarter = int(rng.integers(7 * 4, 12 * 4))
    while quarter < 18 * 4 and rng.random() < 0.85:
        length, pause = rng.integers([4, 0], [25, 7]).tolist()
        yield day * _DAY + quarter * _QUARTER, day * _DAY + (quarter + length) * _QUARTER
        quarter += length + pause


def _ratings(liking: NDArray[np.float64], able: Bools) -> list[list[int | None]]:
    ratings = np.rint(liking).clip(0, 10).astype(np.int64).astype(object)
    ratings[~able] = None
    return [row.tolist() for row in ratings]


def main() -> None:
    """Writes one problem file to standard output."""
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("kind", choices=KINDS)
    for name in ("people", "days", "seed"):
        parser.add_argument(name, type=int)
    sys.stdout.write(json.dumps(generate(**vars(parser.parse_args())), separators=(",", ":")))


if __name__ == "__main__":
    main()
