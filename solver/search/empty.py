"""The penalties of the assignment in which nobody has a job. The compiled code counts on from there."""

from itertools import groupby

import numpy as np

from solver.model import Ints, Model
from solver.search.kernels.layout import (
    BLOCK,
    CHANGES,
    FREE,
    MISSING,
    NOBODY,
    OPEN,
    OPTIONAL,
    RUNS,
    STEP_COUNT,
    SUM,
)
from solver.search.shapes import Limit, Shape, Shapes
from solver.search.wiring import Wiring


def empty_penalties(model: Model, shapes: Shapes, wiring: Wiring) -> tuple[Ints, Ints]:
    """The penalty of each step, and the sum in each account."""
    counter, use = wiring.counter, wiring.use
    limit = wiring.limit[use["limit"]]
    sizes = -(-limit["least"] // limit["unit"])
    sizes = np.where(limit["pattern"] == BLOCK, np.minimum(sizes, limit["most"] - sizes), sizes)
    owners = np.repeat(np.arange(len(counter)), counter["use_to"] - counter["use_from"])
    kinds = counter["kind"][owners]
    sizes *= kinds == SUM
    runs = (kinds == RUNS) & ((limit["pattern"] == FREE) | (limit["least"] > 0))
    pairs = list(zip(counter["shape"][owners[runs]].tolist(), use["limit"][runs].tolist(), strict=True))
    found = {pair: _run_breaches(shapes.shapes[pair[0]], shapes.limits[pair[1]]) for pair in set(pairs)}
    sizes[runs] = [found[pair] for pair in pairs]
    amounts, squared = sizes * limit["inner"], use["account"] >= 0
    penalties, accounts = np.zeros(STEP_COUNT, np.int64), np.zeros(shapes.accounts, np.int64)
    accounts[: len(shapes.claims)] = shapes.claims
    claims = accounts.copy()
    np.add.at(accounts, use["account"][squared], amounts[squared])
    amounts[squared] *= (accounts + claims)[use["account"][squared]]
    np.add.at(penalties, limit["step"], amounts * limit["outer"])
    penalties[MISSING] += model.priority @ model.minimum
    penalties[OPEN] += model.priority @ (model.demand * ~model.optional)
    penalties[OPTIONAL] += model.priority @ (model.demand * model.optional)
    penalties[CHANGES] = np.count_nonzero(model.holders.held) if model.holders else 0
    return penalties, accounts


def _run_breaches(shape: Shape, limit: Limit) -> int:
    """What known cells alone decide is left out here, and so it stays out: no move changes it."""
    decided = np.cumsum([0, *(shape.signals != NOBODY)]).tolist()  # how many cells before each have jobs
    size = end = 0
    for state, run in groupby(shape.amounts.tolist()):
        first, end = end, end + len(list(run))
        if state == limit.pattern:
            size += sum(decided[at + limit.most + 1] > decided[at] for at in range(first, end - limit.most))
            if first > 0 and end < len(shape.signals) and decided[end + 1] > decided[first - 1]:
                size += max(0, limit.least - (end - first))
    return size
