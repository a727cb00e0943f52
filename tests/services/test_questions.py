"""`cover`, `check`, `who` and `report`."""

import csv
import io
import shlex
from pathlib import Path

import pytest

from tests.support.app import EARLY, column, daily_jobs, holders, words
from tests.support.grids import WEEK_GRID, differences, early_and_late, published, save_grid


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
    app.set(rest_hours=11, fairness="points")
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
    assert "Ada has no shift that starts on Wed 6 Jan" in app("cover Ada 2027-01-06").out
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
    app("rating add Zoe Night 5")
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


def follow(app, *commands):
    """Runs commands that were offered. On the way a place may be open, but not at the end."""
    for index, line in enumerate(commands, start=1):
        app([*shlex.split(line)[1:], *EARLY.split()], code=0 if index == len(commands) else None)


def test_cover_shows_each_candidates_week_and_a_command_that_works(app):
    week = early_and_late(app)
    (job,) = app(f"cover Cy 2027-01-06 --json {EARLY}").json["jobs"]
    (ada,) = job["candidates"]
    assert (ada["name"], ada["week_hours"]) == ("Ada", 32)
    assert [ada[side]["start"][:13] for side in ("before", "after")] == ["2027-01-05T14", "2027-01-07T14"]
    shown = words(app(f"cover Cy 2027-01-06 {EARLY}").out)
    assert "32 h Tue 5 22:00 Thu 7 14:00" in shown and ada["command"] in shown
    follow(app, ada["command"])
    assert differences(week, published(app)) == {"Late 6": ["Ada"]}


def test_where_nobody_is_free_cover_offers_swaps_and_bent_rules_that_work(app):
    week = early_and_late(app)
    app("leave add Di 2027-01-06")
    app("leave add Bo 2027-01-06")
    (job,) = app(f"cover Bo 2027-01-06 --json {EARLY}", code=3).json["jobs"]
    bent, worse = job["with_rule_bent"]
    assert "Cy would have 0 hours of rest" in worse["breaks"][0]["reason"]
    assert (bent["name"], [one["rule"] for one in bent["breaks"]]) == ("Ada", ["rest"])
    assert bent["command"] in words(app(f"cover Bo 2027-01-06 {EARLY}", code=3).out)
    assert {swap["name"] for swap in job["swaps"]} == {"Ada", "Cy"}
    for commands in [*(swap["commands"] for swap in job["swaps"]), [bent["command"]]]:
        follow(app, *commands)
        assert app(f"check --json {EARLY}").json["valid"]
        assert len(differences(week, published(app))) == len(commands)
        for _ in commands:
            app(f"roster undo --force {EARLY}", code=None)


def test_cover_knows_the_rules_about_teams_and_puts_reserves_last(app):
    app.load(
        employees="name,skills,reserve\nAda,senior,\nBank,senior,yes\nBo,,\nCy,senior,", jobs=daily_jobs(1)
    )
    app("rule add team --who senior --min 1")
    save_grid("Ada D")
    assert candidates(app(f"cover Ada 2027-01-04 --json {EARLY}")) == [["Cy", "Bank"]]


def test_cover_adds_force_where_the_holder_is_pinned(app, ward):
    (job,) = app(f"cover Ada 2027-01-05 --json {EARLY}").json["jobs"]
    follow(app, job["candidates"][0]["command"])
    assert holders(published(app))["Day 5"] == ["Cy"]


def test_leave_names_the_published_jobs_it_hits_and_plain_check_sees_every_week_to_come(app):
    early_and_late(app)
    for first in ("2027-01-11", "2027-01-18"):
        save_grid(WEEK_GRID, first)
    told = app(f"leave add Di 2027-01-07 --end 2027-01-09 {EARLY}").err
    assert "Thu 7 Jan, Early and Sat 9 Jan, Early" in told
    assert "fairshift solve --from 2027-01-04 --to 2027-01-10 --publish" in told
    answer = app(f"check --json {EARLY}", code=3).json
    assert (answer["roster"], answer["valid"], answer["broken"]) == (3, True, [])
    assert [(one["roster"], one["valid"]) for one in answer["others"]] == [(1, False), (2, True)]
    assert "Roster 1, 2027-01-04" in app(f"check {EARLY}", code=3).out
    app("check --as-of 2027-01-11")
    app(f"check 3 {EARLY}")
    app.solve("--from 2027-01-04")
    assert "To mend it: fairshift roster publish 4" in app(f"check {EARLY}").out


