"""What the paper's solvers decline, and how they stop."""

from dataclasses import replace

import numpy as np
import pytest

from benchmarks.shapes import any_graph, forest, valued, width_two
from solver import NotApplicable
from solver.auto import estimates
from solver.engine import run_solver
from solver.model import Crews, HeadCounts, Holders, Model, Runs, Times, Totals
from solver.run import Listener, Run
from tests.solver.oracle import ints, model_of
from tests.solver.paper.test_against_brute_force import PAPER

PLAIN = Model.of(ints([[1, 2, 4]] * 2), max_jobs=2)
TIMES = Times(ints([0, 2, 4]), ints([1, 3, 5]), ints([0, 0]))


def drawn(shape, top, **options):
    rng = np.random.default_rng(1)
    return model_of(**valued(rng, shape(rng), top, **options))


@pytest.mark.parametrize("name", PAPER)
@pytest.mark.parametrize(
    ("rules", "reason"),
    [
        ({"times": replace(TIMES, rest=ints([0, 1]))}, "same rest"),
        ({"totals": (Totals(people=(0,), groups=((0,),), amounts=(1,), most=2),)}, "hours a week"),
        ({"runs": (Runs(people=(0,), cells=((0,), (1,)), most=1),)}, "in a row"),
        ({"crews": (Crews(groups=((0,),), people=(0, 1), most=1),)}, "works together"),
        ({"head_counts": HeadCounts(ints([0] * 3), ints([1] * 3), np.zeros(3, bool))}, "number of people"),
        ({"satisfaction": ints([[-1, 0, 0]] * 2)}, "burden"),
        ({"holders": Holders(np.zeros((2, 3), bool), 0)}, "published roster"),
        ({"satisfaction": ints([[2**60, 0, 0]] * 2), "demand": ints([2, 1, 1])}, "hold exactly"),
    ],
)
def test_a_rule_that_does_not_reduce_is_declined(name, rules, reason):
    with pytest.raises(NotApplicable, match=reason):
        run_solver(name, replace(PLAIN, **rules), Run())


def test_matching_needs_identical_people_and_small_bundles():
    with pytest.raises(NotApplicable, match="identical people"):
        run_solver("matching", replace(PLAIN, satisfaction=ints([[1, 2, 4], [1, 2, 5]])), Run())
    unlimited = replace(PLAIN, max_jobs=None, times=TIMES)
    with pytest.raises(NotApplicable, match="at most two jobs"):
        run_solver("matching", unlimited, Run())
    rested = replace(unlimited, times=replace(TIMES, rest=ints([2, 2])))
    assert run_solver("matching", rested, Run(time_limit=600)).bound == 2


@pytest.mark.parametrize("name", PAPER)
@pytest.mark.parametrize(
    ("limit", "reason"), [({"time_limit": 0}, "time"), ({"memory_limit": 100}, "memory")]
)
def test_limits_give_unknown(name, limit, reason):
    outcome = run_solver(name, PLAIN, Run(**limit))
    assert (outcome.status, outcome.takes, outcome.reason) == ("unknown", None, f"{reason} ran out")


@pytest.mark.parametrize("name", ["subset", "two-components"])
def test_an_exponential_table_is_refused_before_it_is_built(name):
    outcome = run_solver(name, drawn(lambda rng: forest(rng, 400, 400), 10**9), Run(time_limit=600))
    assert (outcome.status, outcome.reason) == ("unknown", "memory ran out")


@pytest.mark.parametrize("name", ["two-components", "two-dp", "tree-dp", "subset", "exhaustive"])
def test_an_interrupt_keeps_the_best_allocation_so_far(name):
    class Impatient(Listener):
        def progress(self, value, bound, open_places=0):
            run.interrupt.set()

    run = Run(time_limit=600, listener=Impatient())
    outcome = run_solver(name, drawn(lambda rng: forest(rng, 15, 15), 10**9, identical=True), run)
    assert outcome.status == "feasible"


@pytest.mark.parametrize(
    ("model", "solver"),
    [
        (drawn(lambda rng: forest(rng, 2000, 3), 10**9), "two-components"),
        (drawn(lambda rng: forest(rng, 900, 300), 10), "two-dp"),
        (drawn(lambda rng: width_two(rng, 30), 10), "tree-dp"),
        (drawn(lambda rng: width_two(rng, 60), 10**9, types=3), "type-dp"),
        (drawn(lambda rng: any_graph(rng, 6, 20, 0.5), 10), "subset"),
        (drawn(lambda rng: any_graph(rng, 8, 14, 0.5, 2), 10), "exhaustive"),
        (drawn(lambda rng: any_graph(rng, 50, 99, 0.5, 2), 10, identical=True), "matching"),
        (drawn(lambda rng: any_graph(rng, 10, 99, 0.2), 10), None),
        (replace(PLAIN, times=replace(TIMES, rest=ints([0, 1]))), None),
    ],
)
def test_the_estimate_follows_the_shape(model, solver):
    assert next((estimate.solver for estimate in estimates(model)), None) == solver
