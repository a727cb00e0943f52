"""What is said about open places is true of the jobs and days that it names."""

import pytest

from tests.support.app import WEEK, job_counts, words


def shortages(app, period=WEEK):
    return {one["reason"].partition("Proven shortage: ")[2] for one in app.solve(period, 3)["open"]}


@pytest.fixture
def plain(app):
    app.set(fairness="points", law="none", time_limit=20)
    return app


def test_a_limit_on_shifts_is_held_against_the_places_of_the_jobs(plain):
    jobs = "name,start,end,people,repeat\nDay,2027-01-04 09:00,17:00,2,daily"
    plain.load(employees="Ada Bo Cy", jobs=jobs, rules="rule,max,per\ncount,4,week")
    assert shortages(plain) == {
        "the 7 shifts from Mon 4 Jan to Sun 10 Jan come to 14 places, and limits such as rule r1 give 12."
    }


def test_a_shortage_of_some_jobs_names_them(plain):
    jobs = """
        name,start,end,repeat,skills
        Day,2027-01-04 09:00,17:00,daily,
        Van,2027-01-04 09:00,17:00,daily,driver
    """
    plain.load(employees="name,skills,max_hours_per_week\nAda,driver,40\nBo,,\nCy,,", jobs=jobs)
    assert shortages(plain) == {
        "the 7 shifts (Van) from Mon 4 Jan to Sun 10 Jan come to 56 hours, and the weekly limits give 40."
    }


def test_a_shortage_names_its_own_days_and_not_all_those_of_the_rule(plain):
    jobs = "name,start,end,repeat\nDay,2027-01-04 09:00,17:00,daily"
    leave = "employee,start,end\nBo,2027-01-04,2027-01-08"
    plain.load(employees="Ada Bo", jobs=jobs, leave=leave, rules="rule,max,unit,per\ncount,3,days,week")
    (said,) = shortages(plain)
    assert said.startswith("the 5 shifts from Mon 4 Jan to Fri 8 Jan ") and said.endswith(" 3.")


def test_pinned_places_count_among_those_needed_and_those_available(plain):
    jobs = "name,start,end,people\nDay,2027-01-04 09:00,17:00,3"
    plain.load(employees="Ada Bo", jobs=jobs, pins="employee,job\nAda,Day")
    assert shortages(plain, "") == {"3 people needed, 2 available."}


def test_jobs_that_only_a_team_rule_asks_for_are_shared_and_truly_described(app):
    jobs = "name,start,end,people,max_people,repeat,until\nCall,2027-01-04 09:00,17:00,0,1,daily,2027-01-07"
    app.load(employees="Ada Bo Cy Di", jobs=jobs, rules="rule,min,per\nteam,1,day")
    assert job_counts(app.solve()) == {"Ada": 1, "Bo": 1, "Cy": 1, "Di": 1}
    said = words(app("roster show").out + app("explain").out)
    assert "Nobody can take" not in said and "fair part is 0" not in said and "Open places" not in said
