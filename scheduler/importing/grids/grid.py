"""A sheet's blocks, with a strip for each of their lines.

`sides` reads the edge without days as people or as shifts, and `account` holds that against the sheet.
"""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise, takewhile, zip_longest
from typing import Any

from scheduler.cells.hours import ANY_TIME, ONE_TIME, hours_in, is_shift_word
from scheduler.cells.labels import Label
from scheduler.cells.marks import is_amount
from scheduler.cells.sheet import Address
from scheduler.importing.aliases import BESIDE, LIST, SUBMITTED, joined_name
from scheduler.importing.entries import Cells, Heading
from scheduler.importing.grids.crosstab import Block, Finder, is_part, is_run_of_weekdays
from scheduler.importing.headers import Header, header_at, header_of, is_ordinary
from scheduler.importing.lists import REMARKS, begins_key, has_people, is_told, list_of, why_left_out
from scheduler.importing.options import ROSTER
from scheduler.importing.scan import SAMPLE, TITLE_ROWS, Field, Line, Scan, lines_of, most, once
from scheduler.importing.tables import table_kind
from scheduler.schema.columns import Kind, header_word, header_words
from scheduler.schema.kinds import JOBS, RATINGS

# After an empty column beside the days, these head a list of the team, as with each one's totals.
_STAFF = header_words(
    "name, names, staff name, employee, employee name, mitarbeiter, nom, nombre, nome, naam"
)
OTHER_TABLE = "another table"


@dataclass(eq=False)
class Strip:
    """The entries of one person or one shift in one block."""

    block: Block
    lines: list[Line]  # its own, then any that go on from it
    cells: list[str]  # for each of the block's columns
    name: str = ""
    label: Label = field(default_factory=Label)  # of a shift, or of the week that it is in
    beside: Cells = field(default_factory=dict)  # its other cells, by our names for their columns
    section: str = ""  # the heading that it stands under
    week: int = 0  # from 0, where a column numbers the weeks

    def address(self, heading: Heading | None = None) -> Address:
        """Of its cell under that heading, or of its name."""
        return self.block.address(self.lines[0], heading, self.name)


def strip_of(block: Block, line: Line, name: str = "") -> Strip:
    """A line's cells under each of the block's columns."""
    cells = [
        joined(line.cells[at] for at in own) if own[1:] else line.cells[own[0]] for _, own in block.columns
    ]
    return Strip(block, [line], cells, name)


def joined(cells: Iterable[str]) -> str:
    """Several cells that speak of one day. Two times in a row are a range, and a number after them its hours.

    Where the times have several lines, each line is a shift with the same line of the other cells.
    """
    filled = [one for before, one in pairwise(["", *cells]) if one and (one != before or ONE_TIME.match(one))]
    parts = [cell.split("\n") for cell in filled]
    if sum(len(lines) > 1 and all(map(ONE_TIME.fullmatch, lines)) for lines in parts) > 1:
        lines = zip_longest(*parts, fillvalue="")
        return "\n".join(joined(line) for line in lines if not is_amount("".join(line)))
    kept: list[str] = []
    for cell in filled:
        if kept and ANY_TIME.fullmatch(kept[-1]) and ANY_TIME.fullmatch(cell):
            kept[-1] += f"-{cell}"
        elif not kept or not re.fullmatch(r"[0-9]{1,2}([.,][0-9]+)?", cell):
            kept.append(cell)
    return "\n".join(dict.fromkeys(kept))


@once
def side_fields(block: Block) -> list[Field]:
    """The columns beside the days, with their cells in the lines that have entries."""
    entered = [
        one for one in block.lines if not all(is_amount(one.cells[h.at] or "0") for h in block.headings)
    ]
    if block.turned:  # after an empty column comes another table
        entered = entered[:1] + list(takewhile(lambda line: not line.apart, entered[1:]))
    rows = [line.cells for line in (entered if len(entered) > 1 else block.lines)]
    return [Field(block.scan, at, header, rows) for at, header in block.sides.items()]


