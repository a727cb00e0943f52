"""Changes by hand, with no solver: moving a place, and then measuring and judging the result.

An edited roster has the right places and holders, under today's names. Its figures mean nothing until it
has been `measured`.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime
from itertools import count

from scheduler.domain.roster import Breach, Gap, Place, Roster, Shift
from scheduler.domain.time import midnight
from scheduler.period.person import by_employee
from scheduler.period.published import (
    as_today,
    as_worked,
    day_of,
    is_long,
    is_remainder,
    next_minute,
    places_today,
)
from scheduler.period.ratings import values_of
from scheduler.period.situation import Situation
from scheduler.planning.solving.accepting import (
    KnownBreaches,
    accepted_in,
    with_history_of,
    with_past_breaches,
)
from scheduler.planning.solving.assembly import roster_of
from scheduler.planning.solving.checking import Checked, check, history_of, is_past
from scheduler.planning.solving.replanning import Pair, accepted_history, pairs_of, still_dropped
from scheduler.rules.kinds import kind_of
from scheduler.rules.words import with_times


@dataclass(frozen=True)
class Judged:
    """An edited roster, measured, and what speaks against it."""

    roster: Roster  # an unsaved draft
    impossible: list[str]  # two jobs at once, which nothing allows
    refused: list[Breach]  # the musts that the change breaks, unless it is forced
    accepted: list[Breach]  # by this change
    faults: list[Breach]  # left from before, or caused by what really happened
    history: list[Breach]  # those that have happened, as the change now records


def with_crews(roster: Roster, crews: Iterable[tuple[Shift, Sequence[str]]], by_hand: bool = True) -> Roster:
    """The roster with each of these shifts held by exactly those people. Who stays keeps their slot."""
    wanted = {shift.key: (shift, names) for shift, names in crews}
    places = [place for place in roster.places if place.shift.key not in wanted]
    gaps = [gap for gap in roster.gaps if gap.shift.key not in wanted]
    before: dict[str, list[Place]] = {key: [] for key in wanted}
    for place in roster.places:
        before.get(place.shift.key, []).append(place)
    for shift, names in wanted.values():
        staying = {
            one.employee: replace(one, shift=shift) for one in before[shift.key] if one.employee in names
        }
        left = [one for one in before[shift.key] if one.employee not in names]
        taken = {one.slot for one in before[shift.key]}
        slots = (slot for slot in count() if slot not in taken)
        for name in (name for name in names if name not in staying):
            old = left.pop(0) if left else None
            staying[name] = Place(
                shift=shift,
                slot=old.slot if old else next(slots),
                employee=name,
                satisfaction=roster.settings.default_satisfaction,
                effort=old.effort if old else shift.hours,
                by_hand=by_hand,
            )
        places += staying.values()
        if len(staying) < shift.people:
            reason = f"{shift.label} needed {shift.people}, and is recorded as worked by {len(staying)}."
            gaps.append(Gap(shift=shift, places=shift.people - len(staying), reason=reason, proven=True))
    return replace(roster, places=tuple(places), gaps=tuple(gaps))


def handover_time(situation: Situation, place: Place, day: date) -> datetime | None:
    """When a job of several days that has started passes from its holder to somebody else on a day.

    That is the latest of the day's beginning, the start of their leave on that day and, on the day itself,
    the present. None means that the whole job changes hands.
    """
    shift, zone = place.shift, situation.settings.zone
    if not is_long(shift) or not situation.has_begun(shift):
        return None
    holder = situation.named.get(place.employee)
    moments = [start for start, _ in (holder.leave if holder else ()) if day_of(start, zone) == day]
    moments = [moment for moment in (*moments[:1], midnight(day, zone)) if moment > shift.start]
    if moments and day_of(situation.as_of, zone) == day:
        moments.append(next_minute(situation.as_of))
    return max((moment for moment in moments if moment < shift.end), default=None)


def judged(
    before: Situation, old: Roster | None, now: Situation, edited: Roster, force: bool, recorded: bool = False
) -> Judged:
    """Measures an edited roster and holds it against the rules.

    `old` is the saved roster that it is a change of, and `before` that one's situation. `now` is the same
    situation, but with the other rosters that are changed at the same time. A rota that is `recorded`
    may have had somebody in two places at once, where both have begun.
    """
    had = pairs_of(places_today(old, now.workplace.employees) if old else ())
    now = _recording(now.knowing(edited), edited)
    roster = _measured(now, edited)
    has, retimed = pairs_of(roster.places), _retimed(old, roster, now)
    earlier = accepted_in(before, [old] if old else [])
    found = check(now, replace(roster, broken=tuple(earlier)), other_musts=roster.broken)

    new = [one for one in (*found.faults, *found.broken) if not one.accepted]
    if new and old:
        known = check(before, old, other_musts=() if all(one.forbids for one in new) else None)
        new = _besides(new, known)
        if new and known.faults:  # any change takes in today's jobs, and what that breaks is not its doing
            renewed = _measured(before, as_today(old, before.workplace.employees))
            new = _besides(new, check(before, renewed, other_musts=renewed.broken))
    starts = {shift.key: shift.start for shift in (*(old.shifts if old else ()), *roster.shifts)}
    only_history = all(starts[key] < now.as_of for _, key in had ^ has if key in starts)
    # What really happened is not to be "mended" by moving others, except where it forbids work to come.
    past = [one for one in new if is_past(one, now) or (only_history and not one.forbids)]
    overridden = [one for one in new if kind_of(one).yields_to_hand]
    accepted = new if force else [*past, *overridden]

    def marked(breaches: list[Breach]) -> list[Breach]:
        chosen = set(map(id, accepted))
        return [replace(one, accepted=True) if id(one) in chosen else one for one in breaches]

    faults = marked(found.faults)
    broken = [*marked(found.broken), *(one for one in faults if one.accepted)]
    roster = replace(roster, broken=(*broken, *accepted_history(now, earlier, broken)))
    happened = (
        history_of(now, roster)
        if retimed or any(starts.get(key, now.as_of) < now.as_of for _, key in had ^ has)
        else []
    )
    if happened and old:
        on_record = KnownBreaches(history_of(before, old))
        happened = [one for one in happened if one not in on_record]
    return Judged(
        roster=with_past_breaches(now, [as_today(old, now.workplace.employees)] if old else [], roster),
        impossible=list(_at_once(now, roster, (has - had) | retimed, recorded)),
        refused=[] if force or only_history else [one for one in new if one not in accepted],
        accepted=[one for one in accepted if one not in overridden],
        faults=[one for one in faults if not one.accepted],
        history=happened,
    )


def _besides(breaches: Iterable[Breach], known: Checked) -> list[Breach]:
    already = KnownBreaches([*known.faults, *known.broken])
    return [one for one in breaches if one not in already]


def _retimed(old: Roster | None, new: Roster, situation: Situation) -> set[Pair]:
    """The places whose worked times the change records."""
    before = (
        {
            (one.employee, one.shift.key): one.attendance
            for one in places_today(old, situation.workplace.employees)
        }
        if old
        else {}
    )
    return pairs_of(one for one in new.places if one.attendance != before.get((one.employee, one.shift.key)))


def _recording(situation: Situation, edited: Roster) -> Situation:
    """The situation whose history is the edited roster's, with new holders at their own ratings."""
    history = {(one.employee, one.shift, one.attendance) for one in situation.published.history}
    started = [one for one in edited.places if situation.has_begun(one.shift)]
    was_open = {gap.shift for gap in situation.published.past_gaps}
    is_open = {gap.shift for gap in edited.gaps if situation.has_begun(gap.shift)}
    if history == {(one.employee, one.shift, one.attendance) for one in started} and was_open == is_open:
        return situation
    workplace, known = situation.workplace, pairs_of(situation.published.history)
    jobs = {job.id for job in workplace.jobs}
    rows = {one.name: row for row, one in enumerate(workplace.employees)}
    new = {one for one in started if (one.employee, one.shift.key) not in known}
    shifts = list({one.shift for one in new if one.shift.job in jobs})
    values, columns = values_of(workplace, shifts), {shift: column for column, shift in enumerate(shifts)}

    def rated(place: Place) -> Place:
        shift = place.shift
        if place not in new or shift not in columns or place.employee not in rows:
            return place
        satisfaction, effort = values.of(rows[place.employee], columns[shift])
        is_part = shift.full_end or is_remainder(shift)
        return replace(place, satisfaction=satisfaction, effort=place.effort if is_part else effort)

    rated_roster = replace(edited, places=tuple(map(rated, edited.places)))
    return with_history_of(situation, rated_roster, situation.as_of)


