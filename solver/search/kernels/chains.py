"""The hand-overs of single jobs of which a chain is made. None leaves a clash; limits are judged afterwards.

SWAP: what clashes goes back to the giver, and so on. The two exchange one connected component of
their joint conflict graph, as in Theorem 2 of the paper.
RELAY: what clashes goes to a third person who is free, where there is one.
CYCLE: one job that clashes goes to a third person, and what clashes there goes to the giver.

Which job passes from whom to whom is random, with a bias towards those that may help.
"""

from math import inf

from solver.jit import inline, routine
from solver.search.kernels.counters import distance, has_room, job_links, linked
from solver.search.kernels.journal import GIVE, RELEASE, book, undo
from solver.search.kernels.layout import FORBIDDEN, NOBODY, SUM, UNEVEN, Data, Record, State
from solver.search.kernels.lines import (
    any_job,
    below,
    clashes,
    early,
    is_pinned,
    may_take,
    over_limit,
    owns,
    terms,
    uniform,
)

_SHEDDING = 0.3  # how often a lagging person begins by giving up a job, not by taking one
_SHEDDING_BURDEN = 0.6  # the same where every job lowers a score
_TAKING = 0.5  # how often a follow-up tries to give a free job to whoever has lost most
_CLOSING = 0.55  # how often another follow-up closes a cycle
_NEARBY = 0.6  # how often it passes on a job close in time to the last one
_OPENINGS_PER_JOB = 4
_BYSTANDERS = 4  # people who are asked in a relay
_RETURN_JOBS = 3  # jobs that are compared for a follow-up
_CLASH = 0.08  # by how many jobs' worth each clash counts against one of them


@inline
def worth(data: Data, state: State, person: int, job: int) -> float:
    """By how much the job lowers the person's energy, to first order, with their budget priced."""
    tally, pair = state.tally[person], terms(data, person, job)
    return float(tally.slope * (pair.satisfaction - tally.effort_price * pair.effort))


@inline
def keen_taker(data: Data, state: State, settings: Record, job: int) -> int:
    """A random person who is allowed the job, most often one of the keenest."""
    facts = data.job[job]
    return int(data.takers[job, early(state.meter, facts.takers, settings.few * max(1, facts.demand))])


@inline
def _favourite(data: Data, state: State, settings: Record, person: int) -> int:
    few = settings.few * (1 + state.tally[person].count)
    return int(data.favourites[person, early(state.meter, data.person[person].favourites, few)])


@inline
def _fitting_favourite(data: Data, state: State, settings: Record, person: int) -> int:
    for _ in range(2 * _RETURN_JOBS):
        job = _favourite(data, state, settings, person)
        state.meter.work += 3
        fits = not owns(state, person, job) and has_room(data, state, person, job)
        if fits and not clashes(data, state, person, job):
            return job
    return NOBODY


@inline
def _holder(data: Data, state: State, job: int) -> int:
    """Who is in a random one of the job's places, of which one more counts if it may have extra people."""
    facts, listed = data.job[job], state.staffing[job].listed
    place = below(state.meter, max(facts.demand, min(listed + 1, facts.maximum)))
    return int(state.holder[facts.place + place]) if place < listed else NOBODY


@routine
def _giver(data: Data, state: State, job: int) -> int:
    """Of two of the job's places, the holder who would miss it less; NOBODY if one is open."""
    one = _holder(data, state, job)
    if data.job[job].demand > 1 and one != NOBODY:
        two = _holder(data, state, job)
        if two == NOBODY:
            return NOBODY if state.staffing[job].listed < data.job[job].demand else one
        if worth(data, state, two, job) < worth(data, state, one, job):
            return two
    return one


@inline
def lagging_spot(data: Data, state: State, settings: Record) -> tuple[int, int, bool]:
    """A lagging person and a job, and whether they should take it or give it up."""
    person = int(state.lagging[below(state.meter, state.meter.lagging)])
    if uniform(state.meter) < (_SHEDDING if data.rules.sign > 0 else _SHEDDING_BURDEN):
        return person, any_job(state, person, 0, len(data.job)), False
    return person, _favourite(data, state, settings, person), True


