"""The edge of a grid that has no days, read as people or as shifts, and which of the two it is."""

import re
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import reduce
from itertools import zip_longest

from scheduler.cells.findings import Fix, shortened
from scheduler.cells.hours import ANY_TIME, hours_from, hours_in, part_of_day
from scheduler.cells.labels import Label
from scheduler.cells.languages import plain
from scheduler.cells.marks import is_amount, is_off, is_total, leave_in, reply_in, without_remarks
from scheduler.domain.text import fold
from scheduler.importing.grids.crosstab import EXTRAS, Block
from scheduler.importing.grids.grid import (
    REMARKS,
    Grid,
    Side,
    Strip,
    is_part,
    joined,
    left_sides,
    person_columns,
    side_columns,
    strip_of,
)
from scheduler.importing.headers import BESIDE, PERSON_COLUMNS, look_of
from scheduler.importing.scan import SAMPLE, Line, Scan, most, once
from scheduler.schema.columns import header_word
from scheduler.schema.kinds import JOBS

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


@once
def people_of(grid: Grid) -> Side:
    """Its lines as people, under the headings of their sections."""
    return _People(grid).side()


class _People:
    """Tells the lines of people from those of headings, notes, totals and a key."""

    def __init__(self, grid: Grid) -> None:
        self.grid, self.scan = grid, grid.scan
        self.body = [replace(strip, lines=strip.lines[:]) for strip in grid.body]
        self.reasons = dict(grid.reasons)
        self.doubts: list[tuple[Strip, str, tuple[Fix, ...]]] = []

    def side(self) -> Side:
        """A strip for each person, also one who has no entry, joined with nameless lines just below."""
        scan, kept, section = self.scan, list[Strip](), ""
        entered = [strip for strip in self.body if strip.name and any(strip.cells)]
        codes = {piece for cell in self.grid.values for piece in (cell, *re.split("[/+,\n]", cell))}
        is_count = self._count_test(entered)
        last = max((one.lines[0].position for one in entered if not is_count(one)), default=0)
        meant = {id(block): self._columns_beside(block) for block in self.grid.blocks}
        for strip, below in zip_longest(self.body, self.body[1:]):
            line, name = strip.lines[0], strip.name
            strip.beside = {column: line.cells[at] for column, at in meant[id(strip.block)].items()}
            is_person = bool(scan.known.people.spelling(name)) or scan.options.meaning(name) == "person"
            explains = _EXPLAINS.match(name) and re.split(r"[\s=:]", name)[0] in codes
            is_usual = (
                sum(self.grid.values[cell] > 1 for cell in strip.cells) > 1
            )  # somebody called Al, beside AL
            parts = [
                plain(cell)
                for cell in line.cells[: strip.block.headings[0].at]
                if cell != name and is_part(cell)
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
                is_past = last < line.position and "totals" in map(
                    self.reasons.get, range(last, line.position)
                )
                reason = "notes" if is_past else self._without_entries(strip, below, entered)
            else:
                reason = "" if name else self._without_name(strip, kept[-1] if kept else None, below)
            if reason == "headings":
                section = name or line.first
            if reason:
                self.reasons[line.position] = reason
            elif name:
                strip.section = section
                kept.append(strip)
        self._drop_remarks(kept)
        self._doubt_namesakes(kept)
        return Side(self.grid, True, kept, self.reasons, self._columns, self.doubts)

    def _columns(self, block: Block) -> set[int]:
        return {*person_columns(block, self.scan).values(), *self._columns_beside(block).values()}

    def _columns_beside(self, block: Block) -> dict[str, int]:
        """Hours after the days are their total, unless they are called a contract."""
        meant = side_columns(block, BESIDE, self.scan)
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
            self.doubts.append((strip, "this could be a person, a heading or a note", fixes))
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
            self.doubts.append((strip, fault, ()))
        elif self._is_somebodys(strip) and not self.scan.options.people:
            fault = (
                f"this could be {above.name}'s or somebody's whose name is missing; put the name beside it"
            )
            self.doubts.append((strip, fault, (Fix("--people", "", "if it is theirs"),)))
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
        return not any(at in self.reasons for at in range(above.lines[-1].position + 1, line.position))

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
                self.doubts.append((strip, fault, ()))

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
                self.doubts.append((strip, fault, fixes))


def _join(above: Strip, strip: Strip) -> str:
    """Makes a line a further one of the person above. There is then no reason to leave it out."""
    above.lines += strip.lines
    above.cells = [joined(both) for both in zip(above.cells, strip.cells, strict=True)]
    return ""


@once
def shifts_of(grid: Grid) -> Side:
    """A strip for each line with its shift. Empty cells at the left say the same as the line above."""
    scan, kept = grid.scan, []
    for block in grid.blocks:
        meant = side_columns(block, JOBS, scan)
        others = {name: at for name, at in meant.items() if name not in ("name", "start", "end", "date")}
        columns = [at for at in _label_columns(block, scan) if at not in others.values()]
        cells, goes_on = [""] * len(columns), False
        for strip in (strip for strip in grid.body if strip.block is block):
            line = strip.lines[0]
            own = [line.cells[at] for at in columns]
            goes_on = (
                any(own)
                or not columns
                or (goes_on and not line.apart and line.position - 1 not in grid.reasons)
            )
            if goes_on:
                blank = next((position for position, cell in enumerate(own) if cell), len(own))
                cells = cells[:blank] + own[blank:]
                label = scan.ended(_shift(dict(zip(columns, cells, strict=True)), meant, scan))
                beside = {name: line.cells[at] for name, at in others.items()}
                kept.append(replace(strip_of(block, line), name=label.text, label=label, beside=beside))
    return Side(grid, False, kept, grid.reasons, lambda block: _label_columns(block, scan))


def _label_columns(block: Block, scan: Scan) -> list[int]:
    """A column called Week is a remark if it numbers the weeks, but not if it dates them."""

    def is_remark(at: int) -> bool:
        is_dated = scan.read(block.lines[0].cells[at]).has_month
        return header_word(block.sides[at]) in REMARKS and not is_dated

    return [at for at in _wanted_sides(block, scan) if block.turned or not is_remark(at)]


def _wanted_sides(block: Block, scan: Scan) -> list[int]:
    declined = scan.options.renames.ignored_in(
        [block.sides.get(at, "-") for at in range(block.headings[0].at)]
    )
    return [at for at in left_sides(block, scan) if block.turned or at not in declined]


def _shift(cells: dict[int, str], meant: dict[str, int], scan: Scan) -> Label:
    """A number is an hour under Start or End. Elsewhere it only numbers the rows."""
    times = [
        cells.pop(at)
        for name in ("start", "end")
        if ANY_TIME.fullmatch(cells.get(at := meant.get(name, -1), ""))
    ]
    label = reduce(Label.joined, (_named(cell, scan) for cell in cells.values() if cell), Label())
    with suppress(ValueError):
        if len(times) == 2:
            clocks = (
                scan.clocks | {""} if any(one.isdigit() and int(one) > 12 for one in times) else scan.clocks
            )
            return replace(label, **hours_from(times[0], times[1], label.text, clocks)._asdict())
    return (
        label.joined(scan.read(f"{times[0]}:00" if times[0].isdigit() else times[0].replace(".", ":")))
        if times
        else label
    )


def _named(cell: str, scan: Scan) -> Label:
    said = scan.options.meaning(cell)
    label = Label() if cell.isdigit() else scan.read(said or cell)
    return Label(text=cell).joined(label) if said and label.hours and not label.text else label


def has_people_at_the_side(grid: Grid) -> bool | None:
    """By the flags, by known names, by the header or the look of the side, or of the cells; else None."""
    scan, block = grid.scan, grid.blocks[0]
    if scan.options.side:
        return bool(scan.options.people)
    names = {without_remarks(strip.name) for strip in grid.body if strip.name}
    people, jobs = scan.known.people.spelling, scan.known.jobs.spelling
    pieces = {piece.strip() for cell in grid.values for piece in (cell, *re.split(r"[\n;/&+,]| and ", cell))}
    for at_the_side, in_cells in (
        (sum(bool(people(name)) for name in names), sum(bool(people(piece)) for piece in pieces)),
        (sum(bool(jobs(cell)) for cell in grid.values), sum(bool(jobs(name)) for name in names)),
    ):
        if at_the_side != in_cells:
            return at_the_side > in_cells
    if not side_columns(block, BESIDE, scan).keys().isdisjoint(PERSON_COLUMNS):
        return True
    coded = sum(
        amount
        for cell, amount in grid.values.items()
        if _is_code(without_remarks(cell)) or scan.options.meaning(cell)
    )
    if coded * 3 > grid.values.total() * 2 and left_sides(block, scan):
        return True
    labels = [strip.label for strip in shifts_of(grid).strips if any(strip.cells)]
    if most(one.start is not None or one.has_date or is_shift_word(one.text) for one in labels):
        return False
    if not left_sides(block, scan):
        return False
    has_off = any(fold(cell) in ("off", "a/l") or cell == "AL" for cell in grid.values)
    return True if has_off or coded * 3 > grid.values.total() else None


def usual_columns(block: Block, scan: Scan) -> list[int]:
    """The columns before the days that give each person's usual shift, by its hours or its name."""
    return [
        at
        for at in (() if block.turned else _wanted_sides(block, scan))
        if (cells := [line.cells[at] for line in block.lines if line.cells[at]])
        if look_of(block.sides[at], cells, scan.read) == "times"
        or (header_word(block.sides[at]) == "shift" and most(map(is_shift_word, cells)))
    ]


def is_shift_word(text: str) -> bool:
    """Whether this is what any workplace might call a shift."""
    words = plain(text).removesuffix(" shift")
    return bool(
        part_of_day(text)
        or re.fullmatch("(long )?days?|early|late|mid|open|close|twilight|spat|diurno|noc?turno", words)
    )


def _is_code(cell: str) -> bool:
    is_short = len(cell) == 1 or (len(cell) <= 3 and (not cell.isalpha() or cell.isupper()))
    return bool(
        is_short or hours_in(cell) or is_shift_word(cell) or is_off(cell) or leave_in(cell) is not None
    )
