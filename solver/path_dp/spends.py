"""Upper limits on a person's totals, restated so that the look-ahead cannot count on half a shift.

With a budget of 40 and shifts of 8 and 9 hours, four long shifts and half a short one would fit. Costs
of 4 and 5 with a limit of 20 accept the same sets of whole shifts, and not that mixture.
"""

from math import gcd
from typing import NamedTuple

import numpy as np

from solver.model import Ints, Model


class Spend(NamedTuple):
    """`cost[person]`, summed over a person's jobs, is at most `most[person]`."""

    cost: Ints  # [person, job]
    most: Ints  # [person]


def binding_spends(model: Model) -> list[Spend]:
    """Budgets, weekly hours and `max_jobs`, where they bind somebody. For the others, all is 0."""
    stated = [Spend(model.effort * model.allowed, model.budget)]
    if model.weeks:
        weeks = zip(model.weeks.load.T, model.weeks.most.T, strict=True)
        stated += [Spend(load * model.allowed, most) for load, most in weeks]
    if model.max_jobs is not None:
        stated += [Spend(model.allowed.astype(np.int64), np.full(model.people, model.max_jobs))]
    spends = []
    for costs, limits in stated:
        pairs = [_tightened(cost, most) for cost, most in zip(costs, limits.tolist(), strict=True)]
        for rows in zip(*pairs, strict=True):
            cost, most = (np.array(part, np.int64) for part in zip(*rows, strict=True))
            binds, unit = cost.sum(axis=1) > most, common_unit(cost)
            if binds.any():
                spends.append(Spend(cost // unit[:, None] * binds[:, None], most // unit * binds))
    return spends


def common_unit(values: Ints) -> Ints:
    """The greatest common divisor of each row, or 1."""
    unit: Ints = np.maximum(np.gcd.reduce(values, axis=1), 1)
    return unit


def _tightened(cost: Ints, most: int) -> tuple[tuple[Ints, int], tuple[Ints, int]]:
    """Two limits for one person that together accept exactly what the given one does."""
    costly, idle = cost > 0, (0 * cost, 0)
    if cost.sum() <= most:
        return idle, idle
    least = int(cost[costly].min())
    fit = most // least
    if not 0 < fit < costly.sum():
        return (cost, most), idle
    # Each cost is `least` and an extra. With c jobs, the extras can add up to at most `room[c]`.
    extra = (cost - least) * costly
    step, top = gcd(*extra.tolist()) or 1, int(extra.max())
    room = [min((most - c * least) // step * step, c * top) for c in range(fit + 1)]
    base = max(0, *(-((room[fit] - room[c]) // (fit - c)) for c in range(fit)))
    count = (costly.astype(np.int64), fit)
    if base >= least:
        return (cost, most), idle
    if room[fit] == fit * top:
        return count, idle
    return (extra + base * costly, room[fit] + base * fit), (count if base <= room[fit] else idle)
