"""What makes a roster need attention, in a few words."""

from scheduler.domain.roster import Roster
from scheduler.domain.text import count, listed


def shortcomings(roster: Roster) -> str:
    """'2 places open and 1 rule broken', leaving out optional places and what is accepted. Else nothing."""
    places = sum(gap.places for gap in roster.gaps if not gap.shift.optional)
    broken = sum(not one.accepted for one in roster.broken)
    parts = [(places, f"{count(places, 'place')} open"), (broken, f"{count(broken, 'rule')} broken")]
    return listed([text for amount, text in parts if amount])
