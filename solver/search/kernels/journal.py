"""Changes an assignment. A move is a series of `book` calls, followed by `keep` or `undo`."""

from solver.address import by_address
from solver.jit import inline, kernel, routine
from solver.model import Ints
from solver.search.kernels.counters import feed, settle
from solver.search.kernels.layout import (
    CHANGES,
    EXTRA,
    FORBIDDEN,
    HELD,
    MISSING,
    STEP_COUNT,
    UNEVEN,
    Data,
    State,
)
from solver.search.kernels.lines import owns, terms

GIVE, RELEASE = 1, -1


@routine
def _count(data: Data, state: State, person: int, job: int, sign: int) -> None:
    tally, pair, facts = state.tally[person], terms(data, person, job), data.job[job]
    staffing, penalties = state.staffing[job], state.meter.penalties
    place = staffing.filled + (sign > 0)  # the one that is filled or opened, from 1 up
    staffing.filled += sign
    state.lines[person, job >> 6] ^= 1 << (job & 63)
    state.lines[len(state.tally), job >> 6] ^= (place == facts.demand) << (job & 63)
    tally.total += sign * pair.satisfaction
    tally.effort += sign * pair.effort
    tally.count += sign
    penalties[MISSING] -= sign * facts.priority * (place <= facts.minimum)
    penalties[facts.open_step] -= sign * facts.priority * (place <= facts.demand)
    penalties[EXTRA] += sign * (place > facts.demand) * (1 - facts.menu)
    if pair.marks & HELD:
        penalties[CHANGES] -= sign
    if len(state.counter):
        feed(data, state, person, job, sign)


@inline
def book(data: Data, state: State, person: int, job: int, sign: int) -> None:
    """Gives or releases a job as part of the pending move. Checks no rule."""
    meter, tally = state.meter, state.tally[person]
    if tally.move != meter.move:
        tally.move = meter.move
        state.touched[meter.touched] = person
        meter.touched += 1
    entry = state.journal[meter.entries]
    entry.person, entry.job, entry.sign = person, job, sign
    meter.entries += 1
    meter.work += 4
    _count(data, state, person, job, sign)


@inline
def undo(data: Data, state: State, entries: int) -> None:
    """Takes back all but the first `entries` of the pending move."""
    meter = state.meter
    while meter.entries > entries:
        meter.entries -= 1
        entry = state.journal[meter.entries]
        _count(data, state, entry.person, entry.job, -entry.sign)
    if entries == 0:
        meter.touched = 0
        meter.move += 1


@inline
def compare(these: Ints, those: Ints, first: int, beyond: int) -> int:
    """Negative, zero or positive as a range of `these` is before, equal to or after that of `those`."""
    for index in range(first, beyond):
        if these[index] != those[index]:
            return -1 if these[index] < those[index] else 1
    return 0


@inline
def score_of(data: Data, person: int, total: int) -> int:
    """The score that a total of satisfaction gives this person."""
    facts = data.person[person]
    score: int = (facts.base + facts.scale * total) // facts.divisor
    return score


@inline
def _rerank(ranking: Ints, old: int, new: int) -> None:
    at, beyond = 0, len(ranking)
    while beyond - at > 1:
        middle = (at + beyond) >> 1
        at, beyond = (middle, beyond) if ranking[middle] < old + (new > old) else (at, middle)
    at += ranking[at] != old
    while at + 1 < len(ranking) and ranking[at + 1] < new:
        ranking[at] = ranking[at + 1]
        at += 1
    while at > 0 and ranking[at - 1] > new:
        ranking[at] = ranking[at - 1]
        at -= 1
    ranking[at] = new


@inline
def _list_holders(data: Data, state: State) -> None:
    """Those who leave go first, so that no job's list grows beyond its maximum."""
    for index in range(2 * state.meter.entries):
        comes = index >= state.meter.entries
        entry = state.journal[index - comes * state.meter.entries]
        if owns(state, entry.person, entry.job) == comes:
            staffing, place = state.staffing[entry.job], data.job[entry.job].place
            end = place + staffing.listed
            while place < end and state.holder[place] != entry.person:
                place += 1
            if comes and place == end:
                state.holder[place] = entry.person
                staffing.listed += 1
            elif not comes and place < end:
                state.holder[place] = state.holder[end - 1]
                staffing.listed -= 1


@routine
def commit(data: Data, state: State) -> None:
    """Makes the pending move final."""
    meter = state.meter
    settle(data, state)
    _list_holders(data, state)
    for index in range(meter.touched):
        person = state.touched[index]
        tally = state.tally[person]
        tally.kept_total, tally.kept_effort, tally.kept_count = tally.total, tally.effort, tally.count
        score = score_of(data, person, tally.total)
        if data.person[person].counted and score != tally.score:
            _rerank(state.ranking, tally.score, score)
        tally.score, tally.unrecorded = score, 1
    for step in range(STEP_COUNT):
        meter.kept_penalties[step] = meter.penalties[step]
    meter.work += 12 * meter.entries + len(state.ranking) // 32
    meter.entries = meter.touched = meter.run_breaches = 0
    meter.weighted_breaches = 0
    meter.move += 1


@inline
def _is_best(state: State) -> bool:
    meter = state.meter
    for step in range(UNEVEN * meter.tidying):
        if meter.penalties[step] > meter.best_penalties[step]:
            return False
    order = compare(meter.best_penalties, meter.penalties, 0, UNEVEN)
    order = order or compare(state.ranking, state.best_ranking, 0, len(state.ranking))
    order = order or compare(meter.best_penalties, meter.penalties, UNEVEN, FORBIDDEN)
    return order > 0 and not meter.penalties[FORBIDDEN]


@routine
def keep(data: Data, state: State) -> None:
    """Makes the pending move final, and records the assignment if it is valid and the best so far."""
    commit(data, state)
    if not _is_best(state):
        return
    meter = state.meter
    for person in range(len(state.tally)):
        if state.tally[person].unrecorded:
            state.tally[person].unrecorded = 0
            for word in range(state.lines.shape[1]):
                state.best_lines[person, word] = state.lines[person, word]
    for rank in range(len(state.ranking)):
        state.best_ranking[rank] = state.ranking[rank]
    for step in range(STEP_COUNT):
        meter.best_penalties[step] = meter.penalties[step]
    meter.work += len(state.tally) // 8


@kernel
def adopt(data: Data, state: State, lines: Ints) -> None:
    """Replaces the assignment by another, which has no clash and nobody over budget."""
    data, state = by_address(data), by_address(state)
    people, jobs = len(data.person), len(data.job)
    for turn in range(2 * people):
        person, giving = turn % people, turn >= people
        for word in range(lines.shape[1]):
            differing = lines[person, word] ^ state.lines[person, word]
            for job in range(64 * word, min(jobs, 64 * word + 64) if differing else 0):
                if (differing >> (job & 63)) & 1 and owns(state, person, job) != giving:
                    book(data, state, person, job, GIVE if giving else RELEASE)
        commit(data, state)
    keep(data, state)
