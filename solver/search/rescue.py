"""Helps one person who is stuck far below the others, by working out their best bundle exactly.

Either it is no better than what they have, which proves the lowest score, or it may lie beyond the
reach of small moves: on the other side of a conflict between two kinds of shift, for example.
"""

from dataclasses import replace
from math import inf
from typing import NamedTuple

import numpy as np

from solver.bounds.alone import one_person
from solver.model import Ints, Model
from solver.run import Run, Stopped
from solver.search.kernels.layout import NOBODY, PINNED, Data, Indices, State

_WORK = 100  # units for CP-SAT


class Bundle(NamedTuple):
    person: int
    jobs: Ints
    total: int
    proven: bool  # the person can get no higher total


def best_bundle(model: Model, person: int, shortfall: int | None, run: Run) -> Bundle | None:
    """Among those that miss at most `shortfall` of the person's least hours. None if none is found."""
    from solver.cpsat.rules import Rules
    from solver.cpsat.runner import Runner

    alone, run = one_person(model, person), replace(run, time_limit=inf, work_limit=_WORK)
    try:
        rules = Rules(alone, run)
        if shortfall is not None:
            rules.program.at_most(rules.positional[-1], shortfall)
        rules.program.minimise(rules.weighted(0, -alone.satisfaction[0]))
        answer = Runner(run).solve(rules.program, _WORK / 1000, team=False)
    except Stopped:
        return None
    if answer.values is None:
        return None
    takes = rules.assignment(answer.values)
    return Bundle(person, np.flatnonzero(takes[0]), int(alone.satisfaction[takes].sum()), answer.proven)


def transplanted(data: Data, state: State, person: int, jobs: Ints) -> Indices:
    """The state's holders, but the person has these packed jobs, taken from who can best spare them."""
    holder = np.where(state.holder == person, NOBODY, state.holder).astype(np.int32)
    for job in jobs.tolist():
        crew = holder[data.job["place"][job] :][: data.job["demand"][job]]
        spare = (state.load[crew] - data.load[job] >= data.limit["least"][crew]).all(axis=1)
        free = (crew == NOBODY) | (data.terms["marks"][data.kind[job, crew]] & PINNED == 0)
        seat = np.lexsort((state.tally["score"][crew], spare, crew == NOBODY, free))[-1]
        if free[seat]:
            crew[seat] = person
    return holder
