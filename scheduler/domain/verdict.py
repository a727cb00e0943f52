"""How fair a roster is, in plain words that claim no more than its status and bound prove.

With `fairness = burden` a score is 100 less a load, and every sentence here speaks of the load.
"""

from decimal import Decimal

from scheduler.domain.roster import Roster, Standing
from scheduler.domain.tally import regulars, tallies
from scheduler.domain.text import count, listed, number

NOT_PROVEN = "These counts, and how tidy each week is, are not proven to be the best possible."

_FAIR_LOAD = 100
# As parts of what a score is measured against: a gain that nobody would notice, and a bound too far to guide.
_SLIGHT, _VAGUE = Decimal("0.01"), Decimal("0.15")
_UNSOLVED = {"hand": "was changed by hand", "import": "was imported"}


def verdict(roster: Roster) -> str:
    """'The worst off is Ada, with 31, and no roster does better.' `conditions` has the details."""
    lowest = worst_off(roster)
    if not lowest:
        nobody = "Nobody but reserves" if any(one.reserve for one in roster.people) else "Nobody"
        return f"{nobody} can take a shift of this period, so there are no {score_name(roster)}s to compare."
    if not is_solved(roster):
        claim = f"but this roster {_UNSOLVED[roster.origin]}, so nothing is proven about it"
    elif roster.status == "optimal":
        claim = "and no roster does better" + " without giving up something that comes first" * bool(
            _held(roster)
        )
    elif roster.bound == roster.value:
        claim = "and a longer search could only improve other things"
    elif (gain := (roster.bound - roster.value) / _scale(roster)) < _SLIGHT:
        claim = "and a longer search could hardly improve on that"
    elif has_bound(roster) and gain <= _VAGUE:
        claim = f"and a longer search could bring that to {score_text(roster, roster.bound)} at best"
    else:
        claim = "and a longer search may find a fairer roster"
    return f"{_finding(roster, lowest)}, {claim}."


def conditions(roster: Roster) -> str:
    """What the verdict rests on, for `explain`. Nothing where it claims nothing."""
    if not (worst_off(roster) and has_bound(roster)):
        return ""
    found = f"{bound_text(roster)} That is proven of the {worst_name(roster)} alone."
    if roster.status != "optimal":
        found += " It is not proven that no roster does better on what comes before it."
    return found


def is_solved(roster: Roster) -> bool:
    """Whether a solver made the roster."""
    return roster.origin not in _UNSOLVED


def has_bound(roster: Roster) -> bool:
    """Whether its bound is worth showing: a solver found it, and it says more than that loads are above 0.

    A bound does not see that need by the hour must be covered, so there it must pass a fair load.
    """
    plain = _FAIR_LOAD if roster.need else 0
    says_nothing = is_burden(roster) and roster.bound > roster.value and load_of(roster.bound) <= plain
    return is_solved(roster) and not says_nothing


def is_burden(roster: Roster) -> bool:
    """Whether the roster compares people by load, where less is better, rather than by score."""
    return roster.settings.fairness == "burden"


def worst_off(roster: Roster) -> list[Standing]:
    """Those with the lowest score, among the people who can take a job and are not reserves."""
    return [person for person in regulars(roster) if person.score == roster.value]


def score_name(roster: Roster) -> str:
    """What people are compared by: 'score' or 'load'."""
    return "load" if is_burden(roster) else "score"


def worst_name(roster: Roster) -> str:
    """What the worst off has: 'lowest score' or 'heaviest load'."""
    return "heaviest load" if is_burden(roster) else "lowest score"


def shown_score(roster: Roster, score: Decimal) -> Decimal:
    """The number that people see for a score: itself, or the load that it stands for."""
    return load_of(score) if is_burden(roster) else score


def load_of(score: Decimal) -> Decimal:
    """The load, as a percentage, that a score stands for under `burden`."""
    return _FAIR_LOAD - score


def score_text(roster: Roster, score: Decimal) -> str:
    """'31', a share such as '87.5%', or a load. Shares of several periods add up to no percentage."""
    percent = is_burden(roster) or (roster.settings.fairness == "share" and not carries_over(roster))
    return number(shown_score(roster, score)) + ("%" if percent else "")


def score_meaning(roster: Roster) -> str:
    """What this roster's scores or loads measure, as a sentence."""
    if is_burden(roster):
        carried = ", plus what they were over or under in earlier periods" if carries_over(roster) else ""
        return (
            f"A load is a person's work as a percentage of their fair part{carried}. "
            "Work that they dislike weighs more."
        )
    meaning = "total satisfaction"
    if roster.settings.fairness == "share":
        meaning = "satisfaction as a percentage of the most that the person could get"
    carried = ", plus the scores carried over from earlier periods" if carries_over(roster) else ""
    return f"A score is {meaning}{carried}."


def bound_text(roster: Roster) -> str:
    """'The lowest score cannot be above 33.', with the rosters among which that holds."""
    side = "below" if is_burden(roster) else "above"
    among = f", among rosters that {listed(held, most=9)}" if (held := _held(roster)) else ""
    return f"The {worst_name(roster)} cannot be {side} {score_text(roster, roster.bound)}{among}."


def carries_over(roster: Roster) -> bool:
    """Whether anybody's score includes something from earlier periods."""
    return roster.settings.carry_over > 0 and any(person.carried for person in roster.people)


def _scale(roster: Roster) -> Decimal:
    """What a gain is held against: a fair load, or what the worst off has from this roster."""
    own = min(abs(one.score - one.carried) for one in worst_off(roster))
    return Decimal(_FAIR_LOAD) if is_burden(roster) else own or Decimal("0.01")


def _finding(roster: Roster, lowest: list[Standing]) -> str:
    amount = "a load of " * is_burden(roster) + score_text(roster, roster.value)
    if carries_over(roster):
        amount += " including carry-over"
    elif roster.settings.fairness == "share":
        amount += " of the most they could get"
    if len(lowest) == 1:
        return f"The worst off is {lowest[0].name}, with {amount}"
    if len(lowest) == len(roster.people):
        return f"Everybody is equally well off, with {amount}"
    if len(lowest) == sum(not one.reserve for one in roster.people):
        return f"Reserves apart, everybody is equally well off, with {amount}"
    return f"The worst off are {listed([person.name for person in lowest])}, each with {amount}"


def _held(roster: Roster) -> list[str]:
    """What came before the scores in this roster. The bound holds only for rosters that do as well there."""
    people, burden = roster.people, is_burden(roster)
    has_rules = roster.broken or roster.unmet or any(one.wishes for one in people)
    found = {
        "fill as many places": bool(roster.gaps) or burden,  # an empty roster loads nobody
        "make as few changes": roster.replanned,
        "keep the rules and wishes equally well": bool(has_rules) or roster.settings.law not in ("", "none"),
        "keep as close to the contracts": any(one.due_hours is not None for one in people),
        "use reserves as little": any(one.reserve for one in people),
        "share nights and weekends as well": burden
        and any(one.nights or one.weekends for one in tallies(roster).values()),
    }
    return [condition for condition, applies in found.items() if applies]


def shortcomings(roster: Roster) -> str:
    """'2 places open and 1 rule broken', leaving out optional places and what is accepted. Else nothing."""
    places = sum(gap.places for gap in roster.needed_gaps)
    broken = len(roster.unaccepted)
    parts = [(places, f"{count(places, 'place')} open"), (broken, f"{count(broken, 'rule')} broken")]
    return listed([text for amount, text in parts if amount])
