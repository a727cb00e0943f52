"""`roster give`, `drop` and `swap`, and what re-plans and runs then leave alone."""

import pytest

from tests.support.app import EARLY, WEEK, column, holders, words
from tests.support.grids import WEEK_GRID, differences, early_and_late, events, published, save_grid, states
from tests.support.processes import finish, start

RUN = "run --every week --ahead 0 --as-of 2027-01-04"
SHORT_REST = f"roster give Ada 2027-01-06 Early {EARLY}"  # after her Tuesday late


@pytest.fixture
def week(app):
    return early_and_late(app)


def test_a_swap_publishes_a_roster_in_which_exactly_those_places_differ(app, week):
    before = {name: events(app, name) for name in ("Ada", "Di")}
    roster = app(f"roster swap Ada 2027-01-07 Di --json {EARLY}").json
    assert differences(week, roster) == {"Early 7": ["Ada"], "Late 7": ["Di"]}
    assert (roster["roster"], roster["published"], roster["solver"]) == (2, True, "hand")
    assert roster["status"] == "feasible" and roster["bound"] >= roster["value"]
    assert [(row["state"], row["origin"]) for row in app("roster list --json").json] == [
        ("superseded", "import"),
        ("published", "hand"),
    ]
    for name, old in before.items():
        updated = [
            (uid in old, event[2]) for uid, event in events(app, name).items() if event != old.get(uid)
        ]
        assert sorted(updated) == [(False, False), (True, True)]  # one is new, and one is cancelled


def test_one_side_of_a_swap_may_have_no_job_and_hours_and_scores_are_shown(app):
    app.set(fairness="points")
    week = early_and_late(app)
    shown = words(app(f"roster swap Bo 2027-01-04 Di {EARLY}").out)
    assert differences(week, published(app)) == {"Late 4": ["Di"]}
    assert "Bo 32 to 24 20 to 15" in shown and "Di 16 to 24 10 to 15" in shown


def test_a_swap_between_two_weeks_changes_both_and_is_undone_as_one(app, week):
    save_grid(WEEK_GRID, "2027-01-11")
    following = holders(published(app, "2027-01-11"))
    app(f"roster swap Bo 2027-01-04 Di 2027-01-16 {EARLY}")
    assert differences(week, published(app)) == {"Late 4": ["Di"]}
    assert differences(following, published(app, "2027-01-11")) == {"Early 16": ["Bo"]}
    assert "Mon 4 Jan" in app("roster diff").out and "Sat 16 Jan" in app("roster diff").out
    app(f"roster undo {EARLY}")
    assert states(app) == ["published", "published", "superseded", "superseded"]


def test_a_dry_run_shows_the_change_and_saves_nothing(app, week):
    answer = app(f"roster give Di 2027-01-04 late --dry-run --json {EARLY}").json
    assert (answer["roster"], differences(week, answer)) == (None, {"Late 4": ["Di"]})
    assert {one["name"]: one["hours_after"] for one in answer["effects"]} == {"Bo": 24, "Di": 24}
    assert "from Bo to Di" in app(f"roster give Di 2027-01-04 late --dry-run {EARLY}").out
    assert states(app) == ["published"]


def test_a_broken_rule_is_refused_and_once_forced_is_left_alone(app, week):
    refusal = words(app(SHORT_REST, code=1).err)
    assert "8 hours of rest (needs 11) between Late (Tue 5 Jan" in refusal and "Early (Wed 6 Jan" in refusal
    assert states(app) == ["published"]
    (breach,) = app(f"{SHORT_REST} --force --json").json["broken"]
    assert (breach["rule"], breach["employee"], breach["accepted"]) == ("rest", "Ada", True)
    assert app(RUN).out == ""
    checked = app(f"check {EARLY} --json").json
    assert checked["valid"] and [one["accepted"] for one in checked["broken"]] == [True]

    app("leave add Cy 2027-01-10")
    app("employee edit Ada --name Zoe")
    app(RUN)
    after = published(app)
    assert set(differences(week, after)) - {f"Late {day}" for day in (5, 7, 9)} == {
        "Early 4",
        "Early 6",
        "Late 10",
    }
    assert holders(after)["Early 6"] == holders(after)["Late 5"] == ["Zoe"]
    assert [(one["employee"], one["accepted"]) for one in after["broken"]] == [("Zoe", True)]


