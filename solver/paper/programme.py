"""The dynamic programme that `two-dp`, `tree-dp`, `type-dp` and `fptas` share.

Each of a number of items takes one option, and the gains of those options must add up to a goal on every
axis. A `Network` says which options go together. A sweep fills a table of reachable totals for each of its
nodes, and a `Pruner` says which rows are the same and which can no longer reach the goal.

Sweeps grow in width. Narrow ones find good allocations quickly. Each raises the goal, the pruner then drops
more, and at last a sweep keeps every row that is left. That is the exact algorithm, and is the proof.

The network of a nice tree decomposition: its classes are the proper colourings of each bag.

The items are the places and the options are the people. A place is chosen, and its values are added,
where it is forgotten. That happens once, so a join adds two totals and subtracts nothing.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from solver.graph import Graph, ramps
from solver.model import Ints
from solver.paper.decomposition import decompose, nice
from solver.paper.instance import Axes, Impossible, Instance
from solver.paper.network import Floats, Join, Leaf, Network, Node, Pruner, Relaxation, Transition
from solver.paper.record import Record
from solver.path_dp.arrays import firsts, hashes
from solver.run import Run


def numbered(rows: Ints) -> tuple[Ints, Ints]:
    """One index for each distinct row, and each row's number among the distinct ones."""
    order = np.lexsort(rows.T) if rows.shape[1] else np.arange(len(rows))
    new = firsts(rows[order])
    numbers = np.empty(len(rows), np.int64)
    numbers[order] = np.cumsum(new) - 1
    return order[new], numbers


def thinned(rows: Ints) -> Ints:
    """The indices left after dropping repeats of earlier rows, by hashing.

    Only true repeats are dropped. Where hashes collide, some may stay.
    """
    bits = len(rows).bit_length()
    ordered = np.sort(hashes(rows) >> bits << bits | np.arange(len(rows)))  # quicker than a stable argsort
    order = ordered & (1 << bits) - 1
    suspects = np.flatnonzero(ordered[1:] >> bits == ordered[:-1] >> bits)
    keep = np.ones(len(rows), np.bool_)
    earlier, later = order[suspects], order[suspects + 1]
    keep[later] = (rows.take(later, axis=0) != rows.take(earlier, axis=0)).any(axis=1)
    return np.flatnonzero(keep)


_BATCH_CELLS = 200_000
_LAST_ITEMS = 3
_WIDER_AT_LAST = 16
_PAIRS_PER_ROW = 16  # a join tries this many pairs for each row that a table may keep


class Table(NamedTuple):
    """The totals that can be reached at one node, a row for each."""

    classes: Ints  # [row]
    totals: Ints  # [row, column]
    promise: Floats  # [row]
    origins: Ints  # [row, 2]: the child's row and the option, or at a join the row of each child

    def at(self, rows: Ints) -> "Table":
        """Only those rows."""
        return Table._make(column.take(rows, axis=0) for column in self)


Rows = tuple[Ints, Ints, Ints]  # classes, totals and origins


