"""Packs of rules, what they are made of, and audits."""

import io
import sqlite3
from contextlib import closing
from datetime import date, timedelta
from pathlib import Path

import pytest
from pypdf import PdfReader

from scheduler.domain import packs
from scheduler.rules.kinds import problems
from tests.support.app import EARLY, WEEK, column, holders, words

JOB = "name,date,start,end,repeat,people"
MONDAY = date(2027, 1, 4)
CLOCK = (
    f"{JOB}\nEarly,2027-01-04,06:00,14:00,,1\nLate,2027-01-04,14:00,22:00,,1\nNight,2027-01-04,22:00,06:00,,1"
)


def rota(app, shifts, name="Ada"):
    """Imports a rota of days after MONDAY, each with its start and end."""
    rows = (
        f"{name},Duty {start[:2]}{end[:2]},{MONDAY + timedelta(day)},{start},{end}"
        for day, start, end in shifts
    )
    Path("rota.csv").write_text("\n".join(["employee,shift,date,start,end", *rows]))
    app("import rota.csv --as roster")


def breached(app, options=""):
    return [one["id"] for one in app(f"audit --json {options}", code=None).json["breaches"]]


@pytest.mark.parametrize(("end", "shifts"), [("20:00", 2), ("21:00", 1)])
def test_a_split_shift_may_span_what_the_daily_rest_leaves(app, end, shifts):
    app.load(employees="Ada", jobs=f"{JOB}\nAm,2027-01-04,07:00,11:00,,1\nPm,2027-01-04,16:00,{end},,1")
    app('rule add rest --min 11 --per "24 hours"')
    assert len(app.solve(WEEK, code=None)["assignments"]) == shifts


def test_six_days_of_office_hours_keep_the_weekly_rest(app):
    app.load(employees="Ada", jobs=f"{JOB}\nDay,2027-01-04,09:00,17:00,mon-sat,1")
    app("rule add rest --min 35 --per week")
    assert len(app.solve("--from 2027-01-04 --to 2027-01-24 --publish")["assignments"]) == 18
    assert app("audit --json").json["breaches"] == []


def test_a_day_off_between_a_night_and_an_early_is_no_weekly_rest(app):
    rota(
        app,
        [*((day, "21:00", "07:00") for day in (-1, 0, 1)), *((day, "06:00", "14:00") for day in range(3, 8))],
    )
    app("rule add rest --min 35 --per week")
    [breach] = app("audit --json", code=3).json["breaches"]
    assert (breach["from"], breach["to"]) == ("2027-01-04", "2027-01-10")
    assert "at most 23 hours of unbroken rest (needs 35)" in breach["reason"]


def test_an_average_leaves_out_leave_and_those_who_opt_out(app):
    weeks = [week for week in range(17) if week not in (5, 6)]
    rota(
        app,
        [(7 * week + day, "08:00", "17:00") for week in weeks for day in range(1, 7)]
        + [(-1, "08:00", "09:00")],
    )
    app("leave add Ada 2027-02-08 --end 2027-02-21")
    app("config law eu")
    [breach] = app("audit --json", code=3).json["breaches"]
    assert "54 hours a week on average (at most 48)" in breach["reason"] and "articles 6" in breach["reason"]
    app("employee edit Ada --skills opt-out --from 2026-12-01")
    assert breached(app) == []


def test_a_rota_that_ends_on_its_last_working_day_has_the_average_of_whole_weeks(app):
    rota(app, [(7 * week + day, "08:00", "17:00") for week in range(17) for day in range(6)])
    found = app("audit --law eu --json", code=3).json
    assert "54 hours a week on average" in found["breaches"][0]["reason"]
    assert found["employees"][0]["average_week"] == 54


def test_rosters_from_monday_to_friday_leave_the_average_as_it_is(app):
    app.load(employees="Ada", jobs=f"{JOB}\nDay,2027-01-04,08:00,17:00,weekdays,1")
    app("config law eu")
    for monday in (MONDAY + timedelta(weeks=week) for week in range(7)):
        assert len(app.solve(f"--from {monday} --to {monday + timedelta(4)} --publish")["assignments"]) == 5
    found = app("audit --json").json
    assert (found["high_so_far"], found["employees"][0]["average_week"]) == ([], 45)


