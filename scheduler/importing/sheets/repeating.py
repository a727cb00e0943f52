"""Lets a rota's shifts go on after its last day, every week, with each weekday's usual head count."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from statistics import median_high

from scheduler.cells.findings import Findings
from scheduler.cells.sheet import Address
from scheduler.domain.records import Job
from scheduler.domain.roster import Shift
from scheduler.domain.time import DAY, Period
from scheduler.domain.workplace import Workplace
from scheduler.importing.sheets.job_rows import Cells, lasting_cells, weekly_jobs
from scheduler.importing.sheets.layout import table_of
from scheduler.importing.sheets.rota_rows import Sort, sort_of
from scheduler.period.shifts import shifts_of
from scheduler.schema.columns import Table
from scheduler.schema.kinds import JOBS
from scheduler.schema.listing import cells_of


def ending_shifts(workplace: Workplace, period: Period) -> dict[Sort, list[Shift]]:
    """The period's shifts of which there are none alike in the four weeks after it."""
    zone, after = workplace.settings.zone, Period(period.last + DAY, period.last + 28 * DAY)
    later = {sort_of(shift, zone) for shift in shifts_of(workplace, after)}
    ending: dict[Sort, list[Shift]] = defaultdict(list)
    for shift in shifts_of(workplace, period):
        if (sort := sort_of(shift, zone)) not in later:
            ending[sort].append(shift)
    return ending


def repeated_jobs(workplace: Workplace, period: Period, address: Address, findings: Findings) -> list[Table]:
    """The rows that make those shifts go on.

    Where they differ so much from week to week that few are usual, it is the last week that repeats.
    """
    ending = ending_shifts(workplace, period)
    people = {sort: {shift.day: shift.people for shift in shifts} for sort, shifts in ending.items()}
    days = {weekday: [day for day in period if day.weekday() == weekday] for weekday in range(7)}
    days = {weekday: own for weekday, own in days.items() if own}
    usual = _usual(people, days)
    weekly = sum(sum(counts.values()) for counts in people.values()) * len(days) / len(period)
    if not 0.8 * weekly <= sum(sum(counts.values()) for counts in usual.values()) <= 1.2 * weekly:
        findings.notes.append(
            "The rota's weeks differ too much to have a usual one, so its last one repeats."
        )
        usual = _usual(people, {weekday: own[-1:] for weekday, own in days.items()})
    jobs = {job.id: job for job in workplace.jobs}
    rows = (
        (address, cells)
        for sort, counts in usual.items()
        for cells in _going_on(jobs[ending[sort][-1].job], sort, counts, period, workplace)
    )
    return table_of(JOBS, rows)


def _usual(people: dict[Sort, dict[date, int]], days: dict[int, list[date]]) -> dict[Sort, dict[int, int]]:
    return {
        sort: {weekday: median_high(counts.get(day, 0) for day in own) for weekday, own in days.items()}
        for sort, counts in people.items()
    }


def _going_on(
    job: Job, sort: Sort, people: dict[int, int], period: Period, workplace: Workplace
) -> Iterator[Cells]:
    """The rota's own job without its end, if it has the usual weekdays and head count; else new jobs."""
    zone, rows = workplace.settings.zone, weekly_jobs(sort.name, sort.hours, people, period.last + DAY)
    if job.until and [(row["repeat"], row["people"]) for row in rows] == [(job.repeat, str(job.people))]:
        skipped = (day for day in period if day > job.until and people[day.weekday()])
        yield cells_of(JOBS, replace(job, until=None, except_days=(*job.except_days, *skipped)), zone)
    else:
        yield from (lasting_cells(job, zone) | row for row in rows)
