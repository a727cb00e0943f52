"""`import` and `template`."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from scheduler.cli.common import NEEDS_ATTENTION, AsOf, Json, database_path, say
from scheduler.platforms import command, matching_files, quoted

commands = typer.Typer()


class Order(StrEnum):
    """The values of `--date-order`."""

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
            help="employees, jobs, ratings, leave, conflicts, pins, rules, availability, public-holidays or "
            "settings; or roster, ranks, skills or demand. Default: by name, else by shape.",
        ),
    ] = None,
    first_day: Annotated[
        str | None,
        typer.Option(
            "--from", metavar="DATE", help="The first day of a file whose dates lack a year or a month."
        ),
    ] = None,
    date_order: Annotated[
        Order | None, typer.Option(help="Whether 03/04/2027 has the day or the month first.")
    ] = None,
    column: Annotated[
        list[str] | None,
        typer.Option(metavar="THEIRS=OURS", help="Take their column as ours; with OURS empty, ignore it."),
    ] = None,
    code: Annotated[
        list[str] | None,
        typer.Option(
            metavar="CODE=MEANING", help="What a cell means: a job, hours, off or leave, or yes or no."
        ),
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
    add_people: Annotated[
        bool,
        typer.Option("--add-people", help="Add unknown names as employees. The first ones need no flag."),
    ] = False,
    publish: Annotated[
        bool, typer.Option("--publish", help="Publish the roster that the file holds.")
    ] = False,
    force: Annotated[
        bool, typer.Option("--force", help="Save that roster although it breaks a rule.")
    ] = False,
    repeat: Annotated[
        bool, typer.Option("--repeat", help="Let that roster's shifts go on every week after its last day.")
    ] = False,
    as_of: AsOf = None,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Show what would change, and save nothing.")
    ] = False,
    as_json: Json = False,
) -> None:
    """Load files or folders, all or nothing. Known rows are updated, not doubled."""
    from scheduler.cells.findings import Findings
    from scheduler.cli.views.changes import show_findings
    from scheduler.cli.views.importing import show_import
    from scheduler.services.importing import Saving, import_paths, options_of

    options = options_of(
        kind,
        date_order=date_order.value if date_order else None,
        columns=column or (),
        codes=code or (),
        first_day=first_day,
        employee=employee,
        add_people=add_people,
        replace=replace,
        repeat=repeat,
    )
    findings, saving = Findings(), Saving(publish, force, as_of)
    try:
        imported = import_paths(
            database_path(ctx),
            matching_files(paths),
            options,
            saving,
            encoding=encoding,
            dry_run=dry_run,
            findings=findings,
        )
    finally:
        show_findings(findings)
    lists = [
        f" {flag} {quoted(one)}"
        for flag, given in (("--column", column), ("--code", code))
        for one in given or ()
    ]
    again = command(
        "import" + "".join(lists),
        *paths,
        as_="roster",
        from_=first_day,
        date_order=date_order,
        encoding=encoding,
        employee=employee or None,
        repeat=True,
    )
    show_import(imported, dry_run, as_json, again, repeat)
    if imported.changed and imported.changed.needs_attention:
        raise typer.Exit(NEEDS_ATTENTION)


@commands.command(epilog="Example: fairshift template team.xlsx")
def template(
    ctx: typer.Context,
    path: Annotated[
        Path, typer.Argument(metavar="PATH", help="A new workbook (.xlsx), or a folder for CSV files.")
    ],
    filled: Annotated[
        bool, typer.Option("--filled", help="Write the whole workplace into it, to edit and import again.")
    ] = False,
) -> None:
    """Write a workbook or a folder of CSV files to fill in."""
    if filled:
        from scheduler.services.editing import write_filled_template

        write_filled_template(database_path(ctx), path)
        say(f"Wrote {path}. Edit it, then run: {command('import', path)}")
    else:
        from scheduler.importing.template import write_template

        write_template(path)
        say(f"Wrote {path}. Replace its made-up rows, then run: {command('import', path)}")
