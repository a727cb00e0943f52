"""Each person's most profitable bundle at given prices, in integers.

This is weighted interval scheduling with one exact knapsack: the budget, or one sum after another of the
model's first `Series`. Those sums are called weeks here, which they usually are. It branches on
rival sets of jobs. Every other rule only has a price or is ignored, which can only raise a profit.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.jit import inline, kernel
from solver.model import UNLIMITED, Bools, Ints

EFFORT, COUNT, WEEKS = 0, 1, 2  # columns of a person's limits; one for each week follows
PINNED, HELD = 1, 2  # bits of `Arrays.marks`
BARRED = -(2**30)  # the satisfaction of a pair that is not allowed

_FIRST_SIDES = 0x1555_5555_5555_5555  # the bits of `Arrays.sides` that come first in their pair
_MOST_BRANCHES = 4  # for one person; then a bundle may keep jobs of rival sets

# `size` and `cells` are in the knapsack's units, and `after` is the first offer that can follow. Where
# the next offer has a new knapsack, the `space_if` fields give its space; elsewhere they are negative.
_OFFER_FIELDS = ("job", "profit", "size", "cells", "after", "space_if_left", "space_if_taken")
OFFER = np.dtype([(name, "i8") for name in _OFFER_FIELDS])


class Arrays(NamedTuple):
    """A model as `choose` reads it. Jobs are in the order of their starts."""

    satisfaction: NDArray[np.int32]  # [person, job], or BARRED
    effort: NDArray[np.int32]  # [person, job]
    marks: NDArray[np.uint8]  # [person, job]
    successor: NDArray[np.int32]  # [rest, job]: the first job that can follow it
    rest: Ints  # [person]: a row of `successor`
    week: Ints  # [job]: where its load begins; never decreases
    load: Ints  # [job, 2]: in that week and in the next
    limit: Ints  # [person, column], or UNLIMITED
    by_week: Bools  # [person]: the knapsack is the weekly hours, not the budget
    sides: Ints  # [job]: bit 2k or 2k + 1 is set if it is in one of the k-th pair of rival sets
    by_form: Ints  # [form]: its first row of `entries`. One more ends the last.
    by_job: Ints  # [job]: likewise, for `forms`
    entries: Ints  # [entry, 2]: a job of a form, and its amount
    forms: Ints  # [entry, 2]: a form that a job is in, and its amount


class Prices(NamedTuple):
    """The multipliers of one step, as integers."""

    weight: Ints  # [person, side]: paid for a point of satisfaction
    handicap: Ints  # [person]: the second side is chosen if its profit is greater by more than this
    job: Ints  # [job]: charged for a place
    limit: Ints  # [person, column]: charged for a unit
    form: Ints  # [person, form]: charged for a unit
    bonus: Ints  # [marks]: paid for a pinned or held pair


class Bundles(NamedTuple):
    """The result, and the space in which it is worked out."""

    profit: Ints  # [person, side]: no bundle on that side has more
    total: Ints  # [person]
    used: Ints  # [person, column]
    summed: Ints  # [person, form]
    takers: Ints  # [job]
    marked: Ints  # [marks]: how many such pairs are taken
    offers: Any  # of OFFER
    gains: Ints  # [job]: what it would bring one person, or 0
    lists: Ints  # [3, entry]: the jobs of one bundle, those of the best so far, and sides to do without
    split: Ints  # [person]: the first bit of the pair that gives them two sides, or 0; it lasts between calls
    side: Ints  # [person]: the side that they chose, 0 or 1; it lasts too
    earlier: Ints  # [job]: how many offers come before it
    table: Ints  # [offer * width + space]: the most profit from that offer on


@inline
def _set_gains(arrays: Arrays, prices: Prices, gains: Ints, person: int, side: int) -> None:
    weight, charge = prices.weight[person, side], prices.limit[person]
    likings, efforts, marks = arrays.satisfaction[person], arrays.effort[person], arrays.marks[person]
    per_effort, per_job, weekly = charge[EFFORT], charge[COUNT], len(charge) > WEEKS + 2
    for job in range(len(likings)):
        profit = weight * likings[job] + prices.bonus[marks[job]] - prices.job[job] - per_job
        if per_effort:
            profit -= per_effort * efforts[job]
        if weekly:
            week = WEEKS + arrays.week[job]
            profit -= charge[week] * arrays.load[job, 0] + charge[week + 1] * arrays.load[job, 1]
        gains[job] = profit
    for form in range(prices.form.shape[1]):
        for entry in range(
            arrays.by_form[form], arrays.by_form[form + 1] if prices.form[person, form] else 0
        ):
            gains[arrays.entries[entry, 0]] -= prices.form[person, form] * arrays.entries[entry, 1]
    for job in range(len(likings)):
        gains[job] *= likings[job] != BARRED


@inline
def _list_offers(arrays: Arrays, bundles: Bundles, person: int, without: int) -> int:
    """The jobs that would be profitable by themselves, and are on none of the sides `without`."""
    count, successor = 0, arrays.successor[arrays.rest[person]]
    for job in range(len(successor)):
        bundles.earlier[job] = count
        bundles.offers[count].job, bundles.offers[count].profit = job, bundles.gains[job]
        count += (bundles.gains[job] > 0) & (arrays.sides[job] & without == 0)
    bundles.earlier[len(successor)] = count
    for offer in bundles.offers[:count]:
        offer.after = bundles.earlier[successor[offer.job]]
        offer.size, offer.cells, offer.space_if_left, offer.space_if_taken = 0, 1, -1, -1
    return count


@inline
def _space(limit: Ints, column: int, unit: int) -> int:
    return int(limit[column] // unit) if limit[column] < UNLIMITED else 0


@inline
def _measure(arrays: Arrays, offers: Any, count: int, person: int, width: int) -> None:
    """Sizes the offers in a unit that keeps every knapsack below `width`."""
    limit, unit = arrays.limit[person], 1
    if not arrays.by_week[person]:
        unit += _space(limit, EFFORT, width)
        for offer in offers[:count]:
            offer.size = arrays.effort[person, offer.job] // unit if limit[EFFORT] < UNLIMITED else 0
            offer.cells = _space(limit, EFFORT, unit) + 1
        return
    for week in range(WEEKS, len(limit)):
        unit = max(unit, _space(limit, week, width) + 1)
    offers[count].job = len(arrays.week) - 1
    for index in range(count):
        offer = offers[index]
        week, load = WEEKS + arrays.week[offer.job], arrays.load[offer.job]
        if_left = WEEKS + arrays.week[offers[index + 1].job]
        if_taken = WEEKS + arrays.week[offers[offer.after].job]
        offer.size = load[0] // unit if limit[week] < UNLIMITED else 0
        offer.cells = _space(limit, week, unit) + 1
        if if_left > week:
            offer.space_if_left = _space(limit, if_left, unit)
        if if_taken > week:
            spill = load[1] // unit if if_taken == week + 1 else 0
            offer.space_if_taken = max(0, _space(limit, if_taken, unit) - spill)


@inline
def _fill_table(table: Ints, offers: Any, count: int, width: int) -> int:
    work = 0
    for space in range(width):
        table[count * width + space] = 0
    for index in range(count - 1, -1, -1):
        offer = offers[index]
        row, left, taken = table[index * width :], table[(index + 1) * width :], table[offer.after * width :]
        cells, size, profit = offer.cells, offer.size, offer.profit
        if offer.space_if_left < 0 and offer.space_if_taken < 0:  # the usual case, which is vectorised
            for space in range(min(size, cells)):
                row[space] = left[space]
            row, left = row[size:], left[size:]
            for space in range(cells - size):
                row[space] = max(left[space], profit + taken[space])
            work += 3 + cells // 24
            continue
        for space in range(cells):
            row[space] = left[_space_after(offer.space_if_left, space)]
            if space >= size:
                row[space] = max(row[space], profit + taken[_space_after(offer.space_if_taken, space - size)])
        work += 3 + cells // 6
    return work


@inline
def _space_after(fresh: int, remaining: int) -> int:
    return remaining if fresh < 0 else fresh


@inline
def _trace(bundles: Bundles, count: int, width: int) -> tuple[int, int]:
    """Lists the best bundle's jobs. Returns its profit and how many they are."""
    offers, table = bundles.offers, bundles.table
    index, space, length = 0, offers[0].cells - 1 if count else 0, 0
    profit = table[space]
    while index < count:
        offer = offers[index]
        left = _space_after(offer.space_if_left, space)
        if table[index * width + space] == table[(index + 1) * width + left]:
            index, space = index + 1, left
        else:
            index, space = offer.after, _space_after(offer.space_if_taken, space - offer.size)
            bundles.lists[0, length] = offer.job
            length += 1
    return profit, length


