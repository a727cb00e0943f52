"""`run`, as cron calls it."""

import signal
from dataclasses import replace
from pathlib import Path

import pytest
from filelock import FileLock

from scheduler.planning.solving.planner import plan
from scheduler.services import scheduled
from tests.support.app import holders, words
from tests.support.grids import differences, early_and_late

DAILY = "name,start,end,repeat\nDay,2026-12-01 09:00,17:00,daily"
WEEKLY = "run --every week --export out"


def published(app):
    return [(row["from"], row["to"]) for row in app("roster list --json").json if row["published"]]


def files():
    return {
        path: (path.read_bytes(), path.stat().st_mtime_ns) for path in Path().rglob("*") if path.is_file()
    }


def assert_idle(app, line):
    before, answer = files(), app(line)
    assert (answer.out, answer.err) == ("", "")
    assert files() == before


@pytest.fixture
def solves(monkeypatch):
    """The periods that runs have planned."""
    periods, plan = [], scheduled.plan
    monkeypatch.setattr(
        scheduled,
        "plan",
        lambda situation, method: periods.append(situation.period) or plan(situation, method),
    )
    return periods


def test_a_week_across_new_year_is_one_period_and_a_second_run_does_nothing(app):
    app.load(employees="Ada Bo", jobs=DAILY)
    assert "Published 2026-12-28 to 2027-01-03" in app(f"{WEEKLY} --as-of 2026-12-31").out
    assert published(app) == [("2026-12-28", "2027-01-03"), ("2027-01-04", "2027-01-10")]
    assert len(list(Path("out").iterdir())) == 2 * (6 + 2)
    assert_idle(app, f"{WEEKLY} --as-of 2026-12-31")
    assert_idle(app, f"{WEEKLY} --as-of 2027-01-02")
    assert [run["exit_code"] for run in app("runs --json").json] == [0]


def test_a_second_run_at_the_same_time_exits_4(app):
    app.load(employees="Ada", jobs=DAILY)
    with FileLock("fairshift.db.run-lock"):
        assert "Another run" in app(f"{WEEKLY} --as-of 2027-01-04", code=4).err
    assert published(app) == app("runs --json").json == []
    app(f"{WEEKLY} --as-of 2027-01-04")


@pytest.mark.parametrize(
    ("every", "days", "periods"),
    [
        ("month", ["2027-01-31"], [("2027-01-01", "2027-01-31"), ("2027-02-01", "2027-02-28")]),
        (
            "fortnight",
            ["2027-01-04", "2027-01-11"],
            [("2027-01-04", "2027-01-17"), ("2027-01-18", "2027-01-31")],
        ),
        ("fortnight", ["2027-01-17"], [("2027-01-04", "2027-01-17"), ("2027-01-18", "2027-01-31")]),
    ],
)
def test_periods_do_not_depend_on_the_day_of_the_run(app, every, days, periods):
    app.load(employees="Ada", jobs=DAILY)
    for day in days:
        app(f"run --every {every} --as-of {day}")
    assert published(app) == periods


def test_a_run_catches_up_after_missed_weeks_and_fits_around_what_is_published(app):
    app.load(employees="Ada", jobs=DAILY)
    app.solve("--from 2027-01-28 --to 2027-02-03 --publish")
    app("run --every week --as-of 2027-02-02")
    assert published(app)[1:] == [("2027-02-04", "2027-02-07"), ("2027-02-08", "2027-02-14")]
    assert_idle(app, "run --every week --as-of 2027-02-03")


def test_a_run_replans_only_for_a_broken_place_that_has_not_started(app):
    app.set(notice_hours=0)
    app.load(employees="Ada Bo", jobs=DAILY)
    line = f"{WEEKLY} --ahead 0 --as-of '2027-01-06 05:00'"
    app(line)
    before = holders(app("roster show --json").json)
    for edit in (
        "employee add Cy",
        "rating add Ada Day --satisfaction 9",
        f"leave add {before['Day 4'][0]} 2027-01-04",
    ):
        app(edit)
        assert_idle(app, line)
    app(f"leave add {before['Day 6'][0]} 2027-01-06")
    assert "has Wed 6 Jan, Day, but is on leave" in words(app(line).out)
    assert holders(app("roster show --json").json) == before | {"Day 6": ["Cy"]}
    assert "Cy" in next(Path("out").glob("*.csv")).read_text(encoding="utf-8")
    assert_idle(app, line)


