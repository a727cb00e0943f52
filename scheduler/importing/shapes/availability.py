"""Who can work when: as a poll's grid, as the answers to a form, or as a list of days and hours."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import UTC
from functools import cache
from itertools import pairwise, product

from scheduler.cells.dates import ORDERS
from scheduler.cells.findings import Doubt, Fix, shortened
from scheduler.cells.hours import ONE_TIME, is_shift_word, part_of_day
from scheduler.cells.labels import Label
from scheduler.cells.marks import (
    Reply,
    is_cross,
    is_idle,
    is_negative,
    is_tick,
    is_total,
    reply_in,
)
from scheduler.cells.moments import parse_moment
from scheduler.domain.text import count, fold, listed
from scheduler.domain.time import DAY
from scheduler.importing.account import account
from scheduler.importing.aliases import SUBMITTED
from scheduler.importing.dating import dated
from scheduler.importing.entries import Entry, Heading, Run, latest
from scheduler.importing.grids import account as grid_account
from scheduler.importing.grids.grid import Grid, any_grid_of, grid_of
from scheduler.importing.grids.sides import Side, has_people_at_the_side, people_of, shifts_of
from scheduler.importing.headers import Header, header_of, is_ordinary
from scheduler.importing.lists import entries_of, entries_under, has_people, list_of, names_beside
from scheduler.importing.readings import Answer, Claim, Fit, Poll, Reading
from scheduler.importing.scan import AVAILABILITY_WORDS, ROTA_WORDS, Field, Scan, most
from scheduler.importing.shapes.codes import key_in, other_rows
from scheduler.importing.shapes.crews import Crews
from scheduler.importing.shapes.table import read_table
from scheduler.importing.tables import is_sufficient, kinds_of, table_kind
from scheduler.schema.columns import header_words
from scheduler.schema.kinds import AVAILABILITY, JOBS, LEAVE, RATINGS

_NOTHING = re.compile(
    r"none\b.*|not?\b.*(availab|days|shifts|thank|show|able|free|this|at all).*|not?|neither|nothing"
    r"|(i )?(can.?t|cannot|am not|'m not)\b.*|keine.*|aucun.*"
)
_ELLIPSIS = r"\*|\.\.\.|…"
_OPEN_ENDED = re.compile(r"(after|from|ab|vanaf|before|until|till|bis|tot) (.+)")
_PLAIN_NO = {"0", "no", "n", "false", "-", "none", "n/a"}
Choice = tuple[Label, Reply | None]
_NAME = AVAILABILITY.name
_CAN_WORK = "if they say who can work"
_OF_THE_FORM = (
    *SUBMITTED,
    *header_words("id, start time, last modified time, email, email address, username"),
)
_ASKS = r"availab|\b(can|could|able|free|cannot|can.t|unable|days? off|sign.?up)\b"
_LISTS = (
    r"\?|(availab|can|free)\w*.(days|shifts|times|dates|slots|work)"
    r"|days.(un)?availab|availability|^days off$"
)
_ABSENCE = "unavailab|non.?availab|not avail|cannot|can.t|days? ?off"
_PREFERS = r"prefer|favou?rite|like|rank|rate|choice|want"
_BETWEEN_CHOICES = r"[;\n]|,| & | and | or | / |(?<=[^\W\d])/(?=[^\W\d])|(?<=:[0-9]{2}) (?=[0-9]+:)"


def claim_poll(scan: Scan) -> Claim | None:
    """Likely of yes and no, of 1 and 0, and if it is called availability. A bare x may mean anything."""
    if not (grid := any_grid_of(scan)).values:
        return None
    side, called = _above_the_totals(grid), scan.is_called(AVAILABILITY_WORDS)
    if not (cells := {cell for strip in side.strips for cell in strip.cells if cell}):
        return None
    claim = Claim(_NAME, Fit.CERTAIN if called else Fit.ASKED, lambda: _read_poll(side, cells))
    if not all(map(reply_in, cells)):
        is_readable = most(reply_in(cell) or _choices_in(cell, scan) is not None for cell in cells)
        return claim if is_readable or not called else claim.rated(Fit.DOUBTFUL)
    could_be_ratings = all(fold(cell) in ("0", "1", "no") for cell in cells) and RATINGS in kinds_of(scan)
    if called or (could_be_ratings and (RATINGS in scan.hinted or cells - {"0", "1"})):
        return claim
    if could_be_ratings and len(side.strips) < 2 and not grid_of(scan).blocks:
        liked = "if they say how much a job is liked"
        return claim.rated(
            Fit.LIKELY, "its 1 and 0 could be two things", availability=_CAN_WORK, ratings=liked
        )
    if all(is_cross(cell) or is_tick(cell) for cell in cells) or scan.is_called(ROTA_WORDS):
        doubt = f"its {max(cells)} could mean that somebody can work, is away or is on duty"
        return claim.rated(Fit.DOUBTFUL, doubt, availability="", leave="", roster="")
    if most(scan.person(strip.name) for strip in side.strips):
        return claim.rated(Fit.CERTAIN if grid.blocks[0].turned else Fit.LIKELY)
    if any(scan.read(strip.name).is_timed for strip in side.strips):
        return claim.rated(Fit.DOUBTFUL, "its marks were not read", availability=_CAN_WORK)
    return claim.rated(Fit.LIKELY)


def _above_the_totals(grid: Grid) -> Side:
    """After a row of totals, a poll has its comments."""
    side = people_of(grid)
    end = next((line.position for line in grid.blocks[0].lines if is_total(line.first)), 0)
    above = {strip.name for strip in side.strips if strip.lines[0].position < end}
    kept = [
        one
        for one in side.strips
        if one.lines[0].position < end or (grid.scan.person(one.name) and one.name not in above)
    ]
    return replace(side, strips=kept) if above and len(grid.blocks) == 1 else side


def _read_poll(side: Side, cells: set[str]) -> Poll:
    grid_account.refuse_list(side.grid)
    scan, is_negated = side.grid.scan, side.grid.scan.is_called(_ABSENCE)
    if _has_slots_at_the_side(side, cells) and not is_negated:
        return _read_by_slots(shifts_of(side.grid))
    # What the key says of a mark holds, and so does the shift beside each of somebody's several lines.
    key = {} if is_negated else key_in(other_rows(side), cells, scan)
    said = {mark: "no" if is_negative(text) or is_idle(text) else text for mark, text in key.items()}
    said = {mark: text for mark, text in said.items() if reply_in(text) or _choices_in(text, scan)}
    lines = Counter((one.block, one.name) for one in side.strips)
    for strip in side.strips:
        strip.cells = [
            said.get(fold(cell)) or cell if not scan.meaning(cell) else cell for cell in strip.cells
        ]
        if lines[strip.block, strip.name] > 1 and (part := strip.beside["usual"]):
            strip.label, strip.beside["part"] = strip.label.joined(scan.explained(scan.read(part))), part
    cells = {cell for strip in side.strips for cell in strip.cells if cell}
    if (day := _one_day(side)) != Label():
        for block in side.grid.blocks:
            block.columns[:] = [
                one._replace(heading=one.heading._replace(label=day.joined(one.heading.label)))
                for one in block.columns
            ]
    runs = [run._replace(entries=latest(run.entries, scan)) for run in side.runs()]
    headings = (one.text for block in side.grid.blocks for one in block.headings)
    poll = _poll(runs, {text for text in headings if is_negated or is_negative(text)}, scan)
    how = (
        "a mark means cannot work"
        if is_negated or _are_all_no(cells, scan)
        else "an empty cell means cannot work"
    )
    _note(poll, how + ("; for ratings, add --as ratings" if cells <= {"0", "1"} else ""), scan)
    grid_account.account(side, takes_usual=all(map(reply_in, cells)))
    return poll


def _one_day(side: Side) -> Label:
    """Times alone are those of every day, unless a title names one, or `--from` does."""
    scan, block = side.grid.scan, side.grid.blocks[0]
    if not all(one.label.is_timed and not (one.label.has_day or one.label.text) for one in block.headings):
        return Label()
    if day := scan.options.first_day:
        return Label(day.year, day.month, day.day)
    titles = (scan.read(text) for text in (*block.titles, *scan.names))
    if (title := next((one for one in titles if one.has_day), None)) and not scan.options.force:
        named = title.year and title.month and f"{title.year}-{title.month:02}-{title.day or 1:02}"
        fixes = (
            Fix("--from", "", "for one day", str(named or scan.known.today)),
            Fix("--force", means="for every day"),
        )
        raise Doubt("its times have no day, and may be those of the one in its name or title", *fixes)
    return Label()


def _has_slots_at_the_side(side: Side, cells: set[str]) -> bool:
    scan = side.grid.scan
    if not most(reply_in(cell) or _choices_in(cell, scan) for cell in cells):
        return has_people_at_the_side(side.grid) is False and scan.look(list(cells)) == "words"
    are_slots = most(scan.read(one.name).is_timed or _is_named(one.name, scan) for one in side.strips)
    return bool(scan.options.shifts) or (are_slots and not scan.options.people)


def _read_by_slots(side: Side) -> Poll:
    """With days along one edge and times or jobs along the other: one person's answers, or who signed up."""
    scan, runs = side.grid.scan, side.runs()
    cells = {one.text for run in runs for one in run.entries} - {""}
    if most(map(reply_in, cells)):
        if not (person := scan.options.employee or scan.sheet.name * (not scan.alone)):
            raise Doubt("it does not say whose answers these are", Fix("--employee", example="Ada"))
        runs = [run._replace(entries=[one._replace(person=person) for one in run.entries]) for run in runs]
        how = "an empty cell means cannot work"
    else:
        crews = Crews(scan, cells)
        names = {cell: [name for name, _ in crews.names(cell) if name] for cell in cells}
        people = dict.fromkeys(name for cell in sorted(cells) for name in names[cell])
        for run in runs:
            named = {(one.when, name) for one in run.entries for name in names.get(one.text, ())}
            run.entries[:] = [
                one._replace(person=name, text="yes" * ((one.when, name) in named))
                for one in run.entries
                for name in people
            ]
        how = "people can work only where they are named"
    poll = _poll(runs, (), scan)
    _note(poll, how, scan)
    grid_account.account(side)
    return poll


