"""Cancels one occurrence of a repeating job or leave, or gives it another head count."""

from dataclasses import replace
from datetime import date, tzinfo
from typing import TypeVar

from scheduler.domain.records import Job, Timed
from scheduler.domain.recurrence import occurrences
from scheduler.domain.time import DAY, midnight
from scheduler.errors import FairshiftError
from scheduler.schema.listing import describe

T = TypeVar("T", bound=Timed)


def cancelled_on(record: T, day: date, zone: tzinfo) -> T:
    """The record without the occurrence that starts on that local day."""
    day = _own_day(record, day, zone)
    return replace(record, except_days=tuple(sorted({*record.except_days, day})))


def staffed_on(job: Job, day: date, people: int, zone: tzinfo) -> Job:
    """The job with another head count on that local day. It brings back an occurrence that was cancelled."""
    usual, day = job.on(day).people, _own_day(job, day, zone)
    counts = dict(job.people_on) | {day: people}
    if people == usual:
        del counts[day]
    skipped = tuple(other for other in job.except_days if other != day)
    return replace(job, people_on=tuple(sorted(counts.items())), except_days=skipped)


def _own_day(record: Timed, day: date, zone: tzinfo) -> date:
    """The date, in the record's own zone, of the occurrence that rosters show on that day."""
    if not record.repeat:
        raise FairshiftError(f"{describe(record, zone)} does not repeat. Leave out --on.")
    begin, end = midnight(day, zone), midnight(day + DAY, zone)
    found = occurrences(replace(record.on(day), except_days=()), zone, begin, end)
    if (starting := next((one for one in found if one.start >= begin), None)) is None:
        raise FairshiftError(
            f"{describe(record, zone)} does not occur on {day}. Give a day on which it starts."
        )
    return starting.day
