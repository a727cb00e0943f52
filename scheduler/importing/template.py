"""Every table with its columns and notes: with made-up rows to replace, or with a workplace's own."""

import io
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, time, timedelta
from decimal import Decimal
from pathlib import Path
from typing import Any

from scheduler.cells import forms
from scheduler.cells.settings import DESCRIPTIONS
from scheduler.domain.time import week_of
from scheduler.errors import FairshiftError
from scheduler.exporting.csv_file import csv_text
from scheduler.files.atomic import prepare_folder, write_atomically
from scheduler.schema import kinds
from scheduler.schema.columns import Column, Kind
from scheduler.schema.kinds import JOBS, KINDS, SETTINGS

_ORDER = (*KINDS[1:], SETTINGS)  # people and jobs are what a manager looks for first
_ROWS = 5000  # to which a column's validation reaches, at least
_SHEET_ROWS, _CELL_LENGTH = 1_048_575, 32_767  # what a workbook can hold
_NOT_TYPED_IN_FILES = ("people_on", "timezone", "changes")  # commands and calendars fill them
_ADVICE = (
    "Fill in the tables, then run: fairshift import PATH",
    "The people and jobs here are made up. Replace or delete them in every table.",
    "The rule and the setting are examples. Contracts, nights and weekends are shared fairly without any.",
    "Only employees and jobs are needed. An empty cell means the default.",
    "Write dates like 2027-01-04 and times like 06:00. An end before the start is on the next day.",
)
_ADVICE_WHEN_FILLED = (
    "This is your whole workplace. Change it, then run: fairshift import PATH",
    "A row that you delete here is removed only if you add --replace. To look first, add --dry-run.",
    "It holds everybody's ratings and leave, so it is not for the notice board.",
    *_ADVICE[-2:],
)


@dataclass(frozen=True)
class _Contents:
    rows: Mapping[Kind[Any], Sequence[Mapping[str, object]]]
    filled: bool  # with a workplace's own rows, as `list --csv` has them

    @property
    def advice(self) -> tuple[str, ...]:
        return _ADVICE_WHEN_FILLED if self.filled else _ADVICE

    def columns(self, kind: Kind[Any]) -> Sequence[Column]:
        if self.filled:
            return kind.listed
        return [column for column in kind.columns if column.typed and column.name not in _NOT_TYPED_IN_FILES]

    def notes(self, kind: Kind[Any]) -> list[tuple[str, str]]:
        if kind is SETTINGS:
            return [(key, description.meaning) for key, description in DESCRIPTIONS.items()]
        return [(column.name, _note(column)) for column in self.columns(kind)]


def write_template(path: Path, today: date | None = None) -> None:
    """A workbook if the name ends in .xlsx, else a folder of CSV files. Nothing is ever overwritten."""
    _write(
        path, _Contents(example_rows(week_of(today or date.today(), 0) + timedelta(weeks=1)), filled=False)
    )


def write_filled(path: Path, rows: Mapping[Kind[Any], Sequence[Mapping[str, str]]]) -> None:
    """Like `write_template`, with these rows of every kind in place of the made-up ones."""
    _write(path, _Contents(rows, filled=True))


def _write(path: Path, contents: _Contents) -> None:
    if path.suffix.lower() == ".xlsx":
        files = {path: _workbook(contents)}
    elif path.suffix.lower() in (".csv", ".tsv", ".xls", ".ods"):
        raise FairshiftError(
            f"A template is a workbook or folder: use {path.with_suffix('.xlsx')} or {path.with_suffix('')}."
        )
    else:
        files = {path / f"{kind.name}.csv": _csv(kind, contents) for kind in KINDS}
        files[path / "README.txt"] = _notes_text(contents).encode()
    if taken := next((file for file in files if os.path.lexists(file)), None):
        raise FairshiftError(f"{taken} exists already, and may hold your work. Choose another name.")
    if path not in files:
        prepare_folder(path)
    for file, data in files.items():
        write_atomically(file, data)


def _note(column: Column) -> str:
    return ("Required. " if column.required else "") + column.help


def _notes_text(contents: _Contents) -> str:
    lines = list(contents.advice)
    for kind in _ORDER:
        lines += ["", f"{kind.name}.csv", *(f"  {name}: {note}" for name, note in contents.notes(kind))]
    return "\n".join(lines) + "\n"


def _csv(kind: Kind[Any], contents: _Contents) -> bytes:
    names = [column.name for column in contents.columns(kind)]
    rows = ([row.get(name) for name in names] for row in contents.rows[kind])
    shown = ([f"{value:%H:%M}" if isinstance(value, time) else value for value in row] for row in rows)
    text = csv_text(names, shown)
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")


def _workbook(contents: _Contents) -> bytes:
    from xlsxwriter import Workbook

    data = io.BytesIO()
    with Workbook(data, {"in_memory": True}) as workbook:
        _add_notes(workbook, contents)
        for kind in _ORDER:
            _add_table(workbook, kind, contents)
    return data.getvalue()


def _add_notes(workbook: Any, contents: _Contents) -> None:
    sheet, bold = workbook.add_worksheet("notes"), workbook.add_format({"bold": True})
    sheet.set_column(0, 1, 20)
    sheet.set_column(2, 2, 80)
    sheet.write_column(0, 0, contents.advice)
    row = len(contents.advice)
    for kind in _ORDER:
        row += 1
        sheet.write(row, 0, kind.name, bold)
        for note in contents.notes(kind):
            sheet.write_row(row, 1, note)
            row += 1


