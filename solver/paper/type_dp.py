"""Theorem 7 and Corollary 8: few types of job, with values of any size.

This is the dynamic programme of Theorem 5 with another state: how many places of each type each
person has. With t types a table has at most k^(w+1) (n/t + 1)^(t(k-1)) rows, and a join takes up to
the square of that. So the time is polynomial in n for fixed k, t and w, whatever the values. The paper
gives no proof, and its linear time is not established.

The counts also give a look-ahead that large values cannot blunt: with conflicts ignored, the counts
with which each person could end are known exactly, and a row that leads to none of them is dropped.
"""

from functools import cached_property, lru_cache, partial, reduce
from itertools import accumulate
from math import comb

import numpy as np

from solver.features import NOTHING
from solver.model import Bools, Ints, Model
from solver.paper.instance import Axes, Instance, countable, job_types, require_small_totals
from solver.paper.network import Floats, Pruner, Relaxation
from solver.paper.programme import Programme, tree_programme
from solver.paper.record import Climb, Record, answer, without_swaps
from solver.run import Outcome, Run

_MOST_LISTED = 1000
_MOST_TRIED = 4_000_000
_UNLISTED = 1e4  # taken off the promise of a row that leads to none of a sample of the endings
_TINY = 1e-100


class Endings:
    """The shares of the places that meet everybody's goals, if conflicts and bars are ignored.

    A grid is a Boolean array with one index for each type: a set of counts.
    """

    def __init__(self, sizes: list[int], values: Ints, axes: Axes, goal: Ints, run: Run) -> None:
        self._sizes = np.array(sizes)
        counts = np.moveaxis(np.indices(self._sizes + 1), 0, -1)
        owned = (axes.person == person for person in range(axes.people))
        content = [(counts @ values[own].T >= goal[own]).all(axis=-1) for own in owned]
        nobody = counts.sum(axis=-1) == 0
        before, after = (
            list(accumulate(grids, lambda one, other: _sums(one, other, run), initial=nobody))
            for grids in (content[:-1], content[:0:-1])
        )
        self._later = after[::-1]  # [person]: the grid of what those who follow can share
        others = (_sums(one, other, run) for one, other in zip(before, self._later, strict=True))
        self._own = [own & np.flip(rest) for own, rest in zip(content, others, strict=True)]
        self.exist = bool(self._own[0].any())
        self._logs: tuple[list[int], list[Floats]] = [], []  # the latest remaining places, and log chances

    def promise(self, counts: Ints, remaining: list[int]) -> Floats:
        """For rows of counts, person by person and type by type: -inf if they lead to no ending.

        Otherwise it is higher where a random share of the remaining places more often does.
        """
        people = len(self._own)
        if self._logs[0] != remaining:
            with np.errstate(divide="ignore"):
                self._logs = remaining, [np.log(_chances(own, remaining, people)) for own in self._own]
        each = zip(self._logs[1], np.split(counts.T, people), strict=True)
        promise: Floats = np.sum([logs[tuple(own)] for logs, own in each], axis=0)
        alive = np.flatnonzero(promise > -np.inf)
        at_least, every = self._listed
        each_column = zip(at_least, counts.T, strict=True)
        ahead = reduce(np.bitwise_and, (bits.take(column[alive], axis=0) for bits, column in each_column))
        promise[alive[~ahead.any(axis=1)]] -= np.inf if every else _UNLISTED
        return promise

    @cached_property
    def _listed(self) -> tuple[Ints, bool]:
        """[column, count, word]: a bit for each whole ending with at least that count. And is that all?

        Each person's grid is not enough, since all of them could head for the same places.
        """
        listed, left, every = np.zeros((1, 0), np.int64), self._sizes[None], True
        for own, later in zip(self._own, self._later, strict=True):
            options = np.argwhere(own)
            tried = _spread(len(listed), _MOST_TRIED // max(1, options.size))
            row, option = np.nonzero((left[tried, None] >= options).all(axis=2))
            fits = np.flatnonzero(later[tuple((left[tried[row]] - options[option]).T)])
            kept = fits[_spread(len(fits), _MOST_LISTED)]
            every &= len(tried) == len(listed) and len(kept) == len(fits)
            row, taken = tried[row[kept]], options[option[kept]]
            listed, left = np.hstack([listed[row], taken]), left[row] - taken
        padded = np.pad(listed, ((0, 64 - len(listed) % 64), (0, 0)), constant_values=-1)
        bits = padded.T[:, None] >= np.arange(self._sizes.max() + 1)[:, None]
        return np.ascontiguousarray(np.packbits(bits, axis=2)).view(np.int64), every


def _spread(count: int, most: int) -> Ints:
    """Evenly spaced indices below `count`: all of them if there are at most `most`."""
    return np.arange(0, count, max(1, -(-count // max(1, most))))


def _sums(one: Bools, other: Bools, run: Run) -> Bools:
    """The sums of a point of each grid. The FFT counts them with an error far below a half."""
    run.check()
    for grid, partner in ((one, other), (other, one)):
        if not grid.ravel()[1:].any():
            return partner if grid.any() else grid
    shape, dimensions = [_smooth(2 * size - 1) for size in one.shape], range(one.ndim)
    product = np.fft.rfftn(one, shape, dimensions) * np.fft.rfftn(other, shape, dimensions)
    sums: Bools = np.fft.irfftn(product, shape, dimensions)[tuple(map(slice, one.shape))] > 0.5
    return sums


def _smooth(length: int) -> int:
    """The next length with no prime factor above 5, for which the FFT is quick."""
    return next(longer for longer in range(length, 2 * length + 1) if 30**20 % longer == 0)


def _chances(grid: Bools, remaining: list[int], people: int) -> Floats:
    """How likely each count is to end in the grid. It is 0 exactly where it cannot."""
    chance = grid.astype(np.float64)
    for left in remaining:
        size = len(chance)
        kernel = np.concatenate([_binomial(left, people), np.zeros(2 * size)])
        chance = np.tensordot(chance, kernel[np.arange(size)[:, None] - np.arange(size)], axes=(0, 0))
        chance = np.where(chance > 0, np.maximum(chance, _TINY), 0)
    return chance


@lru_cache(maxsize=256)
def _binomial(places: int, people: int) -> Floats:
    ways = (comb(places, own) * (people - 1) ** (places - own) for own in range(places + 1))
    return np.array([max(_TINY, count / people**places) for count in ways])


HONOURS = NOTHING

_FIRST_WIDTH = 2048  # a narrower sweep is no quicker, since the look-ahead takes most of its time


def require(model: Model) -> None:
    """Raises `NotApplicable` where totals would not fit in 64 bits."""
    require_small_totals(model)


def solve(model: Model, run: Run) -> Outcome:
    """The best assignment that fills every place, found by a programme over counts of each type."""
    return answer("type-dp", model, run, without_swaps(_prepare))


def _prepare(instance: Instance, run: Run) -> Climb:
    return _Counting(instance, tree_programme(instance, run), run).climb


class _Counting:
    """The programme with the counts as further columns, `people` times `types` of them."""

    def __init__(self, instance: Instance, programme: Programme, run: Run) -> None:
        self.programme, self.people, self.run = programme, instance.people, run
        types, self.values = job_types(instance, programme.axes, run)
        self.sizes: list[int] = np.bincount(types).tolist()
        run.listener.detail(f"{len(self.sizes)} types of job.")
        run.check(32 * instance.jobs * self.people**2 * len(self.sizes))
        of_type = (types[:, None] == np.arange(len(self.sizes))).astype(np.int64)
        counts = np.kron(np.eye(self.people, dtype=np.int64), of_type[:, None, :])
        self.gains = np.concatenate([programme.relaxation.gains, counts], axis=2)
        self.remaining = programme.network.remaining(of_type)

    def endings(self, goal: Ints) -> Endings:
        return Endings(self.sizes, self.values, self.programme.axes, goal, self.run)

    def climb(self, record: Record) -> None:
        """The counts alone often give the optimum, so the first sweep aims straight at their bound."""
        axes, programme = self.programme.axes, self.programme
        if countable(self.sizes, self.people):
            record.refute_above(lambda score: self.endings(axes.goal(record.needs(score))).exist)
        programme.tighten(record)
        if not record.settled:
            top = axes.goal(record.needs(record.highest))
            programme.sweep(record, _CountPruner(self, programme.relaxation, top, top), _FIRST_WIDTH)
        programme.climb(record, partial(_CountPruner, self), _FIRST_WIDTH)


class _CountPruner(Pruner):
    def __init__(self, counting: _Counting, relaxation: Relaxation, goal: Ints, ceiling: Ints) -> None:
        super().__init__(relaxation, goal, ceiling)
        self.gains = counting.gains
        self._remaining = counting.remaining
        self._endings = counting.endings(goal) if countable(counting.sizes, counting.people) else None

    def keys(self, node: int, totals: Ints) -> Ints:
        return totals[:, len(self.goal) :]

    def promise(self, node: int, classes: Ints, totals: Ints) -> Floats:
        promise = super().promise(node, classes, totals)
        if self._endings:
            alive = np.flatnonzero(promise > -np.inf)
            promise[alive] += self._endings.promise(
                self.keys(node, totals.take(alive, axis=0)), self._remaining[node].tolist()
            )
        return promise