@pytest.mark.parametrize(("end", "saturdays"), [("06:00", 37), ("00:00", 40)])
def test_a_saturday_night_takes_a_free_sunday(app, end, saturdays):
    app.load(employees="Ada", jobs=f"{JOB}\nNight,2027-01-09,22:00,{end},weekly,1")
    app("config law de")
    roster = app.solve("--from 2027-01-04 --to 2027-10-10 --publish", code=None)
    assert len(roster["assignments"]) == saturdays
    for gap in roster["open"][:1]:
        app(f"roster give Ada {gap['start'][:10]} Night --force {EARLY}", code=None)
    assert breached(app) == ["de:free-sundays"] * (saturdays < 40)


@pytest.mark.parametrize(("second", "rest"), [(("22:00", "06:00"), 8), (("16:00", "19:00"), 59)])
def test_the_shortest_rest_counts_an_early_and_a_night_but_no_split_day(app, second, rest):
    rota(app, [(0, "06:00", "14:00"), (0, *second), (3, "06:00", "14:00")])
    assert app("audit --json", code=None).json["employees"][0]["shortest_rest"] == rest


def test_an_imported_rota_counts_on_the_days_that_a_later_one_leaves_it(app):
    rota(app, [(0, "14:00", "22:00"), (1, "06:00", "14:00"), (7, "14:00", "22:00"), (8, "06:00", "14:00")])
    Path("later.csv").write_text("employee,shift,date,start,end\nAda,Day,2027-01-12,10:00,18:00")
    app("import later.csv --as roster", code=None)
    found = app("audit --law eu --json", code=3).json
    assert [one["from"] for one in found["breaches"]] == ["2027-01-04"]


def test_staying_very_late_is_no_long_call_that_the_basic_pack_leaves_alone(app):
    app.load(employees="Ada", jobs=f"{JOB}\nLate,2027-01-04,12:00,20:00,,1\nDay,2027-01-05,08:00,16:00,,1")
    app.solve(f"{WEEK} --publish")
    app("roster worked Ada 2027-01-04 --end 03:00 --as-of 2027-01-06", code=None)
    assert breached(app) == ["basic:daily-rest"]


def test_a_high_average_is_no_breach_while_most_weeks_are_unknown(app):
    rota(app, [(7 * week + day, "08:00", "17:00") for week in range(5) for day in range(6)])
    found = app("audit --law eu --json --from 2027-01-04 --to 2027-02-06").json
    assert found["breaches"] == [] and [one["id"] for one in found["high_so_far"]] == ["eu:average-week"]


@pytest.mark.parametrize(("last", "shifts"), [("2027-01-24", 18), ("2027-01-31", 21)])
def test_a_plan_keeps_to_the_average_from_four_known_weeks_on(app, last, shifts):
    app.load(employees="Ada", jobs=f"{JOB}\nDay,2027-01-04,08:00,17:00,mon-sat,1")
    app('rule add count --unit hours --max 48 --per week --over "17 weeks"')
    assert len(app.solve(f"--from 2027-01-04 --to {last}", code=None)["assignments"]) == shifts


def test_nights_are_allowed_from_the_eighteenth_birthday(app):
    app.load(employees="name,born\nAda,2009-01-20", jobs=f"{JOB}\nNight,2027-01-18,22:00,06:00,daily,1")
    app("config law uk")
    roster = app.solve("--from 2027-01-18 --to 2027-01-21", code=3)
    assert holders(roster) == {"Night 20": ["Ada"], "Night 21": ["Ada"]}
    assert all(
        part in roster["open"][0]["reason"] for part in ("uk:young-nights", "`standby`", "config law none")
    )


def test_staying_late_is_a_breach_that_names_its_source(app):
    app.load(employees="Ada", jobs=f"{JOB}\nLate,2027-01-04,12:00,20:00,,1\nDay,2027-01-05,08:00,16:00,,1")
    app("config law uk")
    app.solve(f"{WEEK} --publish")
    assert breached(app) == []
    app("roster worked Ada 2027-01-04 --end 22:00 --as-of 2027-01-06", code=None)
    found = app("audit --json", code=3).json
    assert "(Working Time Regulations 1998, regulation 10)" in found["breaches"][0]["reason"]
    assert found["employees"] == [
        {"name": "Ada", "shortest_rest": 10, "longest_run": 2, "most_hours_in_7_days": 18, "average_week": 18}
    ]
    assert "1 person has no date of birth, and counts as an adult." in found["not_checked"]
    app("roster worked Ada 2027-01-05 --absent --as-of 2027-01-06", code=None)
    assert breached(app) == []


