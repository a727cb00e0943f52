"""Fills open places quickly, keeping every rule, with NumPy alone."""

import numpy as np

from solver.bounds.room import Room
from solver.model import Bools, Model
from solver.run import Run


def fill(model: Model, start: Bools, run: Run | None = None) -> Bools:
    """Add to a valid assignment: one person to each empty job, then the rest, the worst off first.

    With a `run`, it stops where it is when that ends.
    """
    room = Room(model)
    for job in np.flatnonzero((start & ~room.takes).any(axis=0)).tolist():
        room.take(np.flatnonzero(start[:, job] & ~room.takes[:, job]), job)
    totals = model.satisfaction.sum(axis=1, where=start)
    filled = start.sum(axis=0)
    order = np.lexsort((model.times.start if model.times else model.allowed.sum(axis=0), -model.priority))
    for wanted in (np.ones_like(filled), model.demand):
        for job in order[filled[order] < wanted[order]].tolist():
            if run and not run.remaining():
                return room.takes
            able = np.flatnonzero(room.able(job))
            neediest = np.lexsort((-model.satisfaction[able, job], model.scoring.scores(totals)[able]))
            chosen = able[neediest[: wanted[job] - filled[job]]]
            room.take(chosen, job)
            totals[chosen] += model.satisfaction[chosen, job]
            filled[job] += len(chosen)
    return room.takes
