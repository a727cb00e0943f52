"""The one unpivot: a sheet's blocks, a strip for each of their lines, and a cell for each strip and day.

`sides` reads the edge without days as people or as shifts, and `account` holds that against the sheet.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from itertools import pairwise, takewhile, zip_longest
from typing import Any, NamedTuple

from scheduler.cells.findings import Fix, shortened
from scheduler.cells.hours import ANY_TIME, ONE_TIME, hours_in
from scheduler.cells.labels import Label
from scheduler.cells.languages import plain
from scheduler.cells.marks import is_amount, is_total, without_remarks
from scheduler.cells.sheet import Address, column_name
from scheduler.domain.text import fold
from scheduler.domain.time import DAY
from scheduler.importing.grids.crosstab import ENDS, EXTRAS, Block, Finder, Heading, is_run_of_weekdays
from scheduler.importing.grids.dating import Run, dates_of, with_ends
from scheduler.importing.headers import (
    BESIDE,
    LIST,
    PERSON_COLUMNS,
    SUBMITTED,
    TITLE_ROWS,
    columns_meant,
    joined_name,
)
from scheduler.importing.lists import has_people, is_told, list_header, says_who_and_what
from scheduler.importing.options import ROSTER
from scheduler.importing.readings import Cells, Unreadable
from scheduler.importing.scan import SAMPLE, Line, Scan, lines_of, most, once
from scheduler.importing.shapes.table import kinds_of, table_kind
from scheduler.schema.columns import Kind, header_word, header_words
from scheduler.schema.kinds import JOBS, RATINGS

REMARKS = header_words(
    "note, notes, comment, comments, remark, remarks, event, events, week, week no, wk, month, phone, "
    "mobile, tel, telephone, email, contact, occasion, theme, topic, bemerkung, kommentar, commentaire, "
    "commentaires, note, observaciones, observações, 备注"
)
_KEY = header_words(
    "key, legend, codes, shift codes, shift key, shift times, legende, légende, leyenda, legenda"
)
# After an empty column beside the days, these head a list of the team, as with each one's totals.
_STAFF = header_words(
    "name, names, staff name, employee, employee name, mitarbeiter, nom, nombre, nome, naam"
)
OTHER_TABLE = "another table"


@dataclass
class Strip:
    """The entries of one person or one shift in one block."""

    block: Block
    lines: list[Line]  # its own, then any that go on from it
    cells: list[str]  # for each of the block's columns
    name: str = ""
    label: Label = field(default_factory=Label)  # of a shift
    beside: Cells = field(default_factory=dict)  # its other cells, by our names for their columns
    section: str = ""  # the heading that it stands under

    def address(self, heading: Heading | None = None) -> Address:
        """Of its cell under that heading, or of its name."""
        return self.block.address(self.lines[0], heading, self.name)


class Cell(NamedTuple):
    """One entry of a grid. Its day is None for the 31st of a month that has none."""

    strip: Strip
    heading: Heading
    day: date | None
    text: str


@dataclass
class Side:
    """A reading of the edge that has no days: the lines that hold entries, and why the others hold none."""

    grid: "Grid"
    of_people: bool
    strips: list[Strip]
    reasons: dict[int, str]  # by a line's position
    columns: Callable[[Block], Collection[int]]  # the positions beside the days that it has read
    doubts: list[tuple[Strip, str, tuple[Fix, ...]]] = field(default_factory=list)

    def fix(self, means: str) -> Fix:
        """The flag which says that these lines, and no others, are people's or shifts'."""
        strips = [one for one in self.strips if self.of_people or any(one.cells)] or self.grid.body
        block = strips[0].block
        positions = person_columns(block, self.grid.scan).values() if self.of_people else self.columns(block)
        lines = sorted((line for strip in strips for line in strip.lines), key=lambda line: line.position)
        gaps = [line.position for line in lines[1:] if line.apart and block.turned and not self.of_people]
        lines = [line for line in lines if not gaps or line.position < gaps[0]]  # then comes another table
        area = block.area(lines, list(positions) or [0])
        return Fix("--people" if self.of_people else "--shifts", str(area), means)


def strip_of(block: Block, line: Line, name: str = "") -> Strip:
    """A line's cells under each of the block's columns."""
    cells = [
        line.cells[positions[0]] if len(positions) == 1 else joined(line.cells[at] for at in positions)
        for _, positions in block.columns
    ]
    return Strip(block, [line], cells, name)


def joined(cells: Iterable[str]) -> str:
    """Several cells that speak of one day. Two times in a row are a range, and a number after them its hours.

    Where the times have several lines, each line is a shift with the same line of the other cells.
    """
    filled = [
        cell for before, cell in pairwise(["", *cells]) if cell and (cell != before or ONE_TIME.match(cell))
    ]
    parts = [cell.split("\n") for cell in filled]
    if sum(len(lines) > 1 and all(map(ONE_TIME.fullmatch, lines)) for lines in parts) > 1:
        return "\n".join(
            joined(line) for line in zip_longest(*parts, fillvalue="") if not is_amount("".join(line))
        )
    kept: list[str] = []
    for cell in filled:
        if kept and ANY_TIME.fullmatch(kept[-1]) and ANY_TIME.fullmatch(cell):
            kept[-1] += f"-{cell}"
        elif not kept or not re.fullmatch(r"[0-9]{1,2}([.,][0-9]+)?", cell):
            kept.append(cell)
    return "\n".join(dict.fromkeys(kept))


def latest(strips: list[Strip], scan: Scan) -> list[Strip]:
    """Of a person's several lines, the last."""
    kept: dict[object, Strip] = {}
    for strip in strips:
        key = fold(scan.known.people.spelling(strip.name) or strip.name) or strip.address()
        if key in kept:
            earlier = "their earlier column" if strip.block.turned else f"row {kept[key].address().number}"
            scan.findings.warn(strip.address(), f"{strip.name} answered again, so {earlier} is left out")
        kept[key] = strip
    return list(kept.values())


