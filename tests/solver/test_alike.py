from dataclasses import replace

import numpy as np
import pytest

from solver.alike import alike
from solver.model import Crews, Holders, Model, Runs, Scoring, Step, Totals
from tests.solver.oracle import ints

PLAIN = Model.of(np.ones((3, 2), np.int64), effort=np.ones((3, 2), np.int64))
ONE_JOB = {"groups": ((0,), (1,)), "amounts": (1, 1), "most": 1}


@pytest.mark.parametrize(
    ("difference", "ignored_without"),
    [
        ({"budget": ints([2, 1, 9])}, None),
        ({"pins": ints([[1, 0]])}, None),
        ({"totals": (Totals(people=(1,), **ONE_JOB),)}, None),
        ({"runs": (Runs(people=(1,), cells=((0,), (1,)), most=1),)}, None),
        ({"totals": (Totals(people=(1,), step=Step.WISHES, **ONE_JOB),)}, "penalties"),
        ({"crews": (Crews(groups=((0,),), people=(0, 1, 2), least=1, beside=(1,)),)}, "penalties"),
        ({"holders": Holders(ints([[0, 0], [1, 0], [0, 0]]) > 0, 0)}, "penalties"),
        ({"scoring": replace(Scoring.plain(3), base=ints([0, 1, 0]))}, "scoring"),
    ],
)
def test_each_difference_sets_a_person_apart(difference, ignored_without):
    model = replace(PLAIN, **difference)
    assert alike(model) == [[0, 2], [1]]
    for part in ("penalties", "scoring"):
        assert len(alike(model, **{part: False})) == (1 if part == ignored_without else 2)


def test_rows_that_say_the_same_need_not_be_shared():
    rows = tuple(Totals(people=(person,), **ONE_JOB) for person in range(3))
    assert alike(replace(PLAIN, totals=rows)) == [[0, 1, 2]]
