"""What the annealing minimises: a smooth stand-in for leximin, with multipliers that adapt.

A person's energy is exp(-score / softness), so the worse off count for more, and in the limit the
order is leximin itself. As in an augmented Lagrangian method, people who stay below the common
level get a `boost` of their weight, and those who lag a `dual_price` for each point that they lack.

The annealing may pass through breaches. Each counter has a penalty weight, which an inspection raises where
it finds a breach and lowers elsewhere, so every rule ends up just as dear as it needs to be. Moves are aimed
at the breaches that were found.
"""

from math import ceil, exp, inf

from solver.jit import inline, routine
from solver.search.kernels.counters import distance, extent, run_breach, settle
from solver.search.kernels.journal import score_of
from solver.search.kernels.layout import (
    GROUP,
    NOBODY,
    PLAIN,
    RUNS,
    STEP_COUNT,
    SUM,
    UNKNOWN,
    Data,
    Record,
    State,
)
from solver.search.kernels.lines import any_job, below, may_take

_MOST_BOOST = 6.0
_RESPONSE = 10  # moves of a person, after which their boost takes a full step
_MOST_DUAL_PRICE = 3.0  # for each unit of lack
_DUAL_DECAY = 0.92  # what is left of a dual price after each review at which the person is not lagging
_HUGE = 2.0**61
MOST_LACK = 16  # how many times as much attention the worst off get


@inline
def _standing(data: Data, state: State, settings: Record, person: int, total: int) -> float:
    facts = data.person[person]
    return float(facts.lead + facts.points * total - state.tally[person].boost * settings.softness)


@inline
def unfairness(data: Data, state: State, settings: Record) -> float:
    """The energy that the pending move adds, in points of score.

    It is measured against the worst-off person whose total changes, within the settings's horizon. That
    way one temperature suits every part of the sorted list at once.
    """
    meter, rise = state.meter, 0.0
    lowest = meter.level + settings.horizon
    for index in range(meter.touched):
        person = state.touched[index]
        tally = state.tally[person]
        if tally.total != tally.kept_total and data.person[person].counted:
            lowest = min(lowest, max(meter.level, _standing(data, state, settings, person, tally.kept_total)))
    for index in range(meter.touched):
        person = state.touched[index]
        tally, facts = state.tally[person], data.person[person]
        rise += settings.effort_share * tally.slope * tally.effort_price * (tally.effort - tally.kept_effort)
        if tally.total != tally.kept_total and facts.counted:
            if tally.total < min(tally.kept_total, tally.floor):
                return inf
            height = _standing(data, state, settings, person, tally.kept_total) - lowest
            gain = facts.points * (tally.total - tally.kept_total)
            weight = exp(min(40.0, -height / settings.softness))
            rise += settings.softness * (exp(-(height + gain) / settings.softness) - weight)
            rise += (
                tally.dual_price
                * facts.points
                * (min(tally.kept_total, tally.aim) - min(tally.total, tally.aim))
            )
            meter.work += 3
    return rise


@inline
def keeps_scores(data: Data, state: State) -> bool:
    """Whether the pending move leaves the sorted list of scores as it is."""
    for index in range(state.meter.touched):
        person, surplus = state.touched[index], 0
        if state.tally[person].total == state.tally[person].kept_total or not data.person[person].counted:
            continue
        score = score_of(data, person, state.tally[person].total)
        for other in state.touched[: state.meter.touched]:
            if data.person[other].counted:
                tally = state.tally[other]
                surplus += (score_of(data, other, tally.total) == score) - (tally.score == score)
        state.meter.work += 3
        if surplus:
            return False
    return True


@inline
def set_slope(data: Data, state: State, settings: Record, person: int) -> None:
    """A tamed derivative of the person's energy, by which moves are steered."""
    tally, facts = state.tally[person], data.person[person]
    height = (_standing(data, state, settings, person, tally.total) - state.meter.level) / settings.softness
    weight = 1 / (1 + height) if height > 0 else 1 + min(3.0, -height)
    tally.slope = facts.counted * facts.points * (weight + 0.2 * tally.dual_price * (tally.total < tally.aim))


@inline
def _can_rise(data: Data, state: State, person: int) -> bool:
    return bool(data.person[person].counted and state.tally[person].total < state.tally[person].ceiling)


