"""Decides what each sheet of an import is, and leaves out those that are no table of ours."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from scheduler.domain.records import Job
from scheduler.domain.text import listed
from scheduler.tables.cells.forms import tidy
from scheduler.tables.cells.names import Names
from scheduler.tables.columns import Kind
from scheduler.tables.findings import Findings
from scheduler.tables.kinds import JOBS, KINDS, LEAVE, RATINGS
from scheduler.tables.sheet import Sheet
from scheduler.tables.sheets.grid import grid_table
from scheduler.tables.sheets.headers import Renames, find_header, values_below
from scheduler.tables.sheets.layout import Table, plain_table
from scheduler.tables.sheets.recognising import is_roster, kind_named, possible_kinds


@dataclass(frozen=True)
class Source:
    """One file's sheets that are not empty."""

    sheets: Sequence[Sheet]
    from_folder: bool = False  # so it need not be a table at all


@dataclass
class Selector:
    findings: Findings
    kind: Kind[Any] | None = None
    renames: Renames = field(default_factory=Renames)
    employee: str = ""

    def tables(self, sources: Sequence[Source], known_jobs: Sequence[Job]) -> list[Table]:
        """Raises the problems found, unless the rows are worth reading for more."""
        jobs = Names(self._job_names(sources, known_jobs))
        tables, complete = [], not self.findings.problems
        for source in sources:
            before = len(self.findings.problems)
            found = [table for sheet in source.sheets if (table := self._table(sheet, source, jobs))]
            if not found and not source.from_folder and len(self.findings.problems) == before:
                self._cannot_tell(source.sheets[0].file, [])
            complete &= (bool(found) and len(self.findings.problems) == before) or source.from_folder
            tables += found
        for header in self.renames.unused.values() if complete else ():
            self.findings.refuse(
                f"--column '{header}'", "no file has a column of this name; check its spelling"
            )
        if not tables and not self.findings.problems:
            self.findings.refuse("Nothing to import", "name a file, or a folder with files such as jobs.csv")
        if not complete or not tables:
            self.findings.raise_problems()
        return tables

    def _job_names(self, sources: Sequence[Source], known: Sequence[Job]) -> Iterator[str]:
        """Those known and those coming, by which a grid of ratings is recognised."""
        yield from (text for job in known for text in (job.id, job.name))
        for source in sources:
            for sheet in source.sheets:
                if self._kinds(sheet, source, Names(())) == [JOBS]:
                    header = find_header(sheet, JOBS, self.renames)
                    named = [at for name, at in header.taken.items() if name in ("id", "name")]
                    for at in named + header.rivals.get("name", []):
                        yield from map(tidy, values_below(sheet, header.number, at))

    def _kinds(self, sheet: Sheet, source: Source, jobs: Names) -> list[Kind[Any]]:
        alone = len(source.sheets) == 1
        if self.kind and alone:
            return [self.kind]
        if not self.kind:
            return [] if is_roster(sheet) else possible_kinds(sheet, alone, self.renames, jobs)
        if any(kind_named(other.name) is self.kind for other in source.sheets):
            return [self.kind] if kind_named(sheet.name) is self.kind else []
        fits = not find_header(sheet, self.kind, self.renames).missing
        wanted = fits or self.kind in possible_kinds(sheet, alone, self.renames, jobs)
        return [self.kind] if wanted and not kind_named(sheet.name) else []

    def _table(self, sheet: Sheet, source: Source, jobs: Names) -> Table | None:
        kinds = self._kinds(sheet, source, jobs)
        if len(kinds) == 1:
            return self._laid_out(sheet, kinds[0], jobs)
        if kinds:
            self._cannot_tell(sheet, kinds)
        elif source.from_folder or (len(source.sheets) > 1 and not sheet.exported):
            wanted = self.kind.name if self.kind else "one of the tables"
            reason = "it is a roster" if is_roster(sheet) else f"it does not look like {wanted}"
            self.findings.notes.append(f"{sheet}: left out, since {reason}.")
        elif is_roster(sheet):
            self.findings.refuse(
                sheet.file, "this is an exported roster; to take its rows as jobs, add --as jobs"
            )
        return None

    def _laid_out(self, sheet: Sheet, kind: Kind[Any], jobs: Names) -> Table | None:
        if sheet.format == "calendar" and kind not in (JOBS, LEAVE):
            self.findings.refuse(sheet, f"a calendar cannot hold {kind.name}; add --as jobs or --as leave")
            return None
        header = find_header(sheet, kind, self.renames)
        if kind is RATINGS and "job" not in header.taken:
            return grid_table(sheet, header, jobs, self.renames, self.findings)
        return plain_table(sheet, header, self.findings, self.employee)

    def _cannot_tell(self, place: object, kinds: Sequence[Kind[Any]]) -> None:
        choices = listed([kind.name for kind in kinds or KINDS], 6).replace(" and ", " or ")
        self.findings.refuse(
            place,
            f"neither the name nor the columns tell whether this holds {choices}; say which with --as, "
            "and name any unusual header with --column THEIRS=OURS",
        )
