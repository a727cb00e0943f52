"""Keeps rows with the employees and jobs that they name, when those are renamed, move or go.

No rule widens, and a pin goes with its job to another day.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from datetime import date, tzinfo
from functools import cache
from itertools import product
from typing import Any

from scheduler.cells.findings import Findings
from scheduler.cells.names import JobNames
from scheduler.domain.records import Cycle, Employee, Job, Pin, Selection, Timed
from scheduler.domain.recurrence import Occurrence, occurrences
from scheduler.domain.text import fold, listed
from scheduler.domain.time import DAY, midnight
from scheduler.domain.workplace import JobIndex
from scheduler.editing.amending import spare_the_past
from scheduler.editing.rule_words import SELECTIONS, Subject, Worded, subject_of
from scheduler.editing.working_copy import WorkingCopy
from scheduler.schema.columns import Kind
from scheduler.schema.kinds import EMPLOYEES, JOBS, KINDS, PINS, PREMIUMS, RULES
from scheduler.schema.listing import describe, today

Heirs = Callable[[str], list[str]]  # for a name, an id or a word, those that stand for the same from now on
_WEEKS_AHEAD = 6  # in which a pin by weekday must find a repeating job


def follow(kind: Kind[Any], working: WorkingCopy, findings: Findings) -> None:
    """To be called once that kind is edited, and before any rows that refer to it are.

    It also keeps the change from reaching days that are past.
    """
    if kind not in (EMPLOYEES, JOBS) or working.before(kind) == working.get(kind):
        return
    (_follow_people if kind is EMPLOYEES else _follow_jobs)(working, findings)
    spare_the_past(kind, working, findings)


def _follow_people(working: WorkingCopy, findings: Findings) -> None:
    before, names = working.before(EMPLOYEES), {one.row: [one.name] for one in working.get(EMPLOYEES)}
    now = {fold(employee.name): names.get(employee.row, []) for employee in before}
    if any(now[fold(employee.name)] != [employee.name] for employee in before):
        _rewrite_rows(working, ("employee",), lambda name: now.get(fold(name), [name]))
    skills = _Labels(EMPLOYEES, working, findings)
    people = {fold(employee.name): employee.name for employee in working.get(EMPLOYEES)}

    def heirs(word: str) -> list[str]:
        if fold(word) in now:
            return now[fold(word)]
        if name := people.get(fold(word)):
            findings.warnings.append(
                f"rules name the skill {word}, and now mean the person {name}, since a name goes "
                "before a skill. Rename one of the two."
            )
        return skills.heirs(word, "nobody has the skill")

    _rewrite_rules(working, findings, "people", heirs)


def _follow_jobs(working: WorkingCopy, findings: Findings) -> None:
    """A job that is renamed keeps what referred to it, unless it leaves one existing name for another."""
    jobs = {job.row: job for job in working.get(JOBS)}
    before, after = JobNames(working.before(JOBS)), JobNames(working.get(JOBS))
    labels = _Labels(JOBS, working, findings)

    @cache
    def targets(cell: str) -> list[str]:
        (meant, by_id), (means, _) = before.index.find(cell), after.index.find(cell)
        still, heirs = {fold(job.id) for job in means}, [after.spelling(cell)]
        kept = (jobs[job.row] for job in meant if job.row in jobs)
        for job in (job for job in kept if fold(job.id) not in still):
            if not by_id and not before.spelling(job.name):
                heirs.append(after.spelling(job.name))
            elif by_id or not means:
                heirs.append(job.id)
        return list(dict.fromkeys(filter(None, heirs)))

    def is_label(word: str) -> bool:
        return fold(word) in labels.after or fold(word) == "nights"

    def heirs(word: str) -> list[str]:
        if not before.spelling(word):
            return labels.heirs(word, "no job has the tag or location")
        found = []
        for heir in targets(word):
            # A job's new name may be a tag or a location of others too, and then only its id will do.
            is_shared = fold(heir) != fold(word) and is_label(heir)
            named = [job.id for job in working.get(JOBS) if is_shared and fold(job.name) == fold(heir)]
            found += named or [heir]
        return found + [word] * is_label(word)

    cells = {text for job in working.before(JOBS) for text in (job.id, job.name)}
    if any(targets(cell) != [before.spelling(cell)] for cell in cells):
        _rewrite_rows(working, ("job", "other_job"), lambda cell: targets(cell) if cell else [cell])
    _rewrite_rules(working, findings, "jobs", heirs)
    _move_pins(working, findings, before.index, after.index)


class _Labels:
    """Skills, or tags and locations. One is renamed if exactly its holders now have one that is new."""

    def __init__(self, kind: Kind[Any], working: WorkingCopy, findings: Findings) -> None:
        self._findings, self._spellings = findings, dict[str, str]()
        self.before, self.after = self._holders(working.before(kind)), self._holders(working.get(kind))

    def heirs(self, word: str, lost: str) -> list[str]:
        if fold(word) in self.after or not (holders := self.before.get(fold(word))):
            return [word]
        new = [label for label, rows in self.after.items() if rows == holders and label not in self.before]
        gone = [label for label, rows in self.before.items() if rows == holders and label not in self.after]
        if len(new) == len(gone) == 1:
            heir = self._spellings[new[0]]
            self._findings.notes.append(f"{word} is now called {heir}, and its rules follow it.")
            return [heir]
        self._findings.warnings.append(
            f"{lost} {word} now, which a rule names; see `fairshift rule list`. "
            "If it has a new name, give the rule that one with `fairshift rule edit`."
        )
        return [word]

    def _holders(self, records: Sequence[Employee | Job]) -> dict[str, set[int]]:
        holders: dict[str, set[int]] = defaultdict(set)
        for one in (version for record in records for _, version in record.versions()):
            for label in filter(None, (*one.tags, one.location) if isinstance(one, Job) else one.skills):
                holders[fold(label)].update(filter(None, [one.row]))
                self._spellings[fold(label)] = label
        return dict(holders)


def _rewrite_rows(working: WorkingCopy, columns: tuple[str, ...], heirs: Heirs) -> None:
    """A row becomes one for each heir. Where that meets a row that was there already, the latter holds."""
    for kind in (kind for kind in KINDS if columns[0] in kind.by_name):
        fields, kept = [name for name in columns if name in kind.by_name], dict[Hashable, Any]()
        for record in working.get(kind):
            cells = tuple(getattr(record, field) for field in fields)
            for position, new in enumerate(product(*map(heirs, cells))):
                if new == cells and not position:
                    kept[kind.key(record)] = record
                else:
                    values = dict(zip(fields, new, strict=True))
                    heir = replace(record, row=None if position else record.row, **values)
                    kept.setdefault(kind.key(heir), heir)
        working.put(kind, list(kept.values()))


def _rewrite_rules(working: WorkingCopy, findings: Findings, subject: Subject, heirs: Heirs) -> None:
    heirs, what = cache(heirs), "person" if subject == "people" else "job"
    worded: list[Kind[Any]] = [RULES, PREMIUMS]
    for kind in filter(working.get, worded):
        rewritten = {rule.id: _rewritten_rule(rule, subject, heirs) for rule in working.get(kind)}
        working.put(kind, list(filter(None, rewritten.values())))
        if gone := [id for id, rule in rewritten.items() if not rule]:
            noun, they = kind.noun[len(gone) > 1].title(), "they" if gone[1:] else "it"
            findings.notes.append(f"{noun} {listed(gone)} went with the last {what} that {they} named.")


def _rewritten_rule(rule: Worded, subject: Subject, heirs: Heirs) -> Worded | None:
    """None if a list has lost its last word. After `not`, an empty list still means all the others."""
    values: dict[str, Any] = {}
    for column in SELECTIONS:
        selection, (named, is_cycle) = getattr(rule, column, Selection()), subject_of(rule, column)
        if selection.words and named == subject:
            old = selection.words
            words = tuple({fold(heir): heir for word in old for heir in heirs(word)}.values())
            if is_cycle:  # a day whose job has gone is free to plan
                words = tuple(word if word in heirs(word) else [*heirs(word), "any"][0] for word in old)
            if not words and not selection.negated:
                return None
            if words != old:
                values[column] = Selection(words, selection.negated and bool(words), selection.each)
    return replace(rule, **values) if values else rule


def _move_pins(working: WorkingCopy, findings: Findings, before: JobIndex, after: JobIndex) -> None:
    """To be called once the pins have followed any new names."""
    zone, now = working.zone, {job.row: job for job in working.get(JOBS)}
    touched = {job.row for job in working.before(JOBS) if now.get(job.row) != job}
    cells = {pin.row: pin.job for pin in working.before(PINS)}
    pins = {PINS.key(pin): pin for pin in working.get(PINS)}
    for pin in [pin for pin in pins.values() if touched and pin.day is not None and pin.row in cells]:
        held = _held(pin, before.find(cells[pin.row])[0], zone)
        if touched.isdisjoint(job.row for job in held):
            continue
        jobs = after.find(pin.job)[0]
        holds = _held(pin, jobs, zone)
        moved = [job for job in jobs if job not in holds and _was_among(job, held, after, pin)]
        heirs = [_heir(pin, job, jobs, zone) for job in moved] if isinstance(pin.day, date) else []
        for heir in heirs:
            findings.notes.append(f"The pin {describe(pin, zone)} follows its job to {heir.day}.")
        if heirs and not holds:
            del pins[PINS.key(pin)]
            heirs[0] = replace(heirs[0], row=pin.row)
        elif held and not holds:
            findings.warnings.append(
                f"the pin {describe(pin, zone)} lapses, since the job is no longer on that day. "
                "Change it with `fairshift pin edit`, or remove it."
            )
        pins |= {PINS.key(heir): heir for heir in heirs if PINS.key(heir) not in pins}
    if list(pins.values()) != working.get(PINS):
        working.put(PINS, list(pins.values()))


def _held(pin: Pin, jobs: Sequence[Job], zone: tzinfo) -> list[Job]:
    """Those of the jobs that start on the pin's date or weekday."""
    return [job for job in jobs if any(starting_on(job, day, zone) for day in _days(pin, job, zone))]


