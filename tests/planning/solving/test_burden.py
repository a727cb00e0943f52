"""`fairness = burden`: loads, fair parts and their rounding."""

import random
from fractions import Fraction
from math import ceil

import pytest

from scheduler.planning.solving.scoring import _rounded_up
from tests.support.app import NEXT_WEEK, WEEK, column, daily_jobs, holders, job_counts


@pytest.mark.parametrize(
    ("solver", "repeat"),
    [("auto", "daily,2027-01-24"), ("cpsat", "daily,2027-01-24"), ("path-dp", "weekdays,2027-02-01")],
)
def test_rating_everything_alike_neither_sheds_work_nor_draws_it(app, solver, repeat):
    app.load(
        employees="Low High Silent",
        jobs=f"name,start,end,repeat,until\nNight,2027-01-04 22:00,06:00,{repeat}",
        ratings="employee,job,satisfaction\nLow,Night,0\nHigh,Night,10",
    )
    app.set(fairness="burden")
    roster = app.solve(f"--solver {solver}")
    assert set(job_counts(roster).values()) == {7}
    assert set(column(roster, "load").values()) == {100}
    assert (roster["status"], roster["value"], roster["bound"]) == ("optimal", 0, 0)


def test_each_gets_what_weighs_least_on_them(app):
    app.load(
        employees="Ada Bo",
        jobs="name,start,end,repeat\nDay,2027-01-04 09:00,17:00,weekdays\n"
        "Night,2027-01-04 22:00,06:00,weekdays",
        ratings="employee,job,satisfaction\nAda,Day,8\nAda,Night,2\nBo,Day,2\nBo,Night,8",
    )
    app.set(fairness="burden")
    roster = app.solve(WEEK)
    assert (column(roster, "nights"), column(roster, "load")) == ({"Ada": 0, "Bo": 5}, {"Ada": 80, "Bo": 80})


def test_a_load_is_rounded_up_and_its_score_can_be_negative(app):
    app.load(employees="Ada Bo", jobs=daily_jobs(3))
    app.set(fairness="burden")
    roster = app.solve()
    assert sorted(column(roster, "load").values()) == [66.67, 133.34]
    assert (roster["value"], roster["bound"]) == (-33.34, -33.34)


def test_parts_go_by_contract_and_presence_and_leave_out_reserves(app):
    app.load(
        employees="name,contract_hours,reserve\nFull,32,\nHalf,16,\nNone,,\nBank,,yes",
        jobs="name,start,end,people,repeat\nDay,2027-01-04 09:00,17:00,2,mon;tue;wed;thu",
        leave="employee,start,end\nNone,2027-01-04,2027-01-05",
    )
    app.set(fairness="burden")
    roster = app.solve(WEEK)
    assert job_counts(roster) == {"Full": 4, "Half": 2, "None": 2}
    assert column(roster, "load") == {"Full": 100, "Half": 100, "None": 100, "Bank": None}


def test_a_replan_keeps_the_loads_of_the_whole_period(app):
    app.load(employees="Ada Bo", jobs=daily_jobs(4))
    app.set(fairness="burden")
    app.solve("--publish")
    assert column(app.solve("--fresh --as-of 2027-01-06"), "load") == {"Ada": 100, "Bo": 100}


def test_a_heavy_load_is_carried_over_and_the_load_shown_is_this_rosters(app):
    app.load(employees="Ada Bo", jobs="name,start,end,repeat\nDay,2027-01-04 09:00,17:00,weekly")
    app.set(fairness="burden", carry_over=1)
    first, second = app.solve(f"{WEEK} --publish"), app.solve(NEXT_WEEK)
    assert holders(first)["Day 4"] != holders(second)["Day 11"]
    assert (sorted(column(second, "load").values()), second["value"]) == ([0, 200], 0)


def test_a_shortened_rate_rounds_every_total_as_the_exact_one_does():
    draw = random.Random(1)
    for _ in range(200):
        rate, most = (
            Fraction(draw.randrange(10**9), draw.randrange(1, 10 ** draw.randint(1, 12))),
            draw.randint(1, 60),
        )
        short = _rounded_up(rate, most)
        assert short.denominator <= most
        assert [ceil(short * total) for total in range(most + 1)] == [ceil(rate * t) for t in range(most + 1)]
