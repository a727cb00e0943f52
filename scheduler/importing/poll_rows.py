"""From a poll's answers to rows of the availability table."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import date, timedelta
from itertools import pairwise
from operator import itemgetter
from typing import NamedTuple

from scheduler.cells.findings import Findings, Fix, shortened
from scheduler.cells.hours import HOUR, WHOLE_DAY, Hours, hours_in, part_of_day
from scheduler.cells.marks import Reply
from scheduler.cells.sheet import Address
from scheduler.domain.records import Availability, Job
from scheduler.domain.recurrence import normalise, weekday
from scheduler.domain.text import fold, listed
from scheduler.domain.time import DAY, Period
from scheduler.domain.workplace import Workplace
from scheduler.importing.dating import ends_of
from scheduler.importing.entries import Cells, Slot
from scheduler.importing.readings import (
    Poll,
    end_fix,
    first_on,
    hours_of,
    moment,
    one_job,
    repeat_on,
    table_of,
    weekly_jobs,
)
from scheduler.importing.rota_rows import sort_of
from scheduler.period.shifts import shifts_of
from scheduler.schema.columns import Table
from scheduler.schema.kinds import JOBS

When = date | int  # a day, or a weekday of every week
_BEST_FIRST: tuple[Reply | None, ...] = ("yes", "if need be", "no", None)


class Subject(NamedTuple):
    """What an answer is about: a job, else some hours."""

    job: str = ""
    hours: Hours = WHOLE_DAY


Replies = dict[Subject, Reply | None]


def _whens(slot: Slot) -> Sequence[When]:
    return [slot.day] if slot.day else range(7) if slot.weekday is None else [slot.weekday]


class Answers:
    """The answers of an import's polls, by person, day and subject. A later one replaces an earlier one."""

    def __init__(self, workplace: Workplace, since: date, findings: Findings) -> None:
        self._workplace, self._since, self._findings = workplace, since, findings
        self._replies: dict[tuple[str, When], Replies] = defaultdict(dict)
        self._addresses: dict[str, Address] = {}
        self._jobs = {job.id: job for job in workplace.jobs}
        self._on: dict[When, list[tuple[Job, Hours]]] = defaultdict(list)

    def add(self, poll: Poll, spellings: dict[str, str]) -> None:
        """Takes one poll, whose names have those spellings."""
        slots = {answer.slot: answer.address for answer in reversed(poll.answers)}
        self._find_shifts([slot.day for slot in slots if slot.day])
        unknown: dict[Slot, str] = {}  # answers about these would be about their hours, and become one
        for slot in (one for one in slots if one.hours and not self._workplace.job_index.find(one.name)[0]):
            if (other := unknown.setdefault(slot._replace(name=""), slot.name)) != slot.name:
                fault = (
                    f"{other} and {slot.name} have the same hours, and are no jobs; add or import those first"
                )
                self._findings.refuse(slots[slot], fault)
                break
        ends = ends_of(list(slots), HOUR)
        ended = {slot: slot._replace(end=ends.get(slot, slot.end)) for slot in reversed(slots)}
        subjects = {
            (one, day): self._subjects(ended[one], day, slots, slots[one])
            for one in ended
            for day in _whens(one)
        }
        latest = {(spellings[one.person], one.slot): one for one in poll.answers if one.person in spellings}
        own: dict[tuple[str, When], Replies] = defaultdict(dict)
        for (person, slot), answer in latest.items():
            self._addresses.setdefault(person, answer.address)
            for when, subject in ((day, one) for day in _whens(slot) for one in subjects[slot, day]):
                replies = own[person, when]
                replies[subject] = min(answer.reply, replies.get(subject), key=_BEST_FIRST.index)
        for (person, when), replies in own.items():
            anew = {subject.job for subject in replies}
            kept = {one: reply for one, reply in self._replies[person, when].items() if one.job not in anew}
            self._replies[person, when] = kept | self._joined(replies, when, is_offer=bool(poll.slots))
        cells = {one.job for found in subjects.values() for one in found}
        asked = {fold(job.name) for cell in cells for job in self._workplace.job_index.find(cell)[0]}
        others = {
            job.name for _, when in subjects for job, _ in self._on[when] if fold(job.name) not in asked
        }
        if others and all(cells):
            note = f"it says nothing of {listed(sorted(others))}, which anybody may still be given"
            self._findings.note(poll.answers[0].address.sheet, note)

    def rows(self) -> Iterator[tuple[Address, Cells]]:
        """One for each dated answer, and one for all the weekdays that have the same answer."""
        weekly: dict[tuple[str, Subject, Reply], set[int]] = defaultdict(set)
        for (person, when), replies in self._replies.items():
            for subject, reply in replies.items():
                if reply and isinstance(when, date):
                    yield self._addresses[person], _cells(person, when, subject, reply, "")
                elif reply and isinstance(when, int):
                    weekly[person, subject, reply].add(when)
        for (person, subject, reply), days in weekly.items():
            first = first_on(days, self._since)
            yield self._addresses[person], _cells(person, first, subject, reply, repeat_on(days))

    def without_replaced(self, known: Iterable[Availability]) -> list[Availability]:
        """The known rows, less what they say about the days and jobs that are answered anew."""
        key, kept = itemgetter("employee", "start", "end", "repeat", "job"), []
        given = {key(cells) for _, cells in self.rows()}
        anew = {(*asked, fold(one.job)) for asked, replies in self._replies.items() for one in replies}
        for one in known:
            day = one.start.date()
            cells = _cells(one.employee, day, Subject(one.job, hours_of(one)), one.available, one.repeat)
            whens = _weekdays(one) if one.repeat else set(Period(day, max(day, (one.end - DAY).date())))
            left = {when for when in whens if (one.employee, when, fold(one.job)) not in anew}
            if left == whens or key(cells) in given:
                kept.append(one)
            elif left:
                weekdays = {when for when in left if isinstance(when, int)}
                kept.append(replace(one, repeat=normalise(repeat_on(weekdays))) if weekdays else one)
        return kept

    def _find_shifts(self, days: list[date]) -> None:
        self._on.clear()
        zone = self._workplace.settings.zone
        for shift in shifts_of(self._workplace, Period(min(days), max(days))) if days else ():
            self._on[shift.day].append((self._jobs[shift.job], sort_of(shift, zone).hours))
        for job in self._workplace.jobs:
            for day in range(7) if job.repeat else [job.start.weekday()]:
                self._on[day].append((job, hours_of(job)))

    def _subjects(self, slot: Slot, when: When, slots: Collection[Slot], address: Address) -> list[Subject]:
        """The jobs that a slot names, else its hours, else the jobs that start at its time of day."""
        named = self._workplace.job_index.find(slot.name)[0]
        shifts = [(job, hours) for job, hours in self._on[when] if not named or job in named]
        timed = [
            job for job, its in shifts if slot.start in (None, its.start) and slot.end in (None, its.end)
        ]
        if named and (timed or slot.start is None):
            return self._named(timed, when)
        if spans := [slot.hours] if slot.hours else [one.hours for one in hours_in(slot.name)]:
            return [Subject("", one) for one in spans]
        if slot.start is not None:
            end = ends_of(list(slots)).get(slot, slot.start + HOUR)
            return self._named(timed, when) or [Subject("", Hours(slot.start, end))]
        if (part := part_of_day(slot.name)) and part.starts != WHOLE_DAY:
            if not self._jobs:
                _ask_for_hours(slot.name, address, self._findings)
                return []
            self._findings.note(address.sheet, f"took {slot.name} as the jobs that start in {part.starts}")
            first, last = part.starts
            return self._named(
                [job for job, hours in shifts if (hours.start - first) % DAY < last - first], when
            )
        if slot.name and not part:
            name, is_undated = shortened(slot.name), slot[:2] == (None, None)
            if is_undated or any(other[:2] == slot[:2] and other.name != slot.name for other in slots):
                fault = f"there is no job called '{name}'; add it, or remove its column"
                self._findings.ask(address, fault, Fix.hours(slot.name, "09:00-12:00"))
                return []
            self._findings.note(
                address.sheet, f"took '{name}' as the whole of its day, since no job is called so"
            )
        return [Subject()]

    def _named(self, jobs: list[Job], when: When) -> list[Subject]:
        """By name where that means just these jobs, wherever they move; else by id."""
        cells = []
        for job in jobs:
            namesakes = self._workplace.job_index.find(job.name)[0]
            is_clear = all(other in jobs for other, _ in self._on[when] if other in namesakes)
            is_steady = job.repeat or len(namesakes) == 1 or isinstance(when, int)
            cells.append(job.name if is_clear and is_steady else job.id)
        return [Subject(cell) for cell in dict.fromkeys(cells)]

    def _joined(self, replies: Replies, when: When, is_offer: bool) -> Replies:
        """With touching hours joined. Where offered slots overlap, a no to one undoes no yes to another."""
        joined = {one: reply for one, reply in replies.items() if one.hours == WHOLE_DAY or not reply}
        better: list[Hours] = []
        for reply in _BEST_FIRST[:3]:
            own = [one.hours for one, given in replies.items() if given == reply and one not in joined]
            for hours in own if is_offer else ():
                if _less([hours], better) != [hours]:
                    exact = self._named([job for job, its in self._on[when] if its == hours], when)
                    joined |= {subject: reply for subject in exact if subject not in joined}
            joined |= {Subject("", hours): reply for hours in _less(own, better if is_offer else [])}
            better += own
        return joined


