"""A row of the rules table in the terms of one period: whom, which days and which shifts it is about."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from fractions import Fraction

from scheduler.domain.records import Rule
from scheduler.domain.roster import Breach, Shift
from scheduler.domain.time import Period
from scheduler.period.person import Person
from scheduler.period.presence import Presence
from scheduler.period.selector import Selector
from scheduler.period.situation import Situation
from scheduler.rules.rows import People, Source
from scheduler.rules.words import weight_of
from scheduler.rules.work import ids_of
from solver.model import Step


class Scope:
    """What a kind of rule is given. `rows` are the people who each have the rule, and none for a team's."""

    def __init__(
        self, rule: Rule, rows: People, selector: Selector, situation: Situation, step: Step | None = None
    ) -> None:
        """With `step`, every breach counts on that step of the objective, whatever the rule's strength."""
        self.rule, self.rows, self.selector, self.timetable = rule, rows, selector, selector.timetable
        self.situation, self._step, self._weight = situation, step, weight_of(rule)
        self.is_must = self._weight is None and step is None

    def presence(self, person: Person) -> Presence:
        """The person's open days and absences."""
        return self.situation.presence[person.row]

    def fixed_holders(self, shift: Shift) -> set[int]:
        """The rows of the people who have the shift as fixed work."""
        return self.situation.fixed_holders.get((shift.key, shift.start), set())

    def places_on(self, person: Person | None, days: Iterable[date]) -> Iterator[tuple[int, Shift]]:
        """A person's row with each of the rule's shifts on some days."""
        columns = (column for day in days for column in self.selector.columns_on.get(day, ()))
        return ((person.row, self.timetable.shifts[column]) for column in columns) if person else iter(())

    def source(self, forbids: bool, stretch: Period | None = None) -> Source:
        """The label of a primitive. `forbids` says whether, as a must, this side of the rule forbids work."""
        own = Step.WISHES if self._weight else Step.FORBIDDEN if forbids else Step.BROKEN
        step = own if self._step is None else self._step
        return Source(self.rule.rule, step, self._weight or 1, self.rule, stretch)

    def accepted(self, person: Person | None) -> list[Breach]:
        """The breaches of this must, by a person or by the team, that the manager lets stand."""
        name = person.name if person else None
        found = self.situation.accepted if self.is_must else ()
        return [breach for breach in found if breach.id == self.rule.id and breach.employee == name]

    def is_accepted(self, person: Person, first: date, last: date) -> bool:
        """Whether those days lie within a breach of this must that the manager lets stand."""
        return any(one.first_day <= first and last <= one.last_day for one in self.accepted(person))

    def breach(
        self,
        person: Person | None,
        fact: str,
        shifts: Sequence[Shift],
        days: Period,
        *,
        forbids: bool,
        size: int = 1,
        amount: Fraction | int = 0,
        subject: str = "",
    ) -> Breach:
        """A breach of this rule. `fact` follows 'Ada has', or for a team `subject` and 'has'."""
        subject, fact = person.name if person else subject, f"{fact}, against rule {self.rule.id}"
        return Breach(
            rule=self.rule.rule,
            id=self.rule.id,
            employee=person.name if person else None,
            jobs=ids_of(shifts),
            keys=tuple(shift.key for shift in shifts),
            first_day=days.first,
            last_day=days.last,
            size=size,
            weight=self._weight,
            reason=f"{subject} has {fact}.",
            forbids=forbids and self.is_must,
            shifts=tuple(shifts),
            obstacle=f"{subject} would have {fact}",
            amount=Fraction(amount),
        )
