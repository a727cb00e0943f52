"""Turns a sheet into rows with our column names, and says how it did."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from functools import lru_cache
from itertools import islice
from typing import Any

from scheduler.domain.text import fold, listed
from scheduler.tables.cells import tidy
from scheduler.tables.columns import Kind, header_word
from scheduler.tables.findings import Findings, shortened
from scheduler.tables.headers import Header, values_below
from scheduler.tables.kinds import JOBS, RATINGS
from scheduler.tables.moments import parse_range
from scheduler.tables.sheet import Row, Sheet

_TOTALS = {"total", "totals", "sum", "grandtotal"}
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
    if not _is_usable(sheet, header, findings, fixed):
        return None
    if sheet.format != "calendar":
        findings.notes.append(_account(sheet, header))
    headers = {name: header.cells[at] for name, at in taken.items()}
    # A job without a label is called after its position or group.
    spare_names = (
        header.rivals.get("name", [])
        if kind is JOBS and header_word(headers.get("name", "")) != "name"
        else []
    )
    in_parts = not taken.keys().isdisjoint(("first_name", "last_name"))

    def rows() -> Iterator[Row]:
        for number, cells in body(sheet, header, findings):
            ours = {name: cells[at] for name, at in taken.items()}
            if spare_names and not ours["name"]:
                ours["name"] = next(filter(None, (cells[at] for at in spare_names)), "")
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
                _refuse_overflow(Row(sheet, number, {}, {}), cells[width:], findings)
                continue
            cells = cells[:width] + [""] * (width - len(cells))
        if number == last and _is_total(cells):
            findings.notes.append(f"{sheet}: row {number} is a total and was left out.")
            continue
        if number == last and _is_footer(cells, sheet.rows[number - 2]):
            findings.warn(
                Row(sheet, number, {}, {}), "this stands apart like a footnote, but was read as a row"
            )
        for at in unnamed and [at for at in unnamed if cells[at]]:
            unnamed.remove(at)
            message = f"'{shortened(cells[at])}' is in a column without a header, which was ignored"
            findings.warn(Row(sheet, number, {}, {}), message)
        yield number, cells


def join_name(cells: dict[str, str], column: str) -> None:
    """Beside just one part of a name, a `name` column holds the other part or the whole."""
    first, last, whole = cells.pop("first_name", ""), cells.pop("last_name", ""), cells.get(column, "")
    if not whole:
        cells[column] = f"{first} {last}".strip()
    elif not (first and last) and f" {fold(first or last)} " not in f" {fold(whole.replace(',', ' '))} ":
        cells[column] = f"{first} {whole} {last}".strip()


def _is_total(cells: Sequence[str]) -> bool:
    first, *others = filter(None, cells)
    return header_word(first) in _TOTALS and bool(others) and not any(map(str.isalpha, "".join(others)))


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


def _is_usable(sheet: Sheet, header: Header, findings: Findings, fixed: dict[str, str]) -> bool:
    before, place = len(findings.problems), f"{sheet}, {sheet.label(header.number)}"
    missing = [name for name in header.missing if name not in fixed]
    if missing == ["end"] and _has_ranges(sheet, header):
        missing = []
    if header.kind is RATINGS and header.taken.keys().isdisjoint(("satisfaction", "effort")):
        missing.append("satisfaction")
    if missing:
        theirs = listed([shortened(cell) for cell in header.cells if cell], 12)
        findings.refuse(
            place,
            f"{header.kind.name} need a column for {listed(missing)}, and the header has {theirs}; "
            f"name it with --column THEIRS={missing[0]}, or give another kind with --as",
        )
    for name, at in header.taken.items():
        if any(
            header_word(header.cells[other]) == header_word(header.cells[at])
            for other in header.rivals.get(name, [])
        ):
            findings.refuse(place, f"two columns are called '{header.cells[at]}'; rename or remove one")
    if (
        fixed
        and not header.taken.keys().isdisjoint(("employee", "first_name", "last_name"))
        and sheet.format != "calendar"
    ):
        findings.refuse(place, "this table names its employees itself; leave out --employee")
    return len(findings.problems) == before


def _has_ranges(sheet: Sheet, header: Header) -> bool:
    """Whether the start column may hold both ends. A row where it does not is refused by itself."""
    if "all_day" in header.taken:
        return True
    first = (
        next(values_below(sheet, header.number, header.taken["start"]), "") if "start" in header.taken else ""
    )
    try:
        return any(parse_range(tidy(first), order) for order in ("dmy", "mdy"))
    except ValueError:
        return True


def _account(sheet: Sheet, header: Header) -> str:
    parts = [f"read as {header.kind.name}"]
    if any(any(map(str.strip, row)) for row in sheet.rows[: header.number - 1]):
        parts.append(f"the header is row {header.number}")
    renamed = [
        f"{header.cells[at]} as {name}"
        for name, at in sorted(header.taken.items(), key=lambda item: item[1])
        if header_word(header.cells[at]) != header_word(name)
    ]
    if renamed:
        parts.append(f"took {', '.join(renamed)}")
    if header.ignored:
        parts.append(f"ignored {listed([_ignored(header, at) for at in header.ignored], 30)}")
    return f"{sheet}: {'; '.join(parts)}."


def _ignored(header: Header, at: int) -> str:
    cell = shortened(header.cells[at])
    free = [column.name for column in header.kind.listed if column.name not in header.taken]
    close = get_close_matches(fold(cell), free, n=1, cutoff=0.75)
    return f"{cell} (if that is {close[0]}, add --column '{cell}={close[0]}')" if close else cell