def _less(spans: list[Hours], others: list[Hours]) -> list[Hours]:
    """The time in any of the spans and in none of the others, in as few pieces as can be."""
    edges: list[timedelta] = sorted({edge for hours in (*spans, *others) for edge in hours})
    pieces: list[Hours] = []
    for start, end in pairwise(edges):
        is_in, is_out = (any(one.start <= start < one.end for one in own) for own in (spans, others))
        if is_in and not is_out:
            start = pieces.pop().start if pieces and pieces[-1].end == start else start
            pieces.append(Hours(start, end))
    return pieces


def _weekdays(record: Availability) -> set[When]:
    """Of a plain weekly repeat without end; none for any other."""
    words = {"daily": range(7), "weekdays": range(5), "weekly": [record.start.weekday()]}.get(record.repeat)
    days: Sequence[int | None] = words or [weekday(word) for word in record.repeat.split(";")]
    return set() if record.until else {day for day in days if day is not None}


def _cells(person: str, day: date, subject: Subject, reply: Reply, repeat: str) -> Cells:
    start, end = (str(day) if subject.hours == WHOLE_DAY else moment(day, edge) for edge in subject.hours)
    cells = {"employee": person, "start": start, "end": end}
    return cells | {"available": reply, "job": subject.job, "repeat": repeat}


