"""Changes to a block of consecutive slots: swapping it between two people, giving it and dropping it.

Each adds to the pending move and leaves no clash. One that returns False has added nothing.
A move is made of a first change, and others that make up for it.
"""

from solver.jit import inline, routine
from solver.search.kernels.journal import GIVE, RELEASE, book, undo
from solver.search.kernels.layout import BARRED, NOBODY, Data, Record, State
from solver.search.kernels.lines import (
    any_job,
    below,
    clashes,
    early,
    is_pinned,
    may_take,
    next_job,
    owns,
    terms,
    uniform,
)

MOST_JOBS = 64  # that one change passes on
_SEEKING = 0.8  # how often a block that is given turns aside to a job with an open place
_OVERRUN = 4  # slots by which such a block grows while it pushes out the next slot's job


@inline
def _fits_after_swap(
    data: Data, state: State, giver: int, taker: int, job: int, first: int, end: int
) -> bool:
    facts = data.job[job]
    if data.kind[job, taker] == BARRED or is_pinned(data, giver, job):
        return False
    if first <= facts.near_from and facts.near_to <= end and facts.rival_from == facts.rival_to:
        return True
    for index in range(clashes(data, state, taker, job)):  # noqa: SIM110 (Numba has no generators)
        if not first <= state.found[index] < end:
            return False
    return True


@routine
def swap_block(data: Data, state: State, one: int, other: int, first_slot: int, end_slot: int) -> bool:
    """The two people exchange all their jobs in a range of slots."""
    first, end, count = data.slots[first_slot], data.slots[end_slot], 0
    for turn in range(2):
        giver, taker = (other, one) if turn else (one, other)
        job = next_job(state, giver, first, end)
        while job < end:
            state.meter.work += 1
            if not owns(state, taker, job):
                if count == MOST_JOBS or not _fits_after_swap(data, state, giver, taker, job, first, end):
                    return False
                state.loose[count].person, state.loose[count].job = giver, job
                count += 1
            job = next_job(state, giver, job + 1, end)
    entries, same_rest = state.meter.entries, data.person[one].rest == data.person[other].rest
    for index in range(2 * count):
        giving = index >= count
        loose = state.loose[index - giving * count]
        person = one + other - loose.person if giving else loose.person
        if giving and not same_rest and clashes(data, state, person, loose.job):
            undo(data, state, entries)
            return False
        book(data, state, person, loose.job, GIVE if giving else RELEASE)
    return count > 0


@inline
def has_vacancy(data: Data, state: State, job: int) -> bool:
    """Whether one more person may join the job."""
    return bool(state.staffing[job].filled < data.job[job].maximum)


@routine
def open_job(data: Data, state: State, person: int, first: int, end: int) -> int:
    """A random job in a range that has an open place and is allowed to the person, or NOBODY."""
    for _ in range(3):
        state.meter.work += 2
        job = any_job(state, len(data.person), first, end)
        if job == NOBODY or may_take(data, state, person, job):
            return job
    return NOBODY


@inline
def _following(data: Data, state: State, person: int, job: int, direction: int) -> int:
    """The job with which a block goes on in the next slot."""
    like: int = data.job[job].later if direction > 0 else data.job[job].earlier
    if like == NOBODY or state.staffing[like].filled < data.job[like].demand:
        return like
    slot, other = data.job[like].slot, NOBODY
    if uniform(state.meter) < _SEEKING:
        other = open_job(data, state, person, data.slots[slot], data.slots[slot + 1])
    return like if other == NOBODY else other


@routine
def give_block(data: Data, state: State, person: int, job: int, length: int) -> bool:
    """The person takes this job and more in the slots on one side. What clashes with them is left open."""
    meter, entries, pushed = state.meter, state.meter.entries, False
    direction = 2 * below(meter, 2) - 1
    for done in range(length + _OVERRUN):
        if job == NOBODY or (done >= length and not pushed) or meter.entries > entries + MOST_JOBS:
            break
        if not (may_take(data, state, person, job) and has_vacancy(data, state, job)):
            break
        count, pushed = clashes(data, state, person, job), False
        for index in range(count):
            other = state.found[index]
            if is_pinned(data, person, other) or state.staffing[other].move == meter.move:
                return bool(meter.entries > entries)
        for index in range(count):
            pushed |= data.job[state.found[index]].slot == data.job[job].slot + direction
            book(data, state, person, state.found[index], RELEASE)
        book(data, state, person, job, GIVE)
        state.staffing[job].move = meter.move
        if done + 1 < length or pushed:
            job = _following(data, state, person, job, direction)
    return bool(meter.entries > entries)


@routine
def drop_block(data: Data, state: State, person: int, job: int, length: int) -> bool:
    """The person gives up this job, and the first that they have in each of the next slots on one side."""
    entries, direction = state.meter.entries, 2 * below(state.meter, 2) - 1
    for _ in range(length):
        if not owns(state, person, job) or is_pinned(data, person, job):
            break
        book(data, state, person, job, RELEASE)
        slot = data.job[job].slot + direction
        if not 0 <= slot < len(data.slots) - 1:
            break
        job = next_job(state, person, data.slots[slot], data.slots[slot + 1])
        if job >= data.slots[slot + 1]:
            break
    return bool(state.meter.entries > entries)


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
