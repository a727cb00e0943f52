"""A model's `Totals` and `Runs` as arrays over people, so that NumPy can treat everybody at once.

Rows that differ only in whom they name and in their limits are merged into one `Sum` or `Streak`.
"""

from bisect import bisect
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from solver.graph import spans
from solver.model import UNLIMITED, Bools, Cell, Group, Ints, Known, Model, Runs, Step, Totals

# Sums that fit in no series are still kept by `Capacity`, but the knapsack tables ignore them.
_MOST_SERIES = 6
_LONGEST_SERIES = 120


class Numbering:
    """Numbers equal tuples alike. Rows often share one long tuple, which is then hashed only once."""

    def __init__(self) -> None:
        self._by_value: dict[Hashable, int] = {}
        self._by_identity: dict[int, tuple[int, Hashable]] = {}  # holds the tuple, so its id is not reused

    def __call__(self, value: Hashable) -> int:
        if id(value) not in self._by_identity:
            self._by_identity[id(value)] = self._by_value.setdefault(value, len(self._by_value)), value
        return self._by_identity[id(value)][0]


def flatten(groups: Iterable[Group]) -> tuple[Ints, Ints]:
    """One entry for each job of each group: the job, and the number of the group."""
    groups = list(groups)
    sizes = np.fromiter(map(len, groups), np.int64, len(groups))
    return np.fromiter(chain.from_iterable(groups), np.int64), np.repeat(np.arange(len(groups)), sizes)


@dataclass(frozen=True, eq=False)
class Sum:
    """The `Totals` that add up the same groups and amounts, with each person's own limits."""

    row: Totals  # the first of them
    jobs: Ints  # [entry]
    group: Ints  # [entry]
    amounts: Ints  # [group]
    least: Ints  # [person]
    most: Ints  # [person], or UNLIMITED

    @property
    def plain(self) -> bool:
        """Whether every group is one job, so that the total is a weighted sum of jobs."""
        return len(self.jobs) == len(self.amounts)

    def load(self, jobs: int) -> Ints:
        """[job]: what each of the model's `jobs` adds when it is taken alone."""
        load = np.zeros(jobs, np.int64)
        np.add.at(load, self.jobs, self.amounts[self.group])
        return load


@dataclass(frozen=True, eq=False)
class Streak:
    """The forbidden `Runs` along the same cells. People may differ in which cells are known."""

    cell: Ints  # [job]: one cell that it is in, or -1
    worked: Bools  # [person, cell]: known to be worked
    decided: Bools  # [person, cell]: the person's jobs decide it
    most: Ints  # [person], or UNLIMITED


@dataclass(frozen=True, eq=False)
class Series:
    """Plain sums that follow each other in time, as weekly hours do. Nobody can take two jobs that
    are both in the same two of them."""

    sums: list[int]  # places in `Limits.sums`
    load: Ints  # [job, one of `sums`]


class Limits:
    """The forbidden rows of a model. Get it from `limits_of`."""

    def __init__(self, model: Model) -> None:
        self.totals = sums_of(model, Step.FORBIDDEN)
        # A streak knows a job by one cell only, so rows with a job in several cells are also sums.
        self.sums = self.totals + _merged(_windows(model), model.people)
        self.streaks = _streaks_of(model)
        self.series = _series_of(model, self.totals)
        self._jobs = model.jobs

    @cached_property
    def groups_of(self) -> list[list[tuple[int, int]]]:
        """[job]: each sum that it is in, as a place in `sums`, with its group there."""
        found: list[list[tuple[int, int]]] = [[] for _ in range(self._jobs)]
        for number, total in enumerate(self.sums):
            for job, group in zip(total.jobs.tolist(), total.group.tolist(), strict=True):
                found[job].append((number, group))
        return found


_LIMITS: WeakKeyDictionary[Model, Limits] = WeakKeyDictionary()


def limits_of(model: Model) -> Limits:
    """The model's forbidden rows. They are worked out once for each model."""
    if model not in _LIMITS:
        _LIMITS[model] = Limits(model)
    return _LIMITS[model]


def sums_of(model: Model, step: Step) -> list[Sum]:
    """The `Totals` of one step. Somebody with two rows of the same sum that can be breached is in two."""
    return _merged((row for row in model.totals if row.step is step), model.people)


