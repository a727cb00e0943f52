"""`count`: between `min` and `max` jobs, hours, days, days off or weekends in each stretch."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from fractions import Fraction
from math import ceil
from typing import NamedTuple

from scheduler import limits
from scheduler.domain.records import Rule
from scheduler.domain.roster import Breach, Shift
from scheduler.domain.text import number
from scheduler.domain.time import Period
from scheduler.period.person import Person
from scheduler.period.situation import Situation
from scheduler.period.vocabulary import ALWAYS, Vocabulary
from scheduler.rules import words
from scheduler.rules.counting import (
    ByDay,
    Counting,
    Mark,
    in_each,
    is_rolling,
    length_of,
    per_breach,
    per_unit,
    size_of,
    some_days,
    total,
)
from scheduler.rules.kind import Problem, Side, TableKind
from scheduler.rules.rows import Rows, Source
from scheduler.rules.scope import Scope, Work, fixed_work

Marked = ByDay[tuple[Shift, Mark]]


class Count(TableKind):
    """At most 2 weekends in any 4 weeks."""

    name = "count"
    spellings = "total, limit, number"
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
        days, beyond = length_of(rule.per), f"its min of {number(rule.min or 0)} is out of reach"
        if not days or self.unit(rule) == "jobs":
            return
        room = {"hours": 24 * days, "weekends": ceil(days / 7)}.get(rule.unit, days)
        if rule.min and rule.min > room:
            yield f"{beyond}: there are at most {room} {in_each(rule.per)}"
        if not rule.min and rule.max is not None and rule.max >= room:
            yield f"there are at most {room} {in_each(rule.per)}, so the rule can never apply"
        weeks = ceil((days if "week" in rule.per else days + 6) / 7)  # that one stretch can touch
        for row in situation.vocabulary.members(rule.who, situation.period.first):
            employee = situation.workplace.employees[row]
            most = employee.max_hours_per_week
            if rule.unit == "hours" and rule.min and most is not None and rule.min > most * weeks:
                yield f"{beyond}: {employee.name} works at most {number(most)} hours a week"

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
            f"{words.subject(rule.who, vocabulary)} {self.modal(rule)} {verb} "
            f"{words.between(rule.min, rule.max)} {things}{words.on_days(rule.days)} {in_each(rule.per)}"
        )

    def overlap(self, rule: Rule, earlier: Breach, later: Breach) -> bool:
        return later.first_day <= earlier.last_day

    def check(self, scope: Scope, work: Work) -> Iterator[Breach]:
        rule, person, unit = scope.rule, work.person, self.unit(scope.rule)
        counting = scope.selector.shared(Counting, unit, rule.per)
        new = counting.marked(work.shifts)
        added = counting.marked([work.added]) if work.added else new
        misses = list(_check_ceilings(scope, counting, person, new, added))
        if work.added and misses and is_rolling(rule.per):  # they all overlap, so only the largest is shown
            misses = [max(misses, key=lambda miss: size_of(miss.by, unit))]
        if not work.only_forbidding:
            misses += (_check_days_off if unit == "days off" else _check_floors)(scope, counting, person, new)
        for miss in misses:
            shifts = list({shift.key: shift for shift, _ in new.within(miss.stretch)}.values())
            value, limit = (Fraction(one, per_unit(unit)) for one in (miss.value, miss.limit))
            fact = (
                f"{words.amount(value, unit, rule.jobs)}{words.on_days(rule.days)} "
                f"(at {'most' if value > limit else 'least'} {number(limit)}) {words.during(miss.stretch)}"
            )
            forbids, size = self.forbids(rule, "max" if value > limit else "min"), size_of(miss.by, unit)
            yield scope.breach(person, fact, shifts, miss.stretch, forbids=forbids, size=size, amount=value)

    def translate(self, scope: Scope, people: Sequence[Person], rows: Rows) -> None:
        unit = self.unit(scope.rule)
        counting = scope.selector.shared(Counting, unit, scope.rule.per)
        _state_ceilings(scope, counting, people, rows)
        for person in people:
            (_state_days_off if unit == "days off" else _state_floors)(scope, counting, person, rows)


class _Miss(NamedTuple):
    """A stretch in which somebody is outside a limit. All three numbers are in marks' amounts."""

    stretch: Period
    value: int
    limit: int
    by: int  # the distance, without what fixed work alone has caused


class _Room(NamedTuple):
    """How much more somebody may work in a stretch, beyond the marks of their fixed work."""

    stretch: Period
    source: Source
    before: tuple[Mark, ...]
    most: int


def _ceilings(scope: Scope, counting: Counting) -> Iterator[tuple[Period, int]]:
    """Each stretch with the most that may be worked in it. Unknown, closed and leave days count as off."""
    rule = scope.rule
    if rule.unit == "days off" and rule.min:
        yield from ((one, max(0, counting.named.count(one) - int(rule.min))) for one in counting.stretches)
    elif rule.unit != "days off" and rule.max is not None:
        most = int(rule.max * per_unit(rule.unit))
        yield from ((stretch, most) for stretch in counting.stretches)


