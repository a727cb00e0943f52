"""How fair a roster is, in plain words that claim no more than its status and bound prove."""

from decimal import Decimal

from scheduler.domain.roster import Roster, Standing
from scheduler.domain.text import listed, number


def verdict(roster: Roster) -> str:
    """'The worst off is Ada, with 31. No roster does better.'"""
    lowest = worst_off(roster)
    if not lowest:
        return "Nobody can take a job of this period, so there are no scores to compare."
    finding = _finding(roster, lowest)
    if roster.status == "optimal":
        return f"{finding}. No roster does better."
    limit = f"{finding}, and no roster can give more than {score_text(roster, roster.bound)}."
    if roster.bound > roster.value:
        return limit
    unproven = "open places, changes" if roster.gaps else "changes"
    return f"{limit} It is not proven best on {unproven} or minimum hours."


def worst_off(roster: Roster) -> list[Standing]:
    """Those with the lowest score, among the people who can take a job."""
    return [person for person in roster.people if person.counted and person.score == roster.value]


def score_text(roster: Roster, score: Decimal) -> str:
    """'31', or '87.5%' where scores are shares. Shares of several periods add up to no percentage."""
    percent = roster.settings.fairness == "share" and not carries_over(roster)
    return number(score) + ("%" if percent else "")


def score_meaning(roster: Roster) -> str:
    """What this roster's scores measure, as a sentence."""
    meaning = "total satisfaction"
    if roster.settings.fairness == "share":
        meaning = "satisfaction as a percentage of the most that the person could get"
    carried = ", plus the scores carried over from earlier periods" if carries_over(roster) else ""
    return f"A score is {meaning}{carried}."


def carries_over(roster: Roster) -> bool:
    return roster.settings.carry_over > 0 and any(person.carried for person in roster.people)


def _finding(roster: Roster, lowest: list[Standing]) -> str:
    amount = score_text(roster, roster.value)
    if carries_over(roster):
        measure = " including carry-over"
    else:
        measure = " of the most they could get" if roster.settings.fairness == "share" else ""
    if len(lowest) == 1:
        return f"The worst off is {lowest[0].name}, with {amount}{measure}"
    if len(lowest) == len(roster.people):
        return f"Everybody is equally well off, with {amount}{measure}"
    return f"The worst off are {listed([person.name for person in lowest])}, each with {amount}{measure}"
