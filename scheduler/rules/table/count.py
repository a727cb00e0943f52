"""`count`: between `min` and `max` jobs, hours, days, days off or weekends in each stretch."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime, timedelta
from fractions import Fraction
from functools import cache
from itertools import accumulate
from math import ceil, floor
from typing import NamedTuple

from scheduler import limits
from scheduler.domain.packs import Provision
from scheduler.domain.records import Rule
from scheduler.domain.roster import Breach, Shift
from scheduler.domain.text import number
from scheduler.domain.time import DAY, SECOND, Period
from scheduler.period.person import Person
from scheduler.period.ratings import SECONDS
from scheduler.period.shifts import paid_seconds
from scheduler.period.situation import Situation
from scheduler.period.timetable import Selector
from scheduler.period.vocabulary import ALWAYS, Vocabulary
from scheduler.rules import words
from scheduler.rules.counting import (
    ByDay,
    Counting,
    Mark,
    hours_in,
    in_each,
    is_rolling,
    length_of,
    per_breach,
    per_unit,
    size_of,
    some_days,
    total,
)
from scheduler.rules.kind import Problem, Scope, Side, TableKind, Work, fixed_work
from scheduler.rules.rows import Rows, Source, Terms

Marked = ByDay[tuple[Shift, Mark]]
_WHOLE = Fraction(1)
_LEAST_AVERAGED = 28  # days: no average is taken over fewer


class Count(TableKind):
    """At most 2 weekends in any 4 weeks."""

    name = "count"
    spellings = "total, limit, number"
    cells = ("min", "max", "unit", "per", "over")
    units = ("jobs", "hours", "days", "days off", "weekends")

    def problems(self, rule: Rule) -> Iterator[Problem]:
        length = length_of(rule.per)
        if length is None:
            forms = "roster, day, week, month, year, or a rolling stretch such as 7 days, 4 weeks or 24 hours"
            yield "per", f"a count is not per {rule.per}; use {forms}"
        elif length > limits.STRETCH_DAYS:
            yield "per", f"{rule.per} passes the limit of {limits.STRETCH_DAYS:,} days; use a shorter stretch"
        elif hours_in(rule.per) and self.unit(rule) not in ("jobs", "hours"):
            yield "per", f"{rule.unit} are not counted per {rule.per}; use a stretch such as 7 days"
        elif hours_in(rule.per) and rule.min:
            yield "min", f"a count per {rule.per} takes only a max; for a min use a stretch such as 7 days"
        elif rule.over:
            yield from _average_problems(rule)

    def doubts(self, rule: Rule, situation: Situation) -> Iterator[str]:
        days, beyond = length_of(rule.per), f"its min of {number(rule.min or 0)} is out of reach"
        if not days or hours_in(rule.per) or self.unit(rule) == "jobs":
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
        return (length_of(rule.over or rule.per) or 0) + 1

    def forbids(self, rule: Rule, side: Side) -> bool:
        return side == ("min" if rule.unit == "days off" else "max")

    def sentence(self, rule: Rule, vocabulary: Vocabulary) -> str:
        verb = "have" if rule.unit == "days off" else "work"
        things = words.things(self.unit(rule), rule.jobs, words.is_one(rule))
        return (
            f"{words.subject(rule.who, vocabulary)} {self.modal(rule)} {verb} "
            f"{words.between(rule.min, rule.max)} {things}{words.on_days(rule.days)} "
            + (f"a {rule.per}, on average over any {rule.over}" if rule.over else in_each(rule.per))
        )

    def overlap(self, rule: Rule, earlier: Breach, later: Breach) -> bool:
        same_side = rule.max is None or (earlier.amount > rule.max) == (later.amount > rule.max)
        return same_side and later.first_day <= earlier.last_day and earlier.first_day <= later.last_day

    def is_certain(self, scope: Scope, breach: Breach) -> bool:
        if not scope.rule.over:
            return True
        person = scope.situation.named[breach.employee or ""]
        stretch = Period(breach.first_day, breach.last_day)
        known, at_most = _Averaged(scope, person).days(stretch)
        return breach.amount * known > Fraction(scope.rule.max or 0) * at_most

    def _counting(self, scope: Scope) -> Counting:
        rule = scope.rule
        by_start = isinstance(rule, Provision) and rule.by_start
        return scope.selector.shared(Counting, self.unit(rule), rule.over or rule.per, by_start)

    def check(self, scope: Scope, work: Work) -> Iterator[Breach]:
        rule, person, unit = scope.rule, work.person, self.unit(scope.rule)
        if hours_in(rule.per):
            yield from _check_windows(scope, work, unit)
            return
        counting = self._counting(scope)
        new = counting.marked(work.shifts)
        added = counting.marked([work.added]) if work.added else new
        misses = list(_check_ceilings(scope, counting, person, new, added))
        if work.added and misses and is_rolling(rule.over or rule.per):
            # They all overlap, so only the largest is shown.
            misses = [max(misses, key=lambda miss: size_of(miss.by, unit))]
        if not work.only_forbidding:
            misses += (_check_days_off if unit == "days off" else _check_floors)(scope, counting, person, new)
        for miss in misses:
            shifts = list({shift.key: shift for shift, _ in new.within(miss.stretch)}.values())
            value, limit = (Fraction(one, per_unit(unit)) for one in (miss.value, miss.limit))
            value, limit = (value / miss.parts, Fraction(rule.max or 0)) if rule.over else (value, limit)
            average = f" a {rule.per} on average" if rule.over else ""
            fact = (
                f"{words.amount(value, unit, rule.jobs)}{words.on_days(rule.days)}{average} "
                f"(at {'most' if value > limit else 'least'} {number(limit)}) {words.during(miss.stretch)}"
            )
            if rule.over and (counted := miss.parts * (length_of(rule.per) or 1)) < len(miss.stretch):
                fact += f", of which {counted} days count"
            forbids, size = self.forbids(rule, "max" if value > limit else "min"), size_of(miss.by, unit)
            yield scope.breach(person, fact, shifts, miss.stretch, forbids=forbids, size=size, amount=value)

    def translate(self, scope: Scope, people: Sequence[Person], rows: Rows) -> None:
        unit = self.unit(scope.rule)
        if hours_in(scope.rule.per):
            _state_windows(scope, people, rows, unit)
            return
        counting = self._counting(scope)
        _state_ceilings(scope, counting, people, rows)
        for person in people:
            (_state_days_off if unit == "days off" else _state_floors)(scope, counting, person, rows)


class _Miss(NamedTuple):
    """A stretch in which somebody is outside a limit. All three numbers are in marks' amounts."""

    stretch: Period
    value: int
    limit: int
    by: int  # the distance, without what fixed work alone has caused
    parts: Fraction = _WHOLE  # of an average: the weeks or days that it is taken over


