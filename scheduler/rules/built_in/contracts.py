"""`contract_hours`: a wish of weight 1 that hours differ from the due hours by less than the longest job."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from scheduler.domain.roster import Breach
from scheduler.domain.text import count, number
from scheduler.period.person import Person
from scheduler.period.presence import Presence
from scheduler.period.ratings import SECONDS
from scheduler.period.shifts import paid_seconds
from scheduler.period.timetable import Timetable
from scheduler.rules import units
from scheduler.rules.rows import Rows, Source
from scheduler.rules.work import Work
from solver.model import Step

NAME = "contract"


class Target(NamedTuple):
    """The hours that somebody should work in the period."""

    due: Fraction
    made_up: Fraction  # the hours more (+) or fewer (-) that make up for earlier rosters
    longest_job: Fraction

    @property
    def limits(self) -> tuple[int, int]:
        """The least and most seconds that meet the wish."""
        return units.nearer_than(max(Fraction(0), self.due + self.made_up), self.longest_job)


def targets(presence: Sequence[Presence], balances: Sequence[Fraction]) -> dict[int, Target]:
    """By row, for those who have a contract and can take a job. At most a longest job a week is made up."""
    found = {}
    for row, (one, balance) in enumerate(zip(presence, balances, strict=True)):
        if one.due_hours is not None and one.longest_job:
            most = one.longest_job * one.weeks
            found[row] = Target(one.due_hours, max(-most, min(most, -balance)), one.longest_job)
    return found


def check(work: Work, target: Target, timetable: Timetable) -> Iterator[Breach]:
    """A breach if the person's hours are too far from their target."""
    fixed = _worked(work.person)
    worked = fixed + sum(map(paid_seconds, work.shifts))
    if missed := units.distance(worked, fixed, *target.limits):
        hours, more = Fraction(worked, SECONDS), "more" if target.made_up > 0 else "fewer"
        earlier = f", and {number(abs(target.made_up))} {more} for earlier rosters" if target.made_up else ""
        fact = f"{count(hours, 'hour')} ({number(target.due)} due{earlier})"
        size = units.size_of(missed, "hours")
        yield work.breach(NAME, work.shifts, fact, days=timetable.period, size=size, amount=hours, weight=1)


def translate(
    people: Sequence[Person], wanted: Mapping[int, Target], timetable: Timetable, rows: Rows
) -> None:
    """One total of hours for each person who has a target."""
    source, terms = Source(NAME, Step.WISHES, stretch=timetable.period), units.paid_terms(timetable.shifts)
    for row, target in wanted.items():
        least, most = (limit - _worked(people[row]) for limit in target.limits)
        rows.limit_total(source, (row,), terms, least=least, most=most, size=units.BREACH_SECONDS)


def _worked(person: Person) -> int:
    return sum(paid_seconds(place.shift) for place in person.history)
