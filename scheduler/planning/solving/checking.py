"""Holds a roster against today's data. Every roster passes this before it is saved or published."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta

from scheduler.domain.need import levels, post_of
from scheduler.domain.roster import Breach, Place, Roster, Shift
from scheduler.domain.text import count, listed
from scheduler.domain.time import DAY, day_label, midnight
from scheduler.period.person import by_employee
from scheduler.period.published import day_of, is_running, next_minute, places_today
from scheduler.period.shifts import in_order
from scheduler.period.situation import Situation
from scheduler.planning.solving.accepting import accepted_for, as_seen_from
from scheduler.rules.audit import breaches_worked
from scheduler.rules.built_in.bars import Employment, OnLeave
from scheduler.rules.built_in.head_counts import HeadCount, Pins
from scheduler.rules.check import RosterCheck
from scheduler.rules.kind import breach_of
from scheduler.rules.words import shifts_named


@dataclass(frozen=True)
class Checked:
    """What a check of one roster found. Wishes are no part of it."""

    roster: Roster
    faults: list[Breach]  # they must be mended: with any of these a roster is not published
    broken: list[Breach]  # must rules that can be impossible to keep, and all that is accepted
    history: Sequence[Breach] = ()  # what has happened, if it was asked for: see `history_of`


def check(situation: Situation, roster: Roster, other_musts: Sequence[Breach] | None = None) -> Checked:
    """What the roster breaks, and where it no longer matches the jobs. History is no fault.

    `other_musts` are the breaches of the musts that forbid no work, if the caller has just found them or
    needs only the faults. Finding them is the slow part.
    """
    situation = as_seen_from(unrestricted(situation), roster)
    places = places_today(roster, situation.workplace.employees)
    started = situation.started
    past = [place for place in places if place.shift.key in started]
    coming = [place for place in places if place.shift.key not in started]
    found = [
        *_history(situation, past),
        *(breach for _, _, breach in absences(situation, past)),
        *_jobs(
            situation,
            coming,
            [s for gap in roster.gaps if (s := gap.shift).key not in started and not s.hourly],
        ),
        *_need(situation, roster),
        *_people(situation, coming, other_musts),
    ]
    accepted = accepted_for(situation, [roster])
    found = [replace(one, accepted=True) if one in accepted else one for one in found]
    return Checked(
        roster,
        faults=[one for one in found if one.forbids and not one.accepted],
        broken=[one for one in found if one.accepted or not one.forbids],
    )


def history_of(situation: Situation, roster: Roster) -> list[Breach]:
    """The breaches of musts that have happened in a roster, by the times that were really worked."""
    if not any(map(situation.has_begun, roster.shifts)):
        return []
    rosters = [roster, *(one for one in situation.nearby if not one.period.overlaps(roster.period))]
    found = breaches_worked(situation.workplace, rosters, roster.period)
    return [one for one in found if is_past(one, situation)]


def is_past(breach: Breach, situation: Situation) -> bool:
    """Whether nothing can be done about it any more."""
    started = all(shift.start < situation.as_of for shift in breach.shifts)
    if breach.forbids or breach.employee is None:
        return started and bool(breach.shifts)
    return started and breach.last_day <= day_of(situation.as_of, situation.settings.zone)


def mismatches(situation: Situation, roster: Roster) -> list[Breach]:
    """The faults of a published roster that come from changed jobs and removed people. They need no rule."""
    places = places_today(roster, situation.workplace.employees)
    coming = [place for place in places if not situation.has_begun(place.shift)]
    open_shifts = [
        gap.shift for gap in roster.gaps if not (situation.has_begun(gap.shift) or gap.shift.hourly)
    ]
    accepted = accepted_for(situation, [roster])
    found = [
        *_leavers(situation, coming),
        *_jobs(situation.knowing(roster), coming, open_shifts),
        *_need(situation, roster),
    ]
    return [one for one in found if one not in accepted]


def findings(situation: Situation, roster: Roster) -> list[Breach]:
    """A roster's faults. A plan must also keep to what its situation has fixed or barred."""
    faults = check(situation, roster, other_musts=()).faults
    if faults or unrestricted(situation) is situation:
        return faults
    work = bundles_today(situation, places_today(roster, situation.workplace.employees))
    return RosterCheck(situation, work).faults()


def unrestricted(situation: Situation) -> Situation:
    """The situation by the workplace's rules alone, without what binds only a re-plan."""
    if not (situation.kept or situation.barred or situation.notice or situation.accepted):
        return situation
    return replace(situation, kept=(), barred=(), notice=timedelta(0), accepted=())


def bundles_today(situation: Situation, places: Iterable[Place]) -> defaultdict[str, list[Shift]]:
    """Each person's shifts as today's data has them, without those that are history or gone."""
    bundles = defaultdict(list)
    for place in places:
        if shift := situation.today(place.shift):
            bundles[place.employee].append(shift)
    return bundles


