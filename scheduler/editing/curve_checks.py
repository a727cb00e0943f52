"""What can be wrong with need by the hour only once its rows are seen together."""

from collections.abc import Iterator, Sequence
from datetime import date
from itertools import pairwise

from scheduler import platforms
from scheduler.cells.findings import Findings
from scheduler.domain.records import Job
from scheduler.domain.recurrence import ON_HOLIDAYS
from scheduler.domain.text import fold
from scheduler.domain.time import DAY, Period
from scheduler.domain.workplace import Workplace
from scheduler.editing.working_copy import WorkingCopy
from scheduler.period.curves import Curve
from scheduler.period.shifts import curves_of
from scheduler.schema.kinds import JOBS, PUBLIC_HOLIDAYS


def check_curves(working: WorkingCopy, fresh: Sequence[Job], findings: Findings, whole: bool) -> None:
    """Refuses rows that overlap, among those of the same name as a `fresh` one.

    A length that cannot fit is refused if the rows came `whole`, in a file. By hand the next may yet follow.
    """
    for name in dict.fromkeys(fold(job.name) for job in fresh if job.is_hourly):
        rows = tuple(job for job in working.get(JOBS) if fold(job.name) == name and job.is_hourly)
        workplace = Workplace(
            settings=working.settings(), jobs=rows, public_holidays=tuple(working.get(PUBLIC_HOLIDAYS))
        )
        curves = curves_of(workplace, _telling_days(rows, [job for job in fresh if job in rows])).all
        if overlap := next((text for curve in curves for text in _overlaps(curve)), None):
            findings.problems.append(overlap)
            continue
        alike = {tuple((b.job.id, b.shift.people, b.lengths) for b in one.bands): one for one in curves[::-1]}
        if unfit := next(filter(None, (curve.unfit() for curve in reversed(alike.values()))), None):
            if whole:
                findings.problems.append(unfit)
            else:
                findings.warnings.append(unfit)
    findings.raise_problems()


def _telling_days(rows: Sequence[Job], fresh: Sequence[Job]) -> Period:
    """From the first change, until every row has shown its pattern: a fortnight, or for rare ones a year."""

    def firsts(jobs: Sequence[Job]) -> list[date]:
        return [max(day, version.start.date()) for job in jobs for day, version in job.versions()]

    is_rare = any("=" in job.repeat or job.repeat == ON_HOLIDAYS for job in rows)
    return Period(min(firsts(fresh)) - DAY, max(firsts(rows)) + DAY * (370 if is_rare else 14))


def _overlaps(curve: Curve) -> Iterator[str]:
    bands = [band.shift for band in (*curve.bands, *curve.onward[:1])]
    for one, other in pairwise(bands):
        if other.start < one.end:
            both = " and ".join(f"{band.clock(curve.zone)} ({band.job})" for band in (one, other))
            one_day = platforms.command("job edit", one.job, on=one.day, people="N")
            yield (
                f"{curve.span.label} has two rows that overlap: {both}. Each moment has one row, which says "
                "how many are needed then. Correct their times, or import the whole table with --replace. "
                f"For more people on one day, use `{one_day}`."
            )
