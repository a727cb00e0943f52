"""`init`, `config`, `backup` and `restore`."""

from collections.abc import Mapping
from decimal import Decimal
from pathlib import Path
from typing import Annotated

import typer

from scheduler.cells.settings import DESCRIPTIONS, value_text
from scheduler.cli.common import AsCsv, Json, database_path, one_format, print_json, printable, say, warn
from scheduler.cli.console import GAP, console, print_csv, show_columns, show_table, width_of
from scheduler.domain.text import json_number

commands = typer.Typer()

_NARROWEST = 23  # of the column of meanings
_VERBS = {"list": "", "add": "KEY VALUE", "edit": "KEY VALUE", "remove": "KEY"}


@commands.command(epilog="Example: fairshift init --timezone Europe/Berlin")
def init(
    ctx: typer.Context,
    timezone: Annotated[
        str | None, typer.Option(metavar="ZONE", help="The workplace's time zone. Default: this machine's.")
    ] = None,
) -> None:
    """Create the database. One that exists is left as it is."""
    from scheduler.services.setup import initialise

    path = database_path(ctx)
    is_new, zone = initialise(path, timezone)
    if is_new:
        say(f"Created {path}, in the time zone {zone}.")
        say("Next, `fairshift template team.xlsx` writes a workbook to fill in and import.")
    else:
        say(f"{path} exists already, in the time zone {zone}. Nothing was changed.")


@commands.command(
    epilog="Example: fairshift config rest_hours 11",
    # So that -1 is refused as a value, not as an option, and a verb can come before the key.
    context_settings={"ignore_unknown_options": True, "allow_extra_args": True},
)
def config(
    ctx: typer.Context,
    key: Annotated[str | None, typer.Argument(metavar="KEY", help="A setting. Default: show all.")] = None,
    value: Annotated[str | None, typer.Argument(metavar="VALUE", help="Its new value.")] = None,
    as_csv: AsCsv = False,
    as_json: Json = False,
) -> None:
    """Show the settings, or change one. Saved rosters keep the settings that they were made with.

    Like the other tables it also takes list, add KEY VALUE, edit KEY VALUE, and remove KEY, which puts the
    default back.
    """
    from scheduler.services.setup import change_setting, read_settings

    words = [word for word in (key, value, *ctx.args) if word is not None]
    for word in words:
        if word.startswith("--"):
            ctx.fail(f"No such option: {word}")
    if key in _VERBS:
        if len(words) != len(_VERBS[key].split()) + 1:
            ctx.fail(f"Write: fairshift config {key} {_VERBS[key]}".strip())
        words = words[1:] + [""] * (key == "remove")
    if words[2:]:
        ctx.fail(f"Got unexpected extra argument ({words[2]})")
    one_format(as_json, as_csv)
    path = database_path(ctx)
    values = change_setting(path, *words) if words[1:] else read_settings(path, *words)
    _show_settings(values, bool(words[1:]), as_json, as_csv)
    if words[1:] and "law" in values:
        from scheduler.services.law import law_warnings

        warn(law_warnings(path))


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
    from scheduler.services.setup import back_up

    say(f"Backed up to {back_up(database_path(ctx), path)}.")


@commands.command(epilog="Example: fairshift restore 1")
def restore(
    ctx: typer.Context,
    number: Annotated[
        int | None,
        typer.Argument(metavar="N", help="The copy to put back. Default: list them.", show_default=False),
    ] = None,
    as_json: Json = False,
) -> None:
    """List the copies that are kept by themselves, or put one back.

    A copy is kept before every import, and before any command that removes or overwrites rows. The last
    ten stay, and 1 is the newest. The present is copied first, so `restore 1` takes a restore back.
    """
    from scheduler.services.setup import restore_copy
    from scheduler.storage.copies import kept

    path = database_path(ctx)
    copies = dict(enumerate(kept(path), 1)) if number is None else {number: restore_copy(path, number)}
    if as_json:
        print_json(
            [{"number": n, "time": one.time.isoformat(), "command": one.command} for n, one in copies.items()]
        )
    elif number is not None:
        print(printable(f"{path} is again as it was at {copies[number].time:%Y-%m-%d %H:%M}, before:"))
        print(printable(f"  {copies[number].command}"))
        say("All that was done since is undone. To take this back: fairshift restore 1")
    elif copies:
        rows = ((str(n), f"{one.time:%Y-%m-%d %H:%M}", one.command) for n, one in copies.items())
        show_table(("No.", "Time", "Just before"), rows)
        say("To put one back: fairshift restore N")
    else:
        say(f"There is no copy of {path} yet. One is kept before anything is removed or overwritten.")


def _show_settings(
    values: Mapping[str, str | int | Decimal], changed: bool, as_json: bool, as_csv: bool
) -> None:
    """Prints all settings with their meanings, or the value of one."""
    texts = {name: value_text(value) for name, value in values.items()}
    if as_json:
        print_json({name: one if isinstance(one, str) else json_number(one) for name, one in values.items()})
    elif as_csv:
        print_csv(("key", "value"), texts.items())
    elif len(texts) > 1:
        rows = [(name, text or "none", DESCRIPTIONS[name].meaning) for name, text in texts.items()]
        widths = [width_of(column, console().width) for column in zip(*rows, strict=True)][:2]
        show_columns(rows, [*widths, max(_NARROWEST, console().width - sum(widths) - 2 * GAP)])
    else:
        [(name, text)] = texts.items()
        say(f"{name} is now {text or 'none'}.") if changed else print(text or "none")
