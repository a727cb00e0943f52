"""Settles a record by sweeps of growing width.

Narrow sweeps find good allocations quickly. Each one raises the goal, the sieve then drops more, and
at last a sweep keeps every row that is left. That sweep is the exact algorithm, and is the proof.
"""

from collections.abc import Callable

import numpy as np

from solver.model import Ints
from solver.paper.axes import Axes
from solver.paper.record import Record
from solver.paper.tables.network import Network
from solver.paper.tables.relaxation import Relaxation
from solver.paper.tables.sieve import Sieve
from solver.paper.tables.sweep import Sweep
from solver.run import Run

FIRST_WIDTH = 32
WIDENING = 3
MakeSieve = Callable[[Relaxation, Ints, Ints], Sieve]


class Programme:
    """`gains` is [item, option, axis], and `owners` turns the items' options into an allocation."""

    def __init__(
        self, network: Network, axes: Axes, gains: Ints, owners: Callable[[Ints], Ints], run: Run
    ) -> None:
        self.network, self.axes, self.owners = network, axes, owners
        self.relaxation = Relaxation(network, gains, run)

    def climb(self, record: Record, make_sieve: MakeSieve = Sieve, width: int | None = None) -> None:
        self.tighten(record)
        width, sieve = width or FIRST_WIDTH, None
        while not record.settled:
            if sieve is None:
                goal, ceiling = (self.axes.goal(record.needs(s)) for s in (record.wanted, record.highest))
                sieve = make_sieve(self.relaxation, goal, ceiling)
            found, complete = self.sweep(record, sieve, width)
            if complete and not record.settled:
                record.refute(record.wanted)
            width, sieve = WIDENING * width, None if found else sieve

    def tighten(self, record: Record) -> None:
        """Lowers the bound to the highest score that the relaxation cannot refute."""
        record.refute_above(lambda score: not self.relaxation.refutes(self.axes.goal(record.needs(score))))

    def sweep(self, record: Record, sieve: Sieve, width: int) -> tuple[bool, bool]:
        """Offers the best row that meets the sieve's goal: was there one, and was the sweep complete?"""
        sweep = Sweep(self.network, sieve, width, record.run)
        rows = np.flatnonzero((sweep.totals[:, : len(sieve.goal)] >= sieve.goal).all(axis=1))
        if len(rows):
            best = rows[record.lowest(sweep.totals[rows, : self.axes.people]).argmax()]
            record.offer(self.owners(sweep.options(int(best))))
        return len(rows) > 0, sweep.complete
