"""One sheet while it is being recognised and read: its lines, its language, its name and its headers."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from datetime import UTC, date, tzinfo
from functools import cached_property, wraps
from itertools import islice, pairwise, zip_longest
from pathlib import PurePath
from typing import Any, NamedTuple, Protocol, TypeVar

from scheduler.cells.findings import Findings
from scheduler.cells.forms import tidy
from scheduler.cells.hours import Clocks, clock, clocks_in, hours_in
from scheduler.cells.labels import Label, read_label
from scheduler.cells.languages import Language, language_of
from scheduler.cells.names import EmployeeNames, Names
from scheduler.cells.sheet import Sheet
from scheduler.domain.roster import Roster
from scheduler.domain.text import fold
from scheduler.importing.headers import Header, find_header, kind_named, values_below
from scheduler.importing.options import Options
from scheduler.schema.columns import Kind
from scheduler.schema.kinds import KINDS

T = TypeVar("T")

SAMPLE = 200  # rows, by which a sheet is recognised
# How the words in a sheet's name or title start, for `Scan.is_called`.
ROTA_WORDS = (
    r"rotas?\b|rosters?\b|duty|dienstplan|schichtplan|rooster|on.?call|cuadrante|turn[io]|escala|排班"
)
AVAILABILITY_WORDS = (
    r"(?:un)?availab|avail\b|doodle|framadate|when2meet|poll\b|disponib|verfügbar|beschikbaar"
)


class Line(NamedTuple):
    """A row that is not empty, or in a turned sheet a column."""

    position: int  # from 0
    cells: Sequence[str]
    apart: bool  # an empty one comes before it

    @property
    def first(self) -> str:
        """Its first cell that is not empty."""
        return next(filter(None, self.cells))


@dataclass(frozen=True)
class Known:
    """What the workplace has, together with what this import brings."""

    people: EmployeeNames = field(default_factory=lambda: EmployeeNames([]))
    jobs: Names = field(default_factory=lambda: Names([]))
    skills: Names = field(default_factory=lambda: Names([]))
    records: Callable[[Kind[Any]], list[Any]] = lambda kind: []  # only those that it has already
    roster: Callable[[int], Roster | None] = lambda number: None
    zone: tzinfo = UTC
    today: date = date.min


@dataclass
class Source:
    """One file's sheets that are not empty."""

    sheets: Sequence[Sheet]
    from_folder: bool = False  # so it need not be a table at all
    encoding_note: str = ""  # where the encoding had to be detected
    reread: Callable[[str], Sequence[Sheet]] | None = None  # in another encoding
    # What is remembered of the last file of its layout: its last day, and whether its ranges still fit.
    after: date | None = None
    has_moved: bool = False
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
    answers: dict[object, Any] = field(default_factory=dict, init=False)
    _labels: dict[str, Label] = field(default_factory=dict, init=False)

    @property
    def alone(self) -> bool:
        """Whether it is its file's only sheet, so that the file's name speaks for it."""
        return len(self.source.sheets) == 1

    @property
    def names(self) -> list[str]:
        """Its own name, and its file's if it is alone in it."""
        return [self.sheet.name, PurePath(self.sheet.file).stem if self.alone else ""]

    @cached_property
    def name_words(self) -> list[str]:
        """The words of `Staff_timeOff 2027`, and each pair of neighbours as one."""
        spaced = (re.sub("(?<=[a-z])(?=[A-Z])", " ", name).casefold() for name in self.names)
        names = [re.findall(r"[^\W\d_]+", name) for name in spaced]
        return [word for words in names for word in (*words, *map("".join, pairwise(words)))]

    @cached_property
    def hinted(self) -> set[Kind[Any]]:
        """The kinds of table that some word of its name stands for."""
        return {kind for word in self.name_words if (kind := kind_named(word))}

    def is_called(self, pattern: str) -> bool:
        """Whether a word of its name, or of a title alone in a row at its top, starts so."""
        titles = [fold(line.first) for line in self.top[:3] if len(set(filter(None, line.cells))) == 1]
        return any(re.search(rf"\b(?:{pattern})", word) for word in (*self.name_words, *titles))

    def header(self, kind: Kind[Any]) -> Header:
        """The row that would be its header as a table of that kind."""
        if kind not in self.answers:
            self.answers[kind] = find_header(self.sheet, kind, self.options.renames)
        header: Header = self.answers[kind]
        return header

    def sample(self, header: Header, column: str | int) -> list[str]:
        """The first filled cells under one of our columns, if the header has it, or at a position."""
        at = column if isinstance(column, int) else header.taken.get(column)
        cells = () if at is None else values_below(self.sheet, header.number, at)
        return [tidy(cell) for cell in islice(cells, SAMPLE)]

    def are_people(self, names: Sequence[str]) -> bool:
        """Whether most of these are known employees."""
        return most(map(self.known.people.spelling, names))

    @cached_property
    def is_ordinary(self) -> bool:
        """Whether every column is one of a table of ours, or it is no grid of cells at all."""
        headers = (self.header(kind) for kind in KINDS)
        return self.sheet.format == "calendar" or any(
            len(header.taken) > 1 and all(header.cells) and not header.ignored for header in headers
        )

    @cached_property
    def language(self) -> Language:
        """Of its months and weekdays, which run along a row at its top or down a column at its left."""
        across = (cell for line in self.top[:10] for cell in line.cells[:400])
        down = (cell for at in range(4) for line in self.top for cell in line.cells[at : at + 1])
        return language_of(cell for cells in (across, down) for cell in cells if 0 < len(cell) < 100)

    @cached_property
    def clocks(self) -> Clocks:
        """How it shows the 24-hour clock. A number alone, which may be a day or a total, shows nothing."""
        return clocks_in(
            {cell for line in self.top for cell in line.cells if not cell[-5:].strip().isdigit()}
        )

    def read(self, text: str) -> Label:
        """What a heading says. A job that is called `Sat club` keeps its name."""
        if text not in self._labels:
            label = read_label(text, self.language, self.clocks)
            is_job = (label.has_day or label.text) and not text.isdigit() and self.known.jobs.spelling(text)
            self._labels[text] = Label(text=text) if is_job else label
        return self._labels[text]

    def explained(self, label: Label) -> Label:
        """With the job or the hours that `--code` gives for its name, or for a start that has no end."""
        meaning = self.read(self.options.meaning(label.text))
        return self.ended((replace(label, text="") if meaning.text else label).joined(meaning))

    def ended(self, label: Label) -> Label:
        """With the hours that `--code` gives for a start that has no end."""
        if label.start is None or label.end is not None:
            return label
        said = hours_in(self.options.meaning(clock(label.start)))
        return replace(label, **said[0].hours._asdict()) if said else label

    @cached_property
    def top(self) -> list[Line]:
        """The first of its `lines`, which are quick to get however long it is."""
        return lines_of(self.sheet, most=SAMPLE)

    @cached_property
    def lines(self) -> list[Line]:
        """Its rows that are not empty."""
        return self.top if len(self.sheet.rows) <= SAMPLE else lines_of(self.sheet)


