"""Which kind of table a sheet holds: from its name, else from its columns."""

import re
from itertools import pairwise
from pathlib import PurePath
from typing import Any

from scheduler.tables.cells.names import Names
from scheduler.tables.columns import Kind, header_word, header_words
from scheduler.tables.kinds import EMPLOYEES, JOBS, KINDS, LEAVE, PINS, RATINGS
from scheduler.tables.sheet import Sheet
from scheduler.tables.sheets.grid import job_columns
from scheduler.tables.sheets.headers import Header, Renames, find_header, top_rows

_NAMES = {word: kind for kind in KINDS for word in header_words(f"{kind.name},{kind.aliases}")}
_PROSE = header_words(
    "notes, note, comments, read me, instructions, help, info, about, key, legend, summary, totals, overview"
)
_EXPORT = ["job", "name", "start", "end", "employee"]


def kind_named(name: str) -> Kind[Any] | None:
    return _NAMES.get(header_word(name))


def is_roster(sheet: Sheet) -> bool:
    """Whether it is an exported roster, whose rows would pass for jobs."""
    if sheet.format == "workbook" and sheet.exported:
        return True
    return any([header_word(cell) for cell in cells[:5]] == _EXPORT for _, cells in top_rows(sheet))


def possible_kinds(sheet: Sheet, alone: bool, renames: Renames, jobs: Names) -> list[Kind[Any]]:
    """One kind where it is clear. The file's name counts only for a sheet that is `alone` in it."""
    if not alone and header_word(sheet.name) in _PROSE:
        return []
    names = [sheet.name, PurePath(sheet.file).stem if alone else ""]
    named = next(filter(None, map(kind_named, names)), None)
    if named and (named is not EMPLOYEES or EMPLOYEES.name in map(header_word, names)):
        return [named]  # but a file called `team` or `staff` may hold anything about them
    words = [word for name in names for word in _words(name)]
    hinted = {_NAMES[word] for word in words if word in _NAMES}
    if sheet.format == "calendar":
        return [LEAVE if LEAVE in hinted else JOBS]
    headers = [find_header(sheet, kind, renames) for kind in KINDS]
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
    return [] if best == [LEAVE] and any(word.startswith("availab") for word in words) else best


def _words(name: str) -> list[str]:
    """The words of `Staff_timeOff 2027`, and each pair of neighbours as one."""
    words = re.findall(r"[^\W\d_]+", re.sub("(?<=[a-z])(?=[A-Z])", " ", name).casefold())
    return words + [first + second for first, second in pairwise(words)]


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
        return bool(taken)
    if header.kind is PINS:  # a column more, and it may well be ratings
        return not ignored and not header.missing
    if header.kind is EMPLOYEES:  # almost any table has a name
        return not header.missing and len(taken) > ignored
    return len(taken) >= 2 and len(header.missing) <= 1
