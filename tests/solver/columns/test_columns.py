"""Column generation against brute force."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest

from solver.columns import Columns, lines, master, suits
from solver.model import Model, Pattern, Penalties, Runs, Step, Times, Totals
from solver.verify import faults, quality
from tests.solver.oracle import ALL_RULES, best, random_model
from tests.solver.wards import ward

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
    models, found, proven = rosters(range(cells, cells + 40)), 0, 0
    for seed, model in models:
        columns, least = finished(model), best(model).penalties
        assert columns.least <= least, seed
        if columns.best is not None:
            assert not any(faults(model, columns.best)), seed
            assert quality(model, columns.best).penalties == columns.penalties, seed
        if model.team_totals:  # it only steers by their prices, so its reach is measured without them
            model = replace(model, team_totals=())
            columns, least = finished(model), best(model).penalties
        found += columns.penalties == least
        proven += columns.least > Penalties()
    assert found > 0.8 * len(models)
    assert proven > 0.4 * len(models)


def test_somebody_alone_gets_their_best_line():
    for seed, model in rosters(range(30), people=1, jobs=8):
        alone = replace(model, crews=(), team_totals=(), priority=np.ones(8, np.int64))
        assert finished(alone).penalties[:3] == best(alone).penalties[:3], seed


@pytest.mark.parametrize("slow", [10**9, 0], ids=["in rounds", "with first lines mended"])
def test_a_long_period_gets_exact_hours_within_a_narrow_corridor(slow, monkeypatch):
    """Of 140 days, 86 in runs of 3 to 5 with two days off between, and at most 11 of the 20 weekends."""
    start, everybody = np.arange(140) * 24, (0, 1, 2)
    days = tuple((day,) for day in range(140))
    hours = Totals(people=everybody, groups=days, amounts=(8,) * 140, most=688)
    weekends = tuple((day, day + 1) for day in range(5, 140, 7))
    model = Model.of(
        np.ones((3, 140), np.int64),
        times=Times(start, start + 8, np.zeros(3, np.int64)),
        demand=np.full(140, 2),
        complete=False,
        totals=(
            hours,
            replace(hours, least=688, unit=8, step=Step.BROKEN),
            Totals(people=everybody, groups=weekends, amounts=(1,) * 20, most=11),
        ),
        runs=(
            Runs(people=everybody, cells=days, most=5),
            Runs(people=everybody, cells=days, least=3, step=Step.BROKEN),
            Runs(people=everybody, cells=days, pattern=Pattern.FREE, least=2, step=Step.BROKEN),
        ),
    )
    monkeypatch.setattr("solver.columns._SLOW_PAIRS", slow)
    columns = finished(model, 400)
    assert not any(faults(model, columns.best))
    assert quality(model, columns.best).penalties == columns.penalties == Penalties(open=22)
    assert columns.least == columns.penalties


def ward_alone(people, days):
    """Short of staff, and with no rule that ties people together."""
    model = ward(people, days)
    return replace(model, crews=(), demand=model.demand * 2)


def test_pricing_on_two_cores_repeats_and_its_penalties_are_the_rosters(monkeypatch):
    monkeypatch.setattr(master, "_WORTH_SHARING", 1)
    model, found = ward_alone(24, 14), []
    for _ in range(2):
        with ThreadPoolExecutor(1) as pool:
            columns = Columns(model, pool=pool)
            columns.advance(10)
            assert columns.useful_cores(2) == 2
            for _ in range(10):
                columns.advance(10, cores=columns.useful_cores(2))
        assert not list(faults(model, columns.best))
        assert columns.penalties == quality(model, columns.best).penalties
        found.append(columns.best)
    assert (found[0] == found[1]).all()


@pytest.mark.parametrize("reach", range(2, 7))
def test_the_table_has_room_for_weekends_beside_hours_at_every_reach(reach):
    model = ward_alone(2, 70)
    jobs = tuple((job,) for job in range(model.jobs))
    hours = Totals(people=(0, 1), groups=jobs, amounts=(4, 5, 6) * 70, least=180, most=200, step=Step.BROKEN)
    model, order = replace(model, totals=(*model.totals, hours)), np.arange(model.jobs)
    stating = lines.state_lines(model, order)
    with pytest.raises(StopIteration) as stop:
        while True:
            next(stating)
    priced = master.Master(model, order, stop.value.value)
    list(priced.sweep(np.arange(2, dtype=np.int32), reach, 0.2, 0, 0))
    assert priced._spaces[0].axes["breadth"][:2].all()
