"""Changes to a block of consecutive slots: swapping it between two people, giving it and dropping it.

Each adds to the pending move and leaves no clash. One that returns False has added nothing.
"""

from solver.jit import inline, routine
from solver.search.kernels.chance import below, uniform
from solver.search.kernels.journal import GIVE, RELEASE, book, undo
from solver.search.kernels.layout import BARRED, NOBODY, Data, State
from solver.search.kernels.lines import any_job, clashes, is_pinned, may_take, next_job, owns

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
