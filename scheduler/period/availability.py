"""What people's availability windows say about each shift."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date, time, tzinfo

import numpy as np
from numpy.typing import NDArray

from scheduler import limits
from scheduler.domain.basis import Span
from scheduler.domain.need import post_of, stretches
from scheduler.domain.records import Availability
from scheduler.domain.recurrence import is_endless, occurrences
from scheduler.domain.roster import Shift
from scheduler.domain.time import DAY, SECOND, Period, midnight
from scheduler.domain.workplace import Workplace
from scheduler.period.curves import Curves
from scheduler.period.person import joined, within, without
from scheduler.period.ratings import ShiftIndex
from scheduler.period.shifts import curves_of
from scheduler.period.timetable import Timetable, ints
from solver.model import Bools

YES, IF_NEED_BE, NO = range(3)
_ANSWERS = {"yes": YES, "if need be": IF_NEED_BE, "no": NO}
Answers = NDArray[np.int8]  # people by shifts


@dataclass(frozen=True)
class _Window:
    """A row of the table, with its occurrences around the period."""

    record: Availability
    answer: int
    spans: list[Span]
    whole_days: bool
    speaks_for: Period


class Windows:
    """Everybody's availability on some days."""

    def __init__(self, workplace: Workplace, days: Period) -> None:
        self._workplace = workplace
        self._of: dict[str, list[_Window]] = defaultdict(list)
        for record in workplace.availability:
            self._of[record.employee].append(_window(record, workplace.settings.zone, days))

    def answers(self, timetable: Timetable, repeating_only: bool = False) -> Answers:
        """Whether each person can take each shift: `YES`, `IF_NEED_BE` or `NO`.

        For a stretch of need by the hour it is their best answer about any shift that covers some of it.
        """
        shifts = timetable.shifts
        curves = curves_of(self._workplace, timetable.period) if any(s.hourly for s in shifts) else None
        need = [shift for shift in shifts if shift.is_need]
        menu = curves.menu() if curves and need and self._of else []
        table = replace(timetable, shifts=[*shifts, *menu]) if menu else timetable
        answers = np.zeros((len(self._workplace.employees), len(table.shifts)), np.int8)
        jobs = _Jobs(self._workplace, table, curves)
        for employee, own in zip(self._workplace.employees, answers, strict=True):
            windows = self._of.get(employee.name, ())
            if windows := [one for one in windows if one.record.repeat or not repeating_only]:
                _answer(own, windows, table, jobs)
        offered = answers[:, len(shifts) :]
        for part, running in stretches(need, menu) if menu else ():
            column, best = table.columns[part.key], offered[:, list(running)].min(axis=1, initial=NO)
            is_first = part.start == shifts[column].start
            answers[:, column] = best if is_first else np.minimum(answers[:, column], best)
        return answers[:, : len(shifts)]


class _Jobs:
    """Finds the shifts that answers about a named job concern."""

    def __init__(self, workplace: Workplace, timetable: Timetable, curves: Curves | None) -> None:
        self._find, self._timetable = workplace.job_index.find, timetable
        self._bands = [band.shift for curve in (curves.all if curves else ()) for band in curve.bands]
        self._of_shifts, self._of_bands = (
            ShiftIndex(workplace, one) for one in (timetable.shifts, self._bands)
        )

    def fixed(self, window: _Window) -> list[int]:
        """The columns of the job's fixed shifts on the window's days."""
        shifts = self._timetable.shifts
        return [at for at in self._about(window, self._of_shifts, shifts) if not shifts[at].hourly]

    def hourly(self, windows: Sequence[_Window]) -> Bools:
        """The shifts by the hour that meet an hour that the windows refuse, or lie within those offered."""
        table = self._timetable
        found: Bools = np.zeros(len(table.shifts), np.bool_)
        spans: dict[tuple[str, str], list[Span]] = defaultdict(list)
        for window in windows if self._bands else ():
            for band in map(self._bands.__getitem__, self._about(window, self._of_bands, self._bands)):
                times = [(band.start, band.end)] if window.whole_days else window.spans
                spans[post_of(band)] += within(times, [(band.start, band.end)])
        for post, own in spans.items():
            fits = _overlapping if windows[0].answer == NO else _within
            found |= fits(joined(own), table) & [one.hourly and post_of(one) == post for one in table.shifts]
        return found

    def _about(self, window: _Window, index: ShiftIndex, shifts: Sequence[Shift]) -> list[int]:
        jobs, columns = self._find(window.record.job)[0], index.columns(window.record.job)
        if len(jobs) == 1 and not jobs[0].repeat:
            return columns
        days = {day for span in window.spans for day in _own_days(span, self._timetable.zone)}
        return [column for column in columns if shifts[column].day in days]


def answered_days(workplace: Workplace, days: Period) -> dict[str, tuple[int, bool]]:
    """By name: how many of the days their own answers are about, and whether any of those offers work.

    A standing row that began earlier is no answer for them.
    """
    zone, found, offering = workplace.settings.zone, defaultdict[str, set[date]](set), set[str]()
    for record in workplace.availability:
        if not record.repeat or record.start.date() in days:
            spans = occurrences(record, zone, midnight(days.first, zone), midnight(days.last + DAY, zone))
            if own := {day for one in spans for day in _own_days((one.start, one.end), zone) if day in days}:
                found[record.employee] |= own if not record.repeat or record.until else set()
                offering |= {record.employee} if record.available != "no" else set()
    return {name: (len(own), name in offering) for name, own in found.items()}


