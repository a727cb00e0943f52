"""The look-ahead: weighted sums of the resources that no path of the key graph can save.

Every column must end at 0 or above, so for any prices from 0 up, so must the priced row. If the
priced row plus the longest path from its key is negative, the state is hopeless. Any prices give a
true *cut*; good ones come from a cutting-plane method that mixes the paths seen so far.

Its tiny linear programmes go to a dense simplex method, on whose accuracy no proof rests.
"""

from dataclasses import dataclass
from itertools import product

import numpy as np

from solver.model import Bools, Ints
from solver.path_dp.arrays import Floats, Meter, weighted
from solver.path_dp.keys import KeyGraph
from solver.path_dp.resources import Resources

_ZERO = 1e-9


def dual_solution(matrix: Floats, right: Floats, gains: Floats, basis: list[int]) -> Floats:
    """The duals of: maximise `gains @ x` where `matrix @ x == right` and `x >= 0`.

    `basis` must be feasible. After too many pivots, the duals of the last basis are returned.
    """
    rows = len(right)
    inverse = np.linalg.inv(matrix[:, basis]).astype(np.float64)
    table = np.column_stack([weighted(inverse, matrix), inverse, inverse @ right])
    table = np.vstack([table, gains[basis] @ table - np.append(gains, np.zeros(rows + 1))])
    for _ in range(20 * rows):
        entering = table[-1, : len(gains)].argmin()
        column = table[:, entering].copy()
        rising = np.flatnonzero(column[:-1] > _ZERO)
        if column[-1] > -_ZERO or not len(rising):
            break
        leaving = rising[((table[rising, -1] + _ZERO) / column[rising]).argmin()]
        pivot = table[leaving] / column[leaving]
        table -= np.outer(column, pivot)
        table[leaving] = pivot
    return table[-1, len(gains) : -1]


_ROUNDS = 40
_BLENDS = np.array([[1], [0.5], [0.2], [0.05]])  # how far to go from the best prices to the proposed ones
_NUDGES = (0.8, 1.25, 2)  # factors on one price at a time
_KEPT_PATHS = 400


@dataclass(frozen=True, eq=False)
class Cuts:
    """A state can succeed only if `row @ weights + ahead[layer][key]` is from 0 up throughout."""

    weights: Floats  # [column, cut]; the first cut is the strongest at the start
    ahead: list[Floats]  # [layer][key, cut], raised by more than rounding can lose


