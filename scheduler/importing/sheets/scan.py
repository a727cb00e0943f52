"""One sheet while it is being recognised and read, with all that layouts may ask about it."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import UTC, date, tzinfo
from functools import cached_property
from typing import Any

from scheduler.cells.dates import DateOrder
from scheduler.cells.findings import Findings
from scheduler.cells.labels import Label, read_label
from scheduler.cells.languages import Language, language_of
from scheduler.cells.names import EmployeeNames, Names
from scheduler.cells.sheet import Sheet
from scheduler.domain.roster import Roster
from scheduler.domain.text import fold
from scheduler.importing.sheets.blocks import Block, Heading, Line, lines_of
from scheduler.importing.sheets.crosstab import Finder
from scheduler.importing.sheets.header_checks import is_sufficient
from scheduler.importing.sheets.headers import SUBMITTED, TITLE_ROWS, Header, Renames, find_header
from scheduler.importing.sheets.recognising import is_rated_grid, name_words, possible_kinds
from scheduler.schema.columns import Kind, header_word
from scheduler.schema.kinds import JOBS, KINDS, RATINGS

_SAMPLE = 200  # rows, in which days must show before the whole sheet is searched


@dataclass(frozen=True)
class Options:
    """What the command says about its files."""

    kind: str = ""  # `--as`: the name of a table or of a layout
    renames: Renames = field(default_factory=Renames)
    employee: str = ""
    order: DateOrder | None = None
    first_day: date | None = None
    codes: Mapping[str, str] = field(default_factory=dict)  # meanings, by the folded code
    add_people: bool = False
    replace: bool = False
    repeat: bool = False


@dataclass(frozen=True)
class Known:
    """What the workplace has, together with what this import brings."""

    people: EmployeeNames = field(default_factory=lambda: EmployeeNames([]))
    jobs: Names = field(default_factory=lambda: Names([]))
    skills: Names = field(default_factory=lambda: Names([]))
    records: Callable[[Kind[Any]], list[Any]] = lambda kind: []  # only those that it has already
    roster: Callable[[int], Roster | None] = lambda number: None
    zone: tzinfo = UTC


@dataclass
class Source:
    """One file's sheets that are not empty."""

    sheets: Sequence[Sheet]
    from_folder: bool = False  # so it need not be a table at all
    # The first and last day and the names of the last block read, from which one without dates goes on.
    previous: tuple[date, date, frozenset[str]] | None = None


@dataclass
class Scan:
    """Each answer is worked out when it is first asked for."""

    sheet: Sheet
    source: Source
    options: Options
    known: Known
    findings: Findings
    _headers: dict[Kind[Any], Header] = field(default_factory=dict)

    @property
    def alone(self) -> bool:
        """Whether it is its file's only sheet, so that the file's name speaks for it."""
        return len(self.source.sheets) == 1

    def header(self, kind: Kind[Any]) -> Header:
        """The row that would be its header as a table of that kind."""
        if kind not in self._headers:
            self._headers[kind] = find_header(self.sheet, kind, self.options.renames)
        return self._headers[kind]

    @cached_property
    def kinds(self) -> list[Kind[Any]]:
        """The ordinary tables that it could be."""
        return possible_kinds(self.sheet, self.alone, self.header, self.known.jobs)

    @cached_property
    def kind(self) -> Kind[Any] | None:
        """The ordinary table that it is, if that is clear and it has the columns."""
        header = self.header(self.kinds[0]) if len(self.kinds) == 1 else None
        if header and header.kind is RATINGS and "job" not in header.taken:
            return RATINGS if is_rated_grid(self.sheet, self.known.jobs) else None
        return header.kind if header and is_sufficient(self.sheet, header) else None

    def is_called(self, pattern: str) -> bool:
        """Whether a word of its name, or of a title alone in a row at its top, starts so."""
        titles = [line for line in self.top[:3] if len(set(filter(None, line.cells))) == 1]
        words = [*name_words(self.sheet, self.alone), *(fold(max(line.cells)) for line in titles)]
        return any(re.search(rf"\b(?:{pattern})", word) for word in words)

    @cached_property
    def language(self) -> Language:
        """Of its months and weekdays."""
        edges = [*(line.cells[:400] for line in self.top[:10]), *(line.cells[:3] for line in self.top[10:])]
        return language_of(cell for cells in edges for cell in cells if len(cell) < 100)

    def read(self, text: str) -> Label:
        """What a heading says. A job that is called `Sat club` keeps its name."""
        label = read_label(text, self.language)
        is_job = (label.has_day or label.text) and not text.isdigit() and self.known.jobs.spelling(text)
        return Label(text=text) if is_job else label

    @cached_property
    def lines(self) -> list[Line]:
        """Its rows that are not empty."""
        return self.top if len(self.sheet.rows) <= _SAMPLE else lines_of(self.sheet)

    @cached_property
    def blocks(self) -> list[Block]:
        """Its parts that have days across the top, else those that have them down the side."""
        found = self._blocks(None, 2)
        single = [] if found else self._blocks(None, 1)
        return found or [block for block in single if self.options.kind or len(block.headings) > 1]

    @cached_property
    def dayless_blocks(self) -> list[Block]:
        """Its part that has only jobs or times along one edge."""

        def names_a_shift(label: Label) -> bool:
            name = self.options.codes.get(fold(label.text), label.text)
            return bool(label.start is not None or self.known.jobs.spelling(name))

        return self._blocks(names_a_shift, 1 if self.options.kind else 2)

    @cached_property
    def is_ordinary(self) -> bool:
        """Whether every column is one of a table of ours, or it is no grid of cells at all."""
        headers = (self.header(kind) for kind in KINDS)
        return self.sheet.format == "calendar" or any(
            len(header.taken) > 1 and all(header.cells) and not header.ignored for header in headers
        )

    @cached_property
    def top(self) -> list[Line]:
        """The first of its `lines`, which are quick to get however long it is."""
        return lines_of(self.sheet, most=_SAMPLE)

    def _explained(self, heading: Heading) -> Heading:
        """With the job or the hours that `--code` gives for its name."""
        meaning = self.read(self.options.codes.get(fold(heading.label.text), ""))
        label = replace(heading.label, text="") if meaning.text else heading.label
        return heading._replace(label=label.joined(meaning))

    @cached_property
    def _may_be_turned(self) -> bool:
        """An ordinary table or a form has days down the side too, but no people across the top."""
        if any(header_word(cell) in SUBMITTED for line in self.top[:5] for cell in line.cells):
            return False
        if self.kind in (None, RATINGS) or (self.options.kind and self.kind is JOBS):
            return True
        return any(map(self.known.people.spelling, self.header(self.kinds[0]).cells))

    def _blocks(self, is_heading: Callable[[Label], bool] | None, least: int) -> list[Block]:
        for turned in () if self.is_ordinary else (False, True) if self._may_be_turned else (False,):
            sample = lines_of(self.sheet, True, _SAMPLE) if turned else self.top
            finder = Finder(
                self.sheet, turned, sample, self.read, self.known.people.spelling, is_heading, least
            )
            if replace(finder, lines=sample[: 2 * TITLE_ROWS]).blocks():
                blocks = replace(finder, lines=lines_of(self.sheet, True) if turned else self.lines).blocks()
                for block in blocks:
                    declined = self.options.renames.ignored_in([one.text for one in block.headings])
                    block.headings = [
                        self._explained(one) for at, one in enumerate(block.headings) if at not in declined
                    ]
                return [block for block in blocks if block.headings]
        return []
