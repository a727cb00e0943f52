"""Holds a reading of a grid against its sheet.

Whatever was left out is judged by its own cells, and not by the reason for which the reading passed it over.
It is named in a note if they bear that reason out. If they look like what was read, or say something of most
days, the import asks.
"""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from itertools import groupby, pairwise, zip_longest

from scheduler.cells.findings import Doubt, Fix, shortened
from scheduler.cells.hours import ONE_TIME, hours_in, is_duty_word, is_shift_word
from scheduler.cells.labels import Label
from scheduler.cells.marks import is_amount, is_away, is_idle, is_off, is_total, without_remarks
from scheduler.cells.moments import is_time_range
from scheduler.cells.sheet import column_name
from scheduler.domain.text import listed
from scheduler.domain.time import DAY
from scheduler.importing.aliases import KNOWN_WORDS, LIST
from scheduler.importing.dating import dated, with_ends
from scheduler.importing.entries import Entry, Heading, Slot
from scheduler.importing.grids.crosstab import Block, is_part, last_of
from scheduler.importing.grids.grid import OTHER_TABLE, Grid, are_weekdays, side_fields, strip_of
from scheduler.importing.grids.sides import Side, people_of, shifts_of, usual_fields
from scheduler.importing.headers import header_of
from scheduler.importing.lists import REMARKS, one_persons
from scheduler.importing.scan import Field, Line, most
from scheduler.schema.columns import header_word, header_words

_OF_A_LIST = header_words("shift, turno, schicht, 班次, type, tipo, typ, status, time, horario, orario, zeit")
_COUNTED = {
    *KNOWN_WORDS,
    *header_words("cover, coverage, horas, heures, ore, stunden, std, working, present"),
}
_WEEK = re.compile(r"(?i)(week|wk|kw|w|semaine|semana|settimana|woche)?\W*[0-9]*")


def refuse_list(grid: Grid, of_people: bool = True) -> None:
    """Raises Doubt for what only looks like a grid.

    Its headings may be just the first of its entries. Or it is a list, which has days down the side too: each
    several times, or beside other days or a column such as Shift.
    """
    scan, block, header = grid.scan, grid.blocks[0], header_of(grid.scan, LIST)
    look, headings = scan.look(list(grid.values)), [one.text for one in block.headings if one.text]
    is_alike = look == scan.look(headings) and not any(one.label.has_day for one in block.headings[1:])
    if look in ("days", "times") and is_alike and not scan.options.days:
        fault = f"it has no row of days, only {look} that look like its other cells; add one above them"
        fixes = header.fixes("employee" if header.has("date") else "date")
        raise Doubt(fault, *fixes, place=block.address(block.lines[0]))
    if not block.turned or scan.options.side:
        return
    days, side = {one.label if one.label.has_month else one.at for one, _ in block.columns}, shifts_of(grid)
    known = scan.job, scan.person, is_shift_word, is_duty_word
    is_named = any(one.label.start or any(test(one.name) for test in known) for one in side.strips)
    telling = [one.name for one in side.strips if header_word(one.name) in _OF_A_LIST]
    is_repeated = len(days) * 3 <= len(block.headings) * 2
    is_lone = of_people and len(people_of(grid).strips) == 1  # one column's header is seldom a new person
    has_ends = any(_has_other_days(block, line) for line in grid.lines if line.position not in block.heads)
    if telling or has_ends or look == "days" or ((is_repeated or is_lone) and not is_named):
        names = [Fix.column(one.header, name) for name, one in header.taken.items() if name == "employee"]
        raise Doubt(
            "this is a list, and no column of it is known to hold the names",
            *names or header.fixes("employee"),
            *(Fix.column(name, means="if that is only a remark") for name in telling[:1]),
            (people_of(grid) if of_people else side).fix(
                f"if each column is a {'person' if of_people else 'shift'}"
            ),
            *one_persons(scan),
        )


