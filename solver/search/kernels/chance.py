"""Seeded random draws."""

import numpy as np

from solver.jit import inline
from solver.search.kernels.layout import Record

_MULTIPLIER = np.uint64(6364136223846793005)
_INCREMENT = np.uint64(1442695040888963407)
_HALF = np.uint64(32)


@inline
def _bits(meter: Record) -> int:
    """The high 32 bits of Knuth's linear congruential generator."""
    meter.random = meter.random * _MULTIPLIER + _INCREMENT
    return np.int64(meter.random >> _HALF)  # type: ignore[return-value]


@inline
def below(meter: Record, count: int) -> int:
    """From 0 up to but not including `count`; 0 if that is 0."""
    return (_bits(meter) * count) >> 32


@inline
def uniform(meter: Record) -> float:
    """Strictly between 0 and 1."""
    return (_bits(meter) + 0.5) * 2.0**-32


@inline
def early(meter: Record, count: int, few: float) -> int:
    """A rank below `count`: most often one of about the first `few`, but any is possible."""
    draw = uniform(meter)
    return int(count * draw * few / (few + count * (1 - draw)))
