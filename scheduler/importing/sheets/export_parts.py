"""Reads the parts of our own exports, perhaps edited: the title, the list and the grid."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from scheduler.cells.date_order import order_of
from scheduler.cells.dates import ORDERS, DateOrder
from scheduler.cells.findings import Findings
from scheduler.cells.forms import tidy
from scheduler.cells.hours import hours_in
from scheduler.cells.labels import trimmed
from scheduler.cells.marks import is_off, leave_in
from scheduler.cells.sheet import Address, CellError, Row, Sheet
from scheduler.cells.spans import SpanReader
from scheduler.domain.roster import Roster
from scheduler.domain.time import Period
from scheduler.exporting.wall import spelt_out
from scheduler.importing.sheets.dating import Run, dates_of
from scheduler.importing.sheets.headers import top_rows
from scheduler.importing.sheets.job_rows import hours_between
from scheduler.importing.sheets.layout import Absence, Duty, Rota, Unreadable
from scheduler.importing.sheets.scan import Scan
from scheduler.importing.sheets.sides import named_lines
from scheduler.schema.columns import header_word

_TITLE = re.compile(r"Roster ([0-9]{1,18})(?: for (.+))?, ([0-9-]{10}) to ([0-9-]{10}) \(\w+\)")


_LISTS = (
    ["job", "name", "start", "end", "employee"],
    ["start", "end", "name", "employee", "location", "job"],
)


_OPEN = re.compile(r"([0-9]{1,5}) (?:open|optional)")


def is_export(sheet: Sheet) -> bool:
    """Whether it is a part of a roster that Fairshift wrote."""
    return (sheet.format == "workbook" and sheet.exported) or bool(title_of(sheet) or list_header(sheet))


def title_of(sheet: Sheet) -> re.Match[str] | None:
    """The number, person, first day and last day in the title of an exported grid, if the sheet is one."""
    return (
        _TITLE.fullmatch(next(filter(None, next(top_rows(sheet))[1]), ""))
        if sheet.format != "calendar"
        else None
    )


def list_header(sheet: Sheet) -> tuple[int, list[str]] | None:
    """The row's number and the words of the header of an exported list or CSV, if the sheet is one."""
    rows = ((number, [header_word(cell) for cell in cells]) for number, cells in islice(top_rows(sheet), 5))
    return next((row for row in rows if any(row[1][: len(words)] == words for words in _LISTS)), None)


def list_rows(scan: Scan) -> list[Row] | None:
    """The rows of the file's list, by their headers, if it has one."""
    for sheet in scan.source.sheets:
        if header := list_header(sheet):
            rows = enumerate(sheet.rows[header[0] :], header[0] + 1)
            filled = ((number, [*map(tidy, cells), *[""] * len(header[1])]) for number, cells in rows)
            return [
                Row(sheet, number, dict(zip(header[1], cells, strict=False)), {})
                for number, cells in filled
                if any(cells)
            ]
    return None


def _listed(rows: list[Row], order: DateOrder | None, scan: Scan, findings: Findings) -> Iterator[Duty]:
    for row in rows:
        cells = row.cells
        try:
            start, end = SpanReader(row, order, scan.known.zone, False, False).read()
        except CellError as error:
            findings.refuse_cell(row, error.column, error)
            continue
        several = (
            _OPEN.fullmatch(cells["employee"]) if not scan.known.people.spelling(cells["employee"]) else None
        )
        address, person = Address(row.sheet, row.number), "" if several else cells["employee"]
        duty = Duty(
            address,
            person,
            start.date(),
            hours_between(start, end),
            cells["name"],
            cells["job"],
            cells.get("location", ""),
        )
        yield from [duty] * (int(several[1]) if several else 1)


def from_list(rows: list[Row], scan: Scan, base: Roster | None) -> list[Duty]:
    """A duty for each place. If a spreadsheet has reordered the dates, the roster's period tells how."""
    order = scan.options.order or order_of(
        scan.sheet.file, {row.cells["start"] for row in rows}, scan.findings
    )
    for other in ORDERS if base and not order else ():
        days = [duty.day for duty in _listed(rows[:500], other, scan, Findings())]
        order = order or (other if base and days and all(day in base.period for day in days) else None)
    return list(_listed(rows, order, scan, scan.findings))


def from_grid(scan: Scan, period: Period | None, locations: set[str]) -> Rota:
    """The duties and the leave in the grid of a roster for that period."""
    sheet = replace(scan.sheet, rows=spelt_out(scan.sheet.rows))
    scan = replace(
        scan, sheet=sheet, options=replace(scan.options, first_day=period.first if period else None)
    )
    if not scan.blocks:
        raise Unreadable("its row of days is missing; put that back, or delete this sheet")
    rota = Rota()
    dates = dates_of([Run(block.headings) for block in scan.blocks], scan)
    for block, days in zip(scan.blocks, dates, strict=True):
        for line, name in named_lines(block, scan):
            person = "" if name == "Open places" else name
            for heading, day in zip(block.headings, days, strict=True):
                if day and (cell := line.cells[heading.at]):
                    _add_cell(rota, Duty(block.address(line, heading), person, day), cell, locations, scan)
    return rota


def _add_cell(rota: Rota, empty: Duty, cell: str, locations: set[str], scan: Scan) -> None:
    """A shift has a line each for its name, times and location. Somebody who edits may give just one."""
    duties: list[Duty] = []
    lines: list[str] = []
    for line in cell.split("\n"):
        is_whole = (
            scan.known.jobs.spelling(line) or line in locations or is_off(line) or leave_in(line) is not None
        )
        lines += [line] if is_whole else re.split("[,;/&]| [+] ", line)
    for line in filter(None, map(str.strip, lines)):
        found = next(iter(hours_in(line)), None)
        is_job = scan.known.jobs.spelling(line)
        last = duties[-1] if duties else None
        name = trimmed(re.sub(r"\+[0-9]+d$", "", line[: found.begin] + line[found.stop :])) if found else line
        if last and found and not name and not last.hours:
            duties[-1] = last._replace(hours=found.hours)
        elif last and line == "continued":
            duties[-1] = last._replace(code=line)
        elif last and (last.hours or last.code or not is_job) and not last.location and line in locations:
            duties[-1] = last._replace(location=line)
        elif is_job:
            duties.append(empty._replace(name=line))
        elif empty.person and (kind := leave_in(line)) is not None:
            rota.absences.append(Absence(empty.address, empty.person, empty.day, kind))
            rota.people[empty.person] = empty.address
        elif not is_off(line) and not _OPEN.fullmatch(line):
            duties.append(empty._replace(name=name, hours=found.hours if found else None))
    rota.duties += [duty for duty in duties if not duty.code]
