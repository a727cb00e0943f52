"""Theorem 9: any conflict graph in O*(2^n), by subset convolution.

Each person has an indicator of the sets of places that they could take. The convolution of two
indicators marks the disjoint unions of their sets, and an allocation exists if that of all k marks the
whole set. The paper multiplies polynomials by FFT; ranked zeta and Moebius transforms compute the
same product exactly. Sets that leave too little for the other people are struck out first.

One decision takes O(k n^2 2^n) time and O((k + n) 2^n) memory. The maximum is found by bisection.
"""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.features import NOTHING
from solver.model import Ints, Model
from solver.paper.instance import Instance, require_small_totals
from solver.paper.record import Climb, Record, answer, bisect
from solver.run import Outcome, Run

HONOURS = NOTHING


class _Bundles(NamedTuple):
    """What one person could take, whatever they need."""

    sets: Ints
    satisfaction: Ints


def require(model: Model) -> None:
    """Raises `NotApplicable` where totals would not fit in 64 bits."""
    require_small_totals(model)


def solve(model: Model, run: Run) -> Outcome:
    """The best assignment that fills every place, found by subset convolution."""
    return answer("subset", model, run, _prepare)


def _prepare(instance: Instance, run: Run) -> Climb:
    run.check(48 << instance.jobs)
    independent = np.ones(1, np.bool_)
    for place, others in enumerate(instance.graph(run)):
        clashes = sum(1 << other for other in others if other < place)
        independent = np.concatenate([independent, independent & (np.arange(1 << place) & clashes == 0)])
    sets = np.flatnonzero(independent)
    if instance.max_jobs is not None:
        sets = sets[np.bitwise_count(sets) <= min(instance.max_jobs, instance.jobs)]
    bundles: list[_Bundles] = []
    for person, budget in enumerate(instance.budget.tolist()):
        run.check(4 * sum(own.sets.nbytes for own in bundles))
        barred = sum(1 << place for place in np.flatnonzero(~instance.allowed[person]).tolist())
        valid = sets[(sets & barred == 0) & (_sums(instance.effort[person], sets) <= budget)]
        bundles.append(_Bundles(valid, _sums(instance.satisfaction[person], valid)))
    return partial(_climb, bundles)


def _climb(bundles: list[_Bundles], record: Record) -> None:
    best = np.array([own.satisfaction.max() for own in bundles], np.int64)
    record.refute_above(lambda score: bool((best >= record.needs(score)).all()))
    bisect(record, partial(_decide, record.instance, bundles, record.run))


def _sums(values: Ints, sets: Ints) -> Ints:
    """The total of each set, which is a bit mask, from a table for each half of its bits."""
    half = len(values) // 2
    low, high = (
        (np.arange(1 << len(part))[:, None] >> np.arange(len(part)) & 1) @ part
        for part in (values[:half], values[half:])
    )
    totals: Ints = low[sets & (1 << half) - 1] + high[sets >> half]
    return totals


