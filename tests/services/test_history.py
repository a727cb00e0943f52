"""`roster undo`, and `roster diff` for the latest change."""

from itertools import pairwise

import pytest

from tests.support.app import EARLY, WEEK, holders
from tests.support.grids import WEEK_GRID, differences, early_and_late, events, published, save_grid, states

UNDO = f"roster undo {EARLY}"


@pytest.fixture
def week(app):
    return early_and_late(app)


def test_two_undos_publish_the_first_roster_again_and_calendars_follow(app, week):
    seen = [events(app, "Di")]
    for line in ("give Di 2027-01-04 Late", "swap Ada 2027-01-07 Di", "undo", "undo"):
        app(f"roster {line} {EARLY}")
        seen.append(events(app, "Di"))
    assert states(app) == ["published", "superseded", "superseded"]
    assert app("roster show --json").json["roster"] == 1
    assert {start for _, start, cancelled in seen[-1].values() if not cancelled} == {
        start for _, start, _ in seen[0].values()
    }
    for old, new in pairwise(seen):
        for uid, (sequence, *shown) in old.items():
            assert new[uid][0] >= sequence + (list(new[uid][1:]) != shown)
    assert "nothing to undo" in app(UNDO, code=1).err


def test_undo_goes_back_through_the_changes_of_all_weeks_in_turn(app, week):
    save_grid(WEEK_GRID, "2027-01-11")
    for day in ("04", "11"):
        app(f"roster give Di 2027-01-{day} Late {EARLY}")
    assert app(f"{UNDO} --dry-run --json").json["undone"] == [4]
    assert [app(f"{UNDO} --json").json["roster"] for _ in range(2)] == [2, 1]


def test_undo_of_a_draft_makes_the_one_before_the_newest(app):
    week = early_and_late(app, publish=False)
    app(f"roster give Di 2027-01-04 Late {EARLY}")
    app(UNDO)
    assert differences(week, app(f"roster give Di 2027-01-05 Late --json {EARLY}").json) == {"Late 5": ["Di"]}


def test_undo_does_not_bring_back_a_fault_unless_forced(app, week):
    app("leave add Bo 2027-01-04")
    app.solve(WEEK)
    app(f"roster swap Ada 2027-01-07 Di --roster 2 {EARLY}")
    app(f"roster publish {EARLY}")
    assert "Bo has Mon 4 Jan, Late, but is on leave" in app(UNDO, code=1).err
    assert "Warning: Bo has" in app(f"{UNDO} --force").err
    assert published(app)["roster"] == 1


def test_undo_takes_back_what_was_worked_only_by_force(app, week):
    app("roster give Di 2027-01-04 Late --as-of 2027-01-06")
    assert "Mon 4 Jan, Late: Di" in app("roster undo", code=1).err
    app("roster undo --force")
    assert holders(published(app)) == week


def test_undo_takes_back_the_publishing_of_next_week_before_an_earlier_record(app, week):
    app("roster give Di 2027-01-04 Late --as-of 2027-01-06")
    save_grid(WEEK_GRID, "2027-01-11")
    assert "2027-01-11 to 2027-01-17 now has no roster" in app("roster undo --as-of 2027-01-06").out
    assert states(app) == ["superseded", "published", "superseded"]
    assert app("roster show --json").json["roster"] == 2
    assert "2027-01-11 to 2027-01-17 has been withdrawn" in app("roster diff").out
    assert len(app("roster diff --json").json["unpublished"]) == 7


def test_undo_and_diff_name_the_days_that_lose_their_roster(app, week):
    app.solve("--from 2027-01-04 --to 2027-01-13 --publish")
    assert "2027-01-11 to 2027-01-13 would have no roster" in app(f"{UNDO} --dry-run").out
    assert app(f"{UNDO} --json").json["unpublished"] == ["2027-01-11", "2027-01-12", "2027-01-13"]
    message = app("roster diff").out
    assert "2027-01-11 to 2027-01-13 has been withdrawn" in message
    assert "Nothing has changed" not in message


def test_undo_goes_by_when_a_change_was_published_and_not_by_its_number(app, week):
    save_grid(WEEK_GRID, "2027-01-11")
    app.solve(f"{WEEK} --fresh")
    app(f"roster give Di 2027-01-11 Late {EARLY}")
    app(f"roster publish 3 {EARLY}")
    assert app(f"{UNDO} --json").json["undone"] == [3]


def test_undo_puts_back_all_the_weeks_that_one_roster_joined(app, week):
    save_grid(WEEK_GRID, "2027-01-11")
    app.solve("--from 2027-01-04 --to 2027-01-17 --publish")
    app(UNDO)
    assert states(app) == ["published", "published", "superseded"]


def test_undo_needs_the_roster_that_was_replaced(app, week):
    app(f"roster give Di 2027-01-04 Late {EARLY}")
    app("roster remove 1")
    assert "roster 1, which it replaced, is gone" in app(UNDO, code=1).err


def test_the_latest_change_is_a_message_with_nothing_private(app, week):
    assert "No roster has replaced another" in app("roster diff", code=1).err
    app(f"roster drop Cy 2027-01-10 {EARLY}", code=3)
    app(f"roster give Di 2027-01-04 Late {EARLY}", code=3)
    assert app("roster diff").out.splitlines() == [
        "The roster for 2027-01-04 to 2027-01-10 has changed.",
        "",
        "Bo",
        "  No longer: Mon 4 Jan, Late 14:00-22:00, now Di",
        "",
        "Di",
        "  New: Mon 4 Jan, Late 14:00-22:00, instead of Bo",
    ]
    assert "Still needed\n  Sun 10 Jan, Late 14:00-22:00: 1 person" in app("roster diff 2").out
    app(UNDO, code=3)
    undone = app("roster diff --json").json
    assert (undone["a"]["roster"], undone["b"]["roster"], undone["changes"][0]["gained"]) == (3, 2, ["Bo"])
