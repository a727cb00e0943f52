"""Who works how much: weekly limits, nobody a shift or more from their contract, and then reserves least."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from fractions import Fraction
from itertools import pairwise
from math import ceil, floor, gcd
from typing import NamedTuple

from scheduler.domain.roster import Breach, Shift
from scheduler.domain.text import HUNDREDTHS, count, from_hundredths, number
from scheduler.domain.time import DAY, Period, day_label, week_of
from scheduler.period.fair_parts import exact, fair_parts_of
from scheduler.period.pay import Pay
from scheduler.period.person import Person
from scheduler.period.ratings import SECONDS
from scheduler.period.shifts import paid_parts, paid_seconds
from scheduler.period.situation import Situation
from scheduler.period.timetable import Timetable
from scheduler.rules.counting import paid_terms, size_of, stretches
from scheduler.rules.kind import BuiltIn, Easing, Scope, Stake, Work, fixed_work
from scheduler.rules.rows import People, Rows, Source, Terms
from solver.model import Step

_MOST_LENGTHS = 4  # with more lengths of shift than this, each is rounded down to one of so many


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
                yield scope.breach(person, fact, shifts, week, size=size, amount=total)

    def translate(self, scope: Scope, people: Sequence[Person], rows: Rows) -> None:
        """A total for each week. A shortfall counts by the hour, as one of a contract does."""
        timetable = scope.timetable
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
            for week, least in _minimums(scope.situation, person):
                source, lacking = Source("hours", Step.CONTRACTS, stretch=week), least - before[week.first]
                rows.limit_total(source, (person.row,), terms[week], least=lacking, size=SECONDS)

    def eased(self, situation: Situation, person: Person, breach: Breach) -> Easing:
        most = from_hundredths(ceil(breach.amount * HUNDREDTHS))
        return Easing(f"{count(most, 'hour')} a week", "max_hours_per_week", most)


def shortfalls(
    situation: Situation, person: Person, shifts: Sequence[Shift]
) -> Iterator[tuple[Period, Fraction]]:
    """Each week in which somebody with these shifts is short of their minimum, with the hours missing."""
    minimums = list(_minimums(situation, person))
    worked = _by_week((*shifts, *person.fixed) if minimums else (), situation.timetable)
    for week, least in minimums:
        if worked[week.first] < least:
            yield week, Fraction(least - worked[week.first], SECONDS)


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


def _minimums(situation: Situation, person: Person) -> Iterator[tuple[Period, int]]:
    """Each week's minimum in seconds, shrunk to the open days that are known and present. Whole minutes."""
    employee = person.employee
    if not (employee.min_hours_per_week or employee.amendments):
        return
    own, timetable = situation.presence[person.row], situation.timetable
    for week in _weeks(timetable.period, timetable):
        days = [day for day in week if day in timetable.known and own.is_present(day)]
        if hours := sum(employee.on(day).min_hours_per_week or 0 for day in days):
            yield week, int(hours * 60) // own.open_in_week(week.first) * 60


class Target(NamedTuple):
    """The hours that somebody should work in the period."""

    due: Fraction
    made_up: Fraction  # the hours more (+) or fewer (-) that make up for earlier rosters
    most: Fraction  # with their overtime, and with what they would be due if there were work for them
    lengths: tuple[int, ...]  # the paid seconds that "a shift" can mean for them, in order
    worked: tuple[int, ...]  # the paid seconds of each of their shifts that are history

    def least_with(self, length: int) -> int:
        """The fewest seconds that are less than a shift of that length too few."""
        return floor((self.due + self.made_up) * SECONDS) - length + 1

    def most_with(self, length: int) -> int:
        """The most seconds that are less than a shift of that length too many."""
        return ceil(self.most * SECONDS) + length - 1

    def length_of(self, seconds: int) -> int:
        """What a shift counts as."""
        return max((one for one in self.lengths if one <= seconds), default=self.lengths[0])


