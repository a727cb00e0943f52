"""Turns each person's rules into a graph, resources and charges: the `Lines` that pricing reads.

People whose short rules are the same share a graph.
"""

import heapq
from collections.abc import Generator, Hashable, Iterator
from typing import Any, NamedTuple

import numpy as np

from solver.columns.kernels.graph import Draft, Rules, build
from solver.columns.kernels.layout import (
    ARC,
    CHARGE,
    COUNT_ONCE,
    EVENT,
    PERSON,
    REPEATS,
    RESOURCE,
    ROW,
    STEPS,
    Indices,
    Lines,
    Records,
)
from solver.columns.rows import Footprint, Placed, Placer, counting_events
from solver.graph import rival_sets
from solver.model import UNLIMITED, Bools, Ints, Model, Runs, Step, Totals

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
    row: Placed | None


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


_LONG = 0.6  # of the period: a total that spans more is a resource from the start
_STATES = range(24, 200)  # the nodes that a graph may have at a position, on average
_ALL_ARCS = 6_000_000  # within that range, so many that all graphs together have about this size
_OWN_GRAPHS = 40_000  # pairs of a person and a job, up to which a graph leaves out the jobs that are barred
_MOST_GROUPED = 60  # resources of one person that have groups of several jobs
_MOST_LOADS = 10_000_000  # cells of `Lines.loads`
_MOST_AMOUNT = 2**30  # of a resource


class Stated(NamedTuple):
    """Everybody's lines, and what is known about them."""

    lines: Lines
    longest: int  # no line has more jobs
    whole: bool  # no row was left out, so every line is valid and its penalties are exact


def state_lines(model: Model, order: Ints) -> Generator[int, None, Stated | None]:
    """Yields its work, in about nanoseconds, as it goes. Returns None if somebody's pins fit in no graph."""
    writer, rows = _Writer(model, order), Placer(model, order)
    own: list[list[Placed]] = [[] for _ in range(model.people)]
    given: list[Totals | Runs] = [*model.totals, *model.runs, *_paper_rows(model)]
    for one in given:
        if one.step < STEPS and (row := rows.row(one)):
            for person in one.people:
                own[person].append(row)
        yield 10_000
    for person in range(model.people):
        if not writer.add(person, own[person]):
            return None
        yield writer.take_work()
    return Stated(writer.lines(), writer.longest, writer.whole)


def _paper_rows(model: Model) -> Iterator[Totals]:
    """Listed conflicts, `max_jobs` and budgets."""
    singles = tuple((job,) for job in range(model.jobs))
    everybody = tuple(range(model.people))
    for pair in rival_sets(model):
        yield Totals(people=everybody, groups=pair, amounts=(1, 1), most=1)
    if model.max_jobs is not None:
        yield Totals(people=everybody, groups=singles, amounts=(1,) * model.jobs, most=model.max_jobs)
    for person in np.flatnonzero(model.budget < UNLIMITED).tolist():
        jobs = np.flatnonzero(model.allowed[person] & (model.effort[person] > 0))
        groups, amounts = tuple(singles[job] for job in jobs), tuple(model.effort[person, jobs].tolist())
        yield Totals(people=(person,), groups=groups, amounts=amounts, most=int(model.budget[person]))