def _days(pin: Pin, job: Job, zone: tzinfo) -> list[date]:
    """Those of the pin's days on which the job could start, for the coming weeks."""
    if isinstance(pin.day, date):
        return [pin.day] if job.repeat or job.start.date() == pin.day else []
    first = max(job.start.date(), today(zone)) if job.repeat else job.start.date()
    days = (first + DAY * step for step in range(7 * _WEEKS_AHEAD if job.repeat else 1))
    return [
        day for day in days if pin.day == day.weekday() or (isinstance(pin.day, Cycle) and day in pin.day)
    ]


def starting_on(record: Timed, day: date, zone: tzinfo) -> Occurrence | None:
    """The occurrence that rosters show on that local day."""
    begin, end = midnight(day, zone), midnight(day + DAY, zone)
    return next((one for one in occurrences(record.on(day), zone, begin, end) if one.start >= begin), None)


def _was_among(job: Job, held: Sequence[Job], index: JobIndex, pin: Pin) -> bool:
    """Whether a single job is one that the pin held, or the occurrence of one that a calendar has moved."""
    return not job.repeat and any(
        index.key_of(job) == f"{old.id}@{pin.day}" if old.repeat else old.row == job.row for old in held
    )


def _heir(pin: Pin, job: Job, jobs: Sequence[Job], zone: tzinfo) -> Pin:
    """The pin on the job's new day. It names the job's id if its old word would take in others there."""
    heir = replace(pin, row=None, day=job.start.date())
    return heir if _held(heir, jobs, zone) == [job] else replace(heir, job=job.id)
