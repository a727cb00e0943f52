"""`explain`, `cover`, `report` and `demo`."""

import shlex
from pathlib import Path

import pytest

from tests.support.app import EARLY, daily_jobs, holders, words

NIGHTS = "name,date,start,end,skills\nNight,2027-01-04,22:00,06:00,nurse\nNight,2027-01-05,22:00,06:00,nurse"


def follow(app, suggestion):
    app(shlex.split(suggestion["command"].replace("NAME", "Newcomer"))[1:])


@pytest.mark.parametrize(
    ("employees", "advice"),
    [
        ("name,skills,budget\nBo,nurse,8", "8 more hours of budget for Bo fills"),
        ("name,skills,max_hours_per_week\nBo,nurse,8", "16 hours a week for Bo fills"),
        ("name,skills,max_days_in_a_row\nBo,nurse,1", "2 days in a row for Bo fills"),
        ("name,skills,rest_hours\nBo,nurse,17", "A rest of 16 hours for Bo fills"),
        (
            "name,skills,last_day\nBo,nurse,2027-01-04\nCy Li,,",
            "The skill nurse for Cy Li fills Tue 5 Jan, Night.",
        ),
        (
            "name,skills,last_day\nBo,nurse,2027-01-04",
            "One more person with the skill nurse fills Tue 5 Jan, Night.",
        ),
    ],
)
def test_following_a_suggestion_fills_the_place(app, employees, advice):
    app.load(employees=employees, jobs=NIGHTS)
    roster = app.solve(code=3)
    explanation = app("explain --json").json
    assert explanation["open"] == roster["open"]
    assert explanation["suggestions"][0]["text"].startswith(advice)
    follow(app, explanation["suggestions"][0])
    assert app.solve()["open"] == []


def test_explain_names_the_worst_off_their_most_and_what_lifts_them(app):
    app.load(employees="name,budget\nAda,8\nBo,", jobs=daily_jobs(4))
    app.solve()
    shown = words(app("explain").out)
    assert "The worst off is Ada, with 5." in shown
    assert "they could get 5 at most" in shown and "all that their own rules allow" in shown
    (suggestion,) = app("explain --json").json["suggestions"]
    assert suggestion["text"] == "8 more hours of budget for Ada lifts the lowest score from 5 to 10."
    follow(app, suggestion)
    assert app.solve()["value"] == suggestion["value"] == 10


def test_a_change_that_does_not_help_is_not_suggested(app):
    app.load(employees="name,budget\nAda,8\nBo,8", jobs=daily_jobs(2))
    app.solve()
    assert app("explain --json").json["suggestions"] == []
    assert "did not help" in app("explain").out
    assert len(app("roster list --json").json) == 1


def test_explain_says_why_somebody_missed_their_favourites(app):
    app.load(
        employees="Ada Bo",
        jobs="""
            name,date,start,end,skills
            Lab,2027-01-04,9:00,17:00,
            Trip,2027-01-05,9:00,17:00,
            Desk,2027-01-06,9:00,17:00,
        """,
        ratings="employee,job,satisfaction\nAda,Lab,10\nAda,Trip,9",
        pins="employee,job\nBo,Lab",
        leave="employee,start\nAda,2027-01-05",
    )
    app.solve()
    (ada,) = app("explain --employee ada --json").json["employees"]
    assert [job["name"] for job in ada["jobs"]] == ["Desk"]
    assert [(job["name"], job["reason"]) for job in ada["missed"]] == [
        ("Lab", "It went to Bo (pinned)."),
        ("Trip", "Ada is on leave. It went to Bo (score 10)."),
    ]
    assert "did you mean Ada" in app("explain --employee Adda", code=1).err
    assert app("explain --json").json["suggestions"][0]["command"] == "fairshift pin remove Bo Lab"


def test_explain_still_answers_when_the_data_has_changed(app):
    app.load(employees="Ada Bo", jobs=daily_jobs(2))
    app.solve("--publish")
    for edit in ("employee remove Ada", "employee remove Bo", "job remove Day --all"):
        app(edit)
        answer = app(f"explain {EARLY}")
        assert "no longer fits" in answer.err and "Ada is no longer an employee" in answer.out


def test_explain_does_not_hold_old_satisfaction_against_new_ratings(app):
    app.load(employees="Ada Bo", jobs=daily_jobs(2))
    app.solve()
    app("rating add Ada Day --satisfaction 1")
    ada, bo = app("explain --json").json["employees"]
    assert (ada["most"], bo["most"]) == (None, 10)
    assert "have changed since" in ada["held_by"][0]


def test_advice_says_when_it_starts_from_another_score_than_the_saved_one(app):
    app.load(employees="Ada", jobs=daily_jobs(2))
    app.solve("--publish")
    app("employee add Bo")
    first, *_ = app(f"explain --json {EARLY}").json["suggestions"]
    assert first["text"].endswith("lifts the lowest score from 0 (by today's data) to 5.")


def test_advice_on_the_scores_of_a_published_roster_says_how_to_plan_afresh(app):
    app.load(employees="name,budget\nAda,8\nBo,", jobs=daily_jobs(4))
    app.solve("--publish")
    *_, change, _, solve = app(f"explain {EARLY}").out.splitlines()
    app(change.removeprefix("    fairshift"))
    assert app.solve(solve.removeprefix("After a change: fairshift solve"))["value"] == 10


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


def test_the_demo_shows_a_full_roster_and_its_suggestions_work(cli, monkeypatch):
    shown = words(cli("demo").out)
    assert "made up" in shown and "25 of 25 places filled" in shown
    assert {path.suffix for path in Path("fairshift-demo/exports").iterdir()} == {
        ".csv",
        ".html",
        ".ics",
        ".json",
        ".xlsx",
    }
    assert "in use already" in cli("demo fairshift-demo", code=1).err
    monkeypatch.chdir("fairshift-demo")
    by_points, by_share = (cli(f"roster show {n} --json").json for n in (1, 2))
    assert sum(map(len, holders(by_share).values())) == 25
    finn = [
        next(one["jobs"] for one in r["employees"] if one["name"] == "Finn") for r in (by_points, by_share)
    ]
    assert finn[0] > finn[1]
    assert cli("explain --json --time-limit 120").json["suggestions"]
