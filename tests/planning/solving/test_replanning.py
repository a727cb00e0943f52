"""Publishing, published neighbours, re-plans and history."""

from dataclasses import replace

import pytest

from scheduler.planning.solving import planner
from tests.support.app import EARLY, NEXT_WEEK, WEEK, column, daily_jobs, holders, words


def changed(before, after):
    old, new = holders(before), holders(after)
    return sorted(shift for shift in old | new if old.get(shift) != new.get(shift))


def states(app):
    return [row["state"] for row in app("roster list --json").json]


@pytest.fixture
def week(app):
    """A full published week of three people."""
    app.load(employees="Ada Bo Cy", jobs=daily_jobs(7))
    return app.solve("--publish")


def test_publishing_supersedes_the_same_or_a_contained_period(app, week):
    app("job add Day '2027-01-12 09:00' 17:00")
    app.solve("--from 2027-01-04 --to 2027-01-17")
    assert app("roster show --date 2027-01-05 --json").json["roster"] == 1
    assert "supersedes roster 1" in app(f"roster publish {EARLY}").out
    assert states(app) == ["superseded", "published"]
    assert app("roster show --date 2027-01-05 --json").json["roster"] == 2
    assert holders(app("roster show 1 --json").json) == holders(week)


def test_a_partial_overlap_is_refused_naming_the_period_to_use(app, week):
    use = "--from 2027-01-04 --to 2027-01-12"
    assert use in app("solve --from 2027-01-08 --to 2027-01-12 --publish", code=1).err
    app.solve("--from 2027-01-08 --to 2027-01-12")
    assert use in app("roster publish", code=1).err
    assert states(app) == ["published", "draft"]


@pytest.mark.parametrize(
    "edit", ["leave add Ada 2027-01-04", "employee remove Ada", "job add New '2027-01-05 18:00' 19:00"]
)
def test_a_draft_that_no_longer_fits_is_not_published(app, edit):
    app.load(employees="Ada", jobs=daily_jobs(2))
    app.solve()
    app(edit)
    assert "was not published" in app("roster publish", code=1).err
    assert states(app) == ["draft"]


def test_a_published_roster_is_only_removed_by_force(app, week):
    assert "--force" in app("roster remove 1", code=1).err
    app("roster remove 1 --force")
    assert app.solve()["roster"] == 2
    assert "no roster 1" in app("roster show 1", code=1).err


NIGHT_THEN_EARLY = "name,date,start,end\nNight,2027-01-10,22:00,06:00\nEarly,2027-01-11,06:00,14:00"


@pytest.mark.parametrize("order", [(WEEK, NEXT_WEEK), (NEXT_WEEK, WEEK)])
@pytest.mark.parametrize(
    ("rule", "limit"), [("rest_hours", 11), ("max_days_in_a_row", 1), ("max_hours_per_week", 12)]
)
def test_rules_reach_across_a_published_edge_from_both_sides(app, order, rule, limit):
    app.load(employees=f"name,{rule}\nAda,{limit}", jobs=NIGHT_THEN_EARLY)
    app.solve(order[1])  # a draft binds nobody
    app.solve(f"{order[0]} --publish")
    assert app.solve(order[1], code=3)["assignments"] == []


def test_a_joiner_changes_nothing_until_the_week_is_planned_afresh(app, week):
    app("employee add Di")
    again = app.solve()
    assert (changed(week, again), again["status"]) == ([], "optimal")
    assert column(app.solve("--fresh"), "jobs")["Di"] > 0


def test_a_sick_day_moves_exactly_that_place(app, week):
    (sick,) = holders(week)["Day 6"]
    app(f"leave add {sick} 2027-01-06")
    shown = words(app(f"solve {EARLY}").out)
    again = app("roster show --json").json
    assert changed(week, again) == ["Day 6"]
    (cover,) = holders(again)["Day 6"]
    assert f"Wed 6 Jan, Day 09:00-17:00: from {sick} to {cover}" in shown
    (change,) = app("roster diff 1 2 --json").json["changes"]
    assert (change["lost"], change["gained"]) == ([sick], [cover])


@pytest.mark.parametrize(("max_changes", "code"), [(0, 3), (1, 0)])
def test_a_chain_of_changes_stays_within_max_changes(app, max_changes, code):
    app.load(
        employees="name,skills\nAda,nurse\nBo,nurse",
        jobs="""
            name,start,end,skills
            Ward,2027-01-04 09:00,17:00,nurse
            Desk,2027-01-04 09:00,17:00,
        """,
    )
    (nurse,) = holders(app.solve("--publish"))["Ward 4"]
    app(f"leave add {nurse} 2027-01-04")
    app("employee add Cy")
    app.set(max_changes=max_changes)
    again = app.solve(code=code)
    assert all("max_changes (0)" in gap["reason"] for gap in again["open"])
    assert (holders(again)["Desk 4"] == ["Cy"]) == (max_changes == 1)