def test_an_understaffed_period_is_not_solved_again_until_the_data_changes(app, solves):
    app.set(notice_hours=0)  # the place that stays open may be Monday's
    app.load(employees="name,budget\nAda,40", jobs=DAILY)
    assert "with 2 places open" in app(f"{WEEKLY} --as-of 2027-01-04", code=3).out
    app("rating add Ada Day --satisfaction 9")
    app("leave add Ada 2027-06-01")
    assert_idle(app, f"{WEEKLY} --as-of 2027-01-05")
    assert len(solves) == 2
    app("employee edit Ada --budget 41")
    assert app(f"{WEEKLY} --as-of 2027-01-04").out == ""
    assert_idle(app, f"{WEEKLY} --as-of 2027-01-04")
    assert (len(solves), len(app("roster list --json").json)) == (4, 2)
    app("employee add Bo")
    assert "An open place can now be filled" in app(f"{WEEKLY} --as-of 2027-01-04").out
    assert [row["open_places"] for row in app("roster list --json").json] == [2, 2, 0, 0]


def test_places_that_were_not_filled_in_the_time_allowed_are_tried_once_more(app, solves, monkeypatch):
    def out_of_time(situation, method, plan=scheduled.plan):
        roster = plan(situation, method)
        return replace(roster, gaps=tuple(replace(gap, proven=False) for gap in roster.gaps))

    monkeypatch.setattr(scheduled, "plan", out_of_time)
    app.load(employees="name,budget\nAda,40", jobs=DAILY)
    line = "run --every week --ahead 0 --as-of 2027-01-04"
    app(line, code=3)
    assert (app(line).out, len(solves)) == ("", 2)
    assert_idle(app, line)


def test_a_replan_that_frees_somebody_fills_the_week_before(app):
    app.load(
        employees="Ada",
        jobs="name,date,start,end\nNight,2027-01-10,22:00,06:00\nEarly,2027-01-11,06:00,14:00",
    )
    app.set(rest_hours=11)
    app.solve("--from 2027-01-11 --to 2027-01-17 --publish")
    app("run --every week --as-of 2027-01-04", code=3)
    app("job remove Early")
    app("run --every week --as-of 2027-01-04")
    assert holders(app("roster show --date 2027-01-10 --json").json) == {"Night 10": ["Ada"]}
    assert app("roster show --date 2027-01-11 --json").json["assignments"] == []


def test_missing_exports_are_written_again(app):
    app.load(employees="Ada", jobs=DAILY)
    app(f"{WEEKLY} --as-of 2027-01-04")
    lost = next(Path("out").glob("*.xlsx"))
    lost.unlink()
    assert app(f"{WEEKLY} --as-of 2027-01-04 --json").json == {"published": [], "exported": [str(lost)]}


def test_a_failure_is_recorded_and_finished_periods_stay_published_and_exported(app):
    app.load(employees="Ada Bo", jobs=DAILY, pins="employee,job,day\nAda,Day,2027-01-12\nBo,Day,2027-01-12")
    answer = app(f"{WEEKLY} --as-of 2027-01-04", code=1)
    assert "Published 2027-01-04" in answer.out and "pins cannot hold" in answer.err
    assert published(app) == [("2027-01-04", "2027-01-10")] and any(Path("out").iterdir())
    (record,) = app("runs --json").json
    assert record["exit_code"] == 1 and "Failed: These pins cannot hold" in record["summary"]
    assert "Failed" in app("runs").out


def test_periods_without_jobs_are_left_alone(app):
    app.load(employees="Ada", jobs="start,end\n2027-06-01 09:00,17:00")
    assert app(f"{WEEKLY} --as-of 2027-01-04").out == ""
    assert published(app) == []


def test_shorter_rosters_that_fill_a_period_are_kept_as_they_are(app):
    app.load(employees="name,budget\nAda,56", jobs=DAILY)
    app("run --every week --as-of 2027-01-04")
    assert_idle(app, "run --every fortnight --ahead 0 --as-of 2027-01-04")


def test_a_shorter_roster_that_leaves_days_out_is_extended(app):
    app.load(employees="Ada Bo", jobs=DAILY)
    before = holders(app.solve("--from 2027-01-04 --to 2027-01-06 --publish"))
    assert "Roster 1 covers only" in app("run --every week --ahead 0 --as-of 2027-01-04").out
    assert before.items() < holders(app("roster show --date 2027-01-10 --json").json).items()


def test_periods_of_any_number_of_weeks_follow_on_from_one_another(app):
    app.load(employees="Ada", jobs="name,start,end,repeat\nDay,2026-12-01 09:00,17:00,weekly")
    app("run --every 4weeks --ahead 0 --as-of 2027-01-20")
    app("run --every '4 Weeks' --as-of 2027-01-31")
    assert published(app) == [("2027-01-04", "2027-01-31"), ("2027-02-01", "2027-02-28")]
    for length in ("0weeks", "53weeks", "day"):
        assert "from 1 to 52 weeks" in words(app(f"run --every {length}", code=2).err)


