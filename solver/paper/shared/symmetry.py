"""Spares a search the allocations that only swap people who are the same."""

from dataclasses import replace
from functools import cache

import numpy as np

from solver.paper.shared.answer import Prepare
from solver.paper.shared.instance import Instance, person_kinds
from solver.paper.shared.record import Climb
from solver.run import Run


def without_swaps(prepare: Prepare) -> Prepare:
    """Once a record fixes somebody's score, people are no longer the same, and get a search of their own."""

    def prepared(instance: Instance, run: Run) -> Climb:
        anchored = _anchored(instance, run)
        first = prepare(anchored, run)
        later = cache(lambda: first if anchored is instance else prepare(instance, run))
        return lambda record: (later() if record.fixed else first)(record)

    return prepared


def _anchored(instance: Instance, run: Run) -> Instance:
    """Of people who are the same, only the first may take anchor 1, the first two anchor 2, and so on.

    Any places would do as anchors. A clique with many conflicts decides the most.
    """
    kinds = person_kinds(instance)
    if len(set(kinds)) == len(kinds):
        return instance
    graph, allowed = instance.graph(run), instance.allowed.copy()
    rank = np.array([kinds[:person].count(kind) for person, kind in enumerate(kinds)])
    anchors: set[int] = set()
    for taken in range(min(instance.jobs, rank.max())):
        run.check()
        others = (place for place in range(instance.jobs) if place not in anchors)
        anchor = max(others, key=lambda place: (len(graph[place] & anchors), len(graph[place])))
        allowed[rank > taken, anchor] = False
        anchors.add(anchor)
    return replace(
        instance,
        allowed=allowed,
        satisfaction=instance.satisfaction * allowed,
        effort=instance.effort * allowed,
    )
