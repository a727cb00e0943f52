"""A roster on the terminal. The verdict comes last, where it stays on the screen."""

from scheduler.cli.views import fairness, schedule
from scheduler.cli.views.console import console
from scheduler.cli.views.lists import show_list
from scheduler.domain.roster import Roster
from scheduler.domain.verdict import verdict
from scheduler.files.writers.audience import Edition

# Past either of these a roster is summarised.
_MOST_PEOPLE = 40
_MOST_PLACES = 800
_FIRST_FEW = 10


def show_roster(roster: Roster, employee: str | None = None, full: bool = False) -> None:
    """With `employee`, spelled as in the roster, only that person's jobs and figures."""
    out, edition = console(), Edition(roster, employee)
    large = len(edition.people) > _MOST_PEOPLE or len(edition.lines) > _MOST_PLACES
    brief = large and edition.for_manager and not full
    most = _FIRST_FEW if brief else None
    out.print(edition.title, style="bold")
    out.print(edition.summary)
    if brief:
        schedule.show_totals(out, edition)
    elif edition.for_manager:
        schedule.show_days(out, edition)
        schedule.show_grid(out, edition)
    else:
        schedule.show_own_days(out, edition)
    fairness.show_bars(out, edition, most)
    show_list(out, "Open places", [gap.reason for gap in edition.gaps], "bold red", most)
    show_list(out, "Notes", edition.notes, "bold yellow", most)
    if brief:
        out.print(f"\nThis is a summary. For all of it: fairshift roster show {roster.number} --full")
    if edition.for_manager:
        out.print(f"\nSolved by {roster.solver} in {roster.seconds:.1f} s.", style="dim")
        out.print(verdict(roster), style="bold")
