"""Skills, pins, ratings and conflicts, and the reasons for open places."""

import numpy as np
import pytest

from solver.run import Outcome
from tests.support.app import EARLY, NEXT_WEEK, WEEK, column, daily_jobs, holders, job_counts


def reasons(roster):
    return [gap["reason"] for gap in roster["open"]]


def test_a_missing_nurse_leaves_one_place_open_and_the_rest_is_saved(app):
    app.load(
        employees="name,skills\nAda,Nurse\nBo,nurse\nCy,",
        jobs="""
            name,date,start,end,people,skills
            Day,2027-01-04,9:00,17:00,3,
            Night,2027-01-05,22:00,06:00,2,nurse
        """,
        leave="employee,start\nBo,2027-01-05",
    )
    roster = app.solve(code=3)
    assert holders(roster) == {"Day 4": ["Ada", "Bo", "Cy"], "Night 5": ["Ada"]}
    assert reasons(roster) == [
        "Tue 5 Jan, Night needs 2 with the skill nurse and has 1; only Ada can: Bo is on leave. "
        "Proven shortage: 2 people needed, 1 available."
    ]
    assert app("roster show --json").json == roster


@pytest.mark.parametrize(
    ("employees", "jobs", "reason"),
    [
        (
            "name,budget\nAda,16",
            daily_jobs(3),
            "an effort of 24 on a budget of 16. "
            "Proven shortage: the 3 shifts from Mon 4 Jan to Wed 6 Jan need",
        ),
        ("name,max_hours_per_week\nAda,16", daily_jobs(3), "24 hours (at most 16) in the week of Mon 4 Jan"),
        (
            "name,max_days_in_a_row\nAda,2",
            daily_jobs(3),
            "3 days in a row (at most 2) from Mon 4 Jan. Proven",
        ),
        ("name,rest_hours\nAda,17", daily_jobs(2), "Ada would have 16 hours of rest (needs 17) between"),
        ("name,last_day\nAda,2027-01-04", daily_jobs(2), "Ada is not employed on that day"),
        (
            "Ada",
            daily_jobs(1) + "\nLate,2027-01-04,12:00,20:00",
            "on Mon 4 Jan at 12:00, 2 shifts (Day and Late) need 2 people",
        ),
        ("Ada", "start,end,skills\n2027-01-04 09:00,17:00,welder", "nobody has the skill welder"),
    ],
)
def test_each_rule_gives_its_reason_with_numbers(app, employees, jobs, reason):
    app.load(employees=employees, jobs=jobs)
    (found,) = reasons(app.solve(code=3))
    assert reason in found


def test_a_large_team_is_counted_rather_than_named(app):
    names = [f"P{n}" for n in range(9)]
    leave = "\n".join(["employee,start", *(f"{name},2027-01-04" for name in names)])
    app.load(employees=" ".join(names), jobs=daily_jobs(1), leave=leave)
    assert "P4 is on leave, 4 more are away" in reasons(app.solve(code=3))[0]


def test_rest_counts_before_a_pin(app):
    app.load(
        employees="Ada Bo",
        jobs="name,date,start,end\nNight,2027-01-04,22:00,06:00\nDay,2027-01-05,08:00,16:00",
        ratings="employee,job,satisfaction\nAda,Night,10\nAda,Day,1",
        pins="employee,job\nAda,Day",
    )
    app.set(rest_hours=11)
    assert holders(app.solve()) == {"Night 4": ["Bo"], "Day 5": ["Ada"]}


def test_overlapping_pins_are_refused_and_named(app):
    jobs = "id,name,date,start,end\nd,Day,2027-01-04,08:00,16:00\nm,Mid,2027-01-04,12:00,20:00"
    app.load(employees="Ada Bo", jobs=jobs, pins="employee,job\nAda,d\nAda,m")
    message = app("solve", code=1).err
    assert "Ada is pinned to Mon 4 Jan, Day (id d) and Mon 4 Jan, Mid (id m)" in message
    assert app("roster list --json").json == []


def test_more_pins_than_places_are_refused(app):
    app.load(employees="Ada Bo", jobs=daily_jobs(1), pins="employee,job\nAda,Day\nBo,Day")
    assert "needs 1 person, but Ada and Bo are pinned to it" in app("solve", code=1).err


def test_every_job_gets_somebody_before_any_gets_a_second(app):
    app.load(
        employees="Ada Bo",
        jobs="""
            name,date,start,end,people,satisfaction
            Day,2027-01-04,12:00,23:00,2,9
            Night,2027-01-04,22:00,06:00,2,1
        """,
    )
    assert [len(crew) for crew in holders(app.solve(code=3)).values()] == [1, 1]


def test_priority_decides_what_stays_open(app):
    app.load(
        employees="Ada",
        jobs="""
            name,start,end,priority,satisfaction
            A,2027-01-04 09:00,17:00,1,9
            B,2027-01-04 09:00,17:00,2,1
        """,
    )
    assert holders(app.solve(code=3)) == {"B 4": ["Ada"]}


def test_leave_overrides_a_standing_pin_with_a_warning(app):
    app.load(
        employees="Ada Bo",
        jobs=daily_jobs(3),
        pins="employee,job\nAda,Day",
        leave="employee,start\nAda,2027-01-05",
    )
    answer = app("solve --json")
    assert holders(answer.json) == {"Day 4": ["Ada"], "Day 5": ["Bo"], "Day 6": ["Ada"]}
    assert "Ada is pinned to Tue 5 Jan, Day, but is on leave" in answer.err


