"""What the jobs that one person has taken so far mean for those still to come.

The paper's state holds a colouring of the bag. All that matters of one colour class is which later
jobs it bars, so a person's part of the state is a *node*: a state of the smallest automaton that
reads "takes" or "skips" for each job in order, and accepts what keeps the rules on barred jobs, pins,
overlap, rest, conflicts and quotas.

A row that is a *weighted sum* of jobs becomes a column of the state instead. A *quota* is a limit on groups
of jobs that each count once.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple, Self, TypeVar

import numpy as np

from solver.graph import conflict_graph, peak
from solver.model import Group, Ints, Known, Model, Runs, Step, Totals
from solver.path_dp.arrays import Meter

_OwnRow = TypeVar("_OwnRow", Totals, Runs)


class Quota(NamedTuple):
    """The `amounts` of the `groups` that a person works add up to at most `most`."""

    groups: tuple[Group, ...]
    amounts: tuple[int, ...]
    most: int


def weights_of(model: Model, row: Totals, person: int) -> Ints | None:
    """[job]: what each adds to the person's total. None if they could take two jobs of one group."""
    weights = np.zeros(model.jobs, np.int64)
    for group, amount in zip(row.groups, row.amounts, strict=True):
        jobs = [job for job in group if model.allowed[person, job]]
        if len(jobs) > 1 and not _all_clash(model, person, jobs):
            return None
        for job in jobs:
            weights[job] += amount
    return weights


def forbidden_sums(model: Model, person: int) -> Iterator[tuple[Ints, int]]:
    """The person's forbidden `Totals` that are held as columns: each one's weights and limit."""
    for row in _forbidden(model.totals, person):
        if (weights := _column(model, row, person)) is not None:
            yield weights, row.most


def quotas(model: Model, person: int) -> list[Quota]:
    """The person's other forbidden rows. A run is too long where some stretch of cells is all worked."""
    totals = (row for row in _forbidden(model.totals, person) if _column(model, row, person) is None)
    found = [Quota(row.groups, row.amounts, row.most) for row in totals]
    for row in _forbidden(model.runs, person):
        for first in range(len(row.cells) - row.most):
            cells = [cell for cell in row.cells[first : first + row.most + 1] if cell is not Known.WORKED]
            groups = tuple(cell for cell in cells if not isinstance(cell, Known))
            if groups and len(groups) == len(cells):
                found.append(Quota(groups, (1,) * len(groups), len(groups) - 1))
    return found


def _forbidden(rows: tuple[_OwnRow, ...], person: int) -> Iterator[_OwnRow]:
    return (row for row in rows if row.step is Step.FORBIDDEN and person in row.people)


def _column(model: Model, row: Totals, person: int) -> Ints | None:
    """A row with room for only one group is like a clash, and costs the automaton almost nothing."""
    if len(row.groups) <= 2 or row.most < 2 * min(row.amounts):
        return None
    return weights_of(model, row, person)


def _all_clash(model: Model, person: int, jobs: list[int]) -> bool:
    times = model.times
    return bool(times and times.start[jobs].max() < times.end[jobs].min() + times.rest[person])


NONE_BEGUN = 0  # the state before the first job

# A quota's number, what is left of it, and a bit for each of its groups that is worked and has later jobs.
Begun = tuple[int, int, int]


class Quotas:
    """Numbers the states between each job and the next. The quotas name jobs by their layers.

    A state lists the quotas that have been drawn on and can still be passed. One that cannot is
    forgotten: counted again from nothing, it cannot be passed either.
    """

    def __init__(self, quotas: Sequence[Quota]) -> None:
        self._quotas = quotas
        self._groups_at: defaultdict[int, dict[int, int]] = defaultdict(dict)  # by layer and quota: bits
        self._later: list[int] = []  # [quota]: a bit for each group that has jobs still to be read
        self._ending: defaultdict[int, list[tuple[int, int]]] = defaultdict(list)  # by layer: quota and bit
        for number, quota in enumerate(quotas):
            self._later.append(0)
            for place, group in enumerate(quota.groups):
                for layer in group:
                    self._groups_at[layer][number] = self._groups_at[layer].get(number, 0) | 1 << place
                if group:
                    self._later[number] |= 1 << place
                    self._ending[max(group)].append((number, 1 << place))
        self._amounts: dict[tuple[int, int], int] = {}
        self._states: dict[int, tuple[Begun, ...]] = {NONE_BEGUN: ()}

    def read(self, layer: int, meter: Meter) -> tuple[dict[int, int], dict[int, int | None]]:
        """For each state, the next one on skipping the layer's job and on taking it (None: not allowed)."""
        for number, bit in self._ending.get(layer, ()):
            self._later[number] &= ~bit
        touched = self._groups_at.get(layer, {})
        meter.spend(100 * len(self._states) * len(touched))
        found: dict[tuple[Begun, ...], int] = {}
        skipped: dict[int, int] = {}
        taken: dict[int, int | None] = {}
        for state, begun in self._states.items():
            skipped[state] = found.setdefault(self._at_risk(begun), len(found))
            drawn = self._drawn(begun, touched)
            taken[state] = None if drawn is None else found.setdefault(self._at_risk(drawn), len(found))
        self._states = dict(enumerate(found))
        return skipped, taken

    def keep_only(self, states: set[int]) -> None:
        """Forget the states that the person's other rules keep them from reaching."""
        self._states = {state: self._states[state] for state in sorted(states)}

    def _drawn(self, begun: Sequence[Begun], touched: dict[int, int]) -> list[Begun] | None:
        after = {number: (left, worked) for number, left, worked in begun}
        for number, bits in touched.items():
            left, worked = after.get(number) or (self._quotas[number].most, 0)
            left -= self._amount(number, bits & ~worked)
            if left < 0:
                return None
            after[number] = left, worked | bits
        return sorted((number, left, worked) for number, (left, worked) in after.items())

    def _at_risk(self, begun: Sequence[Begun]) -> tuple[Begun, ...]:
        return tuple(
            (number, left, worked & self._later[number])
            for number, left, worked in begun
            if self._amount(number, self._later[number] & ~worked) > left
        )

    def _amount(self, number: int, bits: int) -> int:
        """What those of a quota's groups add up to."""
        if (number, bits) not in self._amounts:
            amounts = enumerate(self._quotas[number].amounts)
            self._amounts[number, bits] = sum(amount for place, amount in amounts if bits >> place & 1)
        return self._amounts[number, bits]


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
