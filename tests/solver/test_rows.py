"""The algorithms' own measure of an assignment, against the verifier's."""

from dataclasses import replace

import numpy as np
import pytest

from solver.model import STEPS, Step
from solver.rows import Tally, lines_of, measure, part_of, rows_of
from solver.verify import breaches, quality, tidiness
from tests.solver.oracle import ALL_RULES, random_model

TIDY = Step.UNEVEN, Step.UNTIDY, Step.REPEATED


def drawn(seed):
    model, _ = random_model(seed, (*ALL_RULES, "tidy"), people=3, jobs=7)
    return replace(model, complete=False), np.random.default_rng(seed).random((3, 7)) < 0.3


def assert_measured(model, tally, takes):
    expected = (*quality(model, takes).penalties, *tidiness(model, takes))
    assert tuple(part_of(tally.cost, step) for step in (*STEPS, *TIDY)) == expected
    allowed = all(rows_of(model).allows(*own) for own in enumerate(tally.lines))
    fits = (takes.sum(axis=0) <= model.maximum).all() and not any(breaches(model, takes, Step.FORBIDDEN))
    assert (tally.valid and allowed) == fits


@pytest.mark.parametrize("seed", range(100))
def test_a_tally_follows_every_move_as_the_verifier_measures_it(seed):
    (model, takes), rng = drawn(seed), np.random.default_rng(seed)
    assert measure(model, takes) == quality(model, takes)
    tally = Tally(model, takes)
    for turn in range(8):
        assert_measured(model, tally, takes)
        people, jobs = rng.permutation(3)[: 1 + turn % 2], np.flatnonzero(rng.random(7) < 0.3)
        takes[np.ix_(people, jobs)] = takes[np.ix_(people[::-1], jobs)] ^ (len(people) == 1)
        tally.make(tally.after({one: lines_of(takes)[one] for one in people.tolist()}))
