"""Theorem 10: with at most s jobs each, n is at most k s, so a search of everything is FPT(k + s).

The search lists each person's valid bundles and then picks one person's bundle at a time, the most
satisfying first. It backs up when somebody has no bundle left, when the remaining jobs are too many,
too few or too poor for the remaining people, or when it has failed on the same jobs before. Needs only
rise, so failures are remembered from one allocation to the next.

There are at most k 2^n states, with O(k n^s) work for each. Without `max_jobs`, s is n.
"""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from solver.features import NOTHING
from solver.model import Ints, Model
from solver.paper.instance import Instance, require_small_totals
from solver.paper.record import Climb, Record, answer
from solver.run import Outcome, Run

HONOURS = NOTHING

_ENTRY_BYTES = 250


class _Bundle(NamedTuple):
    satisfaction: int
    worth: int  # the most that its places could give to anybody
    size: int
    places: int  # a bit mask


def require(model: Model) -> None:
    """Raises `NotApplicable` where totals would not fit in 64 bits."""
    require_small_totals(model)


def solve(model: Model, run: Run) -> Outcome:
    """The best assignment that fills every place, found by trying every bundle."""
    return answer("exhaustive", model, run, _prepare)


def _prepare(instance: Instance, run: Run) -> Climb:
    run.check(instance.jobs**2)
    clashes = [sum(1 << other for other in others) for others in instance.graph(run)]
    bundles: list[list[_Bundle]] = []
    for person in range(instance.people):
        held, own = sum(map(len, bundles)), []
        for bundle in _bundles(instance, person, clashes):
            own.append(bundle)
            run.check((held + len(own)) * (_ENTRY_BYTES + instance.jobs // 8))
        bundles.append(sorted(own, reverse=True))
    return partial(_climb, bundles)


def _bundles(instance: Instance, person: int, clashes: list[int]) -> Iterator[_Bundle]:
    """Every independent set that the person may take within their budget and `max_jobs`."""
    satisfaction, effort = instance.satisfaction[person].tolist(), instance.effort[person].tolist()
    worth = instance.satisfaction.max(axis=0).tolist()
    allowed = np.flatnonzero(instance.allowed[person]).tolist()
    stack = [(_Bundle(0, 0, 0, 0), int(instance.budget[person]), 0)]
    while stack:
        bundle, budget, first = stack.pop()
        yield bundle
        if bundle.size == instance.max_jobs:
            continue
        for later, place in enumerate(allowed[first:], first + 1):
            if effort[place] <= budget and not clashes[place] & bundle.places:
                values = bundle.satisfaction + satisfaction[place], bundle.worth + worth[place]
                larger = _Bundle(*values, bundle.size + 1, bundle.places | 1 << place)
                stack.append((larger, budget - effort[place], later))


def _climb(bundles: list[list[_Bundle]], record: Record) -> None:
    failed: set[tuple[int, int]] = set()
    while not record.settled:
        needs = record.needs(record.wanted).tolist()
        bundles = [
            [b for b in own if b.satisfaction >= need] for own, need in zip(bundles, needs, strict=True)
        ]
        owners = _search(record.instance, bundles, failed, record.run)
        if owners is None:
            record.refute(record.wanted)
        else:
            record.offer(owners)


class _State(NamedTuple):
    left: int  # a bit mask of the places that nobody has yet
    worth: int  # of those places
    bundles: list[list[_Bundle]]  # for each person who has none yet, those within `left`


def _search(
    instance: Instance, bundles: list[list[_Bundle]], failed: set[tuple[int, int]], run: Run
) -> Ints | None:
    """`failed` holds pairs of how many people are served and which places are left."""
    worth = sum(instance.satisfaction.max(axis=0, initial=0).tolist())
    path = [_State((1 << instance.jobs) - 1, worth, bundles)]
    untried = [_candidates(path[0])]
    listed = sum(map(len, bundles))
    while path:
        state = path[-1]
        if not state.bundles and not state.left:
            return _owners(instance, path)
        bundle = next(untried[-1], None)
        if bundle is None:
            failed.add((len(path) - 1, state.left))
            path.pop()
            untried.pop()
        elif (len(path), state.left ^ bundle.places) not in failed:
            run.check((len(failed) + listed) * _ENTRY_BYTES + 8 * listed * len(path))
            rest = [[other for other in own if not other.places & bundle.places] for own in state.bundles[1:]]
            path.append(_State(state.left ^ bundle.places, state.worth - bundle.worth, rest))
            untried.append(_candidates(path[-1]))
    return None


def _candidates(state: _State) -> Iterator[_Bundle]:
    """The next person's bundles that leave the right number of places, worth enough, for the others."""
    if not state.bundles or not all(state.bundles):
        return iter(())
    own, *others = state.bundles
    sizes = [{bundle.size for bundle in bundles} for bundles in others]
    left = state.left.bit_count()
    fewest, most = left - sum(map(max, sizes)), left - sum(map(min, sizes))
    spare = state.worth - sum(bundles[-1].satisfaction for bundles in others)
    return (bundle for bundle in own if fewest <= bundle.size <= most and bundle.worth <= spare)


def _owners(instance: Instance, path: list[_State]) -> Ints:
    """A place is still left in one state for each person up to its owner."""
    return np.array([sum(s.left >> place & 1 for s in path) - 1 for place in range(instance.jobs)], np.int64)
