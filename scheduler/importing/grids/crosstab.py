"""Finds the parts of a sheet that have days along one edge, however their headings are stacked.

Everything here speaks of days across the top. A sheet with days down the side is turned first.
"""

import re
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import groupby, pairwise
from typing import NamedTuple

from scheduler.cells.findings import Fix
from scheduler.cells.hours import is_shift_word
from scheduler.cells.labels import Label
from scheduler.cells.languages import ENGLISH, Language, languages, plain
from scheduler.cells.marks import is_total, reply_in
from scheduler.cells.sheet import Address, Area, column_name
from scheduler.domain.text import fold
from scheduler.importing.aliases import KNOWN_WORDS, LIST
from scheduler.importing.entries import Heading
from scheduler.importing.scan import TITLE_ROWS, Line, Scan, most
from scheduler.schema.columns import header_word, header_words

Labels = dict[int, Label]  # by position
Sides = dict[int, str]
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


class Column(NamedTuple):
    """One heading, and the positions under it: a day has several where they are In and Out."""

    heading: Heading
    positions: list[int]


@dataclass(eq=False)
class Block:
    """Rows under headings. `sides` has the header of each other column, such as that of the names."""

    scan: Scan
    turned: bool
    headings: list[Heading]
    sides: Sides
    titles: list[str]  # the text above it, the nearest first
    heads: set[int]  # the positions of the lines that hold its headings
    lines: list[Line] = field(default_factory=list)

    @property
    def begin(self) -> int:
        """The position of its first day."""
        return self.headings[0].at

    @cached_property
    def columns(self) -> list[Column]:
        """Each different heading, without those of totals and breaks."""
        kept = []
        for heading in self.headings:
            if ENDS.fullmatch(word := plain(heading.label.text)):
                kept.append(heading._replace(label=heading.label._replace(text="")))
            elif not (word and (is_total(word) or EXTRAS.fullmatch(word))):
                kept.append(heading)
        groups = [list(own) for _, own in groupby(kept, lambda h: h.label if h.label.has_day else h.at)]
        return [Column(group[0], [heading.at for heading in group]) for group in groups]

    def seen(self, area: Area) -> Area:
        """A range of the user's as this block has it, or the other way round."""
        return area.turned() if self.turned else area

    def days_fix(self, last: Heading, means: str) -> Fix:
        """The flag which says that its days run to that one, and no further."""
        return Fix(
            "--days", str(self.seen(Area(min(self.heads), self.begin, max(self.heads), last.at))), means
        )

    def address(self, line: Line, heading: Heading | None = None, name: str = "") -> Address:
        """Where a cell is, or without a heading the start of its line, as the user sees the sheet."""
        if not self.turned:
            return Address(self.scan.sheet, line.position + 1, heading.text if heading else "")
        header = name or last_of(line.cells[: self.begin]) or column_name(line.position)
        return Address(self.scan.sheet, heading.at + 1 if heading else max(1, self.begin), header)


