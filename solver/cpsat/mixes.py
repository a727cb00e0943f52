"""Redundant constraints on how many jobs of each kind a person takes.

Where jobs come in a few kinds, a person has few possible mixes of them. Choosing one mix outright tells
the linear relaxation what a budget cannot: that five shifts fit only if none is a night, say. Without
that, a proof about people who are alike must try every way to swap their jobs.
"""

from dataclasses import replace

import numpy as np

from solver.bounds.alone import total_bounds
from solver.cpsat.program import Sum
from solver.cpsat.rules import Rules
from solver.model import Ints, Model, Step

_MOST_MIXES = 300  # for one person
_MOST_PAIRS = 2_000  # beyond this no proof is in reach, and the extra variables only slow the search


def choose_mixes(rules: Rules, totals: dict[int, tuple[int, int]], most: Ints) -> None:
    """`totals` gives some people's variable for their total satisfaction, and its unit."""
    model = rules.model
    if not totals or rules.possible.sum() > _MOST_PAIRS:
        return
    load = _load(model)
    loads, ones = (np.broadcast_to(row, model.allowed.shape) for row in (load, np.ones_like(load)))
    traits = np.stack([model.satisfaction, model.effort, loads, ones], axis=2)
    hours, count = (total_bounds(replace(model, satisfaction=trait)) for trait in (loads, ones))
    limits = np.column_stack([np.maximum(0, most), model.budget, hours, count])
    for person, (total, unit) in totals.items():
        jobs = rules.possible[person]
        kinds, kind_of = np.unique(traits[person, jobs], axis=0, return_inverse=True)
        mixes = _mixes(kinds, np.bincount(kind_of.ravel()), limits[person]) if len(kinds) > 1 else None
        if mixes is None:
            continue
        chosen = rules.program.booleans(len(mixes))
        rules.program.between(1, Sum.of(chosen), 1)
        for kind, numbers in enumerate(mixes.T):
            own = rules.takes[person, jobs][kind_of.ravel() == kind]
            rules.program.between(0, Sum.of([*own, *chosen], np.append(np.ones_like(own), -numbers)), 0)
        for literal, worth in zip(chosen.tolist(), (mixes @ kinds[:, 0] // unit).tolist(), strict=True):
            rules.program.between(worth, Sum.of([total]), worth, [literal])


def _load(model: Model) -> Ints:
    """[job]: its length, where totals are limited. Limits on hours then bound the sum of these."""
    if model.times and any(row.step is Step.FORBIDDEN for row in model.totals):
        return model.times.end - model.times.start
    return np.zeros(model.jobs, np.int64)


def _mixes(kinds: Ints, available: Ints, limits: Ints) -> Ints | None:
    """[mix, kind]: every way to take so many of each kind within the limits, unless there are too many."""
    mixes = np.zeros((1, 0), np.int64)
    for kind, most in enumerate(available.tolist()):
        numbers = np.arange(most + 1)
        mixes = np.column_stack([np.repeat(mixes, len(numbers), axis=0), np.tile(numbers, len(mixes))])
        mixes = mixes[(mixes @ kinds[: kind + 1] <= limits).all(axis=1)]
        if len(mixes) > _MOST_MIXES:
            return None
    return mixes
