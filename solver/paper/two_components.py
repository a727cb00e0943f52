"""Theorem 2 and Corollary 3: two people, by trying the orientations of the r components.

The 2^r choices are searched by meeting in the middle. The totals of each half of the components are
listed and put in a k-d tree, and the two trees are walked together, dropping every pair of boxes
whose best corners miss the goal. With budgets there are several axes, so sorting alone will not do.

Memory is O(n + 2^(r/2)). Time is O(n log n + 2^r) at worst and near r 2^(r/2) in practice. A connected
graph has r = 1.
"""

from collections.abc import Iterator
from functools import partial
from itertools import cycle

import numpy as np

from solver.features import NOTHING
from solver.model import Ints, Model
from solver.paper.decomposition import Orientations, require_two
from solver.paper.instance import Instance
from solver.paper.record import Climb, Record, answer
from solver.run import Outcome, Run

HONOURS = NOTHING

_BATCH = 4096


def require(model: Model) -> None:
    """Raises `NotApplicable` unless there are exactly two people."""
    require_two(model)


def solve(model: Model, run: Run) -> Outcome:
    """The best assignment that fills every place, found by trying orientations."""
    return answer("two-components", model, run, _prepare)


class _Half:
    """Every total of some items, as a balanced k-d tree in which box b holds the boxes 2b and 2b + 1."""

    def __init__(self, gains: Ints, base: Ints, run: Run) -> None:
        self.depth = len(gains)
        run.check(8 * base.nbytes << self.depth)
        totals = base[None]
        for options in gains:
            totals = np.concatenate([totals + options[0], totals + options[1]])
        self._choice = np.arange(len(totals))  # [leaf]: bit i is the option of item i
        for level, axis in zip(range(self.depth), _split_axes(totals), strict=False):
            run.check()
            boxes = self._choice.reshape(1 << level, -1)
            order = totals[boxes, axis].argpartition(boxes.shape[1] // 2, axis=1)
            self._choice = np.take_along_axis(boxes, order, axis=1).ravel()
        self.corners = [totals[self._choice]]  # [level][box, axis]: the highest total in the box
        for _ in range(self.depth):
            self.corners.insert(0, np.maximum(self.corners[0][::2], self.corners[0][1::2]))

    def options(self, leaf: int) -> Ints:
        options: Ints = self._choice[leaf] >> np.arange(self.depth) & 1
        return options


def _split_axes(totals: Ints) -> Iterator[int]:
    """Three splits in four are by satisfaction, whose goal is always tight. A limit may well be loose."""
    varying = np.flatnonzero(np.ptp(totals, axis=0)).tolist()
    wishes = cycle([axis for axis in varying if axis < 2] or varying)
    limits = cycle([axis for axis in varying if axis >= 2] or varying)
    return map(next, cycle([wishes, wishes, limits, wishes]))


def _prepare(instance: Instance, run: Run) -> Climb:
    choices = Orientations(instance, run)
    settled, items = choices.gains[0, 0], choices.gains[1:]
    middle = (len(items) + 1) // 2
    halves = _Half(items[:middle], settled, run), _Half(items[middle:], 0 * settled, run)
    return partial(_walk, choices, *halves)


def _walk(choices: Orientations, left: _Half, right: _Half, record: Record) -> None:
    """Depth first over batches of pairs of boxes, the most promising first. The trees split in turn."""
    stack = [(0, np.zeros((1, 2), np.int64))]
    while stack and not record.settled:
        record.run.check()
        splits, pairs = stack.pop()
        corners = left.corners[(splits + 1) // 2][pairs[:, 0]] + right.corners[splits // 2][pairs[:, 1]]
        alive = (corners >= choices.axes.goal(record.needs(record.wanted))).all(axis=1)
        pairs = pairs[alive][np.argsort(-record.lowest(corners[alive, :2]), kind="stable")]
        if splits < left.depth + right.depth:
            children = pairs.repeat(2, axis=0)
            children[:, splits % 2] = 2 * children[:, splits % 2] + np.arange(len(children)) % 2
            stack += [(splits + 1, children[at : at + _BATCH]) for at in range(0, len(children), _BATCH)][
                ::-1
            ]
        elif len(pairs):
            options = np.concatenate([[0], left.options(pairs[0, 0]), right.options(pairs[0, 1])])
            record.offer(choices.owners(options))
    if not stack:
        record.refute(record.wanted)