def test_what_has_started_never_changes_and_breaks_nothing(app, week):
    (gone,) = holders(week)["Day 4"]
    app(f"employee remove {gone} --as-of '2027-01-06 10:00'")
    again = app.solve("--as-of '2027-01-06 10:00' --fresh --publish")
    assert all(holders(again)[f"Day {day}"] == holders(week)[f"Day {day}"] for day in (4, 5, 6))
    assert all(gone not in holders(again)[f"Day {day}"] for day in (7, 8, 9, 10))
    assert "breaks no rule" in app("check").out


def test_history_uses_up_the_budget(app):
    app.load(employees="name,budget\nAda,24", jobs=daily_jobs(3))
    app.solve("--publish")
    app("employee edit Ada --budget 8")
    again = app.solve("--as-of 2027-01-06", code=3)
    assert (list(holders(again)), column(again, "effort")) == (["Day 4", "Day 5"], {"Ada": 16})


def test_an_open_place_that_has_started_stays_open(app):
    app.load(employees="Ada", jobs=daily_jobs(2), leave="employee,start,end\nAda,2027-01-04,2027-01-05")
    app.solve("--publish", code=3)
    app("employee add Bo")
    assert holders(app.solve("--as-of 2027-01-05", code=3)) == {"Day 5": ["Bo"]}


def test_a_draft_cannot_rewrite_what_started_since(app, week):
    app(f"leave add {holders(week)['Day 4'][0]} 2027-01-04")
    app.solve()
    assert "has started" in app("roster publish --as-of 2027-01-05", code=1).err


def test_a_job_that_was_worked_and_then_moved_later_is_planned_again(app):
    app.load(employees="Ada", jobs="id,name,start,end\nj,Audit,2027-01-04 09:00,17:00")
    app.solve(f"{WEEK} --publish")
    app("job edit j --start '2027-01-08 09:00' --end 17:00")
    for moment in ("2027-01-06", "2027-01-07", "2027-01-09"):
        assert list(holders(app.solve(f"{WEEK} --as-of {moment} --publish"))) == ["Audit 4", "Audit 8"]


def test_holders_keep_their_places_through_renames_and_reentered_jobs(app, week):
    app("employee edit Ada --name Zoe")
    app("job remove Day --all")
    app.load(jobs=daily_jobs(7))
    assert "breaks no rule" in app(f"check {EARLY}").out
    app.solve()
    assert app("roster diff 1 2 --json").json["changes"] == []


@pytest.mark.parametrize(
    ("edit", "rule", "text"),
    [
        ("employee remove Ada", "employee", "Ada is no longer an employee, but has Mon 4 Jan, Day"),
        ("job edit d --start 10:00", "job", "has moved from 09:00-17:00 to Mon 4 Jan 10:00-17:00"),
        ("job edit d --location Annex", "job", "is now at Annex"),
        ("job remove d", "job", "Mon 4 Jan, Day has been removed"),
        ("job edit d --people 2", "job", "now needs 2 people"),
        ("job edit d --skills nurse", "skill", "Ada has Mon 4 Jan, Day, but lacks the skill nurse"),
        ("employee edit Ada --budget 7.5", "budget", "Ada has an effort of 8 on a budget of 7.5"),
        ("pin add Bo d", "pin", "Bo is pinned to Mon 4 Jan, Day, but does not have it"),
    ],
)
def test_old_rosters_stay_as_they_were_and_check_names_what_broke(app, edit, rule, text):
    app.load(employees="Ada", jobs="id,name,start,end\nd,Day,2027-01-04 09:00,17:00")
    app.solve("--publish")
    app("employee add Bo --skills nurse")
    before = [app(command).out for command in ("roster show", "export")]
    assert app(f"check {EARLY} --json").json["valid"]
    app(edit)
    assert [app(command).out for command in ("roster show", "export")] == before
    (broken,) = app(f"check {EARLY} --json", code=3).json["broken"]
    assert broken["rule"] == rule and text in broken["reason"]
    assert text in words(app(f"check {EARLY}", code=3).out)
    app.solve("--publish")
    app(f"check {EARLY}")


