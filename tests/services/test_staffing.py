"""`staffing`: how many more people are needed, against worked examples and brute force."""

import random
from dataclasses import replace
from datetime import date, datetime, timedelta
from decimal import Decimal
from itertools import combinations_with_replacement, count

import pytest

from scheduler.domain.records import Employee, Job
from scheduler.domain.settings import Settings
from scheduler.domain.time import Period
from scheduler.domain.workplace import Workplace
from scheduler.planning.explaining.staffing import staffing
from solver.run import Run
from tests.support.app import WEEK, words

ROUND_THE_CLOCK = """
    name,start,end,repeat
    Early,2027-01-04 06:00,14:00,daily
    Late,2027-01-04 14:00,22:00,daily
    Night,2027-01-04 22:00,06:00,daily
"""
DAYS = "name,start,end,repeat,people\nDay,2027-01-04 09:00,17:00,weekdays,2"


def answer(app, options="", code=0):
    found = app(f"staffing {WEEK} --json {options}", code).json
    return found["at_least"], found["enough"], [one["skills"] for one in found["hires"]]


def test_one_post_round_the_clock_needs_five_people_on_forty_hours(app):
    app.load(employees="name,contract_hours\nAda,40\nBo,40\nCy,40", jobs=ROUND_THE_CLOCK)
    assert answer(app) == (2, 2, [[], []])
    said = words(app(f"staffing {WEEK}").out)
    assert "All 3 168 120 -48" in said and "it is proven that fewer are not" in said
    assert "the team can work 120 at most, and each new person 40" in said
    assert len(app("employee list --json").json) == 3 and app("roster list --json").json == []


def test_reserves_do_not_count_and_agreed_overtime_and_other_hours_do(app):
    app.load(employees="name,contract_hours,reserve\nAda,40,\nBo,24,\nCy,,yes", jobs=DAYS)
    assert answer(app, "--hours 8")[:2] == (2, 2)
    app("employee edit Bo --max-overtime 16")
    assert answer(app) == (0, 0, [])


def test_the_hire_has_the_skill_that_a_rule_lacks(app):
    app.load(
        employees="name,contract_hours,skills\nAda,24,keys\nBo,40,\nCy,40,",
        jobs=DAYS,
        rules="rule,who,min\nteam,keys,1",
    )
    assert answer(app) == (1, 1, [["keys"]])
    assert {"skill": "keys", "needed": 40, "contracted": 24} in app(f"staffing {WEEK} --json").json["hours"]


def test_a_shortage_that_hours_do_not_show_is_proven_by_solving(app):
    app.load(
        employees="name,contract_hours\nAda,40",
        jobs="name,start,end,people\nFair,2027-01-05 09:00,11:00,3\nDay,2027-01-06 09:00,17:00,1",
    )
    assert answer(app)[:2] == (2, 2)
    assert "With 1 more person, whatever their skills" in words(app(f"staffing {WEEK}").out)


def test_need_by_the_hour_counts_its_need_and_not_its_menu(app):
    app.load(
        employees="name,contract_hours\nAda,25",
        jobs="name,start,end,length,repeat\nDesk,2027-01-04 08:00,18:00,4-6h,weekdays",
    )
    found = app(f"staffing {WEEK} --json").json
    assert (found["hours"][0]["needed"], found["at_least"], found["enough"]) == (50, 1, 1)


def test_it_says_how_much_rests_on_rounding_to_whole_shifts(app):
    app.load(employees="name,contract_hours\nAda,35\nBo,35", jobs=DAYS)
    assert answer(app) == (0, 0, [])
    assert "works 10 hours beyond its contracts" in words(app(f"staffing {WEEK}").out)


def test_no_number_is_enough_for_a_skill_that_nobody_has(app):
    app.load(employees="Ada Bo", jobs="name,start,end,skills\nLift,2027-01-05 09:00,17:00,forklift")
    assert answer(app, code=3) == (1, None, [])
    assert "1 place is open: Tue 5 Jan, Lift." in words(app(f"staffing {WEEK}", 3).out)


def test_without_time_it_claims_no_more_than_counting_proves(app):
    app.load(employees="name,contract_hours\nAda,40\nBo,40\nCy,40", jobs=ROUND_THE_CLOCK)
    at_least, enough, _ = answer(app, "--time-limit 0", None)
    assert at_least == 2 and (enough is None or enough >= 2)


@pytest.mark.parametrize("hours", ["0", "-3", "200", "many"])
def test_hours_that_are_no_weekly_contract_are_refused(app, hours):
    assert "--hours" in app(f"staffing {WEEK} --hours={hours}", 1).err


def is_enough(people, places, own=()):
    """Whether each place can have somebody with its skills, with no overlap and nobody a shift over."""
    own = own or [()] * len(people)
    if not places:
        return True
    job = places[0]
    for at, (skills, contract) in enumerate(people):
        hours = [(one.end - one.start).seconds / 3600 for one in (*own[at], job)]
        if (
            set(job.skills) <= set(skills)
            and all(one.end <= job.start or job.end <= one.start for one in own[at])
            and sum(hours) - max(hours) < contract
            and is_enough(people, places[1:], [*own[:at], (*own[at], job), *own[at + 1 :]])
        ):
            return True
    return False


@pytest.mark.parametrize("seed", range(16))
def test_the_fewest_hires_agree_with_brute_force(seed, monkeypatch):
    if seed % 2:  # as in a team with many kinds of people
        monkeypatch.setattr("scheduler.planning.explaining.staffing._MOST_CHOICES", 1)
    draw = random.Random(seed)
    team = [(skills, draw.choice([4, 6, 8])) for skills in draw.sample([(), ("a",), ("b",), ("a", "b")], 2)]
    jobs = []
    for number in range(5):
        start = datetime(2027, 1, draw.randint(4, 6), draw.choice([6, 9, 12]))
        jobs.append(
            Job(
                id=f"j{number}", name=f"J{number}", start=start,
                end=start + timedelta(hours=draw.choice([3, 5, 8])),
                people=draw.choice([1, 1, 2]), skills=draw.choice([(), *(skills[:1] for skills, _ in team)]),
            )
        )  # fmt: skip
    jobs.append(Job(id="all", name="All", start=datetime(2027, 1, 8, 9), end=datetime(2027, 1, 8, 14)))
    employees = [
        Employee(name=f"P{at}", skills=skills, contract_hours=Decimal(hours))
        for at, (skills, hours) in enumerate(team)
    ]
    weekly = tuple(replace(job, repeat="weekly") for job in jobs)  # so that every week is due the contract
    settings = Settings(timezone="Europe/Berlin", law="none")
    workplace = Workplace(settings=settings, employees=tuple(employees), jobs=weekly)
    found = staffing(workplace, Period(date(2027, 1, 4), date(2027, 1, 10)), Decimal(6), Run(time_limit=600))

    places, kinds = [job for job in jobs for _ in range(job.people)], [(skills, 6) for skills, _ in team]
    fewest = next(
        many
        for many in count()
        if any(is_enough([*team, *hires], places) for hires in combinations_with_replacement(kinds, many))
    )
    assert found.at_least == len(found.hires) == fewest
    assert is_enough([*team, *((skills, 6) for skills in found.hires)], places)
