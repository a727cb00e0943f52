"""The edge of a grid that has no days, read as people or as shifts, and which of the two it is."""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import reduce
from itertools import groupby, takewhile, zip_longest

from scheduler.cells.findings import Doubt, Fix, shortened
from scheduler.cells.hours import ANY_TIME, ONE_TIME, hours_from, hours_in, is_shift_word
from scheduler.cells.labels import Label
from scheduler.cells.languages import plain
from scheduler.cells.marks import is_amount, is_away, is_idle, is_off, is_total, reply_in, without_remarks
from scheduler.cells.names import bare_name
from scheduler.cells.sheet import Area
from scheduler.domain.text import fold
from scheduler.importing.aliases import BESIDE, PERSON_COLUMNS
from scheduler.importing.entries import Entry, Heading, Run
from scheduler.importing.grids.crosstab import EXTRAS, Block, is_part
from scheduler.importing.grids.grid import Grid, Strip, beside, joined, leading, name_fields
from scheduler.importing.lists import REMARKS, week_from
from scheduler.importing.scan import SAMPLE, Field, Scan, most, once
from scheduler.schema.kinds import JOBS

_EXPLAINS = re.compile(r"[^\s=:]{1,12}\s*(?:=|:\s|\s[-\u2013]\s)")
_GROUP = re.compile(
    r"\b(staff|teams?|wards?|units?|departments?|floor|kitchen|bar|office|reception|front|back|days|nights"
    r"|bank|agency|relief|casuals?|management|admin|crew|shift|[fb]oh|house|care|nursing|housekeeping"
    r"|(nurs|trainee|apprentic|carer|senior|manager|supervisor|leader|assistant|doctor|chef|cook|server"
    r"|cleaner|driver|volunteer|student|porter|cashier|waiter|barista)e?s?)\b"
)
_WEEK_OF = re.compile(r"(?i)^(week|w/c)( of| commencing| beginning| [0-9]+)?")
_STAMP = re.compile(
    r"\b(print|updat|creat|revis|generat|sign|approv|check|page|prepar)\w*\b|[0-9]{4}|[.!:]\s"
)


@dataclass
class Side:
    """A reading of the edge that has no days: the lines that hold entries, and why the others hold none."""

    grid: Grid
    of_people: bool
    strips: list[Strip]
    reasons: dict[int, str]  # by a line's position
    doubts: list[tuple[Strip, Doubt]] = field(default_factory=list)

    def runs(self) -> list[Run]:
        """The unpivot: an entry for each cell of each strip, empty or not."""
        blocks = groupby(self.strips, lambda strip: strip.block)
        return [
            Run([one for strip in own for one in self._entries(strip)], block.titles) for block, own in blocks
        ]

    def _entries(self, strip: Strip) -> Iterator[Entry]:
        person, row = strip.name * self.of_people, strip.lines[0].cells
        adds = strip.week or strip.label != Label()
        for (heading, _), text in zip(strip.block.columns, strip.cells, strict=True):
            when = (
                heading._replace(label=heading.label.joined(strip.label), week=strip.week)
                if adds
                else heading
            )
            if heading.label.is_timed and self.grid.scan.meaning(strip.name):
                when = when._replace(
                    label=when.label._replace(start=heading.label.start, end=heading.label.end)
                )
            if adds and strip.label.has_date and not heading.label.has_date:
                label = when.label._replace(
                    weekdays=(), text=_WEEK_OF.sub("", when.label.text).strip(), more_days=0
                )
                when = Heading(0, label, heading.text, on=heading.label.weekdays)
            yield Entry(strip.address(heading), person, when, text, strip.beside, row)

    def fields(self, block: Block) -> list[Field]:
        """The columns beside the days that it has read."""
        return [*name_fields(block).values(), *_about(block).values()] if self.of_people else _labels(block)

    def fix(self, means: str) -> Fix:
        """The flag which says that these lines, and no others, are people's or shifts'."""
        strips = [one for one in self.strips if self.of_people or any(one.cells)] or self.grid.body
        if not self.of_people:  # a line that names no shift may give each one's hours
            strips = strips + [one for one in self.grid.body if most(map(hours_in, filter(None, one.cells)))]
        block, lines = strips[0].block, sorted(line for strip in strips for line in strip.lines)
        if block.turned and not self.of_people:  # after an empty column comes another table
            lines[1:] = takewhile(lambda line: not line.apart, lines[1:])
        at = [one.at for one in (name_fields(block).values() if self.of_people else _labels(block))] or [0]
        area = block.seen(Area(lines[0].position, min(at), lines[-1].position, max(at)))
        return Fix("--people" if self.of_people else "--shifts", str(area), means)


