"""Lets the annealing pass through breaches, and drives it back out of them.

Each counter has a pressure, by which its breaches are weighed. An inspection raises it where it finds a
breach and lowers it elsewhere, so every rule ends up just as dear as it needs to be. Moves are aimed at
the breaches that were found.
"""

from solver.jit import inline, routine
from solver.search.kernels.chance import below
from solver.search.kernels.counters import distance, extent, run_breach, settle
from solver.search.kernels.layout import (
    GROUP,
    NOBODY,
    PLAIN,
    RUNS,
    STEP_COUNT,
    SUM,
    UNKNOWN,
    Data,
    Record,
    State,
)
from solver.search.kernels.lines import any_job, may_take

_TRIES = 4
_PAIRING = 4  # one in so many moves at a breach is a swap with somebody who has one too


@inline
def _note(state: State, number: int, source: int) -> None:
    meter = state.meter
    trouble = state.trouble[meter.troubles if meter.troubles < len(state.trouble) else 0]
    trouble.counter, trouble.source = number, source
    meter.troubles = min(meter.troubles + 1, len(state.trouble))


@inline
def _inspect_runs(data: Data, state: State, number: int, limit: Record) -> bool:
    """Notes a cell of each run that breaks the limit, unless that cell and its neighbours are known."""
    counter, breached = state.counter[number], False
    shape, cell = data.shape[counter.shape], counter.cell
    while state.cells[cell] != UNKNOWN:
        length = 1 + extent(state, cell, 1, state.cells[cell], len(state.cells))
        at_edge = cell == counter.cell or state.cells[cell + length] == UNKNOWN
        if state.cells[cell] == limit.pattern and run_breach(limit, length, at_edge):
            first = shape.source_from + cell - counter.cell - 1
            offset = below(state.meter, length + 2)
            for turn in range(length + 2):
                source = first + (offset + turn) % (length + 2)
                if shape.source_from <= source < shape.source_to and data.sources[source] != NOBODY:
                    _note(state, number, source)
                    breached = True
                    break
        cell += length
    state.meter.work += (cell - counter.cell) >> 1
    return breached


@inline
def _inspect_counter(data: Data, state: State, number: int, limit: Record) -> bool:
    counter = state.counter[number]
    if counter.kind == RUNS:
        return _inspect_runs(data, state, number, limit)
    shape = data.shape[counter.shape]
    breached = counter.kind == SUM and distance(limit, counter.value) > 0
    for index in range(shape.watcher_from, shape.watcher_to):
        breached |= state.watcher[index].size > 0
    if breached and shape.source_to > shape.source_from:
        _note(state, number, NOBODY)
    return bool(breached)


@routine
def inspect(data: Data, state: State, settings: Record) -> None:
    """Lists the breaches of the steps that have a push, and adapts every counter's pressure."""
    meter = state.meter
    meter.troubles = 0
    for number in range(len(state.counter)):
        counter, most = state.counter[number], 0.0
        if counter.kind == GROUP:
            continue
        for index in range(counter.use_from, counter.use_to):
            limit = data.limit[data.use[index].limit]
            pushed = settings.push[limit.step] > 0 and meter.penalties[limit.step] > 0
            if pushed and _inspect_counter(data, state, number, limit):
                most = max(most, settings.most_pressure[limit.step])
        eased = max(1.0, counter.pressure * settings.easing)
        counter.pressure = max(eased, min(most, counter.pressure * settings.pressing))
    meter.work += len(state.counter) >> 1
    meter.inspection = meter.work + settings.inspection


@inline
def set_push(data: Data, state: State, settings: Record) -> None:
    """Takes over the settings' push. Call it between moves, and before any pressure changes."""
    settle(data, state)
    state.meter.strain = 0
    for step in range(STEP_COUNT):
        state.meter.push[step] = settings.push[step]


@inline
def _fellow(state: State, counter: Record) -> int:
    """Somebody else with a breach, of the same shape if one comes up. Two halves can make one block."""
    other = counter
    for _ in range(_TRIES):
        other = state.counter[state.trouble[below(state.meter, state.meter.troubles)].counter]
        if other.shape == counter.shape and other.person != counter.person:
            break
    return int(other.person) if other.person != counter.person else NOBODY


@routine
def trouble_spot(data: Data, state: State) -> tuple[int, int, bool]:
    """A person and a job at one of the breaches last found, and whether they should take it or give it up.

    The job is NOBODY where no such job was found. It may set `meter.partner`.
    """
    meter = state.meter
    trouble = state.trouble[below(meter, meter.troubles)]
    counter = state.counter[trouble.counter]
    if below(meter, _PAIRING) == 0:
        meter.partner = _fellow(state, counter)
    shape, way = data.shape[counter.shape], 0
    for index in range(counter.use_from, counter.use_to if counter.kind == SUM else 0):
        limit = data.limit[data.use[index].limit]
        if limit.pattern == PLAIN and meter.push[limit.step] > 0 and distance(limit, counter.value):
            way = 1 if counter.value * limit.scale < limit.least else -1
    taking = way > 0 if way else below(meter, 2) == 0
    for _ in range(_TRIES):
        meter.work += 2
        source, person = trouble.source, counter.person
        if source == NOBODY:
            source = shape.source_from + below(meter, shape.source_to - shape.source_from)
        signal = data.signal[data.sources[source]]
        job = data.members[signal.member_from + below(meter, signal.member_to - signal.member_from)]
        facts, listed = data.job[job], state.staffing[job].listed
        if person == NOBODY and not taking and listed:
            return state.holder[facts.place + below(meter, listed)], job, False
        if person == NOBODY:
            person = data.takers[job, below(meter, facts.takers)]
        if taking and may_take(data, state, person, job):
            return person, job, True
        if not taking or counter.kind == RUNS:
            first, last = data.members[signal.member_from], data.members[signal.member_to - 1]
            job = any_job(state, person, first, last + 1)
            if job != NOBODY:
                return person, job, False
            taking = counter.kind == RUNS
    if way < 0 and counter.person != NOBODY:
        return counter.person, any_job(state, counter.person, shape.job_from, shape.job_to), False
    return NOBODY, NOBODY, False
