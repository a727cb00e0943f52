from functools import cache, partial

import numpy as np
import pytest

from solver.bounds.counting import lowest_score, lowest_total
from solver.model import UNLIMITED, Model
from tests.solver.oracle import ALL_RULES, assignments, model_of, random_model


@pytest.mark.parametrize(
    "rules",
    [
        ("times", "budget", "barred", "conflicts"),
        ("demand", "open", "scoring"),
        ("head_counts", "demand", "barred"),
        (),
    ],
)
def test_no_assignment_beats_the_bound(rules):
    tight = 0
    for seed in range(150):
        model, _ = random_model(seed, rules, jobs=seed % 5 + (0 if "open" in rules else 2))
        totals = (
            (model.satisfaction * takes).sum(axis=1)[model.scoring.counted] for takes in assignments(model)
        )
        best = max((min(counted, default=0) for counted in totals), default=0)
        assert best <= lowest_total(model), seed
        tight += best == lowest_total(model)
    assert tight > 20


def test_no_assignment_with_so_few_open_places_has_a_higher_score():
    for seed in range(200):
        model, _ = random_model(seed, ALL_RULES, jobs=seed % 4)
        bounds = cache(partial(lowest_score, model))
        for takes in assignments(model):
            unfilled = int(np.maximum(0, model.demand - takes.sum(axis=0)) @ ~model.optional)
            found = model.scoring.scores((model.satisfaction * takes).sum(axis=1))[model.scoring.counted]
            assert min(found, default=0) <= bounds(unfilled), seed
            assert not len(found) or (model.satisfaction * takes).sum(axis=1).min() <= lowest_total(model)


def test_work_that_must_be_done_lowers_somebodys_score():
    model = Model.of(np.full((2, 5), -3), complete=False)
    assert [lowest_score(model, open_places) for open_places in (0, 1, 5)] == [-9, -6, 0]


def test_with_four_jobs_two_of_three_people_have_only_one():
    assert lowest_total(model_of([[90, 50, 40, 30]] * 3)) == 50


def test_somebody_may_have_one_large_job_and_leave_more_to_the_others():
    assert lowest_total(model_of([[100, 10, 10, 10, 10, 10, 10]] * 3)) >= 30


def test_a_job_that_goes_with_no_other_is_all_that_its_taker_has():
    assert lowest_total(model_of([[3, 9, 9, 9, 9]] * 2, conflicts=[[0, job] for job in range(1, 5)])) == 3


def test_many_jobs_each_say_nothing():
    assert lowest_total(model_of([[1] * 7] * 2)) == UNLIMITED
