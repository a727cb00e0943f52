"""Who can work when: as a poll's grid, as the answers to a form, or as a list of days and hours."""

import re
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import UTC
from itertools import product

from scheduler.cells.dates import ORDERS
from scheduler.cells.findings import Fix, shortened
from scheduler.cells.hours import ONE_TIME, part_of_day
from scheduler.cells.labels import Label
from scheduler.cells.marks import Reply, is_cross, is_negative, is_off, is_tick, is_total, leave_in, reply_in
from scheduler.cells.moments import parse_moment
from scheduler.cells.sheet import Address
from scheduler.domain.text import count, fold, listed
from scheduler.domain.time import DAY, WEEKDAYS, Period
from scheduler.importing.grids.account import account as account_for
from scheduler.importing.grids.account import refuse_list
from scheduler.importing.grids.crosstab import Block, Heading
from scheduler.importing.grids.dating import slots_of
from scheduler.importing.grids.grid import (
    Grid,
    Strip,
    dayless_grid_of,
    grid_of,
    grid_under,
    latest,
)
from scheduler.importing.grids.sides import is_shift_word, people_of
from scheduler.importing.headers import SUBMITTED, Header, look_of
from scheduler.importing.lists import account, first_value, has_people, items_of, list_header
from scheduler.importing.readings import Answer, Claim, Fit, Poll, Reading, as_kinds
from scheduler.importing.scan import AVAILABILITY_WORDS, ROTA_WORDS, Line, Scan, most
from scheduler.importing.shapes.table import is_sufficient, kinds_of, read_table, table_kind
from scheduler.schema.columns import header_word, header_words
from scheduler.schema.kinds import AVAILABILITY, JOBS, LEAVE, RATINGS

_NOTHING = re.compile(
    r"none\b.*|no(t| \w+).*|neither|nothing|(i )?(can.?t|cannot|am not|'m not)\b.*|keine.*|aucun.*"
)
_OPEN_ENDED = re.compile(r"(after|from|before|until|till) (.+)")
_PLAIN_NO = {"0", "no", "n", "false", "-", "none", "n/a"}
Choice = tuple[Label, Reply | None]


def choices_in(cell: str, scan: Scan) -> list[Label] | None:
    """The days, times or jobs that a cell lists, such as `Mon AM, Tue PM`; None if it holds anything else."""
    whole = scan.known.jobs.spelling(cell)
    if not whole and (_NOTHING.fullmatch(fold(cell)) or is_negative(cell) or "except" in fold(cell)):
        says_when = any(
            is_named(word, scan) or word[0].isdigit() or scan.read(word).has_day
            for word in re.findall(r"\w{3,}|[0-9]", cell)
        )
        return None if says_when or not _NOTHING.fullmatch(fold(cell)) else []
    labels: list[Label] = []
    for piece in [cell] if whole else re.split(r"[;\n]|,| & | and | or | / |(?<=[^\W\d])/(?=[^\W\d])", cell):
        label = scan.explained(_choice(scan.options.meaning(piece.strip()) or piece.strip(), scan))
        if labels and _completes(labels[-1], label):
            labels[-1] = labels[-1].joined(label)
        elif piece.strip():
            labels.append(label)
    fitting = (one.has_day or one.start is not None or is_named(one.text, scan) for one in labels)
    return labels if all(fitting) else None


def is_named(text: str, scan: Scan) -> bool:
    """Whether this is a known job, or a part of the day."""
    return bool(scan.known.jobs.spelling(text) or part_of_day(text))


def _choice(text: str, scan: Scan) -> Label:
    if (open_ended := _OPEN_ENDED.fullmatch(fold(text))) and ONE_TIME.fullmatch(open_ended[2]):
        time = scan.read(open_ended[2]).start
        return (
            Label(start=time, end=DAY)
            if open_ended[1] in ("after", "from")
            else Label(start=DAY * 0, end=time)
        )
    return scan.read(text)


