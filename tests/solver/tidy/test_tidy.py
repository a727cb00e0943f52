"""Both ways of tidying, against the verifier and against brute force."""

import random
import subprocess
import sys

import numpy as np
import pytest

from solver.run import Run
from solver.tidy import tidy
from solver.verify import faults, quality, tidiness
from tests.solver import oracle
from tests.solver.search.wards import TIDY, rota, ward

RULES = (*oracle.ALL_RULES, "tidy")
both_methods = pytest.mark.parametrize("searched", [False, True])


@both_methods
def test_it_keeps_scores_penalties_and_holders_and_nearly_always_finds_the_tidiest(searched):
    untidy = left_untidy = 0
    for seed in range(120):
        rules = {"tidy", *random.Random(seed).sample(oracle.ALL_RULES, 7)}
        model, _ = oracle.random_model(seed, rules, people=3, jobs=4, top=1)
        if not (valid := list(oracle.assignments(model))):
            continue
        start = random.Random(seed).choice(valid)
        takes = tidy(model, start, Run(work_limit=10), searched)
        before, after = quality(model, start), quality(model, takes)
        kept = start & (model.holders.held if model.holders else False)
        assert not list(faults(model, takes)), seed
        assert after.scores == before.scores, seed
        assert (np.array(after.penalties) <= before.penalties).all(), seed
        assert takes[kept].all(), seed
        assert after.penalties < before.penalties or tidiness(model, takes) <= tidiness(model, start), seed
        filled = start.sum(axis=0)
        peers = [t for t in valid if (t.sum(axis=0) == filled).all() and t[kept].all()]
        best = min(tidiness(model, other) for other in peers if quality(model, other) == before)
        untidy += tidiness(model, start) > best
        left_untidy += after.penalties == before.penalties and tidiness(model, takes) > best
    assert untidy > 10
    assert left_untidy <= untidy // 8


@both_methods
def test_a_small_ward_ends_even_and_without_lone_days_and_the_same_every_time(searched):
    model = ward(6, 14, (2, 1), TIDY)
    start = rota(model)
    takes = tidy(model, start, Run(time_limit=600), searched)
    assert tidiness(model, start).untidy > 10
    assert tidiness(model, takes) == (0, 0, 0)
    assert np.array_equal(takes, tidy(model, start, Run(time_limit=900), searched))


def test_an_interrupted_run_changes_nothing():
    model, run = ward(6, 14, (2, 1), TIDY), Run()
    run.interrupt.set()
    assert np.array_equal(tidy(model, rota(model), run), rota(model))


def test_a_small_team_needs_no_compiler():
    script = (
        "import sys; from solver.run import Run; from solver.tidy import tidy\n"
        "from tests.solver.search.wards import TIDY, rota, ward\n"
        "model = ward(6, 7, (2, 1), TIDY); tidy(model, rota(model), Run(work_limit=5))\n"
        "sys.exit('numba' in sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], check=True)


def test_a_round_that_begins_after_its_deadline_still_ends():
    from solver.search.packing import pack
    from solver.tidy.compiled import _Tidier

    model = ward(6, 14, (2, 1), TIDY)
    packing = pack(model)
    tidier = _Tidier(packing, packing.lines(rota(model)), Run(), number=0)
    tidier.deadline = tidier.work - 10**9
    for _ in range(20):
        before = tidier.work
        next(tidier._pieces)
        assert tidier.work >= before
    assert not list(faults(model, packing.takes(tidier.state.best_lines)))