def side_columns(block: Block, kind: Kind[Any], scan: Scan) -> dict[str, int]:
    """Which of the columns beside the days is which of that kind's. Those of a turned block are titles."""
    return {} if block.turned else columns_meant(block.sides, kind, scan.options.renames)


def person_columns(block: Block, scan: Scan) -> dict[str, int]:
    """The column of names, or those of their parts: by header, else by known names, else the most varied."""
    meant = side_columns(block, BESIDE, scan)
    given = _given_sides(block, scan)
    named = {name: at for name, at in meant.items() if name in PERSON_COLUMNS and (not given or at in given)}
    if named:
        return named
    if len(given) == 2 and not block.turned and not set(given) & set(meant.values()):
        return {"first_name": given[0], "last_name": given[1]}

    entered = [
        line
        for line in block.lines
        if not all(is_amount(cell or "0") for at, cell in enumerate(line.cells) if at not in block.sides)
    ]
    if block.turned:  # after an empty column comes another table
        entered = entered[:1] + list(takewhile(lambda line: not line.apart, entered[1:]))
    entered = entered if len(entered) > 1 else block.lines

    def likeness(at: int) -> tuple[int, bool, bool, int]:
        cells = {line.cells[at] for line in entered if re.search(r"[^\W\d]", line.cells[at])}
        known = sum(bool(scan.known.people.spelling(cell)) for cell in cells if "@" not in cell)
        is_headed = bool(re.search(r"\b(name|nom|nombre|naam)\b", fold(block.sides[at])))
        is_plain = bool(cells) and not most(re.search("[0-9@]", cell) for cell in cells)
        return known, is_headed, is_plain and at not in meant.values(), len(cells)

    candidates = left_sides(block, scan)
    return {"employee": max(candidates, key=likeness)} if candidates else {}


