"""Decides what each sheet of an import is, reads it, and leaves out those that are nothing of ours."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from scheduler.cells.findings import Findings, sentence
from scheduler.cells.names import EmployeeNames, Names
from scheduler.cells.sheet import Sheet
from scheduler.domain.records import Employee
from scheduler.domain.text import did_you_mean, listed
from scheduler.errors import FairshiftError
from scheduler.importing.sheets.export_parts import is_export, title_of
from scheduler.importing.sheets.layout import Claim, Reading, Unreadable
from scheduler.importing.sheets.layouts import (
    demand,
    exported,
    form,
    holidays,
    leave_grid,
    poll,
    ranks,
    rota_grid,
    rota_list,
    skills,
    windows,
)
from scheduler.importing.sheets.layouts.plain import plain_table
from scheduler.importing.sheets.layouts.ratings_grid import grid_table
from scheduler.importing.sheets.recognising import is_former, is_prose, kind_named, names_of
from scheduler.importing.sheets.scan import Known, Options, Scan, Source
from scheduler.schema.columns import Kind, header_word
from scheduler.schema.kinds import EMPLOYEES, JOBS, KINDS, LEAVE, PUBLIC_HOLIDAYS, RATINGS

ROSTER = "roster"
# Each with the word for it after `--as`. Of several that are sure of a sheet, the first reads it.
LAYOUTS: tuple[tuple[str, Callable[[Scan], Claim | None]], ...] = (
    (PUBLIC_HOLIDAYS.name, holidays.claim),
    ("ranks", ranks.claim),
    ("availability", windows.claim),
    ("availability", form.claim),
    (ROSTER, rota_list.claim),
    (LEAVE.name, leave_grid.claim),
    ("demand", demand.claim),
    ("skills", skills.claim),
    ("availability", poll.claim),
    (ROSTER, rota_grid.claim),
)
_OTHER_WORDS = {
    "rota": ROSTER,
    "rank": "ranks",
    "ranking": "ranks",
    "poll": "availability",
    "skill": "skills",
}
_SHAPES = {
    ROSTER: "a rota has days along one edge and people or shifts along the other, or a row for each "
    "place with a name and a day",
    "ranks": "ranks need people down the side and known jobs across the top; import the jobs first",
    "skills": "a skills matrix has people down the side, skills across the top, and ticks or levels between",
    "demand": "a table of demand has shifts along one edge, weekdays or dates along the other, "
    "and numbers between",
    "availability": "availability has people along one edge and days, times or jobs along the other, "
    "or a row for each person and day",
}


def kind_asked(word: str) -> str:
    """The name of the table or layout that `--as` means. Raises FairshiftError if it means none."""
    names = list(dict.fromkeys([*(kind.name for kind in KINDS), *(name for name, _ in LAYOUTS)]))
    if kind := kind_named(word):
        return kind.name
    if (name := _OTHER_WORDS.get(header_word(word), header_word(word))) in names:
        return name
    names = [name.replace("_", "-") for name in names]
    hint = did_you_mean(word, names) or f"use one of {', '.join(names)}."
    raise FairshiftError(f"--as '{word}' is not a kind of table: {hint}")


class _Choice(NamedTuple):
    """What to do with a sheet. With nothing to read, `doubt` says why."""

    name: str = ""
    read: Callable[[], Reading] | None = None
    doubt: str = ""
    is_layout: bool = False


@dataclass
class Selector:
    """Reads the sheets of one import."""

    findings: Findings
    options: Options

    def readings(self, sources: Sequence[Source], known: Known) -> list[Reading]:
        """Raises the problems found, unless the rows are worth reading for more."""
        known = self._with_coming(sources, known)
        choices = [
            [
                (sheet, self._choose(Scan(sheet, source, self.options, known, self.findings)))
                for sheet in source.sheets
            ]
            for source in sources
        ]
        has_tables = any(choice.read and not choice.is_layout for own in choices for _, choice in own)
        readings, complete = [], not self.findings.problems
        for source, own in zip(sources, choices, strict=True):
            before = len(self.findings.problems)
            found = list(self._read(source, own, has_tables))
            complete &= (bool(found) and len(self.findings.problems) == before) or source.from_folder
            readings += found
        for header in self.options.renames.unused.values() if complete else ():
            self.findings.refuse(
                f"--column '{header}'", "no file has a column of this name; check its spelling"
            )
        if not readings and not self.findings.problems:
            self.findings.refuse("Nothing to import", "name a file, or a folder with files such as jobs.csv")
        if not complete or not readings:
            self.findings.raise_problems()
        return readings

    def _read(
        self, source: Source, choices: list[tuple[Sheet, _Choice]], has_tables: bool
    ) -> Iterator[Reading]:
        """A sheet that only comes along with tables is left out where it would have to be asked about."""
        any_read = any(choice.read for _, choice in choices)
        beside_tables = any(choice.read and not choice.is_layout for _, choice in choices)
        optional = (beside_tables or (source.from_folder and has_tables)) and not self.options.kind
        for sheet, choice in choices:
            if choice.name == ROSTER and optional:
                self.findings.notes.append(
                    f"{sheet}: left out, since it is a rota; take it with --as roster."
                )
            elif choice.read:
                try:
                    yield choice.read()
                except Unreadable as error:
                    if optional:
                        self.findings.notes.append(sentence(sheet, f"left out, since {error}"))
                    else:
                        self.findings.refuse(sheet, error)
            elif choice.name:  # it could be several tables
                self.findings.refuse(sheet, choice.doubt)
            elif (any_read or source.from_folder) and not (any_read and is_export(sheet)):
                reason = "it is a roster" if is_export(sheet) else choice.doubt
                wanted = self.options.kind or "one of the tables"
                self.findings.notes.append(
                    sentence(sheet, f"left out, since {reason or f'it does not look like {wanted}'}")
                )
        if not any_read and not source.from_folder and not any(choice.name for _, choice in choices):
            doubts = ((str(sheet), choice.doubt) for sheet, choice in choices if choice.doubt)
            self.findings.refuse(*next(doubts, (source.sheets[0].file, self._cannot_tell(()))))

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
                choice = self._choose(Scan(sheet, replace(source), self.options, known, Findings()))
                with suppress(Unreadable, FairshiftError):
                    tables = choice.read() if choice.read and choice.name in names else []
                    yield from (
                        (row.cells for table in tables for row in table.rows())
                        if isinstance(tables, list)
                        else ()
                    )

    def _choose(self, scan: Scan) -> _Choice:
        if is_export(scan.sheet) or any(map(title_of, scan.source.sheets)):
            return self._for_export(scan)
        if not scan.alone and is_former(scan.sheet) and not all(map(is_former, scan.source.sheets)):
            return _Choice(doubt="its name says that it is of former staff, or out of date")
        if not scan.alone and is_prose(scan.sheet) and not self.options.kind:
            return _Choice()
        return self._as_asked(scan) if self.options.kind else self._unasked(scan)

    def _for_export(self, scan: Scan) -> _Choice:
        if self.options.kind in (ROSTER, JOBS.name):
            claim = exported.claim(scan)
            return _Choice(self.options.kind, claim.read, is_layout=True) if claim else _Choice()
        if self.options.kind and scan.alone and (kind := kind_named(self.options.kind)):
            return _plain(scan, kind)
        return _Choice(
            doubt="this is an exported roster; to take back its changes add --as roster, "
            "and for its jobs --as jobs"
        )

    def _unasked(self, scan: Scan) -> _Choice:
        claims = [(name, claim) for name, layout in LAYOUTS if (claim := layout(scan))]
        for name, claim in claims:
            if claim.sure and (claim.overrides or scan.kind in (None, RATINGS)):
                return _Choice(name, claim.read, is_layout=True)
        doubtful = next((claim for _, claim in claims if claim.doubt), None)
        is_named = len(scan.kinds) == 1 and any(map(kind_named, names_of(scan.sheet, scan.alone)))
        if doubtful and (doubtful.stops or not (scan.kind or is_named)):
            return _Choice(doubt=doubtful.doubt)
        if len(scan.kinds) == 1:
            return _plain(scan, scan.kinds[0], doubtful.doubt if doubtful else "")
        return _Choice("several", doubt=self._cannot_tell(scan.kinds)) if scan.kinds else _Choice()

    def _as_asked(self, scan: Scan) -> _Choice:
        asked, kind = self.options.kind, kind_named(self.options.kind)
        named = kind_named(scan.sheet.name)
        if kind and not scan.alone and any(kind_named(other.name) is kind for other in scan.source.sheets):
            if named is not kind:
                return _Choice()
        elif not scan.alone and (is_prose(scan.sheet) or (named and (kind or scan.kind))):
            return _Choice()
        claims = [claim for name, layout in LAYOUTS if name == asked and (claim := layout(scan))]
        claim = max(claims, key=lambda claim: claim.sure, default=None)
        if claim and not scan.alone and not claim.sure and named is not kind:
            other = self._unasked(scan)
            claim = None if other.is_layout and other.name != asked else claim
        fits = kind is not None and (not scan.header(kind).missing or kind in scan.kinds)
        if claim and not (kind is LEAVE and not scan.header(LEAVE).missing):
            return _Choice(asked, claim.read, is_layout=True)
        if kind and (
            fits or named is kind or (scan.alone and (asked not in _SHAPES or self.options.employee))
        ):
            return _plain(scan, kind)
        return _Choice(
            doubt=f"this does not look like {asked}: {_SHAPES[asked]}"
            if asked in _SHAPES and scan.alone
            else ""
        )

    @staticmethod
    def _cannot_tell(kinds: Sequence[Kind[Any]]) -> str:
        names = [kind.name for kind in kinds] or ["employees", "jobs", "ratings", "leave", *_SHAPES]
        return (
            "neither the name nor the columns tell whether this holds "
            f"{listed(names, 12).replace(' and ', ' or ')}; say which with --as, and name any unusual "
            "header with --column THEIRS=OURS"
        )


def _plain(scan: Scan, kind: Kind[Any], doubt: str = "") -> _Choice:
    def read() -> Reading:
        if scan.sheet.format == "calendar" and kind not in (JOBS, LEAVE):
            raise Unreadable(
                f"a calendar cannot hold {kind.name}; add --as jobs, --as leave or --as public-holidays"
            )
        if kind is LEAVE and holidays.names_holidays(scan):
            raise Unreadable("this names public holidays, not people on leave; add --as public-holidays")
        if doubt:
            scan.findings.warnings.append(sentence(f"Warning: {scan.sheet}", doubt))
        header = scan.header(kind)
        return (
            grid_table(scan) if kind is RATINGS and "job" not in header.taken else plain_table(scan, header)
        )

    return _Choice(kind.name, read)
