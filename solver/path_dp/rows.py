"""Finds equal rows of an integer matrix. A hash only orders them: equality is always checked."""

from functools import cache

import numpy as np

from solver.model import Bools, Ints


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
