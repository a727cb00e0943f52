"""Counts the work on arrays, and operates on their rows. A hash only orders rows: equality is checked."""

from functools import cache
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from solver.model import Bools, Ints
from solver.run import Budget, Run, Stopped

Floats = NDArray[np.float64]
Number = TypeVar("Number", np.float64, np.int64)

_UNTHREADED = 250_000  # multiplications up to which BLAS stays on one thread
_CELLS_PER_UNIT = 400_000
_SECONDS_PER_CELL = 4e-9  # on a slow core
_GRACE = 0.3  # seconds by which a step that cannot be broken off may pass the time limit


class Meter(Budget):
    """Counts work in cells of arrays, and memory too."""

    def __init__(self, run: Run) -> None:
        super().__init__(run)
        self.held = 0  # bytes of the tables that last for the whole run
        self.peak_states = 0

    def spend(self, cells: int, memory: int = 0) -> None:
        """Call before touching `cells` array cells with `memory` further bytes. Raises `Stopped`."""
        self.work += cells / _CELLS_PER_UNIT
        self.check(self.held + memory)
        if cells * _SECONDS_PER_CELL > self.seconds() + _GRACE:
            raise Stopped("the next step would pass the time limit")

    def hold(self, memory: int) -> None:
        """Call before making a lasting table of `memory` bytes. Raises `Stopped`."""
        self.held += memory
        self.spend(memory // 8)


def weighted(rows: Ints | Floats, weights: NDArray[Number]) -> NDArray[Number]:
    """`rows @ weights`, in blocks: on a busy machine, BLAS's threads make it three times as slow."""
    given = rows.astype(weights.dtype, copy=False)
    sums = np.empty((len(rows), weights.shape[1]), weights.dtype)
    step = max(1, _UNTHREADED // weights.size)
    for first in range(0, len(rows), step):
        np.matmul(given[first : first + step], weights, out=sums[first : first + step])
    return sums


@cache
def _multipliers(count: int) -> Ints:
    return np.random.default_rng(0).integers(-(2**63), 2**63, count) | 1


def hashes(rows: Ints) -> Ints:
    """One number for each entry of the last axis but one."""
    return rows @ _multipliers(rows.shape[-1])


def firsts(ordered: Ints) -> Bools:
    """Which rows differ from the one before."""
    first = np.ones(len(ordered), np.bool_)
    first[1:] = (ordered[1:] != ordered[:-1]).any(axis=1)
    return first


def distinct_rows(rows: Ints) -> tuple[Ints, Ints]:
    """The rows without repeats, and where each given row is among them."""
    order = hashes(rows).argsort()
    ordered = rows.take(order, axis=0)
    first = firsts(ordered)
    found = np.empty_like(order)
    found[order] = first.cumsum() - 1
    return ordered[first], found
