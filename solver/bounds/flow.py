"""How much of some jobs' places people can supply: a maximum flow, with its minimum cut.

A place of a job is `size[job]` units. A person gives at most one place to a job, and at most
`supply[person]` units in all. Sets of people are the bits of an integer, so that a search passes
a thousand people in one step; a general flow library would need an edge for every able pair.
"""

from collections.abc import Iterator

import numpy as np

from solver.model import Bools


def bit_sets(rows: Bools) -> list[int]:
    """Each row as an integer whose bit i is column i."""
    return [int.from_bytes(row.tobytes(), "little") for row in np.packbits(rows, axis=1, bitorder="little")]


def members(bits: int) -> Iterator[int]:
    """The places of an integer's set bits, highest first."""
    while bits:
        highest = bits.bit_length() - 1
        yield highest
        bits ^= 1 << highest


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
