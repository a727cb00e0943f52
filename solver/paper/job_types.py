"""Groups places into types, and works out what each person's counts of them could end as."""

from math import comb, prod

import numpy as np

from solver.model import Bools, Ints, Model
from solver.paper.axes import Axes
from solver.paper.tables.network import Floats
from solver.run import Run

_MOST_CELLS = 2_000_000
_TINY = 1e-100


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
    """Whether types with these numbers of places are few enough for `endings`."""
    return len(sizes) > 0 and people * prod(2 * size + 1 for size in sizes) <= _MOST_CELLS


def endings(sizes: list[int], values: Ints, axes: Axes, goal: Ints, run: Run) -> list[Bools]:
    """[person][count of each type]: can the person end with these, if conflicts and bars are ignored?

    They can if the counts meet their own goals, and the others can share the rest and meet theirs.
    """
    counts = np.indices([size + 1 for size in sizes])
    content = []
    for person in range(axes.people):
        own = axes.person == person
        totals = np.tensordot(counts, values[own], axes=(0, 1))
        content.append((totals >= goal[own]).all(axis=-1))
    before, after = [counts.sum(axis=0) == 0], [counts.sum(axis=0) == 0]
    for first, last in zip(content[:-1], content[:0:-1], strict=True):
        run.check()
        before.append(_sums(before[-1], first))
        after.append(_sums(after[-1], last))
    return [own & np.flip(_sums(a, b)) for own, a, b in zip(content, before, after[::-1], strict=True)]


def _sums(one: Bools, other: Bools) -> Bools:
    """The sums of a point of each set. The FFT counts them with an error far below a half."""
    shape, dimensions = [2 * size - 1 for size in one.shape], range(one.ndim)
    product = np.fft.rfftn(one, shape, dimensions) * np.fft.rfftn(other, shape, dimensions)
    sums: Bools = np.fft.irfftn(product, shape, dimensions)[tuple(map(slice, one.shape))] > 0.5
    return sums


def chances(ending: Bools, remaining: list[int], people: int) -> Floats:
    """[count of each type]: how likely a random share of the remaining places leads to an ending.

    It is 0 exactly where none does.
    """
    chance = ending.astype(np.float64)
    for left in remaining:
        size = len(chance)
        ways = [comb(left, more) * (people - 1) ** (left - more) / people**left for more in range(left + 1)]
        kernel = np.concatenate([np.maximum(ways, _TINY), np.zeros(2 * size)])
        chance = np.tensordot(chance, kernel[np.arange(size)[:, None] - np.arange(size)], axes=(0, 0))
        chance = np.where(chance > 0, np.maximum(chance, _TINY), 0)
    return chance
