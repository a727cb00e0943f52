"""Jobs as the shifts of a period."""

from collections import Counter
from collections.abc import Iterator
from datetime import date, datetime, tzinfo
from functools import lru_cache

from scheduler import limits
from scheduler.domain.records import Job
from scheduler.domain.recurrence import Occurrence, occurrences
from scheduler.domain.roster import Shift
from scheduler.domain.time import DAY, SECOND, Period, midnight
from scheduler.domain.workplace import Workplace
from scheduler.errors import FairshiftError
from scheduler.period.public_holidays import Holidays


def shifts_of(workplace: Workplace, period: Period) -> list[Shift]:
    """Every occurrence that starts in the period and can have somebody, in order."""
    shifts, places, holidays = [], 0, Holidays(workplace)
    for job in workplace.jobs:
        for shift in job_shifts(
            job, workplace.settings.zone, period, holidays, workplace.job_index.key_of(job)
        ):
            shifts.append(shift)
            places += shift.people or 1
            if places > limits.PLACES:
                raise FairshiftError(
                    f"There are more than {limits.PLACES:,} places from {period}, which is the limit. "
                    "Plan a shorter period with --from and --to."
                )
    return sorted(shifts, key=lambda shift: (shift.start, shift.end, shift.key))


def job_shifts(
    job: Job, zone: tzinfo, period: Period, holidays: Holidays | tuple[()] = (), once: str = ""
) -> Iterator[Shift]:
    """One job's shifts in the period, in order, each as the job stands on its day.

    `once` is the key of a job that does not repeat, where that is not its id.
    """
    on_day: Counter[str] = Counter()
    for version, days in _in_force(job, period):
        head_counts = dict(version.people_on)
        for found in occurrences(version, zone, midnight(days.first, zone), midnight(days.last + DAY, zone)):
            day = found.start.astimezone(zone).date()
            if day < days.first and days.first > period.first:
                continue  # it belongs to the version before
            key = f"{job.id}@{found.day}" if version.repeat else once or job.id
            on_day[key] += 1
            key = key if on_day[key] == 1 else f"{key}#{on_day[key]}"
            shift = _shift(version, key, day, found, head_counts.get(found.day, version.people))
            if day in days and shift.maximum and not (version.except_holidays and day in holidays):
                yield shift


def is_remainder(shift: Shift) -> bool:
    """Whether the shift is what was left of a long job when its holder had to stop."""
    return shift.key.endswith(">")


def paid_seconds(shift: Shift) -> int:
    """A shift's length less its break."""
    return max(0, (shift.end - shift.start) // SECOND - 60 * shift.break_minutes)


def paid_parts(shift: Shift, zone: tzinfo) -> tuple[tuple[date, int], ...]:
    """A shift's paid seconds on each local day. Its break is spread evenly over its length."""
    return _parts(shift.day, shift.start, shift.end, paid_seconds(shift), zone)


@lru_cache(maxsize=65536)
def _parts(
    day: date, start: datetime, end: datetime, paid: int, zone: tzinfo
) -> tuple[tuple[date, int], ...]:
    parts, before, length = [], 0, (end - start) // SECOND
    while before < paid:
        so_far = paid * ((min(end, midnight(day + DAY, zone)) - start) // SECOND) // length
        if so_far > before:
            parts.append((day, so_far - before))
        day, before = day + DAY, max(before, so_far)
    return tuple(parts)


def _in_force(job: Job, period: Period) -> Iterator[tuple[Job, Period]]:
    """Each version of the job, with the days of the period on which it holds."""
    if not job.repeat:
        yield job.on(job.start.date()), period
        return
    lasts = [*(change.first_day - DAY for change in job.amendments), period.last]
    for (first, version), last in zip(job.versions(), lasts, strict=True):
        if max(first, period.first) <= min(last, period.last):
            yield version, Period(max(first, period.first), min(last, period.last))


def _shift(job: Job, key: str, day: date, found: Occurrence, people: int) -> Shift:
    return Shift(
        key=key,
        job=job.id,
        name=job.name,
        day=day,
        start=found.start,
        end=found.end,
        people=people,
        priority=job.priority,
        skills=job.skills,
        location=job.location,
        tags=job.tags,
        min_people=job.min_people,
        max_people=job.max_people,
        break_minutes=job.break_minutes,
        optional=job.optional,
        note=job.note,
    )
