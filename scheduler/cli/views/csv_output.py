"""A table as CSV on standard output."""

import sys
from collections.abc import Iterable

from scheduler.exporting.csv_file import csv_text
from scheduler.files.atomic import write_standard_output


def print_csv(header: Iterable[str], rows: Iterable[Iterable[object]]) -> None:
    """Text with accents that goes to a file gets the byte order mark without which Excel garbles them."""
    text = csv_text(header, rows)
    write_standard_output(text.encode("utf-8" if text.isascii() or sys.stdout.isatty() else "utf-8-sig"))
