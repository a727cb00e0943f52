"""Keeps on record what was broken or unmet on days that are over. A check passes over those days."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date

from scheduler.domain.roster import Breach, Roster, Standing
from scheduler.domain.time import DAY
from scheduler.period.situation import Situation
from scheduler.planning.solving.accepting import whose_rule


def with_past_breaches(situation: Situation, earlier: Sequence[Roster], roster: Roster) -> Roster:
    """A new roster, with those breaches of the rosters before it that are over and still true.

    The `earlier` rosters have today's names. A must that is over counts as accepted: nothing can mend it.
    """
    if not earlier or not situation.published.history:
        return roster
    coming = {shift.day for shift in roster.shifts if not situation.has_begun(shift)}
    changed = _changed_days(earlier, roster)
    rules = {None, *(rule.id for rule in situation.workplace.rules)}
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
    people: Iterable[Standing], earlier: Iterable[Roster], unmet: Iterable[Breach]
) -> tuple[Standing, ...]:
    """With the wishes of past days among those that apply, and those in `unmet` not among the met."""
    applied = {one.name: one.wishes for roster in earlier for one in roster.people}
    missed = defaultdict(set)
    for breach in unmet:
        missed[breach.employee].add(whose_rule(breach))
    return tuple(
        replace(one, wishes=wishes, wishes_met=wishes - len(missed[one.name]))
        for one in people
        for wishes in [max(one.wishes, applied.get(one.name, 0), len(missed[one.name]))]
    )
