"""Finds equal rows in integer matrices."""

import numpy as np

from solver.model import Ints
from solver.path_dp.rows import firsts, hashes


def numbered(rows: Ints) -> tuple[Ints, Ints]:
    """One index for each distinct row, and each row's number among the distinct ones."""
    order = np.lexsort(rows.T) if rows.shape[1] else np.arange(len(rows))
    new = firsts(rows[order])
    numbers = np.empty(len(rows), np.int64)
    numbers[order] = np.cumsum(new) - 1
    return order[new], numbers


def thinned(rows: Ints) -> Ints:
    """The indices left after dropping repeats of earlier rows, by hashing.

    Only true repeats are dropped. Where hashes collide, some may stay.
    """
    bits = len(rows).bit_length()
    ordered = np.sort(hashes(rows) >> bits << bits | np.arange(len(rows)))  # quicker than a stable argsort
    order = ordered & (1 << bits) - 1
    suspects = np.flatnonzero(ordered[1:] >> bits == ordered[:-1] >> bits)
    keep = np.ones(len(rows), np.bool_)
    earlier, later = order[suspects], order[suspects + 1]
    keep[later] = (rows.take(later, axis=0) != rows.take(earlier, axis=0)).any(axis=1)
    return np.flatnonzero(keep)