def test_an_accepted_breach_does_not_cover_later_leave(app, week):
    app(f"{SHORT_REST} --force")
    app("leave add Ada 2027-01-06")
    faults = [one["rule"] for one in app(f"check {EARLY} --json", code=3).json["broken"] if one["fault"]]
    assert faults == ["leave"]
    again = app.solve(f"{WEEK} --publish")
    assert holders(again)["Early 6"] != ["Ada"] and again["broken"] == []


def test_an_accepted_breach_does_not_cover_a_job_that_moves_closer(app, week):
    app(f"{SHORT_REST} --force")
    app("job edit Early --start 05:00")
    assert not any(one["accepted"] for one in app(f"check {EARLY} --json", code=3).json["broken"])


@pytest.mark.parametrize("limit", ["--max-hours-per-week 32", "--max-days-in-a-row 1", "--budget 32"])
def test_a_limit_that_was_passed_by_force_cannot_be_passed_further_unasked(app, week, limit):
    app(f"employee edit Bo {limit}")
    app(f"roster give Bo 2027-01-07 Early {EARLY} --force")
    assert app(RUN).out == ""
    app(f"roster give Bo 2027-01-09 Early {EARLY}", code=1)
    app("leave add Di 2027-01-09")
    assert holders(app.solve(WEEK, code=None))["Early 7"] == ["Bo"]


def test_a_breach_that_is_accepted_across_an_edge_holds_for_both_weeks(app, week):
    save_grid(WEEK_GRID, "2027-01-11")
    app(f"roster give Cy 2027-01-11 Early {EARLY} --force")  # after Sunday's late
    assert app(f"check {EARLY} --json").json["others"][0]["broken"][0]["accepted"]
    assert app("run --every week --as-of 2027-01-04").out == ""
    app("leave add Bo 2027-01-04")
    app("run --every week --as-of 2027-01-04")
    assert holders(published(app))["Late 10"] == holders(published(app, "2027-01-11"))["Early 11"] == ["Cy"]


def test_an_accepted_minimum_is_not_mended_by_a_replan(app):
    app.load(employees="Ada Bo Cy", jobs="name,start,end,repeat\nDay,2027-01-04 09:00,17:00,daily")
    app("rule add block --days weekends")
    save_grid("Ada . . . . . D D\nCy D D D D D . .")
    assert "Ada" in app(f"roster give Bo 2027-01-10 Day {EARLY}", code=1).err
    before = holders(app(f"roster give Bo 2027-01-10 Day {EARLY} --force --json").json)
    app("leave add Cy 2027-01-05")
    again = app.solve(WEEK)
    assert list(differences(before, again)) == ["Day 5"]
    assert [one["accepted"] for one in again["broken"]] == [True, True]


def test_a_change_by_hand_overrides_a_pin_and_stays(app, week):
    app("pin add Bo Late --day 2027-01-04")
    app(f"roster give Di 2027-01-04 Late {EARLY}")
    app("leave add Cy 2027-01-10")
    app(RUN)
    assert set(differences(week, published(app))) == {"Late 4", "Late 10"}


@pytest.mark.parametrize("options", [f"{EARLY} --force", "--as-of 2027-01-06"])
def test_two_jobs_at_once_are_never_accepted(app, options):
    app.load(
        employees="Ada Bo", jobs="name,start,end\nDesk,2027-01-04 09:00,17:00\nLab,2027-01-04 12:00,18:00"
    )
    save_grid("Ada D\nBo L")
    assert "at once" in app(f"roster give Ada 2027-01-04 Lab {options}", code=1).err
    assert states(app) == ["published"]


def test_a_late_cover_records_what_happened_and_warns_of_the_rest_it_takes(app, week):
    app("rating add Cy Late --satisfaction 9")
    app.set(carry_over=2, fairness="points")
    answer = app("roster give Cy 2027-01-04 Late --as-of '2027-01-05 05:00'")
    assert "Warning: Cy has 8 hours of rest" in answer.err
    assert differences(week, published(app)) == {"Late 4": ["Cy"]}
    report = app("report --json").json
    assert column(report, "hours") == {"Ada": 32, "Bo": 24, "Cy": 40, "Di": 16}
    following = app.solve("--from 2027-01-11 --to 2027-01-11")
    carried = {one["name"]: one["score"] - one["satisfaction"] for one in following["employees"]}
    assert carried == column(report, "satisfaction") and carried["Cy"] == 4 * 9 + 5
    assert "8 hours of rest" in app("check 2 --as-of '2027-01-05 05:00'", code=3).out


