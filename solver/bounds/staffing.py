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

import numpy as np

from solver.bounds.capacity import Capacity
from solver.bounds.flow import Flow, bit_sets, members
from solver.bounds.resources import Kind, Resource, claims
from solver.graph import cliques, peak
from solver.model import UNLIMITED, Ints, Model, Totals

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
            {job: self._able[job] for job in size}, size, supply.tolist(), bit_sets(supply[None] > 0)[0]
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
