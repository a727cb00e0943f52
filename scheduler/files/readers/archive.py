"""Looks inside an XLSX or ODS file before the workbook library does.

The library holds a sheet as one rectangle, so a single far-off cell could take all memory. It also gives a
formula that failed, or was never calculated, as an empty cell, which would be read as the default.
"""

import io
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass

from scheduler import limits
from scheduler.tables.cells.forms import NO_RESULT

_CHUNK = 2**22
_XLSX_CELL = re.compile(rb"<(?:\w+:)?c\s[^<>]*?\br=[\"']([A-Za-z]{1,9})([0-9]{1,12})[\"'][^<>]*(?<!/)>")
_ODS_PART = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)(\s[^<>]*)?>")
_ODS_REPEAT = re.compile(rb'-repeated="([0-9]{1,15})')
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
    data: bytes
    exported: bool = False  # it is a roster that Fairshift wrote
    hides_merges: bool = False  # it has cells merged downward, of which the library says nothing


def inspected(data: bytes) -> Archive:
    """Raises ValueError with the fix."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = archive.infolist()
        if sum(member.file_size for member in members) > limits.UNPACKED_BYTES:
            most = limits.UNPACKED_BYTES // 10**6
            raise ValueError(f"a workbook may unpack to at most {most:,} MB; import it in parts")
        exported = hides_merges = faulty = False
        for member in members:
            area = _Area()
            for chunk in _chunks(archive, member):
                area.extend(chunk)
                exported |= member.filename == "docProps/core.xml" and bool(
                    re.search(rb"title>Roster [0-9]+<", chunk)
                )
                hides_merges |= bool(re.search(rb'number-rows-spanned="(?!1")', chunk))
                faulty |= _repaired(chunk) != chunk
        return Archive(_rewritten(archive) if faulty else data, exported, hides_merges)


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


def _rewritten(archive: zipfile.ZipFile) -> bytes:
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as copy:
        for member in archive.infolist():
            with copy.open(member.filename, "w") as file:
                file.writelines(map(_repaired, _chunks(archive, member)))
    return data.getvalue()


@dataclass
class _Area:
    """The rectangle from a sheet's corner to its last cells with a value."""

    rows: int = 0
    columns: int = 0
    _row: int = 0
    _column: int = 0

    def extend(self, chunk: bytes) -> None:
        if cells := _XLSX_CELL.findall(chunk):
            column = max(
                {letters.upper() for letters, _ in cells}, key=lambda letters: (len(letters), letters)
            )
            width = sum((letter - 64) * 26**place for place, letter in enumerate(reversed(column)))
            self._reach(max(int(row) for _, row in cells), width)
        for tag, attributes in _ODS_PART.findall(chunk):
            self._step(tag, attributes)

    def _step(self, tag: bytes, attributes: bytes) -> None:
        times = int(repeat[1]) if (repeat := _ODS_REPEAT.search(attributes)) else 1
        if tag == b"table":
            self.rows = self.columns = self._row = 0
        elif tag == b"table-row":
            self._row, self._column = self._row + times, 0
        else:
            self._column += times
            if b"value" in attributes:
                self._reach(self._row, self._column)

    def _reach(self, row: int, column: int) -> None:
        self.rows, self.columns = max(self.rows, row), max(self.columns, column)
        if self.rows * self.columns > limits.CELLS or self.rows > limits.ROWS:
            raise ValueError(
                f"a sheet reaches row {self.rows:,} and column {self.columns:,}, and may have at most "
                f"{limits.CELLS:,} cells in {limits.ROWS:,} rows; delete any stray cells far from the table"
            )
