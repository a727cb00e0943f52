"""Random choices of which job to pass from whom to whom, biased towards those that may help."""

from math import inf

from solver.jit import inline
from solver.search.kernels.chance import below, early, uniform
from solver.search.kernels.journal import GIVE
from solver.search.kernels.layout import NOBODY, Data, Record, State
from solver.search.kernels.rules import (
    any_job,
    breaks_streak,
    clashes,
    has_room,
    may_take,
    over_limit,
    owns,
    terms,
)

_SHEDDING = 0.3  # how often a needy person begins by giving up a job, not by taking one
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
    facts = data.job[job]
    return int(data.takers[job, early(state.meter, facts.takers, settings.few * facts.demand)])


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
def _giver(data: Data, state: State, job: int) -> int:
    """Of two of the job's places, the holder who would miss it less; NOBODY if one is open."""
    meter, facts = state.meter, data.job[job]
    one = state.holder[facts.place + below(meter, facts.demand)]
    if facts.demand > 1 and one != NOBODY:
        two = state.holder[facts.place + below(meter, facts.demand)]
        if two == NOBODY or worth(data, state, two, job) < worth(data, state, one, job):
            return int(two)
    return int(one)


@inline
def opening(data: Data, state: State, settings: Record) -> tuple[int, int, int]:
    """A job, who gives it up (NOBODY for an open place) and who takes it."""
    meter = state.meter
    if not data.kind.size:
        return NOBODY, NOBODY, NOBODY
    if meter.needy and uniform(meter) < settings.focus:
        taker = int(state.needy[below(meter, meter.needy)])
        if uniform(meter) < _SHEDDING:
            job = any_job(state, taker, 0, len(data.job))
            return job, taker, NOBODY if job == NOBODY else keen_taker(data, state, settings, job)
        job = _favourite(data, state, settings, taker)
    else:
        meter.cursor += below(meter, _OPENINGS_PER_JOB) == 0  # in order, since neighbours share cached data
        job = meter.cursor = meter.cursor if meter.cursor < len(data.job) else 0
        taker = keen_taker(data, state, settings, job)
    return job, _giver(data, state, job), taker


@inline
def bystander(data: Data, state: State, settings: Record, job: int, giver: int, partner: int) -> int:
    """The keenest of a few people who are free to take a job, unless `partner` is keener."""
    best, most = partner, -1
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
    """Who has gained most from the pending move, above all beyond a limit, and who has lost most."""
    rich, poor, most, least = NOBODY, NOBODY, -inf, 0.0
    for index in range(state.meter.touched):
        person = state.touched[index]
        tally = state.tally[person]
        gain = (tally.total - tally.kept_total) / data.rules.satisfaction_unit + 8 * over_limit(
            data, state, person
        )
        if gain > most:
            rich, most = person, gain
        if gain < least:
            poor, least = person, gain
    return rich, poor


@inline
def _shedding(data: Data, state: State, rich: int, poor: int) -> tuple[int, int, int]:
    """Who should give up a job, and the range in which it should lie."""
    meter, near = state.meter, NOBODY
    short = poor != NOBODY and state.tally[poor].shortfall > 0
    for index in range(meter.steps):
        step = state.journal[index]
        if step.sign == GIVE and breaks_streak(data, state, step.person, step.job):
            return step.person, data.job[step.job].peer_from, data.job[step.job].peer_to
        if step.person == rich if step.sign == GIVE else short and step.person == poor:
            near = step.job
    if near != NOBODY and (state.tally[rich].overtime or short or uniform(meter) < _NEARBY):
        return rich, data.job[near].peer_from, data.job[near].peer_to
    return rich, 0, len(data.job)


@inline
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
    rich, first, beyond = _shedding(data, state, rich, poor)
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
