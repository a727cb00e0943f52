"""Decides how a `Totals` or `Runs` row enters a person's lines, and states it by position.

A row becomes charges on single jobs where its penalty is a sum over jobs, events of the graph where it is
short, and a limit on a resource where it is long.
"""

from dataclasses import dataclass, field
from functools import cached_property
from math import gcd, log2

import numpy as np

from solver.columns.kernels import layout
from solver.columns.kernels.graph import LOW_HALF
from solver.columns.kernels.layout import EVENT, Records
from solver.model import UNLIMITED, Ints, Known, Model, Pattern, Runs, Step, Totals
from solver.rows import Form, rows_of

_BITS = 30  # how many of a row's groups may be under way at once


@dataclass(eq=False)
class Footprint:
    """Some groups or cells with their amounts, by position. Many rows may share one."""

    positions: Ints  # [entry]
    group: Ints  # [entry]
    amounts: Ints  # [group], in `grain`s
    grain: int
    exclusive: bool  # nobody can take two of its jobs
    reach: float  # the part of the period that it spans
    events: dict[object, Records] = field(default_factory=dict)  # made from it so far

    @cached_property
    def plain(self) -> bool:
        """Whether every group is one job."""
        return bool(np.bincount(self.group).max(initial=1) == 1)

    @cached_property
    def whole(self) -> int:
        """The total of somebody who works every group."""
        return int(self.amounts.sum())

    @cached_property
    def loads(self) -> tuple[Ints, Ints]:
        """Its distinct positions, and what the job at each adds when it is taken alone."""
        positions, which = np.unique(self.positions, return_inverse=True)
        loads = np.zeros(len(positions), np.int64)
        np.add.at(loads, which, self.amounts[self.group])
        return positions, loads

    @cached_property
    def spans(self) -> tuple[Ints, Ints]:
        """[group]: its first position and its last, or -1 for a group without jobs."""
        first, last = np.full(len(self.amounts), UNLIMITED), np.full(len(self.amounts), -1)
        np.minimum.at(first, self.group, self.positions)
        np.maximum.at(last, self.group, self.positions)
        return first, last


