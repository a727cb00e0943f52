"""The pins that leave overrides in a period, and those that cannot hold."""

from collections import defaultdict
from collections.abc import Iterator

from scheduler.domain.roster import Shift
from scheduler.domain.text import count, listed
from scheduler.errors import FairshiftError
from scheduler.notices import Command, Notice
from scheduler.period.situation import Situation
from scheduler.rules.check import RosterCheck
from scheduler.rules.rulebook import rulebook_of
from scheduler.rules.scope import Work
from scheduler.rules.words import shifts_named

_MOST_SHOWN = 10


def overridden(situation: Situation) -> Iterator[str]:
    """A warning for each person whose leave or employment dates override a pin."""
    for person in situation.people:
        lost: dict[str, list[Shift]] = defaultdict(list)
        for shift in situation.pins_entered.get(person.name, ()):
            if person.is_away_for(shift):
                breach = next(rulebook_of(situation).obstacles(Work(person, [shift]), shift))
                lost[breach.obstacle.removeprefix(f"{person.name} ")].append(shift)
        for why, shifts in lost.items():
            yield f"{person.name} is pinned to {shifts_named(shifts)}, but {why}, so the pin is set aside."


def require_consistent(situation: Situation) -> None:
    """Refuse pins that cannot all hold, and name them."""
    found = list(contradictions(situation))
    if found:
        more = [f"and {len(found) - _MOST_SHOWN} more"] if found[_MOST_SHOWN:] else []
        lines = "".join(f"\n  {line}" for line in (*found[:_MOST_SHOWN], *more))
        raise FairshiftError(
            Notice.of(
                f"These pins cannot hold from {situation.period}:{lines}",
                "To see them, and remove one",
                Command("pin list"),
                Command.of("pin remove", "NAME", "JOB"),
            )
        )


def contradictions(situation: Situation) -> Iterator[str]:
    """A sentence for each case of pins that break a rule that forbids work, or overfill a job."""
    pins = {person.name: shifts for person in situation.people if (shifts := situation.pins[person.row])}
    crews: dict[Shift, list[str]] = defaultdict(list)
    for name, shifts in pins.items():
        for shift in shifts:
            crews[shift].append(name)
    for breach in RosterCheck(situation, pins).faults() if pins else ():
        shifts = [
            shift for shift in breach.shifts if shift in (pins[breach.employee] if breach.employee else crews)
        ]
        names = (
            [breach.employee] if breach.employee else sorted({n for shift in shifts for n in crews[shift]})
        )
        named = listed([f"{shift.label} (id {shift.job})" for shift in shifts])
        verb = "is" if len(names) == 1 else "are"
        yield f"{listed(names)} {verb} pinned to {named}, but {breach.obstacle}."
    for shift, names in crews.items():
        if len(names) > shift.maximum:
            needs = f"{'needs' if shift.maximum == shift.people else 'takes at most'} "
            needs += count(shift.maximum, "person", "people")
            yield f"{shift.label} {needs}, but {listed(names)} are pinned to it."
