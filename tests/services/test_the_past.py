"""The past is a record: only a correction changes what was worked, or a past figure."""

import csv
import io
from pathlib import Path

import pytest

from tests.support.app import EARLY, NEXT_WEEK, WEEK, column, holders, words
from tests.support.grids import WEEK_GRID, early_and_late, published, save_grid

LATER = "--as-of 2027-01-20"
TUESDAY = '--as-of "2027-01-05 05:00"'

_MADE = []  # the database of `week`, to copy


@pytest.fixture
def week(app):
    if not _MADE:
        early_and_late(app)
        app.load(employees="name,contract_hours,pay\nAda,32,10\nBo,32,10\nCy,32,10\nDi,16,10")
        app.solve(f"{WEEK} --publish")
        _MADE.append(Path("fairshift.db").read_bytes())
    Path("fairshift.db").write_bytes(_MADE[0])


def payroll(app, days=WEEK):
    return {row["employee"]: row for row in csv.DictReader(io.StringIO(app(f"report --csv {days}").out))}


def correct(app):
    """A correction that concerns only Bo and Cy."""
    app(f"roster give Cy 2027-01-04 Late {LATER}")


@pytest.mark.parametrize("line", ["employee remove Di", f"employee remove Di {LATER}", "job remove Late"])
def test_a_removal_changes_no_past_figure(app, week, line):
    app("leave add Di 2027-01-05 --end 2027-01-06 --kind sick")
    before = payroll(app)
    assert float(before["Di"]["leave_days_sick"]) > 0
    app(line)
    assert payroll(app) == before


def test_somebody_removed_keeps_their_figures_through_a_correction_even_with_no_shift(app):
    early_and_late(app, grid=WEEK_GRID.replace("Di  . . . E . E .", "Di  . . . . . . ."))
    app("leave add Di 2027-01-04 --end 2027-01-10 --kind sick")
    before = payroll(app)["Di"]
    app(f"employee remove Di {LATER}")
    app(f"roster give Cy 2027-01-04 Late {LATER}", code=3)
    assert payroll(app)["Di"] == before


@pytest.mark.parametrize(
    "line",
    [
        f"employee edit Ada --contract-hours 20 --pay 99 {LATER}",
        f"import staff.csv {LATER}",
        f"job edit Early --start 03:00 --break 60 {LATER}",
        "config timezone Asia/Tokyo",
    ],
)
def test_a_change_that_names_no_day_leaves_past_figures_alone(app, week, line):
    Path("staff.csv").write_text("name,contract_hours,pay\nAda,20,99\n")
    before = payroll(app)["Ada"]
    app(line)
    assert payroll(app)["Ada"] == before
    correct(app)
    assert payroll(app)["Ada"] == before


def test_another_zone_in_the_middle_of_a_roster_leaves_the_hours_and_cost_of_its_past_days(app, week):
    days = "--from 2027-01-04 --to 2027-01-06"
    app("premium add +2.00 --hours 20:00-07:00")
    before = payroll(app, days)
    app("config timezone Asia/Tokyo")
    assert payroll(app, days) == before
    app(f"solve {WEEK} --publish --as-of '2027-01-07 12:00'")
    for name, row in payroll(app, days).items():
        assert [row[key] for key in ("night_hours", "cost")] == [
            before[name][key] for key in ("night_hours", "cost")
        ]


@pytest.mark.parametrize(("old", "new", "verb"), [("DE-BY", "DE-BE", "remove"), ("DE-BE", "DE-BY", "add")])
def test_another_country_leaves_the_holidays_of_past_days_until_they_are_corrected(app, old, new, verb):
    def holiday_hours():
        return float(payroll(app, "")["Ada"]["holiday_hours"])

    app.load(employees="Ada", jobs="name,start,end\nDay,2025-01-06 09:00,17:00")
    app(f"config country {old}")
    save_grid("Ada D", "2025-01-06")
    before = holiday_hours()
    assert f"holiday {verb} 2025-01-06" in words(app(f"config country {new}").err)
    assert holiday_hours() == before
    app(f"holiday {verb} 2025-01-06")
    assert holiday_hours() == 8 - before


def test_what_was_worked_is_in_the_managers_json_and_not_in_the_staffs(app):
    early_and_late(app)
    app(f"roster worked Ada 2027-01-04 --end 15:00 --break 20 {LATER}")
    app(f"roster worked Bo 2027-01-04 --absent {LATER}")
    real = {"start": "2027-01-04T06:00:00+01:00", "end": "2027-01-04T15:00:00+01:00", "break": 20}
    for options, expected in (("", [real, None]), ("--notice-board", [])):
        places = app(f"export --json {options}").json["assignments"]
        assert [one["worked"] for one in places if "worked" in one] == expected