def _decide(instance: Instance, bundles: list[_Bundles], run: Run, needs: Ints) -> Ints | None:
    """Convolves from both ends of the team, so the last and largest product is only a comparison."""
    families = []
    for person, own in enumerate(bundles):
        run.check()
        enough = own.sets[own.satisfaction >= needs[person]]
        families.append(_leaving_enough(instance, needs, [person], enough))
    if not all(map(len, families)):
        return None
    sizes = np.array([(size.min(), size.max()) for size in map(np.bitwise_count, families)], np.int64)

    def step(group: list[int], unions: Ints) -> Ints:
        fewest, most = np.delete(sizes, group, axis=0).sum(axis=0).tolist()
        ranks = range(max(0, instance.jobs - most), instance.jobs - fewest + 1)
        larger = convolve(unions, families[group[-1]], instance.jobs, ranks, run)
        return _leaving_enough(instance, needs, group, larger)

    teams = list(range(instance.people // 2)), list(range(instance.people // 2, instance.people))
    front, back = (_unions(team, step) for team in teams)
    everything = (1 << instance.jobs) - 1
    for split in front[-1][np.isin(everything ^ front[-1], back[-1])][:1].tolist():
        owners = np.empty(instance.jobs, np.int64)
        _share(owners, split, teams[0], front, families)
        _share(owners, everything ^ split, teams[1], back, families)
        return owners
    return None


def _unions(team: list[int], step: Callable[[list[int], Ints], Ints]) -> list[Ints]:
    """For each i from 0 up, the sets that the first i of the team can share."""
    unions = [np.zeros(1, np.int64)]
    for count in range(1, len(team) + 1):
        unions.append(step(team[:count], unions[-1]))
    return unions


def _leaving_enough(instance: Instance, needs: Ints, group: list[int], sets: Ints) -> Ints:
    """The sets of `group` whose complement could meet the others' needs, each place at its best."""
    need = np.delete(needs, group)
    best = np.minimum(np.delete(instance.satisfaction, group, axis=0), need[:, None]).max(axis=0, initial=0)
    spare = sum(best.tolist()) - sum(need.tolist())
    return sets if sum(best.tolist()) >= 2**63 else sets[_sums(best, sets) <= max(spare, -1)]


def _share(owners: Ints, places: int, team: list[int], unions: list[Ints], families: list[Ints]) -> None:
    """Traces the convolutions back, to give `places` to the team."""
    for person, before in zip(team[::-1], unions[-2::-1], strict=True):
        inside = families[person][families[person] & ~places == 0]
        bundle = int(inside[np.isin(places ^ inside, before)][0])
        owners[bundle >> np.arange(len(owners)) & 1 == 1] = person
        places ^= bundle


# Counts wrap modulo 2^32 on the way. Each final count is at most C(n, n/2), so it is exact to n = 34.
Counts = NDArray[np.uint32]

_BATCH = 1 << 20
_STRIP = 8
_PAIRS_PER_SET = 16  # up to this many pairs for each of the 2^n sets, trying them all is quicker


def convolve(left: Ints, right: Ints, bits: int, ranks: range, run: Run) -> Ints:
    """The disjoint unions of a left and a right set whose size is in `ranks`, in ascending order."""
    marked = np.zeros(1 << bits, np.bool_)
    product = by_pairs if len(left) * len(right) <= _PAIRS_PER_SET << bits else by_transforms
    for unions in product(left, right, bits, ranks, run):
        marked[unions] = True
    return np.flatnonzero(marked)


def by_pairs(left: Ints, right: Ints, bits: int, ranks: range, run: Run) -> Iterator[Ints]:
    """The product of sparse families, term by term."""
    rows = max(1, _BATCH // max(1, len(right)))
    for at in range(0, len(left), rows):
        run.check()
        one, other = np.nonzero(left[at : at + rows, None] & right == 0)
        unions = left[at + one] | right[other]
        sizes = np.bitwise_count(unions)
        yield unions[(sizes >= ranks.start) & (sizes < ranks.stop)]


def by_transforms(left: Ints, right: Ints, bits: int, ranks: range, run: Run) -> Iterator[Ints]:
    """Two sets are disjoint exactly if their sizes add up to the size of their union (Lemma 1)."""
    lefts, rights = _by_size(left), _by_size(right)
    wanted = {rank: [size for size in lefts if rank - size in rights] for rank in ranks}
    used = {size for sizes in wanted.values() for size in sizes}
    partners = {rank - size for rank, sizes in wanted.items() for size in sizes}
    run.check((len(used) + len(partners) + 16) * 4 << bits)
    left_zeta = {size: _zeta(lefts[size], bits, run) for size in used}
    right_zeta = {size: _zeta(rights[size], bits, run) for size in partners}
    for rank, sizes in wanted.items():
        if sizes:
            product = np.zeros(1 << bits, np.uint32)
            for size in sizes:
                product += left_zeta[size] * right_zeta[rank - size]
            unions = np.flatnonzero(_transform(product, bits - bits // 2, bits // 2, np.subtract, run) != 0)
            yield unions[np.bitwise_count(unions) == rank]


def _by_size(sets: Ints) -> dict[int, Ints]:
    sizes = np.bitwise_count(sets)
    return {size: sets[sizes == size] for size in np.flatnonzero(np.bincount(sizes)).tolist()}


def _zeta(sets: Ints, bits: int, run: Run) -> Counts:
    counts = np.zeros(1 << bits, np.uint32)
    counts[sets] = 1
    return _transform(counts, bits // 2, bits - bits // 2, np.add, run)


def _transform(counts: Counts, high: int, low: int, combine: np.ufunc, run: Run) -> Counts:
    """Sums over subsets, or undoes that. The high and the low bits of the index come out swapped.

    NumPy is slow on the short rows of a low bit, so those bits are transposed to the top.
    """
    for bits, swap in ((high, True), (low, False)):
        for bit in range(bits):
            run.check()
            halves = counts.reshape(1 << bit, 2, -1)
            combine(halves[:, 1], halves[:, 0], out=halves[:, 1])
        if swap:
            counts = _transposed(counts.reshape(1 << high, 1 << low))
    return counts


def _transposed(matrix: Counts) -> Counts:
    """In strips, since columns a power of two apart fight over the same lines of the cache."""
    result = np.empty(matrix.shape[::-1], np.uint32)
    for at in range(0, len(matrix), _STRIP):
        result[:, at : at + _STRIP] = matrix[at : at + _STRIP].T
    return result.ravel()
