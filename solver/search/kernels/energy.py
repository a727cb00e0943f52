"""What the annealing minimises: a smooth stand-in for leximin, with multipliers that adapt.

A person's energy is exp(-score / softness), so the worse off count for more, and in the limit the
order is leximin itself. As in an augmented Lagrangian method, people who stay below the common
level get a `boost` of their weight, and the needy an `urge`: a cost for each point that they lack.
"""

from math import ceil, exp, inf

from solver.jit import inline, routine
from solver.search.kernels.journal import score_of
from solver.search.kernels.layout import Data, Record, State

_MOST_BOOST = 6.0
_RESPONSE = 10  # moves of a person, after which their boost takes a full step
_MOST_URGE = 3.0  # for each unit of lack
_CALMING = 0.92  # what is left of an urge after each review at which the person is not needy
_HUGE = 2.0**61
MOST_LACK = 16  # how many times as much attention the neediest get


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
        rise += settings.thrift * tally.slope * tally.effort_price * (tally.effort - tally.kept_effort)
        if tally.total != tally.kept_total and facts.counted:
            if tally.total < min(tally.kept_total, tally.floor):
                return inf
            height = _standing(data, state, settings, person, tally.kept_total) - lowest
            gain = facts.points * (tally.total - tally.kept_total)
            weight = exp(min(40.0, -height / settings.softness))
            rise += settings.softness * (exp(-(height + gain) / settings.softness) - weight)
            rise += (
                tally.urge * facts.points * (min(tally.kept_total, tally.aim) - min(tally.total, tally.aim))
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
    tally.slope = facts.counted * facts.points * (weight + 0.2 * tally.urge * (tally.total < tally.aim))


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
    """Adapts a person's multipliers. Returns their lack: 0 if they are not needy, else from 1 up."""
    tally = state.tally[person]
    # A boost waits for the person to respond, or it would overshoot wherever moves are scarce.
    step = min(1.0, max(-1.0, (mean - tally.score) / settings.softness)) * min(
        1.0, (tally.moves + 0.1) / _RESPONSE
    )
    tally.boost, tally.moves = min(_MOST_BOOST, max(0.0, tally.boost + settings.boosting * step)), 0
    if not data.person[person].counted or tally.total >= tally.aim:
        tally.urge *= _CALMING
        return 0.0
    lack: float = min(MOST_LACK, 1 + 3 * (tally.aim - tally.total) / data.rules.satisfaction_unit)
    tally.urge = min(_MOST_URGE * lack, tally.urge + settings.urging * lack)
    _reprice(data, state, person)
    return lack


@routine
def review(data: Data, state: State, settings: Record) -> None:
    """Sets everybody's aim and multipliers, and lists the needy, each as often as they lack."""
    meter, mean, goal = state.meter, _find_level(data, state, settings), settings.goal
    if settings.rank < len(state.best_ranking):
        goal = max(goal, state.best_ranking[settings.rank] + 1)
    meter.needy = 0
    for person in range(len(data.person)):
        tally, facts = state.tally[person], data.person[person]
        tally.aim = ceil(min(tally.ceiling, max(-_HUGE, (goal - facts.lead) / facts.points - 1e-6)))
        lack = int(_adapt(data, state, settings, person, mean))
        set_slope(data, state, settings, person)
        for _ in range(lack if facts.favourites else 0):
            state.needy[meter.needy] = person
            meter.needy += 1
    meter.work += 6 * len(data.person)
    meter.review = meter.work + settings.review
