"""Windows and macOS, with their behaviour simulated."""

import errno
import fcntl
import io
import os
import shutil
import subprocess
import sys
import zoneinfo
from datetime import datetime, timedelta
from pathlib import Path

import pytest
import tzdata

from scheduler import platforms
from scheduler.cli.main import exit_code_of, main
from scheduler.files.atomic import write_atomically
from scheduler.platforms import command, quoted
from tests.support.rosters import AWKWARD

NAMES = [*AWKWARD, "O'Neil", 'Al "Big" Roe', "$HOME", "%OS%", "A*", "~", "a,b", "@x", "#1", "a\\", "!x", ""]


@pytest.fixture
def windows(monkeypatch):
    monkeypatch.setattr(platforms, "SYSTEM", "windows")
    for name in ("MSYSTEM", "PROMPT", "PYTHONIOENCODING"):
        monkeypatch.delenv(name, raising=False)


@pytest.mark.parametrize("shell", [name for name in ("sh", "bash", "zsh") if shutil.which(name)])
def test_a_posix_shell_passes_a_quoted_name_on_unchanged(shell):
    line = "printf '%s\\n' " + " ".join(map(quoted, NAMES))
    assert subprocess.check_output([shell, "-c", line], encoding="utf-8").splitlines() == NAMES


@pytest.mark.parametrize(
    ("word", "cmd", "powershell"),
    [
        ("Zoë", "Zoë", "Zoë"),
        (r"C:\ward\a.db", r"C:\ward\a.db", r"C:\ward\a.db"),
        ("Ada O'Neil & Co", '"Ada O\'Neil & Co"', '"Ada O\'Neil & Co"'),
        ("-a.b", '"-a.b"', '"-a.b"'),
        ("a,b", '"a,b"', '"a,b"'),
        ("$5 o'clock", '"$5 o\'clock"', "'$5 o''clock'"),
        ("%OS%", '""%"OS"%""', '"%OS%"'),
        ('Al "B"', '"Al ""B"""', "'Al \"B\"'"),
    ],
)
def test_quoting_fits_the_windows_shell(windows, monkeypatch, word, cmd, powershell):
    assert quoted(word) == powershell
    monkeypatch.setenv("PROMPT", "$P$G")
    assert quoted(word) == cmd


def test_an_offered_command_runs_though_a_name_starts_with_a_hyphen(cli):
    cli(command("employee add", "-Ada B", skills="-x", budget=None).removeprefix("fairshift "))
    assert [(one["name"], one["skills"]) for one in cli("employee list --json").json] == [("-Ada B", ["-x"])]


def test_windows_does_not_expand_a_name(cli, monkeypatch):
    class Windows:
        name = "nt"

        def __getattr__(self, other):
            return getattr(os, other)

    Path("Apple").touch()
    monkeypatch.setattr("typer.core.os", Windows())
    monkeypatch.setattr(sys, "argv", ["fairshift", "employee", "add", "A*"])
    with pytest.raises(SystemExit):
        main()
    assert cli("employee list --json").json[0]["name"] == "A*"


def test_windows_finds_the_files_of_a_pattern(windows, tmp_path):
    paths = [tmp_path / name for name in ("[a] 1.csv", "[a] 2.csv")]
    for path in paths:
        path.touch()
    missing = tmp_path / "*.ics"
    assert platforms.matching_files([tmp_path / "[a]*.csv", missing]) == [*paths, missing]


class Console(io.RawIOBase):
    """Stands for Python's own stream to a Windows console, which has no use for its file descriptor."""

    def __init__(self, failure=None):
        self.shown, self.failure = b"", failure

    def writable(self):
        return True

    def isatty(self):
        return True

    def write(self, data):
        if self.failure:
            raise self.failure
        self.shown += bytes(data)
        return len(data)


def test_a_windows_console_is_written_to_through_pythons_own_stream(cli, windows, monkeypatch):
    cli("employee add Zoë")
    console = Console()
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(io.BufferedWriter(console), "utf-8"))
    cli("employee list")
    assert "Zoë" in console.shown.decode()
    assert not console.closed


def test_redirected_output_on_windows_is_utf8(cli, windows, monkeypatch):
    cli("employee add 山田")
    with Path("list.txt").open("w", encoding="cp1252") as file:
        monkeypatch.setattr(sys, "stdout", file)
        cli("employee list")
    assert "山田" in Path("list.txt").read_text(encoding="utf-8")


def test_a_closed_pipe_on_windows_is_no_failure(cli, windows, monkeypatch):
    closed = Console(OSError(errno.EINVAL, "Invalid argument"))
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(io.BufferedWriter(closed), "utf-8"))
    assert "Invalid" not in cli("--version").err


def test_a_missing_windows_library_is_not_called_a_fault_of_ours(capsys):
    def load():
        raise ImportError("DLL load failed while importing cp_model_helper")

    assert exit_code_of(load) == 1
    assert "Visual C++ Redistributable" in capsys.readouterr().err


def test_macos_syncs_through_the_drives_cache(monkeypatch, tmp_path):
    asked = []
    monkeypatch.setattr(platforms, "SYSTEM", "macos")
    monkeypatch.setattr(fcntl, "fcntl", lambda _, operation: asked.append(operation))
    write_atomically(tmp_path / "a.csv", b"x")
    assert asked == [51]  # F_FULLFSYNC


@pytest.mark.parametrize(
    ("name", "text", "hours"),
    [
        ("tzdata.zi", "# version 2025b\n", -7),
        ("+VERSION", "2025b\n", -7),
        ("nothing", "", -7),
        ("tzdata.zi", f"# version {tzdata.IANA_VERSION}\n", 0),
        ("+VERSION", "2999a\n", 0),
    ],
)
def test_the_newer_zone_data_is_used(monkeypatch, tmp_path, name, text, hours):
    """This system's Vancouver is on UTC. The package knows that the real one keeps summer time from 2026."""
    (tmp_path / "America").mkdir()
    shutil.copy(Path(tzdata.__file__).with_name("zoneinfo") / "UTC", tmp_path / "America" / "Vancouver")
    (tmp_path / name).write_text(text)
    monkeypatch.delenv("PYTHONTZPATH", raising=False)
    before = zoneinfo.TZPATH
    try:
        zoneinfo.reset_tzpath([tmp_path])
        platforms.prefer_newer_zones()
        zone = zoneinfo.ZoneInfo.no_cache("America/Vancouver")
    finally:
        zoneinfo.reset_tzpath(before)
    assert zone.utcoffset(datetime(2027, 1, 4)) == timedelta(hours=hours)
