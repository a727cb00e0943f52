"""Text files: bytes to text, and CSV, TSV and their like with whichever separator they use."""

import csv
import io
import re
from collections import Counter
from contextlib import suppress
from itertools import islice

from scheduler import limits
from scheduler.cells.sheet import Sheet
from scheduler.exporting.csv_file import FORMULA
from scheduler.importing.headers import KNOWN_WORDS
from scheduler.schema.columns import header_word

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
    """How many headers this separator brings out, and then how many rows of one width."""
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