def test_a_replan_of_other_days_than_were_published_shows_only_real_changes(app):
    app.as_in_the_paper()
    app.load(employees="Ada", jobs=daily_jobs(3))
    app.solve("--to 2027-01-05 --publish")
    app.solve("--publish")
    for days in ("--from 2027-01-04 --to 2027-01-04", "--from 2027-01-04 --to 2027-01-06"):
        assert "Changes from" not in app(f"solve {days} {EARLY}").out
    app("job add Extra '2027-01-04 18:00' 19:00")
    shown = app(f"solve --from 2027-01-04 --to 2027-01-06 {EARLY}").out
    assert shown.count("new, given to Ada") == 1 and "satisfaction 5 to 10" in shown


def test_a_replan_keeps_its_caveat_about_fairness(app):
    app.as_in_the_paper()
    app.load(employees="Ada", jobs=daily_jobs(2))
    app.solve("--publish")
    app("employee add Bo")
    assert app.solve()["value"] == 0
    assert "moves no shift for fairness alone" in words(app("roster show").out)
    app.solve("--fresh")
    assert "fairness alone" not in words(app("roster show").out)


def test_a_draft_of_part_of_a_published_period_names_the_period_to_publish(app):
    app.load(employees="Ada", jobs=daily_jobs(3))
    app.solve("--publish")
    advice = app(f"solve --from 2027-01-05 {EARLY}").err
    assert "solve --from 2027-01-04 --to 2027-01-06 --publish" in advice and "roster publish" not in advice


def six_days_for_ada(app, others):
    """Ada has Monday to Saturday. Only she and Di can take Sunday's desk, which Di has and cannot work."""
    days = "\n".join(f"Day,2027-01-{day:02},09:00,17:00," for day in range(4, 10))
    app.load(
        employees="name,skills\nAda,desk\nDi,desk\nBo,",
        jobs=f"name,date,start,end,skills\n{days}\nDesk,2027-01-10,09:00,17:00,desk",
        pins="employee,job\nAda,Day\nDi,Desk",
    )
    before = app.solve(f"{WEEK} --publish")
    app("pin remove Ada Day")
    app("leave add Di 2027-01-04 2027-01-10 --kind sick")
    app(f"leave add Bo 2027-01-04 {others}")
    return before, app.solve(WEEK)


def test_sick_cover_rings_a_second_person_rather_than_give_somebody_a_seventh_day(app):
    before, after = six_days_for_ada(app, others="2027-01-08")
    assert changed(before, after) == ["Day 9", "Desk 10"]
    assert (after["open"], after["unmet"], after["status"]) == ([], [], "optimal")
    # One change would do, so the proof must name the wish that comes before it.
    assert "no roster does better without giving up something that comes first" in words(
        app("roster show").out
    )
    assert "make as few changes, keep the rules and wishes equally well" in words(app("explain").out)


@pytest.mark.parametrize("interrupted", [False, True], ids=["out of time", "interrupted"])
def test_a_seventh_day_is_not_called_best_unless_a_replan_without_it_is_ruled_out(
    app, monkeypatch, interrupted
):
    _, spared = six_days_for_ada(app, others="2027-01-08")
    solve, runs = planner.solve_problem, []

    def second_cut_short(problem, solver, run):
        runs.append(run)
        found = solve(problem, solver, replace(run, time_limit=0) if runs[1:] else run)
        if interrupted:
            run.interrupt.set()
        return found

    monkeypatch.setattr(planner, "solve_problem", second_cut_short)
    app(f"solve {WEEK} {EARLY}")
    found = app("roster show --json").json
    assert found["open"] == []
    assert found["status"] == "feasible" or not found["unmet"]
    assert found["bound"] >= spared["value"]


def test_sick_cover_gives_a_seventh_day_rather_than_leave_a_place_open(app):
    before, after = six_days_for_ada(app, others="2027-01-10")
    assert changed(before, after) == ["Desk 10"]
    assert [one["id"] for one in after["unmet"]] == ["basic:days-in-a-row"]


def test_a_seventh_day_that_was_published_is_no_reason_to_move_anybody(app):
    app.load(employees="Ada Bo", jobs=daily_jobs(7), pins="employee,job\nAda,Day")
    before = app.solve(f"{WEEK} --publish")
    app("pin remove Ada Day")
    app("job add Extra '2027-01-05 09:00' 17:00")
    assert changed(before, app.solve(WEEK)) == ["Extra 5"]


def test_an_old_draft_is_planned_again_with_a_shift_of_somebody_who_came_and_went(app, week):
    app.solve(WEEK)
    app("employee add Gus")
    app("roster give Gus 2027-01-04 Day --as-of 2027-01-05")
    app("employee remove Gus")
    assert holders(app.solve("--keep 2 --as-of 2027-01-05"))["Day 4"] == ["Gus"]
