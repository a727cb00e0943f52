"""The head counts that a bound must allow for, given prices on places."""

import numpy as np

from solver.model import Ints, Model, Penalties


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
