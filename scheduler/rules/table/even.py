"""`even`: each person's jobs, hours or weekends are their fair part of what the places need."""

from collections import Counter
from collections.abc import Collection, Hashable, Iterable, Iterator, Sequence
from fractions import Fraction
from math import ceil, floor

from scheduler.domain.records import Rule
from scheduler.domain.roster import Breach, Roster, Shift
from scheduler.domain.text import number
from scheduler.domain.time import DAY, Period
from scheduler.period.person import Person, by_employee
from scheduler.period.presence import fair_parts, parts_by_contract
from scheduler.period.published import names_today, places_today
from scheduler.period.selector import Selector
from scheduler.period.situation import Situation
from scheduler.period.timetable import saturday_of
from scheduler.period.vocabulary import Vocabulary
from scheduler.rules import counting, words
from scheduler.rules.counting import Mark
from scheduler.rules.kind import Problem, TableKind
from scheduler.rules.rows import Rows, Terms
from scheduler.rules.scope import Scope, Work


class Even(TableKind):
    """Nights shared evenly. It is always a wish, and leaves reserves out."""

    name = "even"
    spellings = "evenly, even out, equal, balance, spread, share evenly"
    strength = 1
    looks_back_a_year = True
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
        return (row for row in super().wishers(scope) if not scope.situation.people[row].employee.reserve)

    def check(self, scope: Scope, work: Work) -> Iterator[Breach]:
        person, unit, period = work.person, self.unit(scope.rule), scope.timetable.period
        if (limits := _limits(scope, person, unit)) is None:
            return
        part, least, most = limits
        fixed = _marks(scope.selector, (place.shift for place in person.history), unit, period)
        worked = counting.total([*fixed, *_marks(scope.selector, work.shifts, unit, period)])
        if missed := counting.distance(worked, counting.total(fixed), least, most):
            value = Fraction(worked, counting.per_unit(unit))
            fact = f"{words.amount(value, unit, scope.rule.jobs)}{words.on_days(scope.rule.days)}"
            fact += f" (their fair part is {number(max(Fraction(0), part))})"
            shifts = [shift for shift in work.shifts if _marks(scope.selector, [shift], unit, period)]
            size = counting.size_of(missed, unit)
            yield scope.breach(person, fact, shifts, period, forbids=False, size=size, amount=value)

    def translate(self, scope: Scope, people: Sequence[Person], rows: Rows) -> None:
        unit, period = self.unit(scope.rule), scope.timetable.period
        for person in people:
            if limits := _limits(scope, person, unit):
                fixed = _marks(scope.selector, (place.shift for place in person.history), unit, period)
                worked = frozenset(mark.label for mark in fixed if unit == "weekends")
                terms, before = scope.selector.shared(_terms, unit, worked), counting.total(fixed)
                least, most = limits[1] - before, limits[2] - before
                source, size = scope.source(False, period), counting.per_breach(unit)
                rows.limit_total(source, (person.row,), terms, least=least, most=most, size=size)


def _limits(scope: Scope, person: Person, unit: str) -> tuple[Fraction, int, int] | None:
    """The person's fair part in the rule's unit, and the least and most marks that are near enough to it."""
    part = scope.selector.shared(fair_amounts, unit, scope.situation).get(person.row)
    if part is None or not scope.timetable.undecided:
        return None
    if unit != "hours":
        return part, floor(part), max(0, ceil(part))
    longest = scope.presence(person).longest_job
    return (part, *counting.nearer_than(part, longest)) if longest else None


def fair_amounts(selector: Selector, unit: str, situation: Situation) -> dict[int, Fraction]:
    """By row, the fair part of each one who can take the jobs, less what they had too much of before."""
    whole = Selector(selector.rule, situation.whole_timetable, selector.in_force)
    sharing = [
        one for one in situation.presence if not one.person.employee.reserve and one.able[whole.columns].any()
    ]
    needed = _needed(whole, unit)
    amounts = {one.person.name: needed * part for one, part in zip(sharing, fair_parts(sharing), strict=True)}
    for roster in situation.carried_rosters:
        for name, surplus in _surpluses(selector, unit, roster, situation, amounts.keys()):
            amounts[name] -= surplus
    return {one.person.row: amounts[one.person.name] / counting.per_unit(unit) for one in sharing}


def _needed(whole: Selector, unit: str) -> int:
    """What all the period's places come to. A weekend needs as many people as its busier day."""
    shifts, period = whole.timetable.shifts, whole.timetable.period
    if unit != "weekends":
        return sum(
            shifts[c].people * counting.total(_marks(whole, [shifts[c]], unit, period)) for c in whole.columns
        )
    places = Counter(
        {day: sum(shifts[c].people for c in columns) for day, columns in whole.columns_on.items()}
    )
    return sum(max(places[day], places[day + DAY]) for day in period if saturday_of(day) == day)


def _surpluses(
    selector: Selector, unit: str, roster: Roster, situation: Situation, sharing: Collection[str]
) -> Iterator[tuple[str, Fraction]]:
    """How much more than their part of what they worked between them each one had in an earlier roster."""
    employees = situation.workplace.employees
    names, own = names_today(roster, employees), by_employee(places_today(roster, employees))
    there = [one for one in roster.people if names[one.name] in sharing and not one.reserve]
    had = [
        counting.total(_marks(selector, (place.shift for place in own[names[one.name]]), unit, roster.period))
        for one in there
    ]
    contracts = []
    for one in there:
        weeks = Fraction(len(roster.period) - one.days_away, 7) if one.presence is None else one.presence
        contracts.append([(one.due_hours / weeks if one.due_hours is not None and weeks else None, weeks)])
    parts = parts_by_contract(contracts)
    for one, amount, part in zip(there, had, parts, strict=True) if any(parts) else ():
        yield names[one.name], amount - part * sum(had)


def _marks(selector: Selector, shifts: Iterable[Shift], unit: str, period: Period) -> list[Mark]:
    found = (mark for shift in shifts for mark in counting.marks(selector, shift, unit, split=False))
    return [mark for mark in found if mark.day in period]


def _terms(selector: Selector, unit: str, worked: frozenset[Hashable]) -> Terms:
    shifts, period = selector.timetable.shifts, selector.timetable.period
    found = ((c, mark) for c in selector.columns for mark in _marks(selector, [shifts[c]], unit, period))
    return counting.terms_of(found, unit, worked)
