"""A proven bound on the lowest score, by Lagrangian relaxation.

Put a weight on each person's satisfaction and a price on each place and each limit, and let
everybody choose their most profitable bundle alone. The profits, plus the prices of all that there
is, are at least the weighted satisfaction of any valid assignment. A score whose weighted needs
exceed that sum is out of reach. Somebody who must choose between two rival sets of jobs has a weight
for each side, so a good bundle on one side cannot make up for a poor one on the other.

Floating point only steers the multipliers. They are rounded to integers before use, and all that
follows is exact, so every step yields a proof however poor the steering.
"""

from collections.abc import Iterator
from operator import mul
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.bounds.capacity import Limits, limits_of
from solver.bounds.counting import dearest_filling
from solver.bounds.inequalities import Inequalities, inequalities
from solver.bounds.lagrangian_kernel import (
    BARRED,
    COUNT,
    EFFORT,
    HELD,
    OFFER,
    PINNED,
    WEEKS,
    Arrays,
    Bundles,
    Prices,
    choose,
)
from solver.graph import rival_sets
from solver.model import UNLIMITED, Ints, Model, Penalties

LARGEST = 2**18  # of any satisfaction, effort or load in `Arrays`
_MOST_PAIRS = 31  # of rival sets, as two bits each
_FEW = 200  # a pair of sets with less than one in so many of the conflicts is not worth a branch


class Relaxed(NamedTuple):
    """Satisfaction is rounded up to a multiple of `grain`, and all that limits it is rounded down."""

    arrays: Arrays
    order: Ints  # the model's job for each job of `arrays`
    grain: int
    effort_grain: int