@once
def people_of(grid: Grid) -> Side:
    """Its lines as people, under the headings of their sections."""
    return _People(grid).side()


@once
def _about(block: Block) -> dict[str, Field]:
    """The columns that describe a person. Hours after the days are their total, unless called a contract."""
    found = {name: one for name, one in beside(block, BESIDE).taken.items() if name not in PERSON_COLUMNS}
    if (
        (hours := found.get("contract_hours"))
        and hours.at > block.begin
        and not (hours.says("contr") or hours.told)
    ):
        del found["contract_hours"]
    is_dated = any(one.label.has_date for one in block.headings)
    weeks = (
        one for one in beside(block, BESIDE).spare if one.says(r"^(week|wk|w/c|kw)\b") or one.look == "days"
    )
    found |= zip(["week"], () if is_dated else (one for one in weeks if one.at < block.begin), strict=False)
    return {name: one for name, one in found.items() if one not in name_fields(block).values()}


@once
def usual_fields(block: Block) -> list[Field]:
    """The columns that give each person's usual shift, by its hours or its name."""
    fields = [one for one in beside(block, BESIDE).fields if "" not in one.told and not is_total(one.header)]
    # After the days, only the two ends are: any other times there are a remark or a key.
    fields = [one for one in fields if one.at < block.begin or one.says("start|finish|end$|^from$|^to$")]
    named = [one for one in fields if one.word == "shift" and most(map(is_shift_word, one.cells))]
    return [one for one in fields if one.look == "times" or one in named]


