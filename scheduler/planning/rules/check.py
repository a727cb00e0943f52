"""Every rule of one person's work, checked on dates and exact numbers.

This shares no code with the solvers, nor with `translation`, which states the same rules for them.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import combinations

from scheduler.domain.roster import Shift
from scheduler.domain.text import fold, number
from scheduler.planning.period.person import Person
from scheduler.planning.period.ratings import REFUSED
from scheduler.planning.period.situation import Situation
from scheduler.planning.rules.breach import Breach, skills_named, with_times
from scheduler.planning.rules.time_rules import time_breaches


def breaches(situation: Situation, person: Person, shifts: Sequence[Shift]) -> Iterator[Breach]:
    """What breaks when a person works `shifts` beside their fixed work, which alone breaks nothing."""
    for shift in shifts:
        yield from bars(situation, person, shift)
    yield from time_breaches(situation.settings, person, shifts)
    yield from _conflicts(situation, person, shifts)
    yield from _budget(situation, person, shifts)


def obstacles(situation: Situation, person: Person, own: Sequence[Shift], shift: Shift) -> list[Breach]:
    """What stands in the way of giving a person one more shift."""
    return [breach for breach in breaches(situation, person, [*own, shift]) if shift in breach.shifts]


def bars(situation: Situation, person: Person, shift: Shift) -> Iterator[Breach]:
    if not person.employed_on(shift.day):
        yield Breach("employment", person.name, (shift,), "is not employed on that day")
    if person.on_leave_during(shift):
        yield Breach("leave", person.name, (shift,), "is on leave")
    if missing := [skill for skill in shift.skills if fold(skill) not in person.skills]:
        yield Breach("skill", person.name, (shift,), f"lacks {skills_named(missing)}")
    if situation.values.satisfaction[person.row, situation.columns[shift.key]] == REFUSED:
        yield Breach("refusal", person.name, (shift,), "has said no to it")


def _conflicts(situation: Situation, person: Person, shifts: Sequence[Shift]) -> Iterator[Breach]:
    past, zone = [place.shift for place in person.history], situation.settings.zone
    concerned = [shift for shift in (*past, *shifts) if shift.job in situation.rivals]
    for one, other in combinations(concerned, 2):
        if any(other.job in ids for ids in situation.rivals[one.job]) and other not in past:
            fact = f"both {with_times(one, zone)} and {with_times(other, zone)}, which conflict"
            yield Breach("conflict", person.name, (one, other), fact)


def _budget(situation: Situation, person: Person, shifts: Sequence[Shift]) -> Iterator[Breach]:
    if person.budget is None:
        return
    costly = [place for place in (situation.place(person, shift) for shift in shifts) if place.effort]
    total = sum((place.effort for place in (*person.history, *costly)), Fraction(0))
    if costly and total > person.budget:
        fact = f"an effort of {number(total)} on a budget of {number(person.budget)}"
        yield Breach("budget", person.name, tuple(place.shift for place in costly), fact, total)
