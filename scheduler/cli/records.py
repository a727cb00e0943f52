"""`add`, `list`, `edit` and `remove` for each kind of table, made from the description of its columns."""

from __future__ import annotations

import inspect
import shutil
import sys
import textwrap
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import date, tzinfo
from operator import attrgetter
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from scheduler.cli import leave
from scheduler.cli.common import (
    AsCsv,
    AsOf,
    DryRun,
    Json,
    database_path,
    one_format,
    print_json,
    printable,
    say,
    stored,
)
from scheduler.cli.console import GAP, console, print_csv, show_columns, width_of
from scheduler.domain.records import Record, Rule, Timed
from scheduler.schema.columns import Column, Kind
from scheduler.schema.kinds import (
    AVAILABILITY,
    CONFLICTS,
    EMPLOYEES,
    JOBS,
    LEAVE,
    PINS,
    PREMIUMS,
    PUBLIC_HOLIDAYS,
    RATINGS,
    RULES,
)
from scheduler.schema.listing import cells_of, current, json_of, when

if TYPE_CHECKING:
    from scheduler.services.editing import Result
    from scheduler.storage.store import Store


# The kinds with too many columns for a terminal, and those that get one there. The rest share the last.
_MAIN_COLUMNS: dict[Kind[Any], tuple[str, ...]] = {
    EMPLOYEES: ("name", "budget", "skills"),
    JOBS: ("id", "name", "when", "people"),
    LEAVE: ("employee", "when"),
    AVAILABILITY: ("employee", "when", "available"),
}
_LONGEST_ID = 12
_WHEN_WIDTH = 23


commands = typer.Typer()

Now = Annotated[
    str | None, typer.Option("--as-of", metavar="DATETIME", help="Take this as now: earlier days are past.")
]

# For each kind: what it is, and the examples of add, edit and remove.
_HELP: dict[Kind[Any], tuple[str, str, str, str]] = {
    EMPLOYEES: ("The people who can take jobs.", "Ada --budget 40", "Ada --skills nurse", "Ada"),
    JOBS: (
        "The work to be shared, which may repeat.", 'Early "2027-01-04 06:00" 14:00 --repeat weekdays',
        "Early --on 2027-01-05 --people 3", "Early --on 2027-01-06",
    ),
    RATINGS: (
        "How much each person likes each job.", "Ada Early --satisfaction 8", "Ada Early --satisfaction no",
        "Ada Early",
    ),
    LEAVE: (
        "When people are away.", "Ada 2027-01-05 --end 2027-01-06", "Ada 2027-01-05 --end 2027-01-08",
        "Ada 2027-01-05",
    ),
    CONFLICTS: (
        "Jobs that one person never takes in one roster.", "Early Night", "Early Night --other-job Late",
        "Early Night",
    ),
    PINS: ("Jobs that a person must get.", "Ada Early --day mon", "Ada Early --employee Bo", "Ada Early"),
    AVAILABILITY: (
        "When people can work, cannot, or can if need be.", "Ada 17:00 22:00 --repeat mon,wed",
        "Ada 2027-01-05 --available no", "Ada 2027-01-05",
    ),
    PUBLIC_HOLIDAYS: (
        "Public holidays, beside those of the country setting.", "2027-01-06 Epiphany",
        "2027-01-06 --date 2027-01-07", "2027-01-06",
    ),
    RULES: (
        "Limits, requests and other rules, each a must or a wish.",
        'count --unit weekends --max 2 --per "4 weeks"', "r1 --strength should", "r1",
    ),
    PREMIUMS: (
        "More pay for nights, weekends or overtime.", "+2.00 --hours 22:00-06:00", "p1 --rate x1.5",
        "p1",
    ),
}  # fmt: skip
_SHORTHANDS: dict[Kind[Any], str] = {
    RATINGS: "satisfaction",
    LEAVE: "end",
    AVAILABILITY: "end",
    PUBLIC_HOLIDAYS: "name",
}


def _parameter(name: str, annotation: Any, default: object = inspect.Parameter.empty) -> inspect.Parameter:
    return inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, annotation=annotation, default=default)


