"""Helps one person who is stuck far below the others, by working out their best bundle exactly.

Either it is no better than what they have, which proves the lowest score, or it may lie beyond the
reach of small moves: on the other side of a conflict between two kinds of shift, for example.
"""

from dataclasses import replace
from math import inf
from typing import NamedTuple

import numpy as np

from solver.bounds.alone import one_person
from solver.model import UNLIMITED, Bools, Ints, Model, Penalties, Step
from solver.run import Run, Stopped

_OWN_STEPS = (Step.BROKEN, Step.RESERVE, Step.SHORTFALL, Step.WISHES)
_WORK = 100  # units for CP-SAT


class Bundle(NamedTuple):
    """The jobs with which one person gets the highest total."""

    person: int
    jobs: Ints
    total: int
    proven: bool  # the person can get no higher total


def best_bundle(model: Model, person: int, most: Penalties, run: Run) -> Bundle | None:
    """Among those for which the person's own rules cost at most `most` on each step, if one is found."""
    from solver.cpsat.rules import Rules
    from solver.cpsat.runner import Runner

    alone, run = one_person(model, person), replace(run, time_limit=inf, work_limit=_WORK)
    try:
        rules = Rules(alone, run)
        for step in _OWN_STEPS:
            if most[step] < UNLIMITED:
                rules.program.at_most(rules.penalties[step], most[step])
        rules.program.minimise(rules.weighted(0, -alone.satisfaction[0]))
        answer = Runner(run).solve(rules.program, _WORK / 1000, team=False)
    except Stopped:
        return None
    if answer.values is None:
        return None
    takes = rules.assignment(answer.values)
    return Bundle(person, np.flatnonzero(takes[0]), int(alone.satisfaction[takes].sum()), answer.proven)


def transplanted(model: Model, takes: Bools, bundle: Bundle) -> Bools:
    """The assignment, but with the person given their bundle, at the cost of whoever is best off."""
    takes, pinned = takes.copy(), model.pinned()
    scores = model.scoring.scores(model.satisfaction.sum(axis=1, where=takes))
    takes[bundle.person] = False
    for job in bundle.jobs.tolist():
        others = np.flatnonzero(takes[:, job] & ~pinned[:, job])
        if takes[:, job].sum() >= model.demand[job] and len(others):
            takes[others[scores[others].argmax()], job] = False
        takes[bundle.person, job] = takes[:, job].sum() < model.maximum[job]
    return takes
