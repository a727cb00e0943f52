"""Files to fill in: every table with its columns, notes and a few made-up rows."""

import io
import os
from collections.abc import Mapping
from datetime import date, time, timedelta
from pathlib import Path
from typing import Any

from scheduler.domain.time import WEEKDAYS, week_of
from scheduler.errors import FairshiftError
from scheduler.files.atomic import prepare_folder, write_atomically
from scheduler.files.writers.csv_file import csv_text
from scheduler.tables.cells import forms
from scheduler.tables.columns import Column, Kind
from scheduler.tables.kinds import CONFLICTS, EMPLOYEES, JOBS, KINDS, LEAVE, PINS, RATINGS

Examples = Mapping[Kind[Any], list[dict[str, object]]]

_ROWS = 5000  # to which a column's validation reaches
_ADVICE = (
    "Fill in the tables, then run: fairshift import PATH",
    "The people and jobs here are made up. Replace or delete them in every table.",
    "Only employees and jobs are needed. An empty cell means the default.",
    "Write dates like 2027-01-04 and times like 06:00. An end before the start is on the next day.",
)


def write_template(path: Path, today: date | None = None) -> None:
    """A workbook if the name ends in .xlsx, else a folder of CSV files. Nothing is ever overwritten."""
    examples = _examples(week_of(today or date.today(), 0) + timedelta(weeks=1))
    if path.suffix.lower() == ".xlsx":
        files = {path: _workbook(examples)}
    elif path.suffix.lower() in (".csv", ".tsv", ".xls", ".ods"):
        raise FairshiftError(
            f"A template is a workbook or folder: use {path.with_suffix('.xlsx')} or {path.with_suffix('')}."
        )
    else:
        files = {path / f"{kind.name}.csv": _csv(kind, examples) for kind in KINDS}
        files[path / "README.txt"] = _notes_text().encode()
    if taken := next((file for file in files if os.path.lexists(file)), None):
        raise FairshiftError(f"{taken} exists already, and may hold your work. Choose another name.")
    if path not in files:
        prepare_folder(path)
    for file, data in files.items():
        write_atomically(file, data)


def _examples(monday: date) -> Examples:
    def job(name: str, day: int, start: int, end: int, **more: object) -> dict[str, object]:
        return {
            "name": name,
            "date": monday + timedelta(days=day),
            "start": time(start),
            "end": time(end),
            **more,
        }

    friday = monday + timedelta(days=4)
    return {
        EMPLOYEES: [
            {"name": "Ada", "budget": 40, "skills": "keys;first aid"},
            {"name": "Bo", "budget": 40, "skills": "keys", "max_days_in_a_row": 5},
            {"name": "Cy", "budget": 24},
        ],
        JOBS: [
            job("Early", 0, 6, 14, people=1, skills="keys", repeat="weekdays", until=friday),
            job("Late", 0, 14, 22, people=1, repeat="mon;wed;fri", until=friday),
            job("Stocktake", 5, 9, 13, people=2),
            job("Audit", 6, 9, 12, people=1),
        ],
        RATINGS: [
            {"employee": "Ada", "job": "Early", "satisfaction": 8},
            {"employee": "Bo", "job": "Late", "satisfaction": 2, "day": "fri"},
            {"employee": "Cy", "job": "Audit", "satisfaction": "no"},
        ],
        LEAVE: [
            {
                "employee": "Bo",
                "start": str(monday + timedelta(days=1)),
                "end": str(monday + timedelta(days=2)),
            }
        ],
        CONFLICTS: [{"job": "Stocktake", "other_job": "Audit"}],
        PINS: [{"employee": "Ada", "job": "Early", "day": "mon"}],
    }


def _columns(kind: Kind[Any]) -> list[Column]:
    """Without those that only commands and calendars fill."""
    return [
        column for column in kind.columns if column.typed and column.name not in ("people_on", "timezone")
    ]


def _note(column: Column) -> str:
    return ("Required. " if column.required else "") + column.help


def _notes_text() -> str:
    lines = list(_ADVICE)
    for kind in KINDS:
        lines += ["", f"{kind.name}.csv", *(f"  {column.name}: {_note(column)}" for column in _columns(kind))]
    return "\n".join(lines) + "\n"


def _csv(kind: Kind[Any], examples: Examples) -> bytes:
    names = [column.name for column in _columns(kind)]
    rows = ([row.get(name) for name in names] for row in examples[kind])
    shown = ([f"{value:%H:%M}" if isinstance(value, time) else value for value in row] for row in rows)
    return csv_text(names, shown).encode()


def _workbook(examples: Examples) -> bytes:
    from xlsxwriter import Workbook

    data = io.BytesIO()
    with Workbook(data, {"in_memory": True}) as workbook:
        _add_notes(workbook)
        for kind in KINDS:
            _add_table(workbook, kind, examples[kind])
    return data.getvalue()


def _add_notes(workbook: Any) -> None:
    sheet, bold = workbook.add_worksheet("notes"), workbook.add_format({"bold": True})
    sheet.set_column(0, 1, 20)
    sheet.set_column(2, 2, 70)
    sheet.write_column(0, 0, _ADVICE)
    row = len(_ADVICE)
    for kind in KINDS:
        row += 1
        sheet.write(row, 0, kind.name, bold)
        for column in _columns(kind):
            sheet.write_row(row, 1, (column.name, _note(column)))
            row += 1


def _add_table(workbook: Any, kind: Kind[Any], rows: list[dict[str, object]]) -> None:
    sheet = workbook.add_worksheet(kind.name)
    sheet.freeze_panes(1, 0)
    for at, column in enumerate(_columns(kind)):
        number_format = workbook.add_format({"num_format": _number_format(kind, column), "align": "left"})
        sheet.set_column(at, at, max(14, len(column.name) + 3), number_format)
        colour = "#BDD7EE" if column.required else "#EDEDED"
        sheet.write(0, at, column.name, workbook.add_format({"bold": True, "bg_color": colour}))
        sheet.write_column(1, at, [row.get(column.name) for row in rows], number_format)
        message = {"input_title": column.name, "input_message": _note(column)}
        sheet.data_validation(1, at, _ROWS, at, _validation(column) | message)


def _number_format(kind: Kind[Any], column: Column) -> str:
    """Text stays as it is typed, such as an id 007, or a leave's date with or without a time."""
    if column.form is forms.MOMENT:
        return "hh:mm" if kind is JOBS else "@"
    if column.form in (forms.DATE, forms.MOMENT_DAY):
        return "yyyy-mm-dd"
    return "General" if column.form.bounds or column.form is forms.RATING else "@"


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
    choices = {
        "employee": f"=employees!$A$2:$A${_ROWS}",
        "job": f"=jobs!$B$2:$B${_ROWS}",
        "other_job": f"=jobs!$B$2:$B${_ROWS}",
        "repeat": ["daily", "weekdays", "weekly"],
        "day": [day[:3] for day in WEEKDAYS],
    }
    if column.name in choices:
        return {"validate": "list", "source": choices[column.name], "show_error": False}
    return {"validate": "any"}
