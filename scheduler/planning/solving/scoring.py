"""Turns each person's work into the score that fairness compares, in hundredths."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from math import floor, gcd, lcm

import numpy as np

from scheduler.domain.roster import Place
from scheduler.domain.text import HUNDREDTHS
from scheduler.errors import FairshiftError
from scheduler.period.carry_over import carried
from scheduler.period.situation import Situation
from scheduler.planning.solving import burden
from scheduler.planning.solving.shares import most_for_shares
from scheduler.rules.translation import Translation
from solver.model import UNLIMITED, Ints, Model, Scoring
from solver.run import Run

WHOLE = 100 * HUNDREDTHS  # 100%


@dataclass(frozen=True)
class Scale:
    """How one person's score follows from the worth of their places: `carried + start + rate * worth`.

    The worth of a place is its satisfaction in hundredths, or with `fairness = burden` minus its burden.
    """

    carried: int
    start: int
    rate: Fraction
    counted: bool  # whether fairness compares this person

    def score(self, worth: int) -> int:
        """Rounded down."""
        return self.carried + self.start + floor(self.rate * worth)


def scales_of(situation: Situation, translation: Translation, run: Run) -> list[Scale]:
    """Each person's scale under the workplace's meaning of fairness."""
    counted = [
        not person.employee.reserve and bool(person.history or translation.can_take[person.row].any())
        for person in situation.people
    ]
    terms = [(0, Fraction(1))] * len(counted)
    if situation.settings.fairness == "share":
        most = most_for_shares(situation, translation, run)
        terms = [(0, Fraction(WHOLE, best)) if best else (WHOLE, Fraction(0)) for best in most]
    elif situation.settings.fairness == "burden":
        fair = burden.fair_burdens(situation, counted)
        terms = [(WHOLE, WHOLE / part) if part else (0, Fraction(0)) for part in fair]
        counted = [bool(part) for part in fair]
    rows = zip(carried(situation), terms, counted, strict=True)
    return [Scale(brought, start, rate, counts) for brought, (start, rate), counts in rows]


def worth_of(situation: Situation, places: Iterable[Place]) -> int:
    """What these places add up to on a person's scale."""
    if situation.settings.fairness == "burden":
        return -sum(map(burden.of_place, places))
    return int(sum(place.satisfaction for place in places) * HUNDREDTHS)


def scored(situation: Situation, translation: Translation, scales: list[Scale]) -> Model:
    """The translated model, with the satisfaction and scoring under which a solver gets these scores."""
    model = translation.model
    worth, unit = model.satisfaction, translation.satisfaction_unit
    if situation.settings.fairness == "burden":
        worth, unit = _in_units(np.where(model.allowed, -burden.of_values(situation.values), 0))
    worth = worth * np.array([bool(scale.rate) for scale in scales])[:, None]
    terms = []
    for person, scale, total in zip(situation.people, scales, worth.sum(axis=1).tolist(), strict=True):
        base, factor, divisor = _terms(scale, worth_of(situation, person.history), unit, total)
        if abs(base) + factor * abs(total) >= UNLIMITED:
            raise FairshiftError(
                "The satisfaction figures are too large to add up. Use a smaller scale, such as 0 to 10."
            )
        terms.append((base, factor, divisor))
    bases, factors, divisors = np.array(terms, np.int64).T.copy()
    counted = np.array([scale.counted for scale in scales])
    return replace(model, satisfaction=worth, scoring=Scoring(bases, factors, divisors, counted))


def _in_units(matrix: Ints) -> tuple[Ints, int]:
    unit = int(np.gcd.reduce(matrix, axis=None)) or 1
    return matrix // unit, unit


def _terms(scale: Scale, fixed: int, unit: int, total: int) -> tuple[int, int, int]:
    """Whole numbers with which `(base + factor * t) // divisor` is the score of `fixed + unit * t`.

    `total` is the `t` of somebody who takes every job, and so the furthest that it can be from 0.
    """
    step = gcd(fixed, unit)
    rate, worst = scale.rate * step, -(fixed + unit * total) // step
    if worst > 0:
        rate = _rounded_up(rate, worst)
    base, factor = scale.carried + scale.start + rate * (fixed // step), rate * (unit // step)
    divisor = lcm(base.denominator, factor.denominator)
    return int(base * divisor), max(1, int(factor * divisor)), divisor


def _rounded_up(rate: Fraction, most: int) -> Fraction:
    """The least fraction from `rate` up whose denominator is at most `most`.

    Times any whole number up to `most` it rounds up to the same as `rate` does, and it keeps the solvers'
    numbers small.
    """
    near = rate.limit_denominator(most)
    if near >= rate:
        return near
    # The next fraction c/d after a/b has b*c - a*d = 1, with the largest d that is allowed.
    a, b = near.numerator, near.denominator
    d = most - (most + pow(a, -1, b)) % b
    return Fraction((1 + a * d) // b, d)
