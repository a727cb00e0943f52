"""Settles a record by sweeps of growing width.

Narrow sweeps find good allocations quickly. Each one raises the goal, the pruner then drops more, and
at last a sweep keeps every row that is left. That sweep is the exact algorithm, and is the proof.
"""

from collections.abc import Callable

import numpy as np

from solver.model import Ints
from solver.paper.shared.axes import Axes
from solver.paper.shared.dp.network import Network
from solver.paper.shared.dp.pruning import Pruner
from solver.paper.shared.dp.relaxation import Relaxation
from solver.paper.shared.dp.sweep import Sweep
from solver.paper.shared.record import Record
from solver.run import Run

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
