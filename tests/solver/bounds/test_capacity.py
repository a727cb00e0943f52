import numpy as np

from solver.bounds.capacity import Capacity
from solver.verify import bundle_faults
from tests.solver.oracle import ALL_RULES, random_model


def test_a_job_fits_exactly_where_the_verifier_finds_no_fault():
    for seed in range(200):
        model, _ = random_model(seed, ALL_RULES, jobs=seed % 8)
        capacity, rng = Capacity(model), np.random.default_rng(seed)
        for job in rng.permutation(model.jobs).tolist():
            added = capacity.takes | (np.arange(model.jobs) == job)
            sound = np.array([not any(bundle_faults(model, *pair)) for pair in enumerate(added)])
            able = sound & ~capacity.takes[:, job]
            assert capacity.able(job).tolist() == capacity.fits()[:, job].tolist() == able.tolist(), seed
            capacity.take(np.flatnonzero(able & (rng.random(model.people) < 0.8)), job)
