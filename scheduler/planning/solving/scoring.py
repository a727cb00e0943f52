"""Turns total satisfaction into the scores that fairness compares, in hundredths."""

from dataclasses import replace

import numpy as np

from scheduler.domain.text import HUNDREDTHS
from scheduler.errors import FairshiftError
from scheduler.planning.period.carry_over import carried
from scheduler.planning.period.situation import BEFORE_ALL, Situation
from scheduler.planning.rules.check import breaches
from scheduler.planning.rules.translation import Translation, translate
from solver.bounds.alone import best_totals
from solver.model import UNLIMITED, Scoring
from solver.run import Run, Stopped

_WHOLE = 100 * HUNDREDTHS  # a share of 100%
_SECONDS_FOR_SHARES = 120


def scoring_of(situation: Situation, rules: Translation, run: Run) -> Scoring:
    earned, brought, unit = _earned(situation), carried(situation), rules.satisfaction_unit
    if situation.settings.fairness == "points":
        terms = [(before + so_far, unit, 1) for before, so_far in zip(brought, earned, strict=True)]
    else:
        most = _whole_shares(situation, rules, run)
        terms = [
            (before * best + _WHOLE * so_far, _WHOLE * unit, best) if best else (before + _WHOLE, 1, 1)
            for before, so_far, best in zip(brought, earned, most, strict=True)
        ]
    totals = rules.model.satisfaction.sum(axis=1).tolist()
    if any(base + scale * total >= UNLIMITED for (base, scale, _), total in zip(terms, totals, strict=True)):
        raise FairshiftError(
            "The satisfaction figures are too large to add up. Use a smaller scale, such as 0 to 10."
        )
    base, scale, divisor = np.array(terms, np.int64).T.copy()
    has_worked = np.array([bool(person.history) for person in situation.people])
    return Scoring(base, scale, divisor, rules.model.allowed.any(axis=1) | has_worked)


def _earned(situation: Situation) -> list[int]:
    return [
        int(sum(place.satisfaction for place in person.history) * HUNDREDTHS) for person in situation.people
    ]


def first_choice(situation: Situation, rules: Translation, run: Run) -> list[int]:
    """The most satisfaction, in hundredths, that each person could get if they chose first.

    It is taken over the whole period, so that a share does not drift up as the days go by.
    Raises `Stopped` if it cannot be worked out exactly in time.
    """
    most = [a + b for a, b in zip(_earned(situation), _best(situation, rules, run), strict=True)]
    if not any(situation.has_begun(shift) for shift in situation.published.shifts.values()):
        return most
    outset = replace(situation, as_of=BEFORE_ALL)
    return [max(pair) for pair in zip(most, _best(outset, translate(outset), run), strict=True)]


def _best(situation: Situation, rules: Translation, run: Run) -> list[int]:
    # Nothing holds past pins against today's rules, so some may contradict them.
    sound = np.array([not any(breaches(situation, one, situation.pins[one.row])) for one in situation.people])
    model = replace(rules.model, pins=rules.model.pins[sound[rules.model.pins[:, 0]]])
    return [total * rules.satisfaction_unit for total in best_totals(model, run).tolist()]


def _whole_shares(situation: Situation, rules: Translation, run: Run) -> list[int]:
    try:
        return first_choice(situation, rules, Run(time_limit=_SECONDS_FOR_SHARES, interrupt=run.interrupt))
    except Stopped as stop:
        raise FairshiftError(
            f"Could not work out the most that each person could get ({stop}), which `fairness = share` "
            "needs. Plan a shorter period, or run `fairshift config fairness points`."
        ) from None
