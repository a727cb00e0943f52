"""A table of states, and how it is thinned without losing any solution."""

from typing import NamedTuple, Self

import numpy as np

from solver.model import Ints
from solver.path_dp.resources import Resources
from solver.path_dp.rows import Floats, firsts, hashes

_RIVALS = 4  # a full test of dominance would be quadratic
_MIXER = 0x2545F4914F6CDD1D  # any large odd number: it keeps the two hashes from cancelling


class States(NamedTuple):
    """The states of one layer, as arrays whose first axis is the state."""

    key: Ints
    nodes: Ints  # [state, person]
    rows: Ints  # [state, column]
    origin: Ints  # the state before, times the number of crews, plus the crew
    promise: Floats  # higher where the cuts leave more slack

    @classmethod
    def joined(cls, parts: list[Self]) -> Self:
        """Several tables as one."""
        return cls._make(np.concatenate(arrays) for arrays in zip(*parts, strict=True))

    @property
    def size(self) -> int:
        """The number of states."""
        return len(self.key)

    def pick(self, chosen: Ints) -> Self:
        """Only the states with those indices."""
        return type(self)._make(np.take(part, chosen, axis=0) for part in self)


def undominated(states: States, resources: Resources, twins: list[list[int]]) -> States:
    """Drops repeats, also up to swapping twins, and states that a rival beats in every column.

    A state's rivals are the few most promising ones with the same nodes.
    """
    nodes, rows = _canonical(states, resources, twins)
    node_hash = hashes(nodes)
    order = (node_hash * _MIXER + hashes(rows)).argsort(kind="stable")
    order = order[firsts(nodes.take(order, axis=0)) | firsts(rows.take(order, axis=0))]
    order = order[np.lexsort((-states.promise[order], node_hash[order]))]
    place, rows = np.arange(len(order)), rows.take(order, axis=0)
    leader = np.maximum.accumulate(place * firsts(nodes.take(order, axis=0)))
    beaten = np.zeros(len(order), np.bool_)
    for rival in leader + np.arange(_RIVALS)[:, None]:
        beaten |= (rival < place) & (rows.take(rival, axis=0, mode="clip") >= rows).all(axis=1)
    return states.pick(order[~beaten])


def _canonical(states: States, resources: Resources, twins: list[list[int]]) -> tuple[Ints, Ints]:
    """Automata and rows with each group of twins in an order that does not depend on who is who."""
    count, people = states.nodes.shape
    if len(twins) == people:
        return states.nodes, states.rows
    own = states.rows[:, : resources.personal].reshape(count, people, resources.slots)
    rank = (states.nodes << 32) + (hashes(own) >> 32)
    order = np.empty_like(rank)
    for group in twins:
        order[:, group] = np.array(group)[rank[:, group].argsort(axis=1, kind="stable")]
    each = np.arange(count)[:, None]
    rows = np.hstack(
        [own[each, order].reshape(count, resources.personal), states.rows[:, resources.personal :]]
    )
    return states.nodes[each, order], rows
