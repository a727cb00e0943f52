"""Keeps a dated pin with its job when that moves, and says when a pin has nothing left to hold."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date, tzinfo

from scheduler.cells.findings import Findings
from scheduler.domain.records import Job, Pin
from scheduler.domain.recurrence import occurrences
from scheduler.domain.time import DAY, midnight
from scheduler.domain.workplace import JobIndex
from scheduler.editing.working_copy import WorkingCopy
from scheduler.schema.kinds import JOBS, PINS
from scheduler.schema.listing import describe, today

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
                f"Warning: the pin {describe(pin, zone)} lapses, since the job is no longer on that day. "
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
    return [day for day in days if day.weekday() == pin.day]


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
