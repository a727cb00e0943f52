"""Every total that a rule or a goal limits, as one row of integers that must end at 0 or above.

A satisfaction column starts at minus what the person needs, and each job adds its value. A budget column
starts at the budget and shrinks, and so do those for `max_jobs`, forbidden `Totals` and the penalties.
Higher is better in every column, so capping, dominance and pricing treat them all alike.

The exception is a *soft* column, such as a week's least hours: it may end below 0 if the column of its
step's penalty covers the lack.
"""

from itertools import zip_longest
from typing import NamedTuple

import numpy as np

from solver.model import STEPS, Bools, Ints, Model, Penalties, Step
from solver.path_dp.meter import Meter
from solver.path_dp.penalties import Costs, SoftLimit, cost_of
from solver.path_dp.spends import binding_spends, common_unit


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