def _argument(group: str, name: str, help: str) -> inspect.Parameter:
    """`group` is the dictionary in which the command gets the value."""
    return _parameter(f"{group}_{name}", Annotated[str, typer.Argument(metavar=name.upper(), help=help)])


def _option(group: str, column: Column, flag: str = "", help: str = "") -> inspect.Parameter:
    option = typer.Option(flag or column.option, metavar=column.form.metavar, help=help or column.help)
    if column.form.is_list:  # given twice, the option must not lose its first value
        return _parameter(f"{group}_{column.name}", Annotated[list[str] | None, option], None)
    return _parameter(f"{group}_{column.name}", Annotated[str | None, option], None)


def _shorthand(kind: Kind[Any]) -> list[inspect.Parameter]:
    """The option that may also be given as a last argument, as in `rating add Ada Early 8`."""
    if (name := _SHORTHANDS.get(kind)) is None:
        return []
    argument = typer.Argument(metavar=name.upper(), help=f"The same as --{name}.")
    return [_parameter(f"short_{name}", Annotated[str | None, argument], None)]


def _cells(values: dict[str, Any]) -> dict[str, str]:
    """The columns that a command sets."""
    cells, short = _group(values, "set"), _group(values, "short")
    if name := next(iter(cells.keys() & short.keys()), None):
        raise typer.BadParameter(f"give {name.upper()} or --{name}, not both.")
    return cells | short


def _group(values: dict[str, Any], group: str) -> dict[str, str]:
    return {
        name.removeprefix(f"{group}_"): text if isinstance(text, str) else ";".join(text)
        for name, text in values.items()
        if name.startswith(f"{group}_") and text is not None
    }


def _picking(kind: Kind[Any], verb: str) -> list[inspect.Parameter]:
    """The parameters by which `edit` and `remove` pick their rows."""
    if kind is JOBS:
        parameters = [_argument("pick", "job", "The job's id, or its name.")]
    elif kind in (RULES, PREMIUMS):
        parameters = [_argument("pick", "id", f"The {kind.command}'s id, such as {kind.command[0]}3.")]
    else:
        parameters = [_argument("pick", column.name, column.help) for column in kind.arguments]
    if "day" in kind.by_name:
        parameters.append(_option("pick", kind.by_name["day"], help="Pick the one for this weekday or date."))
    if kind in (LEAVE, AVAILABILITY) and verb == "remove":
        columns = (kind.by_name[name] for name in ("repeat", "end", "job") if name in kind.by_name)
        parameters += [_option("pick", one, help=f"Pick the one with this {one.name}.") for one in columns]
    if kind in (EMPLOYEES, JOBS, PREMIUMS) and verb == "edit":
        since = typer.Option(
            "--from",
            metavar="DATE",
            help="The day from which it holds. Default: today, if earlier days are published.",
        )
        parameters.append(_parameter("first_day", Annotated[str | None, since], None))
    if kind is JOBS or (kind.is_timed and verb == "remove"):
        on = typer.Option("--on", metavar="DATE", help="Only the occurrence that starts on this day.")
        parameters.append(_parameter("on", Annotated[str | None, on], None))
    if kind not in (EMPLOYEES, CONFLICTS, PUBLIC_HOLIDAYS, RULES, PREMIUMS):
        every = typer.Option("--all", help="All that fit, where several do.")
        parameters.append(_parameter("every", Annotated[bool, every], False))
    parameters += [
        _parameter("dry_run", DryRun, False),
        _parameter("as_of", Now, None),
    ]
    return parameters


def _with_signature(
    function: Callable[..., None], parameters: Iterable[inspect.Parameter]
) -> Callable[..., None]:
    parameters = [_parameter("ctx", typer.Context), *parameters, _parameter("as_json", Json, False)]
    function.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    function.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return function


def _with_trials(result: Result, path: Path) -> Result:
    """Plans the days of the leave as if it were approved. It holds no lock meanwhile."""
    from scheduler.cli.progress import watched_run
    from scheduler.services.leave import tried
    from scheduler.services.setup import read_settings

    [seconds] = read_settings(path, "time_limit").values()
    with watched_run(float(seconds)) as run:
        return replace(result, effects=[tried(effects, run) for effects in result.effects])


