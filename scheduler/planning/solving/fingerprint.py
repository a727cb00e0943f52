"""A digest of the data that decides whether a period's open places and broken rules can be mended.

It takes in every table and every setting, but for the parts that are named here as making no difference.
So a new table or setting counts from the day that it is added.
"""

from collections.abc import Iterable
from dataclasses import asdict, fields, replace
from hashlib import sha256

from scheduler.period.ratings import REFUSED, values_of
from scheduler.period.situation import Situation

_IDLE_SETTINGS = ("default_satisfaction", "fairness", "carry_over", "time_limit")


def fingerprint(situation: Situation, replaced_nearby: Iterable[int]) -> str:
    """A text that changes when the data does, as far as it bears on the situation's period.

    It does not move with the time of day, with likes and dislikes, or with jobs and leave of other weeks.
    Of the neighbouring periods it takes the numbers of the rosters that were replaced, since a neighbour
    that is newly published frees nobody.
    """
    workplace = situation.workplace
    values = values_of(workplace, situation.all_shifts)
    narrowed = {
        "settings": [pair for pair in asdict(workplace.settings).items() if pair[0] not in _IDLE_SETTINGS],
        "employees": [replace(one, email="", min_hours_per_week=None) for one in workplace.employees],
        "jobs": [replace(shift, note="") for shift in situation.all_shifts],
        "ratings": sha256((values.satisfaction == REFUSED).tobytes() + values.effort.tobytes()).hexdigest(),
        "leave": [person.leave for person in situation.people],
    }
    tables = [narrowed.get(table.name, getattr(workplace, table.name)) for table in fields(workplace)]
    return sha256(repr((tables, sorted(replaced_nearby))).encode()).hexdigest()
