"""The best way to share two people's jobs between them, by the paper's Theorems 2 and 4.

Each connected component of their joint conflict graph can only stay as it is or be swapped whole. A
dynamic programme over the components keeps the undominated combinations of both totals and both
efforts. It is exact for the paper's rules while the components and combinations fit its tables;
the other rules are checked on the result.
"""

from typing import NamedTuple

import numpy as np

from solver.address import by_address
from solver.jit import inline, kernel, routine
from solver.model import UNLIMITED
from solver.search.kernels.counters import settle
from solver.search.kernels.journal import GIVE, RELEASE, book, compare, keep, score_of, undo
from solver.search.kernels.layout import FORBIDDEN, NOBODY, UNEVEN, Data, Record, Records, State, record
from solver.search.kernels.lines import below, clashes, may_take, next_job, over_budget, owns, terms

MOST_PARTS = 48
MOST_SPLITS = 96
# What swapping the components in the bits of `parts` adds to the totals and efforts of the two people.
SPLIT = record("total other_total effort other_effort parts")


class Tables(NamedTuple):
    """The tables of the dynamic programme."""

    part: Records  # [component]
    ahead: Records  # [component]: the best that it and all later ones can add, field by field
    split: Records  # [combination]


def empty_tables() -> Tables:
    """Working space for `resplit`."""
    return Tables(*(np.zeros(size, SPLIT) for size in (MOST_PARTS, MOST_PARTS + 1, 2 * MOST_SPLITS)))


@inline
def _set(split: Record, one: Record, two: Record, times: int) -> None:
    """split = one + times * two"""
    split.total, split.effort = one.total + times * two.total, one.effort + times * two.effort
    split.other_total = one.other_total + times * two.other_total
    split.other_effort = one.other_effort + times * two.other_effort
    split.parts = one.parts + times * two.parts


@inline
def _enlist(state: State, person: int, job: int) -> None:
    """Adds a job to the components, which are listed in `loose` with their bit as `sign`."""
    if state.staffing[job].move != state.meter.move:
        state.staffing[job].move = state.meter.move
        member = state.loose[state.meter.loose]
        member.person, member.job, member.sign = person, job, 0
        state.meter.loose += 1


@inline
def _grow(data: Data, state: State, part: Record, person: int, other: int, first: int) -> bool:
    """Completes the component that begins at `first` in `loose`. False if it may not be swapped."""
    index, free = first, True
    while index < state.meter.loose:
        giver, job = state.loose[index].person, state.loose[index].job
        taker, sign = (other, -1) if giver == person else (person, 1)
        free = free and may_take(data, state, taker, job) and not terms(data, giver, job).marks
        mine, theirs = terms(data, person, job), terms(data, other, job)
        part.total += sign * mine.satisfaction
        part.effort += sign * mine.effort
        part.other_total -= sign * theirs.satisfaction
        part.other_effort -= sign * theirs.effort
        for found in range(clashes(data, state, taker, job)):
            _enlist(state, taker, state.found[found])
        state.meter.work += 6
        index += 1
    return free


@inline
def _find_parts(data: Data, state: State, tables: Tables, person: int, other: int) -> int:
    meter, jobs, count = state.meter, len(data.job), 0
    meter.loose = 0
    many = state.tally[person].count + state.tally[other].count > 2 * MOST_PARTS
    job = below(meter, jobs) if many else 0
    while count < MOST_PARTS:
        job = min(next_job(state, person, job, jobs), next_job(state, other, job, jobs))
        if job >= jobs:
            break
        first, part = meter.loose, tables.part[count]
        if owns(state, person, job) != owns(state, other, job):
            _enlist(state, person if owns(state, person, job) else other, job)
        _set(part, part, part, -1)
        if meter.loose > first and _grow(data, state, part, person, other, first):
            part.parts, count = 1 << count, count + 1
            for index in range(first, meter.loose):
                state.loose[index].sign = part.parts
        job += 1
    return count


@inline
def _score(data: Data, state: State, person: int, gain: int) -> int:
    return (
        score_of(data, person, state.tally[person].total + gain) if data.person[person].counted else UNLIMITED
    )


@inline
def _scores(data: Data, state: State, person: int, other: int, gain: int, other_gain: int) -> tuple[int, int]:
    one, two = _score(data, state, person, gain), _score(data, state, other, other_gain)
    return min(one, two), max(one, two)


