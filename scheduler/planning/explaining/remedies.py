"""Small changes to the data that might fill a place or lift the worst off. `trials` confirms them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from fractions import Fraction
from itertools import chain, islice, zip_longest
from math import ceil, floor
from shlex import join

from scheduler.domain.records import Employee
from scheduler.domain.roster import Shift
from scheduler.domain.text import HUNDREDTHS, count, fold, from_hundredths, listed, number
from scheduler.domain.time import WEEKDAYS, hours
from scheduler.domain.workplace import Workplace
from scheduler.planning.explaining.favourites import wished_for
from scheduler.planning.period.person import Person
from scheduler.planning.period.ratings import ShiftIndex
from scheduler.planning.period.situation import Situation
from scheduler.planning.rules.breach import Breach, skills_named
from scheduler.planning.rules.check import obstacles
from scheduler.planning.rules.translation import shifts_in
from solver.model import Bools

_EASIEST_FIRST = ("budget", "hours", "days", "skill", "rest")
_PEOPLE_LOOKED_AT = 60
_SHIFTS_LOOKED_AT = 12


@dataclass(frozen=True)
class Remedy:
    text: str  # '8 more hours of budget for Bo'
    command: str  # that makes the change
    workplace: Workplace = field(compare=False)  # with the change made
    cost: tuple[int, ...] = field(default=(), compare=False)  # lower asks less of people


def for_open_places(situation: Situation, takes: Bools, shifts: Sequence[Shift]) -> Iterator[Remedy]:
    """The easiest for each shift, then what helps everywhere, then the other ways."""
    ways = [_hands_for(situation, takes, shift) for shift in shifts[:_SHIFTS_LOOKED_AT]]
    general = [_newcomer(situation, shifts[0]), *([_more_changes(situation)] if situation.is_replan else [])]
    yield from _in_turn([ways[0], general, *ways[1:]])


def for_worst_off(situation: Situation, takes: Bools, people: Sequence[Person]) -> Iterator[Remedy]:
    ways = []
    for person in people:
        own, liking = shifts_in(situation, takes[person.row]), situation.values.satisfaction[person.row]
        wanted = wished_for(situation, person, own)[: 4 * _SHIFTS_LOOKED_AT]
        # More room beside their own jobs, a way to jobs that they like, and others for what they dislike.
        ways.append(_easiest([_easing(situation, person, own, shift) for shift in wanted]))
        ways.append(_easiest([_easing(situation, person, [], shift) for shift in wanted]))
        ways.append(list(_unpinning(situation, person, wanted[:_SHIFTS_LOOKED_AT], own)))
        if own:
            ways.append(
                _hands_for(situation, takes, min(own, key=lambda s: liking[situation.columns[s.key]]))
            )
    yield from sorted(_in_turn(ways), key=lambda remedy: remedy.cost[:1] > (1,))  # single changes first


def _in_turn(ways: Sequence[Sequence[Remedy]]) -> Iterator[Remedy]:
    return iter(dict.fromkeys(filter(None, chain.from_iterable(zip_longest(*ways)))))


def _easiest(remedies: Sequence[Remedy | None]) -> list[Remedy]:
    return sorted(dict.fromkeys(filter(None, remedies)), key=lambda remedy: remedy.cost)


def _hands_for(situation: Situation, takes: Bools, shift: Shift) -> list[Remedy]:
    column = situation.columns[shift.key]
    free = (one for one in situation.people if not takes[one.row, column] and not one.is_away_for(shift))
    return _easiest(
        [
            _easing(situation, person, shifts_in(situation, takes[person.row]), shift)
            for person in islice(free, _PEOPLE_LOOKED_AT)
        ]
    )


def _easing(situation: Situation, person: Person, own: Sequence[Shift], shift: Shift) -> Remedy | None:
    """The least change to a person's rules that lets them add a shift, where a manager could make one."""
    against = obstacles(situation, person, own, shift)
    too_tiring = any(one.rule == "rest" and 2 * one.amount < hours(person.rest) for one in against)
    if not against or too_tiring or any(one.rule not in _EASIEST_FIRST for one in against):
        return None
    # Of several breaches of one rule, the worst comes last and so decides.
    against.sort(key=lambda one: -one.amount if one.rule == "rest" else one.amount)
    eased = {breach.rule: _eased(situation, person, breach) for breach in against}
    values = {column: value for _, column, value in eased.values()}
    changed = replace(person.employee, **values)  # type: ignore[arg-type]
    options = chain.from_iterable(_option(column, value) for column, value in values.items())
    employees = tuple(changed if one is person.employee else one for one in situation.workplace.employees)
    return Remedy(
        f"{listed([text for text, _, _ in eased.values()])} for {person.name}",
        _command("employee edit", person.name, *options),
        replace(situation.workplace, employees=employees),
        (len(eased), max(map(_EASIEST_FIRST.index, eased))),
    )