def _measured(situation: Situation, edited: Roster) -> Roster:
    """The edited roster with true figures, and with today's jobs. A leaver keeps only their history."""
    places = [
        situation.place(situation.named[one.employee], shift, one.slot, one.by_hand)
        for one in edited.places
        if (shift := situation.today(one.shift)) and one.employee in situation.named
    ]
    roster = roster_of(replace(situation, barred=edited.dropped) if edited.dropped else situation, places)
    return replace(roster, dropped=still_dropped(edited.dropped, roster))


def _at_once(
    situation: Situation, roster: Roster, given: set[tuple[str, str]], recorded: bool
) -> Iterator[str]:
    """A sentence for each place that was given to somebody who is at another job then."""
    zone, names = situation.settings.zone, {name for name, _ in given}
    work = by_employee(
        as_worked(one for one in (*roster.places, *situation.published.outside) if one.employee in names)
    )
    for name, places in work.items():
        running: list[Shift] = []
        for shift in sorted((place.shift for place in places), key=lambda shift: shift.start):
            running = [other for other in running if shift.start < other.end]
            for other in () if recorded and shift.start < situation.as_of else running:
                if (name, shift.key) in given or (name, other.key) in given:
                    both = f"{with_times(other, zone)} and {with_times(shift, zone)}"
                    yield f"{name} would have {both} at once."
            running.append(shift)
