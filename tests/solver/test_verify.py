import numpy as np
import pytest

from solver.model import UNLIMITED, Holders, Model, Penalties, Scoring, Streaks, Times, Weeks
from solver.verify import faults, quality
from tests.solver.oracle import ints

BOTH = np.array([[True, True]])
FIRST = np.array([[True, False]])
APART = Times(ints([0, 10]), ints([4, 14]), ints([6]))


@pytest.mark.parametrize(
    ("rule", "fault"),
    [
        ({"allowed": FIRST}, "barred"),
        ({"effort": ints([[2, 2]]), "budget": ints([3])}, "budget"),
        ({"max_jobs": 1}, "too many jobs"),
        ({"conflicts": ints([[0, 1]])}, "conflicting"),
        ({"times": Times(APART.start, APART.end, ints([7]))}, "too close"),
        ({"weeks": Weeks(ints([[4], [4]]), ints([[7]]), ints([[0]]))}, "total"),
        ({"streaks": Streaks(ints([0, 2]), np.array([[False, True, False]]), ints([2]))}, "run"),
        ({"demand": ints([1, 2])}, "needs 2"),
    ],
)
def test_each_rule_is_noticed(rule, fault):
    (found,) = faults(Model.of(ints([[1, 2]]), **rule), BOTH)
    assert fault in found


def test_limits_may_be_met_exactly():
    model = Model.of(ints([[1, 2]]), effort=ints([[2, 2]]), budget=ints([4]), max_jobs=2, times=APART)
    assert not list(faults(model, BOTH))


def test_days_worked_before_never_break_the_streak_rule():
    streaks = Streaks(ints([1, 4]), np.array([[True, True, True, False, False]]), ints([1]))
    assert not list(faults(Model.of(ints([[1, 2]]), streaks=streaks), BOTH))


def test_pins_and_the_cap_on_changes_are_rules():
    model = Model.of(ints([[1, 2]]), complete=False, pins=ints([[0, 1]]), holders=Holders(BOTH, 0))
    assert list(faults(model, FIRST)) == ["person 0 lacks pinned job 1", "too many places change hands"]


def test_quality_counts_every_step():
    model = Model.of(
        ints([[7, 2]]),
        complete=False,
        demand=ints([3, 1]),
        priority=ints([2, 5]),
        holders=Holders(BOTH, 1),
        weeks=Weeks(ints([[4], [4]]), ints([[UNLIMITED]]), ints([[10]])),
        scoring=Scoring(ints([1]), ints([10]), ints([4]), np.array([True])),
    )
    assert quality(model, FIRST) == (Penalties(missing=5, open=9, changes=1, shortfall=6), (17,))
    assert model.scoring.needs(17).tolist() == [7]
