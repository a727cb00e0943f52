"""Chooses the changes to blocks of which a move is made: a first one, and others that make up for it."""

from solver.jit import inline, routine
from solver.search.kernels.blocks import drop_block, give_block, has_vacancy, open_job, swap_block
from solver.search.kernels.chance import below, early, uniform
from solver.search.kernels.journal import RELEASE
from solver.search.kernels.layout import NOBODY, Data, Record, State
from solver.search.kernels.lines import any_job, next_job, owns, terms

_LONGEST = 28  # slots in a block
_USUAL_SWAP, _USUAL_BLOCK = 3.0, 1.0  # half of the blocks are at most about one slot longer than this
_SEARCHED, _RETURNED = 8, 4  # places at which a block to swap back is looked for, and its most slots
_THIRD_PERSON = 0.25  # how often a swap is followed by one with somebody else


@inline
def _length(state: State, usual: float) -> int:
    return 1 + early(state.meter, _LONGEST, usual)


@inline
def _any_taker(data: Data, state: State, job: int) -> int:
    return int(data.takers[job, below(state.meter, data.job[job].takers)])


@routine
def _swap_around(data: Data, state: State, one: int, other: int, job: int) -> bool:
    """Swaps a block that has this job's slot in it."""
    length = _length(state, _USUAL_SWAP)
    first = data.job[job].slot - below(state.meter, length)
    end = min(first + length, len(data.slots) - 1)
    return one != other and swap_block(data, state, one, other, max(0, first), end)


@routine
def begin_block(data: Data, state: State, settings: Record, person: int, job: int, taking: bool) -> bool:
    """Begins a move by which the person takes the job, or gives it up. False if that cannot be done."""
    meter, listed = state.meter, state.staffing[job].listed
    if meter.partner != NOBODY:
        return _swap_around(data, state, person, meter.partner, job)
    swapping = uniform(meter) < settings.swaps
    if not taking:
        if swapping:
            return _swap_around(data, state, person, _any_taker(data, state, job), job)
        return drop_block(data, state, person, job, _length(state, _USUAL_BLOCK))
    if has_vacancy(data, state, job) and not (swapping and listed >= max(1, data.job[job].demand)):
        return give_block(data, state, person, job, _length(state, _USUAL_BLOCK))
    holder = state.holder[data.job[job].place + below(meter, listed)]
    return listed > 0 and _swap_around(data, state, person, holder, job)


@inline
def random_spot(data: Data, state: State, settings: Record) -> tuple[int, int, bool]:
    """Any person and job, and whether they should take it or give it up. Open places come up more often."""
    meter, jobs = state.meter, len(data.job)
    person, job = below(meter, len(data.person)), NOBODY
    if uniform(meter) > settings.swaps:
        job = open_job(data, state, person, 0, jobs)
    if job == NOBODY and below(meter, 2):
        return person, any_job(state, person, 0, jobs), False
    if job == NOBODY:
        job = data.favourites[person, below(meter, data.person[person].favourites)]
    return person, job, not owns(state, person, job)


@inline
def _difference(data: Data, state: State, one: int, other: int, slot: int) -> tuple[int, int, int]:
    """What swapping a slot adds to the first person's number of jobs, and to each of the two totals."""
    count = total = other_total = 0
    for sign in range(-1, 2, 2):
        giver, end = one if sign < 0 else other, data.slots[slot + 1]
        job = next_job(state, giver, data.slots[slot], end)
        while job < end:
            count += sign
            total += sign * terms(data, one, job).satisfaction
            other_total -= sign * terms(data, other, job).satisfaction
            job = next_job(state, giver, job + 1, end)
    state.meter.work += 2
    return count, total, other_total


@inline
def _swap_back(data: Data, state: State, one: int, other: int) -> bool:
    """Swaps another block that restores the first person's number of jobs or, when tidying, both totals."""
    meter, slots = state.meter, len(data.slots) - 1
    mine, theirs, used = state.tally[one], state.tally[other], data.job[state.journal[0].job].slot
    for _ in range(_SEARCHED):
        first = (
            below(meter, slots) if below(meter, 2) else max(0, min(slots - 1, used - 7 + below(meter, 15)))
        )
        count, total = mine.count - mine.kept_count, mine.total - mine.kept_total
        other_total, changed = theirs.total - theirs.kept_total, False
        for slot in range(first, min(slots, first + _RETURNED)):
            if slot == used:
                break
            more, gain, other_gain = _difference(data, state, one, other, slot)
            count, total, other_total = count + more, total + gain, other_total + other_gain
            changed |= more != 0 or gain != 0 or below(meter, 4) == 0
            if changed and ((total == 0 and other_total == 0) if meter.tidying else count == 0):
                if swap_block(data, state, one, other, first, slot + 1):
                    return True
                break
    return False


@inline
def _surplus_job(data: Data, state: State, person: int) -> int:
    """Of a few of the person's jobs, the one that is best staffed."""
    best, most = NOBODY, 0
    for _ in range(3):
        job = any_job(state, person, 0, len(data.job))
        state.meter.work += 2
        if job != NOBODY and state.staffing[job].move != state.meter.move:
            surplus = state.staffing[job].filled - data.job[job].demand
            if best == NOBODY or surplus > most:
                best, most = job, surplus
    return best


@routine
def continue_block(data: Data, state: State, settings: Record) -> bool:
    """Adds a change that may restore somebody's amount of work, or fill a place that the move has opened."""
    meter = state.meter
    latest = state.journal[meter.entries - 1]
    person, other = latest.person, state.journal[0].person
    if other == person:
        other = state.touched[meter.touched - 1]
    if other != person and uniform(meter) < settings.swaps:
        if uniform(meter) < _THIRD_PERSON:
            return _swap_around(data, state, person, _any_taker(data, state, latest.job), latest.job)
        return _swap_back(data, state, person, other)
    person = state.touched[below(meter, meter.touched)]
    gained = state.tally[person].count - state.tally[person].kept_count
    if gained > 0:
        job = _surplus_job(data, state, person)
        return job != NOBODY and drop_block(data, state, person, job, gained)
    if gained < 0 and below(meter, 4):
        return give_block(data, state, person, open_job(data, state, person, 0, len(data.job)), -gained)
    entry = state.journal[below(meter, meter.entries)]
    taker = _any_taker(data, state, entry.job)
    return entry.sign == RELEASE and give_block(data, state, taker, entry.job, _length(state, _USUAL_BLOCK))
