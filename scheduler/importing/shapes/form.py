"""The answers to a Google or Microsoft form that asks who can work when."""

import re
from contextlib import suppress
from datetime import UTC
from itertools import product

from scheduler.cells.dates import ORDERS
from scheduler.cells.findings import Doubt, Fix, shortened
from scheduler.cells.labels import Label
from scheduler.cells.marks import (
    is_negative,
    reply_in,
)
from scheduler.cells.moments import parse_moment
from scheduler.domain.text import fold, listed
from scheduler.importing.aliases import SUBMITTED
from scheduler.importing.entries import Entry, Run, latest
from scheduler.importing.headers import Header, header_of, is_ordinary
from scheduler.importing.lists import entries_under, list_of, names_beside, week_from
from scheduler.importing.readings import Claim, Fit, Poll
from scheduler.importing.scan import AVAILABILITY_WORDS, Field, Scan
from scheduler.importing.shapes.replies import are_all_no, choices_in, is_named, note_poll, poll_of
from scheduler.importing.tables import table_kind
from scheduler.schema.columns import header_words
from scheduler.schema.kinds import AVAILABILITY, JOBS, LEAVE

_OF_THE_FORM = (
    *SUBMITTED,
    *header_words("id, start time, last modified time, email, email address, username"),
)
_ASKS = r"availab|\b(can|could|able|free|cannot|can.t|unable|days? off|sign.?up)\b"
_LISTS = (
    r"\?|(availab|can|free)\w*.(days|shifts|times|dates|slots|work)"
    r"|days.(un)?availab|availability|^days off$"
)
_PREFERS = r"prefer|favou?rite|like|rank|rate|choice|want"


def claim(scan: Scan) -> Claim | None:
    """Likely if a question asks when people can or cannot work, and its answers are days, times or jobs."""
    is_list = (rows := list_of(scan)) and rows.has("date", "weekday") and rows.has("available")
    heads = () if is_ordinary(scan) or is_list else list(scan.heads.items())[:5]
    if not (head := next((head for head in heads if _heads_a_form(head[1])), None)):
        return None
    header = Header(scan, AVAILABILITY, *head)
    free = [
        one for one in header.fields if one.header and "" not in one.told and one.word not in _OF_THE_FORM
    ]
    if (
        (kind := table_kind(scan)) and kind in (LEAVE, JOBS) and not scan.options.kind
    ):  # a form that asks for leave
        free = [one for one in free if one not in header_of(scan, kind).taken.values()]
    found = {one: label for one in free if (label := _question(one)) is not None}
    asking, plain = (
        [one for one in found if one.says(_ASKS)],
        [one for one in found if not one.says(_PREFERS)],
    )
    questions = [one for one in found if one in asking or (one in plain and found[one].has_day)] or plain
    if not questions:
        return None
    claim = Claim(
        AVAILABILITY.name,
        Fit.LIKELY,
        lambda: _read_form(header, {one: found[one] for one in questions}, free),
    )
    if asking or scan.is_called(AVAILABILITY_WORDS) or any(found[one].has_day for one in questions):
        return claim.rated(Fit.CERTAIN) if any(one.word in SUBMITTED for one in header.fields) else claim
    doubt = f"'{shortened(questions[0].header)}' does not say what it asks"
    return claim.rated(Fit.DOUBTFUL, doubt, availability="if that is when people can work")


def _heads_a_form(fields: list[Field]) -> bool:
    """A form notes when it was sent; a list made by hand has a question, or a column of free days."""
    filled = [one for one in fields if one.header]
    has_day = any(one.scan.read(one.header).has_date for one in filled[:1])  # as in a rota's row with `Cy?`
    return (
        len(filled) > 1 and not has_day and any(one.word in SUBMITTED or one.says(_LISTS) for one in filled)
    )


