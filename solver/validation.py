"""Turns a caller's lists into integer arrays, or raises a ValueError that names the bad entry."""

import reprlib
from collections.abc import Sequence
from typing import Any

import numpy as np

from solver.model import Ints

LARGEST = 10**18  # of any number and any total: below `UNLIMITED`
NULL = -1  # stands for None in the arrays made here

Table = tuple[tuple[Any, ...], ...]


def whole(value: object, place: str) -> int:
    """An integer from 0 to `LARGEST`."""
    if isinstance(value, bool) or not isinstance(value, int | np.integer):
        raise ValueError(f"{place} is {shown(value)}, but must be a whole number.")
    if not 0 <= int(value) <= LARGEST:
        raise ValueError(f"{place} is {shown(value)}, but must be from 0 to 10^18.")
    return int(value)


def shown(value: object) -> str:
    """A value for a message, however long it is."""
    if isinstance(value, int) and value.bit_length() > 128:
        return "a number of over 38 digits"
    return "null" if value is None else reprlib.repr(value)


def entries(value: object, place: str, length: int | None = None, each: str = "") -> tuple[Any, ...]:
    """A list as a tuple. `each` says why it needs `length` entries."""
    if isinstance(value, np.ndarray):
        value = value.tolist()
    if not isinstance(value, list | tuple):
        raise ValueError(f"{place} is {shown(value)}, but must be a list.")
    if length is not None and len(value) != length:
        raise ValueError(f"{place} has length {len(value)}, but needs {length}: {each}.")
    return tuple(value)


def rows(outer: Sequence[object], place: str, width: int, each: str) -> Table:
    """Lists of `width` entries each, as tuples."""
    return tuple(entries(row, f"{place}[{index}]", width, each) for index, row in enumerate(outer))


def vector(values: Sequence[Any], place: str, nulls: bool = False) -> Ints:
    """Whole numbers, and where `nulls` is set None as `NULL`."""
    numbers = _plain_vector(values, nulls)
    if numbers is None:
        checked = [NULL if nulls and v is None else whole(v, f"{place}[{i}]") for i, v in enumerate(values)]
        numbers = np.array(checked, np.int64)
    return numbers


def matrix(table: Table, place: str, width: int, nulls: bool = False) -> Ints:
    """As `vector`, for rows that are known to be `width` long."""
    if len(table) > width:  # many short rows are quicker as one long one
        flat = _plain_vector([value for row in table for value in row], nulls)
        if flat is not None:
            return flat.reshape(len(table), width)
    lines = [vector(row, f"{place}[{index}]", nulls) for index, row in enumerate(table)]
    return np.array(lines, np.int64).reshape(len(table), width)


def _plain_vector(values: Sequence[Any], nulls: bool) -> Ints | None:
    """The quick way, for Python integers that are all in range. None for anything else."""
    kinds = set(map(type, values))
    if not kinds <= ({int, type(None)} if nulls else {int}):
        return None
    if type(None) in kinds:  # a negative number must not pass for `NULL`
        values = [NULL if value is None else value if value >= 0 else NULL - 1 for value in values]
    try:
        numbers = np.fromiter(values, np.int64, len(values))
    except OverflowError:
        return None
    lowest = NULL if type(None) in kinds else 0
    return numbers if lowest <= numbers.min(initial=0) and numbers.max(initial=0) <= LARGEST else None
