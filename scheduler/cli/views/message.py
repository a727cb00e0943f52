"""A change of roster as plain text for the people concerned: no rating, score or reason."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import tzinfo

from scheduler.cli.views.console import console
from scheduler.domain.roster import Shift
from scheduler.domain.text import count, fold, listed, with_clock
from scheduler.planning.reporting.comparison import Comparison, ShiftChange


def show_message(comparisons: Sequence[Comparison]) -> None:
    """Prints each person's changes under their name. Lines are not wrapped, so that they paste well."""
    lines: dict[str, list[str]] = defaultdict(list)
    opened = []
    for comparison in comparisons:
        zone = comparison.after.settings.zone
        for change in comparison.shifts:
            for name, line in _news(change, zone):
                lines[name].append(line)
            if change.after and change.open_places:
                opened.append(f"{_when(change.after, zone)}: {count(change.open_places, 'person', 'people')}")
    rosters = {one.after.number: one.after for one in comparisons}.values()
    days = listed([f"{one.period}{' (a draft)' * (one.state == 'draft')}" for one in rosters])
    parts = [(name, lines[name]) for name in sorted(lines, key=fold)] + [("Still needed", opened)]
    paragraphs = ["\n  ".join([heading, *items]) for heading, items in parts if items]
    opening = f"The roster for {days} has changed." if paragraphs else f"Nothing has changed for {days}."
    console().print("\n\n".join([opening, *paragraphs]), soft_wrap=True)


def _news(change: ShiftChange, zone: tzinfo) -> Iterator[tuple[str, str]]:
    """A line for each person whom the change of one shift concerns."""
    was, now = (_when(shift or change.shift, zone) for shift in (change.before, change.after))
    for name in change.lost:
        yield name, f"No longer: {was}" + (f", now {listed(change.gained)}" if change.gained else "")
    for name in change.gained:
        yield name, f"New: {now}" + (f", instead of {listed(change.lost)}" if change.lost else "")
    for name in change.kept if change.moved else ():
        yield name, f"Changed: {now}, was {was}"


def _when(shift: Shift, zone: tzinfo) -> str:
    return with_clock(shift.label, shift.clock(zone))
