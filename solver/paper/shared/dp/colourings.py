"""The network of a nice tree decomposition: its classes are the proper colourings of each bag.

The items are the places and the options are the people. A place is chosen, and its values are added,
where it is forgotten. That happens once, so a join adds two totals and subtracts nothing.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from solver.model import Ints
from solver.paper.shared.adjacency import Graph
from solver.paper.shared.axes import Axes
from solver.paper.shared.decomposition import decompose, nice
from solver.paper.shared.dp.network import Join, Leaf, Network, Node, Transition
from solver.paper.shared.dp.programme import Programme
from solver.paper.shared.dp.rows import numbered
from solver.paper.shared.instance import Impossible, Instance
from solver.run import Run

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
