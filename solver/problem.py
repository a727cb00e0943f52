"""The paper's problem as a problem file states it. A bad entry raises a ValueError that names it."""

import reprlib
from collections.abc import Sequence
from dataclasses import dataclass, field, fields
from typing import Any

import numpy as np

from solver.model import Bools, Ints, Model, Times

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


_PER_JOB = "one entry for each job"
_PER_PERSON = "one entry for each person"


@dataclass(frozen=True, init=False)
class Problem:
    """Jobs that must all be given out, so that the lowest total satisfaction is as high as it can be.

    Rows are people and columns are jobs. None in `satisfaction` or `effort` means that the person
    cannot take the job. A person's effort stays within their `budget`, which needs `effort`. Nobody
    takes two jobs whose half-open `intervals` overlap or that `conflicts` lists, nor more than
    `max_jobs`. Numbers are integers from 0 to 10^18, and so is the sum of each job's highest
    satisfaction or effort.

    Lists are copied into tuples. Anything else than the above raises ValueError.
    """

    satisfaction: Table
    effort: Table | None = None
    budget: tuple[int, ...] | None = None
    intervals: Table | None = None
    conflicts: Table | None = None
    max_jobs: int | None = None
    _as_given: Model = field(init=False, repr=False, compare=False)  # one column for each job

    def __init__(
        self,
        /,
        satisfaction: Any = None,
        effort: Any = None,
        budget: Any = None,
        intervals: Any = None,
        conflicts: Any = None,
        max_jobs: Any = None,
        **unknown: Any,
    ) -> None:
        for key in unknown:
            keys = ", ".join(known.name for known in fields(self) if known.init)
            raise ValueError(f"The key {shown(key)} is unknown. A problem has {keys}.")
        people, jobs = _size(satisfaction)
        copies = {
            "satisfaction": _per_person(satisfaction, "satisfaction", people, jobs),
            "effort": _per_person(effort, "effort", people, jobs),
            "budget": None if budget is None else entries(budget, "budget", people, _PER_PERSON),
            "intervals": _pairs(intervals, "intervals", jobs, "a start and an end"),
            "conflicts": _pairs(conflicts, "conflicts", None, "two jobs"),
            "max_jobs": None if max_jobs is None else whole(max_jobs, "max_jobs"),
        }
        for name, copy in copies.items():
            object.__setattr__(self, name, copy)
        object.__setattr__(self, "_as_given", _model(self, people, jobs))


def _size(satisfaction: object) -> tuple[int, int]:
    if satisfaction is None:
        raise ValueError("satisfaction is missing. It needs one row for each person.")
    people = entries(satisfaction, "satisfaction")
    if not people:
        raise ValueError("satisfaction is empty. It needs one row for each person, and at least one person.")
    return len(people), len(entries(people[0], "satisfaction[0]"))


def _per_person(given: object, place: str, people: int, jobs: int) -> Table | None:
    if given is None:
        return None
    return rows(entries(given, place, people, "one row for each person"), place, jobs, _PER_JOB)


def _pairs(given: object, place: str, count: int | None, each: str) -> Table | None:
    return None if given is None else rows(entries(given, place, count, _PER_JOB), place, 2, each)


def _model(problem: Problem, people: int, jobs: int) -> Model:
    satisfaction, allowed = _values(problem.satisfaction, "satisfaction", jobs)
    rules: dict[str, Any] = {}
    if problem.effort is not None:
        effort, able = _values(problem.effort, "effort", jobs)
        allowed &= able
        if problem.budget is not None:
            rules |= {"effort": effort * allowed, "budget": vector(problem.budget, "budget")}
    elif problem.budget is not None:
        raise ValueError("budget needs effort. Add effort, or remove budget.")
    if problem.intervals is not None:
        rules["times"] = _times(problem.intervals, people)
    if problem.conflicts is not None:
        rules["conflicts"] = _conflicts(problem.conflicts, jobs)
    return Model.of(satisfaction * allowed, allowed=allowed, max_jobs=problem.max_jobs, **rules)


def _values(table: Table, place: str, jobs: int) -> tuple[Ints, Bools]:
    """The numbers, and where there is one."""
    numbers = matrix(table, place, jobs, nulls=True)
    total = sum(numbers.max(axis=0, initial=0).tolist())
    if total > LARGEST:
        raise ValueError(f"{place} can add up to {total}, but the limit is 10^18. Use a coarser unit.")
    return numbers, numbers != NULL


def _times(intervals: Table, people: int) -> Times:
    start, end = matrix(intervals, "intervals", 2).T.copy()
    for job in np.flatnonzero(start >= end):
        raise ValueError(f"intervals[{job}] is [{start[job]}, {end[job]}], but must start before it ends.")
    return Times(start, end, np.zeros(people, np.int64))


def _conflicts(conflicts: Table, jobs: int) -> Ints:
    pairs = matrix(conflicts, "conflicts", 2)
    for index, side in np.argwhere(pairs >= jobs):
        raise ValueError(
            f"conflicts[{index}][{side}] is {pairs[index, side]}, but jobs are numbered from 0 "
            f"and there are only {jobs}."
        )
    for index in np.flatnonzero(pairs[:, 0] == pairs[:, 1]):
        raise ValueError(f"conflicts[{index}] is {pairs[index].tolist()}, but must name two different jobs.")
    codes = np.unique(pairs.min(axis=1) * jobs + pairs.max(axis=1))
    return np.stack(np.divmod(codes, max(jobs, 1)), axis=1)
