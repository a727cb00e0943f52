"""`max_hours_per_week` and `min_hours_per_week`: paid hours in each calendar week, split at midnight."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date
from fractions import Fraction
from math import ceil

from scheduler.domain.roster import Breach, Shift
from scheduler.domain.text import HUNDREDTHS, count, from_hundredths, number
from scheduler.domain.time import DAY, Period, day_label, week_of
from scheduler.period.person import Person
from scheduler.period.presence import Presence
from scheduler.period.ratings import SECONDS
from scheduler.period.shifts import paid_parts
from scheduler.period.situation import Situation
from scheduler.period.timetable import Timetable
from scheduler.rules.counting import size_of, stretches
from scheduler.rules.kind import BuiltIn, Easing, Stake
from scheduler.rules.rows import People, Rows, Source, Terms
from scheduler.rules.scope import Scope, Work, fixed_work
from solver.model import Step

PresenceOf = Callable[[Person], Presence]


class WeeklyHours(BuiltIn):
    """The most hours forbid work. The least are no must, and `shortfalls` lists what they lack."""

    name, noun, stake = "hours", "their weekly hours", Stake.HOURS

    def holds_for(self, situation: Situation) -> People:
        return tuple(
            person.row
            for person in situation.people
            for one in [person.employee]
            if one.max_hours_per_week is not None or one.min_hours_per_week or one.amendments
        )

    def check(self, scope: Scope, work: Work) -> Iterator[Breach]:
        """Every week in which the person's shifts take them past their most hours."""
        person, timetable = work.person, scope.timetable
        worked = _by_week((*work.shifts, *fixed_work(person, True)), timetable)
        for first in sorted(_by_week(work.shifts, timetable)):
            week = Period(first, first + 6 * DAY)
            if (most := _most(person, week)) is not None and worked[first] > most:
                total, limit = Fraction(worked[first], SECONDS), Fraction(most, SECONDS)
                fact = f"{count(total, 'hour')} (at most {number(limit)}) in the week of {day_label(first)}"
                shifts = [shift for shift in work.shifts if first in _by_week([shift], timetable)]
                size = size_of(worked[first] - most, "hours")
                yield work.breach("hours", shifts, fact, days=week, size=size, amount=total)

    def translate(self, scope: Scope, people: Sequence[Person], rows: Rows) -> None:
        """A total for each week. A shortfall counts by the hour, as one of a contract does."""
        timetable, presence = scope.timetable, scope.presence
        loads = defaultdict(list)
        for column, shift in enumerate(timetable.shifts):
            for first, seconds in _by_week([shift], timetable).items():
                loads[first].append(((column,), seconds))
        terms = {week: Terms(loads[week.first], SECONDS) for week in _weeks(timetable.workable, timetable)}
        for person in people:
            before = _by_week(fixed_work(person, True), timetable)
            for week, load in terms.items():
                if (most := _most(person, week)) is not None:
                    rows.limit_total(
                        Source("hours", stretch=week), (person.row,), load, most=most - before[week.first]
                    )
            before = _by_week(person.fixed, timetable)
            for week, least in _minimums(person, timetable, presence):
                source, lacking = Source("hours", Step.CONTRACTS, stretch=week), least - before[week.first]
                rows.limit_total(source, (person.row,), terms[week], least=lacking, size=SECONDS)

    def eased(self, situation: Situation, person: Person, breach: Breach) -> Easing:
        most = from_hundredths(ceil(breach.amount * HUNDREDTHS))
        return Easing(f"{count(most, 'hour')} a week", "max_hours_per_week", most)


def shortfalls(work: Work, timetable: Timetable, presence: PresenceOf) -> Iterator[tuple[date, Fraction]]:
    """Each week in which the person is short of their minimum, by its first day, with the hours missing."""
    worked = None
    for week, least in _minimums(work.person, timetable, presence):
        worked = worked or _by_week((*work.shifts, *work.person.fixed), timetable)
        if worked[week.first] < least:
            yield week.first, Fraction(least - worked[week.first], SECONDS)


def _weeks(days: Period, timetable: Timetable) -> Iterator[Period]:
    return stretches("week", days, timetable.period, timetable.first_weekday)


def _by_week(shifts: Iterable[Shift], timetable: Timetable) -> Counter[date]:
    """Paid seconds, by the week's first day."""
    worked: Counter[date] = Counter()
    for shift in shifts:
        for day, seconds in paid_parts(shift, timetable.zone):
            worked[week_of(day, timetable.first_weekday)] += seconds
    return worked


def _most(person: Person, week: Period) -> int | None:
    """Seconds. A week in which the limit changes has the higher one, so that its earlier days stay valid."""
    employee = person.employee
    limits = [employee.on(day).max_hours_per_week for day in (week if employee.amendments else [week.first])]
    return None if None in limits else int(max(limit or 0 for limit in limits) * SECONDS)


def _minimums(person: Person, timetable: Timetable, presence: PresenceOf) -> Iterator[tuple[Period, int]]:
    """Each week's minimum in seconds, shrunk to the open days that are known and present. Whole minutes."""
    employee = person.employee
    if not (employee.min_hours_per_week or employee.amendments):
        return
    own = presence(person)
    for week in _weeks(timetable.period, timetable):
        days = [day for day in week if day in timetable.known and own.is_present(day)]
        if hours := sum(employee.on(day).min_hours_per_week or 0 for day in days):
            yield week, int(hours * 60) // own.open_in_week(week.first) * 60
