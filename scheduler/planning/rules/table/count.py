"""`count`: between `min` and `max` jobs, hours, days, days off or weekends in each stretch."""

from bisect import bisect_left, bisect_right
from collections.abc import Hashable, Iterable, Iterator, Sequence
from datetime import date
from fractions import Fraction
from functools import cached_property
from math import ceil, floor
from typing import Generic, NamedTuple, TypeVar

from scheduler import limits
from scheduler.domain.records import Rule
from scheduler.domain.roster import Breach, Shift
from scheduler.domain.text import number
from scheduler.domain.time import DAY, Period
from scheduler.planning.period.person import Person
from scheduler.planning.period.selector import Selector
from scheduler.planning.period.situation import Situation
from scheduler.planning.period.vocabulary import Vocabulary
from scheduler.planning.rules import words
from scheduler.planning.rules.kind import PersonalKind, Problem, Side
from scheduler.planning.rules.rows import Rows, Source, Terms
from scheduler.planning.rules.scope import Scope
from scheduler.planning.rules.stretches import in_each, is_rolling, length_of, stretches
from scheduler.planning.rules.units import Mark, marks, per_breach, per_unit, size_of, terms_of, total
from scheduler.planning.rules.work import Work, fixed_work

T = TypeVar("T")


class Count(PersonalKind):
    """At most 2 weekends in any 4 weeks."""

    name = "count"
    cells = ("min", "max", "unit", "per")
    units = ("jobs", "hours", "days", "days off", "weekends")

    def problems(self, rule: Rule) -> Iterator[Problem]:
        length = length_of(rule.per)
        if length is None:
            forms = "roster, day, week, month, year, or a rolling stretch such as 7 days or 4 weeks"
            yield "per", f"a count is not per {rule.per}; use {forms}"
        elif length > limits.STRETCH_DAYS:
            yield "per", f"{rule.per} passes the limit of {limits.STRETCH_DAYS:,} days; use a shorter stretch"

    def doubts(self, rule: Rule, situation: Situation) -> Iterator[str]:
        days = length_of(rule.per)
        room = days and {"hours": 24 * days, "weekends": ceil(days / 7), "jobs": None}.get(self.unit(rule), days)
        if room and rule.min and rule.min > room:
            yield f"its min of {number(rule.min)} is out of reach: there are at most {room} {in_each(rule.per)}"
        if room and not rule.min and rule.max is not None and rule.max >= room:
            yield f"there are at most {room} {in_each(rule.per)}, so the rule can never apply"
        for row in situation.vocabulary.members(rule.who, situation.period.first) if days else ():
            most = situation.workplace.employees[row].max_hours_per_week
            weeks = ceil(days / 7) if days and "week" in rule.per else ceil(((days or 1) + 6) / 7)
            if rule.unit == "hours" and rule.min and most is not None and rule.min > most * weeks:
                name, limit = situation.workplace.employees[row].name, number(most)
                yield f"its min of {number(rule.min)} is out of reach: {name} works at most {limit} hours a week"

    def needs_places(self, rule: Rule) -> bool:
        return bool(rule.max is not None if rule.unit == "days off" else rule.min)

    def reach(self, rule: Rule) -> int:
        return (length_of(rule.per) or 0) + 1

    def forbids(self, rule: Rule, side: Side) -> bool:
        return side == ("min" if rule.unit == "days off" else "max")

    def sentence(self, rule: Rule, vocabulary: Vocabulary) -> str:
        verb = "have" if rule.unit == "days off" else "work"
        things = words.things(self.unit(rule), rule.jobs, words.is_one(rule))
        return (
            f"{words.subject(rule.who, vocabulary)} {words.modal(rule)} {verb} "
            f"{words.between(rule.min, rule.max)} {things}{words.on_days(rule.days)} {in_each(rule.per)}"
        )

    def overlap(self, rule: Rule, earlier: Breach, later: Breach) -> bool:
        return later.first_day <= earlier.last_day

    def check(self, scope: Scope, work: Work) -> Iterator[Breach]:
        rule, person, unit = scope.rule, work.person, self.unit(scope.rule)
        counter = scope.selector.shared(_Counter, unit, rule.per)
        new = counter.marked(work.shifts)

        def breach(stretch: Period, worked: Fraction | int, limit: str, size: int, forbids: bool) -> Breach:
            shifts = list(dict.fromkeys(shift for shift, _ in new.within(stretch)))
            value = Fraction(worked, per_unit(unit))
            fact = f"{words.amount(value, unit, rule.jobs)}{words.on_days(rule.days)} ({limit})"
            fact = f"{fact} {words.during(stretch)}"
            return scope.breach(person, fact, shifts, stretch, forbids=forbids, size=size, amount=value)

        fixed = counter.marked(fixed_work(person, scope.is_must))
        for stretch, most in _ceilings(scope, counter) if new.days else ():
            if added := new.within(stretch):
                before = fixed.within(stretch)
                worked = total(mark for _, mark in (*before, *added))
                if worked > most and (over := worked - max(most, total(mark for _, mark in before))):
                    if unit == "days off":
                        off = len(counter.named.within(stretch)) - worked
                        yield breach(stretch, off, f"at least {number(rule.min or 0)}", int(over), True)
                    else:
                        yield breach(
                            stretch, worked, f"at most {number(rule.max or 0)}", size_of(over, unit), True
                        )
        fixed = counter.marked(person.fixed) if person.ahead else fixed
        if unit != "days off":
            for stretch, least in _floors(scope, counter, person):
                worked = total(mark for _, mark in (*fixed.within(stretch), *new.within(stretch)))
                if worked < least:
                    limit = f"at least {number(Fraction(least, per_unit(unit)))}"
                    yield breach(stretch, worked, limit, size_of(least - worked, unit), False)
        elif rule.max is not None:
            for stretch, days in _days_not_absent(scope, counter, person):
                busy = {mark.day for _, mark in (*fixed.within(stretch), *new.within(stretch))}
                off_days = [day for day in days if day not in busy]
                settled = sum(day not in scope.selector.columns_on for day in off_days)
                if (excess := len(off_days) - max(int(rule.max), settled)) > 0:
                    yield breach(stretch, len(off_days), f"at most {number(rule.max)}", excess, False)

    def translate(self, scope: Scope, people: Sequence[Person], rows: Rows) -> None:
        rule, unit = scope.rule, self.unit(scope.rule)
        counter, size = scope.selector.shared(_Counter, unit, rule.per), per_breach(unit)
        ceilings = [
            (stretch, scope.source(True, stretch), most) for stretch, most in _ceilings(scope, counter)
        ]
        for person in people:
            who, fixed = (person.row,), counter.marked(fixed_work(person, scope.is_must))
            rooms = []
            for stretch, source, most in ceilings:
                before = [mark for _, mark in fixed.within(stretch)] if fixed.days else []
                rooms.append(_Room(stretch, source, before, most - total(before)))
            for room in _not_implied(counter, rooms) if scope.is_must else rooms:
                terms = counter.terms(room.stretch, room.before)
                rows.limit_total(room.source, who, terms, most=room.most, size=size)
            fixed = counter.marked(person.fixed) if person.ahead else fixed
            if unit != "days off":
                for stretch, least in _floors(scope, counter, person):
                    if not scope.is_accepted(person, stretch.first, stretch.last):
                        before = [mark for _, mark in fixed.within(stretch)]
                        terms, source = counter.terms(stretch, before), scope.source(False, stretch)
                        rows.limit_total(source, who, terms, least=least - total(before), size=size)
            elif rule.max is not None:
                for stretch, days in _days_not_absent(scope, counter, person):
                    if not scope.is_accepted(person, stretch.first, stretch.last):
                        busy = {mark.day for _, mark in fixed.within(stretch)}
                        free = [day for day in days if day not in busy]
                        terms = counter.days_as_terms(tuple(free))
                        least = len(terms.groups) - max(0, int(rule.max) - len(free) + len(terms.groups))
                        rows.limit_total(scope.source(False, stretch), who, terms, least=least)


