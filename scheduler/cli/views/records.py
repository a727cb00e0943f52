"""The rows of one kind: as a table for the terminal, as JSON or as CSV."""

import shutil
import sys
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from datetime import date, tzinfo
from operator import attrgetter
from typing import TYPE_CHECKING, Any

from scheduler.cells.settings import DESCRIPTIONS, value_text
from scheduler.cli.common import print_json, printable, say
from scheduler.domain.records import Record, Rule, Timed
from scheduler.domain.text import json_number
from scheduler.schema.columns import Kind
from scheduler.schema.kinds import AVAILABILITY, EMPLOYEES, JOBS, LEAVE, PUBLIC_HOLIDAYS, SETTINGS
from scheduler.schema.listing import cells_of, current, json_of, when

if TYPE_CHECKING:
    from scheduler.services.settings import Value

# The kinds with too many columns for a terminal, and those that get one there. The rest share the last.
_MAIN_COLUMNS: dict[Kind[Any], tuple[str, ...]] = {
    EMPLOYEES: ("name", "budget", "skills"),
    JOBS: ("id", "name", "when", "people"),
    LEAVE: ("employee", "when"),
    AVAILABILITY: ("employee", "when", "available"),
}
_LONGEST_ID = 12
_GAP = 2
_WHEN_WIDTH = 23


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
        _print_csv(kind, (cells_of(kind, record, zone).values() for record in records))
    elif sentences:
        _show_rules(records, sentences)
    elif records:
        _show_table(kind, records, zone)
    else:
        rows = kind.noun[1] + " of your own" * (kind is PUBLIC_HOLIDAYS)
        say(f"There are no {rows} yet. Use `fairshift {kind.command} add` or `fairshift import`.")


def show_country_holidays(country: str, holidays: Mapping[date, str]) -> None:
    """Prints the coming holidays that the `country` setting adds, or else how to set it."""
    if not country:
        say("A country's holidays can count too: fairshift config country DE-BY")
        return
    print(f"The public holidays of {country} count too. In the next twelve months:")
    for day, name in holidays.items():
        print(printable(f"  {day}  {name}"))


def show_settings(values: Mapping[str, "Value"], changed: bool, as_json: bool, as_csv: bool) -> None:
    """Prints all settings with their meanings, or the value of one."""
    texts = {name: value_text(value) for name, value in values.items()}
    if as_json:
        print_json({name: one if isinstance(one, str) else json_number(one) for name, one in values.items()})
    elif as_csv:
        _print_csv(SETTINGS, texts.items())
    elif len(texts) > 1:
        width = max(map(len, texts.values()))
        for name, text in texts.items():
            print(f"{name:20}  {text or 'none':{width}}  {DESCRIPTIONS[name].meaning}")
    else:
        [(name, text)] = texts.items()
        say(f"{name} is now {text or 'none'}.") if changed else print(text or "none")


def _print_csv(kind: Kind[Any], rows: Iterable[Iterable[str]]) -> None:
    from scheduler.cli.views.csv_output import print_csv

    print_csv((column.name for column in kind.listed), rows)


def _show_rules(rules: Sequence[Rule], sentences: Mapping[str, str]) -> None:
    """In a pipe each sentence stays on one line, for searching."""
    indent = min(max(len(rule.id) for rule in rules), _LONGEST_ID) + _GAP
    width = shutil.get_terminal_size().columns if sys.stdout.isatty() else None
    for rule in rules:
        line = printable(
            f"{rule.id:{indent - _GAP}}  {sentences[rule.id]}" + f" ({rule.note})" * bool(rule.note)
        )
        print(
            textwrap.fill(line, width, subsequent_indent=" " * indent, break_on_hyphens=False)
            if width
            else line
        )


def _show_table(kind: Kind[Any], records: Sequence[Record], zone: tzinfo) -> None:
    from scheduler.cli.views.console import columns, console, width_of

    out = console()
    if kind.is_timed:
        records = sorted(records, key=attrgetter("start"))
    elif kind is PUBLIC_HOLIDAYS:
        records = sorted(records, key=attrgetter("day"))
    rows = [_shown(kind, record, zone) for record in records]
    names = [name for name in rows[0] if any(row[name] for row in rows)]
    widths = {name: width_of([name, *(row[name] for row in rows)], out.width) for name in names}
    header = [(name.replace("_", " ").capitalize(), "bold") for name in names]
    lines = ([row[name] for name in names] for row in rows)
    out.print(columns(out, [header, *lines], _narrowed(widths, out.width), _GAP), end="")


def _narrowed(widths: dict[str, int], room: int) -> list[int]:
    """The widest column gives way, but a date and its times stay on one line where there is room."""

    def slack(name: str) -> int:
        return 0 if name == "when" and widths[name] <= _WHEN_WIDTH and room >= 60 else widths[name]

    while sum(widths.values()) + _GAP * (len(widths) - 1) > room and max(widths.values()) > 4:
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
