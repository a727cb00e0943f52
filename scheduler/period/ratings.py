"""What the ratings and pins say of each shift: its worth and effort to each person, and who must have it."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache

import numpy as np

from scheduler.domain.records import Cycle, Day, Rating
from scheduler.domain.roster import Shift
from scheduler.domain.text import HUNDREDTHS, from_hundredths
from scheduler.domain.time import SECOND, Period
from scheduler.domain.workplace import Workplace
from scheduler.period.curves import Curve
from scheduler.period.published import is_remainder
from scheduler.period.shifts import curves_of, paid_seconds
from solver.model import Ints

REFUSED = -1  # the satisfaction of a rating of `no`
SECONDS = 3600  # effort is whole seconds, so that 7 h 20 min is exact


@dataclass(frozen=True, eq=False)
class Values:
    """People by shifts, in the order of `Workplace.employees`."""

    satisfaction: Ints  # hundredths, or REFUSED
    effort: Ints  # seconds
    liking: Ints  # as `satisfaction`, but for one hour of a shift that is rated by the hour

    def of(self, row: int, column: int) -> tuple[Decimal, Fraction]:
        """The satisfaction and the effort that a place keeps."""
        return _as_kept(self.satisfaction.item(row, column), self.effort.item(row, column))


@lru_cache(maxsize=4096)
def _as_kept(satisfaction: int, effort: int) -> tuple[Decimal, Fraction]:
    return from_hundredths(max(0, satisfaction)), Fraction(effort, SECONDS)


class ShiftIndex:
    """Finds the shifts that the `job` and `day` cells of a row mean."""

    def __init__(self, workplace: Workplace, shifts: Sequence[Shift]) -> None:
        self._jobs, self._shifts = workplace.job_index, shifts
        self._of_job: dict[str, list[int]] = defaultdict(list)
        for column, shift in enumerate(shifts):
            self._of_job[shift.job].append(column)

    def columns(self, cell: str, day: Day | Cycle = None) -> list[int]:
        """The positions of the shifts of the jobs with that id or name, on that date or weekday."""
        jobs, _ = self._jobs.find(cell)
        return [
            column
            for job in jobs
            for column in self._of_job.get(job.id, ())
            if day in (None, self._shifts[column].day, self._shifts[column].day.weekday())
            or (isinstance(day, Cycle) and self._shifts[column].day in day)
        ]


def values_of(workplace: Workplace, shifts: Sequence[Shift]) -> Values:
    """Everybody's satisfaction and effort for each shift. The most specific rating wins."""
    values = _rated(workplace, shifts)
    if hourly := {column: shift for column, shift in enumerate(shifts) if shift.hourly}:
        values = replace(values, liking=values.satisfaction.copy())
        _by_the_hour(values, workplace, hourly)
    return values