class _Room(NamedTuple):
    """How much more somebody may work in a stretch, beyond the marks of their fixed work."""

    stretch: Period
    source: Source
    before: list[Mark]
    most: int


class _ByDay(Generic[T]):
    """Things that each have a day, of which those in a stretch are found quickly."""

    def __init__(self, pairs: Iterable[tuple[date, T]]) -> None:
        ordered = sorted(pairs, key=lambda pair: pair[0])
        self.days, self._things = [day for day, _ in ordered], [thing for _, thing in ordered]

    def within(self, stretch: Period) -> list[T]:
        return self._things[bisect_left(self.days, stretch.first) : bisect_right(self.days, stretch.last)]

    def count(self, stretch: Period) -> int:
        return bisect_right(self.days, stretch.last) - bisect_left(self.days, stretch.first)


class _Counter:
    """The stretches of a rule that the period's shifts bear on, and what each shift adds to them."""

    def __init__(self, selector: Selector, unit: str, per: str) -> None:
        self._selector, self._unit, self._split = selector, unit, bool(length_of(per))
        self._marks: dict[Hashable, list[Mark]] = {}
        self._terms: dict[Hashable, Terms] = {}
        self.stretches: list[Period] = []
        if days := selector.days:
            # A Sunday counts on its Saturday, and a night's hours run into the next day.
            reached = Period(days[0] - DAY * (unit == "weekends"), days[-1] + DAY * (unit == "hours"))
            timetable = selector.timetable
            self.stretches = list(stretches(per, reached, timetable.period, timetable.first_weekday))

    @cached_property
    def named(self) -> _ByDay[date]:
        """The days of the stretches that the rule's `days` selects."""
        days = (
            self._selector.named(self.stretches[0].first, self.stretches[-1].last) if self.stretches else []
        )
        return _ByDay((day, day) for day in days)

    @cached_property
    def undecided(self) -> list[Period]:
        """The stretches in which the rule has a day that can still be planned."""
        days = _ByDay((day, day) for day in self._selector.days if day in self._selector.timetable.undecided)
        return [stretch for stretch in self.stretches if days.count(stretch)]

    @cached_property
    def wholly_known(self) -> list[Period]:
        """Those of `undecided` that have no unknown day."""
        around = Period(self.stretches[0].first, self.stretches[-1].last) if self.stretches else ()
        known = _ByDay((day, day) for day in around if self._selector.knows(day))
        return [stretch for stretch in self.undecided if known.count(stretch) == len(stretch)]

    @cached_property
    def columns(self) -> _ByDay[tuple[int, Mark]]:
        """What each column adds."""
        shifts = self._selector.timetable.shifts
        pairs = ((column, mark) for column in self._selector.columns for mark in self._of(shifts[column]))
        return _ByDay((mark.day, (column, mark)) for column, mark in pairs)

    def marked(self, shifts: Iterable[Shift]) -> _ByDay[tuple[Shift, Mark]]:
        """What each of some shifts adds."""
        return _ByDay((mark.day, (shift, mark)) for shift in shifts for mark in self._of(shift))

    def terms(self, stretch: Period, before: Sequence[Mark]) -> Terms:
        """What the columns can add to a stretch, beyond the marks of fixed work."""
        by_day = self._unit not in ("jobs", "hours")
        key = (
            stretch,
            frozenset(m.label for m in before if by_day and self.columns.count(Period(m.day, m.day))),
        )
        if key not in self._terms:
            self._terms[key] = terms_of(self.columns.within(stretch), self._unit, key[1])
        return self._terms[key]

    def days_as_terms(self, days: tuple[date, ...]) -> Terms:
        """1 for each of the days that is worked."""
        if days not in self._terms:
            self._terms[days] = Terms((self._selector.columns_on.get(day, ()), 1) for day in days)
        return self._terms[days]

    def _of(self, shift: Shift) -> list[Mark]:
        key = shift.key, shift.start, shift.end
        if key not in self._marks:
            self._marks[key] = marks(self._selector, shift, self._unit, self._split)
        return self._marks[key]


