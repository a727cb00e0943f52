"""One sheet while it is being recognised and read: its lines and columns, its language and its name."""

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from functools import cache, cached_property, lru_cache, wraps
from itertools import islice, pairwise, zip_longest
from pathlib import PurePath
from typing import Any, Literal, NamedTuple, ParamSpec, TypeVar

from scheduler.cells.findings import Findings
from scheduler.cells.forms import tidy
from scheduler.cells.hours import ANY_TIME, ONE_TIME, Clocks, clock, clocks_in, hours_in
from scheduler.cells.labels import Label, read_label
from scheduler.cells.languages import Language, language_of
from scheduler.cells.marks import reply_in
from scheduler.cells.moments import is_time_range, parse_moment
from scheduler.cells.names import EmployeeNames, Names
from scheduler.cells.sheet import Sheet, column_name
from scheduler.domain.records import Job
from scheduler.domain.roster import Roster
from scheduler.domain.text import fold
from scheduler.editing.working_copy import WorkingCopy
from scheduler.importing.aliases import kind_named, spelled_out
from scheduler.importing.options import Options
from scheduler.schema.columns import Kind, header_word, header_words
from scheduler.schema.kinds import JOBS

T = TypeVar("T")
P = ParamSpec("P")
Look = Literal["times", "days", "numbers", "answers", "words"]
SAMPLE = 200  # rows, by which a sheet is recognised
TITLE_ROWS = 30  # how far down a header is looked for, not counting empty rows
# How the words in a sheet's name or title start, for `Scan.is_called`.
ROTA_WORDS = (
    r"rotas?\b|rosters?\b|duty|dienstplan|schichtplan|rooster|on.?call|cuadrante|turn[io]|escala|排班"
)
AVAILABILITY_WORDS = (
    r"(?:un)?availab|avail\b|doodle|framadate|when2meet|poll\b|disponib|verfügbar|beschikbaar"
)
_WITH_OFFSET = re.compile(r"[0-9-]{10}[T ][0-9:.]{5,} ?(Z|UTC|\+[0-9:]+)|[0-9-]{10}T[0-9:.]+-[0-9:]+")
_NO_TIMES = header_words(
    "hours, horas, heures, ore, stunden, minutes, duration, length, total, overtime, ot, break, breaks, "
    "lunch, meal, pause, rest, paid, unpaid, rate, pay, cost, wage, note, notes, comment, comments, remarks"
)
_ENDS = header_words("start, end, from, to, begin, finish, until, inicio, fin, fim, inizio, fine, von, bis")


class Line(NamedTuple):
    """A row that is not empty, or in a turned sheet a column."""

    position: int  # from 0
    cells: Sequence[str]
    apart: bool  # an empty one comes before it

    @property
    def first(self) -> str:
        """Its first cell that is not empty."""
        return next(filter(None, self.cells))


class Known(NamedTuple):
    """The names that the workplace has or this import brings, and the workplace as it was before."""

    people: EmployeeNames
    jobs: Names
    workplace: WorkingCopy
    roster: Callable[[int], Roster | None]
    today: date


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
    recalled: Collection[str] = ()  # the codes whose meanings are remembered, and not given now
    # The first and last day and the names of the last block read, from which one without dates goes on.
    previous: tuple[date, date, frozenset[str]] | None = None


