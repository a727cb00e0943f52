"""A digest of the data that decides whether a period's open places can be filled."""

from collections.abc import Iterable
from dataclasses import replace
from hashlib import sha256

from scheduler.planning.period.ratings import REFUSED, values_of
from scheduler.planning.period.situation import Situation


def fingerprint(situation: Situation, replaced_nearby: Iterable[int]) -> str:
    """It does not move with the time of day, with likes and dislikes, or with leave in other weeks.

    A neighbour that is newly published only adds rules, so of the neighbours it takes just the
    numbers of the rosters that were replaced.
    """
    workplace, settings = situation.workplace, situation.settings
    values = values_of(workplace, situation.all_shifts)
    people = [
        (replace(one.employee, email="", min_hours_per_week=None), one.rest, one.budget, one.leave)
        for one in situation.people
    ]
    rules = (workplace.conflicts, workplace.pins, settings.week_start, settings.max_changes)
    digest = sha256(repr((situation.all_shifts, people, rules, sorted(replaced_nearby))).encode())
    digest.update((values.satisfaction == REFUSED).tobytes())
    digest.update(values.effort.tobytes())
    return digest.hexdigest()
