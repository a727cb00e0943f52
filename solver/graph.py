"""The conflict graph of a model: jobs are joined where nobody may take both.

Two jobs conflict if `conflicts` lists them, or if less than `rest` lies between them. `rest` defaults
to the least that anybody needs, so every edge holds for everybody; it is the whole truth only where
all people need the same rest. The places of one job exclude each other too, but are one vertex here.
"""

from typing import TYPE_CHECKING

import numpy as np

from solver.model import Ints, Model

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
