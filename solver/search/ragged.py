"""Lists of lists, kept as one flat array and the places where each list begins."""

from collections.abc import Iterable
from typing import NamedTuple, Self

import numpy as np

from solver.model import Ints


class Ragged(NamedTuple):
    """List number `i` is `values[edges[i]:edges[i + 1]]`."""

    values: Ints
    edges: Ints

    @classmethod
    def of(cls, lists: Iterable[Ints | tuple[int, ...]]) -> Self:
        """The lists, in their order."""
        parts = list(lists)
        return cls(joined(parts), np.cumsum([0, *map(len, parts)]))

    @property
    def lengths(self) -> Ints:
        """[list]: how many values it has."""
        return np.diff(self.edges)

    def expand(self, chosen: Ints) -> tuple[Ints, Ints]:
        """For every value of the chosen lists: its list's position in `chosen`, and its own in `values`."""
        lengths = self.lengths[chosen]
        which = np.repeat(np.arange(len(chosen)), lengths)
        return which, np.arange(len(which)) + (self.edges[chosen] + lengths - np.cumsum(lengths))[which]


def joined(parts: Iterable[Ints | tuple[int, ...]]) -> Ints:
    """One array of all their values. There may be none."""
    return np.concatenate([np.zeros(0, np.int64), *(np.asarray(part, np.int64) for part in parts)])


def edges_of(keys: Ints, count: int) -> Ints:
    """Where the values of each key from 0 to `count` begin, once they are sorted by key."""
    edges = np.zeros(count + 1, np.int64)
    np.cumsum(np.bincount(keys, minlength=count), out=edges[1:])
    return edges
