"""What a change by hand, or an undo, does to places, hours and scores."""

from collections.abc import Sequence
from typing import Any

from rich.console import Console

from scheduler.cli.common import say
from scheduler.cli.views.comparison import comparison_json, shift_line
from scheduler.cli.views.console import console, table
from scheduler.cli.views.lists import show_list
from scheduler.domain.roster import Roster, Standing
from scheduler.domain.text import count, json_number, listed, number
from scheduler.domain.verdict import score_name, score_text
from scheduler.exporting.json_file import roster_json
from scheduler.planning.reporting.comparison import Comparison
from scheduler.services.changing import Changed
from scheduler.services.history import Undone

_MOST_SHOWN = 20


def changed_json(changed: Changed, dry_run: bool = False) -> dict[str, Any]:
    """The new roster's JSON with the changes. `also` has the second roster of a swap between periods."""
    first, *others = (roster_json(one) | ({"roster": None} if dry_run else {}) for one in changed.rosters)
    return first | _changes_json(changed.comparisons, changed.warnings, dry_run) | {"also": others}


def undone_json(undone: Undone, dry_run: bool) -> dict[str, Any]:
    """The restored roster's JSON, with the changes and the numbers of the rosters that were `undone`."""
    first, *others = map(roster_json, undone.restored)
    numbers = {"undone": [one.number for one in undone.withdrawn], "also": others}
    return first | _changes_json(undone.comparisons, undone.faults, dry_run) | numbers


def show_changed(changed: Changed, dry_run: bool = False) -> None:
    """Prints the new rosters' numbers, the places that move, and what needs attention."""
    out = console()
    for roster in changed.rosters:
        instead = f", in place of roster {roster.replaces}" if roster.replaces else ""
        state = "published" if roster.state == "published" else "a draft"
        subject = "A new roster would be" if dry_run else f"Roster {roster.number} is"
        out.print(f"{subject} {state} for {roster.period}{instead}.", style="bold")
    _show_effects(out, changed.comparisons, changed.rosters)
    show_list(out, "Accepted", changed.accepted, "bold yellow", _MOST_SHOWN)
    _warn(changed.warnings)
    drafts = [roster.number for roster in changed.rosters if roster.state == "draft"]
    if dry_run:
        say("This was a dry run: nothing was saved.")
    elif drafts:
        say(f"To put it in force: fairshift roster publish {drafts[0]}")
    elif changed.comparisons:
        say("For a message to those concerned: fairshift roster diff")


def show_undone(undone: Undone, dry_run: bool) -> None:
    """Prints which rosters are back, and the places that move."""
    out, gone = console(), listed([str(one.number) for one in undone.withdrawn])
    for roster in undone.restored:
        state = "published" if roster.state == "published" else "the newest draft"
        verb = "would be" if dry_run else "is"
        out.print(f"Roster {roster.number} {verb} {state} again for {roster.period}.", style="bold")
    noun, verb = ("Rosters", "are") if undone.withdrawn[1:] else ("Roster", "is")
    out.print(f"{noun} {gone} {'would be' if dry_run else verb} undone.")
    _show_effects(out, undone.comparisons, undone.restored)
    _warn(undone.faults)
    if dry_run:
        say("This was a dry run: nothing was saved.")


def _changes_json(comparisons: Sequence[Comparison], warnings: list[str], dry_run: bool) -> dict[str, Any]:
    effects = [
        {"name": new.name}
        | {
            f"{figure}_{when}": standing and json_number(getattr(standing, figure))
            for figure in ("hours", "score")
            for when, standing in (("before", old), ("after", new))
        }
        for comparison in comparisons
        for old, new in comparison.standings
    ]
    changes = [change for comparison in comparisons for change in comparison_json(comparison)["changes"]]
    return {"changes": changes, "effects": effects, "warnings": warnings, "dry_run": dry_run}


def _show_effects(out: Console, comparisons: Sequence[Comparison], rosters: Sequence[Roster]) -> None:
    for comparison in comparisons:
        roster = comparison.after
        lines = [shift_line(change, roster.settings.zone) for change in comparison.shifts]
        show_list(out, "Changes", lines, "bold", _MOST_SHOWN)
        if comparison.standings:
            rows = table("Employee", "Hours", score_name(roster).title())
            for old, new in comparison.standings[:_MOST_SHOWN]:
                due = "" if new.due_hours is None else f" ({number(new.due_hours)} due)"
                hours = _from_to(number(old.hours if old else 0), number(new.hours))
                scores = _from_to(_score(comparison.before, old), _score(roster, new))
                rows.add_row(new.name, hours + due, scores)
            out.line()
            out.print(rows)
    broken = [one.reason for roster in rosters for one in roster.broken if not one.accepted]
    show_list(out, "Rules that are broken", broken, "bold red", _MOST_SHOWN)
    if places := sum(gap.places for roster in rosters for gap in roster.gaps if not gap.shift.optional):
        out.print(f"\n{count(places, 'place is', 'places are')} open.", style="bold red")


def _score(roster: Roster, standing: Standing | None) -> str:
    return score_text(roster, standing.score) if standing and standing.counted else "-"


def _from_to(before: str, after: str) -> str:
    if before != after:
        return f"{before} to {after}"
    return after if after == "-" else f"{after}, as before"


def _warn(faults: Sequence[str]) -> None:
    for fault in faults[:_MOST_SHOWN]:
        say(f"Warning: {fault}")
    if faults:
        say("To see what is left to mend: fairshift check")
