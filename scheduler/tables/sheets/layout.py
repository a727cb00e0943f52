"""Turns a sheet into rows with our column names, leaving out those that hold no record."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import islice
from typing import Any

from scheduler.domain.text import fold
from scheduler.tables.cells.forms import tidy
from scheduler.tables.columns import Kind, header_word
from scheduler.tables.findings import Findings, shortened
from scheduler.tables.sheet import Row, Sheet
from scheduler.tables.sheets.header_checks import account_of, faults_of
from scheduler.tables.sheets.headers import Header, values_below

_TOTALS = {"total", "totals", "sum", "grandtotal", "average"}
_tidy = lru_cache(maxsize=65536)(tidy)


@dataclass(frozen=True)
class Table:
    kind: Kind[Any]
    sheet: Sheet
    rows: Callable[[], Iterator[Row]]  # made as they are read, since there may be millions
    dated: set[str]  # every cell that may hold a date


def plain_table(sheet: Sheet, header: Header, findings: Findings, employee: str = "") -> Table | None:
    """A table with one record a row. `employee` stands in where the sheet has no such column."""
    kind, taken = header.kind, header.taken
    fixed = {"employee": employee} if employee and "employee" in kind.by_name else {}
    if faults := list(faults_of(sheet, header, bool(fixed))):
        for fault in faults:
            findings.refuse(f"{sheet}, {sheet.label(header.number)}", fault)
        return None
    if sheet.format != "calendar":
        findings.notes.append(account_of(sheet, header))
    headers = {name: header.cells[at] for name, at in taken.items()}
    spare_names, counts_open_places = header.spare_names, header.word_of("people") == "openshiftcount"
    in_parts = not taken.keys().isdisjoint(("first_name", "last_name"))

    def rows() -> Iterator[Row]:
        for number, cells in body(sheet, header, findings):
            ours = {name: cells[at] for name, at in taken.items()}
            if spare_names and not ours["name"]:
                ours["name"] = next(filter(None, (cells[at] for at in spare_names)), "")
            if counts_open_places and ours["people"] == "0":  # somebody has this shift, so it is one place
                ours["people"] = "1"
            if in_parts:
                join_name(ours, kind.columns[0].name)
            yield Row(sheet, number, ours | fixed if fixed else ours, headers)

    dated = (at for name, at in taken.items() if kind.by_name[name].form.dated)
    return Table(kind, sheet, rows, {cell for at in dated for cell in values_below(sheet, header.number, at)})


def body(sheet: Sheet, header: Header, findings: Findings) -> Iterator[tuple[int, list[str]]]:
    """The rows below the header, tidied and as wide as it, without those that hold no record."""
    width = len(header.cells)
    last = next(
        number for number in range(len(sheet.rows), 0, -1) if any(map(str.strip, sheet.rows[number - 1]))
    )
    unnamed = {at for at, cell in enumerate(header.cells) if not cell} - set(header.taken.values())
    for number, raw in enumerate(islice(sheet.rows, header.number, last), header.number + 1):
        cells = list(map(_tidy, raw))
        if not any(cells) or cells == header.cells:
            continue
        if len(cells) != width:
            if any(cells[width:]):
                _refuse_overflow(sheet.row(number), cells[width:], findings)
                continue
            cells = cells[:width] + [""] * (width - len(cells))
        if number == last and _is_total(cells, header):
            findings.notes.append(f"{sheet}: row {number} is a total and was left out.")
            continue
        if number == last and _is_footer(cells, sheet.rows[number - 2]):
            findings.warn(sheet.row(number), "this stands apart like a footnote, but was read as a row")
        for at in [at for at in unnamed if cells[at]] if unnamed else ():
            unnamed.remove(at)
            message = f"'{shortened(cells[at])}' is in a column without a header, which was ignored"
            findings.warn(sheet.row(number), message)
        yield number, cells


def join_name(cells: dict[str, str], column: str) -> None:
    """Beside just one part of a name, a `name` column holds the other part or the whole."""
    first, last, whole = cells.pop("first_name", ""), cells.pop("last_name", ""), cells.get(column, "")
    if not whole:
        cells[column] = f"{first} {last}".strip()
    elif not (first and last) and f" {fold(first or last)} " not in f" {fold(whole.replace(',', ' '))} ":
        cells[column] = f"{first} {whole} {last}".strip()


def _is_total(cells: Sequence[str], header: Header) -> bool:
    """A word such as Total, then only amounts. What `list` writes has none."""
    first, *others = filter(None, cells)
    if header_word(first) not in _TOTALS or header.cells == [column.name for column in header.kind.listed]:
        return False
    return bool(others) and all(re.fullmatch(r"[0-9 ]+([.,:][0-9]+)*( ?h)?", cell) for cell in others)


def _is_footer(cells: Sequence[str], above: Sequence[str]) -> bool:
    return (
        not any(map(str.strip, above))
        and sum(map(bool, cells)) == 1
        and " ".join(cells).strip().count(" ") > 1
    )


def _refuse_overflow(row: Row, extra: list[str], findings: Findings) -> None:
    findings.refuse(
        row,
        f"'{shortened(next(filter(None, extra)))}' is past the last column; "
        'put quotes around a cell that holds the separator, such as "7,5"',
    )
