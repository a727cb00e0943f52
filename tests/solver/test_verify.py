import numpy as np
import pytest

from solver.model import (
    UNLIMITED,
    Crews,
    HeadCounts,
    Holders,
    Known,
    Model,
    Pattern,
    Penalties,
    Runs,
    Scoring,
    Step,
    Tidiness,
    Times,
    Totals,
)
from solver.verify import faults, quality, tidiness
from tests.solver.oracle import ints, streak_rows, weekly_rows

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
        ({"totals": weekly_rows(ints([[4], [4]]), ints([[7]]), ints([[0]]))}, "total"),
        ({"runs": streak_rows(ints([0, 2]), np.array([[False, True, False]]), ints([2]))}, "run"),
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
    streaks = streak_rows(ints([1, 4]), np.array([[True, True, True, False, False]]), ints([1]))
    assert not list(faults(Model.of(ints([[1, 2]]), runs=streaks), BOTH))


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
        totals=weekly_rows(ints([[4], [4]]), ints([[UNLIMITED]]), ints([[10]])),
        scoring=Scoring(ints([1]), ints([10]), ints([4]), np.array([True])),
    )
    assert quality(model, FIRST) == (Penalties(missing=5, open=9, changes=1, contracts=36), (17,))
    assert model.scoring.needs(17).tolist() == [7]


def measured(lines, **rows):
    """The penalties of one line of `x` and `.` for each person, where no job needs anybody."""
    takes = np.array([[mark == "x" for mark in line] for line in lines])
    none = np.zeros(takes.shape[1], np.int64)
    counts = HeadCounts(none, none + len(lines), none > 0)
    return quality(Model.of(takes * 0, demand=none, head_counts=counts, **rows), takes).penalties


@pytest.mark.parametrize(
    ("line", "limits", "size"),
    [
        ("xxxx.x", {"most": 2}, 2),
        ("WWW.xx", {"most": 2}, 0),
        ("WWWx..", {"most": 2}, 1),
        ("xx?xx.", {"most": 2}, 0),
        (".x.xx.", {"least": 3}, 3),
        ("x..x?.", {"least": 3}, 0),
        ("FWF.W.", {"least": 2}, 1),
        ("x.x..x", {"pattern": Pattern.FREE, "least": 2}, 1),
        ("FFF..x", {"pattern": Pattern.FREE, "most": 2}, 2),
        ("xx.W.", {"pattern": Pattern.BLOCK}, 2),
        ("WF", {"pattern": Pattern.BLOCK}, 0),
    ],
)
def test_the_size_of_a_breach_of_runs(line, limits, size):
    known = {"W": Known.WORKED, "F": Known.FREE, "?": Known.UNKNOWN}
    cells = tuple(known.get(mark, (job,)) for job, mark in enumerate(line))
    row = Runs(people=(0,), cells=cells, step=Step.BROKEN, **limits)
    assert measured([line], runs=(row,)).broken == size


@pytest.mark.parametrize(("line", "size"), [("...", 2), ("xx.", 0), (".x.", 0), ("..x", 1), (".xx", 1)])
def test_a_group_counts_once_and_a_breach_is_rounded_up(line, size):
    groups = {"groups": ((0, 1), (2,)), "amounts": (10, 3)}
    row = Totals(people=(0,), least=9, most=12, unit=8, step=Step.BROKEN, **groups)
    assert measured([line], totals=(row,)).broken == size


def test_wishes_are_added_for_each_person_and_team_before_they_are_squared():
    off = Totals(people=(0, 1), groups=((0,), (1,)), amounts=(1, 1), most=0, step=Step.WISHES, weight=3)
    apart = Crews(groups=((0,), (1,)), people=(0, 1), most=1, step=Step.WISHES, weight=5)
    escorted = Crews(groups=((1,),), people=(0, 1), least=1, beside=(0,), step=Step.WISHES)
    assert measured(["xx", "x."], totals=(off,), crews=(apart, escorted)).wishes == 7**2 + 3**2 + 5**2


def test_optional_places_and_extra_people_have_steps_of_their_own():
    counts = HeadCounts(ints([0, 0]), ints([1, 2]), np.array([False, True]))
    model = Model.of(ints([[1, 2]]), demand=ints([0, 2]), priority=ints([1, 3]), head_counts=counts)
    assert quality(model, FIRST).penalties == Penalties(optional=6, extra=1)


def test_only_unevenness_is_squared_in_tidiness():
    both = {"people": (0,), "groups": ((0,), (1,)), "amounts": (1, 2), "most": 0, "weight": 2}
    model = Model.of(
        ints([[1, 2]]), totals=(Totals(step=Step.UNEVEN, **both), Totals(step=Step.UNTIDY, **both))
    )
    assert (tidiness(model, BOTH), quality(model, BOTH).penalties) == (Tidiness(18, 6, 0), Penalties())
