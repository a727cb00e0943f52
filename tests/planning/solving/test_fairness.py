"""Who gets what: leximin, absent people, shares and carry-over."""

import re

import pytest

from tests.support.app import EARLY, WEEK, column, daily_jobs, holders, job_counts, words

GOOD_AND_BAD = """
    name,start,end,satisfaction,repeat
    Good,2027-01-04 09:00,17:00,9,weekly
    Bad,2027-01-04 09:00,17:00,1,weekly
"""


@pytest.fixture(autouse=True)
def by_points(app):
    app.as_in_the_paper()


def test_unrated_jobs_are_shared_evenly(app):
    app.load(employees="A B C D E F G", jobs=daily_jobs(12))
    roster = app.solve()
    assert sorted(job_counts(roster).values()) == [1, 1, 2, 2, 2, 2, 2]
    assert (roster["status"], roster["value"], roster["bound"]) == ("optimal", 5, 5)


def test_somebody_away_all_period_is_not_the_worst_off(app):
    app.load(employees="A B C D E F G Hanna", jobs=daily_jobs(12))
    app("leave add Hanna 2027-01-01 --end 2027-01-31")
    roster = app.solve()
    assert sorted(job_counts(roster).values()) == [1, 1, 2, 2, 2, 2, 2]
    assert roster["value"] == 5
    assert "Hanna" not in words(app("roster show").out).split("The worst off")[1]
    assert "Hanna" not in app("explain --json --time-limit 0").json["worst_off"]


def test_a_harsh_rater_gets_more_work_under_points_and_not_under_share(app):
    app.load(
        employees="Low High", jobs=daily_jobs(6), ratings="employee,job,satisfaction\nLow,Day,2\nHigh,Day,10"
    )
    answer = app("solve --json")
    assert job_counts(answer.json) == {"Low": 5, "High": 1}
    assert "scales differ" in answer.err and "fairness share" in answer.err
    app.set(fairness="share")
    answer = app("solve --json")
    assert (job_counts(answer.json), answer.json["value"], answer.err) == ({"Low": 3, "High": 3}, 50, "")


def test_very_different_budgets_get_a_hint_and_like_people_none(app):
    app.load(employees="name,budget\nAda,40\nBo,36", jobs=daily_jobs(3))
    assert app("solve --json").err == ""
    app("employee edit Bo --budget 8")
    assert "Budgets differ much (Bo 8 and Ada 40)" in app("solve --json").err


def test_a_share_is_rounded_down_and_is_100_where_nothing_is_worth_anything(app):
    app.load(employees="Ada Bo Cy Di", jobs=daily_jobs(3), ratings="employee,job,satisfaction\nDi,Day,0")
    app.set(fairness="share")
    assert column(app.solve(), "score") == {"Ada": 33.33, "Bo": 33.33, "Cy": 33.33, "Di": 100}


def test_leximin_goes_on_past_a_part_timer(app):
    app.load(employees="name,budget\nPart,8\nAda,\nBo,\nCy,", jobs=daily_jobs(10))
    assert job_counts(app.solve()) == {"Part": 1, "Ada": 3, "Bo": 3, "Cy": 3}


@pytest.mark.parametrize(
    ("fairness", "solver"), [("points", "path-dp"), ("share", "path-dp"), ("points", "cpsat")]
)
def test_carry_over_takes_turns(app, fairness, solver):
    app.load(employees="Ada Bo", jobs=GOOD_AND_BAD)
    app.set(carry_over=4, fairness=fairness)
    weeks = [holders(app.solve(f"--publish --solver {solver}")) for _ in range(4)]
    lucky = [names[0] for week in weeks for shift, names in week.items() if shift.startswith("Good")]
    assert sorted(lucky) == ["Ada", "Ada", "Bo", "Bo"]


def carried(roster):
    return {one["name"]: one["score"] - one["satisfaction"] for one in roster["employees"]}


def test_a_joiner_carries_the_average(app):
    app.load(employees="Ada Bo", jobs=GOOD_AND_BAD)
    app.set(carry_over=4)
    for _ in range(4):
        app.solve("--publish")
    app("employee add Cy --first-day 2027-02-01")
    roster = app.solve()
    assert carried(roster) == {"Ada": 20, "Bo": 20, "Cy": 20}
    assert (roster["from"], roster["value"], roster["bound"]) == ("2027-02-01", 20, 20)


