"""Bounds on the scores that need only counting, and the proof that a whole list of them is best."""

from bisect import bisect_left

import numpy as np

from solver.model import UNLIMITED, Ints, Model, Penalties

_MOST_JOBS = 400  # `_lonely_job` takes a table of all pairs of jobs
_MOST_EACH = 3  # places a person, beyond which neither bound is worth its time


def lowest_total(model: Model) -> int:
    """In every valid assignment some counted person has at most this total. UNLIMITED says nothing.

    It comes from jobs being indivisible, which prices cannot see, and matters where people have only
    one or two jobs each.
    """
    counted = model.scoring.counted
    people, places = int(counted.sum()), int(model.maximum.sum())
    if not people or places > _MOST_EACH * people or (model.satisfaction < 0).any(where=model.allowed):
        return UNLIMITED
    liking = model.satisfaction * (model.allowed & counted[:, None])
    bound = _few_jobs(np.repeat(liking.max(axis=0, initial=0), model.maximum), people)
    if model.complete and counted.all() and model.jobs <= _MOST_JOBS:
        return min(bound, _lonely_job(model, liking))
    return bound


def lowest_score(model: Model, open_places: int) -> int:
    """Bounds the lowest score of the assignments that leave at most so many places open.

    Places of optional jobs do not count. Each filled place is worth at most what its keenest taker
    gets, and all of them together must cover what everybody needs. Where satisfaction is negative, this
    is the bound that comes from the work that must be done.
    """
    scoring = model.scoring
    if not scoring.counted.any():
        return 0
    values = model.satisfaction * model.allowed
    keenest = (values * scoring.counted[:, None]).max(axis=0, where=model.allowed, initial=-UNLIMITED)
    places = np.where(keenest > 0, model.maximum, model.demand * ~model.optional)
    worth = 0
    for value, count in sorted(zip(keenest.tolist(), places.tolist(), strict=True)):
        left_open = min(count, open_places) if value < 0 else 0
        worth, open_places = worth + value * (count - left_open), open_places - left_open
    floors = np.minimum(values, 0).sum(axis=1)
    steps = np.maximum(1, np.gcd.reduce(values, axis=1))

    def is_out_of_reach(score: int) -> bool:
        needs = -(-np.maximum(floors, scoring.signed_needs(score)) // steps) * steps
        return bool(sum(needs[scoring.counted].tolist()) > worth)

    low, high = (
        int(scoring.scores(totals)[scoring.counted].min())
        for totals in (floors, np.maximum(values, 0).sum(axis=1))
    )
    return low + bisect_left(range(low + 1, high + 1), True, key=is_out_of_reach)


def _few_jobs(values: Ints, people: int) -> int:
    """There are too few places for everybody to have more than `each`, so `few` people have at most that.

    Take the best `few - 1` places out, with whoever holds them: one of the others is left.
    """
    each = len(values) // people
    # Where somebody has no place at all any bound holds, so with one each the spare places are all there is.
    few = 2 * people - len(values) if each == 1 else people - len(values) // (each + 1)
    best = sorted(values.tolist(), reverse=True)
    return int(min(sum(best[few - 1 :][:each]), sum(best[: few * each]) // few))


def _lonely_job(model: Model, liking: Ints) -> int:
    """Somebody must take each job, and beside it can have at most all the jobs that go with it."""
    together = ~np.eye(model.jobs, dtype=np.bool_)
    together[model.conflicts[:, 0], model.conflicts[:, 1]] = False
    if model.times:
        together &= (model.times.start[:, None] >= model.times.end) | (
            model.times.end[:, None] <= model.times.start
        )
    together &= together.T
    most = np.zeros(model.jobs, np.int64)
    for own, allowed, effort, budget in zip(liking, model.allowed, model.effort, model.budget, strict=True):
        beside = (together & (effort[:, None] <= budget - effort)) @ own
        most = np.maximum(most, (own + beside) * allowed)
    return int(most.min(where=model.demand > 0, initial=UNLIMITED))


def dearest_filling(model: Model, most: Penalties, prices: Ints, order: Ints) -> Ints:
    """The head counts that are worth most at `prices`, among those that `most` may allow.

    Both are for the jobs in `order`. Places with the lowest negative prices stay open, and extra people
    go where prices are highest.
    """
    demand, optional = model.demand[order], model.optional[order]
    filled, ranked = demand.copy(), np.argsort(prices, kind="stable")

    def first(places: Ints, count: int) -> Ints:
        return np.clip(count - (np.cumsum(places) - places), 0, places)

    spare = demand - model.minimum[order] * (most.missing == 0)
    for jobs, penalty in ((~optional, most.open), (optional, most.optional)):
        if penalty and jobs.any() and not model.complete:
            count = penalty // int(model.priority[order][jobs].min())
            filled[ranked] -= first((spare * (jobs & (prices < 0)))[ranked], count)
    if model.head_counts:
        beyond = (np.minimum(model.maximum[order], np.maximum(demand, model.people)) - demand) * (prices > 0)
        filled += beyond * model.menu[order]
        filled[ranked[::-1]] += first((beyond * ~model.menu[order])[ranked[::-1]], most.extra)
    return filled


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
