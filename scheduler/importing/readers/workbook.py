"""XLSX, XLS and ODS workbooks, with each cell as the text that a person would type for it.

A zipped workbook is looked into before the library reads it. The library holds a sheet as one rectangle, so
a single far-off cell could take all memory. It gives a formula that was never calculated as an empty cell.
And it tells neither which rows and columns are hidden, nor which cells of an ODS file are merged.
"""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from datetime import date, datetime, time, timedelta
from xml.etree import ElementTree

from python_calamine import (
    CalamineError,
    CalamineSheet,
    CalamineWorkbook,
    CellError,
    PasswordError,
    SheetTypeEnum,
    SheetVisibleEnum,
)

from scheduler import limits
from scheduler.cells.findings import Findings
from scheduler.cells.forms import NO_RESULT
from scheduler.cells.sheet import Area, Sheet, cell_name, column_name
from scheduler.domain.text import listed

_CHUNK = 2**22
_XLSX_CELL = re.compile(rb"<(?:\w+:)?c\s[^<>]*?\br=[\"']([A-Za-z]{1,9})([0-9]{1,12})[\"'][^<>]*(?<!/)>")
_XLSX_HIDDEN = re.compile(rb'<(row|col) ([^<>]*\bhidden="(?:1|true)"[^<>]*)>')
_ODS_PART = re.compile(rb"<table:(table|table-column|table-row|table-cell|covered-table-cell)(\s[^<>]*)?>")
_ODS_REPEAT = re.compile(rb'-repeated="([0-9]{1,15})')
_ODS_SPAN = re.compile(rb'number-(rows|columns)-spanned="([0-9]{1,7})')
# A sheet of more cells than this, nearly all of them empty, has a stray cell.
_LARGE_AREA = 2_000_000
_EMPTY_TO_FILLED = 100
# Each turns a formula without a result into text that says so.
_REPAIRS = (
    (
        re.compile(
            rb'<c (r="\w+")(?![^<>]*t="str")[^<>]*><f\b[^<>]*(?:/>|>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>'
        ),
        rb'<c \1 t="str"><v>' + NO_RESULT.encode() + b"</v></c>",
    ),
    (re.compile(rb'office:string-value="" calcext:value-type="error"'), b""),
)


@dataclass(frozen=True)
class Archive:
    """A workbook's bytes for the library, and what the library will not tell."""

    data: bytes
    sheets: list["_Extras"] = field(default_factory=list)  # in the workbook's order
    is_ods: bool = False


@dataclass
class _Extras:
    merged: list[Area] = field(default_factory=list)  # only of an ODS sheet
    hidden_rows: list[range] = field(default_factory=list)  # from 0
    hidden_columns: list[range] = field(default_factory=list)


