"""A dense simplex method for the tiny programmes that choose prices. No proof rests on its accuracy."""

import numpy as np

from solver.path_dp.rows import Floats, weighted

_ZERO = 1e-9


def dual_solution(matrix: Floats, right: Floats, gains: Floats, basis: list[int]) -> Floats:
    """The duals of: maximise `gains @ x` where `matrix @ x == right` and `x >= 0`.

    `basis` must be feasible. After too many pivots, the duals of the last basis are returned.
    """
    rows = len(right)
    inverse = np.linalg.inv(matrix[:, basis]).astype(np.float64)
    table = np.column_stack([weighted(inverse, matrix), inverse, inverse @ right])
    table = np.vstack([table, gains[basis] @ table - np.append(gains, np.zeros(rows + 1))])
    for _ in range(20 * rows):
        entering = table[-1, : len(gains)].argmin()
        column = table[:, entering].copy()
        rising = np.flatnonzero(column[:-1] > _ZERO)
        if column[-1] > -_ZERO or not len(rising):
            break
        leaving = rising[((table[rising, -1] + _ZERO) / column[rising]).argmin()]
        pivot = table[leaving] / column[leaving]
        table -= np.outer(column, pivot)
        table[leaving] = pivot
    return table[-1, len(gains) : -1]
