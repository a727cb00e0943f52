"""The best bundle of a `Choice`: A* through time, guided by knapsack tables.

Each table is a backward dynamic program that keeps the times, the streak and one series of
resources, so it bounds what the rest of a path can gain. With one series the table is exact
and the search walks straight to the end. The search itself keeps every resource.
"""

import heapq
from operator import sub
from typing import Any, NamedTuple

import numpy as np

from solver.bounds.choice import Choice
from solver.model import Ints

_MOST_COLUMNS = 2048  # beyond this a table counts its resource in coarser units, rounded down
_MOST_CELLS = 8_000_000
_STEPS_PER_JOB = 3  # what a search may spend before it is worth building one more table


class Bundle(NamedTuple):
    """What the best path of a choice is worth, at most."""

    bound: int
    jobs: list[int] | None  # a bundle that reaches the bound, if one was found


class _Table:
    """The most to be gained from each position, streak state and amount left of `watched[position]`."""

    def __init__(self, choice: Choice, watched: Ints | None) -> None:
        size = len(choice.jobs)
        if watched is None:
            watched, cost, limit = (
                np.zeros(size + 1, np.int64),
                np.zeros((size, 1), np.int64),
                choice.after[:1] * 0,
            )
        else:
            cost, limit = choice.cost, choice.limit
        columns = max(2, min(_MOST_COLUMNS, _MOST_CELLS // (size * choice.states)))
        widest = int(limit[watched].max())
        self.unit = widest // columns + 1
        self.watched: list[int] = watched.tolist()
        kind = np.int32 if choice.value.sum() < 2**30 else np.int64
        self.gain = np.zeros((size + 1, choice.states, widest // self.unit + 1), kind)
        if choice.take:
            self.gain[size, -1] = np.iinfo(kind).min // 2
        self._fill(choice, (cost // self.unit).tolist(), (limit // self.unit).tolist())

    def _fill(self, choice: Choice, cost: list[list[int]], limit: list[int]) -> None:
        gain, watched, width = self.gain, self.watched, self.gain.shape[2]
        values, after = choice.value.tolist(), choice.after.tolist()
        for at in reversed(range(len(values))):
            now, then = watched[at], watched[after[at]]
            skipped = (
                gain[at + 1] if watched[at + 1] == now else gain[at + 1, :, limit[watched[at + 1]], None]
            )
            move = choice.skip[at] if choice.skip else None
            gain[at] = skipped if move is None else skipped.take(move, axis=0)
            if then == now:
                taken = gain[after[at], :, : width - cost[at][now]]
            else:
                taken = gain[after[at], :, limit[then] - cost[at][then], None]
            if choice.take:
                taken = taken.take(choice.take[at], axis=0)
            row = gain[at, :, cost[at][now] :]
            np.maximum(row, taken + values[at], out=row)

    def most(self, at: int, state: int, left: tuple[int, ...]) -> int:
        gain: int = self.gain.item(at, state, left[self.watched[at]] // self.unit if left else 0)
        return gain


def best_bundle(choice: Choice, steps: int) -> Bundle:
    """The best path of a choice. It is exact unless the search needs more than about `steps` steps."""
    if not len(choice.jobs):
        return Bundle(0, [])
    tables = []
    gauges = _gauges(choice)
    for watched in gauges:
        tables.append(_Table(choice, watched))
        found = _search(choice, tables, steps if len(tables) == len(gauges) else 0)
        if found.jobs is not None:
            break
    return found


def quick_bound(choice: Choice) -> int:
    """No bundle is worth more. Exact with one kind of resource, counted in modest numbers."""
    if not len(choice.jobs):
        return 0
    left = tuple(choice.limit.tolist())
    return min(_Table(choice, watched).most(0, choice.first_state, left) for watched in _gauges(choice))


def _gauges(choice: Choice) -> list[Ints | None]:
    """For each table, the resource that it watches at each position. The scarcest comes first."""
    gauges = []
    for series in choice.series:
        current = np.maximum.accumulate((choice.cost[:, series] > 0).argmax(axis=1))
        gauges.append(series.start + np.append(current, current[-1]))
    plenty = choice.limit / choice.cost.sum(axis=0)
    return [*sorted(gauges, key=lambda watched: plenty[watched].mean())] or [None]


def _search(choice: Choice, tables: list[_Table], steps: int) -> Bundle:
    size, values, after, cost = (
        len(choice.jobs),
        choice.value.tolist(),
        choice.after.tolist(),
        choice.cost.tolist(),
    )
    # Resources before `live[position]` are never used again: paths that differ only there merge.
    first_used = np.column_stack([choice.cost > 0, np.ones(size, np.bool_)]).argmax(axis=1)
    live = [*np.minimum.accumulate(first_used[::-1])[::-1].tolist(), len(choice.limit)]
    gains: dict[tuple[int, int, tuple[int, ...]], int] = {}
    queue: list[tuple[int, int, int, int, tuple[int, ...], Any]] = []

    def reach(at: int, state: int, left: tuple[int, ...], gained: int, path: Any) -> None:
        key = at, state, left[live[at] :]
        if gains.get(key, -1) < gained:
            gains[key] = gained
            bound = gained + min([table.most(at, state, left) for table in tables])
            heapq.heappush(queue, (-bound, -at, -gained, state, left, path))

    reach(0, choice.first_state, tuple(choice.limit.tolist()), 0, ())
    for _ in range(steps + _STEPS_PER_JOB * size):
        _, at, gained, state, left, path = heapq.heappop(queue)
        at, gained = -at, -gained
        if at == size:
            return Bundle(gained, _unwind(choice, path))
        move = choice.skip[at] if choice.skip else None
        reach(at + 1, state if move is None else move.item(state), left, gained, path)
        left = tuple(map(sub, left, cost[at]))
        if min(left, default=0) >= 0:
            state = choice.take[at].item(state) if choice.take else 0
            reach(after[at], state, left, gained + values[at], (at, path))
    return Bundle(-queue[0][0], None)


def _unwind(choice: Choice, path: Any) -> list[int]:
    jobs = []
    while path:
        at, path = path
        jobs.append(int(choice.jobs[at]))
    return jobs
