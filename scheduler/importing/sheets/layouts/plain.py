"""The ordinary layout: a header, and one record in each row below it."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import islice

from scheduler.cells.findings import Findings, shortened
from scheduler.cells.forms import tidy
from scheduler.cells.labels import read_label
from scheduler.cells.marks import is_called_off
from scheduler.cells.sheet import Row, Sheet
from scheduler.importing.sheets.header_checks import account_of, faults_of, part_day_column
from scheduler.importing.sheets.headers import Header, joined_name, values_below
from scheduler.importing.sheets.scan import Scan
from scheduler.schema.columns import Table, header_word

_TOTALS = {"total", "totals", "sum", "grandtotal", "average"}
_tidy = lru_cache(maxsize=65536)(tidy)


def plain_table(scan: Scan, header: Header) -> list[Table]:
    """The rows under that header, or no table if it has faults. `--employee` stands in for such a column."""
    sheet, findings, employee = scan.sheet, scan.findings, scan.options.employee
    kind, taken = header.kind, header.taken
    fixed = {"employee": employee} if employee and "employee" in kind.by_name else {}
    if faults := list(faults_of(sheet, header, bool(fixed))):
        for fault in faults:
            findings.refuse(f"{sheet}, {sheet.label(header.number)}", fault)
        return []
    if sheet.format != "calendar":
        findings.notes.append(account_of(sheet, header))
    headers = {name: header.cells[at] for name, at in taken.items()}
    spare_names, counts_open_places = header.spare_names, header.word_of("people") == "openshiftcount"
    in_parts, days = not taken.keys().isdisjoint(("first_name", "last_name")), part_day_column(header)

    def rows() -> Iterator[Row]:
        for number, cells in body(sheet, header, findings):
            ours = {name: cells[at] for name, at in taken.items()}
            for name, more in header.also.items():
                ours[name] = ";".join(filter(None, [ours[name], *(cells[at] for at in more)]))
            if spare_names and not ours["name"]:
                ours["name"] = next(filter(None, (cells[at] for at in spare_names)), "")
            if counts_open_places and ours["people"] == "0":  # somebody has this shift, so it is one place
                ours["people"] = "1"
            if in_parts:
                ours[kind.columns[0].name] = joined_name(ours, kind.columns[0].name)
                ours = {name: cell for name, cell in ours.items() if name not in ("first_name", "last_name")}
            row = Row(sheet, number, ours | fixed if fixed else ours, headers)
            if days is not None and _is_part_of_a_day(cells[days], ours):
                findings.refuse(
                    f"{row}, column {header.cells[days]} '{cells[days]}'",
                    "this does not say which half of the day; give times, such as 2027-01-04 12:00, in "
                    "start and end",
                )
            else:
                yield row

    dated = (at for name, at in taken.items() if kind.by_name[name].form.dated)
    return [
        Table(kind, sheet, rows, {cell for at in dated for cell in values_below(sheet, header.number, at)})
    ]


def _is_part_of_a_day(days: str, cells: dict[str, str]) -> bool:
    """Whether leave that is not called off counts a part of a day, and has no time to say which."""
    is_part = re.fullmatch(r"(?i)([0-9]*[.,]0*[1-9][0-9]*|[0-9]* ?(½|1/2)|half)( ?d(ays?)?)?", days)
    times = (
        read_label(cells.get(name, "")).start or cells.get(name, "").isdigit() for name in ("start", "end")
    )
    return bool(is_part) and not any(times) and not is_called_off(cells.get("status", ""))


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
