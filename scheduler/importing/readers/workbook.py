"""XLSX, XLS and ODS workbooks, with each cell as the text that a person would type for it.

A zipped workbook is looked into before the library reads it. The library holds a sheet as one rectangle, so
a single far-off cell could take all memory. It gives a formula that was never calculated as an empty cell.
And it tells neither which rows and columns are hidden, nor which cells of an ODS file are merged.
"""

import io
import re
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from datetime import date, datetime, time, timedelta
from functools import cache
from itertools import pairwise
from xml.etree import ElementTree

import python_calamine as calamine

from scheduler import limits
from scheduler.cells.findings import Findings
from scheduler.cells.forms import NO_RESULT
from scheduler.cells.sheet import Area, Sheet, cell_name, column_name
from scheduler.domain.text import listed

_XLSX_CELL = re.compile(rb"<(?:\w+:)?c\s[^<>]*?\br=[\"']([A-Za-z]{1,9})([0-9]{1,12})[\"'][^<>]*(?<!/)>")
_XLSX_HIDDEN = re.compile(rb'<(row|col) ([^<>]*\bhidden="(?:1|true)"[^<>]*)>')
_XLSX_FILTER = re.compile(rb'<autoFilter ref="[A-Z]+([0-9]{1,7}):[A-Z]+([0-9]{1,7})"[^<>]*><filterColumn ')
_ODS_SHEET = re.compile(rb"<table:table[\s>]")
_ODS_PART = re.compile(rb"<table:(table-column|table-row|table-cell|covered-table-cell)(\s[^<>]*)?>")
_ODS_REPEAT = re.compile(rb'-repeated="([0-9]{1,15})')
_ODS_SPAN = re.compile(rb'number-(rows|columns)-spanned="([0-9]{1,7})')
# A sheet of more cells than this, nearly all of them empty, has a stray cell.
_LARGE_AREA = 2_000_000
_EMPTY_TO_FILLED = 100
_UNCALCULATED = re.compile(
    rb'<c (r="\w+")(?![^<>]*t="str")[^<>]*><f\b[^<>]*(?:/>|>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>'
)
_ODS_FAILED = b'office:string-value="" calcext:value-type="error"'  # without it, the cell's text is read
# A time of 24:00 or more arrives as a date just after the day from which the workbook counts.
_DAY_ZERO = {1899: datetime(1899, 12, 30), 1900: datetime(1899, 12, 31), 1904: datetime(1904, 1, 1)}
_ODS_DURATION = re.compile(r"PT([0-9]{1,6})H([0-9]{2})M([0-9]{2})(?:\.[0-9]*)?S")
_DAY = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}|[12]?[1-9]|[123]0|31")
_BAD_ZIP = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, OverflowError, OSError)

Filled = tuple[int, int, int]  # the last row and column, from 1, of some cells with a value, and how many


@dataclass
class _Layout:
    """What the library will not tell of a sheet."""

    merged: list[Area] | None = None  # only of an ODS sheet
    hidden_rows: list[range] = field(default_factory=list)  # from 0
    hidden_columns: list[range] = field(default_factory=list)


def read_workbook(file: str, data: bytes, findings: Findings) -> list[Sheet]:
    """The sheets that a person sees. Raises ValueError with the fix."""
    try:
        data, layouts = _inspected(data) if data.startswith(b"PK") else (data, [])
        return _sheets(file, calamine.CalamineWorkbook.from_filelike(io.BytesIO(data)), layouts, findings)
    except calamine.PasswordError:
        raise ValueError("this workbook has a password; save a copy without one") from None
    except BaseException as error:
        is_panic = type(error).__name__ == "PanicException"  # of the library's Rust: it cannot be imported
        if not (is_panic or isinstance(error, (calamine.CalamineError, ElementTree.ParseError, *_BAD_ZIP))):
            raise
        raise ValueError(
            "this is not a workbook, or it is damaged; open it in a spreadsheet and save it as XLSX or CSV"
        ) from None