def relax(model: Model, rules: Inequalities) -> Relaxed:
    """The model with its jobs in time order, small numbers, and only the rules that `choose` keeps."""
    limits, times = limits_of(model), model.times
    order = np.argsort(times.start, kind="stable") if times else np.arange(model.jobs)
    allowed = (model.allowed & ~rules.barred & (model.effort <= model.budget[:, None]))[:, order]
    liking, effort = model.satisfaction[:, order] * allowed, model.effort[:, order] * allowed
    grain, effort_unit = _unit(liking), _unit(effort)
    if grain > 1:
        liking = -(-liking // grain)
    marks = model.pinned() * np.uint8(PINNED)
    if model.holders:
        marks |= model.holders.held * np.uint8(HELD)
    cheapest = effort.min(axis=1, where=allowed, initial=UNLIMITED)
    count = np.where(cheapest > 0, model.budget // np.maximum(1, cheapest), model.jobs)
    count = np.minimum(count, model.jobs if model.max_jobs is None else min(model.max_jobs, model.jobs))
    week, load, most = _weeks(limits, order) if limits.series else _no_weeks(model)
    limit = np.empty((model.people, WEEKS + most.shape[1]), np.int64)
    limit[:, EFFORT] = np.where(model.budget < effort.sum(axis=1), model.budget // effort_unit, UNLIMITED)
    limit[:, COUNT] = np.where(count < allowed.sum(axis=1), count, UNLIMITED)
    limit[:, WEEKS:] = most
    if effort_unit > 1:
        effort //= effort_unit
    successor, rest = _successors(model, order)
    position = np.argsort(order)[rules.job]
    by_job = np.argsort(position, kind="stable")
    arrays = Arrays(
        satisfaction=np.where(allowed, liking, BARRED).astype(np.int32, order="C"),
        effort=effort.astype(np.int32, order="C"),
        marks=np.ascontiguousarray(marks[:, order]),
        successor=successor,
        rest=rest,
        week=week,
        load=load,
        limit=limit,
        by_week=np.zeros(model.people, np.bool_),
        sides=_sides(model)[order],
        by_form=np.searchsorted(rules.form, np.arange(rules.forms + 1)),
        by_job=np.searchsorted(position[by_job], np.arange(model.jobs + 1)),
        entries=np.column_stack([position, rules.amount]),
        forms=np.column_stack([rules.form, rules.amount])[by_job],
    )
    if limits.series:
        # Whichever lets a person take the smaller part of what is on offer is the one to treat exactly.
        offered = allowed.astype(np.float32) @ (load[:, :1] * (week[:, None] == np.arange(most.shape[1])))
        by_hours = np.minimum(most, offered).sum(axis=1) / np.maximum(1, offered.sum(axis=1))
        arrays.by_week[:] = by_hours <= limit[:, EFFORT] / np.maximum(1, effort.sum(axis=1))
    return Relaxed(arrays, order, grain, effort_unit)


def _sides(model: Model) -> Ints:
    sides = np.zeros(model.jobs, np.int64)
    pairs = [pair for pair in rival_sets(model) if len(pair[0]) * len(pair[1]) * _FEW >= len(model.conflicts)]
    for number, pair in enumerate(pairs[:_MOST_PAIRS]):
        for side, jobs in enumerate(pair):
            sides[list(jobs)] |= 1 << (2 * number + side)
    return sides


def _successors(model: Model, order: Ints) -> tuple[NDArray[np.int32], Ints]:
    if not model.times:
        return np.arange(1, model.jobs + 1, dtype=np.int32)[None], np.zeros(model.people, np.int64)
    rests, row = np.unique(model.times.rest, return_inverse=True)
    free = model.times.end[order] + rests[:, None]
    return np.searchsorted(model.times.start[order], free).astype(np.int32), row


def _unit(values: Ints) -> int:
    top = int(np.abs(values).max(initial=0))
    return 1 if top < 256 else max(int(np.gcd.reduce(values, axis=None)), -(-top // LARGEST))


def _weeks(limits: Limits, order: Ints) -> tuple[Ints, Ints, Ints]:
    """Each job's week, its load in that and the next, and the limits, with a last week that has none."""
    series = limits.series[0]
    unit, most = _unit(series.load), np.column_stack([limits.sums[one].most for one in series.sums])
    load = np.pad(series.load[order] // unit, ((0, 0), (0, 2)))
    week = np.maximum.accumulate((load > 0).argmax(axis=1))
    most = np.where(most < series.load.sum(axis=0), most // unit, UNLIMITED)
    most = np.pad(most, ((0, 0), (0, 2)), constant_values=UNLIMITED)
    return week, np.take_along_axis(load, week[:, None] + np.arange(2), axis=1), most


def _no_weeks(model: Model) -> tuple[Ints, Ints, Ints]:
    load = np.zeros((model.jobs, 2), np.int64)
    return np.zeros(model.jobs, np.int64), load, np.full((model.people, 2), UNLIMITED)


Floats = NDArray[np.float64]

_WIDTH = 256  # steps of an exact knapsack
_TABLE = 4_000_000  # cells of its table
_STEP_WORK = 15_000  # what a step costs outside compiled code
# Each pass: its steps, its first and last step size, and whether it solves the knapsacks exactly.
_PASSES = (
    (40, 0.07, 0.005, False),
    (15, 0.01, 0.002, True),
    (60, 0.02, 0.002, False),
    (70, 0.03, 5e-4, True),
    (280, 0.08, 4e-4, True),
)


class Duals(NamedTuple):
    """Good multipliers, in points of satisfaction. They prove nothing, but show a search where to look."""

    weight: Floats  # [person], 1 on average
    effort: Floats  # [person]: the price of a unit of effort, before weighting
    job: Floats  # [job], in the order of their starts


class _Multipliers:
    """Floating-point multipliers that descend along subgradients by Adam's rule."""

    def __init__(self, values: Floats, pace: float = 1) -> None:
        self.values, self._pace = values, pace
        self._mean, self._square, self._steps = np.zeros_like(values), np.zeros_like(values), 0

    def descend(self, slope: Floats | Ints, rate: float | Floats) -> None:
        self._steps += 1
        self._mean += 0.3 * (slope - self._mean)
        self._square += max(0.03, 1 / self._steps) * (np.square(slope, dtype=np.float64) - self._square)
        self.values -= self._pace * rate * self._mean / np.sqrt(self._square + 1e-9)


class LagrangianBound:
    """Bounds the lowest score of the assignments that have at most the penalties `most`, on each step.

    `most` may be lowered between steps. `bound`, which begins as given, is then still valid, and goes on
    falling.
    """

    def __init__(self, model: Model, most: Penalties, bound: int) -> None:
        self.most, self.bound = most, bound
        self.duals: Duals | None = None
        self._model, self._level = model, float(bound)
        self._rules = rules = inequalities(model, most)
        self._arrays, order, self._grain, self._effort_grain = relax(model, rules)
        arrays, scoring = self._arrays, model.scoring
        self._order, self._demand = order, model.demand[order]
        self._floors = np.minimum(0, model.satisfaction).sum(axis=1, where=model.allowed)
        self._lowest = int(scoring.scores(self._floors).min(where=scoring.counted, initial=0))
        sizes = np.abs(arrays.satisfaction) * (arrays.satisfaction != BARRED)
        self._held = int(np.count_nonzero(arrays.marks & HELD))
        self._steps = np.maximum(1, np.gcd.reduce(model.satisfaction * model.allowed, axis=1))
        self._unit = _typical(sizes)
        self._sizes = np.full(arrays.limit.shape[1], _typical(arrays.load[:, 0]))
        self._sizes[EFFORT], self._sizes[COUNT] = _typical(arrays.effort), 1
        self._largest = np.full(arrays.limit.shape[1], arrays.load.max(initial=1))
        self._largest[EFFORT], self._largest[COUNT] = arrays.effort.max(initial=1), 1
        self._top = int(sizes.max(initial=1))
        self._limited = arrays.limit < UNLIMITED
        self._offset = scoring.base / scoring.scale / self._grain
        self._slope = scoring.divisor / scoring.scale / self._grain
        self._weights = _Multipliers(np.zeros((model.people, 2)))
        self._jobs = _Multipliers(np.zeros(model.jobs))
        self._limits = _Multipliers(np.zeros(arrays.limit.shape))
        self._rule_prices = _Multipliers(np.zeros(len(rules.limit)))
        # Prices of inequalities up to 1 / this of a limit add up to less than that limit on any job.
        self._overlap = 1 + int(np.bincount(rules.cell // max(1, rules.forms), minlength=1).max())
        self._overlap *= int(
            np.unique(rules.form * model.jobs + rules.job, return_counts=True)[1].max(initial=1)
        )
        self._keeping = _Multipliers(np.zeros(1), 3)
        self._width = max(1, min(_WIDTH, _TABLE // (model.jobs + 1)))
        self._split, self._side = np.zeros((2, model.people), np.int64)
        rows = model.jobs + 1
        self._space = (
            np.zeros(rows, OFFER),
            np.zeros(rows, np.int64),
            np.zeros((3, rows + 8), np.int64),
            self._split,
            self._side,
            np.zeros(rows, np.int64),
            np.empty(rows * self._width, np.int64),
        )

    @property
    def refuted(self) -> bool:
        """Whether it is proven that there is no such assignment. `bound` is then below every score."""
        return self.bound < self._lowest

    def descent(self) -> Iterator[int]:
        """Improves the bound step by step, and yields the work of each. Ends when it has converged."""
        yield from self._choose_start()
        for steps, first, last, exact in _PASSES:
            for rate in np.geomspace(first, last, steps):
                yield self._step(rate, self._width if exact else 1)
            if not exact:
                self.duals = self._duals()
                # A limit with only a price lets jobs be split, which gains the more, the dearer it is.
                weekly, effort = self._limits.values[:, WEEKS:].sum(axis=1), self._limits.values[:, EFFORT]
                np.copyto(self._arrays.by_week, weekly > effort, where=weekly != effort)

    def job_prices(self) -> Floats:
        """[job]: its latest price, in typical satisfactions. The less it is wanted, the lower."""
        return self._jobs.values[np.argsort(self._order)]

    def _duals(self) -> Duals:
        weight, unit = np.exp(self._chosen(self._weights.values)), self._unit * self._grain
        effort = self._limits.values[:, EFFORT] * unit / (self._sizes[EFFORT] * self._effort_grain)
        return Duals(weight, effort / weight, self._jobs.values * unit)

    def _chosen(self, by_side: NDArray[Any]) -> NDArray[Any]:
        """Each person's entry for the side that they last chose."""
        return by_side[np.arange(len(by_side)), self._side]

    def _choose_start(self) -> Iterator[int]:
        """Tries prices near what the keenest people would pay, with effort free, cheap or dear."""
        guesses = [(0.0, 1), (0.0, 2)] + [(0.4, 2), (1.0, 1)] * bool(self._limited[:, EFFORT].any())
        levels = []
        for guess in guesses:
            self._guess(*guess)
            yield self._step(0, 1) + self._arrays.effort.size
            levels.append(self._level)
        self._guess(*guesses[int(np.argmin(levels))])

    def _guess(self, effort_price: float, crews: int) -> None:
        """A job costs what it is worth to the last of the keenest people who make up so many crews."""
        arrays, charge = self._arrays, effort_price * self._limited[:, EFFORT]
        cost = arrays.effort * (charge * self._unit / self._sizes[EFFORT]).astype(np.float32)[:, None]
        barred = arrays.satisfaction == BARRED
        nothing = min(0, int(arrays.satisfaction.min(where=~barred, initial=0)))
        worth = np.sort(np.where(barred, nothing, arrays.satisfaction.astype(np.float32) - cost).T)
        last = worth[
            np.arange(len(worth)), np.maximum(0, worth.shape[1] - crews * np.maximum(1, self._demand))
        ]
        self._jobs.values[:] = last / self._unit * (1 if crews == 1 else 0.9)
        self._limits.values[:, EFFORT] = charge

    def _step(self, rate: float, width: int) -> int:
        arrays, counted = self._arrays, self._model.scoring.counted
        logs = self._weights.values
        np.copyto(logs[:, 1], logs[:, 0], where=self._split == 0)
        prices, rule_prices = self._rounded(np.exp(logs) * counted[:, None])
        people, jobs = arrays.satisfaction.shape
        profit, total, takers, marked = (np.zeros(size, np.int64) for size in ((people, 2), people, jobs, 4))
        used = np.zeros(arrays.limit.shape, np.int64)
        rules, summed = self._rules, np.zeros(prices.form.shape, np.int64)
        bundles = Bundles(profit, total, used, summed, takers, marked, *self._space)
        work = choose(arrays, prices, bundles, width)
        filled = dearest_filling(self._model, self.most, prices.job, self._order)
        kept = self._held - min(self._held, self.most.changes, _most_changes(self._model))
        worth = _dot(prices.job, filled) + _dot(prices.limit, arrays.limit)
        worth += _dot(rule_prices[rule_prices > 0], rules.limit[rule_prices > 0])
        worth -= int(prices.bonus[PINNED]) * len(self._model.pins)
        worth -= int(prices.bonus[HELD]) * kept
        weight, earned = self._chosen(prices.weight), sum(self._chosen(profit).tolist())
        level = float((worth + earned + weight @ self._offset) / (weight @ self._slope))
        self._level = level
        if level < self.bound + 1:
            self._tighten(prices.weight, profit, worth)
        self._jobs.descend(filled - takers, rate)
        surplus = (total + self._offset - level * self._slope) * counted
        self._weights.descend(surplus[:, None] * (self._side[:, None] == [0, 1]), rate)
        self._limits.descend(np.where(self._limited, arrays.limit - used, 0), rate)
        self._keeping.descend(marked[HELD:].sum(keepdims=True) - kept, rate)
        sums = np.bincount(rules.inequality, rules.factor * summed.ravel()[rules.cell], len(rules.limit))
        self._rule_prices.descend(rules.limit - sums, rate)
        self._project()
        return int(work + _STEP_WORK + 2 * jobs + 6 * used.size + 2 * len(rules.cell))

    def _project(self) -> None:
        """Keeps multipliers in their ranges, and scales them all so that the mean weight is 1."""
        logs = self._weights.values
        mean = np.exp(self._chosen(logs)[self._model.scoring.counted]).mean()
        np.clip(logs - np.log(mean), -12, 12, out=logs)
        self._jobs.values /= mean
        for positive in (self._limits, self._rule_prices, self._keeping):
            np.maximum(positive.values / mean, 0, out=positive.values)
        if self.most.open >= self._demand @ self._model.priority[self._order] and not self._model.complete:
            np.maximum(self._jobs.values, 0, out=self._jobs.values)

    def _rounded(self, weights: Floats) -> tuple[Prices, Ints]:
        """Integer prices, and those of the inequalities, so small that no bundle's profit can overflow."""
        most = 2**59 // (len(self._demand) + 1)  # for each of the nine terms of an offer's profit
        scale = most / 64 / self._overlap / (weights.max() * self._top)

        def whole(values: Floats, limit: int | Ints) -> Ints:
            return np.array(np.clip(values * (scale * self._unit), -limit, limit), np.int64)

        held = int(whole(self._keeping.values, most)[0])
        rules = self._rules
        rule_prices = whole(self._rule_prices.values / rules.size, most // self._overlap // rules.size)
        by_form = np.zeros(len(weights) * rules.forms, np.int64)
        np.add.at(by_form, rules.cell, rules.factor * rule_prices[rules.inequality])
        weight, needs = np.ceil(weights * scale).astype(np.int64), self._level * self._slope - self._offset
        prices = Prices(
            weight=weight,
            handicap=np.clip((weight[:, 1] - weight[:, 0]) * needs, -(2**59), 2**59).astype(np.int64),
            job=whole(self._jobs.values, most),
            limit=whole(self._limits.values / self._sizes, most // self._largest) * self._limited,
            form=by_form.reshape(len(weights), rules.forms),
            bonus=np.array([0, most, held, most + held]),
        )
        return prices, rule_prices

    def _tighten(self, weights: Ints, profits: Ints, worth: int) -> None:
        """Lowers `bound` to the highest score whose weighted needs are within the profits and `worth`."""
        earned = profits.astype(object) * self._grain

        def within(score: int) -> bool:
            needs = np.maximum(self._floors, self._model.scoring.signed_needs(score))
            owed = weights.astype(object) * (-(-needs // self._steps) * self._steps)[:, None]
            return bool((owed - earned).min(axis=1).sum() <= worth * self._grain)

        if within(self.bound):
            return
        low, high, stride = self.bound - 1, self.bound, 1
        while low >= self._lowest and not within(low):
            low, high, stride = max(self._lowest - 1, low - stride), low, 4 * stride
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (middle, high) if within(middle) else (low, middle)
        self.bound = max(self._lowest - 1, low)


def _most_changes(model: Model) -> int:
    return model.holders.most_changes if model.holders else 0


def _dot(these: Ints, those: Ints) -> int:
    """In Python's integers, which cannot overflow."""
    return int(sum(map(mul, these.ravel().tolist(), those.ravel().tolist())))


def _typical(values: NDArray[np.integer]) -> float:
    return float(values.mean(where=values > 0)) if (values > 0).any() else 1.0