def inspected(data: bytes) -> Archive:
    """Checks the size of a zipped workbook and marks its failed formulas. Raises ValueError with the fix."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = archive.infolist()
        if sum(member.file_size for member in members) > limits.UNPACKED_BYTES:
            most = limits.UNPACKED_BYTES // 10**6
            raise ValueError(f"a workbook may unpack to at most {most:,} MB; import it in parts")
        faulty, extras = False, {}
        for member in members:
            area = _Extent()
            for chunk in _chunks(archive, member):
                area.extend(chunk)
                faulty |= _repaired(chunk) != chunk
            area.check_for_strays()
            extras[member.filename] = area.extras
        is_ods = "content.xml" in extras
        parts = () if is_ods else _sheet_parts(archive)
        sheets = extras["content.xml"][1:] if is_ods else [extras.get(one, [_Extras()])[0] for one in parts]
    return Archive(repacked(data) if faulty else data, sheets, is_ods)


def _sheet_parts(archive: zipfile.ZipFile) -> list[str]:
    """The members of an XLSX file that hold its sheets, in order."""
    if not {"xl/workbook.xml", "xl/_rels/workbook.xml.rels"} <= set(archive.namelist()):
        return []
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): "xl/" + link.get("Target", "").removeprefix("/xl/") for link in links}
    sheets = ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
    return [targets.get(id, "") for one in sheets for name, id in one.items() if name.endswith("}id")]


def repacked(data: bytes) -> bytes:
    """The same workbook in a zip file written afresh, with its failed formulas marked."""
    result = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(data)) as archive,
        zipfile.ZipFile(result, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as copy,
    ):
        for member in {member.filename: member for member in archive.infolist()}.values():
            with copy.open(member.filename, "w") as file:
                file.writelines(map(_repaired, _chunks(archive, member)))
    return result.getvalue()


def _chunks(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> Iterator[bytes]:
    """A member in pieces that end with a row, where it has rows."""
    rest = b""
    with archive.open(member) as file:
        while block := file.read(_CHUNK):
            chunk = rest + block
            cut = chunk.rfind(b"row>") + 4 if b"row>" in chunk else len(chunk)
            yield chunk[:cut]
            rest = chunk[cut:]
    yield rest


def _repaired(chunk: bytes) -> bytes:
    if b"<f" in chunk or b'"error"' in chunk:
        for pattern, replacement in _REPAIRS:
            chunk = pattern.sub(replacement, chunk)
    return chunk


@dataclass
class _Extent:
    """The rectangle from a sheet's corner to its last cells with a value."""

    rows: int = 0
    columns: int = 0
    filled: int = 0
    extras: list[_Extras] = field(default_factory=lambda: [_Extras()])  # then one for each ODS sheet
    _lowest: tuple[int, int] = (0, 0)  # the row and column of the cell that is farthest down
    _widest: tuple[int, int] = (0, 0)
    _row: int = 0
    _column: int = 0
    _times: int = 1  # how often the present row of an ODS sheet is repeated

    def extend(self, chunk: bytes) -> None:
        if cells := _XLSX_CELL.findall(chunk):
            self.filled += len(cells)
            lowest = max(cells, key=lambda cell: int(cell[1]))
            widest = max(cells, key=lambda cell: (len(cell[0]), cell[0].upper()))
            for letters, row in (lowest, widest):
                places = enumerate(reversed(letters.upper()))
                self._reach(int(row), sum((letter - 64) * 26**place for place, letter in places))
        for tag, attributes in _XLSX_HIDDEN.findall(chunk) if b"hidden=" in chunk else ():
            ends = [int(end) for end in re.findall(rb'\b(?:r|min|max)="([0-9]{1,7})"', attributes)]
            hidden = self.extras[0].hidden_rows if tag == b"row" else self.extras[0].hidden_columns
            hidden += [range(min(ends) - 1, max(ends))] if ends else []
        for tag, attributes in _ODS_PART.findall(chunk):
            self._step(tag, attributes)

    def check_for_strays(self) -> None:
        if self.rows * self.columns > max(_LARGE_AREA, self.filled * _EMPTY_TO_FILLED):
            raise ValueError(
                f"a sheet is nearly empty, but reaches row {self.rows:,} and column {self.columns:,}; "
                f"{self._advice}"
            )

    @property
    def _advice(self) -> str:
        row, column = self._lowest if self.rows > self.columns else self._widest
        return f"delete any stray cells far from the table, such as {cell_name(row, column - 1)}"

    def _step(self, tag: bytes, attributes: bytes) -> None:
        times = int(repeat[1]) if (repeat := _ODS_REPEAT.search(attributes)) else 1
        extras, is_hidden = self.extras[-1], bool(re.search(rb'visibility="(collapse|filter)', attributes))
        if tag == b"table":
            self.check_for_strays()
            self.rows = self.columns = self.filled = self._row = self._column = 0
            self.extras.append(_Extras())
        elif tag == b"table-column":
            extras.hidden_columns += [range(self._column, self._column + times)] * is_hidden
            self._column += times
        elif tag == b"table-row":
            extras.hidden_rows += [range(self._row, self._row + times)] * is_hidden
            self._row, self._column, self._times = self._row + times, 0, times
        else:
            if spans := dict(_ODS_SPAN.findall(attributes)):
                top, left = self._row - 1, self._column
                down, across = (int(spans.get(way, 1)) - 1 for way in (b"rows", b"columns"))
                extras.merged.append(Area(top, left, top + down, left + across))
            self._column += times
            if b"value" in attributes:
                self.filled += times * self._times
                self._reach(self._row, self._column)

    def _reach(self, row: int, column: int) -> None:
        if row > self.rows:
            self.rows, self._lowest = row, (row, column)
        if column > self.columns:
            self.columns, self._widest = column, (row, column)
        if self.rows * self.columns > limits.CELLS or self.rows > limits.ROWS:
            raise ValueError(
                f"a sheet reaches row {self.rows:,} and column {self.columns:,}, and may have at most "
                f"{limits.CELLS:,} cells in {limits.ROWS:,} rows; {self._advice}"
            )


# A time of 24:00 or more arrives as a date just after the day from which the workbook counts.
_DAY_ZERO = {1899: datetime(1899, 12, 30), 1900: datetime(1899, 12, 31), 1904: datetime(1904, 1, 1)}
_ODS_DURATION = re.compile(r"PT([0-9]{1,6})H([0-9]{2})M([0-9]{2})(?:\.[0-9]*)?S")


