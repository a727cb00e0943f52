"""The rules and penalties of a model as constraints, with one Boolean for each person and job."""

from collections.abc import Iterator
from functools import cache, partial

import numpy as np

from solver.bounds.room import Room
from solver.cpsat.program import Program, Sum, negated
from solver.graph import cliques
from solver.model import Bools, Ints, Model, Streaks, Weeks
from solver.run import Run

_BYTES_PER_PAIR = 2_500  # CP-SAT's peak memory, as measured on rosters


class Rules:
    """Raises `Stopped` if the run ends while the constraints are being written."""

    def __init__(self, model: Model, run: Run) -> None:
        self.model, self.program = model, Program()
        self.possible = Room(model).fits() | model.pinned()
        pairs = int(self.possible.sum())
        run.check(memory=pairs * _BYTES_PER_PAIR)
        self.takes = np.full(self.possible.shape, -1)  # [person, job]: the variable, where possible
        self.takes[self.possible] = self.program.booleans(pairs)
        self._cliques = cache(partial(cliques, model))
        self._conflicts = list(_conflict_cliques(model, run))
        for person in range(model.people):
            run.check()
            self._keep_jobs_apart(person)
            self._keep_budget(person)
            self._keep_max_jobs(person)
            if model.weeks:
                self._keep_weekly_hours(person, model.weeks)
            if model.streaks:
                self._keep_days_in_a_row(person, model.streaks)
        self._keep_head_counts()
        self._keep_pins()
        self.positional = (self._empty(), self._open(), self._changes(), self._shortfall())
        if model.holders:
            self.program.at_most(self.positional[2], model.holders.most_changes)

    def weighted(self, person: int, weights: Ints) -> Sum:
        """The sum of the `weights` of the person's jobs."""
        jobs = self.possible[person] & (weights != 0)
        return Sum.of(self.takes[person, jobs], weights[jobs])

    def assignment(self, values: Ints) -> Bools:
        takes = np.zeros(self.possible.shape, np.bool_)
        takes[self.possible] = values[self.takes[self.possible]]
        return takes

    def hint(self, program: Program, takes: Bools) -> None:
        program.hint(self.takes[self.possible].tolist(), takes[self.possible].astype(int).tolist())

    def _crew(self, job: int) -> Sum:
        return Sum.of(self.takes[self.possible[:, job], job])

    def _limit(self, total: Sum, most: int) -> None:
        if sum(total.weights) > most:
            self.program.at_most(total, most)

    def _keep_jobs_apart(self, person: int) -> None:
        times, own = self.model.times, self.takes[person]
        for jobs in [*(self._cliques(int(times.rest[person])) if times else ()), *self._conflicts]:
            literals = [literal for literal in own[jobs].tolist() if literal >= 0]
            if len(literals) > 1:
                self.program.at_most_one(literals)

    def _keep_budget(self, person: int) -> None:
        self._limit(self.weighted(person, self.model.effort[person]), int(self.model.budget[person]))

    def _keep_max_jobs(self, person: int) -> None:
        if self.model.max_jobs is not None:
            self._limit(Sum.of(self.takes[person, self.possible[person]]), self.model.max_jobs)

    def _keep_weekly_hours(self, person: int, weeks: Weeks) -> None:
        for load, most in zip(weeks.load.T, weeks.most[person].tolist(), strict=True):
            self._limit(self.weighted(person, load), most)

    def _keep_days_in_a_row(self, person: int, streaks: Streaks) -> None:
        most, worked = int(streaks.most[person]), streaks.worked[person]
        if most >= len(worked):
            return
        works = {}
        for day in np.unique(streaks.day[self.possible[person]]).tolist():
            if not worked[day]:
                works[day] = self._works(person, np.flatnonzero(self.possible[person] & (streaks.day == day)))
        for first in range(len(worked) - most):
            new = [day for day in range(first, first + most + 1) if not worked[day]]
            if new and all(day in works for day in new):
                self.program.at_most(Sum.of([works[day] for day in new]), len(new) - 1)

    def _works(self, person: int, jobs: Ints) -> int:
        """A Boolean that is true if the person takes any of the jobs."""
        works, times = self.program.integer(0, 1), self.model.times
        assert times
        while len(jobs):
            clashing = times.start[jobs] < times.end[jobs].min() + times.rest[person]
            self.program.at_most_one([*self.takes[person, jobs[clashing]].tolist(), negated(works)])
            jobs = jobs[~clashing]
        return works

    def _keep_head_counts(self) -> None:
        for job, demand in enumerate(self.model.demand.tolist()):
            self.program.between(demand if self.model.complete else 0, self._crew(job), demand)

    def _keep_pins(self) -> None:
        for person, job in self.model.pins.tolist():
            self.program.at_least(Sum.of([self.takes[person, job]]), 1)

    def _empty(self) -> Sum:
        if self.model.complete:
            return Sum()
        empty = self.program.booleans(self.model.jobs)
        for job, literal in enumerate(empty.tolist()):
            self.program.at_least(self._crew(job).plus(literal, 1), 1)
        return Sum.of(empty, self.model.priority)

    def _open(self) -> Sum:
        if self.model.complete:
            return Sum()
        priority = np.broadcast_to(self.model.priority, self.possible.shape)[self.possible]
        return Sum.of(self.takes[self.possible], -priority, int(self.model.priority @ self.model.demand))

    def _changes(self) -> Sum:
        if not self.model.holders:
            return Sum()
        held = self.model.holders.held
        return Sum.of(self.takes[held & self.possible], -1, int(held.sum()))

    def _shortfall(self) -> Sum:
        weeks, missing = self.model.weeks, []
        if weeks:
            for person, week in np.argwhere(weeks.least > 0).tolist():
                least = int(weeks.least[person, week])
                missing.append(self.program.integer(0, least))
                self.program.at_least(self.weighted(person, weeks.load[:, week]).plus(missing[-1], 1), least)
        return Sum.of(missing)


def _conflict_cliques(model: Model, run: Run) -> Iterator[list[int]]:
    """Cliques, grown greedily, that together hold every listed conflict."""
    rivals: dict[int, set[int]] = {}
    for one, other in model.conflicts.tolist():
        rivals.setdefault(one, set()).add(other)
        rivals.setdefault(other, set()).add(one)
    uncovered = {job: set(others) for job, others in rivals.items()}
    for job in sorted(rivals, key=lambda job: -len(rivals[job])):
        while uncovered[job]:
            run.check()
            clique, candidates = [job], rivals[job]
            while candidates:
                clique.append(min(candidates & uncovered[job] or candidates))
                candidates = candidates & rivals[clique[-1]]
            for member in clique:
                uncovered[member].difference_update(clique)
            yield clique