class _Room(NamedTuple):
    """How much more somebody may work in a stretch, beyond the marks of their fixed work."""

    stretch: Period
    source: Source
    before: Sequence[Mark]
    most: int


def _average_problems(rule: Rule) -> Iterator[Problem]:
    days = length_of(rule.over) if "week" in rule.over and is_rolling(rule.over) else None
    if days is None or not _LEAST_AVERAGED <= days <= limits.STRETCH_DAYS:
        yield (
            "over",
            f"an average is taken over 4 to {limits.STRETCH_DAYS // 7} weeks; use one such as 17 weeks",
        )
    elif rule.per not in ("day", "week"):
        yield "per", "an average is per day or per week; give one of those"
    elif rule.min or rule.unit == "days off":
        yield "over", "an average limits work from above; use a max, and a unit other than days off"


class _Averaged:
    """The days over which one person's average is taken."""

    def __init__(self, scope: Scope, person: Person) -> None:
        self._last_known = max(scope.timetable.known)
        in_force = scope.selector.in_force
        self._counted = some_days(
            scope.timetable.accounted, lambda day: day in in_force and not person.is_away_on(day)
        )
        self._leave = some_days(sorted(person.leave_days))

    def days(self, stretch: Period) -> tuple[int, int]:
        """How many a plan divides by, and how many there can be once all are known. Leave is in neither.

        A plan goes by the known days where it looks back on four weeks of them. Days ahead count as empty.
        """
        at_most, known = (
            max(_LEAST_AVERAGED, len(stretch) - self._leave.count(stretch)),
            self._counted.count(stretch),
        )
        looks_back = stretch.last < self._last_known + 7 * DAY
        return known if looks_back and known >= _LEAST_AVERAGED else at_most, at_most


