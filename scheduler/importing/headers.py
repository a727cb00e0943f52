"""The one finder of a header: its row, which of its columns is which of ours, and which hold the names."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import islice, pairwise
from typing import Any

from scheduler.cells.findings import Fix
from scheduler.cells.forms import tidy
from scheduler.cells.hours import is_shift_word
from scheduler.cells.marks import is_idle
from scheduler.cells.moments import is_time_range
from scheduler.cells.sheet import Address, column_name
from scheduler.importing import aliases
from scheduler.importing.aliases import BESIDE, LIST, PERSON_COLUMNS
from scheduler.importing.scan import Field, Scan, most, once
from scheduler.schema.columns import Column, Kind, header_word, header_words
from scheduler.schema.kinds import AVAILABILITY, EMPLOYEES, JOBS, KINDS, LEAVE

STAMPED = r"creat|updat|modif|submit|stamp|request|appl|approv|review|decid|filed|week|birth|hire|join"
_STAND_INS = {
    "name": PERSON_COLUMNS[1:],
    "employee": PERSON_COLUMNS[1:],
    "start": ("date",),
    "end": ("end_date", "duration", "length"),
}


@dataclass(frozen=True)
class Header:
    """Some of the user's columns, read as those of one kind of table."""

    scan: Scan
    kind: Kind[Any]
    number: int  # of its row, or 0 where the columns go by their letters
    fields: Sequence[Field]
    taken: dict[str, Field] = field(default_factory=dict)  # by our column
    rivals: dict[str, list[Field]] = field(default_factory=dict)  # others that could have been it, best first
    also: dict[str, list[Field]] = field(default_factory=dict)  # further ones that go to it
    score: int = 0
    consulted: dict[Field, str] = field(default_factory=dict)  # those that a shape reads itself, and as what

    def has(self, *columns: str) -> bool:
        """Whether it has any of these."""
        return not self.taken.keys().isdisjoint(columns)

    def word_of(self, column: str) -> str:
        """The user's header for one of our columns, as headers are compared."""
        return self.taken[column].word if column in self.taken else ""

    def cells(self, *columns: str) -> list[str]:
        """The first filled cells of the first of these columns that has any."""
        return next(filter(None, (self.taken[name].cells for name in columns if name in self.taken)), [])

    def first(self, *columns: str) -> str:
        """The very first of those."""
        return next(iter(self.cells(*columns)), "")

    def cells_of(self, row: Sequence[str]) -> dict[str, str]:
        """A row's cells by our columns, each on one line. Several that go to one column are a list."""
        cells = {name: row[one.at].replace("\n", " ") for name, one in self.taken.items()}
        for name, more in self.also.items():
            cells[name] = ";".join(filter(None, [cells[name], *(tidy(row[one.at]) for one in more)]))
        return cells

    def place(self, column: Field | None = None) -> Address:
        """Where it is, or the header of one of its columns."""
        return Address(self.scan.sheet, self.number, column.header if column else "")

    @property
    def titles(self) -> list[str]:
        """The text of each row above it."""
        return [" ".join(line.cells).strip() for line in self.scan.top if line.position < self.number - 1]

    @property
    def ignored(self) -> list[Field]:
        """The columns whose headers are none of ours."""
        used = {*self.taken.values(), *self.consulted, *(one for more in self.also.values() for one in more)}
        return [one for one in self.fields if one.header and one not in used]

    @property
    def spare(self) -> list[Field]:
        """Those of them that `--column` does not leave out."""
        return [one for one in self.ignored if "" not in one.told]

    @property
    def spare_names(self) -> list[Field]:
        """A job without a label is called after its position or group."""
        return self.rivals.get("name", []) if self.kind is JOBS and self.word_of("name") != "name" else []

    @property
    def missing(self) -> list[str]:
        """The required columns that it lacks."""
        required = (column.name for column in self.kind.columns if column.required)
        return [name for name in required if not self.has(name, *_STAND_INS.get(name, ()))]

    def fixes(self, ours: str) -> list[Fix]:
        """A `--column` for each spare column whose cells could be that one's, the best first."""
        looks = {"date": ("days",), "start": ("days", "times"), "end": ("days", "times")}.get(ours)
        found = [one for one in self.spare if one.cells]
        found = [one for one in found if self.scan.look(one.cells, ours) in (looks or ("words", "numbers"))]
        if ours in ("employee", "name"):
            found.sort(key=_likeness, reverse=True)
        else:  # least likely are numbers, and when a row was made
            found.sort(key=lambda one: (self.scan.look(one.cells) == "numbers", one.says(STAMPED)))
        return [Fix.column(one.header, ours) for one in found[:4]]

    def names(self, others: Sequence[Field]) -> dict[str, Field]:
        """The column of names, or those of their parts: by header, else the likeliest of the others."""
        if named := {name: one for name, one in self.taken.items() if name in PERSON_COLUMNS}:
            return named
        worded = (one for one in others if not most(re.search(r"[0-9@]|^\W+$", cell) for cell in one.cells))
        free = [one for one in worded if one not in self.taken.values()]
        found = [one for one in others if one in free or _likeness(one)[0]] or others
        return {"employee": max(found, key=_likeness)} if found else {}


