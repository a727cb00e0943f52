"""The most satisfaction that each person can still gain, from their lane and what they have left."""

import numpy as np

from solver.model import UNLIMITED, Bools, Ints
from solver.path_dp.lanes import DEAD, Lanes
from solver.path_dp.ledger import Ledger
from solver.path_dp.meter import Meter

# Past either of these, costs are counted in a coarser unit and rounded down.
_TABLE_CELLS = 1_500_000
_MOST_LEFT = 1024


class Knapsacks:
    """Backward knapsacks over the lanes, for each upper limit. Other people are ignored."""

    def __init__(self, ledger: Ledger, lanes: Lanes, meter: Meter) -> None:
        self.ledger = ledger
        self.best: dict[int, tuple[Ints, list[Ints]]] = {}  # by slot: a unit, and the most satisfaction
        self.usable: dict[int, list[Ints]] = {}  # by slot: the most that can be spent
        count = sum(map(len, lanes.owner))
        room = max(1, min(_MOST_LEFT, _TABLE_CELLS // (count * max(1, len(ledger.spends)))))
        for slot in ledger.spends:
            unit = ledger.opening[:, slot] // room + 1
            cells = int((ledger.opening[:, slot] // unit).max()) + 1
            meter.hold(16 * count * cells)
            costs = -ledger.gain[:, :, slot] // unit
            self.best[slot] = unit, _knapsack(lanes, ledger.gain[:, :, 0], costs, cells, meter)
            if (unit == 1).all():
                self.usable[slot] = _knapsack(lanes, costs, costs, cells, meter)

    def round_down(self, layer: int, lanes: Ints, rows: Ints) -> None:
        """Takes from the rows what no set of later jobs could use up. Overdrawn ones stay overdrawn."""
        for slot, tables in self.usable.items():
            left = self.ledger.slot(rows, slot)
            usable = _look_up(tables[layer], lanes, np.maximum(left, 0))
            left[:] = np.minimum(np.maximum(usable, -1), left)

    def hopeful(self, layer: int, lanes: Ints, rows: Ints) -> Bools:
        """In which states everybody can still get what they need. No limit may be overdrawn."""
        hopeful = np.ones(len(rows), np.bool_)
        for slot, (unit, tables) in self.best.items():
            best = _look_up(tables[layer], lanes, self.ledger.slot(rows, slot) // unit)
            hopeful &= (best + self.ledger.slot(rows, 0) >= 0).all(axis=1)
        return hopeful


def _look_up(table: Ints, lanes: Ints, left: Ints) -> Ints:
    found: Ints = table.take(lanes * table.shape[1] + left)
    return found


def _knapsack(lanes: Lanes, gains: Ints, costs: Ints, cells: int, meter: Meter) -> list[Ints]:
    """[layer][lane, what is left]: the most gain; negative where no future keeps the limit."""
    tables = [np.zeros((len(lanes.owner[-1]), cells), np.int64)]
    for layer in reversed(range(len(lanes.moves))):
        owner, (skip, take) = lanes.owner[layer], lanes.moves[layer].T
        meter.spend(10_000 + 10 * len(owner) * cells)
        left = np.arange(cells) - costs[layer, owner, None]
        taken = tables[-1][take[:, None], np.maximum(left, 0)] + gains[layer, owner, None]
        taken[(left < 0) | (take == DEAD)[:, None]] = -UNLIMITED
        tables.append(np.maximum(taken, np.where((skip == DEAD)[:, None], -UNLIMITED, tables[-1][skip])))
    return tables[::-1]
