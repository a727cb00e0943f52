"""What refers to a job or to one of its occurrences still does after that has moved."""

import pytest

from tests.support.app import WEEK, holders
from tests.support.calendars import calendar

SERIES = "DTSTART;TZID=Europe/Berlin:20270104T060000 DURATION:PT8H RRULE:FREQ=DAILY;COUNT=2"
MOVED = "RECURRENCE-ID:20270105T050000Z DTSTART:20270107T080000Z DURATION:PT4H"


def move(team, day, **options):
    return team("jobs.csv", f"id,start,end\ne1,2027-01-{day:02} 06:00,14:00", **options)


@pytest.mark.parametrize(
    ("job", "day", "pins"),
    [("e1", 6, ["e1|2027-01-06"]), ("Early", 6, ["Early|2027-01-06"]), ("Early", 5, ["e1|2027-01-05"])],
)
def test_a_dated_pin_follows_its_job_and_takes_in_no_other(team, job, day, pins):
    team("pins.csv", f"employee,job,day\nAda,{job},2027-01-04")
    assert "follows its job" in move(team, day).said
    assert team.rows("pins", "job day") == pins


def test_a_pin_that_cannot_follow_is_said_to_lapse(team):
    team("pins.csv", "employee,job,day\nAda,e1,mon\nBo,Early,2027-01-05")
    assert "the pin Ada, e1 on mon lapses" in move(team, 6).said
    assert "the pin Bo, Early on 2027-01-05 lapses" in move(team, 6, replace=True).said


@pytest.mark.parametrize(
    ("kind", "text"),
    [
        ("ratings", "employee,job,satisfaction\nAda,Early,no"),
        ("jobs", "id,start,end,skills\ne2,2027-01-05 06:00,14:00,nurse"),
        ("rules", "rule,who,days\noff,Ada,tue"),
        ("pins", "employee,job\nBo,e2"),
    ],
)
def test_an_import_warns_of_a_pin_that_it_makes_impossible(team, kind, text):
    assert "pinned" not in team("pins.csv", "employee,job,day\nAda,Early,2027-01-05").said
    assert "pinned to" in team(f"{kind}.csv", text).said
    assert "pinned" not in team("ratings.csv", "employee,job,satisfaction\nBo,n1,no").said


@pytest.mark.parametrize("events", [[SERIES, MOVED], [MOVED]], ids=["with its series", "alone"])
def test_a_moved_occurrence_keeps_its_skills_head_count_holders_and_refusals(app, tmp_path, events):
    app.load(employees="name,skills\nAda,keys\nBo,keys\nCy,keys\nDi,keys\nEd,")
    (tmp_path / "a.ics").write_text(calendar(SERIES))
    app("import a.ics")
    app("job edit one --skills keys")
    app("job edit one --on 2027-01-05 --people 2")
    app("rating add Di one no")
    before = holders(app.solve(f"{WEEK} --publish"))
    for name in before["Desk 5"]:
        app(f"rating add {name} Desk 0")
    app("rating add Di Desk 10")
    (tmp_path / "a.ics").write_text(calendar(*events))
    app("import a.ics")
    assert holders(app.solve(WEEK)) == {"Desk 4": before["Desk 4"], "Desk 7": before["Desk 5"]}
    for name in before["Desk 5"]:
        app(f"leave add {name} 2027-01-07")
    assert len(holders(app.solve(WEEK, 3))["Desk 7"]) == 1


def test_a_dated_pin_follows_a_moved_occurrence(team):
    team("a.ics", calendar(SERIES))
    team("pins.csv", "employee,job,day\nAda,one,2027-01-05")
    assert team("a.ics", calendar(MOVED)).rows("pins", "job day") == ["one|2027-01-07"]


def test_a_series_goes_on_skipping_holidays_when_its_calendar_comes_again(team):
    team("a.ics", calendar(SERIES))
    team("jobs.csv", "id,start,end,except\none,2027-01-04 06:00,14:00,holidays")
    assert team("a.ics").changed_nothing


def test_on_means_the_day_on_which_rosters_show_an_occurrence(app):
    app.load(employees="Ada Bo")
    app("job add Call '2027-01-03 20:00' 22:00 --repeat daily --until 2027-01-05 --timezone America/Chicago")
    app("job remove Call --on 2027-01-04")
    app("job edit Call --on 2027-01-06 --people 2")
    assert "does not occur" in app("job remove Call --on 2027-01-03", 1).err
    assert {shift: len(names) for shift, names in holders(app.solve(WEEK)).items()} == {
        "Call 5": 1,
        "Call 6": 2,
    }