def _ceilings(scope: Scope, counting: Counting, person: Person) -> Iterator[tuple[Period, int, Fraction]]:
    """Each stretch, the most that may be worked in it, and its `parts`. Unknown days count as off."""
    rule, whole = scope.rule, _WHOLE
    if rule.unit == "days off" and rule.min:
        yield from (
            (one, max(0, counting.named.count(one) - int(rule.min)), whole) for one in counting.stretches
        )
    elif rule.unit != "days off" and rule.max is not None:
        most = int(rule.max * per_unit(rule.unit))
        averaged = _Averaged(scope, person) if rule.over else None
        for stretch in counting.stretches:
            parts = Fraction(averaged.days(stretch)[0], length_of(rule.per)) if averaged else whole
            yield stretch, floor(most * parts) if averaged else most, parts


def _floors(scope: Scope, counting: Counting, person: Person) -> Iterator[tuple[Period, int]]:
    """Each stretch with the least that the person must work in it, shrunk to their part of its open days."""
    rule, scale = scope.rule, per_unit(scope.rule.unit)
    if not rule.min or not scope.asks_work_of(person):
        return
    presence = scope.presence(person)
    open_days, there = (
        some_days(counting.named.days, presence.is_open),
        some_days(counting.known, presence.is_present),
    )
    for stretch in counting.wholly_known if is_rolling(rule.per) else counting.undecided:
        if present := there.count(stretch):
            whole = open_days.count(stretch)
            least = Fraction(rule.min)
            nearest = floor(least * present / whole + Fraction(1, 2))
            yield stretch, int((least if present == whole or nearest > least else nearest) * scale)


def _days_not_absent(scope: Scope, counting: Counting, person: Person) -> Iterator[tuple[Period, list[date]]]:
    """Each stretch with the days that count toward a `max` on days off."""
    if scope.rule.max is not None and scope.asks_work_of(person):
        presence = scope.presence(person)
        days = some_days(counting.known, lambda day: not presence.is_absent(day))
        yield from ((stretch, days.within(stretch)) for stretch in counting.undecided)


def _check_ceilings(
    scope: Scope, counting: Counting, person: Person, new: Marked, added: Marked
) -> Iterator[_Miss]:
    """Only in the stretches that have one of `added`."""
    if not added.days:
        return
    fixed = counting.fixed(fixed_work(person, scope.is_must))
    worked, first, last = _Running([fixed, new]), added.days[0], added.days[-1]
    for stretch, most, parts in _ceilings(scope, counting, person):
        if stretch.last < first or last < stretch.first or (amount := worked.within(stretch)) <= most:
            continue
        if over := amount - max(most, total(mark for _, mark in fixed.within(stretch))):
            if scope.rule.unit == "days off":
                yield _Miss(stretch, counting.named.count(stretch) - amount, int(scope.rule.min or 0), over)
            else:
                yield _Miss(stretch, amount, most, over, parts)


class _Running:
    """What some marks come to in any stretch, without adding them up each time."""

    def __init__(self, marked: Iterable[Marked]) -> None:
        self._marks = sorted(
            {mark for some in marked for _, mark in some.within(ALWAYS)}, key=lambda mark: mark.day
        )
        self._days = [mark.day for mark in self._marks]
        self._sums = [0, *accumulate(mark.amount for mark in self._marks)]
        self._repeats = len({mark.label for mark in self._marks}) < len(self._marks)

    def within(self, stretch: Period) -> int:
        first, end = bisect_left(self._days, stretch.first), bisect_right(self._days, stretch.last)
        return total(self._marks[first:end]) if self._repeats else self._sums[end] - self._sums[first]


