"""One pass of the dynamic programme, from the leaves to the root."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from solver.model import Ints
from solver.paper.shared.adjacency import ramps
from solver.paper.shared.dp.network import Floats, Join, Network, Transition
from solver.paper.shared.dp.pruning import Pruner
from solver.paper.shared.dp.rows import thinned
from solver.run import Run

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