def _windows(model: Model) -> Iterator[Totals]:
    """For the forbidden `Runs` with a job in several cells: one cell of every `most + 1` stays free."""
    number, repeats = Numbering(), {}
    for row in (row for row in model.runs if row.step is Step.FORBIDDEN):
        if (key := number(row.cells)) not in repeats:
            jobs = [job for cell in row.cells if not isinstance(cell, Known) for job in cell]
            repeats[key] = len(set(jobs)) < len(jobs)
        for first in range(len(row.cells) - row.most if repeats[key] else 0):
            window = row.cells[first : first + row.most + 1]
            groups = tuple(cell for cell in window if not isinstance(cell, Known))
            if groups and len(groups) + window.count(Known.WORKED) == len(window):
                yield Totals(
                    people=row.people, groups=groups, amounts=(1,) * len(groups), most=len(groups) - 1
                )


def _merged(rows: Iterable[Totals], everybody: int) -> list[Sum]:
    number = Numbering()
    merged: dict[Hashable, list[Sum]] = {}
    for row in rows:
        key = number(row.groups), number(row.amounts), row.unit, row.weight
        same, people = merged.setdefault(key, []), list(row.people)
        unused = (
            one for one in same if not one.least[people].any() and (one.most[people] == UNLIMITED).all()
        )
        total = same[0] if same and row.step is Step.FORBIDDEN else next(unused, None)
        if total is None:
            limits = np.zeros(everybody, np.int64), np.full(everybody, UNLIMITED)
            same.append(total := Sum(row, *flatten(row.groups), np.array(row.amounts, np.int64), *limits))
        total.least[people], total.most[people] = row.least, np.minimum(total.most[people], row.most)
    return [total for same in merged.values() for total in same]


def _series_of(model: Model, sums: list[Sum]) -> list[Series]:
    """Puts each plain sum, largest first, into the first series that has a gap for it."""
    start, end = spans(model)
    found: list[list[tuple[int, int, int]]] = []  # each sum's first end, last start and number
    for number in sorted(range(len(sums)), key=lambda number: -len(sums[number].jobs)):
        jobs = sums[number].jobs
        if not (sums[number].plain and len(jobs)):
            continue
        new = int(end[jobs].min()), int(start[jobs].max()), number
        for series in [*found, []][:_MOST_SERIES]:
            at = bisect(series, new)
            before, after = series[:at][-1:], series[at:][:1]
            apart = all(old[1] < new[0] for old in before) and all(new[1] < old[0] for old in after)
            if apart and len(series) < _LONGEST_SERIES:
                found += [series] * (not series)
                series.insert(at, new)
                break
    numbers = [[number for *_, number in series] for series in found]
    return [Series(own, np.column_stack([sums[one].load(model.jobs) for one in own])) for own in numbers]


def _streaks_of(model: Model) -> list[Streak]:
    """Longest first."""
    number = Numbering()
    by_cells: dict[int, list[Runs]] = {}
    for row in (row for row in model.runs if row.step is Step.FORBIDDEN and row.most < len(row.cells)):
        by_cells.setdefault(number(row.cells), []).append(row)
    merged: list[tuple[list[Any], Streak]] = []  # the groups of its cells so far, and the streak
    for rows in by_cells.values():
        cells, people = rows[0].cells, [person for row in rows for person in row.people]
        groups, streak = next((one for one in merged if _can_join(*one, cells, people)), ([], None))
        if streak is None:
            groups, worked = [None] * len(cells), np.zeros((model.people, len(cells)), np.bool_)
            streak = Streak(np.full(model.jobs, -1), worked, worked.copy(), np.full(model.people, UNLIMITED))
            merged.append((groups, streak))
        for at, cell in enumerate(cells):
            if groups[at] is None and not isinstance(cell, Known):
                groups[at], streak.cell[list(cell)] = cell, at
        streak.worked[people] = [cell is Known.WORKED for cell in cells]
        streak.decided[people] = [not isinstance(cell, Known) for cell in cells]
        for row in rows:
            streak.most[list(row.people)] = np.minimum(streak.most[list(row.people)], row.most)
    return sorted((streak for _, streak in merged), key=lambda streak: -np.count_nonzero(streak.cell >= 0))


def _can_join(groups: list[Any], streak: Streak, cells: tuple[Cell, ...], people: list[int]) -> bool:
    if len(groups) != len(cells) or (streak.most[people] < UNLIMITED).any():
        return False
    return all(
        isinstance(cell, Known) or (cell == group if group else (streak.cell[list(cell)] < 0).all())
        for group, cell in zip(groups, cells, strict=True)
    )
