"""Reads the cells of a poll or a form, each a reply or a list of choices, into answers about slots."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import product

from scheduler.cells.findings import Fix
from scheduler.cells.hours import ONE_TIME, part_of_day
from scheduler.cells.labels import Label
from scheduler.cells.marks import Reply, is_cross, is_off, leave_in, reply_in
from scheduler.cells.sheet import Address
from scheduler.domain.text import count, fold
from scheduler.domain.time import DAY, WEEKDAYS
from scheduler.importing.grids.crosstab import Block, Heading
from scheduler.importing.grids.dating import slots_of
from scheduler.importing.grids.grid import Strip
from scheduler.importing.readings import Answer, Poll
from scheduler.importing.scan import Scan

_NOTHING = re.compile(
    r"none\b.*|no(t| \w+).*|neither|nothing|(i )?(can.?t|cannot|am not|'m not)\b.*|keine.*|aucun.*"
)
_OPEN_ENDED = re.compile(r"(after|from|before|until|till) (.+)")
_PLAIN_NO = {"0", "no", "n", "false", "-", "none", "n/a"}
Choice = tuple[Label, Reply | None]


def choices_in(cell: str, scan: Scan) -> list[Label] | None:
    """The days, times or jobs that a cell lists, such as `Mon AM, Tue PM`; None if it holds anything else."""
    if _NOTHING.fullmatch(fold(cell)) and not scan.known.jobs.spelling(cell):
        return []
    whole = scan.known.jobs.spelling(cell)
    labels: list[Label] = []
    for piece in [cell] if whole else re.split(r"[;\n]|,| & | and | or | / |(?<=[^\W\d])/(?=[^\W\d])", cell):
        label = _choice(scan.options.meaning(piece.strip()) or piece.strip(), scan)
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
    for block in {id(strip.block): strip.block for strip in strips}.values():
        own = _latest([strip for strip in strips if strip.block is block], scan)
        reader = _Cells(scan, {cell for strip in own for cell in strip.cells})
        said = [
            (address, strip.name, heading, reader.read(cell, heading.text in negative, address))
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

    def read(self, cell: str, negative: bool, address: Address) -> list[Choice]:
        if (cell, negative) not in self._read:
            said = self._scan.options.meaning(cell)  # which holds whatever the question asks
            reply = reply_in(said) if said else None
            choices: list[Choice] | None = (
                [(Label(), reply)] if reply else self._choices(said or cell, negative)
            )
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


def _latest(strips: list[Strip], scan: Scan) -> list[Strip]:
    """Of a person's several lines, the last."""
    kept: dict[str, Strip] = {}
    for strip in strips:
        key = fold(scan.known.people.spelling(strip.name) or strip.name)
        if key in kept:
            earlier = "their earlier column" if strip.block.turned else f"row {kept[key].address().number}"
            scan.findings.warn(strip.address(), f"{strip.name} answered again, so {earlier} is left out")
        kept[key] = strip
    return list(kept.values())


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
