"""What decides between rosters that are equally fair."""

import pytest

from benchmarks.liveable import staff_counts
from tests.support.app import WEEK, column, holders


@pytest.fixture(autouse=True)
def by_points(app):
    app.as_in_the_paper()


@pytest.mark.parametrize("solver", ["path-dp", "cpsat"])
def test_a_small_ward_has_even_nights_whole_weekends_and_no_lone_days(app, solver):
    app.load(
        employees="Ada Bo Cy Di",
        jobs="name,start,end,repeat\nDay,2027-01-04 08:00,16:00,daily\nNight,2027-01-04 22:00,06:00,daily",
    )
    app.set(rest_hours=11)
    roster = app.solve(f"--from 2027-01-04 --to 2027-01-17 --solver {solver}")
    assert staff_counts(roster)[:6] == ["7 to 7", "3 to 4", "1 to 1", 0, 0, 0]


def test_what_still_ties_goes_to_whoever_had_least_of_it(app):
    app.load(employees="Ada Bo Cy Di", jobs="name,start,end,repeat\nCall,2027-01-09 09:00,17:00,weekly")
    weeks = [holders(app.solve("--publish")) for _ in range(4)]
    assert sorted(name for week in weeks for (name,) in week.values()) == ["Ada", "Bo", "Cy", "Di"]


def test_tidiness_never_costs_a_score(app):
    app.load(
        employees="Ada Bo",
        jobs="name,start,end,repeat\nDay,2027-01-09 09:00,17:00,sat;sun",
        ratings="employee,job,day,satisfaction\nAda,Day,saturday,9\nBo,Day,sunday,9",
    )
    assert column(app.solve(WEEK), "score") == {"Ada": 9, "Bo": 9}


def test_a_replan_moves_nobody_to_be_tidy(app):
    app.load(
        employees="Ada Bo",
        jobs="name,start,end,repeat\nDay,2027-01-04 09:00,17:00,mon;tue;wed;thu",
        pins="employee,job,day\nAda,Day,monday\nAda,Day,wednesday",
    )
    before = holders(app.solve(f"{WEEK} --publish"))
    app("pin remove Ada Day --all")
    assert holders(app.solve(WEEK)) == before


def test_a_plain_ward_has_no_lone_days_off_for_the_sake_of_equal_weeks(app):
    """With exactly four shifts in every week, whoever works a weekend would have one."""
    app.load(
        employees="Ada Bo Cy Di Ed Flo Gus",
        jobs="name,start,end,repeat,people\nDay,2027-01-04 09:00,17:00,daily,4",
    )
    app("rule add 'in a row' --max 5")
    roster = app.solve("--from 2027-01-04 --to 2027-01-24")
    assert staff_counts(roster)[3:6] == [0, 0, 0]
