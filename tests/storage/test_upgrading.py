"""Databases that releases 1 and 2 have lived in: three weeks of a made-up office from 2 November 2026.

In each, Cy was renamed Cyd and then removed, Di joined, and the last week, which `run` published, has a place
that nobody can take and rests that the default pack forbids. In release 2, Ada and Bo have contracts of 40,
the first roster has only five days, and Bo's contract became 20 without --from before the last week.
"""

import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from scheduler.domain.settings import Settings
from scheduler.storage.database import open_database
from tests.support.app import column
from tests.support.processes import sql

NOW = "--as-of 2026-11-16"
DATABASE = Path("fairshift.db")


def lived_in(release):
    with closing(sqlite3.connect(DATABASE)) as connection:
        connection.executescript((Path(__file__).parent / "lived_in" / f"{release}.sql").read_text())


def settings():
    with open_database(DATABASE) as db, db.read() as store:
        return store.settings(), {one.settings.fairness for one in store.headings()}


@pytest.mark.parametrize("release", [1, 2])
def test_only_settings_that_were_never_set_get_the_new_defaults(cli, release):
    lived_in(release)
    assert "To go back: fairshift config carry_over 0" in cli("config").err
    assert settings() == (Settings(timezone="Europe/Berlin", max_changes=2), {"points"})
    assert cli("config").err == ""


def test_an_old_default_that_was_chosen_again_stays(cli):
    lived_in(2)
    sql(DATABASE, "UPDATE rosters SET settings = json_set(settings, '$.carry_over', 2) WHERE number = 1")
    assert "carry_over" not in cli("config").err
    assert settings()[0].carry_over == 0


@pytest.mark.parametrize(("release", "hours"), [(1, 60), (2, 76)])
def test_somebody_who_was_renamed_and_removed_becomes_one_person(cli, release, hours):
    lived_in(release)
    cli("employee add Cy")
    worked = column(cli("report --json").json, "hours")
    assert (sorted(worked), worked["Cyd"]) == (["Ada", "Bo", "Cyd", "Di"], hours)


@pytest.mark.parametrize("release", [1, 2])
def test_the_upgrade_gives_a_run_nothing_to_do(cli, release):
    lived_in(release)
    before = cli("roster list --json").json
    cli(f"check {NOW}")
    assert cli(f"run --every week --ahead 0 {NOW}").out == ""
    assert cli("roster list --json").json == before


def test_due_hours_are_worked_out_again_with_the_contracts_of_their_time(cli):
    lived_in(2)
    assert "Ada: from -2.57 to -14" in cli("config").err
    due = [column(cli(f"roster show {number} --json").json, "due_hours") for number in (1, 3, 4)]
    assert [(one["Ada"], one["Bo"]) for one in due] == [(40, 40), (40, 40), (40, 20)]
    assert column(cli("report --json").json, "due_hours")["Bo"] == 100


def test_a_change_by_hand_of_the_old_release_can_be_undone(cli):
    lived_in(2)
    assert cli(f"roster undo --roster 3 --force --json {NOW}").json["roster"] == 2
