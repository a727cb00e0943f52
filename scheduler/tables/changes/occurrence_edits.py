"""Cancels one occurrence of a repeating job or leave, or gives it another head count."""

from dataclasses import replace
from datetime import date, tzinfo
from typing import TypeVar

from scheduler.domain.records import Job, Timed
from scheduler.domain.recurrence import occurrences
from scheduler.domain.time import DAY, midnight
from scheduler.errors import FairshiftError
from scheduler.tables.listing import describe

T = TypeVar("T", bound=Timed)


def cancelled_on(record: T, day: date, zone: tzinfo) -> T:
    _require_occurrence(record, day, zone)
    return replace(record, except_days=tuple(sorted({*record.except_days, day})))


def staffed_on(job: Job, day: date, people: int, zone: tzinfo) -> Job:
    """It also brings back an occurrence that was cancelled."""
    _require_occurrence(job, day, zone)
    counts = dict(job.people_on) | {day: people}
    if people == job.people:
        del counts[day]
    skipped = tuple(other for other in job.except_days if other != day)
    return replace(job, people_on=tuple(sorted(counts.items())), except_days=skipped)


def _require_occurrence(record: Timed, day: date, zone: tzinfo) -> None:
    if not record.repeat:
        raise FairshiftError(f"{describe(record, zone)} does not repeat. Leave out --on.")
    around = midnight(day - DAY, zone), midnight(day + 2 * DAY, zone)  # its own zone may differ from ours
    if all(found.day != day for found in occurrences(replace(record, except_days=()), zone, *around)):
        raise FairshiftError(
            f"{describe(record, zone)} does not occur on {day}. Give a day on which it starts."
        )
