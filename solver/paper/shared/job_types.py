"""Groups places into types: those with the same values for everybody."""

from math import prod

import numpy as np

from solver.model import Ints, Model
from solver.paper.shared.axes import Axes
from solver.run import Run

_MOST_CELLS = 2_000_000


def job_types(model: Model, axes: Axes, run: Run) -> tuple[Ints, Ints]:
    """The type of each place, and the values as [axis, type].

    Places of one type have the same values for everybody who can take them, so barring a person from
    a place makes no new type.
    """
    known = model.allowed[axes.person].T
    types, count = np.empty(model.jobs, np.int64), 0
    values, seen = np.zeros(known.shape, np.int64), np.zeros(known.shape, np.bool_)
    for place in np.argsort(-known.sum(axis=1), kind="stable").tolist():
        run.check()
        own, where = axes.values[:, place], known[place]
        fits = ~(seen[: count + 1] & where & (values[: count + 1] != own)).any(axis=1)
        types[place] = kind = int(fits.argmax())
        values[kind, where], seen[kind, where], count = own[where], True, max(count, kind + 1)
    return types, values[:count].T


def countable(sizes: list[int], people: int) -> bool:
    """Whether types with these numbers of places are few enough for `Endings`."""
    return len(sizes) > 0 and people * prod(2 * size + 1 for size in sizes) <= _MOST_CELLS
