"""What people's availability windows say about each shift."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, time, tzinfo

import numpy as np
from numpy.typing import NDArray

from scheduler import limits
from scheduler.domain.records import Availability
from scheduler.domain.recurrence import is_endless, occurrences
from scheduler.domain.time import DAY, SECOND, Period, midnight
from scheduler.domain.workplace import Workplace
from scheduler.period.person import Span, joined
from scheduler.period.ratings import ShiftIndex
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
        """Whether each person can take each shift: `YES`, `IF_NEED_BE` or `NO`."""
        employees = self._workplace.employees
        answers = np.zeros((len(employees), len(timetable.shifts)), np.int8)
        index = ShiftIndex(self._workplace, timetable.shifts)
        for employee, own in zip(employees, answers, strict=True):
            windows = [
                one for one in self._of.get(employee.name, ()) if one.record.repeat or not repeating_only
            ]
            if not windows:
                continue
            general = [one for one in windows if not one.record.job]
            own[:] = _by_offers([one for one in general if one.answer != NO], timetable)
            for window in sorted((one for one in windows if one.record.job), key=lambda one: one.answer):
                own[self._about(window, index, timetable)] = window.answer
            own[_barred([one for one in general if one.answer == NO], timetable)] = NO
        return answers

    def _about(self, window: _Window, index: ShiftIndex, timetable: Timetable) -> list[int]:
        """The columns that an answer about a named job concerns."""
        jobs, columns = self._workplace.job_index.find(window.record.job)[0], index.columns(window.record.job)
        if len(jobs) == 1 and not jobs[0].repeat:
            return columns
        days = {day for span in window.spans for day in _own_days(span, timetable.zone)}
        return [column for column in columns if timetable.shifts[column].day in days]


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
    covered = _found(_spans(windows), timetable.starts, timetable.ends)
    return covered | _starting_on_whole_days(windows, timetable)


def _barred(windows: Sequence[_Window], timetable: Timetable) -> Bools:
    """The shifts that overlap one of the windows, or start on one of their whole days."""
    timed = _spans(one for one in windows if not one.whole_days)
    return _found(timed, timetable.ends - 1, timetable.starts + 1) | _starting_on_whole_days(
        windows, timetable
    )


def _starting_on_whole_days(windows: Sequence[_Window], timetable: Timetable) -> Bools:
    return _found(_spans(one for one in windows if one.whole_days), timetable.starts, timetable.starts + 1)


def _spans(windows: Iterable[_Window]) -> tuple[Span, ...]:
    return joined(span for window in windows for span in window.spans)


def _found(spans: Sequence[Span], begun_by: NDArray[np.int64], lasts_to: NDArray[np.int64]) -> Bools:
    """For each pair of moments, whether a span has begun by the first and lasts to the second."""
    starts = ints(int(start.timestamp()) for start, _ in spans)
    ends = np.append(ints(int(end.timestamp()) for _, end in spans), np.iinfo(np.int64).min)
    return np.asarray(ends[np.searchsorted(starts, begun_by, side="right") - 1] >= lasts_to)