def _has_other_days(block: Block, line: Line) -> bool:
    """As a list has first days beside its last, and not as a week's first stands beside each of its days."""
    labels = [(block.scan.read(line.cells[one.at]), one.label) for one in block.headings]
    others = {own for own, its in labels if own.has_month and own.has_date and own[2:4] != its[2:4]}
    return len(others) * 3 > len(labels) and len(others) > 1


def account(side: Side, takes_usual: bool = False) -> None:
    """Asks about the doubts of a reading and whatever it may have lost, and says what else it left out.

    `takes_usual` says that the usual shift beside each name was read.
    """
    if not side.strips:
        raise Doubt(
            "it has no header, or no row of it names a person; add a first row such as Name,Start,End"
        )
    scan, ledger = side.grid.scan, _Ledger(side, takes_usual)
    for strip, doubt in (one for one in side.doubts if one[0].lines[0].position in ledger.read):
        whole = (fix if fix.value else side.fix(fix.means) for fix in doubt.fixes)
        scan.ask(strip.address(), str(doubt), *whole, cell=strip.name)
    left_out: dict[str, list[int | str]] = defaultdict(list)
    for reason, place in (*ledger.lines(), *ledger.columns()):
        left_out[reason].append(place)
    if left_out:
        scan.note(
            f"left out {'; '.join(f'{_spans(places)} as {reason}' for reason, places in left_out.items())}"
        )


def dated_cells(side: Side) -> list[tuple[Entry, Slot]]:
    """Each entry with its slot. Raises Doubt where the headings would give cells to the wrong day.

    Cells under an empty heading belong to the day before it, unless a day is missing just there. Days down
    the side that start again after a gap are those of another table.
    """
    for block in side.grid.blocks:
        _check_for_another_table(block)
    found = with_ends(dated(side.runs(), side.grid.scan))
    days = {(entry.when.at, entry.when.text): slot.day for entry, slot in found}
    for block in side.grid.blocks:
        texts, least = {one.at: one.text for one in block.headings}, min(len(own) for _, own in block.columns)
        own_days = [days.get((heading.at, heading.text)) for heading, _ in block.columns]
        for (heading, own), day, after in zip_longest(block.columns, own_days, own_days[1:]):
            is_wide = len(own) >= 2 * least and (least > 1 or not all(texts[at] for at in own))
            is_twice = len(own) == 2 * least and day and after == day + 2 * DAY
            if is_twice or (is_wide and day and (after is None or after - day > DAY)):
                place = block.address(block.lines[0], Heading(own[least], Label(), column_name(own[least])))
                fault = f"the cells after {heading.text} have no heading of their own; write their day there"
                raise Doubt(fault, place=place)
    return found


def _check_for_another_table(block: Block) -> None:
    seen = set()
    for before, one in pairwise(block.headings if block.turned and not block.scan.options.days else ()):
        seen.add(before.label)
        if one.at > before.at + 2 and one.label.has_month and one.label in seen - {before.label}:
            fixes = (
                block.days_fix(before, "for the first alone"),
                block.days_fix(block.headings[-1], "for both"),
            )
            raise Doubt(
                "its days start again here, as in a second table",
                *fixes,
                place=block.address(block.lines[0], one),
            )


