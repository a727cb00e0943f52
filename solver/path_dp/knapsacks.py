"""The most satisfaction that each person can still gain, from their node and what they have left."""

import numpy as np

from solver.model import UNLIMITED, Bools, Ints
from solver.path_dp.automata import DEAD, Automata
from solver.path_dp.meter import Meter
from solver.path_dp.resources import Resources

# Past either of these, costs are counted in a coarser unit and rounded down.
_TABLE_CELLS = 1_500_000
_MOST_LEFT = 1024


class Knapsacks:
    """Backward knapsacks over the nodes, for each upper limit. Other people are ignored."""

    def __init__(self, resources: Resources, automata: Automata, meter: Meter) -> None:
        self.resources = resources
        self.best: dict[int, tuple[Ints, list[Ints]]] = {}  # by slot: a unit, and the most satisfaction
        self.usable: dict[int, list[Ints]] = {}  # by slot: the most that can be spent
        count = sum(map(len, automata.owner))
        most_left = max(1, min(_MOST_LEFT, _TABLE_CELLS // (count * max(1, len(resources.spends)))))
        for slot in resources.spends:
            unit = resources.opening[:, slot] // most_left + 1
            cells = int((resources.opening[:, slot] // unit).max()) + 1
            meter.hold(16 * count * cells)
            costs = -resources.gain[:, :, slot] // unit
            self.best[slot] = unit, _knapsack(automata, resources.gain[:, :, 0], costs, cells, meter)
            if (unit == 1).all():
                self.usable[slot] = _knapsack(automata, costs, costs, cells, meter)

    def round_down(self, layer: int, nodes: Ints, rows: Ints) -> None:
        """Takes from the rows what no set of later jobs could use up. Overdrawn ones stay overdrawn."""
        for slot, tables in self.usable.items():
            left = self.resources.slot(rows, slot)
            usable = _look_up(tables[layer], nodes, np.maximum(left, 0))
            left[:] = np.minimum(np.maximum(usable, -1), left)

    def hopeful(self, layer: int, nodes: Ints, rows: Ints) -> Bools:
        """In which states everybody can still get what they need. No limit may be overdrawn."""
        hopeful = np.ones(len(rows), np.bool_)
        for slot, (unit, tables) in self.best.items():
            best = _look_up(tables[layer], nodes, self.resources.slot(rows, slot) // unit)
            hopeful &= (best + self.resources.slot(rows, 0) >= 0).all(axis=1)
        return hopeful


def _look_up(table: Ints, nodes: Ints, left: Ints) -> Ints:
    found: Ints = table.take(nodes * table.shape[1] + left)
    return found


def _knapsack(automata: Automata, gains: Ints, costs: Ints, cells: int, meter: Meter) -> list[Ints]:
    """[layer][node, what is left]: the most gain; negative where no future keeps the limit."""
    tables = [np.zeros((len(automata.owner[-1]), cells), np.int64)]
    for layer in reversed(range(len(automata.moves))):
        owner, (skip, take) = automata.owner[layer], automata.moves[layer].T
        meter.spend(10_000 + 10 * len(owner) * cells)
        left = np.arange(cells) - costs[layer, owner, None]
        taken = tables[-1][take[:, None], np.maximum(left, 0)] + gains[layer, owner, None]
        taken[(left < 0) | (take == DEAD)[:, None]] = -UNLIMITED
        tables.append(np.maximum(taken, np.where((skip == DEAD)[:, None], -UNLIMITED, tables[-1][skip])))
    return tables[::-1]
