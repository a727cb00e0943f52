"""What was broken or unmet on days that are over stays on record when the roster is saved again."""

import pytest

from tests.support.app import WEEK

FRIDAY = "--as-of '2027-01-08 06:00'"


@pytest.fixture
def ward(app):
    """Ada, the only senior, is away on Tuesday. Bo wished that day off, and works it."""
    app.load(
        employees="name,skills\nAda,senior\nBo,\nCy,",
        jobs="name,start,end,repeat\nDay,2027-01-04 09:00,17:00,daily",
        leave="employee,start\nAda,2027-01-05\nCy,2027-01-05",
        rules="rule,who,days,min,strength\nteam,senior,tue,1,\noff,Bo,tue,,should",
    )
    app.solve(f"{WEEK} --publish", code=3)
    return app


def on_record(roster):
    return [(one["rule"], one["from"], one["accepted"]) for one in (*roster["broken"], *roster["unmet"])]


def wishes(app, name):
    people = app(f"report {WEEK} --json").json["employees"]
    return next((one["wishes_met"], one["wishes"]) for one in people if one["name"] == name)


def test_they_outlast_a_rename_a_change_by_hand_and_a_replan(ward):
    expected = [("team", "2027-01-05", True), ("off", "2027-01-05", False)]
    ward("employee edit Bo --name Bob")
    holder = ward("who 2027-01-10 --json").json[0]["employee"]
    other = "Ada" if holder != "Ada" else "Cy"
    assert on_record(ward(f"roster give {other} 2027-01-10 Day --json {FRIDAY}").json) == expected
    ward(f"leave add {other} 2027-01-10")
    assert on_record(ward.solve(f"{WEEK} --publish {FRIDAY}")) == expected
    assert wishes(ward, "Bob") == (0, 1)


def test_they_go_when_the_record_shows_that_they_never_happened(ward):
    ward("leave remove Ada 2027-01-05")
    assert on_record(ward(f"roster give Ada 2027-01-05 Day --json {FRIDAY}").json) == []
    assert wishes(ward, "Bo") == (1, 1)
