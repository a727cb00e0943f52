from itertools import combinations

import networkx as nx
import pytest

from solver.graph import cliques, conflict_graph, peak
from tests.solver.oracle import random_model


def clashes(model, rest):
    if not model.times:
        return set()
    start, end = model.times.start, model.times.end + rest
    return {(a, b) for a, b in combinations(range(model.jobs), 2) if start[a] < end[b] and start[b] < end[a]}


@pytest.mark.parametrize("rest", [0, 2])
def test_the_graph_has_exactly_the_clashes_and_listed_conflicts(rest):
    for seed in range(60):
        model, _ = random_model(seed, jobs=seed % 14)
        graph = conflict_graph(model, rest)
        assert list(graph) == list(range(model.jobs))
        listed = set(map(tuple, model.conflicts.tolist()))
        assert {tuple(sorted(edge)) for edge in graph.edges} == clashes(model, rest) | listed


def test_the_cliques_are_the_maximal_ones_and_form_a_path_decomposition():
    for seed in range(60):
        model, _ = random_model(seed, jobs=seed % 14)
        graph = nx.empty_graph(model.jobs)
        graph.add_edges_from(clashes(model, model.times.rest.min() if model.times else 0))
        bags = [sorted(bag.tolist()) for bag in cliques(model)]
        assert sorted(bags) == sorted(map(sorted, nx.find_cliques(graph)))
        for job in graph:
            holding = [index for index, bag in enumerate(bags) if job in bag]
            assert holding == list(range(holding[0], holding[-1] + 1))
        assert peak(model) == max((model.demand[bag].sum() for bag in bags), default=0)
