"""What each person can still take, given what they have."""

import numpy as np

from solver.model import Bools, Ints, Model

Jobs = Ints | slice
ALL = slice(None)


class Capacity:
    """Starts from the pins, and applies each person's own rules. Head counts are left to the caller."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.takes = np.zeros(model.allowed.shape, np.bool_)
        self.budget = model.budget.copy()
        most_jobs = model.jobs if model.max_jobs is None else min(model.jobs, model.max_jobs)
        self.count = np.full(model.people, most_jobs)
        self.hours = model.weeks.most.copy() if model.weeks else np.empty((model.people, 0), np.int64)
        self.worked = model.streaks.worked.copy() if model.streaks else np.empty((model.people, 0), np.bool_)
        self._free = model.allowed.copy()
        self._rivals: dict[int, list[int]] = {}
        for one, other in model.conflicts.tolist():
            self._rivals.setdefault(one, []).append(other)
            self._rivals.setdefault(other, []).append(one)
        if model.times:
            self._by_start = np.argsort(model.times.start)
            self._starts = model.times.start[self._by_start]
            self._reach = np.maximum.accumulate(model.times.end[self._by_start])
        if model.streaks:
            self._open_days = open_days(self.worked, model.streaks.most)
        for job in np.unique(model.pins[:, 1]).tolist():
            self.take(model.pins[model.pins[:, 1] == job, 0], job)

    def fits(self, jobs: Jobs = ALL) -> Bools:
        """[person, job]: whether the person could add that one job."""
        model = self.model
        fits = self._free[:, jobs] & (model.effort[:, jobs] <= self.budget[:, None])
        fits &= (self.count > 0)[:, None]
        if model.weeks:
            load = model.weeks.load[jobs]
            for week in np.flatnonzero(load.any(axis=0)):
                fits &= load[:, week] <= self.hours[:, week, None]
        if model.streaks:
            fits &= self._open_days[:, model.streaks.day[jobs]]
        return fits

    def able(self, job: int) -> Bools:
        """Who could add the job."""
        return self.fits(slice(job, job + 1))[:, 0]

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
        if model.weeks:
            self.hours[people] -= model.weeks.load[job]
        if model.streaks:
            self.worked[people, model.streaks.day[job]] = True
            self._open_days[people] = open_days(self.worked[people], model.streaks.most[people])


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
