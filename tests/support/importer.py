from dataclasses import replace
from datetime import date
from itertools import count
from pathlib import Path
from zoneinfo import ZoneInfo

import openpyxl
import pytest

from scheduler.cells.findings import Findings
from scheduler.cells.sheet import Sheet
from scheduler.cli.common import warning
from scheduler.domain.time import Period, midnight
from scheduler.editing.working_copy import WorkingCopy
from scheduler.errors import FairshiftError
from scheduler.importing.aliases import kind_named
from scheduler.importing.intake import Intake
from scheduler.importing.memory import Memory
from scheduler.importing.options import Options
from scheduler.importing.readers.sources import read_sources
from scheduler.importing.scan import Source
from scheduler.importing.summary import understood
from scheduler.period.availability import IF_NEED_BE, NO
from scheduler.period.situation import Situation
from scheduler.schema.kinds import KINDS
from scheduler.schema.listing import cells_of

TODAY = date(2026, 12, 1)
BERLIN = ZoneInfo("Europe/Berlin")


def flags(answers=(), **options):
    """The command line's flags for keywords such as `first_day` and `codes`, then `answers` as they are."""
    names = {"first_day": "from", "columns": "column", "codes": "code", "sheets": "sheet"}
    for name, given in options.items():
        for value in given if isinstance(given, list | tuple) else [given] * bool(given):
            yield "--" + names.get(name, name).strip("_").replace("_", "-"), "" if value is True else value
    yield from answers


class Importer:
    """The whole import but for the database, which makes it quick enough for hundreds of files."""

    def __init__(self):
        self.records = {kind.record: [] for kind in KINDS}
        self.numbers = count(1)
        self.memory = None  # a dict makes it remember

    def __call__(self, name, content=None, kind=None, order=None, columns=(), employee="", **options):
        is_sheet = isinstance(content, Sheet)  # which saves writing a workbook
        if content is not None and not is_sheet:
            Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
        findings, working = Findings(), WorkingCopy(BERLIN, self.records.get)
        self.findings = findings
        options = Options.of(flags(as_=kind, date_order=order, columns=columns, employee=employee, **options))
        sources = [Source([content])] if is_sheet else read_sources([Path(name)], options.encoding, findings)
        intake = Intake(working, options, findings, TODAY, memory=Memory(self.memory or {}))
        self.tallies = intake.take(sources)
        self.staffing, self.understood = intake.staffing, "\n".join(understood(self.tallies, working, TODAY))
        if self.memory is not None:
            self.memory |= intake.memory.changed
        self.said = "\n".join([*findings.notes, *map(warning, findings.warnings)])
        for tally in self.tallies:
            self.records[tally.kind.record] = [
                replace(record, row=record.row or next(self.numbers)) for record in working.get(tally.kind)
            ]
        return self

    def refusal(self, *arguments, **options):
        with pytest.raises(FairshiftError) as refused:
            self(*arguments, **options)
        return str(refused.value)

    def rows(self, kind, columns):
        """Those columns of each record, as `list --csv` has them, joined by a bar."""
        kind = kind_named(kind)
        listed = (cells_of(kind, record, BERLIN) for record in self.records[kind.record])
        return ["|".join(cells[name] for name in columns.split()) for cells in listed]

    @property
    def places(self):
        """Who holds what in the last rota: {'Ada': '4 Early, 5 Late'}, by the day of the month."""
        held = {}
        for name, shift in sorted(set(self.staffing.places), key=lambda place: (place[0], place[1].start)):
            held.setdefault(name, []).append(f"{shift.day.day} {shift.name}")
        return {name: ", ".join(shifts) for name, shifts in held.items()}

    def can(self, first=4, last=5):
        """What planning lets each person take on those days of January 2027; a ? marks if need be."""
        period = Period(date(2027, 1, first), date(2027, 1, last))
        workplace = WorkingCopy(BERLIN, self.records.get).workplace()
        situation = Situation(workplace=workplace, period=period, as_of=midnight(TODAY, BERLIN))
        return {
            employee.name: ", ".join(
                f"{shift.day.day} {shift.name}{'?' * int(answer == IF_NEED_BE)}"
                for shift, answer in zip(situation.shifts, answers, strict=True)
                if answer != NO
            )
            for employee, answers in zip(workplace.employees, situation.availability, strict=True)
        }

    @property
    def changed_nothing(self):
        return not any(t.changes.added or t.changes.changed or t.changes.removed for t in self.tallies)


@pytest.fixture
def take(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return Importer()


@pytest.fixture
def team(take):
    """With Ada and Bo, and the jobs e1 and e2 (both Early) and n1 (Night)."""
    take("employees.csv", "name\nAda\nBo\n")
    return take(
        "jobs.csv",
        "id,name,start,end\ne1,Early,2027-01-04 06:00,14:00\ne2,Early,2027-01-05 06:00,14:00\n"
        "n1,Night,2027-01-04 22:00,06:00\n",
    )


@pytest.fixture
def shop(take):
    """With Ada, Bo and Cy, and the jobs Early (E) and Late (L) on each day of the week from 4 January."""
    take("employees.csv", "name\nAda\nBo\nCy\n")
    return take(
        "jobs.csv",
        "id,name,start,end,repeat,until\nE,Early,2027-01-04 06:00,14:00,daily,2027-01-10\n"
        "L,Late,2027-01-04 14:00,22:00,daily,2027-01-10\n",
    )


def workbook_file(name, merge=(), **sheets):
    """Saves the sheets' rows as a workbook, with those ranges of the first sheet merged. Returns its name."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    for cells in merge:
        book.worksheets[0].merge_cells(cells)
    book.save(name)
    return name
