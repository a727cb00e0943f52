"""What commands share: options, the database path, and the two output streams.

Like every command module, this imports nothing slow at the top, so that `--help` stays quick.
"""

import json
import re
import sys
from pathlib import Path
from typing import Annotated

import typer

NEEDS_ATTENTION = 3

Json = Annotated[bool, typer.Option("--json", help="Print JSON, for scripts.")]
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


def database_path(ctx: typer.Context) -> Path:
    path: Path = ctx.find_root().obj
    return path


def printable(text: str) -> str:
    return _CONTROL.sub("\ufffd", text)


def say(message: str) -> None:
    """A message or a warning, on standard error."""
    print(printable(message), file=sys.stderr)


def print_json(data: object) -> None:
    print(json.dumps(data, indent=2))
