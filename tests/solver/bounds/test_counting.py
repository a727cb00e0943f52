import pytest

from solver.bounds.counting import lowest_total
from solver.model import UNLIMITED
from tests.solver.oracle import assignments, model_of, random_model


@pytest.mark.parametrize(
    "rules", [("times", "budget", "barred", "conflicts"), ("demand", "open", "scoring"), ()]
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


def test_with_four_jobs_two_of_three_people_have_only_one():
    assert lowest_total(model_of([[90, 50, 40, 30]] * 3)) == 50


def test_somebody_may_have_one_large_job_and_leave_more_to_the_others():
    assert lowest_total(model_of([[100, 10, 10, 10, 10, 10, 10]] * 3)) >= 30


def test_a_job_that_goes_with_no_other_is_all_that_its_taker_has():
    assert lowest_total(model_of([[3, 9, 9, 9, 9]] * 2, conflicts=[[0, job] for job in range(1, 5)])) == 3


def test_many_jobs_each_say_nothing():
    assert lowest_total(model_of([[1] * 7] * 2)) == UNLIMITED
