"""Every total that a rule or a goal limits, as one row of integers that must end at 0 or above.

A satisfaction column starts at minus what the person needs and grows. A budget column starts at the
budget and shrinks, and so do those for `max_jobs`, weekly hours and the penalties. Higher is better in
every column, so capping, dominance and pricing treat them all alike.

The exception is a *wish*, a week's least hours: it may end below 0 if the shortfall column covers it.
"""

from typing import NamedTuple

import numpy as np

from solver.model import Bools, Ints, Model
from solver.path_dp.meter import Meter
from solver.path_dp.spends import binding_spends, common_unit

EMPTY, OPEN, CHANGES, SHORTFALL = range(4)


class Goal(NamedTuple):
    """The paper's question, with a threshold of its own for each person."""

    needs: Ints  # [person]: the least total satisfaction
    limits: tuple[int, ...]  # the most of each penalty, or UNLIMITED
    aim: Bools | int  # the people, or the penalty, that the caller is pushing: it only guides the search


class Resources:
    """Columns are `slots` for each person, then one for each penalty that the model can incur.

    A person's slots are satisfaction, then `spends`, then wishes.
    """

    def __init__(self, model: Model, order: Ints, meter: Meter) -> None:
        self.model, self.order = model, order
        weeks = model.weeks.load.shape[1] if model.weeks else 0
        meter.hold(16 * model.allowed.size * (3 + 2 * weeks))
        satisfaction = model.satisfaction * model.allowed
        self.unit = common_unit(satisfaction)  # [person]: of the satisfaction column
        spends, wishes = binding_spends(model), _wishes(model)
        slots = [(satisfaction // self.unit[:, None], np.zeros(model.people, np.int64))]
        slots += [(-cost, most) for cost, most in spends] + [(load, -least) for load, least in wishes]
        self.slots, self.spends = len(slots), range(1, 1 + len(spends))
        self.gain = np.stack([gain.T[order] for gain, _ in slots], axis=2)  # [layer, person, slot]
        self.opening = np.stack([start for _, start in slots], axis=1)  # [person, slot]
        self.personal = self.opening.size
        self.worst = _worst_penalties(model)
        self.penalties = [penalty for penalty, worst in enumerate(self.worst) if worst]
        self.columns = self.personal + len(self.penalties)
        self.wishes = np.flatnonzero(np.arange(self.personal) % self.slots >= self.spends.stop)
        sizes = np.maximum(abs(self.gain).sum(axis=0), abs(self.opening)).ravel().tolist()
        # [column]: neither a first row nor what any jobs add to it is further from 0
        self.size = np.array([*sizes, *(self.worst[penalty] for penalty in self.penalties)], np.int64) + 1
        self.dtype = np.int32 if self.size.max() < 2**29 else np.int64

    def slot(self, rows: Ints, slot: int) -> Ints:
        """[row, person]: a view of everybody's column in one slot."""
        return rows[:, slot : self.personal : self.slots]

    def rounded(self, needs: Ints) -> Ints:
        """Needs in the unit of the satisfaction columns."""
        return -(-needs // self.unit)

    def start(self, goal: Goal) -> Ints:
        """The row before the first job."""
        row = self.opening.copy()
        row[:, 0] = -np.minimum(self.rounded(goal.needs), self.gain[:, :, 0].sum(axis=0) + 1)
        limits = [min(goal.limits[penalty], self.worst[penalty]) for penalty in self.penalties]
        if self.model.holders and CHANGES in self.penalties:
            at = self.penalties.index(CHANGES)
            limits[at] = min(limits[at], self.model.holders.most_changes)
        return np.array([*row.ravel().tolist(), *limits], self.dtype)

    def aimed(self, goal: Goal) -> Bools:
        """The columns that the goal pushes."""
        columns = np.zeros(self.columns, np.bool_)
        if not isinstance(goal.aim, int):
            columns[: self.personal : self.slots] = goal.aim
        elif goal.aim in self.penalties:
            columns[self.personal + self.penalties.index(goal.aim)] = True
        return columns

    def changes(self, layer: int, crews: Bools) -> Ints:
        """[crew, column]: what giving the layer's job to each crew adds to the row."""
        model, job = self.model, self.order[layer]
        size = crews.sum(axis=1)
        incurred = {
            EMPTY: model.priority[job] * (size == 0),
            OPEN: model.priority[job] * (model.demand[job] - size),
            CHANGES: (model.holders.held[:, job] & ~crews).sum(axis=1) if model.holders else 0 * size,
            SHORTFALL: 0 * size,
        }
        personal = (crews[:, :, None] * self.gain[layer]).reshape(len(crews), self.personal)
        columns = np.column_stack([personal, *(-incurred[penalty] for penalty in self.penalties)])
        return columns.astype(self.dtype)

    def solvent(self, rows: Ints) -> Bools:
        """Which rows would do as final ones."""
        short = rows < 0
        if len(self.wishes):
            short[:, self.wishes] = False
            short[:, -1] = rows[:, -1] + np.minimum(rows[:, self.wishes], 0).sum(axis=1) < 0
        return np.asarray(~short.any(axis=1))


def _wishes(model: Model) -> list[tuple[Ints, Ints]]:
    if not model.weeks:
        return []
    weeks = zip(model.weeks.load.T, model.weeks.least.T, strict=True)
    return [(load * model.allowed * (least > 0)[:, None], least) for load, least in weeks if least.any()]


def _worst_penalties(model: Model) -> tuple[int, int, int, int]:
    weights = [] if model.complete else list(zip(model.priority.tolist(), model.demand.tolist(), strict=True))
    return (
        sum(priority for priority, _ in weights),
        sum(priority * demand for priority, demand in weights),
        int(model.holders.held.sum()) if model.holders else 0,
        sum(model.weeks.least.ravel().tolist()) if model.weeks else 0,
    )
