"""Ratings as a survey gives them: people down, jobs across."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from scheduler.domain.recurrence import weekday
from scheduler.domain.text import count, listed
from scheduler.tables.columns import header_word, header_words
from scheduler.tables.findings import Findings, shortened
from scheduler.tables.headers import Header, Renames, top_rows, values_below
from scheduler.tables.kinds import RATINGS
from scheduler.tables.layout import Table, body, join_name
from scheduler.tables.names import Names
from scheduler.tables.sheet import Row, Sheet

_PERSON = ("employee", "first_name", "last_name")
_NOT_JOBS = header_words(
    "id, no, nr, number, employee id, timestamp, start time, completion time, last modified time, email, "
    "email address, phone, total, sum, average, score, comment, comments, notes"
)
_DAY = r"[0-9]{1,4}[-./][0-9]{1,2}[-./][0-9]{2,4}|[^\W\d]+"


def job_columns(cells: Sequence[str], jobs: Names) -> dict[int, tuple[str, str]]:
    """The job and the day, by position, of each header that names a job."""
    found = {
        at: next((reading for reading in _readings(cell) if jobs.spelling(reading[0])), None)
        for at, cell in enumerate(cells)
        if cell and len(cell) < 2000
    }
    return {at: reading for at, reading in found.items() if reading}


def grid_table(
    sheet: Sheet, found: Header, jobs: Names, renames: Renames, findings: Findings
) -> Table | None:
    """`found` is the sheet's header as plain ratings, which has no job column."""
    number, cells = max(top_rows(sheet), key=lambda row: len(job_columns(row[1], jobs)))
    person = {name: at for name, at in found.taken.items() if name in _PERSON and found.number == number}
    person = person or {"employee": _first_filled(sheet, number, len(cells))}
    columns = {
        at: job
        for at, job in job_columns(cells, jobs).items()
        if at not in person.values() and "" not in renames.of(cells[at])
    }
    if not columns or (found.number < number and len(found.taken) > 1):
        findings.refuse(
            sheet,
            "ratings need a job column, or people down and known jobs across the top; "
            "import the jobs too, or name the column with --column THEIRS=job",
        )
        return None
    header = replace(found, number=number, cells=cells, taken=person)
    _account_for_others(sheet, header, columns, jobs, renames, findings)
    who = cells[min(person.values())] or "employee"
    headers = {
        at: {"employee": who} | dict.fromkeys(("job", "satisfaction", "day"), cells[at]) for at in columns
    }

    def rows() -> Iterator[Row]:
        for row_number, row in body(sheet, header, findings):
            name = {part: row[at] for part, at in person.items()}
            join_name(name, "employee")
            for at, (job, day) in columns.items():
                if row[at] or name["employee"]:
                    yield Row(
                        sheet,
                        row_number,
                        {**name, "job": job, "satisfaction": row[at], "day": day},
                        headers[at],
                    )

    return Table(RATINGS, sheet, rows, {day for _, day in columns.values()})


def _readings(cell: str) -> Iterator[tuple[str, str]]:
    """`Early`, `How do you like these? [Early]`, `Early (Mon)` and `Mon Early`."""
    question = re.fullmatch(r".*\[([^][]+)\]", cell)
    for text in (cell, question[1].strip()) if question else (cell,):
        yield text, ""
        for form in (rf"(?P<job>.+?)[ ,:@-]+\(?(?P<day>{_DAY})\)?", rf"(?P<day>{_DAY})[ ,:-]+(?P<job>.+)"):
            match = re.fullmatch(form, text)
            if match and (match["day"][0].isdigit() or weekday(match["day"]) is not None):
                yield match["job"], match["day"]


def _first_filled(sheet: Sheet, number: int, width: int) -> int:
    return next((at for at in range(width) if next(values_below(sheet, number, at), "")), 0)


def _account_for_others(
    sheet: Sheet,
    header: Header,
    columns: dict[int, tuple[str, str]],
    jobs: Names,
    renames: Renames,
    findings: Findings,
) -> None:
    """A column of ratings under an unknown name is a mistake; any other column is ignored."""
    ignored = []
    for at in (at for at in header.ignored if at not in columns):
        cell = header.cells[at]
        values = [value.strip() for value in values_below(sheet, header.number, at)]
        rated = values and all(re.fullmatch(r"(?i)[0-9]{1,3}([.,][0-9]{1,2})?|no", value) for value in values)
        if rated and header_word(cell) not in _NOT_JOBS and "" not in renames.of(cell):
            hint = jobs.suggestion(cell) or "correct the name."
            findings.refuse(
                f"{sheet}, row {header.number}, column '{shortened(cell)}'",
                f"there is no job with this id or name; {hint} To ignore it, add --column '{cell}='",
            )
        else:
            ignored.append(shortened(cell))
    note = f"{sheet}: read as a grid of ratings for {count(len(columns), 'job')}"
    findings.notes.append(note + (f"; ignored {listed(ignored, 30)}." if ignored else "."))
