from dataclasses import replace
from datetime import date
from itertools import count
from pathlib import Path
from zoneinfo import ZoneInfo

import pytest

from scheduler.errors import FairshiftError
from scheduler.files.readers.sources import read_sources
from scheduler.services.importing import options_of
from scheduler.tables.changes.working_copy import WorkingCopy
from scheduler.tables.findings import Findings
from scheduler.tables.intake import Intake
from scheduler.tables.kinds import KINDS
from scheduler.tables.listing import cells_of
from scheduler.tables.sheets.recognising import kind_named
from scheduler.tables.summary import understood

TODAY = date(2026, 12, 1)
BERLIN = ZoneInfo("Europe/Berlin")


class Importer:
    """The whole import but for the database, which makes it quick enough for hundreds of files."""

    def __init__(self):
        self.records = {kind.record: [] for kind in KINDS}
        self.numbers = count(1)

    def __call__(self, name, content=None, kind=None, order=None, columns=(), employee="", **options):
        if content is not None:
            Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
        findings, working = Findings(), WorkingCopy(BERLIN, self.records.get)
        sources = read_sources([Path(name)], options.pop("encoding", None), findings)
        options = options_of(kind, date_order=order, columns=columns, employee=employee, **options)
        intake = Intake(working, options, findings, TODAY)
        self.tallies = intake.take(sources)
        self.staffing, self.understood = intake.staffing, "\n".join(understood(self.tallies, working, TODAY))
        self.said = "\n".join(findings.notes + findings.warnings)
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
