"""Tree decompositions of the conflict graph, and their nice form.

An interval graph gets its path of cliques, and any other chordal graph its clique tree: both have the
least width. Other graphs are eliminated by least degree, which is exact up to width 2.

With two people, each component of the conflict graph can be shared out in only two ways.
"""

import heapq
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from solver.graph import Graph, OddCycle, bipartition, cliques
from solver.model import Ints, Model
from solver.paper.instance import Axes, Impossible, Instance, require_small_totals
from solver.run import NotApplicable, Run

Bag = frozenset[int]
_MEMBER_BYTES = 120


@dataclass(frozen=True)
class Decomposition:
    """A forest of bags in which each bag is listed before its parent."""

    kind: Literal["path", "clique tree", "tree"]
    bags: list[Bag]
    parents: list[int | None]

    @property
    def width(self) -> int:
        """One less than the size of the largest bag."""
        return max(map(len, self.bags), default=1) - 1


@dataclass(frozen=True)
class NiceNode:
    """A node that starts a branch, adds one vertex to the bag, removes one, or joins two branches."""

    kind: Literal["leaf", "introduce", "forget", "join"]
    children: tuple[int, ...] = ()
    vertex: int = -1  # that is introduced or forgotten


def decompose(model: Model, graph: Graph, run: Run) -> Decomposition:
    """A tree decomposition of the model's conflict `graph`. It is the narrowest if the graph is chordal."""
    if not len(model.conflicts):
        bags = [frozenset(clique.tolist()) for clique in cliques(model)]
        return Decomposition("path", bags, [*range(1, len(bags)), None][: len(bags)])
    if (later := _perfect_elimination(graph, run)) is not None:
        return Decomposition("clique tree", *_forest(later))
    return Decomposition("tree", *_forest(_least_degree_elimination(graph, run)))


def _perfect_elimination(graph: Graph, run: Run) -> dict[int, set[int]] | None:
    """Each vertex with its later neighbours, in an order in which those are cliques, if there is one.

    Maximum cardinality search visits a chordal graph in the reverse of such an order.
    """
    earlier: list[list[int]] = [[] for _ in graph]
    visited: dict[int, set[int]] = {}
    heap = [(0, vertex) for vertex in range(len(graph))]
    while heap:
        _, vertex = heapq.heappop(heap)
        if vertex in visited:
            continue
        run.check()
        if earlier[vertex] and not graph[earlier[vertex][-1]].issuperset(earlier[vertex][:-1]):
            return None
        visited[vertex] = set(earlier[vertex])
        for other in graph[vertex]:
            if other not in visited:
                earlier[other].append(vertex)
                heapq.heappush(heap, (-len(earlier[other]), other))
    return dict(reversed(visited.items()))


def _least_degree_elimination(graph: Graph, run: Run) -> dict[int, set[int]]:
    """Each vertex with its later neighbours, which its elimination turns into a clique."""
    filled = [set(others) for others in graph]
    heap = sorted((len(others), vertex) for vertex, others in enumerate(filled))
    later: dict[int, set[int]] = {}
    members = 0
    while heap:
        degree, vertex = heapq.heappop(heap)
        if vertex in later or degree != len(filled[vertex]):
            continue
        later[vertex] = filled[vertex]
        for other in later[vertex]:
            run.check(members * _MEMBER_BYTES)
            members -= len(filled[other])
            filled[other] |= later[vertex]
            filled[other] -= {vertex, other}
            members += len(filled[other]) + 1
            heapq.heappush(heap, (len(filled[other]), other))
    return later


def _forest(later: dict[int, set[int]]) -> tuple[list[Bag], list[int | None]]:
    """A bag for each vertex, below that of its first later neighbour. Bags within others are absorbed."""
    position = {vertex: index for index, vertex in enumerate(later)}
    above = {vertex: min(others, key=position.__getitem__) for vertex, others in later.items() if others}
    bags = {vertex: frozenset(others | {vertex}) for vertex, others in later.items()}
    absorbed: dict[int, int] = {}  # a vertex whose bag has moved up, and where to
    taken = set()
    for vertex, parent in above.items():
        if parent not in taken and len(later[vertex]) == len(later[parent]) + 1:
            bags[parent], absorbed[vertex] = bags.pop(vertex), parent
            taken.add(parent)
    index = {vertex: number for number, vertex in enumerate(bags)}
    for vertex, parent in reversed(absorbed.items()):
        index[vertex] = index[parent]
    return list(bags.values()), [index[above[vertex]] if vertex in above else None for vertex in bags]


