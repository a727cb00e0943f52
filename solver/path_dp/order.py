"""The order in which the path decomposition introduces the jobs."""

import numpy as np

from solver.model import Ints, Model
from solver.path_dp.meter import Meter


def job_order(model: Model, meter: Meter) -> Ints:
    """By start where there are times: each bag is then a clique of the interval graph."""
    if model.times:
        return np.lexsort((model.times.end, model.times.start))
    # Large jobs first: small ones can still even the totals out.
    size = abs(model.satisfaction * model.allowed).max(axis=0, initial=0)
    by_size = np.argsort(-size, kind="stable")
    if not len(model.conflicts):
        return by_size
    return by_size[_narrow_order(model.jobs, np.argsort(by_size)[model.conflicts], meter)]


def _narrow_order(jobs: int, conflicts: Ints, meter: Meter) -> list[int]:
    """Greedily keeps few jobs waiting that have a neighbour in the order already."""
    around = [{job} for job in range(jobs)]
    for one, other in conflicts.tolist():
        around[one].add(other)
        around[other].add(one)
    unseen = np.array([len(near) for near in around], np.float64)
    seen: set[int] = set()
    order = []
    for _ in range(jobs):
        job = int(unseen.argmin())
        order.append(job)
        meter.spend(jobs + 500 * len(around[job]))
        for near in around[job] - seen:
            unseen[list(around[near])] -= 1
            unseen[near] -= 1  # so that a waiting job goes before a fresh one
        seen |= around[job]
        unseen[job] = np.inf
    return order
