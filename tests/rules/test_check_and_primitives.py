"""The check on dates and the solvers' primitives are two statements of the rules, and they agree."""

import random
from collections import Counter
from dataclasses import replace
from datetime import date, timedelta
from fractions import Fraction

import numpy as np
import pytest

from scheduler.domain.records import Employee, Job
from scheduler.domain.recurrence import normalise
from scheduler.domain.roster import Roster, Standing
from scheduler.domain.settings import Settings
from scheduler.domain.time import Period
from scheduler.domain.workplace import Workplace
from scheduler.period.situation import BEFORE_ALL, Situation
from scheduler.rules.check import RosterCheck
from scheduler.rules.rulebook import shifts_in, translate
from solver import verify
from solver.model import Step
from tests.planning.workplaces import DAY, at, draw_rotations, draw_with_rules, draw_working_time, utc

PERIOD = Period(date(2027, 3, 19), date(2027, 4, 4))
BEFORE, AFTER = Period(date(2027, 3, 8), date(2027, 3, 18)), Period(date(2027, 4, 5), date(2027, 4, 11))


def anyhow(workplace, period, rng):
    """A published roster that keeps no rule but overlap."""
    situation = Situation(workplace=workplace, period=period, as_of=BEFORE_ALL)
    places, free = [], dict.fromkeys(situation.named, BEFORE_ALL)
    for shift in situation.shifts:
        names = [name for name in free if free[name] <= shift.start]
        for slot, name in enumerate(rng.sample(names, min(len(names), shift.people))):
            places.append(situation.place(situation.named[name], shift, slot))
            free[name] = shift.end
    nothing = dict.fromkeys(("score", "satisfaction", "effort", "jobs"), 0)
    people = [
        Standing(name=one.name, employee_row=one.row, budget=None, counted=True, hours=30,
                 due_hours=35, presence=Fraction(1), **nothing)
        for one in workplace.employees
    ]  # fmt: skip
    return Roster(
        period=period, status="feasible", value=0, bound=0, solver="hand", seconds=0, seed=0, open_places=0,
        settings=workplace.settings, created_at=BEFORE_ALL, places=tuple(places), gaps=(),
        people=tuple(people),
    )  # fmt: skip


def draw_situation(seed):
    rng = random.Random(seed)
    workplace = draw_with_rules(seed, PERIOD, (*BEFORE, *AFTER), people=5, extra_jobs=15)
    if seed >= 120:
        workplace = draw_rotations(rng, workplace, PERIOD)
    elif seed >= 72:
        workplace = replace(workplace, rules=tuple(rng.sample(draw_working_time(rng), 2)))
    workplace = replace(workplace, pins=(), settings=replace(workplace.settings, carry_over=seed % 2))
    nearby = [anyhow(workplace, period, rng) for period in (BEFORE, AFTER, PERIOD)[: rng.randint(0, 3)]]
    as_of = utc(at(PERIOD.first + DAY * rng.randint(0, 5), 12))
    coming = [place for roster in nearby[2:] for place in roster.places if place.shift.start > as_of]
    kept = rng.sample(coming, len(coming) // 5)
    return Situation(
        workplace=workplace, period=PERIOD, as_of=as_of, nearby=nearby, past_year=nearby[:1], kept=kept
    )


def checked(situation, takes):
    return RosterCheck(
        situation, {one.name: shifts_in(situation, takes[one.row]) for one in situation.people}
    )


@pytest.mark.parametrize("seed", range(176))
def test_they_forbid_the_same_places_and_measure_the_same_breaches(seed):
    situation, rng = draw_situation(seed), random.Random(seed)
    stated = translate(situation)
    model = stated.model
    takes = np.zeros(model.allowed.shape, np.bool_)
    for _ in range(70):
        person, column = rng.choice(situation.people), rng.randrange(model.jobs)
        shift = situation.shifts[column]
        crew = takes[:, column].sum() + situation.kept_counts[shift.key]
        if (
            takes[person.row, column]
            or crew >= shift.maximum
            or shift in person.fixed
            or situation.has_begun(shift)
        ):
            continue
        obstacles = checked(situation, takes).obstacles(person.name, shift)
        takes[person.row, column] = True
        assert bool(obstacles) == any(verify.faults(model, takes)), (person.name, shift.label, obstacles)
        takes[person.row, column] = not obstacles

    on_dates, in_model = Counter(), Counter()
    on_one_job = {rule.id for rule in situation.workplace.rules if rule.rule == "with" and not rule.per}
    for breach in checked(situation, takes).cases:
        assert not breach.forbids
        if breach.id not in on_one_job or breach.keys[0] in situation.columns:  # else it is history
            on_dates[breach.weight is None, breach.employee] += breach.size * (breach.weight or 1)
    for row, account, size in verify.breaches(model, takes):
        is_contract = row.step is Step.CONTRACTS and stated.source(row, account).rule == "contract"
        if is_contract or row.step in (Step.BROKEN, Step.STRAIN, Step.WISHES):
            name = situation.people[account].name if account < model.people else None
            in_model[row.step is Step.BROKEN, name] += size * row.weight
    assert on_dates == in_model


@pytest.mark.parametrize("law", ["basic", "eu", "de"])
def test_they_forbid_the_same_shifts_by_the_hour_under_a_pack(law):
    rng, first, late = random.Random(law), PERIOD.first, timedelta(hours=20)
    desk = Job(
        id="desk",
        name="Desk",
        start=at(first, 6),
        end=at(first, 6) + late,
        repeat=normalise("daily"),
        shortest=120,
        longest=600,
    )
    till = Job(id="till", name="Till", start=at(first, 9), end=at(first, 12), repeat=normalise("daily"))
    workplace = Workplace(
        settings=Settings(timezone="Europe/Berlin", law=law, step=120),
        employees=(Employee(name="Ada"),),
        jobs=(desk, till),
    )
    situation = Situation(workplace=workplace, period=Period(first, first + 2 * DAY), as_of=BEFORE_ALL)
    model, barred = translate(situation).model, 0
    for _ in range(40):
        takes = np.zeros(model.allowed.shape, np.bool_)
        for column in rng.sample(range(model.jobs), 8):
            obstacles = checked(situation, takes).obstacles("Ada", situation.shifts[column])
            takes[0, column] = True
            assert bool(obstacles) == any(verify.faults(model, takes))
            takes[0, column] = not obstacles
            barred += bool(obstacles) and all(one.id for one in obstacles)
    assert barred
