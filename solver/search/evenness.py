"""Proves that the whole sorted list of scores is best, where counting is enough."""

import numpy as np

from solver.model import Ints, Model


class Evenness:
    """Relaxes the model to sharing out, step by step, the most satisfaction that its places can give."""

    def __init__(self, model: Model) -> None:
        self._scoring = model.scoring
        liking = model.satisfaction * (model.allowed & model.scoring.counted[:, None])
        best = liking.max(axis=0, initial=0).tolist()
        self._most = sum(map(int.__mul__, best, np.minimum(model.demand, model.people).tolist()))
        self._step = 1 if (liking == 1).any() else int(np.gcd.reduce(liking, axis=None))

    def proves(self, totals: Ints, ceilings: Ints) -> bool:
        """Everybody is at their ceiling; or all is shared out, and passing on a step helps nobody.

        Leximin maximises a sum of concave functions of the totals, so where no single step
        improves it nothing does. That needs every step to raise a score.
        """
        scoring, step = self._scoring, self._step
        scores, counted = scoring.scores(totals), scoring.counted
        if (scores >= scoring.scores(ceilings))[counted].all():
            return True
        if sum(totals[counted].tolist()) < self._most or (scoring.scale < -(-scoring.divisor // step)).any():
            return False
        takers, givers = counted & (totals + step <= ceilings), counted & (totals > 0)
        if not (takers.any() and givers.any()):
            return True
        raised, lowered = scoring.scores(totals + step * takers), scoring.scores(totals - step * givers)
        neediest = min(zip(scores[takers].tolist(), (-raised[takers]).tolist(), strict=True))
        richest = max(zip(lowered[givers].tolist(), (-scores[givers]).tolist(), strict=True))
        return neediest >= richest
