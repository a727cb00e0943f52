"""A roster on the terminal. The verdict comes last, where it stays on the screen."""

from collections.abc import Mapping
from datetime import date

from scheduler.cli.views import figures, need, schedule
from scheduler.cli.views.console import console
from scheduler.cli.views.lists import show_list
from scheduler.domain.roster import Place, Roster
from scheduler.domain.verdict import NOT_PROVEN, is_solved, verdict
from scheduler.exporting.audience import RosterCopy, breach_text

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
) -> None:
    """With `employee`, spelled as in the roster, only that person's jobs and figures.

    `running` are the long jobs of earlier rosters that last into this one.
    """
    out, copy = console(), RosterCopy(roster, employee, running=running, away=away)
    large = len(copy.people) > _MOST_PEOPLE or sum(line.places for line in copy.lines) > _MOST_PLACES
    brief = large and copy.for_manager and not full
    most = _FIRST_FEW if brief else None
    out.print(copy.title, style="bold")
    out.print(copy.summary)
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
    needed, optional = ([gap.reason for gap in copy.gaps if gap.shift.optional == it] for it in (False, True))
    recorded = (one for one in roster.places if one.attendance and employee in (None, one.employee))
    show_list(
        out, "Not worked as planned", [one.on_record(roster.settings.zone) for one in recorded], "bold", most
    )
    show_list(out, "Open places", needed, "bold red", most)
    show_list(out, "Optional places left open", optional, "bold", most)
    show_list(out, "Broken rules", [breach_text(breach) for breach in copy.broken], "bold red", most)
    show_list(out, "Unmet wishes", [breach.reason for breach in copy.unmet], "bold yellow", most)
    show_list(out, "Notes", copy.notes, "bold yellow", most)
    if brief:
        out.print(f"\nThis is a summary. For all of it: fairshift roster show {roster.number} --full")
    if copy.ranges:
        out.print("\n" + " ".join(copy.ranges))
        out.print(NOT_PROVEN, style="dim")
    if copy.for_manager:
        out.line()
        if is_solved(roster):
            out.print(f"Solved by {roster.solver} in {roster.seconds:.1f} s.", style="dim")
        out.print(verdict(roster), style="bold")