def _ask_for_hours(name: str, address: Address, findings: Findings) -> None:
    """Of a part of the day, such as Morning."""
    part, fault = part_of_day(name), "there are no jobs yet, and nothing gives the hours of this one"
    fix = Fix.hours(name, part and part.usual, "")
    findings.ask(address, f"{fault}; add the jobs first", fix, cell=name)


def slot_jobs(slots: dict[Slot, Address], since: date, findings: Findings) -> list[Table]:
    """In a workplace without jobs, one for one person in each slot. Weekdays that say no more make none."""
    ends, rows = ends_of(list(slots)), []
    weekly: dict[tuple[str, Hours], tuple[Address, dict[int, int]]] = {}
    for slot, address in slots.items():
        hours = slot._replace(end=ends.get(slot, slot.end)).hours
        if not hours and (part := part_of_day(slot.name)) and part.usual != WHOLE_DAY:
            _ask_for_hours(slot.name, address, findings)
        elif not hours and slot.start is not None:
            fault = "there are no jobs yet, and nothing says when this ends; add the jobs first"
            findings.ask(address, fault, end_fix(slot.name, slot.start))
        name = slot.name or str(hours or "Day")
        if slot.day:
            rows.append((address, one_job(name, slot.day, hours or WHOLE_DAY, 1)))
        elif hours:
            days = range(7) if slot.weekday is None else [slot.weekday]
            weekly.setdefault((name, hours), (address, {}))[1].update(dict.fromkeys(days, 1))
    for (name, hours), (address, people) in weekly.items():
        rows += [(address, cells) for cells in weekly_jobs(name, hours, people, since)]
    if rows:
        findings.note(rows[0][0].sheet, "there were no jobs, so each slot became a job for one person")
    return table_of(JOBS, rows)
