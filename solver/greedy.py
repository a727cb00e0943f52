"""Fills open places quickly, one at a time, wherever that makes an assignment better."""

from itertools import islice

import numpy as np

from solver.bounds.capacity import Capacity
from solver.model import STEPS, Bools, Model, Step
from solver.rows import Change, Tally, rows_of, unit_of
from solver.run import Run

_COMPARED = 6  # people beyond those needed, among whom a job goes to those who cost the least
_LEAST_GAIN = unit_of(STEPS[-1])


def fill(model: Model, start: Bools, run: Run | None = None) -> Bools:
    """Add to a valid assignment until no open place can be filled without making it worse.

    Places below a job's minimum come first, and the worst off are asked first. No place is taken away and
    none is given beyond a job's demand, but from the menu to a crew that is too small. With a `run`, it
    stops where it is when that ends.
    """
    filling = _Filling(model, start)
    order = np.lexsort((model.times.start if model.times else model.allowed.sum(axis=0), -model.priority))
    rounds = model.minimum, model.demand * ~model.optional, model.maximum * model.menu, model.demand
    # Whether a place that was refused may be worth filling once another is.
    can_enable = model.crews or model.optional.any() or any(0 <= row.step <= Step.OPEN for row in model.rows)
    while True:
        before = sum(filling.tally.filled)
        for wanted in rounds:
            for job in order[(filling.tally.filled < wanted)[order]].tolist():
                if run and not run.remaining():
                    return filling.takes
                filling.staff(job, int(wanted[job]))
        if not can_enable or sum(filling.tally.filled) == before:
            return filling.takes


class _Filling:
    """A valid assignment to which places are added."""

    def __init__(self, model: Model, start: Bools) -> None:
        self._model, self._capacity, self._rows = model, Capacity(model), rows_of(model)
        self.takes, self.tally = self._capacity.takes, Tally(model, start)
        for job in np.flatnonzero((start & ~self.takes).any(axis=0)).tolist():
            self._capacity.take(np.flatnonzero(start[:, job] & ~self.takes[:, job]), job)
        self._totals, self._menu = model.satisfaction.sum(axis=1, where=start), model.menu

    def staff(self, job: int, wanted: int) -> None:
        """Give the job to those for whom that is a gain, until it has `wanted` people."""
        if not self._is_wanted(job):
            return
        queue, is_shared = self._queue(job), job in self._rows.shared_at
        while (lacking := wanted - self.tally.filled[job]) and queue and self._is_wanted(job):
            chosen = queue[:lacking]
            if is_shared or job in self._rows.weighed:
                costs = ((self._after(person, job).cost, person) for person in queue)
                gains = (one for one in costs if one[0] // _LEAST_GAIN < self.tally.cost // _LEAST_GAIN)
                best = sorted(islice(gains, lacking + _COMPARED), key=lambda one: one[0])
                chosen = [
                    person for _, person in best[: 1 if is_shared else lacking]
                ]  # each changes the next
            if not chosen:
                return
            for person in chosen:
                self.tally.make(self._after(person, job))
                queue.remove(person)
            self._capacity.take(np.array(chosen), job)
            self._totals[chosen] += self._model.satisfaction[chosen, job]

    def _is_wanted(self, job: int) -> bool:
        return not self._menu[job] or self.tally.is_wanted(job)

    def _queue(self, job: int) -> list[int]:
        """Who could take the job. Satisfaction goes to the lowest scores, and a burden to the highest."""
        model, able = self._model, np.flatnonzero(self._capacity.able(job))
        scores, liking = model.scoring.scores(self._totals)[able], model.satisfaction[able, job]
        order = np.lexsort((-liking, np.where(liking < 0, -scores, scores), ~model.scoring.counted[able]))
        return [*able[order].tolist()]

    def _after(self, person: int, job: int) -> Change:
        return self.tally.after({person: self.tally.lines[person] | 1 << job})
