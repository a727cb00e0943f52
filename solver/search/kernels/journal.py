"""Changes an assignment. A move is a series of `book` calls, followed by `keep` or `undo`."""

from solver.jit import inline, kernel, routine
from solver.model import Ints
from solver.search.kernels.layout import (
    CHANGES,
    EMPTY,
    HELD,
    NOBODY,
    OPEN,
    SHORTFALL,
    Data,
    Indices,
    State,
)
from solver.search.kernels.rules import terms

GIVE, RELEASE = 1, -1


@inline
def _count(data: Data, state: State, person: int, job: int, sign: int) -> None:
    tally, pair, facts = state.tally[person], terms(data, person, job), data.job[job]
    staffing, penalties = state.staffing[job], state.meter.penalties
    state.owns[person, job >> 6] ^= 1 << (job & 63)
    tally.total += sign * pair.satisfaction
    tally.effort += sign * pair.effort
    tally.count += sign
    penalties[OPEN] -= sign * facts.priority
    penalties[EMPTY] += facts.priority * ((staffing.filled + sign == 0) - (staffing.filled == 0))
    staffing.filled += sign
    if pair.marks & HELD:
        penalties[CHANGES] -= sign
    if data.rules.streaks:
        state.days[person, facts.day] += sign
    for week in range(facts.week_from, facts.week_to):
        limit, before = data.limit[person, week], state.load[person, week]
        after = before + sign * data.load[job, week]
        state.load[person, week] = after
        tally.overtime += max(after, limit.most) - max(before, limit.most)
        missing = min(before, limit.least) - min(after, limit.least)
        tally.shortfall += missing
        penalties[SHORTFALL] += missing


@inline
def book(data: Data, state: State, person: int, job: int, sign: int) -> None:
    """Gives or releases a job as part of the pending move. Checks no rule."""
    meter, tally = state.meter, state.tally[person]
    if tally.move != meter.move:
        tally.move = meter.move
        state.touched[meter.touched] = person
        meter.touched += 1
    step = state.journal[meter.steps]
    step.person, step.job, step.sign = person, job, sign
    meter.steps += 1
    meter.work += 4
    _count(data, state, person, job, sign)


@inline
def undo(data: Data, state: State, steps: int) -> None:
    """Takes back all but the first `steps` of the pending move."""
    meter = state.meter
    while meter.steps > steps:
        meter.steps -= 1
        step = state.journal[meter.steps]
        _count(data, state, step.person, step.job, -step.sign)
    if steps == 0:
        meter.touched = 0
        meter.move += 1


@inline
def compare(these: Ints, those: Ints) -> int:
    """Negative, zero or positive as `these` is before, equal to or after `those` in dictionary order."""
    for index in range(len(these)):
        if these[index] != those[index]:
            return -1 if these[index] < those[index] else 1
    return 0


@inline
def score_of(data: Data, person: int, total: int) -> int:
    facts = data.person[person]
    score: int = (facts.base + facts.scale * total) // facts.divisor
    return score


@routine
def keep(data: Data, state: State) -> None:
    """Makes the pending move final, and records the assignment if it is the best so far."""
    meter = state.meter
    for index in range(meter.steps):
        step = state.journal[index]
        leaves, comes = (NOBODY, step.person) if step.sign == GIVE else (step.person, NOBODY)
        place = data.job[step.job].place
        while state.holder[place] != leaves:
            place += 1
        state.holder[place] = comes
    for index in range(meter.touched):
        person = state.touched[index]
        tally = state.tally[person]
        tally.kept_total, tally.kept_effort = tally.total, tally.effort
        score = score_of(data, person, tally.total)
        if data.person[person].counted and score != tally.score:
            _rerank(state.ranking, tally.score, score)
        tally.score = score
    for index in range(4):
        meter.kept_penalties[index] = meter.penalties[index]
    meter.work += 12 * meter.steps + len(state.ranking) // 32
    meter.steps = meter.touched = 0
    meter.move += 1
    order = compare(meter.best_penalties, meter.penalties) or compare(state.ranking, state.best_ranking)
    if order > 0:
        _record(state)


@inline
def _rerank(ranking: Ints, old: int, new: int) -> None:
    at, beyond = 0, len(ranking)
    while beyond - at > 1:
        middle = (at + beyond) >> 1
        at, beyond = (middle, beyond) if ranking[middle] <= old else (at, middle)
    while at + 1 < len(ranking) and ranking[at + 1] < new:
        ranking[at] = ranking[at + 1]
        at += 1
    while at > 0 and ranking[at - 1] > new:
        ranking[at] = ranking[at - 1]
        at -= 1
    ranking[at] = new


@inline
def _record(state: State) -> None:
    meter = state.meter
    for place in range(len(state.holder)):
        state.best_holder[place] = state.holder[place]
    for rank in range(len(state.ranking)):
        state.best_ranking[rank] = state.ranking[rank]
    for index in range(4):
        meter.best_penalties[index] = meter.penalties[index]
    meter.work += len(state.holder) // 32


@kernel
def adopt(data: Data, state: State, holder: Indices) -> None:
    """Replaces the assignment by a valid one, in a single move."""
    for sign in range(RELEASE, GIVE + 1, 2):
        people = state.holder if sign == RELEASE else holder
        for job in range(len(data.job)):
            facts = data.job[job]
            for place in range(facts.place, facts.place + facts.demand):
                if people[place] != NOBODY:
                    book(data, state, people[place], job, sign)
    keep(data, state)
