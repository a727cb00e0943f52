"""Questions about one person's jobs: what they hold, what clashes, and which limits they are over."""

from numba.cpython.unsafe.numbers import trailing_zeros

from solver.jit import inline
from solver.search.kernels.chance import below
from solver.search.kernels.layout import BARRED, NOBODY, OUTSIDE, PINNED, Data, Record, State


@inline
def terms(data: Data, person: int, job: int) -> Record:
    return data.terms[data.kind[job, person]]


@inline
def owns(state: State, person: int, job: int) -> bool:
    return bool((state.owns[person, job >> 6] >> (job & 63)) & 1)


@inline
def may_take(data: Data, state: State, person: int, job: int) -> bool:
    return not owns(state, person, job) and data.kind[job, person] != BARRED


@inline
def is_pinned(data: Data, person: int, job: int) -> bool:
    return bool(terms(data, person, job).marks & PINNED)


@inline
def next_job(state: State, person: int, first: int, beyond: int) -> int:
    """The person's first job from `first` on. At least `beyond` if there is none before that."""
    while first < beyond:
        bits = state.owns[person, first >> 6] >> (first & 63)
        if bits:
            return first + int(trailing_zeros(bits))  # type: ignore[call-arg]
        first = (first | 63) + 1
    return beyond


@inline
def any_job(state: State, person: int, first: int, beyond: int) -> int:
    """A random one of the person's jobs in a range, or NOBODY."""
    job = first + below(state.meter, beyond - first) - 1
    for _ in range(1 + below(state.meter, 2)):  # or a job just after another would hardly ever come up
        job = next_job(state, person, job + 1, beyond)
        if job >= beyond:
            job = next_job(state, person, first, beyond)
    return job if job < beyond else NOBODY


@inline
def _too_close(data: Data, person: int, job: int, other: int) -> bool:
    one, two, rest = data.job[job], data.job[other], data.person[person].rest
    return bool((one.start - two.end < rest) & (two.start - one.end < rest))


@inline
def clashes(data: Data, state: State, person: int, job: int) -> int:
    """How many of the person's jobs clash with one that they do not hold. Lists them in `found`."""
    facts, count = data.job[job], 0
    other = next_job(state, person, facts.near_from, facts.near_to)
    while other < facts.near_to:
        state.found[count] = other
        count += _too_close(data, person, job, other)
        other = next_job(state, person, other + 1, facts.near_to)
    for index in range(facts.rival_from, facts.rival_to):
        other = data.rivals[index]
        if owns(state, person, other) and not _too_close(data, person, job, other):
            state.found[count] = other
            count += 1
    state.meter.work += 3 + (facts.rival_to - facts.rival_from) // 4
    return count


@inline
def streak_around(state: State, person: int, day: int) -> tuple[int, int]:
    """The first and last of the days in a row that the person works, if they work on `day`."""
    first = last = day
    while first > 0 and state.days[person, first - 1]:
        first -= 1
    while last + 1 < state.days.shape[1] and state.days[person, last + 1]:
        last += 1
    return first, last


@inline
def breaks_streak(data: Data, state: State, person: int, job: int) -> bool:
    """Whether the person works too many days in a row with this job, held or not."""
    day = data.job[job].day
    if not data.rules.streaks or state.days[person, day] >= OUTSIDE:
        return False
    first, last = streak_around(state, person, day)
    return bool(last - first >= data.person[person].streak)


@inline
def keeps_streaks(data: Data, state: State) -> bool:
    """Whether nobody works too many days in a row with the jobs that the pending move gives them."""
    for index in range(state.meter.steps if data.rules.streaks else 0):
        step = state.journal[index]
        if owns(state, step.person, step.job) and breaks_streak(data, state, step.person, step.job):
            return False
    return True


@inline
def over_limit(data: Data, state: State, person: int) -> bool:
    """Whether the person is over their budget, weekly hours or job count."""
    tally = state.tally[person]
    return bool(
        (tally.effort > data.person[person].budget)
        | (tally.count > data.rules.max_jobs)
        | (tally.overtime > 0)
    )


@inline
def has_room(data: Data, state: State, person: int, job: int) -> bool:
    """Whether one more job keeps the person within every limit. Clashes are another matter."""
    tally, facts = state.tally[person], data.job[job]
    if tally.effort + terms(data, person, job).effort > data.person[person].budget:
        return False
    for week in range(facts.week_from, facts.week_to):
        if state.load[person, week] + data.load[job, week] > data.limit[person, week].most:
            return False
    return tally.count < data.rules.max_jobs and not breaks_streak(data, state, person, job)