def test_such_a_change_holds_from_today_and_from_corrects_the_past(app, week):
    assert "holds from 2027-01-11" in app("employee edit Ada --contract-hours 20 --as-of 2027-01-11").err
    assert column(app.solve(NEXT_WEEK), "due_hours")["Ada"] == 20
    app(f"employee edit Ada --contract-hours 20 --from 2027-01-04 {LATER}")
    correct(app)
    assert float(payroll(app)["Ada"]["due_hours"]) == 20


def test_an_import_can_bring_back_a_value_that_an_earlier_import_changed(app, week):
    for hours, day in ((20, "11"), (32, "18")):
        Path("staff.csv").write_text(f"name,contract_hours\nAda,{hours}\n")
        app(f"import staff.csv --as-of 2027-01-{day}")
    periods = (NEXT_WEEK, "--from 2027-01-18 --to 2027-01-24")
    assert [column(app.solve(days), "due_hours")["Ada"] for days in periods] == [20, 32]


def test_somebody_who_is_renamed_and_then_removed_is_one_person(app, week):
    app("employee edit Ada --name Adah")
    save_grid(WEEK_GRID.replace("Ada", "Adah"), "2027-01-11")
    app("employee remove Adah")
    rows = payroll(app, "")
    assert (sorted(rows), float(rows["Adah"]["paid_hours"])) == (["Adah", "Bo", "Cy", "Di"], 64)


@pytest.mark.parametrize(
    ("leaving", "known_as"),
    [("employee edit Ada --name Adah", "Adah"), ("employee remove Ada", "Ada (former)")],
)
def test_a_name_that_is_used_again_is_somebody_else(app, week, leaving, known_as):
    app(leaving)
    app("employee add ada")
    assert "is not in roster" in app("roster show --employee Ada", code=1).err
    assert app(f"who --employee ada --json {EARLY}").json == []
    assert {name for name, row in payroll(app).items() if float(row["paid_hours"])} == {
        known_as,
        "Bo",
        "Cy",
        "Di",
    }


@pytest.mark.parametrize(
    "row",
    [
        "employee remove Di",
        "job remove Late",
        "leave remove Di 2027-02-01",
        "rule remove r1",
        "roster remove 2",
    ],
)
def test_a_dry_run_of_a_removal_says_what_would_go_and_changes_nothing(app, week, row):
    app("leave add Di 2027-02-01")
    app("rule add off --who Di --jobs Late")
    before = Path("fairshift.db").read_bytes()
    said = app(f"{row} --dry-run").out
    assert "Would remove" in said
    assert ("1 rule" in said) == row.startswith(("employee", "job"))
    assert Path("fairshift.db").read_bytes() == before


@pytest.mark.parametrize("line", ["job edit Early --start 07:00", "import jobs.csv"])
def test_a_changed_job_names_the_published_roster_that_has_its_old_time(app, week, line):
    Path("jobs.csv").write_text(app("job list --csv").out.replace("06:00", "07:00"))
    said = words(app(f"{line} {EARLY}").err)
    assert "published roster 2" in said
    assert "from 06:00-14:00" in said
    assert f"fairshift solve {WEEK} --publish" in said


def test_staying_late_adds_paid_hours_and_no_shift(app, week):
    before = payroll(app)["Bo"]
    assert "Bo worked 14:00-00:30" in app(f"roster worked Bo 2027-01-04 --end 00:30 {TUESDAY}").out
    app(f"roster worked Bo 2027-01-04 --break 30 {TUESDAY}")
    after = payroll(app)["Bo"]
    assert float(after["paid_hours"]) - float(before["paid_hours"]) == 2
    assert column(published(app), "jobs")["Bo"] == 4
    assert "Nothing has changed" in app("roster diff").out
    app(f"roster worked Bo 2027-01-04 {TUESDAY}")
    assert payroll(app)["Bo"] == before


def test_a_no_show_has_no_hours_and_no_leave_and_opens_no_place(app, week):
    before = payroll(app)["Bo"]
    app(f"roster worked Bo 2027-01-04 --absent {TUESDAY}")
    app(f"run --every week --ahead 0 {TUESDAY}")
    after = payroll(app)["Bo"]
    assert (float(after["paid_hours"]), float(after["balance"])) == (24, -8)
    assert (after["due_hours"], after["leave_days"]) == (before["due_hours"], before["leave_days"])
    assert (published(app)["roster"], published(app)["open"]) == (3, [])
    assert "Late 14:00-22:00: Bo did not come" in app("roster show").out
    assert [place["employee"] for place in app("who 2027-01-04 --json").json] == ["Ada"]


