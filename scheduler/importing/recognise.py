"""Decides what each sheet of an import holds, in one contest between the shapes, and reads it."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

from scheduler.cells.findings import Findings, Fix
from scheduler.cells.names import EmployeeNames, Names
from scheduler.cells.sheet import Area
from scheduler.domain.records import Employee
from scheduler.domain.text import did_you_mean, fold, listed
from scheduler.errors import FairshiftError
from scheduler.importing.grids.crosstab import counting
from scheduler.importing.grids.grid import grid_of
from scheduler.importing.headers import LIST, kind_named, letters_of, names_people
from scheduler.importing.lists import has_people
from scheduler.importing.memory import Memory
from scheduler.importing.options import ROSTER, Options
from scheduler.importing.readings import Claim, Fit, Reading, Unreadable
from scheduler.importing.scan import ROTA_WORDS, Known, Scan, Source, lines_of
from scheduler.importing.shapes import availability, demand, export, leave, ratings, rota, skills
from scheduler.importing.shapes.codes import KEY_SHEET
from scheduler.importing.shapes.table import column_fixes, kinds_of, read_table, table_kind
from scheduler.schema.columns import Kind, header_word, header_words
from scheduler.schema.kinds import EMPLOYEES, JOBS, LEAVE, PINS, RATINGS

# Of those that fit a sheet equally well, the first reads it.
SHAPES: tuple[Callable[[Scan], Claim | None], ...] = (
    leave.claim_calendar,
    ratings.claim_ranks,
    availability.claim_list,
    availability.claim_form,
    rota.claim_list,
    leave.claim_planner,
    demand.claim,
    skills.claim,
    availability.claim_poll,
    rota.claim_grid,
)
_LOOKS = {
    ROSTER: "a rota has days along one edge and people or shifts along the other, or a row for each "
    "place with a name and a day",
    "ranks": "ranks need people down the side and known jobs across the top; import the jobs first",
    "skills": "a skills matrix has people down the side, skills across the top, and ticks or levels between",
    "demand": "a table of demand has shifts along one edge, weekdays or dates along the other, "
    "and numbers between",
    "availability": "availability has people along one edge and days, times or jobs along the other, "
    "or a row for each person and day",
}
_PROSE = header_words(
    "notes, note, comments, read me, instructions, help, info, about, key, legend, summary, totals, overview"
)
_FORMER = re.compile(r"resigned|former|leavers|staffleft|inactive|terminated|archived?|retired|ex")


@dataclass
class _Verdict:
    """What to do with a sheet: read it, ask about it, or leave it out for a reason."""

    scan: Scan
    claim: Claim | None = None
    reason: str = ""
    fixes: tuple[Fix, ...] = ()
    stops: bool = False  # it is asked about even beside sheets that can be read


@dataclass
class Selector:
    """Reads the sheets of one import."""

    findings: Findings
    options: Options
    memory: Memory = field(default_factory=Memory)

    def readings(self, sources: Sequence[Source], known: Known) -> list[Reading]:
        """Raises the problems found, unless the rows are worth reading for more."""
        self._check_sheet_names(sources)
        known = self._with_coming(sources, known)
        verdicts = [self._verdicts(source, known) for source in sources]
        has_tables = any(one.claim and one.claim.is_table for own in verdicts for one in own)
        readings, complete = [], not self.findings.problems
        for source, own in zip(sources, verdicts, strict=True):
            before = len(self.findings.problems)
            found = list(self._read(source, own, has_tables))
            complete &= (bool(found) and len(self.findings.problems) == before) or source.from_folder
            readings += found
        used = [one.scan.options.renames.unused for own in verdicts for one in own]
        for key, header in self.options.renames.unused.items() if complete else ():
            if all(key in unused for unused in used):
                self.findings.refuse(
                    f"--column '{header}'", "no file has a column of this name; check its spelling"
                )
        if not readings and not self.findings.problems:
            self.findings.refuse("Nothing to import", "name a file, or a folder with files such as jobs.csv")
        if not complete or not readings:
            self.findings.raise_problems()
        return readings

    def _check_sheet_names(self, sources: Sequence[Source]) -> None:
        names = [sheet.name for source in sources for sheet in source.sheets if sheet.name]
        for asked in (asked for asked in self.options.sheets if fold(asked) not in map(fold, names)):
            hint = did_you_mean(asked, names) or (
                f"there are {listed(names, 12)}" if names else "leave it out"
            )
            self.findings.refuse(f"--sheet '{asked}'", f"no file shows a sheet of this name; {hint}")
        if self.options.sheets:
            self.findings.raise_problems()

    def _verdicts(self, source: Source, known: Known) -> list[_Verdict]:
        """By the command's flags, and by those that read the last file of this layout as the same kind."""

        def judged(options: Options) -> list[_Verdict]:
            return [_judge(Scan(sheet, source, options, known, self.findings)) for sheet in source.sheets]

        verdicts = judged(self.options)
        sure = [one.claim.kind for one in verdicts if one.claim and one.claim.fit >= Fit.LIKELY]
        if recalled := self.memory.recall([one.scan for one in verdicts], sure):
            verdicts = judged(recalled)
        if source.encoding_note:
            self.findings.note(source.sheets[0].file, source.encoding_note)
        return verdicts

    def _read(self, source: Source, verdicts: list[_Verdict], has_tables: bool) -> Iterator[Reading]:
        """A sheet that only comes along with tables is left out where it would have to be asked about."""
        claims = [one.claim for one in verdicts if one.claim]
        beside_tables = any(claim.is_table for claim in claims) or (source.from_folder and has_tables)
        optional = beside_tables and not verdicts[0].scan.options.kind
        if fixes := _rivals(verdicts):
            self.findings.ask(
                source.sheets[0].file, "its sheets differ in shape, and may show the same twice", *fixes
            )
            return
        for one in verdicts:
            sheet, claim = one.scan.sheet, one.claim
            if claim and claim.kind == ROSTER and optional:
                self.findings.note(sheet, "left out, since it is a rota; take it with --as roster")
            elif claim:
                before = len(self.findings.problems)
                others = [other.scan.sheet.name for other in verdicts if other.claim and other is not one]
                only = [Fix("--sheet", name, "to read only that") for name in others[:1]]
                try:
                    reading = claim.read()
                except Unreadable as error:
                    if optional and not claim.is_table:
                        self.findings.note(sheet, f"left out, since {error}")
                    else:
                        self.findings.ask(error.place or sheet, str(error), *error.fixes, *only)
                else:
                    if only and len(self.findings.problems) > before:
                        self.findings.note(
                            sheet, f"if this sheet is not meant, name the others, as with {only[0]}"
                        )
                    self.memory.keep(one.scan, claim.kind)
                    yield reading
            elif one.stops:
                self.findings.ask(sheet, one.reason, *one.fixes)
            elif (claims or source.from_folder) and not (claims and export.is_export(sheet)):
                reason = "it is a roster" if export.is_export(sheet) else one.reason.partition(":")[0]
                is_open = one.fixes and not one.scan.options.kind and not export.is_export(sheet)
                flag = f"; to read it add {one.fixes[0]}" if is_open else ""
                wanted = one.scan.options.kind or "one of the tables"
                self.findings.note(
                    sheet, f"left out, since {reason or f'it does not look like {wanted}'}{flag}"
                )
        if not claims and not source.from_folder and not any(one.stops for one in verdicts):
            self._refuse(
                max(
                    verdicts,
                    key=lambda one: (bool(one.reason), one.scan.is_called(ROTA_WORDS), bool(one.fixes)),
                )
            )

    def _refuse(self, verdict: _Verdict) -> None:
        sheet = verdict.scan.sheet
        if sheet.format != "calendar":
            self.findings.rows |= dict.fromkeys((sheet, line.position + 1) for line in verdict.scan.top[:4])
        self.findings.ask(sheet, verdict.reason or _cannot_tell(()), *verdict.fixes)

    def _with_coming(self, sources: Sequence[Source], known: Known) -> Known:
        """Other sheets may name the jobs and the people that these bring."""
        if sum(len(source.sheets) for source in sources) == 1:
            return known
        jobs = [
            cells.get(name, "")
            for cells in self._coming(sources, known, (JOBS.name, "demand"))
            for name in ("id", "name")
        ]
        jobs += [text for job in known.records(JOBS) for text in (job.id, job.name)]
        known = replace(known, jobs=Names(filter(None, jobs)))
        people = [
            Employee(name=cells["name"], email=cells.get("email", ""))
            for cells in self._coming(sources, known, (EMPLOYEES.name,))
            if cells.get("name") and not known.people.spelling(cells["name"])
        ]
        return replace(known, people=EmployeeNames([*known.records(EMPLOYEES), *people]))

    def _coming(
        self, sources: Sequence[Source], known: Known, names: tuple[str, ...]
    ) -> Iterator[dict[str, str]]:
        for source in sources:
            for sheet in source.sheets:
                claim = _judge(Scan(sheet, replace(source), self.options, known, Findings())).claim
                with suppress(Unreadable, FairshiftError):
                    tables = claim.read() if claim and claim.kind in names else []
                    if isinstance(tables, list):
                        yield from (row.cells for table in tables for row in table.rows())


