"""Holds a roster against today's data. Every roster passes this before it is saved or published."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from scheduler.domain.roster import Place, Roster, Shift
from scheduler.domain.text import count, listed
from scheduler.domain.time import day_label
from scheduler.planning.period.person import by_employee
from scheduler.planning.period.published import places_today
from scheduler.planning.period.situation import Situation
from scheduler.planning.rules.breach import shifts_named
from scheduler.planning.rules.check import breaches


@dataclass(frozen=True)
class Finding:
    rule: str  # a `Breach.rule`, or "pin", "job", "employee" or "history"
    text: str
    shifts: tuple[Shift, ...]
    employee: str | None = None


def findings(situation: Situation, roster: Roster) -> Iterator[Finding]:
    """What the roster breaks, and where it no longer matches the jobs. History breaks nothing."""
    places = places_today(roster, situation.workplace.employees)
    started = {key for key, shift in situation.published.shifts.items() if shift.start < situation.as_of}
    yield from _history(situation, [place for place in places if place.shift.key in started])
    coming = [place for place in places if place.shift.key not in started]
    yield from _jobs(situation, coming, [gap.shift for gap in roster.gaps if gap.shift.key not in started])
    yield from _people(situation, coming)


def bundles_today(situation: Situation, places: Sequence[Place]) -> defaultdict[str, list[Shift]]:
    """Each person's shifts as today's data has them, without those that are history or gone."""
    bundles = defaultdict(list)
    for place in places:
        if shift := situation.today(place.shift):
            bundles[place.employee].append(shift)
    return bundles


def _history(situation: Situation, places: Sequence[Place]) -> Iterator[Finding]:
    sides = (situation.published.history, places)
    published, own = ({(place.shift.key, place.employee): place.shift for place in side} for side in sides)
    for key, name in sorted(published.keys() ^ own.keys()):
        shift = published.get((key, name)) or own[key, name]
        change = "take it from" if (key, name) in published else "give it to"
        yield Finding(
            "history", f"{shift.label} has started, so it is too late to {change} {name}.", (shift,), name
        )


def _jobs(situation: Situation, places: Sequence[Place], open_shifts: Sequence[Shift]) -> Iterator[Finding]:
    crews: dict[Shift, list[str]] = {shift: [] for shift in open_shifts}
    for place in places:
        crews.setdefault(place.shift, []).append(place.employee)
    for shift, crew in crews.items():
        if change := _change(situation, shift, crew):
            holders = f"; the roster gives it to {listed(crew)}" if crew else ""
            yield Finding("job", f"{shift.label} {change}{holders}.", (shift,))
    known = {shift.key for shift in crews}
    for shift in situation.shifts:
        if shift.key not in known and not situation.has_begun(shift):
            yield Finding("job", f"{shift.label} is new, and is not in the roster.", (shift,))


def _change(situation: Situation, shift: Shift, crew: Sequence[str]) -> str:
    today = situation.today(shift)
    if today is None:
        return "has been removed, cancelled or moved out of the period"
    if (today.start, today.end) != (shift.start, shift.end):
        zone = situation.settings.zone
        return f"has moved from {shift.clock(zone)} to {day_label(today.day)} {today.clock(zone)}"
    if today.location != shift.location:
        return f"has moved, and is now at {today.location or 'no location'}"
    if today.people != shift.people or today.people < len(crew) or len(set(crew)) < len(crew):
        return f"now needs {count(today.people, 'person', 'people')}"
    return ""


def _people(situation: Situation, places: Sequence[Place]) -> Iterator[Finding]:
    for name, own in by_employee(places).items():
        if name not in situation.named:
            shifts = tuple(place.shift for place in own)
            text = f"{name} is no longer an employee, but has {shifts_named(shifts)}."
            yield Finding("employee", text, shifts, name)
    bundles = bundles_today(situation, places)
    for person in situation.people:
        for breach in breaches(situation, person, bundles[person.name]):
            yield Finding(breach.rule, f"{breach.as_fact()}.", breach.shifts, person.name)
        for shift in situation.pins[person.row]:
            if shift not in bundles[person.name]:
                text = f"{person.name} is pinned to {shift.label}, but does not have it."
                yield Finding("pin", text, (shift,), person.name)
