"""`import`, with its questions and what it prints, and `template`."""

import re
import sys
from calendar import monthrange
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, timedelta, tzinfo
from enum import StrEnum
from itertools import zip_longest
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from scheduler.cli.common import NEEDS_ATTENTION, AsOf, Json, database_path, print_json, printable, say
from scheduler.errors import FairshiftError
from scheduler.platforms import command, matching_files, quoted

if TYPE_CHECKING:
    from scheduler.cells.findings import Findings, Fix, Question
    from scheduler.domain.time import Period
    from scheduler.importing.intake import Staffing
    from scheduler.importing.options import Flag
    from scheduler.services.importing import Imported, Rehearsal

_FAULTY_ROWS, _ROW_WIDTH = 4, 76  # that a refusal shows
_LATER = 30  # problems that it shows beyond the first ones
_WEEKS = 6  # of a rota, that a dry run shows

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
            "--from",
            metavar="DATE",
            help="The first day of a file whose dates lack a year or month, or from which changed rows hold.",
        ),
    ] = None,
    sheet: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Read only this sheet. It can be repeated.")
    ] = None,
    people: Annotated[
        str | None, typer.Option(metavar="RANGE", help="The cells with a grid's names, such as A6:A31.")
    ] = None,
    days: Annotated[
        str | None, typer.Option(metavar="RANGE", help="The cells with a grid's days, such as D4:AE5.")
    ] = None,
    shifts: Annotated[
        str | None, typer.Option(metavar="RANGE", help="In place of --people, where the grid holds names.")
    ] = None,
    length: Annotated[
        str | None, typer.Option(metavar="HOURS", help="With --as demand: shifts by the hour, such as 4-8h.")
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
        bool,
        typer.Option(
            "--force",
            help="Save that roster although it breaks a rule, or rows that are in doubt.",
        ),
    ] = False,
    repeat: Annotated[
        bool, typer.Option("--repeat", help="Let that roster's shifts and habits go on after its last day.")
    ] = False,
    no_rules: Annotated[
        bool, typer.Option("--no-rules", help="With --repeat: learn no rules from the rota's habits.")
    ] = False,
    as_of: AsOf = None,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Show what was read, and save nothing.")] = False,
    as_json: Json = False,
) -> None:
    """Load files or folders, all or nothing. Known rows are updated, not doubled."""
    given = {
        "--as": kind, "--from": first_day, "--sheet": sheet, "--people": people, "--days": days,
        "--shifts": shifts, "--length": length, "--date-order": date_order and date_order.value,
        "--column": column, "--code": code, "--encoding": encoding, "--employee": employee or None,
        "--add-people": add_people, "--replace": replace, "--publish": publish, "--force": force,
        "--repeat": repeat, "--no-rules": no_rules, "--as-of": as_of, "--dry-run": dry_run, "--json": as_json,
    }  # fmt: skip
    imported = _import_asking(database_path(ctx), paths, list(_flags(given)))
    _show(imported, dry_run, as_json)
    if imported.staffing and not dry_run:
        again = [flag for flag in _flags(given) if flag[0] in ("--from", "--sheet", "--employee", "--as-of")]
        _next_steps(
            imported.staffing, _command(paths, [("--as", "roster"), *again, ("--repeat", "")]), repeat
        )
    if imported.changed and imported.changed.needs_attention:
        raise typer.Exit(NEEDS_ATTENTION)


def _flags(given: dict[str, Any]) -> Iterator["Flag"]:
    for flag, value in given.items():
        if value is not None and value is not False:
            yield from (
                (flag, one)
                for one in (value if isinstance(value, list) else ["" if value is True else value])
            )


def _command(paths: Sequence[Path], flags: Iterable["Flag"]) -> str:
    words = (f"{flag} {quoted(value)}" if value else flag for flag, value in flags)
    files = (quoted(f"./{path}" if str(path).startswith("-") else str(path)) for path in paths)
    return " ".join([command("import"), *files, *words])


def _import_asking(database: Path, paths: list[Path], flags: list["Flag"]) -> "Imported":
    """At a terminal it asks about each doubt, and tries again. Else it refuses, with the next command."""
    from scheduler.cells.findings import Findings
    from scheduler.cli.edits import show_findings
    from scheduler.importing.options import Options
    from scheduler.services.importing import Saving, import_paths, rehearse

    while True:
        said = dict(flags)
        saving = Saving("--publish" in said, "--force" in said, said.get("--as-of"))
        findings, options = Findings(), Options.of(flags)
        try:
            imported = import_paths(
                database,
                matching_files(paths),
                options,
                saving,
                dry_run="--dry-run" in said,
                findings=findings,
            )
        except FairshiftError as error:
            questions = [one for one in findings.questions if one.fixes[0].typed not in flags]
            if questions and len(questions) == len(findings.problems) and "--json" not in said and _can_ask():
                flags = [*flags, *_answers(questions, findings)]
                continue
            show_findings(findings)
            if not findings.problems:
                raise
            ahead = rehearse(database, matching_files(paths), flags, saving, findings)
            raise _refusal(error, findings, paths, ahead) from None
        show_findings(findings)
        return imported


