import functools
import json
import shlex
import signal
from dataclasses import dataclass

import pytest
import typer.main
from hypothesis import HealthCheck, settings

from scheduler.cli.main import main

pytest_plugins = ["tests.support.app", "tests.support.importer", "tests.support.shelf"]

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

# A shell's background job ignores Ctrl-C, and so would every process that a test starts and interrupts.
signal.signal(signal.SIGINT, signal.default_int_handler)

# Typer builds its tree of commands anew for every call, which would be 40% of a command's time.
_commands_once = functools.cache(typer.main.get_command)


@dataclass
class Answer:
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def cli(tmp_path, monkeypatch, capfd):
    """Runs a command line in an empty folder, and asserts its exit code (None for any)."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(typer.main, "get_command", _commands_once)
    monkeypatch.delenv("FAIRSHIFT_DB", raising=False)
    monkeypatch.setenv("TZ", "Europe/Berlin")
    monkeypatch.setenv("COLUMNS", "80")
    monkeypatch.setenv("FAIRSHIFT_DEBUG", "1")  # a crash must not pass for an expected exit 1

    def run(line, code=0):
        capfd.readouterr()
        try:
            main(shlex.split(line) if isinstance(line, str) else [str(word) for word in line])
            exited = 0
        except SystemExit as stop:
            exited = stop.code or 0
        answer = Answer(exited, *capfd.readouterr())
        assert code in (None, exited), f"exit {exited} from {line}:\n{answer.out}{answer.err}"
        return answer

    return run
