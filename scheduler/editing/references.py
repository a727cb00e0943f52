"""Keeps rows with the employees and jobs that they name, when those are renamed, move or go.

No rule widens, and a pin that can no longer hold is named at once.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date, tzinfo
from functools import cache
from itertools import product
from typing import Any

from scheduler.cells.findings import Findings
from scheduler.cells.names import JobNames
from scheduler.domain.records import (
    Availability,
    Cycle,
    Employee,
    Job,
    Pin,
    Premium,
    Rating,
    Record,
    Rule,
    Selection,
)
from scheduler.domain.recurrence import occurrences
from scheduler.domain.text import fold, listed
from scheduler.domain.time import DAY, Period, midnight, week_of
from scheduler.domain.workplace import JobIndex, Workplace
from scheduler.editing.amending import spare_the_past
from scheduler.editing.rule_words import SELECTIONS, Subject, is_cycle, subject_of
from scheduler.editing.working_copy import WorkingCopy
from scheduler.errors import FairshiftError
from scheduler.schema.columns import Kind
from scheduler.schema.kinds import AVAILABILITY, EMPLOYEES, JOBS, KINDS, PINS, PREMIUMS, RATINGS, RULES
from scheduler.schema.listing import describe, today


def follow(kind: Kind[Any], working: WorkingCopy, findings: Findings) -> None:
    """To be called once that kind is edited, and before any rows that refer to it are.

    It also keeps the change from reaching days that are past.
    """
    if kind is EMPLOYEES:
        _follow_employees(working)
        _rules_follow_people(working, findings)
    elif kind is JOBS:
        _rules_follow_jobs(working, findings, _follow_jobs(working))
        follow_moves(working, findings)
    if kind in (EMPLOYEES, JOBS):
        spare_the_past(kind, working, findings)


def _follow_employees(working: WorkingCopy) -> None:
    names = {employee.row: employee.name for employee in working.get(EMPLOYEES)}
    now = {employee.name: names.get(employee.row) for employee in working.before(EMPLOYEES)}
    if any(old != new for old, new in now.items()):
        _rewrite(working, ("employee",), lambda name: [new] if (new := now[name]) else [])


def _follow_jobs(working: WorkingCopy) -> Callable[[str], list[str]]:
    """A job that is renamed keeps what referred to it, unless it leaves one existing name for another.

    Returns a function that gives, for an old id or name, those that stand for the same jobs now.
    """
    jobs = {job.row: job for job in working.get(JOBS)}
    before, after = JobNames(working.before(JOBS)), JobNames(working.get(JOBS))

    def heir(job: Job, by_id: bool, name_lives_on: bool) -> str | None:
        if not by_id and not before.spelling(job.name):
            return after.spelling(job.name)
        return job.id if by_id or not name_lives_on else None

    @cache
    def targets(cell: str) -> list[str]:
        (meant, by_id), (means, _) = before.index.find(cell), after.index.find(cell)
        still = {fold(job.id) for job in means}
        lost = [jobs[job.row] for job in meant if job.row in jobs and fold(jobs[job.row].id) not in still]
        heirs = [after.spelling(cell), *(heir(job, by_id, bool(means)) for job in lost)]
        return list(dict.fromkeys(filter(None, heirs)))

    cells = {text for job in working.before(JOBS) for text in (job.id, job.name)}
    if any(targets(cell) != [before.spelling(cell)] for cell in cells):
        _rewrite(working, ("job", "other_job"), lambda cell: targets(cell) if cell else [cell])
    return targets


def _rewrite(working: WorkingCopy, fields: tuple[str, ...], targets: Callable[[str], list[str]]) -> None:
    for kind in KINDS:
        if own := [field for field in fields if field in kind.by_name]:
            working.put(kind, _rewritten(kind, working.get(kind), own, targets))


def _rewritten(
    kind: Kind[Any], records: list[Any], fields: list[str], targets: Callable[[str], list[str]]
) -> list[Any]:
    """Where a rewritten row meets one that was there already, that one holds."""
    kept: dict[Hashable, Any] = {}
    for record in records:
        for heir in _heirs(record, fields, targets):
            if heir is record or kind.key(heir) not in kept:
                kept[kind.key(heir)] = heir
    return list(kept.values())


def _heirs(record: Any, fields: list[str], targets: Callable[[str], list[str]]) -> Iterator[Any]:
    cells = tuple(getattr(record, field) for field in fields)
    for position, new in enumerate(product(*map(targets, cells))):
        if new == cells and not position:
            yield record
        else:
            yield replace(record, row=None if position else record.row, **dict(zip(fields, new, strict=True)))


_WORDED: tuple[Kind[Any], ...] = (RULES, PREMIUMS)  # they name people and jobs in lists of words
Heirs = Callable[[str], list[str]]  # for a word, the words that stand for the same from now on


def _rules_follow_people(working: WorkingCopy, findings: Findings) -> None:
    """Rewrites the rules after the employees were edited."""
    before, after = working.before(EMPLOYEES), working.get(EMPLOYEES)
    if before == after or not any(map(working.get, _WORDED)):
        return
    names = {employee.row: employee.name for employee in after}
    now = {fold(employee.name): names.get(employee.row) for employee in before}
    skills = _Labels(before, after, lambda employee: employee.skills)
    newcomers = {fold(employee.name): employee.name for employee in after if fold(employee.name) not in now}

    def heirs(word: str) -> list[str]:
        if fold(word) in now:
            return [name] if (name := now[fold(word)]) else []
        if name := newcomers.get(fold(word)):
            findings.warnings.append(
                f"rules name the skill {word}, and now mean the person {name}, since a name goes "
                "before a skill. Rename one of the two."
            )
        return skills.heirs(word, "nobody has the skill", findings)

    _rewrite_rules(working, findings, "people", heirs)


def _rules_follow_jobs(working: WorkingCopy, findings: Findings, job_heirs: Heirs) -> None:
    """Rewrites the rules after the jobs were edited. `job_heirs` follows an id or a name."""
    from_before, after = working.before(JOBS), working.get(JOBS)
    if from_before == after or not any(map(working.get, _WORDED)):
        return
    labels = _Labels(from_before, after, lambda job: (*job.tags, job.location))
    known = {fold(word) for job in from_before for word in (job.id, job.name)}
    vocabulary = working.vocabulary()

    def narrowed(heir: str) -> list[str]:
        """A job's new name may be a tag or a location of others too, and then only its id will do."""
        named = [job.id for job in vocabulary.jobs(heir) if fold(job.name) == fold(heir)]
        return named if named and (labels.has(heir) or fold(heir) == "nights") else [heir]

    def heirs(word: str) -> list[str]:
        if fold(word) not in known:
            return labels.heirs(word, "no job has the tag or location", findings)
        found = [
            one
            for heir in job_heirs(word)
            for one in ([heir] if fold(heir) == fold(word) else narrowed(heir))
        ]
        return found + [word] * (labels.has(word) or fold(word) == "nights")

    _rewrite_rules(working, findings, "jobs", heirs)


