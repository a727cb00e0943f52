"""What each person can still take, given what they have."""

import numpy as np

from solver.bounds.limits import Streak, limits_of
from solver.model import Bools, Ints, Model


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
            number: np.ones((model.people, len(total.amounts)), np.bool_)
            for number, total in enumerate(sums)
            if not total.plain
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
            load, left = total.load(model.jobs), self.left[number]
            near = np.flatnonzero(left < load.max(initial=0))
            jobs, column = np.unique(total.jobs, return_inverse=True)
            added = load[jobs]
            if not total.plain:
                added = np.zeros((len(near), len(jobs)), np.int64)
                unworked = (self._unworked[number][near] * total.amounts)[:, total.group]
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
            amount = self.limits.sums[number].amounts[group]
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