@inline
def _first_pair_broken(arrays: Arrays, jobs: Ints, length: int) -> int:
    """The first bit of a pair of rival sets that both have one of the jobs, or 0."""
    sides = 0
    for index in range(length):
        sides |= arrays.sides[jobs[index]]
    both = sides & (sides >> 1) & _FIRST_SIDES
    return both & -both


@inline
def _account(arrays: Arrays, bundles: Bundles, person: int, job: int) -> None:
    used = bundles.used[person]
    bundles.total[person] += arrays.satisfaction[person, job]
    bundles.takers[job] += 1
    bundles.marked[arrays.marks[person, job]] += 1
    used[EFFORT] += arrays.effort[person, job]
    used[COUNT] += 1
    used[WEEKS + arrays.week[job]] += arrays.load[job, 0]
    used[WEEKS + arrays.week[job] + 1] += arrays.load[job, 1]
    for entry in range(arrays.by_job[job], arrays.by_job[job + 1]):
        bundles.summed[person, arrays.forms[entry, 0]] += arrays.forms[entry, 1]


@kernel
def choose(arrays: Arrays, prices: Prices, bundles: Bundles, width: int) -> int:
    """Adds everybody's best bundle to `bundles`, and returns the work done.

    Sizes are rounded down until a knapsack has at most `width` steps, so 1 means no knapsack.
    """
    work, jobs, best_jobs, waiting = 0, bundles.lists[0], bundles.lists[1], bundles.lists[2]
    for person in range(len(arrays.rest)):
        split, first = bundles.split[person], bundles.side[person]
        best, best_length, branches = -UNLIMITED, 0, 0
        for turn in range(2 if split else 1):
            side = first ^ turn
            _set_gains(arrays, prices, bundles.gains, person, side)
            waiting[0], left, handicap = split << side, 1, side * prices.handicap[person]
            while left:
                left -= 1
                without = waiting[left]
                count = _list_offers(arrays, bundles, person, without)
                if width > 1 and count:
                    _measure(arrays, bundles.offers, count, person, width)
                work += len(arrays.week) // 5 + _fill_table(bundles.table, bundles.offers, count, width)
                profit, length = _trace(bundles, count, width)
                both = _first_pair_broken(arrays, jobs, length)
                if profit - handicap > best and both and branches < _MOST_BRANCHES:
                    waiting[left], waiting[left + 1] = without | both, without | both << 1
                    left, branches = left + 2, branches + 1
                    bundles.split[person] = bundles.split[person] or both
                    continue
                bundles.profit[person, side] = max(bundles.profit[person, side], profit)
                if profit - handicap > best:
                    best, best_length, bundles.side[person] = profit - handicap, length, side
                    for index in range(length):
                        best_jobs[index] = jobs[index]
        if not split:
            bundles.profit[person, 1] = best
        for index in range(best_length):
            _account(arrays, bundles, person, best_jobs[index])
    return work
