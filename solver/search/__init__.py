"""The engine for real sizes: a compiled local search on all cores, with proven bounds.

`kernels` holds the compiled moves, a `worker` strings them into rounds, the `prover` bounds what they
can reach, and the `coordinator` keeps all of them in step.
"""

from solver.features import EVERYTHING
from solver.model import Model
from solver.run import Outcome, Run
from solver.search.compilation import prepare, warm
from solver.search.coordinator import Coordinator, unsearched

__all__ = ["HONOURS", "solve", "warm"]

HONOURS = EVERYTHING


def solve(model: Model, run: Run) -> Outcome:
    """The best assignment found in the run's time, which does not count a first compilation."""
    return Coordinator(model, run).search() if prepare(run) else unsearched(model, run)
