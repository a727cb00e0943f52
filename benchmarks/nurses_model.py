"""A nurse instance as a solver `Model`, with the rows that the app would make of its tables.

It is for trying a solver without a database. Job `day * len(shifts) + shift` is that shift on that day.
"""

from collections.abc import Iterator

import numpy as np

from benchmarks.nurses_instance import DAY, REST, Instance, Place
from solver.model import Bools, HeadCounts, Model, Pattern, Runs, Step, Times, Totals

_NEUTRAL = 5  # the satisfaction of a job that is not rated
_BREACH_MINUTES = 8 * 60


def model_of(instance: Instance) -> Model:
    """Every hard rule is a `must`, every request a wish, and a shift may have any number of nurses."""
    people, jobs = len(instance.nurses), [(d, s) for d in range(instance.days) for s in instance.shifts]
    start = np.array([day * DAY + shift.start for day, shift in jobs])
    minutes = np.array([shift.minutes for _, shift in jobs])
    allowed = np.zeros((people, instance.days, len(instance.shifts)), np.bool_)
    for own, nurse in zip(allowed, instance.nurses, strict=True):
        own[:] = np.array(nurse.most_of_shift) > 0
        own[sorted(nurse.days_off)] = False
    rows = list(_rows(instance))
    return Model.of(
        np.broadcast_to(np.int64(_NEUTRAL), (people, len(jobs))),
        allowed=allowed.reshape(people, -1),
        demand=np.array([instance.cover[job].needed for job in sorted(instance.cover)]),
        complete=False,
        times=Times(start, start + minutes, np.full(people, REST)),
        head_counts=HeadCounts(0 * start, np.full(len(jobs), people), np.zeros(len(jobs), np.bool_)),
        totals=tuple(row for row in rows if isinstance(row, Totals)),
        runs=tuple(row for row in rows if isinstance(row, Runs)),
    )


def places_of(instance: Instance, takes: Bools) -> list[Place]:
    """An assignment of `model_of(instance)`, as `judge` takes it."""
    return [(nurse, *divmod(job, len(instance.shifts))) for nurse, job in np.argwhere(takes).tolist()]


def _rows(instance: Instance) -> Iterator[Totals | Runs]:
    width = len(instance.shifts)
    singles = tuple((job,) for job in range(instance.days * width))
    days = tuple(tuple(range(day * width, (day + 1) * width)) for day in range(instance.days))
    weekends = tuple(days[saturday] + days[sunday] for saturday, sunday in instance.weekends)
    minutes, ones = tuple(shift.minutes for shift in instance.shifts) * instance.days, (1,) * instance.days
    of_shift = [singles[shift::width] for shift in range(width)]
    for person, nurse in enumerate(instance.nurses):
        who = (person,)
        yield Totals(people=who, groups=singles, amounts=minutes, most=nurse.most_minutes)
        yield Totals(
            people=who,
            groups=singles,
            amounts=minutes,
            least=nurse.least_minutes,
            unit=_BREACH_MINUTES,
            step=Step.BROKEN,
        )
        yield Totals(people=who, groups=weekends, amounts=ones[: len(weekends)], most=nurse.most_weekends)
        for groups, most in zip(of_shift, nurse.most_of_shift, strict=True):
            if 0 < most < instance.days:
                yield Totals(people=who, groups=groups, amounts=ones, most=most)
        yield Runs(people=who, cells=days, most=nurse.most_in_a_row)
        for pattern, least in (
            (Pattern.WORKED, nurse.least_in_a_row),
            (Pattern.FREE, nurse.least_off_in_a_row),
        ):
            if least > 1:
                yield Runs(people=who, cells=days, pattern=pattern, least=least, step=Step.BROKEN)
    for (person, day, shift), wanted, weight in instance.requests:
        yield Totals(
            people=(person,),
            groups=(singles[day * width + shift],),
            amounts=(1,),
            least=int(wanted),
            most=int(wanted),
            step=Step.WISHES,
            weight=weight,
        )
