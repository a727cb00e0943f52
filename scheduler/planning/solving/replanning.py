"""Planning again: whether it is worth it, and what a re-plan owes to changes that were made by hand."""

import json
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import fields, is_dataclass, replace
from fractions import Fraction
from hashlib import sha256
from typing import Any, NamedTuple

from scheduler.domain.roster import Breach, Place, Roster, Shift
from scheduler.domain.time import hours
from scheduler.period.published import as_today, cut_short, day_of
from scheduler.period.ratings import REFUSED
from scheduler.period.situation import Situation
from scheduler.planning.solving.accepting import (
    KnownBreaches,
    accepted_for,
    accepted_in,
    as_seen_from,
    whose_rule,
    with_past_breaches,
)
from scheduler.planning.solving.checking import Checked, absences, bundles_today, check, unrestricted
from scheduler.rules.check import RosterCheck
from scheduler.rules.kinds import kind_of

Pair = tuple[str, str]  # a person's name and a shift's key
_IDLE_SETTINGS = ("default_satisfaction", "fairness", "carry_over", "time_limit")


def for_replan(situation: Situation, keep: Roster | None = None, fresh: bool = False) -> Situation:
    """The situation from which to plan a period, with all that earlier rosters of it bind the plan to.

    A running job whose holder is away is handed over. Dropped places are barred. Places given by hand
    and those of accepted breaches are fixed, unless the plan is `fresh`. With `keep`, the plan starts from
    that roster, and they are fixed even so. No place is fixed that has something else wrong with it.
    """
    if keep:
        situation = replace(as_seen_from(situation, keep), keep=keep, draft=keep)
    situation = _handed_over(situation)
    sources, held = _sources(situation), situation.published.held
    accepted = KnownBreaches([]) if fresh and not keep else accepted_for(situation, sources)
    dropped = {pair for roster in sources if roster.dropped for pair in _today(situation, roster).dropped}
    by_hand = [place for place in held if place.by_hand] if keep or not fresh else []
    if not (accepted or dropped or by_hand):
        return situation

    broken = RosterCheck(situation, bundles_today(situation, held)).musts() if accepted else []
    standing = [one for one in broken if one in accepted]
    unpinned = {(one.employee or "", one.keys[0]) for one in accepted.own if kind_of(one).yields_to_hand}
    pinned = {(person.name, shift.key) for person in situation.people for shift in situation.pins[person.row]}
    crews = [replace(one, employee=None) for one in accepted.own if kind_of(one).fixes_crew]
    concerned = _concerned([*standing, *crews])
    wanted = [place for place in held if place in by_hand or _is_among(place, concerned)]
    return replace(
        situation,
        kept=_sound(situation, wanted, accepted, unpinned),
        barred=(dropped - pinned) | unpinned,
        accepted=[one for one in standing if not one.forbids],
    )


def carried_on(situation: Situation, roster: Roster) -> Roster:
    """A new plan, with the hand-made marks, dropped places and accepted breaches of the rosters before it."""
    sources = _sources(situation)
    if not sources and not situation.kept and not situation.accepted:
        return roster
    sources = [_today(situation, one) for one in sources]
    by_hand = {_pair(place) for one in sources for place in one.places if place.by_hand}
    roster = replace(
        roster,
        replaces=sources[0].number if sources else None,
        places=tuple(replace(one, by_hand=True) if _pair(one) in by_hand else one for one in roster.places),
        dropped=still_dropped((pair for one in sources for pair in one.dropped), roster),
    )
    earlier = accepted_in(situation, sources)
    if not (earlier or situation.kept or situation.accepted):
        return with_past_breaches(situation, sources, roster)
    # A plan may add to a fixed breach without making it worse, as with a second job on a day that counts.
    fixed = {whose_rule(one) for one in (*earlier, *accepted_in(situation, situation.nearby))}
    found = check(situation, replace(roster, broken=tuple(earlier)))
    inherited = [
        replace(one, accepted=True) for one in found.faults if situation.kept and whose_rule(one) in fixed
    ]
    broken = [*found.broken, *inherited]
    broken += accepted_history(unrestricted(situation), earlier, broken)
    return with_past_breaches(situation, sources, replace(roster, broken=tuple(broken)))


