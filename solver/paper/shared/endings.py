"""The look-ahead of `type-dp`: how many places of each type each person could end with."""

from functools import cached_property, lru_cache, reduce
from itertools import accumulate
from math import comb

import numpy as np

from solver.model import Bools, Ints
from solver.paper.shared.axes import Axes
from solver.paper.shared.dp.network import Floats
from solver.run import Run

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
