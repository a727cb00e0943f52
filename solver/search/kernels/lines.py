"""Questions about a person's line, which is all their jobs: what they hold, and what clashes with it.

Random draws are seeded.
"""

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from solver.jit import inline, routine
from solver.search.kernels.layout import BARRED, NOBODY, PINNED, Data, Record, State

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


@inline
def terms(data: Data, person: int, job: int) -> Record:
    """The satisfaction, effort and marks of a pair."""
    return data.terms[data.kind[job, person]]


@inline
def owns(state: State, person: int, job: int) -> bool:
    """Whether the person has the job, with the pending move counted."""
    return bool((state.lines[person, job >> 6] >> (job & 63)) & 1)


@inline
def may_take(data: Data, state: State, person: int, job: int) -> bool:
    """Whether the pair is allowed and not yet taken."""
    return not owns(state, person, job) and data.kind[job, person] != BARRED


@inline
def is_pinned(data: Data, person: int, job: int) -> bool:
    """Whether the person may never give the job up."""
    return bool(terms(data, person, job).marks & PINNED)


@inline
def next_job(state: State, person: int, first: int, beyond: int) -> int:
    """The person's first job from `first` on. At least `beyond` if there is none before that."""
    while first < beyond:
        bits = state.lines[person, first >> 6] >> (first & 63)
        if bits:
            return first + int(trailing_zeros(bits))  # type: ignore[call-arg]
        first = (first | 63) + 1
    return beyond


@routine
def any_job(state: State, person: int, first: int, beyond: int) -> int:
    """A random one of the person's jobs in a range, or NOBODY."""
    job = first + below(state.meter, beyond - first) - 1
    for _ in range(1 + below(state.meter, 2)):  # or a job just after another would hardly ever come up
        job = next_job(state, person, job + 1, beyond)
        if job >= beyond:
            job = next_job(state, person, first, beyond)
    return job if job < beyond else NOBODY


@inline
def _too_close(data: Data, person: int, job: int, other: int) -> bool:
    one, two, rest = data.job[job], data.job[other], data.person[person].rest
    return bool((one.start - two.end < rest) & (two.start - one.end < rest))


@routine
def clashes(data: Data, state: State, person: int, job: int) -> int:
    """How many of the person's jobs clash with one that they do not hold. Lists them in `found`."""
    facts, count = data.job[job], 0
    other = next_job(state, person, facts.near_from, facts.near_to)
    while other < facts.near_to:
        state.found[count] = other
        count += _too_close(data, person, job, other)
        other = next_job(state, person, other + 1, facts.near_to)
    for index in range(facts.rival_from, facts.rival_to):
        other = data.rivals[index]
        if owns(state, person, other) and not _too_close(data, person, job, other):
            state.found[count] = other
            count += 1
    state.meter.work += 3 + (facts.rival_to - facts.rival_from) // 4
    return count


@inline
def over_budget(data: Data, state: State, person: int) -> bool:
    """Whether the person is over their budget or job count."""
    tally = state.tally[person]
    return bool((tally.effort > data.person[person].budget) | (tally.count > data.rules.max_jobs))


@inline
def over_limit(data: Data, state: State, person: int) -> bool:
    """Whether the person is over their budget, their job count or a forbidden sum over single jobs."""
    return bool(over_budget(data, state, person) | (state.tally[person].overtime > 0))