Value = Decimal | int | tuple[str, ...]


def _eased(situation: Situation, person: Person, breach: Breach) -> tuple[str, str, Value]:
    """In words, then the employee's column and its new value."""
    employee, amount = person.employee, breach.amount
    if breach.rule == "skill":
        missing = [skill for skill in breach.shifts[0].skills if fold(skill) not in person.skills]
        return skills_named(missing), "skills", (*employee.skills, *missing)
    if breach.rule == "rest":
        rest = from_hundredths(floor(amount * HUNDREDTHS))
        return f"a rest of {count(rest, 'hour')}", "rest_hours", rest
    if breach.rule == "days":
        return f"{amount} days in a row", "max_days_in_a_row", int(amount)
    if breach.rule == "hours":
        most = from_hundredths(ceil(amount * HUNDREDTHS))
        return f"{count(most, 'hour')} a week", "max_hours_per_week", most
    weeks = Fraction(len(situation.period), 7) if situation.settings.budget_per == "week" else 1
    budget = from_hundredths(ceil(amount / weeks * HUNDREDTHS))
    more = budget - (employee.budget or 0)
    in_hours = all(situation.place(person, shift).effort == shift.hours for shift in breach.shifts)
    return f"{count(more, 'more hour') if in_hours else f'{number(more)} more'} of budget", "budget", budget


def _command(verb: str, *arguments: str) -> str:
    return join(["fairshift", *verb.split(), *arguments])


def _option(column: str, value: Value) -> tuple[str, str]:
    return "--" + column.replace("_", "-"), ";".join(value) if isinstance(value, tuple) else number(value)


def _newcomer(situation: Situation, shift: Shift) -> Remedy:
    workplace, name = situation.workplace, "New colleague"
    while name in situation.named:
        name += "+"
    return Remedy(
        "one more person" + (f" with {skills_named(shift.skills)}" if shift.skills else ""),
        _command("employee add NAME", *(_option("skills", shift.skills) if shift.skills else ())),
        replace(workplace, employees=(*workplace.employees, Employee(name=name, skills=shift.skills))),
    )


def _more_changes(situation: Situation) -> Remedy:
    most = 2 * situation.settings.max_changes + 5
    settings = replace(situation.settings, max_changes=most)
    changed = replace(situation.workplace, settings=settings)
    return Remedy(f"allowing {most} changes", f"fairshift config max_changes {most}", changed)


def _unpinning(
    situation: Situation, person: Person, wanted: Sequence[Shift], own: Sequence[Shift]
) -> Iterator[Remedy]:
    """Others' pins on what the person likes, and the person's own."""
    workplace, index = situation.workplace, ShiftIndex(situation.workplace, situation.shifts)
    for pin in workplace.pins:
        concerned = own if pin.employee == person.name else wanted
        if any(situation.shifts[column] in concerned for column in index.columns(pin.job, pin.day)):
            day = ("--day", WEEKDAYS[pin.day] if isinstance(pin.day, int) else str(pin.day))
            yield Remedy(
                f"unpinning {pin.employee} from {pin.job}",
                _command("pin remove", pin.employee, pin.job, *(() if pin.day is None else day)),
                replace(workplace, pins=tuple(other for other in workplace.pins if other is not pin)),
            )
