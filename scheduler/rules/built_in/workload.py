"""The built-in rules about which shifts one person can have together."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from fractions import Fraction
from itertools import combinations
from math import ceil, floor

import numpy as np

from scheduler import limits
from scheduler.domain.roster import Breach, Shift
from scheduler.domain.text import HUNDREDTHS, count, from_hundredths, number
from scheduler.domain.time import DAY, SECOND, Period, day_label, hours, runs_of
from scheduler.errors import FairshiftError
from scheduler.period.person import Person
from scheduler.period.ratings import SECONDS, ShiftIndex
from scheduler.period.situation import Situation
from scheduler.period.timetable import ints
from scheduler.rules.kind import BuiltIn, Easing, Scope, Stake, Work, fixed_work
from scheduler.rules.rows import People, Rows, Source
from scheduler.rules.words import with_times
from solver.model import Group, Known, Times


class Overlap(BuiltIn):
    """Nobody is in two places at once."""

    name, noun, stake = "overlap", "another shift at that time", Stake.PRESENCE

    def check(self, scope: Scope, work: Work) -> Iterator[Breach]:
        for pair in _closer_than(work, timedelta(0)):
            yield scope.breach(work.person, f"{_both(work, *pair)} at once", pair)

    def translate(self, scope: Scope, people: Sequence[Person], rows: Rows) -> None:
        """The shifts' spans, in their largest common unit, with the gap that each person needs."""
        start, end = scope.timetable.starts, scope.timetable.ends
        rest = ints(person.rest // SECOND for person in people)
        for person in people:
            _bar_near_fixed_work(scope, person, 0, rows)
        origin = start.min() if start.size else 0
        unit = int(np.gcd.reduce(np.concatenate([start - origin, end - origin, rest]))) or 1
        rows.times = Times((start - origin) // unit, (end - origin) // unit, rest // unit)


class RestHours(BuiltIn):
    """`rest_hours`: the least gap between any two jobs of one person. The solvers have it in `Times`."""

    name, noun, stake = "rest", "rest", Stake.REST

    def holds_for(self, situation: Situation) -> People:
        return tuple(person.row for person in situation.people if person.rest)

    def check(self, scope: Scope, work: Work) -> Iterator[Breach]:
        for earlier, later in _closer_than(work, work.person.rest):
            if (gap := hours(later.start - earlier.end)) >= 0:
                fact = f"{count(gap, 'hour')} of rest (needs {number(hours(work.person.rest))})"
                fact += f" between {_both(work, earlier, later)}"
                yield scope.breach(work.person, fact, (earlier, later), amount=gap)

    def translate(self, scope: Scope, people: Sequence[Person], rows: Rows) -> None:
        for person in people:
            _bar_near_fixed_work(scope, person, person.rest // SECOND, rows)

    def eased(self, situation: Situation, person: Person, breach: Breach) -> Easing | None:
        if 2 * breach.amount < hours(person.rest):
            return None
        rest = from_hundredths(floor(breach.amount * HUNDREDTHS))
        return Easing(f"a rest of {count(rest, 'hour')}", "rest_hours", rest)


def _closer_than(work: Work, gap: timedelta) -> Iterator[tuple[Shift, Shift]]:
    """Every two shifts with less than the gap between them, unless both are fixed."""
    own = work.in_order(True)
    for at, (earlier, new) in enumerate(own, 1):
        while at < len(own) and own[at][0].start - earlier.end < gap:
            if new or own[at][1]:
                yield earlier, own[at][0]
            at += 1


def _both(work: Work, one: Shift, other: Shift) -> str:
    return f"{with_times(one, work.person.zone)} and {with_times(other, work.person.zone)}"


def _bar_near_fixed_work(scope: Scope, person: Person, gap: int, rows: Rows) -> None:
    start, end, free = scope.timetable.starts, scope.timetable.ends, rows.allowed[person.row]
    for shift in fixed_work(person, True):
        free &= (end <= int(shift.start.timestamp()) - gap) | (int(shift.end.timestamp()) + gap <= start)


class DaysInARow(BuiltIn):
    """`max_days_in_a_row`: a working day is one on which a job starts."""

    name, noun, stake = "days", "their days in a row", Stake.DAYS

    def holds_for(self, situation: Situation) -> People:
        return tuple(one.row for one in situation.people if one.employee.max_days_in_a_row is not None)

    def check(self, scope: Scope, work: Work) -> Iterator[Breach]:
        most = work.person.employee.max_days_in_a_row or 0
        fixed = {shift.day for shift in fixed_work(work.person, True)}
        for run in runs_of(fixed | {shift.day for shift in work.shifts}):
            if len(run) > most and not fixed.issuperset(run):
                new = [shift for shift in work.shifts if shift.day in run and shift.day not in fixed]
                fact = f"{len(run)} days in a row (at most {most}) from {day_label(run.first)}"
                yield scope.breach(work.person, fact, new, run, size=len(run) - most, amount=len(run))

    def translate(self, scope: Scope, people: Sequence[Person], rows: Rows) -> None:
        """A run along the period's days, and the fixed days that adjoin it."""
        starting: dict[date, Group] = defaultdict(tuple)
        for column, shift in enumerate(scope.timetable.shifts):
            starting[shift.day] += (column,)
        for person in people:
            fixed = {shift.day for shift in fixed_work(person, True)}
            first, last = scope.timetable.period.first, scope.timetable.period.last
            while first - DAY in fixed:
                first -= DAY
            while last + DAY in fixed:
                last += DAY
            days = Period(first, last)
            cells = tuple(Known.WORKED if day in fixed else starting.get(day, Known.FREE) for day in days)
            most = person.employee.max_days_in_a_row or 0
            rows.limit_runs(Source(self.name), (person.row,), cells, most=most)

    def eased(self, situation: Situation, person: Person, breach: Breach) -> Easing:
        return Easing(f"{breach.amount} days in a row", "max_days_in_a_row", int(breach.amount))


class Conflicts(BuiltIn):
    """Jobs that never go to the same person in one roster."""

    name, noun = "conflict", "a conflict"

    def holds_for(self, situation: Situation) -> People:
        return super().holds_for(situation) if situation.workplace.conflicts else ()

    def check(self, scope: Scope, work: Work) -> Iterator[Breach]:
        past, rivals = [place.shift for place in work.person.history if place.worked], scope.situation.rivals
        concerned = [shift for shift in (*past, *work.shifts) if shift.job in rivals]
        for one, other in combinations(concerned, 2):
            if any(other.job in ids for ids in rivals[one.job]) and other not in past:
                yield scope.breach(
                    work.person, f"both {_both(work, one, other)}, which conflict", (one, other)
                )

    def translate(self, scope: Scope, people: Sequence[Person], rows: Rows) -> None:
        workplace, shifts, rivals = scope.situation.workplace, scope.timetable.shifts, scope.situation.rivals
        for person in people:
            past = (place.shift.job for place in person.history if place.worked)
            if jobs := {job for own in past for ids in rivals.get(own, ()) for job in ids}:
                rows.bar([person.row], [column for column, one in enumerate(shifts) if one.job in jobs])
        index = ShiftIndex(workplace, shifts)
        sides = [(index.columns(row.job), index.columns(row.other_job)) for row in workplace.conflicts]
        if sum(len(one) * len(other) for one, other in sides) > limits.CONFLICT_PAIRS:
            raise FairshiftError(
                f"The conflicts separate more than {limits.CONFLICT_PAIRS:,} pairs of shifts from "
                f"{scope.timetable.period}, which is the limit. "
                "Plan a shorter period, or name jobs by their id."
            )
        pairs = [
            np.stack(np.meshgrid(ints(one), ints(other)), axis=-1).reshape(-1, 2) for one, other in sides
        ]
        ordered = np.sort(np.concatenate(pairs), axis=1)
        rows.conflicts = np.unique(ordered[ordered[:, 0] != ordered[:, 1]], axis=0)


class Budget(BuiltIn):
    """The most effort that a person spends in one roster."""

    name, noun, stake = "budget", "their budget", Stake.BUDGET

    def holds_for(self, situation: Situation) -> People:
        return tuple(person.row for person in situation.people if person.budget is not None)

    def check(self, scope: Scope, work: Work) -> Iterator[Breach]:
        person, budget = work.person, work.person.budget or 0
        effort, columns = scope.situation.values.effort[person.row], scope.timetable.columns
        costly = [shift for shift in work.shifts if effort[columns[shift.key]]]
        total = _spent(person) + Fraction(sum(int(effort[columns[shift.key]]) for shift in costly), SECONDS)
        if costly and total > budget:
            fact = f"an effort of {number(total)} on a budget of {number(budget)}"
            yield scope.breach(
                person, fact, costly, scope.timetable.period, size=ceil(total - budget), amount=total
            )

    def translate(self, scope: Scope, people: Sequence[Person], rows: Rows) -> None:
        for person in people:
            rows.budget[person.row] = max(0, floor(((person.budget or 0) - _spent(person)) * SECONDS))
        rows.allowed &= scope.situation.values.effort <= rows.budget[:, None]

    def eased(self, situation: Situation, person: Person, breach: Breach) -> Easing:
        weeks = Fraction(len(situation.period), 7) if situation.settings.budget_per == "week" else 1
        budget = from_hundredths(ceil(breach.amount / weeks * HUNDREDTHS))
        more = budget - (person.employee.budget or 0)
        in_hours = all(situation.place(person, shift).effort == shift.hours for shift in breach.shifts)
        text = count(more, "more hour") if in_hours else f"{number(more)} more"
        return Easing(f"{text} of budget", "budget", budget)


def _spent(person: Person) -> Fraction:
    return sum((place.effort for place in person.history), Fraction(0))
