"""Who gains and loses what between two rosters."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import tzinfo
from typing import TYPE_CHECKING, Any

from scheduler.cli.console import MOST_SHOWN, show, show_list
from scheduler.domain.roster import Standing
from scheduler.domain.text import count, json_number, listed, number
from scheduler.domain.time import Period, day_label
from scheduler.exporting.audience import RosterCopy, in_name_order
from scheduler.exporting.json_file import identity_json, shift_json
from scheduler.period.published import REST

if TYPE_CHECKING:
    from scheduler.planning.reporting.comparison import Comparison, PersonChange, ShiftChange


def comparison_json(comparison: Comparison) -> dict[str, Any]:
    """The answer of `roster diff --json`."""
    before, after = comparison.before, comparison.after
    changes = [
        shift_json(change.shift, after if change.after else before)
        | {
            "lost": list(change.lost),
            "gained": list(change.gained),
            "added": change.before is None,
            "removed": change.after is None,
            "moved_from": shift_json(change.before, before) if change.before and change.moved else None,
        }
        for change in comparison.shifts
    ]
    employees = [
        {
            "name": person.name,
            "lost": len(person.lost),
            "gained": len(person.gained),
            "satisfaction_before": json_number(person.satisfaction_before),
            "satisfaction_after": json_number(person.satisfaction_after),
        }
        for person in comparison.people
    ]
    return {"a": identity_json(before), "b": identity_json(after), "changes": changes, "employees": employees}


def show_message(
    comparisons: Sequence[Comparison], withdrawn: Sequence[Period], added: Sequence[Period]
) -> None:
    """Prints each person's changes under their name, for them to read: with no rating, score or reason.

    Lines are not wrapped, so that they paste well.
    """
    lines: dict[str, list[str]] = defaultdict(list)
    opened = []
    for comparison in comparisons:
        zone = comparison.after.settings.zone
        for change in comparison.shifts:
            for name, line in _news(change, zone):
                lines[name].append(line)
            if change.after and change.open_places:
                opened.append(f"{change.after.when(zone)}: {count(change.open_places, 'person', 'people')}")
    rosters = {one.after.number: one.after for one in comparisons}.values()
    days = listed([f"{one.period}{' (a draft)' * (one.state == 'draft')}" for one in rosters])
    parts = [(name, lines[name]) for name in sorted(lines, key=in_name_order)] + [("Still needed", opened)]
    paragraphs = ["\n  ".join([heading, *items]) for heading, items in parts if items]
    opening = f"The roster for {days} has changed." if paragraphs else f"Nothing has changed for {days}."
    remarks = [
        f"The roster for {one} has been withdrawn. Those days have no roster now." for one in withdrawn
    ]
    remarks += [f"A roster for {one} has been published." for one in added]
    changes = [opening, *paragraphs] if paragraphs or not remarks else []
    show("\n\n".join([*changes, *remarks]), whole=True)


def _news(change: ShiftChange, zone: tzinfo) -> Iterator[tuple[str, str]]:
    """A line for each person whom the change of one shift concerns."""
    was, now = ((shift or change.shift).when(zone) for shift in (change.before, change.after))
    for name in change.lost:
        yield name, f"No longer: {was}" + (f", now {listed(change.gained)}" if change.gained else "")
    for name in change.gained:
        yield name, f"New: {now}" + (f", instead of {listed(change.lost)}" if change.lost else "")
    for name in change.kept if change.moved else ():
        yield name, f"Changed: {now}, was {was}"


def show_comparison(comparison: Comparison) -> None:
    """Prints all that differs between two rosters."""
    show(f"From: {RosterCopy(comparison.before).title}\nTo:   {RosterCopy(comparison.after).title}", "bold")
    show_changes(comparison, None)


def show_changes(comparison: Comparison, most: int | None = MOST_SHOWN) -> None:
    """Prints what a re-plan changes, or the first of it where that is much."""
    old, zone = comparison.before.number, comparison.after.settings.zone
    if not comparison.shifts:
        show(f"\nNothing changes from roster {old}: everybody keeps their shifts.")
        return
    taken = count(comparison.places_taken, "shift") if comparison.places_taken else "no shift"
    heading = f"Changes from roster {old}: {taken} taken from somebody"
    show_list(heading, [shift_line(change, zone) for change in comparison.shifts], "bold", most)
    figures = {new.name: _before_and_after(old, new) for old, new in comparison.standings if old}
    people = [_person_line(person, figures.get(person.name)) for person in comparison.people]
    show_list("Who gains and loses", people, "bold", most)
    if most is not None and max(len(comparison.shifts), len(comparison.people)) > most:
        show(f"For all of them: fairshift roster diff {old} {comparison.after.number}", whole=True)


def shift_line(change: ShiftChange, zone: tzinfo) -> str:
    """'Wed 6 Jan, Day 09:00-17:00: from Ada to Bo'."""
    from scheduler.rules.words import with_times

    before, after, facts = change.before, change.after, []
    if before is None or after is None:
        facts.append("no longer needed" if not after else "the rest" if after.key.endswith(REST) else "new")
    elif after.full_end and after.start == before.start and after.end < before.end:
        facts.append(f"cut short on {day_label(after.end.astimezone(zone))}")
    elif change.moved:
        where = f" at {before.location}" if before.location and before.location != after.location else ""
        facts.append(f"moved from {with_times(before, zone)}{where}")
    if before and after and before.people != after.people:
        facts.append(f"needs {after.people}, not {before.people}")
    if change.lost and change.gained:
        facts.append(f"from {listed(change.lost)} to {listed(change.gained)}")
    elif change.lost or change.gained:
        facts.append(f"{'taken from' if change.lost else 'given to'} {listed(change.lost or change.gained)}")
    elif change.moved and change.kept:
        facts.append(f"stays with {listed(change.kept)}")
    if change.open_places:
        facts.append(f"{change.open_places} open")
    return f"{change.shift.when(zone)}: {', '.join(facts)}"


def _before_and_after(old: Standing, new: Standing) -> str:
    """Hours go before the load, which can rise as a sick person loses work."""
    hours = f"{number(old.hours)} to {count(new.hours, 'hour')}"
    if new.due_hours is not None:
        return f"{hours} ({number(new.due_hours)} due)"
    if old.load is not None and new.load is not None:
        return f"load {number(old.load)}% to {number(new.load)}%"
    return hours * new.reserve


def _person_line(person: PersonChange, figure: str | None) -> str:
    moves = [
        f"{verb} {count(len(shifts), 'shift')}"
        for verb, shifts in (("loses", person.lost), ("gains", person.gained))
        if shifts
    ]
    satisfaction = f"satisfaction {number(person.satisfaction_before)} to {number(person.satisfaction_after)}"
    return f"{person.name} {listed(moves)}: {figure or satisfaction}"
