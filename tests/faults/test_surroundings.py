"""Closed pipes, read-only folders, full disks, bare environments and Ctrl-C, in real processes."""

import os
import shutil
import signal
import subprocess
from pathlib import Path

import pytest

from scheduler.services import setup
from tests.support.processes import ROOT, contents, environment, fairshift, files_in, finish, start

PATH = Path("fairshift.db")
# Root ignores permissions, until it gives up the capabilities that let it.
AS_A_USER = ["setpriv", "--bounding-set=-dac_override,-dac_read_search"] if os.geteuid() == 0 else []


def works(*command):
    return shutil.which(command[0]) and subprocess.run(command, capture_output=True).returncode == 0


def test_a_closed_pipe_does_not_stop_the_work(ward):
    reader, writer = os.pipe()
    os.close(reader)
    said = fairshift("solve", "--publish", stdout=writer).stderr
    fairshift("employee", "remove", "Nobody", stdout=writer, stderr=writer, code=1)
    os.close(writer)
    assert said.count("closed the pipe") == 1
    assert contents(PATH)["states"] == ["published"]


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
def test_output_that_is_lost_is_a_failure(ward):
    with Path("/dev/full").open("w") as full:
        assert "No space left" in fairshift("employee", "list", stdout=full, code=1).stderr


def test_no_streams_at_all(ward):
    fairshift("employee", "add", "Cy", prefix=["sh", "-c", '"$@" <&- >&- 2>&-', "sh"])
    assert contents(PATH)["employees"] == 4


@pytest.mark.skipif(AS_A_USER and not works(*AS_A_USER, "true"), reason="root cannot give up its rights here")
@pytest.mark.parametrize("locked", [".", "fairshift.db"])
def test_a_read_only_place_can_be_read_and_refuses_changes(ward, tmp_path, locked):
    before = files_in(ward)
    Path(locked).chmod(0o500)
    try:
        assert "Ada" in fairshift("employee", "list", prefix=AS_A_USER).stdout
        assert "read-only" in fairshift("employee", "add", "Cy", prefix=AS_A_USER, code=1).stderr
        fairshift("backup", tmp_path / "copy.db", prefix=AS_A_USER)
        if locked == ".":
            assert "read-only" in fairshift("backup", "copy.db", prefix=AS_A_USER, code=1).stderr
    finally:
        Path(locked).chmod(0o700)
    assert files_in(ward) == before
    assert contents(tmp_path / "copy.db") == contents(PATH)


_FILL_A_SMALL_DISK = """
mount -t tmpfs -o size=512k none disk && cp fairshift.db disk && cat /dev/zero 2>/dev/null >disk/filler
"$@" employee list --json >listed.json
"$@" employee add Cy; code=$?
cp disk/fairshift.db after.db; exit $code
"""


@pytest.mark.skipif(not works("unshare", "-rm", "true"), reason="needs a mount namespace for a small disk")
def test_a_disk_with_no_room_at_all_can_be_read_and_refuses_changes(ward):
    Path("disk").mkdir()
    prefix = ["unshare", "-rm", "sh", "-c", _FILL_A_SMALL_DISK, "sh"]
    assert "is full" in fairshift("--db", "disk/fairshift.db", prefix=prefix, code=1).stderr
    assert "Ada" in Path("listed.json").read_text()
    assert Path("after.db").read_bytes() == PATH.read_bytes()


@pytest.mark.parametrize(
    ("variables", "shown"),
    [({}, "Zoë"), ({"LC_ALL": "C", "PYTHONUTF8": "0", "HOME": "/no/such/folder"}, "Zo\\xeb")],
)
def test_no_locale_no_home_and_no_utf8(ward, variables, shown):
    bare = {"PYTHONPATH": str(ROOT), "PYTHONDONTWRITEBYTECODE": "1"} | variables
    assert shown in fairshift("solve", env=bare).stdout


def test_an_argument_that_is_not_text(ward):
    assert fairshift("employee", "add", b"Ren\xe9", code=1).stderr
    assert contents(PATH)["employees"] == 3


def test_ctrl_c_says_so_and_changes_nothing(ward):
    os.mkfifo("slow.json")
    process = start("allocate", "slow.json")
    with Path("slow.json").open("w"):  # returns once the command is reading
        process.send_signal(signal.SIGINT)
        assert "Interrupted" in finish(process, 130).stderr


@pytest.mark.parametrize(
    ("error", "code", "message"),
    [
        (MemoryError(), 1, "not enough memory"),
        (OSError(28, "No space left on device", "x.csv"), 1, "x.csv: No space left on device. The disk is"),
        (KeyboardInterrupt(), 130, "Interrupted"),
        (KeyError("ours"), 1, "a fault of its own (KeyError: 'ours')"),
    ],
)
def test_whatever_stops_a_command_is_one_message(cli, monkeypatch, error, code, message):
    def fail(*_):
        raise error

    monkeypatch.setattr(setup, "read_settings", fail)
    monkeypatch.delenv("FAIRSHIFT_DEBUG", raising=False)
    (line,) = cli("config", code).err.splitlines()
    assert message in line


def test_a_fault_of_ours_keeps_its_traceback_on_request(cli, monkeypatch):
    monkeypatch.setattr(setup, "read_settings", None)
    monkeypatch.setenv("FAIRSHIFT_DEBUG", "1")
    with pytest.raises(TypeError):
        cli("config")


def test_the_shell_completes_commands(tmp_path):
    asked = environment(_FAIRSHIFT_COMPLETE="complete_bash", COMP_WORDS="fairshift roster pu", COMP_CWORD="2")
    assert fairshift(env=asked, cwd=tmp_path).stdout == "publish\n"
