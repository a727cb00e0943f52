"""Restates one person's rows in the two forms that the programme holds.

A *weighted sum* of jobs becomes a column of the state. A *quota*, a limit on groups of jobs that each
count once, becomes part of the person's automaton.
"""

from collections.abc import Iterator
from typing import NamedTuple, TypeVar

import numpy as np

from solver.model import Group, Ints, Known, Model, Runs, Step, Totals

Row = TypeVar("Row", Totals, Runs)


class Quota(NamedTuple):
    """The `amounts` of the `groups` that a person works add up to at most `most`."""

    groups: tuple[Group, ...]
    amounts: tuple[int, ...]
    most: int


def weights_of(model: Model, row: Totals, person: int) -> Ints | None:
    """[job]: what each adds to the person's total. None if they could take two jobs of one group."""
    weights = np.zeros(model.jobs, np.int64)
    for group, amount in zip(row.groups, row.amounts, strict=True):
        jobs = [job for job in group if model.allowed[person, job]]
        if len(jobs) > 1 and not _all_clash(model, person, jobs):
            return None
        for job in jobs:
            weights[job] += amount
    return weights


def forbidden_sums(model: Model, person: int) -> Iterator[tuple[Ints, int]]:
    """The person's forbidden `Totals` that are held as columns: each one's weights and limit."""
    for row in _forbidden(model.totals, person):
        if (weights := _column(model, row, person)) is not None:
            yield weights, row.most


def quotas(model: Model, person: int) -> list[Quota]:
    """The person's other forbidden rows. A run is too long where some stretch of cells is all worked."""
    totals = (row for row in _forbidden(model.totals, person) if _column(model, row, person) is None)
    found = [Quota(row.groups, row.amounts, row.most) for row in totals]
    for row in _forbidden(model.runs, person):
        for first in range(len(row.cells) - row.most):
            cells = [cell for cell in row.cells[first : first + row.most + 1] if cell is not Known.WORKED]
            groups = tuple(cell for cell in cells if not isinstance(cell, Known))
            if groups and len(groups) == len(cells):
                found.append(Quota(groups, (1,) * len(groups), len(groups) - 1))
    return found


def _forbidden(rows: tuple[Row, ...], person: int) -> Iterator[Row]:
    return (row for row in rows if row.step is Step.FORBIDDEN and person in row.people)


def _column(model: Model, row: Totals, person: int) -> Ints | None:
    """A row with room for only one group is like a clash, and costs the automaton almost nothing."""
    if len(row.groups) <= 2 or row.most < 2 * min(row.amounts):
        return None
    return weights_of(model, row, person)


def _all_clash(model: Model, person: int, jobs: list[int]) -> bool:
    times = model.times
    return bool(times and times.start[jobs].max() < times.end[jobs].min() + times.rest[person])
