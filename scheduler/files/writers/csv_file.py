"""Tables as CSV that a spreadsheet opens without running any of it."""

import csv
import io
import re
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction

from scheduler.domain.text import number
from scheduler.files.writers.audience import RosterCopy

# Text that already starts with apostrophes gets one more, so that removing one always gives it back.
FORMULA = re.compile(r"'*(?:[\t\r]|\s*[=+\-@])")
_COLUMNS = (
    "job",
    "name",
    "start",
    "end",
    "employee",
    "satisfaction",
    "effort",
    "location",
    "roster",
    "state",
)


def csv_text(header: Iterable[str], rows: Iterable[Iterable[object]]) -> str:
    """None is an empty cell, and text that looks like a formula gets a leading apostrophe."""
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(map(_cell, header))
    writer.writerows(map(_cell, row) for row in rows)
    return text.getvalue()


def render(copy: RosterCopy) -> bytes:
    """One row for each place, after the byte order mark without which Excel garbles accents."""
    rows = (
        (
            line.shift.job,
            line.shift.name,
            f"{copy.local(line.shift.start):%Y-%m-%d %H:%M}",
            f"{copy.local(line.shift.end):%Y-%m-%d %H:%M}",
            line.employee,
            line.satisfaction,
            line.effort,
            line.shift.location,
            copy.roster.number,
            copy.roster.state,
        )
        for line in copy.lines
    )
    return csv_text(_COLUMNS, rows).encode("utf-8-sig")


def _cell(value: object) -> object:
    if isinstance(value, Decimal | Fraction):
        return number(value)
    return f"'{value}" if isinstance(value, str) and FORMULA.match(value) else value