def _rivals(verdicts: list[_Verdict]) -> list[Fix]:
    """A `--sheet` for each sheet of the kind asked for, the largest first, unless all are alike."""
    options = verdicts[0].scan.options
    own = [one for one in verdicts if one.claim and one.claim.kind == options.kind and not one.claim.is_table]
    shapes = {
        (one.claim and one.claim.shape, *{block.turned for block in grid_of(one.scan).blocks}) for one in own
    }
    if options.sheets or len(shapes) < 2:
        return []
    own.sort(key=lambda one: -sum(bool(cell) for line in one.scan.top for cell in line.cells))
    return [Fix("--sheet", one.scan.sheet.name) for one in own[:6]]


def _judge(scan: Scan) -> _Verdict:
    """The contest: every shape makes its claim, and the best fit among those of the kind asked for wins."""
    asked, sheet = scan.options.kind, scan.sheet
    if reason := _why_left_out(scan):
        return _Verdict(scan, reason=reason)
    if export.is_export(sheet) or any(map(export.title_of, scan.source.sheets)):
        return _judge_export(scan)
    if sheet.format == "calendar" and asked and asked not in (JOBS.name, LEAVE.name, "public_holidays"):
        fixes = tuple(Fix("--as", kind) for kind in ("leave", "jobs", "public-holidays"))
        return _Verdict(scan, reason=f"a calendar cannot be read as {asked}", fixes=fixes)
    if asked in (ROSTER, LEAVE.name, "availability") and (letters := _first_letters(scan)):
        return _Verdict(scan, reason="it has no header; name each column by its letter", fixes=letters)
    claims = [claim._replace(shape=at) for at, shape in enumerate(SHAPES, 1) if (claim := shape(scan))]
    claims += [_table_claim(scan, kind) for kind in kinds_of(scan)]
    best = max(claims, key=lambda claim: claim.fit, default=None)
    if asked:
        return _judge_as_asked(scan, [claim for claim in claims if claim.kind == asked], best)
    if best is None or best.fit == Fit.ASKED:
        return _Verdict(scan)
    if best.doubt:
        return _Verdict(scan, reason=best.doubt, fixes=best.fixes)
    if best.is_table and len(kinds_of(scan)) > 1:
        fixes = tuple(Fix("--as", kind.name) for kind in kinds_of(scan))
        return _Verdict(scan, reason=_cannot_tell(kinds_of(scan)), fixes=fixes, stops=True)
    has_holders = any(one.kind == ROSTER for one in claims) and PINS not in scan.hinted
    if has_holders and (
        best.kind == PINS.name or (best.kind == JOBS.name and scan.header(JOBS).word_of("name") != "name")
    ):
        scan.findings.note(
            sheet, f"these rows are {best.kind}; to save who holds them as a roster, add --as roster"
        )
    return _Verdict(scan, best)


