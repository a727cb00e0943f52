"""Looks ahead at what taking or giving up a job would do to a person's forbidden limits.

The answers only steer. What a move really breaks is known once it is booked and settled.
"""

from solver.jit import inline, routine
from solver.search.kernels.counters import extent, group_links, job_links, linked
from solver.search.kernels.layout import GROUP, RUNS, WORKED, Data, Record, State
from solver.search.kernels.lines import terms


@inline
def _worked_around(state: State, counter: Record, cell: int) -> tuple[int, int]:
    cell, reach = counter.cell + cell, min(counter.cap, len(state.cells))
    return extent(state, cell, -1, WORKED, reach + 1), extent(state, cell, 1, WORKED, reach + 1)


@inline
def _group_fits(data: Data, state: State, person: int, group: int) -> bool:
    links = group_links(data, state, group)
    for index in range(links[1] + links[3]):
        number, amount = linked(data, person, links, index)
        counter = state.counter[number]
        if counter.kind != RUNS:
            if counter.value + amount > counter.cap:
                return False
        elif counter.cap < len(state.cells):
            before, after = _worked_around(state, counter, amount)
            if before + after >= counter.cap:
                return False
    return True


@routine
def has_room(data: Data, state: State, person: int, job: int) -> bool:
    """Whether one more job keeps the person within every limit. Clashes are another matter."""
    tally, links = state.tally[person], job_links(data, person, job)
    if tally.effort + terms(data, person, job).effort > data.person[person].budget:
        return False
    for index in range(links[1] + links[3]):
        number, amount = linked(data, person, links, index)
        counter = state.counter[number]
        if counter.value + amount > counter.cap:
            return False
        if counter.kind == GROUP and not counter.value and not _group_fits(data, state, person, number):
            return False
    return bool(tally.count < data.rules.max_jobs)


@inline
def _part(amount: int, excess: int) -> float:
    return min(1.0, amount / excess) if excess > 0 else 0.0


@inline
def _group_relief(data: Data, state: State, person: int, group: int) -> float:
    links, mended = group_links(data, state, group), 0.0
    for index in range(links[1] + links[3]):
        number, amount = linked(data, person, links, index)
        counter = state.counter[number]
        if counter.kind != RUNS:
            mended += _part(amount, counter.value - counter.cap)
        elif counter.cap < len(state.cells):
            before, after = _worked_around(state, counter, amount)
            if before + after >= counter.cap:
                mended += 1.0 if max(before, after) <= counter.cap else 0.4
    return mended


@inline
def relief(data: Data, state: State, person: int, job: int) -> float:
    """How many of the limits that the person is over are mended by giving up this job; parts count."""
    tally, links = state.tally[person], job_links(data, person, job)
    mended = _part(1, tally.count - data.rules.max_jobs)
    mended += _part(terms(data, person, job).effort, tally.effort - data.person[person].budget)
    for index in range(links[1] + links[3]):
        number, amount = linked(data, person, links, index)
        counter = state.counter[number]
        mended += _part(amount, counter.value - counter.cap)
        if counter.kind == GROUP:
            mended += _group_relief(data, state, person, number) / counter.value
    return mended


@inline
def fullness(data: Data, state: State, person: int, job: int) -> float:
    """The largest share that the person has used of a forbidden limit on a sum that this job is in."""
    links, used = job_links(data, person, job), 0.0
    for index in range(links[1] + links[3]):
        counter = state.counter[linked(data, person, links, index)[0]]
        used = max(used, counter.value / (counter.cap + 1))
    return used