def still_dropped(pairs: Iterable[Pair], roster: Roster) -> tuple[Pair, ...]:
    """The dropped places that still mean something in a roster: the shift is there, and is not theirs."""
    pairs = set(pairs)
    if not pairs:
        return ()
    keys = {shift.work_key for shift in (*roster.shifts, *roster.need)}
    held = {(place.employee, place.shift.work_key) for place in roster.places}
    return tuple(sorted(pair for pair in pairs - held if pair[1] in keys))


def accepted_history(
    situation: Situation, earlier: Iterable[Breach], found: Iterable[Breach]
) -> list[Breach]:
    """Accepted breaches that a check no longer finds, only because their jobs of this period have started.

    They stay on record, since the next period's roster may hold their other jobs.
    """
    history = _concerned_by_place(situation.published.history)
    again = {(whose_rule(one), key) for one in found for key in one.keys}
    return [
        one
        for one in earlier
        if (own := [key for key in one.keys if key in situation.published.shifts])
        and all((one.employee, key) in history and (whose_rule(one), key) not in again for key in own)
    ]


def pairs_of(places: Iterable[Place]) -> set[Pair]:
    """The holder's name and the shift's key of each place."""
    return set(map(_pair, places))


def _sources(situation: Situation) -> list[Roster]:
    """The rosters that a plan is a change of."""
    return [situation.keep] if situation.keep else situation.replanned


def _today(situation: Situation, roster: Roster) -> Roster:
    return as_today(roster, situation.workplace.employees)


def _handed_over(situation: Situation) -> Situation:
    """With each running job cut short where its holder cannot finish it, unless that was accepted."""
    away = list(absences(situation, situation.published.history))
    if not away:
        return situation
    accepted = accepted_for(situation, _sources(situation))
    nearby = [_today(situation, one) for one in situation.nearby]
    for place, at, breach in away:
        for index, roster in enumerate(nearby):
            own = [one for one in roster.places if _pair(one) == _pair(place)]
            if own and breach not in accepted:
                nearby[index], _ = cut_short(roster, own[0], at)
    return replace(situation, nearby=nearby)


def _sound(
    situation: Situation, wanted: Sequence[Place], accepted: KnownBreaches, unpinned: set[Pair]
) -> list[Place]:
    """Those of the places that can be fixed: with the pins, they break nothing that is not accepted."""
    pins = [
        situation.place(person, shift)
        for person in situation.people
        for shift in situation.pins[person.row]
        if (person.name, shift.key) not in unpinned
    ]

    def faults(places: Sequence[Place]) -> list[Breach]:
        work = {_pair(place): place for place in (*pins, *places)}.values()
        found = RosterCheck(situation, bundles_today(situation, work)).faults()
        return [one for one in found if one not in accepted]

    kept = [one for one in wanted if one.employee in situation.named and situation.today(one.shift)]
    if not kept:
        return []
    # Somebody who may only work with a colleague is fixed together with that colleague.
    alone = {key for one in faults(kept) if kind_of(one).needs_company for key in one.keys}
    kept += [one for one in situation.published.held if one.shift.key in alone and one not in kept]
    crews = Counter(key for _, key in pairs_of([*pins, *kept]))
    extra = {one.keys[0]: one.size for one in accepted.own if kind_of(one).fixes_crew and not one.employee}
    kept = [
        one
        for one in kept
        if (shift := situation.today(one.shift))
        and crews[shift.key] <= shift.maximum + extra.get(shift.key, 0)
    ]
    while True:
        wrong = _concerned(faults(kept))
        sound = [one for one in kept if not _is_among(one, wrong)]
        if len(sound) == len(kept):
            return kept
        kept = sound


def _concerned(breaches: Iterable[Breach]) -> set[tuple[str | None, str]]:
    """The person and shift of each place in these breaches. For a team the person is None."""
    return {(one.employee, key) for one in breaches for key in one.keys}


def _concerned_by_place(places: Iterable[Place]) -> set[tuple[str | None, str]]:
    return {(name, place.shift.key) for place in places for name in (place.employee, None)}


