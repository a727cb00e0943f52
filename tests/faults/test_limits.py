"""Past a limit the refusal is clear, and comes within a cap on memory and on processor time."""

import resource
import shlex
import sys
import zipfile
from pathlib import Path

import pytest

from scheduler import limits
from tests.support.processes import ROOT, contents, environment, fairshift

PATH = Path("fairshift.db")
CAPS = {resource.RLIMIT_CPU: 60} | ({resource.RLIMIT_DATA: 1_000_000_000} if sys.platform == "linux" else {})


def refusal(line):
    before = contents(PATH)
    one_thread = environment(OPENBLAS_NUM_THREADS="1")  # each would reserve memory, however many cores
    message = fairshift(*shlex.split(line), caps=CAPS, env=one_thread, code=1).stderr
    assert contents(PATH) == before
    assert "not enough memory" not in message
    return message


def test_every_absurd_cell_is_named(ward):
    cells = [
        ("people", "1000000000"),
        ("repeat", "FREQ=SECONDLY"),
        ("repeat", "FREQ=DAILY;BYMONTH=2;BYMONTHDAY=30"),
        ("end", "9999-12-31 00:00"),
        ("end", "2199-12-31 00:00"),
        ("effort", "nan"),
        ("effort", "1e400"),
        ("name", "x" * (limits.TEXT_LENGTH + 1)),
    ]
    sound = {
        "name": "",
        "start": "2100-01-04 06:00",
        "end": "14:00",
        "people": "",
        "repeat": "",
        "effort": "",
    }
    rows = [sound.keys(), *((sound | {column: value}).values() for column, value in cells)]
    Path("jobs.csv").write_text("".join(",".join(row) + "\n" for row in rows))
    message = refusal("import jobs.csv")
    for row, (column, _) in enumerate(cells, start=2):
        assert any(f"row {row}" in line and column in line for line in message.splitlines()), message


def huge_file():
    with Path("ratings.csv").open("wb") as file:
        file.truncate(limits.FILE_BYTES + 1)
    return "import ratings.csv", "MB"


def endless_file():
    return "import /dev/zero --as employees", "/dev/zero"


def too_many_rows():
    Path("employees.csv").write_text("name\n" + "x\n" * (limits.ROWS + 1))
    return "import employees.csv", f"{limits.ROWS:,}"


def too_many_people():
    Path("employees.csv").write_text("name\n" + "".join(f"p{n}\n" for n in range(limits.EMPLOYEES)))
    return "import employees.csv", f"{limits.EMPLOYEES:,}"


def workbook_that_unpacks_too_far():
    with zipfile.ZipFile("team.xlsx", "w") as archive:
        archive.writestr("xl/sharedStrings.xml", "<sst/>")
        archive.filelist[0].file_size = limits.UNPACKED_BYTES + 1
    return "import team.xlsx", "unpack"


def too_many_places():
    fairshift("job", "edit", "Early", "--people", str(limits.PEOPLE_PER_JOB))
    return "solve --from 2100-01-04 --to 2100-12-31", f"{limits.PLACES:,}"


def too_many_occurrences():
    fairshift("job", "add", "Old", "1900-01-01 06:00", "06:30", "--repeat", "FREQ=HOURLY")
    return "solve --from 2100-01-04 --to 2100-01-10", f"{limits.OCCURRENCES:,}"


def too_long_a_period():
    return "solve --from 2100-01-04 --to 2199-12-31", f"{limits.PERIOD_DAYS:,}"


def deep_json():
    Path("problem.json").write_text('{"satisfaction": ' + "[" * 200_000 + "]" * 200_000 + "}")
    return "allocate problem.json", "problem.json"


def infinite_json():
    Path("problem.json").write_text('{"satisfaction": [[1e400, NaN]]}')
    return "allocate problem.json", "problem.json"


@pytest.mark.parametrize(
    "case",
    [
        huge_file, endless_file, too_many_rows, too_many_people, workbook_that_unpacks_too_far,
        too_many_places, too_many_occurrences, too_long_a_period, deep_json, infinite_json,
    ],
)  # fmt: skip
def test_past_a_limit(ward, case):
    line, named = case()
    assert named in refusal(line)


def test_the_manual_lists_every_limit():
    rows = (ROOT / "docs" / "reliability.md").read_text(encoding="utf-8").splitlines()
    for name, value in vars(limits).items():
        if name.isupper():
            assert any(f"`{name}`" in row and str(value) in row.replace(",", "") for row in rows), name
