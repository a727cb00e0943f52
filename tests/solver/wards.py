"""A made-up ward as a model, with rows of most kinds."""

import numpy as np

from solver.model import Crews, Model, Pattern, Runs, Step, Times, Totals


def ward(people, days, seed=0):
    """Three shifts a day from a Monday, for which everybody works about four days in seven."""
    rng, everybody = np.random.default_rng(seed), tuple(range(people))
    shift, day = np.tile(np.arange(3), days), np.repeat(np.arange(days), 3)
    start = 24 * day + 6 + 8 * shift
    each_day = tuple((3 * one, 3 * one + 1, 3 * one + 2) for one in range(days))
    nights = tuple(jobs[2:] for jobs in each_day)
    weekends = [each_day[saturday : saturday + 2] for saturday in range(5, days - 1, 7)]

    def count(groups, who=everybody, **limits):
        return Totals(people=who, groups=tuple(groups), amounts=(1,) * len(groups), **limits)

    totals = [count(each_day[monday : monday + 7], most=5) for monday in range(0, days, 7)]
    totals += [count([night, later[:2]], most=1) for night, later in zip(nights, each_day[2:], strict=False)]
    totals += [count([sum(both, ()) for both in weekends], most=len(weekends) * 3 // 4 or 1)]
    for person in everybody:
        asked = rng.choice(days, 1 + days // 7, replace=False)
        totals += [count([each_day[one]], (person,), most=0, step=Step.WISHES, weight=2) for one in asked]
    runs = [
        Runs(people=everybody, cells=each_day, most=5),
        Runs(people=everybody, cells=nights, least=2, step=Step.BROKEN),
        Runs(people=everybody, cells=each_day, pattern=Pattern.FREE, least=2, step=Step.WISHES),
        *(Runs(people=everybody, cells=both, pattern=Pattern.BLOCK, step=Step.WISHES) for both in weekends),
    ]
    return Model.of(
        rng.integers(3, 10, (people, 3))[:, shift],
        demand=np.maximum(1, np.array([4, 3, 2]) * people // 16)[shift],
        times=Times(start, start + 8, np.full(people, 11)),
        complete=False,
        totals=tuple(totals),
        runs=tuple(runs),
        crews=(Crews(groups=nights, people=everybody[::2], least=1, step=Step.BROKEN),),
    )
