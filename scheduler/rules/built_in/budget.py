"""Budget: the most effort that a person spends in one roster."""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from math import ceil, floor

from scheduler.domain.roster import Breach, Shift
from scheduler.domain.text import number
from scheduler.domain.time import Period
from scheduler.period.person import Person
from scheduler.period.ratings import SECONDS
from scheduler.period.timetable import ints
from scheduler.rules.rows import Rows
from scheduler.rules.work import Work
from solver.model import UNLIMITED, Ints


def check(work: Work, seconds: Callable[[Shift], int], period: Period) -> Iterator[Breach]:
    """A breach if the person's shifts, at `seconds` of effort each, take them past their budget."""
    person = work.person
    if person.budget is None:
        return
    costly = [shift for shift in work.shifts if seconds(shift)]
    total = _used(person) + Fraction(sum(map(seconds, costly)), SECONDS)
    if costly and total > person.budget:
        fact = f"an effort of {number(total)} on a budget of {number(person.budget)}"
        yield work.breach("budget", costly, fact, days=period, size=ceil(total - person.budget), amount=total)


def translate(people: Sequence[Person], effort: Ints, rows: Rows) -> Ints:
    """Bar what is too costly alone, and give the seconds of effort that history leaves each person."""
    left = ints(
        UNLIMITED if one.budget is None else max(0, floor((one.budget - _used(one)) * SECONDS))
        for one in people
    )
    rows.allowed &= effort <= left[:, None]
    return left


def _used(person: Person) -> Fraction:
    return sum((place.effort for place in person.history), Fraction(0))
