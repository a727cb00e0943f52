"""Keeps as much of an earlier assignment as the rules now allow."""

from dataclasses import replace

import numpy as np

from solver.bounds.penalties import least_changes
from solver.greedy import fill
from solver.model import Bools, HeadCounts, Model, Step
from solver.run import Run


def most_kept(model: Model, wanted: Bools, run: Run) -> Bools:
    """A valid assignment of the pins and as many `wanted` pairs as can be found, and nothing else.

    The model is not `complete` and has no holders. OR-Tools is loaded only where a greedy choice is
    not plainly best.
    """
    allowed = (wanted & model.allowed) | model.pinned()
    never = np.zeros(model.jobs, np.bool_)
    narrow = replace(
        model.with_rows_of(Step.FORBIDDEN),
        allowed=allowed,
        demand=model.maximum,
        head_counts=HeadCounts(np.zeros_like(model.demand), model.maximum, never),
    )
    takes = fill(narrow, narrow.pinned())
    dropped = int((allowed & ~takes).sum())
    if not dropped or dropped == least_changes(narrow, allowed):
        return takes
    from solver.cpsat.heaviest import heaviest

    return heaviest(narrow, allowed.astype(np.int64), takes, run)[0]
