"""Decompositions against their axioms."""

from collections import Counter

import networkx as nx
import numpy as np
import pytest

from benchmarks.shapes import timeline, width_two
from solver.graph import adjacency, conflict_graph
from solver.paper.decomposition import decompose, nice
from solver.run import Run
from tests.solver.oracle import model_of


def structures():
    for seed in range(15):
        rng, graph = np.random.default_rng(seed), nx.gnp_random_graph(14, 0.04 * (seed + 1), seed)
        yield 14, {"conflicts": list(graph.edges)}
        yield 14, {"conflicts": list(nx.complete_to_chordal_graph(graph)[0].edges)}
        yield seed, timeline(rng, 3, seed).structure
        yield 14, timeline(rng, 3, 14).structure | {"conflicts": [[0, 13], [2, 9]]}


def decomposed(jobs, structure):
    model = model_of(satisfaction=[list(range(jobs))], **structure)
    return conflict_graph(model), decompose(model, adjacency(model), Run(time_limit=600))


@pytest.fixture(scope="module")
def examples():
    return [decomposed(*structure) for structure in structures()]


def assert_decomposes(graph, bags, links):
    tree = nx.Graph(links)
    tree.add_nodes_from(range(len(bags)))
    assert not bags or nx.is_forest(tree)
    assert set().union(*bags) == set(graph)
    assert all(any({one, other} <= bag for bag in bags) for one, other in graph.edges)
    for vertex in graph:
        assert nx.is_connected(tree.subgraph(index for index, bag in enumerate(bags) if vertex in bag))


def test_the_three_axioms(examples):
    assert {found.kind for _, found in examples} == {"path", "clique tree", "tree"}
    for graph, found in examples:
        links = [(bag, parent) for bag, parent in enumerate(found.parents) if parent is not None]
        assert all(bag < parent for bag, parent in links)
        assert_decomposes(graph, found.bags, links)


def test_the_bags_of_a_chordal_graph_are_its_maximal_cliques(examples):
    for graph, found in examples:
        assert nx.is_chordal(graph) == (found.kind != "tree")
        if found.kind != "tree":
            assert Counter(found.bags) == Counter(map(frozenset, nx.find_cliques(graph)))


def bags_of(nodes):
    bags = []
    for node in nodes:
        below = [bags[child] for child in node.children]
        assert len(below) == {"leaf": 0, "introduce": 1, "forget": 1, "join": 2}[node.kind]
        if node.kind == "join":
            assert below[0] == below[1]
            bags.append(below[0])
        elif node.kind == "leaf":
            bags.append(set())
        else:
            assert (node.vertex in below[0]) == (node.kind == "forget")
            bags.append(below[0] ^ {node.vertex})
    return bags


def test_the_nice_form_is_one_tree_of_the_same_width(examples):
    for graph, found in examples:
        nodes = nice(found)
        bags = bags_of(nodes)
        links = [(child, index) for index, node in enumerate(nodes) for child in node.children]
        assert sorted(child for child, _ in links) == list(range(len(nodes) - 1))
        assert_decomposes(graph, bags, links)
        assert bags[-1] == set()
        assert max(map(len, bags)) == max(map(len, found.bags), default=0)
        assert sorted(node.vertex for node in nodes if node.kind == "forget") == sorted(graph)
        assert found.kind != "path" or all(node.kind != "join" for node in nodes)


@pytest.mark.parametrize("seed", range(5))
def test_width_two_is_found_and_has_joins(seed):
    _, found = decomposed(40, width_two(np.random.default_rng(seed), 40, 0.85).structure)
    assert found.width == 2
    assert any(node.kind == "join" for node in nice(found))
