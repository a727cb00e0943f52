"""Proves that the whole sorted list of scores is best, where counting is enough."""

import numpy as np

from solver.model import UNLIMITED, Ints, Model, Penalties


class Evenness:
    """Relaxes the model to sharing out, step by step, the most satisfaction that its places can give."""

    def __init__(self, model: Model) -> None:
        self._scoring = model.scoring
        liking = model.satisfaction * (model.allowed & model.scoring.counted[:, None])
        self._model, self._is_burden = model, bool(liking.min(initial=0) < 0)
        best = liking.max(axis=0, where=model.allowed, initial=-UNLIMITED)
        self._best = (best * model.allowed.any(axis=0)).tolist()
        self._step = 1 if (liking == 1).any() else int(np.gcd.reduce(liking, axis=None))

    def proves(self, totals: Ints, ceilings: Ints, penalties: Penalties) -> bool:
        """Everybody is at their ceiling; or all is shared out, and passing on a step helps nobody.

        Leximin maximises a sum of concave functions of the totals, so where no single step
        improves it nothing does. That needs every step to raise a score. `penalties` are proven least.
        """
        scoring, step = self._scoring, self._step
        scores, counted = scoring.scores(totals), scoring.counted
        if (scores >= scoring.scores(ceilings))[counted].all():
            return True
        if (
            sum(totals[counted].tolist()) < self._most(penalties)
            or (scoring.scale < -(-scoring.divisor // step)).any()
        ):
            return False
        takers, givers = counted & (totals + step <= ceilings), counted & ((totals > 0) | self._is_burden)
        if not (takers.any() and givers.any()):
            return True
        raised, lowered = scoring.scores(totals + step * takers), scoring.scores(totals - step * givers)
        neediest = min(zip(scores[takers].tolist(), (-raised[takers]).tolist(), strict=True))
        richest = max(zip(lowered[givers].tolist(), (-scores[givers]).tolist(), strict=True))
        return neediest >= richest

    def _most(self, penalties: Penalties) -> int:
        """The most satisfaction that all counted people can have together, with such penalties."""
        model = self._model
        places = np.where(model.menu | bool(penalties.extra), model.maximum, model.demand)
        if self._is_burden:
            places = model.demand * np.where(model.optional, not penalties.optional, not penalties.open)
        return sum(map(int.__mul__, self._best, np.minimum(places, model.people).tolist()))
