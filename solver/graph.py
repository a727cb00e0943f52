"""The conflict graph of a model: jobs are joined where nobody may take both.

Two jobs conflict if `conflicts` lists them, or if less than `rest` lies between them. `rest` defaults
to the least that anybody needs, so every edge holds for everybody; it is the whole truth only where
all people need the same rest. The places of one job exclude each other too, but are one vertex here.

Time is also cut into slots, along which blocks of work are swapped, given and dropped. A slot is usually a
day, but the solver knows no calendar. It goes by the cells of the model's longest sequence, and elsewhere by
how long a typical job keeps somebody busy. A slot may hold any number of one person's jobs.
"""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from solver.model import Group, Ints, Known, Model, Pattern

if TYPE_CHECKING:
    import networkx as nx


def spans(model: Model, rest: int | None = None) -> tuple[Ints, Ints]:
    """Half-open spans that overlap exactly where jobs clash in time. Without times, none do."""
    if not model.times:
        start = np.arange(model.jobs)
        return start, start + 1
    return model.times.start, model.times.end + (_least_rest(model) if rest is None else rest)


def _least_rest(model: Model) -> int:
    return int(model.times.rest.min()) if model.times and model.people else 0


def clique_ranges(model: Model, rest: int | None = None) -> tuple[Ints, Ints]:
    """Job j lies in the `cliques` from `first[j]` up to but not including `stop[j]`. O(n log n)."""
    start, end = spans(model, rest)
    # A clique is maximal just before the first end that follows a start.
    ends = np.unique(end)
    closing = ends[np.unique(np.searchsorted(ends, start, side="right"))]
    return np.searchsorted(closing, start, side="right"), np.searchsorted(closing, end, side="right")


def cliques(model: Model, rest: int | None = None) -> list[Ints]:
    """The maximal cliques of the interval graph in order of time: a path decomposition of it.

    Listed `conflicts` are not included.
    """
    if not model.jobs:
        return []
    first, stop = clique_ranges(model, rest)
    counts = stop - first
    jobs = np.repeat(np.arange(model.jobs), counts)
    bags = np.arange(len(jobs)) + np.repeat(stop - np.cumsum(counts), counts)
    return np.split(jobs[np.argsort(bags, kind="stable")], np.cumsum(np.bincount(bags))[:-1])


def peak(model: Model, rest: int | None = None) -> int:
    """The most places that all clash in time."""
    first, stop = clique_ranges(model, rest)
    change = np.zeros(model.jobs + 1, np.int64)
    np.add.at(change, first, model.demand)
    np.subtract.at(change, stop, model.demand)
    return int(np.cumsum(change).max())


def conflict_graph(model: Model, rest: int | None = None) -> "nx.Graph[int]":
    """Every edge, on the vertices 0 to jobs - 1. Quadratic in the size of a clique."""
    import networkx as nx

    graph: nx.Graph[int] = nx.Graph()
    graph.add_nodes_from(range(model.jobs))
    graph.add_edges_from(model.conflicts.tolist())
    if model.times:
        from intervaltree import IntervalTree

        start, end = spans(model, rest)
        jobs = list(zip(start.tolist(), end.tolist(), range(model.jobs), strict=True))
        tree = IntervalTree.from_tuples(jobs)  # equal spans stay apart because their data differs
        for begins, ends, job in jobs:
            later = sorted(hit.data for hit in tree.overlap(begins, ends) if hit.data > job)
            graph.add_edges_from((job, other) for other in later)
    return graph


def rival_sets(model: Model) -> list[tuple[Group, Group]]:
    """All the listed conflicts, largest pair of sets first. Jobs with the same conflicts share a set."""
    rivals: dict[int, set[int]] = {}
    for one, other in model.conflicts.tolist():
        rivals.setdefault(one, set()).add(other)
        rivals.setdefault(other, set()).add(one)
    alike: dict[frozenset[int], list[int]] = {}
    for job in sorted(rivals):
        alike.setdefault(frozenset(rivals[job]), []).append(job)
    sets = {jobs[0]: tuple(jobs) for jobs in alike.values()}
    pairs = [(sets[one], sets[other]) for one in sets for other in sorted(rivals[one]) if one < other in sets]
    return sorted(pairs, key=lambda pair: -len(pair[0]) * len(pair[1]))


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


_LONGEST_SLOT = 1.4  # times the usual distance between two cells


def time_order(model: Model) -> Ints:
    """The jobs in the order of their starts."""
    return np.argsort(model.times.start, kind="stable") if model.times else np.arange(model.jobs)


def slot_edges(model: Model) -> list[int]:
    """Where each slot begins in `time_order`, and then the number of jobs."""
    times = model.times.start if model.times else np.arange(model.jobs)
    cuts = sorted(_cell_starts(model, times.tolist()))
    if len(cuts) > 1:
        span = _LONGEST_SLOT * float(np.median(np.diff(cuts)))
    elif model.times and model.allowed.size:
        span = float(np.median(model.times.end - times) + np.median(model.times.rest))
    else:
        span = model.allowed.size / max(1, model.demand.sum())
    edges: list[int] = []
    starts, forced = np.sort(times).tolist(), set(cuts)
    for index, start in enumerate(starts):
        passed = start - starts[edges[-1]] if edges else span
        if passed >= span or (passed and start in forced):
            edges.append(index)
    return [*edges, model.jobs]


def _cell_starts(model: Model, times: list[int]) -> set[int]:
    """When the cells begin, of the sequence that has most jobs in it."""
    sequences = {id(row.cells): row.cells for row in model.runs if row.pattern is not Pattern.BLOCK}
    groups = ([cell for cell in cells if not isinstance(cell, Known)] for cells in sequences.values())
    longest = max(groups, key=lambda cells: sum(map(len, cells)), default=[])
    return {min(times[job] for job in cell) for cell in longest}
