"""A quick guess at how large the key graph of a model would be."""

from math import exp, lgamma

from solver.graph import cliques
from solver.model import Model

_LARGEST_LOG = 100


def expected_edges(model: Model) -> float:
    """For each job, the ways to seat the team on the fullest clique that holds it.

    Barred jobs, open places and listed conflicts are ignored. Only the order of magnitude counts.
    """
    rest = int(model.times.rest.max()) if model.times else None
    ways = [0.0] * model.jobs
    for clique in cliques(model, rest):
        idle, log = model.people, lgamma(model.people + 1)
        for demand in model.demand[clique].tolist():
            seated = min(demand, idle)
            idle, log = idle - seated, log - lgamma(seated + 1)
        for job in clique.tolist():
            ways[job] = max(ways[job], exp(min(_LARGEST_LOG, log - lgamma(idle + 1))))
    return sum(ways)
