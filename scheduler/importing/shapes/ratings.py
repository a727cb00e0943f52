"""A survey's ratings, with people down and jobs across; and ranks, where 1 is the first choice."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import groupby

from scheduler.cells.findings import Fix, shortened
from scheduler.cells.forms import RATING
from scheduler.cells.names import Names
from scheduler.cells.sheet import Address, Row, Sheet
from scheduler.domain.text import count, fold, listed, number
from scheduler.importing.headers import (
    PERSON_COLUMNS,
    SUBMITTED,
    Header,
    job_columns,
    joined_name,
    values_below,
)
from scheduler.importing.readings import Claim, Fit, Unreadable, as_kinds
from scheduler.importing.scan import Scan
from scheduler.importing.shapes.table import body, jobs_across, rated_cells, table_kind
from scheduler.schema.columns import Table, header_word, header_words
from scheduler.schema.kinds import PINS, RATINGS

_NOT_JOBS = header_words(
    "id, no, nr, number, employee id, timestamp, start time, completion time, last modified time, email, "
    "email address, phone, total, sum, average, score, comment, comments, notes"
)
_BEST, _WORST = 10, 1  # the satisfaction of the first choice and of the last; what is not ranked gets 0
_ORDINALS = ("first|top", *"second third fourth fifth sixth seventh eighth ninth tenth".split())  # noqa: SIM905
_ONE_IS_BEST = re.compile(
    r"\b1 ?(=|is|being|-|:|for|as) ?(your |the )?(first|1st|best|most|top|high|favou?rite|prefer)"
)
_ONE_IS_WORST = re.compile(
    r"\b1 ?(=|is|being|-|:|for|as) ?(your |the )?(last|worst|least|low)|\b([2-9]|10) ?(=|is|being) ?(your "
    r"|the )?(best|most|high|favou?rite)"
)
_CHOICE = re.compile(r"choice|preference|pick|option|wunsch|choix")


def read_grid(scan: Scan, what: str = "ratings") -> list[Table]:
    """A rating for each cell. `what` is what its numbers are. Raises Unreadable."""
    sheet, found, jobs = scan.sheet, scan.header(RATINGS), scan.known.jobs
    number, cells = jobs_across(scan)
    taken = found.taken if found.number == number else {}
    person = {name: at for name, at in taken.items() if name in PERSON_COLUMNS}
    person = person or {"employee": _person_column(sheet, number, cells, jobs)}
    declined = scan.options.renames.ignored_in(cells)
    others = declined | set(person.values())
    columns = {at: job for at, job in job_columns(cells, jobs).items() if at not in others}
    if not columns or (found.number < number and len(found.taken) > 1):
        raise Unreadable(
            "ratings need a job column, or people down and known jobs across the top; "
            "import the jobs too, or name the column with --column THEIRS=job"
        )
    header = replace(found, number=number, cells=cells, taken=person, declined=declined)
    _account_for_others(sheet, header, columns, what, scan)
    who = cells[min(person.values())] or "employee"
    headers = {
        at: {"employee": who} | dict.fromkeys(("job", "satisfaction", "day"), cells[at]) for at in columns
    }

    def rows() -> Iterator[Row]:
        for row_number, name, row in _answers(scan, header):
            for at, (job, day) in columns.items():
                if row[at] or name:
                    ours = {"employee": name, "job": job, "satisfaction": row[at], "day": day}
                    yield Row(sheet, row_number, ours, headers[at])

    return [Table(RATINGS, sheet, rows, {day for _, day in columns.values()})]


def _answers(scan: Scan, header: Header, is_form: bool = False) -> Iterable[tuple[int, str, list[str]]]:
    """Each row with its number and person. In a form's responses, a later one replaces an earlier."""
    is_form |= any(header_word(cell) in SUBMITTED for cell in header.cells)
    answers: dict[str | int, tuple[int, str, list[str]]] = {}
    for row, cells in body(scan, header):
        name = _person(header, cells)
        key = fold(name) if is_form and name else row
        if key in answers:
            scan.findings.warn(
                scan.sheet.row(row), f"{name} answered again, so row {answers[key][0]} is left out"
            )
        answers[key] = row, name, cells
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
            findings.ask(
                Address(sheet, header.number, cell),
                f"there is no job with this id or name; {jobs.suggestion(cell) or 'correct it'}",
                Fix("--column", f"{cell}=", "to leave it out"),
            )
        else:
            ignored.append(shortened(cell))
    who = listed([header.cells[at] or "the first column" for at in header.taken.values()])
    note = f"{sheet}: read as a grid of {what} for {count(len(columns), 'job')}; took {who} as employee"
    findings.notes.append(note + (f"; ignored {listed(ignored, 30)}." if ignored else "."))


