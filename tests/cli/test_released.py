"""Scripts rely on commands, flags, columns and JSON keys: released.txt lists those that may never go.

To add what is new to the list, run this file with RELEASE=1 in the environment.
"""

import os
from pathlib import Path

from scripts.reference import contexts, name_of

RELEASED = Path(__file__).with_name("released.txt")
KINDS = ("employee", "job", "rating", "leave", "conflict", "pin", "rule", "availability", "holiday")
# A week in small: every command that prints JSON, with data that leaves none of its lists empty.
STORY = [
    "import employees.csv",
    "employee add Cy --budget 8",
    "employee edit Cy --budget 16",
    "job add Early '2100-01-04 06:00' 14:00 --repeat weekdays",
    "job add Night '2100-01-05 22:00' 06:00 --skills nurse --people 2",
    "rating add Ada Early --satisfaction 9",
    "leave add Bo 2100-01-08",
    "conflict add Night Night",
    "pin add Ada Early --day mon",
    "rule add off --who Ada --days mon --strength should",
    "rule add on --who Bo --jobs Night",
    "availability add Cy 2100-01-06 --available no",
    "holiday add 2100-12-25",
    *(f"{kind} list" for kind in KINDS),
    "config",
    "solve",
    "explain",
    "explain --employee Ada",
    "roster publish",
    "cover Ada 2100-01-04",
    "who 2100-01-04",
    "roster drop Ada 2100-01-04 --force",
    "roster give Ada 2100-01-04 Early --force --dry-run",
    "roster swap Ada 2100-01-05 Bo --force --dry-run",
    "roster undo",
    "leave add Ada 2100-01-04",
    "check",
    "run --every week --as-of 2100-01-01 --export rosters",
    "roster list",
    "roster show 1",
    "roster diff 1 2",
    "export 1",
    "report",
    "runs",
    "employee remove Cy",
    "allocate problem.json",
]


def commands_and_flags():
    for context in contexts():
        name, parameters = name_of(context), context.command.params
        arguments = [one for one in parameters if one.param_type_name == "argument"]
        yield name
        yield from (f"{name} (argument {number})" for number in range(1, len(arguments) + 1))
        yield from (f"{name} {flag}" for one in parameters if one not in arguments for flag in one.opts)


def keys_of(value, path=""):
    if isinstance(value, dict):
        for key, inner in value.items():
            yield f"{path}.{key}"
            yield from keys_of(inner, f"{path}.{key}")
    elif isinstance(value, list):
        for inner in value:
            yield from keys_of(inner, f"{path}[]")


def keys_and_columns(cli):
    Path("employees.csv").write_text("name,skills\nAda,nurse\nBo,\n")
    Path("problem.json").write_text('{"satisfaction": [[1, 2], [2, 1]]}')
    names = sorted((name_of(context) for context in contexts()), key=len, reverse=True)
    for line in STORY:
        name = next(name for name in names if f"fairshift {line} ".startswith(f"{name} "))
        answer = cli(f"{line} --json", None)
        assert answer.code in (0, 3), f"{line}: {answer.err}"
        yield from (f"{name} (key {key})" for key in keys_of(answer.json))
    lists = [(f"{kind} list", "--csv") for kind in KINDS]
    for name, options in [("export", "1"), ("report", "--csv"), *lists]:
        header = cli(f"{name} {options}").out.removeprefix("\ufeff").splitlines()[0]
        yield from (
            f"fairshift {name} (column {n}: {one})" for n, one in enumerate(header.split(","), start=1)
        )


def test_nothing_that_was_released_has_gone(cli):
    today = {*commands_and_flags(), *keys_and_columns(cli)}
    released = set(RELEASED.read_text().splitlines())
    assert sorted(released - today) == []
    if os.environ.get("RELEASE"):
        RELEASED.write_text("".join(f"{line}\n" for line in sorted(today)))
