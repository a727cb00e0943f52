"""Made-up wards as models: shifts of eight hours from 06:00, with eleven hours of rest."""

import numpy as np

from solver.model import Model, Pattern, Runs, Step, Times, Totals

TIDY = Step.UNEVEN, Step.UNTIDY
MUSTS = Step.BROKEN, Step.BROKEN
WISHES = Step.WISHES, Step.WISHES


def ward(people, days, heads, steps, satisfaction=5):
    """`steps` are those of even last shifts, and of whole weekends and at least two days on and off."""
    width, everybody, (even, together) = len(heads), tuple(range(people)), steps
    start = (24 * np.arange(days)[:, None] + 6 + 8 * np.arange(width)).ravel()
    cells = tuple(tuple(range(day * width, (day + 1) * width)) for day in range(days))
    last, part = tuple(cell[-1:] for cell in cells), heads[-1] * days
    limits = {"least": part // people, "most": -(-part // people)}
    weekends = [cells[saturday : saturday + 2] for saturday in range(5, days - 1, 7)]
    return Model.of(
        np.broadcast_to(np.int64(satisfaction), (people, len(start))),
        demand=np.tile(heads, days),
        complete=False,
        times=Times(start, start + 8, np.full(people, 11)),
        totals=(Totals(people=everybody, groups=last, amounts=(1,) * days, step=even, **limits),),
        runs=(
            Runs(people=everybody, cells=cells, most=5),
            Runs(people=everybody, cells=cells, least=2, step=together),
            Runs(people=everybody, cells=cells, pattern=Pattern.FREE, least=2, step=together),
            *(Runs(people=everybody, cells=both, pattern=Pattern.BLOCK, step=together) for both in weekends),
        ),
    )


def rota(model):
    """Each place in turn goes to the next person."""
    jobs = np.repeat(np.arange(model.jobs), model.demand)
    takes = np.zeros(model.allowed.shape, bool)
    takes[np.arange(len(jobs)) % model.people, jobs] = True
    return takes
