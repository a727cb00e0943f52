"""What commands share: options and arguments, the database, and messages.

A command imports its service when it runs, and nothing slow before, so that `--help` stays quick.
"""

from __future__ import annotations

import json
import math
import re
import shutil
import sys
import textwrap
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from datetime import UTC, date, datetime, tzinfo
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from scheduler.cells.typed import typed_date, typed_moment
from scheduler.errors import FairshiftError
from scheduler.notices import Notice

if TYPE_CHECKING:
    from scheduler.storage.database import Database
    from scheduler.storage.store import Store

NEEDS_ATTENTION = 3
NOTHING_SAVED = "This was a dry run: nothing was saved."

Json = Annotated[bool, typer.Option("--json", help="Print JSON, for scripts.")]
AsCsv = Annotated[bool, typer.Option("--csv", help="Print CSV that imports again unchanged.")]
DryRun = Annotated[bool, typer.Option("--dry-run", help="Show what it would do, and save nothing.")]
RosterNumber = Annotated[
    int | None,
    typer.Argument(metavar="N", help="The roster's number. Default: the newest.", show_default=False),
]
RosterDate = Annotated[
    str | None, typer.Option("--date", metavar="DATE", help="Take the roster published for this day.")
]
FirstDay = Annotated[str | None, typer.Option("--from", metavar="DATE", help="The first day.")]
LastDay = Annotated[str | None, typer.Option("--to", metavar="DATE", help="The last day, included.")]
AsOf = Annotated[
    str | None,
    typer.Option(
        metavar="DATETIME", help="Published places that start before this are history. Default: now."
    ),
]

# Control characters and the marks that reorder text: in a name they could rewrite the screen.
_CONTROL = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")
_JOINT = "\ufdd0"  # stands for a space at which no line may break; Unicode keeps it out of all text
NO_TIME_LIMIT = 10**6


def database_path(ctx: typer.Context) -> Path:
    """The database that --db or FAIRSHIFT_DB names, or the default one."""
    path: Path = ctx.find_root().obj
    return path


@contextmanager
def opened(ctx: typer.Context) -> Iterator[Database]:
    """The command's database, for work that takes several transactions."""
    from scheduler.storage.database import open_database

    with open_database(database_path(ctx)) as db:
        yield db


@contextmanager
def stored(ctx: typer.Context, write: bool = False) -> Iterator[Store]:
    """One transaction on the command's database."""
    with opened(ctx) as db, db.write() if write else db.read() as store:
        yield store


def one_format(as_json: bool, as_csv: bool) -> None:
    """Refuses both flags at once."""
    if as_json and as_csv:
        raise typer.BadParameter("give --json or --csv, not both.")


def printable(text: str) -> str:
    """The text with a replacement mark for each character that could rewrite the screen."""
    return _CONTROL.sub("\ufffd", text)


def wrap_around_commands(text: str, wrap: Callable[[str], Iterable[str]]) -> list[str]:
    """The lines into which `wrap` breaks the text, when a command in backticks counts as one word."""
    joined = re.sub(r"`fairshift [^`]*`", lambda command: command[0].replace(" ", _JOINT), text)
    return [line.replace(_JOINT, " ") for line in wrap(joined)]


def worded(message: str | Notice) -> str:
    """A notice's sentence, and then each command of its fix on a line of its own, to be copied."""
    if isinstance(message, str) or not message.fix:
        return str(message)
    gap = "\n" if "\n" in message.text else " "
    return "\n  ".join([f"{message.text}{gap}{message.purpose}:", *map(str, message.fix)])


def warning(text: str) -> str:
    """How a warning reads, on the terminal and in the `warnings` of JSON."""
    return f"Warning: {text}"


def say(message: str | Notice) -> None:
    """A message, on standard error. In a pipe its lines stay whole, for scripts and logs."""
    message = printable(worded(message))
    if sys.stderr.isatty():
        message = "\n".join(_wrapped(line) for line in message.split("\n"))
    print(message, file=sys.stderr)


def _wrapped(line: str) -> str:
    """Breaks between words, but never within a command that somebody may copy."""
    prose, command = re.split(r"(?<![^ ])(?=fairshift [^`]*$)|$", line, maxsplit=1)
    indent, width = " " * (len(line) - len(line.lstrip())), shutil.get_terminal_size().columns
    if len(line) <= width or not prose.strip():
        return line
    wrapper = textwrap.TextWrapper(
        width, subsequent_indent=indent, break_on_hyphens=False, break_long_words=False
    )
    text = "\n".join(wrap_around_commands(prose, wrapper.wrap))
    return f"{text}\n  {command}" if command else text


def warn(texts: Iterable[str]) -> None:
    """Says each as a warning."""
    for text in texts:
        say(warning(text))


def print_json(data: object) -> None:
    """Prints a command's result as JSON on standard output."""
    print(json.dumps(data, indent=2))


def _finite(seconds: float | None) -> float | None:
    if seconds is not None and not (math.isfinite(seconds) and seconds <= NO_TIME_LIMIT):
        raise typer.BadParameter(f"give a number of seconds from 0 to {NO_TIME_LIMIT:,}.")
    return seconds


SolverName = Annotated[
    str,
    typer.Option(
        "--solver",
        metavar="NAME",
        help="auto, path-dp, tree-dp, type-dp, two-components, two-dp, subset, exhaustive, matching, "
        "fptas, search or cpsat.",
    ),
]
TimeLimit = Annotated[
    float | None,
    typer.Option(metavar="SECONDS", min=0, callback=_finite, help="Default: the setting time_limit."),
]
TrialsLimit = Annotated[
    float | None,
    typer.Option(metavar="SECONDS", min=0, callback=_finite, help="Default: twice the setting time_limit."),
]
Seed = Annotated[int, typer.Option(metavar="N", min=0, max=2**63 - 1, help="Seed of the random choices.")]
WorkLimit = Annotated[
    int | None,
    typer.Option(metavar="N", min=1, help="Stop after N steps of work, so that the run can be repeated."),
]
Verbose = Annotated[bool, typer.Option("--verbose", help="Say which solver is chosen, and why.")]


def day_argument(ctx: typer.Context, text: str, what: str = "DATE") -> date:
    """A date that is known by its position. An error adds the command's example, which shows the order."""
    try:
        return typed_date(text, what)
    except FairshiftError as error:
        raise FairshiftError(f"{error}\n{ctx.command.epilog}") from None


def day_or_none(text: str | None, what: str = "--date") -> date | None:
    """The typed date, or None if none was typed. `what` names the option in an error."""
    return None if text is None else typed_date(text, what)


def moment_or_none(text: str | None, zone: tzinfo) -> datetime | None:
    """The instant that --as-of names on the workplace's clock, or None if it was not given."""
    return None if text is None else typed_moment(text, zone, "--as-of")


def moment_or_now(text: str | None, zone: tzinfo) -> datetime:
    """The instant that --as-of names, else the present one."""
    return moment_or_none(text, zone) or datetime.now(UTC)


def days_or_none(first: str | None, last: str | None) -> tuple[date | None, date | None]:
    """What --from and --to name."""
    return day_or_none(first, "--from"), day_or_none(last, "--to")
