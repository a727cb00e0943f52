"""Midnight, clock changes, repeats, leave, weeks and the period that `solve` picks."""

import pytest

from tests.support.app import WEEK, column, daily_jobs, holders


def starts(roster):
    return [place["start"] for place in roster["assignments"]]


def period(roster):
    return roster["from"], roster["to"]


def test_a_night_conflicts_with_the_next_morning_and_not_with_its_own(app):
    app.load(
        employees="Ada", jobs="name,date,start,end\nNight,2027-01-04,22:00,04:00\nDawn,2027-01-04,02:00,08:00"
    )
    assert holders(app.solve()) == {"Dawn 4": ["Ada"], "Night 4": ["Ada"]}
    app("job edit Dawn --start '2027-01-05 02:00' --end 08:00")
    assert len(app.solve(code=3)["open"]) == 1


def test_24_00_is_the_end_of_the_day(app):
    app.load(
        employees="Ada", jobs="name,date,start,end\nLate,2027-01-08,16:00,24:00\nNext,2027-01-08,24:00,02:00"
    )
    late, following = app.solve()["assignments"]
    assert (late["effort"], following["start"]) == (8, "2027-01-09T00:00:00+01:00")


@pytest.mark.parametrize(("day", "hours"), [("2027-03-27", 7), ("2027-10-30", 9)])
def test_a_night_across_a_clock_change_has_its_elapsed_hours(app, day, hours):
    app.load(employees="Ada", jobs=f"name,date,start,end\nNight,{day},22:00,06:00")
    roster = app.solve()
    assert column(roster, "hours") == column(roster, "effort") == {"Ada": hours}


def test_a_repeat_keeps_its_wall_clock_time(app):
    app.load(employees="Ada", jobs="start,end,repeat,until\n2027-03-27 08:30,12:00,daily,2027-03-29")
    assert [start[11:] for start in starts(app.solve())] == [
        "08:30:00+01:00",
        "08:30:00+02:00",
        "08:30:00+02:00",
    ]


def test_a_skipped_time_is_refused_when_typed_and_moves_whole_when_repeated(app):
    assert "does not exist" in app("job add Dawn '2027-03-28 02:30' 06:30", code=1).err
    app.load(employees="Ada", jobs="start,end,repeat\n2027-03-27 02:30,06:30,daily")
    (place,) = app.solve("--from 2027-03-28 --to 2027-03-28")["assignments"]
    assert (place["start"], place["end"]) == ("2027-03-28T03:30:00+02:00", "2027-03-28T07:30:00+02:00")


def test_until_is_included(app):
    app.load(employees="Ada", jobs="start,end,repeat,until\n2027-03-01 09:00,10:00,daily,2027-03-03")
    assert [start[:10] for start in starts(app.solve())] == ["2027-03-01", "2027-03-02", "2027-03-03"]


def test_leave_covers_whole_days_and_bars_what_overlaps_them(app):
    app.load(
        employees="Ada",
        jobs="""
            name,date,start,end
            Eve,2027-03-31,22:00,06:00
            Last,2027-04-03,18:00,20:00
            Back,2027-04-04,00:00,04:00
        """,
        leave="employee,start,end\nAda,2027-04-01,2027-04-03",
    )
    assert holders(app.solve(code=3)) == {"Back 4": ["Ada"]}


@pytest.mark.parametrize(("sunday", "monday", "open_places"), [(6, 2, 0), (7, 2, 1), (6, 3, 1)])
def test_hours_are_split_between_weeks_at_midnight(app, sunday, monday, open_places):
    app.load(
        employees="name,max_hours_per_week\nAda,8",
        jobs=f"""
            name,date,start,end
            Before,2027-01-10,08:00,{8 + sunday}:00
            Night,2027-01-10,22:00,06:00
            After,2027-01-11,12:00,{12 + monday}:00
        """,
    )
    assert len(app.solve(code=3 * open_places)["open"]) == open_places


@pytest.mark.parametrize(("budget", "jobs"), [("22", 3), ("21.99", 2), ("7.33", 0), ("7.34", 1)])
def test_7_hours_20_is_never_rounded_into_or_out_of_a_budget(app, budget, jobs):
    app.load(employees=f"name,budget\nAda,{budget}", jobs=daily_jobs(3).replace("17:00", "16:20"))
    assert len(app.solve(code=0 if jobs == 3 else 3)["assignments"]) == jobs


def test_a_weekly_budget_grows_with_the_period(app):
    app.load(employees="name,budget\nAda,16", jobs=daily_jobs(14))
    app.set(budget_per="week")
    roster = app.solve(code=3)
    assert (column(roster, "budget"), column(roster, "jobs")) == ({"Ada": 32}, {"Ada": 4})


def test_repeating_leave_bars_its_hours_each_week(app):
    app.load(
        employees="Ada",
        jobs=daily_jobs(14),
        leave="employee,start,end,repeat\nAda,2027-01-05 16:00,18:00,weekly",
    )
    assert [gap["start"][:10] for gap in app.solve(code=3)["open"]] == ["2027-01-05", "2027-01-12"]


def test_one_occurrence_can_be_cancelled_or_staffed_differently(app):
    app.load(
        employees="Ada Bo", jobs="name,start,end,repeat,until\nDay,2027-01-04 09:00,17:00,daily,2027-01-06"
    )
    app("job remove Day --on 2027-01-05")
    app("job edit Day --on 2027-01-06 --people 2")
    assert {shift: len(crew) for shift, crew in holders(app.solve()).items()} == {"Day 4": 1, "Day 6": 2}


def test_without_dates_solve_takes_the_jobs_after_the_last_published_day(app):
    app.load(employees="Ada", jobs=daily_jobs(10))
    assert period(app.solve()) == ("2027-01-04", "2027-01-13")
    app.solve(f"{WEEK} --publish")
    assert period(app.solve("--publish")) == ("2027-01-11", "2027-01-13")
    assert period(app.solve()) == ("2027-01-11", "2027-01-13")
    assert period(app.solve("--from 2027-01-04")) == period(app.solve("--to 2027-01-10"))


def test_a_job_without_end_is_planned_a_calendar_week_at_a_time(app):
    app.load(employees="Ada", jobs="start,end,repeat\n2027-01-06 09:00,17:00,daily")
    assert period(app.solve("--as-of 2027-02-03")) == ("2027-02-01", "2027-02-07")
    assert period(app.solve("--publish")) == ("2027-01-04", "2027-01-10")
    app.set(week_start="sunday")
    assert period(app.solve("--publish")) == ("2027-01-11", "2027-01-16")
    assert period(app.solve()) == ("2027-01-17", "2027-01-23")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--from 2027-02-01 --to 2027-02-07", "no jobs from 2027-02-01 to 2027-02-07"),
        ("--from 2027-01-10 --to 2027-01-04", "before it begins"),
        ("--from 2027-01-04 --to 2099-01-01", "longer than the limit"),
        ("--from soon", "--from 'soon'"),
        ("--as-of never", "--as-of 'never'"),
        ("--solver magic", "no solver named 'magic'"),
        ("--solver two-dp", "two-dp does not apply"),
    ],
)
def test_a_mistake_gets_one_message_and_saves_nothing(app, options, message):
    app.load(employees="Ada Bo Cy", jobs=daily_jobs(3))
    answer = app(f"solve {options}", code=1)
    assert message in answer.err and answer.out == ""
    assert app("roster list --json").json == []


def test_solve_says_what_is_missing(app):
    assert "no jobs to plan" in app("solve", code=1).err
    app.load(jobs=daily_jobs(1))
    assert "no employees" in app("solve", code=1).err
