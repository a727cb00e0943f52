"""Runs Fairshift as a real process, and looks at what it leaves on disk."""

import os
import resource
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

ROOT = Path(__file__).parents[2]
FAIRSHIFT = [sys.executable, "-m", "scheduler"]
PATIENCE = 300  # seconds: only a hang takes this long


def environment(**more):
    kept = {name: value for name, value in os.environ.items() if not name.startswith("FAIRSHIFT_")}
    return kept | {"TZ": "Europe/Berlin", "PYTHONPATH": str(ROOT)} | more


def start(*words, prefix=(), caps=None, **options):
    """`caps` maps resource limits to their values."""

    def apply_caps():
        for name, value in caps.items():
            resource.setrlimit(name, (value, value))

    defaults = {
        "env": environment(), "stdin": subprocess.DEVNULL, "preexec_fn": apply_caps if caps else None,
        "stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True, "errors": "replace",
    }  # fmt: skip
    return subprocess.Popen([*prefix, *FAIRSHIFT, *words], **defaults | options)


def finish(process, code=0):
    """Waits, and asserts the exit code (None for any) and that any message was meant for a user."""
    try:
        out, err = process.communicate(timeout=PATIENCE)
    finally:
        process.kill()
    assert code in (None, process.returncode), f"exit {process.returncode}:\n{out}{err}"
    assert not any(sign in (err or "") for sign in ("Traceback", "fault of its own", "Exception ignored")), (
        err
    )
    return subprocess.CompletedProcess(process.args, process.returncode, out, err)


def fairshift(*words, code=0, **options):
    return finish(start(*words, **options), code)


def sql(path, statement):
    with closing(sqlite3.connect(path, isolation_level=None)) as connection:
        return connection.execute(statement).fetchall()


def files_in(folder):
    return {path.relative_to(folder): path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


def contents(path):
    """Row counts, rosters' states, settings and format, once SQLite's checks have passed."""
    if not path.exists():
        return None
    assert sql(path, "PRAGMA integrity_check") == [("ok",)]
    assert sql(path, "PRAGMA foreign_key_check") == []
    tables = [name for (name,) in sql(path, "SELECT name FROM sqlite_master WHERE type = 'table'")]
    tables.remove("sqlite_sequence")
    return {table: sql(path, f'SELECT count(*) FROM "{table}"')[0][0] for table in tables} | {
        "states": [state for (state,) in sql(path, "SELECT state FROM rosters ORDER BY number")],
        "settings": sql(path, "SELECT settings FROM fairshift"),
        "format": sql(path, "SELECT version_num FROM alembic_version")[0][0],
    }
