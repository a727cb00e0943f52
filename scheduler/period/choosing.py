"""Which days to plan: for `solve` without dates, and for scheduled runs."""

from calendar import monthrange
from collections.abc import Iterator, Sequence
from datetime import date
from itertools import islice
from typing import Literal

from scheduler import limits
from scheduler.domain.recurrence import is_endless
from scheduler.domain.time import DAY, Period, week_of
from scheduler.domain.workplace import Workplace
from scheduler.errors import FairshiftError
from scheduler.period.public_holidays import Holidays
from scheduler.period.shifts import job_shifts

Every = Literal["week", "month"] | int  # a number is so many weeks
_FIRST_MONDAY = date(2027, 1, 4)  # periods of several weeks are in step with it, until one is published
_ALL_TIME = Period(date(limits.FIRST_YEAR, 1, 1), date(limits.LAST_YEAR, 12, 31))


def period_to_solve(
    workplace: Workplace, published: Sequence[Period], first: date | None, last: date | None, today: date
) -> Period:
    """The period between the given days; one that is not given follows from the jobs."""
    if first and not last:
        known = next((period for period in published if period.first == first), None)
        last = (known or _jobs_from(workplace, first) or Period(first, first)).last
    elif not first:
        latest = max(published, default=None)
        found = _jobs_from(workplace, latest.last + DAY if latest else _earliest(workplace, today)) or latest
        if found is None:
            raise FairshiftError("There are no jobs to plan. Add some with `fairshift import` or `job add`.")
        known = next((period for period in published if period.last == last), None)
        first, last = (known or found).first, last or found.last
    assert last
    if last < first:
        raise FairshiftError(
            f"The period would end on {last}, before it begins on {first}. Check --from and --to."
        )
    period = Period(first, last)
    if len(period) > limits.PERIOD_DAYS:
        raise FairshiftError(
            f"The period {period} is longer than the limit of {limits.PERIOD_DAYS:,} days. "
            "Plan a shorter one with --from and --to."
        )
    return period


def _earliest(workplace: Workplace, today: date) -> date:
    """Where planning begins when nothing is published: a rule without end is not planned for past weeks."""
    endless = any(is_endless(job) for job in workplace.jobs)
    return week_of(today, workplace.settings.first_weekday) if endless else _ALL_TIME.first


def _jobs_from(workplace: Workplace, day: date) -> Period | None:
    """The days of all jobs from `day` on, or their first calendar week where one repeats without end."""
    endless, days = any(is_endless(job) for job in workplace.jobs), []
    for job in workplace.jobs:
        shifts = job_shifts(job, workplace.settings.zone, Period(day, _ALL_TIME.last), Holidays(workplace))
        days += [shift.day for shift in islice(shifts, 1 if endless else None)]
    if not days:
        return None
    if not endless:
        return Period(min(days), max(days))
    week = week_of(min(days), workplace.settings.first_weekday)
    return Period(max(week, day), week + 6 * DAY)


def scheduled_periods(
    every: Every, ahead: int, today: date, week_start: int, published: Sequence[Period]
) -> list[Period]:
    """The current period and the next `ahead`, in order.

    A published period that reaches out of one of them stands for itself, and that one shrinks. So do
    shorter ones that leave no day of it to plan: joining them would put them under one budget.
    """
    periods: set[Period] = set()
    for period in islice(_calendar(every, today, week_start, published), ahead + 1):
        kept = [other for other in published if other.overlaps(period)]
        if _days_left(period, kept):
            kept = [other for other in kept if not period.covers(other)]
        free = _days_left(period, kept)
        periods.update(kept, [Period(free[0], free[-1])] if free else [])
    return sorted(periods)


def _days_left(period: Period, taken: Sequence[Period]) -> list[date]:
    return [day for day in period if not any(day in other for other in taken)]


def _calendar(every: Every, today: date, week_start: int, published: Sequence[Period]) -> Iterator[Period]:
    if every == "month":
        first = today.replace(day=1)
    elif every == "week":
        first = week_of(today, week_start)
    else:
        alike = (period.first for period in published if len(period) == 7 * every)
        anchor = max(alike, default=_FIRST_MONDAY + DAY * week_start)
        first = today - DAY * ((today - anchor).days % (7 * every))
    while first.year <= limits.LAST_YEAR:
        days = (
            monthrange(first.year, first.month)[1]
            if every == "month"
            else 7 * (1 if every == "week" else every)
        )
        yield Period(first, first + DAY * (days - 1))
        first += DAY * days
