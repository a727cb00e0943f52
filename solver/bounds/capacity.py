"""What each person can still take, given what they have.

Rows that differ only in whom they name and in their limits are merged into one `Sum` or `Streak`, so that
NumPy can treat everybody at once.
"""

from bisect import bisect
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from solver.graph import spans
from solver.model import UNLIMITED, Bools, Cell, Ints, Known, Model, Runs, Step, Totals
from solver.rows import Form, rows_of

# Sums that fit in no series are still kept by `Capacity`, but the knapsack tables ignore them.
_MOST_SERIES = 6
_LONGEST_SERIES = 120


@dataclass(frozen=True, eq=False)
class Sum:
    """The `Totals` that add up the same groups and amounts, with each person's own limits."""

    row: Totals  # the first of them
    form: Form
    least: Ints  # [person]
    most: Ints  # [person], or UNLIMITED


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
        self.sums = self.totals + _merged(model, _windows(model))
        self.streaks = _streaks_of(model)
        self.series = _series_of(model, self.totals)
        self._jobs = model.jobs

    @cached_property
    def groups_of(self) -> list[list[tuple[int, int]]]:
        """[job]: each sum that it is in, as a place in `sums`, with its group there."""
        found: list[list[tuple[int, int]]] = [[] for _ in range(self._jobs)]
        for number, total in enumerate(self.sums):
            for job, group in zip(total.form.jobs.tolist(), total.form.group.tolist(), strict=True):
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
    return _merged(model, (row for row in model.totals if row.step is step))


def _windows(model: Model) -> Iterator[Totals]:
    """For the forbidden `Runs` with a job in several cells: one cell of every `most + 1` stays free."""
    form = rows_of(model).form
    for row in (row for row in model.runs if row.step is Step.FORBIDDEN):
        repeats = form(row).mask.bit_count() < len(form(row).jobs)
        for first in range(len(row.cells) - row.most if repeats else 0):
            window = row.cells[first : first + row.most + 1]
            groups = tuple(cell for cell in window if not isinstance(cell, Known))
            if groups and len(groups) + window.count(Known.WORKED) == len(window):
                yield Totals(
                    people=row.people, groups=groups, amounts=(1,) * len(groups), most=len(groups) - 1
                )


def _merged(model: Model, rows: Iterable[Totals]) -> list[Sum]:
    form, everybody = rows_of(model).form, model.people
    merged: dict[Hashable, list[Sum]] = {}
    for row in rows:
        key = form(row), row.unit, row.weight
        same, people = merged.setdefault(key, []), list(row.people)
        unused = (
            one for one in same if not one.least[people].any() and (one.most[people] == UNLIMITED).all()
        )
        total = same[0] if same and row.step is Step.FORBIDDEN else next(unused, None)
        if total is None:
            limits = np.zeros(everybody, np.int64), np.full(everybody, UNLIMITED)
            same.append(total := Sum(row, form(row), *limits))
        total.least[people], total.most[people] = row.least, np.minimum(total.most[people], row.most)
    return [total for same in merged.values() for total in same]


def _series_of(model: Model, sums: list[Sum]) -> list[Series]:
    """Puts each plain sum, largest first, into the first series that has a gap for it."""
    start, end = spans(model)
    found: list[list[tuple[int, int, int]]] = []  # each sum's first end, last start and number
    for number in sorted(range(len(sums)), key=lambda number: -len(sums[number].form.jobs)):
        jobs = sums[number].form.jobs
        if not (sums[number].form.plain and len(jobs)):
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
    return [Series(own, np.column_stack([sums[one].form.load(model.jobs) for one in own])) for own in numbers]


def _streaks_of(model: Model) -> list[Streak]:
    """Longest first."""
    form = rows_of(model).form
    by_cells: dict[Form, list[Runs]] = {}
    for row in (row for row in model.runs if row.step is Step.FORBIDDEN and row.most < len(row.cells)):
        by_cells.setdefault(form(row), []).append(row)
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