@dataclass(eq=False)
class Scan:
    """Each answer is worked out when it is first asked for."""

    sheet: Sheet
    source: Source
    options: Options
    known: Known
    findings: Findings

    def __post_init__(self) -> None:
        self.person, self.job = self.known.people.spelling, self.known.jobs.spelling
        self.records, self.zone = self.known.workplace.before, self.known.workplace.zone
        self.meaning, self.ask, self.read = self.options.meaning, self.findings.ask, cache(self._read)
        self.is_calendar = self.sheet.format == "calendar"
        self.alone = len(self.source.sheets) == 1  # so that the file's name speaks for it
        self.names = [self.sheet.name, PurePath(self.sheet.file).stem if self.alone else ""]

    def note(self, message: str) -> None:
        """Says how something in the sheet was understood."""
        self.findings.note(self.sheet, message)

    def said(self, cell: str) -> str:
        """What `--code` says of a cell, or else the cell."""
        return self.meaning(cell) or cell

    def declines(self, header: str) -> bool:
        """Whether `--column` leaves out what has this header."""
        return "" in self.options.renames.of(header)

    def jobs_called(self, name: str) -> list[Job]:
        """The workplace's jobs of that name or id."""
        return [job for job in self.records(JOBS) if fold(name) in (fold(job.name), fold(job.id))]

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

    @cached_property
    def language(self) -> Language:
        """Of its months and weekdays, which run along a row at its top or down a column at its left."""
        across = (cell for line in self.top[:10] for cell in line.cells[:400])
        down = (cell for at in range(4) for line in self.top for cell in line.cells[at : at + 1])
        return language_of(cell for cells in (across, down) for cell in cells if 0 < len(cell) < 100)

    @cached_property
    def clocks(self) -> Clocks:
        """How it shows the 24-hour clock. A number alone shows nothing, and nor does a time stamp."""
        cells = {cell for line in self.top for cell in line.cells if not cell[-5:].strip().isdigit()}
        return clocks_in(cell for cell in cells if hours_in(cell) or " " not in cell)

    def _read(self, text: str) -> Label:
        """What a heading says. A job that is called `Sat club` keeps its name."""
        if _WITH_OFFSET.fullmatch(text):  # at midnight it is a date, as programs write one
            text = text[:10] if re.match(r".{11}[0:.]+(?![0-9:.])", text) else self.local(text)
        label = read_label(text, self.language, self.clocks)
        is_job = (label.has_day or label.text) and not text.isdigit() and self.job(text)
        return Label(text=text) if is_job else label

    def local(self, text: str) -> str:
        """A time with an offset as the workplace's clocks show it. Any other text stays."""
        with suppress(ValueError):
            return str(parse_moment(text).wall(self.zone)) if _WITH_OFFSET.fullmatch(text) else text
        return text

    def explained(self, label: Label) -> Label:
        """With the job or the hours that `--code` gives for its name, or for a start that has no end."""
        meaning = self.read(self.meaning(label.text))
        return self.ended((label._replace(text="") if meaning.text else label).joined(meaning))

    def ended(self, label: Label) -> Label:
        """With the hours that `--code` gives for a start that has no end."""
        said = () if label.start is None or label.hours else hours_in(self.meaning(clock(label.start)))
        return label.timed(said[0].hours) if said else label

    def look(self, cells: Sequence[str], header: str = "") -> Look:
        """What most of these cells are. Their header only tells times of day from lengths and counts."""
        words, cells = set(spelled_out(header)), cells[:SAMPLE]
        if most(is_time_range(cell) or (ONE_TIME.fullmatch(cell) and "." not in cell) for cell in cells):
            return "times" if words.isdisjoint(_NO_TIMES) else "numbers"
        if most((label.has_month or label.weekdays) and not label.text for label in map(self.read, cells)):
            return "days"
        if most(not re.search(r"[^\W\d]", cell) and re.search("[0-9]", cell) for cell in cells):
            are_ends = not words.isdisjoint(_ENDS) and words.isdisjoint((*_NO_TIMES, "week", "day", "year"))
            return "times" if are_ends and most(map(ANY_TIME.fullmatch, cells)) else "numbers"
        return "answers" if most(map(reply_in, cells)) else "words"

    @cached_property
    def heads(self) -> dict[int, list["Field"]]:
        """The rows that could be its header, by their numbers, each as the columns that it would head."""
        return {number: self.fields(number, cells) for number, cells in top_rows(self.sheet)}

    def fields(self, number: int, headers: Sequence[str]) -> list["Field"]:
        """The columns below the row of that number, under these headers."""
        return [Field(self, at, header, self.sheet.rows, number) for at, header in enumerate(headers)]

    @cached_property
    def last_row(self) -> int:
        """The number of its last row that is not empty."""
        rows = self.sheet.rows
        return next(number for number in range(len(rows), 0, -1) if any(map(str.strip, rows[number - 1])))

    @cached_property
    def top(self) -> list[Line]:
        """The first of its `lines`, which are quick to get however long it is."""
        return lines_of(self.sheet, most=SAMPLE)

    @cached_property
    def lines(self) -> list[Line]:
        """Its rows that are not empty."""
        return self.top if len(self.sheet.rows) <= SAMPLE else lines_of(self.sheet)