def test_a_late_cover_makes_no_run_move_others_to_complete_a_block(app):
    app.load(employees="Ada Bo", jobs="name,start,end,repeat\nDay,2027-01-04 09:00,17:00,daily")
    app("rule add block")
    save_grid("Ada D D D D D D D")
    app("roster give Bo 2027-01-04 Day --as-of 2027-01-05")
    assert app("run --every week --ahead 0 --as-of 2027-01-05").out == ""


def test_a_place_that_was_open_when_it_started_can_be_recorded_as_worked(app, week):
    app("roster drop Bo 2027-01-04 --as-of 2027-01-08", code=3)
    app("employee add Eli")
    roster = app("roster give Eli 2027-01-04 Late --json").json
    assert (differences(week, roster), roster["open"]) == ({"Late 4": ["Eli"]}, [])


def test_a_dropped_place_is_not_given_back(app, week):
    app(f"roster drop Bo 2027-01-08 {EARLY}", code=3)
    app(RUN)
    assert differences(week, published(app)) == {"Early 8": ["Di"]}
    app("leave add Di 2027-01-08")
    app.set(max_changes=0)
    app(RUN, code=3)
    assert differences(week, published(app)) == {"Early 8": []}
    assert holders(app.solve(f"{WEEK} --fresh")).get("Early 8") != ["Bo"]
    app(f"roster give Bo 2027-01-08 Early {EARLY}")
    assert (differences(week, published(app)), app(RUN).out) == ({}, "")


def test_keep_plans_again_from_a_draft_around_its_hand_made_places(app):
    week = early_and_late(app, publish=False)
    app(f"roster give Di 2027-01-04 Late {EARLY}")
    app(f"roster give Di 2027-01-05 Late {EARLY}")
    assert states(app) == ["draft"] * 3
    app("leave add Cy 2027-01-10")
    assert "--keep 3" in app(f"roster publish {EARLY}", code=1).err
    changed = differences(week, app.solve("--keep 3"))
    assert changed.pop("Late 10") != ["Cy"] and changed == {"Late 4": ["Di"], "Late 5": ["Di"]}
    fresh = holders(app.solve("--keep 4 --fresh"))
    assert fresh["Late 4"] == fresh["Late 5"] == ["Di"]
    app("leave add Di 2027-01-04")
    assert holders(app.solve("--keep 4"))["Late 4"] != ["Di"]
    assert "same days" in app("solve --keep 4 --from 2027-01-05", code=1).err


def test_a_change_need_not_mend_what_was_wrong_before(app, week):
    app("leave add Bo 2027-01-04 --end 2027-01-06")
    assert "Bo has Wed 6 Jan, Early, but is on leave" in app(f"roster give Di 2027-01-04 Late {EARLY}").err
    app(f"check {EARLY}", code=3)


def test_the_place_of_somebody_who_was_removed_can_be_given_away(app, week):
    app("employee remove Di")
    roster = app(f"roster give Bo 2027-01-07 Early --instead-of Di --json {EARLY}", code=3).json
    assert differences(week, roster) == {"Early 7": ["Bo"], "Early 9": []}


@pytest.fixture
def desks(app):
    app.load(
        employees="name\nAda Byron\nAdam Smith\nBo\n[red]Cy",
        jobs="""
            name,start,end,people,location
            Desk,2027-01-04 09:00,12:00,2,North
            Desk,2027-01-04 13:00,17:00,1,South
        """,
        leave="employee,start\n[red]Cy,2027-01-04\nAdam Smith,2027-01-04",
    )
    app.solve("--publish")
    app("leave remove '[red]Cy' 2027-01-04")