class _Labels:
    """Skills, or tags and locations. One is renamed if exactly its holders now have one that is new."""

    def __init__(
        self, before: Sequence[Any], after: Sequence[Any], of: Callable[[Any], Iterable[str]]
    ) -> None:
        self._spellings: dict[str, str] = {}
        self._before, self._after = self._holders(before, of), self._holders(after, of)

    def has(self, word: str) -> bool:
        return fold(word) in self._after

    def heirs(self, word: str, lost: str, findings: Findings) -> list[str]:
        if self.has(word) or not (holders := self._before.get(fold(word))):
            return [word]
        new = [label for label, rows in self._after.items() if rows == holders and label not in self._before]
        gone = [label for label, rows in self._before.items() if rows == holders and label not in self._after]
        if len(new) == len(gone) == 1:
            findings.notes.append(f"{word} is now called {self._spellings[new[0]]}, and its rules follow it.")
            return [self._spellings[new[0]]]
        findings.warnings.append(
            f"{lost} {word} now, which a rule names; see `fairshift rule list`. "
            "If it has a new name, give the rule that one with `fairshift rule edit`."
        )
        return [word]

    def _holders(self, records: Sequence[Any], of: Callable[[Any], Iterable[str]]) -> dict[str, set[int]]:
        holders: dict[str, set[int]] = defaultdict(set)
        for record in records:
            for label in (label for _, version in record.versions() for label in of(version) if label):
                holders[fold(label)].update(filter(None, [record.row]))
                self._spellings[fold(label)] = label
        return dict(holders)