class Sweep:
    """A table keeps about `width` rows, the most promising. If none had more, the sweep is `complete`."""

    def __init__(self, network: Network, pruner: Pruner, width: int, run: Run) -> None:
        self.network, self.pruner, self.width, self.run = network, pruner, width, run
        self.complete = True
        # With few items to go, the rows that reach the goal lie at the edge of what the cuts allow.
        to_go = network.remaining(np.ones(network.items, np.int64))
        self._widths = np.where(to_go <= _LAST_ITEMS, _WIDER_AT_LAST * width, width).tolist()
        self._origins: list[Ints] = []
        self._held = pruner.memory
        columns = pruner.gains.shape[2]
        self._batch = max(1, _BATCH_CELLS // (columns + pruner.cuts))
        self._row_bytes = 8 * (columns + 4)
        self.totals = self._fill()  # [row, column], at the root

    def options(self, row: int) -> Ints:
        """The option of each item in a choice that gives this row of the root."""
        options, stack = np.zeros(self.network.items, np.int64), [(len(self.network.nodes) - 1, row)]
        while stack:
            index, row = stack.pop()
            node, origin = self.network.nodes[index], self._origins[index][row].tolist()
            if isinstance(node, Join):
                stack += zip(node.children, origin, strict=True)
            elif isinstance(node, Transition):
                stack.append((node.child, origin[0]))
                if node.item is not None:
                    options[node.item] = origin[1]
        return options

    def _fill(self) -> Ints:
        waiting: dict[int, Table] = {}
        nothing = np.zeros((1, self.pruner.gains.shape[2]), np.int64)
        for index, node in enumerate(self.network.nodes):
            if isinstance(node, Transition):
                batches = self._cross(node, waiting.pop(node.child))
            elif isinstance(node, Join):
                batches = self._join(index, node, *map(waiting.pop, node.children))
            else:
                batches = iter([(np.zeros(1, np.int64), nothing, np.zeros((1, 2), np.int64))])
            table = self._gather(index, batches, sum(len(other.classes) for other in waiting.values()))
            if table is None:
                return nothing[:0]
            waiting[index] = table
            self._origins.append(table.origins.astype(np.int32))
            self._held += self._origins[-1].nbytes
        return waiting.popitem()[1].totals

    def _cross(self, transition: Transition, below: Table) -> Iterator[Rows]:
        first = np.searchsorted(transition.source, below.classes)
        for rows, arcs in self._ranges(
            first, np.searchsorted(transition.source, below.classes, side="right")
        ):
            totals, options = below.totals.take(rows, axis=0), transition.option[arcs]
            if transition.item is not None:
                totals += self.pruner.gains[transition.item].take(options, axis=0)
            yield transition.target[arcs], totals, np.stack([rows, options], axis=1)

    def _join(self, index: int, join: Join, left: Table, right: Table) -> Iterator[Rows]:
        """Pairs rows of the same class. Where there are too many pairs, only the best rows take part."""
        share = 1.0
        while True:
            lefts, rights = (_best(table, int(share * len(table.classes)) + 1) for table in (left, right))
            classes, partners, first, stop = self._partners(index, join, left.at(lefts), right.at(rights))
            pairs = int((stop - first).sum())
            if pairs <= _PAIRS_PER_ROW * self.width:
                break
            share *= min(0.9, (_PAIRS_PER_ROW * self.width / pairs) ** 0.5)
            self.complete = False
        for rows, positions in self._ranges(first, stop):
            one, other = lefts[rows], rights[partners[positions]]
            totals = left.totals.take(one, axis=0) + right.totals.take(other, axis=0)
            yield classes[rows], totals, np.stack([one, other], axis=1)

    def _partners(self, index: int, join: Join, left: Table, right: Table) -> tuple[Ints, Ints, Ints, Ints]:
        """Each left row's class, an order of the right rows, and each left row's range in that order."""
        self.run.check()
        # The pruner has dropped the classes that lead nowhere, so the join knows every class here.
        ours, theirs = (
            np.argsort(sources)[np.searchsorted(np.sort(sources), table.classes)]
            for sources, table in zip(join.sources, (left, right), strict=True)
        )
        lacking = self.pruner.least_lead(index)[ours] - self.pruner.lead(join.children[0], left.totals)
        keys = theirs + 1j * self.pruner.lead(join.children[1], right.totals)  # sorts by class, then lead
        order = np.argsort(keys)
        first = np.searchsorted(keys[order], ours + 1j * lacking)
        return ours, order, first, np.searchsorted(theirs[order], ours, side="right")

    def _ranges(self, first: Ints, stop: Ints) -> Iterator[tuple[Ints, Ints]]:
        """In batches, each row with each position from its `first` up to its `stop`."""
        ends, begin = np.cumsum(stop - first), 0
        while begin < len(first):
            end = int(np.searchsorted(ends, ends[begin] + self._batch, side="right"))
            rows, offsets = ramps(stop[begin:end] - first[begin:end])
            yield begin + rows, first[begin + rows] + offsets
            begin = end

    def _gather(self, index: int, batches: Iterable[Rows], waiting: int) -> Table | None:
        parts: list[Table] = []
        rows = 0
        for classes, totals, origins in batches:
            promise = self.pruner.promise(index, classes, totals)
            parts.append(Table(classes, totals, promise, origins).at(np.flatnonzero(promise > -np.inf)))
            rows += len(parts[-1].classes)
            self.run.check(self._held + (waiting + 6 * rows) * self._row_bytes)
            if rows > 3 * self._widths[index] + self._batch:
                parts = [self._merged(index, parts)]
                rows = len(parts[0].classes)
        return self._merged(index, parts) if rows else None

    def _merged(self, index: int, parts: list[Table]) -> Table:
        table = parts[0] if len(parts) == 1 else Table(*map(np.concatenate, zip(*parts, strict=True)))
        node = self.network.nodes[index]
        if not isinstance(node, Transition) or node.item is not None:
            table = table.at(thinned(np.column_stack([table.classes, self.pruner.keys(index, table.totals)])))
        if len(table.classes) <= self._widths[index]:
            return table
        self.complete = False
        return table.at(_best(table, self._widths[index]))


def _best(table: Table, count: int) -> Ints:
    if count >= len(table.classes):
        return np.arange(len(table.classes))
    return np.argpartition(-table.promise, count)[:count]


FIRST_WIDTH = 32
WIDENING = 3
MakePruner = Callable[[Relaxation, Ints, Ints], Pruner]


class Programme:
    """`gains` is [item, option, axis], and `owners` turns the items' options into an allocation."""

    def __init__(
        self, network: Network, axes: Axes, gains: Ints, owners: Callable[[Ints], Ints], run: Run
    ) -> None:
        self.network, self.axes, self.owners = network, axes, owners
        self.relaxation = Relaxation(network, gains, run)

    def climb(self, record: Record, make_pruner: MakePruner = Pruner, width: int | None = None) -> None:
        """Improve the record and its bound until it is settled, beginning with sweeps of `width` rows."""
        self.tighten(record)
        width, pruner = width or FIRST_WIDTH, None
        while not record.settled:
            if pruner is None:
                goal, ceiling = (self.axes.goal(record.needs(s)) for s in (record.wanted, record.highest))
                pruner = make_pruner(self.relaxation, goal, ceiling)
            found, complete = self.sweep(record, pruner, width)
            if complete and not record.settled:
                record.refute(record.wanted)
            width, pruner = WIDENING * width, None if found else pruner

    def tighten(self, record: Record) -> None:
        """Lowers the bound to the highest score that the relaxation cannot refute."""
        record.refute_above(lambda score: not self.relaxation.refutes(self.axes.goal(record.needs(score))))

    def sweep(self, record: Record, pruner: Pruner, width: int) -> tuple[bool, bool]:
        """Offers the best row that meets the pruner's goal: was there one, and was the sweep complete?"""
        sweep = Sweep(self.network, pruner, width, record.run)
        rows = np.flatnonzero((sweep.totals[:, : len(pruner.goal)] >= pruner.goal).all(axis=1))
        if len(rows):
            best = rows[record.lowest(sweep.totals[rows, : self.axes.people]).argmax()]
            record.offer(self.owners(sweep.options(int(best))))
        return len(rows) > 0, sweep.complete


_CELL_BYTES = 100  # a colouring's entry, with its copies while colourings are sorted


class _Colourings(NamedTuple):
    bag: list[int]  # ascending
    people: Ints  # [class, position in the bag]


def tree_programme(instance: Instance, run: Run) -> Programme:
    """The dynamic programme over a nice tree decomposition of the instance's conflict graph."""
    axes = Axes(instance)
    return Programme(_network(instance, run), axes, axes.gains(run), lambda options: options, run)


def _network(instance: Instance, run: Run) -> Network:
    graph = instance.graph(run)
    decomposition = decompose(instance, graph, run)
    tree = nice(decomposition)
    joins = sum(node.kind == "join" for node in tree)
    run.listener.detail(
        f"A {decomposition.kind} decomposition of width {decomposition.width}, {joins} joins."
    )
    nodes: list[Node] = []
    waiting: dict[int, _Colourings] = {}
    number: list[int] = []  # [nice node]: its node in the network
    held = 0
    for index, given in enumerate(tree):
        children = tuple(number[child] for child in given.children)
        below = [waiting.pop(child) for child in given.children]
        node: Node
        if given.kind == "leaf":
            node, colourings = Leaf(), _Colourings([], np.zeros((1, 0), np.int64))
        elif given.kind == "join":
            node, colourings = _join(children, *below)
        elif given.kind == "forget":
            node, colourings = _forget(children[0], below[0], given.vertex)
        else:
            node, colourings = _introduce(children[0], below[0], given.vertex, instance, graph, run)
        if not node.classes:
            raise Impossible("the conflicts and barred jobs leave no way to give out all the jobs")
        _append(nodes, node)
        number.append(len(nodes) - 1)
        waiting[index] = colourings
        held += 32 * node.classes
        run.check(held + 4 * colourings.people.nbytes)
    return Network(nodes, instance.jobs)


def _append(nodes: list[Node], node: Node) -> None:
    """An introduce node only copies rows, so the transition that follows it takes over its arcs."""
    if (
        isinstance(node, Transition)
        and isinstance(last := nodes[node.child], Transition)
        and last is nodes[-1]
        and last.item is None
    ):
        nodes[-1] = replace(node, child=last.child, source=last.source[node.source])
    else:
        nodes.append(node)


def _introduce(
    child: int, below: _Colourings, place: int, instance: Instance, graph: Graph, run: Run
) -> tuple[Transition, _Colourings]:
    """Two places of one job can be swapped, so the earlier one always goes to the earlier person."""
    run.check(2 * len(below.people) * instance.people)
    free = np.tile(instance.allowed[:, place], (len(below.people), 1))
    everybody = np.arange(instance.people)
    for other, holder in zip(below.bag, below.people.T[:, :, None], strict=True):
        same_job = instance.job_of[other] == instance.job_of[place]
        if same_job and (instance.allowed[:, other] == instance.allowed[:, place]).all():
            free &= holder < everybody if other < place else holder > everybody
        elif other in graph[place]:
            free &= holder != everybody
    run.check(int(free.sum()) * (len(below.bag) + 1) * _CELL_BYTES)
    source, person = np.nonzero(free)
    bag = sorted([*below.bag, place])
    people = np.insert(below.people[source], bag.index(place), person, axis=1)
    return Transition(len(source), child, source, np.arange(len(source)), person), _Colourings(bag, people)


def _forget(child: int, below: _Colourings, place: int) -> tuple[Transition, _Colourings]:
    position = below.bag.index(place)
    rest = np.delete(below.people, position, axis=1)
    distinct, target = numbered(rest)
    transition = Transition(
        len(distinct), child, np.arange(len(rest)), target, below.people[:, position].copy(), place
    )
    return transition, _Colourings([other for other in below.bag if other != place], rest[distinct])


def _join(children: tuple[int, ...], left: _Colourings, right: _Colourings) -> tuple[Join, _Colourings]:
    _, numbers = numbered(np.concatenate([left.people, right.people]))
    split = len(left.people)
    _, lefts, rights = np.intersect1d(numbers[:split], numbers[split:], return_indices=True)
    join = Join(len(lefts), (children[0], children[1]), (lefts, rights))
    return join, _Colourings(left.bag, left.people[lefts])
