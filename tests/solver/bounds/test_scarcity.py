import numpy as np
import pytest

from solver.bounds.scarcity import ScarcityBound, scarce_jobs
from solver.model import Model, Penalties, Totals
from solver.run import Run
from solver.verify import quality
from tests.solver.oracle import ALL_RULES, assignments, random_model


def narrowed(model, jobs, most, reached, bound):
    scarcity = ScarcityBound(model, jobs, most, bound, Run())
    counts = sum(1 for _ in scarcity.descent(reached))
    return scarcity.bound, counts


@pytest.mark.parametrize("top", [9, 10**15])
def test_no_assignment_within_the_penalties_beats_the_bound(top):
    lowered = 0
    for seed in range(100):
        model, _ = random_model(seed, ALL_RULES, top=top, jobs=1 + seed % 4)
        found = [quality(model, takes) for takes in assignments(model)]
        if found and model.scoring.counted.any():
            most = (max(found, key=lambda one: one.rank) if seed % 3 else found[len(found) // 2]).penalties
            best = max(one.value for one in found if (np.array(one.penalties) <= most).all())
            jobs = np.random.default_rng(seed).random(model.jobs) < 0.7
            bound, _ = narrowed(model, jobs, most, best - top, best + 3 * top)
            assert bound >= best, seed
            lowered += bound < best + 3 * top
    assert lowered > 10


def ward():
    """Two of four people can do the three nights, worth 1. Days are worth 10. Nobody has over four jobs."""
    allowed = np.ones((4, 16), np.bool_)
    allowed[2:, :3] = False
    jobs = Totals(people=(0, 1, 2, 3), groups=tuple((job,) for job in range(16)), amounts=(1,) * 16, most=4)
    return Model.of(np.tile([1] * 3 + [10] * 13, (4, 1)), allowed=allowed, totals=(jobs,), complete=False)


def test_one_of_two_people_must_have_two_of_three_nights():
    bound, counts = narrowed(ward(), np.arange(16) < 3, Penalties(), 0, 40)
    assert bound == 2 * 1 + 2 * 10
    assert counts <= 2 * 4  # nobody is asked twice where the answer cannot differ


def test_a_night_that_may_stay_open_need_not_be_shared():
    most = Penalties(missing=1, open=1)
    assert narrowed(ward(), np.arange(16) < 3, most, 0, 40)[0] == 1 + 3 * 10


def test_scarce_jobs_are_all_that_only_the_takers_of_the_cheapest_can_do():
    prices = np.array([-1.0] + [1.0] * 15)
    assert np.flatnonzero(scarce_jobs(ward(), prices)).tolist() == [0, 1, 2]
    assert not scarce_jobs(ward(), prices[::-1]).any()
    assert not scarce_jobs(ward(), np.ones(16)).any()
    assert not scarce_jobs(ward(), np.array([0.2] + [1.0] * 15)).any()
