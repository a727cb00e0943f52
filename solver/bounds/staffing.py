"""Proofs that places must stay open.

Each proof is a group of jobs that asks for more of something than the people able to take them have.
Proofs about disjoint groups add up.

The group is the minimum cut of a flow. A place of a job is `size[job]` units. A person gives at most one
place to a job, and at most `supply[person]` units in all. Sets of people are the bits of an integer, so that
a search passes a thousand people in one step; a general flow library would need an edge for every able pair.
"""

import heapq
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import count
from math import ceil, gcd
from typing import Literal

import numpy as np

from solver.bounds.capacity import Capacity, Sum
from solver.graph import cliques, peak
from solver.model import UNLIMITED, Bools, Ints, Model, Totals
from solver.rows import lines_of, members


class Flow:
    """Jobs ask in turn, and a later job never gets what would cost an earlier one anything."""

    def __init__(self, able: dict[int, int], size: dict[int, int], supply: list[int], spare: int) -> None:
        """`spare` is the set of people whose supply is above 0."""
        self._size, self._supply, self._spare = size, supply, spare
        self._open = dict(able)  # [job]: who could give it more
        self._given: dict[int, dict[int, int]] = {}  # [person][job]
        self._stuck_people = 0  # no path leads from these to anybody with supply to spare
        self._stuck_jobs: set[int] = set()

    def ask(self, job: int, amount: int) -> int:
        """Supply up to `amount` more units to the job, and return how many are missing."""
        while amount:
            if direct := self._open[job] & self._spare:
                person = direct.bit_length() - 1
                units = min(amount, self._supply[person], self._gap(person, job))
                self._give(person, job, units)
                self._spend(person, units)
            elif not (units := self._reroute(job, amount)):
                break
            amount -= units
        return amount

    def bottlenecks(self) -> list[list[int]]:
        """Disjoint groups of jobs. Even with no other job to do, people could give a group no more."""
        groups: list[tuple[int, list[int]]] = []
        givers = dict.fromkeys(self._stuck_jobs, 0)
        for person in members(self._stuck_people):
            for job in self._given.get(person, ()):
                givers[job] |= 1 << person
        alone = []
        for job in sorted(self._stuck_jobs):
            people, jobs = self._open[job] | givers[job], [job]
            if not people:
                alone.append(jobs)
                continue
            apart = [group for group in groups if not group[0] & people]
            for shared, more in [group for group in groups if group[0] & people]:
                people, jobs = people | shared, more + jobs
            groups = [*apart, (people, jobs)]
        return alone + [jobs for _, jobs in groups]

    def _reroute(self, root: int, amount: int) -> int:
        """Move people from job to job, along a shortest chain that ends at somebody with supply to spare."""
        came_from: dict[int, tuple[int, int]] = {root: (-1, -1)}  # [job]: who leaves it, and for which job
        queue, seen = [root], self._stuck_people
        for job in queue:
            fresh = self._open[job] & ~seen
            seen |= fresh
            for person in members(fresh):
                for other in self._given.get(person, ()):
                    if other not in came_from:
                        came_from[other] = person, job
                        if self._open[other] & self._spare:
                            return self._shift(other, came_from, amount)
                        queue.append(other)
        self._stuck_people = seen
        self._stuck_jobs.update(queue)
        return 0

    def _shift(self, last: int, came_from: dict[int, tuple[int, int]], amount: int) -> int:
        helper = (self._open[last] & self._spare).bit_length() - 1
        units = min(amount, self._supply[helper], self._gap(helper, last))
        moves, job = [], last
        while came_from[job][0] >= 0:
            person, wanted = came_from[job]
            units = min(units, self._given[person][job], self._gap(person, wanted))
            moves.append((person, job, wanted))
            job = wanted
        self._give(helper, last, units)
        self._spend(helper, units)
        for person, left, wanted in moves:
            self._give(person, left, -units)
            self._give(person, wanted, units)
        return units

    def _gap(self, person: int, job: int) -> int:
        return self._size[job] - self._given.setdefault(person, {}).get(job, 0)

    def _give(self, person: int, job: int, units: int) -> None:
        given = self._given[person]
        before = given.pop(job, 0)
        if before + units:
            given[job] = before + units
        if self._size[job] in (before, before + units):
            self._open[job] ^= 1 << person

    def _spend(self, person: int, units: int) -> None:
        self._supply[person] -= units
        if not self._supply[person]:
            self._spare ^= 1 << person


