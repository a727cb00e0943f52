"""--db names something that is not a sound database of ours."""

import os
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from tests.support.processes import contents, files_in, sql

PATH = Path("fairshift.db")
COMMANDS = ("init", "config", "employee add Ada", "employee list", "backup copy.db")


def foreign():
    sql(PATH, "CREATE TABLE employees (name)")


def foreign_with_alembic():
    sql(PATH, "CREATE TABLE alembic_version AS SELECT '0001' AS version_num")


def foreign_after_a_crash():
    with closing(sqlite3.connect("live.db", isolation_level=None)) as connection:
        connection.executescript("PRAGMA journal_mode = WAL; CREATE TABLE songs (title)")
        shutil.copy("live.db", PATH)
        shutil.copy("live.db-wal", f"{PATH}-wal")


def text_file():
    PATH.write_text("name,budget\nAda,40\n")


@pytest.mark.parametrize("make", [foreign, foreign_with_alembic, foreign_after_a_crash, text_file])
def test_another_programs_file_stays_byte_for_byte(cli, tmp_path, make):
    make()
    before = files_in(tmp_path)
    for line in COMMANDS:
        assert "fairshift.db is not a Fairshift database" in cli(line, 1).err
    assert files_in(tmp_path) == before


@pytest.mark.parametrize(
    "damage",
    [
        lambda data: data[: len(data) // 2],
        lambda data: data[:100],
        lambda data: data[:4096] + b"\xa5" * (len(data) - 4096),
        lambda data: data[:100] + bytes(len(data) - 100),
        lambda data: bytes(16) + data[16:],
    ],
    ids=["halved", "header only", "pages", "schema", "header"],
)
def test_a_damaged_database_says_so_and_is_left_alone(cli, ward, damage):
    PATH.write_bytes(damage(PATH.read_bytes()))
    before = files_in(ward)
    for line in COMMANDS:
        assert "damaged" in cli(line, 1).err
    assert files_in(ward) == before


@pytest.mark.parametrize(
    "edit",
    [
        "DROP TABLE employees",
        "UPDATE employees SET budget = 'lots'",
        "UPDATE employees SET email = CAST(x'ff' AS TEXT)",
        "UPDATE fairshift SET settings = '[]'",
        'UPDATE fairshift SET settings = \'{"timezone": "Mars/Olympus"}\'',
        "DELETE FROM fairshift",
        "DELETE FROM alembic_version",
    ],
)
def test_a_database_broken_by_another_tool_says_so(cli, ward, edit):
    sql(PATH, edit)
    assert "damaged" in cli("solve", 1).err


def test_damage_that_no_command_has_met_does_not_replace_a_good_backup(cli, ward):
    cli("backup copy.db")
    good = Path("copy.db").read_bytes()
    [(page,)] = sql(PATH, "SELECT rootpage FROM sqlite_master WHERE name = 'runs'")
    with PATH.open("r+b") as file:
        file.seek((page - 1) * 4096)
        file.write(b"\xa5" * 4096)
    assert "fairshift.db is damaged" in cli("backup copy.db", 1).err
    assert Path("copy.db").read_bytes() == good


@pytest.mark.parametrize(
    "line",
    ["config", "employee list", "employee remove Ada", "solve", "roster list", "export", "backup b.db"],
)
def test_only_commands_that_add_create_a_database(cli, tmp_path, line):
    assert "no database at fairshift.db" in cli(line, 1).err
    assert not files_in(tmp_path)


def test_a_first_command_that_fails_leaves_no_database(cli, tmp_path):
    cli("leave add Nobody 2100-01-05", 1)
    assert not files_in(tmp_path)


@pytest.mark.parametrize("place", [".", "", "no/folder.db", "pipe", "pipe/x.db", "loop", "x" * 300])
def test_a_place_that_cannot_hold_a_database(cli, tmp_path, place):
    os.mkfifo("pipe")
    Path("loop").symlink_to("loop")
    assert place in cli(["--db", place, "init"], 1).err
    assert not files_in(tmp_path)


@pytest.mark.parametrize("name", ["a b?mode=ro#c%20.db", ":memory:", "file:ward", "Zoë's.db"])
def test_any_file_name_is_only_a_name(cli, tmp_path, name):
    cli(["--db", name, "employee", "add", "Ada"])
    assert list(files_in(tmp_path)) == [Path(name)]
    assert contents(tmp_path / name)["employees"] == 1


def test_an_empty_file_or_a_link_can_become_the_database(cli):
    Path("real.db").touch()
    PATH.symlink_to("real.db")
    cli("employee add Ada")
    assert PATH.is_symlink()
    assert contents(Path("real.db"))["employees"] == 1


def test_the_log_of_a_deleted_database_does_not_reach_a_new_one(cli):
    foreign_after_a_crash()
    PATH.unlink()
    cli("employee add Ada")
    assert contents(PATH)["employees"] == 1


def test_the_database_and_its_copies_are_for_their_owner_only(cli, tmp_path):
    earlier = os.umask(0)
    try:
        cli("init")
        cli("backup copy.db")
        with closing(sqlite3.connect(PATH)) as connection:
            connection.execute("SELECT * FROM employees")
            modes = {path.name: path.stat().st_mode & 0o777 for path in tmp_path.iterdir()}
    finally:
        os.umask(earlier)
    assert modes == dict.fromkeys(["fairshift.db", "fairshift.db-wal", "fairshift.db-shm", "copy.db"], 0o600)


@pytest.mark.parametrize("target", ["fairshift.db", "fairshift.db-wal", "link.csv"])
def test_an_export_never_overwrites_the_database(cli, ward, target):
    cli("solve")
    Path("link.csv").symlink_to(PATH)
    before = files_in(ward)
    assert "database" in cli(f"export --format csv -o {target}", 1).err
    assert files_in(ward) == before


def test_reading_changes_nothing(cli, ward):
    cli("solve --publish")
    cli("solve --fresh --from 2100-01-04 --to 2100-01-10")
    before = files_in(ward), PATH.stat().st_mtime_ns
    lists = [f"{kind} list" for kind in ("employee", "job", "rating", "leave", "conflict", "pin", "roster")]
    others = ["config", "roster show", "roster diff 1 2", "export", "explain", "check", "report", "runs"]
    for line in [*lists, *others, "cover Ada 2100-01-05", "import jobs.csv --dry-run", "import jobs.csv"]:
        cli(line, None)
        assert (files_in(ward), PATH.stat().st_mtime_ns) == before, line


def test_restoring_as_the_message_says(cli, ward):
    cli("backup monday.db")
    before = contents(PATH)
    PATH.write_bytes(PATH.read_bytes()[:5000])
    assert "`fairshift --db BACKUP backup fairshift.db`" in cli("employee list", 1).err
    PATH.rename("damaged.db")
    cli("--db monday.db backup fairshift.db")
    assert contents(PATH) == before
