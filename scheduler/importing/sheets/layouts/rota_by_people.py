"""Reads a rota's grid that has a line for each person, with codes, hours or ticks in its cells."""

import re
from collections.abc import Iterable

from scheduler.cells.hours import hours_in
from scheduler.cells.labels import Label
from scheduler.cells.marks import is_amount, is_nobody, leave_in, reply_in
from scheduler.domain.text import fold
from scheduler.domain.time import DAY, Period
from scheduler.importing.sheets.blocks import Block, Line
from scheduler.importing.sheets.codes import Codes, is_key_line, key_of
from scheduler.importing.sheets.layout import Rota
from scheduler.importing.sheets.scan import Scan
from scheduler.importing.sheets.sides import named_lines
from scheduler.importing.sheets.slots import Column, cell_of, dated_columns, grouped

Body = list[tuple[Line, str]]


def read_by_people(blocks: list[Block], scan: Scan) -> tuple[Rota, Codes, set[int]]:
    """The rota, what its cells were taken to mean, and the positions of the lines that were read."""
    used: set[int] = set()
    everything = _codes(_cells(blocks, [named_lines(block, scan) for block in blocks]))
    bodies = [_body(block, everything, used, scan) for block in blocks]
    cells = _cells(blocks, bodies)
    data = {
        (one.at, line.position) if block.turned else (line.position, one.at)
        for block, body in zip(blocks, bodies, strict=True)
        for line, _ in body
        for one in block.headings
    }
    codes = Codes(scan, key_of(scan, _codes(cells), data))
    marks = (cell for cell in cells if leave_in(cell) is None)
    rota = Rota(has_codes=any(not reply_in(cell) or codes.is_explained(cell) for cell in marks))
    names = [{name for _, name in body} for body in bodies]
    for block, body, columns in zip(blocks, bodies, dated_columns(blocks, names, scan), strict=True):
        for heading, _, day in columns:
            rota.days.update((day, day + heading.label.more_days * DAY) if day else ())
        for line, name in body:
            person = "" if is_nobody(name) and not scan.known.people.spelling(name) else name
            _add_line(rota, block, line, person, columns, codes, scan)
    return rota, codes, used


def _add_line(
    rota: Rota, block: Block, line: Line, person: str, columns: list[Column], codes: Codes, scan: Scan
) -> None:
    """Hours alone are named after the person's role, where a column gives one."""
    roles = (line.cells[at] for at, text in block.sides.items() if fold(text) in ("role", "position"))
    role = "" if block.turned else next(roles, "")
    if person:
        rota.people.setdefault(person, block.address(line))
    for heading, positions, day in columns:
        cell = cell_of(line, positions)
        if not cell or (not rota.has_codes and reply_in(cell) not in (None, "yes")):
            continue
        if not rota.has_codes and reply_in(cell):
            cell = heading.label.text
        elif role and (found := hours_in(cell)) and (found[0].begin, found[0].stop) == (0, len(cell)):
            cell = f"{cell}\n{role}"
        if day:
            shift = Label(start=heading.label.start, end=heading.label.end, text=cell)
            for one in (
                Period(day, day + heading.label.more_days * DAY) if heading.label.more_days else (day,)
            ):
                codes.add(rota, block.address(line, heading), person, one, shift)
        elif codes.meanings(cell):
            scan.findings.refuse(block.address(line, heading), "this month has no such day; check --from")


def _cells(blocks: list[Block], bodies: list[Body]) -> set[str]:
    pairs = zip(blocks, bodies, strict=True)
    return {line.cells[one.at] for block, body in pairs for line, _ in body for one in block.headings} - {""}


def _codes(cells: Iterable[str]) -> set[str]:
    return {fold(piece) for cell in cells for piece in (cell, *re.split("[/+,]", cell))}


def _body(block: Block, codes: set[str], used: set[int], scan: Scan) -> Body:
    """Each person's line, joined with any just below it that have no name. Adds their positions to `used`."""
    kept: Body = []
    follows, has_pairs = False, len(grouped(block.headings)) < len(block.headings)
    for line, name in named_lines(block, scan):
        cells = [line.cells[one.at] for one in block.headings if line.cells[one.at]]
        counts = all(is_amount(cell) and not scan.known.jobs.spelling(cell) for cell in cells)
        if name:
            is_sum = counts and not has_pairs and not all(map(reply_in, cells))
            is_other = not cells or is_sum or is_key_line(name, codes)
            follows = bool(scan.known.people.spelling(name)) or not is_other
            kept += [(line, name)] if follows else []
        elif follows and not counts:
            above, name = kept[-1]
            pairs = zip(above.cells, line.cells, strict=True)
            joined = ["\n".join(dict.fromkeys(filter(None, pair))) for pair in pairs]
            kept[-1] = above._replace(cells=joined), name
        used.update([line.position] if follows and name else ())
    return kept
