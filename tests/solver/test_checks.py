"""The checks before any solver: each gives its reason, and none refutes a problem that has an answer."""

import random
from itertools import combinations

import networkx as nx
import pytest

from solver import NotApplicable
from solver.checks import refutation
from solver.engine import run_solver
from solver.run import Run
from tests.solver.oracle import best, model_of, random_model


def team(people, jobs, **rules):
    return model_of(**{"satisfaction": [list(range(jobs))] * people} | rules)


def ring(jobs):
    return [[job, (job + 1) % jobs] for job in range(jobs)]


@pytest.mark.parametrize(
    ("model", "reason"),
    [
        (
            team(1, 3, conflicts=[[0, 2]]),
            "the only person must take every job, but jobs 0 and 2 conflict",
        ),
        (team(1, 2, effort=[[3, 4]], budget=[6]), "an effort of 7 and the budget is 6"),
        (team(1, 2, satisfaction=[[1, None]]), "cannot take job 1"),
        (team(1, 2, intervals=[[0, 2], [1, 3]]), "(jobs 0, 1): a clique too large for one person"),
        (team(2, 4, intervals=[[0, 1], [1, 5], [2, 4], [3, 9]]), "(jobs 1, 2, 3): a clique too large"),
        (team(3, 6, conflicts=[*combinations([0, 2, 3, 5], 2), (0, 1)]), "(jobs 0, 2, 3, 5): a clique"),
        (team(2, 3, intervals=[[0, 2], [1, 4], [3, 5]], conflicts=[[0, 2]]), "conflict in a clique"),
        (
            team(2, 3, satisfaction=[[1] * 3] * 2, intervals=[[0, 1]] * 3),
            "each other: a clique too large",
        ),
        (team(2, 7, conflicts=ring(5)), "an odd cycle of 5"),
        (
            team(2, 2, satisfaction=[[1, None], [1, 1]], effort=[[0, 0], [0, 2]], budget=[1, 1]),
            "take job 1",
        ),
        (team(2, 5, max_jobs=2), "5 jobs, but 2 people can take only 2 each"),
        (team(2, 3, effort=[[2] * 3] * 2, budget=[2, 3]), "at least 6, but the budgets add up to 5"),
    ],
)
def test_each_check_gives_its_reason(model, reason):
    outcome = run_solver("auto", model, Run())
    assert (outcome.status, outcome.solver) == ("infeasible", "checks")
    assert reason in outcome.reason


def test_a_target_beyond_one_person():
    assert refutation(team(1, 3), 3) is None
    assert "person 0 would get only 3" in refutation(team(1, 3), 4)


def test_a_named_solver_that_does_not_apply_says_so_first():
    triangle = team(1, 3, conflicts=ring(3))
    with pytest.raises(NotApplicable, match="exactly two people"):
        run_solver("two-dp", triangle, Run())
    assert run_solver("subset", triangle, Run()).solver == "subset"


def test_the_odd_cycle_that_is_named_is_one():
    graph = nx.petersen_graph()
    named = refutation(team(2, 10, conflicts=list(graph.edges))).split(" conflict")[0]
    cycle = [int(job) for job in named.removeprefix("jobs ").split(", ")]
    assert len(cycle) % 2 == 1
    assert nx.is_path(graph, [*cycle, cycle[0]])


def test_the_largest_clique_of_a_chordal_graph_is_found():
    for seed in range(20):
        graph, _ = nx.complete_to_chordal_graph(nx.gnp_random_graph(16, 0.2, seed))
        largest = max(map(len, nx.find_cliques(graph)))
        assert "clique" in refutation(team(largest - 1, 16, conflicts=list(graph.edges)))
        assert refutation(team(largest, 16, conflicts=list(graph.edges))) is None


def test_only_what_is_impossible_is_refuted():
    refuted = 0
    for seed in range(400):
        model, _ = random_model(seed)
        target = random.Random(seed).choice([None, 3, 12])
        if refutation(model, target):
            optimum = best(model)
            assert optimum is None or optimum.value < target
            refuted += 1
    assert refuted > 30
