"""The setting `night` says which shifts are nights, and which hours are night hours."""

import csv

from tests.support.app import WEEK, column

LATE = "name,date,start,end\nLate,2027-01-04,16:00,23:30"


def test_nights_and_night_hours_go_by_the_setting_that_the_roster_was_made_with(app):
    app.load(employees="Ada", jobs=LATE)
    assert column(app.solve(WEEK), "nights") == {"Ada": 0}
    app.set(night="20:00-06:00")
    assert column(app.solve(f"{WEEK} --publish"), "nights") == {"Ada": 1}
    app.set(night="00:00-05:00")
    assert next(csv.DictReader(app("report --csv").out.splitlines()))["night_hours"] == "3.5"


def test_a_rule_about_nights_goes_by_the_setting(app):
    app.load(employees="Ada", jobs=LATE)
    app.set(night="20:00-06:00")
    app("rule add off --who Ada --jobs nights")
    app.solve(WEEK, code=3)


def test_hours_that_are_no_stretch_of_the_clock_are_refused(app):
    assert "22:00-06:00" in app("config night late", code=1).err


def test_nights_that_were_worked_stay_nights_after_a_change_of_zone(app):
    app.load(employees="Ada Bo", jobs="name,start,end,repeat\nNight,2027-01-04 22:00,06:00,daily")
    app.solve(f"{WEEK} --publish")
    app("config timezone Asia/Tokyo")
    for day in (7, 8):
        roster = app.solve(f"{WEEK} --publish --as-of '2027-01-0{day} 20:00'")
        reported = {one["name"]: one["nights"] for one in app(f"report {WEEK} --json").json["employees"]}
        assert column(roster, "nights") == reported
        assert sum(reported.values()) == 7