def _answer(answers: Answers, windows: Sequence[_Window], timetable: Timetable, jobs: _Jobs) -> None:
    """Fills in one person's answers. A dated one wins over one that repeats, and otherwise a no wins."""
    general = [one for one in windows if not one.record.job]
    offers, refusals = ([one for one in general if (one.answer == NO) == no] for no in (False, True))
    dated = [one for one in offers if not one.record.repeat]
    answers[:] = _by_offers(offers, timetable)
    if reluctant := [one for one in dated if one.answer == IF_NEED_BE]:
        willing = _inside([one for one in dated if one.answer == YES], timetable)
        answers[_barred(reluctant, timetable) & ~willing & (answers == YES)] = IF_NEED_BE
    for repeats in (True, False):
        named = [one for one in windows if one.record.job and bool(one.record.repeat) == repeats]
        for answer in (YES, IF_NEED_BE, NO) if named else ():
            alike = [one for one in named if one.answer == answer]
            answers[[column for window in alike for column in jobs.fixed(window)]] = answer
            answers[jobs.hourly(alike)] = answer
        if own := [one for one in refusals if bool(one.record.repeat) == repeats]:
            answers[_barred(own, timetable, dated if repeats else ())] = NO


def _window(record: Availability, zone: tzinfo, days: Period) -> _Window:
    begin, end = midnight(days.first, zone), midnight(days.last + DAY, zone)
    spans = [(one.start, one.end) for one in occurrences(record, zone, begin, end)]
    whole_days = record.start.time() == record.end.time() == time()
    own = _own_days(spans[-1], zone) if spans else Period(date.min, date.min)
    if record.repeat:
        later = occurrences(record, zone, end, midnight(date(limits.LAST_YEAR, 12, 31), zone))
        goes_on = not record.until and (is_endless(record) or next(later, None))
        own = Period(record.start.date(), record.until or (date.max if goes_on else own.last))
    return _Window(record, _ANSWERS[record.available], spans, whole_days, own)


def _own_days(span: Span, zone: tzinfo) -> Period:
    """The day on which a window starts and, if it is longer than a day, every later one that it reaches."""
    first, last = (moment.astimezone(zone).replace(tzinfo=None) for moment in (span[0], span[1] - SECOND))
    return Period(first.date(), last.date() if last - first >= DAY else first.date())


def _by_offers(offers: Sequence[_Window], timetable: Timetable) -> Answers:
    """The answers that `yes` and `if need be` windows alone give."""
    spoken_for = np.zeros(len(timetable.shifts), np.bool_)
    for days, whole_days in {(one.speaks_for, one.whole_days) for one in offers}:
        reaching = timetable.first_days if whole_days else timetable.last_days
        spoken_for |= (timetable.first_days <= days.last.toordinal()) & (days.first.toordinal() <= reaching)
    answers = np.where(spoken_for, NO, YES).astype(np.int8)
    answers[spoken_for & _inside(offers, timetable)] = IF_NEED_BE
    answers[_inside([one for one in offers if one.answer == YES], timetable)] = YES
    return answers


def _inside(windows: Sequence[_Window], timetable: Timetable) -> Bools:
    """The shifts that lie wholly inside the joined windows, or start on one of their whole days."""
    return _within(_spans(windows), timetable) | _starting_on_whole_days(windows, timetable)


def _barred(windows: Sequence[_Window], timetable: Timetable, lifting: Sequence[_Window] = ()) -> Bools:
    """The shifts that overlap one of the windows or start on their whole days, less what is lifted."""
    timed = without(_spans(one for one in windows if not one.whole_days), _spans(lifting))
    on_whole_days = _starting_on_whole_days(windows, timetable) & ~_inside(lifting, timetable)
    return _overlapping(timed, timetable) | on_whole_days


def _within(spans: Sequence[Span], timetable: Timetable) -> Bools:
    return _found(spans, timetable.starts, timetable.ends)


def _overlapping(spans: Sequence[Span], timetable: Timetable) -> Bools:
    return _found(spans, timetable.ends - 1, timetable.starts + 1)


def _starting_on_whole_days(windows: Sequence[_Window], timetable: Timetable) -> Bools:
    return _found(_spans(one for one in windows if one.whole_days), timetable.starts, timetable.starts + 1)


def _spans(windows: Iterable[_Window]) -> tuple[Span, ...]:
    return joined(span for window in windows for span in window.spans)


def _found(spans: Sequence[Span], begun_by: NDArray[np.int64], lasts_to: NDArray[np.int64]) -> Bools:
    """For each pair of moments, whether a span has begun by the first and lasts to the second."""
    starts = ints(int(start.timestamp()) for start, _ in spans)
    ends = np.append(ints(int(end.timestamp()) for _, end in spans), np.iinfo(np.int64).min)
    return np.asarray(ends[np.searchsorted(starts, begun_by, side="right") - 1] >= lasts_to)