REFUSED = [
    ("give Ad 2027-01-04 Desk", "'Ad' could be Ada Byron and Adam Smith"),
    ("give Zed 2027-01-04 Desk", "the team is Ada Byron, Adam Smith, Bo and [red]Cy"),
    ("give Cy 2027-01-04 Lab", "Desk (North): 09:00-12:00, Ada Byron and Bo"),
    ("give Cy 2027-01-04 Desk", "Desk (South): 13:00-17:00"),
    ("give Cy 2027-01-04 north", "--instead-of: Ada Byron and Bo have it"),
    ("give Cy 2027-01-04 north --instead-of Adam", "Adam Smith does not have"),
    ("give Bo 2027-01-04 north", "Bo has Mon 4 Jan, Desk (North) already"),
    ("give Cy 2027-01-09 Desk", "There are rosters for 2027-01-04 to 2027-01-04"),
    ("give Cy 2027-01-09 Desk --roster 1", "Roster 1 covers"),
    ("give Cy 4/1/2027 Desk", "could be"),
    ("drop Cy 2027-01-04", "[red]Cy has no shift"),
    ("swap Cy 2027-01-04 Adam", "nothing to swap"),
    ("swap Bo 2027-01-04 bo", "named twice"),
]


def test_what_is_unknown_or_ambiguous_is_refused_with_the_candidates(app, desks):
    for line, told in REFUSED:
        assert told in words(app(f"roster {line} {EARLY}", code=1).err), line
    assert states(app) == ["published"]


def test_a_part_of_a_name_will_do_and_an_open_place_goes_first(app, desks):
    app(f"roster drop byron 2027-01-04 'Desk 09:00' {EARLY}", code=3)
    assert "[red]Cy" in app(f"roster give cy 2027-01-04 'desk north' {EARLY}").out
    assert [one["employee"] for one in published(app)["assignments"][:2]] in (
        ["Bo", "[red]Cy"],
        ["[red]Cy", "Bo"],
    )


def test_two_managers_at_once_both_get_their_change(app, week):
    lines = ("give Di 2027-01-04 Late", "swap Ada 2027-01-07 Di")
    for process in [start("roster", *line.split(), *EARLY.split()) for line in lines]:
        finish(process)
    assert set(differences(week, published(app))) == {"Late 4", "Early 7", "Late 7"}
    assert "try again" in app(f"roster drop Ada 2027-01-04 --roster 1 {EARLY}", code=1).err


@pytest.mark.parametrize("replanned", [False, True])
def test_an_older_draft_does_not_take_back_a_change_by_hand(app, week, replanned):
    app.solve(WEEK)
    app(f"roster give Di 2027-01-10 Late {EARLY}")
    if replanned:
        app.solve(f"{WEEK} --publish")
    assert "Di was given Sun 10 Jan, Late" in app(f"roster publish 2 {EARLY}", code=1).err
    assert differences(week, app.solve("--keep 2 --publish")) == {"Late 10": ["Di"]}
    app(f"roster publish 2 {EARLY} --force")
    assert holders(published(app)) == week


def test_an_older_draft_does_not_give_back_a_place_that_was_dropped(app, week):
    app.solve(WEEK)
    app(f"roster drop Cy 2027-01-10 {EARLY}", code=3)
    assert "Cy was let off Sun 10 Jan, Late" in app(f"roster publish 2 {EARLY}", code=1).err
    assert holders(app.solve("--keep 2 --publish"))["Late 10"] != ["Cy"]


def test_only_what_a_change_itself_breaks_can_refuse_it(app):
    app.load(employees="Ada Bo Cy", jobs="name,start,end,repeat,people\nEarly,2027-01-04 06:00,14:00,daily,2")
    save_grid("Ada E E E E E\nBo E E E E E")
    app("job edit Early --people 1 --from 2027-01-08")
    answer = app(f"roster drop Ada 2027-01-05 {EARLY}", code=3)
    assert "Warning: Fri 8 Jan, Early takes at most 1 person" in answer.err


def test_a_change_to_an_older_draft_keeps_what_was_recorded_since(app, week):
    app.solve(WEEK)
    app("roster give Di 2027-01-04 Late --as-of 2027-01-05")
    app("roster swap Ada 2027-01-07 Di --roster 2 --as-of 2027-01-05")
    app("roster publish --as-of 2027-01-05")
    assert set(differences(week, published(app))) == {"Late 4", "Early 7", "Late 7"}


@pytest.mark.parametrize(
    ("during", "said", "rosters"),
    [
        ("cli.by_hand.show_changed", "is saved", 2),
        ("services.changing.compare", "Nothing was saved", 1),
    ],
)
def test_ctrl_c_says_whether_a_swap_was_saved(app, week, monkeypatch, during, said, rosters):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(f"scheduler.{during}", interrupt)
    assert said in app(f"roster swap Ada 2027-01-07 Di {EARLY}", code=130).err
    assert len(app("roster list --json").json) == rosters
