"""A proven bound on the lowest score, by Lagrangian relaxation.

Put a weight on each person's satisfaction and a price on each place and each limit, and let
everybody choose their most profitable bundle alone. The profits, plus the prices of all that there
is, are at least the weighted satisfaction of any valid assignment. A score whose weighted needs
exceed that sum is out of reach.

Floating point only steers the multipliers. They are rounded to integers before use, and all that
follows is exact, so every step yields a proof however poor the steering.
"""

from collections.abc import Iterator
from operator import mul

import numpy as np
from numpy.typing import NDArray

from solver.bounds.lagrangian_kernel import COUNT, EFFORT, HELD, OFFER, PINNED, WEEKS, Choices, Prices, choose
from solver.bounds.lagrangian_market import relax
from solver.model import UNLIMITED, Ints, Model

Floats = NDArray[np.float64]

_WIDTH = 256  # steps of an exact knapsack
_TABLE = 4_000_000  # cells of its table
_STEP_WORK = 25_000  # what a step costs outside compiled code

_P = dict(a=0.04, b=0.001, c=0.004, d=0.0003, m=0.7, w=0.3, n=300, n2=200, l=0.3, i=0.9)


class _Multipliers:
    """Floating-point multipliers that descend along subgradients by Adam's rule."""

    def __init__(self, values: Floats, pace: float = 1) -> None:
        self.values, self._pace = values, pace
        self._mean, self._square, self._steps = np.zeros_like(values), np.zeros_like(values), 0

    def descend(self, slope: Floats | Ints, rate: float | Floats) -> None:
        self._steps += 1
        self._mean += (1 - _P["m"]) * (slope - self._mean)
        self._square += max(0.03, 1 / self._steps) * (np.square(slope, dtype=np.float64) - self._square)
        self.values -= self._pace * rate * self._mean / np.sqrt(self._square + 1e-9)