def claim_form(scan: Scan) -> Claim | None:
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
    claim = Claim(_NAME, Fit.LIKELY, lambda: _read_form(header, {one: found[one] for one in questions}, free))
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
    if not subject and not _is_named(label.text, scan):
        named = [word for word in re.findall(r"\w{3,}", label.text) if _is_named(word, scan)]
        label = label._replace(text=named[0] if len(named) == 1 and label.has_day else "")
    has_slot = label.has_day or label.is_timed or _is_named(label.text, scan)
    others = [cell for cell in cells if not reply_in(cell)]
    lists = [_choices_in(cell, scan) for cell in others]
    is_useful = sum(map(bool, lists)) + (len(cells) - len(others)) * has_slot > lists.count(None)
    is_useful |= column.says("availab") and any(lists)  # so that its other answers are asked about
    if any(map(str.isdigit, others)) or not (
        is_useful or (has_slot and not cells and (subject or label.hours))
    ):
        return None
    return label if has_slot and (label.has_day or others != cells or not _is_named(text, scan)) else Label()


def _read_form(header: Header, questions: dict[Field, Label], free: list[Field]) -> Poll:
    scan, labels = header.scan, {one.at: header.scan.explained(label) for one, label in questions.items()}
    names = names_beside(header, labels).values()
    others = [one for one in header.fields if one.header and one not in questions and one not in names]
    for one in (one for one in others if one in free and one.look == "times"):
        fault = "this holds times, which may limit the answers; write them beside each day"
        scan.ask(header.place(one), fault, Fix.column(one.header))
    entries = _as_sent(header, _by_week(header, questions, list(entries_under(header, labels))))
    negative = {one.header for one in questions if is_negative(one.header)}
    poll = _poll([Run(entries := latest(entries, scan))], negative, scan)
    asked = {
        shortened(one.header.partition(" [")[0]): "cannot" if one.header in negative else "can"
        for one in questions
    }
    how = "took " + listed([f"'{text}' as when they {verb} work" for text, verb in asked.items()], 3)
    how += f"; ignored {listed([shortened(one.header) for one in others], 8)}" * bool(others)
    if not negative and _are_all_no({one.text for one in entries}, scan):
        how += "; since every answer is a no, an empty cell means can work"
    _note(poll, how, scan)
    return poll