def _inspected(data: bytes) -> tuple[bytes, list[_Layout]]:
    """The workbook with its failed formulas marked, and its sheets' layouts in order.

    It is zipped afresh, also since the library is stricter about zip files than spreadsheets are.
    """
    result, layouts = io.BytesIO(), {}
    with (
        zipfile.ZipFile(io.BytesIO(data)) as archive,
        zipfile.ZipFile(result, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as copy,
    ):
        if sum(member.file_size for member in archive.infolist()) > limits.UNPACKED_BYTES:
            most = limits.UNPACKED_BYTES // 10**6
            raise ValueError(f"a workbook may unpack to at most {most:,} MB; import it in parts")
        in_order = []
        tables = b"".join(archive.read(one) for one in archive.namelist() if one.startswith("xl/tables/"))
        for name in dict.fromkeys(archive.namelist()):
            xml, layouts[name] = archive.read(name), _Layout()
            _check_extent(_xlsx_cells(xml, layouts[name], tables * (b"<tablePart " in xml)))
            for sheet in _ODS_SHEET.split(xml)[1:] if name == "content.xml" else ():
                in_order.append(_Layout())
                _check_extent(_ods_cells(sheet, in_order[-1]))
            if b"<f" in xml:
                xml = _UNCALCULATED.sub(rb'<c \1 t="str"><v>' + NO_RESULT.encode() + b"</v></c>", xml)
            copy.writestr(name, xml.replace(_ODS_FAILED, b""))
        in_order += [layouts.get(name, _Layout()) for name in _xlsx_sheets(archive)]
    return result.getvalue(), in_order


def _xlsx_sheets(archive: zipfile.ZipFile) -> list[str]:
    """The members of an XLSX file that hold its sheets, in order."""
    if not {"xl/workbook.xml", "xl/_rels/workbook.xml.rels"} <= set(archive.namelist()):
        return []
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): "xl/" + link.get("Target", "").removeprefix("/xl/") for link in links}
    sheets = ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
    return [targets.get(id, "") for one in sheets for name, id in one.items() if name.endswith("}id")]


def _xlsx_cells(xml: bytes, layout: _Layout, tables: bytes) -> Iterator[Filled]:
    """It also fills in the layout. A row that a filter takes out of view is not hidden."""
    filters = [*_XLSX_FILTER.findall(xml), *_XLSX_FILTER.findall(tables)] if b"hidden=" in xml else []
    for tag, attributes in _XLSX_HIDDEN.findall(xml) if b"hidden=" in xml else ():
        ends = [int(end) for end in re.findall(rb'\b(?:r|min|max)="([0-9]{1,7})"', attributes)]
        if ends and not (tag == b"row" and any(int(top) < ends[0] <= int(last) for top, last in filters)):
            hidden = layout.hidden_rows if tag == b"row" else layout.hidden_columns
            hidden.append(range(min(ends) - 1, max(ends)))
    column = cache(lambda letters: Area.parse(letters.decode() + "1").left + 1)
    return ((int(cell[2]), column(cell[1]), 1) for cell in _XLSX_CELL.finditer(xml))


def _ods_cells(xml: bytes, layout: _Layout) -> Iterator[Filled]:
    """It also fills in the layout. A row, a column or a cell may stand for any number of like ones."""
    row, column, rows, layout.merged = 0, 0, 1, []
    for tag, attributes in (part.groups(b"") for part in _ODS_PART.finditer(xml)):
        times = int(repeat[1]) if (repeat := _ODS_REPEAT.search(attributes)) else 1
        is_hidden = b'visibility="collapse' in attributes
        if tag == b"table-row":
            layout.hidden_rows += [range(row, row + times)] * is_hidden
            row, column, rows = row + times, 0, times
            continue
        layout.hidden_columns += [range(column, column + times)] * is_hidden
        if spans := dict(_ODS_SPAN.findall(attributes)):
            down, across = (int(spans.get(way, 1)) - 1 for way in (b"rows", b"columns"))
            layout.merged.append(Area(row - 1, column, row - 1 + down, column + across))
        column += times
        if b"value" in attributes and tag != b"table-column":
            yield row, column, times * rows


def _check_extent(cells: Iterable[Filled]) -> None:
    """Refuses a sheet whose rectangle, from its corner to its last cells with a value, is too large."""
    rows = columns = filled = 0
    for row, column, amount in cells:
        filled += amount
        if row > rows:
            rows, lowest = row, (row, column - 1)
        if column > columns:
            columns, widest = column, (row, column - 1)
    reach = f"reaches row {rows:,} and column {columns:,}"
    if rows * columns > limits.CELLS or rows > limits.ROWS:
        fault = f"{reach}, and may have at most {limits.CELLS:,} cells in {limits.ROWS:,} rows"
    elif rows * columns > max(_LARGE_AREA, filled * _EMPTY_TO_FILLED):
        fault = f"is nearly empty, but {reach}"
    else:
        return
    stray = cell_name(*(lowest if rows > columns else widest))
    raise ValueError(f"a sheet {fault}; delete any stray cells far from the table, such as {stray}")


