from itertools import islice

import numpy as np
import pytest

from solver.bounds.lagrangian import LagrangianBound
from solver.model import UNLIMITED, Model, Penalties
from solver.verify import quality
from tests.solver.oracle import ALL_RULES, assignments, random_model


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
