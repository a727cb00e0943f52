"""The `export` command, a period's folder, and how files are written."""

import errno
import json
import os
import sqlite3
import subprocess
import sys
import threading
from codecs import BOM_UTF8
from contextlib import closing
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from scheduler.domain.records import Changes, Employee
from scheduler.domain.text import fold
from scheduler.errors import FairshiftError
from scheduler.exporting.folders import calendar_file
from scheduler.exporting.formats import FORMATS
from scheduler.files.atomic import write_atomically
from scheduler.services.exporting import export_all, keep_up
from tests.support.rosters import AWKWARD, place, roster, shift, small, ward

FAIRSHIFT = [sys.executable, "-m", "scheduler"]
WEEK = "2027-01-04_2027-01-10"
STARTS = {
    "csv": BOM_UTF8 + b"job,",
    "xlsx": b"PK",
    "html": b"<!DOCTYPE",
    "json": b"{",
    "pdf": b"%PDF",
    "ics": b"BEGIN:",
}


def kept(shelf, folder):
    """The files that a run would write."""
    written = []
    keep_up(shelf.db, small().period, folder, None, written, [])
    return written


def stamps(folder):
    return {path: (path.stat().st_ino, path.stat().st_mtime_ns) for path in [folder, *folder.iterdir()]}


def test_the_format_comes_from_the_extension_or_the_flag(cli, shelf):
    shelf.save(small())
    assert set(FORMATS) == set(STARTS)
    for extension, start in STARTS.items():
        answer = cli(f"export -o a.{extension.upper()}")
        cli(f"export 1 --format {extension} -o b.doc")
        assert (answer.out, "Roster 1" in answer.err, "(draft)" in answer.err) == ("", True, True)
        assert Path(f"a.{extension.upper()}").read_bytes() == Path("b.doc").read_bytes()
        assert Path("b.doc").read_bytes().startswith(start)


def test_standard_output_gets_plain_csv_or_what_is_asked(cli, shelf):
    shelf.save(small(), publish=True)
    shelf.save(ward(6))
    assert cli("export").out.startswith("job,name,")
    assert cli("export --json").json["roster"] == 2
    assert cli("export --date 2027-01-06 --format json -o -").json["roster"] == 1
    assert cli("export 1 --json --notice-board").json["value"] is None
    assert len(cli("export 1 --json --employee ' ADA '").json["assignments"]) == 2


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("7", "There is no roster 7"),
        ("--employee Adda", "did you mean Ada?"),
        ("-o roster.doc", "or add --format"),
        ("-o nowhere/roster.csv", "its folder does not exist"),
        ("-o .", "it is a folder"),
        (f"-o {'x' * 300}.csv", "too long"),
    ],
)
def test_a_mistake_gets_a_message_and_writes_nothing(cli, shelf, tmp_path, options, message):
    shelf.save(small())
    before = set(tmp_path.iterdir())
    assert message in cli(f"export {options}", 1).err
    assert set(tmp_path.iterdir()) == before


def test_somebody_renamed_or_hired_since_is_told_apart(cli, shelf):
    with shelf.db.write() as store:
        store.apply(Changes(Employee, added=[Employee(name=name) for name in ("Adah", "Bo", "Cy")]))
    shelf.save(small())
    assert cli("export --json --employee adah").json["employees"][0]["name"] == "Ada"
    assert "Cy is not in roster 1" in cli("export --employee Cy", 1).err


@pytest.mark.parametrize(
    "name", ["fairshift.db", "fairshift.db-wal", "fairshift.db-shm", "soft.csv", "hard.csv"]
)
def test_the_database_is_never_overwritten(cli, shelf, name):
    shelf.save(small())
    Path("soft.csv").symlink_to("fairshift.db")
    Path("hard.csv").hardlink_to("fairshift.db")
    before = Path("fairshift.db").read_bytes()
    assert "belongs to a database" in cli(f"export --format csv -o {name}", 1).err
    assert Path("fairshift.db").read_bytes() == before


def test_another_process_at_another_time_gives_the_same_bytes_and_changes_no_row(shelf, tmp_path):
    def dump():
        with closing(sqlite3.connect("fairshift.db")) as connection:
            return list(connection.iterdump())

    number = shelf.save(ward(AWKWARD), publish=True)
    before = dump()
    for path in shelf.call(export_all, number, tmp_path / "all"):
        elsewhere = os.environ | {"TZ": "Asia/Tokyo", "LC_ALL": "C", "PYTHONHASHSEED": "1"}
        subprocess.run(
            [*FAIRSHIFT, "export", "--private", "-o", path.name], env=elsewhere, check=True, timeout=300
        )
        assert Path(path.name).read_bytes() == path.read_bytes()
    assert dump() == before


