"""The shifts that a person would like to have."""

from collections.abc import Collection

import numpy as np

from scheduler.domain.roster import Shift
from scheduler.domain.text import fold
from scheduler.period.person import Person
from scheduler.period.ratings import ShiftIndex
from scheduler.period.situation import Situation


def wished_for(situation: Situation, person: Person, own: Collection[Shift]) -> list[Shift]:
    """Those worth anything to them and not theirs, highest rated first.

    A job outside their skills is left out unless they rated it: its default value is no wish.
    """
    index = ShiftIndex(situation.workplace, situation.shifts)
    liking = situation.values.satisfaction[person.row]
    ratings = (rating for rating in situation.workplace.ratings if rating.employee == person.name)
    rated = {column for rating in ratings for column in index.columns(rating.job, rating.day)}
    taken = {shift.key for shift in own}
    return [
        shift
        for column in np.argsort(-liking, kind="stable").tolist()
        if liking[column] > 0
        and (shift := situation.shifts[column]).key not in taken
        and (column in rated or person.skills.issuperset(map(fold, shift.skills)))
    ]
