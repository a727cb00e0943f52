"""Every total that a rule or a goal limits, as one row of integers that must end at 0 or above.

A satisfaction column starts at minus what the person needs, and each job adds its value. A budget column
starts at the budget and shrinks, and so do those for `max_jobs`, forbidden `Totals` and the penalties.
Higher is better in every column, so capping, dominance and pricing treat them all alike.

The exception is a *soft* column, such as a week's least hours: it may end below 0 if the column of its
step's penalty covers the lack.

Upper limits are restated so that the look-ahead cannot count on half a shift. With a budget of 40 and shifts
of 8 and 9 hours, four long shifts and half a short one would fit. Costs of 4 and 5 with a limit of 20 accept
the same sets of whole shifts, and not that mixture.
"""

from collections.abc import Sequence
from itertools import zip_longest
from math import gcd
from typing import NamedTuple

import numpy as np

from solver.model import STEPS, Bools, Ints, Model, Penalties, Step
from solver.path_dp.arrays import Meter
from solver.path_dp.automata import forbidden_sums
from solver.path_dp.penalties import Costs, SoftLimit, cost_of


def job_order(model: Model, meter: Meter) -> Ints:
    """By start where there are times: each bag is then a clique of the interval graph."""
    if model.times:
        return np.lexsort((model.times.end, model.times.start))
    # Large jobs first: small ones can still even the totals out.
    size = abs(model.satisfaction * model.allowed).max(axis=0, initial=0)
    by_size = np.argsort(-size, kind="stable")
    if not len(model.conflicts):
        return by_size
    return by_size[_narrow_order(model.jobs, np.argsort(by_size)[model.conflicts], meter)]


def _narrow_order(jobs: int, conflicts: Ints, meter: Meter) -> list[int]:
    """Greedily keeps few jobs waiting that have a neighbour in the order already."""
    around = [{job} for job in range(jobs)]
    for one, other in conflicts.tolist():
        around[one].add(other)
        around[other].add(one)
    unseen = np.array([len(near) for near in around], np.float64)
    seen: set[int] = set()
    order = []
    for _ in range(jobs):
        job = int(unseen.argmin())
        order.append(job)
        meter.spend(jobs + 500 * len(around[job]))
        for near in around[job] - seen:
            unseen[list(around[near])] -= 1
            unseen[near] -= 1  # so that a waiting job goes before a fresh one
        seen |= around[job]
        unseen[job] = np.inf
    return order


class Spend(NamedTuple):
    """`cost[person]`, summed over a person's jobs, is at most `most[person]`."""

    cost: Ints  # [person, job]
    most: Ints  # [person]


