"""Asks CP-SAT to finish a proof that the bounds cannot, where the model is small enough for it."""

import threading
from dataclasses import replace

import numpy as np

from solver.model import Step
from solver.run import Listener, Outcome, Run
from solver.search.incumbent import Incumbent

# The most allowed pairs for which CP-SAT has a fair chance to prove each kind of thing.
_PAIRS_FOR_THE_LIST = 150
_PAIRS_FOR_SCORES = 2_500
_PAIRS_FOR_A_WEAK_BOUND = 10_000
_PAIRS_FOR_PENALTIES = 30_000
_LEAST_WORK = 300  # units
_LOADING = 0.7  # seconds that importing it may take


class _Deadline(threading.Event):
    """Is set when a run is out of time. A run with a work limit hears of that in no other way."""

    def __init__(self, run: Run) -> None:
        super().__init__()
        self._run = run

    def is_set(self) -> bool:
        return self._run.interrupt.is_set() if self._run.work_limit is not None else not self._run.remaining()


def _wants_list(incumbent: Incumbent, run: Run) -> bool:
    return run.leximin and bool(np.count_nonzero(incumbent.model.allowed) <= _PAIRS_FOR_THE_LIST)


def is_worthwhile(incumbent: Incumbent, run: Run) -> bool:
    """Whether the model is small enough for what is left to prove, and there is time to load CP-SAT."""
    if incumbent.optimal and not _wants_list(incumbent, run):
        return False
    pairs, limit = np.count_nonzero(incumbent.model.allowed), _PAIRS_FOR_SCORES
    if incumbent.model.holders or not incumbent.settled(Step.CHANGES):
        limit = _PAIRS_FOR_PENALTIES
    elif 0 <= 4 * incumbent.value < 3 * incumbent.bound:
        limit = _PAIRS_FOR_A_WEAK_BOUND
    return bool(pairs <= limit and (run.work_limit is not None or run.remaining() > _LOADING))


def allowance(searched: int) -> int:
    """The units of work that it gets, after the workers have had so many."""
    return max(_LEAST_WORK, searched // 2)


def consult(incumbent: Incumbent, run: Run, units: int) -> Outcome:
    """Limited by work, not time, so that the answer is the same every time unless the run ends."""
    from solver import cpsat

    asked = replace(
        run,
        leximin=_wants_list(incumbent, run),
        work_limit=units,
        start=incumbent.takes() if incumbent.valid else None,
        listener=Listener(),
        interrupt=_Deadline(run),
    )
    return cpsat.solve(incumbent.model, asked)
