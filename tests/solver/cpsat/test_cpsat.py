import threading
from dataclasses import replace

import numpy as np
import pytest

from solver.cpsat import polish, steps
from solver.cpsat.keep import most_kept
from solver.engine import run_solver
from solver.greedy import fill
from solver.model import Model, Step, Times, Totals
from solver.run import Listener, Run
from solver.verify import faults, quality
from tests.solver.oracle import (
    ALL_RULES,
    RULES,
    assert_true_claims,
    assignments,
    best,
    cloned,
    ints,
    random_model,
)
from tests.solver.wards import ward

PATIENT = 600


def solve(model, **asked):
    return run_solver("cpsat", model, Run(**({"time_limit": PATIENT} | asked)))


def assert_best(model, start):
    expected, outcome = best(model), solve(model, start=start, leximin=True)
    if expected is None:
        assert outcome.status == "infeasible"
    else:
        assert (outcome.status, outcome.staffing_proven, outcome.leximin_proven) == ("optimal", True, True)
        assert quality(model, outcome.takes) == expected


@pytest.mark.parametrize("seed", range(280))
def test_equals_brute_force_on_every_step(seed):
    assert_best(*random_model(seed, (RULES, ALL_RULES)[seed % 2]))


@pytest.mark.parametrize("seed", range(25))
def test_neighbourhoods_keep_the_rules_and_prove_nothing_false(seed, monkeypatch):
    monkeypatch.setattr(steps, "_FIRST_PROOF", 1e-9)
    monkeypatch.setattr(steps, "_POLISHING", 1e9)
    monkeypatch.setattr(polish, "_FIRST_PAIRS", 6)
    model, start = random_model(seed, [rule for rule in ALL_RULES if rule != "budget"], people=3, jobs=4)
    outcome = solve(model, start=start, leximin=True, work_limit=150)
    if outcome.takes is not None:
        assert_true_claims(model, outcome)


def test_large_wishes_are_shared_by_their_squares():
    jobs = tuple((job,) for job in range(4))
    dislikes = [(100, 100, 100, 100), (130, 130, 130, 130)]
    wishes = tuple(
        Totals(people=(person,), groups=jobs, amounts=amounts, most=0, step=Step.WISHES)
        for person, amounts in enumerate(dislikes)
    )
    model = Model.of(np.ones((2, 4), np.int64), totals=wishes)
    assert quality(model, solve(model).takes).penalties.wishes == 300**2 + 130**2


def test_a_step_that_is_not_proven_leaves_work_for_the_later_ones():
    model = ward(8, 14)
    aims = []

    class Watching(Listener):
        def improving(self, step):
            aims.append(step)

    outcome = solve(model, leximin=True, work_limit=700, listener=Watching())
    found, greedy = (
        quality(model, takes).penalties for takes in (outcome.takes, fill(model, model.pinned()))
    )
    assert outcome.staffing_proven and not any(found.through(Step.OPEN))
    assert found.wishes < greedy.wishes / 2
    assert Step.WISHES in aims


@pytest.mark.parametrize("seed", range(40))
def test_equals_brute_force_where_people_are_alike(seed):
    rules = [rule for rule in (RULES, ALL_RULES)[seed % 2] if rule not in ("pins", "holders")]
    assert_best(cloned(random_model(seed, rules, people=1, jobs=5 - seed % 2)[0], 3), None)


@pytest.mark.parametrize("seed", range(10))
def test_the_team_of_workers_equals_brute_force(seed, monkeypatch):
    monkeypatch.setattr(steps, "_FIRST_TRY", 0.0)
    assert_best(*random_model(seed, ALL_RULES, people=3, jobs=4))


@pytest.mark.parametrize("seed", range(20))
def test_values_beyond_floating_point_stay_exact(seed):
    model, _ = random_model(seed, ("times", "budget", "barred"), people=2, jobs=5)
    assert_best(replace(model, satisfaction=model.satisfaction + 10**17), None)