@dataclass
class _Builder:
    nodes: list[NiceNode] = field(default_factory=lambda: [NiceNode("leaf")])
    finished: int | None = 0  # a node with an empty bag that waits for a parent

    def add(self, node: NiceNode) -> int:
        self.nodes.append(node)
        return len(self.nodes) - 1

    def leaf(self) -> int:
        """One tree of the forest grows out of the root of the one before, which saves a join."""
        node, self.finished = self.finished, None
        return self.add(NiceNode("leaf")) if node is None else node

    def change(self, node: int, old: Bag, new: Bag) -> int:
        for vertex in sorted(old - new):
            node = self.add(NiceNode("forget", (node,), vertex))
        for vertex in sorted(new - old):
            node = self.add(NiceNode("introduce", (node,), vertex))
        return node


def nice(decomposition: Decomposition) -> list[NiceNode]:
    """Children come before parents, and the last node is the root. Leaves and the root have empty bags."""
    bags, parents = decomposition.bags, decomposition.parents
    builder, empty = _Builder(), frozenset[int]()
    joined: dict[int, int] = {}  # for a bag, the node that joins those of its children that are done
    for bag in _heaviest_first(parents):
        node = joined.pop(bag) if bag in joined else builder.change(builder.leaf(), empty, bags[bag])
        if (parent := parents[bag]) is None:
            builder.finished = builder.change(node, bags[bag], empty)
        else:
            node = builder.change(node, bags[bag], bags[parent])
            joined[parent] = (
                builder.add(NiceNode("join", (joined[parent], node))) if parent in joined else node
            )
    return builder.nodes


def _heaviest_first(parents: list[int | None]) -> list[int]:
    """A postorder that takes large subtrees first, so that few tables wait at any time."""
    size = [1] * len(parents)
    children: dict[int | None, list[int]] = {}
    for bag, parent in enumerate(parents):
        children.setdefault(parent, []).append(bag)
        if parent is not None:
            size[parent] += size[bag]
    order: list[int] = []
    stack = sorted(children.get(None, []), key=size.__getitem__, reverse=True)
    while stack:
        order.append(stack.pop())
        stack += sorted(children.get(order[-1], []), key=size.__getitem__, reverse=True)
    return order[::-1]


def require_two(model: Model) -> None:
    """Raises `NotApplicable` unless there are exactly two people, with totals that fit in 64 bits."""
    if model.people != 2:
        raise NotApplicable(f"it needs exactly two people, not {model.people}")
    require_small_totals(model)


class Orientations:
    """Each component's orientation says which person takes its side 0.

    A component needs no choice where one orientation is barred, or is as good as the other on every
    axis. All of those together are item 0, whose two options are the same.
    """

    def __init__(self, instance: Instance, run: Run) -> None:
        try:
            self._component, self._side = bipartition(instance.graph(run))
        except OddCycle:
            raise Impossible("jobs conflict in an odd cycle, which two people cannot share") from None
        self.axes = Axes(instance)
        count = int(self._component.max(initial=-1)) + 1
        takers = self._side[:, None] ^ np.arange(2)  # [place, orientation]
        places = np.arange(instance.jobs)[:, None]
        gains = np.zeros((count, 2, len(self.axes.person)), np.int64)
        np.add.at(gains, self._component, self.axes.gains(run)[places, takers])
        barred = np.zeros((count, 2), np.bool_)
        np.logical_or.at(barred, self._component, ~instance.allowed[takers, places])
        if barred.all(axis=1).any():
            raise Impossible("barred jobs rule out both ways to share a group of conflicting jobs")
        enough = ~barred & (barred[:, ::-1] | (gains >= gains[:, ::-1]).all(axis=2))
        self._forced, self._open = enough.argmax(axis=1), ~enough.any(axis=1)
        settled = gains[np.arange(count), self._forced][~self._open].sum(axis=0)
        self.gains: Ints = np.concatenate([[[settled, settled]], gains[self._open]])  # [item, option, axis]
        run.listener.detail(f"{count} components, of which {len(self.gains) - 1} leave a choice.")

    def owners(self, options: Ints) -> Ints:
        """The person of each place, given the option of each item."""
        orientation = self._forced.copy()
        orientation[self._open] = options[1:]
        owners: Ints = self._side ^ orientation[self._component]
        return owners