def _likeness(column: Field) -> tuple[int, ...]:
    """How much it is like a column of names. The numbers of rows are least so."""
    cells, different = column.cells, set(column.cells)
    known = sum(bool(column.scan.person(cell)) for cell in different if "@" not in cell)
    is_worded = column.look == "words" and not column.says("reason|note|comment|type|status")
    is_serial = len(different) == len(cells) and all(re.search("[0-9]", cell) for cell in cells)
    words = sum(bool(re.search(r"[^\W\d]", cell)) for cell in different)
    return known, aliases.names_people(column.header), is_worded, not is_serial, words, len(different)


@once
def header_of(scan: Scan, kind: Kind[Any]) -> Header:
    """The row that fits that kind best. Of two that fit alike it is the first, unless that is a title."""
    if any(any(one.told) for one in lettered(scan)):
        return header_at(scan, kind, 0, lettered(scan))
    headers = [header_at(scan, kind, *head) for head in scan.heads.items()]
    best = headers[0]
    for above, header in pairwise(headers):
        title, cells = ([one.header for one in own.fields if one.header] for own in (best, header))
        is_title = above is best and len(title) == 1 and title != cells
        if header.score > best.score or (is_title and header.score == best.score > 0):
            best = header
    return best


@once
def lettered(scan: Scan) -> list[Field]:
    """The columns of a list without a header, whose first row has dates as the next, under their letters."""
    rows = list(islice(scan.heads.values(), 2))
    labels = ({one.at: scan.read(one.header) for one in row} for row in rows)
    dated = [
        [at for at, one in own.items() if (one.weekdays or (one.year and one.has_date)) and not one.text]
        for own in labels
    ]
    if (
        len(rows) < 2
        or not 0 < len(dated[0]) < 4
        or dated[0] != dated[1]
        or rows[0][0].word in aliases.KNOWN_WORDS
    ):
        return []
    return scan.fields(0, [column_name(at) for at in range(max(map(len, scan.sheet.rows)))])


def is_ordinary(scan: Scan) -> bool:
    """Whether every column is one of a table of ours, or the sheet is no grid of cells at all."""
    headers = (header_of(scan, kind) for kind in KINDS)
    return scan.is_calendar or any(
        len(one.taken) > 1 and not one.ignored and all(own.header for own in one.fields) for one in headers
    )


def header_at(scan: Scan, kind: Kind[Any], number: int, fields: Sequence[Field]) -> Header:
    """Gives each of our columns the surest of these, by its words and by what stands below them."""
    claims = [
        (rank, one, column.name)
        for one in fields
        for rank, column in aliases.meanings(one.header, kind, scan.options.renames)
        if kind is BESIDE or _bears_out(one, column, rank)
    ]
    taken: dict[str, Field] = {}
    rivals: dict[str, list[Field]] = defaultdict(list)
    also: dict[str, list[Field]] = defaultdict(list)
    score = 2 * len({one.word for one in fields} & set(header_words(kind.hints)))
    for rank, one, name in sorted(claims, key=lambda claim: (claim[0], claim[1].at, claim[2])):
        if one in taken.values():
            continue
        if taken.setdefault(name, one) is one:
            score += 3 if rank <= 0 else 2 if rank < aliases.ABBREVIATED else 1
        else:
            is_more = rank < 0 or (kind is LIST and aliases.NUMBERED.fullmatch(one.header))
            (also if is_more else rivals)[name].append(one)
    header = Header(scan, kind, number, fields, taken, dict(rivals), dict(also), score)
    _complete(header)
    return header