def _rewrite_rules(working: WorkingCopy, findings: Findings, subject: Subject, heirs: Heirs) -> None:
    heirs = cache(heirs)
    for kind in _WORDED:
        rewritten = {rule.id: _rewritten_rule(rule, subject, heirs) for rule in working.get(kind)}
        working.put(kind, list(filter(None, rewritten.values())))
        if gone := [id for id, rule in rewritten.items() if not rule]:
            what = "person" if subject == "people" else "job"
            findings.notes.append(
                f"{kind.noun[len(gone) > 1].title()} {listed(gone)} went with the last {what} that "
                f"{'they' if gone[1:] else 'it'} named."
            )


def _rewritten_rule(rule: Rule | Premium, subject: Subject, heirs: Heirs) -> Rule | Premium | None:
    """None if a list has lost its last word. After `not`, an empty list still means all the others."""
    values: dict[str, Any] = {}
    for column in SELECTIONS:
        selection = getattr(rule, column, Selection())
        if selection.words and subject_of(getattr(rule, "rule", ""), column) == subject:
            words = tuple({fold(heir): heir for word in selection.words for heir in heirs(word)}.values())
            if is_cycle(getattr(rule, "rule", ""), column):  # a day whose job has gone is free to plan
                words = tuple(
                    word if word in heirs(word) else [*heirs(word), "any"][0] for word in selection.words
                )
            if not words and not selection.negated:
                return None
            if words != selection.words:
                values[column] = Selection(words, selection.negated and bool(words), selection.each)
    return replace(rule, **values) if values else rule


_MOST_WEEKS = 12  # that are looked at: the nearest ones, and coming ones first
_BEAR_ON_PINS = (EMPLOYEES, JOBS, RATINGS, PINS, AVAILABILITY, RULES)


_WEEKS_AHEAD = 6  # in which a pin by weekday must find a repeating job


def follow_moves(working: WorkingCopy, findings: Findings) -> None:
    """To be called once the jobs are edited, and the pins have followed any new names."""
    now = {job.row: job for job in working.get(JOBS)}
    touched = {job.row for job in working.before(JOBS) if now.get(job.row) != job}
    if not touched:
        return
    zone, before, after = working.zone, JobIndex(working.before(JOBS)), JobIndex(working.get(JOBS))
    cells = {pin.row: pin.job for pin in working.before(PINS)}
    pins = {PINS.key(pin): pin for pin in working.get(PINS)}
    for pin in [pin for pin in pins.values() if pin.day is not None and pin.row in cells]:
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
    return [job for job in jobs if any(_starts_on(job, day, zone) for day in _days(pin, job, zone))]


def _days(pin: Pin, job: Job, zone: tzinfo) -> list[date]:
    if isinstance(pin.day, date):
        return [pin.day]
    first = max([job.start.date(), *([today(zone)] if job.repeat else [])])
    days = (first + DAY * step for step in range(7 * _WEEKS_AHEAD if job.repeat else 1))
    return [
        day for day in days if (day in pin.day if isinstance(pin.day, Cycle) else day.weekday() == pin.day)
    ]


def _starts_on(job: Job, day: date, zone: tzinfo) -> bool:
    if not job.repeat:
        return job.start.date() == day
    begin = midnight(day, zone)
    return any(one.start >= begin for one in occurrences(job.on(day), zone, begin, midnight(day + DAY, zone)))


def _was_among(job: Job, held: Sequence[Job], index: JobIndex, pin: Pin) -> bool:
    """Whether a single job is one that the pin held, or the occurrence of one that a calendar has moved."""
    return not job.repeat and any(
        index.key_of(job) == f"{old.id}@{pin.day}" if old.repeat else old.row == job.row for old in held
    )


