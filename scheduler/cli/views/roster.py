"""A roster on the terminal. What needs attention and what changed come first, and the verdict last."""

from collections.abc import Mapping, Sequence
from datetime import date

from rich.console import Console

from scheduler.cli.common import say
from scheduler.cli.views import figures, need, schedule
from scheduler.cli.views.comparison import show_changes
from scheduler.cli.views.console import console
from scheduler.cli.views.lists import show_list
from scheduler.domain.roster import Breach, Place, Roster
from scheduler.domain.verdict import verdict
from scheduler.exporting.audience import RosterCopy, breach_text
from scheduler.planning.reporting.attention import shortcomings
from scheduler.planning.reporting.comparison import Comparison
from scheduler.rules.built_in.contracts import Contracts

# Past either of these a roster is summarised.
_MOST_PEOPLE = 40
_MOST_PLACES = 800
_FIRST_FEW = 10


def show_roster(
    roster: Roster,
    employee: str | None = None,
    full: bool = False,
    running: tuple[Place, ...] = (),
    away: Mapping[tuple[str, date], str] | None = None,
    changes: Sequence[Comparison] = (),
    just_made: bool = False,
) -> None:
    """With `employee`, spelled as in the roster, only that person's shifts and figures.

    `running` are the long jobs of earlier rosters that last into this one. The notes of a roster that is
    `just_made` are messages, and go to standard error.
    """
    out, copy = console(), RosterCopy(roster, employee, running=running, away=away)
    large = len(copy.people) > _MOST_PEOPLE or sum(line.places for line in copy.lines) > _MOST_PLACES
    brief = large and copy.for_manager and not full
    most = _FIRST_FEW if brief else None
    out.print(copy.title, style="bold")
    out.print(copy.summary)
    if copy.for_manager:
        _show_attention(out, copy, most)
    for comparison in changes:
        show_changes(comparison)
    if not just_made:
        show_list(out, "Notes", copy.roster.notes, "bold yellow", most)
    elif roster.notes:
        out.line()
        for note in roster.notes:
            say(note)
    if brief:
        schedule.show_totals(out, copy)
    elif copy.for_manager:
        listed = full or len(copy.weeks) <= 1 or not schedule.is_regular(copy)
        if listed:
            schedule.show_days(out, copy)
        schedule.show_grid(out, copy, with_times=not listed)
    else:
        schedule.show_own_days(out, copy)
    if copy.for_manager:
        need.show_need(out, roster)
    figures.show_people(out, copy, most)
    recorded = (one for one in roster.places if one.attendance and employee in (None, one.employee))
    show_list(
        out, "Not worked as planned", [one.on_record(roster.settings.zone) for one in recorded], "bold", most
    )
    optional = [gap.reason for gap in copy.gaps if gap.shift.optional]
    show_list(out, "Optional places left open", optional, "bold", most)
    show_unmet(out, copy.unmet, most)
    if brief:
        out.print(f"\nThis is a summary. For all of it: fairshift roster show {roster.number} --full")
    if copy.ranges:
        out.print("\n" + " ".join(copy.ranges))
    if copy.for_manager:
        out.print(f"\n{verdict(roster)}", style="bold")
        if lacking := shortcomings(roster):  # the top has long left the screen
            out.print(f"It has {lacking}, listed at the top.", style="bold red")


def show_unmet(out: Console, unmet: Sequence[Breach], most: int | None) -> None:
    """Hours that are far from a contract are listed apart: nobody wished for anything there."""
    for heading, of_contracts in (("Far from their due hours", True), ("Unmet wishes", False)):
        reasons = [one.reason for one in unmet if (one.rule == Contracts.name) == of_contracts]
        show_list(out, heading, reasons, "bold yellow", most)


def _show_attention(out: Console, copy: RosterCopy, most: int | None) -> None:
    needed = [gap.reason for gap in copy.gaps if not gap.shift.optional]
    if lacking := shortcomings(copy.roster):
        out.print(f"Needs attention: {lacking}.", style="bold red")
    elif not copy.broken:
        out.print("No needed place is open, and no rule is broken.", style="green")
    show_list(out, "Open places", needed, "bold red", most)
    show_list(out, "Broken rules", [breach_text(breach) for breach in copy.broken], "bold red", most)
