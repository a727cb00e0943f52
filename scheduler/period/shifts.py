"""Jobs as the shifts of a period."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import date, datetime, tzinfo
from fractions import Fraction
from functools import lru_cache
from itertools import chain

from scheduler import limits
from scheduler.domain.records import Job
from scheduler.domain.recurrence import ON_HOLIDAYS, Occurrence, occurrences
from scheduler.domain.roster import Shift
from scheduler.domain.time import DAY, SECOND, Period, midnight, wall_time
from scheduler.domain.workplace import Workplace
from scheduler.errors import FairshiftError
from scheduler.period.curves import DAYS_AROUND, Band, Curves, break_of
from scheduler.period.public_holidays import Holidays


def shifts_of(workplace: Workplace, period: Period) -> list[Shift]:
    """The period's work, in order: each occurrence that can have somebody, and the need by the hour."""
    zone, holidays, key_of = workplace.settings.zone, Holidays(workplace), workplace.job_index.key_of
    found = (one for job in workplace.jobs for one in job_shifts(job, zone, period, holidays, key_of(job)))
    shifts, places = [], 0
    for shift in chain((one for one in found if not one.hourly), curves_of(workplace, period).need):
        shifts.append(shift)
        places += shift.people or 1
        if places > limits.PLACES:
            raise FairshiftError(
                f"There are more than {limits.PLACES:,} places from {period}, which is the limit. "
                "Plan a shorter period with --from and --to."
            )
    return sorted(shifts, key=in_order)


def curves_of(workplace: Workplace, period: Period) -> Curves:
    """The period's need by the hour."""
    jobs = tuple(job for job in workplace.jobs if job.longest or (job.amendments and job.is_hourly))
    return _curves(
        Workplace(settings=workplace.settings, jobs=jobs, public_holidays=workplace.public_holidays), period
    )


@lru_cache(maxsize=8)
def _curves(workplace: Workplace, period: Period) -> Curves:
    """The latest are remembered with their menus, which ratings, availability and every trial ask for."""
    zone, holidays, bands = workplace.settings.zone, Holidays(workplace), list[Band]()
    for job in workplace.jobs:
        days = period.widened(DAYS_AROUND + (job.end - job.start).days)
        for shift, version in _occurring(job, zone, days, holidays):
            bands += [Band(part, version) for part in _day_by_day(shift, zone) if shift.hourly]
    return Curves(bands, period, workplace.settings.step, zone)


def job_shifts(
    job: Job, zone: tzinfo, period: Period, holidays: Holidays | tuple[()] = (), once: str = ""
) -> Iterator[Shift]:
    """One job's occurrences in the period that can have somebody, in order, each as the job stands then.

    `once` is the key of a job that does not repeat, where that is not its id.
    """
    found = _occurring(job, zone, period, holidays, once)
    return (shift for shift, _ in found if shift.people or (shift.max_people and not shift.hourly))


def in_order(shift: Shift) -> tuple[datetime, datetime, str]:
    """The key by which shifts are sorted."""
    return shift.start, shift.end, shift.key


def _occurring(
    job: Job, zone: tzinfo, period: Period, holidays: Holidays | tuple[()], once: str = ""
) -> Iterator[tuple[Shift, Job]]:
    on_day: dict[str, int] = defaultdict(int)
    for version, days in _in_force(job, period):
        head_counts, on_holidays = dict(version.people_on), version.repeat == ON_HOLIDAYS
        if on_holidays and not holidays:
            continue
        for found in occurrences(version, zone, midnight(days.first, zone), midnight(days.last + DAY, zone)):
            day = found.start.astimezone(zone).date()
            if day < days.first and days.first > period.first:
                continue  # it belongs to the version before
            key = f"{job.id}@{found.day}" if version.repeat else once or job.id
            on_day[key] += 1
            key = key if on_day[key] == 1 else f"{key}#{on_day[key]}"
            is_off = (version.except_holidays and day in holidays) or (on_holidays and day not in holidays)
            if day in days and not is_off:
                yield _shift(version, key, day, found, head_counts.get(found.day, version.people)), version


def _day_by_day(shift: Shift, zone: tzinfo) -> Iterator[Shift]:
    """A row of more than a day, cut at each midnight. Any other stays whole."""
    if wall_time(shift.end, zone) - wall_time(shift.start, zone) > DAY:
        while (cut := midnight(shift.day + DAY, zone)) < shift.end:
            yield replace(shift, end=cut)
            shift = replace(shift, day=shift.day + DAY, start=cut)
    yield shift


def paid_seconds(shift: Shift) -> int:
    """A shift's length less its break."""
    return max(0, int((shift.end - shift.start).total_seconds()) - 60 * shift.break_minutes)


def paid_hours(shifts: Iterable[Shift]) -> Fraction:
    """Of some shifts together."""
    return Fraction(sum(map(paid_seconds, shifts)), 3600)


def paid_parts(shift: Shift, zone: tzinfo) -> tuple[tuple[date, int], ...]:
    """A shift's paid seconds on each local day. Its break is spread evenly over its length."""
    return _parts(shift.day, shift.start, shift.end, paid_seconds(shift), zone)


def paid_by_day(shifts: Iterable[Shift], zone: tzinfo) -> Counter[date]:
    """The `paid_parts` of some shifts together."""
    paid = Counter[date]()
    for shift in shifts:
        for day, seconds in paid_parts(shift, zone):
            paid[day] += seconds
    return paid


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
        break_minutes=0 if job.longest else break_of(job, found.end - found.start),
        optional=job.optional,
        note=job.note,
        hourly=bool(job.longest),
    )
