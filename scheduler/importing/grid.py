"""A sheet with days along one edge, unpivoted once for every shape, with an account of every cell.

`Grid.people` reads the other edge as names, and `Grid.shifts` as shifts. Each gives a strip for a line that
holds entries, and a reason for every other line. `Grid.cells` crosses strips with dated headings, and
`Grid.account` refuses the sheet if anything that was left out looks like what was read.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property, reduce
from itertools import pairwise, zip_longest
from typing import NamedTuple

from scheduler.cells.findings import Fix, shortened
from scheduler.cells.hours import ANY_TIME, ONE_TIME, hours_from, hours_in, part_of_day
from scheduler.cells.labels import Label
from scheduler.cells.languages import plain
from scheduler.cells.marks import is_amount, is_off, is_total, leave_in, reply_in, without_remarks
from scheduler.cells.moments import is_time_range
from scheduler.cells.sheet import Address, column_name
from scheduler.domain.text import fold, listed
from scheduler.domain.time import DAY
from scheduler.importing.crosstab import ENDS, EXTRAS, Block, Finder, Heading, is_run_of_weekdays
from scheduler.importing.dating import Run, dates_of, with_ends
from scheduler.importing.headers import (
    BESIDE,
    PERSON_COLUMNS,
    SUBMITTED,
    TITLE_ROWS,
    columns_meant,
    joined_name,
)
from scheduler.importing.lists import has_people, list_header, says_who_and_what
from scheduler.importing.options import ROSTER
from scheduler.importing.readings import Cells, Unreadable
from scheduler.importing.scan import SAMPLE, Line, Scan, lines_of, most, once
from scheduler.importing.shapes.table import kinds_of, table_kind
from scheduler.schema.columns import header_word, header_words
from scheduler.schema.kinds import JOBS, RATINGS

_REMARKS = header_words(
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
_OTHER_TABLE = "another table"
_EXPLAINS = re.compile(r"[^\s=:]{1,12}\s*(?:=|:\s|\s[-\u2013]\s)")
_GROUP = re.compile(
    r"\b(staff|teams?|wards?|units?|departments?|floor|kitchen|bar|office|reception|front|back|days|nights"
    r"|bank|agency|relief|casuals?|management|admin|crew|shift|[fb]oh|house|care|nursing|housekeeping"
    r"|(nurs|trainee|apprentic|carer|senior|manager|supervisor|leader|assistant|doctor|chef|cook|server"
    r"|cleaner|driver|volunteer|student|porter|cashier|waiter|barista)e?s?)\b"
)
_STAMP = re.compile(
    r"\b(print|updat|creat|revis|generat|sign|approv|check|page|prepar)\w*\b|[0-9]{4}|[.!:]\s"
)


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


def person_columns(block: Block, scan: Scan) -> dict[str, int]:
    """The column of names, or those of their parts: by header, else by known names, else the most varied."""
    meant = {} if block.turned else columns_meant(block.sides, BESIDE, scan.options.renames)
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
    entered = entered if len(entered) > 1 else block.lines

    def likeness(at: int) -> tuple[int, bool, bool, int]:
        cells = {line.cells[at] for line in entered if re.search(r"[^\W\d]", line.cells[at])}
        known = sum(bool(scan.known.people.spelling(cell)) for cell in cells if "@" not in cell)
        is_headed = bool(re.search(r"\b(name|nom|nombre|naam)\b", fold(block.sides[at])))
        is_plain = bool(cells) and not most(re.search("[0-9@]", cell) for cell in cells)
        return known, is_headed, is_plain and at not in meant.values(), len(cells)

    candidates = _left_sides(block, scan)
    return {"employee": max(candidates, key=likeness)} if candidates else {}


def _given_sides(block: Block, scan: Scan) -> list[int]:
    side = scan.options.side
    side = side.turned() if side and block.turned else side
    return [at for at in block.sides if side and side.left <= at <= side.right]


def _left_sides(block: Block, scan: Scan) -> list[int]:
    """The positions of the columns before the first day. In a turned block, the rest of those are titles."""
    if given := _given_sides(block, scan):
        return given
    before = [
        at for at, text in block.sides.items() if at < block.headings[0].at and not scan.read(text).weekdays
    ]
    filled = [at for at in before if any(line.cells[at] for line in block.lines)]
    filled = [
        at for at in filled if not most(_is_part(line.cells[at]) for line in block.lines if line.cells[at])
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


def _found(scan: Scan, is_heading: Callable[[Label], bool] | None, least: int) -> "Grid":
    """Along whichever edge has more different days. Where they are as many, that is the top."""
    if (
        scan.sheet.format == "calendar"
        or (scan.is_ordinary and scan.options.kind != ROSTER)
        or _is_list(scan)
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
    if header is None or not has_people(header) or not says_who_and_what(scan, header):
        return False
    duties = [at for at in header.rivals.get("employee", ()) if "id" not in header_word(header.cells[at])]
    return not (duties and "job" not in header.taken) and not any(
        map(scan.known.people.spelling, header.cells)
    )


def _may_be_turned(scan: Scan) -> bool:
    """An ordinary table or a form has days down the side too, but no people across the top."""
    if any(header_word(cell) in SUBMITTED for line in scan.top[:5] for cell in line.cells):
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
        self._reasons: dict[int, str] = {}  # why a line holds no entries, by its position
        self._doubts: list[tuple[Strip, str, tuple[Fix, ...]]] = []
        for block in blocks:
            block.headings = [
                self._explained(one) for one in block.headings if "" not in scan.options.renames.of(one.text)
            ]
            block.lines = list(filter(lambda line: self._is_within(block, line), block.lines))
        self.blocks = [block for block in blocks if block.lines and block.columns]
        for above, block in pairwise(self.blocks[:]):  # the days again at the foot of a long sheet
            is_empty = not any(line.cells[one.at] for line in block.lines for one in block.headings)
            if is_empty and [one.text for one in above.headings] == [one.text for one in block.headings]:
                self._reasons |= dict.fromkeys(block.heads, "the header again")
                self.blocks.remove(block)

    def _explained(self, heading: Heading) -> Heading:
        """With the job or the hours that `--code` gives for its name."""
        meaning = self.scan.read(self.scan.options.meaning(heading.label.text))
        label = replace(heading.label, text="") if meaning.text else heading.label
        return heading._replace(label=label.joined(meaning))

    def _is_within(self, block: Block, line: Line) -> bool:
        side = self.scan.options.side
        side = side.turned() if side and block.turned else side
        return not side or side.top <= line.position <= side.bottom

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
            for line in block.lines:
                name = " ".join(joined_name({part: line.cells[at] for part, at in columns.items()}).split())
                strip = strip_of(block, line, name)
                in_key |= header_word(line.first.partition(":")[0]) in _KEY and (
                    line.apart or not block.turned
                )
                has_ended |= bool(block.turned and kept and line.apart and header_word(line.first) in _STAFF)
                if reason := _OTHER_TABLE if has_ended else self._reason(strip, in_key):
                    self._reasons[line.position] = reason
                else:
                    kept.append(strip)
        return kept

    def _reason(self, strip: Strip, in_key: bool) -> str:
        scan, name, first = self.scan, strip.name, strip.lines[0].first
        said = scan.options.meaning(name or first)
        if said == "ignore" or (strip.block.turned and "" in scan.options.renames.of(name or first)):
            return "asked"
        if in_key and not scan.known.people.spelling(name):
            return "the key"
        if said == "person" or scan.known.people.spelling(name) or scan.known.jobs.spelling(name):
            return ""
        if is_total(name) or is_total(first):
            return "totals"
        if name and name in strip.block.sides.values():
            return "the header again"
        return "notes" if header_word(name) in _REMARKS else ""

    @cached_property
    def people(self) -> list[Strip]:
        """A strip for each person, also one who has no entry, joined with nameless lines just below."""
        scan, kept, section = self.scan, list[Strip](), ""
        entered = [strip for strip in self.body if strip.name and any(strip.cells)]
        codes = {piece for cell in self.values for piece in (cell, *re.split("[/+,\n]", cell))}
        is_count = self._count_test(entered)
        meant = {id(block): self._columns_beside(block) for block in self.blocks}
        for strip, below in zip_longest(self.body, self.body[1:]):
            line, name = strip.lines[0], strip.name
            strip.beside = {column: line.cells[at] for column, at in meant[id(strip.block)].items()}
            is_person = bool(scan.known.people.spelling(name)) or scan.options.meaning(name) == "person"
            explains = _EXPLAINS.match(name) and re.split(r"[\s=:]", name)[0] in codes
            is_usual = sum(self.values[cell] > 1 for cell in strip.cells) > 1  # somebody called Al, beside AL
            parts = [
                plain(cell)
                for cell in line.cells[: strip.block.headings[0].at]
                if cell != name and _is_part(cell)
            ]
            if parts and kept and name in ("", kept[-1].name) and kept[-1].block is strip.block:
                name, reason = "", "totals" if EXTRAS.fullmatch(parts[0]) else _join(kept[-1], strip)
            elif is_person or (parts and name):
                reason = ""
            elif any(strip.cells) and is_count(strip):
                reason = "totals"
            elif (
                explains
                or name in codes
                or (line.first in codes and line.first not in strip.cells and not is_amount(line.first))
            ) and not is_usual:
                reason = "the key"
            elif not any(strip.cells):
                reason = self._without_entries(strip, below, entered)
            else:
                reason = "" if name else self._without_name(strip, kept[-1] if kept else None, below)
            if reason == "headings":
                section = name or line.first
            if reason:
                self._reasons[line.position] = reason
            elif name:
                strip.section = section
                kept.append(strip)
        self._drop_remarks(kept)
        self._doubt_namesakes(kept)
        return kept

    def _columns_beside(self, block: Block) -> dict[str, int]:
        """Hours after the days are their total, unless they are called a contract."""
        meant = {} if block.turned else columns_meant(block.sides, BESIDE, self.scan.options.renames)
        if (at := meant.get("contract_hours", 0)) > block.headings[0].at:
            header = block.sides[at]
            if "contr" not in fold(header) and not self.scan.options.renames.of(header):
                del meant["contract_hours"]
        names = person_columns(block, self.scan).values()
        return {name: at for name, at in meant.items() if name not in PERSON_COLUMNS and at not in names}

    def _count_test(self, entered: list[Strip]) -> Callable[[Strip], bool]:
        """A line of numbers counts the others, unless the others are such numbers too."""
        scan = self.scan

        def are(test: Callable[[str], object], strip: Strip) -> bool:
            return all(test(cell) for cell in set(strip.cells) if cell)

        def is_entry(cell: str) -> bool:
            return bool(is_off(cell) or scan.known.jobs.spelling(cell) or scan.options.meaning(cell))

        if most(are(reply_in, strip) for strip in entered):
            return lambda strip: are(is_amount, strip) and not (strip.name and are(reply_in, strip))
        if most(are(is_amount, strip) for strip in entered):
            return lambda strip: are(is_amount, strip) and not strip.name
        return lambda strip: are(is_amount, strip) and not (strip.name and are(is_entry, strip))

    def _without_entries(self, strip: Strip, below: Strip | None, entered: list[Strip]) -> str:
        """What a line is that has nothing under the days: a heading, a note, or nothing for somebody."""
        line, text = strip.lines[0], without_remarks(strip.name or strip.lines[0].first)
        words, names = text.split(), [one.name for one in entered[:SAMPLE]]
        if self.scan.options.meaning(strip.name or line.first) == "heading":
            return "headings"
        sides = [
            at
            for at, header in strip.block.sides.items()
            if at < strip.block.headings[0].at or is_total(header)
        ]

        def filled(one: Strip) -> int:
            return len({one.lines[0].cells[at] for at in sides if one.block is strip.block} - {""})

        is_note = len(words) > 4 or _STAMP.search(fold(text)) or "=" in text or text.endswith((".", "!"))
        if strip.name and (any(strip.beside.values()) or filled(strip) > 1):
            return "notes" if _STAMP.search(fold(text)) or len(words) > 5 else ""
        if is_note:
            return "notes"
        leads = bool(below and below.name and below.block is strip.block)
        merged = (one for one in strip.block.sheet.merged if one.right > one.left and not strip.block.turned)
        stands_out = text.endswith(":") or (text.isupper() and not most(name.isupper() for name in names))
        has_surname = len(words) > 1 and text.istitle() and not _GROUP.search(plain(words[0]))  # Fay Ward
        has_surname &= not re.search(r"\b(staff|teams?|department)$", plain(text))
        is_group = _GROUP.search(plain(text))
        if (
            stands_out
            or not strip.name
            or (is_group and not has_surname)
            or any(one.top == line.position for one in merged)
        ):
            return "headings" if leads else "notes"
        is_bare = most(filled(one) > 1 for one in entered[:SAMPLE] if one.block is strip.block)
        is_short = len(words) == 1 and most(" " in name for name in names)
        is_first = line is strip.block.lines[0] and self._has_gaps(strip)
        if line.apart or is_short or (leads and (is_group or is_bare or is_first)):
            fixes = (
                Fix("--code", f"{strip.name}=person", "for somebody without entries"),
                Fix("--code", f"{strip.name}=heading", "for a role of those below"),
                Fix("--code", f"{strip.name}=ignore", "to leave it out"),
            )
            self._doubts.append((strip, "this could be a person, a heading or a note", fixes))
        return ""

    def _has_gaps(self, strip: Strip) -> bool:
        """Whether the others' days off are written out, or later lines without entries stand apart."""
        others = [one for one in self.body if one is not strip and one.name]
        return any(one.lines[0].apart and not any(one.cells) for one in others) or all(
            all(one.cells) for one in others if any(one.cells)
        )

    def _without_name(self, strip: Strip, above: Strip | None, below: Strip | None) -> str:
        """Joins a line to the person just above it. Else it is left out, for `account` to look at."""
        line = strip.lines[0]
        if not above or above.block is not strip.block or line.apart or not self._follows(above, line):
            return "without a name"
        if below and below.name and not any(below.cells) and not below.lines[0].apart and any(above.cells):
            fault = f"this row could be {above.name}'s or {below.name}'s; put the name beside it"
            self._doubts.append((strip, fault, ()))
        elif self._is_somebodys(strip) and not self.scan.options.people:
            fault = (
                f"this could be {above.name}'s or somebody's whose name is missing; put the name beside it"
            )
            self._doubts.append((strip, fault, (Fix("--people", "", "if it is theirs"),)))
        return _join(above, strip)

    def _is_somebodys(self, nameless: Strip) -> bool:
        """Whether a line has the usual entries, and either its own cells beside them or no other like it."""
        block, line = nameless.block, nameless.lines[0]
        others = [one for one in self.body if one.block is block and one is not nameless and any(one.cells)]
        usual = {without_remarks(cell) for one in others if one.name for cell in one.cells}
        entries = [cell for cell in nameless.cells if cell and not is_off(cell)]
        is_alone = all(one.name for one in others) or any(line.cells[: block.headings[0].at])
        return is_alone and most(
            without_remarks(cell) in usual or leave_in(cell) is not None for cell in entries
        )

    def _follows(self, above: Strip, line: Line) -> bool:
        return not any(at in self._reasons for at in range(above.lines[-1].position + 1, line.position))

    def _drop_remarks(self, strips: list[Strip]) -> None:
        """What stands in brackets after a name may be private. Without it, two must still be told apart."""
        written: dict[tuple[int, str], str] = {}
        for strip in strips:
            if not self.scan.known.people.spelling(whole := strip.name):
                strip.name = (
                    without_remarks(re.split(r" [-\u2013\u2014] ", without_remarks(whole))[0]) or whole
                )
            if (other := written.setdefault((id(strip.block), fold(strip.name)), whole)) != whole and fold(
                other
            ) != fold(whole):
                fault = (
                    f"without the remark this is '{shortened(other)}' again; write each whole name, "
                    "without brackets"
                )
                self._doubts.append((strip, fault, ()))

    def _doubt_namesakes(self, strips: list[Strip]) -> None:
        """One name on two lines that are apart, and mostly filled on the same days, is two people."""
        last: dict[tuple[int, str], tuple[int, Strip]] = {}
        seen: Counter[tuple[int, str]] = Counter()
        for at, strip in enumerate(strips):
            key, said = (id(strip.block), fold(strip.name)), self.scan.options.meaning(strip.name)
            before, other = last.get(key, (at, strip))
            last[key] = at, strip
            seen[key] += 1
            days = (
                (one and not is_off(one), two and not is_off(two))
                for one, two in zip(strip.cells, other.cells, strict=True)
            )
            if said == "several" and seen[key] > 1:
                strip.name += f" {seen[key]}"
            elif (
                at - before > 1
                and said != "person"
                and most(all(both) for both in days if any(both))
                and not all(map(reply_in, filter(None, strip.cells)))
            ):
                fixes = (
                    Fix("--code", f"{strip.name}=several", f"to call the second {strip.name} 2"),
                    Fix("--code", f"{strip.name}=person", "if they are one"),
                )
                fault = "this name is there twice, as for two people; write each so that they differ"
                self._doubts.append((strip, fault, fixes))

    @cached_property
    def shifts(self) -> list[Strip]:
        """A strip for each line with its shift. Empty cells at the left say the same as the line above."""
        scan, kept = self.scan, []
        for block in self.blocks:
            meant = {} if block.turned else columns_meant(block.sides, JOBS, scan.options.renames)
            others = {name: at for name, at in meant.items() if name not in ("name", "start", "end", "date")}
            columns = [at for at in self._label_columns(block) if at not in others.values()]
            cells, goes_on = [""] * len(columns), False
            for strip in (strip for strip in self.body if strip.block is block):
                line = strip.lines[0]
                own = [line.cells[at] for at in columns]
                goes_on = (
                    any(own)
                    or not columns
                    or (goes_on and not line.apart and line.position - 1 not in self._reasons)
                )
                if goes_on:
                    blank = next((position for position, cell in enumerate(own) if cell), len(own))
                    cells = cells[:blank] + own[blank:]
                    label = self._shift(dict(zip(columns, cells, strict=True)), meant)
                    beside = {name: line.cells[at] for name, at in others.items()}
                    kept.append(replace(strip_of(block, line), name=label.text, label=label, beside=beside))
        return kept

    def _label_columns(self, block: Block) -> list[int]:
        """A column called Week is a remark if it numbers the weeks, but not if it dates them."""
        declined = self.scan.options.renames.ignored_in(
            [block.sides.get(at, "-") for at in range(block.headings[0].at)]
        )

        def is_remark(at: int) -> bool:
            is_dated = self.scan.read(block.lines[0].cells[at]).has_month
            return header_word(block.sides[at]) in _REMARKS and not is_dated

        return [
            at
            for at in _left_sides(block, self.scan)
            if block.turned or not (at in declined or is_remark(at))
        ]

    def _shift(self, cells: dict[int, str], meant: dict[str, int]) -> Label:
        """A number is an hour under Start or End. Elsewhere it only numbers the rows."""
        scan = self.scan
        times = [
            cells.pop(at)
            for name in ("start", "end")
            if ANY_TIME.fullmatch(cells.get(at := meant.get(name, -1), ""))
        ]
        label = reduce(Label.joined, map(self._named, filter(None, cells.values())), Label())
        with suppress(ValueError):
            if len(times) == 2:
                clocks = (
                    scan.clocks | {""}
                    if any(one.isdigit() and int(one) > 12 for one in times)
                    else scan.clocks
                )
                return replace(label, **hours_from(times[0], times[1], label.text, clocks)._asdict())
        return (
            label.joined(scan.read(f"{times[0]}:00" if times[0].isdigit() else times[0].replace(".", ":")))
            if times
            else label
        )

    def _named(self, cell: str) -> Label:
        said = self.scan.options.meaning(cell)
        label = Label() if cell.isdigit() else self.scan.read(said or cell)
        return Label(text=cell).joined(label) if said and label.hours and not label.text else label

    def has_people_at_the_side(self) -> bool | None:
        """By the flags, by known names, by the header or the look of the side, or of the cells; else None."""
        scan, block = self.scan, self.blocks[0]
        if scan.options.side:
            return bool(scan.options.people)
        names = {without_remarks(strip.name) for strip in self.body if strip.name}
        people, jobs = scan.known.people.spelling, scan.known.jobs.spelling
        pieces = {
            piece.strip() for cell in self.values for piece in (cell, *re.split(r"[\n;/&+,]| and ", cell))
        }
        for at_the_side, in_cells in (
            (sum(bool(people(name)) for name in names), sum(bool(people(piece)) for piece in pieces)),
            (sum(bool(jobs(cell)) for cell in self.values), sum(bool(jobs(name)) for name in names)),
        ):
            if at_the_side != in_cells:
                return at_the_side > in_cells
        meant = {} if block.turned else columns_meant(block.sides, BESIDE, scan.options.renames)
        if not meant.keys().isdisjoint(PERSON_COLUMNS):
            return True
        coded = sum(
            amount
            for cell, amount in self.values.items()
            if _is_code(without_remarks(cell)) or scan.options.meaning(cell)
        )
        if coded * 3 > self.values.total() * 2 and _left_sides(block, scan):
            return True
        labels = [strip.label for strip in self.shifts if any(strip.cells)]
        if most(one.start is not None or one.has_date or is_shift_word(one.text) for one in labels):
            return False
        if not _left_sides(block, scan):
            return False
        has_off = any(fold(cell) in ("off", "a/l") or cell == "AL" for cell in self.values)
        return True if has_off or coded * 3 > self.values.total() else None

    def side_fix(self, as_people: bool, means: str) -> Fix:
        """The flag which says that the lines that have entries are people's, or shifts'."""
        strips = [
            strip for strip in (self.people if as_people else self.shifts) if any(strip.cells)
        ] or self.body
        block = strips[0].block
        positions = (
            list(person_columns(block, self.scan).values()) if as_people else self._label_columns(block)
        )
        lines = [line for strip in (self.people if as_people else strips) or strips for line in strip.lines]
        gaps = [line.position for line in lines[1:] if line.apart and block.turned and not as_people]
        lines = [line for line in lines if not gaps or line.position < gaps[0]]  # then comes another table
        area = block.area(sorted(lines, key=lambda line: line.position), positions or [0])
        return Fix("--people" if as_people else "--shifts", str(area), means)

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

    def account(self, strips: Sequence[Strip], of_people: bool = True) -> None:
        """Says why each other line and column is left out, or refuses one that looks like these strips."""
        scan = self.scan
        for strip, fault, fixes in self._doubts if of_people else ():
            whole = (fix if fix.value else self.side_fix(True, fix.means) for fix in fixes)
            scan.findings.ask(strip.address(), fault, *whole, cell=strip.name)
        written = {cell for strip in strips for cell in strip.cells if cell}
        entries = {without_remarks(cell) for cell in written if not is_off(cell)}
        has_hours = any(map(hours_in, entries))
        is_settled = bool(scan.options.side or scan.options.days) and not scan.source.has_moved

        def look_alike(cells: Collection[str], least: int) -> bool:
            marks = [without_remarks(cell) for cell in cells if not is_off(cell)]
            alike = sum(
                one in entries or leave_in(one) is not None or (has_hours and is_time_range(one))
                for one in marks
            )
            return not is_settled and alike >= least and alike * 3 >= len(marks) * 2

        left_out: dict[str, list[str]] = defaultdict(list)
        way, other_way = ("column", "row") if self.blocks[0].turned else ("row", "column")
        for line, reason, cells in self._other_lines(strips):
            least = 1 if reason == "without a name" or reason.startswith("outside") else 2
            is_harmless = reason in ("asked", "notes") or (reason == "totals" and all(map(is_amount, cells)))
            code, *meaning = [cell for cell in cells if cell] or [""]
            is_key = code == line.first and code in entries and meaning and written.isdisjoint(meaning)
            is_harmless |= bool(is_key) or (reason == _OTHER_TABLE and len(set(cells)) == len(cells))
            is_lost = (
                reason == "without a name" and self._is_among(line, strips) and not all(map(is_off, cells))
            )
            if (is_lost and not is_settled) or (not is_harmless and look_alike(cells, least)):
                fault = f"this {way} looks like the others, but would be left out as {reason}; correct it"
                fix = self.side_fix(of_people, "to read only those")
                scan.findings.ask(self.blocks[0].address(line), fault, fix, cell=line.first)
            elif reason != "the title":
                left_out[reason].append(self._called(line.position, way))
        for block, at, cells in self._other_columns(strips, of_people):
            header = "" if block.turned else block.sides[at]
            name = header or self._called(at, other_way).split()[-1]
            is_harmless = is_total(block.sides[at]) or header_word(block.sides[at]) in _REMARKS
            is_harmless |= "" in scan.options.renames.of(name) or self._is_key(block, at, strips, entries)
            is_between = block.headings[0].at < at < block.headings[-1].at and not is_settled
            has_times = is_between and most(map(ONE_TIME.fullmatch, cells)) and _is_part(block.sides[at])
            is_harmless |= all(map(is_amount, cells)) and not has_times
            if not is_harmless and (has_times or look_alike(cells, 1 + (at < block.headings[0].at))):
                fault = f"this {other_way} looks like a day's, but its heading is no day; correct it"
                fix = self.side_fix(of_people, "") if block.turned else Fix("--column", f"{name}=")
                place = strips[0].address(Heading(at, Label(), name))
                scan.findings.ask(place, fault, fix._replace(means="to leave it out"))
            else:
                reason = "totals" if is_total(block.sides[at]) else "no part of the grid"
                left_out[reason].append(f"{other_way} {shortened(name)[:30]}")
        if left_out:
            parts = (f"{_spans(places)} as {reason}" for reason, places in left_out.items())
            scan.findings.note(scan.sheet, f"left out {'; '.join(parts)}")

    @staticmethod
    def _is_among(line: Line, strips: Sequence[Strip]) -> bool:
        """Whether a line stands just above one that was read."""
        return any(strip.lines[0].position == line.position + 1 for strip in strips)

    @staticmethod
    def _is_key(block: Block, at: int, strips: Sequence[Strip], entries: set[str]) -> bool:
        """Whether a column holds each code once, beside what it means."""
        rows = [
            one.lines[0].cells[at : at + 2] for one in strips if one.block is block and one.lines[0].cells[at]
        ]
        is_explained = all(len(row) > 1 and row[1] and row[1] not in entries for row in rows)
        return is_explained and len({row[0] for row in rows}) == len(rows) and at > block.headings[-1].at + 1

    @staticmethod
    def _called(position: int, way: str) -> str:
        return f"row {position + 1}" if way == "row" else f"column {column_name(position)}"

    def _other_lines(self, strips: Sequence[Strip]) -> Iterator[tuple[Line, str, list[str]]]:
        """Each line that was not read, with the reason and its cells under the days."""
        used = {line.position for strip in strips for line in strip.lines}
        used.update(position for block in self.blocks for position in block.heads)
        within = {line.position: block for block in self.blocks for line in block.lines}
        for line in (line for line in self.lines if line.position not in used):
            reason = self._reasons.get(line.position) or "no part of the grid"
            if line.position < min(self.blocks[0].heads, default=0):
                reason = "the title"
            elif line.position not in within and self.scan.options.side:
                reason = "outside the range"
            block = within.get(line.position) or self.blocks[0]
            yield line, reason, list(filter(None, strip_of(block, line).cells))

    def _other_columns(
        self, strips: Sequence[Strip], of_people: bool
    ) -> Iterator[tuple[Block, int, list[str]]]:
        """Each position beside the days that was not read, with its cells in these strips."""
        for block in self.blocks:
            own = [strip for strip in strips if strip.block is block]
            if of_people:
                used = {*person_columns(block, self.scan).values(), *self._columns_beside(block).values()}
            else:
                used = set(self._label_columns(block))
            for at in block.sides.keys() - used:
                if cells := [line.cells[at] for strip in own for line in strip.lines if line.cells[at]]:
                    yield block, at, cells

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


