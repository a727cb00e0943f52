"""Proofs that places must stay open.

Each proof is a group of jobs that asks for more of something than the people able to take them have.
Proofs about disjoint groups add up.
"""

import heapq
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import count
from math import ceil, gcd
from typing import Literal

import numpy as np

from solver.bounds.flow import Flow, bit_sets, members
from solver.bounds.capacity import Capacity
from solver.graph import cliques, peak
from solver.model import UNLIMITED, Bools, Ints, Model

Kind = Literal["able", "moment", "rest", "budget", "hours", "jobs"]

# Flows are skipped once this many places have passed through them, which only weakens the bound.
_MOST_PLACES = 250_000


@dataclass(frozen=True)
class Shortage:
    """Some `jobs` need more than the `people` able to take any of them can give. Pins are set aside.

    | kind     | `needed` and `available` count                                                |
    | -------- | ----------------------------------------------------------------------------- |
    | `able`   | people, for one job                                                           |
    | `moment` | people, for jobs that all overlap                                             |
    | `rest`   | people, for jobs too close together for anybody to take two                   |
    | `budget` | effort, each place at the least that it costs anybody                         |
    | `hours`  | load in the week `week`                                                       |
    | `jobs`   | places, where budgets, hours, days in a row and rest limit how many one takes |
    """

    kind: Kind
    jobs: tuple[int, ...]
    people: tuple[int, ...]
    needed: int
    available: int
    empty: int  # at least this much of the penalty `empty` falls on these jobs
    open: int  # and, unless more does, at least this much of `open`
    week: int | None = None


@dataclass(frozen=True, eq=False)
class _Resource:
    kind: Kind
    size: Ints  # [job]: what a place uses
    supply: Ints  # [person]
    week: int | None = None


Claim = tuple[_Resource, Ints]  # some jobs, and what they may run short of


def shortages(model: Model) -> list[Shortage]:
    """Proofs about disjoint groups of jobs. Any one of them makes a `complete` model infeasible."""
    capacity = Capacity(model)
    prover = _Prover(capacity)
    ones = np.ones(model.jobs, np.int64)
    moment = _Resource("moment", ones, np.ones(model.people, np.int64))
    wide = [proof for claim in _totals(capacity, prover.fits) for proof in prover.prove(*claim)]
    narrow = [proof for jobs in _crowded(model, prover) for proof in prover.prove(moment, jobs)]
    packings = [prover.pack(narrow, wide), *([prover.pack(wide, narrow)] if wide else [])]
    return sorted(max(packings, key=_cost), key=lambda shortage: shortage.jobs)


def _cost(found: list[Shortage]) -> tuple[int, int]:
    return sum(shortage.empty for shortage in found), sum(shortage.open for shortage in found)


Proof = tuple[Shortage, _Resource]


class _Prover:
    def __init__(self, capacity: Capacity) -> None:
        self.model = capacity.model
        pinned = capacity.takes.sum(axis=0)
        self.places: Ints = capacity.model.demand - pinned
        self.fits = capacity.fits() & (self.places > 0)
        self._unpinned = pinned == 0
        self._able = bit_sets(self.fits.T)
        self._work = 0

    def pack(self, *rounds: list[Proof]) -> list[Shortage]:
        """Take the costliest proofs first. One that overlaps those taken is proven again on what is left."""
        used = np.zeros(self.model.jobs, np.bool_)
        taken, tie = [], count()
        for proofs in rounds:
            queue: list[tuple[int, int, int, Proof]] = []
            while proofs or queue:
                for proof in proofs:
                    heapq.heappush(queue, (-proof[0].empty, -proof[0].open, next(tie), proof))
                shortage, resource = heapq.heappop(queue)[-1]
                jobs, proofs = np.array(shortage.jobs), []
                if used[jobs].any():
                    proofs = self.prove(resource, jobs[~used[jobs]])
                else:
                    used[jobs] = True
                    taken.append(shortage)
        return taken

    def prove(self, resource: _Resource, among: Ints) -> list[Proof]:
        among = among[(self.places[among] > 0) & (resource.size[among] > 0)]
        if not len(among) or (len(among) > 1 and self._work > _MOST_PLACES):
            return []
        self._work += int(np.minimum(self.places[among], self.model.people).sum())
        size = dict(zip(among.tolist(), resource.size[among].tolist(), strict=True))
        unit = gcd(*size.values())
        supply = resource.supply // unit * unit
        flow = Flow(
            {job: self._able[job] for job in size}, size, supply.tolist(), bit_sets(supply[None] > 0)[0]
        )
        # The flows form a polymatroid, so asking in order of worth leaves the least worth unmet.
        order = among[np.argsort(-self.model.priority[among] / resource.size[among], kind="stable")].tolist()
        first = {job: flow.ask(job, size[job]) if self._unpinned[job] else 0 for job in order}
        further = {
            job: flow.ask(job, int(self.places[job] - self._unpinned[job]) * size[job]) for job in order
        }
        return [
            (
                self._shortage(resource, {job: (first[job], first[job] + further[job]) for job in jobs}),
                resource,
            )
            for jobs in flow.bottlenecks()
        ]

    def _shortage(self, resource: _Resource, missing: dict[int, tuple[int, int]]) -> Shortage:
        """`missing` holds the units that each job lacks: for its first place, and in all."""
        jobs = sorted(missing)
        size = dict(zip(jobs, resource.size[jobs].tolist(), strict=True))
        worth = {job: Fraction(int(self.model.priority[job]), size[job]) for job in jobs}
        empty, unfilled = (ceil(sum(worth[job] * missing[job][part] for job in jobs)) for part in (0, 1))
        lacking = sum(total for _, total in missing.values())
        if empty and len(set(size.values())) > 1:
            # Rounding `empty` up frees some units, so the order of asking proves nothing about `open`.
            unfilled = max(empty, ceil(min(worth.values()) * lacking))
        able = 0
        for job in jobs:
            able |= self._able[job]
        needed = sum(size[job] * int(self.places[job]) for job in jobs)
        people = tuple(sorted(members(able)))
        kind = self._kind(resource, jobs)
        return Shortage(kind, tuple(jobs), people, needed, needed - lacking, empty, unfilled, resource.week)

    def _kind(self, resource: _Resource, jobs: list[int]) -> Kind:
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


