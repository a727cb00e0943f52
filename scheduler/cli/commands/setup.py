"""`init`, `config` and `backup`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from scheduler.cli.common import Json, database_path, print_json, say

if TYPE_CHECKING:
    from scheduler.services.settings import Value

commands = typer.Typer()


@commands.command(epilog="Example: fairshift init --timezone Europe/Berlin")
def init(
    ctx: typer.Context,
    timezone: Annotated[
        str | None, typer.Option(metavar="ZONE", help="The workplace's time zone. Default: this machine's.")
    ] = None,
) -> None:
    """Create the database. One that exists is left as it is."""
    from scheduler.services.settings import initialise

    path = database_path(ctx)
    is_new, zone = initialise(path, timezone)
    if is_new:
        say(f"Created {path}, in the time zone {zone}.")
        say("Next, `fairshift template team.xlsx` writes a workbook to fill in and import.")
    else:
        say(f"{path} exists already, in the time zone {zone}. Nothing was changed.")


@commands.command(
    epilog="Example: fairshift config rest_hours 11",
    context_settings={"ignore_unknown_options": True},  # so that -1 is refused as a value, not as an option
)
def config(
    ctx: typer.Context,
    key: Annotated[str | None, typer.Argument(metavar="KEY", help="A setting. Default: show all.")] = None,
    value: Annotated[str | None, typer.Argument(metavar="VALUE", help="Its new value.")] = None,
    as_json: Json = False,
) -> None:
    """Show the settings, or change one. Saved rosters keep the settings that they were made with."""
    from scheduler.domain.text import json_number
    from scheduler.services.settings import SETTINGS, change_setting, read_settings

    for word in (key, value):
        if word and word.startswith("--"):
            ctx.fail(f"No such option: {word}")
    path = database_path(ctx)
    values = read_settings(path, key) if key is None or value is None else change_setting(path, key, value)
    if as_json:
        print_json({name: one if isinstance(one, str) else json_number(one) for name, one in values.items()})
        return
    width = max(len(_shown(one)) for one in values.values())
    for name, one in values.items():
        if key is None:
            print(f"{name:20}  {_shown(one):{width}}  {SETTINGS[name].meaning}")
        elif value is None:
            print(_shown(one))
        else:
            say(f"{name} is now {_shown(one)}.")


def _shown(value: "Value") -> str:
    from scheduler.domain.text import number

    return value if isinstance(value, str) else number(value)


@commands.command(epilog="Example: fairshift backup ward-backup.db")
def backup(
    ctx: typer.Context,
    path: Annotated[
        Path, typer.Argument(metavar="PATH", help="The file to write, or a folder for a dated file.")
    ],
) -> None:
    """Copy the database, safely even while others write.

    The copy is checked, and replaces no file but an earlier backup of the same database.
    """
    from scheduler.services.backups import back_up

    say(f"Backed up to {back_up(database_path(ctx), path)}.")
