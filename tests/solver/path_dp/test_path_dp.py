import threading
from dataclasses import replace

import numpy as np
import pytest

from benchmarks.generate import generate
from solver.engine import applies, run_solver
from solver.model import Crews, Model, Runs, Step, Times, Totals
from solver.path_dp import keys, optimiser, solve
from solver.path_dp.arrays import Meter
from solver.path_dp.penalties import addable
from solver.path_dp.resources import binding_spends
from solver.run import Listener, NotApplicable, Run
from solver.verify import quality
from tests.solver.oracle import (
    ALL_RULES,
    RULES,
    assert_true_claims,
    assignments,
    best,
    cloned,
    ints,
    model_of,
    random_model,
)
from tests.solver.wards import ward

AMPLE = 600
SIMPLE_RULES = [rule for rule in ALL_RULES if rule not in ("soft_runs", "team_totals")]


def accepted(seed, rules=SIMPLE_RULES, **shape):
    """A random model without the rows that `path-dp` declines."""
    model, start = random_model(seed, rules, **shape)
    bare = replace(model, totals=(), crews=())
    totals = tuple(row for row in model.totals if applies("path-dp", replace(bare, totals=(row,))))
    crews = tuple(row for row in model.crews if applies("path-dp", replace(bare, crews=(row,))))
    return addable(replace(model, totals=totals, crews=crews)), start


def assert_best(model, start=None):
    expected = best(model)
    outcome = run_solver("path-dp", model, Run(AMPLE, leximin=True, start=start))
    if expected is None:
        assert (outcome.status, bool(outcome.reason)) == ("infeasible", True)
    else:
        assert quality(model, outcome.takes) == expected
        assert (outcome.status, outcome.leximin_proven, outcome.staffing_proven) == ("optimal", True, True)


@pytest.mark.parametrize("top", [2, 9, 10**12])
def test_equals_brute_force_on_every_step(top):
    for seed in range(120):
        assert_best(*accepted(seed, (RULES, SIMPLE_RULES)[seed % 2], top=top))


@pytest.mark.parametrize(
    "limits",
    [
        [(optimiser, "_NARROWEST", 1), (optimiser, "_FOR_PROOFS", 1)],
        [(keys, "_EXACT_EDGES", 0)],
        [(keys, "_EXACT_EDGES", 0), (keys, "_TIMED_EDGES", 0)],
        [(keys, "_MOST_LEFT", 3)],
    ],
    ids=["narrow passes", "keys without conflicts and quotas", "no keys", "coarse knapsacks"],
)
def test_what_large_models_fall_back_on_is_exact_too(limits, monkeypatch):
    for limit in limits:
        monkeypatch.setattr(*limit)
    for seed in range(100, 125):
        assert_best(*accepted(seed, people=3, jobs=5))


def test_identical_people_with_their_own_scoring():
    rules = [rule for rule in SIMPLE_RULES if rule not in ("pins", "holders", "scoring")]
    for seed in range(40):
        model = cloned(accepted(seed, rules, people=1, jobs=4)[0], 3)
        assert_best(replace(model, scoring=replace(model.scoring, base=ints([0, 0, seed % 2]))))


def test_a_target_is_reached_exactly_where_some_assignment_reaches_it():
    for seed in range(200, 250):
        model, start = accepted(seed)
        values = [quality(model, takes).value for takes in assignments(model)]
        for target in (max(values, default=0), max(values, default=0) + 1):
            outcome = run_solver("path-dp", model, Run(AMPLE, target=target, start=start))
            assert (outcome.takes is not None) == (target in values)
            assert (outcome.status == "infeasible") == (target not in values)


def test_whenever_it_stops_its_claims_are_true():
    stopped = 0
    for seed in range(300, 330):
        model, start = accepted(seed, people=3, jobs=4)
        for work in (1, 2, 4, 8):
            outcome = solve(model, Run(AMPLE, leximin=True, start=start, work_limit=work))
            stopped += outcome.status in ("feasible", "unknown")
            assert outcome.status != "infeasible" or best(model) is None
            if outcome.takes is None:
                assert model.complete
                continue
            assert_true_claims(model, outcome)
    assert stopped >= 10


def test_with_rows_left_to_others_it_proves_only_a_roster_that_they_add_nothing_to():
    proven = handed_over = 0
    for seed in range(120):
        model, start = random_model(seed, ("times", "open", "soft_totals", "soft_runs"), people=2, jobs=4)
        step = (Step.STRAIN, Step.CONTRACTS, Step.SHARING)[seed % 3]
        rows = {
            name: tuple(replace(row, step=step) for row in getattr(model, name))
            for name in ("totals", "runs")
        }
        model = replace(model, **rows)
        outcome = run_solver("path-dp", model, Run(AMPLE, leximin=True, start=start))
        if outcome.takes is not None and addable(model) is not model:
            assert_true_claims(model, outcome)
            if (early := solve(model, Run(AMPLE, start=outcome.takes, work_limit=1))).takes is not None:
                assert_true_claims(model, early)
                assert quality(model, early.takes).rank >= quality(model, outcome.takes).rank
            proven, handed_over = (
                proven + outcome.leximin_proven,
                handed_over + (outcome.status == "feasible"),
            )
    assert min(proven, handed_over) > 10


