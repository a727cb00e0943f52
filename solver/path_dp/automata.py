"""What the jobs that one person has taken so far mean for those still to come.

The paper's state holds a colouring of the bag. All that matters of one colour class is which later
jobs it bars, so a person's part of the state is a *node*: a state of the smallest automaton that
reads "takes" or "skips" for each job in order, and accepts what keeps the rules on barred jobs, pins,
overlap, rest, conflicts and quotas.
"""

from dataclasses import dataclass
from functools import cache
from typing import NamedTuple, Self

import numpy as np

from solver.graph import conflict_graph, peak
from solver.model import Ints, Model
from solver.path_dp.linear import Quota, quotas
from solver.path_dp.meter import Meter
from solver.path_dp.quotas import NONE_BEGUN, Quotas

DEAD = -1

State = tuple[int, int]  # bit i of the first: the i-th job from here is barred; then a state of `Quotas`
Moves = list[tuple[int, int]]  # for each node of a layer, the next node on skipping and on taking


@dataclass(frozen=True, eq=False)
class Automata:
    """Everybody's automata, numbered together in each layer. Twins share theirs."""

    first: Ints  # [person]: the node before the first job
    moves: list[Ints]  # [layer][node, taken]: the node in the next layer, or DEAD
    owner: list[Ints]  # [layer][node]: a person to whom it belongs; one more layer than `moves`
    only_times: bool  # they hold no quota and no listed conflict


def build_automata(model: Model, order: Ints, twins: list[list[int]], meter: Meter) -> Automata:
    """The automata for reading the jobs in `order`. `twins` holds everybody, in groups who are alike."""
    owners = [group[0] for group in twins]
    rests = model.times.rest.tolist() if model.times else [0] * model.people
    later = {rest: _later_neighbours(model, order, rest, meter) for rest in sorted(set(rests))}
    rules = [_Rules.of(model, order, person, later[rests[person]]) for person in owners]
    distinct = {one: one.automaton(meter) for one in dict.fromkeys(rules)}
    automata = [distinct[one] for one in rules]
    counts = np.array([[*map(len, layers), 1] for layers in automata]).T
    offsets = counts.cumsum(axis=1) - counts
    moves = []
    for layer in range(model.jobs):
        meter.hold(24 * int(counts[layer].sum()))
        own = np.array([move for layers in automata for move in layers[layer]], np.int64).reshape(-1, 2)
        shift = offsets[layer + 1].repeat(counts[layer])[:, None]
        moves.append(np.where(own == DEAD, DEAD, own + shift))
    first = np.zeros(model.people, np.int64)
    for node, group in enumerate(twins):
        first[group] = node
    only_times = not len(model.conflicts) and not any(one.quotas for one in rules)
    return Automata(first, moves, [np.repeat(owners, count) for count in counts], only_times)


def _later_neighbours(model: Model, order: Ints, rest: int, meter: Meter) -> tuple[tuple[int, ...], ...]:
    """[layer]: the later layers whose jobs conflict with its job, for somebody who needs `rest`."""
    edges = model.jobs * peak(model, rest) + len(model.conflicts)  # at most
    meter.spend(20_000 * model.jobs + 2000 * edges, memory=400 * edges)
    graph, layer = conflict_graph(model, rest), np.argsort(order).tolist()
    return tuple(tuple(layer[one] for one in graph[job] if layer[one] > layer[job]) for job in order.tolist())


class _Rules(NamedTuple):
    """One person's rules, with each job named by its layer."""

    allowed: tuple[bool, ...]
    pinned: tuple[bool, ...]
    later: tuple[tuple[int, ...], ...]
    quotas: tuple[Quota, ...]

    @classmethod
    def of(cls, model: Model, order: Ints, person: int, later: tuple[tuple[int, ...], ...]) -> Self:
        allowed, layer = model.allowed[person].tolist(), np.argsort(order).tolist()
        pinned = np.isin(order, model.pins[model.pins[:, 0] == person, 1]).tolist()
        layers = cache(lambda group: tuple(layer[job] for job in group if allowed[job]))
        own = tuple(
            quota._replace(groups=tuple(map(layers, quota.groups))) for quota in quotas(model, person)
        )
        return cls(tuple(model.allowed[person, order].tolist()), tuple(pinned), later, own)

    def automaton(self, meter: Meter) -> list[Moves]:
        layers: list[Moves] = []
        states: list[State] = [(0, NONE_BEGUN)]
        counting, nodes = Quotas(self.quotas), 0
        for layer, (allowed, pinned) in enumerate(zip(self.allowed, self.pinned, strict=True)):
            nodes += len(states)
            meter.spend(1000 * (1 + len(states)) + 100 * len(self.later[layer]), memory=600 * nodes)
            bars = sum(1 << (other - layer) for other in self.later[layer] if self.allowed[other])
            skipped, taken = counting.read(layer, meter)
            found: dict[State, int] = {}
            moves = []
            for barred, counts in states:
                skip = DEAD if pinned else found.setdefault((barred >> 1, skipped[counts]), len(found))
                after = taken[counts] if allowed and not barred & 1 else None
                take = DEAD if after is None else found.setdefault(((barred | bars) >> 1, after), len(found))
                moves.append((skip, take))
            layers.append(moves)
            states = list(found)
            counting.keep_only({counts for _, counts in states})
        return _smallest(layers, len(states))


def _smallest(layers: list[Moves], last: int) -> list[Moves]:
    """Merges nodes that have the same future, and drops those that have none (but for the first)."""
    renamed = [0] * last + [DEAD]
    for layer in reversed(range(len(layers))):
        distinct: dict[tuple[int, int], int] = {}
        moves = [(renamed[skip], renamed[take]) for skip, take in layers[layer]]
        renamed = [
            DEAD if move == (DEAD, DEAD) else distinct.setdefault(move, len(distinct)) for move in moves
        ]
        renamed.append(DEAD)
        layers[layer] = list(distinct) or [(DEAD, DEAD)]
    return layers
