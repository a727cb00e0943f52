"""Who can work when: as a poll's grid, as the answers to a form, or as a list of days and hours."""

import re
from contextlib import suppress
from dataclasses import replace
from datetime import UTC
from itertools import product

from scheduler.cells.dates import ORDERS
from scheduler.cells.findings import Fix, shortened
from scheduler.cells.labels import Label
from scheduler.cells.marks import is_cross, is_negative, is_off, is_tick, is_total, leave_in, reply_in
from scheduler.cells.moments import parse_moment
from scheduler.domain.text import fold, listed
from scheduler.domain.time import DAY, Period
from scheduler.importing.grids.account import account as account_for
from scheduler.importing.grids.account import refuse_list
from scheduler.importing.grids.crosstab import Block, Heading
from scheduler.importing.grids.dating import slots_of
from scheduler.importing.grids.grid import (
    Grid,
    Strip,
    dayless_grid_of,
    grid_of,
    person_columns,
    strip_of,
)
from scheduler.importing.grids.sides import people_of
from scheduler.importing.headers import SUBMITTED, Header, joined_name
from scheduler.importing.lists import account, first_value, has_people, items_of, list_header
from scheduler.importing.readings import Answer, Claim, Fit, Poll, Reading, as_kinds
from scheduler.importing.scan import AVAILABILITY_WORDS, ROTA_WORDS, Line, Scan, most
from scheduler.importing.shapes.replies import choices_in, is_named, note_of, poll_of
from scheduler.importing.shapes.table import is_sufficient, kinds_of, read_table, table_kind
from scheduler.schema.columns import header_word, header_words
from scheduler.schema.kinds import AVAILABILITY, JOBS, LEAVE, RATINGS

_NAME = AVAILABILITY.name
_CAN_WORK = "if they say who can work"
_OF_THE_FORM = (
    *SUBMITTED,
    *header_words("id, start time, last modified time, email, email address, username"),
)
_ASKS = re.compile(r"availab|\b(can|could|able|free|cannot|can.t|unable|days? off|sign.?up)\b")
_LISTS = re.compile(
    r"\?|(availab|can|free)\w*.(days|shifts|times|dates|slots|work)|days.(un)?availab|availability"
)
_PREFERS = re.compile(r"prefer|favou?rite|like|rank|rate|choice|want")


def claim_poll(scan: Scan) -> Claim | None:
    """Likely of yes and no, of 1 and 0, and if it is called availability. A bare x may mean anything."""
    grid = grid_of(scan) if grid_of(scan).blocks else dayless_grid_of(scan)
    strips = _answers(grid) if grid.values else []
    if not (cells := {cell for strip in strips for cell in strip.cells if cell}):
        return None
    names, called = [strip.name for strip in strips], scan.is_called(AVAILABILITY_WORDS)
    claim = Claim(_NAME, Fit.CERTAIN if called else Fit.ASKED, lambda: _read_poll(grid, strips, cells))
    if not all(map(reply_in, cells)):
        readable = sum(bool(reply_in(cell)) or choices_in(cell, scan) is not None for cell in cells)
        return (
            claim if readable * 2 > len(cells) else claim._replace(fit=Fit.DOUBTFUL if called else Fit.ASKED)
        )
    if called:
        return claim
    if all(fold(cell) in ("0", "1", "no") for cell in cells) and RATINGS in kinds_of(scan):
        if RATINGS in scan.hinted or cells - {"0", "1"}:
            return claim
        if len(names) < 2 and not grid_of(scan).blocks:
            fixes = as_kinds(availability=_CAN_WORK, ratings="if they say how much a job is liked")
            return claim._replace(fit=Fit.LIKELY, doubt="its 1 and 0 could be two things", fixes=fixes)
    if all(is_cross(cell) or is_tick(cell) for cell in cells) or scan.is_called(ROTA_WORDS):
        return claim._replace(
            fit=Fit.DOUBTFUL,
            doubt=f"its {max(cells)} could mean that somebody can work, is away or is on duty",
            fixes=as_kinds(availability="", leave="", roster=""),
        )
    if scan.are_people(names) or not any(scan.read(name).start is not None for name in names):
        return claim._replace(
            fit=Fit.CERTAIN if scan.are_people(names) and grid.blocks[0].turned else Fit.LIKELY
        )
    return claim._replace(
        fit=Fit.DOUBTFUL, doubt="its marks were not read", fixes=as_kinds(availability=_CAN_WORK)
    )


def _answers(grid: Grid) -> list[Strip]:
    """Down to a row of totals, after which a poll has its comments."""
    people = people_of(grid).strips
    totals = [line.position for block in grid.blocks for line in block.lines if is_total(line.first)]
    if len(grid.blocks) > 1 or not totals or not people or totals[0] < people[0].lines[0].position:
        return people
    above = [strip for strip in people if strip.lines[0].position < totals[0]]
    below = (strip for strip in people[len(above) :] if grid.scan.known.people.spelling(strip.name))
    return above + [strip for strip in below if all(strip.name != one.name for one in above)]