def test_restated_limits_accept_the_same_sets_of_jobs():
    rng = np.random.default_rng(0)
    subsets = (np.arange(2**8)[:, None] >> np.arange(8)) & 1
    for _ in range(300):
        effort = rng.choice([0, *rng.integers(6, 14, 2), 8], (1, 8))
        budget = rng.integers(0, 70, 1)
        accepted = np.ones(len(subsets), bool)
        for cost, most in binding_spends(Model.of(effort, effort=effort, budget=budget), Meter(Run(AMPLE))):
            accepted &= subsets @ cost[0] <= most[0]
        assert (accepted == (subsets @ effort[0] <= budget[0])).all()


def test_equal_people_and_jobs_need_little_work():
    start = np.arange(12) * 24
    model = Model.of(np.full((7, 12), 5), times=Times(start, start + 8, np.zeros(7, int)), complete=False)
    outcome = run_solver("path-dp", model, Run(AMPLE, leximin=True, work_limit=100))
    assert outcome.leximin_proven
    assert sorted(outcome.takes.sum(axis=1)) == [1, 1, 2, 2, 2, 2, 2]


@pytest.mark.parametrize("shape", [("tasks", 4, 5), ("ward", 5, 7), ("graph", 3, 4), ("agree", 3, 4)])
def test_agrees_with_cpsat_beyond_brute_force(shape):
    model = model_of(**generate(*shape, seed=1))
    ours = run_solver("path-dp", model, Run(AMPLE, leximin=True, work_limit=2000))
    theirs = run_solver("cpsat", model, Run(AMPLE, leximin=True))
    assert ours.leximin_proven and theirs.leximin_proven
    assert quality(model, ours.takes) == quality(model, theirs.takes)


@pytest.mark.parametrize(
    ("limit", "reason"),
    [({"time_limit": 0}, "time ran out"), ({"memory_limit": 1000}, "memory ran out")],
)
def test_stops_cleanly(limit, reason):
    model = model_of(**generate("tasks", 4, 7, 1))
    outcome = run_solver("path-dp", model, replace(Run(AMPLE), **limit))
    assert (outcome.status, outcome.reason) == ("unknown", reason)
    outcome = run_solver("path-dp", replace(model, complete=False), replace(Run(AMPLE), **limit))
    assert outcome.status == "feasible"


def test_a_large_team_is_given_up_before_its_crews_are_listed():
    outcome = run_solver("path-dp", Model.of(np.ones((60, 2), int), demand=ints([30, 30])), Run(AMPLE))
    assert (outcome.status, outcome.reason) == ("unknown", "memory ran out")


def test_an_interrupt_keeps_the_best_so_far():
    interrupt = threading.Event()

    class Impatient(Listener):
        def progress(self, value, bound, open_places=0):
            interrupt.set()

    model = model_of(**generate("tasks", 4, 7, 1))
    outcome = run_solver("path-dp", model, Run(AMPLE, listener=Impatient(), interrupt=interrupt))
    assert outcome.status == "feasible"
    assert outcome.bound >= quality(model, run_solver("path-dp", model, Run(AMPLE)).takes).value


def test_agrees_with_cpsat_on_a_week_of_forbidden_rows_and_a_burden():
    model = ward(4, 7).with_rows_of(Step.FORBIDDEN)
    scoring = replace(model.scoring, base=np.full(4, 50))
    model = replace(model, satisfaction=model.satisfaction - 12, scoring=scoring)
    ours, theirs = (run_solver(name, model, Run(AMPLE, leximin=True)) for name in ("path-dp", "cpsat"))
    assert ours.leximin_proven and theirs.leximin_proven
    assert quality(model, ours.takes) == quality(model, theirs.takes)


@pytest.mark.parametrize(
    ("rows", "reason"),
    [
        ({"crews": (Crews(groups=((0, 1),), people=(0, 1), most=1),)}, "across several jobs"),
        (
            {"totals": (Totals(people=(0,), groups=((0, 1),), amounts=(1,), least=1, step=Step.BROKEN),)},
            "count of days",
        ),
        (
            {"totals": (Totals(people=(0,), groups=((0,),), amounts=(1,), most=0, step=Step.WISHES),)},
            "wishes",
        ),
        ({"runs": (Runs(people=(0,), cells=((0,), (1,)), least=2, step=Step.BROKEN),)}, "shortest runs"),
    ],
)
def test_declines_what_it_cannot_add_up_job_by_job(rows, reason):
    with pytest.raises(NotApplicable, match=reason):
        run_solver("path-dp", Model.of(np.ones((2, 2), int), **rows), Run())


def test_rows_left_to_others_never_make_its_answer_worse_than_its_start():
    apart = Runs(people=(0, 1), cells=((0,), (1,), (2,), (3,)), most=1, step=Step.STRAIN)
    model = Model.of(ints([[9, 9, 1, 1], [1, 1, 9, 9]]), complete=False, runs=(apart,))
    start = ints([[1, 0, 1, 0], [0, 1, 0, 1]]).astype(bool)
    assert quality(model, run_solver("path-dp", model, Run(AMPLE, start=start)).takes).penalties.strain == 0


def test_declines_squares_that_it_could_not_hold_exactly():
    huge = Totals(people=(0,), groups=((0,),), amounts=(1,), least=3, step=Step.CONTRACTS, weight=8 * 10**8)
    assert not applies("path-dp", Model.of(ints([[1]]), totals=(huge,)))
