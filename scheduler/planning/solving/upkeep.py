"""Whether a published roster is worth planning again, and whether the new plan is worth publishing."""

import json
from collections.abc import Iterable
from dataclasses import fields, is_dataclass, replace
from fractions import Fraction
from hashlib import sha256
from typing import Any, NamedTuple

from scheduler.domain.roster import Breach, Shift
from scheduler.domain.time import hours
from scheduler.period.handover import day_of
from scheduler.period.published import as_today
from scheduler.period.ratings import REFUSED
from scheduler.period.situation import Situation
from scheduler.planning.solving.accepting import whose_rule
from scheduler.planning.solving.checking import Checked

_IDLE_SETTINGS = ("default_satisfaction", "fairness", "carry_over", "time_limit")


class Lack(NamedTuple):
    """What a roster lacks on the days to come, the gravest first. Of two, the smaller is better."""

    below_minimum: Fraction  # places, each counted `priority` times
    broken: int  # the total size of the breaches that are not accepted
    open: Fraction  # places, each counted `priority` times; not those of optional jobs


def lack_of(situation: Situation, checked: Checked) -> Lack:
    """What a checked roster lacks, at today's priorities and among the jobs that have not begun."""
    below, unfilled = Fraction(0), Fraction(0)
    for gap in checked.roster.gaps:
        one = gap.shift if gap.shift.hourly else situation.today(gap.shift)
        if one and not one.optional:
            weight = one.priority * _to_come(situation, one)
            below += weight * max(0, one.minimum - (one.people - gap.places))
            unfilled += weight * gap.places
    return Lack(below, sum(one.size for one in _mendable(situation, checked)), unfilled)


def _to_come(situation: Situation, shift: Shift) -> Fraction:
    """How much of a place can still be filled. A stretch counts as its part of the longest shift."""
    if not shift.hourly:
        return Fraction(not situation.has_begun(shift))
    left = shift.end - (situation.as_of if situation.has_begun(shift) else shift.start)
    return max(Fraction(0), hours(left)) / hours(situation.curves.longest)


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
    values = situation.whole_values
    narrowed = {
        "settings": [pair for pair in _plain(workplace.settings).items() if pair[0] not in _IDLE_SETTINGS],
        "employees": [replace(one, email="", min_hours_per_week=None) for one in workplace.employees],
        "jobs": [replace(shift, note="") for shift in (*situation.all_shifts, *situation.curves.menu())]
        + [replace(part, note="") for curve in situation.curves.all for part in curve.need],
        "ratings": sha256((values.satisfaction == REFUSED).tobytes() + values.effort.tobytes()).hexdigest(),
        "leave": [person.leave for person in situation.people],
        "leave_requests": (),
        "former": (),
    }
    tables = {
        table.name: narrowed.get(table.name, getattr(workplace, table.name)) for table in fields(workplace)
    }
    data = [{name: rows for name, rows in tables.items() if rows}, sorted(replaced_nearby)]
    return sha256(json.dumps(data, default=_plain, sort_keys=True).encode()).hexdigest()


def _plain(value: Any) -> Any:
    """A record without what it leaves at the default, so that a new field changes no digest."""
    if not is_dataclass(value):
        return str(value)
    given = ((one, getattr(value, one.name)) for one in fields(value) if one.compare)
    return {one.name: held for one, held in given if held != one.default}