@dataclass
class Finder:
    """Finds the blocks of one sheet. `is_heading` tells the labels that can head a column."""

    scan: Scan
    turned: bool
    lines: list[Line]
    is_heading: Callable[[Label], bool] | None = None  # default: those with a day
    least: int = 2  # headings in a block

    def blocks(self) -> list[Block]:
        """In order. A block runs down to the next row of days."""
        found: list[Block] = []
        current: list[Block] = []
        index = done = 0
        while index < len(self.lines) and (found or index < TITLE_ROWS):
            labels = self._next_headings(index, found) if found else self._headings(index, first=True)
            if labels:
                index, current = self._start(index, done, labels)
                taken = {position for block in current for position in block.heads}
                for block in found:  # the month above these days is no line of the block before
                    block.lines = [line for line in block.lines if line.position not in taken]
                found, done = found + current, index
            else:
                for block in current:
                    block.lines.append(self.lines[index])
                index += 1
        for block in found:  # an empty column after a day is only a gap
            block.headings = [
                h for h in block.headings if h.text or any(one.cells[h.at] for one in block.lines)
            ]
        return [block for block in found if block.lines and block.headings]

    def placed(self, days: Area) -> Block:
        """The block whose headings are in these cells. An empty one goes on from the one before."""
        stack = [line for line in self.lines if days.top <= line.position <= days.bottom]
        width = len(self.lines[0].cells)
        headings = {at: Heading(at, Label(), "") for at in range(days.left, min(days.right + 1, width))}
        for line in stack:
            initials, label = weekday_initials(line.cells, headings), Label()
            for at, old in headings.items():
                if text := line.cells[at]:
                    is_week = re.match(r"(?i)(week|wk|kw|w) ?[0-9]+$", text)
                    said = (
                        "day 0"
                        if text == "0" and at == days.left
                        else ""
                        if is_week
                        else self.scan.said(text)
                    )
                    label = initials.get(at) or self.scan.read(said).but_midnight
                elif label.text and not label.has_day:
                    label = Label()
                headings[at] = Heading(at, old.label.joined(label), f"{old.text} {text}".strip())
        above = [line for line in self.lines if line.position < days.top][::-1][:4]
        for line in above:
            self._join_months(line, headings, beside_days=False)
        kept = [one for one in headings.values() if one.text or one.label.has_day]
        sides = {at: last_of([line.cells[at] for line in stack]) for at in range(width) if at not in headings}
        titles = [" ".join(dict.fromkeys(filter(None, line.cells))) for line in above]
        has_side = bool(self.scan.options.side)  # which may lie before the days too
        lines = [one for one in self.lines if one.position > days.bottom or (has_side and one not in stack)]
        return Block(self.scan, self.turned, kept, sides, titles, {one.position for one in stack}, lines)

    def _next_headings(self, index: int, found: list[Block]) -> Labels:
        """Of a later line that heads a block as the first did. `Sam` and `Di Berg` are no weekdays."""
        cells, number = self.lines[index].cells, found[-1].headings[-1].label.day
        if self.is_heading:
            return {}
        if number and cells[0] == str(number + 1):  # a wall calendar's next week, however few its days
            labels = {at: Label(day=int(cell)) for at, cell in enumerate(cells) if cell.isdecimal()}
            if len(counting(labels)) == sum(map(bool, cells)):
                return labels
        labels, first = self._headings(index, first=False), found[0].headings
        is_numbered = len(labels) <= len(found[-1].headings) and not any(
            one.has_month for one in labels.values()
        )
        if is_numbered and not found[-1].lines and found[-1].headings[0].label.has_month:
            return {}  # the numbers of weeks or blocks, below their dates
        dates = [one[:3] for one in labels.values() if all(one[:3])]
        if dates and (dates != sorted(dates) or dates[0] == dates[-1]) and any(cells[: min(labels)]):
            return {}  # hours such as 9-5, which a spreadsheet has turned into dates
        said = {(at, label.weekdays, label.text) for at, label in labels.items()}
        is_again = said <= {(one.at, one.label.weekdays, one.label.text) for one in first}
        is_again &= len(said) * 2 > len({one.label for one in first})
        are_dates = most(label.has_date for label in labels.values())
        is_a_shifts = any(self.scan.read(cell).hours for cell in cells[: first[0].at])  # held by Sun and Mo
        are_weekdays = not is_a_shifts and (is_again or is_run_of_weekdays(list(labels.values())))
        return labels if are_dates or are_weekdays else {}

    def _headings(self, index: int, first: bool) -> Labels:
        """The labels of this line, if it could be the first row of headings of a block."""
        cells, read = self.lines[index].cells, self.scan.read
        if self.is_heading:
            labels = {at: read(cell) for at, cell in enumerate(cells) if cell and self.is_heading(read(cell))}
            labels = {at: label for at, label in labels.items() if at or (label.hours and not label.text)}
        else:
            labels = self._days(index, first)
        if self.turned and labels:  # what stands above the header of the days is a title, date or not
            headers = (at for at, cell in enumerate(cells[:TITLE_ROWS]) if header_word(cell) in _OF_A_SLOT)
            begin = next(headers, 0)
            labels = {at: label for at, label in labels.items() if at >= begin}
        if not self.is_heading and (self.least < 2 or most(not one.text for one in labels.values())):
            labels = {at: one for at, one in labels.items() if not _DATED_REMARK.search(fold(one.text))}
        if len(labels) < (self.least if first else 2):
            return {}
        side = [cell for cell in cells[: min(labels)] if cell][-1 if self.turned else 0 :]
        if any(map(self.scan.person, side)) or (self.least < 2 and not min(labels) and not self.is_heading):
            return {}
        below = self._days(index + 1, first) if index + 1 < len(self.lines) and not self.is_heading else {}
        if len(set(below.values())) > len(labels):
            return {}  # a title such as `4 Jan to 10 Jan`
        dated = [
            one
            for one in self.lines[:index]
            if first and most(read(one.cells[at]).has_month for at in labels)
        ]
        if len(dated) > 2:
            return {}  # a row of an ordinary table that holds dates
        if first and index and side and header_word(side[-1]) not in (*_OF_A_SLOT, *_OF_NAMES):
            above = [self.lines[index - 1].cells[at] for at in labels]
            named = {re.sub("[0-9]", "", cell) for cell in above if not read(cell).month}
            if all(above) and (len(named) * 2 > len(above) or self._days(index - 1, first)):
                return {}  # the first such row
        return labels

    def _days(self, index: int, first: bool) -> Labels:
        cells = self.lines[index].cells
        read = {cell: Label() if self.scan.person(cell) else self.scan.read(cell) for cell in set(cells)}
        if not any(label.has_day for label in read.values()):
            return weekday_initials(cells) if first else {}
        days = {at: read[cell] for at, cell in enumerate(cells) if read[cell].has_day and len(cell) < 140}
        named = {at: label for at, label in days.items() if label != Label(day=label.day, text=label.text)}
        numbers = counting({at: label for at, label in days.items() if at not in named and not label.text})
        are_few_days = len(numbers) > max(2, len(named)) and self._beside_weekdays(index, numbers)
        if are_few_days or len(numbers) > (6 if len(numbers) > len(named) else 19):
            return dict(sorted((numbers | named).items()))
        if len(named) < 2 and first and (initials := weekday_initials(cells)):
            return initials
        between = [cell for cell in cells[min(named, default=0) : max(named, default=0) + 1] if cell]
        return (
            named
            if len(named) * 2 > sum(not read[cell].hours or read[cell].has_day for cell in between)
            else {}
        )

    def _beside_weekdays(self, index: int, numbers: Collection[int]) -> bool:
        """Whether a few numbers are days: they are if weekdays follow, or a month comes before."""
        above = map(self.scan.read, self.lines[max(0, index - 1)].cells)
        below = [cell for line in self.lines[index + 1 : index + 2] for cell in line.cells]
        has_weekdays = sum(bool(self.scan.read(cell).weekdays) for cell in below) > 2
        return bool(
            has_weekdays
            or any(one.month and not one.has_date for one in above)
            or weekday_initials(below, numbers)
        )

    def _start(self, index: int, done: int, labels: Labels) -> tuple[int, list[Block]]:
        """The blocks whose row of days is this line, and the index of the first line below their headings."""
        line, begin, stop = self.lines[index], min(labels), index + 1
        if all(label != label.but_midnight for label in labels.values()):
            labels = {at: label.but_midnight for at, label in labels.items()}
        headings = {at: Heading(at, label, line.cells[at]) for at, label in labels.items()}
        for at in range(begin + 1, len(line.cells)):  # a day goes on over the empty cells after it
            is_gap = at > max(labels) and not any(other.cells[at] for other in self.lines)
            before, own = headings.get(at - 1), self.scan.read(line.cells[at])
            if before and not line.cells[at] and not is_gap:
                headings[at] = before._replace(at=at)
            elif before and at not in labels and before.label.is_timed and own.is_timed and not own.text:
                label = before.label._replace(start=own.start, end=own.end)  # and over its further times
                headings[at] = Heading(at, label, line.cells[at])
        days = groupby(heading.label for at, heading in sorted(headings.items()) if at <= max(labels))
        spans = len(list(days)) <= max(labels) - begin  # whether some day has more than one column
        while stop < min(len(self.lines) - 1, index + 5) and self._join(stop, headings, spans):
            stop += 1
        stack, above = self.lines[index:stop], self.lines[max(done, index - 4) : index][::-1]
        heads = {other.position for other in stack}
        if above and header_word(last_of(above[0].cells[:begin])) in _OF_A_SLOT:
            heads.update([above[0].position] * self._join(index - 1, headings, spans))
        heads.update(one.position for one in (*above, line) if self._join_months(one, headings, one is line))
        written = [last_of(cells) for cells in zip(*(other.cells for other in stack), strict=True)]
        sides = {at: text for at, text in enumerate(written) if at not in headings}
        texts = (list(dict.fromkeys(filter(None, other.cells))) for other in above)
        # Between two blocks, a longer line belongs to the one before.
        titles = [
            *filter(None, line.cells[:begin]),
            *(" ".join(one) for one in texts if not done or len(one) < 3),
        ]
        if self.turned:  # a title over days that run down may stand in any column
            rows = (list(filter(None, one.cells)) for one in self.scan.top[:5] if one.position < begin - 1)
            titles += [cell for row in rows if len(row) < 3 for cell in row if cell not in titles]
        # Blank columns at the end belong to the last day only if every day has as many.
        end = max(labels) + max((b - a for a, b in pairwise(labels)), default=len(written))
        kept = [one if written[at] else one._replace(text="") for at, one in sorted(headings.items())]
        parts = _side_by_side([one for one in kept if one.at < end or written[one.at]], sides)
        return stop, [Block(self.scan, self.turned, *part, titles, heads) for part in parts]

    def _join(self, index: int, headings: dict[int, Heading], spans: bool) -> bool:
        """Adds a further row of headings, of weekdays, days, times or names, if this line is one."""
        cells, read = self.lines[index].cells, self.scan.read
        before = [cell for cell in cells[: min(headings)] if cell]
        labels, side = {at: read(cells[at]) for at in headings if cells[at]}, last_of(before)
        is_own = ENDS.fullmatch(plain(side)) and any(
            header_word(one) not in KNOWN_WORDS for one in before[:-1]
        )
        if not labels or self.scan.person(side) or is_own:  # when somebody starts, not when the slots do
            return False
        initials = weekday_initials(cells, headings)
        days = initials or {at: label for at, label in labels.items() if label.has_day and not label.text}
        numbers = not initials and all(label == Label(day=label.day) for label in days.values())
        others = sorted(labels.keys() - days.keys())
        slips = [at for at in others if len(days) > 4 and min(days) < at < max(days)]
        if len(slips) == 1 and not numbers and headings[slips[0]].label.has_date:  # a misspelt weekday
            del labels[slips[0]], others[others.index(slips[0])]
        is_beyond = others and all(headings[at].label == headings[max(headings)].label for at in others)
        is_beyond = is_beyond and len(days) > 2 and others[0] > max(days) and (not numbers or len(days) > 24)
        labels = days if is_beyond else labels
        are_dates = all(label.has_date and headings[at].label.has_date for at, label in labels.items())
        if are_dates and not numbers and side and header_word(side) not in _OF_A_HEADER:
            return False
        if is_beyond:
            for at in [at for at in headings if at >= others[0]]:  # such as Total, which is no part of a day
                del headings[at]
            others = []
        is_full = len(labels) * 2 > len({one.label for one in headings.values()})
        words = {plain(cells[at]) for at in labels}
        if initials or (not others and (_counts_days(labels, headings) if numbers else is_full)):
            labels = dict(days)
            for at in sorted(headings):
                if numbers and at < min(days) and not headings[at].label.has_date:
                    del headings[at]  # the month begins in the middle of the week
                elif at not in labels and at - 1 in labels and headings[at].label == headings[at - 1].label:
                    labels[at] = labels[at - 1]  # a day goes on over its columns
        elif spans and len(words) > 1 and all(is_part(word) or is_total(word) for word in words):
            labels, numbers = {at: Label(text=cells[at]) for at in labels}, False
        elif most(is_part(one.label.text) for one in headings.values()):
            return False  # below In and Out come people's own times
        elif self._names_slots(index, labels, before, spans) and min(headings):
            numbers = False
        else:
            return False
        for at, label in labels.items():
            old, text = headings[at], cells[at]
            if label == Label(day=label.day) and not numbers:
                label = read(f"{text}:00") if len(text) < 3 else Label(text=text)  # an hour
            is_weekday = label == Label(weekdays=label.weekdays)
            written = old.text if is_weekday else f"{old.text} {text}".strip()
            headings[at] = Heading(at, old.label.joined(label), written, text if is_weekday else old.weekday)
        return True

    def _names_slots(self, index: int, labels: Labels, before: list[str], spans: bool) -> bool:
        """Whether cells under the days are their times or parts, rather than the first of what they hold."""
        cells, after = [self.lines[index].cells[at] for at in labels], self.lines[index + 1].cells
        words, is_named = list(map(header_word, before)), any(after[: min(labels)])
        is_header = set(words) <= _OF_A_HEADER and set(words[-1:]) <= {*_OF_A_SLOT, *_OF_NAMES} - {
            "day",
            "days",
        }
        are_times = all(label.is_timed for label in labels.values())
        answers_follow = is_named and all(reply_in(after[at] or "no") for at in labels)
        answers_follow &= any(reply_in(line.cells[at]) == "yes" for line in self.lines for at in labels)
        if not (is_header or (are_times and spans and answers_follow)) or any(map(self.scan.person, cells)):
            return False
        if are_times:  # unless they are a nameless person's
            below = [self.scan.read(after[at]) for at in range(min(labels), max(labels) + 1)]
            return not (
                is_named and any(one.hours or (one.is_timed and spans and not before) for one in below)
            )
        return bool(spans or before or answers_follow) and not all(map(reply_in, cells))

    def _join_months(self, line: Line, headings: dict[int, Heading], beside_days: bool) -> bool:
        """A month or year in a line of months holds until the next one. Returns whether the line has any."""
        begin = min(headings, default=0)
        labels = {at: self.scan.read(cell) for at, cell in enumerate(line.cells) if cell and at >= begin}
        months = {at: label for at, label in labels.items() if label == Label(label.year, label.month)}
        is_of_months = len(months) == len(labels) or len({one.month for one in months.values()}) > 3
        side = self.scan.read(last_of(line.cells[:begin]))
        is_a_shifts = not beside_days and (side.hours or is_shift_word(side.text))  # held by April or June
        if not (is_of_months or beside_days) or is_a_shifts or any(map(self.scan.person, line.cells[:begin])):
            return False
        if len(set(months.values())) == 1 and not beside_days:
            months = {begin: months[min(months)]}  # it may stand in the middle of its days
        month = Label()
        for at in range(begin, len(line.cells)):
            month = months.get(at, month)
            if months and at in headings:
                headings[at] = headings[at]._replace(label=month.joined(headings[at].label))
        return bool(months)


