import sqlite3
from contextlib import closing
from dataclasses import fields

import pytest

from scheduler.cells.settings import DESCRIPTIONS
from scheduler.domain.settings import Settings
from scheduler.storage.database import open_database
from tests.storage.samples import assert_populated

DEFAULTS = {
    "timezone": "Europe/Berlin", "week_start": "monday", "rest_hours": 0, "budget_per": "roster",
    "max_changes": 5, "default_satisfaction": 5, "fairness": "auto", "carry_over": 4, "time_limit": 10,
    "notice_hours": 12, "country": "", "law": "basic", "night": "23:00-06:00", "step": 60,
    "leave_year": "01-01", "name": "",
}  # fmt: skip


def test_init_gives_the_defaults_and_the_machines_zone(cli, tmp_path):
    assert "Created fairshift.db" in cli("init").err
    assert cli("config --json").json == DEFAULTS
    assert set(DESCRIPTIONS) == {field.name for field in fields(Settings)}
    assert max(map(len, cli("config").out.splitlines())) <= 80
    assert [path.name for path in tmp_path.iterdir()] == ["fairshift.db"]


def test_only_what_was_set_is_stored_even_if_it_is_the_default(cli, tmp_path):
    for line in ("init", "config max_changes 5", "config rest_hours 11", "config remove rest_hours"):
        cli(line)
    with open_database(tmp_path / "fairshift.db") as db, db.read() as store:
        assert store.chosen_settings() == {"timezone": "Europe/Berlin", "max_changes": 5}


@pytest.mark.parametrize("variable", [":Asia/Tokyo", "", ":/etc/localtime", "CET-1CEST", "<+03>-3"])
def test_any_tz_variable_gives_a_usable_zone(cli, monkeypatch, variable):
    monkeypatch.setenv("TZ", variable)
    cli("init")
    zone = Settings(timezone=cli("config timezone").out.strip()).zone
    assert zone.key == "Asia/Tokyo" or "Tokyo" not in variable


def test_a_misspelt_tz_variable_is_refused(cli, monkeypatch, tmp_path):
    monkeypatch.setenv("TZ", "Europe/Berln")
    assert "did you mean Europe/Berlin?" in cli("init", 1).err
    assert not list(tmp_path.iterdir())
    cli("init --timezone UTC")


def test_init_leaves_a_database_as_it_is(cli, db):
    before = db.path.read_bytes()
    assert "exists already" in cli("init").err
    assert "config timezone Asia/Tokyo" in cli("init --timezone Asia/Tokyo", 1).err
    assert db.path.read_bytes() == before


def test_init_with_a_wrong_zone_creates_nothing(cli, tmp_path):
    assert "did you mean America/New_York?" in cli("init --timezone 'new york'", 1).err
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("typed", "key", "kept"),
    [
        ("timezone asia/tokyo", "timezone", "Asia/Tokyo"),
        ("Week-Start Sun", "week_start", "sunday"),
        ("rest_hours 10:30", "rest_hours", 10.5),
        ("budget_per WEEK", "budget_per", "week"),
        ("max_changes 0", "max_changes", 0),
        ("default_satisfaction 7,25", "default_satisfaction", 7.25),
        ("fairness share", "fairness", "share"),
        ("carry_over 4", "carry_over", 4),
        ("time_limit 100", "time_limit", 100),
    ],
)
def test_config_changes_one_setting(cli, typed, key, kept):
    cli("init")
    cli(f"config {typed}")
    assert cli("config --json").json == DEFAULTS | {key: kept}
    assert cli(f"config {key} --json").json == {key: kept}
    assert cli(f"config {key}").out == f"{kept}\n"


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ("rest_hour 1", "did you mean rest_hours?"),
        ("zzz", "`fairshift config` lists them"),
        ("timezone Europe/Berln", "did you mean Europe/Berlin?"),
        ("timezone ../../etc/passwd", "not a time zone"),
        ("week_start 8", "monday, tuesday"),
        ("fairness shares", "did you mean share?"),
        ("rest_hours -1", "negative"),
        ("rest_hours nan", "not a number"),
        ("time_limit 1e400", "too large"),
        ("time_limit 0", "more than 0"),
        ("carry_over 1.5", "whole number"),
    ],
)
def test_config_refuses_with_the_fix(cli, typed, message):
    cli("init")
    error = cli(f"config {typed}", 1).err
    assert message in error
    assert "?." not in error
    assert cli("config --json").json == DEFAULTS


def test_config_knows_a_mistyped_option_from_a_value(cli):
    assert "No such option: --jsno" in cli("config --jsno", 2).err


def test_a_backup_holds_what_is_committed_while_others_write(cli, db, tmp_path):
    with closing(sqlite3.connect(db.path, isolation_level=None)) as writer:
        writer.execute("UPDATE fairshift SET revision = 99")  # still in the log only
        writer.execute("BEGIN IMMEDIATE")
        writer.execute("DELETE FROM ratings")
        cli("backup copy.db")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["copy.db", "fairshift.db"]
    with open_database(tmp_path / "copy.db") as copy, copy.read() as store:
        assert_populated(store)
        assert store.revision() == 99


def test_a_backup_replaces_an_earlier_one_but_never_a_later_one(cli, db):
    cli("backup copy.db")
    cli("config carry_over 7")
    assert "not an earlier backup" in cli("--db copy.db backup fairshift.db", 1).err
    cli("backup copy.db")
    assert cli("--db copy.db config carry_over").out == "7\n"


@pytest.mark.parametrize(
    "target", ["fairshift.db", "link.db", "fairshift.db-wal", "notes.txt", "other.db", "no/folder.db"]
)
def test_a_backup_destroys_nothing(cli, db, tmp_path, target):
    cli("--db other.db init")
    (tmp_path / "notes.txt").write_text("mine")
    (tmp_path / "link.db").symlink_to(db.path)
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    assert target in cli(f"backup {target}", 1).err
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_a_backup_into_a_folder_is_dated(cli, db, tmp_path):
    (tmp_path / "copies").mkdir()
    cli("backup copies")
    (copy,) = (tmp_path / "copies").glob("fairshift-????????-??????.db")
    assert cli(["--db", copy, "config", "fairness"]).out == "share\n"
