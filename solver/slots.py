"""Cuts time into slots, along which blocks of work are swapped, given and dropped.

A slot is usually a day, but the solver knows no calendar. It goes by the cells of the model's longest
sequence, and elsewhere by how long a typical job keeps somebody busy. A slot may hold any number of one
person's jobs.
"""

import numpy as np

from solver.model import Ints, Known, Model, Pattern

_LONGEST = 1.4  # times the usual distance between two cells


def time_order(model: Model) -> Ints:
    """The jobs in the order of their starts."""
    return np.argsort(model.times.start, kind="stable") if model.times else np.arange(model.jobs)


def slot_edges(model: Model) -> list[int]:
    """Where each slot begins in `time_order`, and then the number of jobs."""
    times = model.times.start if model.times else np.arange(model.jobs)
    cuts = sorted(_cell_starts(model, times.tolist()))
    if len(cuts) > 1:
        span = _LONGEST * float(np.median(np.diff(cuts)))
    elif model.times and model.allowed.size:
        span = float(np.median(model.times.end - times) + np.median(model.times.rest))
    else:
        span = model.allowed.size / max(1, model.demand.sum())
    edges: list[int] = []
    starts, forced = np.sort(times).tolist(), set(cuts)
    for index, start in enumerate(starts):
        passed = start - starts[edges[-1]] if edges else span
        if passed >= span or (passed and start in forced):
            edges.append(index)
    return [*edges, model.jobs]


def _cell_starts(model: Model, times: list[int]) -> set[int]:
    """When the cells begin, of the sequence that has most jobs in it."""
    sequences = {id(row.cells): row.cells for row in model.runs if row.pattern is not Pattern.BLOCK}
    groups = ([cell for cell in cells if not isinstance(cell, Known)] for cells in sequences.values())
    longest = max(groups, key=lambda cells: sum(map(len, cells)), default=[])
    return {min(times[job] for job in cell) for cell in longest}
