"""`cover`, `who` and `report`."""

import shlex

import pytest

from tests.support.app import EARLY, daily_jobs, words


@pytest.fixture
def ward(app):
    """Ada has Tuesday. Bo is better off than Cy, and Di works the night before."""
    app.load(
        employees="Ada Bo Cy Di",
        jobs="""
            name,date,start,end,satisfaction
            Day,2027-01-05,08:00,16:00,
            Good,2027-01-09,08:00,16:00,9
            Poor,2027-01-10,08:00,16:00,2
            Night,2027-01-04,22:00,06:00,1
        """,
        pins="employee,job\nAda,Day\nBo,Good\nCy,Poor\nDi,Night",
    )
    app.set(rest_hours=11)
    app.solve("--publish")


def candidates(answer):
    return [[one["name"] for one in job["candidates"]] for job in answer.json["jobs"]]


def test_cover_lists_who_can_fairest_first_in_the_published_roster(app, ward):
    app.solve()
    answer = app("cover ada 2027-01-05 --json")
    assert (answer.json["roster"], candidates(answer)) == (1, [["Cy", "Bo"]])
    assert "Di" not in app("cover Ada 2027-01-05").out
    app("leave add Cy 2027-01-05")
    assert candidates(app("cover Ada 2027-01-05 --json")) == [["Bo"]]


def test_cover_says_why_nobody_can(app, ward):
    app("leave add Cy 2027-01-05")
    app("employee edit Bo --budget 8")
    shown = words(app("cover Ada 2027-01-05", code=3).out)
    assert "Cy is on leave" in shown and "Di would have 2 hours of rest (needs 11)" in shown


def test_cover_counts_what_was_worked_even_if_its_job_is_gone(app):
    app.load(
        employees="name,budget\nAda,8\nBo,8",
        jobs="name,date,start,end\nPast,2020-01-06,09:00,17:00\nDay,2020-01-07,09:00,17:00",
        pins="employee,job\nAda,Day",
    )
    app.solve("--publish")
    app("job remove Past")
    shown = words(app("cover Ada 2020-01-07", code=3).out)
    assert "Bo would have an effort of 16" in shown
    assert "It has started" in shown and "fairshift solve" not in shown


def test_cover_asks_for_leave_only_until_it_is_entered(app):
    app.load(employees="Ada Bo", jobs=daily_jobs(1), pins="employee,job\nAda,Day")
    app.solve()
    assert "leave add Ada 2027-01-04" in app("cover Ada 2027-01-04").out
    app("leave add Ada 2027-01-04")
    shown = app("cover Ada 2027-01-04").out
    assert "leave add" not in shown and "--publish" not in shown


def test_cover_for_a_free_day_or_an_unplanned_one(app, ward):
    assert "Ada has no job that starts on Wed 6 Jan" in app("cover Ada 2027-01-06").out
    assert "No roster covers 2027-02-01" in app("cover Ada 2027-02-01", code=1).err


def test_report_adds_up_published_rosters_only(app):
    app.load(employees="Ada", jobs="name,start,end,repeat\nNight,2027-01-08 22:00,06:00,fri;sat;sun")
    assert app("report --json").json["employees"] == []
    for options in ("--publish", "--from 2027-01-04 --publish", "--publish", ""):
        app.solve(options)
    app("employee edit Ada --name Zoe")
    totals = {
        "name": "Zoe",
        "satisfaction": 30,
        "effort": 48,
        "hours": 48,
        "jobs": 6,
        "nights": 6,
        "weekends": 2,
    }
    assert app("report --json").json["employees"] == [totals]
    (part,) = app("report --from 2027-01-10 --to 2027-01-15 --json").json["employees"]
    assert (part["jobs"], part["weekends"]) == (2, 1)
    assert "█" in app("report").out


@pytest.mark.parametrize(
    "command",
    [f"explain {EARLY}", "explain --employee NAME", "report", "roster diff 1 2", f"check 1 {EARLY}"],
)
def test_names_stay_text(app, command):
    name = "[red]<b>Cy"
    app.load(employees=f"name\n{name}", jobs=daily_jobs(1))
    app.solve("--publish")
    app(["leave", "add", name, "2027-01-04"])
    app.solve("--publish", code=3)
    assert name in app(command.replace("NAME", shlex.quote(name)), code=None).out