class _Ledger:
    """Gives the reason and the place of what can be left out, and asks about the rest."""

    def __init__(self, side: Side, takes_usual: bool) -> None:
        self.side, self.scan, self.blocks = side, side.grid.scan, side.grid.blocks
        self.takes_usual, self.turned, options = takes_usual, self.blocks[0].turned, self.scan.options
        self.written = {cell for strip in side.strips for cell in strip.cells if cell}
        self.entries = {without_remarks(cell) for cell in self.written if not is_off(cell)}
        self.has_hours = any(map(hours_in, self.entries))
        # A range says that what lies beyond it is not meant, unless it is remembered and has had to grow.
        self.has_side, self.has_days = options.side and not self.scan.source.has_moved, options.days
        self.read = {line.position for strip in side.strips for line in strip.lines}
        self.names = {strip.lines[0].position: strip.name for strip in side.grid.body}

    def lines(self) -> Iterator[tuple[str, int | str]]:
        """Those that are neither strips nor headings."""
        used = self.read | {position for block in self.blocks for position in block.heads}
        within = {line.position: block for block in self.blocks for line in block.lines}
        for line in (line for line in self.side.grid.lines if line.position not in used):
            block, is_within = within.get(line.position, self.blocks[0]), line.position in within
            reason = self.side.reasons.get(line.position) or "no part of the grid"
            if line.position < min(self.blocks[0].heads | self.read):
                reason = "the title"
            elif not is_within and self.scan.options.side:
                reason = "outside the range"
            cells, header = (
                list(filter(None, strip_of(block, line).cells)),
                last_of(line.cells[: block.begin]),
            )
            is_asked = (
                reason == "asked" or self.scan.meaning(header) == "ignore" or self.scan.declines(header)
            )
            is_open = cells and not is_asked and (is_within or not self.has_side)  # a range has an inside
            if is_open and (fault := self._fault(line, header, cells, reason, len(block.columns))):
                fault = (
                    f"this {'column' if self.turned else 'row'} {fault}, but would be left out as {reason}"
                )
                fixes = self._fixes(line, header, cells)
                self.scan.ask(block.address(line), f"{fault}; correct it", *fixes, cell=line.first)
            elif reason != "the title":
                yield reason, column_name(line.position) if self.turned else line.position + 1

    def _fault(self, line: Line, header: str, cells: list[str], reason: str, days: int) -> str:
        """Why a line's cells under the days do not bear out its reason, if they do not."""
        look, is_each_once = self.scan.look(cells, header), len(set(cells)) == len(cells)
        is_key = (
            line.first == cells[0]
            and cells[0] in self.entries
            and self.written.isdisjoint(cells[1:] or cells)
        )
        is_key |= reason == "the key" and is_each_once and self.written.isdisjoint(cells[1::2] or cells)
        is_sum = all(map(is_amount, cells)) and (
            look != "times" or is_total(line.first) or self.side.of_people
        )
        if reason == "totals" and self.side.of_people and self._is_among_people(line):
            return "stands among the people"
        if reason == "totals" and self.side.of_people and any(is_away(self.scan.said(one)) for one in cells):
            return "holds leave"
        if is_key or (reason == "totals" and is_sum) or (reason == OTHER_TABLE and is_each_once):
            return ""
        has_date = any(one.has_month and one.has_date and not one.text for one in map(self.scan.read, cells))
        if has_date and line.position + 1 in self.read and reason not in ("the title", "the header again"):
            return "has a day, which may be that of the lines after it"
        is_among = (
            reason == "without a name" and line.position + 1 in self.read and not all(map(is_off, cells))
        )
        if is_among or self._look_alike(cells, 1 if reason in ("without a name", "outside the range") else 2):
            return "looks like the others"
        is_explained = header_word(header) in REMARKS or reason == "notes" or are_weekdays(cells)
        is_explained |= reason == "the key" and is_each_once
        is_full = len(cells) * 3 > days * 2 and len(set(cells)) > 1 and len(cells) > 2
        says_more = look in ("words", "times", "answers") and not all(map(_WEEK.fullmatch, cells))
        return "says something of most days" if is_full and says_more and not is_explained else ""

    def _is_among_people(self, line: Line) -> bool:
        """Whether a line of numbers comes right after a person, with a name that tells of no count."""
        name = self.names.get(line.position, "")
        is_label = name in self.entries or is_shift_word(name) or is_part(name) or is_idle(name)
        is_label |= is_total(line.first) or any(header_word(word) in _COUNTED for word in name.split())
        return bool(name) and line.position - 1 in self.read and not is_label

    def _fixes(self, line: Line, header: str, cells: list[str]) -> list[Fix]:
        """A range, for a line outside the others. Beside days that run down, it may hold a list's names."""
        name, of_people = self.names.get(line.position, ""), self.side.of_people
        if is_part(header) and self.turned:
            return [Fix.column(header)]
        if min(self.read) < line.position <= max(self.read) + bool(of_people and name):
            name = name or header * (not of_people)
            fixes = [Fix.code(name, "person", "for somebody")] * of_people
            return [*fixes, Fix.code(name, "ignore", "to leave it out")] * bool(name)
        if not (header and self.turned) or self._look_alike(cells, 1):
            return [self.side.fix("to read only those")]
        names = Fix.column(header, "employee", "if this is a list, and those are its names")
        fixes = [*[names] * (self.scan.look(cells, header) == "words"), Fix.column(header)]
        return fixes[::-1] if most(re.search("[0-9]", cell) for cell in cells) else fixes

    def columns(self) -> Iterator[tuple[str, int | str]]:
        """Those beside the days that were not read, by their cells in the strips."""
        way = "row" if self.turned else "column"
        for block in self.blocks:
            lines = [line for strip in self.side.strips if strip.block is block for line in strip.lines]
            usual = usual_fields(block) if self.side.of_people else []
            read = self.side.fields(block) + usual * self.takes_usual
            for one in (one for one in side_fields(block) if one not in read):
                name = str(one.at + 1) if self.turned else one.header or column_name(one.at)
                rows = [line.cells[one.at : one.at + 2] for line in lines if line.cells[one.at]]
                if one in usual and one.at < block.begin:
                    fault = "this gives usual shifts; write them under each day that is worked"
                elif not self.scan.declines(name) and self._is_a_days(block, one, rows):
                    fault = f"this {way} looks like a day's, but its heading is no day; correct it"
                else:
                    reason = "totals" if is_total(one.header) else "no part of the grid"
                    yield from [(reason, one.at + 1 if self.turned else shortened(name)[:30])] * bool(rows)
                    continue
                fix = (
                    block.days_fix(block.headings[-1], "to leave it out") if self.turned else Fix.column(name)
                )
                self.scan.ask(self.side.strips[0].address(Heading(one.at, Label(), name)), fault, fix)

    def _is_a_days(self, block: Block, column: Field, rows: list[Sequence[str]]) -> bool:
        """`rows` has each of its cells with the one after it."""
        cells, last = [row[0] for row in rows], block.headings[-1].at
        is_explained = all(len(row) > 1 and row[1] and row[1] not in self.entries for row in rows)
        is_key = is_explained and len(set(cells)) == len(cells) and column.at > last + 1
        if self.has_days or is_key or is_total(column.header) or column.word in REMARKS:
            return False
        are_times = is_part(column.header) and most(map(ONE_TIME.fullmatch, cells))
        is_entered = any(cell in self.entries and not is_amount(cell) for cell in cells)
        if block.begin < column.at < last and (are_times or is_entered):
            return True
        return not all(map(is_amount, cells)) and self._look_alike(cells, 1 + (column.at < block.begin))

    def _look_alike(self, cells: Collection[str], least: int) -> bool:
        """Whether at least so many of these cells, and two in three, are like the entries."""
        marks = [without_remarks(cell) for cell in cells if not is_off(cell)]
        alike = sum(
            one in self.entries or is_away(one) or (self.has_hours and is_time_range(one)) for one in marks
        )
        return alike >= least and alike * 3 >= len(marks) * 2


def _spans(places: list[int | str]) -> str:
    """'rows 4 to 9 and column Phone', from the numbers of rows and the names of columns."""
    numbers = enumerate(sorted({place for place in places if isinstance(place, int)}))
    runs = [[number for _, number in run] for _, run in groupby(numbers, lambda one: one[1] - one[0])]
    rows = [f"rows {run[0]} to {run[-1]}" if run[1:] else f"row {run[0]}" for run in runs]
    return listed([*rows, *(f"column {one}" for one in dict.fromkeys(places) if isinstance(one, str))], 8)
