from dataclasses import replace
from itertools import islice

import numpy as np
import pytest

from solver.bounds.lagrangian import LagrangianBound
from solver.model import UNLIMITED, Crews, Model, Penalties, Runs, Scoring, Step, Totals
from solver.verify import quality
from tests.solver.oracle import ALL_RULES, assignments, random_model

SINGLES = tuple((job,) for job in range(6))


def descended(model, most, steps):
    lagrangian = LagrangianBound(model, most, UNLIMITED)
    for _ in islice(lagrangian.descent(), steps):
        pass
    return lagrangian


@pytest.mark.parametrize("top", [9, 10**15])
def test_no_assignment_within_the_penalties_beats_the_bound(top):
    for seed in range(100):
        model, _ = random_model(seed, ALL_RULES, top=top, jobs=1 + seed % 4)
        found = [quality(model, takes) for takes in assignments(model)]
        if found and model.scoring.counted.any():
            most = (max(found, key=lambda one: one.rank) if seed % 3 else found[len(found) // 2]).penalties
            best = max(one.value for one in found if (np.array(one.penalties) <= most).all())
            lagrangian = descended(model, most, 50)
            assert lagrangian.bound >= best, seed
            assert not lagrangian.refuted


def test_a_burden_goes_to_whoever_minds_it_least():
    model = Model.of(-np.array([[1, 1, 5, 5], [5, 5, 2, 2]]), complete=False)
    assert descended(model, Penalties(), None).bound == -4


def open_team(people, jobs, value=1, **given):
    return Model.of(np.full((people, jobs), value), complete=False, **given)


def test_a_reserve_without_hours_takes_no_burden_off_the_others():
    hours = Totals(people=(1,), groups=SINGLES[:4], amounts=(8,) * 4, most=0, step=Step.RESERVE)
    scoring = replace(Scoring.plain(2), counted=np.array([True, False]))
    model = open_team(2, 4, -1, totals=(hours,), scoring=scoring)
    assert [descended(model, Penalties(reserve=given), None).bound for given in (0, 8)] == [-4, -3]


@pytest.mark.parametrize(
    ("rule", "best"),
    [
        ({"runs": (Runs(people=(0, 1), cells=SINGLES, most=2),)}, 4),
        ({"crews": (Crews(groups=SINGLES, people=(0, 1), most=1),)}, 3),
        ({"conflicts": np.array([(one, other) for one in (0, 1) for other in (2, 3, 4, 5)])}, 4),
    ],
    ids=["runs", "crews", "conflicts"],
)
def test_the_bound_sees_each_kind_of_rule(rule, best):
    model = open_team(2, 6, demand=np.full(6, 2), **rule)
    assert descended(model, Penalties(*[UNLIMITED] * len(Penalties())), None).bound == best


def test_a_good_choice_between_rival_jobs_does_not_make_up_for_a_poor_one():
    """One of two people has the three jobs worth 1, and so none of those worth 9. Mixing would give 15."""
    rivals = np.array([(one, other) for one in (0, 1, 2) for other in (3, 4, 5)])
    model = Model.of(np.tile([1, 1, 1, 9, 9, 9], (2, 1)), conflicts=rivals, complete=False)
    assert 3 <= descended(model, Penalties(), None).bound < 9
