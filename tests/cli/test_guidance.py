"""Where parts of the product meet, a message is still true and says what to do next."""

from pathlib import Path

import pytest

from tests.support.app import EARLY, words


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
