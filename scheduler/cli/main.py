"""The `fairshift` command: global options and the command tree."""

import os
import sys
from collections.abc import Sequence
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from scheduler import __version__, platforms
from scheduler.cli.failures import exit_code_of
from scheduler.cli.streams import guarded_streams

# Each module with its commands, in the order of the help. Loading them all would take a tenth of a second.
_MODULES = {
    "demo": "demo",
    "setup": "init config backup restore",
    "importing": "import template",
    "records": "employee job rating leave conflict pin availability holiday rule premium",
    "solving": "solve",
    "rosters": "roster",
    "exporting": "export",
    "who": "who",
    "report": "report",
    "explain": "explain",
    "cover": "cover",
    "check": "check",
    "staffing": "staffing",
    "law": "law audit",
    "cron": "run runs",
    "allocate": "allocate",
}


class _WholeSummaries(TyperGroup):
    """Lists each command with its whole first sentence, wrapped rather than cut off."""

    def format_commands(self, ctx: Any, formatter: Any) -> None:
        for command in self.commands.values():
            command.short_help = command.get_short_help_str(limit=sys.maxsize)
        super().format_commands(ctx, formatter)


@cache
def application(command: str = "") -> typer.Typer:
    """All the commands or, given the name of one, as little as it takes to run that."""
    app = typer.Typer(
        cls=_WholeSummaries,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        no_args_is_help=True,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback(epilog="Example: fairshift demo")(fairshift)
    for module in [name for name, own in _MODULES.items() if command in own.split()] or _MODULES:
        commands: typer.Typer = import_module(f"scheduler.cli.{module}").commands
        if groups := [one for one in commands.registered_groups if one.name == command]:
            app.registered_groups += groups
        else:
            app.add_typer(commands)
    return app


def _command_in(arguments: Sequence[str]) -> str:
    """The first word after any --db."""
    first = arguments[0] if arguments else ""
    if first.partition("=")[0] == "--db":
        return _command_in(arguments[1 if "=" in first else 2 :])
    return first


def _version(asked: bool) -> None:
    if asked:
        print(f"fairshift {__version__}")
        raise typer.Exit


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
            lambda: application(_command_in(arguments))(
                arguments, prog_name="fairshift", windows_expand_args=False
            ),
            arguments,
        )
        code = output.settle(code)
    sys.exit(code)