def _given_sides(block: Block, scan: Scan) -> list[int]:
    side = block.seen(scan.options.side)
    return [at for at in block.sides if side and side.left <= at <= side.right]


def left_sides(block: Block, scan: Scan) -> list[int]:
    """The positions of the columns before the first day. In a turned block, the rest of those are titles."""
    if given := _given_sides(block, scan):
        return given
    before = [
        at
        for at, text in block.sides.items()
        if (header_word(text) not in SUBMITTED if block.is_table else at < block.headings[0].at)
        and not scan.read(text).weekdays
    ]
    filled = [at for at in before if any(line.cells[at] for line in block.lines)]
    filled = [
        at for at in filled if not most(is_part(line.cells[at]) for line in block.lines if line.cells[at])
    ]
    headed = [at for at in filled if most(line.cells[at] for line in block.lines)]
    return (headed or filled[-1:]) if block.turned else filled


@once
def grid_of(scan: Scan) -> "Grid":
    """The sheet's parts that have days across the top, else those that have them down the side."""
    if days := scan.options.days:
        side = scan.options.side
        turned = side.bottom < days.top if side else days.bottom - days.top > days.right - days.left
        lines = lines_of(scan.sheet, turned)
        finder = Finder(scan.sheet, turned, lines, scan.read, scan.known.people.spelling)
        return Grid(scan, [finder.placed(days.turned() if turned else days)], lines)
    grid = _found(scan, None, 2)
    if not grid.blocks:
        grid = _found(scan, None, 1)
        grid.blocks = [block for block in grid.blocks if scan.options.kind or len(block.headings) > 1]
    return grid


@once
def dayless_grid_of(scan: Scan) -> "Grid":
    """The sheet's part that has only jobs or times along one edge."""

    def names_a_shift(label: Label) -> bool:
        name = scan.options.meaning(label.text) or label.text
        return bool(label.start is not None or scan.known.jobs.spelling(name))

    return _found(scan, names_a_shift, 1 if scan.options.kind else 2)


def grid_under(
    scan: Scan, header: Line, labels: dict[int, Label], lines: list[Line], turned: bool = False
) -> "Grid":
    """A form, a survey or a matrix: these lines, under those cells of one header."""
    headings = [Heading(at, label, header.cells[at]) for at, label in labels.items()]
    sides = {at: cell for at, cell in enumerate(header.cells) if at not in labels}
    return Grid(scan, [Block(scan.sheet, turned, headings, sides, [], lines, {header.position}, True)], lines)


def _found(scan: Scan, is_heading: Callable[[Label], bool] | None, least: int) -> "Grid":
    """Along whichever edge has more different days. Where they are as many, that is the top."""
    if (
        scan.sheet.format == "calendar"
        or (scan.is_ordinary and scan.options.kind != ROSTER)
        or _is_list(scan)
        or scan.header(LIST).number == 0
    ):
        return Grid(scan, [], [])
    finders = []
    for turned in (False, True) if _may_be_turned(scan) else (False,):
        sample = (lines_of(scan.sheet, True, SAMPLE) if turned else scan.top)[: 2 * TITLE_ROWS]
        finder = Finder(scan.sheet, turned, sample, scan.read, scan.known.people.spelling, is_heading, least)
        if blocks := replace(finder).blocks():
            labels = [one.label for one in blocks[0].headings]
            dates = {(one.month, one.day, one.numbers) for one in labels if one.has_date}
            finders.append((len(dates or {one.weekdays for one in labels}), finder))
            # Weeks may be dated down the side of their weekdays.
            by_weeks = not dates and (
                is_run_of_weekdays(labels) or re.search(r"(?i)\bweek|w/c", " ".join(blocks[0].sides.values()))
            )
            if is_heading or len(dates) > 2 or by_weeks:
                break
    if not finders:
        return Grid(scan, [], [])
    finder = max(finders, key=lambda one: one[0])[1]
    lines = lines_of(scan.sheet, True) if finder.turned else scan.lines
    return Grid(scan, replace(finder, lines=lines).blocks(), lines)


