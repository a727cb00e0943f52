"""What stays on record from roster to roster: accepted breaches, past ones, and what really happened."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date, datetime

from scheduler.domain.packs import rules_in_force
from scheduler.domain.roster import Breach, Gap, Place, Roster, Standing
from scheduler.domain.time import DAY
from scheduler.period.published import as_today
from scheduler.period.sheets import with_losses
from scheduler.period.situation import Situation
from scheduler.rules.audit import excused


class KnownBreaches:
    """Breaches that were found before, such as the accepted ones. `breach in known` asks about a new one."""

    def __init__(self, own: Iterable[Breach], of_neighbours: Iterable[Breach] = ()) -> None:
        self._known: dict[tuple[object, ...], list[tuple[Breach, bool]]] = defaultdict(list)
        for breaches, is_own in ((own, True), (of_neighbours, False)):
            for one in breaches:
                self._known[whose_rule(one)].append((one, is_own))

    @property
    def own(self) -> list[Breach]:
        """Without the neighbours'."""
        return [one for known in self._known.values() for one, is_own in known if is_own]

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
        found += excused(situation, roster)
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


def with_past_breaches(situation: Situation, earlier: Sequence[Roster], roster: Roster) -> Roster:
    """A new roster, with those breaches of the rosters before it that are over and still true.

    The `earlier` rosters have today's names. A must that is over counts as accepted: nothing can mend it.
    """
    if not earlier or not situation.published.history:
        return roster
    coming = {shift.day for shift in roster.shifts if not situation.has_begun(shift)}
    changed = _changed_days(earlier, roster)
    rules = {None, *(rule.id for rule in rules_in_force(situation.workplace))}
    found = defaultdict(list)
    for one in (*roster.broken, *roster.unmet):
        found[whose_rule(one)].append(one)

    def stays(old: Breach) -> bool:
        first, last = old.first_day, old.last_day
        beside = DAY * (old.employee is not None)  # a run of days is mended on the day next to it
        return (
            old.id in rules
            and (old.id is not None or old.weight is not None)  # the rest are faults that were accepted
            and first <= roster.period.last
            and roster.period.first <= last
            and not any(first <= day <= last for day in coming)
            and not any(first - beside <= day <= last + beside for day in changed[old.employee])
            and not any(one.first_day <= last and first <= one.last_day for one in found[whose_rule(old)])
        )

    broken = [replace(old, accepted=True) for one in earlier for old in one.broken if stays(old)]
    unmet = (*(old for one in earlier for old in one.unmet if stays(old)), *roster.unmet)
    return replace(
        roster,
        broken=(*broken, *roster.broken),
        unmet=unmet,
        people=_recounted(roster.people, earlier, unmet),
    )


def _changed_days(earlier: Iterable[Roster], roster: Roster) -> defaultdict[str | None, set[date]]:
    """For each name the days on which their places differ, and under None those on which anybody's do."""
    old, new = (
        {(place.employee, place.shift.key, place.shift.day) for one in side for place in one.places}
        for side in (earlier, [roster])
    )
    days: defaultdict[str | None, set[date]] = defaultdict(set)
    for name, _, day in old ^ new:
        days[name].add(day)
        days[None].add(day)
    return days


def _recounted(
    people: Iterable[Standing], earlier: Sequence[Roster], unmet: Iterable[Breach]
) -> tuple[Standing, ...]:
    """With the wishes of past days among those that apply, and those in `unmet` not among the met."""
    applied = {one.name: one.wishes for roster in earlier for one in roster.people}
    asked = {one.name: one.basis.asked or () for roster in earlier for one in roster.people if one.basis}
    missed = defaultdict(set)
    for breach in unmet:
        missed[breach.employee].add(whose_rule(breach))
    return tuple(
        replace(one, wishes=wishes, wishes_met=wishes - len(missed[one.name]), basis=basis)
        for one in people
        for own in [{*asked.get(one.name, ()), *((one.basis and one.basis.asked) or ())}]
        for basis in [replace(one.basis, asked=tuple(sorted(own))) if one.basis and own else one.basis]
        for wishes in [max(one.wishes, applied.get(one.name, 0), len(missed[one.name]))]
    )


def with_history_of(situation: Situation, roster: Roster, until: datetime) -> Situation:
    """The situation in which what started before `until` is as in `roster`, and not as it was published."""
    employees = situation.workplace.employees
    new = as_today(roster, employees)

    def corrected(old: Roster) -> Roster:
        def is_past(part: Place | Gap) -> bool:
            return part.shift.start < until and part.shift.day in old.period and part.shift.day in new.period

        if not old.period.overlaps(new.period):
            return old
        old = as_today(old, employees)
        recorded = replace(
            old,
            places=(*filter(is_past, new.places), *(one for one in old.places if not is_past(one))),
            gaps=(*filter(is_past, new.gaps), *(one for one in old.gaps if not is_past(one))),
            people=tuple({one.name: one for one in (*new.people, *old.people)}.values()),
        )
        return with_losses(situation.workplace, old, recorded)

    return replace(situation, nearby=[corrected(old) for old in situation.nearby])


def with_published_history(situation: Situation, draft: Roster) -> Roster:
    """A draft under today's names, with what has started as it is published."""
    published, started = situation.published, situation.started
    return replace(
        draft,
        places=(*published.history, *(one for one in draft.places if one.shift.key not in started)),
        gaps=(*published.past_gaps, *(one for one in draft.gaps if one.shift.key not in started)),
        people=tuple({**published.former, **{one.name: one for one in draft.people}}.values()),
    )


def as_seen_from(situation: Situation, roster: Roster) -> Situation:
    """The situation with the corrections to history that a roster makes, if it may make any.

    It may if it is newer than what is published, and was made by hand or hands over a running job.
    """
    situation = situation.knowing(roster)
    published = [old for old in situation.nearby if old.period.overlaps(roster.period)]
    if not published or not roster.as_of or any(0 < roster.number <= old.number for old in published):
        return situation
    if roster.origin in ("hand", "import") or any(place.shift.full_end for place in roster.places):
        return with_history_of(situation, roster, min(roster.as_of, situation.as_of))
    return situation