@inline
def opening(data: Data, state: State, settings: Record) -> tuple[int, int, bool]:
    """A keen person, and the job that they should take. Jobs come in order, so as to share cached data."""
    meter = state.meter
    meter.cursor += below(meter, _OPENINGS_PER_JOB) == 0
    job = meter.cursor = meter.cursor if meter.cursor < len(data.job) else 0
    return keen_taker(data, state, settings, job), job, True


@inline
def first_hand_over(
    data: Data, state: State, settings: Record, person: int, job: int, taking: bool
) -> tuple[int, int]:
    """The giver (NOBODY for an open place) and the taker of a job, of whom this person is one."""
    if taking:
        return _giver(data, state, job), person
    return person, keen_taker(data, state, settings, job)


@inline
def bystander(data: Data, state: State, settings: Record, job: int, giver: int, partner: int) -> int:
    """The keenest of a few people who are free to take a job, unless `partner` is keener."""
    best, most = partner, -(1 << 62)
    if partner != NOBODY and may_take(data, state, partner, job):
        most = terms(data, partner, job).satisfaction
    for _ in range(_BYSTANDERS):
        person = keen_taker(data, state, settings, job)
        state.meter.work += 2
        liking = terms(data, person, job).satisfaction
        willing = liking > most and person != giver and may_take(data, state, person, job)
        if willing and has_room(data, state, person, job) and not clashes(data, state, person, job):
            best, most = person, liking
    return best


@inline
def _extremes(data: Data, state: State) -> tuple[int, int]:
    """Who has been given most by the pending move, above all beyond a limit, and who has lost most."""
    rich, poor, most, least = NOBODY, NOBODY, -inf, 0.0
    for index in range(state.meter.touched):
        person = state.touched[index]
        tally = state.tally[person]
        gain = data.rules.sign * (tally.total - tally.kept_total) / data.rules.satisfaction_unit
        gain += 8 * over_limit(data, state, person)
        if gain > most:
            rich, most = person, gain
        if gain < least:
            poor, least = person, gain
    return rich, poor


@inline
def _upset_shape(data: Data, state: State, person: int, job: int) -> int:
    """The shape of a sum that has this job in it and breaks a limit of the person's, or NOBODY."""
    links = job_links(data, person, job)
    for index in range(links[1] + links[3]):
        counter = state.counter[linked(data, person, links, index)[0]]
        for use in range(counter.use_from, counter.use_to if counter.kind == SUM else 0):
            limit = data.limit[data.use[use].limit]
            if not UNEVEN <= limit.step < FORBIDDEN and distance(limit, counter.value):
                return int(counter.shape)
    return NOBODY


@inline
def _shedding(data: Data, state: State, rich: int, poor: int) -> tuple[int, int]:
    """The range of jobs in which the richer of the two should give one up."""
    meter, near = state.meter, NOBODY
    for index in range(meter.entries - 1, -1, -1):
        entry = state.journal[index]
        if entry.person == (rich if entry.sign == GIVE else poor):
            shape = _upset_shape(data, state, entry.person, entry.job) if len(state.counter) else NOBODY
            if shape != NOBODY and data.shape[shape].job_to > data.shape[shape].job_from + 1:
                return data.shape[shape].job_from, data.shape[shape].job_to
            if near == NOBODY and entry.sign == GIVE:
                near = entry.job
    if near != NOBODY and uniform(meter) < _NEARBY:
        return data.job[near].peer_from, data.job[near].peer_to
    return 0, len(data.job)


