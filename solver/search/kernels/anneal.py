"""Simulated annealing on a smooth stand-in for leximin.

A person's energy is exp(-score / softness), so the worse off count for more, and in the limit the
order is leximin itself. A move is weighed against the worst-off person whose total it changes:
that way one temperature suits every part of the sorted list at once.
"""

from math import exp, inf, log

import numpy as np

from solver.jit import inline, kernel
from solver.search.kernels.chance import uniform
from solver.search.kernels.layout import CHANGES, SHORTFALL, Data, Record, State
from solver.search.kernels.ledger import GIVE, compare, keep, undo
from solver.search.kernels.moves import propose
from solver.search.kernels.rules import breaks_streak, owns, strain

PLAN = np.dtype(
    [
        ("heat", "f8"),  # the temperature, in points of score
        ("softness", "f8"),  # a person this many points better off counts e times less
        ("horizon", "f8"),  # moves among people above this score are weighed as if one were at it
        ("goal", "i8"),  # people below this score are needy
        ("boosting", "f8"),  # how fast, in units of softness for each review
        ("stiffness", "f8"),  # the least cost of a job's worth of strain; `inf` forbids strain
        ("relaxing", "f8"),  # what a person's stiffness is multiplied by while they are within limits
        ("shortfall_cost", "f8"),  # of a job's worth of shortfall; `inf` allows no more of it
        ("few", "f8"),  # how many of the keenest people are usually tried for a place
        ("tries", "i8"),  # people who are asked in a relay
        ("focus", "f8"),  # this and the rest: shares of the moves
        ("relays", "f8"),
        ("cycles", "f8"),
        ("doubles", "f8"),
        ("mends", "f8"),
    ],
    align=True,
)
_REVIEW = 1500  # work for each person between reviews
_MOST_BOOST = 6.0


@inline
def _standing(data: Data, state: State, plan: Record, person: int, total: int) -> float:
    facts = data.person[person]
    score = facts.base / facts.divisor + facts.points * total
    return float(score - state.tally[person].boost * plan.softness)


@inline
def _unfairness(data: Data, state: State, plan: Record) -> float:
    """The energy that the pending move adds, in points of score."""
    meter, lowest, rise = state.meter, plan.horizon, 0.0
    for index in range(meter.touched):
        person = state.touched[index]
        tally = state.tally[person]
        if tally.total != tally.kept_total and data.person[person].counted:
            lowest = min(lowest, _standing(data, state, plan, person, tally.kept_total))
    for index in range(meter.touched):
        person = state.touched[index]
        tally = state.tally[person]
        if tally.total != tally.kept_total and data.person[person].counted:
            if tally.total < min(tally.kept_total, tally.floor):
                return inf
            rise += exp((lowest - _standing(data, state, plan, person, tally.total)) / plan.softness)
            rise -= exp((lowest - _standing(data, state, plan, person, tally.kept_total)) / plan.softness)
            meter.work += 3
    return float(rise * plan.softness)


@inline
def _strain_cost(data: Data, state: State, plan: Record) -> float:
    cost = 0.0
    for index in range(state.meter.touched):
        person = state.touched[index]
        tally = state.tally[person]
        rise = strain(data, state, person) - tally.kept_strain
        if rise != 0:
            cost += rise * tally.stiffness * plan.stiffness
    return cost


@inline
def keeps_streaks(data: Data, state: State) -> bool:
    for index in range(state.meter.steps if data.rules.streaks else 0):
        step = state.journal[index]
        if step.sign == GIVE and owns(state, step.person, step.job):
            if breaks_streak(data, state, step.person, step.job):
                return False
    return True


@inline
def _accepts(data: Data, state: State, plan: Record) -> bool:
    meter = state.meter
    order = compare(meter.penalties[:SHORTFALL], meter.kept_penalties[:SHORTFALL])
    if order > 0 or meter.penalties[CHANGES] > data.rules.most_changes:
        return False
    cost = _strain_cost(data, state, plan)
    shortfall = meter.penalties[SHORTFALL] - meter.kept_penalties[SHORTFALL]
    if order == 0 and shortfall != 0:
        if plan.shortfall_cost < inf:
            cost += plan.shortfall_cost * shortfall / data.rules.load_unit
        elif shortfall > 0:
            return False
        else:
            order = -1
    if order < 0:  # never at the price of strain, which might not be got rid of again
        good = cost <= 0 and not meter.strained
    else:
        good = cost < inf and cost + _unfairness(data, state, plan) < -plan.heat * log(uniform(meter))
    return good and keeps_streaks(data, state)


@inline
def _can_rise(data: Data, state: State, person: int) -> bool:
    facts, tally = data.person[person], state.tally[person]
    return bool(facts.counted and facts.wishes and tally.total < tally.ceiling)


@inline
def _level(data: Data, state: State, plan: Record) -> float:
    """The mean score of those who can rise, each weighted by their energy."""
    lowest, weights, weighted = inf, 1e-300, 0.0
    for person in range(len(data.person)):
        if _can_rise(data, state, person):
            lowest = min(lowest, _standing(data, state, plan, person, state.tally[person].total))
    for person in range(len(data.person)):
        if _can_rise(data, state, person):
            tally = state.tally[person]
            weight = exp((lowest - _standing(data, state, plan, person, tally.total)) / plan.softness)
            weights, weighted = weights + weight, weighted + weight * tally.score
    return weighted / weights


@inline
def _review(data: Data, state: State, plan: Record) -> None:
    """Lists the needy, and adapts each person's multipliers as in an augmented Lagrangian method."""
    meter, level = state.meter, _level(data, state, plan)
    meter.needy = 0
    for person in range(len(data.person)):
        tally = state.tally[person]
        step = min(1.0, max(-1.0, (level - tally.score) / plan.softness))
        tally.boost = min(_MOST_BOOST, max(0.0, tally.boost + plan.boosting * step))
        factor = 1.1 if tally.kept_strain > 0 else plan.relaxing
        tally.stiffness = min(1e9, max(1.0, tally.stiffness * factor))
        behind = tally.score < plan.goal and _can_rise(data, state, person)
        wanting = tally.shortfall > 0 if plan.shortfall_cost < inf else behind
        if data.person[person].wishes and (wanting or tally.kept_strain > 0):
            state.needy[meter.needy] = person
            meter.needy += 1
    meter.review = meter.work + _REVIEW * len(data.person)


@kernel
def anneal(data: Data, state: State, plan: Record, until: int) -> None:
    """Tries moves at one temperature until that much work is done."""
    meter = state.meter
    while meter.work < until:
        if meter.work >= meter.review:
            _review(data, state, plan)
        meter.work += 6
        if propose(data, state, plan) and _accepts(data, state, plan):
            keep(data, state)
            if meter.debug:
                return
        else:
            undo(data, state, 0)