@once
def beside(block: Block, kind: Kind[Any]) -> Header:
    """Which of those is which column of that kind. In a turned block they are titles, and none."""
    return header_at(block.scan, kind, 0, [] if block.turned else side_fields(block))


@once
def leading(block: Block) -> list[Field]:
    """Those that may say whose a line is: the range given, else those before the days that are filled."""
    side = block.scan.options.side and block.seen(block.scan.options.side)
    if given := [one for one in side_fields(block) if side and side.left <= one.at <= side.right]:
        return given
    before = (one for one in side_fields(block) if one.at < block.begin and one.cells)
    filled = [
        one for one in before if not (block.scan.read(one.header).weekdays or most(map(is_part, one.cells)))
    ]
    headed = [one for one in filled if most(line.cells[one.at] for line in block.lines)]
    return (headed or filled[-1:]) if block.turned else filled


@once
def name_fields(block: Block) -> dict[str, Field]:
    """The column of names, or those of their parts."""
    header, given = beside(block, BESIDE), leading(block)
    if block.scan.options.side:
        header = replace(header, taken={name: one for name, one in header.taken.items() if one in given})
        if len(given) == 2 and not (block.turned or header.taken):
            return {"first_name": given[0], "last_name": given[1]}
    return header.names(given)


@once
def grid_of(scan: Scan) -> "Grid":
    """The sheet's parts that have days across the top, else those that have them down the side."""
    if days := scan.options.days:
        side = scan.options.side
        turned = side.bottom < days.top if side else days.bottom - days.top > days.right - days.left
        lines = lines_of(scan.sheet, turned)
        return Grid(scan, [Finder(scan, turned, lines).placed(days.turned() if turned else days)], lines)
    if not (grid := _found(scan, None, 2)).blocks:
        grid = _found(scan, None, 1)
        grid.blocks = [block for block in grid.blocks if scan.options.kind or len(block.headings) > 1]
    return grid


@once
def any_grid_of(scan: Scan) -> "Grid":
    """That, or else the part that has only jobs or times along one edge."""
    if grid_of(scan).blocks:
        return grid_of(scan)

    def is_shift(one: Label) -> bool:
        is_named = scan.options.kind == ROSTER and is_shift_word(one.text)
        return bool(one.is_timed or is_named or scan.job(scan.said(one.text)))

    return _found(scan, is_shift, 2 - bool(scan.options.kind))


def _found(scan: Scan, is_heading: Callable[[Label], bool] | None, least: int) -> "Grid":
    """Along whichever edge has more different days. Where they are as many, that is the top."""
    is_table = scan.is_calendar or (is_ordinary(scan) and scan.options.kind != ROSTER)
    finders: list[tuple[int, Finder]] = []
    for turned in () if is_table or _is_list(scan) else (False, True)[: 1 + _may_be_turned(scan)]:
        sample = (lines_of(scan.sheet, True, SAMPLE) if turned else scan.top)[: 2 * TITLE_ROWS]
        if blocks := (finder := Finder(scan, turned, sample, is_heading, least)).blocks():
            labels = [one.label for one in blocks[0].headings]
            dates = {(one.month, one.day, one.numbers) for one in labels if one.has_date}
            if turned and _counts_rows(blocks[0], max((amount for amount, _ in finders), default=0)):
                break
            days = len(dates) or len({one.weekdays for one in labels})
            finders.append((len(set(labels)) if is_heading else days, finder))
            # Weeks may be dated down the side of their weekdays.
            by_weeks = is_run_of_weekdays(labels) or re.search(
                r"(?i)\bweek|w/c", " ".join(blocks[0].sides.values())
            )
            if (is_heading and labels[1:]) or len(dates) > 2 or (by_weeks and not dates):
                break
    if not finders:
        return Grid(scan, [], [])
    finder = max(finders, key=lambda one: one[0])[1]
    finder.lines = lines_of(scan.sheet, True) if finder.turned else scan.lines
    return Grid(scan, finder.blocks(), finder.lines)


