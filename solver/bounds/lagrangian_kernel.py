"""Each person's most profitable bundle at given prices, in integers.

This is weighted interval scheduling with one exact knapsack: the budget, or the hours of one week
after another. Listed conflicts and days in a row are ignored, which can only raise a profit.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.jit import kernel, routine
from solver.model import UNLIMITED, Bools, Ints

EFFORT, COUNT, WEEKS = 0, 1, 2  # columns of a person's limits; one for each week follows
PINNED, HELD = 1, 2  # bits of `Market.marks`

# `size` and `spill` are in the knapsack's units; `after` is the first offer that can follow.
OFFER = np.dtype([(name, "i8") for name in ("job", "profit", "stage", "size", "spill", "after")])


class Market(NamedTuple):
    """Jobs are in the order of their starts."""

    satisfaction: NDArray[np.int32]  # [person, job], negative where barred
    effort: NDArray[np.int32]  # [person, job]
    marks: NDArray[np.uint8]  # [person, job]
    start: Ints
    end: Ints
    rest: Ints
    week: Ints  # [job]: where its load begins; never decreases
    load: Ints  # [job, 2]: in that week and in the next
    limit: Ints  # [person, column], or UNLIMITED
    by_week: Bools  # [person]: the knapsack is the weekly hours, not the budget


class Prices(NamedTuple):
    weight: Ints  # [person]: paid for a point of satisfaction
    job: Ints  # [job]: charged for a place
    limit: Ints  # [person, column]: charged for a unit
    bonus: Ints  # [marks]: paid for a pinned or held pair


class Choices(NamedTuple):
    """The result, and the space in which it is worked out."""

    profit: Ints  # [person]
    total: Ints  # [person]
    used: Ints  # [person, column]
    takers: Ints  # [job]
    marked: Ints  # [marks]: how many such pairs are taken
    offers: Any  # of OFFER
    table: Ints  # [offer, room]: the most profit from that offer on


@routine
def _list_offers(market: Market, prices: Prices, offers: Any, person: int) -> int:
    weight, charge, count = prices.weight[person], prices.limit[person], 0
    for job in range(len(market.start)):
        liking, week = market.satisfaction[person, job], WEEKS + market.week[job]
        profit = weight * liking + prices.bonus[market.marks[person, job]] - prices.job[job]
        profit -= charge[EFFORT] * market.effort[person, job] + charge[COUNT]
        profit -= charge[week] * market.load[job, 0] + charge[week + 1] * market.load[job, 1]
        offers[count].job, offers[count].profit = job, profit
        count += (profit > 0) & (liking >= 0)
    return count


@routine
def _room(limit: Ints, stage: int, unit: int) -> int:
    return int(limit[stage] // unit) if limit[stage] < UNLIMITED else 0


@routine
def _measure(market: Market, offers: Any, count: int, person: int, width: int) -> int:
    """Sizes the offers in a unit, which it returns, that keeps every knapsack below `width`."""
    limit, by_week, unit = market.limit[person], market.by_week[person], 1
    for stage in range(WEEKS, len(limit)) if by_week else range(EFFORT, EFFORT + 1):
        unit = max(unit, _room(limit, stage, width) + 1)
    for index in range(count):
        offer = offers[index]
        job = offer.job
        offer.stage = WEEKS + market.week[job] if by_week else EFFORT
        size = market.load[job, 0] if by_week else market.effort[person, job]
        offer.size = size // unit if limit[offer.stage] < UNLIMITED else 0
        offer.spill = market.load[job, 1] // unit if by_week and limit[offer.stage + 1] < UNLIMITED else 0
        free, after, beyond = market.end[job] + market.rest[person], index + 1, count
        while after < beyond:
            middle = (after + beyond) >> 1
            after, beyond = (
                (middle + 1, beyond) if market.start[offers[middle].job] < free else (after, middle)
            )
        offer.after = after
    offers[count].stage = len(limit) - 1  # a last week, in which no job begins
    return unit


@routine
def _fresh_room(offers: Any, limit: Ints, unit: int, index: int, taken: bool) -> int:
    """The room at the next offer if that is in a later stage, else -1."""
    offer = offers[index]
    stage = offers[offer.after if taken else index + 1].stage
    if stage == offer.stage:
        return -1
    return max(0, _room(limit, stage, unit) - (offer.spill if taken and stage == offer.stage + 1 else 0))


@routine
def _fill_table(table: Ints, offers: Any, count: int, limit: Ints, unit: int) -> int:
    work = 0
    for room in range(table.shape[1]):
        table[count, room] = 0
    for index in range(count - 1, -1, -1):
        offer = offers[index]
        row, skipped, taken = table[index], table[index + 1], table[offer.after]
        rooms, size, profit = _room(limit, offer.stage, unit) + 1, offer.size, offer.profit
        fresh = _fresh_room(offers, limit, unit, index, False)
        for room in range(rooms):
            row[room] = skipped[room if fresh < 0 else fresh]
        fresh, fitting = _fresh_room(offers, limit, unit, index, True), row[size:rooms]
        for left in range(len(fitting)):
            fitting[left] = max(fitting[left], profit + taken[left if fresh < 0 else fresh])
        work += 8 + rooms // 12
    return work


@routine
def _trace(market: Market, choices: Choices, count: int, person: int, unit: int) -> None:
    offers, table, limit, used = choices.offers, choices.table, market.limit[person], choices.used[person]
    index, room = 0, _room(limit, offers[0].stage, unit)
    choices.profit[person] = table[0, room]
    while index < count:
        offer, fresh = offers[index], _fresh_room(offers, limit, unit, index, False)
        left = room if fresh < 0 else fresh
        if table[index, room] == table[index + 1, left]:
            index, room = index + 1, left
            continue
        job, fresh = offer.job, _fresh_room(offers, limit, unit, index, True)
        index, room = offer.after, room - offer.size if fresh < 0 else fresh
        choices.total[person] += market.satisfaction[person, job]
        choices.takers[job] += 1
        choices.marked[market.marks[person, job]] += 1
        used[EFFORT] += market.effort[person, job]
        used[COUNT] += 1
        used[WEEKS + market.week[job]] += market.load[job, 0]
        used[WEEKS + market.week[job] + 1] += market.load[job, 1]


@kernel
def choose(market: Market, prices: Prices, choices: Choices, width: int) -> int:
    """Adds everybody's best bundle to `choices`, and returns the work done.

    Sizes are rounded down until a knapsack has at most `width` steps, so 1 means no knapsack.
    """
    work = 0
    for person in range(len(market.rest)):
        count = _list_offers(market, prices, choices.offers, person)
        unit = _measure(market, choices.offers, count, person, width)
        work += _fill_table(choices.table, choices.offers, count, market.limit[person], unit)
        _trace(market, choices, count, person, unit)
    return work + market.satisfaction.size // 2