def test_a_week_leaves_room_for_the_next_weeks_pin(app):
    app.load(
        employees="Ada Bo",
        jobs="""
            name,start,end,repeat
            Night,2027-01-10 22:00,06:00,weekly
            Early,2027-01-11 06:00,14:00,weekly
        """,
        ratings="employee,job,satisfaction\nAda,Night,10\nBo,Night,0",
        pins="employee,job,day\nAda,Early,monday",
    )
    app.set(rest_hours=11)
    assert holders(app.solve(f"{WEEK} --publish")) == {"Night 10": ["Bo"]}
    assert holders(app.solve(NEXT_WEEK))["Early 11"] == ["Ada"]


def test_the_most_specific_rating_wins(app):
    app.load(
        employees="Ada",
        jobs="""
            id,name,start,end,repeat,until,satisfaction
            d,Day,2027-01-04 09:00,10:00,mon;tue,2027-01-11,
            e,Day,2027-01-06 09:00,10:00,,,
            f,Own,2027-01-07 09:00,10:00,,,6
            g,Plain,2027-01-08 09:00,10:00,,,
        """,
        ratings="""
            employee,job,day,satisfaction,effort
            Ada,Day,2027-01-04,1,
            Ada,Day,monday,2,
            Ada,d,,3,
            Ada,Day,,4,0.5
        """,
    )
    places = app.solve()["assignments"]
    assert [place["satisfaction"] for place in places] == [1, 3, 4, 6, 5, 2]
    assert [place["effort"] for place in places] == [0.5, 0.5, 0.5, 1, 1, 0.5]


def test_a_rating_of_no_bars_the_job(app):
    app.load(employees="Ada", jobs=daily_jobs(2), ratings="employee,job,day,satisfaction\nAda,Day,tue,no")
    assert (
        "Tue 5 Jan, Day needs 1 and has 0; nobody can: Ada has said no to it."
        in reasons(app.solve(code=3))[0]
    )


def test_least_hours_come_before_fairness(app):
    app.load(employees="name,min_hours_per_week\nAda,24\nBo,", jobs=daily_jobs(4))
    assert column(app.solve(WEEK), "hours") == {"Ada": 24, "Bo": 8}


@pytest.mark.parametrize(
    "solver",
    [
        "auto",
        "path-dp",
        "tree-dp",
        "type-dp",
        "two-components",
        "two-dp",
        "subset",
        "fptas",
        "search",
        "cpsat",
    ],
)
def test_a_conflict_keeps_two_jobs_apart_with_any_solver(app, solver):
    app.set(fairness="points", law="none")
    app.load(
        employees="Ada Bo",
        jobs="""
            name,date,start,end,satisfaction
            A,2027-01-04,9:00,10:00,1
            B,2027-01-05,9:00,10:00,1
            C,2027-01-06,9:00,10:00,2
        """,
        conflicts="job,other_job\nA,B",
    )
    roster = app.solve(f"--solver {solver}")
    assert holders(roster)["A 4"] != holders(roster)["B 5"]
    assert (roster["value"], sorted(job_counts(roster).values())) == (1, [1, 2])
    assert solver in ("auto", roster["solver"])


def test_a_place_that_time_left_open_is_not_called_a_shortage(app, monkeypatch):
    def out_of_time(name, model, run):
        """Ada has the desk, so nobody is free for the ward."""
        takes = np.array([[True, False], [False, False]])
        return Outcome("feasible", "search", takes, bound=1000)

    monkeypatch.setattr("scheduler.planning.solving.planner.run_solver", out_of_time)
    app.load(
        employees="name,skills\nAda,nurse\nBo,",
        jobs="name,start,end,skills\nDesk,2027-01-04 08:00,17:00,\nWard,2027-01-04 09:00,17:00,nurse",
    )
    (reason,) = reasons(app.solve(code=3))
    assert "not filled in the time allowed" in reason and "Proven" not in reason


def test_a_roster_that_breaks_a_rule_is_never_saved(app, monkeypatch):
    everything = Outcome("optimal", "search", np.ones((1, 2), bool), bound=1000)
    monkeypatch.setattr("scheduler.planning.solving.planner.run_solver", lambda *_: everything)
    monkeypatch.delenv("FAIRSHIFT_DEBUG")
    app.load(employees="name,rest_hours\nAda,20", jobs=daily_jobs(2))
    assert "fails its check" in app("solve", code=1).err
    assert app("roster list --json").json == []


def test_a_shortfall_against_minimum_hours_is_told_for_whole_weeks_without_leave(app):
    app.load(
        employees="name,min_hours_per_week\nAda,20.5\nBo,40",
        jobs="name,date,start,end,repeat\nDay,2027-01-04,09:00,17:00,mon;tue",
        leave="employee,start,end\nBo,2027-01-04,2027-01-05",
    )
    note = "Short of their minimum hours in the week of Mon 4 Jan: Ada by 4.5 hours."
    assert note in app(f"solve --from 2027-01-04 --to 2027-01-12 {EARLY}").err
    assert "minimum hours" not in app(f"solve --from 2027-01-04 --to 2027-01-05 {EARLY}").err


def test_a_pin_that_long_leave_overrides_gets_one_short_warning(app):
    app.load(
        employees="Ada Bo",
        jobs=daily_jobs(7),
        pins="employee,job\nAda,Day",
        leave="employee,start,end\nAda,2027-01-04,2027-01-10",
    )
    assert (
        "to Mon 4 Jan, Day; Tue 5 Jan, Day and 5 other shifts, but is on leave" in app(f"solve {EARLY}").err
    )
