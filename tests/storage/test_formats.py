import re
from pathlib import Path

import pytest
from alembic.script import ScriptDirectory
from sqlalchemy import URL, create_engine, inspect

from scheduler.errors import FairshiftError
from scheduler.storage import formats
from scheduler.storage.database import open_database
from scheduler.storage.tables import METADATA
from tests.storage import next_format
from tests.storage.samples import DUMPS, ROSTER, assert_populated, names_in, old_database
from tests.support.processes import contents, environment, fairshift, sql


def schema(path):
    """All that SQLite knows of each table, in an order that does not depend on how it was declared."""
    engine = create_engine(URL.create("sqlite", database=str(path)))
    found = inspect(engine)
    kinds = (
        found.get_foreign_keys,
        found.get_indexes,
        found.get_unique_constraints,
        found.get_check_constraints,
    )
    tables = {
        table: [
            sorted((one["name"], str(one["type"]), one["nullable"]) for one in found.get_columns(table)),
            found.get_pk_constraint(table),
            "AUTOINCREMENT" in text,
            *(sorted(kind(table), key=lambda one: one["name"]) for kind in kinds),
        ]
        for table, text in sql(path, "SELECT name, sql FROM sqlite_master WHERE type = 'table'")
        if table not in ("alembic_version", "sqlite_sequence")
    }
    engine.dispose()
    return tables


def test_the_tables_equal_the_migrations(db, tmp_path):
    engine = create_engine(URL.create("sqlite", database=str(tmp_path / "models.db")))
    METADATA.create_all(engine)
    engine.dispose()
    assert schema(db.path) == schema(tmp_path / "models.db")


def test_the_stated_format_is_the_newest_migration():
    assert ScriptDirectory(formats.MIGRATIONS).get_heads() == [f"{formats.FORMAT:04}"]


def test_migrations_import_no_application_code():
    for path in Path(formats.MIGRATIONS).rglob("*.py"):
        assert not re.search(r"^\s*(from|import) (scheduler|solver|\.)", path.read_text(), re.MULTILINE)


def test_alembic_is_loaded_only_when_a_migration_is_due(db):
    loaded = fairshift("--db", db.path, "config", env=environment(PYTHONPROFILEIMPORTTIME="1")).stderr
    assert "sqlalchemy" in loaded
    assert "alembic" not in loaded


@pytest.mark.parametrize("number", sorted(int(dump.stem) for dump in DUMPS.iterdir()))
def test_a_database_of_each_format_opens_whole(db, tmp_path, number):
    """A dump is never edited: it stands for the databases that users have."""
    path = old_database(tmp_path / "old.db", number)
    names = names_in(path)
    with open_database(path) as old, old.write() as store:
        assert_populated(store, names)
        assert store.add_roster(ROSTER).number == 2
    triggers = "SELECT name, sql FROM sqlite_master WHERE type = 'trigger' ORDER BY name"
    assert (schema(path), sql(path, triggers)) == (schema(db.path), sql(db.path, triggers))


def test_an_upgrade_works_out_what_made_each_roster(tmp_path):
    path = old_database(tmp_path / "old.db")
    sql(path, "UPDATE rosters SET state = 'superseded'")
    for number, first, last in [(2, "01-04", "01-10"), (3, "01-11", "01-17"), (22, "01-18", "01-24")]:
        sql(
            path,
            f"INSERT INTO rosters SELECT {number}, '2027-{first}', '2027-{last}', 'published', status, "
            "value, bound, solver, seed, settings, notes, '', '2027-01-02 00:00:00+00:00', NULL, "
            "'2027-01-02 00:00:01+00:00', 0, 1 FROM rosters WHERE number = 1",
        )
    sql(
        path,
        "UPDATE runs SET summary = 'Re-planned 2027-01-04 to 2027-01-10 as roster 2, with 1 place open. "
        "Published 2027-01-18 to 2027-01-24 as roster 22. Exported 3 files.'",
    )
    with open_database(path) as old, old.read() as store:
        found = [(one.origin, one.replaces, one.replanned) for one in store.headings()]
    assert found == [("solve", None, False), ("run", 1, True), ("solve", None, False), ("run", None, False)]


def test_an_upgrade_makes_a_backup_and_keeps_every_row(cli, db, tmp_path, monkeypatch):
    before = contents(db.path)
    next_format.pretend(monkeypatch.setattr, next_format.write_migrations(tmp_path / "100% next"))
    cli("config")
    with db.read() as store:
        assert_populated(store)
    assert contents(db.path) == before | {"teams": 0, "format": f"{next_format.TODAY + 1:04}"}
    backup = tmp_path / f"fairshift.db.format-{next_format.TODAY}.bak"
    assert contents(backup) == before
    assert backup.stat().st_mode & 0o777 == 0o600


@pytest.mark.parametrize("ending", ["raise OSError(28, 'No space')", "op.execute('DELETE FROM employees')"])
def test_a_failed_upgrade_changes_nothing(cli, db, tmp_path, monkeypatch, ending):
    before = db.path.read_bytes()
    next_format.pretend(monkeypatch.setattr, next_format.write_migrations(tmp_path / "next", ending))
    cli("config", 1)
    assert db.path.read_bytes() == before


def test_there_is_no_upgrade_without_a_backup(cli, db, tmp_path, monkeypatch):
    before = db.path.read_bytes()
    (tmp_path / f"fairshift.db.format-{next_format.TODAY}.bak").mkdir()
    next_format.pretend(monkeypatch.setattr, next_format.write_migrations(tmp_path / "next"))
    cli("config", 1)
    assert db.path.read_bytes() == before


@pytest.mark.parametrize("line", ["config", "init", "config carry_over 1", "backup copy.db"])
def test_a_newer_database_is_refused_untouched(cli, db, line):
    sql(db.path, f"UPDATE alembic_version SET version_num = '{formats.FORMAT + 1:04}'")
    before = db.path.read_bytes()
    assert "newer release" in cli(line, 1).err
    assert db.path.read_bytes() == before


def test_an_upgrade_by_a_newer_release_stops_a_command_that_is_under_way(db):
    sql(db.path, "UPDATE alembic_version SET version_num = '9999'")
    with pytest.raises(FairshiftError, match="newer release"), db.write():
        pass