def _completes(first: Label, then: Label) -> bool:
    """Whether a comma stood within one choice, as in `Monday, January 4, 2027, 9-12`."""
    if first.start is not None or first.text or not first.has_day:
        return False
    if then.has_day:
        return not first.has_date and then.has_date and not then.weekdays
    return bool(then.year or then.start is not None or then.text)


def poll_of(strips: Sequence[Strip], negative: set[str], scan: Scan) -> Poll:
    """Each strip is one person's. Headings in `negative` ask when somebody can not work."""
    poll = Poll([])
    if not negative and _are_all_no(strips, scan):  # then an empty cell is a yes
        strips = [replace(strip, cells=[cell or "yes" for cell in strip.cells]) for strip in strips]
    for block in {id(strip.block): strip.block for strip in strips}.values():
        own = latest([strip for strip in strips if strip.block is block], scan)
        reader = _Cells(scan, {cell for strip in own for cell in strip.cells})
        said = [
            (
                address,
                strip.name,
                heading,
                reader.read(cell, heading.text in negative, address, heading.label.has_day),
            )
            for strip in own
            for (heading, _), cell in zip(block.columns, strip.cells, strict=True)
            for address in [strip.address(heading)]
        ]
        offered = _offered(said)
        for text in negative & offered.keys():  # a weekday that nobody names is withdrawn too
            if offered[text] and all(one == Label(weekdays=one.weekdays) for one in offered[text]):
                offered[text] = [Label(weekdays=(day,)) for day in range(len(WEEKDAYS))]
        rows = []
        for address, person, heading, choices in said:
            chosen = dict(choices)
            unchosen: Reply | None = None if heading.text in negative else "no"
            if list(chosen) != [Label()]:
                chosen = dict.fromkeys(offered[heading.text], unchosen) | chosen or {Label(): unchosen}
            rows += [(address, person, heading, choice, reply) for choice, reply in chosen.items()]
        _add(poll, block, rows, scan)
    return poll


def _are_all_no(strips: Sequence[Strip], scan: Scan) -> bool:
    marks = {scan.options.meaning(cell) or cell for strip in strips for cell in strip.cells if cell}
    return bool(marks) and all(
        reply_in(one) == "no" or (not reply_in(one) and (is_off(one) or leave_in(one) is not None))
        for one in marks
    )


def _add(
    poll: Poll, block: Block, rows: list[tuple[Address, str, Heading, Label, Reply | None]], scan: Scan
) -> None:
    asked = {(heading, choice): address for address, _, heading, choice, _ in reversed(rows)}
    keys = sorted((key for key in reversed(asked) if _says_when(*key)), key=lambda key: key[0].at)
    headings = [heading._replace(label=_joined(heading.label, choice)) for heading, choice in keys]
    in_order = all(heading.label.has_day for heading, _ in keys)
    slots = dict(zip(keys, slots_of(headings, block.titles, in_order, scan), strict=True))
    for address, person, heading, choice, reply in rows:
        poll.answers += [Answer(address, person, slot, reply) for slot in slots.get((heading, choice), ())]
    # Where people give their own hours for a day, that day is no shift.
    has_own_hours = any(choice.start is not None and not choice.has_day for _, choice in slots)
    for (heading, choice), own in slots.items():
        if not (has_own_hours and heading.label.has_day and not heading.label.hours and not choice.text):
            poll.slots |= dict.fromkeys(own, asked[heading, choice])


def _says_when(heading: Heading, choice: Label) -> bool:
    return heading.label != Label() or choice != Label()


def _joined(heading: Label, choice: Label) -> Label:
    """What is left of a question is no part of the name of a choice."""
    return (replace(heading, text="") if choice.text and heading.has_day else heading).joined(choice)


