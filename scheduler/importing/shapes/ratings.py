"""A survey's ratings, with people down and jobs across; and ranks, where 1 is the first choice."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from decimal import Decimal
from itertools import groupby

from scheduler.cells.findings import Fix, shortened
from scheduler.cells.forms import RATING
from scheduler.cells.labels import Label
from scheduler.cells.sheet import Address, Row
from scheduler.domain.text import count, fold, listed, number
from scheduler.importing.grids.grid import Grid, grid_under, latest
from scheduler.importing.headers import (
    PERSON_COLUMNS,
    SUBMITTED,
    Header,
    job_columns,
    values_below,
)
from scheduler.importing.lists import body
from scheduler.importing.readings import Claim, Fit, Unreadable, as_kinds
from scheduler.importing.scan import Line, Scan
from scheduler.importing.shapes.table import jobs_across, rated_cells, table_kind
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
_RATED = re.compile(r"(?i)[0-9]{1,3}([.,][0-9]{1,2})?|no")
_CHOICE = re.compile(r"choice|preference|pick|option|wunsch|choix")


def read_grid(scan: Scan, what: str = "ratings") -> list[Table]:
    """A rating for each cell. `what` is what its numbers are. Raises Unreadable."""
    sheet, found, jobs = scan.sheet, scan.header(RATINGS), scan.known.jobs
    number, cells = jobs_across(scan)
    header = replace(found, number=number, cells=cells, taken=found.taken if found.number == number else {})
    others = scan.options.renames.ignored_in(cells) | {header.taken.get(name) for name in PERSON_COLUMNS}
    columns = {at: job for at, job in job_columns(cells, jobs).items() if at not in others}
    is_header = not any(cell.isdigit() for at, cell in enumerate(cells) if at not in columns)
    if not (columns and is_header) or (found.number < number and len(found.taken) > 1):
        raise Unreadable(
            "ratings need a job column, or people down and known jobs across the top; "
            "import the jobs too, or name the column with --column THEIRS=job"
        )
    grid = _grid(scan, header, columns)
    who, ignored = grid.beside()
    for at, cell in enumerate(cells):  # a column of ratings under an unknown name is a mistake
        values = scan.sample(header, at) if shortened(cell) in ignored and at not in others else []
        if values and all(map(_RATED.fullmatch, values)) and header_word(cell) not in _NOT_JOBS:
            scan.findings.ask(
                Address(sheet, number, cell),
                f"there is no job with this id or name; {jobs.suggestion(cell) or 'correct it'}",
                Fix("--column", f"{cell}=", "to leave it out"),
            )
    note = f"read as a grid of {what} for {count(len(columns), 'job')}; took {listed(who)} as employee"
    scan.findings.note(sheet, note + (f"; ignored {listed(ignored, 30)}" if ignored else ""))
    is_form = any(header_word(cell) in SUBMITTED for cell in cells)
    strips = latest(grid.body, scan) if is_form else grid.body
    headers = [
        {"employee": listed(who)} | dict.fromkeys(("job", "satisfaction", "day"), cells[at]) for at in columns
    ]

    def rows() -> Iterator[Row]:
        for strip in strips:
            row = strip.address().number
            for (job, day), cell, theirs in zip(columns.values(), strip.cells, headers, strict=True):
                if cell or strip.name:
                    ours = {"employee": strip.name, "job": job, "satisfaction": cell, "day": day}
                    yield Row(sheet, row, ours, theirs)

    return [Table(RATINGS, sheet, rows, {day for _, day in columns.values()}, is_empty=not strips)]


def _grid(scan: Scan, header: Header, positions: Iterable[int]) -> Grid:
    """The rows below a header, each with its person and its cells at those positions."""
    lines = [Line(number - 1, cells, False) for number, cells in body(scan, header)]
    top = Line(header.number - 1, header.cells, False)
    return grid_under(scan, top, dict.fromkeys(positions, Label()), lines)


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
        [table] = read_grid(scan, "ranks")
        return [table] if table.is_empty else _rated(list(table.rows()), scan, table.dated)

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


def _from_choices(scan: Scan, header: Header, choices: dict[int, int]) -> Iterator[Row]:
    """Of a person's several rows, the last. A job that only others chose is not ranked."""
    ranked = []
    for strip in latest(_grid(scan, header, choices).body, scan):
        ranks: dict[str, int] = {}
        cells = strip.lines[0].cells
        for at, rank in sorted(choices.items(), key=lambda item: item[1]):
            jobs = [cells[at]] if rank else re.split("[;,>]", cells[at])
            for position, job in enumerate(filter(None, map(str.strip, jobs)), 1):
                ranks.setdefault(scan.known.jobs.spelling(job) or job, rank or position)
        ranked.append((strip.address().number, strip.name, ranks))
    offered = {job: None for _, _, ranks in ranked for job in ranks if scan.known.jobs.spelling(job)}
    for row, person, ranks in ranked:
        for job in offered | ranks:
            yield Row(
                scan.sheet, row, {"employee": person, "job": job, "satisfaction": str(ranks.get(job, ""))}, {}
            )


def _from_list(scan: Scan, header: Header, at: int) -> list[Table]:
    if header.missing:
        raise Unreadable("a list of ranks needs a column of names; name it with --column THEIRS=employee")
    columns: dict[str, int] = {name: header.taken[name] for name in ("job", "day") if name in header.taken}
    columns["satisfaction"], rows = at, []
    for strip in _grid(scan, header, columns.values()).body:
        cells = {"employee": strip.name} | dict(zip(columns, strip.cells, strict=True))
        rows.append(Row(scan.sheet, strip.address().number, cells, {"satisfaction": header.cells[at]}))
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
