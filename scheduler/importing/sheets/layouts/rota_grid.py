"""A rota as a grid: days along one edge, and along the other either people or shifts."""

from collections import Counter

from scheduler.cells.hours import hours_in
from scheduler.cells.marks import is_amount, is_off, leave_in, reply_in
from scheduler.domain.text import listed
from scheduler.importing.sheets.blocks import Block
from scheduler.importing.sheets.codes import has_known_people
from scheduler.importing.sheets.headers import PERSON_COLUMNS, columns_meant
from scheduler.importing.sheets.layout import Claim, Rota, Unreadable
from scheduler.importing.sheets.layouts.rota_by_people import read_by_people
from scheduler.importing.sheets.layouts.rota_by_shifts import read_by_shifts
from scheduler.importing.sheets.listed import LIST
from scheduler.importing.sheets.recognising import AVAILABILITY_WORDS, ROTA_WORDS
from scheduler.importing.sheets.scan import Scan
from scheduler.importing.sheets.sides import labelled_lines, left_sides, named_lines, note_left_out
from scheduler.importing.sheets.slots import part_of_day
from scheduler.schema.kinds import RATINGS

_DOUBT = (
    "its days could show who works, who can work or how many are needed; "
    "say which with --as roster, --as availability or --as demand"
)


def claim(scan: Scan) -> Claim | None:
    """Sure of known names or jobs in the cells, and of words for off. Hours alone could be free times."""
    blocks = scan.blocks or (scan.dayless_blocks if scan.options.kind else [])
    cells = Counter(
        line.cells[one.at]
        for block in blocks
        for line, _ in named_lines(block, scan)
        for one in block.headings
    )
    del cells[""]
    if not cells:
        return None
    is_marked = all(reply_in(cell) or is_amount(cell) for cell in cells) or scan.kind is RATINGS
    known = (cell for cell in cells if scan.known.jobs.spelling(cell) or has_known_people(cell, scan))
    named = sum(cells[cell] for cell in known if not is_amount(cell))
    words = [cell for cell in cells if len(cell) > 1 and not scan.known.jobs.spelling(cell)]
    has_off = any(is_off(word) or leave_in(word) is not None for word in words)
    has_replies = any(reply_in(word) == "yes" or "avail" in word.casefold() for word in words)
    looks_so = scan.is_called(f"{ROTA_WORDS}|schedule|shifts") or (has_off and not has_replies)
    sure = named * 3 > cells.total() or (looks_so and not is_marked)
    return Claim(
        lambda: _read(blocks, cells, scan),
        sure and not scan.is_called(f"{AVAILABILITY_WORDS}|prefer|request|wish"),
        _DOUBT if scan.blocks and not (is_marked and scan.kinds) else "",
        overrides=scan.is_called(ROTA_WORDS) or named * 2 > cells.total(),
    )


def _read(blocks: list[Block], cells: Counter[str], scan: Scan) -> Rota:
    by_people = _has_people_at_the_side(blocks, cells, scan)
    rota, codes, used = (read_by_people if by_people else read_by_shifts)(blocks, scan)
    if not rota.days or not used:
        raise Unreadable("no row of it names a person or a shift; put those before the first day")
    codes.warn_of_guesses()
    shape = "people and their shifts" if by_people else "shifts and who holds them"
    unclear = sorted(cell for cell in codes.off if "off" not in cell.casefold())
    off = f"; took {listed(unclear, 6)} as not working" if unclear else ""
    scan.findings.notes.append(
        f"{scan.sheet}: read as a rota of {shape}, {min(rota.days)} to {max(rota.days)}{off}."
    )
    note_left_out(blocks, used, scan, by_people)
    return rota


def _has_people_at_the_side(blocks: list[Block], cells: Counter[str], scan: Scan) -> bool:
    """By known names, else by the header or the look of the side, else by the look of the cells."""
    names = {name for block in blocks for _, name in named_lines(block, scan) if name}
    people, jobs = scan.known.people.spelling, scan.known.jobs.spelling
    for at_the_side, in_cells in (
        (sum(bool(people(name)) for name in names), sum(has_known_people(cell, scan) for cell in cells)),
        (sum(bool(jobs(cell)) for cell in cells), sum(bool(jobs(name)) for name in names)),
    ):
        if at_the_side != in_cells:
            return at_the_side > in_cells
    meant = {} if blocks[0].turned else columns_meant(blocks[0].sides, LIST, scan.options.renames)
    if not meant.keys().isdisjoint(PERSON_COLUMNS):
        return True
    labels = [label for block in blocks for _, label, _ in labelled_lines(block, scan)]
    shifts = sum(one.start is not None or one.has_day or bool(part_of_day(one.text)) for one in labels)
    if shifts * 2 > len(labels) or not left_sides(blocks[0]):
        return False
    if any(cell.casefold() in ("off", "a/l") or cell == "AL" for cell in cells):
        return True
    if sum(amount for cell, amount in cells.items() if _is_code(cell)) * 3 > cells.total():
        return True
    # Several people share a job on one day, but one person seldom has several jobs.
    days = [
        [line.cells[one.at] for line in block.lines if line.cells[one.at]]
        for block in blocks
        for one in block.headings
    ]
    return "job" not in meant and sum(len(day) - len(set(day)) for day in days) * 4 > sum(map(len, days))


def _is_code(cell: str) -> bool:
    is_short = len(cell) == 1 or (len(cell) <= 3 and not cell.isalpha())
    return bool(is_short or hours_in(cell) or part_of_day(cell) or cell.casefold() in ("early", "late"))
