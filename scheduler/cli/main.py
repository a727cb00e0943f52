"""The `fairshift` command: global options and the command tree."""

import os
import sys
from pathlib import Path
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from scheduler import __version__, platforms
from scheduler.cli.commands import (
    allocate,
    cron,
    demo,
    exporting,
    importing,
    law,
    questions,
    records,
    rosters,
    setup,
    solving,
)
from scheduler.cli.failures import exit_code_of
from scheduler.cli.streams import guarded_streams


class _WholeSummaries(TyperGroup):
    """Lists each command with its whole first sentence, wrapped rather than cut off."""

    def format_commands(self, ctx: Any, formatter: Any) -> None:
        for command in self.commands.values():
            command.short_help = command.get_short_help_str(limit=sys.maxsize)
        super().format_commands(ctx, formatter)


app = typer.Typer(
    cls=_WholeSummaries,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    no_args_is_help=True,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for module in (demo, setup, importing, records, solving, rosters, exporting, questions, law, cron, allocate):
    app.add_typer(module.commands)


def _version(asked: bool) -> None:
    if asked:
        print(f"fairshift {__version__}")
        raise typer.Exit


@app.callback(epilog="Example: fairshift demo")
def fairshift(
    ctx: typer.Context,
    db: Annotated[
        str, typer.Option(metavar="PATH", envvar="FAIRSHIFT_DB", help="The database file.")
    ] = "fairshift.db",
    version: Annotated[
        bool, typer.Option("--version", callback=_version, is_eager=True, help="Show the version and exit.")
    ] = False,
) -> None:
    """A fair roster, and what can be proven about it."""
    ctx.obj = Path(os.path.expanduser(db))  # noqa: PTH111 (Path's own fails without a home folder)


def main(arguments: list[str] | None = None) -> None:
    """Runs one command line, by default the process's own, and exits with its code."""
    platforms.prefer_newer_zones()
    arguments = sys.argv[1:] if arguments is None else arguments
    with guarded_streams() as output:
        # On Windows, Typer would take a name such as A* or %OS% for files or a variable.
        code = exit_code_of(
            lambda: app(arguments, prog_name="fairshift", windows_expand_args=False), arguments
        )
        code = output.settle(code)
    sys.exit(code)
