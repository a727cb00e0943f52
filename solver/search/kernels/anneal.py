"""Simulated annealing with moves of variable length.

No move leaves a clash or passes a budget. Breaches of the primitives are either refused or weighed, as the
settings say. Only valid assignments are recorded as the best.
"""

from math import log

from solver.address import by_address
from solver.jit import inline, kernel, routine
from solver.search.kernels.blocks import begin_block, continue_block, random_spot
from solver.search.kernels.chains import extend, first_hand_over, follow_up, lagging_spot, opening
from solver.search.kernels.counters import settle
from solver.search.kernels.energy import (
    inspect,
    keeps_scores,
    review,
    set_push,
    set_slope,
    unfairness,
    violation_spot,
)
from solver.search.kernels.journal import compare, keep, undo
from solver.search.kernels.layout import (
    CHANGES,
    EXTRA,
    FORBIDDEN,
    MISSING,
    NOBODY,
    OPEN,
    OPTIONAL,
    STEP_COUNT,
    UNEVEN,
    Data,
    Record,
    State,
)
from solver.search.kernels.lines import may_take, over_budget, uniform
from solver.search.kernels.menu import begin_reshaping, close_gap

_CHAIN_TURNS, _BLOCK_TURNS = 7, 3  # the most parts of a move
_ALONE = 0.6  # how often a change to a shift is judged before its gap is closed
_REFUSED = 1e30  # the energy of a rise in a step that is held
_ACCEPTED, _TOO_DEAR, _BREAKS_RUNS = range(3)


@inline
def _cost(state: State, settings: Record, step: int) -> float:
    meter = state.meter
    now, kept = meter.penalties[step], meter.kept_penalties[step]
    if settings.held[step] and now > max(kept, meter.best_penalties[step]):
        return _REFUSED
    return float(settings.price[step] * (now - kept))


@routine
def _judge(data: Data, state: State, settings: Record, allowance: float) -> int:
    """Whether the pending move adds less energy than `allowance`. The cheapest tests come first."""
    meter = state.meter
    for index in range(meter.touched):
        person = state.touched[index]
        if over_budget(data, state, person) or (settings.held[FORBIDDEN] and state.tally[person].overtime):
            return _TOO_DEAR
    if meter.penalties[CHANGES] > data.rules.most_changes or (
        meter.tidying and not keeps_scores(data, state)
    ):
        return _TOO_DEAR
    if data.rules.cover_rows:
        settle(data, state)
    cover = _cost(state, settings, MISSING) + _cost(state, settings, OPEN) + _cost(state, settings, CHANGES)
    cover += _cost(state, settings, OPTIONAL) + _cost(state, settings, EXTRA)
    fills = meter.penalties[OPEN] < meter.kept_penalties[OPEN]
    fills |= meter.penalties[MISSING] < meter.kept_penalties[MISSING]
    if cover >= _REFUSED and not fills:
        return _TOO_DEAR
    energy = unfairness(data, state, settings) / settings.temperature if settings.temperature else 0.0
    if energy + cover >= allowance and not (fills or settings.priced):
        return _TOO_DEAR
    settle(data, state)
    is_valid = not (meter.penalties[FORBIDDEN] or meter.tidying)
    if is_valid and compare(meter.penalties, meter.best_penalties, 0, UNEVEN) < 0:
        return _ACCEPTED
    for step in range(STEP_COUNT):
        energy += _cost(state, settings, step)
    meter.work += 2
    if energy + meter.weighted_breaches < allowance:
        return _ACCEPTED
    return _BREAKS_RUNS if meter.run_breaches > 0 else _TOO_DEAR


@routine
def _block_move(data: Data, state: State, settings: Record, person: int, job: int, taking: bool) -> bool:
    if job == NOBODY or not begin_block(data, state, settings, person, job, taking):
        return False
    allowance = -log(uniform(state.meter))
    for turn in range(_BLOCK_TURNS):
        if turn and not continue_block(data, state, settings):
            break
        verdict = _judge(data, state, settings, allowance)
        if verdict != _TOO_DEAR:
            return verdict == _ACCEPTED
    return False


@routine
def _chain_move(data: Data, state: State, settings: Record, job: int, giver: int, taker: int) -> bool:
    meter, allowance = state.meter, -1.0
    if job == NOBODY or not may_take(data, state, taker, job):
        return False
    meter.gain = meter.steepest = 0
    meter.slack = settings.slack * data.rules.satisfaction_unit / uniform(meter)
    for turn in range(_CHAIN_TURNS):
        if turn:
            job, giver, taker = follow_up(data, state, settings)
        if job != NOBODY and extend(data, state, settings, job, giver, taker):
            if allowance < 0:
                allowance = -log(uniform(meter))
            verdict = _judge(data, state, settings, allowance)
            if verdict == _ACCEPTED or (verdict == _BREAKS_RUNS and settings.blocks):
                return verdict == _ACCEPTED
        elif not turn:
            break
    return False


@routine
def _reshaping_move(data: Data, state: State, settings: Record) -> bool:
    if not begin_reshaping(data, state):
        return False
    allowance = -log(uniform(state.meter))
    if uniform(state.meter) < _ALONE and _judge(data, state, settings, allowance) == _ACCEPTED:
        return True
    return close_gap(data, state) and _judge(data, state, settings, allowance) == _ACCEPTED


@routine
def _find_move(data: Data, state: State, settings: Record) -> bool:
    """Begins a random move, and makes it longer until it is acceptable or the turns run out."""
    meter, person, job, taking, aimed = state.meter, NOBODY, NOBODY, False, True
    meter.partner = NOBODY
    if settings.reshapes and uniform(meter) < settings.reshapes:
        return _reshaping_move(data, state, settings)
    if meter.violations and uniform(meter) < settings.mending:
        person, job, taking = violation_spot(data, state)
    elif meter.lagging and uniform(meter) < settings.focus:
        person, job, taking = lagging_spot(data, state, settings)
    else:
        aimed = False
    if settings.blocks and uniform(meter) < settings.blocks:
        if not aimed:
            person, job, taking = random_spot(data, state, settings)
        return _block_move(data, state, settings, person, job, taking)
    if not aimed:
        person, job, taking = opening(data, state, settings)
    if job == NOBODY:
        return False
    giver, taker = first_hand_over(data, state, settings, person, job, taking)
    return _chain_move(data, state, settings, job, giver, taker)


@kernel
def anneal(data: Data, state: State, settings: Record, until: int) -> None:
    """Tries moves at one temperature until that much work is done."""
    data, state = by_address(data), by_address(state)
    meter = state.meter
    if not data.kind.size:
        meter.work = until
    set_push(data, state, settings)
    while meter.work < until:
        if settings.temperature and meter.work >= meter.review:
            review(data, state, settings)
        if settings.inspection and meter.work >= meter.inspection:
            set_push(data, state, settings)
            inspect(data, state, settings)
        meter.work += 6
        if not _find_move(data, state, settings):
            undo(data, state, 0)
            continue
        for index in range(meter.touched if settings.temperature else 0):
            set_slope(data, state, settings, state.touched[index])
            state.tally[state.touched[index]].moves += 1
        keep(data, state)
        if meter.debug:
            break
    settle(data, state)
