"""The `fairshift` command: global options, the command tree, and failures as messages."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from scheduler import __version__
from scheduler.cli.commands import (
    allocate,
    cron,
    demo,
    exporting,
    importing,
    questions,
    records,
    rosters,
    setup,
    solving,
)
from scheduler.cli.common import say
from scheduler.errors import FairshiftError

app = typer.Typer(rich_markup_mode=None, pretty_exceptions_enable=False, no_args_is_help=True)
for module in (demo, setup, importing, records, solving, rosters, exporting, questions, cron, allocate):
    app.add_typer(module.commands)


def _version(asked: bool) -> None:
    if asked:
        print(f"fairshift {__version__}")
        raise typer.Exit


@app.callback(epilog="Example: fairshift demo")
def fairshift(
    ctx: typer.Context,
    db: Annotated[Path, typer.Option(envvar="FAIRSHIFT_DB", help="The database file.")] = Path(
        "fairshift.db"
    ),
    version: Annotated[
        bool, typer.Option("--version", callback=_version, is_eager=True, help="Show the version and exit.")
    ] = False,
) -> None:
    """The fairest possible roster, with proof."""
    ctx.obj = db


def main(arguments: list[str] | None = None) -> None:
    try:
        app(arguments, prog_name="fairshift")
    except FairshiftError as error:
        say(str(error))
        sys.exit(error.exit_code)
