"""Who can work when: their working week, the days on which they are there, and the shifts open to them.

The functions about shifts each give a people-by-shifts matrix, whatever else those people work.
"""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, tzinfo
from fractions import Fraction
from functools import cached_property
from itertools import compress, islice

import numpy as np

from scheduler.domain.basis import CLOSED, FREE, OPEN, Basis, Week
from scheduler.domain.packs import rules_in_force
from scheduler.domain.records import Days, Job, Rule
from scheduler.domain.roster import SATURDAY, Shift
from scheduler.domain.text import fold
from scheduler.domain.time import DAY, MINUTE, Period, midnight, wall_time, week_of
from scheduler.domain.workplace import Workplace
from scheduler.period.availability import NO, Windows
from scheduler.period.person import Person, days_of, joined, people_of, within
from scheduler.period.public_holidays import Holidays
from scheduler.period.published import Published
from scheduler.period.ratings import REFUSED, SECONDS, values_of
from scheduler.period.shifts import job_shifts, paid_seconds
from scheduler.period.timetable import Selector, Timetable, ints
from scheduler.period.vocabulary import Vocabulary
from solver.model import Bools

_AROUND = 14  # the days on each side of a week that show what is usual in it
_THIS = _AROUND // 7  # a week's place among those around it
_ON_CALL = Fraction(1, 3)  # of the contracted hours: with less work than this a team is on call
MINUTES_A_DAY = DAY // MINUTE


@dataclass(frozen=True, eq=False, kw_only=True)
class Presence:
    """One person's days in and around a period, for the rules whose minimums shrink with them."""

    person: Person
    timetable: Timetable  # of the whole period
    weeks: Sequence[Week]  # those that the period touches
    open_days: frozenset[date]  # of the period: those with work that their standing limits allow
    able: Bools  # [shift of the whole period]: whether their own bars let them take it
    lengths: Sequence[int]  # the paid seconds of the shifts that they can take, each length once, in order

    def is_open(self, day: date) -> bool:
        """Whether the day is of their working week, or has work for them all the same."""
        return day in self.open_days or self._letter(day) != FREE

    def is_absent(self, day: date) -> bool:
        """Whether a known day is one of their `absent_days`."""
        return day in self.absent_days

    def is_present(self, day: date) -> bool:
        """Whether the day is open and they are not absent."""
        return day not in self.absent_days and self.is_open(day)

    def open_in_week(self, first: date) -> int:
        """How many open days the week from that day has."""
        return sum(self.is_open(first + DAY * offset) for offset in range(7))

    @cached_property
    def absent_days(self) -> frozenset[date]:
        """The known days that are closed, outside their employment, or on which leave rules out all work."""
        person, table = self.person, self.timetable
        employee, known = person.employee, table.known
        away = known if employee.first_day or employee.last_day else known & person.leave_days
        closed = (day for day in table.period if day not in self.open_days and self._letter(day) != FREE)
        whole = midnight(table.period.first, table.zone), midnight(table.period.last + DAY, table.zone)
        touched = {day for span in within(person.leave, [whole]) for day in days_of(span, table.zone)}
        barred = (
            day
            for day in (touched & self.open_days) - (known & person.leave_days)
            if all(person.on_leave_during(table.shifts[column]) for column in table.on_day[day])
        )
        return frozenset(
            [
                *barred,
                *filter(person.is_away_on, away),
                *filter(known.__contains__, closed),
                *table.idle_holidays,
            ]
        )

    @cached_property
    def longest_job(self) -> Fraction:
        """The paid hours of the longest shift that they can take, at most 24."""
        return min(Fraction(24), Fraction(max(self.lengths, default=0), SECONDS))

    def _letter(self, day: date) -> str:
        """A week that the period does not touch is like the nearest that it does."""
        week, offset = divmod((day - self._first).days, 7)
        return self.weeks[max(0, min(week, len(self.weeks) - 1))].days[offset]

    @cached_property
    def _first(self) -> date:
        return week_of(self.timetable.period.first, self.timetable.first_weekday)


