"""The structure of a dynamic programme without its totals, and best choices under weighted gains.

The Lagrangian relaxation: one weighted sum of the axes in place of a goal for each.

Whatever meets the goal also meets it in any weighted sum, and the network finds the best such sum
without any table. Good weights come from column generation: a game against the choices seen so far.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from solver.model import Bools, Ints
from solver.path_dp.prices import dual_solution
from solver.run import Run

Floats = NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class Leaf:
    """A node below which nothing is chosen yet."""

    classes: int = 1


@dataclass(frozen=True, eq=False)
class Transition:
    """Arcs from the classes of the child to those of this node. Every class here has an arc."""

    classes: int
    child: int
    source: Ints  # [arc], in ascending order
    target: Ints  # [arc]
    option: Ints  # [arc]: what it chooses for the item
    item: int | None = None


@dataclass(frozen=True, eq=False)
class Join:
    """Class c combines class `sources[side][c]` of each child. No class of a child is used twice."""

    classes: int
    children: tuple[int, int]
    sources: tuple[Ints, Ints]


Node = Leaf | Transition | Join


@dataclass(frozen=True, eq=False)
class Network:
    """A tree of nodes, children first, whose root has one class. Each item has one transition.

    A class is what the rest of the tree must know of the choices below a node: a bag's colouring.
    """

    nodes: list[Node]
    items: int

    @property
    def size(self) -> int:
        """The number of classes in all nodes."""
        return sum(node.classes for node in self.nodes)

    def remaining(self, values: Ints) -> Ints:
        """[node, ...]: the sum of `values[item]` over the items that are not yet chosen at each node."""
        done = np.zeros((len(self.nodes), *values.shape[1:]), np.int64)
        for index, node in enumerate(self.nodes):
            if isinstance(node, Transition):
                done[index] = done[node.child] + (0 if node.item is None else values[node.item])
            elif isinstance(node, Join):
                done[index] = done[node.children[0]] + done[node.children[1]]
        rest: Ints = done[-1] - done
        return rest

    def inside(self, weights: Floats, run: Run) -> list[Floats]:
        """[node][class, ...]: the most that `weights[item, option, ...]` can add up to below a node."""
        best: list[Floats] = []
        for node in self.nodes:
            run.check()
            if isinstance(node, Transition):
                best.append(_across(node, weights, best[node.child][node.source], node.target, node.classes))
            elif isinstance(node, Join):
                best.append(best[node.children[0]][node.sources[0]] + best[node.children[1]][node.sources[1]])
            else:
                best.append(np.zeros((1, *weights.shape[2:])))
        return best

    def outside(self, weights: Floats, run: Run) -> list[Floats]:
        """As `inside`, for the items elsewhere. It is -inf for a class that leads nowhere."""
        inside = self.inside(weights, run)
        best = [np.zeros_like(inside[-1])] * len(self.nodes)
        for index, node in reversed(list(enumerate(self.nodes))):
            run.check()
            if isinstance(node, Transition):
                size = self.nodes[node.child].classes
                best[node.child] = _across(node, weights, best[index][node.target], node.source, size)
            elif isinstance(node, Join):
                for side in (0, 1):
                    child, sibling = node.children[side], node.children[1 - side]
                    best[child] = np.full_like(inside[child], -np.inf)
                    best[child][node.sources[side]] = best[index] + inside[sibling][node.sources[1 - side]]
        return best

    def heaviest(self, weights: Floats, run: Run) -> Ints:
        """The option of each item in a choice with the highest sum of `weights[item, option]`."""
        inside = self.inside(weights, run)
        options, stack = np.zeros(self.items, np.int64), [(len(self.nodes) - 1, 0)]
        while stack:
            index, chosen = stack.pop()
            node = self.nodes[index]
            if isinstance(node, Transition):
                arcs = np.flatnonzero(node.target == chosen)
                gains = 0 if node.item is None else weights[node.item, node.option[arcs]]
                arc = arcs[(inside[node.child][node.source[arcs]] + gains).argmax()]
                if node.item is not None:
                    options[node.item] = node.option[arc]
                stack.append((node.child, int(node.source[arc])))
            elif isinstance(node, Join):
                stack += [(node.children[side], int(node.sources[side][chosen])) for side in (0, 1)]
        return options


def _across(transition: Transition, weights: Floats, values: Floats, ends: Ints, classes: int) -> Floats:
    best = np.full((classes, *values.shape[1:]), -np.inf)
    np.maximum.at(
        best,
        ends,
        values if transition.item is None else values + weights[transition.item, transition.option],
    )
    return best


_MOST_ROUNDS = 60
_MOST_CHOICES = 80
_CONVERGED = 1e-7


class Relaxation:
    """Weights apply to gains that are divided by `scale`."""

    def __init__(self, network: Network, gains: Ints, run: Run) -> None:
        self.network, self.gains, self.run = network, gains, run
        self.worst = gains.min(axis=1)  # [item, axis]
        self.tightest: list[Floats] = []  # the weights of the latest refutation, if there was one
        self._choices: list[Ints] = []

    def useful(self, goal: Ints) -> tuple[Floats, Floats]:
        """The gains, less what is beyond the goal whatever the other items bring, and each axis's scale."""
        lacking = np.maximum(goal - self.worst.sum(axis=0), 0)
        gains = np.minimum(self.gains, self.worst[:, None] + lacking)
        scale = np.maximum((gains.max(axis=1) - self.worst).sum(axis=0), 1).astype(np.float64)
        return gains / scale, scale

    def error(self, gains: Floats, goal: Floats) -> Floats:
        """[axis]: more than the rounding error of any sum of these, for each unit of weight."""
        terms = len(self.network.nodes) + len(goal) + 10
        error: Floats = 1e-15 * terms * (np.abs(gains).max(axis=1).sum(axis=0) + np.abs(goal))
        return error

    def refutes(self, goal: Ints) -> bool:
        """Whether some weights prove that the goal is out of reach."""
        weights, refuted = self._generate(goal, enough=0)
        if refuted:
            self.tightest = [weights]
        return refuted

    def weights(self, goal: Ints) -> Floats:
        """Those that leave the least to spare."""
        return self._generate(goal, enough=np.inf)[0]

    def _generate(self, goal: Ints, enough: float) -> tuple[Floats, bool]:
        """Stops early if a mix of the known choices has `enough` to spare on every axis."""
        gains, scale = self.useful(goal)
        items, level, error = np.arange(len(gains)), goal / scale, self.error(gains, goal / scale)
        surplus = [gains[items, options].sum(axis=0) - level for options in self._choices]
        weights = best = np.full(len(goal), 1 / len(goal))
        least, known = np.inf, -np.inf
        for _ in range(_MOST_ROUNDS):
            if surplus:
                weights = _weakest_mix(np.array(surplus))
                known = (np.array(surplus) @ weights).max()
            if known >= enough - weights @ error:
                break
            options = self.network.heaviest(gains @ weights, self.run)
            surplus.append(gains[items, options].sum(axis=0) - level)
            self._choices = [*self._choices[-_MOST_CHOICES:], options]
            if (spare := surplus[-1] @ weights) < -weights @ error:
                return weights, True
            if spare < least:
                least, best = spare, weights
            if least <= known + _CONVERGED:
                break
        return best, False