class Pricer:
    """Remembers paths and cuts: goals differ only in their first row, so each helps with the next.

    Prices and paths are kept for columns divided by `scale`, which makes them comparable.
    """

    def __init__(self, graph: KeyGraph, resources: Resources, meter: Meter) -> None:
        self.graph, self.resources, self.meter = graph, resources, meter
        self.scale = np.ones(resources.columns)
        for layer in graph.layers:
            self.scale += abs(layer.changes).max(axis=0)
        for payer in set(resources.payer.tolist()):
            soft = resources.soft[resources.payer == payer]
            self.scale[[*soft, payer]] = self.scale[soft].max()
        self.paths = np.empty((0, resources.columns))
        self.prices = np.empty((0, resources.columns))
        self.longest = np.empty(0)  # from the first key, for each row of `prices`
        self.latest: dict[bytes, Cuts] = {}

    def tune(self, row: Ints, binding: Bools, aimed: Bools, hasty: bool) -> Floats | None:
        """Prices on the `binding` columns that leave a first row the least slack; None if it has none.

        Slack is measured along the `aimed` columns. A `hasty` search ends once some is sure to remain.
        """
        if not binding.any():
            return np.zeros(len(row))
        start = row / self.scale
        aim = (aimed & binding if (aimed & binding).any() else binding) / self.scale
        aim /= aim.max()
        close = 0.1 * min(0.003, 1 / self.scale[aim > 0].min())
        if not self._known(binding, aim).any():
            self._learn(self._valid(binding[None, :] / (aim @ binding)))
        for _ in range(_ROUNDS):
            slacks = self.prices @ start + self.longest
            if (slacks < 0).any():
                return None
            known = self._known(binding, aim)
            sizes = self.prices[known] @ aim
            least = (slacks[known] / sizes).argmin()
            best: Floats = self.prices[known][least] / sizes[least]
            proposed = self._propose(start, binding, aim, best)
            floor = ((self.paths + start) @ proposed).max()  # no prices nearby leave less
            if (hasty and floor >= 0) or slacks[known][least] / sizes[least] - floor <= max(
                close, floor / 10
            ):
                break
            self._learn(self._valid(best + _BLENDS * (proposed - best)))
        return best

    def cuts(self, best: Floats, binding: Bools) -> Cuts:
        """The best prices and their neighbours, which catch states that favour somebody too much."""
        name = best.tobytes() + binding.tobytes()
        if name not in self.latest:
            prices = [best]
            typical = best[best > 0].mean() if best.any() else 1
            for column, nudge in product(np.flatnonzero(binding), _NUDGES):
                if best[column] > 0 or nudge > 1:
                    prices.append(best.copy())
                    prices[-1][column] = max(nudge * best[column], (nudge - 1) * typical / 2)
            self.latest.clear()
            self.latest[name] = self._learn(self._valid(np.array(prices)))
        return self.latest[name]

    def _known(self, binding: Bools, aim: Floats) -> Bools:
        usable: Bools = ~self.prices[:, ~binding].any(axis=1) & (self.prices @ aim > 1e-6)
        return usable

    def _learn(self, prices: Floats) -> Cuts:
        weights = (prices / self.scale).T.copy()
        self.meter.spend(8000 * len(self.graph.layers))
        tables = self.graph.longest(weights, self.meter)
        self.paths = np.vstack([self.paths, self.graph.trace(weights, tables) / self.scale])[-_KEPT_PATHS:]
        # Each addition loses at most eps times the sum of the magnitudes, which `size` bounds.
        additions = len(tables) + self.resources.columns + 10
        margin = 16 * additions * np.finfo(np.float64).eps * (self.resources.size @ weights)
        for table in tables:
            table += margin
        self.prices = np.vstack([self.prices, prices])
        self.longest = np.append(self.longest, tables[0][0])
        return Cuts(weights, tables)

    def _valid(self, prices: Floats) -> Floats:
        """A soft column's lack can be paid for with its penalty, so its price must be no higher."""
        prices, soft = np.maximum(np.nan_to_num(prices, posinf=0), 0), self.resources.soft
        prices[..., soft] = np.minimum(
            prices[..., soft], self.resources.rate * prices[..., self.resources.payer]
        )
        return prices

    def _propose(self, start: Floats, binding: Bools, aim: Floats, best: Floats) -> Floats:
        """The prices, not far above `best`, that would be best if the known paths were the only ones.

        They are the duals of: mix paths so that the aimed columns end as high as they can. The
        variables are the paths' shares, each column's surplus and its deficit (which costs `ceiling`),
        the height as a difference of two, and the penalty spent on each soft column.
        """
        ends = (self.paths + start)[:, binding].T
        count, paths = ends.shape
        self.meter.spend(count * (30_000 + 3 * count * paths))
        columns = np.eye(len(start))[binding]
        swaps = self.resources.rate * columns[:, self.resources.payer] - columns[:, self.resources.soft]
        surplus, height = np.eye(count), aim[binding, None]
        matrix = np.hstack([-ends, surplus, -surplus, height, -height, swaps])
        matrix = np.vstack([matrix, np.arange(matrix.shape[1]) < paths])
        ceiling = 3 * best[binding] + 2
        gains = np.concatenate([np.zeros(paths + count), -ceiling, [1, -1], np.zeros(swaps.shape[1])])
        first = int((best[binding] @ ends).argmax())
        basis = [first, *(paths + np.arange(count) + count * (ends[:, first] < 0)).tolist()]
        return self._valid(dual_solution(matrix, np.eye(count + 1)[-1], gains, basis)[:-1] @ columns)
