"""Reads an import's sheets as the contest has judged them, and says why it leaves out the others."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import combinations

from scheduler.cells.findings import Doubt, Findings, Fix
from scheduler.cells.names import EmployeeNames, Names
from scheduler.domain.records import Employee
from scheduler.domain.text import did_you_mean, fold, listed
from scheduler.errors import FairshiftError
from scheduler.importing.contest import UNNAMED, Verdict, cannot_tell, judge
from scheduler.importing.entries import Cells
from scheduler.importing.grids.grid import grid_of
from scheduler.importing.memory import Memory
from scheduler.importing.options import ROSTER, Options
from scheduler.importing.readings import Claim, Fit, Reading, Rota
from scheduler.importing.scan import ROTA_WORDS, Known, Scan, Source
from scheduler.importing.shapes.export import is_export
from scheduler.schema.kinds import EMPLOYEES, JOBS

Verdicts = dict[Scan, Verdict]  # of one file's sheets


@dataclass
class Selector:
    """Reads the sheets of one import."""

    findings: Findings
    options: Options
    memory: Memory

    def readings(self, sources: Sequence[Source], known: Known) -> list[Reading]:
        """Raises the problems found, unless the rows are worth reading for more."""
        self._check_sheet_names(sources)
        if sum(len(source.sheets) for source in sources) > 1:
            known = self._with_coming(sources, known)
        files, problems = [self._verdicts(source, known) for source in sources], self.findings.problems
        has_tables = any(one.is_table for own in files for one in _claims(own).values())
        readings, complete = [], not problems
        for source, own in zip(sources, files, strict=True):
            before, found = len(problems), list(self._read(source, own, has_tables))
            self._ask_about_copies(found)
            complete &= (bool(found) and len(problems) == before) or source.from_folder
            readings += found
        for key, header in self.options.renames.unused.items() if complete else ():
            if all(key in scan.options.renames.unused for own in files for scan in own):
                self.findings.refuse(
                    f"--column '{header}'", "no file has a column of this name; check its spelling"
                )
        if not readings and not problems:
            self.findings.refuse("Nothing to import", "name a file, or a folder with files such as jobs.csv")
        if not complete or not readings:
            self.findings.raise_problems()
        return readings

    def _ask_about_copies(self, readings: Sequence[Reading]) -> None:
        """Two sheets of one file on which mostly the same people work the same days are two versions."""
        rotas = [one for one in readings if isinstance(one, Rota) and one.duties and not self.options.sheets]
        days = {one.duties[0].address.sheet: {duty[1:3] for duty in one.duties} for one in rotas if rotas[1:]}
        for one, other in combinations(days, 2):
            if len(days[one] & days[other]) * 2 > min(len(days[one]), len(days[other])):
                fixes = (Fix("--sheet", sheet.name) for sheet in (one, other))
                fault = "two of its sheets have the same people on the same days; name each sheet that counts"
                self.findings.ask(one.file, fault, *fixes)
                return

    def _check_sheet_names(self, sources: Sequence[Source]) -> None:
        names = [sheet.name for source in sources for sheet in source.sheets if sheet.name]
        for asked in (asked for asked in self.options.sheets if fold(asked) not in map(fold, names)):
            hint = did_you_mean(asked, names) or (
                f"there are {listed(names, 12)}" if names else "leave it out"
            )
            self.findings.refuse(f"--sheet '{asked}'", f"no file shows a sheet of this name; {hint}")
        if self.options.sheets:
            self.findings.raise_problems()

    def _verdicts(self, source: Source, known: Known) -> Verdicts:
        """By the command's flags, and by those that read the last file of this layout as the same kind."""
        verdicts = _judged(source, self.options, known, self.findings)
        sure = [one.kind for one in _claims(verdicts).values() if one.fit >= Fit.LIKELY]
        if recalled := self.memory.recall(list(verdicts), sure):
            verdicts = _judged(source, recalled, known, self.findings)
        if source.encoding_note:
            self.findings.note(source.sheets[0].file, source.encoding_note)
        return verdicts

    def _read(self, source: Source, verdicts: Verdicts, has_tables: bool) -> Iterator[Reading]:
        """A sheet that only comes along with tables is left out where it would have to be asked about."""
        claims, asked = _claims(verdicts), next(iter(verdicts)).options.kind
        optional = not asked and (
            any(one.is_table for one in claims.values()) or (source.from_folder and has_tables)
        )
        if fixes := _rivals(claims):
            self.findings.ask(
                source.sheets[0].file, "its sheets differ in shape, and may show the same twice", *fixes
            )
            return
        if not claims and not source.from_folder:
            self._refuse({scan: one for scan, one in verdicts.items() if isinstance(one, Doubt)})
            return
        if unnamed := [scan.sheet.name for scan, one in verdicts.items() if str(one) == UNNAMED]:
            self.findings.note(
                source.sheets[0].file, f"left out {listed(unnamed)}, which --sheet does not name"
            )
        for scan, one in verdicts.items():
            if isinstance(one, Claim):
                only = [
                    Fix("--sheet", other.sheet.name, "to read only that")
                    for other in claims
                    if other is not scan
                ]
                yield from self._reading(scan, one, optional and not one.is_table, only[:1])
            elif str(one) == UNNAMED:
                continue
            elif not is_export(scan.sheet):
                reason = str(one).partition(":")[0] or f"it does not look like {asked or 'one of the tables'}"
                flag = f"; to read it add {one.fixes[0]}" if one.fixes and not asked else ""
                scan.note(f"left out, since {reason}{flag}")
            elif not claims:
                scan.note("left out, since it is a roster")

    def _reading(self, scan: Scan, claim: Claim, optional: bool, only: list[Fix]) -> Iterator[Reading]:
        before = len(self.findings.problems)
        try:
            if optional and claim.kind == ROSTER:
                raise Doubt("it is a rota; take it with --as roster")
            reading = claim.read()
        except Doubt as doubt:
            if optional:
                scan.note(f"left out, since {doubt}")
            else:
                blocks = grid_of(scan).blocks if doubt.place and not (doubt.fixes or claim.is_table) else []
                own = [one.days_fix(one.headings[-1], "if only those are days") for one in blocks[:-1][:1]]
                scan.ask(doubt.place or scan.sheet, str(doubt), *doubt.fixes, *own, *only)
            return
        if only and len(self.findings.problems) > before:
            scan.note(f"if this sheet is not meant, name the others, as with {only[0]}")
        self.memory.keep(scan, claim.kind)
        yield reading

    def _refuse(self, doubts: dict[Scan, Doubt]) -> None:
        """A file of which no sheet can be read, for the sake of the likeliest."""
        scan = max(
            doubts,
            key=lambda one: (bool(str(doubts[one])), one.is_called(ROTA_WORDS), bool(doubts[one].fixes)),
        )
        self.findings.rows |= dict.fromkeys((scan.sheet, line.position + 1) for line in scan.top[:4])
        if (asked := scan.options.kind) and not str(doubts[scan]):
            sheets = [Fix("--sheet", one.sheet.name) for one in doubts if one.sheet.name][:6]
            scan.ask(scan.sheet.file, f"no sheet looks like {asked}; name each one that is", *sheets)
        else:
            scan.ask(scan.sheet, str(doubts[scan]) or cannot_tell(), *doubts[scan].fixes)

    def _with_coming(self, sources: Sequence[Source], known: Known) -> Known:
        """Other sheets may name the jobs and the people that these bring."""
        jobs = [
            cells.get(name)
            for cells in self._coming(sources, known, JOBS.name, "demand")
            for name in ("id", "name")
        ]
        jobs += [text for job in known.workplace.before(JOBS) for text in (job.id, job.name)]
        known = known._replace(jobs=Names(filter(None, jobs)))
        rows = (one for one in self._coming(sources, known, EMPLOYEES.name) if one.get("name"))
        new = [
            Employee(name=one["name"], email=one.get("email", ""))
            for one in rows
            if not known.people.spelling(one["name"])
        ]
        return known._replace(people=EmployeeNames([*known.workplace.before(EMPLOYEES), *new]))

    def _coming(self, sources: Sequence[Source], known: Known, *kinds: str) -> Iterator[Cells]:
        for source in sources:
            for claim in _claims(_judged(replace(source), self.options, known, Findings())).values():
                with suppress(Doubt, FairshiftError):
                    if claim.kind in kinds and isinstance(tables := claim.read(), list):
                        yield from (row.cells for table in tables for row in table.rows())


def _judged(source: Source, options: Options, known: Known, findings: Findings) -> Verdicts:
    return {
        scan: judge(scan) for scan in (Scan(one, source, options, known, findings) for one in source.sheets)
    }


def _claims(verdicts: Verdicts) -> dict[Scan, Claim]:
    return {scan: one for scan, one in verdicts.items() if isinstance(one, Claim)}


def _rivals(claims: dict[Scan, Claim]) -> list[Fix]:
    """A `--sheet` for each sheet of the kind asked for, the largest first, unless all are alike."""
    own = [scan for scan, one in claims.items() if one.kind == scan.options.kind and not one.is_table]
    if (
        len(own) < 2
        or own[0].options.sheets
        or len({(*{one.turned for one in grid_of(scan).blocks},) for scan in own}) < 2
    ):
        return []
    own.sort(key=lambda scan: -sum(bool(cell) for line in scan.top for cell in line.cells))
    return [Fix("--sheet", scan.sheet.name) for scan in own[:6]]
