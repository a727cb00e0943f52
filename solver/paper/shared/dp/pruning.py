"""Decides which rows of a table are the same, and which can no longer reach the goal."""

import numpy as np

from solver.model import Bools, Ints
from solver.paper.shared.dp.network import Floats
from solver.paper.shared.dp.relaxation import Relaxation

_TILT = 0.3


class Pruner:
    """Keeps what may reach `goal`, and tells totals apart up to `ceiling`.

    A cut is a weighted sum of the axes. A row is dropped if it misses the goal in some cut even with
    the best that the rest of the network can add. The cuts are the relaxation's best weights, those
    weights tilted toward and away from each axis, and each axis alone.
    """

    def __init__(self, relaxation: Relaxation, goal: Ints, ceiling: Ints) -> None:
        network, run = relaxation.network, relaxation.run
        # Clipping two rows before they are joined is sound only if no goal is below what is assured.
        self.goal = goal = np.maximum(goal, relaxation.worst.sum(axis=0))
        self.gains = relaxation.gains  # [item, option, column]: the axes, then whatever a subclass adds
        assured = network.remaining(relaxation.worst)
        self._safe, self.full = goal - assured, ceiling - assured  # [node, axis]: more makes no difference
        gains, scale = relaxation.useful(goal)
        cuts = _cuts([*relaxation.tightest, relaxation.weights(goal)], goal >= 0)
        self.cuts = len(cuts)
        self.memory = 8 * self.cuts * (network.size + gains[:, :, 0].size)
        run.check(3 * self.memory)
        level = cuts @ (goal / scale - relaxation.error(gains, goal / scale))
        self._spare = [(best - level).T.copy() for best in network.outside(gains @ cuts.T, run)]
        self._weights = cuts / scale
        self._softness = 0.1 / max(1, network.items)

    def keys(self, node: int, totals: Ints) -> Ints:
        """Rows of one class with equal keys can stand in for each other."""
        keys: Ints = np.minimum(totals, self.full[node])
        return keys

    def promise(self, node: int, classes: Ints, totals: Ints) -> Floats:
        """Higher for rows with more to spare in all cuts, and -inf for those that cannot reach the goal."""
        spare = self._weights @ self._useful(node, totals).T
        spare += self._spare[node].take(classes, axis=1)
        logs = np.log(np.maximum(spare, 0, dtype=np.float32) + self._softness)
        return np.where(spare.min(axis=0) >= 0, logs.sum(axis=0, dtype=np.float64), -np.inf)

    def lead(self, node: int, totals: Ints) -> Floats:
        """The totals in the first cut."""
        lead: Floats = self._useful(node, totals) @ self._weights[0]
        return lead

    def least_lead(self, node: int) -> Floats:
        """[class]: at a join, two rows whose leads add up to less cannot reach the goal together."""
        least: Floats = -self._spare[node][0]
        return least

    def _useful(self, node: int, totals: Ints) -> Floats:
        useful: Ints = np.minimum(totals[:, : len(self.goal)], self._safe[node])
        return useful.astype(np.float64)


def _cuts(best: list[Floats], needs: Bools) -> Floats:
    """The best weights often rest on one person, so the team's needs and its limits have cuts too."""
    alone = np.eye(len(needs))
    teams = [group / group.sum() for group in (needs, ~needs) if group.any()]
    centre = np.mean(best, axis=0)
    tilted = [centre + _TILT / len(alone) * alone, *(centre * (1 - share * alone) for share in (_TILT, 1))]
    return np.vstack([*best, *teams, *tilted, alone])
