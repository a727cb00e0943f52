"""Random problem files on conflict graphs of a given shape, each around a hidden valid allocation."""

from dataclasses import dataclass, field
from itertools import combinations

import numpy as np
from numpy.random import Generator

from benchmarks.generate import ProblemFile
from solver.model import Ints


@dataclass(frozen=True)
class Shape:
    """A conflict graph, and a proper colouring of it by people."""

    people: int
    holder: Ints
    structure: ProblemFile = field(default_factory=dict)  # conflicts, intervals or max_jobs


def forest(rng: Generator, jobs: int, components: int) -> Shape:
    """A bipartite graph for two people: the first jobs are the roots, and each other hangs on an earlier."""
    holder, conflicts = rng.integers(2, size=jobs), []
    for job, parent in enumerate(rng.integers(np.arange(components, jobs)).tolist(), components):
        holder[job] = 1 - holder[parent]
        conflicts.append([parent, job])
    return Shape(2, holder, {"conflicts": conflicts})


def width_two(rng: Generator, jobs: int, density: float = 0.7) -> Shape:
    """For three people: a random 2-tree, which is chordal, with only a share of its edges kept."""
    holder, edges = [0, 1], [[0, 1]]
    for job in range(2, jobs):
        one, other = edges[rng.integers(len(edges))]
        holder.append(3 - holder[one] - holder[other])
        edges += [[one, job], [other, job]]
    return Shape(3, np.array(holder), {"conflicts": [edge for edge in edges if rng.random() < density]})


def timeline(rng: Generator, people: int, jobs: int, pause: int = 12) -> Shape:
    """An interval graph: each person's hidden jobs follow each other with random pauses."""
    holder, free, intervals = rng.permutation(jobs) % people, [0] * people, []
    for person in holder.tolist():
        start = free[person] + int(rng.integers(pause))
        free[person] = start + int(rng.integers(1, 9))
        intervals.append([start, free[person]])
    return Shape(people, holder, {"intervals": intervals})


def any_graph(rng: Generator, people: int, jobs: int, density: float, max_jobs: int | None = None) -> Shape:
    """Jobs of different hidden holders conflict with the chance `density`."""
    holder = rng.permutation(jobs) % people
    pairs = [[a, b] for a, b in combinations(range(jobs), 2) if holder[a] != holder[b]]
    conflicts = [pair for pair in pairs if rng.random() < density]
    return Shape(people, holder, {"conflicts": conflicts, "max_jobs": max_jobs})


def valued(
    rng: Generator,
    shape: Shape,
    top: int,
    types: int | None = None,
    identical: bool = False,
    barred: float = 0.1,
    slack: float = 1.1,
) -> ProblemFile:
    """Values from 0 to `top`, and budgets of `slack` times the hidden allocation's effort."""
    jobs = len(shape.holder)
    holds = shape.holder == np.arange(shape.people)[:, None]
    kind = np.arange(jobs) if types is None else rng.integers(types, size=jobs)
    drawn = rng.integers(top + 1, size=(2, 1 if identical else shape.people, types or jobs))
    satisfaction, effort = np.broadcast_to(drawn[:, :, kind], (2, *holds.shape))
    budget = (slack * effort.sum(axis=1, where=holds)).astype(np.int64)
    able = holds | (rng.random(holds.shape) >= (0 if identical else barred))
    return shape.structure | {
        "satisfaction": np.where(able, satisfaction.astype(object), np.array(None)).tolist(),
        "effort": effort.tolist(),
        "budget": (np.full_like(budget, budget.max()) if identical else budget).tolist(),
    }
