"""Which of our tables a sheet is, if it is one: by its name, else by its columns."""

import re
from collections.abc import Iterator
from typing import Any

from scheduler.cells.dates import ORDERS
from scheduler.cells.forms import LEAVE_STATUS
from scheduler.cells.moments import parse_range
from scheduler.domain.recurrence import weekday
from scheduler.importing.aliases import kind_named
from scheduler.importing.headers import Header, header_at, header_of
from scheduler.importing.scan import Field, Scan, most, once
from scheduler.schema.columns import Kind, header_word
from scheduler.schema.kinds import (
    CONFLICTS,
    EMPLOYEES,
    JOBS,
    KINDS,
    LEAVE,
    PINS,
    PREMIUMS,
    RATINGS,
    RULES,
    SETTINGS,
)

# The other kinds have to be named, or show themselves by their cells: a sheet called Rules may be prose.
_TOLD_BY_COLUMNS: tuple[Kind[Any], ...] = (EMPLOYEES, JOBS, RATINGS, LEAVE, CONFLICTS, PINS)
_HAS_YEAR = re.compile(r"[0-9]{5}|(19|20)[0-9]{2}[年년]|[A-Za-z]{3} ?'?[0-9]{2}")
_DAY = r"[0-9]{1,4}[-./][0-9]{1,2}[-./][0-9]{2,4}|[^\W\d]+"
_TIME = r"[0-9]{1,2}(?:[:.][0-9]{2})? ?(?:[ap]m)?"
_AROUND_A_JOB = [
    re.compile(form, re.IGNORECASE)
    for form in (
        r".*\[([^][]+)\]",
        r"(?:how (?:much )?(?:do|would) you (?:like|rate)|rate|rating:?) (?:the )?(.+?)(?: shifts?)?\??",
        rf"(?:.*\[)?([^][]+?) \(?{_TIME} ?[-\u2013] ?{_TIME}\)?\]?",
    )
]


@once
def kinds_of(scan: Scan) -> list[Kind[Any]]:
    """One kind where it is clear, several where they fit alike, and none where it is no ordinary table."""
    hinted, named = scan.hinted, next(filter(None, map(kind_named, scan.names)), None)
    for kind in () if scan.is_calendar or named in _TOLD_BY_COLUMNS else KINDS:
        if kind not in _TOLD_BY_COLUMNS and _shows_itself(header_of(scan, kind)):
            return [kind]
    named = named if named in _TOLD_BY_COLUMNS else None
    if named and (named is not EMPLOYEES or EMPLOYEES.name in map(header_word, scan.names)):
        return [named]  # but a file called `team` or `staff` may hold anything about them
    if scan.is_calendar:
        return [LEAVE if LEAVE in hinted else JOBS]
    headers = [header_of(scan, kind) for kind in _TOLD_BY_COLUMNS]
    if _has_jobs_across(scan, headers) or (RATINGS in hinted and max(one.score for one in headers) <= 6):
        return [RATINGS]
    scores = {
        one.kind: (one.score + 3 * ((one.kind in hinted) - len(one.missing)), not one.missing)
        for one in headers
        if _could_be(one)
    }
    best = [kind for kind, score in scores.items() if score == max(scores.values())]
    best = [named] if named and (named in best or not best) else best
    # When people *can* work looks just like leave, and means the opposite.
    return [] if best == [LEAVE] and any(word.startswith("availab") for word in scan.name_words) else best


@once
def table_kind(scan: Scan) -> Kind[Any] | None:
    """The ordinary table that it is, if that is clear and it has the columns."""
    header = header_of(scan, kinds_of(scan)[0]) if len(kinds_of(scan)) == 1 else None
    if header and header.kind is RATINGS and not header.has("job"):
        cells = [cell for column in survey_of(scan)[1] for cell in column.cells]
        rated = sum(bool(re.match(r"(?i)[0-9]+([.,][0-9]+)?( .*)?$|no$", cell)) for cell in cells)
        return RATINGS if rated * 3 >= len(cells) * 2 > 0 else None
    return header.kind if header and is_sufficient(header) else None


