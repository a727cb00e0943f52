"""`import` and `template`."""

import shlex
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from scheduler.cli.common import Json, database_path, say

commands = typer.Typer()


class Order(StrEnum):
    dmy = "dmy"
    mdy = "mdy"


@commands.command("import", epilog="Example: fairshift import employees.csv jobs.csv ratings.csv")
def import_files(
    ctx: typer.Context,
    paths: Annotated[
        list[Path],
        typer.Argument(
            metavar="PATH...", readable=False, help="CSV, TSV, XLSX, XLS, ODS or iCalendar files, or folders."
        ),
    ],
    kind: Annotated[
        str | None,
        typer.Option(
            "--as",
            metavar="KIND",
            help="employees, jobs, ratings, leave, conflicts or pins. Default: by name, else by columns.",
        ),
    ] = None,
    date_order: Annotated[
        Order | None, typer.Option(help="Whether 03/04/2027 has the day or the month first.")
    ] = None,
    column: Annotated[
        list[str] | None,
        typer.Option(metavar="THEIRS=OURS", help="Take their column as ours; with OURS empty, ignore it."),
    ] = None,
    encoding: Annotated[
        str | None, typer.Option(metavar="NAME", help="Of text files, such as cp1250. Default: detected.")
    ] = None,
    employee: Annotated[
        str, typer.Option(metavar="NAME", help="Whose rows these are, as for one person's calendar.")
    ] = "",
    replace: Annotated[
        bool, typer.Option("--replace", help="Also remove the rows of these kinds that the files lack.")
    ] = False,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Show what would change, and save nothing.")
    ] = False,
    as_json: Json = False,
) -> None:
    """Load files or folders, all or nothing. Known rows are updated, not doubled."""
    from scheduler.cli.views.changes import show_findings, show_import
    from scheduler.services.importing import import_paths
    from scheduler.tables.findings import Findings

    findings = Findings()
    try:
        result = import_paths(
            database_path(ctx),
            paths,
            kind=kind,
            date_order=date_order.value if date_order else None,
            columns=column or (),
            encoding=encoding,
            employee=employee,
            replace=replace,
            dry_run=dry_run,
            findings=findings,
        )
    finally:
        show_findings(findings)
    show_import(result, dry_run, as_json)


@commands.command(epilog="Example: fairshift template team.xlsx")
def template(
    path: Annotated[
        Path, typer.Argument(metavar="PATH", help="A new workbook (.xlsx), or a folder for CSV files.")
    ],
) -> None:
    """Write a workbook or a folder of CSV files to fill in."""
    from scheduler.files.template import write_template

    write_template(path)
    say(f"Wrote {path}. Replace its made-up rows, then run: fairshift import {shlex.quote(str(path))}")