def _first_letters(scan: Scan) -> tuple[Fix, ...]:
    """For a list without a header: a `--column` for each that could hold its names."""
    letters, first = letters_of(scan.sheet), scan.top[0].cells
    if not letters or scan.options.days or scan.options.side or scan.header(LIST).number == 0:
        return ()
    if scan.options.kind == ROSTER and scan.read(first[0]).has_month:  # a grid with its days down the side
        return ()
    labels = zip(letters, map(scan.read, first), first, strict=False)
    names = [letter for letter, label, cell in labels if cell and not label.has_month and label.start is None]
    return tuple(Fix("--column", f"{letter}=employee") for letter in names[:4])


def _why_left_out(scan: Scan) -> str:
    """Of a workbook's sheets: those that `--sheet` does not name, or else whose names say so."""
    if scan.options.sheets and scan.sheet.name:
        return "" if fold(scan.sheet.name) in map(fold, scan.options.sheets) else "--sheet does not name it"
    if scan.alone or export.is_export(scan.sheet):
        return ""
    formers = [
        one for one in scan.source.sheets if any(map(_FORMER.fullmatch, re.findall(r"\w+", fold(one.name))))
    ]
    if scan.sheet in formers and len(formers) < len(scan.source.sheets):
        return "its name says that it is of former staff, or out of date"
    if header_word(scan.sheet.name) in _PROSE:
        return (
            "it is the key"
            if KEY_SHEET.search(fold(scan.sheet.name))
            else "its name says that it holds notes"
        )
    return ""


