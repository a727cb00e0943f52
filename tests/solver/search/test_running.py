"""How a search starts, stops and repeats."""

from dataclasses import replace

import numpy as np
import pytest

from benchmarks.generate import generate
from solver.engine import run_solver
from solver.model import Model
from solver.run import Listener, Run
from solver.search import coordinator
from solver.search.kernels.journal import adopt
from solver.search.packing import pack
from solver.search.recount import recount
from solver.verify import quality
from tests.solver import oracle
from tests.solver.wards import ward


@pytest.fixture(scope="module")
def team():
    return oracle.model_of(**generate("tasks", 20, 5, 1))


def test_a_work_limit_repeats_and_a_seed_varies(team):
    first, again, other = (run_solver("search", team, Run(work_limit=80, seed=seed)) for seed in (1, 1, 2))
    assert np.array_equal(first.takes, again.takes)
    assert first.bound == again.bound
    assert not np.array_equal(first.takes, other.takes)


def test_a_search_that_ends_by_proof_repeats_whatever_the_time_limit():
    model = oracle.model_of(**generate("ward", 10, 4, 1))
    first, again = (run_solver("search", model, Run(time_limit=limit)) for limit in (600, 900))
    assert first.status == "optimal"
    assert np.array_equal(first.takes, again.takes)


def test_with_no_time_at_all_the_answer_is_valid(team):
    outcome = run_solver("search", replace(team, complete=False), Run(time_limit=0))
    assert outcome.status == "feasible"
    assert outcome.takes.any()


def test_an_interrupt_keeps_the_best_so_far(team):
    heard = []

    class Impatient(Listener):
        def progress(self, value, bound, open_places=0):
            heard.append((value, bound))
            if value is not None:
                run.interrupt.set()

    run = Run(time_limit=600, listener=Impatient())
    outcome = run_solver("search", team, run)
    assert heard[-1] == (quality(team, outcome.takes).value, outcome.bound)
    assert all(value is None for value, _ in heard[:-1])


def test_an_interrupt_before_the_start_gives_the_start_or_nothing(team):
    run = Run()
    run.interrupt.set()
    for solve in (
        lambda model: run_solver("search", model, run),
        lambda model: coordinator.unsearched(model, run),
    ):
        assert not solve(replace(team, complete=False)).takes.any()
        assert (solve(team).status, solve(team).reason) == ("unknown", "interrupted")


def test_the_recount_notices_a_wrong_total():
    packing = pack(Model.of(np.ones((2, 2), np.int64)))
    state = packing.state(0, 0)
    adopt(packing.data, state, packing.lines(np.eye(2, dtype=bool)))
    recount(packing, state)
    state.tally["total"][0] += 1
    with pytest.raises(AssertionError, match="the totals are"):
        recount(packing, state)


def test_a_large_team_whose_time_is_up_at_once_still_keeps_its_musts():
    model = ward(200, 28)
    assert quality(model, run_solver("search", model, Run(0)).takes).penalties.broken == 0
