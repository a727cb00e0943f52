"""Bytes to text: by the byte-order mark, else as UTF-8, else in the code page that gives real words."""

import codecs
import re

from scheduler.importing.readers.code_pages import likely_code_pages

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF32_BE, "utf-32"), (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16"),
)  # fmt: skip
_FIX = "save it as UTF-8, or name its encoding, such as --encoding cp1252"


def decode(data: bytes, encoding: str | None = None) -> tuple[str, str]:
    """The text, and a note if the encoding had to be inferred. Raises ValueError with the fix."""
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if known := marked or encoding or _wide_encoding(data):
        return _decoded(data, known), ""
    if b"\0" in data.rstrip(b"\0"):
        raise ValueError("this is not a text file; save it as CSV, XLSX, XLS, ODS or iCalendar")
    try:
        data.decode()
    except UnicodeDecodeError as error:
        return _in_code_page(data, error.start)
    return _decoded(data, "utf-8"), ""


def _wide_encoding(data: bytes) -> str | None:
    """Without a mark, UTF-16 shows in the zero that comes with each separator and digit."""
    even, odd = data[0:2000:2].count(0), data[1:2000:2].count(0)
    if max(even, odd) * 10 <= len(data[:2000]):
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


def _decoded(data: bytes, encoding: str) -> str:
    try:
        text = data.decode(encoding)
    except LookupError:
        raise ValueError(f"there is no encoding '{encoding}'; use one such as cp1252 or utf-8") from None
    except UnicodeDecodeError as error:
        raise ValueError(f"line {_line(data, error.start)} is not valid {encoding}; {_FIX}") from None
    return text.lstrip("\ufeff").rstrip("\0\x1a")  # old programs put these at the end of a file


def _in_code_page(data: bytes, first_odd: int) -> tuple[str, str]:
    pages = likely_code_pages(data)
    if not pages:
        raise ValueError(f"line {_line(data, first_odd)} is not UTF-8, and its encoding is unclear; {_FIX}")
    text = _decoded(data, pages[0])
    words = _odd_words(text)
    for other in pages[1:]:
        for ours, theirs in zip(words, _odd_words(data.decode(other)), strict=False):
            if ours != theirs:
                return (
                    text,
                    f"read as {pages[0]}, which gives '{ours}'; for '{theirs}' add --encoding {other}",
                )
    return text, f"read as {pages[0]}, which gives '{words[0] if words else ''}'"


def _odd_words(text: str) -> list[str]:
    return [word[:40] for word in re.split(r'[\s,;|"]+', text[:1_000_000]) if not word.isascii()]


def _line(data: bytes, position: int) -> int:
    return data.count(b"\n", 0, position) + 1