def _add_table(workbook: Any, kind: Kind[Any], contents: _Contents) -> None:
    sheet, rows = workbook.add_worksheet(kind.name), contents.rows[kind]
    sheet.freeze_panes(1, 0)
    for at, column in enumerate(contents.columns(kind)):
        values = [row.get(column.name) or "" for row in rows]
        longest = max((len(str(value)) for value in values), default=0)
        if len(rows) > _SHEET_ROWS or longest > _CELL_LENGTH:
            raise FairshiftError(
                f"The {kind.noun[1]} do not fit a workbook. Leave out .xlsx, for a folder of CSV files."
            )
        style = workbook.add_format({"num_format": _number_format(kind, column, contents), "align": "left"})
        sheet.set_column(at, at, max(12, len(column.name) + 3, min(40, longest + 2)), style)
        colour = "#BDD7EE" if column.required else "#EDEDED"
        sheet.write(0, at, column.name, workbook.add_format({"bold": True, "bg_color": colour}))
        for number, value in enumerate((_typed(column, value) for value in values), 1):
            if value != "":  # text stays text, even if it looks like a formula or a link
                (sheet.write_string if isinstance(value, str) else sheet.write)(number, at, value, style)
        message = {"input_title": column.name, "input_message": _note(column)}
        sheet.data_validation(1, at, max(_ROWS, len(rows)), at, _validation(column) | message)


def _typed(column: Column, value: object) -> object:
    """A listed number or date as a spreadsheet's own. Its early dates are unreliable, and stay text."""
    if isinstance(value, str) and value[:1].isdigit():
        if _holds_numbers(column):
            return Decimal(value)
        if column.form is forms.DATE and value > "1950":
            return date.fromisoformat(value)
    return value


def _holds_numbers(column: Column) -> bool:
    return bool(column.form.bounds) or column.form is forms.RATING


def _number_format(kind: Kind[Any], column: Column, contents: _Contents) -> str:
    """Text stays as it is typed, such as an id 007, or a leave's date with or without a time."""
    if column.form is forms.MOMENT:
        return "hh:mm" if kind is JOBS and not contents.filled else "@"
    if column.form in (forms.DATE, forms.MOMENT_DAY):
        return "yyyy-mm-dd"
    return "General" if _holds_numbers(column) else "@"


def _validation(column: Column) -> dict[str, object]:
    if column.form.bounds:
        least, most = column.form.bounds
        kind = "integer" if column.form.whole else "decimal"
        message = f"Use a {'whole ' * column.form.whole}number from {least} up."
        return {
            "validate": kind,
            "criteria": "between",
            "minimum": least,
            "maximum": most,
            "error_message": message,
        }
    if column.form in (forms.DATE, forms.MOMENT_DAY):
        return {
            "validate": "date",
            "criteria": ">",
            "value": date(1950, 1, 1),
            "error_message": "Use a date.",
        }
    # A list offers the usual values, and allows others.
    people, jobs = f"=employees!$A$2:$A${_ROWS}", f"=jobs!$B$2:$B${_ROWS}"
    named = {"employee": people, "who": people, "job": jobs, "other_job": jobs, "jobs": jobs}
    if source := named.get(column.name) or list(column.form.choices):
        return {"validate": "list", "source": source, "show_error": False}
    return {"validate": "any"}


Rows = dict[Kind[Any], list[dict[str, object]]]  # for each kind of table, its rows' cells by column


def example_rows(monday: date) -> Rows:
    """A workplace whose jobs begin on that Monday. The contracts add up to the hours of the needed jobs.

    The setting and the rule ask for more than the defaults do, and name none of the made-up people or jobs.
    """

    def day(number: int) -> date:
        return monday + timedelta(days=number)

    def job(name: str, start: int, end: int, **more: object) -> dict[str, object]:
        return {"name": name, "date": monday, "start": time(start), "end": time(end), **more}

    shift = {"people": 1, "repeat": "daily", "break": 30}
    return {
        kinds.SETTINGS: [{"key": "rest_hours", "value": 11}],
        kinds.EMPLOYEES: [
            {"name": "Ada", "contract_hours": 30, "skills": "keys;first aid"},
            {"name": "Bo", "contract_hours": 30, "skills": "keys"},
            {"name": "Cy", "contract_hours": 30},
            {"name": "Di", "contract_hours": 22.5, "skills": "first aid"},
            {"name": "Eli", "contract_hours": 22.5, "skills": "keys"},
            {"name": "Fay", "contract_hours": 22.5, "max_hours_per_week": 30},
            {"name": "Gus", "reserve": "yes"},
        ],
        kinds.JOBS: [
            job("Early", 7, 15, **shift),
            job("Late", 15, 23, **shift),
            job("Night", 23, 7, **shift, note="Lock the side door."),
            job("Stocktake", 9, 11, skills="keys", repeat="thu", optional="yes", **{"except": "holidays"}),
        ],
        kinds.RATINGS: [
            {"employee": "Ada", "job": "Early", "satisfaction": 8},
            {"employee": "Bo", "job": "Late", "satisfaction": 2, "day": "fri"},
            {"employee": "Gus", "job": "Night", "satisfaction": "no"},
        ],
        kinds.LEAVE: [{"employee": "Di", "start": str(day(1)), "end": str(day(2)), "kind": "annual"}],
        kinds.CONFLICTS: [{"job": "Stocktake", "other_job": "Stocktake"}],
        kinds.PINS: [{"employee": "Ada", "job": "Early", "day": "mon"}],
        kinds.AVAILABILITY: [
            {
                "employee": "Eli",
                "start": f"{day(2)} 09:00",
                "end": "13:00",
                "available": "no",
                "repeat": "wed",
            }
        ],
        kinds.PUBLIC_HOLIDAYS: [{"date": date(monday.year + 1, 1, 1), "name": "New Year's Day"}],
        kinds.PREMIUMS: [],
        kinds.RULES: [{"rule": "in a row", "max": 5, "note": "A day off after five."}],
    }
