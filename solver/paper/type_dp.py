"""Theorem 7 and Corollary 8: few types of job, with values of any size.

This is the dynamic programme of Theorem 5 with another state: how many places of each type each
person has. With t types a table has at most k^(w+1) (n/t + 1)^(t(k-1)) rows, and a join takes up to
the square of that. So the time is polynomial in n for fixed k, t and w, whatever the values. The paper
gives no proof, and its linear time is not established.

The counts also give a look-ahead that large values cannot blunt: with conflicts ignored, the counts
with which each person could end are known exactly, and a row that leads to none of them is dropped.
"""

from functools import partial

import numpy as np

from solver.features import NOTHING
from solver.model import Ints, Model
from solver.paper.shared.answer import answer
from solver.paper.shared.dp.colourings import tree_programme
from solver.paper.shared.dp.network import Floats
from solver.paper.shared.dp.programme import Programme
from solver.paper.shared.dp.pruning import Pruner
from solver.paper.shared.dp.relaxation import Relaxation
from solver.paper.shared.endings import Endings
from solver.paper.shared.instance import Instance, require_small_totals
from solver.paper.shared.job_types import countable, job_types
from solver.paper.shared.record import Climb, Record
from solver.paper.shared.symmetry import without_swaps
from solver.run import Outcome, Run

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
