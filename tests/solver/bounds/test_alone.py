from dataclasses import replace

import numpy as np
import pytest

from solver.bounds import alone
from solver.bounds.alone import best_totals, total_bounds
from solver.model import Model
from solver.run import Run, Stopped
from solver.verify import bundle_faults
from tests.solver.oracle import ALL_RULES, RULES, ints, random_model

PATIENT = Run(time_limit=3600)


def brute_force(model):
    def most(person, own, first):
        totals = [int(model.satisfaction[person, own].sum())]
        for job in np.flatnonzero(~own[first:]) + first:
            own[job] = True
            if not any(bundle_faults(model, person, own)):
                totals.append(most(person, own, job + 1))
            own[job] = False
        return max(totals)

    return [most(person, own, 0) for person, own in enumerate(model.pinned())]


def sample(seed, rules=RULES, top=9):
    return random_model(seed, rules, people=2, jobs=seed % 11, top=top)[0]


@pytest.mark.parametrize("seed", range(300))
def test_totals_are_exact_and_bounds_are_no_lower(seed):
    model = sample(seed, ALL_RULES if seed % 2 else RULES, top=10**16 if seed % 7 == 0 else 9)
    expected = brute_force(model)
    assert best_totals(model, PATIENT).tolist() == expected
    for lowest in (None, 0, 1):
        assert (total_bounds(model, lowest) >= expected).all()


@pytest.mark.parametrize("seed", range(60))
@pytest.mark.parametrize("resource", ["budget", "weeks", "max_jobs"])
def test_bounds_are_exact_with_one_kind_of_resource(seed, resource):
    model = sample(seed, ("times", "rest", "barred", "pins", "streaks", resource))
    assert total_bounds(model).tolist() == brute_force(model)


@pytest.mark.parametrize("seed", range(30))
def test_cpsat_takes_over_a_search_that_is_too_long(seed, monkeypatch):
    monkeypatch.setattr(alone, "_MOST_STEPS", 0)
    monkeypatch.setattr(alone, "_STEPS_PER_JOB", 0)
    model = sample(seed)
    assert best_totals(model, PATIENT).tolist() == brute_force(model)


def test_people_who_differ_only_in_budget_are_not_merged():
    model = Model.of(np.full((3, 4), 5), effort=np.full((3, 4), 8), budget=ints([20, 24, 20]))
    assert best_totals(model, PATIENT).tolist() == [10, 15, 10]


def test_no_time_gives_no_guess():
    with pytest.raises(Stopped):
        best_totals(sample(5), replace(PATIENT, time_limit=0))
