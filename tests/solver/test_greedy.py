from dataclasses import replace

import numpy as np
import pytest

from solver.greedy import fill
from solver.model import HeadCounts, Model, Runs, Step, Totals
from solver.verify import faults, quality
from tests.solver.oracle import ALL_RULES, random_model


def begun(seed):
    model, start = random_model(seed, ALL_RULES, people=3, jobs=7 + 7 * (seed % 4 == 0))
    return replace(model, complete=False), model.pinned() if start is None else start


def one_more(takes):
    for person, job in np.argwhere(~takes).tolist():
        more = takes.copy()
        more[person, job] = True
        yield person, job, more


@pytest.mark.parametrize("seed", range(100))
def test_filling_keeps_the_rules_and_leaves_no_open_place_that_would_be_a_gain(seed):
    model, start = begun(seed)
    takes = fill(model, start)
    assert not list(faults(model, takes))
    assert (takes >= start).all()
    found = quality(model, takes).penalties
    assert found <= quality(model, start).penalties
    for _, job, more in one_more(takes):
        if more[:, job].sum() <= model.demand[job]:
            assert list(faults(model, more)) or quality(model, more).penalties > found


def test_a_place_stays_open_where_filling_it_would_break_a_rule():
    lone_day = Runs(people=(0,), cells=((0,), (1,), (2,)), least=2, step=Step.BROKEN)
    model = Model.of(np.ones((1, 3), np.int64), allowed=np.array([[False, True, False]]), complete=False)
    assert fill(replace(model, runs=(lone_day,)), model.pinned()).any()  # the minimum comes first
    spare = HeadCounts(np.zeros(3, np.int64), model.demand, np.zeros(3, bool))
    assert not fill(replace(model, runs=(lone_day,), head_counts=spare), model.pinned()).any()


def test_a_reserve_is_asked_last():
    reserve = Totals(people=(0,), groups=((0,),), amounts=(8,), most=0, step=Step.RESERVE)
    model = Model.of(np.array([[9], [1]]), totals=(reserve,), complete=False)
    assert fill(model, model.pinned()).tolist() == [[False], [True]]
