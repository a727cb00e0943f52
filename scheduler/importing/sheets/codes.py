"""What a rota's cells mean: codes and their key, hours, words for off and for leave, and lists of names."""

import re
from collections.abc import Container, Iterator, Sequence
from dataclasses import replace
from datetime import date
from functools import reduce
from itertools import pairwise, takewhile

from scheduler.cells.hours import Hours, hours_in
from scheduler.cells.labels import Label, trimmed
from scheduler.cells.marks import is_nobody, is_off, leave_in
from scheduler.cells.sheet import Address
from scheduler.domain.text import fold, listed
from scheduler.importing.sheets.blocks import lines_of
from scheduler.importing.sheets.layout import Absence, Duty, Rota
from scheduler.importing.sheets.scan import Scan

Meaning = tuple[Label, str] | str  # a shift with the code that a key gave it for, or a kind of leave

_BETWEEN_NAMES = re.compile(r"[\n;/&+]| (?:and|und|et|en|y) ", re.IGNORECASE)
_BETWEEN_CODES = re.compile(r"[\n;,/&+]| and ", re.IGNORECASE)
_REMARK = re.compile(r"\([^()]*\)|[*?!]+$")
_EXPLAINED = re.compile(
    r"(?:^|[\n;,:|]| {2,})\s*([^\s=:;,|]{1,12})\s*(?:=|:\s|\s[-\u2013]\s)\s*((?:[^\n;,|])+)"
)
_KEY_SHEET = re.compile("key|legend|code|shift")


def names_in(cell: str, scan: Scan, commas: bool = True) -> list[tuple[str, Hours | None]]:
    """The people in `Ada, Bo & Cy (9-1)`, each with any hours of their own. An open place has no name."""
    is_known = scan.known.people.spelling
    pieces = [cell] if is_known(cell) or is_off(cell) else _BETWEEN_NAMES.split(cell)
    names: list[str] = []
    for piece in pieces:
        parts = [part.strip() for part in piece.split(",")]
        pairs = [", ".join(parts[at : at + 2]) for at in range(0, len(parts), 2)]
        is_one = is_known(piece) or not (commas or len(parts) > 2 or all(map(is_known, parts)))
        names += [piece.strip()] if is_one else pairs if all(map(is_known, pairs)) else parts
    found: list[tuple[str, Hours | None]] = []
    for name in filter(None, names):
        if is_known(name):
            found.append((name, None))
        elif is_nobody(name):
            found.append(("", None))
        elif not is_off(name) or name.title() == "Do":
            hours = next(iter(hours_in(name)), None)
            bare = trimmed(_REMARK.sub("", name[: hours.begin] + name[hours.stop :] if hours else name))
            if bare:
                found.append((bare, hours.hours if hours else None))
            elif hours and found:  # on a line of their own, below the name
                found[-1] = found[-1][0], hours.hours
    return found


def has_known_people(cell: str, scan: Scan) -> bool:
    """Whether a cell names any employee."""
    return any(scan.known.people.spelling(name) for name, _ in names_in(cell, scan))


def key_of(scan: Scan, codes: Container[str], data: Container[tuple[int, int]]) -> dict[str, str]:
    """What the file says that these folded codes mean. `data` has the positions of the rota's cells."""
    others = [
        sheet
        for sheet in scan.source.sheets
        if sheet is not scan.sheet and _KEY_SHEET.search(fold(sheet.name))
    ]
    rows = [
        [cell if (line.position, at) not in data else "" for at, cell in enumerate(line.cells)]
        for line in scan.lines
    ]
    rows += [list(line.cells) for sheet in others for line in lines_of(sheet, most=200)[:60]]
    key: dict[str, str] = {}
    for cells in rows:
        for code, meaning in _explained(cells, codes, scan):
            key.setdefault(fold(code), meaning)
    return key


def _explained(cells: Sequence[str], codes: Container[str], scan: Scan) -> Iterator[tuple[str, str]]:
    """`E = Early 6-2` in one cell, or the code in one and its meaning in those beside it."""
    for at, cell in enumerate(cells):
        if cell and fold(cell) in codes:
            after = list(
                takewhile(lambda one: one and fold(one) not in codes, dict.fromkeys(cells[at + 1 : at + 6]))
            )
            labels = [scan.read(one.lstrip("=: ")) for one in after if not re.fullmatch(r"[0-9.,]+|=", one)]
            label = reduce(Label.joined, labels, Label())
            name = next((one.text for one in labels if one.text), cells[at - 1] if at and label.hours else "")
            if not label.has_day and (name or label.hours):
                yield cell, f"{name} {label.hours or ''}".strip()
        elif cell:
            yield from (pair for pair in _EXPLAINED.findall(cell) if fold(pair[0]) in codes)


