"""Says what stands between a roster and a must that it does not keep."""

from collections.abc import Callable, Collection
from itertools import islice

from scheduler.domain.roster import Breach, Shift
from scheduler.domain.text import listed
from scheduler.domain.time import day_label
from scheduler.period.person import Person
from scheduler.period.situation import Situation
from scheduler.rules.kinds import KINDS
from scheduler.rules.scope import Scope

_MOST_NAMED = 3  # places tried for one breach
_MOST_TRIES = 30_000  # for one roster, each counted as often as the period has days


class InTheWay:
    """Tries the places that might mend each breach. In a roster with very many, the later ones go untried."""

    def __init__(
        self,
        situation: Situation,
        crew: Callable[[Shift], Collection[int]],
        obstacle: Callable[[Person, Shift], Breach | None],
    ) -> None:
        """`crew` gives the rows of a shift's people, and `obstacle` what keeps somebody from it."""
        self._situation, self._crew, self._obstacle = situation, crew, obstacle
        self._tries_left = _MOST_TRIES // len(situation.period)

    def sentence(self, scope: Scope, breach: Breach) -> str:
        """' In the way: Sam is on leave.', or nothing where no one thing is."""
        if self._tries_left <= 0:
            return ""
        situation, kind = self._situation, KINDS[scope.rule.rule]
        person = situation.named.get(breach.employee or "")
        missing = (
            (situation.people[row], shift)
            for row, shift in kind.wanted(scope, breach, person)
            if shift.key in situation.columns and row not in self._crew(shift)
        )
        wanted = list(islice(missing, _MOST_NAMED + 1))
        several = len({shift.key for _, shift in wanted}) > 1
        facts = [self._why_not(one, shift, several) for one, shift in wanted[:_MOST_NAMED]]
        facts += [self._why_stays(person, shift) for shift in kind.unwanted(scope, breach)[:2] if person]
        if named := "; ".join(dict.fromkeys(filter(None, facts))):
            return f" In the way{', among others' * (len(wanted) > _MOST_NAMED)}: {named}."
        return ""

    def _try(self, person: Person, shift: Shift) -> Breach | None:
        self._tries_left -= 1
        return self._obstacle(person, shift)

    def _why_not(self, person: Person, shift: Shift, name_it: bool) -> str:
        if against := self._try(person, shift):
            is_named = not name_it or day_label(shift.day) in against.obstacle
            return against.obstacle if is_named else f"for {shift.label}, {against.obstacle}"
        if self._situation.has_begun(shift):
            return f"{shift.label} has begun"
        crew = sorted(self._crew(shift))
        if len(crew) >= shift.maximum:
            return (
                f"{shift.label} is full with {listed([self._situation.people[row].name for row in crew], 3)}"
            )
        return ""

    def _why_stays(self, person: Person, shift: Shift) -> str:
        if shift in self._situation.pins[person.row]:
            return f"{person.name} is pinned to {shift.label}"
        crew = self._crew(shift)
        if all(self._try(other, shift) for other in self._situation.people if other.row not in crew):
            return f"nobody else can take {shift.label}"
        return ""
