"""Whether an assignment keeps within given penalties."""

import numpy as np

from solver.cpsat.within import within
from solver.model import Model
from solver.run import Run
from solver.verify import quality


def test_it_finds_an_assignment_within_the_penalties_or_proves_that_there_is_none():
    model = Model.of(np.ones((2, 3), np.int64), complete=False, max_jobs=1)
    takes, is_settled = within(model, (1, 0, 1), model.pinned(), Run(time_limit=600))
    assert is_settled and quality(model, takes).penalties.open == 1
    assert within(model, (1, 0, 0), model.pinned(), Run(time_limit=600)) == (None, True)
    assert within(model, (1, 0, 0), model.pinned(), Run(time_limit=0)) == (None, False)