def _bears_out(one: Field, column: Column, rank: int) -> bool:
    if rank >= 0 and column.needs_digits(one.header) and not re.search("[0-9]", next(one.values(), "")):
        return False
    is_free = column.name == "status" or (column is LIST.by_name["available"] and one.word == "availability")
    return rank <= 0 or column.required or is_free or column.could_hold(list(map(tidy, one.cells)))


def _complete(header: Header) -> None:
    """Takes what only the other columns, or the cells, can tell."""
    kind, taken, has = header.kind, header.taken, header.has
    if kind is LIST and has("role") and not has("job"):
        taken["job"] = taken.pop("role")
    who = "name" if kind is EMPLOYEES else "employee"
    is_id = header.word_of("employee") in header_words(aliases.IDS) or (has(who) and taken[who].says("#"))
    if has("first_name") and is_id:
        del taken[who]
    if has("until") and not has("end", "end_date", "repeat"):
        taken["end"] = taken.pop("until")  # as in `from, until`
    asked = header.scan.options.kind
    if (kind is LIST and asked) or kind.name == asked or kind in header.scan.hinted:
        _take_by_words(header)
    if kind is LIST and has("employee") and (taken["employee"].told or (asked and has("job"))):
        _take_date(header)
    if kind in (JOBS, LIST) and has("date", "weekday") and not has("start", "end"):
        _take_times(taken, [*header.spare, *(taken[name] for name in ("name", "job") if has(name))])
    if kind is LIST and asked and not has("job", "start"):
        shifts = [one for one in header.spare if one.cells and all(map(is_shift_word, one.cells))]
        taken.update(zip(["job"], shifts if len(shifts) == 1 else (), strict=False))
    if "duration" in kind.by_name and has("start") and not has("end", "end_date", "duration"):
        lengths = (one for one in header.spare if aliases.is_length(one.header))
        taken.update(zip(["duration"], lengths, strict=False))


def _take_by_words(header: Header) -> None:
    """Of a column that it lacks, the only one of days or times whose header has a word for that."""
    for name, words in aliases.TELLING.items() if header.kind in (LIST, LEAVE, AVAILABILITY) else ():
        looks = ("days",) if name == "date" else ("days", "times")
        found = [
            one
            for one in header.spare
            if not set(map(header_word, aliases.spelled_out(one.header))).isdisjoint(words)
            if one.look in looks
            and not one.says("creat|updat|submit|week|month|hire|break|lunch|pause|contra|employ|rota|period")
            if name != "date" or not one.says(STAMPED)
        ]
        is_lacking = not header.has(name, *{"end": ("end_date",), "date": ("start", "weekday")}.get(name, ()))
        is_second_date = name == "start" and header.has("date") and found and found[0].look == "days"
        if len(found) == 1 and is_lacking and not is_second_date:
            header.taken[name] = found[0]


def _take_date(header: Header) -> None:
    """Whatever its header, the one column of days in a list that has none. It may be called `Period`."""
    taken = header.taken
    if header.has("date", "weekday") or header.scan.read(header.first("start")).has_day:
        return
    free = [*header.spare, *(one for name, one in taken.items() if name == "job" and not one.told)]
    if len(dates := [one for one in free if one.cells and _are_days(one) and not one.says(STAMPED)]) == 1:
        taken["date"] = dates[0]
        if taken.get("job") is dates[0]:
            del taken["job"]
            taken.update(zip(["job"], header.rivals.pop("job", ()), strict=False))


def _are_days(column: Field) -> bool:
    labels = map(column.scan.read, column.cells[:20])
    return all((one.weekdays or (one.has_month and one.has_date)) and not one.text for one in labels)


def _take_times(taken: dict[str, Field], free: Iterable[Field]) -> None:
    """Whatever their headers, the one column of ranges holds the times, or else the only two of times."""
    firsts = {one: next((cell for cell in one.cells if not is_idle(cell)), "") for one in free}
    ranges = [one for one, cell in firsts.items() if is_time_range(cell)]
    times = sorted((one for one in firsts if one.look == "times"), key=lambda one: one.at)
    if len(ranges) == 1:
        taken["start"] = ranges[0]
    elif len(times) == 2 and not ranges and "employee" in taken:
        taken["start"], taken["end"] = times
