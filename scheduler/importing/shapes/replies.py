"""What the cells of a poll, a form or a list of availability mean, and the answers that they give."""

import re
from collections import defaultdict
from collections.abc import Collection, Sequence
from functools import cache
from itertools import product

from scheduler.cells.findings import Fix
from scheduler.cells.hours import ONE_TIME, OPEN_END, hours_in, is_shift_word, part_of_day
from scheduler.cells.labels import Label
from scheduler.cells.marks import (
    Reply,
    is_cross,
    is_idle,
    is_negative,
    reply_in,
)
from scheduler.domain.text import count, fold
from scheduler.domain.time import DAY
from scheduler.importing.dating import dated
from scheduler.importing.entries import Entry, Heading, Run
from scheduler.importing.readings import Answer, Poll
from scheduler.importing.scan import Scan, most

_NOTHING = re.compile(
    r"none\b.*|not?\b.*(availab|days|shifts|thank|show|able|free|this|at all).*|not?|neither|nothing"
    r"|(i )?(can.?t|cannot|am not|'m not)\b.*|keine.*|aucun.*"
)
_OPEN_ENDED = re.compile(r"(after|from|ab|vanaf|before|until|till|bis|tot) (.+)")
_PLAIN_NO = {"0", "no", "n", "false", "-", "none", "n/a"}
Choice = tuple[Label, Reply | None]
_BETWEEN_CHOICES = r"[;\n]|,| & | and | or | / |(?<=[^\W\d])/(?=[^\W\d])|(?<=:[0-9]{2}) (?=[0-9]+:)"


def is_a_no(cell: str) -> bool:
    """Whether a cell says no, off or leave."""
    return reply_in(cell) == "no" or (not reply_in(cell) and is_idle(cell))


def note_poll(poll: Poll, how: str, scan: Scan) -> None:
    """Says whose answers were read, for which days, and how."""
    who = count(len({fold(answer.person) for answer in poll.answers}), "person", "people")
    days = sorted({str(answer.slot.day) for answer in poll.answers if answer.slot.day})
    when = " to ".join(days[:1] + days[1:][-1:]) or "every week (for one week only, add --from DATE)"
    scan.note(f"read as the availability of {who} for {when}; {how}")


def poll_of(runs: Sequence[Run], negative: Collection[str], scan: Scan, offers: bool = True) -> Poll:
    """Headings in `negative` ask when somebody can not work.

    A poll or a form `offers` its slots to all: one that is not chosen is a no, and each may become a job.
    """
    texts = {one.text for run in runs for one in run.entries}
    reader, empty = _Cells(scan, texts), "yes" * (offers and not negative and are_all_no(texts, scan))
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
                others = offered[when.text]
                if are_own:  # so only a day that somebody leaves out is a no
                    days = {one.day_alone for one in chosen}
                    others = [one.day_alone for one in others if one.day_alone not in days]
                chosen = dict.fromkeys(others, unchosen) | chosen or {Label(): unchosen}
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


def are_all_no(cells: Collection[str], scan: Scan) -> bool:
    """Whether people marked only when they cannot work, so that an empty cell is a yes."""
    marks = {scan.said(cell) for cell in cells if cell}
    return any(map(is_a_no, marks)) and all(is_a_no(one) or reply_in(one) == "if need be" for one in marks)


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
        timed = (cell for cell in cells if ONE_TIME.search(cell))
        self._lists_slots = most(ONE_TIME.findall(cell)[1:] and not hours_in(cell) for cell in timed)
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
            if choices is None or any(map(self._is_unclear, own)):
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

    def _is_unclear(self, own: Label) -> bool:
        """A lone `14:00` may be from then or until then, unless people list the slots that suit."""
        is_lone = own.is_timed and not (own.hours or self._lists_slots)
        return is_lone or own.has_date or not is_named(own.text or "day", self._scan)

    def _choices(self, cell: str, negative: bool) -> Sequence[Choice] | None:
        is_job = self._scan.job(cell)
        is_code = is_job or (cell == "N" and self._has_letters)  # such as for a night
        reply = reply_in(cell) if self._all_replies or not is_code else None
        if reply and negative:
            says_free = fold(cell) in _PLAIN_NO or fold(cell).startswith(("avail", "free", "can "))
            return [(Label(), reply if reply == "if need be" else None if says_free else "no")]
        if reply or (is_idle(cell) and not is_job and fold(cell) != "o"):  # which beside x is a yes
            return [(Label(), "no" if not reply or (self._cross_is_no and is_cross(cell)) else reply)]
        labels = choices_in(cell, self._scan) if cell else []
        return None if labels is None else [(label, "no" if negative else "yes") for label in labels]


def choices_in(cell: str, scan: Scan) -> list[Label] | None:
    """The days, times or jobs that a cell lists, such as `Mon AM, Tue PM`; None if it holds anything else."""
    if not scan.job(cell) and (_NOTHING.fullmatch(fold(cell)) or is_negative(cell) or "except" in fold(cell)):
        words = re.findall(r"\w{3,}|[0-9]", cell)
        says_when = any(
            is_named(word, scan) or word[0].isdigit() or scan.read(word).has_day for word in words
        )
        return None if says_when or not _NOTHING.fullmatch(fold(cell)) else []
    labels: list[Label] = []
    for piece in [cell] if scan.job(cell) else filter(None, map(str.strip, re.split(_BETWEEN_CHOICES, cell))):
        label = scan.explained(_choice(scan.said(piece), scan))
        labels.append(labels.pop().joined(label) if labels and _completes(labels[-1], label) else label)
    return labels if all(one.has_day or one.is_timed or is_named(one.text, scan) for one in labels) else None


def is_named(text: str, scan: Scan) -> bool:
    """Whether this is a known job, a part of the day or a usual name of a shift."""
    return bool(scan.job(text) or is_shift_word(text))


def _choice(text: str, scan: Scan) -> Label:
    text = re.sub(rf"(?i)^(?:open|{OPEN_END}) ?(?:-|to) ?(.+)", r"until \1", text)
    text = re.sub(rf"(?i)(.+?) ?(?:-|to) ?(?:close|{OPEN_END})$", r"from \1", text)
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
