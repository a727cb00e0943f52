"""The master problem: shares of each person's lines that together cost least.

It is solved one person at a time, by the method of multipliers. A link's price is its multiplier plus
`stiffness` times its distance from a corner, kept between its slopes. `decision`, from 0 to 1, takes that
part of a person's own shares out of the prices that they see. At 0 the problem is the linear programme,
and at 1 everybody does best with a single line.
"""

import numpy as np

from solver.address import by_address
from solver.columns.kernels.layout import (
    BROKEN,
    CONTRACTS,
    STEPS,
    WISHES,
    Floats,
    Indices,
    Lines,
    Links,
    Mix,
    Scratch,
)
from solver.columns.kernels.pricing import price
from solver.jit import inline, kernel, routine

_EXCHANGES = 4  # of share between two of a person's lines, in one visit


@inline
def _link_price(links: Links, link: int, multiplier: float, level: float, stiffness: float) -> float:
    price = links.slopes[0, link]
    for corner in range(3):
        low, high = links.slopes[corner, link], links.slopes[corner + 1, link]
        price += min(max(multiplier + stiffness * (level - links.corners[corner, link]), low), high) - low
    return float(price)


@inline
def _spread(mix: Mix, person: int, line: int, factor: float, into: Floats) -> None:
    for entry in range(mix.length[person, line]):
        into[mix.link[person, line, entry]] += factor * mix.amount[person, line, entry]


@inline
def _worth(mix: Mix, person: int, line: int, prices: Floats) -> float:
    worth = 0.0
    for entry in range(mix.length[person, line]):
        worth += prices[mix.link[person, line, entry]] * mix.amount[person, line, entry]
    return worth


@inline
def _cost(penalties: Floats, weights: Floats, claim: int) -> float:
    cost: float = weights[WISHES] * penalties[WISHES] * 2 * claim
    for step in range(STEPS):
        cost += weights[step] * penalties[step] * (penalties[step] if step in (CONTRACTS, WISHES) else 1)
    return float(cost)


@inline
def _keep(
    links: Links, mix: Mix, person: int, crew: int, line: Indices, penalties: Floats, slot: int
) -> None:
    """Writes a line into a slot of the person's pool, which must have no share."""
    entries, first = len(line), links.first[crew]
    for index in range(len(line)):
        mix.link[person, slot, index], mix.amount[person, slot, index] = line[index], 1
        for entry in range(first[line[index]], first[line[index] + 1]):
            mix.link[person, slot, entries], mix.amount[person, slot, entries] = (
                links.link[entry],
                links.amount[entry],
            )
            entries += 1
    mix.length[person, slot], mix.jobs[person, slot] = entries, len(line)
    for step in range(STEPS):
        mix.penalties[person, slot, step] = penalties[step]


@routine
def _exchange(mix: Mix, person: int, curvature: float, exchanges: int) -> int:
    """Moves share from the person's dearest lines to the cheapest. Returns the entries that it read."""
    share, work = mix.share[person], 0
    for _ in range(exchanges):
        cheapest, dearest, low, high = -1, -1, np.inf, -np.inf
        for line in range(len(share)):
            if mix.length[person, line] >= 0:
                cost = mix.cost[line] + _worth(mix, person, line, mix.price)
                work += mix.length[person, line]
                if cost < low:
                    cheapest, low = line, cost
                if cost > high and share[line] > 0:
                    dearest, high = line, cost
        if high - low < 1e-7:
            break
        _spread(mix, person, cheapest, 1.0, mix.own)
        _spread(mix, person, dearest, -1.0, mix.own)
        distance = _worth(mix, person, cheapest, mix.own) - _worth(mix, person, dearest, mix.own)
        moved = min(share[dearest], (high - low) / (curvature * distance + 1e-12))
        for line, sign in ((cheapest, 1.0), (dearest, -1.0)):
            share[line] += sign * moved
            for entry in range(mix.length[person, line]):
                link, amount = mix.link[person, line, entry], sign * moved * mix.amount[person, line, entry]
                mix.level[link] += amount
                mix.price[link] += curvature * amount
                mix.own[link] = 0
    return work