def _check_floors(scope: Scope, counting: Counting, person: Person, new: Marked) -> Iterator[_Miss]:
    fixed = counting.fixed(person.fixed if scope.rule.min else ())
    for stretch, least in _floors(scope, counting, person):
        worked = total(mark for _, mark in (*fixed.within(stretch), *new.within(stretch)))
        if worked < least:
            yield _Miss(stretch, worked, least, least - worked)


def _check_days_off(scope: Scope, counting: Counting, person: Person, new: Marked) -> Iterator[_Miss]:
    busy, most = {*counting.fixed(person.fixed).days, *new.days}, int(scope.rule.max or 0)
    for stretch, days in _days_not_absent(scope, counting, person):
        off = [day for day in days if day not in busy]
        settled = sum(day not in scope.selector.columns_on for day in off)
        if len(off) > max(most, settled):
            yield _Miss(stretch, len(off), most, len(off) - max(most, settled))


def _state_ceilings(scope: Scope, counting: Counting, people: Sequence[Person], rows: Rows) -> None:
    alike: dict[tuple[tuple[Mark, ...], tuple[tuple[Period, int], ...]], list[Person]] = defaultdict(list)
    ceilings: tuple[tuple[Period, int], ...] = ()
    for person in people:
        if scope.rule.over or not ceilings:
            ceilings = tuple((stretch, most) for stretch, most, _ in _ceilings(scope, counting, person))
        fixed = counting.fixed(fixed_work(person, scope.is_must) if ceilings else ())
        alike[tuple(mark for _, mark in fixed.within(ALWAYS)), ceilings].append(person)
    reachable = cache(lambda terms: _reachable(scope, terms))
    sources = [scope.source(True, stretch) for stretch in counting.stretches]
    for (marks, ceilings), some in alike.items():
        before, rooms = ByDay(list(marks), [mark.day for mark in marks]), []
        for (stretch, most), source in zip(ceilings, sources, strict=False):
            used = before.within(stretch)
            rooms.append(_Room(stretch, source, used, most - total(used) if used else most))
        who, size = tuple(person.row for person in some), per_breach(scope.rule.unit)
        for room in _not_implied(counting, rooms) if scope.is_must else rooms:
            terms = counting.terms(room.stretch, room.before)
            if not scope.menus or room.most < reachable(terms):
                rows.limit_total(room.source, who, terms, most=room.most, size=size)


def _reachable(scope: Scope, terms: Terms) -> int:
    """What one person could come to at most, with one shift of each menu."""
    largest: dict[object, int] = {}
    for at, (group, amount) in enumerate(zip(terms.groups, terms.amounts, strict=True)):
        key = at if group[1:] else scope.menus.get(group[0], at)
        largest[key] = max(amount, largest.get(key, 0))
    return sum(largest.values())


def _state_floors(scope: Scope, counting: Counting, person: Person, rows: Rows) -> None:
    fixed, size = counting.fixed(person.fixed if scope.rule.min else ()), per_breach(scope.rule.unit)
    for stretch, least in _floors(scope, counting, person):
        if not scope.is_accepted(person, stretch.first, stretch.last):
            before = [mark for _, mark in fixed.within(stretch)]
            terms, source = counting.terms(stretch, before), scope.source(False, stretch)
            rows.limit_total(source, (person.row,), terms, least=least - total(before), size=size)


def _state_days_off(scope: Scope, counting: Counting, person: Person, rows: Rows) -> None:
    """A most on days off is a least on the days that are worked."""
    busy = set(counting.fixed(person.fixed).days)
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


def _windows(shifts: Iterable[Shift], length: timedelta, unit: str) -> set[datetime]:
    """The starts of the stretches of a length among which these shifts reach their highest count."""
    return {
        at for one in shifts for at in ([one.start, one.end - length] if unit == "hours" else [one.start])
    }


