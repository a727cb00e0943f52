"""Column generation: plans each person's whole line of work at once, under prices on places.

`lines` turns a person's rules into a graph with resources, `kernels.pricing` finds the cheapest path in it,
`master` sets the prices, and `rounds` drives them to an assignment and a bound.
docs/bounds.md has the method.
"""

import numpy as np

from solver.columns.kernels.layout import STEPS
from solver.columns.rounds import Columns
from solver.model import Model, Times

__all__ = ["Columns", "suits", "warm"]

_MOST_PAIRS = 5_000_000  # of a person and a job


def suits(model: Model) -> bool:
    """Whether the model is a roster, planned afresh, in which people's own rules span several jobs."""
    has_rules = any(row.step < STEPS for row in model.totals) or any(row.step < STEPS for row in model.runs)
    is_roster = model.times is not None and not (model.complete or model.holders)
    return is_roster and has_rules and 0 < model.allowed.size <= _MOST_PAIRS


def warm() -> None:
    """Compiles the kernels, or loads them from the cache."""
    one = np.ones(1, np.int64)
    Columns(Model.of(one[None], times=Times(0 * one, one, one), complete=False)).advance(1)
