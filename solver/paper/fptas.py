"""Theorem 12 and Corollary 13: within 1 + epsilon of the optimum, on budgets stretched by 1 + omega.

This is the dynamic programme of Theorem 5, with one row for all totals that fall in the same geometric
buckets. Zero has a bucket of its own. A row that stands in for another is off by one bucket at most,
and that happens once at each forget or join node on the way to the root. With d of those, the ratio of
a bucket is (1 + epsilon)^(1/d) for satisfaction and (1 + omega)^(1/d) for effort.

So if some allocation gives everybody P, a complete sweep finds one that gives P / (1 + epsilon). P is
bisected. A table has O(k^(w+1) (d log P / epsilon)^k (d log B / omega)^k) rows, and a join takes up to
the square of that. With omega 0 effort stays exact, and the last factor is B^k.
"""

from dataclasses import replace
from fractions import Fraction
from math import ceil

import numpy as np

from solver.features import NOTHING
from solver.model import Ints, Model
from solver.paper.instance import Instance, require_small_totals, stretched
from solver.paper.network import Join, Network, Pruner, Relaxation, Transition
from solver.paper.programme import FIRST_WIDTH, WIDENING, Programme, tree_programme
from solver.paper.record import Climb, Record, search, without_swaps
from solver.run import Outcome, Run

HONOURS = NOTHING

_LOG_ERROR = 1e-12  # more than the rounding error of a logarithm


def require(model: Model) -> None:
    """Raises `NotApplicable` where totals would not fit in 64 bits."""
    require_small_totals(model)


def solve(model: Model, run: Run) -> Outcome:
    """An answer that comes before the guarantee is proven is only `feasible`, so it must keep the budgets."""
    outcome, finished = search("fptas", model, run, without_swaps(_prepare))
    if outcome.takes is None:
        return outcome
    if finished:
        return replace(outcome, status="approximate")
    if (model.effort.sum(axis=1, where=outcome.takes) > model.budget).any():
        return Outcome("unknown", "fptas", reason="it had to stop before it was close enough to the optimum")
    return outcome


def _prepare(instance: Instance, run: Run) -> Climb:
    programme = tree_programme(instance, run)
    return lambda record: _climb(programme, record)


def _climb(programme: Programme, record: Record) -> None:
    record.tolerance = 1 + Fraction(str(record.run.epsilon))
    budget = stretched(record.instance.budget, record.run.omega)
    programme.tighten(record)
    width = FIRST_WIDTH
    while not record.settled:
        score = (record.wanted + record.highest) // 2
        strict = programme.axes.goal(record.needs(score))
        relaxed = programme.axes.goal(record.needs(ceil(score / record.tolerance)), budget)
        found, complete = programme.sweep(record, BucketPruner(programme.relaxation, relaxed, strict), width)
        if complete and not found:
            record.refute(score)
        elif not found:
            width *= WIDENING


class BucketPruner(Pruner):
    """Loses so little that a complete sweep reaches `goal` if any choice reaches `strict`."""

    def __init__(self, relaxation: Relaxation, goal: Ints, strict: Ints) -> None:
        super().__init__(relaxation, goal, strict)
        slack = np.abs(np.log(np.maximum(np.abs(strict), 1)) - np.log(np.maximum(np.abs(goal), 1)))
        self._bucket = slack / _roundings(relaxation.network) - _LOG_ERROR  # [axis]: the log of its ratio
        self._rounded = np.flatnonzero(self._bucket > _LOG_ERROR)

    def keys(self, node: int, totals: Ints) -> Ints:
        """Totals that are enough whatever follows share a key. Zero is bucket 0, and the rest are above."""
        keys = np.abs(totals)
        sizes = keys[:, self._rounded]
        buckets = np.log(np.maximum(sizes, 1)) / self._bucket[self._rounded]
        keys[:, self._rounded] = buckets.astype(np.int64) + (sizes > 0)
        return np.where(totals >= self.full[node], -1, keys)


def _roundings(network: Network) -> int:
    """The most nodes that merge rows on any way from a leaf to the root."""
    depths: list[int] = []
    for node in network.nodes:
        if isinstance(node, Join):
            depths.append(1 + max(depths[child] for child in node.children))
        else:
            depths.append(depths[node.child] + (node.item is not None) if isinstance(node, Transition) else 0)
    return max(1, depths[-1])
