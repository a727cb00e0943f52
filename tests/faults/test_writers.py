"""Several processes on one database."""

import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from scheduler.services import solving
from scheduler.storage import connections
from tests.storage.samples import old_database
from tests.support.processes import contents, fairshift, finish, sql, start

PATH = Path("fairshift.db")


@pytest.mark.parametrize("exists", [True, False], ids=["known database", "new database"])
def test_eight_writers_lose_nothing(cli, tmp_path, exists):
    if exists:
        cli("init")
    writers = {f"Person {n}": start("employee", "add", f"Person {n}") for n in range(8)}
    codes = {name: finish(writer, None).returncode for name, writer in writers.items()}
    done = [name for name, code in codes.items() if code == 0]
    assert done
    assert set(codes.values()) <= {0, 4}
    assert contents(PATH)["employees"] == len(done)
    assert sql(PATH, "SELECT name FROM employees ORDER BY name") == [(name,) for name in done]
    assert not list(tmp_path.glob("*draft*"))


def test_a_writer_that_does_not_let_go_stops_other_writers_only(cli, ward, monkeypatch):
    monkeypatch.setattr(connections, "WAIT_SECONDS", 0.05)
    before = contents(PATH)
    with closing(sqlite3.connect(PATH, isolation_level=None)) as holder:
        holder.execute("BEGIN EXCLUSIVE")
        holder.execute("DELETE FROM employees")
        assert "Ada" in cli("employee list").out
        for line in (
            "employee add Cy",
            "config carry_over 1",
            "rule add off --days sun",
            "roster undo",
            "solve",
            "run --every week --as-of 2100-01-04",
        ):
            assert "busy" in cli(line, 4).err
    assert contents(PATH) == before


def test_a_solve_holds_nobody_up_and_minds_what_changed_meanwhile(cli, ward, monkeypatch):
    plan, planned = solving.plan, []

    def plan_while_others_work(*arguments):
        planned.append(plan(*arguments))
        if len(planned) == 1:
            fairshift("leave", "add", "Ada", "2100-01-04", "--end", "2100-01-10")
            assert sql(PATH, "PRAGMA wal_checkpoint(TRUNCATE)") == [(0, 0, 0)]  # not even a reader is left
        return planned[-1]

    monkeypatch.setattr(solving, "plan", plan_while_others_work)
    saved = cli("solve --publish --json").json
    assert "Ada" in {place.employee for place in planned[0].places}
    assert {place["employee"] for place in saved["assignments"]} == {"Bo", "Zoë"}
    assert contents(PATH)["states"] == ["published"]


def test_two_commands_that_open_an_old_database_at_once_upgrade_it_once(tmp_path):
    path = old_database(tmp_path / "old.db")
    sql(path, "PRAGMA journal_mode = WAL")
    before = contents(path)
    for writer in [start("--db", path, "holiday", "add", f"2100-01-0{day}") for day in (1, 2)]:
        finish(writer)
    assert contents(path)["public_holidays"] == 2
    assert contents(tmp_path / "old.db.format-1.bak") == before
