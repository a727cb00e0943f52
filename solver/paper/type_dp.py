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

from solver.model import Bools, Ints, Model
from solver.paper.answer import answer
from solver.paper.instance import Instance, require_paper_rules
from solver.paper.job_types import chances, countable, endings, job_types
from solver.paper.record import Climb, Record
from solver.paper.tables.colourings import tree_programme
from solver.paper.tables.network import Floats
from solver.paper.tables.programme import Programme
from solver.paper.tables.relaxation import Relaxation
from solver.paper.tables.sieve import Sieve
from solver.run import Outcome, Run


def require(model: Model) -> None:
    require_paper_rules(model)


def solve(model: Model, run: Run) -> Outcome:
    return answer("type-dp", model, run, _prepare)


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

    def endings(self, goal: Ints) -> list[Bools]:
        """Empty where there are too many types to work them out."""
        if not countable(self.sizes, self.people):
            return []
        return endings(self.sizes, self.values, self.programme.axes, goal, self.run)

    def climb(self, record: Record) -> None:
        def possible(score: int) -> bool:
            return all(own.any() for own in self.endings(self.programme.axes.goal(record.needs(score))))

        record.refute_above(possible)
        self.programme.climb(record, partial(_CountSieve, self))


class _CountSieve(Sieve):
    def __init__(self, counting: _Counting, relaxation: Relaxation, goal: Ints, ceiling: Ints) -> None:
        super().__init__(relaxation, goal, ceiling)
        self.gains = counting.gains
        self._counting, self._endings = counting, counting.endings(goal)
        self._chances: tuple[list[int], list[Floats]] | None = None  # for the latest remaining places

    def keys(self, node: int, totals: Ints) -> Ints:
        return totals[:, len(self.goal) :]

    def promise(self, node: int, classes: Ints, totals: Ints) -> Floats:
        promise = super().promise(node, classes, totals)
        remaining, people = self._counting.remaining[node].tolist(), self._counting.people
        if self._chances is None or self._chances[0] != remaining:
            self._chances = remaining, [chances(own, remaining, people) for own in self._endings]
        for chance, counts in zip(
            self._chances[1], np.split(self.keys(node, totals).T, people), strict=False
        ):
            with np.errstate(divide="ignore"):
                promise += np.log(chance[tuple(counts)])
        return promise
