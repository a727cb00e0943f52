"""The columns beside a block's days: whose row each is, or which shift's."""

import re
from collections.abc import Iterator
from functools import reduce

from scheduler.cells.findings import shortened
from scheduler.cells.hours import ONE_TIME
from scheduler.cells.labels import Label
from scheduler.cells.marks import is_total
from scheduler.domain.recurrence import weekday
from scheduler.domain.text import fold, listed
from scheduler.importing.sheets.blocks import Block, Line
from scheduler.importing.sheets.headers import PERSON_COLUMNS, columns_meant, joined_name
from scheduler.importing.sheets.scan import Scan
from scheduler.schema.columns import header_word, header_words
from scheduler.schema.kinds import JOBS, RATINGS

_REMARKS = header_words(
    "note, notes, comment, comments, remark, remarks, event, events, week, week no, wk, month, phone, "
    "mobile, tel, telephone, email, contact, occasion, theme, topic, bemerkung, kommentar, commentaire, "
    "commentaires"
)
_KEY = header_words("key, legend, codes, shift codes, shift key, shift times, legende, leyenda")


def left_sides(block: Block) -> list[int]:
    """The positions of the columns before the first day. In a turned block, the rest of those are titles."""
    before = [at for at, text in block.sides.items() if at < block.headings[0].at and weekday(text) is None]
    filled = [at for at in before if any(line.cells[at] for line in block.lines)]
    headed = [at for at in filled if sum(bool(line.cells[at]) for line in block.lines) * 2 > len(block.lines)]
    return (headed or filled[-1:]) if block.turned else filled


def person_columns(block: Block, scan: Scan) -> dict[str, int]:
    """The column of names, or those of their parts: by header, else by known names, else the most varied."""
    meant = columns_meant(block.sides, RATINGS, scan.options.renames)
    if not block.turned and (named := {name: at for name, at in meant.items() if name in PERSON_COLUMNS}):
        return named

    def likeness(at: int) -> tuple[int, bool, int]:
        cells = {line.cells[at] for line in block.lines if re.search(r"[^\W\d]", line.cells[at])}
        known = sum(bool(scan.known.people.spelling(cell)) for cell in cells if "@" not in cell)
        return known, bool(re.search(r"\b(name|nom|nombre|naam)\b", fold(block.sides[at]))), len(cells)

    candidates = left_sides(block)
    return {"employee": max(candidates, key=likeness)} if candidates else {}


def named_lines(block: Block, scan: Scan) -> list[tuple[Line, str]]:
    """Each line of the body with the name beside it, which is empty for one that goes on from the last."""
    columns = person_columns(block, scan)
    names = (joined_name({part: line.cells[at] for part, at in columns.items()}) for line in block.lines)
    return list(_body(block, scan, [" ".join(name.split()) for name in names]))


def labelled_lines(block: Block, scan: Scan) -> list[tuple[Line, Label, dict[str, str]]]:
    """Each line of the body with the shift beside it, and its cells in other columns of a job."""
    meant = columns_meant(block.sides, JOBS, scan.options.renames) if not block.turned else {}
    others = {name: at for name, at in meant.items() if name not in ("name", "start", "end", "date")}
    declined = scan.options.renames.ignored_in(
        [block.sides.get(at, "") for at in range(block.headings[0].at)]
    )
    columns = [
        at
        for at in left_sides(block)
        if at not in (*others.values(), *declined) and not _is_remark(block, at, scan)
    ]
    times = {meant.get("start"), meant.get("end")}
    names = [" ".join(filter(None, (line.cells[at] for at in columns))) for line in block.lines]
    found, cells = [], [""] * len(columns)
    for line, _ in _body(block, scan, names):
        own = [line.cells[at] for at in columns]
        blank = next((position for position, cell in enumerate(own) if cell), len(own))
        cells = cells[:blank] + own[blank:]  # empty cells at the left say the same as the line above
        labels = (
            _shift_label(cell, at in times, scan) for at, cell in zip(columns, cells, strict=True) if cell
        )
        extras = {name: line.cells[at] for name, at in others.items()}
        found.append((line, reduce(Label.joined, labels, Label()), extras))
    return found


def _is_remark(block: Block, at: int, scan: Scan) -> bool:
    """A column called Week is one if it numbers the weeks, but not if it dates them."""
    label = scan.read(block.lines[0].cells[at])
    return (
        not block.turned and header_word(block.sides[at]) in _REMARKS and not (label.month or label.numbers)
    )


def _shift_label(cell: str, is_time: bool, scan: Scan) -> Label:
    if cell.isdigit():  # an hour under Start or End; elsewhere it only numbers the rows
        return (
            scan.read(f"{cell[:-2]}:{cell[-2:]}" if len(cell) > 2 else f"{cell}:00") if is_time else Label()
        )
    label = scan.read(scan.options.codes.get(fold(cell), cell))
    if is_time and label.numbers and ONE_TIME.fullmatch(cell):
        return scan.read(cell.replace(".", ":"))
    return (
        Label(text=cell).joined(label)
        if label.hours and fold(cell) in scan.options.codes and not label.text
        else label
    )


def _body(block: Block, scan: Scan, names: list[str]) -> Iterator[tuple[Line, str]]:
    """Without totals, remarks, the header again, and a key below."""
    taken, is_unlabelled = False, not left_sides(block)
    for line, name in zip(block.lines, names, strict=True):
        first = next(filter(None, line.cells))
        if not scan.known.people.spelling(name) and not scan.known.jobs.spelling(name):
            if header_word(first.partition(":")[0]) in _KEY and not block.turned:
                return
            is_header = bool(name) and name in block.sides.values()
            declined = block.turned and "" in scan.options.renames.of(name)
            if is_total(name) or is_total(first) or header_word(name) in _REMARKS or is_header or declined:
                taken = False
                continue
        taken = bool(name) or (taken and not line.apart) or is_unlabelled
        if taken:
            yield line, name


def note_left_out(blocks: list[Block], used: set[int], scan: Scan, of_people: bool = False) -> None:
    """Names the lines that are not among the `used`, and beside people's names the other columns."""
    lines = {line.position: line for block in blocks for line in block.lines if line.position not in used}
    firsts = [shortened(next(filter(None, line.cells)))[:30] for line in lines.values()]
    if blocks[0].turned:
        left_out = [f"column {first}" for first in firsts]
    else:
        left_out = [f"row {position + 1} ({first})" for position, first in zip(lines, firsts, strict=True)]
    if of_people and not blocks[0].turned:
        names = person_columns(blocks[0], scan).values()
        left_out += [
            f"column {shortened(text)}" for at, text in blocks[0].sides.items() if text and at not in names
        ]
    if left_out:
        scan.findings.notes.append(f"{scan.sheet}: left out {listed(left_out, 8)}.")
