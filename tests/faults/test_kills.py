"""A command that dies or runs out of disk leaves all of its change or none, and the next command works."""

import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from tests.storage.samples import old_database
from tests.support.processes import PATIENCE, contents, environment, files_in, sql

PATH = Path("fairshift.db")
RUN = "run --every week --as-of 2100-01-04 --export rosters"
EXIT_CODES = {"kill": -signal.SIGKILL, "tear": -signal.SIGXFSZ, "full": 1}


def wrecks(how, ward, line, **variables):
    """Enters each folder in which the command was stopped, and yields what it holds and what it should."""
    command = [sys.executable, "-m", "tests.faults.saboteur", how, ward, *line.split()]
    done = subprocess.run(
        command, env=environment(**variables), capture_output=True, text=True, timeout=PATIENCE
    )
    assert done.returncode == 0, done.stderr
    endings = json.loads(done.stdout.splitlines()[-1])
    codes = [code for code, _ in endings]
    assert set(codes) <= {0, EXIT_CODES[how]}, endings
    assert codes.count(EXIT_CODES[how]) >= 2, endings
    whole = contents(Path(f"{ward}-whole") / PATH)
    for number, (code, said) in enumerate(endings):
        os.chdir(f"{ward}-{number}")
        assert code != 1 or "is full" in said or "too large" in said.lower(), said
        yield code, whole


def assert_all_or_nothing(cli, how, ward, line, **variables):
    before = contents(PATH)
    for code, whole in wrecks(how, ward, line, **variables):
        left = contents(PATH)
        assert whole != before
        assert left in {0: [whole], 1: [before]}.get(code, [before, whole])
        cli(line if left == before else "employee list")
        assert contents(PATH) == whole
        assert not list(Path().glob("*-draft*")) or left == whole


@pytest.mark.parametrize(
    ("how", "database"), [("kill", "known"), ("tear", "known"), ("kill", "new"), ("full", "new")]
)
def test_import(cli, ward, how, database):
    names = [f"Person {number}" for number in range(300)]
    Path("employees.csv").write_text("\n".join(["name", *names]))
    Path("ratings.csv").write_text("employee,job,satisfaction\n" + "".join(f"{n},Early,7\n" for n in names))
    if database == "new":
        PATH.unlink()
    assert_all_or_nothing(cli, how, ward, "import employees.csv jobs.csv ratings.csv")


@pytest.mark.parametrize("how", ["kill", "full"])
def test_solve(cli, ward, how):
    assert_all_or_nothing(cli, how, ward, "solve --publish")


def test_publishing_over_a_published_roster(cli, ward):
    cli("solve --publish")
    cli("solve --from 2100-01-04 --to 2100-01-17")
    assert_all_or_nothing(cli, "kill", ward, "roster publish")


@pytest.mark.parametrize(
    ("how", "line"),
    [
        ("kill", "roster swap Ada 2100-01-04 Bo"),
        ("full", "roster give Bo 2100-01-04 Early"),
        ("kill", "roster drop Ada 2100-01-04"),
        ("kill", "solve --keep 3 --publish"),
        ("kill", "roster undo"),
        ("kill", "import rota.csv --as roster --publish"),
        ("kill", "import settings.csv rules.csv availability.csv"),
    ],
)
def test_changes_by_hand_and_the_newer_tables(cli, ward, how, line):
    Path("rota.csv").write_text("employee,date,job\nBo,2100-01-04,Early\n")
    Path("settings.csv").write_text("key,value\nfairness,burden\n")
    Path("rules.csv").write_text("rule,who,days\noff,Bo,wed\n")
    Path("availability.csv").write_text("employee,start,available\nBo,2100-01-05,no\n")
    if "drop" in line:  # so that the open place does not change the exit code
        cli("job edit Early --optional yes")
    cli("solve --from 2100-01-04 --to 2100-01-04 --publish")
    cli("roster give Zoë 2100-01-04 Early")
    cli("roster give Ada 2100-01-04 Early")
    points = os.environ.get("FAULT_POINTS", "3" if how == "kill" else "6")
    assert_all_or_nothing(cli, how, ward, line, FAULT_POINTS=points)


@pytest.mark.parametrize("how", EXIT_CODES)
def test_upgrade_from_the_first_release(cli, ward, tmp_path, how):
    PATH.unlink()
    sql(old_database(PATH), "PRAGMA journal_mode = WAL")
    before = contents(PATH)
    assert_all_or_nothing(cli, how, ward, "config")
    for folder in tmp_path.glob("ward-*"):
        assert [contents(backup) for backup in folder.glob("*.bak")] == [before]


@pytest.mark.parametrize("how", ["kill", "full"])
def test_run(cli, ward, how):
    for _, whole in wrecks(how, ward, RUN):
        left = contents(PATH)
        assert left["states"] in ([], ["published"], ["published"] * 2)
        assert left["roster_places"] == 7 * left["rosters"]
        exported = files_in("rosters")
        cli(RUN)
        assert contents(PATH) | {"runs": 0} == whole | {"runs": 0}
        finished = files_in("rosters")
        assert finished.keys() == files_in(f"{ward}-whole/rosters").keys()
        assert all(data == finished[name] for name, data in exported.items() if name.suffix != ".tmp")


@pytest.mark.parametrize(("how", "line"), [("full", "backup old"), ("tear", "export --format html -o old")])
def test_a_file_is_replaced_whole_or_not_at_all(cli, ward, how, line):
    cli("solve")
    cli(line)
    cli("roster publish")
    old = Path("old").read_bytes()
    for code, _ in wrecks(how, ward, line):
        assert (Path("old").read_bytes() == old) == (code != 0)