def test_a_dry_run_of_leave_says_who_would_cover_or_what_would_be_open(app):
    early_and_late(app)
    before = Path("fairshift.db").read_bytes()
    shown = words(app(f"leave add Bo 2027-01-04 --dry-run {EARLY}").out)
    assert "Mon 4 Jan, Late 14:00-22:00: from Bo to Di" in shown and "would open no place" in shown
    assert Path("fairshift.db").read_bytes() == before
    for name in ("Cy", "Di"):
        app(f"leave add {name} 2027-01-04")
        app(f"leave add {name} 2027-01-12")
    for day in ("2027-01-04", "2027-01-12"):  # the second has no roster yet
        (trial,) = app(f"leave add Bo {day} --dry-run --json {EARLY}").json["tried"]
        assert [gap["places"] for gap in trial["open"]] == [1]


def test_who_lists_a_day_or_a_persons_coming_jobs_from_the_published_rosters(app):
    early_and_late(app)
    save_grid(WEEK_GRID, "2027-01-11", publish=False)
    app("employee edit Di --name 'Di Li'")
    today = app("who --as-of 2027-01-07 --json").json
    assert [(one["name"], one["employee"]) for one in today] == [("Early", "Di Li"), ("Late", "Ada")]
    coming = app("who --employee di --as-of '2027-01-07 15:00' --json").json
    assert [one["start"] for one in coming] == ["2027-01-09T06:00:00+01:00"]
    assert "Early Di Li" in words(app("who 2027-01-07").out)
    assert app("who 2027-01-12 --json").json == []
    assert "No roster is published" in app("who 2027-01-12").out


def test_who_names_somebody_who_is_rostered_but_on_leave(app):
    early_and_late(app)
    app("leave add Ada 2027-01-07")
    for command in ("who 2027-01-07", f"who --employee Ada {EARLY}"):
        shown = words(app(command).out)
        assert "Thu 7 Jan, Late: Ada is on leave." in shown and shown.count("on leave") == 1
        assert "`fairshift roster give`" in shown
    assert "leave" not in app("who 2027-01-05").out


@pytest.mark.parametrize(
    ("command", "arguments"),
    [
        ("who", "Ada"),
        ("cover", "2027-01-05 Ada"),
        ("roster give", "Ada Early 2027-01-05"),
        ("roster drop", "2027-01-05 Ada"),
        ("roster swap", "Ada Bo 2027-01-05"),
        ("roster swap", "Ada 2027-01-05 2027-01-06 Bo"),
    ],
)
def test_arguments_in_the_wrong_order_are_answered_with_an_example(app, command, arguments):
    early_and_late(app)
    assert f"Example: fairshift {command} " in app(f"{command} {arguments}", code=1).err


def test_the_payroll_table_has_hours_by_the_clock_due_hours_and_leave_by_kind(app):
    app.load(
        employees="name,contract_hours\nAda,40\n=Bo,",
        jobs="name,start,end,repeat,break\nNight,2027-01-04 22:00,06:00,weekdays,60",
        leave="employee,start,end,kind\nAda,2027-01-04,2027-01-04,Sick\nAda,2027-01-07,2027-01-10,annual",
        public_holidays="date\n2027-01-06",
    )
    save_grid("Ada . N . . . . .\n=Bo N . N N N . .")

    def rows(options=""):
        return {
            row.pop("employee"): row
            for row in csv.DictReader(io.StringIO(app(f"report --csv {options}").out))
        }

    found = rows()
    assert found["Ada"] == {
        "paid_hours": "7",
        "night_hours": "6.12",
        "weekend_hours": "0",
        "holiday_hours": "5.25",
        "due_hours": "16",
        "balance": "-9",
        "leave_days": "3",
        "leave_days_annual": "2",
        "leave_days_sick": "1",
        "leave_hours": "24",
        "leave_hours_annual": "16",
        "leave_hours_sick": "8",
        "overtime_hours": "0",
        "cost": "",
    }
    assert (found["'=Bo"]["weekend_hours"], found["'=Bo"]["due_hours"]) == ("5.25", "")
    assert rows("--to 2027-01-05")["Ada"]["due_hours"] == "8"
    assert column(app("report --json").json, "balance") == {"Ada": -9, "=Bo": None}
    assert "Everybody has 1 to 4 nights." in app("report").out
