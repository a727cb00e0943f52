"""Uses the wait while the search compiles for the first time: CP-SAT solves meanwhile, on another core."""

import math
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace

import numpy as np

from solver import cpsat
from solver.model import Model
from solver.run import Clock, Outcome, Run, Stopped

COMPILING = "Compiling the search. This happens once, and takes about a minute."

_MOST_PAIRS = 100_000  # of a person and a job; with more, CP-SAT would not get past loading them


def while_compiling(model: Model, run: Run) -> Outcome | None:
    """Compiles the search, and returns what CP-SAT has by then. The run's clock stands still.

    If CP-SAT proves all that is asked, compiling is broken off. None means that nothing was done: the
    search is compiled already, the model is too large, or a work limit asks for a run that repeats.
    """
    from solver import search

    if search.is_compiled() or run.work_limit is not None or np.count_nonzero(model.allowed) > _MOST_PAIRS:
        return None
    compiled = threading.Event()
    beside = replace(run, time_limit=math.inf, patience=math.inf, interrupt=compiled, clock=Clock())
    run.listener.announce(COMPILING)
    with run.clock.paused(), ThreadPoolExecutor(1) as pool:
        solving = pool.submit(cpsat.solve, model, beside)

        def compiling() -> None:
            if run.interrupt.is_set() or (solving.done() and solving.result().completes(run)):
                raise Stopped("the search is not needed")

        try:
            with suppress(Stopped):
                search.warm(compiling)
        finally:
            compiled.set()
        return solving.result()
