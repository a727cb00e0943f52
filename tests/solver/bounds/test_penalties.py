from dataclasses import replace

import numpy as np
import pytest

from solver.bounds.penalties import Shortage, least_penalties, shortages
from solver.model import UNLIMITED, Holders, Model, Streaks, Times, Weeks
from solver.verify import quality
from tests.solver.oracle import assignments, ints, random_model


def team(people, spans, rest=0, **given):
    start, end = ints(spans).T
    times = Times(start, end, np.full(people, rest))
    return Model.of(np.ones((people, len(spans)), np.int64), times=times, complete=False, **given)


def days(count):
    return [(24 * day, 24 * day + 8) for day in range(count)]


def one_week(people, jobs, most=UNLIMITED, least=0):
    return Weeks(np.full((jobs, 1), 8), np.full((people, 1), most), np.full((people, 1), least))


def summary(model):
    return [(found.kind, found.jobs, found.needed, found.available) for found in shortages(model)]


@pytest.mark.parametrize("seed", range(400))
def test_no_assignment_beats_the_bounds_or_a_proof(seed):
    model = replace(random_model(seed)[0], complete=False)
    least, found = least_penalties(model), shortages(model)
    jobs = [job for shortage in found for job in shortage.jobs]
    assert len(jobs) == len(set(jobs))
    assert all(shortage.needed > shortage.available and shortage.open > 0 for shortage in found)
    for takes in assignments(model):
        penalties, filled = quality(model, takes).positional, takes.sum(axis=0)
        assert penalties[:2] >= least[:2]
        assert penalties[2] >= least[2]
        assert penalties[3] >= least[3]
        empty, unfilled = model.priority * (filled == 0), model.priority * (model.demand - filled)
        for shortage in found:
            own = list(shortage.jobs)
            assert (empty[own].sum(), unfilled[own].sum()) >= (shortage.empty, shortage.open)


@pytest.mark.parametrize("seed", range(60))
def test_one_moment_is_bounded_exactly(seed):
    model = random_model(seed, ("barred", "demand", "open"), people=4, jobs=4)[0]
    barred = np.random.default_rng(seed).random((4, 4)) < 0.4
    model = replace(model, complete=False, allowed=model.allowed & ~barred, times=team(4, [(0, 1)] * 4).times)
    assert least_penalties(model) == min(quality(model, takes).positional for takes in assignments(model))


def test_too_few_able_people():
    model = team(2, days(2), demand=ints([1, 2]), allowed=np.array([[True, True], [True, False]]))
    assert shortages(model) == [Shortage("able", (1,), (0,), needed=2, available=1, empty=0, open=1)]


def test_overlapping_jobs_each_get_somebody_first():
    model = team(2, [(0, 8), (4, 12)], demand=ints([2, 2]), priority=ints([3, 1]))
    assert summary(model) == [("moment", (0, 1), 4, 2)]
    assert least_penalties(model) == (0, 4, 0, 0)


def test_rest_makes_every_day_short():
    model = team(1, [(6, 14), (14, 22), (54, 62), (62, 70)], rest=11)
    assert summary(model) == [("rest", (0, 1), 2, 1), ("rest", (2, 3), 2, 1)]


def test_a_skill_group_can_lack_budget_while_the_team_has_plenty():
    allowed = np.array([[True] * 6, [True] * 6, [False] * 4 + [True] * 2])
    model = team(3, days(6), allowed=allowed, effort=np.full((3, 6), 8), budget=ints([20, 8, 100]))
    assert summary(model) == [("budget", (0, 1, 2, 3), 32, 24)]


def test_weekly_hours_run_out():
    assert summary(team(2, days(5), weeks=one_week(2, 5, most=16))) == [("hours", (0, 1, 2, 3, 4), 40, 32)]


def test_days_in_a_row_run_out():
    model = team(1, days(7), streaks=Streaks(np.arange(7), np.zeros((1, 7), bool), ints([2])))
    assert least_penalties(model) == (2, 2, 0, 0)


def test_held_jobs_that_now_clash_must_change():
    model = team(2, [(0, 8), (1, 9), (2, 10)], holders=Holders(np.array([[True] * 3, [False] * 3]), 5))
    assert least_penalties(model)[2] == 2


def test_least_hours_beyond_a_budget():
    model = team(1, days(5), weeks=one_week(1, 5, least=30), effort=np.full((1, 5), 8), budget=ints([20]))
    assert least_penalties(model)[3] == 14


def test_least_hours_beyond_the_work_there_is():
    assert least_penalties(team(3, days(4), weeks=one_week(3, 4, least=16))) == (0, 0, 0, 16)
