"""Overlap and `rest_hours`: the least gap between any two jobs of one person."""

from collections.abc import Iterator, Sequence

import numpy as np

from scheduler.domain.roster import Breach, Shift
from scheduler.domain.text import count, number
from scheduler.domain.time import SECOND, hours
from scheduler.period.person import Person
from scheduler.period.timetable import Timetable, ints
from scheduler.rules.rows import Rows
from scheduler.rules.words import with_times
from scheduler.rules.work import Work, fixed_work
from solver.model import Times


def check(work: Work) -> Iterator[Breach]:
    """Every two shifts that are too close together, unless both are fixed."""
    person = work.person
    own = [(shift, True) for shift in work.shifts] + [(shift, False) for shift in fixed_work(person, True)]
    near: list[tuple[Shift, bool]] = []
    for later, new in sorted(own, key=lambda pair: (pair[0].start, pair[0].end)):
        near = [pair for pair in near if later.start - pair[0].end < person.rest]
        for earlier in (shift for shift, also_new in near if new or also_new):
            gap = hours(later.start - earlier.end)
            both = f"{with_times(earlier, person.zone)} and {with_times(later, person.zone)}"
            if gap < 0:
                yield work.breach("overlap", (earlier, later), f"{both} at once")
            else:
                fact = f"{count(gap, 'hour')} of rest (needs {number(hours(person.rest))}) between {both}"
                yield work.breach("rest", (earlier, later), fact, amount=gap)
        near.append((later, new))


def translate(people: Sequence[Person], timetable: Timetable, rows: Rows) -> Times:
    """Bar what is too close to fixed work, and give the shifts' spans in their largest common unit."""
    start, end, rest = timetable.starts, timetable.ends, ints(person.rest // SECOND for person in people)
    for person, free, gap in zip(people, rows.allowed, rest.tolist(), strict=True):
        for shift in fixed_work(person, True):
            free &= (end <= int(shift.start.timestamp()) - gap) | (int(shift.end.timestamp()) + gap <= start)
    origin = start.min() if start.size else 0
    unit = int(np.gcd.reduce(np.concatenate([start - origin, end - origin, rest]))) or 1
    return Times((start - origin) // unit, (end - origin) // unit, rest // unit)
