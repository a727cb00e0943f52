"""The database on Windows and macOS, simulated."""

from contextlib import closing

from scheduler import platforms
from scheduler.storage.connections import connect


def test_a_database_on_a_network_share_is_refused_with_the_reason(cli, tmp_path, monkeypatch):
    monkeypatch.setattr(platforms, "SYSTEM", "windows")
    assert "network drive" in cli(["--db", r"\\server\share\ward.db", "init"], 1).err
    assert not list(tmp_path.iterdir())


def test_a_backup_can_go_to_a_network_share(cli, db, tmp_path, monkeypatch):
    """Windows writes a share's server where an address has its host, which SQLite refuses."""
    as_uri = type(tmp_path).as_uri
    monkeypatch.setattr(type(tmp_path), "as_uri", lambda path: as_uri(path).replace("file:///", "file://"))
    cli("backup copy.db")
    assert "Ada" in cli("--db copy.db employee list").out


def test_a_commit_asks_macos_to_empty_the_drives_cache(db):
    with closing(connect(db.path)) as connection:
        assert connection.execute("PRAGMA fullfsync").fetchone() == (1,)
