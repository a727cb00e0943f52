"""Leave and employment: nobody takes a job that their leave overlaps, or that is outside their dates."""

from collections.abc import Iterator, Sequence

from scheduler.domain.roster import Breach, Shift
from scheduler.period import eligibility
from scheduler.period.person import Person
from scheduler.period.timetable import Timetable
from scheduler.rules.rows import Rows
from scheduler.rules.work import Work


def check(work: Work, shift: Shift) -> Iterator[Breach]:
    """Why the person is away for one of their shifts."""
    person = work.person
    if not person.employed_on(shift.day):
        yield work.bar("employment", shift, "is not employed on that day")
    elif not person.employed_for(shift):
        yield work.bar("employment", shift, "is not employed until its end")
    if person.on_leave_during(shift):
        yield work.bar("leave", shift, "is on leave")


def translate(people: Sequence[Person], timetable: Timetable, rows: Rows) -> None:
    """Bar everybody from the shifts that they are away for."""
    rows.allowed &= eligibility.employed(people, timetable) & eligibility.not_on_leave(people, timetable)
