"""Skills: a person needs all of a job's, on its day."""

from collections.abc import Iterator, Sequence

from scheduler.domain.roster import Breach, Shift
from scheduler.domain.text import fold
from scheduler.period import eligibility
from scheduler.period.person import Person
from scheduler.period.timetable import Timetable
from scheduler.rules.rows import Rows
from scheduler.rules.words import skills_named
from scheduler.rules.work import Work


def check(work: Work, shift: Shift) -> Iterator[Breach]:
    """The skills that the person lacks for one of their shifts."""
    if missing := [skill for skill in shift.skills if fold(skill) not in work.person.skills_on(shift.day)]:
        yield work.bar("skill", shift, f"lacks {skills_named(missing)}")


def translate(people: Sequence[Person], timetable: Timetable, rows: Rows) -> None:
    """Bar everybody from the shifts for which they lack a skill."""
    rows.allowed &= eligibility.skilled(people, timetable)
