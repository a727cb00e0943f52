"""Who should be tried first for each job, and which jobs first for each person."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.search.kernels.layout import BARRED, Indices, Record, Records

Floats = NDArray[np.floating]


class Rankings(NamedTuple):
    """The fields of `Data` with the same names."""

    takers: Indices
    favourites: Indices


def by_liking(kind: Indices, terms: Records, rules: Record) -> Rankings:
    """Satisfaction, compared with the person's other jobs and with the job's other people."""
    allowed = kind != BARRED
    liking = (terms["satisfaction"] / rules["satisfaction_unit"]).astype(np.float32)[kind]
    for axis, share in (0, 0.5), (1, 1):
        count = np.maximum(1, allowed.sum(axis, keepdims=True, dtype=np.float32))
        liking -= share * liking.sum(axis, keepdims=True, where=allowed) / count
    return _ranked(liking, allowed, 0.1)


def by_profit(
    kind: Indices, terms: Records, rules: Record, weight: Floats, effort: Floats, job: Floats
) -> Rankings:
    """Weighted satisfaction, less the prices of the effort and of the job."""
    profit = terms["satisfaction"].astype(np.float32)[kind] - terms["effort"].astype(np.float32)[
        kind
    ] * effort.astype(np.float32)
    profit = profit * weight.astype(np.float32) - job.astype(np.float32)[:, None]
    return _ranked(profit / np.float32(rules["satisfaction_unit"]), kind != BARRED, 0.03)


def _ranked(merit: Floats, allowed: NDArray[np.bool_], noise: float) -> Rankings:
    """Highest first and barred last. The noise keeps ties from always favouring the same people."""
    merit = merit + np.random.default_rng(0).random(merit.shape, np.float32) * np.float32(noise)
    keys = np.where(allowed, np.clip(128 - 80 * merit, 0, 254), 255).astype(np.uint8)
    return Rankings(
        *(np.argsort(rows, kind="stable").astype(np.int32, order="C") for rows in (keys, keys.T.copy()))
    )
