"""One forward pass of Theorem 5: the table of states, job by job."""

from typing import NamedTuple, Self

import numpy as np

from solver.model import Bools, Ints
from solver.path_dp.arrays import Floats, Meter, firsts, hashes, weighted
from solver.path_dp.automata import DEAD, Automata
from solver.path_dp.keys import KeyGraph, Knapsacks
from solver.path_dp.prices import Cuts, Pricer
from solver.path_dp.resources import Goal, Resources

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


_CHUNK = 16_000  # successors made at a time, to stay in the cache and to notice the time limit
_SOFTNESS = 0.01  # slack well below this counts as none when states are ranked


class Pass(NamedTuple):
    """What one forward pass found."""

    takes: Bools | None  # an assignment that meets the goal
    whole: bool  # no state that had a chance was dropped, so finding nothing is a proof


class Sweeper:
    """Passes over one key graph."""

    def __init__(
        self, graph: KeyGraph, automata: Automata, knapsacks: Knapsacks, twins: list[list[int]], meter: Meter
    ) -> None:
        self.graph, self.automata, self.knapsacks, self.twins, self.meter = (
            graph,
            automata,
            knapsacks,
            twins,
            meter,
        )
        self.resources: Resources = knapsacks.resources
        self.pricer = Pricer(graph, self.resources, meter)
        each, dtype = np.eye(self.resources.columns, dtype=np.int64), self.resources.dtype
        meter.hold(8 * (graph.edges + 2 * graph.keys * self.resources.columns))
        # [layer][key, column]: the most that a column can still grow, and shrink
        self.gain: list[Ints] = [table[:-1].astype(dtype) for table in graph.longest(each, meter)]
        self.loss = [table[:-1].clip(0).astype(dtype) for table in graph.longest(-each, meter)]
        for step in self.resources.costs.soft:  # soft columns draw on their payer only at the end
            for table in self.loss:
                table[:, self.resources.column_of(step)] = self.resources.costs.worst[step]

    def attempt(self, goal: Goal, width: int) -> Pass:
        """Of more than `width` states only the most promising go on. With 0, only the look-ahead runs."""
        resources, safe = self.resources, self.loss[0][0]
        rows, nodes = np.minimum(resources.start(goal), safe)[None, :], self.automata.first[None, :]
        if not (
            resources.solvent(rows + self.gain[0]).all() and self.knapsacks.hopeful(0, nodes, rows).all()
        ):
            return Pass(None, whole=True)
        binding = rows[0] < safe
        binding[resources.soft] &= binding[resources.payer]
        prices = self.pricer.tune(rows[0], binding, resources.aimed(goal), hasty=not width)
        if prices is None or not width:
            return Pass(None, whole=prices is None)
        zero = np.zeros(1, np.int64)
        return self._sweep(
            States(zero, nodes, rows, zero, np.zeros(1)), self.pricer.cuts(prices, binding), width
        )

    def _sweep(self, states: States, cuts: Cuts, width: int) -> Pass:
        origins: list[Ints] = []
        whole, memory = True, sum(table.nbytes for table in cuts.ahead)
        for layer in range(len(self.graph.layers)):
            states, complete = self._next(layer, states, cuts, width, memory)
            whole &= complete
            if not states.size:
                return Pass(None, whole)
            origins.append(states.origin)
            memory += states.origin.nbytes
            self.meter.peak_states = max(self.meter.peak_states, states.size)
        return Pass(self._rebuild(origins, int(states.promise.argmax())), whole)

    def _next(self, layer: int, states: States, cuts: Cuts, width: int, memory: int) -> tuple[States, bool]:
        """The table after the layer's job, and whether it is complete."""
        step = max(1, _CHUNK // len(self.graph.layers[layer].crews))
        each = sum(part[:1].nbytes for part in states)
        parts: list[States] = []
        count, complete = 0, True
        for first in range(0, states.size, step):
            parts.append(self._successors(layer, states, slice(first, first + step), cuts))
            count += parts[-1].size
            self.meter.spend(0, memory + each * (states.size + 6 * count))
            if count > 2 * width + _CHUNK or first + step >= states.size:
                self.meter.spend(20_000 + count * (60 + 12 * self.resources.columns))
                kept = undominated(States.joined(parts), self.resources, self.twins)
                if kept.size > width:
                    kept, complete = kept.pick(np.argsort(-kept.promise, kind="stable")[:width]), False
                parts, count = [kept], kept.size
        return parts[0], complete

    def _successors(self, layer: int, states: States, part: slice, cuts: Cuts) -> States:
        """The states after the layer's job that the look-ahead cannot rule out."""
        options, ahead = self.graph.layers[layer], cuts.ahead[layer + 1]
        children = options.child.take(states.key[part], axis=1)
        slack = ahead[:, 0][children] + states.rows[part] @ cuts.weights[:, 0]
        crew, parent = np.nonzero(slack + options.changes @ cuts.weights[:, :1] >= 0)
        self.meter.spend(
            80_000 + 4 * children.size + len(crew) * (12 * self.resources.columns + 3 * ahead.shape[1])
        )
        key = children[crew, parent]
        parent += part.start
        taken = options.crews.take(crew, axis=0)
        nodes = self.automata.moves[layer].take(2 * states.nodes.take(parent, axis=0) + taken)
        rows = states.rows.take(parent, axis=0) + options.changes.take(crew, axis=0)
        # What can no longer be lost is of no use. Dropping it makes states equal and cuts sharper.
        np.minimum(rows, self.loss[layer + 1].take(key, axis=0), out=rows)
        self.knapsacks.round_down(layer + 1, nodes, rows)
        kept = np.flatnonzero(self._viable(layer + 1, key, nodes, rows))
        kept = kept[self.knapsacks.hopeful(layer + 1, nodes.take(kept, axis=0), rows.take(kept, axis=0))]
        slacks = weighted(rows.take(kept, axis=0), cuts.weights) + ahead.take(key[kept], axis=0)
        uncut = slacks.min(axis=1) >= 0
        kept, promise = kept[uncut], -np.reciprocal(slacks[uncut] + _SOFTNESS).sum(axis=1)
        origin = parent[kept] * len(options.crews) + crew[kept]
        return States(key[kept], nodes.take(kept, axis=0), rows.take(kept, axis=0), origin, promise)

    def _viable(self, layer: int, key: Ints, nodes: Ints, rows: Ints) -> Bools:
        """Which states break no rule so far, and could mend each column if it were the only one."""
        viable = self.resources.solvent(rows + self.gain[layer].take(key, axis=0))
        viable &= (nodes != DEAD).all(axis=1)
        return viable

    def _rebuild(self, origins: list[Ints], state: int) -> Bools:
        takes = np.zeros(self.resources.model.allowed.shape, np.bool_)
        for layer in reversed(range(len(origins))):
            crews = self.graph.layers[layer].crews
            state, crew = divmod(int(origins[layer][state]), len(crews))
            takes[:, self.resources.order[layer]] = crews[crew]
        return takes