class Lagrangian:
    """Bounds the assignments that leave at most `open_places` open and drop at most `changes` held pairs.

    Both limits may be lowered between steps. `bound` is then still valid, and goes on falling. It is
    negative if there is no such assignment.
    """

    def __init__(self, model: Model, open_places: int, changes: int, bound: int) -> None:
        self.open_places, self.changes, self.bound = open_places, changes, bound
        self.estimate = float(UNLIMITED)  # the bound before rounding; not a proof
        self._model = model
        self._market, order, self._grain = relax(model)
        market, scoring = self._market, model.scoring
        self._demand = model.demand[order]
        self._held = int(np.count_nonzero(market.marks & HELD))
        self._steps = np.maximum(1, np.gcd.reduce(model.satisfaction * model.allowed, axis=1))
        self._unit = _typical(market.satisfaction)
        self._sizes = np.full(market.limit.shape[1], _typical(market.load[:, 0]))
        self._sizes[EFFORT], self._sizes[COUNT] = _typical(market.effort), 1
        self._largest = np.full(market.limit.shape[1], market.load.max(initial=1))
        self._largest[EFFORT], self._largest[COUNT] = market.effort.max(initial=1), 1
        self._top = int(market.satisfaction.max(initial=1))
        self._limited = market.limit < UNLIMITED
        self._offset = scoring.base / scoring.scale / self._grain
        self._slope = scoring.divisor / scoring.scale / self._grain
        self._weights = _Multipliers(np.zeros(model.people), _P["w"])
        self._jobs = _Multipliers(self._first_prices())
        self._limits = _Multipliers(np.zeros(market.limit.shape), _P["l"])
        self._keeping = _Multipliers(np.zeros(1), 3)
        width = max(1, min(_WIDTH, _TABLE // (model.jobs + 1)))
        self._table = np.empty((model.jobs + 1, width), np.int64)
        self._offers = np.zeros(model.jobs + 1, OFFER)

    def descent(self) -> Iterator[int]:
        """Improves the bound step by step, and yields the work of each. Ends when it has converged."""
        width = self._table.shape[1]
        for rate in np.geomspace(_P["a"], 4 * _P["b"], 40):
            yield self._step(rate, 1)
        for rate in np.geomspace(_P["a"], _P["b"], _P["n"]):
            yield self._step(rate, 1)
        for rate in np.geomspace(_P["c"], _P["d"], _P["n2"]):
            yield self._step(rate, width)

    def _first_prices(self) -> Floats:
        """Near what the last of the keenest people that a job needs would pay."""
        ranked = np.sort(self._market.satisfaction.T, axis=1)
        last = ranked[np.arange(len(ranked)), np.maximum(0, ranked.shape[1] - 2 * self._demand)]
        prices: Floats = _P["i"] * np.maximum(0, last) / self._unit
        return prices

    def _step(self, rate: float, width: int) -> int:
        market, counted = self._market, self._model.scoring.counted
        weights = np.exp(self._weights.values) * counted
        prices = self._rounded(weights)
        people, jobs = market.satisfaction.shape
        profit, total, takers, marked = (np.zeros(size, np.int64) for size in (people, people, jobs, 4))
        used = np.zeros(market.limit.shape, np.int64)
        choices = Choices(profit, total, used, takers, marked, self._offers, self._table)
        work = choose(market, prices, choices, width)
        filled = self._dearest_filling(prices.job)
        worth = sum(profit.tolist()) + _dot(prices.job, filled) + _dot(prices.limit, market.limit)
        worth -= int(prices.bonus[PINNED]) * len(self._model.pins)
        worth -= int(prices.bonus[HELD]) * (self._held - self.changes)
        level = (worth + prices.weight @ self._offset) / (prices.weight @ self._slope)
        self.estimate = min(self.estimate, level)
        if level < self.bound + 1:
            self._tighten(prices.weight, worth * self._grain)
        self._jobs.descend(filled - takers, rate)
        self._weights.descend((total + self._offset - level * self._slope) * counted, rate)
        self._limits.descend(np.where(self._limited, market.limit - used, 0), rate)
        self._keeping.descend(marked[HELD:].sum(keepdims=True) - self._held + self.changes, rate)
        self._project()
        return work + _STEP_WORK + 4 * jobs + 8 * used.size

    def _project(self) -> None:
        """Keeps multipliers in their ranges, and scales them all so that the mean weight is 1."""
        logs = self._weights.values
        mean = np.exp(logs[self._model.scoring.counted]).mean()
        np.clip(logs - np.log(mean), -12, 12, out=logs)
        self._jobs.values /= mean
        for positive in (self._limits, self._keeping):
            np.maximum(positive.values / mean, 0, out=positive.values)
        if self.open_places >= self._demand.sum():
            np.maximum(self._jobs.values, 0, out=self._jobs.values)

    def _rounded(self, weights: Floats) -> Prices:
        """Integer prices, so small that no profit of a bundle can overflow."""
        most = 2**59 // (len(self._demand) + 1)  # for each of the eight terms of an offer's profit
        scale = most / 64 / (weights.max() * self._top)

        def whole(values: Floats, limit: int | Ints) -> Ints:
            return np.clip(values * (scale * self._unit), -limit, limit).astype(np.int64)

        held = int(whole(self._keeping.values, most)[0])
        return Prices(
            weight=np.ceil(weights * scale).astype(np.int64),
            job=whole(self._jobs.values, most),
            limit=whole(self._limits.values / self._sizes, most // self._largest) * self._limited,
            bonus=np.array([0, most, held, most + held]),
        )

    def _dearest_filling(self, prices: Ints) -> Ints:
        """The head counts that are worth most: only places with the lowest negative prices stay open."""
        if not self.open_places:
            return self._demand
        order = np.argsort(prices, kind="stable")
        places = np.where(prices < 0, self._demand, 0)[order]
        filled = self._demand.copy()
        filled[order] -= np.clip(self.open_places - (np.cumsum(places) - places), 0, places)
        return filled

    def _tighten(self, weights: Ints, worth: int) -> None:
        """Lowers `bound` to the highest score whose weighted needs are within `worth`."""

        def within(score: int) -> bool:
            needs = self._model.scoring.needs(score)
            return _dot(weights, -(-needs // self._steps) * self._steps) <= worth

        if within(self.bound):
            return
        low, high, stride = self.bound - 1, self.bound, 1
        while low >= 0 and not within(low):
            low, high, stride = max(-1, low - stride), low, 4 * stride
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (middle, high) if within(middle) else (low, middle)
        self.bound = max(-1, low)


def _dot(these: Ints, those: Ints) -> int:
    """In Python's integers, which cannot overflow."""
    return int(sum(map(mul, these.ravel().tolist(), those.ravel().tolist())))


def _typical(values: NDArray[np.integer]) -> float:
    return float(values.mean(where=values > 0)) if (values > 0).any() else 1.0