class _Asked(Protocol):
    answers: dict[object, Any]


A = TypeVar("A", bound=_Asked)


def once(question: Callable[[A], T]) -> Callable[[A], T]:
    """For a question that several shapes ask about one sheet or grid."""

    @wraps(question)
    def answer(asked: A) -> T:
        if question not in asked.answers:
            asked.answers[question] = question(asked)
        found: T = asked.answers[question]
        return found

    return answer


def most(verdicts: Iterable[object]) -> bool:
    """Whether more than half of these are true."""
    votes = [bool(verdict) for verdict in verdicts]
    return sum(votes) * 2 > len(votes)


def lines_of(sheet: Sheet, turned: bool = False, most: int | None = None) -> list[Line]:
    """Of the first `most` rows: tidied but for line breaks, all as long, and with merged cells filled in.

    A line that only merged cells reach into is no line of its own.
    """
    tidied: dict[str, str] = {"": ""}
    rows = [
        [tidied[cell] if cell in tidied else tidied.setdefault(cell, _tidy(cell)) for cell in row]
        for row in sheet.rows[:most]
    ]
    width = max((len(row) for row in rows if any(row)), default=0)
    rows = [row[:width] + [""] * (width - len(row)) for row in rows]
    kept = [position for position, cells in enumerate(zip_longest(*rows) if turned else rows) if any(cells)]
    for top, left, _, right in sheet.merged:
        if top < len(rows) and left < width and sum(map(bool, rows[top])) > 1:  # not a title
            rows[top][left : right + 1] = [rows[top][left]] * len(rows[top][left : right + 1])
    table: Sequence[Sequence[str]] = list(zip(*rows, strict=True)) if turned else rows
    return [
        Line(position, table[position], position > 0 and not any(table[position - 1])) for position in kept
    ]


def _tidy(cell: str) -> str:
    """With a digit in a spreadsheet's scientific format, such as 1.00E+00, as that digit."""
    cell = re.sub(r"(?i)^([0-9])(?:\.0*)?e\+0+$", r"\1", cell) if cell[-1:] == "0" else cell
    return "\n".join(filter(None, map(tidy, cell.splitlines())))