def test_only_the_last_periods_are_carried_and_not_what_they_carried(app):
    app.load(employees="Ada", jobs="name,start,end,repeat\nDay,2027-01-04 09:00,17:00,weekly")
    app.set(carry_over=2)
    assert [app.solve("--publish")["value"] for _ in range(4)] == [5, 10, 15, 15]


@pytest.mark.parametrize("fairness", ["points", "share"])
def test_somebody_back_from_leave_is_neither_owed_nor_owing(app, fairness):
    app.load(employees="Ada Bo", jobs="name,start,end,people,repeat\nDay,2027-01-04 09:00,17:00,2,daily")
    app("leave add Bo 2027-01-04 --end 2027-01-06")
    app.set(carry_over=1, fairness=fairness)
    app.solve(f"{WEEK} --publish", code=3)
    scores = column(app.solve(), "score")
    assert scores["Ada"] == scores["Bo"] == {"points": 70, "share": 200}[fairness]


def test_points_are_not_carried_into_shares(app):
    app.load(employees="Ada Bo", jobs=GOOD_AND_BAD)
    app.solve("--publish")
    app.set(carry_over=1, fairness="share")
    answer = app("solve --json")
    assert answer.json["value"] == 11.11
    assert "measured in another way from 2027-01-04 to 2027-01-10" in answer.err


def test_a_joiner_whom_replans_give_nothing_is_not_owed_that_week(app):
    app.load(employees="Ada Bo", jobs=GOOD_AND_BAD)
    app.set(carry_over=1)
    app.solve("--publish")
    app("employee add Cy")
    for _ in range(2):
        assert column(app.solve(f"{WEEK} --publish"), "jobs")["Cy"] == 0
    assert sorted(carried(app.solve()).values()) == [1, 5, 9]


def test_somebody_whose_only_job_is_pinned_to_another_is_not_the_worst_off(app):
    app.load(employees="Ada Bo", jobs=daily_jobs(1), pins="employee,job\nAda,Day")
    assert app.solve()["value"] == 5


def test_leavers_and_later_joiners_are_not_in_the_roster(app):
    app.load(employees="name,first_day,last_day\nAda,,2026-12-31\nBo,,\nCy,2027-02-01,", jobs=daily_jobs(2))
    assert column(app.solve(), "jobs") == {"Bo": 2}


def test_leave_on_a_closed_day_carries_nothing(app):
    app.load(employees="Ada Bo", jobs="name,start,end,people,repeat\nDay,2027-01-04 09:00,17:00,2,weekdays")
    app("leave add Bo 2027-01-09")
    app.set(carry_over=1)
    app.solve(f"{WEEK} --publish")
    assert carried(app.solve()) == {"Ada": 25, "Bo": 25}


def test_uneven_nights_get_a_hint_whose_commands_even_them_out(app):
    app.load(
        employees="Ada Bo",
        jobs="name,start,end,repeat\nDay,2027-01-04 09:00,17:00,mon;tue\n"
        "Night,2027-01-06 22:00,06:00,wed;thu",
        ratings="employee,job,satisfaction\nAda,Day,9\nAda,Night,1\nBo,Day,1\nBo,Night,9",
    )
    answer = app(f"solve --json {WEEK}")
    assert "very different nights (Ada 0 and Bo 2)" in words(answer.err)
    for line in re.findall("^  fairshift (.*)", answer.err, re.MULTILINE):
        app(line)
    assert column(app.solve(WEEK), "nights") == {"Ada": 1, "Bo": 1}


def test_being_worst_off_again_and_again_gets_a_hint_at_carry_over(app):
    app.load(employees="Ada Bo", jobs=GOOD_AND_BAD, ratings="employee,job,satisfaction\nBo,Bad,2")
    said = [app(f"solve --json --publish {EARLY}").err for _ in range(3)]
    assert ["carry_over" in text for text in said] == [False, False, True]
    assert "Bo is worst off" in said[2]


def test_a_double_shift_gets_a_hint_until_a_rest_is_set(app):
    app.load(
        employees="Ada", jobs="name,start,end\nLate,2027-01-04 14:00,22:00\nNight,2027-01-04 22:00,06:00"
    )
    assert "Ada works 16 hours on end from Mon 4 Jan" in words(app("solve --json").err)
    app.set(rest_hours=11)
    assert "on end" not in words(app("solve --json", code=3).err)
