"""The search against brute force."""

import pytest

from solver.engine import run_solver
from solver.run import Run
from solver.verify import quality
from tests.solver import oracle


@pytest.mark.parametrize("seed", range(60))
def test_it_finds_and_proves_the_optimum_under_every_rule(seed):
    model, start = oracle.random_model(seed)
    best = oracle.best(model)
    outcome = run_solver("search", model, Run(start=start, leximin=True, work_limit=5000))
    if best is None:
        assert outcome.status == "infeasible"
    else:
        assert outcome.status == "optimal"
        assert quality(model, outcome.takes) == best
