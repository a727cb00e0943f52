"""`solve` equals brute force on every step of the objective, on small workplaces with every rule."""

import random
from dataclasses import replace
from decimal import Decimal

import pytest

from scheduler.domain.records import Leave, Pin
from scheduler.errors import FairshiftError
from scheduler.planning.period.situation import BEFORE_ALL, Situation
from scheduler.planning.solving.planner import Method, plan
from solver.run import Run
from tests.planning.workplaces import AFTER, BEFORE, DAY, PERIOD, BruteForce, at, draw_workplace, utc


def planned(workplace, period=PERIOD, nearby=(), as_of=BEFORE_ALL, solver="auto"):
    situation = Situation(workplace=workplace, period=period, as_of=as_of, nearby=nearby)
    return plan(situation, Method(Run(time_limit=120), solver))


def assert_best(oracle, **situation):
    if not oracle.pins_hold():
        with pytest.raises(FairshiftError, match="pins cannot hold"):
            planned(oracle.workplace, **situation)
        return
    roster = planned(oracle.workplace, **situation)
    found, best = oracle.compare(roster)
    assert found == best
    assert sorted(one.score for one in roster.people if one.counted) == list(best[4:])
    assert (roster.status, roster.bound) == ("optimal", roster.value)
    assert all(gap.proven for gap in roster.gaps)


@pytest.mark.parametrize("seed", range(120))
def test_a_first_roster_is_the_best(seed):
    assert_best(BruteForce(draw_workplace(seed)), solver="cpsat" if seed % 3 == 0 else "auto")


@pytest.mark.parametrize("seed", range(200, 260))
def test_a_roster_between_published_ones_is_the_best(seed):
    workplace = draw_workplace(seed)
    nearby = [planned(replace(workplace, pins=()), period) for period in (BEFORE, AFTER)]
    outside = [place for roster in nearby for place in roster.places]
    assert_best(BruteForce(workplace, outside), nearby=nearby)


@pytest.mark.parametrize("seed", range(300, 400))
def test_a_replan_is_the_best_and_keeps_history(seed):
    rng, workplace = random.Random(seed), replace(draw_workplace(seed), pins=())
    old = planned(workplace)
    somebody, day = rng.choice(workplace.employees), rng.choice(list(PERIOD))
    tighter = replace(somebody, budget=Decimal(8), rest_hours=Decimal(16))
    change = rng.choice(
        [
            {"leave": (Leave(employee=somebody.name, start=at(day), end=at(day + DAY)),)},
            {"employees": tuple(tighter if one is somebody else one for one in workplace.employees)},
            {"employees": (*workplace.employees, replace(somebody, row=9, name="Di", budget=None))},
            {"pins": (Pin(employee=somebody.name, job="j0"),)},
            {"jobs": tuple(replace(job, people=3 - job.people) for job in workplace.jobs)},
        ]
    )
    as_of = utc(at(PERIOD.first, rng.choice([0, 0, 12, 23])))
    if as_of > utc(at(PERIOD.first)):  # the oracle knows shares only from the start of a period
        change["settings"] = replace(workplace.settings, fairness="points")
    oracle = BruteForce(replace(workplace, **change), held=old.places, as_of=as_of)
    assert_best(oracle, nearby=[old], as_of=as_of)
