"""The paper's reductions from classical problems, whose answers are known without any of our code."""

import random
from itertools import combinations

import networkx as nx
import pytest

from solver import Problem, solve

GENERAL = ["tree-dp", "type-dp", "subset", "exhaustive"]
FOR_TWO = [*GENERAL, "two-components", "two-dp"]


def reaches(solver, target, **problem):
    status = solve(Problem(**problem), solver, target, time_limit=600).status
    assert status != "unknown"
    return status != "infeasible"


def subsets(items):
    return (chosen for size in range(len(items) + 1) for chosen in combinations(items, size))


@pytest.mark.parametrize("solver", GENERAL)
@pytest.mark.parametrize(
    ("graph", "colours"),
    [(nx.petersen_graph(), 3), (nx.wheel_graph(8), 4), (nx.mycielski_graph(4), 4), (nx.cycle_graph(8), 2)],
)
def test_colouring(solver, graph, colours):
    for people in (colours - 1, colours):
        problem = {"satisfaction": [[1] * len(graph)] * people, "conflicts": list(graph.edges)}
        assert reaches(solver, 0, **problem) == (people == colours)


@pytest.mark.parametrize("solver", FOR_TWO)
def test_partition(solver):
    answers = set()
    for seed in range(10):
        numbers = random.Random(seed).choices(range(1, 60), k=7)
        splits = any(2 * sum(chosen) == sum(numbers) for chosen in subsets(numbers))
        assert reaches(solver, (sum(numbers) + 1) // 2, satisfaction=[numbers] * 2) == splits
        answers.add(splits)
    assert answers == {True, False}


@pytest.mark.parametrize("solver", FOR_TWO)
@pytest.mark.parametrize(("numbers", "splits"), [([3, 1, 1, 2, 2, 1], True), ([2, 2, 2, 7, 3], False)])
def test_partition_by_budgets_on_a_matching(solver, numbers, splits):
    """Theorem 1."""
    count = len(numbers)
    problem = {
        "satisfaction": [[1] * count + [0] * count] * 2,
        "effort": [numbers + [0] * count] * 2,
        "budget": [sum(numbers) // 2] * 2,
        "conflicts": [[item, count + item] for item in range(count)],
    }
    assert reaches(solver, 1, **problem) == splits


@pytest.mark.parametrize("solver", GENERAL)
def test_three_partition(solver):
    triples = [26, 33, 41, 27, 35, 38, 30, 31, 39]  # three by three they add up to 100
    assert reaches(solver, 100, satisfaction=[sorted(triples)] * 3, max_jobs=3)
    stuck = [49, 26, 27, 30, 31, 33, 34, 35, 35]  # 49 needs two others that add up to 51
    assert sum(stuck) == 300
    assert not reaches(solver, 100, satisfaction=[stuck] * 3, max_jobs=3)


@pytest.mark.parametrize("solver", GENERAL)
def test_santa_claus(solver):
    """Only one child gets the large present, and the other two have seven small ones between them."""
    presents = [[100] + [1] * 7, [100] + [2] * 7, [100] + [3] * 7]
    assert solve(Problem(satisfaction=presents), solver, time_limit=600).value == min(4 * 2, 3 * 3)


@pytest.mark.parametrize("solver", GENERAL)
@pytest.mark.parametrize(("sizes", "bins"), [([5, 4, 4, 3, 2, 2], 2), ([6, 6, 6, 5, 5, 2], 4), ([4] * 7, 4)])
def test_bin_packing(solver, sizes, bins):
    for people in (bins - 1, bins):
        problem = {"satisfaction": [[0] * len(sizes)] * people, "effort": [sizes] * people}
        assert reaches(solver, 0, **problem, budget=[10] * people) == (people == bins)


@pytest.mark.parametrize("solver", FOR_TWO)
@pytest.mark.parametrize("seed", range(3))
def test_knapsack(solver, seed):
    rng, capacity = random.Random(seed), 60
    items = [(rng.randint(1, 99), rng.randint(1, 30)) for _ in range(9)]
    most = max(
        sum(p for p, _ in chosen) for chosen in subsets(items) if sum(w for _, w in chosen) <= capacity
    )
    profits, weights = zip(*items, strict=True)
    for wanted in (most, most + 1):
        problem = {
            "satisfaction": [[*profits, 0], [wanted] * 10],
            "effort": [[*weights, capacity + 1], [0] * 10],
            "budget": [capacity] * 2,
        }
        assert reaches(solver, wanted, **problem) == (wanted == most)
