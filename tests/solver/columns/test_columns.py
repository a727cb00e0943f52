"""Column generation against brute force."""

from dataclasses import replace

import numpy as np
import pytest

from solver.columns import Columns, lines, master, suits
from solver.model import Penalties
from solver.verify import faults, quality
from tests.solver.oracle import ALL_RULES, best, random_model

RULES = tuple(rule for rule in ALL_RULES if rule != "holders")


def rosters(seeds, **size):
    models = ((seed, random_model(seed, RULES, **size)[0]) for seed in seeds)
    models = ((seed, replace(model, complete=False)) for seed, model in models)
    return [(seed, model) for seed, model in models if suits(model)]


def finished(model, units=15):
    columns = Columns(model)
    columns.advance(units)
    return columns


@pytest.mark.parametrize("states", [range(24, 200), range(2, 3)], ids=["in the graph", "as resources"])
@pytest.mark.parametrize("cells", [4096, 1], ids=["in the table", "priced"])
def test_its_roster_is_valid_and_its_bound_true(states, cells, monkeypatch):
    monkeypatch.setattr(lines, "_STATES", states)
    monkeypatch.setattr(master, "_MOST_EXACT_CELLS", cells)
    models, found, proven = rosters(range(cells, cells + 60)), 0, 0
    for seed, model in models:
        columns, least = finished(model), best(model).penalties
        assert columns.least <= least, seed
        if columns.best is not None:
            assert not any(faults(model, columns.best)), seed
            assert quality(model, columns.best).penalties == columns.penalties, seed
        found += columns.penalties == least
        proven += columns.least > Penalties()
    assert found > 0.8 * len(models)
    assert proven > 0.4 * len(models)


def test_somebody_alone_gets_their_best_line():
    for seed, model in rosters(range(40), people=1, jobs=8):
        alone = replace(model, crews=(), priority=np.ones(8, np.int64))
        assert finished(alone).penalties[:3] == best(alone).penalties[:3], seed
