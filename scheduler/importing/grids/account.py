"""Holds a reading of a grid against its sheet.

Whatever was left out is judged by its own cells, and not by the reason for which the reading passed it over.
It is named in a note if they bear that reason out. If they look like what was read, or say something of most
days, the import asks.
"""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator

from scheduler.cells.findings import Fix, shortened
from scheduler.cells.hours import ONE_TIME, hours_in
from scheduler.cells.labels import Label
from scheduler.cells.marks import is_amount, is_off, is_total, leave_in, without_remarks
from scheduler.cells.moments import is_time_range
from scheduler.cells.sheet import column_name
from scheduler.domain.text import listed
from scheduler.importing.grids.crosstab import Block, Heading
from scheduler.importing.grids.grid import (
    OTHER_TABLE,
    REMARKS,
    Grid,
    Side,
    are_weekdays,
    is_part,
    strip_of,
)
from scheduler.importing.grids.sides import is_shift_word, people_of, shifts_of, usual_columns
from scheduler.importing.headers import (
    KNOWN_WORDS,
    LIST,
    look_of,
)
from scheduler.importing.lists import one_persons
from scheduler.importing.readings import Unreadable
from scheduler.importing.scan import Line, most
from scheduler.importing.shapes.table import column_fixes
from scheduler.schema.columns import header_word, header_words

_OF_A_LIST = header_words("shift, turno, schicht, 班次, type, tipo, typ, status, time, horario, orario, zeit")
_COUNTED = {
    *KNOWN_WORDS,
    *header_words("cover, coverage, horas, heures, ore, stunden, std, working, present"),
}
_WEEK = re.compile(r"(?i)(week|wk|kw|w|semaine|semana|settimana|woche)?\W*[0-9]*")


def refuse_list(grid: Grid, of_people: bool = True) -> None:
    """Raises Unreadable for what only looks like a grid.

    Its headings may be just the first of its entries. Or it is a list, which has days down the side too: each
    several times, or beside other days or a column such as Shift.
    """
    scan, block, header = grid.scan, grid.blocks[0], grid.scan.header(LIST)
    look = look_of("", list(grid.values), scan.read)
    headings = [one.text for one in block.headings if one.text]
    is_alike = look == look_of("", headings, scan.read) and not any(
        one.label.has_day for one in block.headings[1:]
    )
    if look in ("days", "times") and is_alike and not scan.options.days:
        raise Unreadable(
            f"it has no row of days, only {look} that look like its other cells; add one above them",
            *column_fixes(scan, header, "employee" if "date" in header.taken else "date"),
            place=block.address(block.lines[0]),
        )
    if not block.turned or scan.options.side:
        return
    days = {one.label if one.label.has_month else one.at for one, _ in block.columns}
    side = shifts_of(grid)
    known = scan.known.jobs.spelling, scan.known.people.spelling, is_shift_word
    is_named = any(one.label.start or any(test(one.name) for test in known) for one in side.strips)
    telling = [one.name for one in side.strips if header_word(one.name) in _OF_A_LIST]
    is_repeated = len(days) * 3 <= len(block.headings) * 2
    is_lone = of_people and len(people_of(grid).strips) == 1  # one column's header is seldom a new person
    has_ends = any(_has_other_days(grid, line) for line in grid.lines if line.position not in block.heads)
    if telling or has_ends or ((is_repeated or is_lone) and not is_named):
        names = [header.cells[at] for name, at in header.taken.items() if name == "employee"]
        raise Unreadable(
            "this is a list, and no column of it is known to hold the names",
            *[Fix("--column", f"{name}=employee") for name in names]
            or column_fixes(scan, header, "employee"),
            *(Fix("--column", f"{name}=", "if that is only a remark") for name in telling[:1]),
            people_of(grid).fix("if each column is a person")
            if of_people
            else side.fix("if each column is a shift"),
            *one_persons(scan),
        )


def _has_other_days(grid: Grid, line: Line) -> bool:
    """As a list has first days beside its last, and not as a week's first stands beside each of its days."""
    labels = [(grid.scan.read(line.cells[one.at]), one.label) for one in grid.blocks[0].headings]
    others = {
        own
        for own, its in labels
        if own.has_month and own.has_date and (own.day, own.numbers) != (its.day, its.numbers)
    }
    return len(others) * 3 > len(labels) and len(others) > 1


