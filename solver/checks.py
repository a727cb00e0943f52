"""Quick proofs that a complete model has no assignment, each with its reason.

These are the paper's Remark 2 (one person), Observation 1 (no clique is larger than the team) and
Observation 2 (two people need a bipartite graph), and some counting. All take near-linear time. The
search for a clique is exact on interval graphs, and on chordal ones within its work limit.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from solver.graph import Graph, OddCycle, adjacency, bipartition, clique_ranges, edge_count
from solver.model import UNLIMITED, Model

_MOST_EDGES = 50_000  # with more, the clique search looks at the listed conflicts alone
_CLIQUE_WORK = 1_000_000
_NAMED = 8


def refutation(model: Model, target: int | None = None) -> str | None:
    """Why no assignment exists, or none that reaches `target`. None proves nothing."""
    return next(_reasons(model, target), None) if model.complete and model.demand.all() else None


def _reasons(model: Model, target: int | None) -> Iterator[str]:
    if model.people == 1:
        yield from _one_person(model)
    yield from _too_few_able(model)
    yield from _overlapping(model)
    yield from _too_much_work(model)
    if len(model.conflicts) and (model.people > 2 or (model.demand > 1).any()):
        yield from _clique(model)
    if len(model.conflicts) and model.people == 2:
        yield from _odd_cycle(model)
    if target:
        yield from _out_of_reach(model, target)


def _one_person(model: Model) -> Iterator[str]:
    """Overlaps are left to the check of cliques, and the target to its own."""
    alone = "the only person must take every job, but"
    for job in np.flatnonzero(~model.allowed[0]):
        yield f"{alone} cannot take job {job}"
    for one, other in model.conflicts:
        yield f"{alone} jobs {one} and {other} conflict"
    if (effort := sum(model.effort[0].tolist())) > model.budget[0]:
        yield f"{alone} that takes an effort of {effort} and the budget is {model.budget[0]}"


def _too_few_able(model: Model) -> Iterator[str]:
    able = (model.allowed & (model.effort <= model.budget[:, None])).sum(axis=0)
    for job in np.flatnonzero(able < model.demand).tolist():
        if model.demand[job] > model.people:
            yield _too_large(model, [job])
        elif able[job]:
            yield f"{model.demand[job]} identical jobs conflict, but only {able[job]} can take any of them"
        else:
            which = _name(model, [job]) or "one of the jobs"
            yield f"nobody can take {which}: everybody is barred from it or has too small a budget"


def _overlapping(model: Model) -> Iterator[str]:
    first, stop = clique_ranges(model)
    sizes = np.cumsum(
        np.bincount(first, model.demand, model.jobs + 1) - np.bincount(stop, model.demand, model.jobs + 1)
    )
    for clique in np.flatnonzero(sizes > model.people):
        yield _too_large(model, np.flatnonzero((first <= clique) & (clique < stop)).tolist())


def _too_much_work(model: Model) -> Iterator[str]:
    places = int(model.demand.sum())
    if model.max_jobs is not None and places > model.people * model.max_jobs:
        yield f"there are {places} jobs, but {_team(model)} can take only {model.max_jobs} each"
    if (model.budget < UNLIMITED).all():
        least = np.min(model.effort, axis=0, where=model.allowed, initial=UNLIMITED)
        effort = sum(each * count for each, count in zip(least.tolist(), model.demand.tolist(), strict=True))
        if effort > (budget := sum(model.budget.tolist())):
            yield f"the jobs take an effort of at least {effort}, but the budgets add up to {budget}"


def _clique(model: Model) -> Iterator[str]:
    """Grows a clique greedily from each job. From a simplicial job, that finds its whole clique."""
    graph = adjacency(model if edge_count(model) <= _MOST_EDGES else replace(model, times=None))
    demand, work = model.demand.tolist(), 0
    core = _core(graph, demand, model.people)
    for job in sorted(core, key=lambda job: len(graph[job])):
        clique, candidates = [job], graph[job] & core
        while candidates and work < _CLIQUE_WORK:
            work += len(candidates)
            clique.append(max(candidates, key=lambda other: len(graph[other])))
            candidates &= graph[clique[-1]]
        if sum(demand[member] for member in clique) > model.people:
            yield _too_large(model, sorted(clique))


def _core(graph: Graph, demand: list[int], people: int) -> set[int]:
    """What is left after removing, again and again, the jobs with too few neighbours for such a clique."""
    weight = [demand[job] + sum(demand[other] for other in others) for job, others in enumerate(graph)]
    removed = [job for job in range(len(graph)) if weight[job] <= people]
    for job in removed:
        for other in graph[job]:
            weight[other] -= demand[job]
            if weight[other] <= people < weight[other] + demand[job]:
                removed.append(other)
    return set(range(len(graph))).difference(removed)


def _odd_cycle(model: Model) -> Iterator[str]:
    try:
        bipartition(adjacency(model))
    except OddCycle as odd:
        jobs = _name(model, odd.cycle) or "some jobs"
        shape = "a clique, an odd cycle of 3" if len(odd.cycle) == 3 else f"an odd cycle of {len(odd.cycle)}"
        yield f"{jobs} conflict in {shape}, which two people cannot share"


def _out_of_reach(model: Model, target: int) -> Iterator[str]:
    most = np.sum(np.maximum(0, model.satisfaction), axis=1, where=model.allowed)
    for person in np.flatnonzero(most < model.scoring.signed_needs(target)):
        yield f"person {person} would get only {most[person]} from every job that they can take"


def _too_large(model: Model, clique: list[int]) -> str:
    jobs = f" ({names})" if (names := _name(model, clique)) else ""
    size = model.demand[clique].sum()
    return f"{size} jobs all conflict with each other{jobs}: a clique too large for {_team(model)}"


def _name(model: Model, jobs: list[int]) -> str:
    """Empty where identical jobs have been merged, since the numbers are then not the user's."""
    if (model.demand > 1).any():
        return ""
    more = ", ..." if len(jobs) > _NAMED else ""
    return ("job " if len(jobs) == 1 else "jobs ") + ", ".join(map(str, jobs[:_NAMED])) + more


def _team(model: Model) -> str:
    return "one person" if model.people == 1 else f"{model.people} people"
