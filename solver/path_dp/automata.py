"""What the jobs that one person has taken so far mean for those still to come.

The paper's state holds a colouring of the bag. All that matters of one colour class is which later
jobs it bars, so a person's part of the state is a *node*: a state of the smallest automaton that
reads "takes" or "skips" for each job in order and accepts what keeps the rules on barred jobs, pins,
overlap, rest, conflicts and days in a row.
"""

from dataclasses import dataclass
from itertools import takewhile

import numpy as np

from solver.graph import conflict_graph, peak
from solver.model import Ints, Model
from solver.path_dp.meter import Meter

DEAD = -1

Streak = tuple[int, int]  # last day and length of the latest run of days with a job in it
State = tuple[int, Streak]  # bit i of the first: the i-th job from here is barred
Moves = list[tuple[int, int]]  # for each node of a layer, the next node on skipping and on taking

_NO_STREAK = (-2, 0)


@dataclass(frozen=True, eq=False)
class Automata:
    """Everybody's automata, numbered together in each layer. Twins share theirs."""

    first: Ints  # [person]: the node before the first job
    moves: list[Ints]  # [layer][node, taken]: the node in the next layer, or DEAD
    owner: list[Ints]  # [layer][node]: a person to whom it belongs; one more layer than `moves`


def build_automata(model: Model, order: Ints, twins: list[list[int]], meter: Meter) -> Automata:
    owners = [group[0] for group in twins]
    rests = model.times.rest.tolist() if model.times else [0] * model.people
    later = {rest: _later_neighbours(model, order, rest, meter) for rest in sorted(set(rests))}
    automata = [_Rules(model, order, person, later[rests[person]]).automaton(meter) for person in owners]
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
    return Automata(first, moves, [np.repeat(owners, count) for count in counts])


def _later_neighbours(model: Model, order: Ints, rest: int, meter: Meter) -> list[list[int]]:
    """[layer]: the later layers whose jobs conflict with its job, for somebody who needs `rest`."""
    edges = model.jobs * peak(model, rest) + len(model.conflicts)  # at most
    meter.spend(20_000 * model.jobs + 2000 * edges, memory=400 * edges)
    graph, layer = conflict_graph(model, rest), np.argsort(order).tolist()
    return [[layer[other] for other in graph[job] if layer[other] > layer[job]] for job in order.tolist()]


class _Rules:
    """One person's rules, by layer."""

    def __init__(self, model: Model, order: Ints, person: int, later: list[list[int]]) -> None:
        self.allowed = model.allowed[person, order].tolist()
        self.pinned = np.isin(order, model.pins[model.pins[:, 0] == person, 1]).tolist()
        self.later = later
        self.day: list[int] = []
        if model.streaks and model.streaks.most[person] < model.streaks.worked.shape[1]:
            self.day = model.streaks.day[order].tolist()
            self.worked: list[bool] = model.streaks.worked[person].tolist()
            self.most_days = int(model.streaks.most[person])

    def automaton(self, meter: Meter) -> list[Moves]:
        layers: list[Moves] = []
        states: list[State] = [(0, _NO_STREAK)]
        nodes = 0
        for layer in range(len(self.allowed)):
            nodes += len(states)
            meter.spend(1000 * (1 + len(states)) + 100 * len(self.later[layer]), memory=600 * nodes)
            bars = self._bars(layer)
            found: dict[State, int] = {}
            numbers = [
                DEAD if after is None else found.setdefault(after, len(found))
                for state in states
                for after in (self._skip(layer, state), self._take(layer, state, bars))
            ]
            layers.append(list(zip(numbers[::2], numbers[1::2], strict=True)))
            states = list(found)
        return _smallest(layers, len(states))

    def _bars(self, layer: int) -> int:
        return sum(1 << (other - layer) for other in self.later[layer] if self.allowed[other])

    def _skip(self, layer: int, state: State) -> State | None:
        return None if self.pinned[layer] else self._advance(layer, *state)

    def _take(self, layer: int, state: State, bars: int) -> State | None:
        barred, streak = state
        if barred & 1 or not self.allowed[layer]:
            return None
        if self.day and self.day[layer] > streak[0] and not self.worked[self.day[layer]]:
            streak = self._lengthened(streak, self.day[layer])
            if streak[1] > self.most_days:
                return None
        return self._advance(layer, barred | bars, streak)

    def _lengthened(self, streak: Streak, day: int) -> Streak:
        """The run through a newly worked `day`, with the days worked outside the model on both sides."""
        before = streak[1] if streak[0] == day - 1 else sum(takewhile(bool, reversed(self.worked[:day])))
        after = sum(takewhile(bool, self.worked[day + 1 :]))
        return day + after, before + 1 + after

    def _advance(self, layer: int, barred: int, streak: Streak) -> State:
        running = layer + 1 < len(self.day) and streak[0] >= self.day[layer + 1] - 1
        return barred >> 1, streak if running else _NO_STREAK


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
