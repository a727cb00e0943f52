from dataclasses import replace

import numpy as np
import pytest

from solver.bounds.penalties import Shortage, ceilings, penalty_bounds, shortages
from solver.model import UNLIMITED, HeadCounts, Holders, Model, Penalties, Runs, Step, Times, Totals
from solver.verify import quality
from tests.solver.oracle import ALL_RULES, RULES, assignments, ints, random_model


def team(people, spans, rest=0, **given):
    start, end = ints(spans).T
    times = Times(start, end, np.full(people, rest))
    return Model.of(np.ones((people, len(spans)), np.int64), times=times, complete=False, **given)


def days(count):
    return [(24 * day, 24 * day + 8) for day in range(count)]


def hours(people, jobs, **limits):
    groups = tuple((job,) for job in range(jobs))
    return (Totals(people=tuple(range(people)), groups=groups, amounts=(8,) * jobs, **limits),)


def summary(model):
    return [(found.kind, found.jobs, found.needed, found.available) for found in shortages(model)]


@pytest.mark.parametrize("rules", [RULES, ALL_RULES], ids=["released", "all"])
def test_no_assignment_beats_the_bounds_or_a_proof(rules):
    for seed in range(400):
        model = replace(random_model(seed, rules)[0], complete=False)
        least, found = penalty_bounds(model), shortages(model)
        jobs = [job for shortage in found for job in shortage.jobs]
        assert len(jobs) == len(set(jobs))
        assert all(shortage.needed > shortage.available and shortage.open > 0 for shortage in found)
        for takes in assignments(model):
            penalties, filled = quality(model, takes).penalties, takes.sum(axis=0)
            assert (penalties.missing, penalties.open) >= (least.missing, least.open), seed
            assert all(np.array(penalties) >= least._replace(open=0)), seed
            lacks = model.priority * np.maximum(0, np.stack([model.minimum, model.demand]) - filled)
            for shortage in found:
                assert tuple(lacks[:, shortage.jobs].sum(axis=1)) >= (shortage.missing, shortage.open), seed


@pytest.mark.parametrize("seed", range(60))
def test_one_moment_is_bounded_exactly(seed):
    model = random_model(seed, ("barred", "demand", "open"), people=4, jobs=4)[0]
    barred = np.random.default_rng(seed).random((4, 4)) < 0.4
    model = replace(model, complete=False, allowed=model.allowed & ~barred, times=team(4, [(0, 1)] * 4).times)
    assert penalty_bounds(model) == min(quality(model, takes).penalties for takes in assignments(model))


def test_too_few_able_people():
    model = team(2, days(2), demand=ints([1, 2]), allowed=np.array([[True, True], [True, False]]))
    assert shortages(model) == [Shortage("able", (1,), (0,), needed=2, available=1, missing=0, open=1)]


def test_overlapping_jobs_each_get_somebody_first():
    model = team(2, [(0, 8), (4, 12)], demand=ints([2, 2]), priority=ints([3, 1]))
    assert summary(model) == [("moment", (0, 1), 4, 2)]
    assert penalty_bounds(model) == Penalties(open=4)


def test_rest_makes_every_day_short():
    model = team(1, [(6, 14), (14, 22), (54, 62), (62, 70)], rest=11)
    assert summary(model) == [("rest", (0, 1), 2, 1), ("rest", (2, 3), 2, 1)]


def test_a_skill_group_can_lack_budget_while_the_team_has_plenty():
    allowed = np.array([[True] * 6, [True] * 6, [False] * 4 + [True] * 2])
    model = team(3, days(6), allowed=allowed, effort=np.full((3, 6), 8), budget=ints([20, 8, 100]))
    assert summary(model) == [("budget", (0, 1, 2, 3), 32, 24)]


def test_weekly_hours_run_out():
    assert summary(team(2, days(5), totals=hours(2, 5, most=16))) == [("total", (0, 1, 2, 3, 4), 40, 32)]


def test_days_in_a_row_run_out():
    model = team(1, days(7), runs=(Runs(people=(0,), cells=tuple((day,) for day in range(7)), most=2),))
    assert penalty_bounds(model) == Penalties(missing=2, open=2)


def test_held_jobs_that_now_clash_must_change():
    model = team(2, [(0, 8), (1, 9), (2, 10)], holders=Holders(np.array([[True] * 3, [False] * 3]), 5))
    assert penalty_bounds(model).changes == 2


def test_least_hours_beyond_a_budget():
    model = team(
        1,
        days(5),
        totals=hours(1, 5, least=30, step=Step.CONTRACTS),
        effort=np.full((1, 5), 8),
        budget=ints([20]),
    )
    assert penalty_bounds(model).contracts == 14**2


def test_least_hours_beyond_the_work_there_is():
    assert penalty_bounds(team(3, days(4), totals=hours(3, 4, least=16, step=Step.CONTRACTS))) == Penalties(
        contracts=16
    )


def test_a_limit_on_weekends_leaves_weekend_places_open():
    weekends = Totals(people=(0, 1), groups=((0, 1), (2, 3), (4, 5)), amounts=(1, 1, 1), most=1)
    assert summary(team(2, days(6), totals=(weekends,))) == [("jobs", (0, 1, 2, 3, 4, 5), 6, 4)]


def test_minimums_and_optional_jobs_count_on_their_own_steps():
    counts = HeadCounts(ints([2, 0, 0]), ints([3, 2, 1]), np.array([False, True, False]))
    model = team(1, days(3), demand=ints([3, 2, 0]), head_counts=counts)
    assert penalty_bounds(model) == Penalties(missing=1, open=2, optional=1)


def test_wishes_that_cannot_be_met_are_squared():
    wish = Totals(people=(0,), groups=((0,),), amounts=(1,), least=1, step=Step.WISHES, weight=3)
    model = team(2, days(1), allowed=np.array([[False], [True]]), totals=(wish,))
    assert penalty_bounds(model) == Penalties(wishes=9)


def test_a_step_has_a_ceiling_once_the_earlier_ones_are_proven():
    most = ceilings(Penalties(missing=1, open=5, wishes=4), Penalties(missing=1, open=3))
    assert most == (1, 0, 5, *[UNLIMITED] * 8)
