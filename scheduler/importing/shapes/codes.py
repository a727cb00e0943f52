"""What a rota's cells mean: codes and their key, hours, and words for off and for leave."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import pairwise, takewhile
from typing import NamedTuple

from scheduler.cells.findings import Doubt, Fix
from scheduler.cells.forms import check_readable
from scheduler.cells.hours import (
    FROM_OR_UNTIL,
    HOUR,
    NOON,
    OPEN_END,
    Found,
    Hours,
    hours_in,
    is_shift_word,
    part_of_day,
)
from scheduler.cells.labels import trimmed
from scheduler.cells.marks import (
    is_away,
    is_called_off,
    is_off,
    is_total,
    leave_in,
    without_remarks,
)
from scheduler.cells.numbers import parse_minutes
from scheduler.cells.sheet import Address
from scheduler.domain.text import fold
from scheduler.domain.time import DAY
from scheduler.importing.grids.grid import joined
from scheduler.importing.grids.sides import Side
from scheduler.importing.readings import Away, hours_of
from scheduler.importing.scan import Scan, lines_of
from scheduler.schema.kinds import JOBS

_BETWEEN_CODES = re.compile(r"[;,/&+]| and ", re.IGNORECASE)
_EXPLAINED = re.compile(
    r"(?:^|[\n;,:|]| {2,})\s*([^\s=:;,|]{1,12})\s*(?:=|:\s|\s[-\u2013]\s)\s*((?:[^\n;,|])+)"
)
_NAME_AND_CODE = re.compile(r"([^\W\d][^0-9]{3,}?) ?[-(] ?(\w{1,3})\)?")  # such as `Late shift - 2`
KEY_SHEET = re.compile("key|legend|легенд|code|shift")
_PART_OF_A_DAY = re.compile(
    r"\b(am|pm|half|morning|afternoon|(?<![0-9])0?[.,][0-9]+|(?<![.,])[1-5]([.,][0-9]+)? ?h\w*)\b|½|1/2"
)
_FILLING = re.compile(r"[0-9.]+ ?h(rs?|ours)?\b|\band\b|[&+()*]")  # around the hours in a cell
_REQUESTED = re.compile(r"\b(pending|requested|req|tbc|provisional|tentative)\b|\?")
_LENGTH = re.compile(
    r"(?<![0-9:.-])[0-9]+(?:[.,][0-9]+)? ?-?(?:h|hrs?|hours?|m|mins?|minutes?)\b", re.IGNORECASE
)


class Work(NamedTuple):
    """A shift, as far as a cell describes it."""

    name: str = ""
    hours: Hours | None = None
    code: str = ""  # that the file's key explains so
    typed: bool = False  # see `Duty`


Meaning = Work | Away


def other_rows(side: Side) -> list[list[str]]:
    """The sheet's rows without a grid's days, entries and totals. A key or a note may stand in them."""
    grid, used = side.grid, {at for at, reason in side.reasons.items() if reason == "totals"}
    used |= {line.position for strip in side.strips for line in strip.lines}
    used |= {at for block in grid.blocks for at in block.heads}
    days, names = (
        {one.at for block in grid.blocks for one in block.headings},
        {one.name for one in side.strips},
    )
    headed = {
        at for block in grid.blocks for at, text in block.sides.items() if text.casefold() not in ("", "key")
    }

    def is_free(row: int, column: int, cell: str) -> bool:
        line, at = (column, row) if grid.blocks[0].turned else (row, column)
        return line not in used or not (at in days or cell in names or (cell.isdigit() and at in headed))

    return [
        [one * is_free(line.position, at, one) for at, one in enumerate(line.cells)]
        for line in grid.scan.lines
    ]


def key_in(rows: Iterable[Sequence[str]], cells: Collection[str], scan: Scan) -> dict[str, str]:
    """What these rows, or a sheet called Key, say that the codes in those cells mean. Its keys are folded."""
    codes = {
        fold(without_remarks(piece)) for cell in cells for piece in (cell, *re.split("[/+,\n]", cell))
    } - {""}
    sheets = (one for one in scan.source.sheets if one is not scan.sheet and KEY_SHEET.search(fold(one.name)))
    rows = [*rows, *(line.cells for sheet in sheets for line in lines_of(sheet, most=200)[:60])]
    said: dict[str, list[str]] = defaultdict(list)
    for above, below in pairwise(rows):  # a row of codes over a row of their hours
        timed = {fold(a): b for a, b in zip(above, below, strict=False) if fold(a) in codes and hours_in(b)}
        for code, hours in timed.items() if len(timed) > 1 and not any(map(hours_in, timed)) else ():
            said[code].append(hours)
    for code, meaning in (pair for row in rows for pair in _explained(row, codes, scan)):
        said[fold(code)] += [meaning, *re.findall(r"[0-9].*\(([^()]*)\)", meaning)]  # as in (weekends 8-3)
    # A code with two different sets of hours is left to be asked about.
    hours_of_code = {
        code: {tuple(one.hours for one in hours_in(text)) for text in said[code]} for code in said
    }
    return {code: said[code][0] for code in said if len(hours_of_code[code] - {()}) < 2}


def _explained(cells: Sequence[str], codes: Collection[str], scan: Scan) -> Iterator[tuple[str, str]]:
    """`E = Early 6-2` in one cell, or the code in one and its meaning in those beside it."""
    named = ((_NAME_AND_CODE.fullmatch(cell), after) for cell, after in pairwise(cells) if cell)
    if found := [(one[2], f"{one[1]} {hours}") for one, hours in named if one and hours_in(hours)]:
        yield from (pair for pair in found if fold(pair[0]) in codes)
        return  # any number before it only counts the rows
    for at, cell in enumerate(cells):
        if fold(cell) in codes and not scan.person(cell):
            after = dict.fromkeys(cells[at + 1 : at + 6])
            beside = takewhile(lambda one: one and fold(one) not in codes, after)
            lines = joined(one.lstrip("=: ") for one in beside).split("\n")
            labels = [scan.read(line) for line in lines if not re.fullmatch(r"[0-9.,]*", line)]
            hours = next((line for line in lines if hours_in(line)), "")
            name = next((one.text for one in labels if one.text), cells[at - 1] * bool(at and hours))
            name *= not hours_in(name)
            if not any(label.has_day for label in labels) and (hours or (name and not is_total(name))):
                yield cell, hours if name in hours else f"{name} {hours}".strip()
        elif cell:
            yield from (
                pair
                for pair in _EXPLAINED.findall(re.sub(r"(?i)^(key|legend|codes) ?:", "", cell))
                if fold(pair[0]) in codes
            )


class Codes:
    """Reads each different cell once. `--code` goes before a known job, and that before the file's key."""

    def __init__(self, scan: Scan, cells: Collection[str] = (), key: dict[str, str] | None = None) -> None:
        self._scan, self._key = scan, key or {}
        words = {line for cell in cells for line in cell.split("\n")}
        self._spellings = {word for word in words if len(word) <= 2}  # among which `m` need not be `M`
        self._guessed = {one.hours: one.guessed for word in words for one in hours_in(word, scan.clocks)}
        self._job_hours = {hours_of(job) for job in scan.records(JOBS)}
        self._meanings: dict[str, list[Meaning]] = {}
        self.off: set[str] = set()

    def meanings(self, cell: str, address: Address) -> list[Meaning]:
        """Each shift and leave in a cell, and nothing for a day off. One in doubt is asked about."""
        if cell not in self._meanings:
            self._meanings[cell] = []
            with self._scan.findings.asking(address):
                self._meanings[cell] = self._read(cell)
                self.off.update([] if self._meanings[cell] else [without_remarks(cell)])
        return self._meanings[cell]

    def checked(self, hours: Hours, address: Address) -> Hours:
        """Hours that came from cells of their own."""
        with self._scan.findings.asking(address):
            return self._settled(Found(hours, 0, 0, self._guessed.get(hours, False)), str(hours), "")
        return hours

    def is_explained(self, code: str) -> bool:
        """Whether `--code`, the key or the jobs give it a meaning."""
        return bool(self._scan.meaning(code) or fold(code) in self._key or self._scan.job(code))

    def _read(self, cell: str) -> list[Meaning]:
        """All of the cell as one word; else its hours; else without its remark; else each of its parts."""
        if (found := self._word(cell)) is not None:
            return found
        try:
            check_readable(cell)
        except ValueError as error:
            raise Doubt(str(error), cell=cell) from None
        for remark in re.findall(r"\(([^()]*)\)", cell):  # a shift that was not worked
            if is_called_off(remark) or fold(remark) == "off" or is_away(remark):
                return self._plain(remark) or []
            if FROM_OR_UNTIL.match(re.sub(r"(?i)^(only|in|but|just) |^till [0-9]$", "", remark)):
                raise Doubt("this is a part of a shift", Fix.hours(cell, "14:00-18:00"), cell=cell)
        if re.search(rf"(^|[;,] ?){OPEN_END} ?- ?[0-9]|- ?{OPEN_END}($|[;,])", cell):
            raise Doubt("some of these hours have only one end", Fix.hours(cell), cell=cell)
        if (parts_of := re.split(r" [/+] ", cell))[1:] and any(map(is_away, parts_of)):
            return [one for part in parts_of for one in self._read(part)]
        if hours_in(both := cell if hours_in(cell) else joined(cell.split("\n"))):  # a start over its end
            return list(self._timed(both))
        bare = "\n".join(map(without_remarks, cell.split("\n")))
        if (found := self._word(bare)) is not None:
            return found
        found = []
        for line in filter(None, bare.split("\n")):
            parts = [self._word(part.strip()) for part in _BETWEEN_CODES.split(line)]
            whole = self._word(line)
            if whole is None and all(part is not None for part in parts):
                whole = [one for part in parts for one in part or ()]
            found += [Work(line)] if whole is None else whole
        return found

    def _word(self, word: str) -> list[Meaning] | None:
        """What one code or word means, if anything says so."""
        scan, keyed = self._scan, self._key.get(fold(word), "")
        is_outdated = hours_in(keyed) and word in scan.source.recalled  # by this file's own key
        if not is_outdated and (given := scan.meaning(word, self._spellings)):
            named = trimmed(scan.read(without_remarks(keyed)).text)
            named = named if len(named) > 2 else word  # else a list of the codes looked like a key
            return self._said(given, "" if hours_in(word) or scan.read(word).has_date else named, "")
        if (
            word.islower()
            and word.upper() in self._spellings
            and not is_off(word)
            and self.is_explained(word)
        ):
            same = Fix.code(word, scan.meaning(word) or word.upper(), "if they are one")
            fault = f"the file has both {word} and {word.upper()}, which may differ"
            raise Doubt(fault, same, *Fix.codes(word, "off", "leave"), cell=word)
        is_job = scan.job(word) and not hours_in(word)
        said = self._said(keyed, word, word) if keyed else []
        is_name = any(isinstance(one, Work) and not one.hours for one in said)  # as in a legend of colours
        is_plain = is_name and not is_job and (is_away(word) or (is_off(word) and len(word) > 2))
        if keyed and not is_plain and not (is_job and all(isinstance(one, Away) for one in said)):
            return said
        return [Work(word)] if is_job else self._plain(word)

    def _said(self, meaning: str, name: str, code: str) -> list[Meaning]:
        """What `--code` or the key says. A shift that it gives no name keeps `name`."""
        if fold(meaning) in ("work", "ignore"):
            return [Work()] * (fold(meaning) == "work")
        if hours_in(meaning):
            timed = self._timed(meaning, is_said=True)
            return [
                Work(one.name or name, one.hours, code) if isinstance(one, Work) else one for one in timed
            ]
        if not (job := self._scan.job(meaning)) and (found := self._plain(meaning)) is not None:
            return found
        return [Work(job or trimmed(without_remarks(meaning)) or name, code=code)]

    def _plain(self, word: str) -> list[Meaning] | None:
        """A word for off or for leave, which needs no key."""
        label, kind = self._scan.read(word), leave_in(word)
        if label.month and label.day and not (label.text or label.is_timed):
            fault = "this is a date; if a spreadsheet made it of hours such as 9-5, type them as text"
            raise Doubt(fault, Fix.hours(word, means=""), cell=word)
        if hours_in(word) or (kind is None and word and not is_off(word)):
            return None
        if kind is None or is_off(word) or is_called_off(word):
            return []
        if _PART_OF_A_DAY.search(fold(word)):
            whole = Fix.code(word, f"{kind} leave".strip(), "for the whole day")
            part = Fix("--code", f"{whole.value} ", "with its hours", "12:00-18:00")
            raise Doubt(
                "this is leave for a part of the day, and does not say which hours", part, whole, cell=word
            )
        return [Away(kind, bool(_REQUESTED.search(fold(word))))]

    def _timed(self, cell: str, is_said: bool = False) -> Iterator[Meaning]:
        """Each range of hours, with the words before it, or else with those after it."""
        cell = re.sub(r"\((\w+)\)", lambda remark: remark[1] if part_of_day(remark[1]) else remark[0], cell)
        has_own = hours_in(re.sub(r"\([^()]*\)", " ", cell))
        cell = re.sub(r"\([^()]*\)", lambda one: one[0] if hours_in(one[0]) and not has_own else " ", cell)
        found = hours_in(cell, self._scan.clocks)
        is_within = any(a.hours.start < b.hours.start < b.hours.end < a.hours.end for a, b in pairwise(found))
        if is_within and not is_said and re.search("(?i)lunch|break|pause", cell):
            fix = Fix.hours(cell, found[0].hours, "for one shift")
            raise Doubt("these hours lie within the others, as a break does", fix, cell=cell)
        edges = [0, *(edge for one in found for edge in (one.begin, one.stop)), len(cell)]
        texts = [trimmed(_FILLING.sub(" ", cell[a:b])) for a, b in pairwise(edges)][::2]
        for one, text in zip(found, texts[:-1] if texts[0] else texts[1:], strict=True):
            hours = (
                one.hours if is_said or found[1:] else self._settled(one, cell[one.begin : one.stop], text)
            )
            read = self._plain if is_said else self._word
            meanings = None if not text else [] if is_called_off(text) else read(text)
            for meaning in (
                [Work(text, typed=not is_shift_word(text or "day"))] if meanings is None else meanings
            ):
                is_whole_day = isinstance(meaning, Away) and hours.end - hours.start > DAY - HOUR
                yield meaning._replace(hours=None if is_whole_day else hours)
        if texts[0] and texts[-1] and not is_said:  # words after the last hours, such as leave
            yield from self._word(texts[-1]) or ()

    def _settled(self, found: Found, written: str, name: str) -> Hours:
        """Hours with two readings: by `--code`, the jobs or the rest of the file."""
        scan, (start, end), other = self._scan, found.hours, None
        if said := hours_in(scan.meaning(written)):
            return said[0].hours
        if found.stop and not name and re.fullmatch(r"[0:.]+ ?- ?[0:.]+", written):
            fixes = Fix.codes(written, "off", "00:00-24:00")
            raise Doubt("this could be no shift, or one of 24 hours", *fixes, cell=written)
        if found.guessed and not any(map(part_of_day, name.split())) and start < NOON:
            later = Hours(start + NOON, end + NOON)
            is_evening = end <= NOON and start >= 5 * HOUR and not scan.clocks
            ends, starts = ({one[at] % DAY for one in self._guessed} for at in (1, 0))
            is_night = start >= 9 * HOUR and later.start in ends and later.end % DAY in starts
            other = later if is_evening or is_night or later in self._job_hours else None
        elif HOUR <= end - DAY < start < NOON + HOUR:
            # A workbook's cell does not tell 5:00 from 05:00, and few shifts last 17 to 21 hours.
            is_open = scan.sheet.format == "workbook" or 17 * HOUR <= end - start <= 21 * HOUR
            other = Hours(start, end - NOON) if is_open else None
        if other is None or found.hours in self._job_hours:
            return found.hours
        if other in self._job_hours:
            return other
        raise Doubt(
            f"this could be {found.hours} or {other}", *Fix.codes(written, found.hours, other), cell=written
        )

    def breaks(self, rows: Iterable[Sequence[str]], names: Collection[str]) -> dict[str, int]:
        """The minutes in notes such as `1 hr unpaid break on LD and N, 30 min on E`, by each shift's name."""
        words = {fold(name): name for name in names if name}
        for code, meaning in self._key.items():
            words.update((code, one.name) for one in self._said(meaning, code, code) if isinstance(one, Work))
        sentences = (one for row in rows for cell in set(row) for one in re.split(r"\.\s|\n", fold(cell)))
        unpaid = (
            one for one in sentences if re.search(r"\bbreaks?\b", one) and not re.search(r"\bpaid", one)
        )
        breaks: dict[str, int] = {}
        for clause in (clause for one in unpaid for clause in re.split(r";|,(?! ?[^\d\s])", one)):
            meant = [
                words[one] for one in words if re.search(rf"(?<![\w/]){re.escape(one)}s?(?![\w/])", clause)
            ]
            meant = meant or [""] * bool(re.search(r"\b(all|every|each|per) shift", clause))
            with suppress(ValueError):
                [length] = _LENGTH.findall(clause)
                breaks |= dict.fromkeys(map(fold, meant), parse_minutes(length.replace("-", " ")))
        return breaks