def _weakest_mix(surplus: Floats) -> Floats:
    """The weights on the axes, adding up to 1, under which the best choice has the least to spare."""
    choices, axes = surplus.shape
    losses = 1 + (surplus.max() - surplus.T) / (np.ptp(surplus) or 1)
    gains, slacks = np.append(np.ones(choices), np.zeros(axes)), list(range(choices, choices + axes))
    duals = np.maximum(dual_solution(np.hstack([losses, np.eye(axes)]), np.ones(axes), gains, slacks), 1e-12)
    weights: Floats = duals / duals.sum()
    return weights


_TILT = 0.3


class Pruner:
    """Keeps what may reach `goal`, and tells totals apart up to `ceiling`.

    A cut is a weighted sum of the axes. A row is dropped if it misses the goal in some cut even with
    the best that the rest of the network can add. The cuts are the relaxation's best weights, those
    weights tilted toward and away from each axis, and each axis alone.
    """

    def __init__(self, relaxation: Relaxation, goal: Ints, ceiling: Ints) -> None:
        network, run = relaxation.network, relaxation.run
        # Clipping two rows before they are joined is sound only if no goal is below what is assured.
        self.goal = goal = np.maximum(goal, relaxation.worst.sum(axis=0))
        self.gains = relaxation.gains  # [item, option, column]: the axes, then whatever a subclass adds
        assured = network.remaining(relaxation.worst)
        self._safe, self.full = goal - assured, ceiling - assured  # [node, axis]: more makes no difference
        gains, scale = relaxation.useful(goal)
        cuts = _cuts([*relaxation.tightest, relaxation.weights(goal)], goal >= 0)
        self.cuts = len(cuts)
        self.memory = 8 * self.cuts * (network.size + gains[:, :, 0].size)
        run.check(3 * self.memory)
        level = cuts @ (goal / scale - relaxation.error(gains, goal / scale))
        self._spare = [(best - level).T.copy() for best in network.outside(gains @ cuts.T, run)]
        self._weights = cuts / scale
        self._softness = 0.1 / max(1, network.items)

    def keys(self, node: int, totals: Ints) -> Ints:
        """Rows of one class with equal keys can stand in for each other."""
        keys: Ints = np.minimum(totals, self.full[node])
        return keys

    def promise(self, node: int, classes: Ints, totals: Ints) -> Floats:
        """Higher for rows with more to spare in all cuts, and -inf for those that cannot reach the goal."""
        spare = self._weights @ self._useful(node, totals).T
        spare += self._spare[node].take(classes, axis=1)
        logs = np.log(np.maximum(spare, 0, dtype=np.float32) + self._softness)
        return np.where(spare.min(axis=0) >= 0, logs.sum(axis=0, dtype=np.float64), -np.inf)

    def lead(self, node: int, totals: Ints) -> Floats:
        """The totals in the first cut."""
        lead: Floats = self._useful(node, totals) @ self._weights[0]
        return lead

    def least_lead(self, node: int) -> Floats:
        """[class]: at a join, two rows whose leads add up to less cannot reach the goal together."""
        least: Floats = -self._spare[node][0]
        return least

    def _useful(self, node: int, totals: Ints) -> Floats:
        useful: Ints = np.minimum(totals[:, : len(self.goal)], self._safe[node])
        return useful.astype(np.float64)


def _cuts(best: list[Floats], needs: Bools) -> Floats:
    """The best weights often rest on one person, so the team's needs and its limits have cuts too."""
    alone = np.eye(len(needs))
    teams = [group / group.sum() for group in (needs, ~needs) if group.any()]
    centre = np.mean(best, axis=0)
    tilted = [centre + _TILT / len(alone) * alone, *(centre * (1 - share * alone) for share in (_TILT, 1))]
    return np.vstack([*best, *teams, *tilted, alone])
