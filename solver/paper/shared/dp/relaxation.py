"""The Lagrangian relaxation: one weighted sum of the axes in place of a goal for each.

Whatever meets the goal also meets it in any weighted sum, and the network finds the best such sum
without any table. Good weights come from column generation: a game against the choices seen so far.
"""

import numpy as np

from solver.model import Ints
from solver.paper.shared.dp.network import Floats, Network
from solver.path_dp.simplex import dual_solution
from solver.run import Run

_MOST_ROUNDS = 60
_MOST_CHOICES = 80
_CONVERGED = 1e-7


class Relaxation:
    """Weights apply to gains that are divided by `scale`."""

    def __init__(self, network: Network, gains: Ints, run: Run) -> None:
        self.network, self.gains, self.run = network, gains, run
        self.worst = gains.min(axis=1)  # [item, axis]
        self.tightest: list[Floats] = []  # the weights of the latest refutation, if there was one
        self._choices: list[Ints] = []

    def useful(self, goal: Ints) -> tuple[Floats, Floats]:
        """The gains, less what is beyond the goal whatever the other items bring, and each axis's scale."""
        lacking = np.maximum(goal - self.worst.sum(axis=0), 0)
        gains = np.minimum(self.gains, self.worst[:, None] + lacking)
        scale = np.maximum((gains.max(axis=1) - self.worst).sum(axis=0), 1).astype(np.float64)
        return gains / scale, scale

    def error(self, gains: Floats, goal: Floats) -> Floats:
        """[axis]: more than the rounding error of any sum of these, for each unit of weight."""
        terms = len(self.network.nodes) + len(goal) + 10
        error: Floats = 1e-15 * terms * (np.abs(gains).max(axis=1).sum(axis=0) + np.abs(goal))
        return error

    def refutes(self, goal: Ints) -> bool:
        """Whether some weights prove that the goal is out of reach."""
        weights, refuted = self._generate(goal, enough=0)
        if refuted:
            self.tightest = [weights]
        return refuted

    def weights(self, goal: Ints) -> Floats:
        """Those that leave the least to spare."""
        return self._generate(goal, enough=np.inf)[0]

    def _generate(self, goal: Ints, enough: float) -> tuple[Floats, bool]:
        """Stops early if a mix of the known choices has `enough` to spare on every axis."""
        gains, scale = self.useful(goal)
        items, level, error = np.arange(len(gains)), goal / scale, self.error(gains, goal / scale)
        surplus = [gains[items, options].sum(axis=0) - level for options in self._choices]
        weights = best = np.full(len(goal), 1 / len(goal))
        least, known = np.inf, -np.inf
        for _ in range(_MOST_ROUNDS):
            if surplus:
                weights = _weakest_mix(np.array(surplus))
                known = (np.array(surplus) @ weights).max()
            if known >= enough - weights @ error:
                break
            options = self.network.heaviest(gains @ weights, self.run)
            surplus.append(gains[items, options].sum(axis=0) - level)
            self._choices = [*self._choices[-_MOST_CHOICES:], options]
            if (spare := surplus[-1] @ weights) < -weights @ error:
                return weights, True
            if spare < least:
                least, best = spare, weights
            if least <= known + _CONVERGED:
                break
        return best, False


def _weakest_mix(surplus: Floats) -> Floats:
    """The weights on the axes, adding up to 1, under which the best choice has the least to spare."""
    choices, axes = surplus.shape
    losses = 1 + (surplus.max() - surplus.T) / (np.ptp(surplus) or 1)
    gains, slacks = np.append(np.ones(choices), np.zeros(axes)), list(range(choices, choices + axes))
    duals = np.maximum(dual_solution(np.hstack([losses, np.eye(axes)]), np.ones(axes), gains, slacks), 1e-12)
    weights: Floats = duals / duals.sum()
    return weights
