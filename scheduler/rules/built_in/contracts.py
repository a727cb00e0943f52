"""`contract_hours`: a wish of weight 1 that hours differ from the due hours by less than the longest job."""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from scheduler.domain.records import Rule
from scheduler.domain.roster import Breach
from scheduler.domain.text import count, number
from scheduler.period.person import Person
from scheduler.period.ratings import SECONDS
from scheduler.period.shifts import paid_seconds
from scheduler.period.situation import Situation
from scheduler.rules import counting
from scheduler.rules.kind import BuiltIn, Side
from scheduler.rules.rows import People, Rows, Source
from scheduler.rules.scope import Scope, Work
from solver.model import Step


class Target(NamedTuple):
    """The hours that somebody should work in the period."""

    due: Fraction
    made_up: Fraction  # the hours more (+) or fewer (-) that make up for earlier rosters
    longest_job: Fraction

    @property
    def limits(self) -> tuple[int, int]:
        """The least and most seconds that meet the wish."""
        return counting.nearer_than(max(Fraction(0), self.due + self.made_up), self.longest_job)


class Contracts(BuiltIn):
    """One total of hours for each person who has a target."""

    name = "contract"

    def holds_for(self, situation: Situation) -> People:
        return tuple(
            person.row
            for person in situation.people
            if any(one.contract_hours is not None for _, one in person.employee.versions())
        )

    def forbids(self, rule: Rule, side: Side) -> bool:
        return False

    def wishers(self, scope: Scope) -> Iterable[int]:
        return scope.shared(_targets)

    def check(self, scope: Scope, work: Work) -> Iterator[Breach]:
        if not (target := scope.shared(_targets).get(work.person.row)):
            return
        fixed = _worked(work.person)
        worked = fixed + sum(map(paid_seconds, work.shifts))
        if missed := counting.distance(worked, fixed, *target.limits):
            hours, more = Fraction(worked, SECONDS), "more" if target.made_up > 0 else "fewer"
            earlier = (
                f", and {number(abs(target.made_up))} {more} for earlier rosters" if target.made_up else ""
            )
            fact = f"{count(hours, 'hour')} ({number(target.due)} due{earlier})"
            size, period = counting.size_of(missed, "hours"), scope.timetable.period
            yield work.breach(self.name, work.shifts, fact, days=period, size=size, amount=hours, weight=1)

    def translate(self, scope: Scope, people: Sequence[Person], rows: Rows) -> None:
        source = Source(self.name, Step.WISHES, stretch=scope.timetable.period)
        terms = counting.paid_terms(scope.timetable.shifts)
        for row, target in scope.shared(_targets).items():
            least, most = (limit - _worked(scope.situation.people[row]) for limit in target.limits)
            rows.limit_total(source, (row,), terms, least=least, most=most, size=counting.BREACH_SECONDS)


def _targets(scope: Scope) -> dict[int, Target]:
    """By row, for those who have a contract and can take a job. At most a longest job a week is made up."""
    found, situation = {}, scope.situation
    for row in scope.rows if scope.timetable.undecided else ():
        one, balance = situation.presence[row], situation.balances[row]
        if one.due_hours is not None and one.longest_job:
            most = one.longest_job * one.weeks
            found[row] = Target(one.due_hours, max(-most, min(most, -balance)), one.longest_job)
    return found


def _worked(person: Person) -> int:
    return sum(paid_seconds(place.shift) for place in person.history)
