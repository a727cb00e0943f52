"""`add`, `list`, `edit` and `remove` for each kind of table, made from the description of its columns."""

import inspect
from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from scheduler.cli.common import AsOf, Json, database_path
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

if TYPE_CHECKING:
    from scheduler.services.editing import Result

commands = typer.Typer()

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
    if kind in (EMPLOYEES, JOBS) and verb == "edit":
        since = typer.Option("--from", metavar="DATE", help="Earlier days keep the old values.")
        parameters.append(_parameter("first_day", Annotated[str | None, since], None))
    if kind is JOBS or (kind.is_timed and verb == "remove"):
        on = typer.Option("--on", metavar="DATE", help="Only the occurrence that starts on this day.")
        parameters.append(_parameter("on", Annotated[str | None, on], None))
    if kind not in (EMPLOYEES, CONFLICTS, PUBLIC_HOLIDAYS, RULES, PREMIUMS):
        every = typer.Option("--all", help="All that fit, where several do.")
        parameters.append(_parameter("every", Annotated[bool, every], False))
    return parameters


def _register(
    group: typer.Typer, function: Callable[..., None], parameters: Iterable[inspect.Parameter], **options: Any
) -> None:
    parameters = [_parameter("ctx", typer.Context), *parameters, _parameter("as_json", Json, False)]
    function.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    function.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    group.command(**options)(function)


def _show(result: "Result", kind: Kind[Any], as_json: bool, dry_run: bool = False) -> None:
    from scheduler.cli.views import changes, edits

    if kind in (RULES, PREMIUMS):
        edits.show_rule_edit(result, kind, as_json)
    elif kind is LEAVE:
        edits.show_leave_edit(result, dry_run, as_json)
    else:
        changes.show_edit(result, kind, as_json)


def _with_trials(result: "Result", path: Path) -> "Result":
    """Plans the days of the leave as if it were approved. It holds no lock meanwhile."""
    from scheduler.cli.progress import watched_run
    from scheduler.services.leave_effects import tried
    from scheduler.services.settings import read_settings

    [seconds] = read_settings(path, "time_limit").values()
    with watched_run(float(seconds)) as run:
        return replace(result, effects=[tried(effects, run) for effects in result.effects])


def _add(kind: Kind[Any]) -> tuple[Callable[..., None], list[inspect.Parameter]]:
    def add(
        ctx: typer.Context, as_json: bool, dry_run: bool = False, as_of: str | None = None, **values: Any
    ) -> None:
        from scheduler.services import editing

        path = database_path(ctx)
        result = editing.add(path, kind, _cells(values), dry_run, as_of)
        _show(_with_trials(result, path) if dry_run else result, kind, as_json, dry_run)

    options = (column for column in kind.columns if column.typed and column not in kind.arguments)
    arguments = (_argument("set", column.name, column.help) for column in kind.arguments)
    parameters = [*arguments, *_shorthand(kind), *(_option("set", column) for column in options)]
    if kind is LEAVE:
        flag = typer.Option("--dry-run", help="Say what approving it would change, and save nothing.")
        parameters += [_parameter("dry_run", Annotated[bool, flag], False), _parameter("as_of", AsOf, None)]
    return add, parameters


def _list(kind: Kind[Any]) -> tuple[Callable[..., None], list[inspect.Parameter]]:
    def list_rows(ctx: typer.Context, as_json: bool, as_csv: bool) -> None:
        from scheduler.cli.views.records import show_country_holidays, show_records
        from scheduler.services.editing import country_holidays, list_records

        if as_json and as_csv:
            raise typer.BadParameter("give --json or --csv, not both.")
        show_records(kind, *list_records(database_path(ctx), kind), as_json, as_csv)
        if kind is PUBLIC_HOLIDAYS and not (as_json or as_csv):
            show_country_holidays(*country_holidays(database_path(ctx)))

    flag = typer.Option("--csv", help="Print CSV that imports again unchanged.")
    return list_rows, [_parameter("as_csv", Annotated[bool, flag], False)]


def _edit(kind: Kind[Any]) -> tuple[Callable[..., None], list[inspect.Parameter]]:
    def edit(
        ctx: typer.Context,
        as_json: bool,
        on: str | None = None,
        every: bool = False,
        first_day: str | None = None,
        **values: Any,
    ) -> None:
        from scheduler.services import editing

        pick, cells = _group(values, "pick"), _cells(values)
        _show(editing.edit(database_path(ctx), kind, pick, cells, on, every, first_day), kind, as_json)

    options = (
        _option("set", column, "--new-day" if column.name == "day" else "")
        for column in kind.columns
        if column.typed
    )
    return edit, [*_picking(kind, "edit"), *_shorthand(kind), *options]


def _remove(kind: Kind[Any]) -> tuple[Callable[..., None], list[inspect.Parameter]]:
    def remove(
        ctx: typer.Context, as_json: bool, on: str | None = None, every: bool = False, **values: Any
    ) -> None:
        from scheduler.services import editing

        _show(editing.remove(database_path(ctx), kind, _group(values, "pick"), on, every), kind, as_json)

    return remove, _picking(kind, "remove")


def _commands_of(kind: Kind[Any]) -> typer.Typer:
    what, added, edited, removed = _HELP[kind]
    start = f"Example: fairshift {kind.command}"
    one, several = kind.noun
    one = f"{'an' if one[0] in 'aeiou' else 'a'} {one}"
    also = ", and the rows that refer to it" if kind in (EMPLOYEES, JOBS) else ""
    group = typer.Typer(help=what, epilog=f"{start} add {added}", no_args_is_help=True)
    _register(group, *_add(kind), name="add", help=f"Add {one}.", epilog=f"{start} add {added}")
    _register(group, *_list(kind), name="list", help=f"List the {several}.", epilog=f"{start} list --csv")
    _register(
        group, *_edit(kind), name="edit", epilog=f"{start} edit {edited}",
        help=f'Change {one}. An empty value ("", or nothing after =) puts the default back.',
    )  # fmt: skip
    _register(
        group, *_remove(kind), name="remove", help=f"Remove {one}{also}.", epilog=f"{start} remove {removed}"
    )
    return group


for _kind in _HELP:
    commands.add_typer(_commands_of(_kind), name=_kind.command)