@inline
def _find_level(data: Data, state: State, settings: Record) -> float:
    """Sets the mean standing of those who can rise, weighted by energy. Returns their mean score."""
    lowest, weights, standings, scores = inf, 1e-300, 0.0, 0.0
    for person in range(len(data.person)):
        if _can_rise(data, state, person):
            lowest = min(lowest, _standing(data, state, settings, person, state.tally[person].total))
    for person in range(len(data.person)):
        if _can_rise(data, state, person):
            standing = _standing(data, state, settings, person, state.tally[person].total)
            weight = exp((lowest - standing) / settings.softness)
            weights += weight
            standings += weight * standing
            scores += weight * state.tally[person].score
    state.meter.level = standings / weights
    return scores / weights


@inline
def _reprice(data: Data, state: State, person: int) -> None:
    """Effort is worth nearly what it earns to a person whose budget is used up, and else nothing."""
    tally = state.tally[person]
    used_up = (data.person[person].budget - tally.effort) < tally.effort / (1 + tally.count)
    tally.effort_price += 0.05 * (
        used_up * 0.7 * max(0, tally.total) / (1 + tally.effort) - tally.effort_price
    )


@inline
def _adapt(data: Data, state: State, settings: Record, person: int, mean: float) -> float:
    """Adapts a person's multipliers. Returns their lack: 0 if they are not lagging, else from 1 up."""
    tally = state.tally[person]
    # A boost waits for the person to respond, or it would overshoot wherever moves are scarce.
    step = min(1.0, max(-1.0, (mean - tally.score) / settings.softness)) * min(
        1.0, (tally.moves + 0.1) / _RESPONSE
    )
    tally.boost, tally.moves = min(_MOST_BOOST, max(0.0, tally.boost + settings.boost_step * step)), 0
    if not data.person[person].counted or tally.total >= tally.aim:
        tally.dual_price *= _DUAL_DECAY
        return 0.0
    lack: float = min(MOST_LACK, 1 + 3 * (tally.aim - tally.total) / data.rules.satisfaction_unit)
    tally.dual_price = min(_MOST_DUAL_PRICE * lack, tally.dual_price + settings.dual_step * lack)
    _reprice(data, state, person)
    return lack


@routine
def review(data: Data, state: State, settings: Record) -> None:
    """Sets everybody's aim and multipliers, and lists those who lag, each as often as they lack."""
    meter, mean, goal = state.meter, _find_level(data, state, settings), settings.goal
    if settings.rank < len(state.best_ranking):
        goal = max(goal, state.best_ranking[settings.rank] + 1)
    meter.lagging = 0
    for person in range(len(data.person)):
        tally, facts = state.tally[person], data.person[person]
        tally.aim = ceil(min(tally.ceiling, max(-_HUGE, (goal - facts.lead) / facts.points - 1e-6)))
        lack = int(_adapt(data, state, settings, person, mean))
        set_slope(data, state, settings, person)
        for _ in range(lack if facts.favourites else 0):
            state.lagging[meter.lagging] = person
            meter.lagging += 1
    meter.work += 6 * len(data.person)
    meter.review = meter.work + settings.review


_TRIES = 4
_PAIRING = 4  # one in so many moves at a breach is a swap with somebody who has one too


@inline
def _note(state: State, number: int, source: int) -> None:
    meter = state.meter
    violation = state.violation[meter.violations if meter.violations < len(state.violation) else 0]
    violation.counter, violation.source = number, source
    meter.violations = min(meter.violations + 1, len(state.violation))


@inline
def _inspect_runs(data: Data, state: State, number: int, limit: Record) -> bool:
    """Notes a cell of each run that breaks the limit, unless that cell and its neighbours are known."""
    counter, breached = state.counter[number], False
    shape, cell = data.shape[counter.shape], counter.cell
    while state.cells[cell] != UNKNOWN:
        length = 1 + extent(state, cell, 1, state.cells[cell], len(state.cells))
        at_edge = cell == counter.cell or state.cells[cell + length] == UNKNOWN
        if state.cells[cell] == limit.pattern and run_breach(limit, length, at_edge):
            first = shape.source_from + cell - counter.cell - 1
            offset = below(state.meter, length + 2)
            for turn in range(length + 2):
                source = first + (offset + turn) % (length + 2)
                if shape.source_from <= source < shape.source_to and data.sources[source] != NOBODY:
                    _note(state, number, source)
                    breached = True
                    break
        cell += length
    state.meter.work += (cell - counter.cell) >> 1
    return breached