class WorkingWeeks:
    """What the workplace says of everybody's days in a period, whatever is published.

    A weekday is of somebody's working week if it has work that their standing limits allow in most of the
    five weeks around. Occurrences that were called off count, and so does nothing that goes by date. Where
    the weeks are not alike, each one's working days are those on which it has work.
    """

    def __init__(self, workplace: Workplace, period: Period, shifts: list[Shift]) -> None:
        """`shifts` are the period's work."""
        settings = workplace.settings
        self._workplace, self._period, self._holidays = workplace, period, Holidays(workplace)
        first, last = (week_of(day, settings.first_weekday) for day in (period.first, period.last))
        self._days, self._dates = Period(first, last + 6 * DAY).widened(_AROUND), list(period)
        self._people = people_of(
            workplace, period, midnight(period.last + DAY, settings.zone), Published(), ()
        )
        single = {job.id for job in workplace.jobs if not job.repeat}
        as_usual = [shift for shift in shifts if shift.job in single and not shift.hourly]
        usual = _usual_shifts(workplace, self._days, {shift.job for shift in as_usual})
        table = self._table = Timetable(
            shifts=[*usual, *shifts],
            period=self._days,
            zone=settings.zone,
            first_weekday=settings.first_weekday,
            holidays=self._holidays,
            vocabulary=Vocabulary(workplace.employees, workplace.jobs, settings.night),
            known=frozenset(self._days),
            past=frozenset(),
            settled=(),
        )
        qualified = skilled(self._people, table)
        answers = Windows(workplace, table.workable).answers(table, repeating_only=True)
        self._allowed = qualified & (answers != NO) & _willing(workplace, table)
        self._allowed &= not_off(len(self._people), table, _undated(rules_in_force(workplace)))
        is_usual = np.arange(len(table.shifts)) < len(usual)
        repeating = {job.id for job in workplace.jobs if _is_regular(job, settings.zone)}
        repeats = np.array([shift.job in repeating for shift in table.shifts], np.bool_)
        self._usual, self._repeating = self._by_day(self._allowed), self._by_day(self._allowed & repeats)
        names = Counter(fold(job.name) for job in workplace.jobs)
        once = {job.id for job in workplace.jobs if not job.repeat and names[fold(job.name)] == 1}
        again = np.array([shift.job not in once for shift in table.shifts], np.bool_)
        self._recurring = self._by_day(self._allowed & again)
        self._skilled, self._open = self._by_day(qualified), self._by_day(self._allowed & ~is_usual)
        self._any = self._by_day(np.ones((1, len(is_usual)), np.bool_))[0]
        self._work = Counter[date]()
        for shift in (*usual, *as_usual):
            self._work[shift.day] += shift.maximum * paid_seconds(shift)

    @cached_property
    def bases(self) -> dict[str, Basis]:
        """By name, as if the period were planned now."""
        weeks = [self._weeks(at) for at in range(_AROUND, len(self._days) - _AROUND, 7)]
        clocks: dict[bytes, tuple[tuple[int, int], ...]] = {}
        times: dict[tuple[tuple[int, int], ...], int] = {}
        kinds = ints(
            times.setdefault(minutes_of(one, self._table.zone), len(times)) for one in self._table.shifts
        )
        found = {}
        for person, allowed in zip(self._people, self._allowed, strict=True):
            if (key := allowed.tobytes()) not in clocks:
                has = np.bincount(kinds[allowed], minlength=len(times)).tolist()
                clocks[key] = joined(span for spans, at in times.items() if has[at] for span in spans)
            own = tuple(week[person.row] for week in weeks)
            found[person.name] = Basis(weeks=own, clock=clocks[key], leave=person.leave)
        return found

    def open_days(self, row: int) -> frozenset[date]:
        """The period's days with work that a person's standing limits allow."""
        start = (self._period.first - self._days.first).days
        return frozenset(compress(self._dates, self._open[row, start:].tolist()))

    def _by_day(self, allowed: Bools) -> Bools:
        """People by shifts as people by days."""
        found = np.zeros((len(allowed), len(self._days)), np.bool_)
        for day, columns in self._table.on_day.items():
            if day in self._days:
                found[:, (day - self._days.first).days] = allowed[:, columns].any(axis=1)
        return found

    def _weeks(self, at: int) -> list[Week]:
        """Everybody's week that begins so many days in."""
        near = np.arange(at - _AROUND, at + 7 + _AROUND).reshape(-1, 7)
        dates = np.array([self._days.first + DAY * int(offset) for offset in near.flat]).reshape(near.shape)
        busy, this = self._any[near], near[_THIS]
        # A day tells nothing before the first job, after the last, in an empty week, or on an empty holiday.
        first, last = (near[busy].min(), near[busy].max()) if busy.any() else (1, 0)
        tells = (first <= near) & (near <= last) & busy.any(axis=1, keepdims=True)
        is_holiday = np.vectorize(self._holidays.__contains__)(dates)
        tells &= busy | ~is_holiday
        weekend = np.array([day.weekday() >= SATURDAY for day in dates[0]])
        usual, repeating = self._usual[:, near], np.asarray(self._repeating[:, near].any(axis=1))
        times, is_single = usual.sum(axis=1), ~repeating.any(axis=1, keepdims=True)
        # A job that comes but once does not make a working day of a weekend.
        recurring = np.asarray(self._recurring[:, near].any(axis=1))
        extra = (
            weekend & (times == 1) & ~recurring & (recurring.any(axis=1, keepdims=True) | (busy.sum() == 1))
        )
        works = (2 * times > tells.sum(axis=0)) & ((times > 1) | repeating | is_single) & ~extra
        # Of a weekday that nothing tells about, the working week has Monday to Friday, or else all.
        unknown = ~tells.any(axis=0) | ~works.any(axis=1, keepdims=True)
        works |= unknown & (~weekend | (times * (weekend & ~extra)).any(axis=1, keepdims=True))
        # A weekday without work is closed only where it breaks a steady run of weeks.
        others = (np.arange(len(near)) != _THIS) & tells.any(axis=1)
        alike = ((usual == works[:, None]) | ~tells).all(axis=2)[:, others].sum(axis=1, keepdims=True)
        has, told = usual[:, _THIS], tells[_THIS]
        is_steady = (alike > 1) & (2 * alike > others.sum())
        always = (times == tells[others].sum(axis=0)) & (usual[:, :_THIS].any(axis=1) | ~repeating)
        is_gap = is_steady & always & ~self._skilled[:, this] & ~(has & ~works).any(axis=1, keepdims=True)
        # What is there that day, but not for them, is none of their week, unless nothing ever is.
        theirs = works & (has | is_gap | ~(told | self._skilled[:, this]))
        theirs |= has & is_single & ~is_steady & ~extra
        works = np.where(theirs.any(axis=1, keepdims=True), theirs, works)
        # Nothing is cancelled on a day that never had work, or where single jobs begin or run out.
        is_due = ((is_single & ~is_steady) | (times == 0)) & ~has & ~is_holiday[_THIS]
        is_due &= has.any(axis=1, keepdims=True)
        inside = np.array([day in self._period for day in dates[_THIS]])
        letters = np.where(works, np.where(self._open[:, this] | is_due | ~inside, OPEN, CLOSED), FREE)
        work = max(sum(self._work[day] for day in week) for week in dates)
        work = work * 7 // max(1, min(7, int(last - first) + 1))
        on_call = bool(busy.any()) and work < _ON_CALL * SECONDS * self._contracted(dates[_THIS][0])
        return [Week("".join(days), on_call) for days in letters.tolist()]

    def _contracted(self, first: date) -> Fraction:
        """The hours that all contracts ask for in the week from that day."""
        there = (one for one in self._people if one.employed_on(first) or one.employed_on(first + 6 * DAY))
        return Fraction(sum(one.employee.on(first).weekly_contract or 0 for one in there))