class Capacity:
    """Starts from the pins, and applies each person's own rules. Head counts and crews are left out."""

    def __init__(self, model: Model) -> None:
        self.model, self.limits = model, limits_of(model)
        self.takes = np.zeros(model.allowed.shape, np.bool_)
        self.budget = model.budget.copy()
        most_jobs = model.jobs if model.max_jobs is None else min(model.jobs, model.max_jobs)
        self.count = np.full(model.people, most_jobs)
        sums, streaks = self.limits.sums, self.limits.streaks
        # [sum, person]: how much more its total may grow
        self.left = np.array([total.most for total in sums], np.int64).reshape(len(sums), model.people)
        self.worked = [streak.worked.copy() for streak in streaks]  # [streak][person, cell]
        self._unworked = {  # [sum that is not plain][person, group]
            number: np.ones((model.people, len(total.form.amounts)), np.bool_)
            for number, total in enumerate(sums)
            if not total.form.plain
        }
        self._free = model.allowed.copy()
        self._rivals: dict[int, list[int]] = {}
        for one, other in model.conflicts.tolist():
            self._rivals.setdefault(one, []).append(other)
            self._rivals.setdefault(other, []).append(one)
        if model.times:
            self._by_start = np.argsort(model.times.start)
            self._starts = model.times.start[self._by_start]
            self._reach = np.maximum.accumulate(model.times.end[self._by_start])
        for job in np.unique(model.pins[:, 1]).tolist():
            self.take(model.pins[model.pins[:, 1] == job, 0], job)

    def fits(self) -> Bools:
        """[person, job]: whether the person could add that one job."""
        model = self.model
        fits = self._free & (model.effort <= self.budget[:, None]) & (self.count > 0)[:, None]
        for number, total in enumerate(self.limits.sums):
            load, left = total.form.load(model.jobs), self.left[number]
            near = np.flatnonzero(left < load.max(initial=0))
            jobs, column = np.unique(total.form.jobs, return_inverse=True)
            added = load[jobs]
            if not total.form.plain:
                added = np.zeros((len(near), len(jobs)), np.int64)
                unworked = (self._unworked[number][near] * total.form.amounts)[:, total.form.group]
                np.add.at(added.T, column, unworked.T)
            fits[near[:, None], jobs] &= added <= left[near, None]
        for streak, worked in zip(self.limits.streaks, self.worked, strict=True):
            free = open_days(worked, streak.most) | ~streak.decided
            fits &= free[:, streak.cell] | (streak.cell < 0)
        return fits

    def able(self, job: int) -> Bools:
        """[person]: who could add the job."""
        able = self._free[:, job] & (self.model.effort[:, job] <= self.budget) & (self.count > 0)
        for number, added in self._added(slice(None), job).items():
            able &= added <= self.left[number]
        for streak, worked in zip(self.limits.streaks, self.worked, strict=True):
            if (cell := int(streak.cell[job])) >= 0:
                able &= _may_work(streak, worked, cell)
        return able

    def take(self, people: Ints, job: int) -> None:
        """Give the job to distinct people whom it fits."""
        if not len(people):
            return
        model = self.model
        self.takes[people, job] = True
        self._free[people[:, None], [job, *self._rivals.get(job, ())]] = False
        self.budget[people] -= model.effort[people, job]
        self.count[people] -= 1
        if model.times:
            start, end, rest = model.times.start, model.times.end, model.times.rest[people, None]
            first = np.searchsorted(self._reach, start[job] - rest.max(), side="right")
            near = self._by_start[first : np.searchsorted(self._starts, end[job] + rest.max())]
            gap = np.maximum(start[near] - end[job], start[job] - end[near])
            self._free[people[:, None], near] &= gap >= rest
        for number, added in self._added(people, job).items():
            self.left[number, people] -= added
        for number, group in self.limits.groups_of[job]:
            if number in self._unworked:
                self._unworked[number][people, group] = False
        for streak, worked in zip(self.limits.streaks, self.worked, strict=True):
            if (cell := int(streak.cell[job])) >= 0:
                worked[people, cell] |= streak.decided[people, cell]

    def _added(self, people: Ints | slice, job: int) -> dict[int, Ints | int]:
        """[sum]: what the job would add to it for each of the people."""
        added: dict[int, Ints | int] = {}
        for number, group in self.limits.groups_of[job]:
            amount = self.limits.sums[number].form.amounts[group]
            if number in self._unworked:
                amount = amount * self._unworked[number][people, group]
            added[number] = added.get(number, 0) + amount
        return added


def _may_work(streak: Streak, worked: Bools, cell: int) -> Bools:
    """[person]: whether working one cell keeps within their limit."""
    reach = int(streak.most.max(where=streak.most < worked.shape[1], initial=0))
    sides = worked[:, max(0, cell - reach) : cell][:, ::-1], worked[:, cell + 1 : cell + 1 + reach]
    around = sum(np.logical_and.accumulate(side, axis=1).sum(axis=1) for side in sides)
    return worked[:, cell] | ~streak.decided[:, cell] | (around < streak.most)


def runs_before(worked: Bools) -> Ints:
    """For each day (the last axis), how many days in a row are worked just before it."""
    days = np.arange(1, worked.shape[-1])
    runs = np.zeros(worked.shape, np.int64)
    runs[..., 1:] = days - np.maximum.accumulate(np.where(worked[..., :-1], 0, days), axis=-1)
    return runs


def open_days(worked: Bools, most: Ints) -> Bools:
    """[person, day]: whether one more job on that day keeps within their days in a row."""
    around = runs_before(worked) + runs_before(worked[:, ::-1])[:, ::-1]
    return worked | (around < most[:, None])
