"""Where parts of the product meet, a message is still true and says what to do next."""

import re
from pathlib import Path

import pytest

from tests.support.app import EARLY, WEEK, daily_jobs, words
from tests.support.grids import early_and_late, save_grid


def test_the_list_of_holidays_shows_those_of_the_country(app):
    assert "config country" in app("holiday list").err
    app.set(country="GB-SCT")
    assert "-12-25 Christmas Day" in words(app("holiday list").out)
    assert app("holiday list --csv").out.split() == ["date,name,ordinary"]


def test_a_job_that_is_named_by_its_times_has_them_once(app):
    app.load(employees="Ada Bo", jobs="name,start,end\n06:00-14:00,2027-01-04 06:00,14:00")
    app("rating add Ada 06:00-14:00 9")
    app.solve("--publish")
    lines = [
        "who 2027-01-04",
        "explain --employee Ada",
        f"cover Ada 2027-01-04 {EARLY}",
        f"roster swap Ada 2027-01-04 Bo {EARLY}",
        "roster diff",
        "import rota.csv --as roster --dry-run",
    ]
    Path("rota.csv").write_text("date,job,employee\n2027-01-04,06:00-14:00,Ada\n")
    for line in lines:
        said = words(app(line).out)
        assert "06:00-14:00" in said and "14:00 06:00" not in said, said


def test_under_burden_a_comparison_speaks_of_load(app):
    app.load(
        employees="Ada Bo", jobs="name,start,end,repeat,until\nDay,2027-01-04 09:00,17:00,daily,2027-01-07"
    )
    app.set(fairness="burden")
    app.solve()
    app(f"roster swap Ada 2027-01-04 Bo {EARLY}")
    assert "gains 1 shift: load 100% to 150%" in app("roster diff 1 2").out


def test_a_column_that_is_only_partly_hours_is_refused_at_its_cell(app):
    Path("employees.csv").write_text("name,Contract\nAda,37.5\nBo,-\nCy,permanent\n")
    assert "row 4, column Contract 'permanent'" in app("import employees.csv", 1).err
    app.load(employees="name,Contract\nAda,37.5\nBo,-")
    assert app("employee list --json").json[0]["contract_hours"] == 37.5


def test_a_mistake_under_a_newer_columns_own_name_is_refused(app):
    Path("employees.csv").write_text("name,contract_hours\nAda,37.5\nCy,permanent\n")
    assert "row 3, column contract_hours" in app("import employees.csv", 1).err


@pytest.mark.parametrize("flags", ["", "--as holidays"])
def test_public_holidays_never_become_people_on_leave(app, flags):
    Path("dates.csv").write_text("date,name\n2027-03-26,Good Friday\n2027-12-25,Christmas Day\n")
    assert "add --as public-holidays" in app(f"import dates.csv {flags}", 1).err


def test_the_wall_stays_next_weeks_after_recording_what_was_worked_but_not_after_a_swap(app):
    early_and_late(app)
    save_grid("Ada E\nBo L", "2027-01-11")
    app("roster worked Ada 2027-01-04 --end 15:00 --as-of 2027-01-05")
    app("roster worked Bo 2027-01-04 --absent --as-of 2027-01-05")
    assert "Roster 2, 2027-01-11" in app("export -o wall.html").err
    app("roster swap Ada 2027-01-07 Di --as-of 2027-01-05")
    assert "Roster 5, 2027-01-04" in app("export -o wall.html").err


@pytest.mark.parametrize(("first", "last", "offered"), [
    ("2027-01-04", "2027-01-17", "--from 2027-01-18 --to 2027-01-31"),
    ("2027-02-01", "2027-02-28", "--from 2027-03-01 --to 2027-03-31"),
    ("2027-01-04", "2027-01-10", None),
])  # fmt: skip
def test_a_solve_without_dates_offers_the_length_of_the_roster_before(app, first, last, offered):
    app.load(employees="Ada", jobs="name,start,end,repeat\nDay,2027-01-04 09:00,17:00,weekly")
    app.solve(f"--from {first} --to {last} --publish")
    assert re.findall("fairshift solve (.*)", app(f"solve {EARLY}").err) == [offered] * bool(offered)


def test_a_replan_ends_by_saying_how_much_it_changes(app):
    early_and_late(app)
    app("leave add Bo 2027-01-04")
    assert app(f"solve {WEEK} {EARLY}").out.endswith("It changes 1 shift, listed at the top.\n")


def test_the_report_has_satisfaction_only_where_something_is_rated(app):
    early_and_late(app)
    assert "Satisfaction" not in app("report").out
    app("rating add Ada Early 8")
    assert "Satisfaction" in app("report").out


def test_the_report_does_not_compare_the_shifts_of_unequal_contracts(app):
    early_and_late(app)
    assert "Everybody has 2 to 4 shifts." in app("report").out
    app("employee edit Ada --contract-hours 32 --from 2027-01-04")
    assert "Everybody has 2 to 4 shifts." not in app("report").out


def test_a_swap_of_two_days_says_when_one_side_has_nothing_to_give(app):
    early_and_late(app)
    said = app(f"roster swap Di 2027-01-05 Bo 2027-01-04 --dry-run {EARLY}").err
    assert "Di has no shift on Tue 5 Jan, so Bo gets none in return." in said
    assert "in return" not in app(f"roster swap Di 2027-01-04 Bo --dry-run {EARLY}").err


def test_a_solve_that_plans_the_last_few_jobs_offers_no_longer_period(app):
    app.load(employees="Ada Bo", jobs=daily_jobs(17))
    app.solve("--from 2027-01-04 --to 2027-01-17 --publish")
    assert "fairshift solve" not in app(f"solve {EARLY}").err