def _shows_itself(header: Header) -> bool:
    kind, first = header.kind, header.kind.columns[0].name
    is_headed = header.word_of(first) == first and len(header.taken) > len(header.ignored) + 1
    is_called = kind in header.scan.hinted or (kind in (RULES, SETTINGS, PREMIUMS) and is_headed)
    could_be = (one.could_hold(header.cells(one.name)) for one in kind.columns if one.required)
    return is_called and not header.missing and all(could_be)


def _has_jobs_across(scan: Scan, headers: list[Header]) -> bool:
    known, (survey, jobs) = max(len(header.taken) for header in headers), survey_of(scan)
    is_above = survey.number <= max(headers, key=lambda header: header.score).number
    return len(jobs) >= max(1, known) and (is_above or not known)


def _could_be(header: Header) -> bool:
    scan, kind, statuses = header.scan, header.kind, header.cells("status")
    if kind is RATINGS and not header.has("satisfaction", "effort"):
        return False
    if kind in scan.hinted:
        return bool(header.taken)
    are_whole_days = all(one.has_month and not one.is_timed for one in map(scan.read, header.cells("start")))
    if kind is JOBS and most(map(LEAVE_STATUS.reads, statuses)) and are_whole_days:
        return False  # whole days that are approved or pending
    if kind is PINS:  # a column more, and it may well be ratings
        return not header.ignored and not header.missing
    if kind is EMPLOYEES:  # almost any table has a name
        return not header.missing and len(header.taken) > len(header.ignored)
    return len(header.taken) >= 2 and len(header.missing) <= 1


def is_sufficient(header: Header) -> bool:
    """Whether the sheet has the columns of this header's kind, and dates where they are needed."""
    firsts = list(filter(None, map(header.first, ("start", "date"))))
    has_year = any(header.scan.read(cell).year or _HAS_YEAR.search(cell) for cell in firsts)
    return not lacking(header) and (has_year or not firsts)


def lacking(header: Header) -> list[str]:
    """The columns without which its rows cannot be read."""
    if header.missing == ["end"] and (header.has("all_day") or has_ranges(header)):
        return []
    is_unrated = header.kind is RATINGS and not header.has("satisfaction", "effort")
    return header.missing + ["satisfaction"] * is_unrated


def has_ranges(header: Header) -> bool:
    """Whether one column holds both ends, in any of its first rows. A job without an end is refused later."""
    cells, read = (cell for name in ("start", "date") for cell in header.cells(name)[:20]), header.scan.read
    return any(parse_range(cell, order) or read(cell).more_days for cell in cells for order in ORDERS)


@once
def survey_of(scan: Scan) -> tuple[Header, dict[Field, tuple[str, str]]]:
    """The row at the top that names the most known jobs, with the job and the day of each such column."""

    def jobs_in(fields: list[Field]) -> dict[Field, tuple[str, str]]:
        found = {
            one: next((way for way in _readings(one.header) if scan.job(way[0])), None) for one in fields
        }
        return {one: way for one, way in found.items() if way}

    rows = {number: jobs_in(fields) if scan.known.jobs else {} for number, fields in scan.heads.items()}
    number = max(rows, key=lambda number: len(rows[number]))
    return header_at(scan, RATINGS, number, scan.heads[number]), rows[number]


def _readings(cell: str) -> Iterator[tuple[str, str]]:
    """`Early`, `How do you like these? [Early]`, `Rate Early`, `Early (Mon)` and `Mon Early`."""
    wrapped = (form.fullmatch(cell) for form in _AROUND_A_JOB if len(cell) < 500)
    for text in (cell, *(match[1].strip() for match in wrapped if match)):
        yield text, ""
        for form in (rf"(?P<job>.+?)[ ,:@-]+\(?(?P<day>{_DAY})\)?", rf"(?P<day>{_DAY})[ ,:-]+(?P<job>.+)"):
            match = re.fullmatch(form, text[:500])
            if match and (match["day"][0].isdigit() or weekday(match["day"]) is not None):
                yield match["job"], match["day"]