def _sheets(
    file: str, workbook: calamine.CalamineWorkbook, layouts: list[_Layout], findings: Findings
) -> list[Sheet]:
    sheets = []
    for position, about in enumerate(workbook.sheets_metadata):
        if about.visible != calamine.SheetVisibleEnum.Visible:
            findings.notes.append(f"{file}, sheet {about.name}: left out, since it is hidden.")
        elif about.typ == calamine.SheetTypeEnum.WorkSheet:
            layout = layouts[position] if position < len(layouts) else _Layout()
            found = workbook.get_sheet_by_name(about.name, load_merged_cells=layout.merged is None)
            if (merged := layout.merged) is None:
                merged = [Area(*first, *last) for first, last in found.merged_cell_ranges]
            rows = _rows(found, merged)
            unseen = _without_hidden(rows, layout)
            sheets.append(Sheet(file, rows, "workbook", about.name, merged=merged))
            if unseen:
                findings.notes.append(f"{sheets[-1]}: left out as hidden: {listed(unseen)}.")
    title = workbook.workbook_properties.title or ""
    if re.fullmatch("Roster [0-9]+", title) and not {"Roster", "List"}.isdisjoint(workbook.sheet_names):
        return [replace(sheet, exported=True, title=title) for sheet in sheets]
    return sheets


def _rows(sheet: calamine.CalamineSheet, merged: list[Area]) -> list[list[str]]:
    values = sheet.to_python(skip_empty_area=False, preserve_errors=True)
    rows = [[_text(value) if value != "" else "" for value in row] for row in values]
    for top, column, bottom, _ in merged:
        if top < len(rows) and column < len(rows[top]) and any(rows[top][:column] + rows[top][column + 1 :]):
            for row in rows[top + 1 : bottom + 1]:  # such as one date beside that day's shifts
                if any(row):
                    row[column] = row[column] or rows[top][column]
    return rows


def _without_hidden(rows: list[list[str]], layout: _Layout) -> list[str]:
    """Empties the rows and columns that nobody sees, and names those that held anything.

    Days that are folded away before one that is shown stay: they still hold.
    """
    named, width = [], len(rows[0]) if rows else 0
    hidden = sorted({at for some in layout.hidden_columns for at in range(width)[some.start : some.stop]})
    tops = ({at: cell for at, cell in enumerate(row) if _DAY.fullmatch(cell)} for row in rows[:12] if hidden)
    days = max((top for top in tops if len(set(top.values())) > 6), key=len, default={})
    shown = max(days.keys() - hidden, default=0)
    folded = {
        at for day, after in pairwise(days) if day in hidden and day < shown for at in range(day, after)
    }
    for at in (at for some in layout.hidden_rows for at in range(len(rows))[some.start : some.stop]):
        named += [f"row {at + 1}"] * any(rows[at])
        rows[at] = [""] * width
    for at in (at for at in hidden if at not in folded):
        named += [f"column {column_name(at)}"] * any(row[at] for row in rows)
        for row in rows:
            row[at] = ""
    return named


def _text(value: object) -> str:
    match value:
        case str():
            duration = value.startswith("PT") and _ODS_DURATION.fullmatch(value)
            return ":".join(duration.groups()) if duration else value
        case calamine.CellError():
            return value.value
        case float():
            return f"{value:.15g}"
        case timedelta():
            return _clock(value)
        case time():
            return _clock(datetime.combine(date.min, value) - datetime.min)
        case date():
            moment = value if isinstance(value, datetime) else datetime.combine(value, time())
            if moment.year in _DAY_ZERO:
                return _clock(moment - _DAY_ZERO[moment.year])
            if moment.year < date.max.year:
                moment = (moment + timedelta(milliseconds=500)).replace(microsecond=0)
            return moment.isoformat(" ").removesuffix(" 00:00:00")
    return str(value)


def _clock(length: timedelta) -> str:
    minutes, seconds = divmod(round(length.total_seconds()), 60)
    return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}".removesuffix(":00")
