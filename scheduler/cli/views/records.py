"""The rows of one kind: as a table for the terminal, as JSON or as CSV."""

import sys
from collections.abc import Sequence
from datetime import tzinfo
from operator import attrgetter
from typing import Any

from scheduler.cli.common import print_json, say
from scheduler.domain.records import Record, Timed
from scheduler.files.atomic import write_standard_output
from scheduler.tables.columns import Kind
from scheduler.tables.kinds import EMPLOYEES, JOBS, LEAVE
from scheduler.tables.listing import cells_of, json_of, when

# The kinds with too many columns for a terminal, and those that get one there. The rest share the last.
_MAIN_COLUMNS: dict[Kind[Any], tuple[str, ...]] = {
    EMPLOYEES: ("name", "budget", "skills"),
    JOBS: ("id", "name", "when", "people"),
    LEAVE: ("employee", "when"),
}
_GAP = 2
_WHEN_WIDTH = 23


def show_records(
    kind: Kind[Any], records: Sequence[Record], zone: tzinfo, as_json: bool, as_csv: bool
) -> None:
    if as_json:
        print_json([json_of(kind, record, zone) for record in records])
    elif as_csv:
        from scheduler.files.writers.csv_file import csv_text

        rows = (cells_of(kind, record, zone).values() for record in records)
        text = csv_text((column.name for column in kind.listed), rows)
        write_standard_output(text.encode("utf-8" if text.isascii() or sys.stdout.isatty() else "utf-8-sig"))
    elif records:
        _show_table(kind, records, zone)
    else:
        say(f"There are no {kind.noun[1]} yet. Use `fairshift {kind.command} add` or `fairshift import`.")


def _show_table(kind: Kind[Any], records: Sequence[Record], zone: tzinfo) -> None:
    from scheduler.cli.views.console import columns, console, width_of

    out = console()
    if kind.is_timed:
        records = sorted(records, key=attrgetter("start"))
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
        cells["when"] = when(record, zone)
    main = {name: cells.pop(name) for name in _MAIN_COLUMNS[kind]}
    details = (
        f"{name.replace('_', ' ')} {text.replace(';', '; ')}"
        for name, text in cells.items()
        if text != str(kind.defaults[kind.by_name[name].field]) and text
    )
    return main | {"details": ", ".join(details)}