@inline
def _inspect_counter(data: Data, state: State, number: int, limit: Record) -> bool:
    counter = state.counter[number]
    if counter.kind == RUNS:
        return _inspect_runs(data, state, number, limit)
    shape = data.shape[counter.shape]
    breached = counter.kind == SUM and distance(limit, counter.value) > 0
    for index in range(shape.watcher_from, shape.watcher_to):
        breached |= state.watcher[index].size > 0
    if breached and shape.source_to > shape.source_from:
        _note(state, number, NOBODY)
    return bool(breached)


@routine
def inspect(data: Data, state: State, settings: Record) -> None:
    """Lists the breaches of the steps that have a push, and adapts every counter's penalty weight."""
    meter = state.meter
    meter.violations = 0
    for number in range(len(state.counter)):
        counter, most = state.counter[number], 0.0
        if counter.kind == GROUP:
            continue
        for index in range(counter.use_from, counter.use_to):
            limit = data.limit[data.use[index].limit]
            pushed = settings.push[limit.step] > 0 and meter.penalties[limit.step] > 0
            if pushed and _inspect_counter(data, state, number, limit):
                most = max(most, settings.most_weight[limit.step])
        eased = max(1.0, counter.penalty_weight * settings.weight_decay)
        counter.penalty_weight = max(eased, min(most, counter.penalty_weight * settings.weight_growth))
    meter.work += len(state.counter) >> 1
    meter.inspection = meter.work + settings.inspection


@inline
def set_push(data: Data, state: State, settings: Record) -> None:
    """Takes over the settings' push. Call it between moves, and before any penalty weight changes."""
    settle(data, state)
    state.meter.weighted_breaches = 0
    for step in range(STEP_COUNT):
        state.meter.push[step] = settings.push[step]


@inline
def _fellow(state: State, counter: Record) -> int:
    """Somebody else with a breach, of the same shape if one comes up. Two halves can make one block."""
    other = counter
    for _ in range(_TRIES):
        other = state.counter[state.violation[below(state.meter, state.meter.violations)].counter]
        if other.shape == counter.shape and other.person != counter.person:
            break
    return int(other.person) if other.person != counter.person else NOBODY


@routine
def violation_spot(data: Data, state: State) -> tuple[int, int, bool]:
    """A person and a job at one of the breaches last found, and whether they should take it or give it up.

    The job is NOBODY where no such job was found. It may set `meter.partner`.
    """
    meter = state.meter
    violation = state.violation[below(meter, meter.violations)]
    counter = state.counter[violation.counter]
    if below(meter, _PAIRING) == 0:
        meter.partner = _fellow(state, counter)
    shape, way = data.shape[counter.shape], 0
    for index in range(counter.use_from, counter.use_to if counter.kind == SUM else 0):
        limit = data.limit[data.use[index].limit]
        if limit.pattern == PLAIN and meter.push[limit.step] > 0 and distance(limit, counter.value):
            way = 1 if counter.value * limit.scale < limit.least else -1
    taking = way > 0 if way else below(meter, 2) == 0
    for _ in range(_TRIES):
        meter.work += 2
        source, person = violation.source, counter.person
        if source == NOBODY:
            source = shape.source_from + below(meter, shape.source_to - shape.source_from)
        signal = data.signal[data.sources[source]]
        job = data.members[signal.member_from + below(meter, signal.member_to - signal.member_from)]
        facts, listed = data.job[job], state.staffing[job].listed
        if person == NOBODY and not taking and listed:
            return state.holder[facts.place + below(meter, listed)], job, False
        if person == NOBODY:
            person = data.takers[job, below(meter, facts.takers)]
        if taking and may_take(data, state, person, job):
            return person, job, True
        if not taking or counter.kind == RUNS:
            first, last = data.members[signal.member_from], data.members[signal.member_to - 1]
            job = any_job(state, person, first, last + 1)
            if job != NOBODY:
                return person, job, False
            taking = counter.kind == RUNS
    if way < 0 and counter.person != NOBODY:
        return counter.person, any_job(state, counter.person, shape.job_from, shape.job_to), False
    return NOBODY, NOBODY, False
