"""Builds a first assignment, then fills open places and undoes needless changes by chains of ejections.

At first each place, in time order, goes to a suitable person who is free. After that a job goes to the
person who has to give up least for it, and what they give up is placed in turn. A job's weight grows
whenever it is hard to place, so chains learn to push the easy ones around.
"""

from math import inf

from solver.address import by_address
from solver.jit import inline, kernel, routine
from solver.search.kernels.counters import fullness, has_room, relief, settle
from solver.search.kernels.journal import GIVE, RELEASE, book, commit, compare, keep, undo
from solver.search.kernels.layout import CHANGES, FORBIDDEN, HELD, NOBODY, OPEN, Data, State
from solver.search.kernels.lines import (
    below,
    clashes,
    is_pinned,
    may_take,
    next_job,
    over_budget,
    owns,
    terms,
    uniform,
)

_CHOICES = 24  # free people who are compared for a place


@inline
def _appeal(data: Data, state: State, person: int, job: int) -> float:
    """Prefers who likes the job, does it cheaply, and has much of their limits left for later jobs."""
    pair, tally, rules = terms(data, person, job), state.tally[person], data.rules
    used = (tally.effort + pair.effort / 2) / (data.person[person].budget + 1)
    used = max(used, fullness(data, state, person, job))
    liking = (pair.satisfaction - rules.sign * tally.total / 8) / rules.satisfaction_unit
    return float(liking - pair.effort / rules.effort_unit - 6 * used + 0.1 * uniform(state.meter))


@routine
def _stays_valid(data: Data, state: State, person: int, job: int) -> bool:
    if not len(state.counter):
        return True
    book(data, state, person, job, GIVE)
    settle(data, state)
    valid = not state.meter.penalties[FORBIDDEN]
    undo(data, state, 0)
    return valid


@routine
def _free_taker(data: Data, state: State, job: int) -> int:
    best, most, choices = NOBODY, 0.0, 0
    for rank in range(data.job[job].takers):
        person = data.takers[job, rank]
        state.meter.work += 2
        able = may_take(data, state, person, job) and has_room(data, state, person, job)
        if able and not clashes(data, state, person, job):
            appeal = _appeal(data, state, person, job)
            if (best == NOBODY or appeal > most) and _stays_valid(data, state, person, job):
                best, most = person, appeal
            choices += 1
            if choices >= _CHOICES + data.job[job].demand:
                break
    return best


@kernel
def construct(data: Data, state: State, until: int) -> None:
    """Goes on from job `meter.cursor`, until the last job or until that much work is done."""
    data, state = by_address(data), by_address(state)
    meter = state.meter
    while meter.cursor < len(data.job) and meter.work < until:
        job, person = meter.cursor, NOBODY
        if state.staffing[job].filled < data.job[job].demand:
            person = _free_taker(data, state, job)
        if person == NOBODY:
            meter.cursor += 1
        else:
            book(data, state, person, job, GIVE)
            commit(data, state)
            if meter.debug:
                break
    keep(data, state)


LONGEST_CHAIN = 256  # entries in the journal, after which no further job is placed
_CANDIDATES = 48  # people who are tried for a job
_CHANGE = 8.0  # what taking a place from its holder costs, in ejections
_SPARE = 0.05  # the same for a place that is optional or extra


@inline
def _loss(data: Data, state: State, person: int, job: int) -> float:
    """What it costs to take a job from a person."""
    staffing = state.staffing[job]
    if staffing.move == state.meter.move:
        return 1e12
    loss: float = staffing.weight * data.job[job].priority
    if data.job[job].open_step != OPEN or staffing.filled > data.job[job].demand:
        loss = _SPARE
    return loss * _CHANGE if terms(data, person, job).marks & HELD else loss


@inline
def _is_short(data: Data, state: State, job: int) -> bool:
    return bool(state.staffing[job].filled < data.job[job].demand and data.job[job].open_step == OPEN)


@routine
def _progress(data: Data, state: State) -> int:
    """Negative, zero or positive as the pending move lowers, keeps or raises the steps up to the changes."""
    settle(data, state)
    return compare(state.meter.penalties, state.meter.kept_penalties, 0, CHANGES + 1)


@inline
def _is_invalid(data: Data, state: State, person: int) -> bool:
    settle(data, state)
    return over_budget(data, state, person) or state.meter.penalties[FORBIDDEN] > 0


@inline
def _victim(data: Data, state: State, person: int, job: int, salt: int) -> int:
    """The job that brings the person most relief for its cost. The same `salt` gives the same one."""
    best, most, jobs = NOBODY, 0.0, len(data.job)
    other = next_job(state, person, 0, jobs)
    while other < jobs:
        if other != job and not is_pinned(data, person, other):
            noise = 1 + ((other + 1) * salt >> 8 & 255) / 512
            worth = noise * relief(data, state, person, other) / _loss(data, state, person, other)
            if worth > most:
                best, most = other, worth
        state.meter.work += 2
        other = next_job(state, person, other + 1, jobs)
    return best