def _ceilings(scope: Scope, counter: _Counter) -> Iterator[tuple[Period, int]]:
    """Each stretch with the most that may be worked in it. Unknown, closed and leave days count as off."""
    rule = scope.rule
    if rule.unit == "days off" and rule.min:
        yield from ((one, max(0, counter.named.count(one) - int(rule.min))) for one in counter.stretches)
    elif rule.unit != "days off" and rule.max is not None:
        most = int(rule.max * per_unit(rule.unit))
        yield from ((stretch, most) for stretch in counter.stretches)


def _floors(scope: Scope, counter: _Counter, person: Person) -> Iterator[tuple[Period, int]]:
    """Each stretch with the least that the person must work in it, shrunk to their part of its open days."""
    rule = scope.rule
    if not rule.min:
        return
    presence, least = scope.presence(person), Fraction(rule.min)
    open_days = _ByDay((day, day) for day in counter.named.days if presence.is_open(day))
    there = _ByDay(
        (day, day) for day in open_days.days if scope.selector.knows(day) and not presence.is_absent(day)
    )
    for stretch in counter.wholly_known if is_rolling(rule.per) else counter.undecided:
        if present := there.count(stretch):
            whole = open_days.count(stretch)
            yield (
                stretch,
                int((least if present == whole else floor(least * present / whole)) * per_unit(rule.unit)),
            )


def _days_not_absent(scope: Scope, counter: _Counter, person: Person) -> Iterator[tuple[Period, list[date]]]:
    """Each stretch with the days that count toward a `max` on days off."""
    presence, knows = scope.presence(person), scope.selector.knows
    days = _ByDay((day, day) for day in counter.named.days if knows(day) and not presence.is_absent(day))
    return ((stretch, days.within(stretch)) for stretch in counter.undecided)


def _not_implied(counter: _Counter, rooms: Sequence[_Room]) -> list[_Room]:
    """Without the stretches that reach out of the period, and whose limit one further in already holds."""
    days, found = counter.columns.days, list[_Room]()
    for one in rooms if days else ():
        while found and one.stretch.first <= days[0] and one.most <= found[-1].most:
            found.pop()
        if not (found and days[-1] <= found[-1].stretch.last and found[-1].most <= one.most):
            found.append(one)
    return found