def claim_ranks(scan: Scan) -> Claim | None:
    """Likely if a header, a cell or the sheet's name speaks of ranks or choices."""
    if scan.sheet.format == "calendar" or not scan.known.jobs:
        return None
    header = scan.header(PINS)
    called = scan.is_called(r"rank")
    if choices := _choice_columns(scan, header):
        return Claim(
            "ranks", Fit.CERTAIN, lambda: _rated(list(_from_choices(scan, header, choices)), scan, set())
        )
    if "job" in header.taken:
        ranks = [
            at for at in header.ignored if header_word(header.cells[at]) in ("rank", "ranking", "choice")
        ]
        at = next(iter(ranks), scan.header(RATINGS).taken.get("satisfaction"))
        fit = Fit.LIKELY if ranks and not table_kind(scan) else Fit.ASKED
        return None if at is None else Claim("ranks", fit, lambda: _from_list(scan, header, at))
    columns = rated_cells(scan)
    rows = [
        [_rank(cell) for cell in row if cell and fold(cell) != "no"]
        for row in zip(*columns.values(), strict=True)
    ]
    if not columns:
        return None
    asked = fold(" ".join([*columns, *(max(line.cells) for line in scan.top[:2])]))
    worded = any(
        re.search("choice|[0-9](st|nd|rd)", fold(cell)) for cells in columns.values() for cell in cells
    )
    says = (_ONE_IS_BEST.search(asked) or re.search(r"\brank", asked) or called) and not _ONE_IS_WORST.search(
        asked
    )
    in_order = [row for row in rows if len(row) > 2 and set(row) == set(range(1, len(row) + 1))]

    def read() -> list[Table]:
        return [
            one for table in read_grid(scan, "ranks") for one in _rated(list(table.rows()), scan, table.dated)
        ]

    if (says or worded) and any(map(any, rows)):
        return Claim("ranks", Fit.LIKELY, read)
    is_named = "ratings" in scan.name_words or "rating" in scan.name_words
    if (
        in_order
        and len(in_order) == sum(map(bool, rows))
        and not _ONE_IS_WORST.search(asked)
        and not is_named
    ):
        doubt = f"each row uses 1 to {max(map(len, in_order))} once, so these may be ranks"
        fixes = as_kinds(ranks="if 1 is the first choice", ratings="if the highest is best")
        return Claim("ranks", Fit.LIKELY, read, doubt, fixes)
    return Claim("ranks", Fit.ASKED, read)


def _rank(text: str) -> int | None:
    """Of `2`, `2nd choice` or `Second`."""
    if match := re.search(r"(?<![0-9.,-])([0-9]{1,4})(?:\.0)?(?![0-9]|[.,][0-9])", fold(text)):
        return int(match[1]) or None
    return next(
        (rank for rank, word in enumerate(_ORDINALS, 1) if re.search(rf"\b({word})\b", fold(text))), None
    )


def _choice_columns(scan: Scan, header: Header) -> dict[int, int]:
    """The columns that hold jobs, each with its rank; or with 0, one that lists them all in order."""
    found = {}
    for at, cell in enumerate(header.cells):
        first = next(values_below(scan.sheet, header.number, at), "").strip()
        if (
            _CHOICE.search(fold(cell))
            and (rank := _rank(cell))
            and (not first or scan.known.jobs.spelling(first))
        ):
            found[at] = rank
        elif re.search(r"\brank|order of pref", fold(cell)) and scan.known.jobs.spelling(
            re.split("[;,>]", first)[0]
        ):
            found[at] = 0
    has_person = not header.taken.keys().isdisjoint(PERSON_COLUMNS)
    return found if has_person and (len(found) > 1 or 0 in found.values()) else {}


def _person(header: Header, cells: list[str]) -> str:
    return joined_name({name: cells[at] for name, at in header.taken.items()})


def _from_choices(scan: Scan, header: Header, choices: dict[int, int]) -> Iterator[Row]:
    """Of a person's several rows, the last. A job that only others chose is not ranked."""
    ranked = []
    for row, person, cells in _answers(scan, header, is_form=True):
        ranks: dict[str, int] = {}
        for at, rank in sorted(choices.items(), key=lambda item: item[1]):
            jobs = [cells[at]] if rank else re.split("[;,>]", cells[at])
            for position, job in enumerate(filter(None, map(str.strip, jobs)), 1):
                ranks.setdefault(scan.known.jobs.spelling(job) or job, rank or position)
        ranked.append((row, person, ranks))
    offered = {job: None for _, _, ranks in ranked for job in ranks if scan.known.jobs.spelling(job)}
    for row, person, ranks in ranked:
        for job in offered | ranks:
            yield Row(
                scan.sheet, row, {"employee": person, "job": job, "satisfaction": str(ranks.get(job, ""))}, {}
            )


def _from_list(scan: Scan, header: Header, at: int) -> list[Table]:
    if header.missing:
        raise Unreadable("a list of ranks needs a column of names; name it with --column THEIRS=employee")
    rows = [
        Row(
            scan.sheet,
            row,
            {"employee": _person(header, cells), "job": cells[header.taken["job"]], "satisfaction": cells[at]}
            | ({"day": cells[header.taken["day"]]} if "day" in header.taken else {}),
            {"satisfaction": header.cells[at]},
        )
        for row, cells in body(scan, header)
    ]
    return _rated(rows, scan, {row.cells.get("day", "") for row in rows})


def _rated(rows: list[Row], scan: Scan, dated: set[str]) -> list[Table]:
    """The same rows with each rank as a satisfaction. Somebody who ranked nothing is left as they are."""
    last = max((_rank(row.cells["satisfaction"]) or 1 for row in rows), default=1)
    rated = []
    for _, group in groupby(rows, lambda row: row.cells["employee"]):
        own = list(group)
        for row in own if any(row.cells["satisfaction"] for row in own) else ():
            cell = row.cells["satisfaction"]
            if rank := _rank(cell):
                cell = number(_BEST - Decimal((_BEST - _WORST) * (rank - 1)) / max(1, last - 1))
            elif cell and (any(map(str.isdigit, cell)) or not RATING.reads(cell)):
                scan.findings.refuse_cell(row, "satisfaction", "use a rank from 1 up, or no")
                continue
            rated.append(row._replace(cells=row.cells | {"satisfaction": cell or "0"}))
    scan.findings.notes.append(
        f"{scan.sheet}: read as ranks, so 1 is a satisfaction of {_BEST}, {max(2, last)} is {_WORST}, and "
        f"what is not ranked is 0; if the highest number is best, add --as ratings."
    )
    return [Table(RATINGS, scan.sheet, rated.__iter__, dated)]
