from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

import solver.cpsat
import solver.path_dp
import solver.search
from benchmarks.generate import generate
from solver import Problem, auto, solve
from solver.engine import run_solver
from solver.greedy import fill
from solver.model import Holders, Model, Step, Times, Totals
from solver.parameters import Parameters
from solver.run import Listener, Outcome, Run
from solver.tidy.plain import evened
from solver.verify import faults, quality
from tests.solver.oracle import ALL_RULES, RULES, best, ints, model_of, random_model
from tests.solver.wards import ward

AMPLE = 600


class Notes(Listener):
    def __init__(self):
        self.tried = []

    def detail(self, message):
        if message.startswith("Trying "):
            self.tried.append(message.removeprefix("Trying ").partition(":")[0])


def tried(model, **options):
    notes = Notes()
    outcome = run_solver("auto", model, Run(AMPLE, listener=notes, **options))
    return notes.tried, outcome


@pytest.mark.parametrize("steps", [range(600, 601), range(2, 3)], ids=["enough work", "handing over"])
def test_equals_brute_force_on_every_step(steps):
    for seed in range(400, 460):
        model, start = random_model(seed, (RULES, ALL_RULES)[seed % 2])
        expected, (_, outcome) = (
            best(model),
            tried(model, leximin=True, start=start, parameters=Parameters(dp_units=steps)),
        )
        if expected is None:
            assert outcome.status == "infeasible"
        else:
            assert quality(model, outcome.takes) == expected
            assert (outcome.status, outcome.leximin_proven) == ("optimal", True)


def test_a_small_team_gets_path_dp_and_the_same_answer_each_time():
    model = model_of(**generate("ward", 4, 14, 1))
    (names, first), (_, second) = tried(model), tried(model)
    assert (names, first.solver, first.status) == (["path-dp"], "path-dp", "optimal")
    assert (first.takes == second.takes).all()


def test_two_people_with_large_values_get_a_specialist():
    values = np.random.default_rng(0).integers(10**9, size=(2, 26))
    names, outcome = tried(Model.of(values))
    assert (names, outcome.status) == (["two-components"], "optimal")


def test_a_large_team_goes_straight_to_the_search():
    names, outcome = tried(model_of(**generate("tasks", 30, 7, 1)), work_limit=100)
    assert (names, outcome.solver) == (["search"], "search")


def test_the_best_assignment_and_the_best_bound_are_kept_across_solvers(monkeypatch):
    model = model_of([[2, 1, 1], [1, 2, 1]], intervals=[[0, 1], [1, 2], [2, 3]])
    good, poor = (np.arange(2)[:, None] == ints(people) for people in ([0, 1, 0], [1, 0, 0]))
    starts = []

    def second(model, run):
        starts.append(run.start)
        return Outcome("feasible", "cpsat", poor, 2)

    monkeypatch.setattr(solver.path_dp, "solve", lambda model, run: Outcome("feasible", "path-dp", good, 3))
    monkeypatch.setattr(solver.cpsat, "solve", second)
    monkeypatch.setattr(auto, "_specialist", lambda model, run: [])
    _, outcome = tried(model)
    assert (outcome.status, outcome.solver, outcome.bound) == ("optimal", "path-dp", 2)
    assert starts[0] is good is outcome.takes


def test_an_untouched_roster_is_proven_without_a_solver():
    held = np.eye(200, dtype=bool)
    model = Model.of(np.full((200, 200), 5), complete=False, holders=Holders(held, 5))
    names, outcome = tried(model, start=held, leximin=True)
    assert (names, outcome.status, outcome.bound) == ([], "optimal", 5)


def test_a_replan_of_a_larger_team_is_proven_by_cpsat():
    held = np.eye(40, dtype=bool)
    held[0, 0] = False
    model = Model.of(np.full((40, 40), 5), complete=False, holders=Holders(held, 5))
    names, outcome = tried(model, start=held, leximin=True)
    assert (names, outcome.status, outcome.takes[0, 0]) == (["cpsat"], "optimal", True)


