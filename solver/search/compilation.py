"""Compiles the search, or loads it from the cache."""

import atexit
import gc
from collections.abc import Callable

import numpy as np

from solver import columns
from solver.bounds.lagrangian import LagrangianBound
from solver.compiling import COMPILING
from solver.jit import is_cached, watching
from solver.model import Model, Penalties
from solver.run import Run, Stopped
from solver.search.kernels.anneal import anneal
from solver.search.kernels.construct import construct
from solver.search.kernels.journal import adopt
from solver.search.kernels.repair import repair
from solver.search.kernels.resplit import empty_tables, resplit
from solver.search.kernels.settings import SETTINGS
from solver.search.packing import pack

# Numba's many objects would keep the garbage collector busy for a third of a second at exit.
atexit.register(gc.freeze)


def is_compiled() -> bool:
    """Whether `warm` will only load the kernels, which takes a moment, and not compile them."""
    return is_cached()


def prepare(run: Run) -> bool:
    """Makes the kernels ready while the run's clock stands still. False if the user interrupts that."""

    def compiling() -> None:
        if run.interrupt.is_set():
            raise Stopped("interrupted")
        run.listener.announce(COMPILING)

    try:
        with run.clock.paused():
            warm(compiling)
    except Stopped:
        return False
    return True


def warm(compiling: Callable[[], None] = lambda: None) -> None:
    """Makes every kernel ready. `compiling` is called again and again if that will take long."""
    model = Model.of(np.ones((2, 2), np.int64))
    packing = pack(model)
    data, state = packing.data, packing.state(0, 0)
    with watching(compiling):
        adopt(data, state, state.best_lines.copy())
        construct(data, state, 0)
        repair(data, state, False, 0)
        anneal(data, state, np.zeros(1, SETTINGS)[0], 0)
        resplit(data, state, empty_tables(), 0)
        next(LagrangianBound(model, Penalties(), 2).descent())
        columns.warm()