def _judge_as_asked(scan: Scan, claims: list[Claim], best: Claim | None) -> _Verdict:
    """Of a workbook, `--as` reads the sheets that are not plainly something else."""
    asked, kind, named = scan.options.kind, kind_named(scan.options.kind), kind_named(scan.sheet.name)
    claim = max((one for one in claims if not one.is_table), key=lambda one: one.fit, default=None)
    is_chosen = scan.alone or bool(scan.options.sheets)
    if not is_chosen and not (kind and named is kind):
        has_own = kind and any(kind_named(other.name) is kind for other in scan.source.sheets)
        is_other = best and best.kind != asked and not best.doubt and best.fit >= Fit.LIKELY
        is_plainly = best and (
            not best.is_table or kind_named(best.kind) in scan.hinted or best.kind == EMPLOYEES.name
        )
        if asked == ROSTER and is_other and is_plainly and best and best.kind == LEAVE.name:
            return _Verdict(scan, best)  # the leave that goes with a rota
        if (
            has_own
            or (named and kind)
            or (is_other and is_plainly and not (claim and claim.fit >= Fit.LIKELY))
        ):
            return _Verdict(scan)
    is_table = kind is not None and not scan.header(kind).missing
    if claim and not (kind is LEAVE and is_table):
        return _Verdict(scan, claim)
    if kind and (
        is_table
        or kind in kinds_of(scan)
        or named is kind
        or (is_chosen and (asked not in _LOOKS or scan.options.employee))
    ):
        return _Verdict(scan, _table_claim(scan, kind))
    if asked not in _LOOKS:
        return _Verdict(scan)
    is_dated = asked in (ROSTER, "availability")
    fixes = _ways_to_read(scan) if is_dated else ()
    if best and best.fit >= Fit.LIKELY and not best.doubt:
        other = Fix("--as", best.kind.replace("_", "-"), "for what it does look like")
        is_list = (
            fixes and fixes[0].value.endswith("=employee") and names_people(fixes[0].value.rpartition("=")[0])
        )
        fixes = (*fixes, other) if is_list else (other, *fixes)
    where = "; for a grid, say where its days are with --days RANGE" * (is_dated and not fixes)
    return _Verdict(scan, reason=f"it does not look like {asked}: {_LOOKS[asked]}{where}", fixes=fixes)


