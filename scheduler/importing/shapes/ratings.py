"""A survey's ratings, with people down and jobs across; and ranks, where 1 is the first choice."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from decimal import Decimal
from itertools import groupby

from scheduler.cells.findings import Doubt, Fix, shortened
from scheduler.cells.forms import RATING
from scheduler.cells.labels import Label
from scheduler.cells.names import JobNames
from scheduler.cells.sheet import Row
from scheduler.domain.text import count, fold, listed, number
from scheduler.importing.aliases import SUBMITTED, joined_name
from scheduler.importing.entries import latest
from scheduler.importing.headers import Header, header_of
from scheduler.importing.lists import entries_under, has_people, names_beside
from scheduler.importing.readings import Claim, Fit
from scheduler.importing.scan import Scan
from scheduler.importing.shapes.table import read_table
from scheduler.importing.tables import survey_of, table_kind
from scheduler.schema.columns import Table, header_words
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


def read_grid(scan: Scan, what: str = "ratings") -> Table:
    """A rating for each cell. `what` is what its numbers are. Raises Doubt."""
    (header, found), ours = survey_of(scan), header_of(scan, RATINGS)
    jobs = {one.at: found[one] for one in found if "" not in one.told and one != header.taken.get("employee")}
    names = names_beside(header, jobs).values()
    ignored = [one for one in header.fields if one.header and one.at not in jobs and one not in names]
    is_below_header = ours.number < header.number and len(ours.taken) > 1
    if not jobs or is_below_header or any(one.header.isdigit() for one in ignored):
        raise Doubt(
            "ratings need a job column, or people down and known jobs across the top; "
            "import the jobs too, or name the column with --column THEIRS=job"
        )
    for one in (one for one in ignored if one.word not in _NOT_JOBS and "" not in one.told):
        if one.cells and all(map(_RATED.fullmatch, one.cells)):  # ratings under an unknown name are a mistake
            hint = scan.known.jobs.suggestion(one.header) or "correct it"
            scan.ask(header.place(one), f"{JobNames.unknown}; {hint}", Fix.column(one.header))
    who = listed([one.header or "the first column" for one in names])
    note = f"read as a grid of {what} for {count(len(jobs), 'job')}; took {who} as employee"
    scan.note(note + f"; ignored {listed([shortened(one.header) for one in ignored], 30)}" * bool(ignored))
    headers = {
        one.at: dict.fromkeys(("job", "satisfaction", "day"), one.header) | {"employee": who} for one in found
    }
    is_form = any(one.word in SUBMITTED for one in ignored)

    def rows() -> Iterator[Row]:
        entries = entries_under(header, dict.fromkeys(jobs, Label()))
        for address, name, when, cell, *_ in latest(list(entries), scan) if is_form else entries:
            job, day = jobs[when.at]
            if cell or name:
                cells = {"employee": name, "job": job, "satisfaction": cell, "day": day}
                yield Row(scan.sheet, address.number, cells, headers[when.at])

    days = {day for _, day in jobs.values()}
    return Table(RATINGS, scan.sheet, rows, days, is_empty=scan.last_row <= header.number)


def claim_ranks(scan: Scan) -> Claim | None:
    """Likely if a header, a cell or the sheet's name speaks of ranks or choices."""
    if scan.is_calendar or not scan.known.jobs:
        return None
    header = header_of(scan, PINS)
    if choices := _choice_columns(header):
        return Claim("ranks", Fit.CERTAIN, lambda: _rated(_from_choices(header, choices), scan))
    if header.has("job"):
        ranks = [one for one in header.ignored if one.word in ("rank", "ranking", "choice")]
        column = ranks[0] if ranks else header_of(scan, RATINGS).taken.get("satisfaction")
        fit = Fit.LIKELY if ranks and not table_kind(scan) else Fit.ASKED
        if not column:
            return None
        listing = replace(header, kind=RATINGS, taken=header.taken | {"satisfaction": column})
        claim = Claim("ranks", fit, lambda: _rated(read_table(listing).rows(), scan))
        lines = (line.cells for line in scan.top if line.position >= header.number)
        people = groupby(lines, lambda cells: joined_name(header.cells_of(cells)))
        rows = [[cells[column.at] for cells in own] for _, own in people]
        return _doubted(claim, rows, scan) if column.says("pref") and not column.told else claim
    survey, columns = survey_of(scan)
    if not columns:
        return None
    rows = [[line.cells[one.at] for one in columns] for line in scan.top if line.position >= survey.number]
    titles = (max(line.cells) for line in scan.top if line in scan.top[:2] or sum(map(bool, line.cells)) == 1)
    asked = fold(" ".join([*(one.header for one in columns), *titles]))
    is_worded = any(re.search("choice|[0-9](st|nd|rd)", fold(cell)) for one in columns for cell in one.cells)
    could_be = not _ONE_IS_WORST.search(asked)
    says = could_be and (_ONE_IS_BEST.search(asked) or re.search(r"\brank", asked) or scan.is_called("rank"))
    claim = Claim(
        "ranks", Fit.ASKED, lambda: _rated(read_grid(scan, "ranks").rows(), scan) or [read_grid(scan)]
    )
    if (says or is_worded) and any(_rank(cell) for row in rows for cell in row):
        return claim.rated(Fit.LIKELY)
    return _doubted(claim, rows, scan) if could_be else claim