def _can_ask() -> bool:
    return sys.stdin is not None and sys.stdin.isatty() and sys.stderr.isatty()


def _answers(questions: Sequence["Question"], findings: "Findings") -> Iterator["Flag"]:
    """No answer is the default: an empty one gives up."""
    say("\n".join(_faulty_rows(findings)))
    for fixes, texts in _by_fixes(questions).items():
        say("\n".join(texts))
        for number, fix in enumerate(fixes, 1):
            shown = fix._replace(example="...") if fix.example else fix
            say(f"  {number}. {shown} {fix.means}".rstrip())
        numbers = [str(number) for number in range(1, len(fixes) + 1)]
        choice = "1" if len(fixes) == 1 and fixes[0].example else ""
        while choice not in numbers:
            choice = _typed("Type the number of the right one")
        fix = fixes[int(choice) - 1]
        yield fix._replace(example=_typed(f"Type it, like {fix.example}")).typed if fix.example else fix.typed


def _by_fixes(questions: Sequence["Question"]) -> dict[tuple["Fix", ...], list[str]]:
    texts: dict[tuple[Fix, ...], list[str]] = {}
    for text, fixes in questions:
        texts.setdefault(fixes, []).append(text)
    return texts


def _typed(prompt: str) -> str:
    print(printable(prompt), "(or nothing, to stop): ", end="", file=sys.stderr, flush=True)
    if not (answer := sys.stdin.readline().strip()):
        raise FairshiftError("Stopped; nothing was changed.")
    return answer


def _refusal(
    error: FairshiftError, findings: "Findings", paths: list[Path], ahead: "Rehearsal"
) -> FairshiftError:
    """It offers a command only if that has been seen to read the files."""
    *problems, verdict = str(error).split("\n")
    lines = [*problems, *_faulty_rows(findings), verdict]
    if ahead.later:
        lines += ["With the first flag of each, this would come next:", *ahead.later[:_LATER]]
        lines += [f"And {len(ahead.later) - _LATER} more."] * (len(ahead.later) > _LATER)
    if ahead.flags:
        has_examples = any(one.fixes[0].example for one in ahead.questions)
        examples = ", with your own values in place of the examples" * has_examples
        lines += [
            f"If the first flag of each is right, run this{examples}:",
            f"  {_command(paths, ahead.flags)}",
        ]
    return FairshiftError("\n".join(lines))


def _faulty_rows(findings: "Findings") -> Iterator[str]:
    rows = [
        (sheet, number) for sheet, number in findings.rows if not sheet.labels and number <= len(sheet.rows)
    ]
    for at, (sheet, number) in enumerate(rows[:_FAULTY_ROWS]):
        if not at or (sheet.file, sheet.name) != (rows[at - 1][0].file, rows[at - 1][0].name):
            yield f"In {sheet}:"
        line = f"  row {number}: " + " | ".join(
            " ".join(cell.split()) for cell in sheet.rows[number - 1][:60]
        ).rstrip(" |")
        yield line if len(line) <= _ROW_WIDTH else line[: _ROW_WIDTH - 3] + "..."


def _show(imported: "Imported", dry_run: bool, as_json: bool) -> None:
    from scheduler.cells.findings import shortened
    from scheduler.cli.by_hand import show_changed
    from scheduler.cli.console import console
    from scheduler.cli.edits import show_tallies

    out, staffing, lines = console(), imported.staffing, _understood(imported)
    if as_json:
        print_json(_json(imported, dry_run) | {"understood": [line.strip() for line in lines]})
        return
    if dry_run and imported.first_rows:
        out.print("The first rows, as read:", style="bold")
        for row in imported.first_rows:
            cells = ", ".join(f"{name} {shortened(cell)}" for name, cell in row.cells.items() if cell)
            out.print(f"  {row}: {cells}")
    if dry_run and staffing:
        out.print("The rota, as read:", style="bold")
        for line in _grid(staffing, imported.result.zone, out.width):
            out.print(line, soft_wrap=True)
    show_tallies(imported.result, dry_run)
    for line in lines:
        out.print(line, soft_wrap="fairshift " in line)
    if imported.changed:
        show_changed(imported.changed, dry_run)
        return
    if staffing:
        out.print("That roster is saved already, so no new one was made.")
    if dry_run:
        out.print("This was a dry run: nothing was saved.")