def _ways_to_read(scan: Scan) -> tuple[Fix, ...]:
    """The flags that would name the columns of a list, or else say where a grid's days are."""
    header = scan.header(LIST)
    if header.taken.keys().isdisjoint(("date", "weekday", "start")):
        fixes = [fix for fix in column_fixes(scan, header, "date") if not any(map(str.isdigit, fix.value))]
    else:
        fixes = [] if has_people(scan, header) else column_fixes(scan, header, "employee")
    if fixes:
        return tuple(fixes)

    def days_in(cells: Sequence[str], least: int) -> list[int]:
        """Numbers alone have to count up."""
        labels = {
            at: label
            for at, cell in enumerate(cells)
            if len(cell) < 40 and (label := scan.read(cell)).has_day
        }
        numbers = {at: label for at, label in labels.items() if not (label.has_month or label.weekdays)}
        run = counting(numbers)
        return sorted(labels.keys() - numbers.keys() | (run.keys() if len(run) >= least else set()))

    runs = (
        (turned, line.position, days_in(line.cells, 7 if turned else 3))
        for turned in (False, True)
        for line in (lines_of(scan.sheet, turned) if turned else scan.top)[:10]
    )
    turned, position, found = max(runs, key=lambda run: len(run[2]))
    if scan.options.days or len(found) < 2 or (turned and found[-1] - found[0] > 3 * len(found)):
        return ()
    days = Area(position, found[0], position, found[-1])
    return (
        Fix(
            "--days",
            means="with the cells that hold its days",
            example=str(days.turned() if turned else days),
        ),
    )


def _judge_export(scan: Scan) -> _Verdict:
    asked = scan.options.kind
    if asked in (ROSTER, JOBS.name):
        return _Verdict(
            scan,
            Claim(asked, Fit.CERTAIN, lambda: export.read_export(scan))
            if export.is_main_part(scan)
            else None,
        )
    if asked and scan.alone and (kind := kind_named(asked)):
        return _Verdict(scan, _table_claim(scan, kind))
    fixes = Fix("--as", ROSTER, "to take back its changes"), Fix("--as", JOBS.name, "for its jobs")
    return _Verdict(scan, reason="this is an exported roster", fixes=fixes)


def _table_claim(scan: Scan, kind: Kind[Any]) -> Claim:
    def read() -> Reading:
        if kind is LEAVE and leave.names_holidays(scan):
            raise Unreadable(
                "this names public holidays, not people on leave", Fix("--as", "public-holidays")
            )
        header = scan.header(kind)
        return (
            ratings.read_grid(scan)
            if kind is RATINGS and "job" not in header.taken
            else read_table(scan, header)
        )

    if table_kind(scan) is kind:
        fit = Fit.NAMED if kind is RATINGS else Fit.TABLE
    else:
        fit = Fit.NAMED if len(kinds_of(scan)) == 1 and any(map(kind_named, scan.names)) else Fit.FAINT
    return Claim(kind.name, fit, read, is_table=True)


def _cannot_tell(kinds: Sequence[Kind[Any]]) -> str:
    names = [kind.name for kind in kinds] or ["employees", "jobs", "ratings", "leave", *_LOOKS]
    advice = "" if kinds else "; say which with --as, and name any unusual header with --column THEIRS=OURS"
    return (
        "neither the name nor the columns tell whether this holds "
        f"{listed(names, 12).replace(' and ', ' or ')}{advice}"
    )