@dataclass(eq=False)
class Field:
    """One of the user's columns: its position, its header, and its cells after the first `skip` rows."""

    scan: Scan
    at: int
    header: str
    rows: Sequence[Sequence[str]]
    skip: int = 0

    def values(self) -> Iterator[str]:
        """All its cells that are not empty."""
        at, rows = self.at, islice(self.rows, self.skip, None)
        return filter(None, (tidy_lines(row[at]) for row in rows if at < len(row)))

    @cached_property
    def cells(self) -> list[str]:
        """The first of those."""
        return list(islice(self.values(), SAMPLE))

    @cached_property
    def look(self) -> Look | None:
        """What most of its cells are, if it has any."""
        return self.scan.look(self.cells, self.header) if self.cells else None

    @property
    def word(self) -> str:
        """Its header, as headers are compared."""
        return header_word(self.header)

    @property
    def told(self) -> list[str]:
        """Which of our columns `--column` says it is. One without a header goes by its letter."""
        return self.scan.options.renames.of(self.header or column_name(self.at))

    def says(self, pattern: str) -> bool:
        """Whether its header holds such words."""
        return bool(re.search(pattern, fold(self.header)))


def once(question: Callable[P, T]) -> Callable[P, T]:
    """For a question that several shapes ask. The answer is kept in the sheet or grid that it is about."""

    @wraps(question)
    def answer(*about: P.args, **_: P.kwargs) -> T:
        answers: dict[object, T] = vars(about[0]).setdefault(question.__qualname__, {})
        if about[1:] not in answers:
            answers[about[1:]] = question(*about, **_)
        return answers[about[1:]]

    return answer


def most(verdicts: Iterable[object]) -> bool:
    """Whether more than half of these are true."""
    votes = [bool(verdict) for verdict in verdicts]
    return sum(votes) * 2 > len(votes)


def top_rows(sheet: Sheet) -> Iterator[tuple[int, list[str]]]:
    """The rows that could be the header, with their numbers."""
    filled = ((number, row) for number, row in enumerate(sheet.rows, 1) if any(map(str.strip, row)))
    return ((number, [tidy(cell) for cell in row]) for number, row in islice(filled, TITLE_ROWS))


def lines_of(sheet: Sheet, turned: bool = False, most: int | None = None) -> list[Line]:
    """Of the first `most` rows: tidied, all as long, and with merged cells filled in.

    A line that only merged cells reach into is no line of its own.
    """
    rows = [list(map(tidy_lines, row)) for row in sheet.rows[:most]]
    width = max((len(row) for row in rows if any(row)), default=0)
    rows = [row[:width] + [""] * (width - len(row)) for row in rows]
    kept = [position for position, cells in enumerate(zip_longest(*rows) if turned else rows) if any(cells)]
    for top, left, _, right in sheet.merged:
        if top < len(rows) and left < width and sum(map(bool, rows[top])) > 1:  # not a title
            rows[top][left : right + 1] = [rows[top][left]] * len(rows[top][left : right + 1])
    table: Sequence[Sequence[str]] = list(zip(*rows, strict=True)) if turned else rows
    return [Line(at, table[at], at > 0 and not any(table[at - 1])) for at in kept]


@lru_cache(maxsize=65536)
def tidy_lines(cell: str) -> str:
    """Tidied but for line breaks, and with a digit in scientific format, such as 1.00E+00, as that digit."""
    cell = re.sub(r"(?i)^([0-9])(?:\.0*)?e\+0+$", r"\1", cell) if cell[-1:] == "0" else cell
    return "\n".join(filter(None, map(tidy, cell.splitlines())))
