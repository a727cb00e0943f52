"""Ratings as a survey gives them: people down, jobs across."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from scheduler.cells.findings import Findings, pair, shortened
from scheduler.cells.names import Names
from scheduler.cells.sheet import Row, Sheet
from scheduler.domain.text import count, fold, listed
from scheduler.importing.sheets.headers import (
    PERSON_COLUMNS,
    SUBMITTED,
    Header,
    joined_name,
    top_rows,
    values_below,
)
from scheduler.importing.sheets.job_headers import job_columns
from scheduler.importing.sheets.layouts.plain import body
from scheduler.importing.sheets.scan import Scan
from scheduler.schema.columns import Table, header_word, header_words
from scheduler.schema.kinds import RATINGS

_NOT_JOBS = header_words(
    "id, no, nr, number, employee id, timestamp, start time, completion time, last modified time, email, "
    "email address, phone, total, sum, average, score, comment, comments, notes"
)


def grid_table(scan: Scan, what: str = "ratings") -> list[Table]:
    """A rating for each cell, or no table if the sheet has no such grid. `what` is what its numbers are."""
    sheet, found, jobs, findings = scan.sheet, scan.header(RATINGS), scan.known.jobs, scan.findings
    number, cells = max(top_rows(sheet), key=lambda row: len(job_columns(row[1], jobs)))
    taken = found.taken if found.number == number else {}
    person = {name: at for name, at in taken.items() if name in PERSON_COLUMNS}
    person = person or {"employee": _person_column(sheet, number, cells, jobs)}
    declined = scan.options.renames.ignored_in(cells)
    others = declined | set(person.values())
    columns = {at: job for at, job in job_columns(cells, jobs).items() if at not in others}
    if not columns or (found.number < number and len(found.taken) > 1):
        findings.refuse(
            sheet,
            "ratings need a job column, or people down and known jobs across the top; "
            "import the jobs too, or name the column with --column THEIRS=job",
        )
        return []
    header = replace(found, number=number, cells=cells, taken=person, declined=declined)
    _account_for_others(sheet, header, columns, what, scan)
    who = cells[min(person.values())] or "employee"
    headers = {
        at: {"employee": who} | dict.fromkeys(("job", "satisfaction", "day"), cells[at]) for at in columns
    }

    def rows() -> Iterator[Row]:
        for row_number, name, row in _answers(sheet, header, findings):
            for at, (job, day) in columns.items():
                if row[at] or name:
                    ours = {"employee": name, "job": job, "satisfaction": row[at], "day": day}
                    yield Row(sheet, row_number, ours, headers[at])

    return [Table(RATINGS, sheet, rows, {day for _, day in columns.values()})]


def _answers(sheet: Sheet, header: Header, findings: Findings) -> Iterable[tuple[int, str, list[str]]]:
    """Each row with its number and person. In a form's responses, a later one replaces an earlier."""
    is_form = any(header_word(cell) in SUBMITTED for cell in header.cells)
    answers: dict[str | int, tuple[int, str, list[str]]] = {}
    for number, cells in body(sheet, header, findings):
        name = joined_name({part: cells[at] for part, at in header.taken.items()})
        key = fold(name) if is_form and name else number
        if key in answers:
            findings.warn(sheet.row(number), f"{name} answered again, so row {answers[key][0]} is left out")
        answers[key] = number, name, cells
    return answers.values()


def _person_column(sheet: Sheet, number: int, cells: Sequence[str], jobs: Names) -> int:
    """Under a header that is none of ours: the one that asks for a name, else an address, else the first."""
    rated = job_columns(cells, jobs)
    filled = [at for at in range(len(cells)) if next(values_below(sheet, number, at), "")]
    for asks in (r"\bname\b", "mail|username"):
        for at in filled:
            if at not in rated and re.search(asks, fold(cells[at])):
                return at
    return next((at for at in filled if header_word(cells[at]) not in SUBMITTED), 0)


def _account_for_others(
    sheet: Sheet, header: Header, columns: dict[int, tuple[str, str]], what: str, scan: Scan
) -> None:
    """A column of ratings under an unknown name is a mistake; any other column is ignored."""
    jobs, findings, ignored = scan.known.jobs, scan.findings, []
    for at in (at for at in header.ignored if at not in columns):
        cell = header.cells[at]
        values = [value.strip() for value in values_below(sheet, header.number, at)]
        rated = values and all(re.fullmatch(r"(?i)[0-9]{1,3}([.,][0-9]{1,2})?|no", value) for value in values)
        if rated and header_word(cell) not in _NOT_JOBS and at not in header.declined:
            hint = jobs.suggestion(cell) or "correct the name."
            findings.refuse(
                f"{sheet}, row {header.number}, column '{shortened(cell)}'",
                f"there is no job with this id or name; {hint} To ignore it, add --column {pair(cell)}",
            )
        else:
            ignored.append(shortened(cell))
    who = listed([header.cells[at] or "the first column" for at in header.taken.values()])
    note = f"{sheet}: read as a grid of {what} for {count(len(columns), 'job')}; took {who} as employee"
    findings.notes.append(note + (f"; ignored {listed(ignored, 30)}." if ignored else "."))