def _by_week(header: Header, questions: dict[Field, Label], entries: list[Entry]) -> list[Entry]:
    """Questions that are answered with days are about the weeks that they number, or must not overlap."""
    own = [one for one in questions if questions[one] == Label()]
    numbers = {
        one: int(found[1]) for one in own if (found := re.search(r"week ?([0-9]+)\b", fold(one.header)))
    }
    for before, one in pairwise(own):  # such as the week of the finals
        if before in numbers and one not in numbers and one.says(r"week\W*$"):
            numbers[one] = numbers[before] + 1
    seen: dict[object, Field] = {}
    for one in own:
        for label in {label for cell in one.cells for label in _choices_in(cell, header.scan) or ()}:
            other = seen.setdefault((label, is_negative(one.header), numbers.get(one)), one)
            if other is not one and not label.has_date:
                fault = (
                    f"this names the same days as '{shortened(other.header)}'; write the shift beside each"
                )
                raise Doubt(fault, Fix.column(one.header), place=header.place(one))
    weeks = {one.at: number - min(numbers.values()) for one, number in numbers.items()}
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


def claim_list(scan: Scan) -> Claim | None:
    """Certain if a column says who is available, or the sheet's name does."""
    if not (header := list_of(scan)) or not has_people(header):
        return None
    first = header.first("available") * (header.word_of("available") != "status")
    says = _parts(header) or reply_in(first) or (first and _choices_in(first, scan))
    called = scan.is_called(AVAILABILITY_WORDS) and not scan.is_called("unavailab")
    is_other = table_kind(scan) in scan.hinted & {LEAVE, JOBS}
    return Claim(
        _NAME, Fit.CERTAIN if called or (says and not is_other) else Fit.ASKED, lambda: _read_list(header)
    )


