"""Operations on the rows of a matrix. A hash only orders rows: their equality is always checked."""

from functools import cache
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from solver.model import Bools, Ints

Floats = NDArray[np.float64]
Number = TypeVar("Number", np.float64, np.int64)

_UNTHREADED = 250_000  # multiplications up to which BLAS stays on one thread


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