def is_part(cell: str) -> bool:
    """Whether this heads one of a day's several columns, or of a person's several lines: In, Out, Break."""
    return bool(ENDS.fullmatch(plain(cell)) or EXTRAS.fullmatch(plain(cell)))


def is_run_of_weekdays(labels: Sequence[Label]) -> bool:
    """Whether these are weekdays and nothing else, each the day after the one before."""
    run = [label for label, _ in groupby(labels)]
    days = [one.weekdays[0] for one in run if one.weekdays and one == Label(weekdays=one.weekdays[:1])]
    return 1 < len(days) == len(run) and all(after == (day + 1) % 7 for day, after in pairwise(days))


def last_of(cells: Sequence[str]) -> str:
    """The last that is not empty."""
    return next(filter(None, reversed(cells)), "")


def _counts_days(labels: Labels, headings: dict[int, Heading]) -> bool:
    """Whether numbers under weekdays are days of the month, and not head counts."""
    if any(headings[at].label.has_date for at in labels) or len(counting(labels)) < len(labels):
        return False
    if min(headings) == 0:  # a wall calendar, which has no column of shifts
        return True
    return len(labels) >= 5 or (len(labels) > 2 and max(label.day or 0 for label in labels.values()) > 5)


def _side_by_side(headings: list[Heading], sides: Sides) -> Iterator[tuple[list[Heading], Sides]]:
    """Where the header of the names comes again among the days, another block begins."""
    header = last_of([text for at, text in sides.items() if at < headings[0].at])
    again = [at for at, text in sides.items() if header and text == header and at > headings[0].at]
    begin = 0
    for cut in (*again, headings[-1].at + 1):
        if part := [heading for heading in headings if begin <= heading.at < cut]:
            stop = cut if cut < headings[-1].at else len(sides) + len(headings) + cut
            yield part, {at: text for at, text in sides.items() if begin <= at < stop}
            begin = part[-1].at + 1