def _parts(header: Header) -> dict[Field, Label]:
    """The columns such as AM and PM, each with an answer about a part of its row's day."""
    parts = {one: header.scan.explained(header.scan.read(one.header)) for one in header.spare}
    named = (one for one, part in parts.items() if part.hours or _is_named(part.text, header.scan))
    return {one: parts[one] for one in named if most(map(reply_in, one.cells))}


def _read_list(header: Header) -> Reading:
    scan, ours, parts = header.scan, header_of(header.scan, AVAILABILITY), _parts(header)
    asks = ["available"] if header.has("available") else ["date", "weekday", "start", "employee"]
    is_negated = any(is_negative(one.header) for name, one in header.taken.items() if name in asks)
    is_negated |= scan.is_called(_ABSENCE) and not header.has("available")
    is_plain = scan.read(header.first("date", "start")).year and not (
        parts or is_negated or header.has("job")
    )
    is_plain = is_plain and not (header.also or any(map(_is_a_no, header.cells("start"))))
    are_replies = most(map(reply_in, header.cells("available") or ["yes"]))
    if (ours.has("repeat") or (is_plain and are_replies)) and is_sufficient(ours):
        return [read_table(ours)]
    rows, entries = list(entries_of(header)), []
    crews = cache(Crews(scan, {one.person for one in rows}, commas=False).names)
    have_times = any(one.when.label.is_timed for one in rows) and not header.has("available", "status")
    for entry in rows:
        label, answers = (
            scan.explained(entry.when.label),
            {part: entry.row[one.at] for one, part in parts.items()},
        )
        people = [name for name, _ in crews(entry.person) if name] or [entry.person] * (not header.also)
        if _is_a_no(label.text) or (have_times and not (is_negated or label.is_timed or label.text)):
            label, answers = label._replace(text=""), {Label(): "yes" if is_negated else "no"}
        elif not parts or header.has("available"):
            answers = {Label(): entry.beside.get("available", entry.beside.get("status", "yes"))} | answers
        for (part, text), person in product(answers.items(), people):
            entries.append(
                entry._replace(person=person, when=entry.when._replace(label=label.joined(part)), text=text)
            )
    poll = _poll(
        [Run(entries, in_order=False)], {one.when.text for one in entries if is_negated}, scan, False
    )
    if any(
        part.hours for part in parts.values()
    ):  # these are shifts, of which a no to one is none to another
        poll.slots = {one.slot: one.address for one in reversed(poll.answers) if one.slot.hours}
    account(replace(header, also=header.also | {"answers": list(parts)}), "availability")
    return poll


