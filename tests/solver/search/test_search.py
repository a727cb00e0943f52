"""The search against brute force, and on larger problems whose answers are known."""

from dataclasses import replace

import numpy as np
import pytest

from benchmarks.generate import generate
from solver.engine import run_solver
from solver.model import HeadCounts, Holders, Model, Penalties, Step, Times
from solver.parameters import Parameters
from solver.run import Run
from solver.verify import quality
from tests.solver import oracle
from tests.solver.oracle import ints


def search(model, **asked):
    return run_solver("search", model, Run(**{"leximin": True, "work_limit": 2000} | asked))


def unaided(model, **asked):
    return search(model, parameters=Parameters(final_proof=False), **asked)


@pytest.mark.parametrize("seed", range(40))
def test_it_finds_and_proves_the_optimum_under_every_rule(seed):
    model, start = oracle.random_model(seed, oracle.ALL_RULES if seed % 2 else oracle.RULES)
    best, outcome = oracle.best(model), search(model, start=start)
    if best is None:
        assert outcome.status == "infeasible"
    else:
        assert (outcome.status, outcome.leximin_proven) == ("optimal", True)
        assert quality(model, outcome.takes) == best


@pytest.mark.parametrize("top", [9, 10**17])
def test_alone_it_finds_the_lowest_score_and_claims_nothing_false(top):
    for seed in range(100, 200):
        rules = oracle.ALL_RULES if top == 9 else set(oracle.RULES) - {"scoring"}
        model, start = oracle.random_model(seed, top=top, rules=rules)
        best, outcome = oracle.best(model), unaided(model, start=start, work_limit=25)
        if best is None:
            assert outcome.takes is None, seed
            continue
        found = quality(model, outcome.takes)
        assert (found.penalties, found.value) == (best.penalties, best.value), seed
        assert found == best or not outcome.leximin_proven, seed


@pytest.mark.parametrize("seed", range(12))
def test_every_move_survives_a_recount(monkeypatch, seed):
    monkeypatch.setenv("FAIRSHIFT_DEBUG", "1")
    model, start = oracle.random_model(seed, (*oracle.ALL_RULES, "tidy"), people=6, jobs=12)
    outcome = unaided(replace(model, complete=False), start=start, work_limit=5)
    assert outcome.takes is not None


@pytest.mark.parametrize("seed", range(20))
def test_a_target_is_reached_or_refuted(seed):
    model, _ = oracle.random_model(seed, oracle.PAPER_RULES)
    best = oracle.best(model)
    if best is not None:
        assert quality(model, search(model, target=best.value).takes).value == best.value
    assert search(model, target=best.value + 1 if best else 0).status == "infeasible"


@pytest.mark.parametrize("people, jobs", [(0, 0), (0, 3), (3, 0)])
def test_a_model_may_be_empty(people, jobs):
    outcome = search(Model.of(np.ones((people, jobs), np.int64), complete=False))
    assert (outcome.status, outcome.bound, outcome.takes.shape) == ("optimal", 0, (people, jobs))


def test_an_even_split_of_identical_jobs_is_proven_by_counting():
    model = Model.of(np.full((70, 120), 5))
    outcome = unaided(model)
    assert quality(model, outcome.takes).scores == (5,) * 20 + (10,) * 50
    assert (outcome.status, outcome.leximin_proven) == ("optimal", True)


def test_a_packing_with_a_hundredth_to_spare_is_found():
    cuts = np.sort(np.random.default_rng(0).choice(np.arange(1, 100), (25, 2)), axis=1)
    sizes = np.tile(np.diff(cuts, prepend=0, append=100).ravel(), (25, 1))
    outcome = unaided(Model.of(sizes, effort=sizes, budget=np.full(25, 101)), work_limit=500)
    assert outcome.takes.sum() == 75
    assert outcome.bound == 100


@pytest.mark.parametrize("kind", ["ward", "tasks", "agree", "graph"])
def test_a_team_of_thirty_comes_within_a_twentieth_of_the_bound(kind):
    model = oracle.model_of(**generate(kind, 30, 7, 1))
    outcome = unaided(model, work_limit=600)
    assert quality(model, outcome.takes).value >= 0.95 * outcome.bound


def test_a_replan_takes_the_shortest_chain():
    """Person p holds job p + 1 and could step down to job p; only person 3 could leap to job 0."""
    size = 8
    held = np.eye(size, k=1, dtype=bool)
    allowed = held | np.eye(size, dtype=bool)
    allowed[3, 0] = True
    at_once = Times(ints([0] * size), ints([1] * size), ints([0] * size))
    model = Model.of(
        np.eye(size, dtype=np.int64),
        allowed=allowed,
        times=at_once,
        complete=False,
        holders=Holders(held, size),
    )
    assert quality(model, unaided(model, start=held, work_limit=50).takes).penalties == Penalties(changes=4)
    strict = replace(model, holders=Holders(held, 3))
    assert quality(strict, unaided(strict, start=held, work_limit=50).takes).penalties == Penalties(
        missing=1, open=1
    )


def test_a_holder_gets_a_place_back_as_an_extra_person():
    held, counts = np.ones((2, 1), bool), HeadCounts(ints([1]), ints([2]), np.zeros(1, bool))
    model = Model.of(np.zeros((2, 1), np.int64), complete=False, head_counts=counts, holders=Holders(held, 1))
    start = np.array([[True], [False]])
    assert quality(model, unaided(model, start=start, work_limit=25).takes).penalties == Penalties(extra=1)


def test_alone_it_finds_the_fewest_changes_under_every_rule():
    drawn = (oracle.random_model(seed, oracle.ALL_RULES) for seed in range(2800, 3100))
    replans = [
        (model, start) for model, start in drawn if model.holders and (model.holders.held > start).any()
    ]
    assert len(replans) > 20
    for model, start in replans:
        found = quality(model, unaided(model, start=start, work_limit=25).takes).penalties
        assert found.through(Step.CHANGES) == oracle.best(model).penalties.through(Step.CHANGES)
