"""Finds the parts of a sheet that have days along one edge, however their headings are stacked.

Everything here speaks of days across the top. A sheet with days down the side is turned first.
"""

import re
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import groupby, pairwise
from typing import NamedTuple

from scheduler.cells.labels import Label
from scheduler.cells.languages import ENGLISH, Language, languages, plain
from scheduler.cells.marks import is_total, reply_in
from scheduler.cells.sheet import Address, Area, Sheet, column_name
from scheduler.domain.text import fold
from scheduler.importing.headers import KNOWN_WORDS, LIST, TITLE_ROWS
from scheduler.importing.scan import Line, most
from scheduler.schema.columns import header_word, header_words

Reader = Callable[[str], Label]

_OF_A_SLOT = header_words(
    "date, dates, day, days, weekday, day of week, time, times, slot, time slot, shift, session, period, "
    "start, end, start time, end time, from, to, datum, tag, wochentag, uhrzeit, jour, heure, fecha, dia, "
    "hora, data, giorno, dag, dato, 日期"
)
_DATED_REMARK = re.compile(r"\b(week|w/[ce]|print|updat|creat|revis|generat|export|rota|roster|page)")
_OF_NAMES = LIST.by_name["employee"].words
_OF_A_HEADER = {*KNOWN_WORDS, *_OF_A_SLOT, *_OF_NAMES}
# Under a day: the headers of the columns that together give one shift, and of those that only stand beside.
ENDS = re.compile(
    r"(time |clock )?(in|out)|(start|end)( time)?|begin|from|on|finish|to|until|off|von|beginn|bis|ende|debut"
    r"|fin|od|do|entrada|salida"
)
EXTRAS = re.compile(r"breaks?|lunch break|h|cost|pay|length|duration|o/t|overtime|pause|signature|podpis")


class Heading(NamedTuple):
    """All that the rows of headings say about one column."""

    at: int
    label: Label
    text: str  # as it is written; empty for a further column of the day before it
    weekday: str = ""  # as it is written, where it has a row of its own


class Column(NamedTuple):
    """One heading, and the positions under it: a day has several where they are In and Out."""

    heading: Heading
    positions: list[int]


@dataclass
class Block:
    """Rows under headings. `sides` has the header of each other column, such as that of the names."""

    sheet: Sheet
    turned: bool
    headings: list[Heading]
    sides: dict[int, str]
    titles: list[str]  # the text above it, the nearest first
    lines: list[Line] = field(default_factory=list)
    heads: set[int] = field(default_factory=set)  # the positions of the lines that hold its headings
    is_table: bool = False  # its headings are questions, jobs or skills, and its names may stand anywhere

    @cached_property
    def columns(self) -> list[Column]:
        """Each different heading, without those of totals and breaks."""
        kept = []
        for heading in self.headings:
            word = plain(heading.label.text)
            if ENDS.fullmatch(word):
                kept.append(heading._replace(label=replace(heading.label, text="")))
            elif not (word and (is_total(word) or EXTRAS.fullmatch(word))):
                kept.append(heading)
        groups = (
            list(own) for _, own in groupby(kept, lambda one: one.label if one.label.has_day else one.at)
        )
        return [Column(group[0], [heading.at for heading in group]) for group in groups]

    def seen(self, area: Area | None) -> Area | None:
        """A range of the user's, turned as this block is."""
        return area.turned() if area and self.turned else area

    def area(self, lines: Sequence[Line], positions: Sequence[int]) -> Area:
        """The cells where those lines and positions cross, as the user sees the sheet."""
        area = Area(lines[0].position, min(positions), lines[-1].position, max(positions))
        return area.turned() if self.turned else area

    def address(self, line: Line, heading: Heading | None = None, name: str = "") -> Address:
        """Where a cell is, or without a heading the start of its line, as the user sees the sheet."""
        if not self.turned:
            return Address(self.sheet, line.position + 1, heading.text if heading else "")
        at = heading.at if heading else max(0, self.headings[0].at - 1)
        header = next(filter(None, reversed(line.cells[: self.headings[0].at])), "")
        return Address(self.sheet, at + 1, name or header or column_name(line.position))