def counting(labels: Labels) -> Labels:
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


def weekday_initials(cells: Sequence[str], within: Collection[int] | None = None) -> Labels:
    """The weekdays of a row such as M T W T F S S, or of its cells at some positions."""
    filled = {at: plain(cell) for at, cell in enumerate(cells) if cell and (within is None or at in within)}
    short = {at: cell for at, cell in filled.items() if len(cell) <= 2 and cell.isalpha()}
    lengths = [len(cell) for cell in short.values()]
    if lengths.count(2) == 1 and lengths[0] == 2 and len(lengths) > 5:  # such as No or ID, before M T W
        del short[min(short)]
    initials = ["mi" if one == "x" and "j" in short.values() else one for one in short.values()]  # Spanish
    if len(initials) < 5 or len(set(initials)) < 3 or len(initials) * 2 <= len(filled):
        return {}
    days = _weekdays_of(initials, ENGLISH)
    if not days and all(len(set(initials[at : at + 3])) > 1 for at in range(len(initials) - 2)):
        days = next(filter(None, (_weekdays_of(initials, one) for one in languages())), [])
    return {at: Label(weekdays=(day,)) for at, day in zip(short, days, strict=False)}


def _weekdays_of(initials: list[str], language: Language) -> list[int]:
    for week in (7, 5):
        for first in range(week):
            days = [(first + step) % week for step in range(len(initials))]
            pairs = set(zip(initials, days, strict=True))
            names = language.weekdays.items()
            if all(
                any(day == own and re.match(".*".join(start), plain(name)) for name, own in names)
                for start, day in pairs
            ):
                return days
    return []