def _doubted(claim: Claim, people: Iterable[list[str]], scan: Scan) -> Claim:
    """With a question, if everybody's numbers are an order of the jobs that they can take."""
    rows = [[_rank(cell) for cell in own if cell and fold(cell) != "no"] for own in people]
    are_orders = all(set(row) == set(range(1, len(row) + 1)) for row in rows)
    if are_orders and any(row[2:] for row in rows) and {"ratings", "rating"}.isdisjoint(scan.name_words):
        doubt = f"each row uses 1 to {max(map(len, rows))} once, so these may be ranks"
        kinds = {"ranks": "if 1 is the first choice", "ratings": "if the highest is best"}
        return claim.rated(Fit.LIKELY, doubt, **kinds)
    return claim


def _rank(text: str) -> int | None:
    """Of `2`, `2nd choice` or `Second`."""
    if match := re.search(r"(?<![0-9.,-])([0-9]{1,4})(?:\.0)?(?![0-9]|[.,][0-9])", fold(text)):
        return int(match[1]) or None
    return next((at for at, word in enumerate(_ORDINALS, 1) if re.search(rf"\b({word})\b", fold(text))), None)


def _choice_columns(header: Header) -> dict[int, int]:
    """The columns that hold jobs, by position, each with its rank; or with 0, one that lists them all."""
    found, is_job = {}, header.scan.job
    for one in (one for one in header.fields if one.says("choice|pref|pick|option|wunsch|choix|rank")):
        first = next(iter(one.cells), "")
        if not one.says(r"\brank") and (rank := _rank(one.header)) and (not first or is_job(first)):
            found[one.at] = rank
        elif one.says(r"\brank|order of pref") and is_job(re.split("[;,>]", first)[0]):
            found[one.at] = 0
    return found if has_people(header) and (len(found) > 1 or 0 in found.values()) else {}


def _from_choices(header: Header, choices: dict[int, int]) -> Iterator[Row]:
    """Of a person's several rows, the last. A job that only others chose is not ranked."""
    scan, labels = header.scan, dict.fromkeys(sorted(choices, key=choices.__getitem__), Label())
    ranked: dict[tuple[int, str], dict[str, int]] = {}
    for address, person, when, text, *_ in latest(list(entries_under(header, labels)), scan):
        ranks = ranked.setdefault((address.number, person), {})
        jobs = [text] if choices[when.at] else re.split("[;,>]", text)
        for position, job in enumerate(filter(None, map(str.strip, jobs)), 1):
            ranks.setdefault(scan.job(job) or job, choices[when.at] or position)
    offered = {job: None for ranks in ranked.values() for job in ranks if scan.job(job)}
    for (row, person), ranks in ranked.items():
        for job in offered | ranks:
            cells = {"employee": person, "job": job, "satisfaction": str(ranks.get(job, ""))}
            yield Row(scan.sheet, row, cells, {})


def _rated(ranked: Iterable[Row], scan: Scan) -> list[Table]:
    """The same rows with each rank as a satisfaction. Somebody who ranked nothing is left as they are."""
    if not (rows := list(ranked)):
        return []
    last = max(_rank(row.cells["satisfaction"]) or 1 for row in rows)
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
    scan.note(
        f"read as ranks, so 1 is a satisfaction of {_BEST}, {max(2, last)} is {_WORST}, and what is not "
        "ranked is 0; if the highest number is best, add --as ratings"
    )
    return [Table(RATINGS, scan.sheet, rated.__iter__, {row.cells.get("day", "") for row in rows})]