@dataclass
class Finder:
    """Finds the blocks of one sheet. `is_heading` tells the labels that can head a column."""

    sheet: Sheet
    turned: bool
    lines: list[Line]
    read: Reader
    is_person: Callable[[str], object]
    is_heading: Callable[[Label], bool] | None = None  # default: those with a day
    least: int = 2  # headings in a block
    _last_number: int | None = None  # the day of the month of the last heading so far

    def blocks(self) -> list[Block]:
        """In order. A block runs down to the next row of days."""
        found: list[Block] = []
        current: list[Block] = []
        index = done = 0
        while index < len(self.lines) and (found or index < TITLE_ROWS):
            labels = self._headings(index, first=not found)
            if labels and (not found or _are_like(labels, found[0])):
                stop, current = self._start(index, done, labels)
                taken = {position for block in current for position in block.heads}
                for block in found:  # the month above these days is no line of the block before
                    block.lines = [line for line in block.lines if line.position not in taken]
                found += current
                self._last_number = current[-1].headings[-1].label.day if current else None
                index = done = stop
            else:
                for block in current:
                    block.lines.append(self.lines[index])
                index += 1
        for block in found:  # an empty column after a day is only a gap
            block.headings = [
                one for one in block.headings if one.text or any(line.cells[one.at] for line in block.lines)
            ]
        return [block for block in found if block.lines and block.headings]

    def placed(self, days: Area) -> Block:
        """The block whose headings are in these cells. An empty one goes on from the one before."""
        stack = [line for line in self.lines if days.top <= line.position <= days.bottom]
        width = len(self.lines[0].cells)
        span = range(days.left, min(days.right + 1, width))
        headings = {at: Heading(at, Label(), "") for at in span}
        for line in stack:
            initials = weekday_initials([cell if at in span else "" for at, cell in enumerate(line.cells)])
            if list(line.cells[span.start : span.stop]) == list(map(str, range(len(span)))):  # from day 0
                initials = {at: Label(day=number) for number, at in enumerate(span, 1)}
            label = Label()
            for at in span:
                if text := line.cells[at]:
                    label = initials.get(at) or self.read(text)
                    label = replace(label, start=None) if label.is_midnight else label
                    label = Label() if re.match(r"(?i)(week|wk|kw|w) ?[0-9]+$", text) else label
                elif label.text and not label.has_day:
                    label = Label()
                old = headings[at]
                headings[at] = Heading(at, old.label.joined(label), f"{old.text} {text}".strip())
        above = [line for line in self.lines if line.position < days.top][::-1][:4]
        for line in above:
            self._join_months(line, headings, days.left, beside_days=False)
        return Block(
            self.sheet,
            self.turned,
            [one for one in headings.values() if one.text or one.label.has_day],
            {at: _last([line.cells[at] for line in stack]) for at in range(width) if at not in span},
            [" ".join(dict.fromkeys(filter(None, line.cells))) for line in above],
            [line for line in self.lines if line.position > days.bottom],
            {line.position for line in stack},
        )

    def _headings(self, index: int, first: bool) -> dict[int, Label]:
        """The labels of this line, by position, if it is the first row of days of a block."""
        cells = self.lines[index].cells
        if self.is_heading:
            labels = {at: self.read(cell) for at, cell in enumerate(cells) if cell and first}
            labels = {at: label for at, label in labels.items() if at or (label.hours and not label.text)}
            labels = {at: label for at, label in labels.items() if self.is_heading(label)}
        elif not first and (labels := self._next_numbers(cells)):
            return labels
        else:
            labels = self._days(index, first)
        if self.turned and labels:  # what stands above the header of the days is a title, date or not
            header = next(
                (at for at, cell in enumerate(cells[:TITLE_ROWS]) if header_word(cell) in _OF_A_SLOT), 0
            )
            labels = {at: label for at, label in labels.items() if at >= header}
        is_plain = not self.is_heading and (self.least < 2 or most(not one.text for one in labels.values()))
        if is_plain:  # a title or a stamp may stand in line with the days
            labels = {at: one for at, one in labels.items() if not _DATED_REMARK.search(fold(one.text))}
        if len(labels) < (self.least if first else 2):
            return {}
        dates = [
            (one.year, one.month, one.day) for one in labels.values() if one.year and one.month and one.day
        ]
        if (
            not first
            and dates
            and (dates != sorted(dates) or dates[0] == dates[-1])
            and any(cells[: min(labels)])
        ):
            return {}  # hours such as 9-5, which a spreadsheet has turned into dates
        side = [cell for cell in cells[: min(labels)] if cell][-1 if self.turned else 0 :]
        if any(map(self.is_person, side)) or (self.least < 2 and not min(labels) and not self.is_heading):
            return {}
        below = self._days(index + 1, first) if index + 1 < len(self.lines) else {}
        if len(set(below.values())) > len(labels) and not self.is_heading:
            return {}  # a title such as `4 Jan to 10 Jan`
        if first and index and not (side and header_word(side[-1]) in (*_OF_A_SLOT, *_OF_NAMES)):
            above = [self.lines[index - 1].cells[at] for at in labels]
            named = {re.sub("[0-9]", "", cell) for cell in above if cell and not self.read(cell).month}
            if side and all(above) and (len(named) * 2 > len(above) or self._days(index - 1, first)):
                return {}  # a row of an ordinary table that holds dates
        return labels

    def _next_numbers(self, cells: Sequence[str]) -> dict[int, Label]:
        """In a wall calendar, a week is headed by nothing but the next days' numbers, however few."""
        if self._last_number is None or next(filter(None, cells)) != str(self._last_number + 1):
            return {}
        labels = {at: Label(day=int(cell)) for at, cell in enumerate(cells) if cell.isdecimal()}
        is_week = len(counting(labels)) == sum(map(bool, cells)) and not min(labels)
        return labels if is_week else {}

    def _days(self, index: int, first: bool) -> dict[int, Label]:
        cells = self.lines[index].cells
        read = {cell: Label() if self.is_person(cell) else self.read(cell) for cell in set(cells)}
        if not any(label.has_day for label in read.values()):
            return weekday_initials(cells) if first else {}
        labels = {at: read[cell] for at, cell in enumerate(cells) if cell}
        days = {at: label for at, label in labels.items() if label.has_day and len(label.text) < 120}
        named = {at: label for at, label in days.items() if label != Label(day=label.day, text=label.text)}
        numbers = counting({at: label for at, label in days.items() if at not in named and not label.text})
        if len(numbers) > len(named) and len(numbers) >= (3 if self._beside_weekdays(index, numbers) else 7):
            return dict(sorted((numbers | named).items()))
        if len(named) < 2 and first and (initials := weekday_initials(cells)):
            return initials
        between = sum(min(named) <= at <= max(named) for at in labels) if named else 0
        return named if len(named) * 2 > between else {}

    def _beside_weekdays(self, index: int, numbers: Collection[int]) -> bool:
        """Whether a few numbers are days: they are if weekdays follow, or a month comes before."""
        above, below = self.lines[max(0, index - 1)].cells, self.lines[index + 1 : index + 2]
        weekdays = sum(bool(self.read(cell).weekdays) for line in below for cell in line.cells)
        has_month = any(self.read(cell).month and not self.read(cell).has_date for cell in above)
        return (
            weekdays > 2
            or has_month
            or any(weekday_initials([line.cells[at] for at in numbers]) for line in below)
        )

    def _start(self, index: int, done: int, labels: dict[int, Label]) -> tuple[int, list[Block]]:
        """The blocks whose row of days is this line, and the index of the first line below their headings."""
        line, begin = self.lines[index], min(labels)
        if all(label.is_midnight for label in labels.values()):
            labels = {at: replace(label, start=None) for at, label in labels.items()}
        headings = {at: Heading(at, label, line.cells[at]) for at, label in labels.items()}
        for at in range(begin + 1, len(line.cells)):  # a day goes on over the empty cells after it
            is_gap = at > max(labels) and not any(other.cells[at] for other in self.lines)
            if not line.cells[at] and at - 1 in headings and not is_gap:
                headings[at] = headings[at - 1]._replace(at=at)
        stop = index + 1
        days = groupby(heading.label for at, heading in sorted(headings.items()) if at <= max(labels))
        spans = len(list(days)) <= max(labels) - begin  # whether some day has more than one column
        while (
            stop < len(self.lines) - 1 and stop - index < 5 and self._join(self.lines[stop], headings, spans)
        ):
            stop += 1
        above = self.lines[max(done, index - 4) : index][::-1]
        heads = {other.position for other in self.lines[index:stop]}
        if (
            above
            and header_word(_last(above[0].cells[:begin])) in _OF_A_SLOT
            and self._join(above[0], headings, spans)
        ):
            heads.add(above[0].position)
        for other in (*above, line):
            if self._join_months(other, headings, begin, beside_days=other is line):
                heads.add(other.position)
        stack = [other.cells for other in self.lines[index:stop]]
        sides = {
            at: _last([cells[at] for cells in stack]) for at in range(len(line.cells)) if at not in headings
        }
        texts = (list(dict.fromkeys(filter(None, other.cells))) for other in above)
        titles = [
            " ".join(own) for own in texts if not done or len(own) < 3
        ]  # else a line of the block before
        titles[:0] = filter(None, line.cells[:begin])
        # Blank columns at the end belong to the last day only if every day has as many.
        step = max((b - a for a, b in pairwise(labels)), default=len(line.cells))
        kept = [
            heading if any(cells[at] for cells in stack) else heading._replace(text="")
            for at, heading in sorted(headings.items())
            if at < max(labels) + step or any(cells[at] for cells in stack)
        ]
        return stop, [
            Block(self.sheet, self.turned, *part, titles, heads=heads) for part in _side_by_side(kept, sides)
        ]

    def _join(self, line: Line, headings: dict[int, Heading], spans: bool) -> bool:
        """Adds a further row of headings, of weekdays, days, times or names, if this line is one."""
        side = _last(line.cells[: min(headings)])
        labels = {at: self.read(line.cells[at]) for at in headings if line.cells[at]}
        if not labels or self.is_person(side):
            return False
        if ENDS.fullmatch(plain(side)) and any(
            cell and header_word(cell) not in KNOWN_WORDS for cell in line.cells[: min(headings) - 1]
        ):
            return False  # when somebody starts, not when the slots do
        is_header = not side or header_word(side) in _OF_A_HEADER
        initials = weekday_initials([cell if at in headings else "" for at, cell in enumerate(line.cells)])
        days = [label for label in labels.values() if label.has_day and not label.text]
        numbers = all(label == Label(day=label.day) for label in days)
        dated = initials or {at: label for at, label in labels.items() if label in days}
        slips = [at for at in labels.keys() - dated.keys() if len(dated) > 4 and min(dated) < at < max(dated)]
        if len(slips) == 1 and not numbers and headings[slips[0]].label.has_date:  # a misspelt weekday
            del labels[slips[0]]
        after = labels.keys() - dated.keys()
        is_beyond = after and all(headings[at].label == headings[max(headings)].label for at in after)
        if is_beyond and len(dated) > 2 and min(after) > max(dated) and not (numbers and not initials):
            # The last day does not reach as far as a header such as Total.
            for at in [at for at in headings if at >= min(after)]:
                del headings[at]
            labels = {at: label for at, label in labels.items() if at not in after}
        are_dates = all(label.has_date and headings[at].label.has_date for at, label in labels.items())
        words = [plain(line.cells[at]) for at in labels]
        if are_dates and not numbers and not is_header:
            return False
        is_row_of_days = len(days) == len(labels) and (
            _counts_days(labels, headings)
            if numbers
            else len(labels) * 2 > len({one.label for one in headings.values()})
        )
        if initials or is_row_of_days:
            labels = initials or labels
        elif (
            spans
            and len(set(words)) > 1
            and all(ENDS.fullmatch(word) or EXTRAS.fullmatch(word) or is_total(word) for word in words)
        ):
            labels = {at: Label(text=line.cells[at]) for at in labels}
        elif not (
            all(header_word(cell) in _OF_A_HEADER for cell in line.cells[: min(headings)] if cell)
            and (not side or header_word(side) in {*_OF_A_SLOT, *_OF_NAMES} - {"day", "days"})
            and self._names_slots(line, labels, spans or bool(side), min(headings))
        ):
            return False
        if days and numbers and not initials:  # the month begins in the middle of the week
            for at in [at for at in headings if at < min(labels) and not headings[at].label.has_date]:
                del headings[at]
        for at in sorted(headings) if initials or is_row_of_days else ():  # a day goes on over its columns
            if at not in labels and at - 1 in labels and headings[at].label == headings[at - 1].label:
                labels[at] = labels[at - 1]
        for at, label in labels.items():
            old, text = headings[at], line.cells[at]
            if label == Label(day=label.day) and (old.label.has_date or not numbers):
                label = self.read(f"{text}:00") if len(text) < 3 else Label(text=text)  # an hour
            is_weekday = label == Label(weekdays=label.weekdays)
            written = old.text if is_weekday else f"{old.text} {text}".strip()
            headings[at] = Heading(at, old.label.joined(label), written, text if is_weekday else old.weekday)
        return True

    def _names_slots(self, line: Line, labels: dict[int, Label], spans: bool, begin: int) -> bool:
        """Whether cells under the days are their times or parts, rather than the first of what they hold."""
        cells = [line.cells[at] for at in labels]
        if not begin or any(map(self.is_person, cells)):
            return False
        after = self.lines[self.lines.index(line) + 1].cells
        if all(label.start is not None for label in labels.values()):  # unless they are a nameless person's
            return not (
                any(after[:begin]) and any(self.read(after[at]).hours for at in range(begin, max(labels) + 1))
            )
        answers_follow = all(reply_in(after[at] or "no") for at in labels) and any(after[:begin])
        answers_follow &= any(reply_in(line.cells[at]) == "yes" for line in self.lines for at in labels)
        return (spans or answers_follow) and not all(map(reply_in, cells))

    def _join_months(self, line: Line, headings: dict[int, Heading], begin: int, beside_days: bool) -> bool:
        """A month or year in a line of months holds until the next one. Returns whether the line has any."""
        labels = {at: self.read(cell) for at, cell in enumerate(line.cells) if cell and at >= begin}
        months = {at: label for at, label in labels.items() if label == Label(label.year, label.month)}
        if (len(months) < len(labels) and not beside_days) or any(map(self.is_person, line.cells[:begin])):
            return False
        if len(set(months.values())) == 1 and not beside_days:
            months = {begin: months[min(months)]}  # it may stand in the middle of its days
        month = None
        for at in range(begin, len(line.cells)):
            month = months.get(at, month)
            if month and at in headings:
                headings[at] = headings[at]._replace(label=month.joined(headings[at].label))
        return bool(months)


