"""Runs a command in a process of its own and measures it, and prints Markdown tables."""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

# Exit code 3 is an answer that needs attention, such as open places or no allocation.
_ANSWERED = (0, 3)


@dataclass(frozen=True)
class Measured:
    output: str
    seconds: float
    megabytes: int  # at the peak

    @property
    def json(self) -> Any:
        return json.loads(self.output)


def measure(module: str, *arguments: object) -> Measured:
    """Run `python -m MODULE ARGUMENTS`. A failure ends the benchmark with the command's message."""
    command = [sys.executable, "-m", module, *map(str, arguments)]
    with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as messages:
        began = time.monotonic()
        with subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=output, stderr=messages) as process:
            _, status, usage = os.wait4(process.pid, 0)
            process.returncode = os.waitstatus_to_exitcode(status)
        seconds = time.monotonic() - began
        output.seek(0)
        messages.seek(0)
        if process.returncode not in _ANSWERED:
            sys.exit(f"{' '.join(command)} exited with {process.returncode}:\n{messages.read().decode()}")
        peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
        return Measured(output.read().decode(), seconds, peak // 10**6)


def print_table(headers: Iterable[str], rows: Iterable[Iterable[object]]) -> None:
    """Prints each row as soon as it is measured. None is a dash."""
    names = list(headers)
    _print_row(names)
    _print_row(["---"] * len(names))
    for row in rows:
        _print_row(row)


def _print_row(cells: Iterable[object]) -> None:
    print("|", " | ".join("-" if cell is None else str(cell) for cell in cells), "|", flush=True)
