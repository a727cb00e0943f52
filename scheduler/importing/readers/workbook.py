"""XLSX, XLS and ODS workbooks, with each cell as the text that a person would type for it."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from datetime import date, datetime, time, timedelta

from python_calamine import (
    CalamineError,
    CalamineSheet,
    CalamineWorkbook,
    PasswordError,
    SheetTypeEnum,
    SheetVisibleEnum,
)

from scheduler.cells.findings import Findings
from scheduler.cells.sheet import Merge, Sheet
from scheduler.importing.readers.archive import Archive, inspected, repacked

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
    return sheets


def _sheets(file: str, archive: Archive) -> tuple[list[Sheet], list[str]]:
    """The sheets that are shown, and the names of those that are hidden."""
    sheets, hidden = [], []
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(archive.data))
    for position, about in enumerate(workbook.sheets_metadata):
        if about.visible != SheetVisibleEnum.Visible:
            hidden.append(about.name)
        elif about.typ == SheetTypeEnum.WorkSheet:
            found = workbook.get_sheet_by_name(about.name)
            merged = [Merge(*first, *last) for first, last in found.merged_cell_ranges or ()]
            merged += archive.merged[position] if position < len(archive.merged) else []
            sheet = Sheet(file, _rows(found, merged), "workbook", about.name, merged=merged)
            sheets.append(
                replace(sheet, exported=bool(archive.title), title=archive.title, midnights=archive.midnights)
            )
    return sheets, hidden


@contextmanager
def _explained() -> Iterator[None]:
    damaged = "this is not a workbook, or it is damaged; open it in a spreadsheet and save it as XLSX or CSV"
    try:
        yield
    except PasswordError:
        raise ValueError("this workbook has a password; save a copy without one") from None
    except (CalamineError, zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, OverflowError, OSError):
        raise ValueError(damaged) from None
    except BaseException as error:
        # A fault in the library's Rust has no class that could be named.
        if type(error).__name__ != "PanicException":
            raise
        raise ValueError(damaged) from None


def _rows(sheet: CalamineSheet, merged: list[Merge]) -> list[list[str]]:
    values = sheet.to_python(skip_empty_area=False)
    rows = [[_text(value) if value != "" else "" for value in row] for row in values]
    for top, column, bottom, _ in merged:
        if top < len(rows) and column < len(rows[top]) and any(rows[top][:column] + rows[top][column + 1 :]):
            for row in rows[top + 1 : bottom + 1]:  # such as one date beside that day's shifts
                if any(row):
                    row[column] = row[column] or rows[top][column]
    return rows


def _text(value: object) -> str:
    match value:
        case str():
            if duration := value.startswith("PT") and _ODS_DURATION.fullmatch(value):
                return ":".join(duration.groups())
            return value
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