Kind = Literal["able", "moment", "rest", "budget", "total", "jobs"]

# Beyond the first series, sums are tried until they have named the model's jobs this often.
_PASSES_OVER_JOBS = 3


@dataclass(frozen=True, eq=False)
class Resource:
    """Something that places use and people supply."""

    kind: Kind
    size: Ints  # [job]: what a place uses
    supply: Ints  # [person]
    row: Totals | None = None  # the limit that it comes from


Claim = tuple[Resource, Ints]  # some jobs, and what they may run short of


def claims(capacity: Capacity, fits: Bools) -> Iterator[Claim]:
    """What may run short over the whole period, or over the jobs of one sum, if people take what `fits`."""
    model, limits = capacity.model, capacity.limits
    ones, every = np.ones(model.jobs, np.int64), np.arange(model.jobs)
    budgeted = (model.effort.sum(axis=1, where=fits) > capacity.budget).any()
    if not (budgeted or limits.sums or limits.streaks or model.max_jobs is not None or _rest_varies(model)):
        return
    most = np.minimum(capacity.count, _most_in_time(capacity, fits, every))
    if budgeted:
        cheapest = model.effort.min(axis=0, where=fits, initial=UNLIMITED) * fits.any(axis=0)
        yield Resource("budget", cheapest, capacity.budget), every
        most = np.minimum(most, _most_within(model.effort, fits, capacity.budget))
    for series in _by_series(capacity):
        loads = np.column_stack([limits.sums[number].form.load(model.jobs) for number in series])
        home = np.where(loads.any(axis=1), loads.argmax(axis=1), -1)
        in_all = fits[:, home < 0].sum(axis=1)
        for place, (number, load) in enumerate(zip(series, loads.T, strict=True)):
            total, left, jobs = limits.sums[number], capacity.left[number], every[home == place]
            within = np.minimum(most, _most_in_time(capacity, fits, jobs))
            if not total.form.plain:
                within = np.minimum(within, _most_in_groups(capacity, fits, total, left))
            elif (left < load.sum()).any():
                yield Resource("total", load, left, total.row), every[fits.any(axis=0)]
                within = np.minimum(within, _most_within(load[None, jobs], fits[:, jobs], left))
            yield Resource("jobs", ones, within, total.row), jobs
            in_all += within
        most = np.minimum(most, in_all)
    if (most < fits.sum(axis=1)).any():
        yield Resource("jobs", ones, most), every


def _by_series(capacity: Capacity) -> Iterator[list[int]]:
    """The numbers of the sums that are worth trying: series first, then the largest sums of groups."""
    limits, allowance = capacity.limits, _PASSES_OVER_JOBS * max(100, capacity.model.jobs)
    grouped = [number for number, total in enumerate(limits.totals) if not total.form.plain]
    grouped.sort(key=lambda number: -len(limits.sums[number].form.jobs))
    for series in [*(series.sums for series in limits.series), *([number] for number in grouped)]:
        if allowance > 0:
            allowance -= sum(max(10, len(limits.sums[number].form.jobs)) for number in series)
            yield series


def _rest_varies(model: Model) -> bool:
    return model.times is not None and len(np.unique(model.times.rest)) > 1


def _most_within(cost: Ints, fits: Bools, limit: Ints) -> Ints:
    """How many jobs each person's limit allows, cheapest first."""
    rows = np.broadcast_to(cost, fits.shape)
    counts = [
        np.searchsorted(np.cumsum(np.sort(row[own])), most, side="right")
        for row, own, most in zip(rows, fits, limit, strict=True)
    ]
    return np.array(counts, np.int64)


def _most_in_groups(capacity: Capacity, fits: Bools, total: Sum, left: Ints) -> Ints:
    """How many jobs of a sum each person can add: all that fit into the best groups that they may work."""
    groups = [np.array(group, np.int64) for group in total.row.groups]
    each = np.column_stack([_most_apart(capacity.model, fits, jobs) for jobs in groups])
    begun = np.column_stack([capacity.takes[:, jobs].any(axis=1) for jobs in groups])
    best_first = -np.sort(-each * ~begun, axis=1)
    affordable = np.cumsum(np.sort(total.form.amounts)) <= left[:, None]
    most: Ints = (each * begun + best_first * affordable).sum(axis=1)
    return most