def minutes_of(shift: Shift, zone: tzinfo) -> tuple[tuple[int, int], ...]:
    """The stretches of the clock that a shift covers, in minutes from midnight."""
    start, end = wall_time(shift.start, zone), wall_time(shift.end, zone)
    first = 60 * start.hour + start.minute
    last = first + min(MINUTES_A_DAY, (end - start) // MINUTE)
    return ((first, last),) if last <= MINUTES_A_DAY else ((0, last - MINUTES_A_DAY), (first, MINUTES_A_DAY))


def _usual_shifts(workplace: Workplace, days: Period, but: Collection[str]) -> list[Shift]:
    """The shifts that there would be, had none been called off for a day, `but` for some jobs."""
    zone = workplace.settings.zone
    jobs = (
        replace(job, except_days=(), people_on=(), except_holidays=False) if _is_regular(job, zone) else job
        for job in workplace.jobs
        if job.id not in but
    )
    return [shift for job in jobs for shift in job_shifts(job, zone, days)]


def _is_regular(job: Job, zone: tzinfo) -> bool:
    """Whether it repeats. One that ends and skips a quarter of its days, as a rota's may, is single jobs."""
    skipped = len(job.except_days)
    if not job.until or skipped < 2 or job.until - job.start.date() < 7 * DAY:
        return bool(job.repeat)
    shifts = job_shifts(job, zone, Period(job.start.date(), job.until))
    return any(islice(shifts, 3 * skipped, None))


def _undated(rules: Iterable[Rule]) -> Iterator[Rule]:
    """The rules that hold week after week, without the dates that they also name."""
    for rule in (one for one in rules if one.keeps_off):
        weekly = Days(weekdays=rule.days.weekdays, negated=rule.days.negated)
        if rule.days == weekly:
            if (weekly.weekdays or not rule.last_day) and len(rule.other.words) in (0, 7):  # a cycle's
                yield rule
        elif weekly.weekdays and not weekly.negated:
            yield replace(rule, days=weekly)


def skilled(people: Sequence[Person], timetable: Timetable) -> Bools:
    """Who has all of a shift's skills on its day."""
    needs: dict[frozenset[str], int] = {}
    need_of = ints(needs.setdefault(frozenset(map(fold, one.skills)), len(needs)) for one in timetable.shifts)
    found = np.empty((len(people), len(need_of)), np.bool_)
    for person, own in zip(people, found, strict=True):
        for day in (date.min, *(change.first_day for change in person.employee.amendments)):
            skills, later = person.skills_on(day), timetable.first_days >= day.toordinal()
            own[later] = np.array([need <= skills for need in needs], np.bool_)[need_of[later]]
    return found


def employed(people: Sequence[Person], timetable: Timetable) -> Bools:
    """Who is employed on every day that a shift is on."""
    first = ints((person.employee.first_day or date.min).toordinal() for person in people)[:, None]
    last = ints((person.employee.last_day or date.max).toordinal() for person in people)[:, None]
    return (first <= timetable.first_days) & (timetable.last_days <= last)


def not_on_leave(people: Sequence[Person], timetable: Timetable) -> Bools:
    """Who has no leave that overlaps a shift."""
    found = np.ones((len(people), len(timetable.shifts)), np.bool_)
    for person, own in zip(people, found, strict=True):
        for start, end in person.leave:
            own &= (timetable.ends <= start.timestamp()) | (end.timestamp() <= timetable.starts)
    return found


def _willing(workplace: Workplace, timetable: Timetable) -> Bools:
    """Who has no standing rating of `no` for a shift."""
    ratings = tuple(one for one in workplace.ratings if not isinstance(one.day, date))
    if all(one.satisfaction != "no" for one in ratings):
        return np.ones((len(workplace.employees), len(timetable.shifts)), np.bool_)
    return np.asarray(
        values_of(replace(workplace, ratings=ratings), timetable.shifts).satisfaction != REFUSED
    )


def not_off(people: int, timetable: Timetable, rules: Iterable[Rule]) -> Bools:
    """Who is not kept from a shift by a must."""
    found = np.ones((people, len(timetable.shifts)), np.bool_)
    for rule in (one for one in rules if one.keeps_off):
        for rows, spell in timetable.vocabulary.spells(rule.who):
            found[np.ix_(rows, Selector(rule, timetable, spell).kept_off(rule))] = False
    return found