def _in_window(shift: Shift, start: datetime, length: timedelta, unit: str) -> int:
    """What a shift adds to a stretch. A job counts where it starts, and its break is spread evenly."""
    if unit != "hours":
        return int(start <= shift.start < start + length)
    inside = min(shift.end, start + length) - max(shift.start, start)
    return max(0, paid_seconds(shift) * (inside // SECOND) // ((shift.end - shift.start) // SECOND))


class _Timeline:
    """Shifts, of which those near a stretch are found quickly."""

    def __init__(self, shifts: Iterable[Shift]) -> None:
        self.shifts = sorted(shifts, key=lambda shift: shift.start)
        self._starts = [shift.start for shift in self.shifts]
        self._longest = max((shift.end - shift.start for shift in self.shifts), default=timedelta(0))

    def adding(self, start: datetime, length: timedelta, unit: str) -> dict[Shift, int]:
        """Those that add something to the stretch, each with its amount."""
        first, end = (bisect_left(self._starts, at) for at in (start - self._longest, start + length))
        return {one: part for one in self.shifts[first:end] if (part := _in_window(one, start, length, unit))}


def _planned(selector: Selector) -> _Timeline:
    return _Timeline(selector.timetable.shifts[column] for column in selector.columns)


def _fixed_near(scope: Scope, person: Person) -> tuple[Shift, ...]:
    near = scope.timetable.workable.widened((length_of(scope.rule.per) or 0) + 1)
    return tuple(
        shift
        for shift in fixed_work(person, scope.is_must)
        if shift.day <= near.last and near.first <= shift.end.date() and scope.selector.days_of(shift)
    )


def _check_windows(scope: Scope, work: Work, unit: str) -> Iterator[Breach]:
    """For a count per N hours."""
    rule, length = scope.rule, SECOND * SECONDS * hours_in(scope.rule.per)
    most, zone = int((rule.max or 0) * per_unit(unit)), work.person.zone
    fixed, new = (
        _Timeline(_fixed_near(scope, work.person)),
        _Timeline(filter(scope.selector.days_of, work.shifts)),
    )

    def amounts(start: datetime) -> tuple[int, dict[Shift, int]]:
        return sum(fixed.adding(start, length, unit).values()), new.adding(start, length, unit)

    own = _windows([*fixed.shifts, *new.shifts], length, unit)
    if rule.max is None or all(before + sum(added.values()) <= most for before, added in map(amounts, own)):
        return
    for start in sorted(own | _windows(scope.selector.shared(_planned).shifts, length, unit)):
        before, added = amounts(start)
        if (over := before + sum(added.values()) - max(most, before)) > 0:
            value = Fraction(before + sum(added.values()), per_unit(unit))
            fact = f"{words.amount(value, unit, rule.jobs)}{words.on_days(rule.days)}"
            fact += f" (at most {number(rule.max)}) in the {rule.per} from {words.moment(start, zone)}"
            days = Period(*(at.astimezone(zone).date() for at in (start, start + length - SECOND)))
            size = size_of(over, unit)
            yield scope.breach(work.person, fact, list(added), days, size=size, amount=value)


def _state_windows(scope: Scope, people: Sequence[Person], rows: Rows, unit: str) -> None:
    """For a count per N hours."""
    rule, length = scope.rule, SECOND * SECONDS * hours_in(scope.rule.per)
    planned, columns, alike = scope.selector.shared(_planned), scope.timetable.columns, defaultdict(list)
    for person in people if rule.max is not None else ():
        alike[_fixed_near(scope, person)].append(person.row)
    terms: dict[datetime, Terms] = {}
    for shifts, who in alike.items():
        fixed = _Timeline(shifts)
        for start in sorted(_windows([*planned.shifts, *shifts], length, unit)):
            if start not in terms:
                added = planned.adding(start, length, unit).items()
                terms[start] = Terms((((columns[one.key],), part) for one, part in added), per_unit(unit))
            most = int((rule.max or 0) * per_unit(unit)) - sum(fixed.adding(start, length, unit).values())
            rows.limit_total(scope.source(True), tuple(who), terms[start], most=most, size=per_breach(unit))
