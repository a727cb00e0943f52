"""Finds equal rows in integer matrices."""

import numpy as np

from solver.model import Ints


def numbered(rows: Ints) -> tuple[Ints, Ints]:
    """One index for each distinct row, and each row's number among the distinct ones."""
    order = np.lexsort(rows.T) if rows.shape[1] else np.arange(len(rows))
    new = np.ones(len(rows), np.bool_)
    new[1:] = (rows[order[1:]] != rows[order[:-1]]).any(axis=1)
    numbers = np.empty(len(rows), np.int64)
    numbers[order] = np.cumsum(new) - 1
    return order[new], numbers


def thinned(rows: Ints) -> Ints:
    """The indices left after dropping repeats of earlier rows, by hashing.

    Only true repeats are dropped. Where hashes collide, some may stay.
    """
    bits = np.uint64(len(rows).bit_length())
    hashes = np.zeros(len(rows), np.uint64)
    for column in rows.view(np.uint64).T:
        hashes = (hashes ^ (hashes >> np.uint64(29)) ^ column) * np.uint64(0x9E3779B97F4A7C15)
    ordered = np.sort(hashes >> bits << bits | np.arange(len(rows), dtype=np.uint64))
    order = (ordered & (np.uint64(1) << bits) - np.uint64(1)).astype(np.int64)
    suspects = np.flatnonzero(ordered[1:] >> bits == ordered[:-1] >> bits)
    keep = np.ones(len(rows), np.bool_)
    keep[order[suspects + 1]] = (rows[order[suspects + 1]] != rows[order[suspects]]).any(axis=1)
    return np.flatnonzero(keep)
