"""Compiles the search, or loads it from the cache. A second process compiles the bounds meanwhile."""

import atexit
import gc
import os
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import numpy as np

from solver.bounds.lagrangian import LagrangianBound
from solver.bounds.lagrangian_kernel import choose
from solver.columns import Columns
from solver.columns.kernels.graph import build
from solver.columns.kernels.master import sweep
from solver.jit import cached_files, make_ready, watching
from solver.model import Model, Penalties, Times
from solver.run import Run, Stopped, cores
from solver.search.kernels.anneal import anneal
from solver.search.kernels.journal import adopt
from solver.search.kernels.layout import SETTINGS
from solver.search.kernels.repair import construct, repair
from solver.search.kernels.resplit import empty_tables, resplit
from solver.search.packing import pack

_COMPILING = "Compiling the search. This happens once, and takes about 20 seconds."
_OF_MOVES, _OF_BOUNDS = (adopt, construct, repair, anneal, resplit), (choose, build, sweep)
_POLL_SECONDS = 0.05

# Numba's many objects would keep the garbage collector busy for a third of a second at exit.
atexit.register(gc.freeze)


def prepare(run: Run) -> bool:
    """Makes the kernels ready while the run's clock stands still. False if the user interrupts that."""

    def compiling() -> None:
        if run.interrupt.is_set():
            raise Stopped("interrupted")
        run.listener.announce(_COMPILING)

    try:
        with run.clock.paused():
            warm(compiling)
    except Stopped:
        return False
    return True


def warm(compiling: Callable[[], None] = lambda: None) -> None:
    """Makes every kernel ready. `compiling` is called again and again if that will take long."""
    with watching(compiling), _without_collection():
        with _helper(compiling):
            make_ready(_call_moves, _OF_MOVES)
        make_ready(_call_bounds, _OF_BOUNDS)


def _call_moves() -> None:
    packing = pack(Model.of(np.ones((2, 2), np.int64)))
    data, state = packing.data, packing.state(0, 0)
    adopt(data, state, state.best_lines.copy())
    construct(data, state, 0)
    repair(data, state, False, 0)
    anneal(data, state, np.zeros(1, SETTINGS)[0], 0)
    resplit(data, state, empty_tables(), 0)


def _call_bounds() -> None:
    one = np.ones(1, np.int64)
    next(LagrangianBound(Model.of(np.ones((2, 2), np.int64)), Penalties(), 2).descent())
    Columns(Model.of(one[None], times=Times(0 * one, one, one), complete=False)).advance(1)


@contextmanager
def _without_collection() -> Iterator[None]:
    """Compiling makes millions of objects that last, and looking through them takes a fifth of its time."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


@contextmanager
def _helper(compiling: Callable[[], None]) -> Iterator[None]:
    """Has another process fill the cache with the kernels of the bounds. If it fails, we do that."""
    helper = None
    if cores() > 1 and [] in map(cached_files, _OF_BOUNDS) and [] in map(cached_files, _OF_MOVES):
        path = os.pathsep.join([str(Path(__file__).parents[2]), *filter(None, sys.path)])
        command = [sys.executable, "-P", "-c", f"from {__name__} import _help; _help()"]
        with suppress(OSError):
            helper = subprocess.Popen(
                command,
                stdin=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                env=os.environ | {"PYTHONPATH": path},
            )
    if helper is None:
        yield
        return
    with helper:
        try:
            yield
            while helper.poll() is None:
                compiling()
                with suppress(subprocess.TimeoutExpired):
                    helper.wait(_POLL_SECONDS)
        finally:
            helper.kill()


def _help() -> None:
    """Ends as soon as its input is closed, which happens however the first process ends."""

    def follow() -> None:
        os.read(0, 1)
        os._exit(1)

    threading.Thread(target=follow, daemon=True).start()
    gc.disable()
    _call_bounds()
    os._exit(0)
