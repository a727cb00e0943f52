"""Availability from a form: a row for each answer, and questions about days, times or jobs."""

import re
from contextlib import suppress
from dataclasses import replace
from datetime import UTC
from itertools import product

from scheduler.cells.dates import ORDERS
from scheduler.cells.findings import shortened
from scheduler.cells.labels import Label
from scheduler.cells.marks import is_negative, reply_in
from scheduler.cells.moments import parse_moment
from scheduler.domain.text import fold, listed
from scheduler.importing.sheets.blocks import Block, Heading, Line
from scheduler.importing.sheets.headers import SUBMITTED, joined_name
from scheduler.importing.sheets.layout import Claim, Poll
from scheduler.importing.sheets.recognising import AVAILABILITY_WORDS
from scheduler.importing.sheets.replies import choices_in, is_named, note_of, poll_of
from scheduler.importing.sheets.scan import Scan
from scheduler.importing.sheets.sides import person_columns
from scheduler.schema.columns import header_word, header_words
from scheduler.schema.kinds import JOBS, LEAVE

_OF_THE_FORM = (
    *SUBMITTED,
    *header_words("id, start time, last modified time, email, email address, username"),
)
_ASKS = re.compile(r"availab|\b(can|could|able|free|cannot|can.t|unable|days? off|sign.?up)\b")
_LISTS = re.compile(
    r"\?|(availab|can|free)\w*.(days|shifts|times|dates|slots|work)|days.(un)?availab|availability"
)
_PREFERS = re.compile(r"prefer|favou?rite|like|rank|rate|choice|want")


def claim(scan: Scan) -> Claim | None:
    """Sure if a question asks when people can or cannot work, and its answers are days, times or jobs."""
    header = None if scan.is_ordinary else next(filter(_is_header, scan.top[:5]), None)
    if header is None:
        return None
    lines = [line for line in scan.lines if line.position > header.position and line.cells != header.cells]
    declined = scan.options.renames.ignored_in(header.cells)
    if scan.kind in (LEAVE, JOBS) and not scan.options.kind:  # such as a form that asks for leave
        declined |= set(scan.header(scan.kinds[0]).taken.values())
    found = (_question(at, header, lines, scan) for at in range(len(header.cells)) if at not in declined)
    questions = [question for question in found if question]
    asking = [one for one in questions if _ASKS.search(fold(one.text))]
    plain = [one for one in questions if not _PREFERS.search(fold(one.text))]
    questions = [one for one in questions if one in asking or (one in plain and one.label.has_day)] or plain
    if not questions:
        return None
    sides = {at: cell for at, cell in enumerate(header.cells) if at not in {one.at for one in questions}}
    block = Block(scan.sheet, False, questions, sides, [], _by_time(header, lines))

    def read() -> Poll:
        last = [Heading(len(header.cells), Label(), "")]  # so that the names may be in any column
        columns = person_columns(replace(block, headings=last), scan)
        emails = [at for at, cell in sides.items() if re.search("mail|username", fold(cell))]
        people = []
        for line in block.lines:
            names = [joined_name({part: line.cells[at] for part, at in columns.items()})]
            names += [line.cells[at] for at in emails]
            people.append((line, next(filter(scan.known.people.spelling, names), names[0] or names[-1])))
        negative = {one.text for one in questions if is_negative(one.text)}
        poll = poll_of([(block, people)], negative, scan)
        asked = dict.fromkeys(
            f"'{shortened(one.text.partition(' [')[0])}' as when they "
            f"{'cannot' if one.text in negative else 'can'} work"
            for one in questions
        )
        ignored = [shortened(cell) for at, cell in sides.items() if cell and at not in columns.values()]
        note_of(
            poll,
            f"took {listed(list(asked), 3)}" + (f"; ignored {listed(ignored, 8)}" if ignored else ""),
            scan,
        )
        return poll

    sure = bool(asking) or scan.is_called(AVAILABILITY_WORDS) or any(one.label.has_day for one in questions)
    doubt = f"if '{shortened(questions[0].text)}' asks when people can work, add --as availability"
    return Claim(
        read, sure, doubt, overrides=sure and any(header_word(cell) in SUBMITTED for cell in header.cells)
    )


def _is_header(line: Line) -> bool:
    """A form notes when it was sent; a list made by hand has a question, or a column of free days."""
    filled = [cell for cell in line.cells if cell]
    return len(filled) > 1 and any(
        header_word(cell) in SUBMITTED or _LISTS.search(fold(cell)) for cell in filled
    )


def _question(at: int, header: Line, lines: list[Line], scan: Scan) -> Heading | None:
    """The column as a heading, if most of its answers are replies about a slot, or lists of slots."""
    text = header.cells[at]
    if not text or header_word(text) in _OF_THE_FORM:
        return None
    subject = re.fullmatch(r"(?s).*\[([^][]+)\]", text)
    label = scan.read(subject[1] if subject else text)
    if subject and not label.has_day and (outer := scan.read(text.rpartition("[")[0])).has_day:
        label = replace(outer, text="").joined(label)
    if not subject and not is_named(label.text, scan):
        named = [word for word in re.findall(r"\w+", label.text) if is_named(word, scan) and len(word) > 2]
        label = replace(label, text=named[0] if len(named) == 1 and label.has_day else "")
    has_slot = label.has_day or label.start is not None or is_named(label.text, scan)
    if not has_slot or (
        is_named(text, scan) and not label.has_day and not any(reply_in(line.cells[at]) for line in lines)
    ):
        label = Label()
    cells = [line.cells[at] for line in lines[:500] if line.cells[at]]
    lists = [choices_in(cell, scan) for cell in cells if not reply_in(cell) and not cell.isdigit()]
    useful = sum(map(bool, lists)) + (sum(bool(reply_in(cell)) for cell in cells) if has_slot else 0)
    unread = sum(one is None for one in lists) + sum(not reply_in(cell) and cell.isdigit() for cell in cells)
    is_rated = any(cell.isdigit() and not reply_in(cell) for cell in cells)
    if is_rated or not (useful > unread or (has_slot and not cells and subject)):
        return None
    return Heading(at, label, text)


def _by_time(header: Line, lines: list[Line]) -> list[Line]:
    """In the order in which they were sent, if the form tells it; else as they stand."""
    orders = []
    for at, order in product(
        [at for at, cell in enumerate(header.cells) if header_word(cell) in SUBMITTED], ORDERS
    ):
        with suppress(ValueError):
            moments = [
                parse_moment(re.sub(r" [A-Z]{3,5}([+-].*)?$", "", line.cells[at]), order) for line in lines
            ]
            times = [moment.wall(UTC) for moment in moments]
            orders.append(sorted(range(len(lines)), key=times.__getitem__))
    if not orders or list(range(len(lines))) in orders:
        return lines
    return [lines[position] for position in orders[0]]
