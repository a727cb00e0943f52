"""A roster on the terminal. The verdict comes last, where it stays on the screen."""

from scheduler.cli.views import fairness, schedule
from scheduler.cli.views.console import console
from scheduler.cli.views.lists import show_list
from scheduler.domain.roster import Roster
from scheduler.domain.verdict import verdict
from scheduler.files.writers.audience import RosterCopy

# Past either of these a roster is summarised.
_MOST_PEOPLE = 40
_MOST_PLACES = 800
_FIRST_FEW = 10


def show_roster(roster: Roster, employee: str | None = None, full: bool = False) -> None:
    """With `employee`, spelled as in the roster, only that person's jobs and figures."""
    out, copy = console(), RosterCopy(roster, employee)
    large = len(copy.people) > _MOST_PEOPLE or len(copy.lines) > _MOST_PLACES
    brief = large and copy.for_manager and not full
    most = _FIRST_FEW if brief else None
    out.print(copy.title, style="bold")
    out.print(copy.summary)
    if brief:
        schedule.show_totals(out, copy)
    elif copy.for_manager:
        schedule.show_days(out, copy)
        schedule.show_grid(out, copy)
    else:
        schedule.show_own_days(out, copy)
    fairness.show_bars(out, copy, most)
    show_list(out, "Open places", [gap.reason for gap in copy.gaps], "bold red", most)
    show_list(out, "Notes", copy.notes, "bold yellow", most)
    if brief:
        out.print(f"\nThis is a summary. For all of it: fairshift roster show {roster.number} --full")
    if copy.for_manager:
        out.print(f"\nSolved by {roster.solver} in {roster.seconds:.1f} s.", style="dim")
        out.print(verdict(roster), style="bold")