def _understood(imported: "Imported") -> list[str]:
    from scheduler.domain.text import count

    lines = list(imported.understood)
    if staffing := imported.staffing:
        people, shifts = ({place[part] for place in staffing.places} for part in (0, 1))
        lines.append(
            f"In the rota for {staffing.period}, {count(len(people), 'person holds', 'people hold')} "
            f"{count(len(set(staffing.places)), 'place')} in {count(len(shifts), 'shift')}."
        )
    if imported.learnt:
        lines.append("These habits of the rota are now rules, which every roster keeps:")
        lines += [f"  {id}: {sentence}" for id, sentence in imported.learnt.items()]
        lines.append(f"To strike one out: {command('rule remove', next(iter(imported.learnt)))}")
    return lines


def _grid(staffing: "Staffing", zone: tzinfo, width: int) -> Iterator[str]:
    """A block for each week, with a letter or two for each job, and then what those stand for."""
    from rich.cells import cell_len, set_cell_size

    from scheduler.domain.text import with_clock

    codes: dict[str, str] = {}
    cells: dict[tuple[str, date], list[str]] = {}
    for name, shift in sorted(set(staffing.places), key=lambda place: (place[1].start, place[1].name)):
        job = with_clock(shift.name, shift.clock(zone))
        if job not in codes:
            own = (
                shift.name[:7]
                if shift.name[0].isalpha() and not shift.hourly
                else re.sub(r":00|\b0", "", shift.clock(zone))[:8]
            )
            taken = sum(code.partition("#")[0] == own[:6] or code == own for code in codes.values())
            codes[job] = f"{own[:6]}#{taken + 1}" if taken else own
        cells.setdefault((name, shift.day), []).append(codes[job])
    for absence in staffing.absences:
        cells.setdefault((absence.person, absence.day), []).append(f"({absence.away.kind[:6] or 'leave'})")
    names, days = list(staffing.people), list(staffing.period)
    side = min(max(map(cell_len, names), default=0), max(10, width - 7 * 9 - 1))
    for week in (days[at : at + 7] for at in range(0, min(len(days), 7 * _WEEKS), 7)):
        yield " " * side + "".join(f" {f'{day:%a} {day.day}':8}" for day in week).rstrip()
        for name in names:
            own_cells = [cells.get((name, day), ["."]) for day in week]
            for at, line in enumerate(zip_longest(*own_cells, fillvalue="")):
                yield (
                    set_cell_size("" if at else name, side)
                    + "".join(f" {set_cell_size(one, 8)}" for one in line)
                ).rstrip()
        yield ""
    if len(days) > 7 * _WEEKS:
        yield f"It goes on to {staffing.period.last}."
    yield from (f"{code}: {job}" for job, code in codes.items() if code[0].isalpha() or "#" in code)


def _json(imported: "Imported", dry_run: bool) -> dict[str, Any]:
    """With a rota it is also the JSON of a change by hand, or has `roster` null if nothing changed."""
    from scheduler.cli.edits import result_json

    counts = {"dry_run": dry_run, **result_json(imported.result)}
    if not imported.changed:
        return counts | ({"roster": None} if imported.staffing else {})
    from scheduler.cli.by_hand import changed_json

    roster = changed_json(imported.changed, dry_run)
    return roster | counts | {"warnings": [*counts["warnings"], *roster["warnings"]]}


def _next_steps(staffing: "Staffing", again: str, repeats: bool) -> None:
    """`again` is the command that repeats a rota's shifts, and `repeats` says that this was it."""
    if staffing.ends:
        say(
            "To repeat its shifts and habits every week from "
            f"{staffing.period.last + timedelta(days=1)}: {again}"
        )
    if staffing.ends or repeats:
        first, last = _following(staffing.period)
        say(
            f"To plan the next period{' after that' * staffing.ends}: "
            f"{command('solve', from_=first, to=last)}"
        )


def _following(period: "Period") -> tuple[date, date]:
    """After a month the next month, and else as many whole weeks again, up to six."""
    first = period.last + timedelta(days=1)
    if first.day == 1 and len(period) >= 28:
        return first, first.replace(day=monthrange(first.year, first.month)[1])
    return first, period.last + timedelta(weeks=min(-(-len(period) // 7), 6))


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
