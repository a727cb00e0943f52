"""Jobs as the shifts of a period."""

from collections import Counter
from collections.abc import Iterator
from datetime import tzinfo

from scheduler import limits
from scheduler.domain.records import Job
from scheduler.domain.recurrence import occurrences
from scheduler.domain.roster import Shift
from scheduler.domain.time import DAY, Period, midnight
from scheduler.domain.workplace import Workplace
from scheduler.errors import FairshiftError


def shifts_of(workplace: Workplace, period: Period) -> list[Shift]:
    """Every occurrence that starts in the period and needs somebody, in order."""
    shifts, places = [], 0
    for job in workplace.jobs:
        for shift in job_shifts(job, workplace.settings.zone, period):
            shifts.append(shift)
            places += shift.people
            if places > limits.PLACES:
                raise FairshiftError(
                    f"There are more than {limits.PLACES:,} places from {period}, which is the limit. "
                    "Plan a shorter period with --from and --to."
                )
    return sorted(shifts, key=lambda shift: (shift.start, shift.end, shift.key))


def job_shifts(job: Job, zone: tzinfo, period: Period) -> Iterator[Shift]:
    head_counts = dict(job.people_on)
    on_day: Counter[str] = Counter()
    for found in occurrences(job, zone, midnight(period.first, zone), midnight(period.last + DAY, zone)):
        key = f"{job.id}@{found.day}" if job.repeat else job.id
        on_day[key] += 1
        day, people = found.start.astimezone(zone).date(), head_counts.get(found.day, job.people)
        if day in period and people:
            yield Shift(
                key=key if on_day[key] == 1 else f"{key}#{on_day[key]}",
                job=job.id,
                name=job.name,
                day=day,
                start=found.start,
                end=found.end,
                people=people,
                priority=job.priority,
                skills=job.skills,
                location=job.location,
            )
