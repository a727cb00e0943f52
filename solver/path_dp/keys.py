"""The key graph: the programme with all totals left out.

A key is everybody's node, and an edge gives the layer's job to one crew. The graph is small enough to
pass over backwards many times, and each pass bounds what any state can still gain from its key on.
A knapsack for each person bounds what they can still gain from their node and what they have left.
"""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations
from math import comb, exp, lgamma

import numpy as np
from numpy.typing import NDArray

from solver.graph import cliques
from solver.model import UNLIMITED, Bools, Ints, Model
from solver.path_dp.arrays import Floats, Meter, Number, distinct_rows, weighted
from solver.path_dp.automata import DEAD, Automata, build_automata
from solver.path_dp.resources import Resources

_EXACT_EDGES = 150_000  # the most for a graph that knows conflicts and quotas
_TIMED_EDGES = 3_000_000  # the most for one that knows only times
_LAYER_CELLS = 5_000_000  # the most edges times people in one layer


@dataclass(frozen=True, eq=False)
class Layer:
    """The edges for one job: each crew that may take it, from each key."""

    crews: Bools  # [crew, person]
    changes: Ints  # [crew, column]
    child: Ints  # [crew, key]: the key in the next layer, or DEAD


@dataclass(frozen=True, eq=False)
class KeyGraph:
    """Has one key before the first job and one after the last. Every key lies on a path between them."""

    layers: list[Layer]

    @property
    def edges(self) -> int:
        """Their number, in all layers."""
        return sum(layer.child.size for layer in self.layers)

    @cached_property
    def keys(self) -> int:
        """Their number, in all layers."""
        return sum(layer.child.shape[1] for layer in self.layers) + 1

    def longest(self, weights: NDArray[Number], meter: Meter) -> list[NDArray[Number]]:
        """[layer][key, i]: the most that a path from there adds to `row @ weights[:, i]`.

        Each table ends in a hopeless extra key, so that DEAD can index it.
        """
        count = weights.shape[1]
        hopeless = -np.inf if weights.dtype.kind == "f" else -2 * UNLIMITED
        tables = [np.array([[0] * count, [hopeless] * count], weights.dtype)]
        for layer in reversed(self.layers):
            cells = layer.child.size * count
            meter.spend(5000 + layer.child.size + cells // 2, memory=8 * (cells + self.keys * count))
            reach = tables[-1].take(layer.child, axis=0)
            reach += weighted(layer.changes, weights)[:, None]
            table = np.full((layer.child.shape[1] + 1, count), hopeless, weights.dtype)
            reach.max(axis=0, out=table[:-1])
            tables.append(table)
        return tables[::-1]

    def trace(self, weights: Floats, tables: list[Floats]) -> Floats:
        """[i, column]: what the longest path for each column of `weights` adds to a row."""
        each = np.arange(weights.shape[1])
        keys = np.zeros_like(each)
        totals = np.zeros(weights.T.shape)
        for layer, table in zip(self.layers, tables[1:], strict=True):
            children = layer.child[:, keys]
            crew = (table[children, each] + weighted(layer.changes, weights)).argmax(axis=0)
            keys = children[crew, each]
            totals += layer.changes[crew]
        return totals


class _TooLarge(Exception):
    """The key graph would have more edges than allowed."""


def key_graph(
    resources: Resources, automata: Automata, twins: list[list[int]], full: bool, meter: Meter
) -> KeyGraph | None:
    """The most telling graph that is small enough; the sweep enforces whatever it leaves out.

    With `full`, only places of optional jobs stay open. None means that there is no such assignment.
    """
    model = resources.model
    crews = _all_crews(resources, full, meter)
    if not automata.only_times:
        with suppress(_TooLarge):
            return _trimmed(resources, crews, _children(crews, automata, _EXACT_EDGES, meter), meter)
        timed = replace(model.with_rows_of(), conflicts=model.conflicts[:0])
        automata = build_automata(timed, resources.order, twins, meter)
    with suppress(_TooLarge):
        return _trimmed(resources, crews, _children(crews, automata, _TIMED_EDGES, meter), meter)
    return _trimmed(resources, crews, [np.zeros((len(options), 1), np.int64) for options in crews], meter)


def _all_crews(resources: Resources, full: bool, meter: Meter) -> list[Bools]:
    """[layer][crew, person]: every set of people who may take the job; with `full`, all its places."""
    model = resources.model
    known: dict[tuple[range, bytes], Bools] = {}
    crews = []
    for job in resources.order.tolist():
        able = np.flatnonzero(model.allowed[:, job]).tolist()
        fewest = int(model.demand[job]) if model.complete or (full and not model.optional[job]) else 0
        sizes = range(fewest, min(int(model.maximum[job]), len(able)) + 1)[::-1]
        count = sum(comb(len(able), size) for size in sizes)
        meter.hold(count * (model.people + 24 * resources.columns))
        kind = (sizes, model.allowed[:, job].tobytes())
        if kind not in known:
            known[kind] = np.zeros((count, model.people), np.bool_)
            for row, crew in enumerate(crew for size in sizes for crew in combinations(able, size)):
                meter.spend(1000)
                known[kind][row, crew] = True
        crews.append(resources.costs.permitted(job, known[kind]))
    return crews


def _children(crews: list[Bools], automata: Automata, most_edges: int, meter: Meter) -> list[Ints]:
    """[layer][crew, key] for the keys that can be reached. Raises `_TooLarge`."""
    keys = automata.first[None, :]
    tables = []
    for options, moves in zip(crews, automata.moves, strict=True):
        most_edges -= len(options) * len(keys)
        if most_edges < 0 or len(options) * keys.size > _LAYER_CELLS:
            raise _TooLarge
        meter.spend(20_000 + 4 * len(options) * keys.size, memory=24 * len(options) * keys.size)
        skip, take = moves[keys, 0], moves[keys, 1]
        misfits = options @ (take == DEAD).T | ~options @ (skip == DEAD).T
        crew, key = np.nonzero(~misfits)
        keys, found = distinct_rows(np.where(options[crew], take[key], skip[key]))
        tables.append(np.full(misfits.shape, DEAD))
        tables[-1][crew, key] = found
    return tables


def _trimmed(resources: Resources, crews: list[Bools], tables: list[Ints], meter: Meter) -> KeyGraph | None:
    """Without the keys and crews that lie on no whole path; None if there is no such path."""
    renamed = np.array([0, DEAD])
    layers = []
    for layer in reversed(range(len(crews))):
        meter.spend(20_000 + 4 * tables[layer].size)
        child = renamed[tables[layer]]
        used, alive = (child != DEAD).any(axis=1), (child != DEAD).any(axis=0)
        if not alive.any():
            return None
        renamed = np.append(np.where(alive, alive.cumsum() - 1, DEAD), DEAD)
        options = crews[layer][used]
        layers.append(Layer(options, resources.changes(layer, options), child[used].compress(alive, axis=1)))
    return KeyGraph(layers[::-1])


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


_LARGEST_LOG = 100


def expected_edges(model: Model) -> float:
    """For each job, the ways to seat the team on the fullest clique that holds it.

    Barred jobs, open places and listed conflicts are ignored. Only the order of magnitude counts.
    """
    rest = int(model.times.rest.max()) if model.times else None
    ways = [0.0] * model.jobs
    for clique in cliques(model, rest):
        idle, log = model.people, lgamma(model.people + 1)
        for demand in model.demand[clique].tolist():
            seated = min(demand, idle)
            idle, log = idle - seated, log - lgamma(seated + 1)
        for job in clique.tolist():
            ways[job] = max(ways[job], exp(min(_LARGEST_LOG, log - lgamma(idle + 1))))
    return sum(ways)
