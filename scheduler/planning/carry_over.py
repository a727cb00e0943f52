"""What each person brings into a period from the published ones before it."""

from fractions import Fraction

from scheduler.domain.roster import Roster
from scheduler.domain.text import HUNDREDTHS
from scheduler.planning.published import names_today
from scheduler.planning.situation import Situation


def carried(situation: Situation) -> list[int]:
    """Hundredths, for each person."""
    totals = [Fraction(0)] * len(situation.people)
    for roster in situation.preceding:
        if is_comparable(situation, roster):
            credits, average = _credits(situation, roster)
            totals = [
                total + credits.get(person.name, average)
                for total, person in zip(totals, situation.people, strict=True)
            ]
    return [round(total * HUNDREDTHS) for total in totals]


def is_comparable(situation: Situation, roster: Roster) -> bool:
    """Every roster knows its points, but only one made under `share` knows its shares."""
    return situation.settings.fairness in ("points", roster.settings.fairness)


def _credits(situation: Situation, roster: Roster) -> tuple[dict[str, Fraction], Fraction]:
    """What each person who took part carries from a roster, and its team average for a whole period.

    Points add up over the days present. A share is a level that already allows for leave, so it is
    weighted by the days present. Either way the days away are filled at the average, so somebody
    who did as well as the others while they were there ends level with them.
    """
    names = names_today(roster, situation.workplace.employees)
    by_share = situation.settings.fairness == "share"
    present, earned = {}, {}
    for one in roster.people:
        if one.counted:
            name = names[one.name]
            present[name] = 1 - Fraction(one.days_away, len(roster.period))
            earned[name] = (
                Fraction(one.score - one.carried) * present[name] if by_share else Fraction(one.satisfaction)
            )
    average = sum(earned.values(), Fraction(0)) / (sum(present.values()) or 1)
    return {name: earned[name] + (1 - present[name]) * average for name in earned}, average
