"""`max_days_in_a_row`: a working day is one on which a job starts."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from itertools import groupby

from scheduler.domain.roster import Breach
from scheduler.domain.time import DAY, Period, day_label
from scheduler.period.person import Person
from scheduler.period.timetable import Timetable
from scheduler.rules.rows import Rows, Source
from scheduler.rules.work import Work, fixed_work
from solver.model import Group, Known


def check(work: Work) -> Iterator[Breach]:
    """Every run of working days that is too long, unless all of it is fixed."""
    most = work.person.employee.max_days_in_a_row
    if most is None:
        return
    fixed = {shift.day for shift in fixed_work(work.person, True)}
    days = sorted(fixed | {shift.day for shift in work.shifts})
    for _, pairs in groupby(enumerate(days), key=lambda pair: pair[1].toordinal() - pair[0]):
        run = [day for _, day in pairs]
        if len(run) > most and not fixed.issuperset(run):
            span = Period(run[0], run[-1])
            new = [shift for shift in work.shifts if shift.day in span and shift.day not in fixed]
            fact = f"{len(run)} days in a row (at most {most}) from {day_label(run[0])}"
            yield work.breach("days", new, fact, days=span, size=len(run) - most, amount=len(run))


def translate(people: Sequence[Person], timetable: Timetable, rows: Rows) -> None:
    """A run along the period's days, and the fixed days that adjoin it."""
    starting: dict[date, Group] = defaultdict(tuple)
    for column, shift in enumerate(timetable.shifts):
        starting[shift.day] += (column,)
    for person in people:
        if (most := person.employee.max_days_in_a_row) is not None:
            fixed = {shift.day for shift in fixed_work(person, True)}
            first, last = timetable.period.first, timetable.period.last
            while first - DAY in fixed:
                first -= DAY
            while last + DAY in fixed:
                last += DAY
            days = Period(first, last)
            cells = tuple(Known.WORKED if day in fixed else starting.get(day, Known.FREE) for day in days)
            rows.limit_runs(Source("days"), (person.row,), cells, most=most)
