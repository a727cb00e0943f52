"""Each person's most profitable bundle at given prices, in integers.

This is weighted interval scheduling with one exact knapsack: the budget, or the hours of one week
after another. Listed conflicts and days in a row are ignored, which can only raise a profit.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.jit import inline, kernel
from solver.model import UNLIMITED, Bools, Ints

EFFORT, COUNT, WEEKS = 0, 1, 2  # columns of a person's limits; one for each week follows
PINNED, HELD = 1, 2  # bits of `Market.marks`

# `size` and `rooms` are in the knapsack's units, and `after` is the first offer that can follow. Where
# the next offer has a new knapsack, the `room_if` fields give its room; elsewhere they are negative.
_OFFER_FIELDS = ("job", "profit", "size", "rooms", "after", "room_if_left", "room_if_taken")
OFFER = np.dtype([(name, "i8") for name in _OFFER_FIELDS])


class Market(NamedTuple):
    """Jobs are in the order of their starts."""

    satisfaction: NDArray[np.int32]  # [person, job], negative where barred
    effort: NDArray[np.int32]  # [person, job]
    marks: NDArray[np.uint8]  # [person, job]
    successor: NDArray[np.int32]  # [rest, job]: the first job that can follow it
    rest: Ints  # [person]: a row of `successor`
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
    earlier: Ints  # [job]: how many offers come before it
    table: Ints  # [offer * width + room]: the most profit from that offer on


@inline
def _list_offers(market: Market, prices: Prices, choices: Choices, person: int) -> int:
    """The jobs that would be profitable by themselves."""
    weight, charge, count = prices.weight[person], prices.limit[person], 0
    likings, efforts, marks = market.satisfaction[person], market.effort[person], market.marks[person]
    per_effort, per_job, weekly = charge[EFFORT], charge[COUNT], len(charge) > WEEKS + 2
    for job in range(len(likings)):
        profit = weight * likings[job] + prices.bonus[marks[job]] - prices.job[job] - per_job
        if per_effort:
            profit -= per_effort * efforts[job]
        if weekly:
            week = WEEKS + market.week[job]
            profit -= charge[week] * market.load[job, 0] + charge[week + 1] * market.load[job, 1]
        choices.earlier[job] = count
        choices.offers[count].job, choices.offers[count].profit = job, profit
        count += (profit > 0) & (likings[job] >= 0)
    choices.earlier[len(likings)] = count
    return count


@inline
def _room(limit: Ints, column: int, unit: int) -> int:
    return int(limit[column] // unit) if limit[column] < UNLIMITED else 0


@inline
def _measure(market: Market, offers: Any, count: int, person: int, width: int) -> None:
    """Sizes the offers in a unit that keeps every knapsack below `width`."""
    limit, unit = market.limit[person], 1
    if not market.by_week[person]:
        unit += _room(limit, EFFORT, width)
        for offer in offers[:count]:
            offer.size = market.effort[person, offer.job] // unit if limit[EFFORT] < UNLIMITED else 0
            offer.rooms = _room(limit, EFFORT, unit) + 1
        return
    for week in range(WEEKS, len(limit)):
        unit = max(unit, _room(limit, week, width) + 1)
    offers[count].job = len(market.week) - 1
    for index in range(count):
        offer = offers[index]
        week, load = WEEKS + market.week[offer.job], market.load[offer.job]
        if_left = WEEKS + market.week[offers[index + 1].job]
        if_taken = WEEKS + market.week[offers[offer.after].job]
        offer.size = load[0] // unit if limit[week] < UNLIMITED else 0
        offer.rooms = _room(limit, week, unit) + 1
        if if_left > week:
            offer.room_if_left = _room(limit, if_left, unit)
        if if_taken > week:
            spill = load[1] // unit if if_taken == week + 1 else 0
            offer.room_if_taken = max(0, _room(limit, if_taken, unit) - spill)


@inline
def _fill_table(table: Ints, offers: Any, count: int, width: int) -> int:
    work = 0
    for room in range(width):
        table[count * width + room] = 0
    for index in range(count - 1, -1, -1):
        offer = offers[index]
        row, left, taken = table[index * width :], table[(index + 1) * width :], table[offer.after * width :]
        rooms, size, profit = offer.rooms, offer.size, offer.profit
        if offer.room_if_left < 0 and offer.room_if_taken < 0:  # the usual case, which is vectorised
            for room in range(min(size, rooms)):
                row[room] = left[room]
            row, left = row[size:], left[size:]
            for room in range(rooms - size):
                row[room] = max(left[room], profit + taken[room])
            work += 3 + rooms // 24
            continue
        for room in range(rooms):
            row[room] = left[_room_after(offer.room_if_left, room)]
            if room >= size:
                row[room] = max(row[room], profit + taken[_room_after(offer.room_if_taken, room - size)])
        work += 3 + rooms // 6
    return work


@inline
def _room_after(fresh: int, remaining: int) -> int:
    return remaining if fresh < 0 else fresh


@inline
def _trace(market: Market, choices: Choices, count: int, person: int, width: int) -> None:
    offers, table, used = choices.offers, choices.table, choices.used[person]
    index, room = 0, offers[0].rooms - 1 if count else 0
    choices.profit[person] = table[room]
    while index < count:
        offer = offers[index]
        job, left = offer.job, _room_after(offer.room_if_left, room)
        if table[index * width + room] == table[(index + 1) * width + left]:
            index, room = index + 1, left
            continue
        index, room = offer.after, _room_after(offer.room_if_taken, room - offer.size)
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
    work = market.satisfaction.size // 5
    for person in range(len(market.rest)):
        count, successor = (
            _list_offers(market, prices, choices, person),
            market.successor[market.rest[person]],
        )
        for offer in choices.offers[:count]:
            offer.after = choices.earlier[successor[offer.job]]
            offer.size, offer.rooms, offer.room_if_left, offer.room_if_taken = 0, 1, -1, -1
        if width > 1 and count:
            _measure(market, choices.offers, count, person, width)
        work += _fill_table(choices.table, choices.offers, count, width)
        _trace(market, choices, count, person, width)
    return work
