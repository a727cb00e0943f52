"""Checks of a record that no single cell can make."""

from dataclasses import replace
from datetime import timedelta, tzinfo
from itertools import islice
from typing import Any

from scheduler.cells.sheet import CellError
from scheduler.domain import recurrence
from scheduler.domain.records import Employee, Job, R, Timed
from scheduler.domain.text import number
from scheduler.domain.time import DAY, instant
from scheduler.schema.columns import Kind

_OF_A_REPEAT = {"until": "until", "except_days": "except", "people_on": "people_on"}


def checked(kind: Kind[R], record: R, values: dict[str, Any], zone: tzinfo) -> R:
    """The record as it is to be kept, given the `values` that a row has just set. Raises CellError."""
    if isinstance(record, Employee):
        _check_employee(record)
    elif isinstance(record, Timed):
        if isinstance(record, Job):
            _check_job(record, zone)
        if record.repeat:
            _check_repeat(record, zone)
        else:
            return _without_repeat(kind, record, values)
    return record


def _check_employee(employee: Employee) -> None:
    least, most = employee.min_hours_per_week, employee.max_hours_per_week
    if least is not None and most is not None and least > most:
        raise CellError(
            "min_hours_per_week",
            f"{number(least)} is more than max_hours_per_week, {number(most)}; correct one of them",
        )
    if employee.first_day and employee.last_day and employee.last_day < employee.first_day:
        raise CellError(
            "last_day", f"{employee.last_day} is before first_day, {employee.first_day}; correct one of them"
        )


def _check_job(job: Job, zone: tzinfo) -> None:
    if job.min_people is not None and job.min_people > job.people:
        raise CellError(
            "min_people", f"{job.min_people} is more than people, {job.people}; correct one of them"
        )
    if job.max_people is not None and job.max_people < job.people:
        raise CellError(
            "max_people", f"{job.max_people} is less than people, {job.people}; correct one of them"
        )
    length = max(job.end - job.start, instant(job.end, zone) - instant(job.start, zone))
    if length <= timedelta():
        raise CellError("end", "the end is not after the start; correct one of them")
    if timedelta(minutes=job.break_minutes) > (length := timedelta(minutes=job.longest or 0) or length):
        raise CellError(
            "break",
            f"{job.break_minutes} minutes is longer than the job, {length // timedelta(minutes=1)}; use less",
        )


def _check_repeat(record: Timed, zone: tzinfo) -> None:
    try:
        recurrence.check(record, zone)
    except ValueError as error:
        too_early = record.until and record.until < record.start.date()
        raise CellError("until" if too_early else "repeat", error) from None
    if record.end - record.start > 2 * DAY and _runs_into_next(record, zone):
        raise CellError(
            "repeat",
            f"each occurrence would last {(record.end - record.start).days} days, long into the next; "
            "give the end of the first one as the end, and the repeat's last day as until",
        )


def _runs_into_next(record: Timed, zone: tzinfo) -> bool:
    """By more than a day, which no handover explains."""
    span = instant(record.start, zone), instant(record.end - DAY, zone)
    return len(list(islice(recurrence.occurrences(record, zone, *span), 2))) == 2


def _without_repeat(kind: Kind[R], record: R, values: dict[str, Any]) -> R:
    for field, column in _OF_A_REPEAT.items():
        if values.get(field):
            other = ", or give this day as the end" if column == "until" else ""
            raise CellError(
                column, f"this belongs to a repeat, and there is none; give one such as weekly{other}"
            )
    return replace(
        record, **{field: kind.defaults[field] for field in _OF_A_REPEAT if field in kind.defaults}
    )