def test_a_change_by_hand_is_held_against_the_pack_across_rosters(app):
    app.load(
        employees="Ada Bo", jobs=f"{JOB}\nLate,2027-01-10,14:00,22:00,,1\nEarly,2027-01-11,06:00,14:00,,1"
    )
    app("pin add Ada Late")
    app("config law eu")
    app.solve(f"{WEEK} --publish")
    assert holders(app.solve("--from 2027-01-11 --to 2027-01-17 --publish")) == {"Early 11": ["Bo"]}
    assert "Directive 2003/88/EC, article 3" in words(
        app(f"roster give Ada 2027-01-11 Early {EARLY}", code=1).err
    )


def test_the_basic_pack_stops_a_day_and_night_on_end_but_not_calls_or_standby(app):
    app.load(employees="Ada", jobs=CLOCK)
    app("config law basic")
    assert len(app.solve(WEEK, code=3)["assignments"]) == 2
    app("job edit Night --tags standby")
    app('job add Call "2027-01-05 06:00" "2027-01-07 06:00"')
    assert len(app.solve(WEEK)["assignments"]) == 4


def test_with_no_setting_changed_nobody_has_a_double_shift_or_a_quick_return_without_need(app):
    app.load(employees="Ada Bo Cy Di Ed", jobs=CLOCK.replace(",,1", ",daily,1"))
    assert len(app.solve("--from 2027-01-08 --to 2027-01-11 --publish")["assignments"]) == 12
    assert breached(app, "--law eu") == []


def test_a_seventh_day_that_a_must_forces_names_that_must_and_who_is_away(app):
    app.load(
        employees="name,skills\nAda,senior\nBo,senior\nCy,",
        jobs=f"{JOB}\nDay,2027-01-04,09:00,13:00,daily,1",
        rules="id,rule,who,min\nlead,team,senior,1",
        leave="employee,start,end\nBo,2027-01-04,2027-01-10",
    )
    app("config law basic")
    [unmet] = app.solve(WEEK)["unmet"]
    assert unmet["reason"].endswith(
        "Rule lead needs them on each of those shifts. In the way: Bo is on leave."
    )


def test_nobody_works_a_seventh_day_to_spare_a_reserve(app):
    app.load(employees="name,reserve\nAda,\nBo,yes", jobs=f"{JOB}\nDay,2027-01-04,09:00,13:00,daily,1")
    app("config law basic")
    assert column(app.solve(WEEK), "hours") == {"Ada": 24, "Bo": 4}


def test_a_roster_from_before_packs_has_no_fault_under_the_default_one(app):
    app.load(employees="Ada", jobs=CLOCK)
    app("config law none")
    app.solve(f"{WEEK} --publish")
    app("config law basic")
    app(f"check {EARLY}", code=3)
    with closing(sqlite3.connect("fairshift.db")) as database, database:
        database.execute("UPDATE rosters SET settings = json_set(settings, '$.law', '')")
    app(f"check {EARLY}")
    assert len(app.solve(WEEK)["assignments"]) == 3
    app("config law eu")
    app(f"check 1 {EARLY}", code=3)


@pytest.mark.parametrize(
    ("jobs", "barred"),
    [("over 8h", {"Long"}), ("up to 8h", {"Early", "Late", "Night"}), ("22:00-06:00", {"Night"}),
     ("not during 13:00-14:30", {"Night"}), ("5:00-7:00", {"Early", "Night"})],
)  # fmt: skip
def test_jobs_are_selected_by_their_length_and_hours(app, jobs, barred):
    app.load(employees="Ada Bo Cy Di", jobs=f"{CLOCK}\nLong,2027-01-04,08:00,20:00,,1")
    app(f'rule add off --jobs "{jobs}"')
    assert {gap["name"] for gap in app.solve(WEEK, code=3)["open"]} == barred