def _is_a_no(cell: str) -> bool:
    return reply_in(cell) == "no" or (not reply_in(cell) and is_idle(cell))


def _note(poll: Poll, how: str, scan: Scan) -> None:
    who = count(len({fold(answer.person) for answer in poll.answers}), "person", "people")
    days = sorted({str(answer.slot.day) for answer in poll.answers if answer.slot.day})
    when = " to ".join(days[:1] + days[1:][-1:]) or "every week (for one week only, add --from DATE)"
    scan.note(f"read as the availability of {who} for {when}; {how}")


def _poll(runs: Sequence[Run], negative: Collection[str], scan: Scan, offers: bool = True) -> Poll:
    """Headings in `negative` ask when somebody can not work.

    A poll or a form `offers` its slots to all: one that is not chosen is a no, and each may become a job.
    """
    texts = {one.text for run in runs for one in run.entries}
    reader, empty = _Cells(scan, texts), "yes" * (offers and not negative and _are_all_no(texts, scan))
    joined, answered, own_hours = cache(_joined), [], set()
    for run in runs:
        said = [(one, reader.read(one, one.text or empty, one.when.text in negative)) for one in run.entries]
        offered, entries = _offered(said, negative) if offers else defaultdict(list), []
        labels = {one for _, choices in said for one, _ in choices}
        has_hours, are_own = any(one.is_timed and not one.has_day for one in labels), _are_own(labels)
        for entry, choices in said:
            when, chosen = entry.when, dict(choices)
            if list(chosen) != [Label()]:
                unchosen: Reply | None = None if when.text in negative else "no"
                days = {one.day_alone for one in chosen}
                others = (one for one in offered[when.text] if not (are_own and one.day_alone in days))
                chosen = (
                    dict.fromkeys((one.day_alone if are_own else one for one in others), unchosen) | chosen
                )
                chosen = chosen or {Label(): unchosen}
            for choice, reply in chosen.items():
                entries.append(entry._replace(when=joined(when, choice), text=reply or "yes" * (not offers)))
                # Where people give their own hours for a day, that day is no shift.
                if are_own or (has_hours and when.label.has_day and not when.label.hours and not choice.text):
                    own_hours.add(entries[-1].when)
        in_order = run.in_order and all(entry.when.label.has_day for entry, _ in said)
        answered.append(Run([one for one in entries if one.when.label != Label()], run.titles, in_order))
    poll = Poll([])
    for entry, whole in dated(answered, scan, weekly=True):
        for slot in whole.each():
            poll.answers.append(Answer(entry.address, entry.person, slot, reply_in(entry.text)))
            if offers and entry.when not in own_hours:
                poll.slots.setdefault(slot, entry.address)
    return poll


