"""One weight for each step of the objective, so that a single sum stands in for the order of the steps.

An open place of the lowest priority weighs about 1. The weights only steer: assignments are compared by
their `Penalties`, and a bound is true whatever the weights are.
"""

from math import frexp, ldexp

import numpy as np

from solver.columns.kernels.layout import STEPS, Floats
from solver.model import SQUARED_BY_ACCOUNT, Model, Runs, Step, Totals

_EARLIER = 5  # how many times a step before `Step.OPEN` outweighs the most that the next can change by
# What one job may change on each later step, beside an open place.
_LATER = {
    Step.STRAIN: 0.3,
    Step.CONTRACTS: 0.15,
    Step.RESERVE: 0.07,
    Step.WISHES: 0.03,
    Step.OPTIONAL: 0.005,
    Step.EXTRA: 0.001,
}


class Weights:
    """The steps' weights for one model."""

    def __init__(self, model: Model) -> None:
        self.sizes = np.ones(STEPS)  # [step]: about the most that one job changes it by
        rows: list[Totals | Runs] = [*model.totals, *model.runs]
        for row in (row for row in rows if 0 <= row.step < STEPS):
            amount = row.amounts[0] / row.unit if isinstance(row, Totals) and row.amounts else 1
            self.sizes[row.step] = max(self.sizes[row.step], row.weight * amount)
        for crews in (crews for crews in model.crews if 0 <= crews.step < STEPS):
            self.sizes[crews.step] = max(self.sizes[crews.step], crews.weight)
        lowest, highest = int(model.priority.min()), int(model.priority.max())
        for crews in (crews for crews in model.crews if crews.step is Step.OPEN):
            highest = max(highest, crews.weight)
        lowest = highest if model.menu.all() else lowest
        self.sizes[Step.OPEN], self.sizes[Step.OPTIONAL] = lowest, highest
        self._fixed = np.zeros(STEPS)
        self._fixed[Step.OPEN], self._fixed[Step.BROKEN] = 1 / lowest, _EARLIER * highest / lowest
        breach = (
            self._fixed[Step.BROKEN]
            * self.sizes[Step.BROKEN]
            * any(row.step is Step.BROKEN for row in [*rows, *model.crews])
        )
        has_minimums = model.minimum.any() or any(row.step is Step.MISSING for row in model.rows)
        self._fixed[Step.MISSING] = _EARLIER * max(breach, highest / lowest) / lowest * has_minimums
        for step, weight in _LATER.items():
            self._fixed[step] = weight / self.sizes[step]
        # Of a breach of a forbidden row that ties people together.
        self.forbidden = _round(_EARLIER * max(self._fixed[Step.MISSING] * highest, breach, highest / lowest))

    def of(self, means: Floats | None = None, last: int = STEPS) -> Floats:
        """[step]: up to the step `last`, for people whose own penalties are `means` on average."""
        weights = self._fixed * (np.arange(STEPS) <= last)
        for step in SQUARED_BY_ACCOUNT:
            weights[step] /= self.sizes[step] + (0 if means is None else 2 * means[step])
        return np.array([_round(weight) for weight in weights])


def _round(value: float) -> float:
    """To four binary digits, so that sums of weights are exact in floating point."""
    fraction, exponent = frexp(value)
    return ldexp(round(16 * fraction), exponent - 4)