def _editing(kind: Kind[Any], verb: str) -> Callable[..., None]:
    def change(
        ctx: typer.Context, as_json: bool, dry_run: bool = False, as_of: str | None = None, **values: Any
    ) -> None:
        from scheduler.cli.edits import show_edit
        from scheduler.services import editing

        path, cells, pick = database_path(ctx), _cells(values), _group(values, "pick")
        on, every = values.get("on"), values.get("every", False)
        if verb == "add":
            result = editing.add(path, kind, cells, dry_run, as_of)
            result = _with_trials(result, path) if dry_run else result
        elif verb == "edit":
            result = editing.edit(path, kind, pick, cells, on, every, values.get("first_day"), dry_run, as_of)
        else:
            result = editing.remove(path, kind, pick, on, every, dry_run, as_of)
        show_edit(result, kind, as_json, dry_run)

    return change


def _parameters(kind: Kind[Any], verb: str) -> list[inspect.Parameter]:
    """Those of `add`, `edit` or `remove`."""
    typed = [column for column in kind.columns if column.typed]
    if verb == "remove":
        return _picking(kind, verb)
    if verb == "edit":
        options = (_option("set", column, "--new-day" * (column.name == "day")) for column in typed)
        return [*_picking(kind, verb), *_shorthand(kind), *options]
    arguments = (_argument("set", column.name, column.help) for column in kind.arguments)
    options = (_option("set", column) for column in typed if column not in kind.arguments)
    parameters = [*arguments, *_shorthand(kind), *options]
    if kind is PREMIUMS:
        parameters.append(_parameter("as_of", Now, None))
    if kind is LEAVE:
        flag = typer.Option("--dry-run", help="Say what approving it would change, and save nothing.")
        parameters += [_parameter("dry_run", Annotated[bool, flag], False), _parameter("as_of", AsOf, None)]
    return parameters


def _listing(kind: Kind[Any]) -> Callable[..., None]:
    def list_rows(ctx: typer.Context, as_csv: AsCsv = False, as_json: Json = False) -> None:
        from scheduler.services.setup import coming_holidays

        one_format(as_json, as_csv)
        with stored(ctx) as store:
            records, settings = store.records(kind.record), store.settings()
            sentences = _sentences(store, records) if kind in (RULES, PREMIUMS) else {}
            holidays = coming_holidays(store) if kind is PUBLIC_HOLIDAYS else {}
        show_records(kind, records, settings.zone, sentences, as_json, as_csv)
        if kind is RULES and not (as_json or as_csv):
            in_force = f"The pack {settings.law} holds too: see `fairshift law`."
            print("No pack of rules is in force." if settings.law == "none" else in_force)
        if kind is PUBLIC_HOLIDAYS and not (as_json or as_csv):
            _show_country_holidays(settings.country, holidays)

    return list_rows


def _sentences(store: Store, rules: list[Any]) -> dict[str, str]:
    from scheduler.services.editing import working_copy

    return working_copy(store).sentences(rules)


def _commands_of(kind: Kind[Any]) -> typer.Typer:
    what, added, edited, removed = _HELP[kind]
    start = f"Example: fairshift {kind.command}"
    one, several = kind.noun
    one = f"{'an' if one[0] in 'aeiou' else 'a'} {one}"
    also = ", and the rows that refer to it" if kind in (EMPLOYEES, JOBS) else ""
    group = typer.Typer(help=what, epilog=f"{start} add {added}", no_args_is_help=True)

    def register(verb: str, help: str, example: str) -> None:
        function = (
            _listing(kind)
            if verb == "list"
            else _with_signature(_editing(kind, verb), _parameters(kind, verb))
        )
        group.command(verb, help=help, epilog=f"{start} {verb} {example}")(function)

    register("add", f"Add {one}.", added)
    register("list", f"List the {several}.", "--csv")
    register("edit", f'Change {one}. An empty value ("", or nothing after =) puts the default back.', edited)
    register("remove", f"Remove {one}{also}.", removed)
    if kind is LEAVE:
        group.registered_commands += leave.commands.registered_commands
    return group