def test_an_incomplete_model_gets_an_assignment_even_with_no_time():
    model = replace(model_of(**generate("ward", 4, 7, 1)), complete=False)
    assert run_solver("auto", model, Run(time_limit=0, start=model.pinned())).status == "feasible"


@pytest.mark.parametrize(
    ("order", "people", "value"), [(4, 3, None), (4, 4, 2), (5, 4, None), (5, 5, 4)], ids=str
)
def test_mycielski_graphs_need_as_many_people_as_their_order(order, people, value):
    graph = nx.mycielski_graph(order)
    result = solve(Problem([[1] * len(graph)] * people, conflicts=list(graph.edges)), time_limit=AMPLE)
    assert (result.status, result.value) == ("optimal" if value else "infeasible", value)


def test_a_small_team_with_forbidden_rows_gets_path_dp_and_one_with_wishes_gets_cpsat():
    model = ward(4, 4)
    assert tried(model.with_rows_of(Step.FORBIDDEN))[0] == ["path-dp"]
    assert tried(model)[0] == ["cpsat"]


def test_a_full_roster_that_breaks_a_rule_is_planned_again():
    held = np.array([[True], [False]])
    on = Totals(people=(1,), groups=((0,),), amounts=(1,), least=1, step=Step.BROKEN)
    model = Model.of(ints([[5], [5]]), complete=False, holders=Holders(held, 1), totals=(on,))
    assert tried(model, start=held)[1].takes.tolist() == [[False], [True]]


def test_a_replan_ends_once_it_stops_gaining():
    model = ward(16, 28)
    held = fill(model, model.pinned())
    _, outcome = tried(replace(model, holders=Holders(held, 2)), start=held, leximin=True, patience=0.05)
    assert (outcome.solver, outcome.status) == ("cpsat", "feasible")


def test_a_small_team_whose_time_runs_out_at_once_still_has_its_contracts_kept():
    start = (24 * np.arange(7)[:, None] + [6, 14]).ravel()
    hours = {"groups": tuple((job,) for job in range(14)), "amounts": (8,) * 14}
    model = Model.of(
        np.full((4, 14), -8),
        times=Times(start, start + 8, np.zeros(4, np.int64)),
        totals=(Totals(people=(0, 1, 2, 3), least=21, most=35, step=Step.CONTRACTS, **hours),),
        complete=False,
    )
    takes = run_solver("auto", model, Run(time_limit=0, leximin=True, start=model.pinned())).takes
    assert sorted(takes.sum(axis=1)) == [3, 3, 4, 4]


def test_evening_out_keeps_every_rule_and_is_never_worse():
    better = 0
    for seed in range(100):
        model, _ = random_model(seed, set(ALL_RULES) - {"holders"}, people=3, jobs=7)
        model = replace(model, complete=False)
        start = fill(model, model.pinned())
        takes = evened(model, start, Run())
        assert not list(faults(model, takes)), seed
        assert quality(model, takes).rank >= quality(model, start).rank, seed
        better += quality(model, takes).rank > quality(model, start).rank
    assert better > 10


@pytest.mark.parametrize("is_replan", [False, True])
def test_the_search_takes_over_only_where_cpsat_leaves_the_rules_unsettled(is_replan):
    model = ward(5, 7)
    rows = [
        Totals(people=(person,), groups=((job,),), amounts=(1,), most=0, step=Step.WISHES)
        for person in range(5)
        for job in range(model.jobs)
    ]
    model = replace(model, totals=(*model.totals, *rows))
    start = model.pinned()
    if is_replan:
        start[0, 0] = True
        model = replace(model, holders=Holders(start, 1))
    for trial, expected in (0, ["cpsat", "search"]), (10**6, ["cpsat"]):
        names, outcome = tried(model, work_limit=300, start=start, parameters=Parameters(cpsat_trial=trial))
        assert (names, list(faults(model, outcome.takes))) == (expected, [])
