"""Reserves: bank or agency staff get as few hours as can be. Using one breaches nothing."""

from collections.abc import Sequence

from scheduler.period.person import Person
from scheduler.period.timetable import Timetable
from scheduler.rules.rows import Rows, Source
from scheduler.rules.units import paid_terms
from solver.model import Step


def translate(people: Sequence[Person], timetable: Timetable, rows: Rows) -> None:
    """Count every paid hour of a reserve, in the largest unit that divides them all."""
    if reserves := tuple(person.row for person in people if person.employee.reserve):
        terms = paid_terms(timetable.shifts)
        rows.limit_total(Source("reserve", Step.RESERVE), reserves, terms, most=0, size=terms.divisor)
