"""Fills open places quickly, one at a time, wherever that makes an assignment better."""

from collections import Counter
from itertools import islice

import numpy as np

from solver.bounds.capacity import Capacity
from solver.growth import Growth
from solver.model import SQUARED_BY_ACCOUNT, STEPS, Bools, Model, Penalties, Step
from solver.run import Run
from solver.verify import breaches

_COMPARED = 6  # people beyond those needed, among whom a job goes to those who cost the least
_NO_CHANGE = Penalties()


def fill(model: Model, start: Bools, run: Run | None = None) -> Bools:
    """Add to a valid assignment until no open place can be filled without making it worse.

    Places below a job's minimum come first, and the worst off are asked first. No place is taken away and
    none is given beyond a job's demand, but from the menu to a crew that is too small. With a `run`, it
    stops where it is when that ends.
    """
    filling = Filling(model, start)
    order = np.lexsort((model.times.start if model.times else model.allowed.sum(axis=0), -model.priority))
    needed = model.demand * ~model.optional
    while True:
        before = int(filling.filled.sum())
        for wanted in (model.minimum, needed, model.maximum * model.menu, model.demand):
            for job in order[filling.filled[order] < wanted[order]].tolist():
                if run and not run.remaining():
                    return filling.takes
                filling.staff(job, int(wanted[job]))
        if not filling.can_enable or filling.filled.sum() == before:
            return filling.takes


class Filling:
    """A valid assignment to which places are added, and what one more would do to its penalties."""

    def __init__(self, model: Model, start: Bools) -> None:
        self._model, self._capacity = model, Capacity(model)
        for job in np.flatnonzero((start & ~self.takes).any(axis=0)).tolist():
            self._capacity.take(np.flatnonzero(start[:, job] & ~self.takes[:, job]), job)
        self.filled = start.sum(axis=0)
        self._totals = model.satisfaction.sum(axis=1, where=start)
        self._growth = Growth(model, self.takes)
        self._minimum, self._maximum, self._optional = model.minimum, model.maximum, model.optional
        self._menu = model.menu
        self._accounts: Counter[tuple[Step, int]] = Counter()
        for step in SQUARED_BY_ACCOUNT:
            for row, account, size in breaches(model, start, step):
                self._accounts[step, account] += row.weight * size
        # Whether a place that was refused may be worth filling once another is.
        musts = any(Step.MISSING <= row.step <= Step.OPEN for row in model.rows)
        self.can_enable = bool(musts or model.crews or self._optional.any())

    @property
    def takes(self) -> Bools:
        """The assignment so far."""
        return self._capacity.takes

    def effect(self, person: int, job: int) -> Penalties | None:
        """What giving the job to the person would add to each penalty; None if it would not be valid.

        The assignment would be better if this compares below `Penalties()`.
        """
        if self.filled[job] >= self._maximum[job] or not self._capacity.able(job)[person]:
            return None
        return self._effect(person, job)

    def staff(self, job: int, wanted: int) -> None:
        """Give the job to those for whom that is a gain, until it has `wanted` people."""
        if self._menu[job] and not self._growth.is_wanted(job):
            return
        model, able = self._model, np.flatnonzero(self._capacity.able(job))
        if not len(able):
            return
        scores, lacking = model.scoring.scores(self._totals)[able], wanted - int(self.filled[job])
        # Satisfaction goes to the lowest scores, and a burden to the highest.
        need = np.where(model.satisfaction[able, job] < 0, -scores, scores)
        queue = able[
            np.lexsort((-model.satisfaction[able, job], need, ~model.scoring.counted[able]))
        ].tolist()
        if not self._growth.has_rows(job):
            self._give(queue[:lacking], job)
            return
        while lacking and queue and (not self._menu[job] or self._growth.is_wanted(job)):
            effects = ((person, self._effect(person, job)) for person in queue)
            gains = ((person, effect) for person, effect in effects if effect and effect < _NO_CHANGE)
            chosen = [
                person for person, _ in sorted(islice(gains, lacking + _COMPARED), key=lambda one: one[1])
            ]
            chosen = chosen[
                : 1 if self._growth.has_crews(job) else lacking
            ]  # in a crew, each changes the next
            if not chosen:
                return
            for person in chosen:
                for step, account, growth in self._growth.changes(person, job):
                    self._accounts[step, account] += growth
                queue.remove(person)
            self._give(chosen, job)
            lacking -= len(chosen)

    def _give(self, people: list[int], job: int) -> None:
        self._capacity.take(np.array(people, np.int64), job)
        self._totals[people] += self._model.satisfaction[people, job]
        self.filled[job] += len(people)
        for person in people:
            self._growth.add(person, job)

    def _effect(self, person: int, job: int) -> Penalties | None:
        model, filled = self._model, int(self.filled[job])
        cost = dict.fromkeys(STEPS, 0)
        accounts: Counter[tuple[Step, int]] = Counter()
        for step, account, growth in self._growth.changes(person, job):
            if step is Step.FORBIDDEN:
                return None
            if step in SQUARED_BY_ACCOUNT:
                accounts[step, account] += growth
            elif step in cost:
                cost[step] += growth
        for (step, account), growth in accounts.items():
            cost[step] += growth * (2 * (self._accounts[step, account] + model.claim(step, account)) + growth)
        priority, is_open = int(model.priority[job]), filled < int(model.demand[job])
        cost[Step.MISSING] -= priority * (filled < int(self._minimum[job]))
        cost[Step.OPTIONAL if self._optional[job] else Step.OPEN] -= priority * is_open
        cost[Step.EXTRA] += not (is_open or self._menu[job])
        cost[Step.CHANGES] -= bool(model.holders and model.holders.held[person, job])
        return Penalties._make(cost.values())
