"""Builds the graph of a person's short rules, and shares it among people whose short rules are the same."""

import heapq
from typing import NamedTuple

import numpy as np

from solver.columns.kernels.graph import Draft, Rules, build
from solver.columns.kernels.layout import ARC, COUNT_ONCE, EVENT, REPEATS, ROW, Indices, Records
from solver.columns.rows import Row
from solver.model import Bools, Ints, Step

_MOST_EFFECTS = 512


class Graph(NamedTuple):
    """The arrays of one graph, as in `Lines`."""

    node_position: Indices
    node_arcs: Indices
    arcs: Records
    effects: Ints
    furthest: Indices


class Followed(NamedTuple):
    """A row that a graph follows. Without a `row`, the events only count a resource's groups."""

    events: Records
    row: Row | None


def graph_of(
    followed: list[Followed], after: Ints, usable: Bools, pinned: Bools, states: int
) -> Graph | None:
    """None if it needs more than about `states` nodes at each position.

    `after` is the first position that can follow each job. The other arrays are by position too.
    """
    jobs = len(after)
    stops = np.unique(np.concatenate([[0, jobs], after[usable]]))
    skip = stops[np.minimum(np.searchsorted(stops, np.arange(jobs + 1), side="right"), len(stops) - 1)]
    next_pin = np.minimum.accumulate(np.where(np.append(pinned, True), np.arange(jobs + 1), jobs)[::-1])[::-1]
    after = np.append(np.where(usable, after, -1), -1)
    rows, events = _tables(followed)
    taking, passing = events[events["kind"] <= COUNT_ONCE], events[events["kind"] > COUNT_ONCE]
    firsts = [np.searchsorted(some["position"], np.arange(jobs + 1)) for some in (taking, passing)]
    a, b, c, d, e = (array.astype(np.int32) for array in (after, skip, next_pin, *firsts))
    nodes, arcs = states * len(stops) + 2, states * (len(stops) + int(usable.sum()))
    draft = _draft(nodes, arcs, jobs, int(rows["slot"].max(initial=0)) + 1)
    if not build(Rules(a, b, c, d, e, taking, passing, rows), draft):
        return None
    nodes, arcs, effects = draft.sizes.tolist()
    if draft.node_position[nodes - 1] < jobs:
        return None
    furthest = np.maximum(skip, np.maximum.accumulate(after)[skip - 1]).astype(np.int32)
    parts = draft.node_position[: nodes + 1], draft.node_arcs[: nodes + 1], draft.arcs[:arcs]
    return Graph(parts[0].copy(), parts[1].copy(), parts[2].copy(), draft.effects[:effects].copy(), furthest)


def _tables(followed: list[Followed]) -> tuple[Records, Records]:
    """The rows, each with a slot that no other uses at the same time, and all their events in order."""
    rows = np.zeros(len(followed), ROW)
    spans = [(int(events["position"].min()), int(events["position"].max())) for events, _ in followed]
    in_use: list[tuple[int, int]] = []  # a heap of each slot's last position, and the slot
    for number in sorted(range(len(followed)), key=spans.__getitem__):
        (first, last), row = spans[number], followed[number].row
        slot = heapq.heappop(in_use)[1] if in_use and in_use[0][0] < first else len(in_use)
        heapq.heappush(in_use, (last, slot))
        limits = (
            (row.least, row.most, row.unit, row.weight, row.step) if row else (0, 0, 1, 0, Step.FORBIDDEN)
        )
        rows[number] = slot, *limits
    plain = [events.view(np.int64) for events, _ in followed]  # NumPy joins records slowly
    events = np.concatenate([np.empty(0, np.int64), *plain]).view(EVENT)
    events["row"] = np.repeat(np.arange(len(followed)), [len(own) for own, _ in followed])
    return rows, events[np.argsort(events["position"], kind="stable")]


def _draft(nodes: int, arcs: int, jobs: int, slots: int) -> Draft:
    found_at, sibling, number, node_position, node_arcs = np.zeros((5, nodes), np.int32)
    return Draft(
        states=np.zeros((nodes, slots), np.int64),
        found_at=found_at,
        sibling=sibling,
        number=number,
        newest=np.full(jobs + 1, -1, np.int32),
        buckets=np.full(2 << nodes.bit_length(), -1, np.int32),
        node_position=node_position,
        node_arcs=node_arcs,
        arcs=np.empty(arcs, ARC),
        effects=np.zeros((_MOST_EFFECTS, REPEATS + 1), np.int64),
        sizes=np.array([0, 0, 1]),
    )