class Contracts(BuiltIn):
    """A shift is the longest that the person has. A breach counts by the hour.

    Somebody is under a shift over exactly if, for every length, their shifts that are no longer than it add
    up to less than one of that length over. So each length has a limit of its own.
    """

    name, strength, heading = "contract", 1, "Far from their due hours"

    def holds_for(self, situation: Situation) -> People:
        return tuple(
            person.row
            for person in situation.people
            if any(one.contract_hours is not None for _, one in person.employee.versions())
        )

    def check(self, scope: Scope, work: Work) -> Iterator[Breach]:
        if not (target := scope.shared(targets).get(work.person.row)):
            return
        own = [*target.worked, *map(paid_seconds, work.shifts)]
        longest, worked = target.length_of(max(own, default=0)), sum(own)
        misses = [0 if work.person.employee.reserve else target.least_with(longest) - worked]
        for length in target.lengths:
            now, fixed = (
                sum(s for s in one if target.length_of(s) <= length) for one in (own, target.worked)
            )
            misses.append(now - max(fixed, target.most_with(length)))
        if size := sum(ceil(Fraction(miss, SECONDS)) for miss in misses if miss > 0):
            hours, more = Fraction(worked, SECONDS), "more" if target.made_up > 0 else "fewer"
            earlier = f", and {number(abs(target.made_up))} {more} for earlier rosters"
            fact = f"{count(hours, 'hour')} ({number(target.due)} due{earlier * bool(target.made_up)})"
            yield scope.breach(
                work.person, fact, work.shifts, scope.timetable.period, size=size, amount=hours
            )

    def translate(self, scope: Scope, people: Sequence[Person], rows: Rows) -> None:
        source = Source(self.name, Step.CONTRACTS, stretch=scope.timetable.period)
        paid = list(enumerate(scope.timetable.paid.tolist()))
        made: dict[tuple[object, ...], Terms] = {}

        def terms(up_to: int | None = None, steps: tuple[int, ...] = ()) -> Terms:
            """The shifts shorter than `up_to`. Each of the later `steps` that one reaches adds its rise."""
            if (up_to, steps) not in made:
                shifts = [((column,), seconds) for column, seconds in paid if not up_to or seconds < up_to]
                rises = [
                    (tuple(c for c, s in paid if s >= high), high - low) for low, high in pairwise(steps)
                ]
                made[up_to, steps] = Terms([*shifts, *rises], SECONDS)
            return made[up_to, steps]

        for row, target in scope.shared(targets).items():
            lengths, has = target.lengths, target.length_of(max(target.worked, default=0))
            steps = lengths[lengths.index(has) :]
            least = (
                0
                if scope.situation.people[row].employee.reserve
                else target.least_with(has) - sum(target.worked)
            )
            if steps[1:]:
                rows.limit_total(source, (row,), terms(steps=steps), least=least, size=SECONDS)
            for length, up_to in zip(lengths, (*lengths[1:], None), strict=True):
                most = target.most_with(length) - sum(s for s in target.worked if not up_to or s < up_to)
                lower = 0 if up_to or steps[1:] else least
                rows.limit_total(source, (row,), terms(up_to), least=lower, most=most, size=SECONDS)


class Reserves(BuiltIn):
    """Every paid hour of a reserve counts, or every cent where they all have `pay`. It breaches nothing."""

    name, strength = "reserve", 1

    def holds_for(self, situation: Situation) -> People:
        return tuple(person.row for person in situation.people if person.employee.reserve)

    def translate(self, scope: Scope, people: Sequence[Person], rows: Rows) -> None:
        terms = _costs(scope, people) or dict.fromkeys(scope.rows, paid_terms(scope.timetable.shifts))
        size = gcd(*(own.divisor for own in terms.values())) or 1
        for row, own in terms.items():
            rows.limit_total(Source(self.name, Step.RESERVE), (row,), own, most=0, size=size)


def targets(scope: Scope) -> dict[int, Target]:
    """By row, for those who are due hours and can take a shift. At most a shift a week is made up."""
    found, situation = {}, scope.situation
    period = situation.period
    for row in scope.rows if scope.timetable.undecided else ():
        person, hours, presence = situation.people[row], situation.hours[row], situation.presence[row]
        if hours.due is None or hours.contracted is None:
            continue
        shifts = (situation.ledger.worked(place) for place in person.history)
        worked = tuple(paid_seconds(shift) for shift in shifts if shift)
        if not (lengths := sorted({*presence.lengths, *worked} - {0})):
            continue
        today = [person.employee.on(day) for day in (period.first, period.last)]
        limit = presence.longest_job * hours.weeks
        made_up = max(-limit, -max(Fraction(0), hours.due), min(limit, -situation.balances[row]))
        if made_up > 0:  # only as far as their days, shifts and limits leave room
            made_up = min(made_up, max(Fraction(0), exact(fair_parts_of(situation).most[row]) - hours.due))
        overtime = Fraction(max(one.max_overtime for one in today)) * hours.weeks
        minimum = Fraction(max(one.min_hours_per_week or 0 for one in today)) * hours.weeks
        most = max(
            minimum, hours.contracted + (max(Fraction(0), made_up) + overtime if overtime else made_up)
        )
        if len(lengths) > _MOST_LENGTHS:
            lengths = [lengths[at * (len(lengths) - 1) // (_MOST_LENGTHS - 1)] for at in range(_MOST_LENGTHS)]
        found[row] = Target(hours.due, made_up, most, tuple(lengths), worked)
    return found


def _costs(scope: Scope, reserves: Iterable[Person]) -> dict[int, Terms]:
    """By row, what each shift costs in cents before any weekly overtime. Empty if anybody's is not known."""
    pay, found = Pay(scope.situation.workplace), {}
    for person in reserves:
        shifts = (
            (c, shift) for c, shift in enumerate(scope.timetable.shifts) if not person.is_away_for(shift)
        )
        costs = {column: pay.of_shift(person.employee, shift) for column, shift in shifts}
        if None in costs.values():
            return {}
        found[person.row] = Terms(
            ((c,), max(1, round((cost or 0) * HUNDREDTHS))) for c, cost in costs.items()
        )
    return found
