"""The moves that the annealing proposes. None makes a clash; limits are judged afterwards."""

from solver.jit import inline
from solver.search.kernels.chance import below, early, uniform
from solver.search.kernels.layout import NOBODY, Data, Record, State
from solver.search.kernels.ledger import GIVE, RELEASE, book
from solver.search.kernels.rules import (
    any_job,
    breaks_streak,
    clashes,
    has_room,
    is_pinned,
    may_take,
    strain,
)

LONGEST_MOVE = 96  # steps in the journal, after which a move is given up


@inline
def _keen_taker(data: Data, state: State, plan: Record, job: int) -> int:
    facts = data.job[job]
    return int(data.takers[job, early(state.meter, facts.takers, plan.few * facts.demand)])


@inline
def _opening(data: Data, state: State, plan: Record) -> tuple[int, int, int]:
    """A job, who gives it up (NOBODY for an open place) and who takes it. Often one of them is needy."""
    meter = state.meter
    if not data.pair.size:
        return NOBODY, NOBODY, NOBODY
    if meter.needy and uniform(meter) < plan.focus:
        person = state.needy[below(meter, meter.needy)]
        if below(meter, 4) == 0:
            job = any_job(state, person, 0, len(data.job))
            return job, person, NOBODY if job == NOBODY else _keen_taker(data, state, plan, job)
        few = plan.few * (1 + state.tally[person].count)
        job, taker = data.wishes[person, early(meter, data.person[person].wishes, few)], person
    else:
        job = below(meter, len(data.job))
        taker = _keen_taker(data, state, plan, job)
    facts = data.job[job]
    return job, state.holder[facts.place + below(meter, facts.demand)], taker


@inline
def _bystander(data: Data, state: State, plan: Record, job: int, giver: int, partner: int) -> int:
    """The keenest of a few people who are free to take a job, unless `partner` is keener."""
    best, most = partner, -1
    if partner != NOBODY and may_take(data, state, partner, job):
        most = data.pair[job, partner].satisfaction
    for _ in range(plan.tries):
        person = _keen_taker(data, state, plan, job)
        state.meter.work += 2
        liking = data.pair[job, person].satisfaction
        if liking > most and person != giver and may_take(data, state, person, job):
            if has_room(data, state, person, job) and not clashes(data, state, person, job):
                best, most = person, liking
    return best


@inline
def _release(data: Data, state: State, person: int, job: int) -> bool:
    """Puts a job on the stack of loose ones. A move passes on each job only once."""
    meter, staffing = state.meter, state.staffing[job]
    if staffing.move == meter.move or meter.steps > LONGEST_MOVE:
        return False
    if person != NOBODY:
        if is_pinned(data, person, job):
            return False
        book(data, state, person, job, RELEASE)
    staffing.move = meter.move
    loose = state.loose[meter.loose]
    loose.person, loose.job = person, job
    meter.loose += 1
    return True


@inline
def hand_over(data: Data, state: State, plan: Record, job: int, giver: int, taker: int, style: int) -> bool:
    """Passes a job on, and with it everything that would clash. False if that cannot be done.

    SWAP: what clashes goes back to the giver, and so on: the two exchange one connected component
    of their joint conflict graph (Theorem 2 of the paper).
    RELAY: what clashes goes to a third person who is free, where there is one.
    CYCLE: one job that clashes goes to a third person, and what clashes there goes to the giver.
    """
    meter, first = state.meter, True
    meter.loose, count = 0, 1
    state.found[0], receiver = job, giver
    while True:
        for index in range(count):
            if not _release(data, state, receiver, state.found[index]):
                return False
        if not first and receiver != NOBODY:
            book(data, state, receiver, job, GIVE)
        if not meter.loose:
            return True
        meter.loose -= 1
        source, job = state.loose[meter.loose].person, state.loose[meter.loose].job
        receiver = taker if source == giver else giver
        if style == RELAY and not (first and taker != NOBODY):
            receiver = _bystander(data, state, plan, job, source, receiver)
        elif style == CYCLE and not first:
            receiver, style = _keen_taker(data, state, plan, job), SWAP
        first, count = False, 0
        if receiver != NOBODY:
            if receiver == source or not may_take(data, state, receiver, job):
                return False
            count = clashes(data, state, receiver, job)


SWAP, RELAY, CYCLE = 0, 1, 2


@inline
def _return_job(data: Data, state: State, job: int, person: int, partner: int) -> int:
    """One of the person's jobs to make up for the one gained: of two, the one that `partner` likes more."""
    facts, tally = data.job[job], state.tally[person]
    local = tally.overtime or breaks_streak(data, state, person, job) or below(state.meter, 2)
    first, beyond = (facts.peer_from, facts.peer_to) if local else (0, len(data.job))
    best, most = NOBODY, 0
    for _ in range(3):
        other = any_job(state, person, first, beyond)
        state.meter.work += 3
        if other == NOBODY or other == job:
            continue
        gain = -data.pair[other, person].satisfaction
        if partner != NOBODY:
            if not may_take(data, state, partner, other):
                continue
            gain += data.pair[other, partner].satisfaction
        if best == NOBODY or gain > most:
            best, most = other, gain
    return best


@inline
def propose(data: Data, state: State, plan: Record) -> bool:
    """Books a random move: one hand-over, often with a second one that restores the balance."""
    meter = state.meter
    job, giver, taker = _opening(data, state, plan)
    if job == NOBODY or not data.job[job].takers or not may_take(data, state, taker, job):
        return False
    draw = uniform(meter)
    style = RELAY if draw < plan.relays else CYCLE if draw < plan.relays + plan.cycles else SWAP
    for turn in range(3):
        if not hand_over(data, state, plan, job, giver, taker, style):
            return False
        if giver != NOBODY and strain(data, state, giver) > state.tally[giver].kept_strain:
            giver, taker = taker, giver
        if turn == 2 or taker == NOBODY:
            break
        tally = state.tally[taker]
        pressed = strain(data, state, taker) > tally.kept_strain or breaks_streak(data, state, taker, job)
        if uniform(meter) >= (plan.mends if pressed else plan.doubles if turn == 0 else 0.0):
            break
        style = RELAY if uniform(meter) < plan.relays else SWAP
        job = _return_job(data, state, job, taker, giver if style == SWAP else NOBODY)
        if job == NOBODY:
            break
        giver, taker = taker, giver
        if style == RELAY:
            taker = _bystander(data, state, plan, job, giver, taker)
    return True