@dataclass(frozen=True, eq=False)
class Placed:
    """A row of the model. A total's limits and unit are in its footprint's grains."""

    footprint: Footprint
    least: int
    most: int
    unit: int
    weight: int
    step: Step
    runs: Runs | None = None

    def penalty(self, total: Ints) -> Ints:
        """For a total of `Totals`."""
        distance: Ints = np.maximum(0, np.maximum(self.least - total, total - self.most))
        return self.weight * -(-distance // self.unit)

    @cached_property
    def charges(self) -> tuple[Ints, Ints, int] | None:
        """Positions, what each adds to the penalty, and the penalty of taking none, if that says all."""
        footprint = self.footprint
        if self.runs or not (footprint.exclusive or self.most == 0):
            return None
        positions, loads = footprint.loads
        is_sum = self.step is Step.FORBIDDEN or (footprint.plain and not (loads % self.unit).any())
        idle = self.weight * -(-self.least // self.unit)
        return (positions, self.penalty(loads) - idle, idle) if footprint.exclusive or is_sum else None

    @cached_property
    def can_be_resource(self) -> bool:
        """A resource needs each job to be in one group, unless all groups are single jobs."""
        footprint = self.footprint
        return not self.runs and (footprint.plain or len(footprint.loads[0]) == len(footprint.positions))

    @cached_property
    def bulk(self) -> float:
        """About how much it enlarges a graph: the bits of its state, times the part of the period."""
        values = self.least if self.most == UNLIMITED else self.most
        return self.footprint.reach * log2(2 + (values if self.runs else min(values, self.footprint.whole)))

    @cached_property
    def events(self) -> Records | None:
        """What the graph does for it. None if its state does not fit in a word."""
        footprint, runs = self.footprint, self.runs
        if not runs and max(self.least, self.most % UNLIMITED + self.unit) > LOW_HALF:
            return None
        key = runs.pattern if runs else Totals
        if key not in footprint.events:
            is_run = runs and runs.pattern is not Pattern.BLOCK
            footprint.events[key] = (
                _run_events(footprint, runs) if runs and is_run else _total_events(footprint, runs)
            )
        return footprint.events[key]


class Placer:
    """States a model's rows by position. Placer that say the same become the same `Placed`."""

    def __init__(self, model: Model, order: Ints) -> None:
        assert model.times
        self._position = np.argsort(order)
        self._start, self._free = model.times.start[order], (model.times.end + model.times.rest.min())[order]
        self._form = rows_of(model).form
        self._footprints: dict[tuple[Form, int], Footprint] = {}
        self._rows: dict[tuple[object, ...], Placed] = {}

    def row(self, given: Totals | Runs) -> Placed | None:
        """None if it can never be breached."""
        if isinstance(given, Runs):
            runs, footprint = given, self._footprint(self._form(given), 1)
            is_block = given.pattern is Pattern.BLOCK
            limits = (len(given.cells), UNLIMITED, 1) if is_block else (given.least, given.most, 1)
        else:
            runs, (footprint, limits) = None, self._in_grains(given)
        if limits[:2] == (0, UNLIMITED) or (runs and not len(footprint.positions)):
            return None
        key = footprint, limits, given.weight, given.step, runs and runs.pattern
        if key not in self._rows:
            self._rows[key] = Placed(footprint, *limits, given.weight, given.step, runs)
        return self._rows[key]

    def _in_grains(self, given: Totals) -> tuple[Footprint, tuple[int, int, int]]:
        """The coarsest footprint that gives the same breaches, and `least`, `most` and `unit`."""
        for multiple in (0, given.unit, 1):
            footprint = self._footprint(self._form(given), multiple)
            least, most = -(-given.least // footprint.grain), given.most // footprint.grain
            if least <= most and (given.step is Step.FORBIDDEN or given.unit % footprint.grain == 0):
                break
        return footprint, (
            least,
            UNLIMITED if most >= max(least, footprint.whole) else most,
            max(1, given.unit // footprint.grain),
        )

    def _footprint(self, form: Form, multiple: int) -> Footprint:
        """Its grain divides the amounts and `multiple`."""
        key = form, multiple
        if key not in self._footprints:
            jobs, group = form.jobs, form.group
            positions, grain = self._position[jobs], gcd(multiple, *set(form.amounts.tolist())) or 1
            starts, period = self._start[positions], self._start[-1] - self._start[0] + 1
            self._footprints[key] = Footprint(
                positions=positions,
                group=group,
                amounts=form.amounts // grain,
                grain=grain,
                exclusive=not len(jobs) or bool(starts.max() < self._free[positions].min()),
                reach=float((np.ptp(starts) + 1) / period) if len(jobs) else 0,
            )
        return self._footprints[key]


def counting_events(footprint: Footprint, bit: int) -> Records | None:
    """Events that set `bit` in an arc's effect when it takes a job of a group that is worked already."""
    if bit not in footprint.events:
        events = _total_events(footprint, None)
        if events is not None:
            events = events[(events["kind"] != layout.END_TOTAL) & (events["bit"] > 0)]
            events["amount"] = bit
            events["kind"][events["kind"] == layout.ADD] = layout.COUNT_ONCE
        footprint.events[bit] = events
    return footprint.events[bit]


def _events(positions: Ints, kind: Ints | int, bit: Ints | int, amount: Ints | int) -> Records:
    events = np.zeros(len(positions), EVENT)
    events["position"], events["kind"], events["bit"], events["amount"] = positions, kind, bit, amount
    return events


def _bits(first: Ints, over: Ints, needed: Ints) -> Ints | None:
    """[group]: a bit for each of the `needed`, which is its own from `first` until it is `over`."""
    needed = needed[np.argsort(first[needed], kind="stable")]
    if (first[needed[_BITS:]] <= over[needed[:-_BITS]]).any():
        return None
    bits = np.zeros(len(first), np.int64)
    bits[needed] = (LOW_HALF + 1) << np.arange(len(needed)) % _BITS
    return bits


def _total_events(footprint: Footprint, block: Runs | None) -> Records | None:
    first, last = footprint.spans
    several = np.flatnonzero(first < last)
    if (bits := _bits(first, last, several)) is None:
        return None
    end = (layout.END_BLOCK, 0, block.cells.count(Known.WORKED)) if block else (layout.END_TOTAL, 0, 0)
    return np.concatenate(
        [
            _events(
                footprint.positions, layout.ADD, bits[footprint.group], footprint.amounts[footprint.group]
            ),
            _events(last[several], layout.FORGET, bits[several], 0),
            _events(last.max(keepdims=True), *end),
        ]
    )


def _run_events(footprint: Footprint, runs: Runs) -> Records | None:
    first, last = footprint.spans
    decided = np.flatnonzero(last >= 0)
    over = np.maximum(np.maximum.accumulate(last), last[decided[0]])
    if (bits := _bits(first, over, decided)) is None:
        return None
    inside = Known(runs.pattern.value)
    by_jobs = layout.IN_IF_WORKED if inside is Known.WORKED else layout.IN_IF_FREE
    known = {Known.WORKED: layout.OUT_OF_RUN, Known.FREE: layout.OUT_OF_RUN, Known.UNKNOWN: layout.UNKNOWN}
    known[inside] = layout.IN_RUN
    kinds = np.array([known[cell] if isinstance(cell, Known) else by_jobs for cell in runs.cells])
    cells = np.arange(len(last))
    known_in_a_row = cells - np.maximum.accumulate(np.where(last >= 0, cells, -1))
    return np.concatenate(
        [
            _events(footprint.positions, layout.NOTE, bits[footprint.group], 0),
            _events(over, kinds, bits, known_in_a_row),
            _events(over[-1:], layout.UNKNOWN, 0, 0),
        ]
    )
