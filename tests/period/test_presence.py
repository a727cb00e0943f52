"""Open days, presence and due hours; availability, public holidays, long jobs and changes from a date."""

import pytest

from scheduler.period.public_holidays import country_code
from tests.support.app import EARLY, NEXT_WEEK, WEEK, column, holders, job_counts

JOB = "name,date,start,end,repeat"
OFFICE = f"{JOB},except\nDay,2027-01-04,09:00,17:00,weekdays,holidays"
WARD = f"{JOB}\nDay,2027-01-04,09:00,14:00,daily"


@pytest.mark.parametrize(
    ("change", "due"),
    [
        ("leave add Ada 2027-01-04 2027-01-05", 24),
        ("leave add Ada 2027-01-09", 40),
        ("leave add Ada 2027-01-04T09:00 2027-01-04T12:00", 37),
        ("holiday add 2027-01-06", 32),
        ("employee edit Ada --first-day 2027-01-07", 16),
        ("rule add off --who Ada --days 2027-01-06", 40),
        ("rule add off --who Ada --first-day 2027-01-04 --last-day 2027-01-10", 40),
        ("rating add Ada Day no --day 2027-01-06", 40),
    ],
)
def test_due_hours_go_by_the_open_days_on_which_somebody_is_present(app, change, due):
    app.load(employees="name,contract_hours\nAda,40\nBo,", jobs=OFFICE)
    app(change)
    assert column(app.solve(WEEK), "due_hours") == {"Ada": due, "Bo": None}


@pytest.mark.parametrize(
    "closing",
    [
        "rule add off --who Ada --days wed",
        "rating add Ada Day no --day wed",
        "availability add Ada 2027-01-06 --available no --repeat weekly",
    ],
)
def test_a_day_that_somebody_never_works_is_not_open(app, closing):
    app.load(
        employees="name,contract_hours\nAda,32\nBo,", jobs=OFFICE, leave="employee,start\nAda,2027-01-04"
    )
    app(closing)
    assert column(app.solve(WEEK), "due_hours")["Ada"] == 24


def test_nothing_is_carried_for_leave_on_a_closed_day(app):
    app.set(fairness="points", carry_over=1)
    app.load(employees="Ada Bo", jobs=OFFICE, leave="employee,start\nAda,2027-01-09")
    first = column(app.solve(f"{WEEK} --publish"), "satisfaction")
    second = app.solve(NEXT_WEEK)
    gained = column(second, "satisfaction")
    assert column(second, "score") == {name: first[name] + gained[name] for name in first}


def test_minimum_hours_shrink_with_leave_and_with_a_part_week(app):
    app.as_in_the_paper()
    app.load(
        employees="name,min_hours_per_week\nAda,35\nBo,",
        jobs=f"{WARD}\nLate,2027-01-04,15:00,20:00,daily",
        ratings="employee,job,satisfaction\nBo,Day,1\nBo,Late,1\nAda,Day,100\nAda,Late,100",
        leave="employee,start,end\nAda,2027-01-04,2027-01-07",
    )
    roster = app.solve("--from 2027-01-04 --to 2027-01-12")
    own = [place["start"] < "2027-01-11" for place in roster["assignments"] if place["employee"] == "Ada"]
    assert (5 * own.count(True), 5 * own.count(False)) == (15, 10)


def test_a_contract_changes_from_a_date(app):
    app.load(employees="name,contract_hours\nAda,40\nBo,", jobs=OFFICE)
    app("employee edit Ada --contract-hours 20 --from 2027-01-18")
    roster = app.solve("--from 2027-01-04 --to 2027-01-31")
    assert [column(roster, key)["Ada"] for key in ("due_hours", "hours")] == [120, 120]


def test_a_job_changes_from_a_date_and_keeps_its_pins_and_rules(app):
    app.load(
        employees="Ada Bo",
        jobs=f"{JOB}\nEarly,2027-01-04,06:00,14:00,mon;tue",
        pins="employee,job,day\nAda,Early,mon",
        rules="rule,who,jobs,days\noff,Ada,Early,tue",
    )
    app.solve("--from 2027-01-18 --to 2027-01-24 --publish")
    app("job edit Early --start 07:00 --from 2027-02-01")
    app("check")
    places = app.solve("--from 2027-01-25 --to 2027-02-07")["assignments"]
    found = [(place["start"][11:16], place["employee"]) for place in places]
    assert found == [("06:00", "Ada"), ("06:00", "Bo"), ("07:00", "Ada"), ("07:00", "Bo")]


