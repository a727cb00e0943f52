"""Tables as CSV that a spreadsheet opens without running any of it."""

import csv
import io
import re
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction

from scheduler.domain.text import number
from scheduler.exporting.audience import Line, RosterCopy
from scheduler.exporting.figures import Audience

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
    return _row_text(header) + "".join(map(_row_text, rows))


def render(copy: RosterCopy) -> bytes:
    """One row for each place, after the byte order mark without which Excel garbles accents.

    A private copy has each person's whole cost on their first row, so that the column adds up.
    """
    people = copy.people if copy.audience is Audience.PRIVATE else ()
    costs = {one.name: one.cost for one in people if one.cost is not None}
    more = ["employee_cost"] * bool(costs)
    rows = (
        _row_text([*_cells(copy, line), *(costs.pop(line.employee, None) for _ in more)]) * line.places
        for line in copy.lines
    )
    return (_row_text([*_COLUMNS, *more]) + "".join(rows)).encode("utf-8-sig")


def _cells(copy: RosterCopy, line: Line) -> list[object]:
    shift, roster = line.shift, copy.roster
    times = [f"{copy.local(moment):%Y-%m-%d %H:%M}" for moment in (shift.start, shift.end)]
    holder = [line.employee, line.satisfaction, line.effort]
    return [shift.job, shift.name, *times, *holder, shift.location, roster.number, roster.state]


def _row_text(cells: Iterable[object]) -> str:
    text = io.StringIO()
    csv.writer(text).writerow(map(_cell, cells))
    return text.getvalue()


def _cell(value: object) -> object:
    if isinstance(value, Decimal | Fraction):
        return number(value)
    return f"'{value}" if isinstance(value, str) and FORMULA.match(value) else value
