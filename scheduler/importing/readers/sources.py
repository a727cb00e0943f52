"""Opens the files and folders of an import, tells each format by its content, and reads those of text."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from itertools import islice
from pathlib import Path

from scheduler import limits
from scheduler.cells.findings import Findings
from scheduler.cells.languages import MONTHS
from scheduler.cells.sheet import Sheet
from scheduler.domain.text import listed
from scheduler.exporting.csv_file import FORMULA
from scheduler.importing.aliases import KNOWN_WORDS, kind_named
from scheduler.importing.scan import Source, top_rows
from scheduler.schema.columns import header_word, header_words

_SUFFIXES = {".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".ods", ".ics"}
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_EMPTY_ZIP = b"PK\x05\x06"
_DATE_PARTS = (
    header_words("date, day, tag, jour, dia, día, giorno, dag"),
    header_words("month, monat, mois, mes, mês, mese, maand"),
    header_words("year, jahr, année, año, ano, anno, jaar"),
)
_MONTH_NAMES = {str(number): name.title() for number, name in enumerate(MONTHS, 1)}
_FORMATS = "save it as CSV, XLSX, XLS, ODS or iCalendar"


def read_sources(paths: Sequence[Path], encoding: str | None, findings: Findings) -> list[Source]:
    """A file that cannot be read is a problem in `findings`."""
    sources, rows = [], 0
    for path, from_folder in _files(paths, findings):
        try:
            sheets, note = _sheets(path, encoding, findings)
        except OSError as error:
            findings.refuse(
                path, f"this cannot be read: {(error.strerror or str(error)).lower()}; check the path"
            )
            continue
        except ValueError as error:
            findings.refuse(path, error)
            continue
        rows += sum(len(sheet.rows) for sheet in sheets)
        if rows > limits.ROWS + len(paths):
            findings.refuse(path, f"one import may have at most {limits.ROWS:,} rows; import it in parts")
            findings.raise_problems()
        if from_folder and (not sheets or any(sheet.exported for sheet in sheets)):
            findings.notes.append(f"{path}: left out, since it is {'a roster' if sheets else 'empty'}.")
        elif sheets:
            sources.append(Source(sheets, from_folder, note, partial(_reread, path) if note else None))
        else:
            findings.refuse(path, "this file is empty; it needs a header row, and rows below it")
    return sources


def _files(paths: Sequence[Path], findings: Findings) -> Iterator[tuple[Path, bool]]:
    """Each file once, and whether it came with its folder. Folders within a folder are not entered."""
    files: dict[Path, tuple[Path, bool]] = {}
    for path in paths:
        try:
            if path.is_dir():
                files = {file.resolve(): (file, True) for file in _tables_in(path, findings)} | files
            else:
                files[path.resolve()] = (path, False)
        except (OSError, RuntimeError) as error:
            findings.refuse(path, f"this cannot be read: {error}")
    return iter(files.values())


def _tables_in(folder: Path, findings: Findings) -> list[Path]:
    shown = [path for path in sorted(folder.iterdir()) if not path.name.startswith((".", "~$"))]
    tables = [
        path
        for path in shown
        if path.is_file()
        and (path.suffix.lower() in _SUFFIXES or (path.suffix.lower() == ".txt" and kind_named(path.stem)))
    ]
    if others := sorted(path.name for path in set(shown) - set(tables)):
        findings.notes.append(f"{folder}: left out {listed(others)}.")
    return tables


def _reread(path: Path, encoding: str) -> list[Sheet]:
    return _sheets(path, encoding, Findings())[0]


def _sheets(path: Path, encoding: str | None, findings: Findings) -> tuple[list[Sheet], str]:
    """Those that are not empty, and a note if their encoding had to be detected."""
    data, note = (_bytes if path.is_file() else _piped)(path), ""
    if data.startswith(_WORKBOOKS):
        from scheduler.importing.readers.workbook import read_workbook

        sheets = read_workbook(str(path), data, findings)
    elif data.startswith(_EMPTY_ZIP):
        sheets = []
    elif data.startswith((b"%PDF", b"SQLite format", b"\x89PNG", b"\xff\xd8\xff", b"\x1f\x8b")):
        raise ValueError(f"this is not a table; {_FORMATS}")
    else:
        if b"BEGIN:VCALENDAR" in data[:100].upper():  # its lines may be folded in the middle of a character
            data = re.sub(rb"\r?\n[ \t]", b"", data)
        text, note = decode(data, encoding)
        sheets = [_text_sheet(str(path), text, findings)]
    filled = (sheet for sheet in sheets if any(cell.strip() for row in sheet.rows for cell in row))
    return list(map(_with_whole_dates, filled)), note


def _with_whole_dates(sheet: Sheet) -> Sheet:
    """Columns such as Day, Month and Year as one, where most days' numbers have their month beside them."""
    for number, cells in islice(top_rows(sheet), 5):
        words = list(map(header_word, cells))
        days, months, years = ([at for at, word in enumerate(words) if word in part] for part in _DATE_PARTS)
        for day in days if len(months) == 1 else ():
            others = [*months, *years[:1]]
            below = [[*row, *[""] * (len(cells) - len(row))] for row in sheet.rows[number:]]
            numbered = [row for row in below if _whole(row[day]).isdecimal()]
            dated = [row for row in numbered if all(row[at].strip() for at in others)]
            if len(dated) * 2 > len(numbered):
                for row in dated:
                    parts = [_whole(row[at]) for at in (day, *others)]
                    row[day] = " ".join([parts[0], _MONTH_NAMES.get(parts[1], parts[1]), *parts[2:]])
                rows = [
                    ["" if at in others else one for at, one in enumerate(row)] for row in (cells, *below)
                ]
                return replace(sheet, rows=[*sheet.rows[: number - 1], *rows])
    return sheet