def _heir(pin: Pin, job: Job, jobs: Sequence[Job], zone: tzinfo) -> Pin:
    """The pin on the job's new day. It names the job's id if its old word would take in others there."""
    heir = replace(pin, row=None, day=job.start.date())
    return heir if _held(heir, jobs, zone) == [job] else replace(heir, job=job.id)


def barred_pins(working: WorkingCopy, fresh: Mapping[Kind[Any], list[Any]]) -> Iterator[str]:
    """A sentence for each pin that could hold before the change, and cannot now.

    `fresh` has the rows that were added or changed, by kind.
    """
    rows = [row for kind in _BEAR_ON_PINS for row in fresh.get(kind, ())]
    pinned = {pin.employee for pin in working.get(PINS)} if rows else set()
    if not pinned or not any(_may_bar(row, pinned) for row in rows):
        return
    after = _pinned_part(working.workplace())
    before = _pinned_part(
        WorkingCopy(working.zone, working.saved, saved_settings=working.saved_settings).workplace()
    )
    barring = [rating.day for rating in fresh.get(RATINGS, ()) if rating.satisfaction == "no"]
    barring += [one.start.date() for one in fresh.get(AVAILABILITY, ())]
    barring += [first for rule in fresh.get(RULES, ()) for first, _ in rule.days.ranges]
    said: set[str] = set()
    for week in _weeks(after, {day for day in barring if isinstance(day, date)}):
        if found := _contradictions(after, week):
            known = _contradictions(before, week)
            for text in (text for text in found if text not in known and _undated(text) not in said):
                said.add(_undated(text))
                yield f"{text} That week cannot be planned until the pin or the other row is changed."


def _may_bar(row: Record, pinned: set[str]) -> bool:
    match row:
        case Employee():
            return row.name in pinned
        case Rating():
            return row.employee in pinned and (row.satisfaction == "no" or row.effort is not None)
        case Availability():
            return row.employee in pinned
        case Rule():
            return row.strength in (None, "must")
    return True


def _undated(text: str) -> str:
    """A standing pin fails alike in every week, and once is enough to say so."""
    return re.sub(r"[A-Z][a-z]{2} [0-9]+ [A-Z][a-z]{2}", "", text)


def _pinned_part(workplace: Workplace) -> Workplace:
    """Only the people and jobs that pins name, which keeps the check quick in a large workplace."""
    names = {pin.employee for pin in workplace.pins}
    jobs = {job.id: job for pin in workplace.pins for job in workplace.job_index.find(pin.job)[0]}
    own: dict[str, Any] = {
        table: tuple(row for row in getattr(workplace, table) if row.employee in names)
        for table in ("ratings", "leave", "availability")
    }
    employees = tuple(employee for employee in workplace.employees if employee.name in names)
    return replace(workplace, employees=employees, jobs=tuple(jobs.values()), **own)


def _weeks(workplace: Workplace, more_days: set[date]) -> list[Period]:
    now, first_weekday = today(workplace.settings.zone), workplace.settings.first_weekday
    days = {pin.day for pin in workplace.pins if isinstance(pin.day, date)}
    days |= {pin.day.first for pin in workplace.pins if isinstance(pin.day, Cycle)}
    standing = {pin.job for pin in workplace.pins if not isinstance(pin.day, date)}
    for job in (job for cell in standing for job in workplace.job_index.find(cell)[0]):
        first = max(job.start.date(), now) if job.repeat else job.start.date()
        days |= {first, first + 7 * DAY * bool(job.repeat)}
    firsts = {week_of(day, first_weekday) for day in days | (more_days if standing else set())}
    nearest = sorted(firsts, key=lambda first: (first + 7 * DAY <= now, abs(first - now)))
    return [Period(first, first + 6 * DAY) for first in nearest[:_MOST_WEEKS]]


def _contradictions(workplace: Workplace, week: Period) -> list[str]:
    from scheduler.period.situation import BEFORE_ALL, Situation
    from scheduler.rules.warnings import contradictions

    try:
        return list(contradictions(Situation(workplace=workplace, period=week, as_of=BEFORE_ALL)))
    except FairshiftError:  # the week is past some limit, which a solve will say
        return []