def test_whoever_steps_in_for_a_no_show_leaves_it_on_record(app, week):
    app(f"roster worked Bo 2027-01-04 --absent {TUESDAY}")
    app(f"roster give Di 2027-01-04 Late {TUESDAY}")
    assert holders(published(app))["Late 4"] == ["Bo", "Di"]
    assert [float(payroll(app)[name]["paid_hours"]) for name in ("Bo", "Di")] == [24, 24]


def test_later_plans_keep_the_rest_after_what_was_really_worked(app, week):
    app("pin add Bo Early --day 2027-01-11")
    assert holders(app.solve(NEXT_WEEK))["Early 11"] == ["Bo"]
    app('roster worked Bo 2027-01-10 --end 20:00 --as-of "2027-01-10 21:00"')
    assert "10 hours of rest" in words(app(f'solve {NEXT_WEEK} --as-of "2027-01-10 21:00"', code=1).err)


def test_a_re_plan_keeps_what_was_worked_and_an_older_draft_cannot_lose_it(app, week):
    app.solve(WEEK)
    app(f"roster worked Bo 2027-01-04 --end 23:00 {TUESDAY}")
    assert "on record otherwise" in app(f"roster publish 3 {TUESDAY}", code=1).err
    app.solve(f"--keep 3 --publish {TUESDAY}")
    assert float(payroll(app)["Bo"]["paid_hours"]) == 33


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("Bo 2027-01-04 --end 13:00", "not after its start"),
        ("Bo 2027-01-04 --break 480", "shorter --break"),
        ("Bo 2027-01-04 --end 23:00 --absent", "not both"),
        ("Bo 2027-01-04 --end late", "--end 'late'"),
        ('Bo 2027-01-04 --end "2027-01-06 07:00"', "at once"),
        ("Bo 2027-01-06 --absent", "roster drop Bo 2027-01-06"),
        ("Di 2027-01-04 --end 23:00", "Di has no"),
    ],
)
def test_times_that_cannot_have_been_worked_are_refused_with_the_fix(app, week, options, message):
    assert message in words(app(f"roster worked {options} {TUESDAY}", code=1).err)


def test_a_dry_run_blames_leave_only_for_what_it_changes_itself(app, week):
    app("leave add Cy 2027-01-08 --end 2027-01-10")
    [trial] = app(f"leave add Bo 2027-01-04 --dry-run --json {EARLY}").json["tried"]
    assert [change["lost"] for change in trial["changes"]] == [["Bo"]]


def test_a_breach_that_has_happened_is_named_when_it_is_recorded_and_by_check(app, week):
    breach = "Cy has 8 hours of rest (needs 11)"
    assert breach in words(app(f"roster give Cy 2027-01-04 Late {LATER}").out)
    assert breach not in words(app(f"roster give Di 2027-01-10 Late {LATER}").out)
    said = words(app("check --as-of 2027-02-10").out)
    assert breach in said
    assert "breaks no rule" not in said
    found = app(f"check --json {LATER}").json
    assert (found["valid"], found["broken"]) == (True, [])
    assert [one["employee"] for one in found["history"] if breach in one["reason"]] == ["Cy"]
    assert app("run --every week --ahead 0 --as-of 2027-01-07").out == ""


def test_staying_late_under_the_law_is_a_breach_and_no_news_for_staff(app, week):
    app.set(law="uk", rest_hours=0)
    app("export --site site")
    calendar = Path("site/calendars/Di.ics").read_text()
    said = app(f"roster worked Cy 2027-01-05 --end 15:00 {LATER}").out
    assert "Rules that this broke" not in said
    said = app(f'roster worked Di 2027-01-07 --end "2027-01-08 00:30" {LATER}').out
    assert "Rules that this broke" in said
    assert "Di" in [one["employee"] for one in app(f"check --json {LATER}").json["history"]]
    app("export --site site")
    assert Path("site/calendars/Di.ics").read_text() == calendar


def costs(app, days=WEEK):
    return {name: float(row["cost"]) for name, row in payroll(app, days).items()}


def test_premiums_keep_their_past_through_edits_renames_and_removals(app, week):
    app(f"premium add +1.00 --who Ada --jobs Late {EARLY}")
    before = costs(app)
    assert before["Ada"] == 32 * 10 + 24
    for line in (
        "premium edit p1 --rate +2.00",
        "premium add x2",
        "job edit Late --name Evening",
        "job remove Evening",
    ):
        app(f"{line} {LATER}")
        assert costs(app) == before
    app(f"employee edit Ada --name Adah {LATER}")
    assert costs(app)["Adah"] == before["Ada"]
    [doubling] = app("premium list --json").json
    app(f"premium edit {doubling['id']} --from 2027-01-10 {LATER}")
    assert costs(app)["Bo"] == before["Bo"] + 80