def _by_the_hour(values: Values, workplace: Workplace, shifts: dict[int, Shift]) -> None:
    """Each hour of a shift is rated as the row that it falls in. One that is refused rules the shift out."""
    days = [shift.day for shift in shifts.values()]
    curves = curves_of(workplace, Period(min(days), max(days)))
    groups: dict[Curve | Shift, list[int]] = defaultdict(
        list
    )  # a shift stands for itself if its curve is gone
    for column, shift in shifts.items():
        groups[curves.of(shift) or shift].append(column)
    rows = {
        whole: [band.shift for band in (*whole.bands, *whole.onward)] if isinstance(whole, Curve) else [whole]
        for whole in groups
    }
    an_hour = [
        replace(row, day=whole.day, end=row.start + SECOND * SECONDS, break_minutes=0)
        for whole, own in rows.items()
        for row in own
    ]
    hourly, first = _rated(workplace, an_hour), 0
    for whole, columns in groups.items():
        own, rated = [shifts[column] for column in columns], slice(first, first := first + len(rows[whole]))
        (starts, ends), (opens, closes) = _seconds(own), _seconds(rows[whole])
        lasting = (np.minimum(ends, closes[:, None]) - np.maximum(starts, opens[:, None])).clip(min=0)
        liked, length = hourly.satisfaction[:, rated], lasting.sum(axis=0)
        total, refused = liked @ lasting // SECONDS, (liked == REFUSED) @ (lasting > 0)
        values.satisfaction[:, columns] = np.where(refused, REFUSED, total)
        values.liking[:, columns] = np.where(refused, REFUSED, total * SECONDS // length)
        paid = np.array([paid_seconds(shift) for shift in own])
        values.effort[:, columns] = hourly.effort[:, rated] @ lasting // length * paid // SECONDS


def _seconds(shifts: Sequence[Shift]) -> Ints:
    """Their starts, and their ends."""
    return np.array([(one.start.timestamp(), one.end.timestamp()) for one in shifts], np.int64).T


def _rated(workplace: Workplace, shifts: Sequence[Shift]) -> Values:
    values = _unrated(workplace, shifts)
    row_of = {employee.name: row for row, employee in enumerate(workplace.employees)}
    groups: dict[tuple[str, Day], list[Rating]] = defaultdict(list)
    for rating in workplace.ratings:
        groups[rating.job, rating.day].append(rating)

    def specificity(target: tuple[str, Day]) -> tuple[bool, bool, bool, int]:
        cell, day = target
        return isinstance(day, date), day is not None, workplace.job_index.find(cell)[1], len(cell)

    index = ShiftIndex(workplace, shifts)
    for target in sorted(groups, key=specificity):
        if columns := index.columns(*target):
            ratings = groups[target]
            liked = {
                row_of[r.employee]: _liking(r.satisfaction) for r in ratings if r.satisfaction is not None
            }
            costs = {row_of[r.employee]: int(r.effort * SECONDS) for r in ratings if r.effort is not None}
            _overwrite(values.satisfaction, liked, columns)
            _overwrite(values.effort, costs, columns)
    for column, shift in enumerate(shifts):
        if is_remainder(shift):
            _scale_down(values.effort[:, column], workplace, shift)
    return values


def _scale_down(efforts: Ints, workplace: Workplace, remainder: Shift) -> None:
    """An effort that was given is for the whole job, so what is left of the job costs its part of that."""
    job = next(job for job in workplace.jobs if job.id == remainder.job).on(remainder.day)
    part = min(1.0, (remainder.end - remainder.start) / (job.end - job.start))
    given = (efforts != paid_seconds(remainder)) | (job.effort is not None)
    efforts[given] = np.round(efforts[given] * part)


def _unrated(workplace: Workplace, shifts: Sequence[Shift]) -> Values:
    jobs = {job.id: job for job in workplace.jobs}
    satisfaction, effort = [], []
    for shift in shifts:
        job = jobs[shift.job].on(shift.day)
        liked = workplace.settings.default_satisfaction if job.satisfaction is None else job.satisfaction
        satisfaction.append(_liking(liked))
        effort.append(paid_seconds(shift) if job.effort is None else int(job.effort * SECONDS))
    people = (len(workplace.employees), 1)
    ratings = np.tile(np.array(satisfaction, np.int64), people)
    return Values(ratings, np.tile(np.array(effort, np.int64), people), liking=ratings)


def _liking(satisfaction: Decimal | str) -> int:
    return REFUSED if isinstance(satisfaction, str) else int(satisfaction * HUNDREDTHS)


def _overwrite(matrix: Ints, by_row: dict[int, int], columns: list[int]) -> None:
    if by_row:
        matrix[np.ix_(list(by_row), columns)] = np.array(list(by_row.values()), np.int64)[:, None]


def pinned_shifts(
    workplace: Workplace, shifts: Sequence[Shift], is_away: Callable[[str, Shift], bool]
) -> dict[str, list[Shift]]:
    """Each person's pinned shifts, by name and in order.

    A pin that names one date goes before a standing one: where a shift cannot hold both, the standing
    ones do not count for it. `is_away` says whose pin takes up no place.
    """
    index = ShiftIndex(workplace, shifts)
    dated: dict[int, set[str]] = defaultdict(set)
    standing: dict[int, set[str]] = defaultdict(set)
    for pin in workplace.pins:
        jobs, _ = workplace.job_index.find(pin.job)
        once = isinstance(pin.day, date) or (len(jobs) == 1 and not jobs[0].repeat)
        for column in index.columns(pin.job, pin.day):
            (dated if once else standing)[column].add(pin.employee)
    found = defaultdict(list)
    for column in sorted(dated.keys() | standing.keys()):
        shift, names = shifts[column], dated[column] | standing[column]
        there = {name for name in names if not is_away(name, shift)}
        for name in dated[column] if len(there) > shift.maximum and there & dated[column] else names:
            found[name].append(shift)
    return dict(found)
