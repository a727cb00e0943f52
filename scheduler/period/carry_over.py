"""What each person brings into a period from the published ones before it."""

from collections import Counter
from collections.abc import Mapping, Sequence
from fractions import Fraction
from math import ceil

from scheduler.domain.roster import Place, Roster, Standing
from scheduler.domain.text import HUNDREDTHS
from scheduler.period.fair_parts import HOURS, exact
from scheduler.period.published import names_today
from scheduler.period.situation import Situation


def carried(situation: Situation) -> list[int]:
    """What each person's score starts from, in hundredths."""
    totals = [Fraction(0)] * len(situation.people)
    for roster in situation.preceding:
        if is_comparable(situation, roster):
            credits, average = _credits(situation, roster)
            totals = [
                total + credits.get(person.name, average)
                for total, person in zip(totals, situation.people, strict=True)
            ]
    return [round(total * HUNDREDTHS) for total in totals]


def requests_granted(situation: Situation) -> list[int]:
    """For each person, how many of their dated requests the rosters of the past year granted."""
    granted = Counter[str]()
    for roster in situation.carried_rosters:
        names = names_today(roster, situation.workplace.employees)
        granted.update({names[one.name]: one.basis.granted for one in roster.people if one.basis})
    return [granted[person.name] for person in situation.people]


def days_missed(
    situation: Situation, keeps_holders: bool, worked: Mapping[str, Sequence[Place]]
) -> list[int]:
    """For each person, the open days of this period that later ones will count at the team average.

    A re-plan gives a joiner, or somebody who is back early, only what is open. So they stay away for
    as many days as the published roster had them away, less those on which they now work.
    """
    period, workplace = situation.period, situation.workplace
    away = [sum(map(presence.is_absent, presence.open_days)) for presence in situation.presence]
    old = next((roster for roster in situation.nearby if roster.period == period), None)
    if old is None or not keeps_holders:
        return away
    names = names_today(old, workplace.employees)
    before = {names[one.name]: one.days_away for one in old.people if one.counted}
    for person, presence in zip(situation.people, situation.presence, strict=True):
        free = len(presence.open_days - {place.shift.day for place in worked.get(person.name, ())})
        away[person.row] = max(away[person.row], min(free, before.get(person.name, free)))
    return away


def is_comparable(situation: Situation, roster: Roster) -> bool:
    """Every roster knows its points, but its shares or loads only if it was made by them."""
    return situation.settings.fairness in ("points", roster.settings.fairness)


def _credits(situation: Situation, roster: Roster) -> tuple[dict[str, Fraction], Fraction]:
    """What each person who took part carries from a roster, and its team average for a whole period.

    Points add up over the days present. A share or a load is a level that already allows for leave, so it
    is weighted by the part of their open days that they were present. Either way the days away are filled
    at the average, so somebody who did as well as the others while they were there ends level with them.
    """
    names = names_today(roster, situation.workplace.employees)
    is_level = situation.settings.fairness != "points"
    present, earned = {}, {}
    for one in roster.people:
        if one.counted:
            name = names[one.name]
            present[name] = 1 - Fraction(one.days_away, one.open_days or len(roster.period))
            earned[name] = _level(one) * present[name] if is_level else Fraction(one.satisfaction)
    average = sum(earned.values(), Fraction(0)) / (sum(present.values()) or 1)
    return {name: earned[name] + (1 - present[name]) * average for name in earned}, average


def _level(standing: Standing) -> Fraction:
    """A share, or what a load was under 100% for any reason but the hours, which are carried for a year."""
    part = dict(standing.basis.parts).get(HOURS.unit) if standing.basis else None
    if standing.load is None or not part:
        return Fraction(standing.score - standing.carried)
    by_hours = Fraction(ceil(100 * HUNDREDTHS * standing.hours / exact(part)), HUNDREDTHS)
    return by_hours - Fraction(standing.load)