for _kind in _HELP:
    commands.add_typer(_commands_of(_kind), name=_kind.command)


def show_records(
    kind: Kind[Any],
    records: Sequence[Any],
    zone: tzinfo,
    sentences: Mapping[str, str],
    as_json: bool,
    as_csv: bool,
) -> None:
    """Prints the rows. `sentences` has each rule in English, by its id."""
    if as_json:
        more = (({"sentence": sentences[record.id]} if sentences else {}) for record in records)
        print_json([json_of(kind, record, zone) | extra for record, extra in zip(records, more, strict=True)])
    elif as_csv:
        print_csv(
            (column.name for column in kind.listed),
            (cells_of(kind, record, zone).values() for record in records),
        )
    elif sentences:
        _show_rules(records, sentences)
    elif records:
        _show_table(kind, records, zone)
    else:
        rows = kind.noun[1] + " of your own" * (kind is PUBLIC_HOLIDAYS)
        say(f"There are no {rows} yet. Use `fairshift {kind.command} add` or `fairshift import`.")


def _show_country_holidays(country: str, holidays: Mapping[date, str]) -> None:
    """Prints the coming holidays that the `country` setting adds, or else how to set it."""
    if not country:
        say("A country's holidays can count too: fairshift config country DE-BY")
        return
    print(f"The public holidays of {country} count too. In the next twelve months:")
    for day, name in holidays.items():
        print(printable(f"  {day}  {name}"))


def _show_rules(rules: Sequence[Rule], sentences: Mapping[str, str]) -> None:
    """In a pipe each sentence stays on one line, for searching."""
    indent = min(max(len(rule.id) for rule in rules), _LONGEST_ID) + GAP
    width = shutil.get_terminal_size().columns if sys.stdout.isatty() else None
    for rule in rules:
        line = printable(
            f"{rule.id:{indent - GAP}}  {sentences[rule.id]}" + f" ({rule.note})" * bool(rule.note)
        )
        print(
            textwrap.fill(line, width, subsequent_indent=" " * indent, break_on_hyphens=False)
            if width
            else line
        )


def _show_table(kind: Kind[Any], records: Sequence[Record], zone: tzinfo) -> None:
    if kind.is_timed:
        records = sorted(records, key=attrgetter("start"))
    elif kind is PUBLIC_HOLIDAYS:
        records = sorted(records, key=attrgetter("day"))
    rows = [_shown(kind, record, zone) for record in records]
    names = [name for name in rows[0] if any(row[name] for row in rows)]
    widths = {name: width_of([name, *(row[name] for row in rows)], console().width) for name in names}
    header = [(name.replace("_", " ").capitalize(), "bold") for name in names]
    lines = ([row[name] for name in names] for row in rows)
    show_columns([header, *lines], _narrowed(widths, console().width), GAP)


def _narrowed(widths: dict[str, int], room: int) -> list[int]:
    """The widest column gives way, but a date and its times stay on one line where there is room."""

    def slack(name: str) -> int:
        return 0 if name == "when" and widths[name] <= _WHEN_WIDTH and room >= 60 else widths[name]

    while sum(widths.values()) + GAP * (len(widths) - 1) > room and max(widths.values()) > 4:
        widths[max(widths, key=slack)] -= 1
    return list(widths.values())


def _shown(kind: Kind[Any], record: Record, zone: tzinfo) -> dict[str, str]:
    cells = cells_of(kind, record, zone)
    if kind not in _MAIN_COLUMNS:
        return cells
    if isinstance(record, Timed):
        del cells["start"], cells["end"]
        cells["when"] = when(current(record, zone), zone)
    cells.pop("calendar_uid", None)
    changes = cells.pop("changes", "").replace("_", " ").replace("=", " ").split(" | ")
    main = {name: cells.pop(name) for name in _MAIN_COLUMNS[kind]}
    details = (
        f"{name.replace('_', ' ')} {text.replace(';', '; ')}"
        for name, text in cells.items()
        if text != str(kind.defaults[kind.by_name[name].field]) and text
    )
    return main | {"details": "; ".join(filter(None, [", ".join(details), *changes]))}
