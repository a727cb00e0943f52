"""Bounds from the counts of each kind of job."""

from dataclasses import replace

import numpy as np
import pytest

from solver.cpsat import counts
from solver.cpsat.program import Runner
from solver.engine import run_solver
from solver.greedy import fill
from solver.incumbent import Incumbent
from solver.model import STEPS, Model, Step, Times, Totals
from solver.parameters import Parameters
from solver.run import Budget, Run
from solver.verify import quality
from tests.solver import oracle
from tests.solver.wards import ward


@pytest.mark.parametrize("most_counts", [0, 6, 1000], ids=["one kind", "few kinds", "every kind"])
def test_no_assignment_that_is_as_good_beats_a_bound(most_counts, monkeypatch):
    monkeypatch.setattr(counts, "_MOST_COUNTS", most_counts)
    monkeypatch.setattr(counts, "_LONG", -1)
    raised = lowered = 0
    for seed in range(150):
        model, _ = oracle.random_model(seed, set(oracle.ALL_RULES) - {"holders"}, jobs=2 + seed % 4)
        if not (valid := model.times and list(oracle.assignments(model))):
            continue
        every = [quality(model, takes) for takes in valid]
        best, runner = Incumbent(model, 10**6), Runner(Budget(Run()))
        best.offer(
            valid[max(range(len(valid)), key=lambda at: every[at].rank) if seed % 2 else len(valid) // 2]
        )
        counted, found = counts.Counts(model), best.quality.penalties
        for step in STEPS:
            least = min(
                one.penalties[step] for one in every if one.penalties.before(step) <= found.before(step)
            )
            bound = counted.least(step, best, runner)
            assert bound <= least, (seed, step)
            best.prove(step, bound)
            raised += bound > 0
        if model.scoring.counted.any():
            bound = counted.highest(best, runner)
            assert bound >= max(one.value for one in every if one.penalties <= found), seed
            lowered += bound < 10**6
    assert raised > 20
    assert lowered > 20


def month(people):
    """Two people on one shift of 8 hours a day, for four weeks."""
    start = np.arange(28) * 24
    times = Times(start, start + 8, np.full(people, 11))
    return Model.of(np.ones((people, 28), np.int64), demand=np.full(28, 2), times=times, complete=False)


def searched(model, **switches):
    return run_solver(
        "search", model, Run(work_limit=1500, parameters=Parameters(final_proof=False, **switches))
    )


def test_contracts_that_whole_shifts_cannot_meet_are_proven_least():
    days = tuple((day,) for day in range(28))
    hours = Totals(
        people=(0, 1, 2, 3), groups=days, amounts=(8,) * 28, least=109, most=111, step=Step.CONTRACTS
    )
    model = replace(month(4), totals=(hours,))
    outcome = searched(model, columns=False)
    assert (quality(model, outcome.takes).penalties.contracts, outcome.status) == (4, "optimal")
    assert not searched(model, columns=False, counts=False).proves(Step.CONTRACTS)


def test_the_weekends_that_somebody_must_work_beyond_their_part_are_proven_fewest():
    weekends = tuple((day, day + 1) for day in range(5, 28, 7))
    part = Totals(people=tuple(range(5)), groups=weekends, amounts=(1,) * 4, most=1, step=Step.SHARING)
    model = replace(month(5), totals=(part,))
    outcome = searched(model)
    assert (quality(model, outcome.takes).penalties.sharing, outcome.status) == (2 * 4 - 5, "optimal")


def test_least_hours_that_hold_somebody_down_prove_the_lowest_score():
    """Person 0 prefers the short job of each day, but reaches their least hours only with the long ones."""
    people, days = 20, 5
    start, hours = np.repeat(np.arange(days) * 24, 2), np.tile([8, 4], days)
    liking, jobs = np.full((people, 2 * days), 9), tuple((job,) for job in range(2 * days))
    liking[0] = np.tile([1, 5], days)
    least = Totals(people=(0,), groups=jobs, amounts=(8, 4) * days, least=8 * days, step=Step.CONTRACTS)
    model = Model.of(
        liking,
        demand=np.full(2 * days, people // 2),
        times=Times(start, start + hours, np.zeros(people, np.int64)),
        totals=(least,),
    )
    outcome = run_solver("search", model, Run(work_limit=1500, parameters=Parameters(final_proof=False)))
    assert (outcome.status, outcome.bound) == ("optimal", days)


def test_a_search_too_short_to_find_counts_of_its_own_still_gives_a_bound(monkeypatch):
    monkeypatch.setattr(counts, "_WORK", 0.03)
    model = ward(30, 28)
    days = tuple((job,) for job in range(model.jobs))
    shifts = [
        Totals(people=(one,), groups=days, amounts=(7, 8, 11) * 28, most=120 + one, step=Step.CONTRACTS)
        for one in range(30)
    ]
    model = replace(model, totals=(*model.totals, *shifts))
    best = Incumbent(model, 10**6)
    best.offer(fill(model, model.pinned()))
    assert best.quality.value <= counts.Counts(model).highest(best, Runner(Budget(Run()))) < 10**6
