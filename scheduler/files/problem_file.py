"""Reads the problem file of `allocate`."""

import json
from pathlib import Path
from typing import Any

import numpy as np

from scheduler import limits
from scheduler.errors import FairshiftError
from solver import Problem


def read_problem(path: Path) -> Problem:
    data = _read(path)
    if _depth(data) > limits.JSON_DEPTH:
        raise FairshiftError(
            f"{path} has lists nested more than {limits.JSON_DEPTH} deep. A problem needs 2."
        )
    content = _parse(data, path)
    if not isinstance(content, dict):
        raise FairshiftError(f'{path} must hold a JSON object, such as {{"satisfaction": [[4, 1], [2, 2]]}}.')
    try:
        return Problem(**content)
    except ValueError as error:
        raise FairshiftError(f"{path}: {error}") from None


def _read(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(limits.FILE_BYTES + 1)  # a pipe has no size to ask for
    except OSError as error:
        raise FairshiftError(f"Cannot read {path}: {error.strerror}.") from None
    if len(data) > limits.FILE_BYTES:
        raise FairshiftError(f"{path} is larger than the limit of {limits.FILE_BYTES // 10**6} MB.")
    return data


def _depth(data: bytes) -> int:
    """How deeply brackets nest. Those inside strings count too: a problem has none."""
    steps = bytes.maketrans(b"[{]}", b"\x01\x01\xff\xff")
    brackets = data.translate(steps, bytes(set(range(256)) - set(b"[{]}")))
    return int(np.frombuffer(brackets, np.int8).cumsum(dtype=np.int32).max(initial=0))


def _parse(data: bytes, path: Path) -> object:
    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        content: dict[str, Any] = {}
        for key, value in pairs:
            if key in content:
                raise FairshiftError(f"{path} has the key {key[:40]!r} twice. Keep one.")
            content[key] = value
        return content

    try:
        return json.loads(data, object_pairs_hook=without_repeats)
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise FairshiftError(f"{path} is not valid JSON: {error.msg} ({place}).") from None
    except UnicodeDecodeError:
        raise FairshiftError(f"{path} is not a JSON file. Save it as UTF-8 text.") from None
    except ValueError:  # Python's own limit on the digits of an integer
        raise FairshiftError(f"{path} has a number with thousands of digits. The limit is 10^18.") from None
    except RecursionError:
        raise FairshiftError(f"{path} has lists nested too deeply. A problem needs 2 levels.") from None
