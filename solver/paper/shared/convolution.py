"""Boolean subset convolution of two families of sets, each set a bit mask."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from solver.model import Ints
from solver.run import Run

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