def read_workbook(file: str, data: bytes, findings: Findings) -> list[Sheet]:
    """The sheets that a person sees. Raises ValueError with the fix."""
    with _explained():
        archive = inspected(data) if data.startswith(b"PK") else Archive(data)
        try:
            sheets, hidden = _sheets(file, archive)
        except CalamineError:
            # The library is stricter about zip files than spreadsheets are, even about their time stamps.
            sheets, hidden = _sheets(file, replace(archive, data=repacked(data)))
    findings.notes.extend(f"{file}, sheet {name}: left out, since it is hidden." for name in hidden)
    findings.notes.extend(
        f"{sheet}: left out as hidden: {listed(sheet.hidden)}." for sheet in sheets if sheet.hidden
    )
    return sheets


def _sheets(file: str, archive: Archive) -> tuple[list[Sheet], list[str]]:
    """The sheets that are shown, and the names of those that are hidden."""
    sheets, hidden = [], []
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(archive.data))
    for position, about in enumerate(workbook.sheets_metadata):
        if about.visible != SheetVisibleEnum.Visible:
            hidden.append(about.name)
        elif about.typ == SheetTypeEnum.WorkSheet:
            found = workbook.get_sheet_by_name(about.name, load_merged_cells=not archive.is_ods)
            extras = archive.sheets[position] if position < len(archive.sheets) else _Extras()
            ranges = () if archive.is_ods else found.merged_cell_ranges
            merged = [*(Area(*first, *last) for first, last in ranges), *extras.merged]
            rows = _rows(found, merged)
            unseen = _without_hidden(rows, extras)
            sheets.append(Sheet(file, rows, "workbook", about.name, merged=merged, hidden=unseen))
    title = workbook.workbook_properties.title or ""
    if re.fullmatch("Roster [0-9]+", title) and not {"Roster", "List"}.isdisjoint(workbook.sheet_names):
        sheets = [replace(sheet, exported=True, title=title) for sheet in sheets]
    return sheets, hidden


@contextmanager
def _explained() -> Iterator[None]:
    damaged = "this is not a workbook, or it is damaged; open it in a spreadsheet and save it as XLSX or CSV"
    try:
        yield
    except PasswordError:
        raise ValueError("this workbook has a password; save a copy without one") from None
    except (
        CalamineError,
        zipfile.BadZipFile,
        zlib.error,
        EOFError,
        RuntimeError,
        OverflowError,
        OSError,
        ElementTree.ParseError,
    ):
        raise ValueError(damaged) from None
    except BaseException as error:
        # A fault in the library's Rust has no class that could be named.
        if type(error).__name__ != "PanicException":
            raise
        raise ValueError(damaged) from None


def _rows(sheet: CalamineSheet, merged: list[Area]) -> list[list[str]]:
    values = sheet.to_python(skip_empty_area=False, preserve_errors=True)
    rows = [[_text(value) if value != "" else "" for value in row] for row in values]
    for top, column, bottom, _ in merged:
        if top < len(rows) and column < len(rows[top]) and any(rows[top][:column] + rows[top][column + 1 :]):
            for row in rows[top + 1 : bottom + 1]:  # such as one date beside that day's shifts
                if any(row):
                    row[column] = row[column] or rows[top][column]
    return rows


def _without_hidden(rows: list[list[str]], extras: _Extras) -> list[str]:
    """Empties the rows and columns that nobody sees, and names those that held anything."""
    named = []
    for number in (
        number for some in extras.hidden_rows for number in some[: max(0, len(rows) - some.start)]
    ):
        named += [f"row {number + 1}"] * any(rows[number])
        rows[number] = [""] * len(rows[number])
    width = len(rows[0]) if rows else 0
    for at in (at for some in extras.hidden_columns for at in some[: max(0, width - some.start)]):
        named += [f"column {column_name(at)}"] * any(row[at] for row in rows)
        for row in rows:
            row[at] = ""
    return named


def _text(value: object) -> str:
    match value:
        case str():
            if duration := value.startswith("PT") and _ODS_DURATION.fullmatch(value):
                return ":".join(duration.groups())
            return value
        case CellError():
            return value.value
        case float():
            return f"{value:.15g}"
        case timedelta():
            return _clock(value)
        case time():
            return _clock(datetime.combine(date.min, value) - datetime.min)
        case date():
            return _dated(value if isinstance(value, datetime) else datetime.combine(value, time()))
    return str(value)


def _dated(value: datetime) -> str:
    if value.year in _DAY_ZERO:
        return _clock(value - _DAY_ZERO[value.year])
    if value.year < date.max.year:
        value = (value + timedelta(milliseconds=500)).replace(microsecond=0)
    return value.isoformat(" ").removesuffix(" 00:00:00")


def _clock(length: timedelta) -> str:
    minutes, seconds = divmod(round(length.total_seconds()), 60)
    return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}".removesuffix(":00")