def _are_like(labels: dict[int, Label], first: Block) -> bool:
    """Whether a later line heads a block as the first did. `Sam` and `Di Berg` are no weekdays."""
    if most(label.has_date for label in labels.values()):
        return True
    said = {at: (label.weekdays, label.text) for at, label in labels.items()}
    before = {one.at: (one.label.weekdays, one.label.text) for one in first.headings}
    is_again = said.items() <= before.items() and len(said) * 2 > len({one.label for one in first.headings})
    return is_again or is_run_of_weekdays(list(labels.values()))


def is_run_of_weekdays(labels: Sequence[Label]) -> bool:
    """Whether these are weekdays and nothing else, each the day after the one before."""
    run = [label for label, _ in groupby(labels)]
    days = [one.weekdays[0] for one in run if one.weekdays and one == Label(weekdays=one.weekdays[:1])]
    return 1 < len(days) == len(run) and all(after == (day + 1) % 7 for day, after in pairwise(days))


def _last(cells: Sequence[str]) -> str:
    return next(filter(None, reversed(cells)), "")


def _counts_days(labels: dict[int, Label], headings: dict[int, Heading]) -> bool:
    """Whether numbers under weekdays are days of the month, and not head counts."""
    if any(headings[at].label.has_date for at in labels) or len(counting(labels)) < len(labels):
        return False
    if min(headings) == 0:  # a wall calendar, which has no column of shifts
        return True
    return len(labels) >= 5 or (len(labels) > 2 and max(label.day or 0 for label in labels.values()) > 5)


