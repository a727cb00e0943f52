"""Head counts, breaks, reserves, contracts and pins."""

import pytest

from tests.support.app import NEXT_WEEK, WEEK, column, daily_jobs, holders, job_counts


def test_every_job_gets_its_safe_minimum_first(app):
    jobs = """
        name,date,start,end,people,min_people,priority
        A,2027-01-04,09:00,17:00,3,2,5
        B,2027-01-04,09:00,17:00,3,2,1
    """
    app.load(employees="Ada Bo Cy Di", jobs=jobs)
    assert [len(crew) for crew in holders(app.solve(code=3)).values()] == [2, 2]


def test_extra_people_are_added_only_for_an_earlier_step(app):
    app.load(employees="Ada Bo", jobs="name,date,start,end,people,max_people\nDay,2027-01-04,09:00,17:00,0,2")
    assert app.solve()["assignments"] == []
    app("rule add on --who Bo --strength should")
    assert job_counts(app.solve()) == {"Bo": 1}


def test_a_break_comes_off_hours_but_not_off_rest(app):
    app.load(
        employees="name,max_hours_per_week,budget,rest_hours\nAda,40,40,15.5",
        jobs="name,date,start,end,repeat,break\nDay,2027-01-04,08:00,16:30,weekdays,30",
    )
    assert column(app.solve(WEEK), "hours") == {"Ada": 40}
    app("employee edit Ada --rest-hours 16")
    assert job_counts(app.solve(WEEK, code=3)) == {"Ada": 3}


def test_a_reserve_gets_only_what_nobody_else_can_take(app):
    app.set(fairness="points")
    app.load(employees="name,reserve\nAda,\nBo,yes", jobs=daily_jobs(3))
    roster = app.solve()
    assert (job_counts(roster), roster["value"]) == ({"Ada": 3}, 15)
    app("leave add Ada 2027-01-05")
    roster = app.solve()
    assert (holders(roster)["Day 5"], job_counts(roster)["Bo"], roster["value"]) == (["Bo"], 1, 10)


def test_an_optional_job_waits_for_regular_staff(app):
    app.load(
        employees="name,reserve\nAda,\nBo,yes",
        jobs="name,date,start,end,optional\nTill,2027-01-04,09:00,17:00,\nTidy,2027-01-04,09:00,17:00,yes",
    )
    assert holders(app.solve()) == {"Till 4": ["Ada"]}
    app("employee add Cy")
    assert job_counts(app.solve()) == {"Ada": 1, "Cy": 1}


@pytest.mark.parametrize("fairness", ["points", "share", "burden"])
def test_contracts_go_before_ratings(app, fairness):
    app.set(fairness=fairness)
    app.load(
        employees="name,contract_hours\nAda,40\nBo,40\nCy,20",
        jobs="name,date,start,end,repeat,people,until\nDay,2027-01-04,09:00,17:00,weekdays,2,\n"
        "Late,2027-01-04,14:00,22:00,weekdays,1,2027-01-08",
        ratings="employee,job,satisfaction\nAda,Day,10\nBo,Day,1\nCy,Late,9\nCy,Day,2",
    )
    roster = app.solve("--from 2027-01-04 --to 2027-01-17")
    assert (job_counts(roster), roster["unmet"]) == ({"Ada": 10, "Bo": 10, "Cy": 5}, [])


def test_hours_over_a_contract_are_made_up_by_at_most_a_job_a_week(app):
    app.set(carry_over=0)
    app.load(
        employees="name,contract_hours\nAda,24\nBo,16",
        jobs="name,date,start,end,repeat\nDay,2027-01-04,09:00,17:00,weekdays",
        pins="employee,job\nAda,Day",
    )
    assert app.solve(f"{WEEK} --publish")["unmet"][0]["reason"] == "Ada has 40 hours (24 due)."
    app("pin remove Ada Day")
    assert column(app.solve(NEXT_WEEK), "hours") == {"Ada": 24, "Bo": 16}
    app.set(carry_over=1)
    assert column(app.solve(NEXT_WEEK), "hours") == {"Ada": 16, "Bo": 24}


def test_a_dated_pin_goes_before_a_standing_one(app):
    app.load(
        employees="Ada Bo",
        jobs="name,date,start,end,repeat\nDay,2027-01-04,09:00,17:00,weekdays",
        pins="employee,job,day\nAda,Day,\nBo,Day,2027-01-06",
    )
    roster = app.solve(WEEK)
    assert (holders(roster)["Day 6"], job_counts(roster)) == (["Bo"], {"Ada": 4, "Bo": 1})


def test_somebody_whose_only_job_is_pinned_to_another_is_not_the_worst_off(app):
    app.set(fairness="points")
    app.load(employees="Ada Bo", jobs=daily_jobs(1), pins="employee,job\nAda,Day")
    assert app.solve()["value"] == 5
