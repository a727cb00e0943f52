"""`even`, and the sharing of nights and weekends that `fairness = burden` has with no rule entered."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from datetime import datetime, timedelta
from fractions import Fraction
from functools import cache
from math import ceil, floor

from scheduler.domain.packs import STANDBY
from scheduler.domain.records import Rule, Selection
from scheduler.domain.roster import Breach, Shift
from scheduler.domain.text import number
from scheduler.domain.time import Period
from scheduler.period.fair_parts import NIGHTS, WEEKENDS, Share, fair_parts_of
from scheduler.period.person import Person
from scheduler.period.ratings import SECONDS
from scheduler.period.shifts import paid_seconds
from scheduler.period.situation import Situation
from scheduler.period.timetable import by_day
from scheduler.period.vocabulary import Vocabulary
from scheduler.rules import counting, words
from scheduler.rules.kind import BuiltIn, Problem, Scope, TableKind, Work
from scheduler.rules.rows import People, Rows, Source, Terms
from solver.model import Step

_NEAR = Fraction(1, 4)  # a part that makes up for the past is not rounded away from a number this near
_FULL = 4  # the weight of a night or a weekend beyond a fair part; the one that rounds it up weighs less
_DOUBLE = 8 * _FULL  # the weight of a double shift, which is no way to spare somebody else a weekend
_FULL_DAY = 10 * SECONDS  # shifts that add up to more are a double shift, unless one alone is as long
_USUAL_REST = timedelta(hours=11)


class Even(TableKind):
    """Nights shared evenly. It is always a wish, and leaves reserves out."""

    name = "even"
    spellings = "evenly, even out, equal, balance, spread, share evenly"
    strength = 1
    shares_out = True
    cells = ("unit",)
    units = ("jobs", "hours", "weekends")

    def problems(self, rule: Rule) -> Iterator[Problem]:
        if rule.strength == "must":
            yield (
                "strength",
                "an even rule is always a wish; use should or a weight, or a count rule for a must",
            )

    def sentence(self, rule: Rule, vocabulary: Vocabulary) -> str:
        things = words.things(self.unit(rule), rule.jobs) + words.on_days(rule.days)
        return f"{words.subject(rule.who, vocabulary)} should have their fair part of the {things}"

    def wishers(self, scope: Scope) -> Iterable[int]:
        return (row for row in super().wishers(scope) if scope.shared(_share).is_compared[row])

    def check(self, scope: Scope, work: Work) -> Iterator[Breach]:
        person, share = work.person, scope.shared(_share)
        if (limits := _limits(scope, person)) is None:
            return
        (counted, fixed), unit = share.settled(person), share.unit
        shifts = [shift for shift in work.shifts if not counted.issuperset(share.marks(shift))]
        worked = fixed + sum(
            amount for label, amount in share.marks_of(shifts).items() if label not in counted
        )
        if missed := counting.distance(worked, fixed, *limits):
            value, part = (
                Fraction(worked, counting.per_unit(unit)),
                max(Fraction(0), share.target(person.row)),
            )
            fact = f"{words.amount(value, unit, scope.rule.jobs)}{words.on_days(scope.rule.days)}"
            fact += f" (their fair part is {number(part)})"
            size, period = counting.size_of(missed, unit), scope.timetable.period
            yield scope.breach(person, fact, shifts, period, forbids=False, size=size, amount=value)

    def translate(self, scope: Scope, people: Sequence[Person], rows: Rows) -> None:
        share, source = scope.shared(_share), scope.source(False, scope.timetable.period)
        for person, terms, fixed in _with_terms(share, scope, people):
            if limits := _limits(scope, person):
                least, most, size = limits[0] - fixed, limits[1] - fixed, counting.per_breach(share.unit)
                rows.limit_total(source, (person.row,), terms, least=least, most=most, size=size)


class Sharing(BuiltIn):
    """Everybody has their part of the nights and of the weekends, rounded, and few weekends are worked.

    Nor has anybody a week far from their contract, or a double shift. All this comes after
    every wish and breaches nothing, so it has no check.
    """

    name, strength = "sharing", 1

    def holds_for(self, situation: Situation) -> People:
        people = situation.people if situation.settings.fairness == "burden" else ()
        return tuple(person.row for person in people if not person.employee.reserve)

    def translate(self, scope: Scope, people: Sequence[Person], rows: Rows) -> None:
        for rule in (NIGHTS, WEEKENDS):
            share = fair_parts_of(scope.situation).share(rule, by_liking=True)
            for person, terms, fixed in _with_terms(share, scope, people):
                left, who = share.target(person.row) - fixed, (person.row,)
                near = _NEAR if share.surplus[person.row] else 0
                # As steep as a square from below 0 begins.
                weight = _FULL + round(-_FULL * 2 * min(Fraction(0), left))
                rows.limit_total(
                    Source(self.name, Step.SHARING, weight),
                    who,
                    terms,
                    least=floor(left + near),
                    most=ceil(left - near),
                )
                if rule is NIGHTS and near and floor(left + near) < ceil(left - near):
                    # Two equals who are rounded opposite ways would stay a night and a half apart.
                    source, nearest = Source(self.name, Step.SHARING), round(left)
                    rows.limit_total(source, who, terms, least=nearest, most=nearest)
                if rule is WEEKENDS and left > 0 and left != floor(left):
                    source = Source(
                        self.name, Step.SHARING, min(_FULL - 1, ceil(_FULL * (ceil(left) - left)))
                    )
                    rows.limit_total(source, who, terms, most=floor(left))
        situation, source = scope.situation, Source(self.name, Step.SHARING, _FULL)
        due = {person: situation.hours[person.row].due for person in people}
        spread_over_weeks(situation, due, 2, rows, source)
        against_double_shifts(situation, rows, Source(self.name, Step.SHARING, _DOUBLE))


def spread_over_weeks(
    situation: Situation, hours: Mapping[Person, Fraction | None], shifts: int, rows: Rows, source: Source
) -> None:
    """In a period of several weeks, each is less than so many shifts from its part of a person's hours.

    Before the scores, this holds only for whole weeks.
    """
    table = situation.timetable
    weeks = list(counting.stretches("week", table.period, table.period, table.first_weekday))
    if not weeks[1:]:
        return
    week_with = {day: at for at, week in enumerate(weeks) for day in week}
    paid = defaultdict(list)
    for column, (shift, seconds) in enumerate(zip(table.shifts, table.paid.tolist(), strict=True)):
        paid[week_with.get(shift.day)].append(((column,), seconds))
    terms = {
        at: Terms(paid[at], SECONDS)
        for at, week in enumerate(weeks)
        if source.step is not Step.SHARING or table.period.covers(week)
    }
    for person, total in hours.items():
        presence, worked = situation.presence[person.row], Counter[int]()
        days = Counter(week_with[day] for day in presence.open_days - presence.absent_days)
        if not (total and days and (size := int(presence.longest_job * SECONDS))):
            continue
        for place in person.history:
            worked[week_with[place.shift.day]] += paid_seconds(place.shift)
        daily = total * SECONDS / days.total()
        for at, own in terms.items():
            part, rest = divmod(daily.numerator * days[at], daily.denominator)
            least, most = (part - worked[at] + side * (shifts * size - 1) for side in (-1, 1))
            rows.limit_total(source, (person.row,), own, least=least, most=most + bool(rest), size=size)


def against_double_shifts(situation: Situation, rows: Rows, source: Source) -> None:
    """Shifts with less than the usual rest between them add up to no more than a full day.

    For each moment at which a shift ends, that is a total of those that meet the rest which could begin then.
    Calls, standby and shifts by the hour are left out.
    """
    table, people = situation.timetable, [one for one in situation.people if one.rest < _USUAL_REST]
    counts = table.job_filter(Selection((STANDBY, "at least 14h"), negated=True))
    near = table.workable.widened(2)

    def some(shifts: Iterable[Shift]) -> list[Shift]:
        return [one for one in shifts if one.day in near and not one.hourly and counts(one)]

    def meeting(shifts: Iterable[Shift], end: datetime) -> list[Shift]:
        return [one for one in shifts if end <= one.end and one.start < end + _USUAL_REST]

    planned = by_day(some(table.shifts) if people else (), table.zone)
    ends = {shift.end for shifts in planned.values() for shift in shifts}

    @cache
    def after(end: datetime) -> tuple[list[Shift], Terms]:
        days = Period(end.date(), end.date()).widened(2)
        shifts = meeting((one for day in days for one in planned.get(day, ())), end)
        return shifts, Terms((((table.columns[one.key],), paid_seconds(one)) for one in shifts), SECONDS)

    alike = defaultdict(list)
    for person in people:
        alike[tuple(some(person.fixed))].append(person.row)
    for fixed, who in alike.items():
        for end in sorted(ends.union(one.end for one in fixed)):
            (shifts, terms), before = after(end), meeting(fixed, end)
            every = [*shifts, *before]
            if shifts and any(one.start >= end for one in every) and any(one.end == end for one in every):
                most = max(_FULL_DAY, *map(paid_seconds, every)) - sum(map(paid_seconds, before))
                rows.limit_total(source, tuple(who), terms, most=most, size=_FULL_DAY)


def _share(scope: Scope) -> Share:
    return fair_parts_of(scope.situation).share(scope.rule)


def _limits(scope: Scope, person: Person) -> tuple[int, int] | None:
    """The least and the most, in marks' amounts, that are near enough to the person's fair part."""
    share = scope.shared(_share)
    if not (share.is_compared[person.row] and scope.timetable.undecided):
        return None
    part = share.target(person.row)
    if share.unit != "hours":
        return floor(part), max(0, ceil(part))
    return counting.nearer_than(part, scope.presence(person).longest_job)


def _with_terms(share: Share, scope: Scope, people: Sequence[Person]) -> Iterator[tuple[Person, Terms, int]]:
    """Each of the people who is compared, with what the shifts to plan add for them and what they have."""
    people = [person for person in people if share.is_compared[person.row]]
    shifts = scope.timetable.shifts if people else ()
    groups, amounts = share.groups(shifts), share.marks_of(shifts)
    terms: dict[frozenset[Hashable], Terms] = {}
    for person in people:
        counted, fixed = share.settled(person)
        if (counted := counted.intersection(groups)) not in terms:
            left = ((tuple(group), amounts[label]) for label, group in groups.items() if label not in counted)
            terms[counted] = Terms(left, counting.per_unit(share.unit))
        yield person, terms[counted], fixed
