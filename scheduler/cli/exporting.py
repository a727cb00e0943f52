"""`export`."""

import sys
from codecs import BOM_UTF8
from dataclasses import replace
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from scheduler.cli.common import (
    AsOf,
    RosterDate,
    RosterNumber,
    day_or_none,
    moment_or_now,
    say,
    stored,
    warn,
)
from scheduler.cli.console import legible
from scheduler.domain.text import count
from scheduler.errors import FairshiftError
from scheduler.exporting.audience import RosterCopy
from scheduler.exporting.formats import FORMATS, Format, format_of
from scheduler.files.atomic import (
    is_standard_output,
    refuse_database,
    write_atomically,
    write_standard_output,
)

commands = typer.Typer()


if TYPE_CHECKING:
    FormatName = StrEnum
else:
    FormatName = StrEnum("FormatName", sorted(FORMATS))


@commands.command(epilog="Example: fairshift export -o wall.pdf")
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
        str | None, typer.Option(metavar="NAME", help="Only this person's shifts and figures.")
    ] = None,
    notice_board: Annotated[
        bool, typer.Option("--notice-board", help="The copy for staff, also of CSV, JSON or one person.")
    ] = False,
    private: Annotated[
        bool, typer.Option("--private", help="Your own copy, with every figure, reason and cost.")
    ] = False,
    as_json: Annotated[bool, typer.Option("--json", help="The same as --format json.")] = False,
    paper: Annotated[
        Literal["a4", "a3", "letter"] | None,
        typer.Option(case_sensitive=False, help="For a PDF or a workbook. Default: a4."),
    ] = None,
    weeks: Annotated[
        int | None,
        typer.Option(metavar="N", min=1, max=8, help="The weeks on a page of the wall rota. Default: 4."),
    ] = None,
    since: Annotated[
        int | None,
        typer.Option(
            metavar="N",
            help="On the wall rota, mark the changes since this roster. Default: the first published.",
        ),
    ] = None,
    site: Annotated[
        Path | None,
        typer.Option(
            metavar="FOLDER",
            readable=False,
            help="Keep the published rosters here for staff: one page, and one lasting calendar a person.",
        ),
    ] = None,
    as_of: AsOf = None,
) -> None:
    """Write a roster as a wall rota, workbook, web page, calendar or table.

    A PDF, a workbook or a page is the copy for staff unless you add --private.
    """
    from scheduler.services import exporting
    from scheduler.services.rosters import pick

    layout = (paper, weeks, since)
    if site is not None:
        if (
            as_json
            or private
            or any(one is not None for one in (number, day, chosen, output, employee, *layout))
        ):
            raise typer.BadParameter("--site takes every published roster, and goes with no other option.")
        _export_site(ctx, site, as_of)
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
    if not kind.has_wall and any(one is not None for one in layout):
        raise typer.BadParameter(
            "--paper, --weeks and --since are for the wall rota: -o wall.pdf or -o wall.xlsx"
        )
    with stored(ctx) as store:
        roster = newest = pick(store, number, day_or_none(day))
        if number is None and (notice_board or kind.name == "ics" or not (private or kind.for_programs)):
            roster = exporting.in_force_for(store, newest)
        copy = exporting.copy_of(store, roster, kind.name, employee, notice_board, private, since)
        copy.extras = replace(copy.extras, paper=paper or "a4", weeks=weeks)
        data = kind.render(copy)
    if output is None or is_standard_output(output):
        _print(data, kind)
    else:
        write_atomically(output, data)
        say(f"{copy.title} is in {output}.{_whose(copy, kind)}")
    if roster is not newest and newest.state != "published":
        say(f"Roster {newest.number} is newer, but not published. For it: fairshift export {newest.number}")
    for caution in copy.cautions:
        say(caution)


def _whose(copy: RosterCopy, kind: Format) -> str:
    """A sentence on who may see the file."""
    if kind.name == "ics":
        return ""
    if copy.notice_board:
        return " It is the copy for staff." + " For your own, with figures and reasons, add --private." * (
            not kind.for_programs
        )
    if copy.employee:
        return f" It has {copy.employee}'s own figures, and nobody else's."
    return " It is private: it has everybody's figures, so do not hand it out."


def _export_site(ctx: typer.Context, folder: Path, as_of: str | None) -> None:
    from scheduler.services.exporting import export_site
    from scheduler.services.publishing import outdated

    with stored(ctx) as store:
        now = moment_or_now(as_of, store.settings().zone)
        written = export_site(store, folder, now)
        warnings = outdated(store, now)
    done = f"Wrote {count(len(written), 'file')}" if written else "Nothing has changed"
    say(f"{done}. Staff open {folder / 'index.html'}, and subscribe to their calendars from there.")
    warn(warnings)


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
    data = data.removeprefix(BOM_UTF8)
    if not sys.stdout.isatty():
        write_standard_output(data)
    elif kind.binary:
        raise FairshiftError(f"That format cannot be shown on a terminal. Name a file: -o roster.{kind.name}")
    else:
        print(legible(data.decode().replace("\r\n", "\n")), end="")
