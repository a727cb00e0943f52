"""`run`, as cron calls it."""

from pathlib import Path

import pytest
from filelock import FileLock

from scheduler.services import scheduled
from tests.support.app import holders, words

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
    assert len(list(Path("out").iterdir())) == 2 * (5 + 2)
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
