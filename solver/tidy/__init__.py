"""Makes a roster tidier without changing what it is worth on any earlier step.

There are two methods, both annealing on swaps of blocks. `compiled` uses the search's kernels. `plain` is
slower but needs no Numba, so that a small team never waits for a compiler.
"""

from dataclasses import replace

import numpy as np

from solver.model import STEPS, Bools, Model, Step
from solver.rows import Tally, unit_of
from solver.run import Run

__all__ = ["tidy"]

_SMALL_TEAM = 12  # people
_FEW_CHOICES = 2_500  # people times the places that may change hands


def tidy(model: Model, takes: Bools, run: Run, searched: bool = False) -> Bools:
    """A valid assignment with the same sorted scores as `takes`, no higher penalty and no worse tidiness.

    Whoever has a place that they held before a re-plan keeps it. `searched` says that the search has just
    run, so that its kernels cost nothing to use.
    """
    if run.interrupt.is_set() or not (searched or Tally(model, takes).cost % unit_of(STEPS[-1])):
        return takes
    if model.holders:
        model = replace(model, pins=np.argwhere(model.pinned() | (model.holders.held & takes)))
    free = takes & ~model.pinned()
    if not free.any():
        return takes
    run.listener.improving(Step.UNTIDY)
    is_large = model.people > _SMALL_TEAM and model.people * free.sum() > _FEW_CHOICES
    if searched or is_large or not run.parameters.plain_tidying:
        from solver.tidy import compiled

        return compiled.tidy(model, takes, run)
    from solver.tidy import plain

    return plain.tidy(model, takes, run)