@pytest.mark.parametrize("seed", range(60))
def test_a_target_is_reached_exactly_when_some_assignment_reaches_it(seed):
    model, start = random_model(seed, ALL_RULES)
    most = max((quality(model, takes).value for takes in assignments(model)), default=None)
    assert solve(model, start=start, target=(most or 0) + 1).status == "infeasible"
    if most is not None:
        assert quality(model, solve(model, start=start, target=most).takes).value == most


@pytest.mark.parametrize("seed", range(60))
def test_claims_are_true_when_the_work_runs_out(seed):
    model, start = random_model(seed, ALL_RULES, people=3, jobs=4)
    outcome = solve(model, start=start, leximin=True, work_limit=seed % 4)
    if outcome.takes is None:
        assert model.complete
        assert outcome.status == "unknown" or best(model) is None
        return
    assert_true_claims(model, outcome)


def test_equal_jobs_are_shared_evenly_and_proven_with_little_work():
    outcome = solve(Model.of(np.full((7, 12), 5), complete=False), leximin=True, work_limit=200)
    assert sorted(outcome.takes.sum(axis=1)) == [1, 1, 2, 2, 2, 2, 2]
    assert outcome.leximin_proven


def test_eight_people_who_are_alike_are_proven_with_little_work():
    shift, day = np.tile(np.arange(3), 7), np.repeat(np.arange(7), 3)
    start, hours = 24 * day + 8 * shift, ints([8, 8, 9])[shift]
    model = Model.of(
        np.tile(ints([7, 5, 3])[shift], (8, 1)),
        effort=np.tile(hours, (8, 1)),
        budget=np.full(8, 40),
        demand=ints([2, 1, 1])[shift],
        times=Times(start, start + hours, np.full(8, 11)),
        complete=False,
    )
    outcome = solve(model, leximin=True, work_limit=3000)
    # The 154 points would give everybody 19, but no mix of shifts does.
    assert quality(model, outcome.takes).scores == (18, 19, 19, 19, 19, 20, 20, 20)
    assert outcome.leximin_proven


def wheel(people):
    rim = [(job, (job + 1) % 7) for job in range(7)]
    conflicts = ints([*rim, *((7, job) for job in range(7))])
    return Model.of(np.ones((people, 8), np.int64), conflicts=conflicts)


def test_an_odd_wheel_needs_four_people():
    assert solve(wheel(3)).status == "infeasible"
    assert solve(wheel(4)).bound == 1


def hard_model():
    values = np.random.default_rng(1).integers(10**6, 2 * 10**6, 60)
    return Model.of(np.tile(values, (7, 1)))


def test_a_work_limit_repeats_and_replaces_the_time_limit():
    first, second = (solve(hard_model(), work_limit=100, time_limit=limit) for limit in (0, PATIENT))
    assert first.status == "feasible"
    assert (first.takes == second.takes).all()


def test_an_interrupt_keeps_the_best_so_far():
    interrupt = threading.Event()

    class Impatient(Listener):
        def progress(self, value, bound, open_places=0):
            if threading.current_thread() is not threading.main_thread():
                interrupt.set()

    assert solve(hard_model(), listener=Impatient(), interrupt=interrupt).status == "feasible"
    assert interrupt.is_set()


@pytest.mark.parametrize("limit", [{"time_limit": 0}, {"memory_limit": 0}])
def test_places_are_filled_even_with_no_room_to_search(limit):
    assert solve(replace(hard_model(), complete=False), **limit).takes.sum() == 60


def test_no_room_to_search_proves_nothing():
    outcome = solve(wheel(3), time_limit=0)
    assert (outcome.status, outcome.reason) == ("unknown", "time ran out")


@pytest.mark.parametrize("seed", range(60))
def test_most_kept_keeps_the_most(seed):
    model = replace(random_model(seed, ALL_RULES)[0], complete=False, holders=None)
    wanted = (np.random.default_rng(seed).random(model.allowed.shape) < 0.7) | model.pinned()
    takes = most_kept(model, wanted, Run(time_limit=PATIENT))
    assert not list(faults(model, takes))
    assert not (takes & ~wanted).any()
    assert takes.sum() == max(other.sum() for other in assignments(model) if not (other & ~wanted).any())