@routine
def _free_slot(mix: Mix, person: int) -> int:
    """The dearest line without a share. If all have one, the lightest gives its share to the heaviest."""
    share, slot, heaviest, worst = mix.share[person], 0, 0, -np.inf
    for line in range(len(share)):
        heaviest = line if share[line] > share[heaviest] else heaviest
        if mix.length[person, line] < 0:
            return line
        badness = (
            -1e9 * share[line] - 1e6 if share[line] else mix.cost[line] + _worth(mix, person, line, mix.price)
        )
        if badness > worst:
            slot, worst = line, badness
    if share[slot]:
        _spread(mix, person, slot, -share[slot], mix.level)
        _spread(mix, person, heaviest, share[slot], mix.level)
        share[heaviest], share[slot] = share[heaviest] + share[slot], 0
    return slot


@kernel
def sweep(lines: Lines, scratch: Scratch, links: Links, mix: Mix, weights: Floats, people: Indices) -> None:
    """Visits `people` in turn, looks for a new line for each, and moves the multipliers.

    Without stiffness no share moves, and nothing is squared: it only prices at the multipliers.
    """
    _sweep(by_address(lines), by_address(scratch), by_address(links), by_address(mix), weights, people)


@routine
def _sweep(lines: Lines, scratch: Scratch, links: Links, mix: Mix, weights: Floats, people: Indices) -> None:
    meter, jobs = scratch.meter[0], len(scratch.gain) - 1
    stiffness, decision = meter.stiffness, meter.decision
    for visit in range(len(people)):
        person = int(people[visit])
        share, crew, heaviest = mix.share[person], lines.person[person].crew, 0
        claim = lines.person[person].claim
        for line in range(len(share)):
            mix.cost[line] = _cost(mix.penalties[person, line], weights, claim)
            if share[line]:
                _spread(mix, person, line, share[line], mix.own)
                heaviest = line if share[line] > share[heaviest] else heaviest
        for link in range(len(mix.level)):
            half = -0.5 if links.owner[link] == person else 0.5
            level = mix.level[link] + decision * (half - mix.own[link])
            mix.price[link], mix.own[link] = (
                _link_price(links, link, mix.multiplier[link], level, stiffness),
                0,
            )
        first = links.first[crew]
        for position in range(jobs):
            scratch.asked[position] = mix.price[position]
            for entry in range(first[position], first[position + 1]):
                scratch.asked[position] += links.amount[entry] * mix.price[links.link[entry]]
        for step in range(STEPS):
            slope = 1.0 + 2 * claim * (step == WISHES and stiffness > 0)
            for line in range(len(share) if stiffness and step in (CONTRACTS, WISHES) else 0):
                slope += 2 * share[line] * mix.penalties[person, line, step]
            scratch.weights[step] = weights[step] * slope
        is_urgent = mix.penalties[person, heaviest, BROKEN] > 0
        guide = mix.link[person, heaviest, : mix.jobs[person, heaviest]]
        price(lines, scratch, person, scratch.asked, scratch.weights, guide, is_urgent)
        if scratch.found[0] >= 0:
            slot = _free_slot(mix, person)
            _keep(links, mix, person, crew, scratch.line[: int(scratch.found[0])], scratch.penalties, slot)
            mix.cost[slot] = _cost(scratch.penalties, weights, claim)
        work = _exchange(mix, person, stiffness * (1 - decision), _EXCHANGES * (stiffness > 0))
        meter.work += 300 + 2 * work + 3 * len(mix.level)
    for link in range(len(mix.level)):
        aim = _link_price(links, link, mix.multiplier[link], mix.level[link], stiffness)
        mix.multiplier[link] += meter.learning * (aim - mix.multiplier[link])
