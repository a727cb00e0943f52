"""Every rota here is made up."""

import random
from datetime import date, datetime, timedelta
from decimal import Decimal

import pytest

from scheduler.domain.records import Employee, Job, Leave
from scheduler.domain.recurrence import normalise
from scheduler.domain.settings import Settings
from scheduler.domain.time import Period
from scheduler.domain.workplace import Workplace
from scheduler.importing.habits import _Rota, learn
from scheduler.period.shifts import shifts_of

MONDAY = date(2027, 1, 4)
STARTS = {"Early": 6, "Late": 14, "Night": 22}


def rota(lines, roles=None, leave=()):
    """`lines` has a letter for each of a person's days: E, L, N, or a dot."""
    period = Period(MONDAY, MONDAY + timedelta(len(next(iter(lines.values()))) - 1))
    starts = {name: datetime(2027, 1, 4, hour) for name, hour in STARTS.items()}
    workplace = Workplace(
        settings=Settings(timezone="Europe/Berlin"),
        employees=tuple(Employee(name=name, skills=(roles[name],) if roles else ()) for name in lines),
        jobs=tuple(
            Job(id=name[0], name=name, start=at, end=at + timedelta(hours=8), repeat=normalise("daily"))
            for name, at in starts.items()
        ),
        leave=leave,
    )
    shifts = {(one.job, (one.day - MONDAY).days): one for one in shifts_of(workplace, period)}
    places = [
        (name, shifts[code, day])
        for name, line in lines.items()
        for day, code in enumerate(line)
        if code != "."
    ]
    return workplace, period, places


def learnt(lines, roles=None, leave=(), rests=False):
    rules = learn(*rota(lines, roles, leave))
    if rests:
        return {(rule.who.words, rule.min) for rule in rules if rule.rule == "rest"}
    return {
        (rule.rule, *rule.who.words, *["not"] * rule.jobs.negated, *rule.jobs.words, *rule.days.weekdays)
        for rule in rules
        if rule.rule != "rest"
    }


def dealt(seed, names, codes="EEELLLNNN", days=28):
    """Each day's places, given to people at random."""
    rng = random.Random(seed)
    crews = [dict(zip(rng.sample(names, len(codes)), codes, strict=True)) for _ in range(days)]
    return {name: "".join(crew.get(name, ".") for crew in crews) for name in names}


CARERS = [f"Carer {letter}" for letter in "ABCDEFGHIJKLMN"]


def test_a_random_rota_seldom_teaches_anything():
    roles = {name: ("nurse", "aide", "porter")[n % 3] for n, name in enumerate(CARERS)}
    assert sum(bool(learnt(dealt(seed, CARERS), roles)) for seed in range(60)) <= 3


def test_one_week_teaches_nothing_about_who_may_work_what():
    assert not learnt({"Ada": "NNNNN..", "Bo": "EEEEE..", "Cy": "LLLLL..", "Di": ".....EE"})


def test_a_rotation_by_the_week_is_no_habit_of_a_job():
    weeks = ["EEEEEEE", "LLLLLLL", "NNNNNNN", "......."]
    lines = {name: "".join(weeks[(n + week) % 4] for week in range(2)) for n, name in enumerate(CARERS)}
    assert not learnt(lines)


@pytest.mark.parametrize("seed", range(5))
def test_permanent_nights_and_fixed_days_are_learnt(seed):
    lines = dealt(seed, CARERS) | {"Owl": "NNN.....NNN......NNN.N....NN", "Pat": "EE....." * 4}
    assert learnt(lines) == {
        ("off", "Owl", "not", "Night"),
        ("off", "Pat", "not", "Early"),
        ("off", "Pat", 2, 3, 4, 5, 6),
    }


@pytest.mark.parametrize("seed", range(5))
def test_a_habit_is_learnt_for_the_role_and_not_again_for_its_people(seed):
    nurses = [f"Nurse {letter}" for letter in "ABCD"]
    lines = dealt(seed, CARERS) | dealt(seed, nurses, "EN")
    found = learnt(lines, {name: name.split()[0] for name in lines})
    assert found == {("off", "Nurse", "Late"), ("team", "Nurse", "Early"), ("team", "Nurse", "Night")}


def test_one_shift_without_its_nurse_is_no_must():
    nurses = dealt(1, [f"Nurse {letter}" for letter in "ABCD"], "EN")
    lines = dealt(1, CARERS) | {name: line[0].replace("N", ".") + line[1:] for name, line in nurses.items()}
    assert ("team", "Nurse", "Night") not in learnt(lines, {name: name.split()[0] for name in lines})


def test_days_of_leave_are_no_days_off():
    lines = dealt(1, CARERS) | {"Pat": "ELN....." + "." * 20}
    away = Leave(employee="Pat", start=datetime(2027, 1, 7), end=datetime(2027, 2, 1))
    assert not learnt(lines, leave=(away,))


def test_the_rest_that_was_kept_is_learnt_up_to_eleven_hours():
    assert learnt({"Ada": "EELLN..", "Bo": "LLNN..E"}, rests=True) == {((), Decimal(11))}
    lines = {"Ada": "EELLN..", "Bo": "LEE...."}
    assert not learnt(lines, rests=True)
    assert learnt(lines, {"Ada": "nurse", "Bo": "aide"}, rests=True) == {(("nurse",), Decimal(11))}


@pytest.mark.parametrize("codes", ["EELLL", "EEELLLL", "EEEELLLLL"])
def test_a_job_that_happened_once_takes_nothing_from_the_evidence_for_a_habit(codes):
    def chance(once):
        lines = dealt(0, CARERS, codes) | {"Sam": once + "." * 27, "Pat": "EEE...." * 4}
        habits = _Rota(*rota(lines)).habits()
        return min(one.p_value for one in habits if one.rule.who.words == ("Pat",) and one.rule.jobs.words)

    assert chance("N") == pytest.approx(chance("E"), rel=0.1)
