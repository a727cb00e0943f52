"""Breaches that the manager has accepted, and whether a breach found today is still one of them."""

from collections import defaultdict
from collections.abc import Iterable

from scheduler.domain.roster import Breach, Roster
from scheduler.period.published import as_today
from scheduler.period.situation import Situation


class KnownBreaches:
    """Breaches that were found before, such as the accepted ones. `breach in known` asks about a new one."""

    def __init__(self, own: Iterable[Breach], of_neighbours: Iterable[Breach] = ()) -> None:
        self._known: dict[tuple[object, ...], list[tuple[Breach, bool]]] = defaultdict(list)
        for breaches, is_own in ((own, True), (of_neighbours, False)):
            for one in breaches:
                self._known[whose_rule(one)].append((one, is_own))

    def of_rule(self, rule: str) -> list[Breach]:
        """Those of one kind of rule, without the neighbours'."""
        return [one for known in self._known.values() for one, is_own in known if is_own and one.rule == rule]

    def __bool__(self) -> bool:
        return bool(self._known)

    def __contains__(self, breach: Breach) -> bool:
        return any(_covers(old, breach, is_own) for old, is_own in self._known.get(whose_rule(breach), ()))


def whose_rule(breach: Breach) -> tuple[str, str | None, str | None]:
    """The rule that a breach is of, and the person."""
    return breach.rule, breach.id, breach.employee


def accepted_in(situation: Situation, rosters: Iterable[Roster]) -> list[Breach]:
    """The accepted breaches of these rosters under today's names, less those whose jobs have moved since."""
    found = []
    for roster in rosters:
        if any(one.accepted for one in roster.broken):
            moved = {
                shift.key
                for shift in roster.shifts
                if (today := situation.today(shift)) and (today.start, today.end) != (shift.start, shift.end)
            }
            breaches = as_today(roster, situation.workplace.employees).broken
            found += [one for one in breaches if one.accepted and moved.isdisjoint(one.keys)]
    return found


def accepted_for(situation: Situation, rosters: Iterable[Roster]) -> KnownBreaches:
    """What is accepted in these rosters of the period, or in a neighbour: a breach may lie across an edge."""
    neighbours = [one for one in situation.nearby if not situation.period.covers(one.period)]
    return KnownBreaches(accepted_in(situation, rosters), accepted_in(situation, neighbours))


def _covers(old: Breach, new: Breach, is_own: bool) -> bool:
    """Whether `new` is `old` again, or a part of it. Both are of the same rule and person."""
    if new.size > old.size:
        return False
    same_days = old.first_day <= new.first_day and new.last_day <= old.last_day
    if not new.forbids and new.employee is not None:  # too little work: there is no job to tell it by
        return same_days
    if new.keys and set(new.keys) <= set(old.keys):
        return True
    # A limit on a stretch names only the jobs of the roster that it is seen from.
    return same_days and (not new.keys or (not is_own and set(new.keys).isdisjoint(old.keys)))
