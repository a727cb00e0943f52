"""A long solve as a real process: the live line, and Ctrl-C."""

import os
import pty
import signal
from pathlib import Path

import pytest

from benchmarks.sample_workplace import write_workplace
from tests.support.processes import environment, finish, start

ENDLESS = ("solve", "--publish", "--solver", "cpsat", "--time-limit", "200")


@pytest.fixture
def ward(app):
    """Far too large for CP-SAT to finish."""
    Path("files").mkdir()
    write_workplace(Path("files"), 40, 1)
    app("import files")


def test_a_terminal_shows_progress_and_ctrl_c_keeps_a_valid_draft(app, ward):
    screen, terminal = pty.openpty()
    process = start(*ENDLESS, stderr=terminal, env=environment(TERM="xterm"))
    os.close(terminal)
    with os.fdopen(screen, "rb", buffering=0) as shown:
        seen = b""
        while b"Ctrl-C stops early" not in seen:
            seen += shown.read(1000)
        process.send_signal(signal.SIGINT)
        while b"saved as draft 1" not in seen:
            seen += shown.read(1000)
        assert "(draft)" in finish(process, code=3).stdout
    assert [row["state"] for row in app("roster list --json").json] == ["draft"]
    assert app("check --json").json["valid"]


def test_a_pipe_gets_no_progress(app, ward):
    done = finish(start("solve", "--solver", "cpsat", "--time-limit", "2"), code=None)
    assert done.returncode in (0, 3)
    assert "Solving" not in done.stderr and "\x1b" not in done.stdout + done.stderr