def _totals(capacity: Capacity, fits: Bools) -> Iterator[Claim]:
    """What may run short over a week, or over the whole period."""
    model = capacity.model
    ones, every = np.ones(model.jobs, np.int64), np.arange(model.jobs)
    budgeted = (model.effort.sum(axis=1, where=fits) > capacity.budget).any()
    if not (budgeted or model.weeks or model.streaks or model.max_jobs is not None or _rest_varies(model)):
        return
    most = np.minimum(capacity.count, _most_in_time(capacity, fits, every))
    if budgeted:
        cheapest = model.effort.min(axis=0, where=fits, initial=UNLIMITED) * fits.any(axis=0)
        yield _Resource("budget", cheapest, capacity.budget), every
        most = np.minimum(most, _most_within(model.effort, fits, capacity.budget))
    if model.weeks:
        load = model.weeks.load
        home = np.where(load.any(axis=1), load.argmax(axis=1), -1)
        by_week = fits[:, home < 0].sum(axis=1)
        for week, hours in enumerate(capacity.hours.T):
            jobs = every[home == week]
            weekly = np.minimum(most, _most_in_time(capacity, fits, jobs))
            if (hours < load[:, week].sum()).any():
                yield _Resource("hours", load[:, week], hours, week), every[fits.any(axis=0)]
                weekly = np.minimum(weekly, _most_within(load[None, jobs, week], fits[:, jobs], hours))
            yield _Resource("jobs", ones, weekly, week), jobs
            by_week += weekly
        most = np.minimum(most, by_week)
    if (most < fits.sum(axis=1)).any():
        yield _Resource("jobs", ones, most), every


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


def _most_in_time(capacity: Capacity, fits: Bools, jobs: Ints) -> Ints:
    """How many of the jobs each person's rest allows, and their days in a row."""
    times, streaks = capacity.model.times, capacity.model.streaks
    if not times or not len(jobs):
        return np.asarray(fits[:, jobs].sum(axis=1))
    most = _most_apart(fits, jobs, times.start, times.end, times.rest)
    if not streaks:
        return most
    days = np.unique(streaks.day[jobs])
    daily = np.max(
        [
            _most_apart(fits, jobs[streaks.day[jobs] == day], times.start, times.end, times.rest)
            for day in days
        ],
        axis=0,
    )
    length = int(days[-1] - days[0]) + 1
    # One day of every `most + 1` is free, unless all of them are worked outside the model.
    free = np.maximum(0, length // (streaks.most + 1) - streaks.worked[:, days[0] : days[-1] + 1].sum(axis=1))
    np.minimum(most, daily * (length - free), out=most)
    return most


def _most_apart(fits: Bools, jobs: Ints, start: Ints, end: Ints, rest: Ints) -> Ints:
    """Taking whichever job ends first gives the most jobs."""
    free_from, most = np.full(len(rest), -UNLIMITED), np.zeros(len(rest), np.int64)
    for job in jobs[np.argsort(end[jobs], kind="stable")].tolist():
        taken = fits[:, job] & (free_from <= start[job])
        np.add(rest, end[job], out=free_from, where=taken)
        most += taken
    return most
