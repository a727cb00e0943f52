"""The algorithms against each other and their parts against references, where brute force is too slow."""

from itertools import product

import networkx as nx
import numpy as np
import pytest

from benchmarks.shapes import any_graph, forest, timeline, valued, width_two
from solver import Problem, solve
from solver.paper.fptas import BucketPruner
from solver.paper.instance import expand, stretched
from solver.paper.matching import NOBODY, perfect_matching
from solver.paper.network import Pruner
from solver.paper.programme import Sweep, tree_programme
from solver.paper.subset import by_pairs, by_transforms
from solver.run import Run
from tests.solver.oracle import model_of

PATIENT = 600


def drawn(seed, shape, **options):
    rng = np.random.default_rng(seed)
    top = [5, 200, 10**15][seed % 3]
    return Problem(**valued(rng, shape(rng), top, identical=seed % 2 == 0, **options))


def assert_agree(problem, *solvers):
    results = [solve(problem, solver, time_limit=PATIENT) for solver in solvers]
    assert {(result.status, result.value) for result in results} == {("optimal", results[0].value)}


@pytest.mark.parametrize("seed", range(6))
def test_two_people(seed):
    assert_agree(drawn(seed, lambda rng: forest(rng, 25, 13)), "two-components", "two-dp", "tree-dp")


@pytest.mark.parametrize("seed", range(12))
def test_joins(seed):
    problem = drawn(seed, lambda rng: width_two(rng, 14, 0.6), types=3 if seed < 6 else None)
    assert_agree(problem, "subset", "tree-dp", "type-dp")


@pytest.mark.parametrize("seed", range(6))
def test_small_bundles(seed):
    assert_agree(drawn(seed, lambda rng: any_graph(rng, 5, 13, 0.2, 3)), "subset", "exhaustive")
    assert_agree(drawn(2 * seed, lambda rng: any_graph(rng, 7, 12, 0.5, 2)), "subset", "matching")


@pytest.mark.parametrize("shape", [lambda rng: timeline(rng, 3, 12, 40), lambda rng: width_two(rng, 12, 0.5)])
@pytest.mark.parametrize("seed", range(3))
def test_rounding_merges_states_and_keeps_the_guarantee(shape, seed):
    rng, run = np.random.default_rng(seed), Run(time_limit=PATIENT)
    given = valued(rng, shape(rng), 10**8, barred=0, slack=1)
    given["satisfaction"] = (np.array(given["satisfaction"]) + 10**9).tolist()
    given["effort"] = (np.array(given["effort"]) + 10**9).tolist()
    given["budget"] = [budget + 7 * 10**9 for budget in given["budget"]]
    optimum = solve(Problem(**given), "subset", time_limit=PATIENT).value
    instance = expand(model_of(**given), run)
    programme = tree_programme(instance, run)
    strict = programme.axes.goal(np.full(3, optimum))
    relaxed = programme.axes.goal(np.full(3, -(-optimum * 4 // 5)), stretched(instance.budget, 0.25))
    exact, rounded = (
        Sweep(programme.network, pruner(programme.relaxation, relaxed, strict), 10**9, run)
        for pruner in (Pruner, BucketPruner)
    )
    assert exact.complete and rounded.complete
    assert 2 * len(rounded.totals) < len(exact.totals)
    assert (rounded.totals >= relaxed).all(axis=1).any()


@pytest.mark.parametrize("method", [by_pairs, by_transforms])
@pytest.mark.parametrize("bits", [0, 1, 6, 7])
def test_subset_convolution(method, bits):
    rng, ranks = np.random.default_rng(bits), range(bits // 3, bits + 1 - bits // 4)
    left, right = (np.unique(rng.integers(1 << bits, size=20)) for _ in range(2))
    unions = {a | b for a, b in product(left.tolist(), right.tolist()) if not a & b}
    found = np.concatenate(list(method(left, right, bits, ranks, Run(time_limit=PATIENT))))
    assert set(found.tolist()) == {union for union in unions if union.bit_count() in ranks}


def test_perfect_matching_against_networkx():
    answers = set()
    for seed in range(150):
        graph = nx.gnp_random_graph(size := 8 + 2 * (seed % 12), 3.5 / size, seed)
        exists = 2 * len(nx.max_weight_matching(graph, maxcardinality=True)) == size
        start = np.arange(size) ^ 1 if seed % 2 else np.full(size, NOBODY)
        mate = perfect_matching(nx.to_numpy_array(graph) > 0, start, Run(time_limit=PATIENT))
        assert (mate is not None) == exists
        if exists:
            assert all(graph.has_edge(one, other) and mate[other] == one for one, other in enumerate(mate))
        answers.add(exists)
    assert answers == {True, False}