@routine
def follow_up(data: Data, state: State, settings: Record) -> tuple[int, int, int]:
    """A job, its giver and its taker, to restore the balance that the pending move has upset.

    The best of a few jobs of whoever has gained most goes to whoever has lost most, which closes a
    cycle, or to somebody who is keen on it, which makes the chain longer. Or the one who
    has lost most takes a job that they wish for and are free for.
    """
    meter = state.meter
    rich, poor = _extremes(data, state)
    if poor != NOBODY and uniform(meter) < _TAKING and not over_limit(data, state, rich):
        job = _fitting_favourite(data, state, settings, poor)
        if job != NOBODY:
            return job, _giver(data, state, job), poor
    first, beyond = _shedding(data, state, rich, poor)
    closing = uniform(meter) < _CLOSING
    best, taker, most = NOBODY, NOBODY, -inf
    for _ in range(_RETURN_JOBS):
        job = any_job(state, rich, first, beyond)
        meter.work += 4
        if job == NOBODY or state.staffing[job].move == meter.move:
            continue
        person = poor if closing else keen_taker(data, state, settings, job)
        gain = -worth(data, state, rich, job)
        if person != NOBODY:
            if not may_take(data, state, person, job):
                continue
            in_the_way = _CLASH * data.rules.satisfaction_unit * clashes(data, state, person, job)
            gain += worth(data, state, person, job) - state.tally[person].slope * in_the_way
        if gain > most:
            best, taker, most = job, person, gain
    return best, rich, taker


SWAP, RELAY, CYCLE = range(3)
_RELAYS, _CYCLES = 0.35, 0.2  # shares of the hand-overs
_LONGEST_MOVE = 96  # entries in the journal, after which a move is given up


@inline
def _promising(data: Data, state: State, job: int, giver: int, taker: int) -> bool:
    """Whether the move has lost little so far, to first order, if this job is passed on too.

    This is Lin and Kernighan's gain criterion: a good move can be begun where it gains throughout.
    """
    meter = state.meter
    if giver == NOBODY or taker == NOBODY:
        return True
    meter.gain += worth(data, state, taker, job) - worth(data, state, giver, job)
    meter.steepest = max(meter.steepest, state.tally[giver].slope, state.tally[taker].slope)
    return bool(meter.gain >= -meter.slack * meter.steepest)


@inline
def _loosen(data: Data, state: State, person: int, count: int) -> bool:
    """Takes the first `count` jobs in `found` from a person. A move passes on each job only once."""
    meter = state.meter
    for index in range(count):
        job = state.found[index]
        if state.staffing[job].move == meter.move or meter.entries > _LONGEST_MOVE:
            return False
        if person != NOBODY:
            if is_pinned(data, person, job):
                return False
            book(data, state, person, job, RELEASE)
        state.staffing[job].move = meter.move
        state.loose[meter.loose].person, state.loose[meter.loose].job = person, job
        meter.loose += 1
    return True


@routine
def _hand_over(
    data: Data, state: State, settings: Record, job: int, giver: int, taker: int, style: int
) -> bool:
    """Passes a job on, and with it everything that would clash. False if that cannot be done."""
    meter, first = state.meter, job
    meter.loose, state.found[0] = 0, job
    if not _loosen(data, state, giver, 1):
        return False
    while meter.loose:
        meter.loose -= 1
        source, job = state.loose[meter.loose].person, state.loose[meter.loose].job
        receiver = taker if source == giver else giver
        if job != first and style == RELAY:
            receiver = bystander(data, state, settings, job, source, receiver)
        elif job != first and style == CYCLE:
            receiver, style = keen_taker(data, state, settings, job), SWAP
        if receiver == NOBODY:
            continue
        if receiver == source or not may_take(data, state, receiver, job):
            return False
        if job != first and not _promising(data, state, job, source, receiver):
            return False
        if not _loosen(data, state, receiver, clashes(data, state, receiver, job)):
            return False
        book(data, state, receiver, job, GIVE)
    return True


@routine
def extend(data: Data, state: State, settings: Record, job: int, giver: int, taker: int) -> bool:
    """Adds a hand-over in a random style to the pending move, or if that fails leaves it as it was."""
    meter = state.meter
    entries, gain, draw = meter.entries, meter.gain, uniform(meter)
    style = RELAY if draw < _RELAYS else CYCLE if draw < _RELAYS + _CYCLES else SWAP
    if _promising(data, state, job, giver, taker) and _hand_over(
        data, state, settings, job, giver, taker, style
    ):
        return True
    meter.gain = gain
    undo(data, state, entries)
    return False