class _Writer:
    """Collects the arrays of `Lines`, one person after another."""

    def __init__(self, model: Model, order: Ints) -> None:
        assert model.times
        self._start, self._end, self._rest = (
            model.times.start[order],
            model.times.end[order],
            model.times.rest,
        )
        self._allowed, self._pinned = model.allowed[:, order].copy(), model.pinned()[:, order]
        self._person, self._idle = np.zeros(model.people, PERSON), np.zeros((model.people, STEPS))
        self._graphs: list[Graph] = []
        self._graph_numbers: dict[Hashable, int | None] = {}
        self._loads: dict[Footprint, int] = {}
        self._records: dict[str, list[Any]] = {"resource": [], "limit": [], "charge": []}
        self._states = min(max(_STATES[0], _ALL_ARCS // (2 * model.allowed.size)), _STATES[-1])
        self._work, self.whole = 0, True
        after, position, self.longest = self._after(int(self._rest.min())), 0, 0
        soonest = np.minimum.accumulate(after[::-1])[::-1]
        while position < model.jobs:
            position, self.longest = soonest[position], self.longest + 1

    def take_work(self) -> int:
        work, self._work = self._work, 0
        return work

    def add(self, person: int, rows: list[Placed]) -> bool:
        charges = self._charge(person, [row for row in rows if row.charges])
        rows = [row for row in rows if not row.charges]
        long = {
            row
            for row in rows
            if row.events is None
            or (row.can_be_resource and row.footprint.reach > _LONG and len(row.footprint.amounts) > 2)
        }
        while True:
            short = [row for row in rows if row not in long]
            resources = self._resources([row for row in rows if row in long])
            bits = {
                footprint: 1 << bit for bit, footprint in enumerate(one for one in resources if not one.plain)
            }
            if (graph := self._graph(person, short, bits)) is not None:
                break
            if not short:
                return False
            long.update(_bulkiest(short))
        self._person[person]["graph"] = graph
        self._extend(person, "charge", charges)
        self._extend(
            person, "resource", [self._resource(*one, bits.get(one[0], 0)) for one in resources.items()]
        )
        limits = [
            (number, row.least, row.most, row.unit, row.weight, row.step)
            for number, own in enumerate(resources.values())
            for row in own
            if row.step is not Step.FORBIDDEN
        ]
        self._extend(person, "limit", limits)
        self._work += 200_000 + 2_000 * (len(rows) + len(charges))
        return True

    def _after(self, rest: int) -> Ints:
        return np.searchsorted(self._start, self._end + rest)

    def _extend(self, person: int, name: str, records: list[Any]) -> None:
        self._person[name][person] = len(self._records[name])
        self._records[name] += records
        self._person[f"{name}_stop"][person] = len(self._records[name])

    def _charge(self, person: int, rows: list[Placed]) -> list[tuple[int, int, int]]:
        charges = []
        for row in rows:
            assert row.charges
            positions, amounts, idle = row.charges
            if row.step is Step.FORBIDDEN:
                self._allowed[person, positions[amounts > 0]] = False
            else:
                self._idle[person, row.step] += idle
                pairs = zip(positions.tolist(), amounts.tolist(), strict=True)
                charges += [(position, int(row.step), amount) for position, amount in pairs]
        return sorted(charges)

    def _resources(self, rows: list[Placed]) -> dict[Footprint, list[Placed]]:
        """The rows by what they add up. First come those with the most jobs, which are hardest to avoid."""
        resources: dict[Footprint, list[Placed]] = {}
        grouped = 0
        for row in sorted(
            rows, key=lambda row: -len(row.footprint.positions) * (1 if row.footprint.plain else 2)
        ):
            footprint = row.footprint
            if footprint not in resources and row.can_be_resource and footprint.whole < _MOST_AMOUNT:
                has_space = footprint in self._loads or len(self._loads) * len(self._start) < _MOST_LOADS
                is_counted = footprint.plain or (
                    grouped < _MOST_GROUPED and counting_events(footprint, 1) is not None
                )
                if has_space and is_counted:
                    resources[footprint], grouped = [], grouped + (not footprint.plain)
                    self._loads.setdefault(footprint, len(self._loads))
            if footprint in resources and row.can_be_resource:
                resources[footprint].append(row)
            else:
                self.whole = False
        return resources

    def _resource(self, footprint: Footprint, rows: list[Placed], bit: int) -> tuple[float, ...]:
        positions, loads = footprint.loads
        largest = int(loads.max())
        cap = min(
            footprint.whole, self.longest * largest, *(row.most for row in rows if row.step is Step.FORBIDDEN)
        )
        least, most = max(row.least for row in rows), min(row.most for row in rows)
        aim = min(cap, most, (least + min(cap, most, 2 * least)) // 2 if least else UNLIMITED)
        return self._loads[footprint], positions[0], positions[-1] + 1, largest, cap, aim, bit, 0, 0

    def _graph(self, person: int, rows: list[Placed], bits: dict[Footprint, int]) -> int | None:
        """The number of the person's graph, which is built unless somebody has the same."""
        rest, pinned = int(self._rest[person]), self._pinned[person]
        usable = self._allowed[person] | (self._allowed.size > _OWN_GRAPHS)
        key = rest, tuple(sorted(map(id, rows))), tuple(bits), usable.tobytes(), pinned.tobytes()
        if key not in self._graph_numbers:
            followed = [Followed(row.events, row) for row in rows]
            followed += [Followed(counting_events(footprint, bit), None) for footprint, bit in bits.items()]
            followed = [one for one in followed if len(one.events)]
            graph = graph_of(followed, self._after(rest), usable, pinned, self._states)
            self._graph_numbers[key] = graph and len(self._graphs)
            self._graphs += [graph] if graph else []
            self._work += 500_000 + 200 * (len(graph.arcs) if graph else self._states * len(usable))
        return self._graph_numbers[key]

    def lines(self) -> Lines:
        graphs, person = self._graphs, self._person
        nodes, arcs, effects = (
            np.cumsum([0, *(len(getattr(graph, part)) for graph in graphs)])
            for part in ("node_arcs", "arcs", "effects")
        )
        person["node"], person["node_stop"] = nodes[person["graph"]], nodes[person["graph"] + 1] - 1
        person["effect"], person["effect_stop"] = effects[person["graph"]], effects[person["graph"] + 1]
        loads, groups = np.zeros((2, len(self._loads), len(self._start) + 1), np.int32)
        for footprint, number in self._loads.items():
            loads[number, footprint.loads[0]], groups[number, footprint.positions] = (
                footprint.loads[1],
                footprint.group,
            )
        return Lines(
            person=person,
            allowed=self._allowed,
            idle=self._idle,
            charges=np.array(self._records["charge"], CHARGE),
            node_position=np.concatenate([graph.node_position for graph in graphs]),
            node_arcs=np.concatenate(
                [graph.node_arcs + int(first) for graph, first in zip(graphs, arcs, strict=False)]
            ),
            arcs=np.concatenate([graph.arcs for graph in graphs]),
            effects=np.concatenate([graph.effects for graph in graphs]),
            furthest=np.stack([graph.furthest for graph in graphs]),
            resources=np.array(self._records["resource"], RESOURCE),
            limits=np.array(self._records["limit"], ROW),
            loads=loads,
            groups=groups,
        )


def _bulkiest(rows: list[Placed]) -> Iterator[Placed]:
    """The rows that make up a third of a graph's bulk. Totals go first, as they can still be resources."""
    rows = [row for row in rows if row.can_be_resource] or rows
    wanted = sum(row.bulk for row in rows) / 3
    for row in sorted(rows, key=lambda row: -row.bulk):
        yield row
        wanted -= row.bulk
        if wanted <= 0:
            return
