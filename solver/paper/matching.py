"""Theorem 11: identical people with at most two jobs each, by perfect matching.

The vertices are the n places and 2k - n padding vertices, which stand for no job. An edge is a bundle
that keeps the rules and meets the need, so an allocation is a perfect matching. With people who differ
the problem is three-dimensional matching, so the theorem does not extend to them.

One decision takes O(k^3) time and O(k^2) memory. The maximum is found by bisection, and each matching
starts from the one before.

The matching is Edmonds', in O(V^3). NetworkX's can neither start from an earlier one nor be stopped.
"""

from collections.abc import Iterator
from functools import partial

import numpy as np

from solver.features import NOTHING
from solver.graph import spans
from solver.model import Bools, Ints, Model
from solver.paper.instance import Impossible, Instance, person_kinds, require_small_totals
from solver.paper.record import Climb, Record, answer, bisect
from solver.run import NotApplicable, Outcome, Run, Stopped

HONOURS = NOTHING

_MOST_FOR_LEXIMIN = 40  # people; a weighted matching cannot be stopped, and takes a second at this size


def require(model: Model) -> None:
    """Raises `NotApplicable` unless people are identical and can take at most two jobs each."""
    require_small_totals(model)
    if len(model.pins) or any(person_kinds(model)):
        raise NotApplicable("it needs identical people: the same values, budget and barred jobs, and no pins")
    if _could_take_three(model):
        raise NotApplicable("it needs at most two jobs for each person (max_jobs 2), and three are possible")


def solve(model: Model, run: Run) -> Outcome:
    """The best assignment that fills every place, found by perfect matchings."""
    return answer("matching", model, run, _prepare, _leximin)


def _could_take_three(model: Model) -> bool:
    if not model.people or (model.max_jobs is not None and model.max_jobs <= 2):
        return False
    start, end = (times[model.allowed[0]] for times in spans(model))
    for _ in range(2):
        later = start >= end.min(initial=np.iinfo(np.int64).max)
        start, end = start[later], end[later]
    return len(start) > 0 and bool(np.sort(model.effort[0, model.allowed[0]])[:3].sum() <= model.budget[0])


def _prepare(instance: Instance, run: Run) -> Climb:
    worth = _bundles(instance, run)
    mate = np.full(len(worth), NOBODY)

    def decide(needs: Ints) -> Ints | None:
        found = perfect_matching(worth >= needs.max(initial=0), mate, run)
        if found is None:
            return None
        mate[:] = found
        return _owners(instance, found)

    return partial(bisect, decide=decide)


def _bundles(instance: Instance, run: Run) -> Ints:
    """[vertex, vertex]: the satisfaction of the two together, or -1 where nobody may take both."""
    places, vertices = instance.jobs, 2 * instance.people
    most = 2 if instance.max_jobs is None else min(2, instance.max_jobs)
    if places > most * instance.people:
        raise Impossible(f"there are {places} jobs, but nobody can take more than {most}")
    run.check(32 * vertices**2)
    satisfaction, effort, count = (
        np.pad(values.max(axis=0, initial=0).astype(np.int64), (0, vertices - places))
        for values in (instance.satisfaction, instance.effort, instance.allowed)
    )
    budget = instance.budget.max(initial=0)
    valid = (effort[:, None] + effort <= budget) & (count[:, None] + count <= most)
    np.fill_diagonal(valid, False)
    for place, others in enumerate(instance.graph(run)):
        valid[place, list(others)] = False
    return np.where(valid, satisfaction[:, None] + satisfaction, -1)


def _owners(instance: Instance, mate: Ints) -> Ints:
    _, person = np.unique(np.minimum(mate, np.arange(len(mate))), return_inverse=True)
    return person[: instance.jobs]


def _leximin(record: Record, owners: Ints, climb: Climb) -> Iterator[Ints]:
    """One weighted matching, in which a bundle costs more than any k bundles of higher scores."""
    import networkx as nx

    instance = record.instance
    if instance.people > _MOST_FOR_LEXIMIN:
        raise Stopped("there are too many people")
    worth = _bundles(instance, record.run)
    edges = np.argwhere(np.triu(worth >= record.needs(record.value).max(initial=0)))
    scores = instance.scoring.scores(worth[edges[:, 0], edges[:, 1], None]).max(axis=1, initial=0)
    _, ranks = np.unique(-scores, return_inverse=True)
    graph: nx.Graph[int] = nx.Graph()
    for (one, other), rank in zip(edges.tolist(), ranks.tolist(), strict=True):
        graph.add_edge(one, other, weight=-((instance.people + 1) ** rank))
    mate = np.full(len(worth), NOBODY)
    for one, other in nx.max_weight_matching(graph, maxcardinality=True):
        mate[one], mate[other] = other, one
    yield _owners(instance, mate)


NOBODY = -1


def perfect_matching(adjacent: Bools, start: Ints, run: Run) -> Ints | None:
    """Each vertex's mate, or None. Begins with those pairs of the matching `start` that are edges."""
    vertices = np.arange(len(start))
    mate = np.where((start != NOBODY) & adjacent[vertices, start], start, NOBODY)
    for root in vertices.tolist():
        if mate[root] == NOBODY and not _Tree(adjacent, mate, root).augment(run):
            return None
    return mate


class _Tree:
    """An alternating tree from an unmatched root. Each blossom is contracted into its base."""

    def __init__(self, adjacent: Bools, mate: Ints, root: int) -> None:
        self.adjacent, self.mate = adjacent, mate
        self.base = np.arange(len(mate))
        self.parent = np.full(len(mate), NOBODY)  # the way back to the root over an unmatched edge
        self.outer = self.base == root
        self.queue = [root]

    def augment(self, run: Run) -> bool:
        """Matches the root as well, if any matching of the vertices matched so far can."""
        for vertex in self.queue:
            run.check()
            unseen = self.adjacent[vertex] & ~self.outer & (self.parent == NOBODY)
            for end in np.flatnonzero(unseen & (self.mate == NOBODY)):
                self.parent[end] = vertex
                self._flip(int(end))
                return True
            for other in np.flatnonzero(unseen).tolist():
                if not self.outer[other]:
                    self.parent[other] = vertex
                    self.outer[self.mate[other]] = True
                    self.queue.append(int(self.mate[other]))
            while (closing := self.adjacent[vertex] & self.outer & (self.base != self.base[vertex])).any():
                self._contract(vertex, int(closing.argmax()))
        return False

    def _flip(self, end: int) -> None:
        while end != NOBODY:
            before = self.parent[end]
            further = self.mate[before]
            self.mate[end], self.mate[before] = before, end
            end = int(further)

    def _contract(self, one: int, other: int) -> None:
        ancestors = set(self._bases_to_root(one))
        top = next(base for base in self._bases_to_root(other) if base in ancestors)
        inside = np.zeros(len(self.mate), np.bool_)
        for vertex, across in ((one, other), (other, one)):
            while self.base[vertex] != top:
                inside[self.base[[vertex, self.mate[vertex]]]] = True
                self.parent[vertex], across = across, int(self.mate[vertex])
                vertex = int(self.parent[across])
        members = inside[self.base]
        self.base[members] = top
        self.queue += np.flatnonzero(members & ~self.outer).tolist()
        self.outer |= members

    def _bases_to_root(self, vertex: int) -> list[int]:
        bases = [int(self.base[vertex])]
        while self.mate[bases[-1]] != NOBODY:
            bases.append(int(self.base[self.parent[self.mate[bases[-1]]]]))
        return bases