class _People:
    """Tells the lines of people from those of headings, notes, totals and a key."""

    def __init__(self, grid: Grid) -> None:
        self.grid, self.scan = grid, grid.scan
        self.body = [replace(strip, lines=strip.lines[:]) for strip in grid.body]
        self.entered = [strip for strip in self.body if strip.name and any(strip.cells)]
        self.codes = {piece for cell in grid.values for piece in (cell, *re.split("[/+,\n]", cell))}
        self.is_count = self._count_test()
        self.last = max((one.lines[0].position for one in self.entered if not self.is_count(one)), default=0)
        self.lines_with = Counter(cell for strip in self.body for cell in set(strip.cells))
        self.weeks: list[int] = []
        self.found = Side(grid, True, [], dict(grid.reasons))

    def side(self) -> Side:
        """A strip for each person, also one who has no entry, joined with nameless lines just below."""
        section = ""
        for strip, below in zip_longest(self.body, self.body[1:]):
            line = strip.lines[0]
            strip.beside = {name: line.cells[one.at] for name, one in _about(strip.block).items()}
            if reason := self._reason(strip, below):
                self.found.reasons[line.position] = reason
                section = strip.name or line.first if reason == "headings" else section
            elif reason is not None:
                strip.section = section
                self._complete(strip)
                self.found.strips.append(strip)
        self._tell_apart()
        return self.found

    def _complete(self, strip: Strip) -> None:
        """With the usual shift and the week. A role or a week before the names holds until the next."""
        block, cells, above = strip.block, strip.beside, self.found.strips[-1:]
        cells["usual"] = joined(strip.lines[0].cells[one.at] for one in usual_fields(block))
        for name, column in _about(block).items():
            is_before = all(column.at < one.at for one in name_fields(block).values())
            if above and is_before and name in ("role", "week") and not cells[name]:
                cells[name] = above[0].beside.get(name, "")
        if (week := self.scan.read(cells.get("week", ""))).has_month:
            strip.label = week.day_alone
        elif cells.get("week"):
            with self.scan.findings.asking(strip.address()):
                strip.week = week_from(cells["week"], self.weeks)

    def _doubt(self, strip: Strip, fault: str, *fixes: Fix) -> None:
        self.found.doubts.append((strip, Doubt(fault, *fixes)))

    def _reason(self, strip: Strip, below: Strip | None) -> str | None:
        """Why a line is nobody's; nothing if it is somebody's; or None once it is joined to the one above."""
        line, name, kept = strip.lines[0], strip.name, self.found.strips
        above = kept[-1] if kept and kept[-1].block is strip.block else None
        parts = [plain(cell) for cell in line.cells[: strip.block.begin] if cell != name and is_part(cell)]
        if parts and above and name in ("", above.name):
            return "totals" if EXTRAS.fullmatch(parts[0]) else _join(above, strip)
        if (
            above
            and name in ("", above.name)
            and all(most(map(ONE_TIME.fullmatch, filter(None, one.cells))) for one in (above, strip))
        ):
            return _join(above, strip)  # the ends of those starts
        if self.scan.person(name) or self.scan.meaning(name) == "person" or (parts and name):
            return ""
        if any(strip.cells) and self.is_count(strip):
            return "totals"
        is_code = name in self.codes or (_EXPLAINS.match(name) and re.split(r"[\s=:]", name)[0] in self.codes)
        is_code = is_code or re.sub(r".*\((\w+)\)$", r"\1", name) in self.codes
        is_code = is_code or (line.first in self.codes - set(strip.cells) and not is_amount(line.first))
        if is_code and sum(self.grid.values[cell] > 1 for cell in strip.cells) < 2:  # not Al, beside AL
            return "the key"
        if name and line.apart and above and any(strip.cells) and not any(map(self._is_usual, strip.cells)):
            fixes = Fix.code(name, "ignore", "to leave it out"), Fix.code(name, "person", "for somebody")
            self._doubt(strip, "this stands apart, and has none of the others' entries", *fixes)
        if any(strip.cells):
            return "" if name else self._without_name(strip, above, below)
        if self.found.reasons.get(line.position - 1) == "the key" and any(map(hours_in, line.cells)):
            return "the key"
        is_past = "totals" in map(self.found.reasons.get, range(self.last, line.position))
        return "notes" if is_past else self._without_entries(strip, below)

    def _is_usual(self, cell: str) -> bool:
        return bool(cell) and bool(
            self.lines_with[cell] > 1 or _is_code(cell) or reply_in(cell) or self.scan.job(cell)
        )

    def _count_test(self) -> Callable[[Strip], bool]:
        """A line of numbers counts the others, unless the others have such numbers too."""

        def are(test: Callable[[str], object], strip: Strip) -> bool:
            return all(map(test, set(strip.cells) - {""}))

        usual = [cell for one in self.entered if not are(is_amount, one) for cell in one.cells if cell]
        numbers = set(usual) if most(map(is_amount, usual)) else set(filter(is_off, usual))

        def is_entry(cell: str) -> object:
            return cell in numbers or self.scan.job(cell) or self.scan.meaning(cell)

        tests = (test for test in (reply_in, is_amount) if most(are(test, one) for one in self.entered))
        test = next(tests, is_entry)
        return lambda strip: are(is_amount, strip) and not (strip.name and are(test, strip))

    def _without_entries(self, strip: Strip, below: Strip | None) -> str:
        """What a line is that has nothing under the days: a heading, a note, or nothing for somebody."""
        block, line, others = strip.block, strip.lines[0], self.entered[:SAMPLE]
        words = (text := without_remarks(strip.name or line.first)).split()
        sides = [at for at, header in block.sides.items() if at < block.begin or is_total(header)]

        def is_described(one: Strip) -> bool:
            return len({one.lines[0].cells[at] for at in sides} - {""}) > 1

        if self.scan.meaning(strip.name or line.first) == "heading":
            return "headings"
        if strip.name and (any(strip.beside.values()) or is_described(strip)):
            return "notes" if _STAMP.search(fold(text)) or len(words) > 5 else ""
        if len(words) > 4 or _STAMP.search(fold(text)) or "=" in text or text.endswith((".", "!")):
            return "notes"
        leads = bool(below and below.name and below.block is block)
        is_merged = any(one.top == line.position and one.right > one.left for one in self.scan.sheet.merged)
        stands_out = text.endswith(":") or (text.isupper() and not most(one.name.isupper() for one in others))
        has_surname = len(words) > 1 and text.istitle() and not _GROUP.search(plain(words[0]))  # Fay Ward
        has_surname &= not re.search(r"\b(staff|teams?|department)$", plain(text))
        is_group = _GROUP.search(plain(text))
        if stands_out or not strip.name or (is_group and not has_surname) or (is_merged and not block.turned):
            return "headings" if leads else "notes"
        is_bare = most(is_described(one) for one in others if one.block is block)
        is_short = len(words) == 1 and most(" " in one.name for one in others)
        is_first = line is block.lines[0] and self._has_gaps(strip)
        if line.apart or is_short or (leads and (is_group or is_bare or is_first)):
            meanings = {"person": "for somebody without entries", "heading": "for a role of those below"}
            fixes = (Fix.code(strip.name, *one) for one in (meanings | {"ignore": "to leave it out"}).items())
            self._doubt(strip, "this could be a person, a heading or a note", *fixes)
        return ""

    def _has_gaps(self, strip: Strip) -> bool:
        """Whether the others' days off are written out, or later lines without entries stand apart."""
        empty = [one for one in self.body if one is not strip and one.name and not any(one.cells)]
        return any(one.lines[0].apart for one in empty) or all(all(one.cells) for one in self.entered)

    def _without_name(self, strip: Strip, above: Strip | None, below: Strip | None) -> str | None:
        """Joins a line to the person just above it. Else it is left out, for `account` to look at."""
        line = strip.lines[0]
        if not above or line.apart or line.position - 1 in self.found.reasons:
            return "without a name"
        if below and below.name and not any(below.cells) and not below.lines[0].apart and any(above.cells):
            self._doubt(strip, f"this row could be {above.name}'s or {below.name}'s; put the name beside it")
        elif self._is_somebodys(strip) and not self.scan.options.people:
            fault = (
                f"this could be {above.name}'s or somebody's whose name is missing; put the name beside it"
            )
            self._doubt(strip, fault, Fix("--people", "", "if it is theirs"))
        return _join(above, strip)

    def _is_somebodys(self, nameless: Strip) -> bool:
        """Whether a line has the usual entries, and either its own cells beside them or no other like it."""
        block, line = nameless.block, nameless.lines[0]
        others = [one for one in self.body if one.block is block and one is not nameless and any(one.cells)]
        usual = {without_remarks(cell) for one in others if one.name for cell in one.cells}
        entries = [cell for cell in nameless.cells if cell and not (is_off(cell) or ONE_TIME.fullmatch(cell))]
        is_alone = all(one.name for one in others) or any(line.cells[: block.begin])
        return is_alone and most(without_remarks(cell) in usual or is_away(cell) for cell in entries)

    def _tell_apart(self) -> None:
        """Drops the remark after a name, which may be private, and asks about two lines of one name."""
        last: dict[object, tuple[int, Strip, str]] = {}
        seen, names = Counter[object](), {strip.name for strip in self.found.strips}
        for at, strip in enumerate(self.found.strips):
            whole = strip.name
            if self.scan.meaning(whole) in names:  # another spelling of one of them
                whole = strip.name = self.scan.meaning(whole)
            if not self.scan.person(whole) and self.scan.meaning(whole) != "person":
                lines = (cell for cell in strip.lines[0].cells if cell.replace("\n", " ") == whole)
                strip.name = bare_name(next(lines, whole)) or whole
            name, said = strip.name, self.scan.meaning(strip.name)
            key = strip.block, fold(name), strip.label, strip.week
            before, other, written = last.get(key, (at, strip, whole))
            last[key], seen[key] = (at, strip, whole), seen[key] + 1
            worked = ([bool(cell) and not is_off(cell) for cell in one.cells] for one in (strip, other))
            is_twice = at - before > 1 and most(all(day) for day in zip(*worked, strict=True) if any(day))
            if fold(written) != fold(whole):
                fault = f"without the remark this is '{shortened(written)}' again; write each whole name"
                self._doubt(
                    strip, fault, Fix.code(max(whole, written, key=len), "person", "to keep the remark")
                )
            elif said == "several" and seen[key] > 1:
                strip.name += f" {seen[key]}"
            elif is_twice and said != "person" and not all(map(reply_in, filter(None, strip.cells))):
                several = Fix.code(name, "several", f"to call the second {name} 2")
                fault = "this name is there twice, as for two people; write each so that they differ"
                self._doubt(strip, fault, several, Fix.code(name, "person", "if they are one"))