def _are_own(choices: Collection[Label]) -> bool:
    """Whether the days' hours are people's own, and not ticked in a list: many, or beside whole days."""
    parts = [(one.hours, part_of_day(one.text)) for one in choices if one.has_day]
    hours = {own for own, _ in parts if own}
    return len(hours) > 8 or bool(
        hours and any(part and part.name == "day" and not own for own, part in parts)
    )


def _are_all_no(cells: Collection[str], scan: Scan) -> bool:
    marks = {scan.said(cell) for cell in cells if cell}
    return any(map(_is_a_no, marks)) and all(_is_a_no(one) or reply_in(one) == "if need be" for one in marks)


def _joined(when: Heading, choice: Label) -> Heading:
    """What is left of a question is no part of the name of a choice."""
    label = when.label._replace(text="") if choice.text and when.label.has_day else when.label
    return when._replace(label=label.joined(choice))


def _offered(said: list[tuple[Entry, list[Choice]]], negative: Collection[str]) -> dict[str, list[Label]]:
    """For each heading, what could be chosen: each day that anybody chose, with each job or time."""
    chosen: dict[bool | str, dict[Label, None]] = defaultdict(dict)
    groups = {entry.when.text: entry.when.label != Label() or entry.when.text for entry, _ in said}
    for entry, choices in said:
        chosen[groups[entry.when.text]] |= {label: None for label, _ in choices if label != Label()}
    offered = {}
    for text, group in groups.items():
        labels = list(chosen[group])
        days = dict.fromkeys(one._replace(start=None, end=None, text="") for one in labels)
        shifts = dict.fromkeys(Label(start=one.start, end=one.end, text=one.text) for one in labels)
        if all(one.weekdays and not one.has_date for one in days) and all(one.text for one in shifts):
            labels = [day.joined(shift) for day, shift in product(days, shifts)]
        if text in negative and labels and all(one == Label(weekdays=one.weekdays) for one in labels):
            labels = [Label(weekdays=(day,)) for day in range(7)]  # one that nobody names is withdrawn too
        # Hours that people give for a day are their own, and offer nothing to the others.
        offered[text] = [one for one in labels if one.has_day or one.text or group is not True]
    return offered


class _Cells:
    """Reads each different cell once."""

    def __init__(self, scan: Scan, cells: set[str]) -> None:
        self._scan, self._all_replies = scan, all(reply_in(cell) for cell in cells if cell)
        has_ticks = any(reply_in(scan.said(cell)) == "yes" and not is_cross(cell) for cell in cells)
        self._has_letters = any(len(cell) == 1 and cell.isalpha() and not reply_in(cell) for cell in cells)
        self._cross_is_no = has_ticks
        self._is_cross_open = not (has_ticks or all(reply_in(scan.said(cell)) for cell in cells if cell))
        self._read: dict[tuple[str, bool, bool], list[Choice]] = {}
        if self._cross_is_no and (cross := min(filter(is_cross, map(scan.said, cells)), default=None)):
            scan.note(f"beside other answers, {cross} is read as no")

    def read(self, entry: Entry, cell: str, negative: bool) -> list[Choice]:
        """A yes is for the usual hours beside the person's name, if there are any."""
        scan, label = self._scan, entry.when.label
        if (key := (cell, negative, label.has_day)) not in self._read:
            reply = reply_in(said := scan.meaning(cell))  # which holds whatever the question asks
            if self._is_cross_open and is_cross(cell) and not (said or negative):
                fixes = [Fix.code(cell, "no", "if they cannot work"), Fix.code(cell, "yes", "if they can")]
                scan.ask(entry.address, "beside hours, this could be either answer", *fixes, cell=cell)
            choices = [(Label(), reply)] if reply else self._choices(said or cell, negative)
            # Of a day, `6` is no answer, and `class 9-11` may be just when they cannot.
            own = (one for one, _ in choices or () if label.has_day and not said)
            if choices is None or any(one.has_date or not _is_named(one.text or "day", scan) for one in own):
                hours = Fix.hours(cell, "09:00-13:00", "for the hours that suit")
                fault = "this is neither an answer, nor days, times or known jobs; correct it"
                first = reply_in(re.split(r"[\s:,(]", cell)[0]) or "no"  # as in `Yes (remote)`
                fixes = Fix.codes(cell, *dict.fromkeys([first, "no", "yes", "if need be"]))
                fixes.insert(0 if ONE_TIME.search(cell) else len(fixes), hours)
                scan.ask(entry.address, fault, *fixes, cell=cell)
                choices = None
            self._read[key] = list(choices or ())
        found, usual = self._read[key], entry.beside.get("usual", "")
        is_usual = (
            usual and usual != cell and found == [(Label(), "yes")] and not (label.is_timed or label.text)
        )
        return self.read(entry, usual, negative) if is_usual else found

    def _choices(self, cell: str, negative: bool) -> Sequence[Choice] | None:
        is_job = self._scan.job(cell)
        is_code = is_job or (cell == "N" and self._has_letters)  # such as for a night
        reply = reply_in(cell) if self._all_replies or not is_code else None
        if reply and negative:
            says_free = fold(cell) in _PLAIN_NO or fold(cell).startswith(("avail", "free", "can "))
            return [(Label(), reply if reply == "if need be" else None if says_free else "no")]
        if reply or (is_idle(cell) and not is_job and fold(cell) != "o"):  # which beside x is a yes
            return [(Label(), "no" if not reply or (self._cross_is_no and is_cross(cell)) else reply)]
        labels = _choices_in(cell, self._scan) if cell else []
        return None if labels is None else [(label, "no" if negative else "yes") for label in labels]


