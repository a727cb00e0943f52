"""Whether a published roster is worth planning again, and whether the new plan is worth publishing."""

from collections.abc import Iterable
from dataclasses import asdict, fields, replace
from hashlib import sha256
from typing import NamedTuple

from scheduler.domain.roster import Breach
from scheduler.period.handover import day_of
from scheduler.period.published import as_today
from scheduler.period.ratings import REFUSED, values_of
from scheduler.period.situation import Situation
from scheduler.planning.solving.accepting import whose_rule
from scheduler.planning.solving.checking import Checked

_IDLE_SETTINGS = ("default_satisfaction", "fairness", "carry_over", "time_limit")


class Lack(NamedTuple):
    """What a roster lacks on the days to come, the gravest first. Of two, the smaller is better."""

    below_minimum: int  # places, each counted `priority` times
    broken: int  # the total size of the breaches that are not accepted
    open: int  # places, each counted `priority` times; not those of optional jobs


def lack_of(situation: Situation, checked: Checked) -> Lack:
    """What a checked roster lacks, at today's priorities and among the jobs that have not begun."""
    shifts = ((situation.today(gap.shift), gap.places) for gap in checked.roster.gaps)
    gaps = [
        (one, places) for one, places in shifts if one and not one.optional and not situation.has_begun(one)
    ]
    return Lack(
        below_minimum=sum(one.priority * max(0, one.minimum - (one.people - places)) for one, places in gaps),
        broken=sum(one.size for one in _mendable(situation, checked)),
        open=sum(one.priority * places for one, places in gaps),
    )


def untold(situation: Situation, checked: Checked) -> list[Breach]:
    """The broken rules of a published roster that neither it nor a neighbour had when it was published."""
    found = _mendable(situation, checked)
    employees = situation.workplace.employees
    told = [
        one
        for roster in situation.nearby
        if found and roster.broken
        for one in as_today(roster, employees).broken
    ]
    return [
        new
        for new in found
        if not any(
            whose_rule(old) == whose_rule(new)
            and old.first_day <= new.last_day
            and new.first_day <= old.last_day
            for old in told
        )
    ]


def _mendable(situation: Situation, checked: Checked) -> list[Breach]:
    today = day_of(situation.as_of, situation.settings.zone)
    if situation.period.last < today:
        return []
    return [one for one in checked.broken if not one.accepted and one.last_day >= today]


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
