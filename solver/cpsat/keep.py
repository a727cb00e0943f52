"""Keeps as much of an earlier assignment as the rules now allow."""

from dataclasses import replace

import numpy as np

from solver.bounds.penalties import least_changes
from solver.greedy import fill
from solver.model import Bools, Model
from solver.run import Run


def most_kept(model: Model, wanted: Bools, run: Run) -> Bools:
    """A valid assignment of the pins and as many `wanted` pairs as can be found, and nothing else.

    The model is not `complete` and has no holders. OR-Tools is loaded only where a greedy choice is
    not plainly best.
    """
    allowed = (wanted & model.allowed) | model.pinned()
    weeks = model.weeks and replace(model.weeks, least=np.zeros_like(model.weeks.least))
    narrow = replace(model, allowed=allowed, weeks=weeks)
    takes = fill(narrow, narrow.pinned())
    dropped = int((allowed & ~takes).sum())
    if not dropped or dropped == least_changes(narrow, allowed):
        return takes
    from solver.cpsat.heaviest import heaviest

    return heaviest(narrow, allowed.astype(np.int64), takes, run)[0]
