"""States every numeric rule as "a total reaches its goal", so that algorithms treat them alike."""

import numpy as np

from solver.model import Ints
from solver.paper.shared.instance import Instance
from solver.run import Run


class Axes:
    """The first k axes are each person's satisfaction.

    Then come effort and the number of jobs, negated, for the people whose limits can bind.
    """

    def __init__(self, instance: Instance) -> None:
        everybody = np.arange(instance.people)
        most_jobs = instance.jobs if instance.max_jobs is None else min(instance.max_jobs, instance.jobs)
        self.budgeted = np.flatnonzero(instance.effort.sum(axis=1) > instance.budget)
        limited = np.flatnonzero(instance.allowed.sum(axis=1) > most_jobs)
        counts = instance.allowed[limited].astype(np.int64)
        self.people = instance.people
        self.person = np.concatenate([everybody, self.budgeted, limited])  # [axis]
        self.values = np.concatenate([instance.satisfaction, -instance.effort[self.budgeted], -counts])
        self._budget, self._most_jobs = instance.budget, np.full(len(limited), most_jobs)
        self._unit = np.maximum(np.gcd.reduce(self.values, axis=1), 1)

    def goal(self, needs: Ints, budget: Ints | None = None) -> Ints:
        """Rounded up to totals that can occur."""
        budget = self._budget if budget is None else budget
        goal = np.concatenate([needs, -budget[self.budgeted], -self._most_jobs])
        rounded: Ints = goal + -goal % self._unit
        return rounded

    def gains(self, run: Run) -> Ints:
        """[place, person, axis]: what is added where that person takes that place."""
        run.check(4 * self.values.nbytes * self.people)
        gains: Ints = self.values.T[:, None, :] * (np.arange(self.people)[:, None] == self.person)
        return gains