def _question(column: Field) -> Label | None:
    """What a column asks about, if most of its answers are replies about a slot, or lists of slots."""
    scan, text, cells = column.scan, column.header, column.cells
    subject = re.fullmatch(r"(?s).*\[([^][]+)\]", text)
    label = scan.read(subject[1] if subject else text)
    if subject and not label.has_day and (outer := scan.read(text.rpartition("[")[0])).has_day:
        label = outer._replace(text="").joined(label)
    if not subject and not is_named(label.text, scan):
        named = [word for word in re.findall(r"\w{3,}", label.text) if is_named(word, scan)]
        label = label._replace(text=named[0] if len(named) == 1 and label.has_day else "")
    has_slot = label.has_day or label.is_timed or is_named(label.text, scan)
    others = [cell for cell in cells if not reply_in(cell)]
    lists = [choices_in(cell, scan) for cell in others]
    is_useful = sum(map(bool, lists)) + (len(cells) - len(others)) * has_slot > lists.count(None)
    is_useful |= column.says("availab") and any(lists)  # so that its other answers are asked about
    if any(map(str.isdigit, others)) or not (
        is_useful or (has_slot and not cells and (subject or label.hours))
    ):
        return None
    return label if has_slot and (label.has_day or others != cells or not is_named(text, scan)) else Label()


def _read_form(header: Header, questions: dict[Field, Label], free: list[Field]) -> Poll:
    scan, labels = header.scan, {one.at: header.scan.explained(label) for one, label in questions.items()}
    names = names_beside(header, labels).values()
    others = [one for one in header.fields if one.header and one not in questions and one not in names]
    for one in (one for one in others if one in free and one.look == "times"):
        fault = "this holds times, which may limit the answers; write them beside each day"
        scan.ask(header.place(one), fault, Fix.column(one.header))
    for one in (one for one in free if one.word == "status" and any(map(is_negative, one.cells))):
        fault = "this says that some cannot work, whatever they answered; remove their rows"
        scan.ask(header.place(one), fault, Fix.column(one.header))
    entries = _as_sent(header, _by_week(header, questions, list(entries_under(header, labels))))
    negative = {one.header for one in questions if is_negative(one.header)}
    poll = poll_of([Run(entries := latest(entries, scan))], negative, scan)
    asked = {
        shortened(one.header.partition(" [")[0]): "cannot" if one.header in negative else "can"
        for one in questions
    }
    how = "took " + listed([f"'{text}' as when they {verb} work" for text, verb in asked.items()], 3)
    how += f"; ignored {listed([shortened(one.header) for one in others], 8)}" * bool(others)
    if not negative and are_all_no({one.text for one in entries}, scan):
        how += "; since every answer is a no, an empty cell means can work"
    note_poll(poll, how, scan)
    return poll


def _by_week(header: Header, questions: dict[Field, Label], entries: list[Entry]) -> list[Entry]:
    """Questions that are answered with days are about the weeks that they number, or must not overlap."""
    own = [one for one in questions if questions[one] == Label()]
    weeks, numbers = dict[int, int](), list[int]()
    for one in own:
        if found := re.search(r"week ?([0-9]{1,2})\b", fold(one.header)):
            weeks[one.at] = week_from(found[1], numbers)
        elif one.at - 1 in weeks and one.says(r"week\W*$"):  # such as the week of the finals
            weeks[one.at] = weeks[one.at - 1] + 1
    seen: dict[object, Field] = {}
    for one in own:
        for label in {label for cell in one.cells for label in choices_in(cell, header.scan) or ()}:
            other = seen.setdefault((label, is_negative(one.header), weeks.get(one.at)), one)
            if other is not one and not label.has_date:
                fault = (
                    f"this names the same days as '{shortened(other.header)}'; write the shift beside each"
                )
                raise Doubt(fault, Fix.column(one.header), place=header.place(one))
    return [one._replace(when=one.when._replace(week=weeks.get(one.when.at, 0))) for one in entries]


def _as_sent(header: Header, entries: list[Entry]) -> list[Entry]:
    """In the order in which they were sent, if the form tells it; else as they stand."""
    orders = []
    for column, order in product([one for one in header.fields if one.word in SUBMITTED], ORDERS):
        with suppress(ValueError):
            stamps = (re.sub(r" [A-Z]{3,5}([+-].*)?$", "", one.row[column.at]) for one in entries)
            times = [parse_moment(stamp, order).wall(UTC) for stamp in stamps]
            orders.append([entries[at] for at in sorted(range(len(entries)), key=times.__getitem__)])
    return orders[0] if orders and entries not in orders else entries
