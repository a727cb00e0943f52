"""The structure of a dynamic programme without its totals, and best choices under weighted gains."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from solver.model import Ints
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