def account(side: Side) -> None:
    """Asks about the doubts of a reading and whatever it may have lost, and says what else it left out."""
    if not side.strips:
        raise Unreadable(
            "it has no header, or no row of it names a person; add a first row such as Name,Start,End"
        )
    scan, ledger = side.grid.scan, _Ledger(side)
    for strip, fault, fixes in side.doubts:
        whole = (fix if fix.value else side.fix(fix.means) for fix in fixes)
        scan.findings.ask(strip.address(), fault, *whole, cell=strip.name)
    left_out: dict[str, list[str]] = defaultdict(list)
    for reason, place in (*ledger.lines(), *ledger.columns()):
        left_out[reason].append(place)
    if left_out:
        parts = (f"{_spans(places)} as {reason}" for reason, places in left_out.items())
        scan.findings.note(scan.sheet, f"left out {'; '.join(parts)}")


class _Ledger:
    """Gives the reason and the name of each line and column that can be left out, and asks about the rest."""

    def __init__(self, side: Side) -> None:
        self.side, self.scan, self.blocks = side, side.grid.scan, side.grid.blocks
        self.written = {cell for strip in side.strips for cell in strip.cells if cell}
        self.entries = {without_remarks(cell) for cell in self.written if not is_off(cell)}
        self.has_hours = any(map(hours_in, self.entries))
        options = self.scan.options
        self.is_settled = bool(options.side or options.days) and not self.scan.source.has_moved
        self.way, self.other_way = ("column", "row") if self.blocks[0].turned else ("row", "column")

    def lines(self) -> Iterator[tuple[str, str]]:
        """Those that are neither strips nor headings."""
        used = {line.position for strip in self.side.strips for line in strip.lines}
        used.update(position for block in self.blocks for position in block.heads)
        within = {line.position: block for block in self.blocks for line in block.lines}
        for line in (line for line in self.side.grid.lines if line.position not in used):
            block = within.get(line.position) or self.blocks[0]
            reason = self.side.reasons.get(line.position) or "no part of the grid"
            if line.position < min(self.blocks[0].heads, default=0):
                reason = "the title"
            elif line.position not in within and self.scan.options.side:
                reason = "outside the range"
            cells = list(filter(None, strip_of(block, line).cells))
            header = next(filter(None, reversed(line.cells[: block.headings[0].at])), "")
            is_settled = self.is_settled and line.position not in within  # a range says nothing of its inside
            if not is_settled and (fault := self._fault(line, header, cells, reason, len(block.columns))):
                fault = f"this {self.way} {fault}, but would be left out as {reason}; correct it"
                self.scan.findings.ask(
                    block.address(line), fault, *self._fixes(line, header, cells), cell=line.first
                )
            elif reason != "the title":
                yield reason, _called(line.position, self.way)

    def _fault(self, line: Line, header: str, cells: list[str], reason: str, days: int) -> str:
        """Why a line's cells under the days do not bear out its reason, if they do not."""
        options = self.scan.options
        is_declined = options.meaning(header) == "ignore" or "" in options.renames.of(header)
        if not cells or is_declined or reason == "asked":
            return ""
        look, is_each_once = look_of(header, cells, self.scan.read), len(set(cells)) == len(cells)
        is_key = (
            cells[0] == line.first
            and cells[0] in self.entries
            and cells[1:]
            and self.written.isdisjoint(cells[1:])
        )
        is_sum = all(map(is_amount, cells)) and (
            look != "times" or is_total(line.first) or self.side.of_people
        )
        if reason == "totals" and self.side.of_people and self._is_among_people(line):
            return "stands among the people"
        if is_key or (reason == "totals" and is_sum) or (reason == OTHER_TABLE and is_each_once):
            return ""
        is_among = any(strip.lines[0].position == line.position + 1 for strip in self.side.strips)
        if reason == "without a name" and is_among and not all(map(is_off, cells)):
            return "looks like the others"
        if self._look_alike(cells, 1 if reason in ("without a name", "outside the range") else 2):
            return "looks like the others"
        is_explained = (
            header_word(header) in REMARKS or reason == "notes" or (reason == "the key" and is_each_once)
        )
        is_full = len(cells) * 3 > days * 2 and len(set(cells)) > 1 and len(cells) > 2
        is_explained |= are_weekdays(cells)
        says_more = look in ("words", "times", "answers") and not all(map(_WEEK.fullmatch, cells))
        return "says something of most days" if is_full and says_more and not is_explained else ""

    def _name(self, line: Line) -> str:
        return next((one.name for one in self.side.grid.body if one.lines[0] is line), "")

    def _is_among_people(self, line: Line) -> bool:
        """Whether a line of numbers comes right after a person, with a name that tells of no count."""
        name = self._name(line)
        is_label = (
            name in self.entries
            or is_shift_word(name)
            or is_part(name)
            or is_off(name)
            or leave_in(name) is not None
        )
        is_label |= is_total(line.first) or any(header_word(word) in _COUNTED for word in name.split())
        follows = any(strip.lines[-1].position == line.position - 1 for strip in self.side.strips)
        return bool(name) and follows and not is_label

    def _fixes(self, line: Line, header: str, cells: list[str]) -> list[Fix]:
        """A range, for a line outside the others. Beside days that run down, it may hold a list's names."""
        read = [strip.lines[0].position for strip in self.side.strips]
        is_last = self.side.of_people and line.position == max(read) + 1 and self._name(line)
        if is_last or min(read) < line.position < max(read):
            name = self._name(line) or header * (not self.side.of_people)
            fixes = [Fix("--code", f"{name}=person", "for somebody")] * self.side.of_people
            return [*fixes, Fix("--code", f"{name}=ignore", "to leave it out")] * bool(name)
        if not (header and self.blocks[0].turned) or self._look_alike(cells, 1):
            return [self.side.fix("to read only those")]
        names = Fix("--column", f"{header}=employee", "if this is a list, and those are its names")
        are_words = look_of(header, cells, self.scan.read) == "words"
        return [*[names] * are_words, Fix("--column", f"{header}=", "to leave it out")]

    def columns(self) -> Iterator[tuple[str, str]]:
        """Those beside the days that were not read, by their cells in the strips."""
        for block in self.blocks:
            lines = [line for strip in self.side.strips if strip.block is block for line in strip.lines]
            for at in sorted(block.sides.keys() - self.side.columns(block)):
                name = ("" if block.turned else block.sides[at]) or _called(at, self.other_way).split()[-1]
                is_usual = self.side.of_people and at in usual_columns(block, self.scan)
                if is_usual or self._is_a_days(block, at, name, lines):
                    fault = f"this {self.other_way} looks like a day's, but its heading is no day; correct it"
                    fault = (
                        "this gives usual shifts; write them under each day that is worked"
                        if is_usual
                        else fault
                    )
                    fix = self.side.fix("") if block.turned else Fix("--column", f"{name}=")
                    place = self.side.strips[0].address(Heading(at, Label(), name))
                    self.scan.findings.ask(place, fault, fix._replace(means="to leave it out"))
                elif any(line.cells[at] for line in lines):
                    reason = "totals" if is_total(block.sides[at]) else "no part of the grid"
                    yield reason, f"{self.other_way} {shortened(name)[:30]}"

    def _is_a_days(self, block: Block, at: int, name: str, lines: list[Line]) -> bool:
        header, rows = block.sides[at], [line.cells[at : at + 2] for line in lines if line.cells[at]]
        cells = [row[0] for row in rows]
        if is_total(header) or header_word(header) in REMARKS or "" in self.scan.options.renames.of(name):
            return False
        is_explained = all(len(row) > 1 and row[1] and row[1] not in self.entries for row in rows)
        if is_explained and len(set(cells)) == len(cells) and at > block.headings[-1].at + 1:
            return False  # a key, with each code once beside what it means
        is_between = block.headings[0].at < at < block.headings[-1].at and not self.is_settled
        if is_between and is_part(header) and most(map(ONE_TIME.fullmatch, cells)):
            return True
        least = 1 + (at < block.headings[0].at)
        return not (self.is_settled or all(map(is_amount, cells))) and self._look_alike(cells, least)

    def _look_alike(self, cells: Collection[str], least: int) -> bool:
        """Whether at least so many of these cells, and two in three, are like the entries."""
        marks = [without_remarks(cell) for cell in cells if not is_off(cell)]
        alike = sum(
            one in self.entries or leave_in(one) is not None or (self.has_hours and is_time_range(one))
            for one in marks
        )
        return alike >= least and alike * 3 >= len(marks) * 2


def _called(position: int, way: str) -> str:
    return f"row {position + 1}" if way == "row" else f"column {column_name(position)}"


def _spans(places: list[str]) -> str:
    """'rows 4 to 9 and column Phone', with each run of rows as one."""
    runs: list[list[int]] = []
    for number in sorted({int(place[4:]) for place in places if re.fullmatch("row [0-9]+", place)}):
        runs += [[*runs.pop(), number]] if runs and runs[-1][-1] == number - 1 else [[number]]
    rows = [f"rows {run[0]} to {run[-1]}" if run[1:] else f"row {run[0]}" for run in runs]
    return listed(
        [*rows, *dict.fromkeys(place for place in places if not re.fullmatch("row [0-9]+", place))], 8
    )
