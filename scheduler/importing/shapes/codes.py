"""What a rota's cells mean: codes and their key, hours, words for off and for leave, and lists of names."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from datetime import date
from itertools import pairwise, takewhile
from typing import NamedTuple

from scheduler.cells.findings import Fix
from scheduler.cells.forms import check_readable
from scheduler.cells.hours import HOUR, NOON, Found, Hours, hours_in, part_of_day
from scheduler.cells.labels import Label, trimmed
from scheduler.cells.marks import is_called_off, is_nobody, is_off, is_total, leave_in, without_remarks
from scheduler.cells.numbers import parse_minutes
from scheduler.cells.sheet import Address
from scheduler.domain.text import fold
from scheduler.domain.time import DAY
from scheduler.importing.grids.grid import joined
from scheduler.importing.grids.sides import is_shift_word
from scheduler.importing.readings import Absence, Away, Duty, Rota, hours_of
from scheduler.importing.scan import Scan, lines_of, most
from scheduler.schema.kinds import JOBS

_BETWEEN_NAMES = re.compile(r"[\n;/&+\u3001\uff0c\uff1b]| (?:and|und|et|en|y|e) (?![^()]*\))")
_BETWEEN_CODES = re.compile(r"[;,/&+]| and ", re.IGNORECASE)
_EXPLAINED = re.compile(
    r"(?:^|[\n;,:|]| {2,})\s*([^\s=:;,|]{1,12})\s*(?:=|:\s|\s[-\u2013]\s)\s*((?:[^\n;,|])+)"
)
KEY_SHEET = re.compile("key|legend|code|shift")
_PART_OF_A_DAY = re.compile(
    r"\b(am|pm|half|morning|afternoon|(?<![0-9])0?[.,][0-9]+|(?<![.,])[1-5]([.,][0-9]+)? ?h\w*)\b|½|1/2"
)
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


class Doubt(Exception):
    """A cell has two readings, or none: the words at fault, why, and the flag for each reading."""

    def __init__(self, cell: str, message: str, *fixes: Fix) -> None:
        super().__init__(message)
        self.cell, self.fixes = cell, fixes


class Crews:
    """Reads the names in cells such as `Ada, Bo & Cy (9-1)`. All the cells tell how they are joined."""

    def __init__(self, scan: Scan, cells: Collection[str] = (), commas: bool = True) -> None:
        self._scan = scan
        lists = [
            list(map(str.strip, part.split(","))) for cell in cells for part in _BETWEEN_NAMES.split(cell)
        ]
        whole = [{one[at] for one in lists if " " in one[at]} for at in (0, -1)]
        # `Last, First` has one comma, and no whole name of the column stands on both sides of one.
        is_either = any(len(one) == 2 and (one[0] in whole[1] or one[1] in whole[0]) for one in lists)
        # Several of them in a cell leave every name of the column in a pair, and on its own side of it.
        sides = [{name for one in lists for name in one[at::2]} for at in (0, 1)]
        sizes = [len(one) for one in lists if any(one)]
        self._are_pairs = most(size == 2 for size in sizes) and not any(size % 2 for size in sizes)
        self._are_pairs &= not commas and sides[0].isdisjoint(sides[1])
        self._commas = commas or is_either or (any(size > 2 for size in sizes) and not self._are_pairs)
        pieces = {piece.strip() for cell in cells for piece in re.split(f"{_BETWEEN_NAMES.pattern}|,", cell)}
        self._alone = {piece for piece in pieces if " " not in piece}
        partners: dict[str, set[str]] = defaultdict(set)
        crews = [piece.split() for piece in pieces if " " in piece and piece.replace(" ", "").isalpha()]
        for words in crews:
            for word in words:
                partners[word].update(words)
        firsts, lasts = ({words[at] for words in crews} for at in (0, -1))
        # Words that turn up in any order with any other are names of their own.
        self._by_spaces = most(
            word in firsts & lasts and len(others) > 2 for word, others in partners.items()
        )

    def names(self, cell: str) -> list[tuple[str, Hours | None]]:
        """The people who work, each with any hours of their own. An open place has no name."""
        found: list[tuple[str, Hours | None]] = []

        def meaning(text: str) -> str:
            return "" if (said := self._scan.options.meaning(text)) == "person" else said

        names = (meaning(one) or one for one in self._pieces(meaning(cell) or cell))
        for name in (name for name in names if name not in ("", "ignore")):
            if self._scan.known.people.spelling(name):
                found.append((name, None))
            elif is_nobody(name):
                found.append(("", None))
            elif (not is_off(name) or name.title() == "Do") and not self._is_marked_off(name):
                hours = next(iter(hours_in(name, self._scan.clocks)), None)
                bare = trimmed(without_remarks(name[: hours.begin] + name[hours.stop :] if hours else name))
                if meaning(bare) == "ignore":
                    continue
                if bare:
                    found.append((re.split(r" [-\u2013] ", bare)[0], hours.hours if hours else None))
                elif hours and found:  # on a line of their own, below the name
                    found[-1] = found[-1][0], hours.hours
                elif hours:
                    found.append((name, None))
        return found

    def _pieces(self, cell: str) -> Iterator[str]:
        is_known = self._scan.known.people.spelling
        cell = re.sub(r"\([^()]*\)", lambda remark: re.sub("[,;/&+]", " ", remark[0]), cell)
        for piece in [cell] if is_known(cell) or is_off(cell) else _BETWEEN_NAMES.split(cell):
            parts = [part.strip() for part in piece.split(",")]
            pairs = [", ".join(parts[at : at + 2]) for at in range(0, len(parts), 2)]
            is_one = is_known(piece) or not (self._commas or len(parts) > 2 or all(map(is_known, parts)))
            are_pairs = all(map(is_known, pairs)) or (
                self._are_pairs and not self._commas and not any(map(is_known, parts))
            )
            for name in [piece.strip()] if is_one else pairs if are_pairs else parts:
                words = name.split()
                are_names = self._by_spaces or all(is_known(word) or word in self._alone for word in words)
                yield from words if are_names and not is_known(name) else [name]

    @staticmethod
    def _is_marked_off(name: str) -> bool:
        """As in `Ada-off` and `Bo (sick)`."""
        mark = re.search(r"(?:\(|[-\u2013:] ?| (?=off$))([^()\u2013:-]{3,}|AL)\)?$", name)
        return bool(mark and (is_off(mark[1]) or leave_in(mark[1]) is not None or is_called_off(mark[1])))


def key_in(rows: Iterable[Sequence[str]], cells: Collection[str], scan: Scan) -> dict[str, str]:
    """What these rows, or a sheet called Key, say that the codes in those cells mean. Its keys are folded."""
    codes = {fold(without_remarks(piece)) for cell in cells for piece in (cell, *re.split("[/+,\n]", cell))}
    sheets = (one for one in scan.source.sheets if one is not scan.sheet and KEY_SHEET.search(fold(one.name)))
    rows = [*rows, *(line.cells for sheet in sheets for line in lines_of(sheet, most=200)[:60])]
    key: dict[str, str] = {}
    for above, below in pairwise(rows):  # a row of codes over a row of their hours
        timed = {
            fold(a): b for a, b in zip(above, below, strict=False) if a and fold(a) in codes and hours_in(b)
        }
        key |= timed if len(timed) > 1 and not any(map(hours_in, timed)) else {}
    for row in rows:
        for code, meaning in _explained(row, codes, scan):
            key.setdefault(fold(code), meaning)
    return key


def _explained(cells: Sequence[str], codes: Collection[str], scan: Scan) -> Iterator[tuple[str, str]]:
    """`E = Early 6-2` in one cell, or the code in one and its meaning in those beside it."""
    for at, cell in enumerate(cells):
        if cell and fold(cell) in codes and not scan.known.people.spelling(cell):
            beside = takewhile(
                lambda one: one and fold(one) not in codes, dict.fromkeys(cells[at + 1 : at + 6])
            )
            lines = joined(one.lstrip("=: ") for one in beside).split("\n")
            labels = [scan.read(line) for line in lines if not re.fullmatch(r"[0-9.,]*", line)]
            hours = next((line for line in lines if hours_in(line)), "")
            name = next((one.text for one in labels if one.text), cells[at - 1] if at and hours else "")
            if not any(label.has_day for label in labels) and (hours or (name and not is_total(name))):
                yield cell, hours if name in hours else f"{name} {hours}".strip()
        elif cell:
            yield from (pair for pair in _EXPLAINED.findall(cell) if fold(pair[0]) in codes)


class Codes:
    """Reads each different cell once. `--code` goes before a known job, and that before the file's key."""

    def __init__(self, scan: Scan, cells: Collection[str] = (), key: dict[str, str] | None = None) -> None:
        self._scan, self._key = scan, key or {}
        words = Counter(line for cell in cells for line in cell.split("\n"))
        self._spellings = {word for word in words if len(word) <= 2}  # among which `m` need not be `M`
        self._all_hours = {found.hours for word in words for found in hours_in(word, scan.clocks)}
        self._job_hours = {hours_of(job) for job in scan.known.records(JOBS)}
        self._meanings: dict[str, list[Meaning]] = {}
        self.off: set[str] = set()

    def add(
        self, rota: Rota, address: Address, person: str, day: date, shift: Label, location: str = ""
    ) -> None:
        """Adds what `shift.text` says. Its hours hold where the text gives none."""
        for one in self.meanings(shift.text, address) if shift.text else [Work()]:
            if isinstance(one, Work):
                hours = one.hours or (shift.hours and self._checked(shift.hours, address))
                rota.duties.append(
                    Duty(address, person, day, hours, one.name, one.code, location, shift.start, one.typed)
                )
            elif person:
                rota.absences.append(Absence(address, person, day, one))
            if person:
                rota.people.setdefault(person, address)

    def meanings(self, cell: str, address: Address) -> list[Meaning]:
        """Each shift and leave in a cell, and nothing for a day off. One in doubt is asked about."""
        if cell not in self._meanings:
            try:
                self._meanings[cell] = self._read(cell)
                self.off.update([] if self._meanings[cell] else [without_remarks(cell)])
            except Doubt as doubt:
                self._meanings[cell] = []
                self._scan.findings.ask(address, str(doubt), *doubt.fixes, cell=doubt.cell)
        return self._meanings[cell]

    def _checked(self, hours: Hours, address: Address) -> Hours:
        """Hours that came from cells of their own."""
        try:
            return self._settled(Found(hours, 0, 0, False), str(hours), "")
        except Doubt as doubt:
            self._scan.findings.ask(address, str(doubt), *doubt.fixes)
            return hours

    def is_explained(self, code: str) -> bool:
        """Whether `--code`, the key or the jobs give it a meaning."""
        scan = self._scan
        return bool(scan.options.meaning(code) or fold(code) in self._key or scan.known.jobs.spelling(code))

    def _read(self, cell: str) -> list[Meaning]:
        """All of the cell as one word; else its hours; else without its remark; else each of its parts."""
        if (found := self._word(cell)) is not None:
            return found
        try:
            check_readable(cell)
        except ValueError as error:
            raise Doubt(cell, str(error)) from None
        remarks = re.findall(r"\(([^()]*)\)", cell)
        for remark in remarks:  # a shift that was not worked
            if is_called_off(remark) or fold(remark) == "off" or leave_in(remark) is not None:
                return [] if leave_in(remark) is None else self._plain(remark) or []
        if hours_in(cell):
            return list(self._timed(cell))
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
        if given := scan.options.meaning(word, self._spellings):
            named = trimmed(scan.read(without_remarks(keyed)).text) or word
            return self._said(given, "" if hours_in(word) or scan.read(word).has_date else named, "")
        self._refuse_twin(word)
        is_job = scan.known.jobs.spelling(word) and not hours_in(word)
        said = self._said(keyed, word, word) if keyed else []
        is_name = any(isinstance(one, Work) and not one.hours for one in said)
        is_plain = leave_in(word) is not None or (is_off(word) and len(word) > 2)
        if is_name and is_plain and not is_job:  # as in a legend of colours
            return self._plain(word)
        if keyed and not (is_job and all(isinstance(one, Away) for one in said)):
            return said
        return [Work(word)] if is_job else self._plain(word)

    def _refuse_twin(self, word: str) -> None:
        """`m` beside `M` is not taken for it, since many rotas tell two things apart so."""
        if (
            word.islower()
            and word.upper() in self._spellings
            and not is_off(word)
            and self.is_explained(word)
        ):
            raise Doubt(
                word,
                f"the file has both {word} and {word.upper()}, which may differ",
                Fix(
                    "--code", f"{word}={self._scan.options.meaning(word) or word.upper()}", "if they are one"
                ),
                Fix("--code", f"{word}=off"),
                Fix("--code", f"{word}=leave"),
            )

    def _said(self, meaning: str, name: str, code: str) -> list[Meaning]:
        """What `--code` or the key says. A shift that it gives no name keeps `name`."""
        if fold(meaning) in ("work", "ignore"):
            return [Work()] * (fold(meaning) == "work")
        is_job = self._scan.known.jobs.spelling(meaning) and not hours_in(meaning)
        if not is_job and (found := self._plain(meaning)) is not None:
            return found
        if is_job or not hours_in(meaning):
            text = trimmed(without_remarks(meaning))
            return [Work(self._scan.known.jobs.spelling(meaning) or text or name, code=code)]
        return [
            one._replace(name=one.name or name, code=code, typed=False) if isinstance(one, Work) else one
            for one in self._timed(meaning, is_said=True)
        ]

    def _plain(self, word: str) -> list[Meaning] | None:
        """A word for off or for leave, which needs no key."""
        if not word or (is_off(word) and not hours_in(word)):
            return []
        if (kind := leave_in(word)) is None or hours_in(word):
            label = self._scan.read(word)
            if label.month and label.day and not label.text and label.start is None:
                fault = "this is a date; if a spreadsheet made it of hours such as 9-5, type them as text"
                raise Doubt(word, fault, Fix("--code", f"{word}=", example="09:00-17:00"))
            return None
        if any(map(is_called_off, re.split(r"[(]| - ", word)[1:])):
            return []
        if _PART_OF_A_DAY.search(fold(word)):
            raise Doubt(
                word,
                "this is leave for a part of the day, and does not say which hours",
                Fix("--code", f"{word}={kind} leave ".replace("= ", "="), "with its hours", "12:00-18:00"),
                Fix("--code", f"{word}={kind} leave".replace("= ", "="), "for the whole day"),
            )
        return [Away(kind, bool(_REQUESTED.search(fold(word))))]

    def _timed(self, cell: str, is_said: bool = False) -> Iterator[Meaning]:
        """Each range of hours, with the words before it, or else with those after it."""
        cell = re.sub(
            r"\([^()]*\)",
            lambda one: one[0] if hours_in(one[0]) and not hours_in(cell.replace(one[0], " ")) else " ",
            cell,
        )
        found = hours_in(cell, self._scan.clocks)
        if (
            not is_said
            and any(a.hours.start < b.hours.start < b.hours.end < a.hours.end for a, b in pairwise(found))
            and re.search("(?i)lunch|break|pause", cell)
        ):
            fix = Fix("--code", f"{cell}=", "for one shift", str(found[0].hours))
            raise Doubt(cell, "these hours lie within the others, as a break does", fix)
        edges = [0, *(edge for one in found for edge in (one.begin, one.stop)), len(cell)]
        around = (
            re.sub(r"[0-9.]+ ?h(rs?|ours)?\b|\band\b|[&+()*]", " ", cell[a:b]) for a, b in pairwise(edges)
        )
        texts = [trimmed(text) for text in around][::2]
        for one, text in zip(found, texts[:-1] if texts[0] else texts[1:], strict=True):
            hours = (
                one.hours
                if is_said or len(found) > 1
                else self._settled(one, cell[one.begin : one.stop], text)
            )
            meanings = None if is_said or not text else [] if is_called_off(text) else self._word(text)
            if meanings is None:
                meanings = self._plain(text) if text else None
            for meaning in (
                [Work(text, typed=bool(text) and not is_shift_word(text))] if meanings is None else meanings
            ):
                is_whole_day = isinstance(meaning, Away) and hours.end - hours.start > DAY - HOUR
                yield meaning._replace(hours=None if is_whole_day else hours)
        if texts[0] and texts[-1] and not is_said:  # words after the last hours, such as leave
            yield from self._word(texts[-1]) or ()

    def _settled(self, found: Found, written: str, name: str) -> Hours:
        """Hours with two readings: by `--code`, the jobs or the rest of the file."""
        scan, (start, end) = self._scan, found.hours
        if scan.options.codes and (said := hours_in(scan.options.meaning(written))):
            return said[0].hours
        if found.stop and not name and re.fullmatch(r"[0:.]+ ?- ?[0:.]+", written):
            fixes = Fix("--code", f"{written}=off"), Fix("--code", f"{written}=00:00-24:00")
            raise Doubt(written, "this could be no shift, or one of 24 hours", *fixes)
        other = None
        if found.guessed and not any(map(part_of_day, name.split())) and start < NOON:
            later = Hours(start + NOON, end + NOON)
            is_evening = end <= NOON and start >= 5 * HOUR and not scan.clocks
            ends, starts = ({one[at] % DAY for one in self._all_hours} for at in (1, 0))
            is_night = start >= 9 * HOUR and later.start in ends and later.end % DAY in starts
            other = later if is_evening or is_night or later in self._job_hours else None
        elif scan.sheet.format == "workbook" and HOUR <= end - DAY < start < NOON + HOUR:
            other = Hours(start, end - NOON)  # its cell does not tell 5:00 from 05:00
        if other is None or found.hours in self._job_hours:
            return found.hours
        if other in self._job_hours:
            return other
        either = (Fix("--code", f"{written}={hours}") for hours in (found.hours, other))
        raise Doubt(written, f"this could be {found.hours} or {other}", *either)

    def breaks(self, rows: Iterable[Sequence[str]], names: Collection[str]) -> dict[str, int]:
        """The minutes in notes such as `1 hr unpaid break on LD and N, 30 min on E`, by each shift's name."""
        words = {fold(name): name for name in names if name}
        for code, meaning in self._key.items():
            words.update((code, one.name) for one in self._said(meaning, code, code) if isinstance(one, Work))
        sentences = (one for row in rows for cell in set(row) for one in re.split(r"\.\s|\n", fold(cell)))
        breaks: dict[str, int] = {}
        for sentence in (
            one for one in sentences if re.search(r"\bbreaks?\b", one) and not re.search(r"\bpaid", one)
        ):
            for clause in re.split(r";|,(?! ?[^\d\s])", sentence):
                if len(lengths := _LENGTH.findall(clause)) == 1:
                    meant = [
                        name
                        for word, name in words.items()
                        if re.search(rf"(?<![\w/]){re.escape(word)}s?(?![\w/])", clause)
                    ]
                    everywhere = [""] * bool(re.search(r"\b(all|every|each|per) shift", clause))
                    breaks |= {fold(name): _minutes(lengths[0]) for name in meant or everywhere}
        return breaks


def _minutes(length: str) -> int:
    try:
        return parse_minutes(length.replace("-", " "))
    except ValueError:
        return 0