def is_shift_word(text: str) -> bool:
    """Whether this is what any workplace might call a shift."""
    words = plain(text).removesuffix(" shift")
    return bool(
        part_of_day(text) or re.fullmatch("(long )?days?|early|late|mid|open|close|twilight|spat", words)
    )


def _join(above: Strip, strip: Strip) -> str:
    """Makes a line a further one of the person above. There is then no reason to leave it out."""
    above.lines += strip.lines
    above.cells = [joined(both) for both in zip(above.cells, strip.cells, strict=True)]
    return ""


def _is_part(cell: str) -> bool:
    """Whether this heads one of a person's several lines, such as In, Out and Hours."""
    return bool(ENDS.fullmatch(plain(cell)) or EXTRAS.fullmatch(plain(cell)))


def _is_code(cell: str) -> bool:
    is_short = len(cell) == 1 or (len(cell) <= 3 and (not cell.isalpha() or cell.isupper()))
    return bool(
        is_short or hours_in(cell) or is_shift_word(cell) or is_off(cell) or leave_in(cell) is not None
    )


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


def _spans(places: list[str]) -> str:
    """'rows 4 to 9 and column Phone', with each run of rows as one."""
    runs: list[list[int]] = []
    for number in sorted({int(place[4:]) for place in places if re.fullmatch("row [0-9]+", place)}):
        runs += [[*runs.pop(), number]] if runs and runs[-1][-1] == number - 1 else [[number]]
    rows = [f"rows {run[0]} to {run[-1]}" if run[1:] else f"row {run[0]}" for run in runs]
    return listed(
        [*rows, *dict.fromkeys(place for place in places if not re.fullmatch("row [0-9]+", place))], 8
    )