@routine
def _force(data: Data, state: State, person: int, job: int, limit: float, salt: int) -> float:
    """Gives a job and releases what is in its way. The cost, or `inf` if it would reach `limit`."""
    cost, count = 0.0, clashes(data, state, person, job)
    for index in range(count):
        other = state.found[index]
        cost += inf if is_pinned(data, person, other) else _loss(data, state, person, other)
    if cost >= limit:
        return inf
    book(data, state, person, job, GIVE)
    while count or _is_invalid(data, state, person):
        if count:
            count -= 1
            other = state.found[count]
        else:
            other = _victim(data, state, person, job, salt)
            cost += inf if other == NOBODY else _loss(data, state, person, other)
            if cost >= limit:
                return inf
        book(data, state, person, other, RELEASE)
    return cost if state.meter.penalties[CHANGES] <= data.rules.most_changes else inf


@routine
def _place(data: Data, state: State, job: int, limit: float) -> bool:
    """Gives an open place to whoever makes room for it most cheaply, and below `limit`."""
    meter, takers = state.meter, data.job[job].takers
    entries, salt, first = meter.entries, below(meter, 1 << 30), below(meter, takers)
    best = NOBODY
    for rank in range(first, first + min(takers, _CANDIDATES)):
        person = data.takers[job, rank % takers]
        meter.work += 8
        if may_take(data, state, person, job):
            cost = _force(data, state, person, job, limit, salt)
            undo(data, state, entries)
            if cost < limit:
                best, limit = person, cost
                if cost == 0:
                    break
    if best != NOBODY:
        _force(data, state, best, job, inf, salt)
        state.staffing[job].move = meter.move
    return best != NOBODY


@inline
def _next_open(data: Data, state: State) -> int:
    meter = state.meter
    for _ in range(len(data.job)):
        meter.cursor = meter.cursor + 1 if meter.cursor + 1 < len(data.job) else 0
        meter.work += meter.cursor & 1
        if _is_short(data, state, meter.cursor):
            return int(meter.cursor)
    return NOBODY


@inline
def _dropped(data: Data, state: State, person: int) -> int:
    """A job that the person held and has lost, or NOBODY."""
    favourites = data.person[person].favourites
    first = below(state.meter, favourites)
    state.meter.work += favourites
    for rank in range(first, first + favourites):
        job = data.favourites[person, rank % favourites]
        if terms(data, person, job).marks & HELD and not owns(state, person, job):
            return int(job)
    return NOBODY


@routine
def _unwind(data: Data, state: State, person: int) -> bool:
    """Gives a person back a job that they held, then does the same for whoever loses it."""
    meter = state.meter
    while person != NOBODY and meter.entries < LONGEST_CHAIN // 2:
        job, loser = _dropped(data, state, person), NOBODY
        if job == NOBODY:
            break
        facts = data.job[job]
        staffing = state.staffing[job]
        if staffing.filled >= max(1, facts.demand):
            loser = state.holder[facts.place + below(meter, staffing.listed)]
            if not staffing.listed or not owns(state, loser, job) or terms(data, loser, job).marks:
                return False
            book(data, state, loser, job, RELEASE)
        if _force(data, state, person, job, inf, below(meter, 1 << 30)) == inf:
            return False
        person = loser
    return bool(meter.entries)


@inline
def _last_released(data: Data, state: State, entries: int) -> int:
    """The latest job released in the first `entries` of the move whose place is still open."""
    for index in range(entries - 1, -1, -1):
        entry = state.journal[index]
        if entry.sign == RELEASE and _is_short(data, state, entry.job):
            return int(entry.job)
    return NOBODY


@routine
def _follow(data: Data, state: State, patience: int) -> bool:
    """Places released jobs in turn until the penalties are no worse than before the move."""
    meter = state.meter
    for _ in range(patience):
        job = _last_released(data, state, meter.entries)
        if job == NOBODY or meter.entries > LONGEST_CHAIN or _progress(data, state) < 0:
            break
        state.staffing[job].weight += 0.25
        if not _place(data, state, job, inf):
            break
        if _progress(data, state) == 0:
            break
    return _progress(data, state) <= 0


@kernel
def repair(data: Data, state: State, wander: bool, until: int) -> None:
    """Lowers the open places and changes, until there are none or that much work is done.

    A chain that ends worse than it began is undone. With `wander` there are no chains: any
    ejection of less weight than it places stands, which gets further where everything can be filled.
    """
    data, state = by_address(data), by_address(state)
    meter = state.meter
    while meter.work < until and (meter.penalties[OPEN] or meter.penalties[CHANGES]):
        meter.work += 8
        if meter.penalties[CHANGES] and (not meter.penalties[OPEN] or below(meter, 2)):
            good = _unwind(data, state, below(meter, len(data.person)))
        else:
            job = _next_open(data, state)
            if job == NOBODY:
                break
            staffing = state.staffing[job]
            good = _place(data, state, job, staffing.weight * data.job[job].priority if wander else inf)
            staffing.weight += 0.5 + uniform(meter)
        if good and not wander and _progress(data, state) > 0:
            good = _follow(data, state, 2 << below(meter, 5))
        if not good:
            undo(data, state, 0)
            continue
        keep(data, state)
        if meter.debug:
            break
    settle(data, state)