def test_choosing_a_pack_names_the_jobs_that_nobody_could_take(app):
    app.load(
        employees="Ada",
        jobs=f"{JOB}\nLong,2037-01-05,08:00,20:00,daily,1\nDay,2037-01-05,08:00,16:00,daily,1",
    )
    said = words(app("config law de").err)
    assert "Nobody could take Long" in said and "de:daily-hours" in said and "Day" not in said
    assert "basic, de, eu, uk, none" in words(app("config law fr", code=1).err)
    assert app("rule list").out.endswith("The pack de holds too: see `fairshift law`.\n")


@pytest.mark.parametrize("name", packs.names()[:-1])
def test_a_pack_is_sound_says_what_it_leaves_out_and_imports_as_a_table(app, name):
    rules = [rule.as_row() for rule in packs.pack(name).rules]
    assert not [problem for rule in rules for problem in problems(rule)]
    assert all(rule.note for rule in rules if name != "basic" and not rule.strength)
    assert "This is not legal advice." in app(f"law {name}").out
    Path("rules.csv").write_text(app(f"law {name} --csv").out)
    app("import rules.csv")
    assert len(app("rule list --json").json) == len(rules)


@pytest.mark.parametrize(
    ("options", "fix"),
    [
        ('rest --min 24 --per "24 hours"', "leaves no time to work"),
        ("rest --min 11 --per roster", "24 hours, week or 2 weeks"),
        ('count --max 2 --unit days --per "24 hours"', "such as 7 days"),
        ('count --max 48 --unit hours --over "17 weeks"', "per day or per week"),
        ('count --min 4 --per week --over "17 weeks"', "use a max"),
        ('count --max 4 --per week --over "9 days"', "such as 17 weeks"),
        ("off --id uk:daily-rest", "belong to a pack"),
        ('"in a row" --max 1101', "limit of 1,100 days"),
    ],
)
def test_a_limit_that_means_nothing_is_refused_with_the_fix(app, options, fix):
    assert fix in words(app(f"rule add {options}", code=1).err)


def test_days_with_jobs_and_no_roster_are_named(app):
    app.load(employees="Ada", jobs=f"{JOB}\nDay,2027-01-04,09:00,17:00,weekdays,1")
    assert "nothing to audit" in words(app("audit", code=1).err)
    app.solve(f"{WEEK} --publish")
    found = app("audit --json --from 2027-01-06 --to 2027-01-12", code=3).json
    assert (found["unpublished"], found["breaches"]) == (["2027-01-11", "2027-01-12"], [])


def test_a_limit_per_roster_is_audited_for_each_roster(app):
    app.load(employees="Ada", jobs=f"{JOB}\nDay,2027-01-04,09:00,17:00,weekdays,1")
    app.solve(f"{WEEK} --publish")
    app.solve("--from 2027-01-11 --to 2027-01-13 --publish")
    app("rule add count --max 4")
    assert [(one["from"], one["to"]) for one in app("audit --json", code=3).json["breaches"]] == [
        ("2027-01-04", "2027-01-10")
    ]


def test_the_file_for_an_inspector_has_a_page_for_each_person_and_no_private_note(app):
    rota(app, [(0, "14:00", "22:00"), (1, "06:00", "14:00")], name="<b>Zoë")
    app("config law uk")
    app('rule add count --max 9 --note "bad back"')
    app("audit -o audit.pdf", code=3)
    app("audit -o audit.html", code=3)
    *front, own = (
        words(page.extract_text()) for page in PdfReader(io.BytesIO(Path("audit.pdf").read_bytes())).pages
    )
    assert "There is 1 breach." in front[0] and "regulation 10" in front[0]
    assert own.startswith("<b>Zoë") and "14:00-22:00" in own and "uk:daily-rest" in own
    page = Path("audit.html").read_text(encoding="utf-8")
    assert "&lt;b&gt;Zoë" in page and "<b>Zoë" not in page and "bad back" not in page + "".join(front)
    assert ".html or .pdf" in words(app("audit -o audit.xlsx", code=1).err)


def test_an_audit_does_not_call_somebody_with_the_skill_under_18_an_adult(app):
    app.load(employees="name,skills\nAda,under 18\nBo,", jobs=f"{JOB}\nDay,2027-01-04,09:00,13:00,,2")
    app("config law uk")
    app.solve("--publish")
    found = app("audit --from 2027-01-04 --to 2027-01-04 --json").json
    assert "1 person has no date of birth, and counts as an adult." in found["not_checked"]
