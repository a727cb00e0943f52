"""`solve` equals brute force on every step of the objective, on small workplaces with every rule."""

import random
from dataclasses import replace
from decimal import Decimal

import pytest

from scheduler.domain.records import Leave, Pin
from scheduler.errors import FairshiftError
from scheduler.period.situation import BEFORE_ALL, Situation
from scheduler.planning.solving.planner import Method, plan
from solver.run import Run
from tests.planning.brute_force import STEPS, BruteForce
from tests.planning.workplaces import (
    AFTER,
    BEFORE,
    DAY,
    PERIOD,
    Dice,
    at,
    draw_with_rules,
    draw_workplace,
    utc,
)


def planned(workplace, period=PERIOD, nearby=(), as_of=None, solver="auto"):
    situation = Situation(workplace=workplace, period=period, as_of=as_of or BEFORE_ALL, nearby=nearby)
    return plan(situation, Method(Run(time_limit=120), solver))


def assert_best(workplace, nearby=(), as_of=None, solvers=("auto",)):
    oracle = BruteForce(workplace, nearby, as_of)
    if not oracle.pins_hold():
        with pytest.raises(FairshiftError, match="pins cannot hold"):
            planned(workplace, PERIOD, nearby, as_of)
        return
    for solver in solvers:
        try:
            roster = planned(workplace, PERIOD, nearby, as_of, solver)
        except FairshiftError as error:
            assert solver == "path-dp" and "does not apply" in str(error)
            continue
        found, best = oracle.compare(roster)
        if solver == "path-dp" and roster.status == "feasible":
            # It leaves the weekends of `burden` to other solvers, and then claims nothing from sharing on.
            exact = STEPS.index("sharing")
            assert workplace.settings.fairness == "burden" and found[:exact] == best[:exact]
            continue
        assert found == best, solver
        scores = sorted(one.score for one in roster.people if one.counted)
        if workplace.settings.fairness == "burden":
            assert_same_loads(scores, best[len(STEPS) :])
        else:
            assert scores == list(best[len(STEPS) :])
        assert (roster.status, roster.bound) == ("optimal", roster.value)
        assert all(gap.proven for gap in roster.gaps)
        assert roster.broken or not best[1]
        missed = dict(zip(STEPS, best, strict=False))
        assert any(one.rule != "contract" for one in roster.unmet) == bool(
            missed["strain"] or missed["wishes"]
        )
        if not any(one.min_hours_per_week for one in workplace.employees):
            assert any(one.rule == "contract" for one in roster.unmet) == bool(missed["contracts"])


def assert_same_loads(shown, planned):
    """Loads are shown as parts of the work that was really given out, so they differ by one factor."""
    shown, planned = ([100 - float(score) for score in scores] for scores in (shown, planned))
    factor = sum(shown) / (sum(planned) or 1)
    assert shown == pytest.approx([load * factor for load in planned], abs=0.03 * (1 + factor))


def neighbours(workplace):
    """Published before the rules were entered, so they may break some."""
    plain = replace(workplace, pins=(), rules=())
    return [planned(plain, period) for period in (BEFORE, AFTER)]


@pytest.mark.parametrize("seed", range(60))
def test_a_first_roster_is_the_best(seed):
    assert_best(draw_workplace(seed), solvers=["cpsat" if seed % 3 == 0 else "auto"])


@pytest.mark.parametrize("seed", range(200, 240))
def test_a_roster_between_published_ones_is_the_best(seed):
    workplace = draw_workplace(seed)
    assert_best(workplace, neighbours(workplace))


@pytest.mark.parametrize("seed", range(300, 360))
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
    assert_best(replace(workplace, **change), [old], as_of)


@pytest.mark.parametrize("seed", range(90))
def test_a_roster_under_rules_of_every_kind_is_the_best(seed):
    workplace = draw_with_rules(seed)
    # The oracle knows a share only under rules about one person.
    if seed % 2 and not any(rule.rule in ("team", "with") for rule in workplace.rules):
        workplace = replace(workplace, settings=replace(workplace.settings, fairness="share"))
    nearby = neighbours(workplace)[: seed // 9 % 3]
    assert_best(workplace, nearby, solvers=["path-dp", ("auto", "cpsat", "auto", "search")[seed % 4]])


@pytest.mark.parametrize("seed", range(500, 536))
def test_a_replan_under_new_rules_is_the_best(seed):
    workplace = draw_with_rules(seed)
    old = planned(replace(workplace, rules=(), pins=()))
    assert_best(workplace, [old], utc(at(PERIOD.first + DAY * (seed % 2), 12)))


@pytest.mark.parametrize("seed", range(700, 748))
def test_a_mixed_team_gets_the_best_roster_by_contracts_reserves_and_sharing(seed):
    rng, workplace = Dice(seed), draw_with_rules(seed, extra_jobs=3)
    team = tuple(
        replace(
            one,
            reserve=is_reserve,
            contract_hours=None if is_reserve else rng.maybe("12", "24", "37.5", chance=0.8),
            max_overtime=rng.maybe("4", "14") or Decimal(0),
            pay=rng.maybe("10", "15", chance=0.9),
        )
        for one in workplace.employees
        for is_reserve in [one.row > 0 and rng.random() < 0.4]
    )
    settings = replace(workplace.settings, fairness="burden")
    workplace = replace(workplace, employees=team, settings=settings, rules=workplace.rules[: seed % 3])
    if seed % 4:
        nearby = neighbours(workplace)[: seed % 2]
        assert_best(workplace, nearby, solvers=["path-dp", ("auto", "cpsat", "search")[seed // 4 % 3]])
    else:
        assert_best(workplace, [planned(replace(workplace, rules=(), pins=()))], utc(at(PERIOD.first, 20)))