def _join(above: Strip, strip: Strip) -> str | None:
    """Makes a line a further one of the person above. It is then neither a strip nor left out."""
    above.lines += strip.lines
    above.cells = [joined(both) for both in zip(above.cells, strip.cells, strict=True)]
    return None


@once
def shifts_of(grid: Grid) -> Side:
    """A strip for each line with its shift. Empty cells at the left say the same as the line above."""
    kept = []
    for block, strips in groupby(grid.body, lambda strip: strip.block):
        taken = beside(block, JOBS).taken
        others = {name: one for name, one in taken.items() if name not in ("name", "start", "end", "date")}
        fields = [one for one in _labels(block) if one not in others.values()]
        cells, goes_on = [""] * len(fields), False
        for strip in strips:
            own = [(line := strip.lines[0]).cells[one.at] for one in fields]
            goes_on = (
                any(own) or not own or (goes_on and not line.apart and line.position - 1 not in grid.reasons)
            )
            if goes_on or (grid.scan.options.shifts and most(map(hours_in, filter(None, strip.cells)))):
                blank = next((at for at, cell in enumerate(own) if cell), len(own)) * goes_on
                cells = cells[:blank] + own[blank:]
                label = grid.scan.ended(_shift(dict(zip(fields, cells, strict=True)), taken, grid.scan))
                about = {name: strip.lines[0].cells[one.at] for name, one in others.items()}
                kept.append(replace(strip, name=label.text, label=label, beside=about))
    return Side(grid, False, kept, grid.reasons)


