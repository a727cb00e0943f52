"""Which ordinary table a sheet holds: from its name, else from its columns."""

import re
from collections.abc import Callable
from itertools import pairwise
from pathlib import PurePath
from typing import Any

from scheduler.cells.forms import tidy
from scheduler.cells.names import Names
from scheduler.cells.sheet import Sheet
from scheduler.importing.sheets.headers import Header, could_hold, top_rows
from scheduler.importing.sheets.job_headers import job_columns
from scheduler.schema.columns import Kind, header_word, header_words
from scheduler.schema.kinds import CONFLICTS, EMPLOYEES, JOBS, KINDS, LEAVE, PINS, RATINGS, RULES, SETTINGS

# How the words in a sheet's name or title start, for `Scan.is_called`.
ROTA_WORDS = r"rotas?\b|rosters?\b|duty|dienstplan|schichtplan|rooster|on.?call|cuadrante"
AVAILABILITY_WORDS = (
    r"(?:un)?availab|avail\b|doodle|framadate|when2meet|poll\b|disponib|verfügbar|beschikbaar"
)

_NAMES = {word: kind for kind in KINDS for word in header_words(f"{kind.name},{kind.aliases}")}
_TOLD_BY_COLUMNS: tuple[Kind[Any], ...] = (EMPLOYEES, JOBS, RATINGS, LEAVE, CONFLICTS, PINS)
_PROSE = header_words(
    "notes, note, comments, read me, instructions, help, info, about, key, legend, summary, totals, overview"
)
_FORMER = {
    "resigned",
    "former",
    "leavers",
    "staffleft",
    "inactive",
    "terminated",
    "archive",
    "archived",
    "retired",
    "ex",
}


def kind_named(name: str) -> Kind[Any] | None:
    """The kind of table that has this name, or this among its other names."""
    return _NAMES.get(header_word(name))


def is_prose(sheet: Sheet) -> bool:
    """Whether its name says that it is one of a workbook's sheets of notes."""
    return header_word(sheet.name) in _PROSE


def is_former(sheet: Sheet) -> bool:
    """Whether its name says that it is about people who have left."""
    return not _FORMER.isdisjoint(_words(sheet.name))


def name_words(sheet: Sheet, alone: bool) -> list[str]:
    """The words of its name. The file's name counts only for a sheet that is `alone` in it."""
    return [word for name in names_of(sheet, alone) for word in _words(name)]


def hinted_kinds(sheet: Sheet, alone: bool) -> set[Kind[Any]]:
    """The kinds that some word of its name stands for."""
    return {_NAMES[word] for word in name_words(sheet, alone) if word in _NAMES}


def possible_kinds(
    sheet: Sheet, alone: bool, header_as: Callable[[Kind[Any]], Header], jobs: Names
) -> list[Kind[Any]]:
    """One kind where it is clear, several where they fit alike, and none where it is no ordinary table."""
    if not alone and is_prose(sheet):
        return []
    names, hinted = names_of(sheet, alone), hinted_kinds(sheet, alone)
    named = next(filter(None, map(kind_named, names)), None)
    for kind in (kind for kind in KINDS if kind not in _TOLD_BY_COLUMNS and named not in _TOLD_BY_COLUMNS):
        # A sheet called Rules may well be prose, so the other kinds must show themselves by their cells.
        if sheet.format != "calendar" and _holds(sheet, header_as(kind), kind in hinted):
            return [kind]
    named = named if named in _TOLD_BY_COLUMNS else None
    if named and (named is not EMPLOYEES or EMPLOYEES.name in map(header_word, names)):
        return [named]  # but a file called `team` or `staff` may hold anything about them
    if sheet.format == "calendar":
        return [LEAVE if LEAVE in hinted else JOBS]
    headers = [header_as(kind) for kind in _TOLD_BY_COLUMNS]
    if _is_grid(sheet, headers, jobs) or (RATINGS in hinted and max(header.score for header in headers) <= 6):
        return [RATINGS]
    scores = {
        header.kind: (header.score + 3 * ((header.kind in hinted) - len(header.missing)), not header.missing)
        for header in headers
        if _could_be(header, header.kind in hinted)
    }
    best = [kind for kind, score in scores.items() if score == max(scores.values())]
    best = [named] if named and (named in best or not best) else best
    # When people *can* work looks just like leave, and means the opposite.
    return (
        []
        if best == [LEAVE] and any(word.startswith("availab") for word in name_words(sheet, alone))
        else best
    )


def rated_cells(sheet: Sheet, jobs: Names) -> dict[str, list[str]]:
    """The first cells under each header that names a job."""
    number, cells = max(top_rows(sheet), key=lambda row: len(job_columns(row[1], jobs)))
    rows = [row for row in sheet.rows[number : number + 500] if any(map(str.strip, row))]
    return {
        cells[at]: [tidy(row[at]) if at < len(row) else "" for row in rows] for at in job_columns(cells, jobs)
    }


def is_rated_grid(sheet: Sheet, jobs: Names) -> bool:
    """Whether what stands under the headers that name jobs is mostly ratings."""
    cells = [cell for column in rated_cells(sheet, jobs).values() for cell in column if cell]
    return (
        sum(bool(re.match(r"(?i)[0-9]+([.,][0-9]+)?( .*)?$|no$", cell)) for cell in cells) * 3
        >= len(cells) * 2
        > 0
    )


def names_of(sheet: Sheet, alone: bool) -> list[str]:
    """Its own name, and its file's if it is `alone` in it."""
    return [sheet.name, PurePath(sheet.file).stem if alone else ""]


def _words(name: str) -> list[str]:
    """The words of `Staff_timeOff 2027`, and each pair of neighbours as one."""
    words = re.findall(r"[^\W\d_]+", re.sub("(?<=[a-z])(?=[A-Z])", " ", name).casefold())
    return words + [first + second for first, second in pairwise(words)]


def _holds(sheet: Sheet, header: Header, hinted: bool) -> bool:
    first = header.kind.columns[0].name
    is_headed = header.word_of(first) == first and len(header.taken) > len(header.ignored) + 1
    if header.missing or not (hinted or (header.kind in (RULES, SETTINGS) and is_headed)):
        return False
    required = [(header.taken.get(column.name), column) for column in header.kind.columns if column.required]
    return all(at is None or could_hold(sheet, header.number, at, column) for at, column in required)


def _is_grid(sheet: Sheet, headers: list[Header], jobs: Names) -> bool:
    known = max(len(header.taken) for header in headers)
    number, cells = max(top_rows(sheet), key=lambda row: len(job_columns(row[1], jobs)))
    found = len(job_columns(cells, jobs))
    best = max(headers, key=lambda header: header.score)
    return found > 0 and (number <= best.number or not known) and (known <= 1 or found >= known)


def _could_be(header: Header, hinted: bool) -> bool:
    taken, ignored = header.taken.keys(), len(header.ignored)
    if header.kind is RATINGS and taken.isdisjoint(("satisfaction", "effort")):
        return False
    if hinted:
        return bool(header.taken)
    if header.kind is PINS:  # a column more, and it may well be ratings
        return not ignored and not header.missing
    if header.kind is EMPLOYEES:  # almost any table has a name
        return not header.missing and len(taken) > ignored
    return len(header.taken) >= 2 and len(header.missing) <= 1