def _whole(cell: str) -> str:
    return cell.strip().removesuffix(".0").lstrip("0")


def _bytes(path: Path) -> bytes:
    with path.open("rb") as file:
        data = b"" if path.stat().st_size > limits.FILE_BYTES else file.read(limits.FILE_BYTES + 1)
    if max(len(data), path.stat().st_size) > limits.FILE_BYTES:
        raise ValueError(f"a file may have at most {limits.FILE_BYTES // 10**6} MB; import it in parts")
    return data


_piped = cache(_bytes)  # a pipe gives its bytes once, and an import may read its files again


def _text_sheet(file: str, text: str, findings: Findings) -> Sheet:
    opening = text[:1000].lstrip().upper()
    if opening.startswith("BEGIN:VCALENDAR"):
        from scheduler.importing.readers.calendar import read_calendar

        return read_calendar(file, text, findings)
    if file.lower().endswith(".ics") and opening:
        raise ValueError("this is not a calendar, which starts with BEGIN:VCALENDAR; export it again")
    if opening.startswith(("<!DOCTYPE", "<HTML", "<?XML", "<TABLE", '{"', "[{", "{\n", "[\n")):
        raise ValueError(f"this is a web page, XML or JSON, not a table; {_FORMATS}")
    return read_delimited(file, text)


_SEPARATORS = ",;\t|"
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t ]*(?=[\r\n])', re.IGNORECASE)
_FORCED_TEXT = re.compile(r'="([^"]*)"')  # how exports keep the zeros of ="007"


