"""A first assignment: each place, in time order, goes to a suitable person who is free."""

from solver.address import by_address
from solver.jit import inline, kernel, spliced
from solver.search.kernels.chance import uniform
from solver.search.kernels.counters import settle
from solver.search.kernels.journal import GIVE, book, commit, keep, undo
from solver.search.kernels.layout import FORBIDDEN, NOBODY, Data, State
from solver.search.kernels.limits import fullness, has_room
from solver.search.kernels.lines import clashes, may_take, terms

_CHOICES = 24  # free people who are compared for a place


@inline
def _appeal(data: Data, state: State, person: int, job: int) -> float:
    """Prefers who likes the job, does it cheaply, and has much of their limits left for later jobs."""
    pair, tally, rules = terms(data, person, job), state.tally[person], data.rules
    used = (tally.effort + pair.effort / 2) / (data.person[person].budget + 1)
    used = max(used, fullness(data, state, person, job))
    liking = (pair.satisfaction - rules.sign * tally.total / 8) / rules.satisfaction_unit
    return float(liking - pair.effort / rules.effort_unit - 6 * used + 0.1 * uniform(state.meter))


@spliced
def _stays_valid(data: Data, state: State, person: int, job: int) -> bool:
    if not len(state.counter):
        return True
    book(data, state, person, job, GIVE)
    settle(data, state)
    valid = not state.meter.penalties[FORBIDDEN]
    undo(data, state, 0)
    return valid


@spliced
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