def _labels(block: Block) -> list[Field]:
    """The columns that name a line's shift. One called Week is a remark unless it dates the weeks."""
    kept = (
        one
        for one in leading(block)
        if one.word not in REMARKS or block.scan.read("".join(one.cells[:1])).has_month
    )
    return leading(block) if block.turned else [one for one in kept if "" not in one.told]


def _shift(cells: dict[Field, str], taken: dict[str, Field], scan: Scan) -> Label:
    """A number is an hour under Start or End. Elsewhere it only numbers the rows."""
    ends = (taken[name] for name in ("start", "end") if name in taken)
    times = [cells.pop(one) for one in ends if ANY_TIME.fullmatch(cells.get(one, ""))]
    label = reduce(Label.joined, (_named(cell, scan) for cell in cells.values() if cell), Label())
    clocks = scan.clocks | {"" for one in times if one.isdigit() and int(one) > 12}
    with suppress(ValueError):
        if times[1:]:
            return label.timed(hours_from(times[0], times[1], label.text, clocks))
    starts = (f"{one}:00" if one.isdigit() else one.replace(".", ":") for one in times)
    return label.joined(scan.read(next(starts, "")))


def _named(cell: str, scan: Scan) -> Label:
    label = Label() if cell.isdigit() else scan.read(scan.said(cell))
    return Label(text=cell).joined(label) if scan.meaning(cell) and label.hours and not label.text else label


def has_people_at_the_side(grid: Grid) -> bool | None:
    """By the flags, by known names, by the header or the look of the side, or of the cells; else None."""
    scan, block, cells = grid.scan, grid.blocks[0], grid.values
    if scan.options.side:
        return bool(scan.options.people)
    names = {without_remarks(strip.name) for strip in grid.body if strip.name}
    pieces = {piece.strip() for cell in cells for piece in (cell, *re.split(r"[\n;/&+,]| and ", cell))}
    for is_known, one_way, other_way in ((scan.person, names, pieces), (scan.job, set(cells), names)):
        if lead := len(list(filter(is_known, one_way))) - len(list(filter(is_known, other_way))):
            return lead > 0
    lines = [one.name for one in grid.body if any(one.cells)]
    # Places may be numbered, one below the other. And initials look like codes, but stand under Leave too.
    are_counted = lines[:3] == ["1", "2", "3"] and not any(
        _is_code(cell) or scan.meaning(cell) for cell in cells
    )
    away = [one.cells for one in grid.body if len(one.name) > 4 and is_away(one.name)]
    has_leave = any(
        one.isalpha() and cells[one] > own.count(one) and not is_idle(one)
        for own in away
        for one in own
        if not reply_in(one)
    )
    if are_counted or has_leave or most(scan.read(name).is_timed for name in lines):
        return False
    coded = sum(
        amount for cell, amount in cells.items() if _is_code(without_remarks(cell)) or scan.meaning(cell)
    )
    if beside(block, BESIDE).has(*PERSON_COLUMNS) or (coded * 3 > cells.total() * 2 and leading(block)):
        return True
    labels = [strip.label for strip in shifts_of(grid).strips if any(strip.cells)]
    if most(one.is_timed or one.has_date or is_shift_word(one.text) for one in labels) or not leading(block):
        return False
    has_off = any(fold(cell) in ("off", "a/l") or cell == "AL" for cell in cells)
    return True if has_off or coded * 3 > cells.total() else None


def _is_code(cell: str) -> bool:
    is_short = len(cell) == 1 or (len(cell) <= 3 and (not cell.isalpha() or cell.isupper()))
    return bool(
        is_short or hours_in(cell) or ONE_TIME.fullmatch(cell) or is_shift_word(cell) or is_idle(cell)
    )
