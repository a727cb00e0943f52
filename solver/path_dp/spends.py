"""Upper limits on a person's totals, restated so that the look-ahead cannot count on half a shift.

With a budget of 40 and shifts of 8 and 9 hours, four long shifts and half a short one would fit. Costs
of 4 and 5 with a limit of 20 accept the same sets of whole shifts, and not that mixture.
"""

from collections.abc import Sequence
from itertools import zip_longest
from math import gcd
from typing import NamedTuple

import numpy as np

from solver.model import Ints, Model
from solver.path_dp.linear import forbidden_sums
from solver.path_dp.meter import Meter


class Spend(NamedTuple):
    """`cost[person]`, summed over a person's jobs, is at most `most[person]`."""

    cost: Ints  # [person, job]
    most: Ints  # [person]


def binding_spends(model: Model, meter: Meter) -> list[Spend]:
    """Budgets, forbidden sums and `max_jobs`, where they bind. Somebody with fewer has zeros in the last."""
    limits = []
    for person, allowed in enumerate(model.allowed):
        sums = []
        for weights, most in forbidden_sums(model, person):
            meter.hold(16 * model.jobs)
            sums.append((weights, most))
        sums.sort(key=lambda one: (one[0].astype(bool).argmax(), one[0].tobytes(), one[1]))  # as a twin's are
        stated = [(model.effort[person] * allowed, int(model.budget[person])), *sums]
        if model.max_jobs is not None:
            stated.append((allowed.astype(np.int64), model.max_jobs))
        limits.append(
            [(cost, most) for one in stated for cost, most in _tightened(*one) if cost.sum() > most]
        )
    spends = []
    for cost, limit in side_by_side(model, limits):
        unit = common_unit(cost)
        spends.append(Spend(cost // unit[:, None], limit // unit))
    return spends


def side_by_side(model: Model, own: Sequence[Sequence[tuple[Ints, int]]]) -> list[tuple[Ints, Ints]]:
    """Everybody's first pair of a vector and a number as one matrix and one vector, then their second, ..."""
    slots = zip_longest(*own, fillvalue=(np.zeros(model.jobs, np.int64), 0))
    return [(np.stack([pair[0] for pair in slot]), np.array([pair[1] for pair in slot])) for slot in slots]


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
    # Each cost is `least` and an extra. With c jobs, the extras can add up to at most `slack[c]`.
    extra = (cost - least) * costly
    step, top = gcd(*extra.tolist()) or 1, int(extra.max())
    slack = [min((most - c * least) // step * step, c * top) for c in range(fit + 1)]
    base = max(0, *(-((slack[fit] - slack[c]) // (fit - c)) for c in range(fit)))
    count = (costly.astype(np.int64), fit)
    if base >= least:
        return (cost, most), idle
    if slack[fit] == fit * top:
        return count, idle
    return (extra + base * costly, slack[fit] + base * fit), (count if base <= slack[fit] else idle)
