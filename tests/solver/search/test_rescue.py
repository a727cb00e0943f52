"""One person far behind the others."""

import numpy as np

from solver.engine import run_solver
from solver.model import UNLIMITED, Model, Penalties, Step, Times, Totals
from solver.parameters import Parameters
from solver.run import Run
from solver.search.prover import best_bundle, transplanted
from solver.verify import faults, quality
from tests.solver import oracle


def test_least_hours_that_hold_somebody_down_prove_the_lowest_score():
    """Person 0 prefers the short job of each day, but reaches their least hours only with the long ones."""
    people, days = 20, 5
    start, hours = np.repeat(np.arange(days) * 24, 2), np.tile([8, 4], days)
    liking, jobs = np.full((people, 2 * days), 9), tuple((job,) for job in range(2 * days))
    liking[0] = np.tile([1, 5], days)
    least = Totals(people=(0,), groups=jobs, amounts=(8, 4) * days, least=8 * days, step=Step.CONTRACTS)
    model = Model.of(
        liking,
        demand=np.full(2 * days, people // 2),
        times=Times(start, start + hours, np.zeros(people, np.int64)),
        totals=(least,),
    )
    outcome = run_solver("search", model, Run(work_limit=1500, parameters=Parameters(final_proof=False)))
    assert (outcome.status, outcome.bound) == ("optimal", days)


def test_a_best_bundle_is_exact_and_can_be_transplanted_without_breaking_a_rule():
    for seed in range(40):
        model, _ = oracle.random_model(seed, set(oracle.RULES) - {"holders"}, people=3, jobs=4)
        valid = [] if model.complete else list(oracle.assignments(model))
        if not valid:
            continue
        bundle = best_bundle(model, 0, Penalties(*[UNLIMITED] * len(Penalties())), Run())
        most = max(model.satisfaction[0, takes[0]].sum() for takes in valid)
        assert bundle.proven
        assert bundle.total == most or (len(model.pins) and bundle.total > most), seed
        takes = transplanted(model, max(valid, key=lambda takes: quality(model, takes).rank), bundle)
        assert not list(faults(model, takes)), seed
        assert len(model.pins) or model.satisfaction[0, takes[0]].sum() == most, seed