def binding_spends(model: Model, meter: Meter) -> list[Spend]:
    """Budgets, forbidden sums and `max_jobs`, where they bind. Somebody with fewer has zeros in the last."""
    limits = []
    for person, allowed in enumerate(model.allowed):
        sums = []
        for weights, most in forbidden_sums(model, person):
            meter.hold(16 * model.jobs)
            sums.append((weights, most))
        sums.sort(key=lambda one: (one[0].astype(bool).argmax(), one[0].tobytes(), one[1]))  # as a twin's are
        stated = [(model.effort[person] * allowed, int(model.budget[person])), *sums]
        if model.max_jobs is not None:
            stated.append((allowed.astype(np.int64), model.max_jobs))
        limits.append(
            [(cost, most) for one in stated for cost, most in _tightened(*one) if cost.sum() > most]
        )
    spends = []
    for cost, limit in side_by_side(model, limits):
        unit = common_unit(cost)
        spends.append(Spend(cost // unit[:, None], limit // unit))
    return spends


def side_by_side(model: Model, own: Sequence[Sequence[tuple[Ints, int]]]) -> list[tuple[Ints, Ints]]:
    """Everybody's first pair of a vector and a number as one matrix and one vector, then their second, ..."""
    slots = zip_longest(*own, fillvalue=(np.zeros(model.jobs, np.int64), 0))
    return [(np.stack([pair[0] for pair in slot]), np.array([pair[1] for pair in slot])) for slot in slots]


def common_unit(values: Ints) -> Ints:
    """The greatest common divisor of each row, or 1."""
    unit: Ints = np.maximum(np.gcd.reduce(values, axis=1), 1)
    return unit


def _tightened(cost: Ints, most: int) -> tuple[tuple[Ints, int], tuple[Ints, int]]:
    """Two limits for one person that together accept exactly what the given one does."""
    costly, idle = cost > 0, (0 * cost, 0)
    if cost.sum() <= most:
        return idle, idle
    least = int(cost[costly].min())
    fit = most // least
    if not 0 < fit < costly.sum():
        return (cost, most), idle
    # Each cost is `least` and an extra. With c jobs, the extras can add up to at most `slack[c]`.
    extra = (cost - least) * costly
    step, top = gcd(*extra.tolist()) or 1, int(extra.max())
    slack = [min((most - c * least) // step * step, c * top) for c in range(fit + 1)]
    base = max(0, *(-((slack[fit] - slack[c]) // (fit - c)) for c in range(fit)))
    count = (costly.astype(np.int64), fit)
    if base >= least:
        return (cost, most), idle
    if slack[fit] == fit * top:
        return count, idle
    return (extra + base * costly, slack[fit] + base * fit), (count if base <= slack[fit] else idle)


class Goal(NamedTuple):
    """The paper's question, with a threshold of its own for each person."""

    needs: Ints  # [person]: the least total satisfaction
    limits: Penalties  # the most of each penalty, or UNLIMITED
    aim: Bools | Step  # the people, or the penalty, that the caller is pushing: it only guides the search


class Resources:
    """The columns of a state: `slots` for each person, then one for each step that can have a penalty.

    A person's slots are satisfaction, then `spends`, then soft limits. Column `soft[i]` draws on `payer[i]`.
    """

    def __init__(self, model: Model, order: Ints, meter: Meter) -> None:
        self.model, self.order = model, order
        meter.hold(48 * model.allowed.size)
        satisfaction = model.satisfaction * model.allowed
        self.unit = common_unit(satisfaction)  # [person]: of the satisfaction column
        spends, self.costs = binding_spends(model, meter), Costs(model)
        idle = SoftLimit(np.zeros(model.jobs, np.int64), 0)
        soft = [
            (step, [np.array(field) for field in zip(*slot, strict=True)])
            for step, own in self.costs.soft.items()
            for slot in zip_longest(*own, fillvalue=idle)
        ]
        meter.hold(16 * model.allowed.size * (len(spends) + len(soft)))
        slots = [(satisfaction // self.unit[:, None], np.zeros(model.people, np.int64))]
        slots += [(-cost, most) for cost, most in spends] + [(slot[0], slot[1]) for _, slot in soft]
        self.slots, self.spends = len(slots), range(1, 1 + len(spends))
        self.gain = np.stack([gain.T[order] for gain, _ in slots], axis=2)  # [layer, person, slot]
        self.opening = np.stack([start for _, start in slots], axis=1)  # [person, slot]
        self.personal = self.opening.size
        self.steps = [step for step in STEPS if self.costs.worst[step]]
        self.columns = self.personal + len(self.steps)
        self.soft = np.flatnonzero(np.arange(self.personal) % self.slots >= self.spends.stop)
        self.payer = np.array([self.column_of(step) for step, _ in soft] * model.people, np.int64)
        terms = np.array([slot[2:] for _, slot in soft], np.int64).reshape(len(soft), 2, model.people)
        self._units, self._weights = terms.transpose(1, 2, 0)  # [person, soft slot]
        self.rate = (
            self._weights / self._units
        ).ravel()  # each point that `soft[i]` lacks costs at least this
        self._lowest = self.gain[:, :, 0].clip(max=0).sum(axis=0)  # [person]: no satisfaction is lower
        self._highest = self.gain[:, :, 0].clip(min=0).sum(axis=0)
        sizes = np.maximum(abs(self.gain).sum(axis=0), abs(self.opening)).ravel().tolist()
        # [column]: neither a first row nor what any jobs add to it is further from 0
        self.size = np.array([*sizes, *(self.costs.worst[step] for step in self.steps)], np.int64) + 1
        self.dtype = np.int32 if self.size.max() < 2**29 else np.int64

    def column_of(self, step: Step) -> int:
        """The column that holds what is left of the limit on a step's penalty."""
        return self.personal + self.steps.index(step)

    def slot(self, rows: Ints, slot: int) -> Ints:
        """[row, person]: a view of everybody's column in one slot."""
        return rows[:, slot : self.personal : self.slots]

    def rounded(self, needs: Ints) -> Ints:
        """Needs in the unit of the satisfaction columns, and no lower than anybody's total can be."""
        rounded: Ints = np.maximum(self._lowest, -(-needs // self.unit))
        return rounded

    def start(self, goal: Goal) -> Ints:
        """The row before the first job."""
        row, holders, costs = self.opening.copy(), self.model.holders, self.costs
        row[:, 0] = -np.minimum(self.rounded(goal.needs), self._highest + 1)
        most = goal.limits
        if holders:
            most = most._replace(changes=min(most.changes, holders.most_changes))
        left = [min(most[step], costs.worst[step]) - costs.fixed[step] for step in self.steps]
        return np.array([*row.ravel().tolist(), *left], self.dtype)

    def aimed(self, goal: Goal) -> Bools:
        """The columns that the goal pushes."""
        columns = np.zeros(self.columns, np.bool_)
        if not isinstance(goal.aim, Step):
            columns[: self.personal : self.slots] = goal.aim
        elif goal.aim in self.steps:
            columns[self.column_of(goal.aim)] = True
        return columns

    def changes(self, layer: int, crews: Bools) -> Ints:
        """[crew, column]: what giving the layer's job to each crew adds to the row."""
        personal = (crews[:, :, None] * self.gain[layer]).reshape(len(crews), self.personal)
        costs = (-self.costs.of_crews(step, int(self.order[layer]), crews) for step in self.steps)
        return np.column_stack([personal, *costs]).astype(self.dtype)

    def solvent(self, rows: Ints) -> Bools:
        """Which rows would do as final ones."""
        short = rows < 0
        for step in self.costs.soft:
            payer = self.column_of(step)
            soft, own = self.soft[self.payer == payer], self.payer[: self._units.shape[1]] == payer
            lack = -np.minimum(rows[:, soft], 0).reshape(len(rows), self.model.people, own.sum())
            short[:, soft] = False
            short[:, payer] = rows[:, payer] < cost_of(step, lack, self._units[:, own], self._weights[:, own])
        return np.asarray(~short.any(axis=1))
