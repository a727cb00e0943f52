"""`export`."""

import sys
from codecs import BOM_UTF8
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from scheduler.cli.common import RosterDate, RosterNumber, database_path, say
from scheduler.errors import FairshiftError
from scheduler.exporting.formats import FORMATS, Format, format_of

commands = typer.Typer()


if TYPE_CHECKING:
    FormatName = StrEnum
else:
    FormatName = StrEnum("FormatName", sorted(FORMATS))


@commands.command(epilog="Example: fairshift export -o roster.xlsx")
def export(
    ctx: typer.Context,
    number: RosterNumber = None,
    day: RosterDate = None,
    chosen: Annotated[
        FormatName | None,
        typer.Option("--format", case_sensitive=False, help="Default: the extension of -o, else csv."),
    ] = None,
    output: Annotated[
        Path | None,
        typer.Option("-o", "--output", readable=False, help="The file to write. Default: standard output."),
    ] = None,
    employee: Annotated[
        str | None, typer.Option(metavar="NAME", help="Only this person's jobs and figures.")
    ] = None,
    notice_board: Annotated[
        bool, typer.Option("--notice-board", help="A copy for everybody: no ratings, scores or reasons.")
    ] = False,
    private: Annotated[
        bool, typer.Option("--private", help="Your own copy, with every figure, reason and cost.")
    ] = False,
    as_json: Annotated[bool, typer.Option("--json", help="The same as --format json.")] = False,
    site: Annotated[
        Path | None,
        typer.Option(
            metavar="FOLDER",
            readable=False,
            help="Keep every published roster here for staff: one page, and one lasting calendar a person.",
        ),
    ] = None,
) -> None:
    """Write a roster as a table, workbook, calendar or web page."""
    from scheduler.cli.arguments import day_or_none
    from scheduler.files.atomic import is_standard_output, refuse_database, write_atomically
    from scheduler.services import exporting
    from scheduler.services.rosters import pick
    from scheduler.storage.database import open_database

    if site is not None:
        if (
            as_json
            or private
            or any(option is not None for option in (number, day, chosen, output, employee))
        ):
            raise typer.BadParameter("--site takes every published roster, and goes with no other option.")
        _export_site(database_path(ctx), site)
        return
    if as_json and chosen not in (None, "json"):
        raise typer.BadParameter("give --json or --format, not both.")
    if private and notice_board:
        raise typer.BadParameter("give --private or --notice-board, not both.")
    if output == Path("-"):
        output = None
    if output is not None:
        refuse_database(output)
    kind = FORMATS["json"] if as_json else FORMATS[chosen] if chosen else _format_of(output)
    with open_database(database_path(ctx)) as db, db.read() as store:
        roster = pick(store, number, day_or_none(day))
        copy = exporting.copy_of(store, roster, kind.name, employee, notice_board, private)
        data = kind.render(copy)
    if output is None or is_standard_output(output):
        _print(data, kind)
    else:
        write_atomically(output, data)
        say(f"{copy.title} is in {output}.")


def _export_site(database: Path, folder: Path) -> None:
    from scheduler.domain.text import count
    from scheduler.services.exporting import export_site
    from scheduler.storage.database import open_database

    with open_database(database) as db, db.read() as store:
        written = export_site(store, folder)
    done = f"Wrote {count(len(written), 'file')}" if written else "Nothing has changed"
    say(f"{done}. Staff open {folder / 'index.html'}, and subscribe to their calendars from there.")


def _format_of(output: Path | None) -> Format:
    found = format_of(output.suffix if output else "")
    if found is None:
        endings = ", ".join(f".{name}" for name in sorted(FORMATS))
        raise FairshiftError(
            f"Cannot tell a format from the name {output}. End it in one of {endings}, or add --format."
        )
    return found


def _print(data: bytes, kind: Format) -> None:
    """Scripts read standard output, and would take a byte order mark for a part of the first column."""
    from scheduler.cli.views.console import legible
    from scheduler.files.atomic import write_standard_output

    data = data.removeprefix(BOM_UTF8)
    if not sys.stdout.isatty():
        write_standard_output(data)
    elif kind.binary:
        raise FairshiftError(f"That format cannot be shown on a terminal. Name a file: -o roster.{kind.name}")
    else:
        print(legible(data.decode().replace("\r\n", "\n")), end="")