@inline
def _dominates(one: Record, two: Record, room: int, other_room: int) -> bool:
    """Effort up to `room` cannot matter any more."""
    cheaper = (one.effort <= max(two.effort, room)) & (one.other_effort <= max(two.other_effort, other_room))
    return bool(cheaper & (one.total >= two.total) & (one.other_total >= two.other_total))


@inline
def _look_ahead(tables: Tables, parts: int) -> tuple[int, int]:
    """Fills `ahead`, and returns the most by which each of the two efforts can grow."""
    ahead, growth, other_growth = tables.ahead, 0, 0
    _set(ahead[parts], ahead[parts], ahead[parts], -1)
    for index in range(parts - 1, -1, -1):
        one, later, both = tables.part[index], ahead[index + 1], ahead[index]
        both.total = later.total + max(0, one.total)
        both.other_total = later.other_total + max(0, one.other_total)
        both.effort = later.effort + min(0, one.effort)
        both.other_effort = later.other_effort + min(0, one.other_effort)
        growth, other_growth = growth + max(0, one.effort), other_growth + max(0, one.other_effort)
    return growth, other_growth


@inline
def _combine(data: Data, state: State, tables: Tables, person: int, other: int, parts: int) -> int:
    """Fills `split` with the combinations that are within budget and better than the present one."""
    part, ahead, split = tables
    growth, other_growth = _look_ahead(tables, parts)
    room = data.person[person].budget - state.tally[person].effort
    other_room = data.person[other].budget - state.tally[other].effort
    present, count = _scores(data, state, person, other, 0, 0), min(1, parts)
    _set(split[0], ahead[parts], ahead[parts], 0)
    for index in range(parts):
        for old in range(count):
            _set(split[count + old], split[old], part[index], 1)
        later, candidates, count = ahead[index + 1], 2 * count, 0
        for new in range(candidates):
            one = split[new]
            best = _scores(
                data, state, person, other, one.total + later.total, one.other_total + later.other_total
            )
            good = best > present and count < MOST_SPLITS and one.effort + later.effort <= room
            good = good and one.other_effort + later.other_effort <= other_room
            for kept in range(count if good else 0):
                good = good and not _dominates(split[kept], one, room - growth, other_room - other_growth)
            state.meter.work += 2 + count // 8
            if good:
                _set(split[count], one, one, 0)
                count += 1
    return count


@routine
def _swap(data: Data, state: State, person: int, other: int, parts: int) -> bool:
    """Books the swap of some components. False if that breaks a rule or raises a penalty."""
    meter = state.meter
    for index in range(2 * meter.loose):
        member, giving = state.loose[index % meter.loose], index >= meter.loose
        if member.sign & parts:
            who = person + other - member.person if giving else member.person
            if giving and clashes(data, state, who, member.job):
                return False
            book(data, state, who, member.job, GIVE if giving else RELEASE)
    settle(data, state)
    if over_budget(data, state, person) or over_budget(data, state, other) or meter.penalties[FORBIDDEN]:
        return False
    return compare(meter.penalties, meter.kept_penalties, 0, UNEVEN) <= 0


@routine
def _improve(data: Data, state: State, tables: Tables, person: int, other: int) -> bool:
    count = _combine(data, state, tables, person, other, _find_parts(data, state, tables, person, other))
    for _ in range(min(count, 4)):
        best, most = NOBODY, (-UNLIMITED, -UNLIMITED)
        for index in range(count):
            split = tables.split[index]
            scores = _scores(data, state, person, other, split.total, split.other_total)
            if split.parts and scores >= most:
                best, most = index, scores
        if best == NOBODY:
            break
        if _swap(data, state, person, other, tables.split[best].parts):
            return True
        undo(data, state, 0)
        tables.split[best].parts = 0
    return False


@kernel
def resplit(data: Data, state: State, tables: Tables, until: int) -> None:
    """Pairs lagging people with anybody, and keeps what improves, until that much work is done."""
    data, state = by_address(data), by_address(state)
    meter = state.meter
    while meter.work < until and meter.lagging:
        meter.work += 20
        person, other = state.lagging[below(meter, meter.lagging)], below(meter, len(data.person))
        if person != other and _improve(data, state, tables, person, other):
            keep(data, state)
            if meter.debug:
                break
        else:
            meter.move += 1
    settle(data, state)
