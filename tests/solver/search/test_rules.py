"""The search on wards whose rules no single hand-over can keep."""

from dataclasses import replace

import numpy as np
import pytest

from solver.engine import run_solver
from solver.graph import slot_edges
from solver.model import Crews, Holders, Model, Pattern, Penalties, Runs, Step, Times, Totals
from solver.parameters import Parameters
from solver.run import Listener, Run
from solver.search.packing import pack
from solver.verify import quality
from tests.solver.search.wards import MUSTS, WISHES, ward


def searched(model, **asked):
    annealing_alone = Parameters(final_proof=False, columns=False)
    return run_solver("search", model, Run(parameters=annealing_alone, **{"work_limit": 1000} | asked))


@pytest.mark.parametrize("steps", [MUSTS, WISHES])
def test_least_runs_whole_weekends_and_even_nights_are_all_kept(steps):
    model = ward(16, 14, (4, 3, 2), steps)
    outcome = searched(model)
    assert quality(model, outcome.takes).penalties == Penalties()
    assert outcome.leximin_proven


def test_a_senior_is_on_every_night_and_beside_every_trainee():
    model, seniors, trainees = ward(16, 14, (4, 3, 2), MUSTS), tuple(range(8)), (14, 15)
    jobs = tuple((job,) for job in range(model.jobs))
    crews = (
        Crews(groups=jobs[2::3], people=seniors, least=1, step=Step.BROKEN),
        Crews(groups=jobs, people=seniors, least=1, beside=trainees),
    )
    takes = searched(model := replace(model, crews=crews)).takes
    assert quality(model, takes).penalties == Penalties()
    assert takes[trainees, :].sum() >= 14


def test_people_may_work_several_jobs_a_day():
    """Four short jobs a day for two people each, and only three people at work on any day."""
    days = tuple(tuple(range(4 * day, 4 * day + 4)) for day in range(14))
    start, everybody = (24 * np.arange(14)[:, None] + [8, 11, 14, 17]).ravel(), tuple(range(6))
    model = Model.of(
        np.ones((6, 56), np.int64),
        demand=np.full(56, 2),
        complete=False,
        times=Times(start, start + 3, np.zeros(6, np.int64)),
        totals=tuple(
            Totals(people=everybody, groups=tuple((job,) for job in day), amounts=(1,) * 4, most=3)
            for day in days
        ),
        runs=(
            Runs(people=everybody, cells=days, least=3, most=4, step=Step.BROKEN),
            Runs(people=everybody, cells=days, pattern=Pattern.FREE, least=3, step=Step.BROKEN),
        ),
        crews=(Crews(groups=days, people=everybody, most=3),),
    )
    assert slot_edges(model) == list(range(0, 57, 4))
    assert quality(model, searched(model).takes).penalties == Penalties()


def test_an_equal_burden_is_shared_evenly_and_proven_so():
    model = ward(16, 14, (4, 3, 2), WISHES, satisfaction=-10)
    outcome = searched(model)
    assert quality(model, outcome.takes) == (Penalties(), (-80,) * 14 + (-70,) * 2)
    assert (outcome.status, outcome.leximin_proven) == ("optimal", True)


def test_a_replan_keeps_the_rules_with_few_changes_and_ends_when_its_patience_does():
    model = ward(16, 14, (4, 3, 2), MUSTS)
    held, allowed = searched(model).takes, model.allowed.copy()
    sick = next(person for person in range(16) if held[person, 6:9].any())
    allowed[sick, 6:9] = held[sick, 6:9] = False
    model = replace(model, allowed=allowed, holders=Holders(held, 20))
    found = quality(model, searched(model, start=held, work_limit=10**9, patience=0.1).takes).penalties
    assert found.through(Step.OPEN) == (0, 0, 0)
    assert found.changes <= 4


def test_the_listener_hears_which_step_is_being_improved():
    heard = []

    class Curious(Listener):
        def improving(self, step):
            heard.append(step)

    searched(ward(16, 14, (4, 3, 2), MUSTS), listener=Curious())
    assert Step.BROKEN in heard


def test_people_share_the_links_of_a_rule_and_a_request_adds_only_its_own():
    few, many = (ward(people, 28, (4, 3, 2), MUSTS) for people in (20, 200))
    requests = tuple(
        Totals(people=(person,), groups=((person % 84,),), amounts=(1,), most=0, step=Step.WISHES)
        for person in range(200)
    )
    links = [
        len(pack(model).data.link) for model in (few, many, replace(many, totals=many.totals + requests))
    ]
    assert links[1:] == [links[0], links[0] + 200]