def _counts_rows(block: Block, across: int) -> bool:
    """Whether its headings are bare numbers, and the days are those across the top or in a list's column."""
    header = list_of(block.scan)
    own = [header.taken[name].at for name in ("date", "weekday") if header.has(name)] if header else []
    are_bare = most(
        one.label.has_date and one.label.day_alone == Label(day=one.label.day) for one in block.headings
    )
    return are_bare and (across > 3 or bool(header and block.heads.isdisjoint(own)))


def _is_list(scan: Scan) -> bool:
    """Whether it has columns of days, of names and of shifts or times, and no people across the top."""
    header = list_of(scan)
    if not (header and has_people(header) and (is_told(header) or header.has("job", "start"))):
        return header_of(scan, LIST).number == 0
    has_duties = any("id" not in one.word for one in header.rivals.get("employee", ())) and not header.has(
        "job"
    )
    return not has_duties and not any(scan.person(one.header) for one in header.fields)


def _may_be_turned(scan: Scan) -> bool:
    """An ordinary table or a form has days down the side too, but no people across the top."""
    asked, kind = scan.options.kind, table_kind(scan)
    if any(header_word(cell) in SUBMITTED for line in scan.top[:5] for cell in line.cells):
        return False
    if scan.options.side or is_told(header_of(scan, LIST)):
        return bool(scan.options.side)
    if kind in (None, RATINGS) or (asked and kind is JOBS) or (asked == ROSTER and not list_of(scan)):
        return True
    return any(scan.person(one.header) for one in header_of(scan, kind).fields)


class Grid:
    """The blocks of one sheet. `lines` are all of the sheet's, turned if the blocks are."""

    def __init__(self, scan: Scan, blocks: list[Block], lines: list[Line]) -> None:
        self.scan, self.lines = scan, lines
        self.reasons: dict[int, str] = {}  # why a line holds no entries, by its position
        for block in blocks:
            kept = (one for one in block.headings if not scan.declines(one.text))
            block.headings = [one._replace(label=scan.explained(one.label)) for one in kept]
            if side := scan.options.side and block.seen(scan.options.side):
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
        kept: list[Strip] = []
        for block in self.blocks:
            in_key = has_ended = False
            for line in block.lines:
                name = joined_name({part: line.cells[one.at] for part, one in name_fields(block).items()})
                in_key |= begins_key(line.first) and (line.apart or not block.turned)
                has_ended |= bool(block.turned and kept and line.apart and header_word(line.first) in _STAFF)
                strip = strip_of(block, line, name)
                if reason := OTHER_TABLE if has_ended else self._reason(strip, in_key):
                    self.reasons[line.position] = reason
                else:
                    kept.append(strip)
        return kept

    def _reason(self, strip: Strip, in_key: bool) -> str:
        scan, name, first = self.scan, strip.name, strip.lines[0].first
        first = name if name and scan.options.side else first  # whatever stands before the range
        if strip.block.turned and scan.declines(name or first):
            return "asked"
        if (reason := why_left_out(name, first, in_key, scan)) is not None:
            return reason
        if are_weekdays(strip.cells) and strip.lines[0] is strip.block.lines[0]:
            return "weekdays"
        if name and name in strip.block.sides.values():
            return "the header again"
        is_remark = header_word(name) in REMARKS or header_word(name).endswith("phone")
        return "notes" * (is_remark and not (scan.options.shifts and scan.meaning(name)))


def are_weekdays(cells: Sequence[str]) -> bool:
    """In any language: seven different words, again and again."""
    is_weekly = len(cells) > 14 and len(set(cells) - {""}) == 7 and cells[7:] == cells[:-7]
    return is_weekly and not any(map(hours_in, cells[:7]))
