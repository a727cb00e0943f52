"""Pins after a change: a dated one moves with its job, and one that can no longer hold is named at once."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date, tzinfo
from typing import Any

from scheduler.cells.findings import Findings
from scheduler.domain.records import Availability, Cycle, Employee, Job, Pin, Rating, Record, Rule
from scheduler.domain.recurrence import occurrences
from scheduler.domain.time import DAY, Period, midnight, week_of
from scheduler.domain.workplace import JobIndex, Workplace
from scheduler.editing.working_copy import WorkingCopy
from scheduler.errors import FairshiftError
from scheduler.schema.columns import Kind
from scheduler.schema.kinds import AVAILABILITY, EMPLOYEES, JOBS, PINS, RATINGS, RULES
from scheduler.schema.listing import describe, today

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
