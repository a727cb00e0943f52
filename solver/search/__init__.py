"""The engine for real sizes: a compiled local search on all cores, with proven bounds.

`kernels` holds the compiled moves, a `worker` strings them into rounds, the `prover` bounds what they
can reach, and the `coordinator` keeps all of them in step. docs/search.md describes the method.
"""

from solver.model import Model
from solver.run import Outcome, Run, Stopped
from solver.search.compilation import is_compiled, warm
from solver.search.coordinator import Coordinator, unsearched

__all__ = ["is_compiled", "require", "solve", "warm"]

_COMPILING = "Compiling the search. This happens once, and takes about half a minute."


def require(model: Model) -> None:
    """It applies to every model."""


def solve(model: Model, run: Run) -> Outcome:
    announced = False

    def compiling() -> None:
        nonlocal announced
        if run.interrupt.is_set():
            raise Stopped("interrupted")
        if not announced:
            announced = True
            run.listener.announce(_COMPILING)

    try:
        with run.clock.paused():
            warm(compiling)
    except Stopped:
        return unsearched(model, run)
    return Coordinator(model, run).search()