def _read_poll(grid: Grid, strips: list[Strip], cells: set[str]) -> Poll:
    refuse_list(grid)
    scan = grid.scan
    meant = [scan.options.meaning(cell) or cell for cell in cells]
    only_no = all(
        reply_in(one) == "no" or (not reply_in(one) and (is_off(one) or leave_in(one) is not None))
        for one in meant
    )
    has_gaps = not all(cell for strip in strips for cell in strip.cells)
    asks_absence = scan.is_called("unavailab|non.?availab|not avail|cannot|can.t|days? ?off")
    if only_no and has_gaps and not asks_absence:  # then an empty cell is a yes
        for strip in strips:
            strip.cells = [cell or "yes" for cell in strip.cells]
    headings = (one.text for block in grid.blocks for one in block.headings)
    poll = poll_of(strips, {text for text in headings if asks_absence or is_negative(text)}, scan)
    how = "a mark means cannot work" if asks_absence or only_no else "an empty cell means cannot work"
    note_of(poll, how + ("; for ratings, add --as ratings" if cells <= {"0", "1"} else ""), scan)
    account_for(replace(people_of(grid), strips=strips))
    return poll


def claim_form(scan: Scan) -> Claim | None:
    """Likely if a question asks when people can or cannot work, and its answers are days, times or jobs."""
    header = None if scan.is_ordinary else next(filter(_is_header, scan.top[:5]), None)
    if header is None:
        return None
    lines = [line for line in scan.lines if line.position > header.position and line.cells != header.cells]
    declined = scan.options.renames.ignored_in(header.cells)
    if table_kind(scan) in (LEAVE, JOBS) and not scan.options.kind:  # such as a form that asks for leave
        declined |= set(scan.header(kinds_of(scan)[0]).taken.values())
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
            people.append(
                strip_of(block, line, next(filter(scan.known.people.spelling, names), names[0] or names[-1]))
            )
        negative = {one.text for one in questions if is_negative(one.text)}
        poll = poll_of(people, negative, scan)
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

    if asking or scan.is_called(AVAILABILITY_WORDS) or any(one.label.has_day for one in questions):
        is_form = any(header_word(cell) in SUBMITTED for cell in header.cells)
        return Claim(_NAME, Fit.CERTAIN if is_form else Fit.LIKELY, read)
    doubt = f"'{shortened(questions[0].text)}' does not say what it asks"
    return Claim(_NAME, Fit.DOUBTFUL, read, doubt, as_kinds(availability="if that is when people can work"))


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


def claim_list(scan: Scan) -> Claim | None:
    """Certain if a column says who is available, or the sheet's name does."""
    header = list_header(scan)
    if header is None or not (has_people(header) or scan.options.employee):
        return None
    says = header.word_of("available") not in ("", "status") and reply_in(
        first_value(scan, header, "available")
    )
    called = scan.is_called(AVAILABILITY_WORDS) and not scan.is_called("unavailab")
    is_other = table_kind(scan) in scan.hinted & {LEAVE, JOBS}
    return Claim(
        _NAME,
        Fit.CERTAIN if called or (says and not is_other) else Fit.ASKED,
        lambda: _read_list(scan, header),
    )


def _read_list(scan: Scan, header: Header) -> Reading:
    ours = scan.header(AVAILABILITY)
    first = scan.read(first_value(scan, header, "date") or first_value(scan, header, "start"))
    parts = {  # such as AM and PM, each with an answer for the row's day
        at: part
        for at in header.spare
        for part in [scan.read(scan.options.meaning(header.cells[at]) or header.cells[at])]
        if (part.hours or is_named(part.text, scan)) and most(map(reply_in, scan.sample(header, at)))
    }
    is_plain = first.year and not parts and "job" not in header.taken
    if ("repeat" in ours.taken or is_plain) and is_sufficient(scan, ours):
        return read_table(scan, ours)
    items = []
    for item in items_of(scan, header):
        if said := scan.options.meaning(item.label.text):
            item = replace(item, label=replace(item.label, text="").joined(scan.read(said)))
        items += [item] * (not parts or "available" in item.cells)
        for at, part in parts.items():
            items.append(replace(item, label=item.label.joined(part), cells={"available": item.row[at]}))
    labels = list(
        dict.fromkeys(label for item in items for label in (item.label, item.last) if label.has_day)
    )
    headings = [Heading(0, label, f"{label.day or ''} {label.text}".strip()) for label in labels]
    slots = dict(zip(labels, slots_of(headings, (), False, scan), strict=True))
    poll = Poll([])
    for item in items:
        cell = item.cells.get("available", item.cells.get("status", "yes"))
        if (reply := reply_in(scan.options.meaning(cell) or cell or "no")) is None:
            fixes = (Fix("--code", f"{cell}={word}") for word in ("no", "yes", "if need be"))
            scan.findings.ask(item.address, "this is no answer", *fixes, cell=cell)
        last = next((slot.day for slot in slots.get(item.last, ())), None)
        for slot in slots[item.label]:
            if item.week and not slot.day:
                scan.findings.ask(
                    item.address, "its weeks have no dates", Fix("--from", example=str(scan.known.today))
                )
            day = slot.day and slot.day + item.week * 7 * DAY
            days = list(Period(day, last)) if day and last and not slot.hours else [day]
            poll.answers += [Answer(item.address, item.person, slot._replace(day=day), reply) for day in days]
    account(scan, replace(header, also=header.also | {"answers": list(parts)}), "availability")
    return poll