def is_key_line(name: str, codes: Container[str]) -> bool:
    """Whether a line that seems to be somebody's explains a code, or counts it."""
    return fold(name) in codes or any(fold(code) in codes for code, _ in _EXPLAINED.findall(name))


class Codes:
    """Reads cells into a rota, each different one once. `--code` goes before the file's own key."""

    def __init__(self, scan: Scan, key: dict[str, str] | None = None) -> None:
        self._scan, self._key = scan, key or {}
        self._meanings: dict[str, list[Meaning]] = {}
        self.guessed: dict[str, Hours] = {}  # hours without am or pm, as they were read
        self.off: set[str] = set()

    def add(
        self, rota: Rota, address: Address, person: str, day: date, shift: Label, location: str = ""
    ) -> None:
        """Adds what `shift.text` says. Its hours hold where the text gives none."""
        if person:
            rota.people.setdefault(person, address)
        for meaning in self.meanings(shift.text) if shift.text else [(Label(), "")]:
            if isinstance(meaning, str):
                rota.absences += [Absence(address, person, day, meaning)] if person else []
            else:
                label, code = meaning
                rota.duties.append(
                    Duty(
                        address,
                        person,
                        day,
                        label.hours or shift.hours,
                        label.text,
                        code,
                        location,
                        shift.start,
                    )
                )

    def meanings(self, cell: str) -> list[Meaning]:
        """Each shift in a cell, with the code for it; or a kind of leave; or nothing for a day off."""
        if cell not in self._meanings:
            self._meanings[cell] = self._read(cell)
            if not self._meanings[cell]:
                self.off.add(cell)
        return self._meanings[cell]

    def warn_of_guesses(self) -> None:
        """Says how hours without am or pm were read."""
        if self.guessed:
            read = listed([f"{text} as {hours}" for text, hours in self.guessed.items()], 6)
            self._scan.findings.warnings.append(
                f"Warning: {self._scan.sheet}: read {read}; if that is wrong, write them with am and pm."
            )

    def is_explained(self, code: str) -> bool:
        """Whether `--code`, the key or the jobs give it a meaning."""
        explanations = self._key.keys() | self._scan.options.codes.keys()
        return fold(code) in explanations or bool(self._scan.known.jobs.spelling(code))

    def _read(self, cell: str) -> list[Meaning]:
        """A known job with the code goes before what the key says of it, but not before `--code`."""
        given = self._scan.options.codes.get(fold(cell))
        said = given or self._key.get(fold(cell))
        found = self._plain(said) if said else []
        is_job = not given and self._scan.known.jobs.spelling(cell)
        if not said or (is_job and all(isinstance(one, str) for one in found)):
            return self._plain(cell)
        return [
            one
            if isinstance(one, str)
            else (replace(one[0], text=one[0].text or cell), "" if given else cell)
            for one in found
        ]

    def _plain(self, cell: str) -> list[Meaning]:
        if self._scan.known.jobs.spelling(cell) and not hours_in(cell):
            return [(Label(text=cell), "")]
        if not cell or is_off(cell):
            return []
        if (kind := leave_in(cell)) is not None:
            return [kind]
        if hours_in(cell):
            return list(self._timed(cell))
        for pieces in (
            [trimmed(_REMARK.sub("", cell))],
            list(filter(None, map(str.strip, _BETWEEN_CODES.split(cell)))),
        ):
            if pieces != [cell] and pieces and all(map(self._is_understood, pieces)):
                return [meaning for piece in pieces for meaning in self.meanings(piece)]
        return [(Label(text=" ".join(cell.split())), "")]

    def _is_understood(self, code: str) -> bool:
        return self.is_explained(code) or is_off(code) or leave_in(code) is not None

    def _timed(self, cell: str) -> Iterator[Meaning]:
        """Each range of hours, with the words before it, or else with those after it."""
        found = hours_in(cell)
        edges = [0, *(edge for one in found for edge in (one.begin, one.stop)), len(cell)]
        texts = [
            trimmed(re.sub(r"\(?[0-9.]+ ?h(rs?|ours)?\)?|\band\b|[&+]", "", cell[a:b]))
            for a, b in pairwise(edges)
        ][::2]
        for one, text in zip(found, texts[:-1] if texts[0] else texts[1:], strict=True):
            if one.guessed:
                self.guessed[cell[one.begin : one.stop]] = one.hours
            text = trimmed(re.sub(r"\([^()]*\)", "", text)) or text
            if (
                text
                and not self._scan.known.jobs.spelling(text)
                and (is_off(text) or leave_in(text) is not None)
            ):
                yield from self._plain(text)
            else:
                yield Label(start=one.hours.start, end=one.hours.end, text=text), ""
