"""Ranks, where 1 is the first choice: as a grid, a list, a column for each choice, or one ordered cell."""

import re
from collections.abc import Iterator
from decimal import Decimal
from itertools import groupby

from scheduler.cells.forms import RATING
from scheduler.cells.sheet import Row
from scheduler.domain.text import fold, number
from scheduler.importing.sheets.headers import PERSON_COLUMNS, Header, joined_name, values_below
from scheduler.importing.sheets.layout import Claim, Unreadable
from scheduler.importing.sheets.layouts.plain import body
from scheduler.importing.sheets.layouts.ratings_grid import grid_table
from scheduler.importing.sheets.recognising import rated_cells
from scheduler.importing.sheets.scan import Scan
from scheduler.schema.columns import Table, header_word
from scheduler.schema.kinds import PINS, RATINGS

_BEST, _WORST = 10, 1  # the satisfaction of the first choice and of the last; what is not ranked gets 0
_ORDINALS = (
    "first|top",
    "second",
    "third",
    "fourth",
    "fifth",
    "sixth",
    "seventh",
    "eighth",
    "ninth",
    "tenth",
)
_ONE_IS_BEST = re.compile(
    r"\b1 ?(=|is|being|-|:|for|as) ?(your |the )?(first|1st|best|most|top|high|favou?rite|prefer)"
)
_ONE_IS_WORST = re.compile(
    r"\b1 ?(=|is|being|-|:|for|as) ?(your |the )?(last|worst|least|low)|\b([2-9]|10) ?(=|is|being) ?(your "
    r"|the )?(best|most|high|favou?rite)"
)
_CHOICE = re.compile(r"choice|preference|pick|option|wunsch|choix")


def claim(scan: Scan) -> Claim | None:
    """Sure if a header, a cell or the sheet's name speaks of ranks or choices."""
    if scan.sheet.format == "calendar" or not scan.known.jobs:
        return None
    header = scan.header(PINS)
    called = scan.is_called(r"rank")
    if choices := _choice_columns(scan, header):
        return Claim(
            lambda: _rated(list(_from_choices(scan, header, choices)), scan, set()), True, overrides=True
        )
    if "job" in header.taken:
        ranks = [
            at for at in header.ignored if header_word(header.cells[at]) in ("rank", "ranking", "choice")
        ]
        at = next(iter(ranks), scan.header(RATINGS).taken.get("satisfaction"))
        return (
            None if at is None else Claim(lambda: _from_list(scan, header, at), bool(ranks) and not scan.kind)
        )
    columns = rated_cells(scan.sheet, scan.known.jobs)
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
    doubt = ""
    if in_order and len(in_order) == sum(map(bool, rows)) and not _ONE_IS_WORST.search(asked):
        doubt = (
            f"each row uses 1 to {max(map(len, in_order))} once, so these may be ranks; they are read as "
            f"ratings, where the highest is best. If 1 is the first choice, add --as ranks"
        )

    def read() -> list[Table]:
        return [
            one
            for table in grid_table(scan, "ranks")
            for one in _rated(list(table.rows()), scan, table.dated)
        ]

    return Claim(read, bool((says or worded) and any(map(any, rows))), doubt)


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
    ranked: dict[str, tuple[int, str, dict[str, int]]] = {}
    for row, cells in body(scan.sheet, header, scan.findings):
        ranks: dict[str, int] = {}
        for at, rank in sorted(choices.items(), key=lambda item: item[1]):
            jobs = [cells[at]] if rank else re.split("[;,>]", cells[at])
            for position, job in enumerate(filter(None, map(str.strip, jobs)), 1):
                ranks.setdefault(scan.known.jobs.spelling(job) or job, rank or position)
        person = _person(header, cells)
        if earlier := ranked.get(fold(person)):
            scan.findings.warn(
                scan.sheet.row(row), f"{person} answered again, so row {earlier[0]} is left out"
            )
        ranked[fold(person)] = row, person, ranks
    offered = {job: None for _, _, ranks in ranked.values() for job in ranks if scan.known.jobs.spelling(job)}
    for row, person, ranks in ranked.values():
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
        for row, cells in body(scan.sheet, header, scan.findings)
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