def _floors(scope: Scope, counting: Counting, person: Person) -> Iterator[tuple[Period, int]]:
    """Each stretch with the least that the person must work in it, shrunk to their part of its open days."""
    rule, scale = scope.rule, per_unit(scope.rule.unit)
    if not rule.min:
        return
    presence = scope.presence(person)
    open_days, there = (
        some_days(counting.named.days, presence.is_open),
        some_days(counting.known, presence.is_present),
    )
    for stretch in counting.wholly_known if is_rolling(rule.per) else counting.undecided:
        if present := there.count(stretch):
            whole = open_days.count(stretch)
            yield stretch, int((rule.min if present == whole else rule.min * present // whole) * scale)


def _days_not_absent(scope: Scope, counting: Counting, person: Person) -> Iterator[tuple[Period, list[date]]]:
    """Each stretch with the days that count toward a `max` on days off."""
    if scope.rule.max is not None:
        presence = scope.presence(person)
        days = some_days(counting.known, lambda day: not presence.is_absent(day))
        yield from ((stretch, days.within(stretch)) for stretch in counting.undecided)


def _check_ceilings(
    scope: Scope, counting: Counting, person: Person, new: Marked, added: Marked
) -> Iterator[_Miss]:
    """Only in the stretches that have one of `added`."""
    fixed = counting.marked(fixed_work(person, scope.is_must))
    for stretch, most in _ceilings(scope, counting) if added.days else ():
        if stretch.last < added.days[0] or added.days[-1] < stretch.first:
            continue
        before = [mark for _, mark in fixed.within(stretch)] if fixed.days else []
        worked = total([*before, *(mark for _, mark in new.within(stretch))])
        if worked > most and (over := worked - max(most, total(before))):
            if scope.rule.unit == "days off":
                yield _Miss(stretch, counting.named.count(stretch) - worked, int(scope.rule.min or 0), over)
            else:
                yield _Miss(stretch, worked, most, over)


def _check_floors(scope: Scope, counting: Counting, person: Person, new: Marked) -> Iterator[_Miss]:
    fixed = counting.marked(person.fixed)
    for stretch, least in _floors(scope, counting, person):
        worked = total(mark for _, mark in (*fixed.within(stretch), *new.within(stretch)))
        if worked < least:
            yield _Miss(stretch, worked, least, least - worked)


def _check_days_off(scope: Scope, counting: Counting, person: Person, new: Marked) -> Iterator[_Miss]:
    busy, most = {*counting.marked(person.fixed).days, *new.days}, int(scope.rule.max or 0)
    for stretch, days in _days_not_absent(scope, counting, person):
        off = [day for day in days if day not in busy]
        settled = sum(day not in scope.selector.columns_on for day in off)
        if len(off) > max(most, settled):
            yield _Miss(stretch, len(off), most, len(off) - max(most, settled))


def _state_ceilings(scope: Scope, counting: Counting, people: Sequence[Person], rows: Rows) -> None:
    ceilings = [(stretch, scope.source(True, stretch), most) for stretch, most in _ceilings(scope, counting)]
    alike: dict[tuple[Mark, ...], list[Person]] = defaultdict(list)
    for person in people if ceilings else ():
        fixed = counting.marked(fixed_work(person, scope.is_must))
        alike[tuple(mark for _, mark in fixed.within(ALWAYS))].append(person)
    for marks, some in alike.items():
        before, rooms = ByDay(list(marks), [mark.day for mark in marks]), []
        for stretch, source, most in ceilings:
            used = before.within(stretch)
            rooms.append(_Room(stretch, source, tuple(used), most - total(used)))
        who, size = tuple(person.row for person in some), per_breach(scope.rule.unit)
        for room in _not_implied(counting, rooms) if scope.is_must else rooms:
            rows.limit_total(
                room.source, who, counting.terms(room.stretch, room.before), most=room.most, size=size
            )


def _state_floors(scope: Scope, counting: Counting, person: Person, rows: Rows) -> None:
    fixed, size = counting.marked(person.fixed), per_breach(scope.rule.unit)
    for stretch, least in _floors(scope, counting, person):
        if not scope.is_accepted(person, stretch.first, stretch.last):
            before = [mark for _, mark in fixed.within(stretch)]
            terms, source = counting.terms(stretch, before), scope.source(False, stretch)
            rows.limit_total(source, (person.row,), terms, least=least - total(before), size=size)


def _state_days_off(scope: Scope, counting: Counting, person: Person, rows: Rows) -> None:
    """A most on days off is a least on the days that are worked."""
    busy = set(counting.marked(person.fixed).days)
    for stretch, days in _days_not_absent(scope, counting, person):
        if not scope.is_accepted(person, stretch.first, stretch.last):
            free = tuple(day for day in days if day not in busy)
            terms = counting.days_as_terms(free)
            least = min(len(terms.groups), len(free) - int(scope.rule.max or 0))
            rows.limit_total(scope.source(False, stretch), (person.row,), terms, least=least)


def _not_implied(counting: Counting, rooms: Sequence[_Room]) -> list[_Room]:
    """Without the stretches that reach out of the period, and whose limit one further in already holds."""
    days, found = counting.columns.days, list[_Room]()
    for one in rooms if days else ():
        while found and one.stretch.first <= days[0] and one.most <= found[-1].most:
            found.pop()
        if not (found and days[-1] <= found[-1].stretch.last and found[-1].most <= one.most):
            found.append(one)
    return found