def _offered(said: list[tuple[Address, str, Heading, list[Choice]]]) -> dict[str, list[Label]]:
    """For each heading, what could be chosen: each day that anybody chose, with each job or time."""
    chosen: dict[bool | str, dict[Label, None]] = defaultdict(dict)
    groups = {heading.text: heading.label != Label() or heading.text for _, _, heading, _ in said}
    for _, _, heading, choices in said:
        chosen[groups[heading.text]] |= {label: None for label, _ in choices if label != Label()}
    offered = {}
    for group, labels in chosen.items():
        days = {replace(one, start=None, end=None, text=""): None for one in labels}
        shifts = {Label(start=one.start, end=one.end, text=one.text): None for one in labels}
        if all(one.weekdays and not one.has_date for one in days) and all(one.text for one in shifts):
            labels = {day.joined(shift): None for day, shift in product(days, shifts)}
        # Hours that people give for a day are their own, and offer nothing to the others.
        offered[group] = [one for one in labels if one.has_day or one.text or group is not True]
    return {text: offered[group] for text, group in groups.items()}


class _Cells:
    """Reads each different cell of one block once."""

    def __init__(self, scan: Scan, cells: set[str]) -> None:
        self._scan = scan
        self._all_replies = all(reply_in(cell) for cell in cells if cell)
        ticks = [cell for cell in cells if reply_in(cell) == "yes" and not is_cross(cell)]
        self._cross_is_no = bool(ticks) or not self._all_replies
        self._read: dict[tuple[str, bool], list[Choice]] = {}
        if self._cross_is_no and (cross := min(filter(is_cross, cells), default=None)):
            scan.findings.notes.append(f"{scan.sheet}: beside other answers, {cross} is read as no.")

    def read(self, cell: str, negative: bool, address: Address, of_a_day: bool) -> list[Choice]:
        if (cell, negative) not in self._read:
            said = self._scan.options.meaning(cell)  # which holds whatever the question asks
            reply = reply_in(said) if said else None
            choices: list[Choice] | None = (
                [(Label(), reply)] if reply else self._choices(said or cell, negative)
            )
            names = (label.text for label, _ in choices or () if label.start is not None and label.text)
            if of_a_day and not (
                said or all(is_named(name, self._scan) or is_shift_word(name) for name in names)
            ):
                choices = None  # `class 9-11` may be just when they cannot
            self._read[cell, negative] = choices or []
            if choices is None:
                self._scan.findings.ask(
                    address,
                    "this is neither an answer, nor days, times or known jobs; correct it",
                    *(Fix("--code", f"{cell}={reply}") for reply in ("no", "yes", "if need be")),
                    Fix("--code", f"{cell}=", "for the hours that suit", "09:00-13:00"),
                    cell=cell,
                )
        return self._read[cell, negative]

    def _choices(self, cell: str, negative: bool) -> list[Choice] | None:
        reply = reply_in(cell) if self._all_replies or not self._scan.known.jobs.spelling(cell) else None
        if (
            not reply
            and not self._scan.known.jobs.spelling(cell)
            and (is_off(cell) or leave_in(cell) is not None)
        ):
            return [(Label(), "no")]
        if reply and negative:
            says_free = fold(cell) in _PLAIN_NO or fold(cell).startswith(("avail", "free", "can "))
            return [(Label(), reply if reply == "if need be" else None if says_free else "no")]
        if reply:
            return [(Label(), "no" if self._cross_is_no and is_cross(cell) else reply)]
        labels = choices_in(cell, self._scan) if cell else []
        return None if labels is None else [(label, "no" if negative else "yes") for label in labels]


def note_of(poll: Poll, how: str, scan: Scan) -> None:
    """Says how a sheet was read as availability."""
    people = {fold(answer.person) for answer in poll.answers}
    slots = {answer.slot for answer in poll.answers}
    days = sorted({slot.day for slot in slots if slot.day})
    when = "every week (for one week only, add --from DATE)"
    if days:
        when = str(days[0]) if len(days) == 1 else f"{days[0]} to {days[-1]}"
    who = count(len(people), "person", "people")
    scan.findings.notes.append(f"{scan.sheet}: read as the availability of {who} for {when}; {how}.")