def _most_in_time(capacity: Capacity, fits: Bools, jobs: Ints) -> Ints:
    """How many of the jobs each person's rest allows, and their streaks."""
    most = _most_apart(capacity.model, fits, jobs)
    for streak in capacity.limits.streaks:
        cell = streak.cell[jobs]
        if not len(jobs) or (cell < 0).any():
            continue
        cells = np.unique(cell)
        each = np.max([_most_apart(capacity.model, fits, jobs[cell == one]) for one in cells], axis=0)
        span = slice(cells[0], cells[-1] + 1)
        length = span.stop - span.start
        # One cell of every `most + 1` is free, unless one of them is known. Cells without jobs are free.
        known = ~streak.decided[:, span] & (streak.worked[:, span] | np.isin(np.r_[span], cells))
        free = np.maximum(0, length // (streak.most + 1) - known.sum(axis=1))
        most = np.minimum(most, each * (length - free))
    return most


def _most_apart(model: Model, fits: Bools, jobs: Ints) -> Ints:
    """How many of the jobs each person's rest allows. Taking whichever ends first gives the most."""
    if not model.times:
        return np.asarray(fits[:, jobs].sum(axis=1))
    start, end, rest = model.times.start, model.times.end, model.times.rest
    free_from, most = np.full(len(rest), -UNLIMITED), np.zeros(len(rest), np.int64)
    for job in jobs[np.argsort(end[jobs], kind="stable")].tolist():
        taken = fits[:, job] & (free_from <= start[job])
        np.add(rest, end[job], out=free_from, where=taken)
        most += taken
    return most


# Flows are skipped once this many places have passed through them, which only weakens the bound.
_MOST_PLACES = 250_000


@dataclass(frozen=True)
class Shortage:
    """Some `jobs` need more than the `people` able to take any of them can give.

    Pins and optional jobs are set aside.

    | kind     | `needed` and `available` count                                                |
    | -------- | ----------------------------------------------------------------------------- |
    | `able`   | people, for one job                                                           |
    | `moment` | people, for jobs that all overlap                                             |
    | `rest`   | people, for jobs too close together for anybody to take two                   |
    | `budget` | effort, each place at the least that it costs anybody                         |
    | `total`  | the amounts of `row`                                                          |
    | `jobs`   | places, where budgets, totals, runs and rest limit how many one takes         |
    """

    kind: Kind
    jobs: tuple[int, ...]
    people: tuple[int, ...]
    needed: int
    available: int
    missing: int  # at least this much of `Penalties.missing` falls on these jobs
    open: int  # and, unless more does, at least this much of `Penalties.open`
    row: Totals | None = None  # the limit that runs out, or one of those that differ only in `most`


def shortages(model: Model) -> list[Shortage]:
    """Proofs about disjoint groups of jobs. Any one of them makes a `complete` model infeasible."""
    capacity = Capacity(model)
    prover = _Prover(capacity)
    ones = np.ones(model.jobs, np.int64)
    moment = Resource("moment", ones, np.ones(model.people, np.int64))
    wide = [proof for claim in claims(capacity, prover.fits) for proof in prover.prove(*claim)]
    narrow = [proof for jobs in _crowded(model, prover) for proof in prover.prove(moment, jobs)]
    packings = [prover.pack(narrow, wide), *([prover.pack(wide, narrow)] if wide else [])]
    return sorted(max(packings, key=_cost), key=lambda shortage: shortage.jobs)


def _cost(found: list[Shortage]) -> tuple[int, int]:
    return sum(shortage.missing for shortage in found), sum(shortage.open for shortage in found)


Proof = tuple[Shortage, Resource]


class _Prover:
    def __init__(self, capacity: Capacity) -> None:
        self.model = capacity.model
        pinned = capacity.takes.sum(axis=0)
        self.places: Ints = np.maximum(0, self.model.demand - pinned) * ~self.model.optional
        self.fits = capacity.fits() & (self.places > 0)
        self._first = np.clip(self.model.minimum - pinned, 0, self.places)  # places below the minimum
        self._able = lines_of(self.fits.T)
        self._work = 0

    def pack(self, *rounds: list[Proof]) -> list[Shortage]:
        """Take the costliest proofs first. One that overlaps those taken is proven again on what is left."""
        used = np.zeros(self.model.jobs, np.bool_)
        taken, tie = [], count()
        for proofs in rounds:
            queue: list[tuple[int, int, int, Proof]] = []
            while proofs or queue:
                for proof in proofs:
                    heapq.heappush(queue, (-proof[0].missing, -proof[0].open, next(tie), proof))
                shortage, resource = heapq.heappop(queue)[-1]
                jobs, proofs = np.array(shortage.jobs), []
                if used[jobs].any():
                    proofs = self.prove(resource, jobs[~used[jobs]])
                else:
                    used[jobs] = True
                    taken.append(shortage)
        return taken

    def prove(self, resource: Resource, among: Ints) -> list[Proof]:
        """The groups among some jobs that run short of the resource."""
        among = among[(self.places[among] > 0) & (resource.size[among] > 0)]
        if not len(among) or (len(among) > 1 and self._work > _MOST_PLACES):
            return []
        self._work += int(np.minimum(self.places[among], self.model.people).sum())
        size = dict(zip(among.tolist(), resource.size[among].tolist(), strict=True))
        unit = gcd(*size.values())
        supply = resource.supply // unit * unit
        flow = Flow(
            {job: self._able[job] for job in size}, size, supply.tolist(), lines_of(supply[None] > 0)[0]
        )
        # The flows form a polymatroid, so asking in order of worth leaves the least worth unmet.
        order = among[np.argsort(-self.model.priority[among] / resource.size[among], kind="stable")].tolist()
        first = {job: flow.ask(job, int(self._first[job]) * size[job]) for job in order}
        further = {job: flow.ask(job, int(self.places[job] - self._first[job]) * size[job]) for job in order}
        return [
            (
                self._shortage(resource, {job: (first[job], first[job] + further[job]) for job in jobs}),
                resource,
            )
            for jobs in flow.bottlenecks()
        ]

    def _shortage(self, resource: Resource, missing: dict[int, tuple[int, int]]) -> Shortage:
        """`missing` holds the units that each job lacks: for its minimum, and in all."""
        jobs = sorted(missing)
        size = dict(zip(jobs, resource.size[jobs].tolist(), strict=True))
        worth = {job: Fraction(int(self.model.priority[job]), size[job]) for job in jobs}
        below, unfilled = (ceil(sum(worth[job] * missing[job][part] for job in jobs)) for part in (0, 1))
        lacking = sum(total for _, total in missing.values())
        if below and len(set(size.values())) > 1:
            # Rounding `missing` up frees some units, so the order of asking proves nothing about `open`.
            unfilled = max(below, ceil(min(worth.values()) * lacking))
        able = 0
        for job in jobs:
            able |= self._able[job]
        needed = sum(size[job] * int(self.places[job]) for job in jobs)
        people = tuple(sorted(members(able)))
        kind = self._kind(resource, jobs)
        return Shortage(kind, tuple(jobs), people, needed, needed - lacking, below, unfilled, resource.row)

    def _kind(self, resource: Resource, jobs: list[int]) -> Kind:
        times = self.model.times
        if resource.kind != "moment":
            return resource.kind
        if len(jobs) == 1 or not times:
            return "able"
        return "moment" if times.start[jobs].max() < times.end[jobs].min() else "rest"


def _crowded(model: Model, prover: _Prover) -> Iterator[Ints]:
    """Single jobs that have too few able people, and the sets of clashing jobs that may have."""
    able = prover.fits.sum(axis=0)
    yield from np.flatnonzero(able < prover.places)[:, None]
    if not model.times or peak(model) <= able.min(initial=UNLIMITED):
        return
    doubtful = []
    for jobs in cliques(model):
        jobs = jobs[prover.places[jobs] > 0]
        jobs = jobs[np.argsort(able[jobs], kind="stable")]
        # Filling the jobs in this order succeeds if each has more able people than are taken by then.
        if len(jobs) > 1 and (np.cumsum(prover.places[jobs]) > able[jobs]).any():
            doubtful.append(jobs)
    yield from sorted(doubtful, key=lambda jobs: -int(prover.places[jobs].sum()))