def absences(situation: Situation, places: Iterable[Place]) -> Iterator[tuple[Place, datetime, Breach]]:
    """Each place of a running job of several days that its holder cannot finish, from when, and the fault."""
    now, zone = next_minute(situation.as_of), situation.settings.zone
    for place in places:
        shift, person = place.shift, situation.named.get(place.employee)
        if not is_running(shift, now) or not place.worked:
            continue
        if person is None:
            stops = [(now, "employee", "is no longer an employee")]
        else:
            leave = [start for start, end in person.leave if start < shift.end and now < end]
            stops = [(max(start, now), OnLeave.name, "is on leave") for start in leave]
            if (last := person.employee.last_day) and last < shift.days(zone)[-1]:
                stops.append((max(midnight(last + DAY, zone), now), Employment.name, "is not employed"))
        if stops:
            at, rule, why = min(stops)
            until, since = (day_label(day_of(moment, zone)) for moment in (shift.end, at))
            reason = f"{place.employee} has {shift.label} until {until}, but {why} on {since}."
            yield place, at, fault(rule, reason, [shift], place.employee)


def fault(rule: str, reason: str, shifts: Sequence[Shift], employee: str | None = None) -> Breach:
    """A fault that concerns these shifts, one or more."""
    return breach_of(rule, shifts, reason=reason, employee=employee)


def _history(situation: Situation, places: Sequence[Place]) -> Iterator[Breach]:
    sides = (situation.published.history, places)
    published, own = ({(place.shift.key, place.employee): place for place in side} for side in sides)
    for key, name in sorted(published.keys() ^ own.keys()):
        shift = (published.get((key, name)) or own[key, name]).shift
        change = "take it from" if (key, name) in published else "give it to"
        yield fault(
            "history", f"{shift.label} has started, so it is too late to {change} {name}.", [shift], name
        )
    for key, name in sorted(published.keys() & own.keys()):
        if published[key, name].shift.full_end != (shift := own[key, name].shift).full_end:
            yield fault("history", f"{shift.label} has been handed over in another way since.", [shift], name)
        elif published[key, name].attendance != own[key, name].attendance:
            yield fault(
                "history", f"What {name} worked of {shift.label} is on record otherwise.", [shift], name
            )


def _jobs(situation: Situation, places: Sequence[Place], open_shifts: Sequence[Shift]) -> Iterator[Breach]:
    shifts = {shift.key: shift for shift in (*open_shifts, *(place.shift for place in places))}
    crews: dict[str, list[str]] = {key: [] for key in shifts}
    for place in places:
        crews[place.shift.key].append(place.employee)
    for key, crew in crews.items():
        if change := _change(situation, shifts[key], crew):
            holders = f"; the roster gives it to {listed(crew)}" if crew else ""
            yield fault("job", f"{shifts[key].label} {change}{holders}.", [shifts[key]])
        else:
            yield from HeadCount.overfull(situation.today(shifts[key]) or shifts[key], crew)
    for shift in situation.shifts:
        if shift.key not in shifts and shift.people and not situation.has_begun(shift):
            yield fault("job", f"{shift.label} is new, and is not in the roster.", [shift])


def _need(situation: Situation, roster: Roster) -> Iterator[Breach]:
    """Each day that is not over on which a curve's need is not the one that the roster was made for."""
    today, planned = (
        {(post_of(one), one.start, one.end, one.people, one.optional): one for one, _ in levels(need, ())}
        for need in (situation.need, roster.need)
    )
    changed = sorted(((today | planned)[key] for key in today.keys() ^ planned.keys()), key=in_order)
    for label, part in {one.label: one for one in changed if one.end > situation.as_of}.items():
        yield fault("job", f"{label} needs other hours than the roster was made for.", [part])


def _change(situation: Situation, shift: Shift, crew: Sequence[str]) -> str:
    today = situation.today(shift)
    if today is None:
        gone = "has been removed, cancelled or moved out of the period"
        return (
            f"{shift.clock(situation.settings.zone)} is outside the job's hours now" if shift.hourly else gone
        )
    if (today.start, today.end) != (shift.start, shift.end):
        zone = situation.settings.zone
        return f"has moved from {shift.clock(zone)} to {day_label(today.day)} {today.clock(zone)}"
    if today.location != shift.location:
        return f"has moved, and is now at {today.location or 'no location'}"
    if today.people != shift.people or len(set(crew)) < len(crew):
        return f"now needs {count(today.people, 'person', 'people')}"
    if today.break_minutes != shift.break_minutes:
        return f"now has a break of {count(today.break_minutes, 'minute')}"
    if today.optional != shift.optional and len(crew) < today.people:
        return "is now optional" if today.optional else "is no longer optional"
    return ""


def _leavers(situation: Situation, places: Sequence[Place]) -> Iterator[Breach]:
    for name, own in by_employee(places).items():
        if name not in situation.named:
            shifts = [place.shift for place in own]
            yield fault(
                "employee", f"{name} is no longer an employee, but has {shifts_named(shifts)}.", shifts, name
            )


def _people(
    situation: Situation, places: Sequence[Place], other_musts: Sequence[Breach] | None
) -> Iterator[Breach]:
    yield from _leavers(situation, places)
    bundles = bundles_today(situation, places)
    if other_musts is None:
        yield from RosterCheck(situation, bundles).musts()
    else:
        yield from (*RosterCheck(situation, bundles).faults(), *other_musts)
    yield from Pins.unmet(situation, bundles)
