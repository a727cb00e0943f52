"""Simulated annealing with moves of variable length. Every assignment that it passes is valid."""

from math import inf, log

from solver.jit import inline, kernel
from solver.search.kernels.chance import uniform
from solver.search.kernels.choices import follow_up, opening
from solver.search.kernels.energy import review, set_slope, unfairness
from solver.search.kernels.journal import compare, keep, undo
from solver.search.kernels.layout import CHANGES, NOBODY, SHORTFALL, Data, Record, State
from solver.search.kernels.moves import extend
from solver.search.kernels.rules import keeps_streaks, may_take, over_limit

_TURNS = 7  # the most hand-overs in a move


@inline
def _accepts(data: Data, state: State, settings: Record, allowance: float) -> bool:
    """Penalties decide first. Where they are equal, the energy may rise by `allowance`."""
    meter = state.meter
    order = compare(meter.penalties[:SHORTFALL], meter.kept_penalties[:SHORTFALL])
    shortfall = meter.penalties[SHORTFALL] - meter.kept_penalties[SHORTFALL]
    if settings.shortfall_cost < inf:
        allowance -= settings.shortfall_cost * shortfall / data.rules.load_unit
    elif order == 0:
        order = shortfall
    if order > 0 or meter.penalties[CHANGES] > data.rules.most_changes:
        return False
    for index in range(meter.touched):
        if over_limit(data, state, state.touched[index]):
            return False
    return (order < 0 or unfairness(data, state, settings) < allowance) and keeps_streaks(data, state)


@inline
def _find_move(data: Data, state: State, settings: Record) -> bool:
    """Begins a random move, and makes it longer until it is acceptable or the turns run out."""
    meter, allowance = state.meter, -1.0
    job, giver, taker = opening(data, state, settings)
    if job == NOBODY or not may_take(data, state, taker, job):
        return False
    meter.gain = meter.steepest = 0
    meter.slack = settings.slack * data.rules.satisfaction_unit / uniform(meter)
    for turn in range(_TURNS):
        if turn:
            job, giver, taker = follow_up(data, state, settings)
        if job != NOBODY and extend(data, state, settings, job, giver, taker):
            if allowance < 0:
                allowance = -settings.heat * log(uniform(meter))
            if _accepts(data, state, settings, allowance):
                return True
        elif not turn:
            break
    return False


@kernel
def anneal(data: Data, state: State, settings: Record, until: int) -> None:
    """Tries moves at one temperature until that much work is done."""
    meter = state.meter
    while meter.work < until:
        if meter.work >= meter.review:
            review(data, state, settings)
        meter.work += 6
        if not _find_move(data, state, settings):
            undo(data, state, 0)
            continue
        for index in range(meter.touched):
            set_slope(data, state, settings, state.touched[index])
            state.tally[state.touched[index]].moves += 1
        keep(data, state)
        if meter.debug:
            return
