"""`fairness = burden`: what each job weighs on a person, and how much of that is their fair part.

A job's burden is its effort times (2 - satisfaction / 10), with satisfaction capped at 10. Here it is a
whole number: seconds of effort times thousandths.
"""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from scheduler.domain.roster import Place
from scheduler.domain.text import HUNDREDTHS
from scheduler.period.presence import fair_parts
from scheduler.period.ratings import SECONDS, Values, values_of
from scheduler.period.situation import Situation
from solver.model import Ints

_FULLY_LIKED = 10 * HUNDREDTHS


def of_values(values: Values) -> Ints:
    """The burden of each shift to each person."""
    return values.effort * (2 * _FULLY_LIKED - np.clip(values.satisfaction, 0, _FULLY_LIKED))


def of_place(place: Place) -> int:
    """The burden of a place to its holder."""
    liked = min(int(place.satisfaction * HUNDREDTHS), _FULLY_LIKED)
    return int(place.effort * SECONDS) * (2 * _FULLY_LIKED - liked)


def fair_burdens(situation: Situation, sharing: Sequence[bool]) -> list[Fraction]:
    """Each person's part of the whole period's effort, at their own mean burden for a unit of effort.

    The mean is over the places that they could take, so rating everything alike changes nobody's load.
    It is 0 for those who are not `sharing`.
    """
    shifts = situation.all_shifts
    values = situation.values if shifts == situation.shifts else values_of(situation.workplace, shifts)
    places, burdens = np.array([shift.people for shift in shifts], np.int64), of_values(values)
    rows = [row for row, shares in enumerate(sharing) if shares]
    fair = [Fraction(0)] * len(sharing)
    for row, part in zip(rows, fair_parts([situation.presence[row] for row in rows]), strict=True):
        efforts, within_reach = values.effort[row], places * situation.presence[row].able
        if not efforts @ within_reach:  # all that they have is history
            within_reach = places
        if effort := _weighted_sum(efforts, within_reach):
            mean = Fraction(_weighted_sum(burdens[row], within_reach), effort)
            fair[row] = part * _weighted_sum(efforts, places) * mean
    return fair


def _weighted_sum(amounts: Ints, weights: Ints) -> int:
    """In Python's integers, which cannot overflow."""
    return int(amounts.astype(object) @ weights.astype(object))
