"""The copies that are kept by themselves, `restore`, and rosters that are stored as patches."""

import shutil
from dataclasses import replace
from pathlib import Path

import pytest

from scheduler.storage.database import open_database
from tests.support.app import EARLY, holders
from tests.support.grids import early_and_late, events, published
from tests.support.processes import sql
from tests.support.rosters import ward

COPIES = Path("fairshift.db.copies")


def names(app):
    return [row["name"] for row in app("employee list --json").json]


def commands(app):
    return [copy["command"] for copy in app("restore --json").json]


def test_restore_undoes_an_import_and_is_undone_by_another(app):
    app.load(employees="Ada Bo")
    app("leave add Bo 2027-01-05")
    Path("staff.csv").write_text("name\nCy\n")
    app("import staff.csv --replace")
    assert commands(app)[:2] == ["fairshift import staff.csv --replace", "fairshift import employees.csv"]
    app("restore 1")
    assert (names(app), len(app("leave list --json").json)) == (["Ada", "Bo"], 1)
    app("restore 1")
    assert names(app) == ["Cy"]
    assert "no copy 99" in app("restore 99", code=1).err


def test_only_a_command_that_loses_something_keeps_a_copy(app):
    early_and_late(app)
    before = commands(app)
    for line in (
        "employee add Ed",
        "employee remove Ed --dry-run",
        f"roster give Di 2027-01-04 Late {EARLY}",
    ):
        app(line)
    app("employee remove Nobody", code=1)
    assert commands(app) == before
    losing = ["employee edit Ed --budget 3", "config max_changes 1", "roster remove 1", "employee remove Ed"]
    for line in losing:
        app(line)
    assert commands(app) == [f"fairshift {line}" for line in reversed(losing)] + before


def test_the_last_ten_are_kept_for_the_owner_alone_and_fewer_on_a_full_disk(app, monkeypatch):
    for number in range(12):
        app(f"config max_changes {number}")
    assert commands(app) == [f"fairshift config max_changes {number}" for number in range(11, 1, -1)]
    assert {path.stat().st_mode & 0o077 for path in (COPIES, *COPIES.iterdir())} == {0}
    usage = shutil.disk_usage(".")
    monkeypatch.setattr(shutil, "disk_usage", lambda path: usage._replace(free=0))
    app("config max_changes 20")
    assert len(commands(app)) == len(list(COPIES.iterdir())) == 2


def test_after_a_restore_numbers_are_not_used_again_and_calendars_move_on(app):
    week = early_and_late(app)
    app("config max_changes 1")
    app(f"roster swap Ada 2027-01-07 Di {EARLY}")
    app("restore 1")
    assert holders(published(app)) == week
    assert sql("fairshift.db", "SELECT published_at > issued_at FROM rosters") == [(1,)]
    assert events(app, "Di")
    assert app(f"roster swap Ada 2027-01-07 Di --json {EARLY}").json["roster"] == 3


def test_a_copy_replaces_a_database_that_is_damaged(app):
    app.load(employees="Ada Bo")
    app("employee remove Bo")
    Path("fairshift.db").write_text("nonsense")
    assert "move it aside" in app("restore 1", code=1).err
    Path("fairshift.db").rename("damaged.db")
    app("restore 1")
    assert names(app) == ["Ada", "Bo"]


@pytest.mark.parametrize("removed", [None, 1, 2])
def test_a_changed_roster_stores_the_change_and_outlives_the_one_that_it_changes(app, removed):
    rosters = [ward(30, days=14)]
    for number in (2, 3, 4):
        last = rosters[-1]
        first, *others = last.places
        places = (*others[:50], replace(first, by_hand=True, slot=90 + number), *others[51:])
        people = (replace(last.people[0], hours=last.people[0].hours + 1), *last.people[1:])
        rosters.append(replace(last, number=number, replaces=number - 1, places=places, people=people))
    with open_database(Path("fairshift.db")) as db, db.write() as store:
        for roster in rosters:
            store.add_roster(roster)
        if removed:
            store.remove_roster(rosters.pop(removed - 1).number)
        assert [store.roster(one.number) for one in rosters] == rosters
    assert sql("fairshift.db", "SELECT count(DISTINCT roster) FROM roster_places") == [(1,)]
    assert sql("fairshift.db", "SELECT max(length(patch)) FROM rosters")[0][0] < 1000
