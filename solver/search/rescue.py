"""Helps one person who is stuck far below the others, by working out their best bundle exactly.

Either it is no better than what they have, which proves the lowest score, or it may lie beyond the
reach of small moves: on the other side of a conflict between two kinds of shift, for example.
"""

from typing import NamedTuple

import numpy as np

from solver.model import Bools, Ints, Model, Penalties
from solver.run import Run


class Bundle(NamedTuple):
    """The jobs with which one person gets the highest total."""

    person: int
    jobs: Ints
    total: int
    proven: bool  # the person can get no higher total


def best_bundle(model: Model, person: int, most: Penalties, run: Run) -> Bundle | None:
    """Among those for which the person's own rules cost at most `most` on each step, if one is found."""
    from solver.cpsat.alone import heaviest_line

    liking = model.satisfaction[person]
    takes, bound = heaviest_line(model, person, liking, most, run)
    if takes is None:
        return None
    total = int(liking[takes].sum())
    return Bundle(person, np.flatnonzero(takes), total, total == bound)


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