_NAME = AVAILABILITY.name
_CAN_WORK = "if they say who can work"
_OF_THE_FORM = (
    *SUBMITTED,
    *header_words("id, start time, last modified time, email, email address, username"),
)
_ASKS = re.compile(r"availab|\b(can|could|able|free|cannot|can.t|unable|days? off|sign.?up)\b")
_LISTS = re.compile(
    r"\?|(availab|can|free)\w*.(days|shifts|times|dates|slots|work)|days.(un)?availab|availability|^days off$"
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
    only_no = _are_all_no(strips, scan)
    asks_absence = scan.is_called("unavailab|non.?availab|not avail|cannot|can.t|days? ?off")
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

    def read() -> Poll:
        grid = grid_under(scan, header, {one.at: one.label for one in questions}, _by_time(header, lines))
        people, ignored = grid.body, grid.beside()[1]
        for at, text in grid.blocks[0].sides.items() if grid.blocks else ():
            cells = [line.cells[at] for line in lines if line.cells[at]]
            is_own = header_word(text) in _OF_THE_FORM or at in declined
            if cells and not is_own and look_of(text, cells, scan.read) == "times":
                fault = "this holds times, which may limit the answers; write them beside each day"
                fix = Fix("--column", f"{text}=", "to leave it out")
                scan.findings.ask(Address(scan.sheet, header.position + 1, text), fault, fix)
        negative = {one.text for one in questions if is_negative(one.text)}
        poll = poll_of(people, negative, scan)
        asked = dict.fromkeys(
            f"'{shortened(one.text.partition(' [')[0])}' as when they "
            f"{'cannot' if one.text in negative else 'can'} work"
            for one in questions
        )
        how = f"took {listed(list(asked), 3)}" + (f"; ignored {listed(ignored, 8)}" if ignored else "")
        if not negative and _are_all_no(people, scan):
            how += "; since every answer is a no, an empty cell means can work"
        note_of(poll, how, scan)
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
    if is_rated or not (useful > unread or (has_slot and not cells and (subject or label.hours))):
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
    if header is None or not has_people(scan, header):
        return None
    says = header.word_of("available") not in ("", "status") and reply_in(
        first_value(scan, header, "available")
    )
    called = scan.is_called(AVAILABILITY_WORDS) and not scan.is_called("unavailab")
    is_other = table_kind(scan) in scan.hinted & {LEAVE, JOBS}
    return Claim(
        _NAME,
        Fit.CERTAIN if called or ((says or _parts(scan, header)) and not is_other) else Fit.ASKED,
        lambda: _read_list(scan, header),
    )


def _parts(scan: Scan, header: Header) -> dict[int, Label]:
    """The columns such as AM and PM, each with an answer about a part of its row's day."""
    parts = {at: scan.read(scan.options.meaning(header.cells[at]) or header.cells[at]) for at in header.spare}
    return {
        at: part
        for at, part in parts.items()
        if (part.hours or is_named(part.text, scan)) and most(map(reply_in, scan.sample(header, at)))
    }


def _read_list(scan: Scan, header: Header) -> Reading:
    ours = scan.header(AVAILABILITY)
    first = scan.read(first_value(scan, header, "date") or first_value(scan, header, "start"))
    parts = _parts(scan, header)
    asks = next((header.taken[name] for name in ("available", "date", "weekday") if name in header.taken), 0)
    is_negated = is_negative(header.cells[asks])
    is_plain = (
        first.year
        and not (parts or is_negated or "job" in header.taken)
        and most(map(reply_in, scan.sample(header, "available") or ["yes"]))
    )
    if ("repeat" in ours.taken or is_plain) and is_sufficient(scan, ours):
        return read_table(scan, ours)
    items = []
    for item in items_of(scan, header):
        item = replace(item, label=scan.explained(item.label))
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
        said = scan.options.meaning(cell)  # which holds whatever the header asks
        reply = reply_in(said or cell or "no") or ("no" if leave_in(cell) is not None else None)
        if is_negated and not said and reply_in(cell or "no") in ("yes", "no"):
            reply = "no" if reply == "yes" else "yes"
        if reply is None:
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