@pytest.mark.parametrize(("country", "jobs"), [("DE-BY", 4), ("DE-BE", 5)])
def test_a_job_skips_the_public_holidays_of_its_region(app, country, jobs):
    app.set(country=country)
    app.load(employees="Ada", jobs=OFFICE)
    found = holders(app.solve(WEEK))
    assert (len(found), "Day 6" in found) == (jobs, jobs == 5)


@pytest.mark.parametrize(
    ("typed", "kept"), [("de_by", "DE-BY"), ("uk-sct", "GB-SCT"), (" fr", "FR"), ("", "")]
)
def test_a_country_is_read_in_its_usual_spellings(typed, kept):
    assert country_code(typed) == kept


@pytest.mark.parametrize(("typed", "fix"), [("Germany", "two-letter code"), ("DE-BAY", "did you mean DE-BY")])
def test_an_unknown_country_is_refused_with_the_fix(typed, fix):
    with pytest.raises(ValueError, match=fix):
        country_code(typed)


@pytest.mark.parametrize(
    ("windows", "taken"),
    [
        ("2027-01-04 17:00,2027-01-04 22:00,yes,mon;wed", "Evening"),
        ("2027-01-04 17:00,2027-01-04 22:00,yes,", "Evening Tuesday"),
        (
            "2027-01-04 12:00,2027-01-04 18:00,yes,\nAda,2027-01-04 18:00,2027-01-04 20:00,yes,",
            "Afternoon Tuesday",
        ),
        ("2027-01-04 20:00,2027-01-04 23:00,no,", "Afternoon Tuesday"),
        ("2027-01-04,2027-01-04,yes,", "Afternoon Evening Night Tuesday"),
        ("2027-01-05,2027-01-05,no,", "Afternoon Evening Night"),
    ],
)
def test_availability_decides_which_jobs_somebody_can_take(app, windows, taken):
    jobs = {
        "Afternoon": "04,16:00,20:00",
        "Evening": "04,18:00,21:00",
        "Night": "04,22:00,06:00",
        "Tuesday": "05,18:00,21:00",
    }
    app.load(
        employees="Ada",
        jobs="\n".join(["name,date,start,end", *(f"{name},2027-01-{when}" for name, when in jobs.items())]),
        availability=f"employee,start,end,available,repeat\nAda,{windows}",
    )
    roster = app.solve(code=3)
    barred = {gap["name"] for gap in roster["open"] if "Ada is not available" in gap["reason"]}
    assert [name for name in jobs if name not in barred] == taken.split()


def test_somebody_who_can_only_if_need_be_is_asked_last(app):
    app.load(
        employees="Ada Bo",
        jobs=WARD,
        availability="employee,start,end,available\nAda,2027-01-04,2027-01-05,if need be",
    )
    days = "--from 2027-01-04 --to 2027-01-05"
    assert job_counts(app.solve(days)) == {"Bo": 2}
    app("leave add Bo 2027-01-05")
    assert [one["reason"] for one in app.solve(days)["unmet"]] == [
        "Ada has Tue 5 Jan, Day, but is available only if need be."
    ]


def test_a_job_that_lasts_days_is_on_each_of_them(app):
    app.load(
        employees="name,last_day\nAda,2027-01-08",
        jobs="name,start,end\nCall,2027-01-08 08:00,2027-01-15 08:00",
    )
    assert "Ada is not employed until its end" in app.solve(code=3)["open"][0]["reason"]
    app("employee edit Ada --last-day 2027-01-14")
    assert column(app.solve(), "weekends") == {"Ada": 1}
    app("rule add off --days tue")
    app(f"solve {EARLY}", code=3)


def test_a_night_on_the_last_day_of_employment_is_allowed(app):
    app.load(
        employees="name,last_day\nAda,2027-01-08", jobs="name,date,start,end\nNight,2027-01-08,22:00,06:00"
    )
    assert job_counts(app.solve()) == {"Ada": 1}
