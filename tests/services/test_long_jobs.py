"""A job that lasts days, and a holder who cannot finish it."""

import shlex

import pytest

from tests.support.app import column, words
from tests.support.grids import published, save_grid, states

WEDNESDAY = "--as-of '2027-01-06 08:00'"


def spans(app, *days):
    rosters = [published(app, day) for day in days or ["2027-01-04"]]
    return sorted(
        (one["start"][8:16], one["end"][8:16], one["employee"]) for r in rosters for one in r["assignments"]
    )


def hours(app):
    return column(app("report --json").json, "hours")


@pytest.fixture(autouse=True)
def without_notice(app):
    """So that `run` may hand a job over at once."""
    app.set(notice_hours=0)


@pytest.fixture
def on_call(app):
    """Ada is on call from Monday to Monday, and sick from Wednesday."""
    app.load(employees="Ada Bo", jobs="name,start,end\nCall,2027-01-04 08:00,2027-01-11 08:00")
    save_grid("Ada C . . . . . .")
    assert "Mon 4 Jan, Call" in app(f"leave add Ada 2027-01-06 --end 2027-01-12 {WEDNESDAY}").err


HANDED_OVER = [("04T08:00", "06T08:00", "Ada"), ("06T08:00", "11T08:00", "Bo")]


def test_a_run_gives_the_rest_to_somebody_else_and_the_worked_hours_stay(app, on_call):
    assert "but is on leave on Wed 6 Jan" in words(app(f"check {WEDNESDAY}", code=3).out)
    assert "but is on leave on Wed 6 Jan" in words(app(f"run --every week {WEDNESDAY}").out)
    assert (spans(app), hours(app)) == (HANDED_OVER, {"Ada": 48, "Bo": 120})
    for day in ("06", "07", "12"):
        assert app(f"run --every week --as-of '2027-01-{day} 08:00'").out == ""
        app(f"check --as-of '2027-01-{day} 08:00'")
    assert [one["employee"] for one in app("who 2027-01-08 --json").json] == ["Bo"]


def test_cover_lists_the_rest_and_its_command_hands_it_over(app, on_call):
    (job,) = app(f"cover Ada 2027-01-06 {WEDNESDAY} --json").json["jobs"]
    assert job["start"].startswith("2027-01-06T08:00")
    app(shlex.split(job["candidates"][0]["command"])[1:])
    assert spans(app) == HANDED_OVER
    app(f"roster undo {WEDNESDAY} --force")
    assert hours(app) == {"Ada": 168, "Bo": 0}


def test_a_draft_that_hands_over_can_be_published_later(app, on_call):
    app.solve(f"--from 2027-01-04 {WEDNESDAY}")
    app("roster publish --as-of '2027-01-06 09:30'")
    assert spans(app) == HANDED_OVER


def test_the_rest_can_be_handed_over_again(app, on_call):
    app(f"roster give Bo 2027-01-06 Call {WEDNESDAY}")
    app("employee add Cy")
    app("roster give Cy 2027-01-09 Call --as-of 2027-01-12")
    assert hours(app) == {"Ada": 48, "Bo": 64, "Cy": 56}
    app("check")


def test_the_rest_stays_open_until_somebody_can_take_it(app, on_call):
    app("leave add Bo 2027-01-08")
    app(f"run --every week {WEDNESDAY}", code=3)
    assert (spans(app), len(published(app)["open"])) == (HANDED_OVER[:1], 1)
    app("roster give Bo 2027-01-09 Call --as-of '2027-01-09 08:00'", code=3)
    assert hours(app) == {"Ada": 48, "Bo": 48}
    assert [gap["end"][8:16] for gap in published(app)["open"]] == ["09T08:00"]
    assert app("run --every week --as-of '2027-01-09 09:00'").out == ""


def test_a_colleague_on_the_same_job_keeps_the_whole_of_it(app):
    app.load(employees="Ada Bo Cy", jobs="name,start,end,people\nCall,2027-01-04 08:00,2027-01-11 08:00,2")
    save_grid("Ada C . . . . . .\nCy C . . . . . .")
    app("leave add Ada 2027-01-06")
    app(f"run --every week {WEDNESDAY}")
    assert hours(app) == {"Ada": 48, "Bo": 120, "Cy": 168}
    app(f"check {WEDNESDAY}")


@pytest.mark.parametrize("line", ["run --every week --ahead 0", "roster give Bo 2027-01-06 Call"])
@pytest.mark.parametrize("is_planned", [True, False])
def test_the_rest_belongs_to_the_period_in_which_it_starts(app, line, is_planned):
    app.load(employees="Ada Bo", jobs="name,start,end\nCall,2027-01-01 08:00,2027-01-08 08:00")
    save_grid("Ada . . . . C . .", "2026-12-28")
    if is_planned:
        save_grid("Ada . . . . . . .")
    app("leave add Ada 2027-01-06")
    assert "Fri 1 Jan, Call" in app(f"check {WEDNESDAY}", code=3).out
    assert "Bo" in app(f"cover Ada 2027-01-06 {WEDNESDAY}").out
    app(f"{line} {WEDNESDAY}")
    assert spans(app, "2027-01-01", "2027-01-06") == [
        ("01T08:00", "06T08:00", "Ada"),
        ("06T08:00", "08T08:00", "Bo"),
    ]
    app(f"check {WEDNESDAY}")
    assert states(app).count("published") == 2


def test_an_ordinary_job_that_has_started_is_not_split(app):
    app.load(employees="Ada Bo", jobs="name,start,end\nNight,2027-01-05 22:00,10:00")
    save_grid("Ada . N . . . . .")
    app("leave add Ada 2027-01-06")
    assert app(f"run --every week {WEDNESDAY}").out == ""


def test_a_week_on_call_from_a_friday_counts_as_a_weekend(app):
    app.load(employees="Ada", jobs="name,start,end\nCall,2027-01-08 08:00,2027-01-15 08:00")
    save_grid("Ada C", "2027-01-08")
    assert column(app("report --json").json, "weekends") == {"Ada": 1}
