"""A roster on the terminal. What needs attention and what changed come first, and the verdict last."""

from collections.abc import Mapping, Sequence
from datetime import date

from scheduler.cli import schedule
from scheduler.cli.common import say
from scheduler.cli.comparison import show_changes
from scheduler.cli.console import (
    show,
    show_figures,
    show_list,
)
from scheduler.domain.roster import Breach, Place, Roster, Standing
from scheduler.domain.text import count, number
from scheduler.domain.verdict import (
    carries_over,
    score_meaning,
    score_name,
    score_text,
    shortcomings,
    shown_score,
    verdict,
)
from scheduler.exporting.audience import RosterCopy, breach_text
from scheduler.exporting.figures import In
from scheduler.planning.reporting.comparison import Comparison
from scheduler.rules.kinds import kind_of

# Past either of these a roster is summarised.
_MOST_PEOPLE = 40
_MOST_PLACES = 800
_FIRST_FEW = 10
_BEST_FEW = 3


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
    copy = RosterCopy(roster, employee, running=running, away=away)
    large = len(copy.people) > _MOST_PEOPLE or sum(line.places for line in copy.lines) > _MOST_PLACES
    brief = large and copy.for_manager and not full
    most = _FIRST_FEW if brief else None
    show(copy.title, "bold")
    show(copy.summary)
    if copy.for_manager:
        _show_attention(copy, most)
    for comparison in changes:
        show_changes(comparison)
    if not just_made:
        show_list("Notes", copy.roster.notes, "bold yellow", most)
    elif roster.notes:
        show()
        for note in roster.notes:
            say(note)
    if brief:
        schedule.show_totals(copy)
    elif copy.for_manager:
        listed = full or len(copy.weeks) <= 1 or not schedule.is_regular(copy)
        if listed:
            schedule.show_days(copy)
        schedule.show_grid(copy, with_times=not listed)
    else:
        schedule.show_own_days(copy)
    if copy.for_manager:
        schedule.show_need(roster)
    _show_people(copy, most)
    recorded = (one for one in roster.places if one.attendance and employee in (None, one.employee))
    show_list(
        "Not worked as planned", [one.on_record(roster.settings.zone) for one in recorded], "bold", most
    )
    optional = [gap.reason for gap in copy.roster.gaps if gap.shift.optional]
    show_list("Optional places left open", optional, "bold", most)
    show_unmet(copy.roster.unmet, most)
    if brief:
        show(f"\nThis is a summary. For all of it: fairshift roster show {roster.number} --full")
    if copy.ranges:
        show("\n" + " ".join(copy.ranges))
    if copy.for_manager:
        show(f"\n{verdict(roster)}", "bold")
        if lacking := shortcomings(roster):  # the top has long left the screen
            show(f"It has {lacking}, listed at the top.", "bold red")
        if changed := sum(len(one.shifts) for one in changes):
            show(f"It changes {count(changed, 'shift')}, listed at the top.")


def show_unmet(unmet: Sequence[Breach], most: int | None) -> None:
    """Hours that are far from a contract are listed apart: nobody wished for anything there."""
    for heading in sorted({kind_of(one).heading for one in unmet}):
        show_list(
            heading, [one.reason for one in unmet if kind_of(one).heading == heading], "bold yellow", most
        )


def _show_attention(copy: RosterCopy, most: int | None) -> None:
    needed = [gap.reason for gap in copy.roster.needed_gaps]
    if lacking := shortcomings(copy.roster):
        show(f"Needs attention: {lacking}.", "bold red")
    elif not copy.roster.broken:
        show("No needed place is open, and no rule is broken.", "green")
    show_list("Open places", needed, "bold red", most)
    show_list("Broken rules", [breach_text(breach) for breach in copy.roster.broken], "bold red", most)


def _show_people(copy: RosterCopy, most: int | None) -> None:
    """The worst off first, and reserves apart. With `most`, only that many of them, and the best off."""
    roster, people = copy.roster, copy.ranking
    if not people:
        return
    plain = roster.settings.fairness == "points" and not carries_over(roster)
    figures = {one.figure.heading: one.texts for one in copy.figures(people, In.TABLE)}
    if any(person.budget is not None for person in people):
        figures["Effort of budget"] = [_effort(person) for person in people]
    heading = "Satisfaction" if plain else score_name(roster).title()
    figures[heading] = [score_text(roster, one.score) if _is_compared(one) else "-" for one in people]
    bars = {
        at: (
            shown_score(roster, one.score),
            "yellow" if copy.for_manager and one.score == roster.value else "green",
        )
        for at, one in enumerate(people)
        if _is_compared(one)
    }
    show_figures([one.name for one in people], figures, bars, _groups(people, most))
    if not plain:
        show(score_meaning(roster), "dim")


def _groups(people: list[Standing], most: int | None) -> dict[str, list[int]]:
    """The rows under the titles that set them apart. A summary leaves out the middle, and counts the rest."""
    groups: dict[str, list[int]] = {"": []}
    for row, person in enumerate(people):
        title = "Reserves" if person.reserve else "" if person.counted else "Can take no shift"
        groups.setdefault(title, []).append(row)
    if most is None or len(people) <= most + _BEST_FEW:
        return groups
    worst, best = groups[""][:most], groups[""][most:][-_BEST_FEW:]
    return {"": worst, f"... {count(len(people) - len(worst) - len(best), 'other')}": best}


def _is_compared(person: Standing) -> bool:
    return person.counted and not person.reserve


def _effort(person: Standing) -> str:
    return number(person.effort) + ("" if person.budget is None else f" of {number(person.budget)}")