def _is_list(scan: Scan) -> bool:
    """Whether it has columns of days, of names and of shifts or times, and no people across the top."""
    header = list_header(scan)
    if header is None or not has_people(scan, header) or not says_who_and_what(scan, header):
        return False
    duties = [at for at in header.rivals.get("employee", ()) if "id" not in header_word(header.cells[at])]
    return not (duties and "job" not in header.taken) and not any(
        map(scan.known.people.spelling, header.cells)
    )


def _may_be_turned(scan: Scan) -> bool:
    """An ordinary table or a form has days down the side too, but no people across the top."""
    if any(header_word(cell) in SUBMITTED for line in scan.top[:5] for cell in line.cells):
        return False
    if is_told(scan, scan.header(LIST)) and not scan.options.side:
        return False
    kind = table_kind(scan)
    if scan.options.side or kind in (None, RATINGS) or (scan.options.kind and kind is JOBS):
        return True
    if scan.options.kind == ROSTER and list_header(scan) is None:
        return True
    return any(map(scan.known.people.spelling, scan.header(kinds_of(scan)[0]).cells))


class Grid:
    """The blocks of one sheet. `lines` are all of the sheet's, turned if the blocks are."""

    def __init__(self, scan: Scan, blocks: list[Block], lines: list[Line]) -> None:
        self.scan, self.lines = scan, lines
        self.reasons: dict[int, str] = {}  # why a line holds no entries, by its position
        self.answers: dict[object, Any] = {}
        for block in blocks:
            block.headings = [
                one._replace(label=scan.explained(one.label))
                for one in block.headings
                if "" not in scan.options.renames.of(one.text)
            ]
            if side := block.seen(scan.options.side):
                block.lines = [line for line in block.lines if side.top <= line.position <= side.bottom]
        self.blocks = [block for block in blocks if block.lines and block.columns]
        for above, block in pairwise(self.blocks[:]):  # the days again at the foot of a long sheet
            is_empty = not any(line.cells[one.at] for line in block.lines for one in block.headings)
            if is_empty and [one.text for one in above.headings] == [one.text for one in block.headings]:
                self.reasons |= dict.fromkeys(block.heads, "the header again")
                self.blocks.remove(block)

    @cached_property
    def values(self) -> Counter[str]:
        """How often each text stands under a heading, but for totals and a key."""
        return Counter(cell for strip in self.body for cell in strip.cells if cell)

    @cached_property
    def body(self) -> list[Strip]:
        """A strip for each line that is no total, key or remark, named by the column of names."""
        scan, kept = self.scan, list[Strip]()
        for block in self.blocks:
            columns, in_key, has_ended = person_columns(block, scan), False, False
            mails = [at for at, text in block.sides.items() if re.search("mail|username", fold(text))]
            for line in block.lines:
                names = [
                    " ".join(joined_name({part: line.cells[at] for part, at in columns.items()}).split())
                ]
                names += [line.cells[at] for at in mails if block.is_table]
                name = next(filter(scan.known.people.spelling, names), names[0] or names[-1])
                strip = strip_of(block, line, name)
                in_key |= header_word(line.first.partition(":")[0]) in _KEY and (
                    line.apart or not block.turned
                )
                has_ended |= bool(block.turned and kept and line.apart and header_word(line.first) in _STAFF)
                if reason := OTHER_TABLE if has_ended else self._reason(strip, in_key):
                    self.reasons[line.position] = reason
                else:
                    kept.append(strip)
        return kept

    def _reason(self, strip: Strip, in_key: bool) -> str:
        scan, name, first = self.scan, strip.name, strip.lines[0].first
        said = scan.options.meaning(name or first) or scan.options.meaning(without_remarks(name))
        if said == "ignore" or (strip.block.turned and "" in scan.options.renames.of(name or first)):
            return "asked"
        if in_key and not scan.known.people.spelling(name):
            return "the key"
        if said == "person" or scan.known.people.spelling(name) or scan.known.jobs.spelling(name):
            return ""
        if is_total(name) or is_total(first):
            return "totals"
        if are_weekdays(strip.cells) and strip.lines[0] is strip.block.lines[0]:
            return "weekdays"
        if name and name in strip.block.sides.values():
            return "the header again"
        return "notes" if header_word(name) in REMARKS else ""

    def beside(self) -> tuple[list[str], list[str]]:
        """The headers of the columns that hold the names, and of the others that hold no entries."""
        sides = self.blocks[0].sides if self.blocks else {}
        named = person_columns(self.blocks[0], self.scan).values() if sides else ()
        others = [shortened(text) for at, text in sides.items() if text and at not in named]
        return [sides[at] or "the first column" for at in named], others

    def cells(self, strips: Sequence[Strip]) -> Iterator[Cell]:
        """Each cell of these strips, empty or not, with its day. Raises Unreadable."""
        of_block: dict[int, list[Strip]] = defaultdict(list)
        for strip in strips:
            of_block[id(strip.block)].append(strip)
        blocks = [block for block in self.blocks if of_block[id(block)]]
        runs = [
            Run(
                [column.heading for column in block.columns],
                block.titles,
                frozenset(fold(f"{one.name} {one.label.hours}") for one in of_block[id(block)]),
            )
            for block in blocks
        ]
        for block, run, days in zip(blocks, runs, dates_of(runs, self.scan) if runs else [], strict=True):
            _check_for_lost_headings(block, days)
            labels = with_ends([heading.label for heading in run.headings], days)
            headings = [one._replace(label=label) for one, label in zip(run.headings, labels, strict=True)]
            for strip in of_block[id(block)]:
                yield from map(Cell, [strip] * len(days), headings, days, strip.cells)

    def other_cells(self, strips: Sequence[Strip]) -> Iterator[list[str]]:
        """The sheet's rows without the entries of these strips, where a key or a note may stand."""
        taken = {
            line.position: {heading.at for heading in strip.block.headings}
            for strip in strips
            for line in strip.lines
        }
        turned = self.blocks[0].turned
        for line in self.scan.lines:
            if turned:
                yield [
                    cell if line.position not in taken.get(at, ()) else ""
                    for at, cell in enumerate(line.cells)
                ]
            else:
                own = taken.get(line.position, ())
                yield [cell if at not in own else "" for at, cell in enumerate(line.cells)]


def are_weekdays(cells: Sequence[str]) -> bool:
    """In any language: seven different words, again and again."""
    return (
        len(cells) > 14
        and len(set(cells) - {""}) == 7
        and cells[7:] == cells[:-7]
        and not any(map(hours_in, cells[:7]))
    )


def is_part(cell: str) -> bool:
    """Whether this heads one of a person's several lines, such as In, Out and Hours."""
    return bool(ENDS.fullmatch(plain(cell)) or EXTRAS.fullmatch(plain(cell)))


def _check_for_lost_headings(block: Block, days: Sequence[date | None]) -> None:
    """Cells under an empty heading belong to the day before it, unless a day is missing just there."""
    texts = {heading.at: heading.text for heading in block.headings}
    least = min(len(column.positions) for column in block.columns)
    for (heading, positions), day, after in zip(block.columns, days, [*days[1:], None], strict=True):
        is_lost = len(positions) >= 2 * least and (least > 1 or not all(texts[at] for at in positions))
        if is_lost and day and (after is None or after - day > DAY):
            raise Unreadable(
                f"the cells after {heading.text} have no heading; write their day there",
                place=block.address(
                    block.lines[0], Heading(positions[least], Label(), column_name(positions[least]))
                ),
            )
