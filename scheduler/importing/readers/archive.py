"""Looks inside an XLSX or ODS file before the workbook library does.

The library holds a sheet as one rectangle, so a single far-off cell could take all memory. It also gives a
formula that failed, or was never calculated, as an empty cell, which would be read as the default. And it
tells neither which cells of an ODS file are merged, nor whether a date is shown with the time 00:00.
"""

import io
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date, timedelta

from scheduler import limits
from scheduler.cells.dates import SERIAL_ZERO
from scheduler.cells.forms import NO_RESULT
from scheduler.cells.sheet import Merge, cell_name

_CHUNK = 2**22
_XLSX_CELL = re.compile(rb"<(?:\w+:)?c\s[^<>]*?\br=[\"']([A-Za-z]{1,9})([0-9]{1,12})[\"'][^<>]*(?<!/)>")
_OUR_TITLE = re.compile(rb"title>(Roster [0-9]+)<")
_ODS_PART = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)(\s[^<>]*)?>")
_ODS_REPEAT = re.compile(rb'-repeated="([0-9]{1,15})')
_ODS_SPAN = re.compile(rb'number-(rows|columns)-spanned="([0-9]{1,7})')
_ODS_MIDNIGHT = re.compile(rb'date-value="([0-9-]{10})(?:T00:00:00)?"[^<>]*>\s*<text:p>[^<]*[0-9]:00')
_XLSX_WHOLE_DAY = re.compile(rb'<c [^<>]*\bs="([0-9]+)"[^<>]*><v>([0-9]{5})(?:\.0*)?</v>')
_XLSX_DATE_AND_TIME = b"22"  # the one built-in format that shows both
# A sheet of more cells than this, nearly all of them empty, has a stray cell.
_LARGE_AREA = 2_000_000
_EMPTY_TO_FILLED = 100
# Each turns a formula without a result into text that says so.
_REPAIRS = (
    (re.compile(rb'(<c [^<>]*)\bt="e"'), rb'\1t="str"'),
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
    title: str = ""  # such as Roster 3, if Fairshift wrote it
    merged: list[list[Merge]] = field(default_factory=list)  # for each sheet of an ODS file, in order
    midnights: frozenset[str] = frozenset()  # the dates that some cell shows with the time 00:00


def inspected(data: bytes) -> Archive:
    """Checks the size of a zipped workbook and marks its failed formulas. Raises ValueError with the fix."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = archive.infolist()
        if sum(member.file_size for member in members) > limits.UNPACKED_BYTES:
            most = limits.UNPACKED_BYTES // 10**6
            raise ValueError(f"a workbook may unpack to at most {most:,} MB; import it in parts")
        title, faulty = "", False
        merged: list[list[Merge]] = []
        midnights: set[str] = set()
        timed_styles = _styles_with_a_time(archive)
        for member in members:
            area = _Area()
            for chunk in _chunks(archive, member):
                area.extend(chunk)
                if member.filename == "docProps/core.xml" and (found := _OUR_TITLE.search(chunk)):
                    title = found[1].decode()
                midnights.update(_midnights(chunk, timed_styles))
                faulty |= _repaired(chunk) != chunk
            area.check_for_strays()
            merged += area.merged if member.filename == "content.xml" else []
    return Archive(repacked(data) if faulty else data, title, merged, frozenset(midnights))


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


def _styles_with_a_time(archive: zipfile.ZipFile) -> set[bytes]:
    """The numbers of an XLSX file's cell styles that show hours."""
    if "xl/styles.xml" not in archive.namelist():
        return set()
    with archive.open("xl/styles.xml") as file:
        styles = file.read(_CHUNK)
    formats = {_XLSX_DATE_AND_TIME}
    for tag in re.findall(rb"<numFmt [^<>]*>", styles):
        if re.search(rb'formatCode="[^"]*[hH]\\?:', tag):
            formats.update(re.findall(rb'numFmtId="([0-9]+)"', tag))
    tags = re.findall(rb"<xf\b[^<>]*>", styles.partition(b"<cellXfs")[2])
    used = (re.findall(rb'numFmtId="([0-9]+)"', tag) for tag in tags)
    return {b"%d" % number for number, found in enumerate(used) if formats.intersection(found)}


def _midnights(chunk: bytes, timed_styles: set[bytes]) -> Iterator[str]:
    if b"date-value" in chunk:
        yield from (day.decode() for day in _ODS_MIDNIGHT.findall(chunk))
    for style, serial in _XLSX_WHOLE_DAY.findall(chunk) if timed_styles else ():
        if style in timed_styles:  # a workbook counts its days from 1899 or from 1904
            yield from (str(zero + timedelta(days=int(serial))) for zero in (SERIAL_ZERO, date(1904, 1, 1)))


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
    if b"<f" in chunk or b't="e"' in chunk or b'"error"' in chunk:
        for pattern, replacement in _REPAIRS:
            chunk = pattern.sub(replacement, chunk)
    return chunk


@dataclass
class _Area:
    """The rectangle from a sheet's corner to its last cells with a value."""

    rows: int = 0
    columns: int = 0
    filled: int = 0
    merged: list[list[Merge]] = field(default_factory=list)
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
        if tag == b"table":
            self.check_for_strays()
            self.rows = self.columns = self.filled = self._row = 0
            self.merged.append([])
        elif tag == b"table-row":
            self._row, self._column, self._times = self._row + times, 0, times
        else:
            if self.merged and (spans := dict(_ODS_SPAN.findall(attributes))):
                top, left = self._row - 1, self._column
                down, across = (int(spans.get(way, 1)) - 1 for way in (b"rows", b"columns"))
                self.merged[-1].append(Merge(top, left, top + down, left + across))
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