def _is_among(place: Place, concerned: set[tuple[str | None, str]]) -> bool:
    return not concerned.isdisjoint(_concerned_by_place([place]))


def _pair(place: Place) -> Pair:
    return place.employee, place.shift.key


class Lack(NamedTuple):
    """What a roster lacks on the days to come, the gravest first. Of two, the smaller is better."""

    below_minimum: Fraction  # places, each counted `priority` times
    broken: int  # the total size of the breaches that are not accepted
    open: Fraction  # places, each counted `priority` times; not those of optional jobs


def lack_of(situation: Situation, checked: Checked) -> Lack:
    """What a checked roster lacks, at today's priorities and among the jobs that have not begun."""
    below, unfilled = Fraction(0), Fraction(0)
    for gap in checked.roster.gaps:
        one = gap.shift if gap.shift.hourly else situation.today(gap.shift)
        if one and not one.optional:
            weight = one.priority * _to_come(situation, one)
            below += weight * max(0, one.minimum - (one.people - gap.places))
            unfilled += weight * gap.places
    return Lack(below, sum(one.size for one in _mendable(situation, checked)), unfilled)


def _to_come(situation: Situation, shift: Shift) -> Fraction:
    """How much of a place can still be filled. A stretch counts as its part of the longest shift."""
    if not shift.hourly:
        return Fraction(not situation.has_begun(shift))
    left = shift.end - (situation.as_of if situation.has_begun(shift) else shift.start)
    return max(Fraction(0), hours(left)) / hours(situation.curves.longest)


def untold(situation: Situation, checked: Checked) -> list[Breach]:
    """The broken rules of a published roster that neither it nor a neighbour had when it was published."""
    found = _mendable(situation, checked)
    employees = situation.workplace.employees
    told = [
        one
        for roster in situation.nearby
        if found and roster.broken
        for one in as_today(roster, employees).broken
    ]
    return [
        new
        for new in found
        if not any(
            whose_rule(old) == whose_rule(new)
            and old.first_day <= new.last_day
            and new.first_day <= old.last_day
            for old in told
        )
    ]


def _mendable(situation: Situation, checked: Checked) -> list[Breach]:
    today = day_of(situation.as_of, situation.settings.zone)
    if situation.period.last < today:
        return []
    return [one for one in checked.broken if not one.accepted and one.last_day >= today]


def fingerprint(situation: Situation, replaced_nearby: Iterable[int]) -> str:
    """A text that changes when the data does, as far as it bears on the situation's period.

    It does not move with the time of day, with likes and dislikes, or with jobs and leave of other weeks.
    Of the neighbouring periods it takes the numbers of the rosters that were replaced, since a neighbour
    that is newly published frees nobody.
    """
    workplace = situation.workplace
    values = situation.whole_values
    narrowed = {
        "settings": [pair for pair in _plain(workplace.settings).items() if pair[0] not in _IDLE_SETTINGS],
        "employees": [replace(one, email="", min_hours_per_week=None) for one in workplace.employees],
        "jobs": [replace(shift, note="") for shift in (*situation.all_shifts, *situation.curves.menu())]
        + [replace(part, note="") for curve in situation.curves.all for part in curve.need],
        "ratings": sha256((values.satisfaction == REFUSED).tobytes() + values.effort.tobytes()).hexdigest(),
        "leave": [person.leave for person in situation.people],
        "leave_requests": (),
        "former": (),
    }
    tables = {
        table.name: narrowed.get(table.name, getattr(workplace, table.name)) for table in fields(workplace)
    }
    data = [{name: rows for name, rows in tables.items() if rows}, sorted(replaced_nearby)]
    return sha256(json.dumps(data, default=_plain, sort_keys=True).encode()).hexdigest()


def _plain(value: Any) -> Any:
    """A record without what it leaves at the default, so that a new field changes no digest."""
    if not is_dataclass(value):
        return str(value)
    given = ((one, getattr(value, one.name)) for one in fields(value) if one.compare)
    return {one.name: held for one, held in given if held != one.default}