def _choices_in(cell: str, scan: Scan) -> list[Label] | None:
    """The days, times or jobs that a cell lists, such as `Mon AM, Tue PM`; None if it holds anything else."""
    if not scan.job(cell) and (_NOTHING.fullmatch(fold(cell)) or is_negative(cell) or "except" in fold(cell)):
        words = re.findall(r"\w{3,}|[0-9]", cell)
        says_when = any(
            _is_named(word, scan) or word[0].isdigit() or scan.read(word).has_day for word in words
        )
        return None if says_when or not _NOTHING.fullmatch(fold(cell)) else []
    labels: list[Label] = []
    for piece in [cell] if scan.job(cell) else filter(None, map(str.strip, re.split(_BETWEEN_CHOICES, cell))):
        label = scan.explained(_choice(scan.said(piece), scan))
        labels.append(labels.pop().joined(label) if labels and _completes(labels[-1], label) else label)
    return labels if all(one.has_day or one.is_timed or _is_named(one.text, scan) for one in labels) else None


def _is_named(text: str, scan: Scan) -> bool:
    """Whether this is a known job, a part of the day or a usual name of a shift."""
    return bool(scan.job(text) or is_shift_word(text))


def _choice(text: str, scan: Scan) -> Label:
    text = re.sub(rf"(?i)^(?:open|{_ELLIPSIS}) ?(?:-|to) ?(.+)", r"until \1", text)
    text = re.sub(rf"(?i)(.+?) ?(?:-|to) ?(?:close|{_ELLIPSIS})$", r"from \1", text)
    if (open_ended := _OPEN_ENDED.fullmatch(fold(text))) and ONE_TIME.fullmatch(open_ended[2]):
        time = scan.read(open_ended[2]).start
        return (
            Label(start=time, end=DAY)
            if open_ended[1] in ("after", "from", "ab", "vanaf")
            else Label(start=DAY * 0, end=time)
        )
    return scan.read(text)


def _completes(first: Label, then: Label) -> bool:
    """Whether a comma stood within one choice, as in `Monday, January 4, 2027, 9-12`."""
    if first.is_timed or first.text or not first.has_day:
        return False
    if then.has_day:
        return not first.has_date and then.has_date and not then.weekdays
    return bool(then.year or then.is_timed or then.text)
