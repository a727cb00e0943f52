"""The conflict graph as sets of neighbours, and its two sides where it is bipartite."""

from typing import NamedTuple

import numpy as np

from solver.graph import spans
from solver.model import Ints, Model

Graph = list[set[int]]
EDGE_BYTES = 250


class OddCycle(Exception):
    """The graph is not bipartite."""

    def __init__(self, cycle: list[int]) -> None:
        self.cycle = cycle


class Sides(NamedTuple):
    """A bipartite graph split into its components, and each of those into two sides."""

    component: Ints  # [job]: numbered from 0
    side: Ints  # [job]: 0 or 1, different at the two ends of every edge


def ramps(counts: Ints) -> tuple[Ints, Ints]:
    """Every pair (i, j) with j below counts[i], in order."""
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) - (np.cumsum(counts) - counts)[owner]


def edge_count(model: Model) -> int:
    """At least the number of edges, found without listing them."""
    return int(_overlaps(model)[1].sum()) + len(model.conflicts)


def adjacency(model: Model) -> Graph:
    """For each job, the jobs that it conflicts with, by time or by being listed."""
    order, counts = _overlaps(model)
    earlier, offset = ramps(counts)
    overlapping = np.stack([order[earlier], order[earlier + 1 + offset]], axis=1)
    graph: Graph = [set() for _ in range(model.jobs)]
    for one, other in zip(*np.concatenate([overlapping, model.conflicts]).T.tolist(), strict=True):
        graph[one].add(other)
        graph[other].add(one)
    return graph


def _overlaps(model: Model) -> tuple[Ints, Ints]:
    """The jobs by start, and how many of those that follow each one it overlaps."""
    start, end = spans(model)
    order = np.argsort(start, kind="stable")
    return order, np.searchsorted(start[order], end[order]) - np.arange(1, model.jobs + 1)


def bipartition(graph: Graph) -> Sides:
    """Two-colours the graph by breadth-first search, or raises `OddCycle`."""
    component, side, parent = [-1] * len(graph), [0] * len(graph), list(range(len(graph)))
    found = 0
    for root in range(len(graph)):
        if component[root] >= 0:
            continue
        component[root], queue = found, [root]
        for job in queue:
            for other in graph[job]:
                if component[other] < 0:
                    component[other], side[other], parent[other] = found, 1 - side[job], job
                    queue.append(other)
                elif side[other] == side[job]:
                    raise OddCycle(_cycle(parent, job, other))
        found += 1
    return Sides(np.array(component, np.int64), np.array(side, np.int64))


def _cycle(parent: list[int], one: int, other: int) -> list[int]:
    """Neighbours on one side are equally deep in a breadth-first tree, so they meet going up."""
    left, right = [one], [other]
    while left[-1] != right[-1]:
        left.append(parent[left[-1]])
        right.append(parent[right[-1]])
    return left[::-1] + right[:-1]
