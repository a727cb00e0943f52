"""Compiles the search, or loads it from the cache. Further cores compile parts in their own processes."""

import atexit
import gc
import os
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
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
from solver.search.kernels.layout import SETTINGS, Data, State
from solver.search.kernels.repair import construct, repair
from solver.search.packing import pack

_COMPILING = "Compiling the search. This happens once, and takes about 20 seconds."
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
    missing = [number for number, (_, kernels) in enumerate(_PARTS) if [] in map(cached_files, kernels)]
    others = min(cores() - 1, len(missing) - 1)
    with watching(compiling), _without_collection():
        with ExitStack() as helpers:
            for other in range(others):
                helpers.enter_context(_helper(missing[1 + other :: others], compiling))
            for number in missing[:1]:
                make_ready(*_PARTS[number])
        for part in _PARTS:
            make_ready(*part)


def _example() -> tuple[Data, State]:
    packing = pack(Model.of(np.ones((2, 2), np.int64)))
    return packing.data, packing.state(0, 0)


def _call_annealing() -> None:
    data, state = _example()
    adopt(data, state, state.best_lines.copy())
    construct(data, state, 0)
    anneal(data, state, np.zeros(1, SETTINGS)[0], 0)


def _call_repairs() -> None:
    data, state = _example()
    repair(data, state, False, 0)


def _call_bounds() -> None:
    one = np.ones(1, np.int64)
    next(LagrangianBound(Model.of(np.ones((2, 2), np.int64)), Penalties(), 2).descent())
    Columns(Model.of(one[None], times=Times(0 * one, one, one), complete=False)).advance(1)


# The first takes about as long to compile as the others together.
_PARTS: tuple[tuple[Callable[[], None], tuple[object, ...]], ...] = (
    (_call_annealing, (adopt, construct, anneal)),
    (_call_repairs, (repair,)),
    (_call_bounds, (choose, build, sweep)),
)


@contextmanager
def _without_collection() -> Iterator[None]:
    """Compiling makes many lasting objects, which the garbage collector would go through again and again."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


@contextmanager
def _helper(numbers: list[int], compiling: Callable[[], None]) -> Iterator[None]:
    """Has another process fill the cache with some parts, and waits for it. If it fails, we do that."""
    path = os.pathsep.join([str(Path(__file__).parents[2]), *filter(None, sys.path)])
    command = [sys.executable, "-P", "-c", f"from {__name__} import _help; _help({numbers})"]
    helper, environment = None, os.environ | {"PYTHONPATH": path}
    with suppress(OSError):
        helper = subprocess.Popen(command, stdin=subprocess.PIPE, stderr=subprocess.DEVNULL, env=environment)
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


def _help(numbers: list[int]) -> None:
    """Ends as soon as its input is closed, which happens however the first process ends."""

    # On Windows a library that loads while standard input is being read may hang, so a copy is read.
    pipe = os.dup(0)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)

    def follow() -> None:
        os.read(pipe, 1)
        os._exit(1)

    threading.Thread(target=follow, daemon=True).start()
    gc.disable()
    for number in numbers:
        _PARTS[number][0]()
    os._exit(0)
