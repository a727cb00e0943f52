"""Edmonds' perfect matching in a general graph, in O(V^3).

NetworkX's matching can neither start from an earlier matching nor stop at a time limit.
"""

import numpy as np

from solver.model import Bools, Ints
from solver.run import Run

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
