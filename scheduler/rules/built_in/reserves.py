"""Reserves: bank or agency staff get as few hours as can be. Using one breaches nothing."""

from collections.abc import Sequence

from scheduler.period.person import Person
from scheduler.period.situation import Situation
from scheduler.rules.counting import paid_terms
from scheduler.rules.kind import BuiltIn
from scheduler.rules.rows import People, Rows, Source
from scheduler.rules.scope import Scope
from solver.model import Step


class Reserves(BuiltIn):
    """Every paid hour of a reserve counts, in the largest unit that divides them all."""

    name = "reserve"

    def holds_for(self, situation: Situation) -> People:
        return tuple(person.row for person in situation.people if person.employee.reserve)

    def translate(self, scope: Scope, people: Sequence[Person], rows: Rows) -> None:
        terms = paid_terms(scope.timetable.shifts)
        rows.limit_total(Source(self.name, Step.RESERVE), scope.rows, terms, most=0, size=terms.divisor)
