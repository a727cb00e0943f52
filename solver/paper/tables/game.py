"""Solves a small zero-sum game by the simplex method. Nothing that is proven relies on its accuracy."""

import numpy as np

from solver.paper.tables.network import Floats

_ZERO = 1e-12


def weakest_mix(payoffs: Floats) -> Floats:
    """The weights on the columns, adding up to 1, under which the best row is as low as it can be."""
    rows, columns = payoffs.shape
    positive = (payoffs - payoffs.min()) / (np.ptp(payoffs) or 1) + 1
    # Maximise sum(y) with positive @ y <= 1. The last row is the objective, the last column the limits.
    tableau = np.zeros((rows + 1, columns + rows + 1))
    tableau[:-1] = np.hstack([positive, np.eye(rows), np.ones((rows, 1))])
    tableau[-1, :columns] = -1
    basis = np.arange(columns, columns + rows)
    for _ in range(4 * (rows + columns)):
        entering = tableau[-1, :-1].argmin()
        limiting = np.flatnonzero(tableau[:-1, entering] > _ZERO)
        if tableau[-1, entering] > -_ZERO or not len(limiting):
            break
        leaving = limiting[(tableau[limiting, -1] / tableau[limiting, entering]).argmin()]
        pivot = tableau[leaving] / tableau[leaving, entering]
        tableau -= np.outer(tableau[:, entering], pivot)
        tableau[leaving], basis[leaving] = pivot, entering
    solution = np.zeros(columns + rows)
    solution[basis] = tableau[:-1, -1]
    weights = np.maximum(solution[:columns], _ZERO)
    mix: Floats = weights / weights.sum()
    return mix