def decode(data: bytes, encoding: str | None = None) -> tuple[str, str]:
    """The text, and a note unless it is Unicode or its encoding was given. Raises ValueError with the fix."""
    import chardet

    era = chardet.EncodingEra.MODERN_WEB
    name = encoding or chardet.detect(data, encoding_era=era, max_bytes=len(data) + 1)["encoding"]
    if name is None:
        raise ValueError("this is not a text file; save it as CSV, XLSX, XLS, ODS or iCalendar")
    try:
        text = data.decode(name).lstrip("\ufeff").rstrip("\0\x1a")  # old programs end a file with these
    except LookupError:
        raise ValueError(f"there is no encoding '{name}'; use one such as cp1252 or utf-8") from None
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        fix = "save it as UTF-8, or name its encoding, such as --encoding cp1252"
        raise ValueError(f"line {line} is not valid {name}; {fix}") from None
    if encoding or text.isascii() or name.lower().startswith("utf"):
        return text, ""
    word = next((word[:40] for word in re.split(r'[\s,;|"]+', text) if not word.isascii()), "")
    return text, f"read as {name}, which gives '{word}'; for another encoding add --encoding NAME"


def read_delimited(file: str, text: str) -> Sheet:
    """Raises ValueError with the fix."""
    if max(text.count("\n"), text.count("\r")) > 2 * limits.ROWS:
        raise ValueError(f"one import may have at most {limits.ROWS:,} rows; import it in parts")
    if "```" in text:  # pasted from a chat
        text = re.sub(r"(?m)^```\w*(?=\r?$)", "", text)
    if declared := _DECLARED.match(text):
        separator, text = declared[1], text[declared.end() :]  # its line stays, so that numbers are right
    else:
        separator = max(_SEPARATORS, key=lambda separator: _fit(text[:100_000], separator))
    if separator == '"':
        raise ValueError("a quote cannot be the separator; correct the first line")
    if text.count(separator) > limits.CELLS:
        raise ValueError(f"a table may have at most {limits.CELLS:,} cells; import it in parts")
    rows = _rows(text, separator)
    if "'" in text or '="' in text:
        rows = [[_unguarded(cell) for cell in row] for row in rows]
    return Sheet(file, rows)


def _fit(sample: str, separator: str) -> tuple[int, int]:
    """How many headers this separator brings out, and then how many rows of one width.

    Going by the rows alone, as clevercsv does, splits a titled table at the `;` of its lists of skills.
    """
    rows: list[list[str]] = []
    with suppress(csv.Error):
        reader = csv.reader(io.StringIO(sample, newline=""), delimiter=separator, skipinitialspace=True)
        rows.extend(islice(reader, 60))
    wide = [row for row in rows if len(row) > 1]
    headers = max((sum(header_word(cell) in KNOWN_WORDS for cell in row) for row in wide), default=0)
    widths = Counter(len(row) for row in rows if row).most_common(1)
    return headers, sum(amount for width, amount in widths if width > 1)


def _rows(text: str, separator: str) -> list[list[str]]:
    """Strictly, since a quote that is never closed would swallow the rest of the file."""
    if '" ' in text:
        text = _without_spaces_after_quotes(text, separator)
    rows: list[list[str]] = []
    lines = io.StringIO(text, newline="")
    try:
        rows.extend(csv.reader(lines, delimiter=separator, skipinitialspace=separator != " ", strict=True))
    except csv.Error as error:
        if "field limit" in str(error):
            fix = f"a cell has more than {limits.CELL_LENGTH:,} characters, or a quote that is never closed"
        else:
            fix = (
                'a cell starts with a quote and does not end with one; close it, and write "" for one inside'
            )
        raise ValueError(f"in row {len(rows) + 1}, {fix}") from None
    return rows


def _without_spaces_after_quotes(text: str, separator: str) -> str:
    edge = re.escape(separator) + r"\r\n"
    return re.sub(rf'(?<![^{edge}]) *+("(?:[^"]++|"")*+") *+(?![^{edge}])', r"\1", text)


def _unguarded(cell: str) -> str:
    if cell.startswith("'") and FORMULA.match(cell[1:]):
        return cell[1:]
    forced = _FORCED_TEXT.fullmatch(cell) if cell.startswith('="') else None
    return forced[1] if forced else cell
