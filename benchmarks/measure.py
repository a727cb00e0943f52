"""Runs a command in a process of its own and measures it, and prints Markdown tables."""

import json
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable, Sequence
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import asdict, dataclass
from typing import Any

# Exit code 3 is an answer that needs attention, such as open places or no allocation.
_ANSWERED = (0, 3)


@dataclass(frozen=True)
class Measured:
    """What a command printed, and the wall time and memory that it took."""

    output: str
    seconds: float
    megabytes: int  # at the peak

    @property
    def json(self) -> Any:
        """The output, parsed."""
        return json.loads(self.output)


def measure(*arguments: object) -> Measured:
    """Run `python -m ARGUMENTS`. A failure ends the benchmark with the command's message."""
    # A process inherits its parent's peak memory, so a small one stands between us and the command.
    command = [sys.executable, "-I", __file__, *map(str, arguments)]
    done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, text=True)
    if done.returncode:
        sys.exit(done.stderr)
    return Measured(**json.loads(done.stdout))


def in_process(*words: object) -> Any:
    """Runs a command of the app in this process, unmeasured, and returns its JSON if it was asked for any."""
    from scheduler.cli.main import main

    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        try:
            with redirect_stdout(output), redirect_stderr(errors):
                main(list(map(str, words)))
        except SystemExit as stop:
            if stop.code not in _ANSWERED:
                errors.seek(0)
                sys.exit(f"{words} failed: {errors.read()}")
        output.seek(0)
        return json.load(output) if "--json" in words else None


def _run(arguments: list[str]) -> Measured:
    began = time.monotonic()
    done = subprocess.run([sys.executable, "-m", *arguments], stdout=subprocess.PIPE, text=True)
    seconds = time.monotonic() - began
    if done.returncode not in _ANSWERED:
        sys.exit(f"{' '.join(arguments)} exited with {done.returncode}")
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return Measured(done.stdout, seconds, peak // 10**6)


def spread(scores: Sequence[float]) -> tuple[object, object]:
    """The first decile and the mean, as table cells."""
    return (sorted(scores)[len(scores) // 10], f"{sum(scores) / len(scores):.1f}") if scores else (None, None)


def print_table(headers: Iterable[str], rows: Iterable[Iterable[object]]) -> None:
    """Prints each row as soon as it is measured. None is a dash."""
    names = list(headers)
    _print_row(names)
    _print_row(["---"] * len(names))
    for row in rows:
        _print_row(row)


def _print_row(cells: Iterable[object]) -> None:
    print("|", " | ".join("-" if cell is None else str(cell) for cell in cells), "|", flush=True)


if __name__ == "__main__":
    print(json.dumps(asdict(_run(sys.argv[1:]))))