def test_a_rule_that_cannot_be_kept_is_published_once_and_mended_when_it_can_be(app):
    app.load(employees="name,skills\nAda,senior\nBo,", jobs=DAILY, leave="employee,start\nAda,2027-01-05")
    app("rule add team --who senior --min 1")
    line = "run --every week --ahead 0 --as-of 2027-01-04"
    shown = words(app(line, code=3).out)
    assert "with 1 rule broken" in shown and "Ada is on leave" in shown
    assert_idle(app, line)
    (broken,) = app("check --json --as-of 2027-01-04").json["broken"]
    assert (broken["rule"], broken["fault"]) == ("team", False)
    app("leave add Ada 2027-01-08")
    app(line, code=3)
    app("leave remove Ada 2027-01-05")
    app("leave remove Ada 2027-01-08")
    assert "A broken rule can now be kept" in app(line).out
    assert [row["origin"] for row in app("roster list --json").json] == ["run"] * 3


def test_a_new_rule_that_cannot_be_kept_is_told_once(app):
    app.load(employees="name,skills\nAda,senior", jobs=DAILY)
    line = "run --every week --ahead 0 --as-of 2027-01-04"
    app(line)
    app("rule add count --min 8 --per week")
    app(line, code=3)
    app("employee edit Ada --budget 100")
    assert app(line).out == ""
    assert_idle(app, "run --every week --ahead 0 --as-of 2027-01-06")


def test_open_places_of_optional_jobs_wake_no_run(app, solves):
    app.load(employees="Ada", jobs=DAILY)
    app("job add Extra '2027-01-05 10:00' 12:00 --optional yes")
    app(f"{WEEKLY} --ahead 0 --as-of 2027-01-04")
    app("employee add Bo")
    assert_idle(app, f"{WEEKLY} --ahead 0 --as-of 2027-01-04")
    assert len(solves) == 1


@pytest.mark.parametrize(
    ("barrier", "lifted"),
    [
        ("rule add off --days tue", "rule remove r1"),
        (
            "availability add Ada '2027-01-05 08:00' 18:00 --available no",
            "availability remove Ada 2027-01-05",
        ),
    ],
)
def test_a_change_in_any_table_lets_a_run_fill_a_place(app, barrier, lifted):
    app.load(employees="Ada", jobs=DAILY)
    app(barrier)
    app("run --every week --ahead 0 --as-of 2027-01-04", code=3)
    app(lifted)
    assert "can now be filled" in app("run --every week --ahead 0 --as-of 2027-01-04").out


@pytest.mark.parametrize(("notice", "code", "today"), [(24, 3, []), (0, 0, ["Di"])])
def test_a_place_that_starts_within_the_notice_is_left_to_the_manager(app, notice, code, today):
    week = early_and_late(app)
    app.set(notice_hours=notice)
    for day in ("06", "08"):
        app(f"leave add Bo 2027-01-{day}")
    line = "run --every week --ahead 0 --as-of '2027-01-06 04:00'"
    shown = app(line, code).out
    assert differences(week, app("roster show --json").json) == {"Early 6": today, "Early 8": ["Di"]}
    assert ("fairshift roster give Di 2027-01-06 Early\n" in shown) == bool(notice)
    assert_idle(app, line)


def test_a_week_that_fails_does_not_hold_up_the_later_ones(app):
    app.load(employees="Ada Bo", jobs=DAILY, pins="employee,job,day\nAda,Day,2027-01-12")
    app("rating add Ada Day --satisfaction no")
    answer = app(f"{WEEKLY} --ahead 3 --as-of 2027-01-04", code=1)
    assert answer.err.count("2027-01-11 to 2027-01-17") == 1
    assert [first for first, _ in published(app)] == ["2027-01-04", "2027-01-18", "2027-01-25"]
    assert len(list(Path("out").glob("*.xlsx"))) == 3


def test_a_file_that_cannot_be_written_is_reported_after_all_the_others(app):
    app.load(employees="Ada", jobs=DAILY)
    line = f"{WEEKLY} --site site --as-of 2027-01-04"
    app(line)
    written = {path for folder in ("out", "site") for path in Path(folder).rglob("*.*")}
    assert Path("site/calendars/Ada.ics") in written
    assert_idle(app, line)
    locked = min(Path("out").glob("*.xlsx"))
    for path in written:
        path.unlink()
    locked.mkdir()
    assert locked.name in app(line, code=1).err
    assert {path for path in written if not path.is_file()} == {locked}


def test_ctrl_c_in_a_run_exits_130_and_publishes_nothing_unfinished(app, monkeypatch):
    def interrupted(situation, method):
        signal.raise_signal(signal.SIGINT)
        return plan(situation, method)

    app.load(employees="Ada", jobs=DAILY)
    monkeypatch.setattr(scheduled, "plan", interrupted)
    assert "left as it was" in app(f"{WEEKLY} --as-of 2027-01-04", code=130).err
    assert app("roster list --json").json == []
    assert app("runs --json").json[0]["exit_code"] == 130
