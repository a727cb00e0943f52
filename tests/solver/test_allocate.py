import json
from pathlib import Path

import pytest

from benchmarks.generate import generate
from scheduler import limits
from tests.solver.test_api import EXAMPLE

ALLOCATE = "allocate problem.json --time-limit 600"


def write(content):
    Path("problem.json").write_bytes(content if isinstance(content, bytes) else json.dumps(content).encode())


def test_the_answer_file(cli):
    write(EXAMPLE)
    answer = cli(f"{ALLOCATE} --json")
    assert list(answer.json) == ["status", "value", "bound", "assignment", "solver", "seconds"]
    assert list(answer.json.values())[:5] == ["optimal", 4, 4, [0, 1, 1], "path-dp"]
    assert answer.err == ""
    assert [path.name for path in Path().iterdir()] == ["problem.json"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_files_as_windows_writes_them(cli, encoding):
    write(json.dumps(EXAMPLE).encode(encoding))
    assert cli(ALLOCATE).json["value"] == 4


def test_verbose_says_why(cli):
    write(EXAMPLE)
    assert "Trying path-dp: the team is small" in cli(f"{ALLOCATE} --verbose").err


def test_a_target(cli):
    write(EXAMPLE)
    assert cli(f"{ALLOCATE} --target 4").json["value"] == 4
    answer = cli(f"{ALLOCATE} --target 5", code=3)
    assert [answer.json[key] for key in ("status", "value", "assignment")] == ["infeasible", None, None]
    assert answer.err.startswith("No allocation gives everybody 5: ")


def test_an_impossible_problem_gives_its_reason(cli):
    write({"satisfaction": [[1, 2]], "conflicts": [[0, 1]]})
    answer = cli(ALLOCATE, code=3)
    assert answer.json["status"] == "infeasible"
    assert "jobs 0 and 1 conflict" in answer.err


def test_running_out_is_not_called_infeasible(cli):
    write(generate("tasks", 4, 7, 1))
    answer = cli("allocate problem.json --solver path-dp --work-limit 1", code=3)
    assert answer.json["status"] == "unknown"
    assert answer.err == "No allocation was found: the work limit was reached.\n"


@pytest.mark.parametrize(
    ("options", "code", "message"),
    [
        ("--solver two-dp", 1, "two-dp does not apply"),
        ("--solver best", 1, "Choose from auto, path-dp"),
        ("--omega inf", 1, "omega is inf"),
        ("--target -1", 2, "--target"),
    ],
)
def test_bad_options(cli, options, code, message):
    write({"satisfaction": [[1], [1], [1]]})
    answer = cli(f"{ALLOCATE} {options}", code)
    assert (message in answer.err, answer.out) == (True, "")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "not valid JSON"),
        (b'{"satisfaction":\n [[1,]]}', "line 2"),
        (b"\x80\x81 no text", "UTF-8"),
        (b"[[1]]", "must hold a JSON object"),
        (b"[" * 100_000, "nested more than 20 deep"),
        (b'["' + b"]" * 100_000 + b'",' + b"[" * 100_000, "nested"),
        (b'{"satisfaction": [[NaN]]}', "satisfaction[0][0] is nan"),
        (b'{"satisfaction": [[1e400]]}', "satisfaction[0][0] is inf"),
        (b'{"satisfaction": [[' + b"9" * 5000 + b"]]}", "The limit is 10^18"),
        (b'{"satisfaction": [[1]], "satisfaction": [[2]]}', "'satisfaction' twice"),
        (b'{"satisfaction": [[1]], "budgets": [1]}', "'budgets' is unknown"),
    ],
    ids=lambda value: str(value[:24]),
)
def test_a_bad_file_gets_one_message(cli, content, message):
    write(content)
    answer = cli(ALLOCATE, code=1)
    assert answer.err.startswith("problem.json") and answer.err.count("\n") == 1
    assert (message in answer.err, answer.out) == (True, "")


def test_a_missing_or_oversized_file(cli, monkeypatch):
    assert "Cannot read problem.json" in cli(ALLOCATE, code=1).err
    write(EXAMPLE)
    monkeypatch.setattr(limits, "FILE_BYTES", 10)
    assert "larger than the limit" in cli(ALLOCATE, code=1).err