def test_standard_output_by_name_is_added_to_and_not_replaced(shelf):
    shelf.save(small())
    Path("log").write_text("before\n")
    with Path("log").open("a") as log:
        subprocess.run([*FAIRSHIFT, "export", "-o", "/dev/stdout"], stdout=log, check=True, timeout=300)
    assert Path("log").read_text().startswith("before\njob,name,")


def test_a_named_pipe_is_written_to(cli, shelf):
    shelf.save(small())
    os.mkfifo("pipe.json")
    received = []
    reader = threading.Thread(target=lambda: received.append(Path("pipe.json").read_text()), daemon=True)
    reader.start()
    cli("export -o pipe.json")
    reader.join(60)
    assert json.loads(received[0])["roster"] == 1
    assert Path("pipe.json").is_fifo()


def test_a_workbook_is_refused_on_a_terminal(shelf):
    shelf.save(small())
    keyboard, terminal = os.openpty()
    command = [*FAIRSHIFT, "export", "--format", "xlsx"]
    answer = subprocess.run(command, stdout=terminal, stderr=subprocess.PIPE, text=True, timeout=300)
    os.close(keyboard)
    os.close(terminal)
    assert (answer.returncode, "-o roster.xlsx" in answer.stderr) == (1, True)


def test_a_full_disk_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    (tmp_path / "a.csv").write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(FairshiftError, match="the disk is full"):
        write_atomically(tmp_path / "a.csv", b"new")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_replacing_a_file_keeps_its_link_and_permissions(tmp_path):
    real, link = tmp_path / "real", tmp_path / "link"
    real.touch(0o600)
    link.symlink_to(real)
    write_atomically(link, b"new")
    assert (link.is_symlink(), real.read_bytes(), real.stat().st_mode & 0o777) == (True, b"new", 0o600)


def test_a_period_is_exported_once_and_mended(shelf, tmp_path):
    shelf.save(small(), publish=True)
    folder = tmp_path / "new" / "rosters"
    written = {path.name: path.read_bytes() for path in kept(shelf, folder)}
    assert set(written) == {f"{WEEK}.{each}" for each in FORMATS} | {f"{WEEK}_Ada.ics", f"{WEEK}_Bo.ics"}
    assert not any(b"leave" in data or b"worst off" in data for data in written.values())
    before = stamps(folder)
    assert kept(shelf, folder) == []
    assert stamps(folder) == before

    missing, stale = folder / f"{WEEK}.xlsx", folder / f"{WEEK}_Bo.ics"
    missing.unlink()
    stale.write_bytes(written[stale.name].swapcase())
    assert kept(shelf, folder) == [stale, missing]
    assert {path.name: path.read_bytes() for path in folder.iterdir()} == written


def test_a_leavers_calendar_file_is_kept_up(shelf, tmp_path):
    shelf.save(small(), publish=True)
    kept(shelf, tmp_path / "out")
    shelf.save(roster([place(shift("Late", 0, 14), "Ada")], team=["Ada"]), publish=True)
    assert set(kept(shelf, tmp_path / "out")) == set((tmp_path / "out").iterdir())
    assert "STATUS:CANCELLED" in (tmp_path / "out" / f"{WEEK}_Bo.ics").read_text()


def test_what_a_killed_export_left_is_cleared_away(shelf, tmp_path):
    folder = tmp_path / "out"
    folder.mkdir()
    dying = (
        "import os, pathlib; from scheduler.files.atomic import write_atomically;"
        "os.fsync = lambda _: os._exit(9); write_atomically(pathlib.Path('out/a.csv'), b'half')"
    )
    assert subprocess.run([sys.executable, "-c", dying], timeout=300).returncode == 9
    assert [path.suffix for path in folder.iterdir()] == [".tmp"]
    shelf.save(small(), publish=True)
    assert set(kept(shelf, folder)) == set(folder.iterdir())


def test_no_file_is_written_outside_the_folder(shelf, tmp_path):
    names = [*AWKWARD, "Di", "..", "/", "a b", "a_b", "a/b", "CON", "𠮷" * 900, "𠮷" * 901]
    shelf.save(ward(names), publish=True)
    written = kept(shelf, tmp_path / "out")
    assert set(written) == set((tmp_path / "out").iterdir())
    assert len(written) == len(names) + len(FORMATS)


@given(st.lists(st.text("aAbßsé_- ./\\:\0", min_size=1, max_size=4), unique_by=fold))
def test_calendar_names_differ_even_where_a_disk_ignores_case(names):
    files = [calendar_file(small().period, name) for name in names]
    assert len(set(map(fold, files))) == len(names)
    assert not set("".join(files)) & set(" /\\:\0")
