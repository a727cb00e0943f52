"""The pins that hold in a period, those that leave overrides, and those that contradict."""

from collections import defaultdict
from collections.abc import Iterator

from scheduler.domain.roster import Shift
from scheduler.domain.text import count, listed
from scheduler.errors import FairshiftError
from scheduler.planning.period.situation import Situation
from scheduler.planning.rules.breach import shifts_named
from scheduler.planning.rules.check import bars, breaches

_MOST_SHOWN = 10


def overridden(situation: Situation) -> Iterator[str]:
    """A warning for each person whose leave or employment dates override a pin."""
    for person in situation.people:
        lost: dict[str, list[Shift]] = defaultdict(list)
        for shift in situation.pins_entered.get(person.name, ()):
            if person.is_away_for(shift):
                lost[next(bars(situation, person, shift)).fact].append(shift)
        for why, shifts in lost.items():
            yield f"{person.name} is pinned to {shifts_named(shifts)}, but {why}, so the pin is set aside."


def require_consistent(situation: Situation) -> None:
    """Refuse pins that cannot all hold, and name them."""
    found = list(_contradictions(situation))
    if found:
        more = [f"and {len(found) - _MOST_SHOWN} more"] if found[_MOST_SHOWN:] else []
        lines = "".join(f"\n  {line}" for line in (*found[:_MOST_SHOWN], *more))
        raise FairshiftError(
            f"These pins cannot hold from {situation.period}:{lines}\n"
            "See them with `fairshift pin list`, and remove one with `fairshift pin remove`."
        )


def _contradictions(situation: Situation) -> Iterator[str]:
    crews: dict[Shift, list[str]] = defaultdict(list)
    for person in situation.people:
        shifts = situation.pins[person.row]
        for shift in shifts:
            crews[shift].append(person.name)
        for breach in breaches(situation, person, shifts) if shifts else ():
            named = [f"{shift.label} (id {shift.job})" for shift in breach.shifts if shift in shifts]
            yield f"{person.name} is pinned to {listed(named)}, but {breach.as_obstacle()}."
    for shift, names in crews.items():
        if len(names) > shift.people:
            needs = count(shift.people, "person", "people")
            yield f"{shift.label} needs {needs}, but {listed(names)} are pinned to it."
