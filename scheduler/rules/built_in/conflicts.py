"""Conflicts: jobs that never go to the same person in one roster."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations

import numpy as np

from scheduler import limits
from scheduler.domain.roster import Breach
from scheduler.domain.workplace import Workplace
from scheduler.errors import FairshiftError
from scheduler.period.person import Person
from scheduler.period.ratings import ShiftIndex
from scheduler.period.timetable import Timetable, ints
from scheduler.rules.rows import Rows
from scheduler.rules.words import with_times
from scheduler.rules.work import Work
from solver.model import Ints

Rivals = Mapping[str, Sequence[frozenset[str]]]  # as `Situation.rivals`


def check(work: Work, rivals: Rivals) -> Iterator[Breach]:
    """Every two shifts that conflict, unless both are history."""
    past, zone = [place.shift for place in work.person.history], work.person.zone
    concerned = [shift for shift in (*past, *work.shifts) if shift.job in rivals]
    for one, other in combinations(concerned, 2):
        if any(other.job in ids for ids in rivals[one.job]) and other not in past:
            fact = f"both {with_times(one, zone)} and {with_times(other, zone)}, which conflict"
            yield work.breach("conflict", (one, other), fact)


def translate(
    people: Sequence[Person], timetable: Timetable, workplace: Workplace, rivals: Rivals, rows: Rows
) -> Ints:
    """Bar what conflicts with history, and give the pairs of columns that conflict."""
    for person in people:
        if jobs := {job for p in person.history for ids in rivals.get(p.shift.job, ()) for job in ids}:
            rows.bar([person.row], [column for column, one in enumerate(timetable.shifts) if one.job in jobs])
    index = ShiftIndex(workplace, timetable.shifts)
    sides = [(index.columns(row.job), index.columns(row.other_job)) for row in workplace.conflicts]
    if sum(len(one) * len(other) for one, other in sides) > limits.CONFLICT_PAIRS:
        raise FairshiftError(
            f"The conflicts separate more than {limits.CONFLICT_PAIRS:,} pairs of jobs from "
            f"{timetable.period}, which is the limit. Plan a shorter period, or name jobs by their id."
        )
    pairs = [np.stack(np.meshgrid(ints(one), ints(other)), axis=-1).reshape(-1, 2) for one, other in sides]
    ordered = np.sort(np.concatenate([np.empty((0, 2), np.int64), *pairs]), axis=1)
    return np.unique(ordered[ordered[:, 0] != ordered[:, 1]], axis=0)