def _side_by_side(
    headings: list[Heading], sides: dict[int, str]
) -> Iterator[tuple[list[Heading], dict[int, str]]]:
    """Where the header of the names comes again among the days, another block begins."""
    header = _last([text for at, text in sides.items() if at < headings[0].at])
    again = [at for at, text in sides.items() if header and text == header and at > headings[0].at]
    begin = 0
    for cut in (*again, headings[-1].at + 1):
        if part := [heading for heading in headings if begin <= heading.at < cut]:
            stop = cut if cut < headings[-1].at else len(sides) + len(headings) + cut
            yield part, {at: text for at, text in sides.items() if begin <= at < stop}
            begin = part[-1].at + 1


def counting(labels: dict[int, Label]) -> dict[int, Label]:
    """The longest run of numbers that count days: 29, 30, 1, 2, perhaps without weekends."""
    runs: list[list[int]] = [[]]
    for at, label in labels.items():
        before = labels[runs[-1][-1]].day if runs[-1] else None
        assert label.day is not None
        if before is None and label.day > 31:
            continue
        if before is None or 0 < label.day - before <= 3 or (before >= 26 and label.day <= 3):
            runs[-1].append(at)
        else:
            runs.append([at])
    return {at: labels[at] for at in max(runs, key=len)}


def weekday_initials(cells: Sequence[str]) -> dict[int, Label]:
    """The weekdays of a row such as M T W T F S S."""
    short = {at: plain(cell) for at, cell in enumerate(cells) if 0 < len(cell) <= 2 and cell.isalpha()}
    lengths = [len(cell) for cell in short.values()]
    if lengths.count(2) == 1 and lengths[0] == 2 and len(lengths) > 5:  # such as No or ID, before M T W
        del short[min(short)]
    if len(short) < 5 or len(set(short.values())) < 3 or len(short) * 2 <= sum(map(bool, cells)):
        return {}
    days = _weekdays_of(list(short.values()), ENGLISH)
    if not days and all(
        a != c or a != b for a, b, c in zip(*(list(short.values())[n:] for n in range(3)), strict=False)
    ):
        days = next(filter(None, (_weekdays_of(list(short.values()), one) for one in languages())), [])
    return {at: Label(weekdays=(day,)) for at, day in zip(short, days, strict=False)}


def _weekdays_of(initials: list[str], language: Language) -> list[int]:
    for week in (7, 5):
        for first in range(week):
            days = [(first + step) % week for step in range(len(initials))]
            pairs = set(zip(initials, days, strict=True))
            names = language.weekdays.items()
            if all(any(day == own and name.startswith(start) for name, own in names) for start, day in pairs):
                return days
    return []
