"""The Lagrangian bound and the proof by counting, against brute force."""

from itertools import islice, product

import numpy as np
import pytest

from solver.bounds.counting import Evenness
from solver.bounds.lagrangian import LagrangianBound
from solver.model import UNLIMITED, Model, Penalties, Scoring, Times, Totals
from solver.verify import quality
from tests.solver import oracle
from tests.solver.oracle import ints


def bound(model, open_places=0, changes=0, steps=70):
    most = Penalties(*[UNLIMITED] * len(Penalties()))._replace(open=open_places, changes=changes)
    lagrangian = LagrangianBound(model, most, UNLIMITED)
    for _ in islice(lagrangian.descent(), steps):
        pass
    return lagrangian.bound


@pytest.mark.parametrize("top", [9, 1000, 10**16])
def test_no_assignment_within_the_limits_beats_the_bound(top):
    met = 0
    for seed in range(120):
        model, _ = oracle.random_model(seed, top=top, jobs=1 + seed % 5)
        found = [(quality(model, t).penalties.open, quality(model, t)) for t in oracle.assignments(model)]
        if not found or not model.scoring.counted.any():
            continue
        unfilled, chosen = max(found, key=lambda pair: pair[1].rank) if seed % 3 else found[len(found) // 2]
        changes = chosen.penalties.changes
        best = max(q.value for places, q in found if places <= unfilled and q.penalties.changes <= changes)
        proven = bound(model, unfilled, changes)
        assert proven >= best, seed
        met += proven <= best * 1.01
    assert met > 20


def test_weekly_hours_are_a_true_knapsack():
    """Of six shifts of 8 hours in each of two weeks, 38 hours hold four, not four and three quarters."""
    start = np.arange(12) * 24
    jobs = tuple((job,) for job in range(12))
    weeks = tuple(
        Totals(people=(0,), groups=week, amounts=(8,) * 6, most=38) for week in (jobs[:6], jobs[6:])
    )
    model = Model.of(
        np.full((1, 12), 7), times=Times(start, start + 8, ints([0])), totals=weeks, complete=False
    )
    assert bound(model, open_places=12, steps=None) == 8 * 7


def test_too_little_budget_is_refuted():
    ones = np.ones((2, 5), np.int64)
    assert bound(Model.of(0 * ones, effort=2 * ones, budget=ints([5, 5])), steps=None) < 0


def test_counting_proves_exactly_the_best_splits_of_identical_jobs():
    rng = np.random.default_rng(0)
    for _ in range(150):
        divisor = rng.integers(1, 3, 3)
        scoring = Scoring(rng.integers(0, 9, 3), divisor + rng.integers(0, 3, 3), divisor, np.ones(3, bool))
        evenness, ceilings = (
            Evenness(Model.of(np.full((3, 5), 2), scoring=scoring)),
            2 * rng.integers(2, 6, 3),
        )
        splits = [
            ints(split)
            for split in product(*(range(0, most + 1, 2) for most in ceilings))
            if sum(split) <= 10
        ]
        best = max(sorted(scoring.scores(split)) for split in splits)
        for split in splits:
            assert evenness.proves(split, ceilings, Penalties()) == (sorted(scoring.scores(split)) == best)
